//! The threads that empty the outbox and call the heartbeat. Each address is served by a thread of
//! its own while it has work, so one that hangs holds up no other.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::lane::Lane;
use super::{Letter, beat, deliver, heartbeat, shown};
use crate::store::{AddressId, AlertAddress, Logbook};

/// Another program may fill the outbox, so it is looked at and not waited for.
const LOOK_PERIOD: Duration = Duration::from_secs(1);
const BEAT_PERIOD: Duration = Duration::from_mins(1);
/// The owner's loop promises a sign of life every ten minutes.
const LONGEST_QUIET: Duration = Duration::from_mins(11);
/// An alert that is on its way gets this long to be struck out, lest the next program send it again.
const PARTING: Duration = Duration::from_secs(2);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Shared {
    logbook: Logbook,
    site: Mutex<String>,
    last_running: Mutex<Option<Instant>>,
    is_stopped: AtomicBool,
    log: Mutex<Box<dyn Fn(String) + Send>>,
    /// Held by the one program that sends, until the last of its threads has ended.
    turn: Mutex<Option<File>>,
    /// Its end tells the owner that all threads have ended.
    _alive: mpsc::Sender<()>,
}

/// Sends until it is dropped.
pub(crate) struct Courier {
    shared: Option<Arc<Shared>>,
    thread: Option<std::thread::Thread>,
    ended: Mutex<mpsc::Receiver<()>>,
}

impl Courier {
    /// `log` gets a line for each alert that goes, and for each new reason why one does not.
    pub(crate) fn start(
        logbook: Logbook,
        site: impl Into<String>,
        log: impl Fn(String) + Send + 'static,
    ) -> Self {
        let (alive, ended) = mpsc::channel();
        let shared = Arc::new(Shared {
            logbook: logbook.for_thread(),
            site: Mutex::new(site.into()),
            last_running: Mutex::default(),
            is_stopped: AtomicBool::new(false),
            log: Mutex::new(Box::new(log)),
            turn: Mutex::default(),
            _alive: alive,
        });
        let thread = logbook
            .is_lasting()
            .then(|| shared.spawn(Shared::work))
            .flatten();
        drop(logbook);
        Self {
            shared: Some(shared),
            thread: thread.map(|it| it.thread().clone()),
            ended: Mutex::new(ended),
        }
    }

    pub(crate) fn set_site(&self, name: impl Into<String>) {
        if let Some(shared) = &self.shared {
            *lock(&shared.site) = name.into();
        }
    }

    /// The heartbeat goes on only while this is called, at least every ten minutes.
    pub(crate) fn note_running(&self) {
        if let Some(shared) = &self.shared {
            *lock(&shared.last_running) = Some(Instant::now());
        }
    }
}

impl Drop for Courier {
    fn drop(&mut self) {
        if let Some(shared) = self.shared.take() {
            shared.is_stopped.store(true, Ordering::Relaxed);
        }
        self.thread.iter().for_each(std::thread::Thread::unpark);
        let _ = lock(&self.ended).recv_timeout(PARTING);
    }
}

/// Some state, which a thread has while it works.
enum Errand<T> {
    Resting(T),
    Out(JoinHandle<T>),
}

impl<T: Default> Default for Errand<T> {
    fn default() -> Self {
        Self::Resting(T::default())
    }
}

impl<T: Default + Send + 'static> Errand<T> {
    fn resting(&mut self) -> Option<&mut T> {
        *self = match std::mem::take(self) {
            Self::Out(thread) if thread.is_finished() => {
                Self::Resting(thread.join().unwrap_or_default())
            }
            other => other,
        };
        match self {
            Self::Resting(state) => Some(state),
            Self::Out(_) => None,
        }
    }

    fn start(&mut self, shared: &Arc<Shared>, work: impl FnOnce(&Shared, &mut T) + Send + 'static) {
        if let Some(mut state) = self.resting().map(std::mem::take) {
            let thread = shared.spawn(move |shared| {
                work(shared, &mut state);
                state
            });
            *self = thread.map(Self::Out).unwrap_or_default();
        }
    }
}

#[derive(Default)]
pub(super) struct Heart {
    /// Where it last beat, and when.
    last: Option<(String, Instant)>,
    problem: Option<String>,
}

impl Heart {
    pub(super) fn is_due(&self, url: &str, last_running: Option<Instant>, now: Instant) -> bool {
        let is_fresh =
            |(old, time): &(String, Instant)| old == url && now.duration_since(*time) < BEAT_PERIOD;
        last_running.is_some_and(|it| now.duration_since(it) < LONGEST_QUIET)
            && !self.last.as_ref().is_some_and(is_fresh)
    }

    pub(super) fn note_beat(&mut self, url: &str, now: Instant) {
        self.last = Some((url.into(), now));
    }
}

impl Shared {
    fn spawn<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Arc<Self>) -> T + Send + 'static,
    ) -> Option<JoinHandle<T>> {
        let shared = Arc::clone(self);
        let thread = std::thread::Builder::new()
            .name("alerts".into())
            .spawn(move || work(&shared));
        thread
            .map_err(|error| self.log(format!("Alerts cannot be sent: {error}.")))
            .ok()
    }

    fn log(&self, line: String) {
        lock(&self.log)(line);
    }

    fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    fn work(self: &Arc<Self>) {
        let mut lanes = HashMap::<AddressId, Errand<Lane>>::new();
        let mut heart = Errand::<Heart>::default();
        while !self.is_stopped() {
            if let Ok(addresses) = self.logbook.alert_addresses() {
                lanes.retain(|id, _| addresses.iter().any(|it| it.id == *id));
                for address in addresses.into_iter().filter(|it| it.waiting > 0) {
                    let lane = lanes.entry(address.id).or_default();
                    if lane.resting().is_some_and(|it| it.is_due(Timestamp::now()))
                        && self.has_turn()
                    {
                        lane.start(self, move |shared, lane| shared.empty(lane, &address));
                    }
                }
            }
            self.keep_beating(&mut heart);
            std::thread::park_timeout(LOOK_PERIOD);
        }
    }

    /// Where files cannot be locked, an alert twice is better than none.
    fn has_turn(&self) -> bool {
        let mut turn = lock(&self.turn);
        if turn.is_none() {
            let path = self.logbook.lock_file("alerts");
            let Some(file) = path.and_then(|it| File::create(it).ok()) else {
                return true;
            };
            if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
                return false;
            }
            *turn = Some(file);
        }
        true
    }

    fn empty(&self, lane: &mut Lane, address: &AlertAddress) {
        let (name, old_problem) = (shown(&address.url), lane.problem().map(str::to_owned));
        let send = |alert: &_| {
            let letter = Letter::of(alert, &lock(&self.site).clone());
            deliver(&address.url, &letter).map_err(|it| it.to_string())
        };
        while !self.is_stopped() && lane.send_next(&self.logbook, address.id, Timestamp::now, send)
        {
            self.log(format!("An alert went to {name}."));
        }
        if let Some(problem) = lane
            .problem()
            .filter(|it| Some(*it) != old_problem.as_deref())
        {
            self.log(format!("An alert to {name} must wait. {problem}"));
        }
    }

    fn keep_beating(self: &Arc<Self>, heart: &mut Errand<Heart>) {
        let (last_running, now) = (*lock(&self.last_running), Instant::now());
        // While nothing can be stored no alert can go, and the silence is the only word of that.
        if last_running.is_none() || self.logbook.is_failing() {
            return;
        }
        if let Ok(Some(url)) = heartbeat(&self.logbook)
            && heart
                .resting()
                .is_some_and(|it| it.is_due(&url, last_running, now))
        {
            heart.start(self, move |shared, heart| {
                heart.note_beat(&url, now);
                let problem = beat(&url).err().map(|it| it.to_string());
                match &problem {
                    same if *same == heart.problem => {}
                    Some(problem) => shared.log(format!(
                        "The heartbeat to {} failed. {problem}",
                        shown(&url)
                    )),
                    None => shared.log(format!("The heartbeat reaches {} again.", shown(&url))),
                }
                heart.problem = problem;
            });
        }
    }
}
