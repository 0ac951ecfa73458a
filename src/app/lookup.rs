//! Keeps an answer from the logbook up to date for a view, on a thread that ends with the view.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use jiff::Timestamp;

use crate::engine::Wake;
use crate::store::Logbook;

/// Another program's writing can only be looked for.
const PERIOD: Duration = Duration::from_millis(500);

type Found<A> = Arc<Mutex<Option<Arc<A>>>>;

pub(crate) trait Query: Clone + PartialEq + Send + 'static {
    type Answer: PartialEq + Send + Sync + 'static;

    fn answer(&self, logbook: &Logbook, now: Timestamp) -> Self::Answer;
}

pub(crate) struct Lookup<Q: Query> {
    asked: Option<(Q, Sender<Q>)>,
    found: Found<Q::Answer>,
}

/// A copy follows the logbook on its own.
impl<Q: Query> Clone for Lookup<Q> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<Q: Query> Default for Lookup<Q> {
    fn default() -> Self {
        Self {
            asked: None,
            found: Arc::default(),
        }
    }
}

impl<Q: Query> Lookup<Q> {
    /// The latest answer, which may be to an earlier query. `wake` is called only for one that differs.
    pub(crate) fn get(
        &mut self,
        logbook: &Logbook,
        query: Q,
        wake: &Wake,
    ) -> Option<Arc<Q::Answer>> {
        match &mut self.asked {
            Some((last, _)) if *last == query => {}
            Some((last, queries)) => {
                *last = query.clone();
                let _ = queries.send(query);
            }
            None => {
                let (sender, queries) = mpsc::channel();
                self.asked = Some((query.clone(), sender));
                let (logbook, found, wake) =
                    (logbook.for_thread(), self.found.clone(), wake.clone());
                std::thread::spawn(move || follow(&logbook, query, &queries, &found, &wake));
            }
        }
        self.found
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }
}

fn follow<Q: Query>(
    logbook: &Logbook,
    mut query: Q,
    queries: &Receiver<Q>,
    found: &Found<Q::Answer>,
    wake: &Wake,
) {
    let (mut answered_at, mut last) = (None, None);
    loop {
        let now = Timestamp::now();
        let state = Some((logbook.revision(), now.as_second() / 60));
        if std::mem::replace(&mut answered_at, state) != state {
            let answer = Some(Arc::new(query.answer(logbook, now)));
            if answer != last {
                last = answer;
                found
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .clone_from(&last);
                wake();
            }
        }
        match queries.recv_timeout(PERIOD) {
            Ok(new) => (query, answered_at) = (queries.try_iter().last().unwrap_or(new), None),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
