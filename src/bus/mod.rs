//! One link's queue, deadlines and retries, as a machine that is handed the time and does no I/O.
//!
//! Bytes and the time go in; orders and the next deadline come out. A job is an `async` function
//! that asks one question after another through a [`Handle`]. The bus polls the jobs itself, so
//! there is no runtime, and a test can jump the clock. [`Worker`] runs a bus against a real line.

mod attempt;
mod connection;
mod flight;
mod handle;
mod hold;
mod inlet;
mod lag;
mod lending;
mod memory;
mod overdue;
mod pace;
mod power_gate;
mod reads;
mod record;
mod remark;
mod request;
#[cfg(any(test, feature = "bench"))]
pub(crate) mod rig;
mod scheduler;
mod stranger;
mod traffic;
mod trust;
mod worker;

use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::task::{Context, Waker};
use std::time::{Duration, Instant};

pub(crate) use connection::LinkState;
pub(crate) use flight::longest_wait;
pub(crate) use handle::Handle;
pub(crate) use memory::{Checks, Presence};
pub(crate) use power_gate::{PowerGate, PowerGates};
pub(crate) use reads::ReadSupport;
pub(crate) use remark::Remark;
pub(crate) use request::{Answer, Halt, Priority, RetryPolicy};
pub(crate) use scheduler::Overheard;
pub(crate) use traffic::{Direction, Traffic};
pub(crate) use worker::{Ending, Worker, local_time};

use crate::link::{Config, Endpoint};
use crate::protocol::SetId;
use scheduler::Scheduler;

/// What a bus tells its owner.
#[derive(Clone, Debug)]
pub(crate) enum News {
    State(LinkState),
    Traffic(Traffic),
    Presence(SetId, Presence),
    /// Retries showed that the displays need this pause between commands.
    PauseWidened(Duration),
    /// The link's USB adapter was found under this new name.
    Moved(Endpoint),
    /// It has just been found out, or borne out again.
    Reads(ReadSupport),
    Remark(Remark),
    /// That remark is no longer believed.
    Retracted(Remark),
    /// The line has been closed for another program to use.
    Lent,
}

/// What a bus needs done to its line.
#[derive(Debug, PartialEq, Eq)]
enum Instruction {
    /// Close the line if it is open, open it, and call [`Bus::opened`] or [`Bus::failed_to_open`].
    Open,
    Close,
    Send(Vec<u8>),
    SetBaud(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct JobId(u64);

type Running = Pin<Box<dyn Future<Output = ()>>>;

/// A display and one of its settings.
type Subject = (SetId, Arc<str>);

pub(crate) struct Job {
    pub(crate) id: JobId,
    priority: Priority,
    subject: Option<Subject>,
    start: Box<dyn FnOnce(Handle) -> Running + Send>,
}

impl Job {
    pub(crate) fn new(priority: Priority, work: impl AsyncFnOnce(Handle) + Send + 'static) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let start = Box::new(move |bus| Box::pin(async move { work(bus).await }) as Running);
        Self {
            id: JobId(NEXT.fetch_add(1, Ordering::Relaxed)),
            priority,
            subject: None,
            start,
        }
    }

    /// Makes it cancel any earlier job about the same setting, and take that job's place in the
    /// queue. So a dragged slider sends its latest value, and every display gets its turn.
    pub(crate) fn superseding(self, id: SetId, setting: Arc<str>) -> Self {
        Self {
            subject: Some((id, setting)),
            ..self
        }
    }
}

struct Task {
    id: JobId,
    subject: Option<Subject>,
    cancelled: Rc<Cell<bool>>,
    work: Running,
}

struct Bus {
    scheduler: Rc<RefCell<Scheduler>>,
    tasks: Vec<Task>,
    /// Seconds since midnight on this computer's clock.
    local_time: Rc<dyn Fn(Instant) -> f64>,
}

impl Bus {
    /// Jobs wait up to `patience` for a lost line to come back.
    fn new(
        now: Instant,
        config: Config,
        patience: Duration,
        local_time: impl Fn(Instant) -> f64 + 'static,
        tell: impl FnMut(News) + 'static,
    ) -> Self {
        let scheduler = Scheduler::new(now, config, patience, Box::new(tell));
        Self {
            scheduler: Rc::new(RefCell::new(scheduler)),
            tasks: Vec::new(),
            local_time: Rc::new(local_time),
        }
    }

    fn start(&mut self, job: Job) {
        let older = |task: &&Task| job.subject.is_some() && task.subject == job.subject;
        let mut place = None;
        for task in self.tasks.iter().filter(older) {
            task.cancelled.set(true);
            place = place.or(self.scheduler.borrow().place_of(&task.cancelled));
        }
        let cancelled = Rc::new(Cell::new(false));
        let handle = Handle {
            scheduler: self.scheduler.clone(),
            local_time: self.local_time.clone(),
            priority: job.priority,
            cancelled: cancelled.clone(),
            yields_to_keys: false,
            inherited_place: Rc::new(Cell::new(place)),
        };
        self.tasks.push(Task {
            id: job.id,
            subject: job.subject,
            cancelled,
            work: (job.start)(handle),
        });
        // It joins the queue now, in case the next job supersedes it.
        if self.tasks.last_mut().is_some_and(Task::has_ended) {
            self.tasks.pop();
        }
    }

    fn cancel(&mut self, job: JobId) {
        self.tasks
            .iter()
            .filter(|task| task.id == job)
            .for_each(|task| task.cancelled.set(true));
    }

    /// Cancels every job, and stops waiting for a lost line. Jobs still put back what they changed.
    fn wind_down(&mut self) {
        self.tasks.iter().for_each(|task| task.cancelled.set(true));
        let mut scheduler = self.scheduler.borrow_mut();
        let now = scheduler.now;
        scheduler.connection.give_up(now);
    }

    /// Lets time pass until `now`.
    fn advance(&mut self, now: Instant) {
        self.scheduler.borrow_mut().now = now;
    }

    fn opened(&mut self) {
        self.scheduler.borrow_mut().opened();
    }

    fn failed_to_open(&mut self, reason: String) {
        self.scheduler.borrow_mut().failed_to_open(reason);
    }

    fn lost(&mut self, reason: String) {
        self.scheduler.borrow_mut().lost(reason);
    }

    fn receive(&mut self, bytes: &[u8]) {
        self.scheduler.borrow_mut().receive(bytes);
    }

    /// Runs the jobs as far as they can go, and gives the next thing to do.
    fn poll(&mut self) -> Option<Instruction> {
        loop {
            self.scheduler.borrow_mut().alarm = None;
            let before = self.tasks.len();
            self.tasks.retain_mut(|task| !task.has_ended());
            let mut scheduler = self.scheduler.borrow_mut();
            // A job that ends, or lets go of a setting, may free one that waits for it.
            let freed =
                std::mem::take(&mut scheduler.memory.released) || self.tasks.len() != before;
            if !scheduler.resolve() && !freed {
                return scheduler.next_order();
            }
        }
    }

    /// When [`Self::poll`] must next be called, if no bytes or jobs come first.
    fn deadline(&self) -> Option<Instant> {
        self.scheduler.borrow().deadline()
    }

    /// Whether bytes are expected.
    fn is_listening(&self) -> bool {
        self.scheduler.borrow().is_listening()
    }

    fn is_idle(&self) -> bool {
        self.tasks.is_empty() && !self.is_listening()
    }
}

impl Task {
    fn has_ended(&mut self) -> bool {
        self.work
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
            .is_ready()
    }
}

#[cfg(test)]
mod tests;
