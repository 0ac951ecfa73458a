//! The thread that stores a logbook's notes, in order, and tries again where it cannot.

use std::sync::atomic::Ordering;
use std::sync::{Arc, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use rusqlite::{Connection, TransactionBehavior};

use super::Book;
use super::backlog::{Backlog, Note};
use crate::site::record::Record;
use crate::store::{StoreError, connected, history, instructions, lock, samples, settings};

const WATCH_PERIOD: Duration = Duration::from_secs(30);
const RETRY_PAUSE: Duration = Duration::from_secs(5);
/// A disk that hangs must not hang the program.
const FLUSH_LIMIT: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Thread {
    #[default]
    None,
    Running,
    Closing,
}

#[derive(Default)]
pub(super) struct Queue {
    backlog: Backlog,
    /// What is being stored now.
    in_hand: Arc<Vec<Note>>,
    /// How many transactions have failed, and when to try again if the last one did.
    failures: u64,
    retry_at: Option<Instant>,
    /// When next to note that this program is in charge, while it is.
    watch_at: Option<Instant>,
    thread: Thread,
}

impl Book {
    pub(super) fn enqueue(self: &Arc<Self>, notes: impl IntoIterator<Item = Note>) {
        let mut queue = lock(&self.queue);
        for note in notes {
            queue.backlog.push(note);
        }
        if self.store.is_some() {
            // A disk that works but hangs is as bad as one that fails.
            if queue.retry_at.is_some() || !queue.in_hand.is_empty() {
                queue.backlog.shrink();
            }
            self.wake(&mut queue);
        } else {
            self.store_in_memory(&mut queue);
        }
    }

    fn store_in_memory(&self, queue: &mut Queue) {
        while !queue.backlog.is_empty() {
            let notes = queue.backlog.take_some();
            // Only a lack of memory can fail here, and keeping more would not help.
            let _ = self.store(&mut lock(&self.connection), &notes);
        }
    }

    fn wake(self: &Arc<Self>, queue: &mut Queue) {
        if queue.thread == Thread::None {
            let book = Arc::clone(self);
            let thread = std::thread::Builder::new().name("logbook".into());
            // If there is no thread to be had, the next note asks again.
            if thread.spawn(move || book.work()).is_ok() {
                queue.thread = Thread::Running;
            }
        }
        self.queue_changed.notify_all();
    }

    pub(super) fn set_watching(self: &Arc<Self>, is_watching: bool) {
        let mut queue = lock(&self.queue);
        let was_watching = queue.watch_at.is_some();
        queue.watch_at = is_watching.then(|| Instant::now() + WATCH_PERIOD);
        if is_watching {
            self.wake(&mut queue);
        } else if was_watching {
            drop(queue);
            self.enqueue([Note::watched(Timestamp::now(), false)]);
        }
    }

    pub(super) fn flush(&self) {
        let mut queue = lock(&self.queue);
        let failures = queue.failures;
        queue.retry_at = queue.retry_at.map(|_| Instant::now());
        self.queue_changed.notify_all();
        let is_busy = |queue: &mut Queue| {
            let is_empty = queue.backlog.is_empty() && queue.in_hand.is_empty();
            !is_empty && queue.failures == failures && queue.thread != Thread::None
        };
        drop(
            self.queue_changed
                .wait_timeout_while(queue, FLUSH_LIMIT, is_busy),
        );
    }

    pub(super) fn close(self: &Arc<Self>) {
        self.set_watching(false);
        self.flush();
        let mut queue = lock(&self.queue);
        if queue.thread == Thread::Running {
            queue.thread = Thread::Closing;
            self.queue_changed.notify_all();
            // Windows cannot delete a file that is open.
            let is_open = |queue: &mut Queue| queue.thread != Thread::None;
            let limit = Duration::from_millis(200);
            drop(self.queue_changed.wait_timeout_while(queue, limit, is_open));
        }
    }

    pub(super) fn is_failing(&self) -> bool {
        lock(&self.queue).retry_at.is_some()
    }

    pub(super) fn waiting(&self) -> Vec<Record> {
        let queue = lock(&self.queue);
        let notes = queue.in_hand.iter().chain(queue.backlog.notes());
        let record = |note: &Note| match note {
            Note::Record(record) => Some(record.clone()),
            Note::Lines(_) | Note::Watched(_) => None,
        };
        notes.filter_map(record).collect()
    }

    pub(super) fn report(&self, result: Result<(), &StoreError>) {
        if let Some(store) = &self.store {
            let mut troubles = lock(&store.troubles);
            match result {
                Ok(()) => troubles.note_logbook_works(),
                Err(error) => troubles.note_of_logbook(error, Instant::now()),
            }
        }
    }

    fn work(&self) {
        let mut connection = None;
        let mut queue = lock(&self.queue);
        while queue.thread == Thread::Running {
            let now = Instant::now();
            if queue.watch_at.is_some_and(|it| it <= now) {
                queue.watch_at = Some(now + WATCH_PERIOD);
                queue.backlog.push(Note::watched(Timestamp::now(), false));
                if self.store.is_none() {
                    self.store_in_memory(&mut queue);
                }
            }
            if queue.backlog.is_empty() || queue.retry_at.is_some_and(|it| it > now) {
                queue = self.sleep(queue, now);
                continue;
            }
            let notes = Arc::new(queue.backlog.take_some());
            queue.in_hand = Arc::clone(&notes);
            drop(queue);
            let result = self.store(&mut connection, &notes);
            self.report(result.as_ref().copied());
            queue = lock(&self.queue);
            queue.in_hand = Arc::default();
            queue.retry_at = result.is_err().then(|| Instant::now() + RETRY_PAUSE);
            if result.is_err() {
                queue.failures += 1;
                queue.backlog.put_back(Arc::unwrap_or_clone(notes));
            }
            self.queue_changed.notify_all();
        }
        drop(connection);
        queue.thread = Thread::None;
        self.queue_changed.notify_all();
    }

    fn sleep<'a>(&self, queue: MutexGuard<'a, Queue>, now: Instant) -> MutexGuard<'a, Queue> {
        let retry_at = queue.retry_at.filter(|_| !queue.backlog.is_empty());
        let until = retry_at.into_iter().chain(queue.watch_at).min();
        let pause = until.map_or(Duration::from_hours(1), |it| it.duration_since(now));
        let woken = self.queue_changed.wait_timeout(queue, pause);
        woken.unwrap_or_else(PoisonError::into_inner).0
    }

    fn store(&self, kept: &mut Option<Connection>, notes: &[Note]) -> Result<(), StoreError> {
        let work = |store: &mut Connection| {
            let change = store.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let project = self.make_project(&change)?;
            for note in notes {
                match note {
                    Note::Record(record) => self.store_record(&change, project, record)?,
                    Note::Lines(lines) => settings::claim_lines(&change, project, lines)?,
                    Note::Watched(watched) => history::note_watch(&change, project, *watched)?,
                }
            }
            change.commit()
        };
        connected(kept, || self.open(), work).map_err(|trouble| self.error(trouble))
    }

    fn store_record(
        &self,
        store: &Connection,
        project: super::ProjectId,
        record: &Record,
    ) -> rusqlite::Result<()> {
        match record {
            Record::Given(given) => instructions::give(store, project, self.author, given),
            Record::Done(subject) => {
                let known = self.recollected.load(Ordering::Relaxed);
                instructions::finish(store, project, subject, self.author, known)
            }
            Record::Order { entry, subject } => history::add_order(store, project, entry, subject),
            Record::Incident { id, entry, tell } => {
                history::note_incident(store, project, *id, entry, *tell)
            }
            Record::Samples(time, samples) => samples::add(store, project, *time, samples),
            Record::Notes(notes) => instructions::set_notes(store, project, notes),
        }
    }
}
