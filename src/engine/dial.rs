//! Making the runner of a link, and remembering those that may still hold their line.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::bus::{Ending, Job, JobId, News, Worker};
use crate::link::{Config, Endpoint};
use crate::sim;

/// Whatever runs one link's jobs.
pub(crate) trait Runner {
    fn run(&self, job: Job) -> JobId;
    fn cancel(&self, job: JobId);
    /// Gives the end to wait for, if it may hold its line for a moment yet.
    fn stop(self: Box<Self>) -> Option<Ending>;
}

impl Runner for Worker {
    fn run(&self, job: Job) -> JobId {
        Worker::run(self, job)
    }

    fn cancel(&self, job: JobId) {
        Worker::cancel(self, job);
    }

    fn stop(self: Box<Self>) -> Option<Ending> {
        Some(Worker::stop(*self))
    }
}

/// Runs a link's jobs on a fake clock.
#[cfg(test)]
pub(crate) struct RigRunner(pub(crate) Rc<RefCell<crate::bus::rig::Rig>>);

#[cfg(test)]
impl Runner for RigRunner {
    fn run(&self, job: Job) -> JobId {
        self.0.borrow_mut().start(job)
    }

    fn cancel(&self, job: JobId) {
        self.0.borrow_mut().cancel(job);
    }

    fn stop(self: Box<Self>) -> Option<Ending> {
        None
    }
}

/// All that a new runner needs.
pub(crate) struct Call {
    pub(crate) config: Config,
    /// The chain behind a `demo` link.
    demo: Option<sim::Running>,
    /// An earlier runner of the same line, which must have closed it first.
    after: Option<Ending>,
    pub(crate) tell: Arc<dyn Fn(News) + Send + Sync>,
}

type MakeRunner = Box<dyn FnMut(Call) -> Box<dyn Runner>>;

struct Lines {
    make: MakeRunner,
    stopping: Vec<(Endpoint, Ending)>,
}

impl Lines {
    /// Lets the jobs put back what they changed, and absorb the replies that are owed to them.
    fn wait_until_closed(&mut self) {
        let since = Instant::now();
        for (_, ending) in self.stopping.drain(..) {
            ending.wait(since);
        }
    }
}

impl Drop for Lines {
    fn drop(&mut self) {
        self.wait_until_closed();
    }
}

/// Makes runners. One engine after another may use a clone of it, and a line is then never opened
/// before the last has closed it. Dropping the last clone waits for that.
#[derive(Clone)]
pub(crate) struct Dial(Rc<RefCell<Lines>>);

/// A thread for each link, whose jobs wait up to `patience` for a lost line.
pub(crate) fn threads(patience: Duration) -> Dial {
    Dial::new(move |call| {
        let tell = move |news| (call.tell)(news);
        Box::new(Worker::start(
            call.config,
            call.demo,
            patience,
            call.after,
            tell,
        ))
    })
}

impl Dial {
    /// Tests bring runners with a fake clock.
    pub(crate) fn new(make: impl FnMut(Call) -> Box<dyn Runner> + 'static) -> Self {
        let lines = Lines {
            make: Box::new(make),
            stopping: Vec::new(),
        };
        Self(Rc::new(RefCell::new(lines)))
    }

    pub(super) fn start(
        &self,
        config: Config,
        demo: Option<sim::Running>,
        tell: Arc<dyn Fn(News) + Send + Sync>,
    ) -> Box<dyn Runner> {
        let lines = &mut *self.0.borrow_mut();
        let mut stopping = lines.stopping.iter();
        let earlier = stopping.rposition(|(endpoint, _)| *endpoint == config.endpoint);
        let after = earlier.map(|at| lines.stopping.remove(at).1);
        (lines.make)(Call {
            config,
            demo,
            after,
            tell,
        })
    }

    pub(super) fn stop(&self, endpoint: Endpoint, runner: Box<dyn Runner>) {
        if let Some(ending) = runner.stop() {
            self.0.borrow_mut().stopping.push((endpoint, ending));
        }
    }

    pub(super) fn wait_until_closed(&self) {
        self.0.borrow_mut().wait_until_closed();
    }
}
