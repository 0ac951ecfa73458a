//! The thread that runs one bus against a real line and the real clock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::{Bus, Instruction, Job, JobId, LinkState, News};
use crate::link::{Config, Opener, Transport};
use crate::sim;

/// A port cannot be waited on together with a channel, so a read is cut into pieces this long.
const LONGEST_READ: Duration = Duration::from_millis(50);
/// How often an idle line is looked at, to notice a pulled adapter or a closed socket.
const IDLE_LOOK: Duration = Duration::from_secs(1);
/// How long a stopping worker may go on putting things back and absorbing late replies.
const WIND_DOWN: Duration = Duration::from_secs(2);
/// Reads that clear a backlog before a request. A line that never runs dry must not hold us.
const MOST_DRAINING_READS: usize = 64;

enum Command {
    Start(Job),
    Cancel(JobId),
}

/// Dropping it stops the thread, after its jobs have put back what they changed.
pub(crate) struct Worker {
    commands: Sender<Command>,
    ended: Ending,
}

/// The end of a worker's thread, which comes once its line is closed.
pub(crate) struct Ending(Receiver<()>);

impl Ending {
    /// Waits for it, but never for long: a thread that is stuck in a driver is left behind.
    pub(crate) fn wait(&self, since: Instant) {
        let limit = since + WIND_DOWN + LONGEST_READ * 4;
        let _ = self
            .0
            .recv_timeout(limit.saturating_duration_since(Instant::now()));
    }
}

impl Worker {
    /// `demo` is the chain behind a `demo` link. Jobs wait up to `patience` for a lost line. The line
    /// is opened only `after` an earlier worker has closed it.
    pub(crate) fn start(
        config: Config,
        demo: Option<sim::Running>,
        patience: Duration,
        after: Option<Ending>,
        tell: impl Fn(News) + Clone + Send + 'static,
    ) -> Self {
        let (commands, inbox) = mpsc::channel();
        let (alive, ended) = mpsc::channel::<()>();
        std::thread::spawn(move || {
            if let Some(earlier) = after {
                earlier.wait(Instant::now());
            }
            let opener = Opener::new(config.clone(), demo);
            let bus = Bus::new(
                Instant::now(),
                config,
                patience,
                |_| local_time(),
                tell.clone(),
            );
            let pump = Pump {
                bus,
                opener,
                port: None,
                tell: &tell,
            };
            if catch_unwind(AssertUnwindSafe(|| pump.run(&inbox))).is_err() {
                let reason = "The link stopped on a fault in Wallwright. Connect again, and please report it.";
                tell(News::State(LinkState::Failed(reason.into())));
            }
            drop(alive);
        });
        Self {
            commands,
            ended: Ending(ended),
        }
    }

    /// If the worker has died, the job is dropped unrun.
    pub(crate) fn run(&self, job: Job) -> JobId {
        let id = job.id;
        let _ = self.commands.send(Command::Start(job));
        id
    }

    pub(crate) fn cancel(&self, job: JobId) {
        let _ = self.commands.send(Command::Cancel(job));
    }

    pub(crate) fn stop(self) -> Ending {
        self.ended
    }
}

/// Seconds since midnight on this computer's clock.
pub(crate) fn local_time() -> f64 {
    jiff::ZonedDateTime::now()
        .time()
        .duration_since(jiff::civil::Time::midnight())
        .as_secs_f64()
}

struct Pump<'a> {
    bus: Bus,
    opener: Opener,
    port: Option<Box<dyn Transport>>,
    tell: &'a dyn Fn(News),
}

impl Pump<'_> {
    fn run(mut self, inbox: &Receiver<Command>) {
        let mut stop_by: Option<Instant> = None;
        loop {
            // What has come by now must be heard before the next request, or it would pass for its reply.
            self.bus.advance(Instant::now());
            let _ = (0..MOST_DRAINING_READS).all(|_| self.read(Duration::ZERO));
            while let Some(order) = self.bus.poll() {
                self.obey(order);
            }
            if stop_by.is_some_and(|by| self.bus.is_idle() || Instant::now() >= by) {
                return;
            }
            let wait = self
                .bus
                .deadline()
                .map_or(IDLE_LOOK, |at| at.saturating_duration_since(Instant::now()));
            let mut next = if self.bus.is_listening() {
                self.read(wait.min(LONGEST_READ));
                inbox.recv_timeout(Duration::ZERO)
            } else if stop_by.is_some() {
                std::thread::sleep(wait.min(LONGEST_READ));
                Err(RecvTimeoutError::Timeout)
            } else {
                inbox.recv_timeout(wait.min(IDLE_LOOK))
            };
            self.bus.advance(Instant::now());
            while let Ok(command) = next {
                match command {
                    Command::Start(job) => self.bus.start(job),
                    Command::Cancel(job) => self.bus.cancel(job),
                }
                next = inbox.recv_timeout(Duration::ZERO);
            }
            if matches!(next, Err(RecvTimeoutError::Disconnected)) && stop_by.is_none() {
                self.bus.wind_down();
                stop_by = Some(Instant::now() + WIND_DOWN);
            }
        }
    }

    fn obey(&mut self, order: Instruction) {
        let done = match (order, &mut self.port) {
            (Instruction::Open, _) => return self.open(),
            (Instruction::Close, port) => return *port = None,
            (Instruction::Send(bytes), Some(port)) => port.send(&bytes),
            (Instruction::SetBaud(baud), Some(port)) => {
                self.opener.set_baud(baud);
                port.set_baud(baud)
            }
            (_, None) => return,
        };
        if done.is_err() {
            self.close();
        }
    }

    fn open(&mut self) {
        // Many peers take one client only, so the old socket closes first.
        self.port = None;
        let before = self.opener.endpoint().clone();
        let result = self.opener.open().map(|port| self.port = Some(port));
        if *self.opener.endpoint() != before {
            (self.tell)(News::Moved(self.opener.endpoint().clone()));
        }
        self.bus.advance(Instant::now());
        match result {
            Ok(()) => self.bus.opened(),
            Err(reason) => self.bus.failed_to_open(reason.to_string()),
        }
    }

    fn close(&mut self) {
        self.port = None;
        self.bus.lost(self.opener.endpoint().loss());
    }

    /// Returns whether any bytes came.
    fn read(&mut self, wait: Duration) -> bool {
        let Some(result) = self.port.as_mut().map(|port| port.receive(wait)) else {
            return false;
        };
        self.bus.advance(Instant::now());
        match &result {
            Ok(bytes) => self.bus.receive(bytes),
            Err(_) => self.close(),
        }
        result.is_ok_and(|bytes| !bytes.is_empty())
    }
}
