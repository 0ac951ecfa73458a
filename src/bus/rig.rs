//! A bus and a simulated chain, joined in memory on a fake clock.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::{Bus, Handle, Instruction, Job, JobId, News, Priority};
use crate::link::{Config, Endpoint};
use crate::model::Catalog;
use crate::protocol::{SetId, parse_ids};
use crate::sim::{Chain, Output};

pub(crate) struct Rig {
    pub(crate) chain: Chain,
    /// Every write to the line, and when.
    pub(crate) sent: Vec<(Duration, Vec<u8>)>,
    pub(crate) news: Rc<RefCell<Vec<News>>>,
    /// While this is set, the line cannot be opened.
    pub(crate) unplugged: bool,
    pub(crate) opens: u32,
    pub(crate) failed_opens: u32,
    bus: Bus,
    /// The rate of a serial port. Any other link leaves the rate to its far end.
    baud: Option<u32>,
    started: Instant,
    now: Instant,
}

impl Rig {
    /// A chain of `model` behind a gateway, with faults as `simulate` takes them.
    pub(crate) fn new(model: &str, ids: &str, faults: &[&str]) -> Self {
        let model = Catalog::load(None).find(model).expect("a built-in model");
        let mut chain = Chain::new(&model, parse_ids(ids, SetId::LAST).unwrap_or_default());
        for fault in faults {
            chain.inflict(fault.parse().expect("a known fault"));
        }
        let gateway = "gateway://localhost:4001".parse().unwrap_or(Endpoint::Demo);
        Self::join(Config::new(gateway, model), chain, 12.0 * 3600.0)
    }

    /// The computer's clock starts at `local_time` seconds after midnight.
    pub(crate) fn join(config: Config, chain: Chain, local_time: f64) -> Self {
        let now = Instant::now();
        let news = Rc::<RefCell<Vec<News>>>::default();
        let baud = matches!(config.endpoint, Endpoint::Serial(_)).then_some(config.baud);
        let heard = news.clone();
        let clock = move |at: Instant| (local_time + (at - now).as_secs_f64()) % 86_400.0;
        let bus = Bus::new(now, config, Duration::from_secs(10), clock, move |news| {
            heard.borrow_mut().push(news);
        });
        Self {
            chain,
            sent: Vec::new(),
            news,
            unplugged: false,
            opens: 0,
            failed_opens: 0,
            bus,
            baud,
            started: now,
            now,
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.now - self.started
    }

    pub(crate) fn start(&mut self, job: Job) -> JobId {
        let id = job.id;
        self.bus.start(job);
        id
    }

    /// Runs `work` to its end.
    pub(crate) fn run<T: Send + 'static>(
        &mut self,
        work: impl AsyncFnOnce(Handle) -> T + Send + 'static,
    ) -> T {
        let (sender, result) = mpsc::channel();
        self.start(Job::new(Priority::Job, async move |bus| {
            drop(sender.send(work(bus).await));
        }));
        self.wait_for(&result)
    }

    /// Lets time pass until `result` has something, which must be within an hour.
    pub(crate) fn wait_for<T>(&mut self, result: &mpsc::Receiver<T>) -> T {
        let limit = self.now + Duration::from_hours(1);
        loop {
            self.obey();
            if let Ok(result) = result.try_recv() {
                return result;
            }
            assert!(self.step(limit), "the job never ends");
        }
    }

    fn obey(&mut self) {
        while let Some(order) = self.bus.poll() {
            match order {
                Instruction::Open if self.unplugged => {
                    self.failed_opens += 1;
                    self.bus.failed_to_open("The cable is out.".into());
                }
                Instruction::Open => {
                    self.opens += 1;
                    self.chain.connect(self.now);
                    self.bus.opened();
                }
                Instruction::Close => self.chain.disconnect(),
                Instruction::SetBaud(baud) => self.baud = self.baud.and(Some(baud)),
                Instruction::Send(bytes) => {
                    if self.baud.is_none_or(|baud| baud == self.chain.baud) {
                        self.chain.receive(self.now, &bytes);
                    }
                    self.sent.push((self.elapsed(), bytes));
                }
            }
        }
    }

    /// Jumps to the next thing that happens. Returns false if nothing does before `limit`.
    fn step(&mut self, limit: Instant) -> bool {
        let next = self
            .bus
            .deadline()
            .into_iter()
            .chain(self.chain.deadline())
            .min()
            .filter(|at| *at <= limit);
        self.now = next.unwrap_or(limit).max(self.now);
        self.bus.advance(self.now);
        while let Some(output) = self.chain.poll(self.now) {
            match output {
                Output::Bytes(bytes) => self.bus.receive(&bytes),
                Output::Close => self.bus.lost("The peer closed the connection.".into()),
            }
        }
        next.is_some()
    }
}

#[cfg(test)]
impl Rig {
    pub(crate) fn pass(&mut self, time: Duration) {
        let limit = self.now + time;
        self.obey();
        while self.step(limit) {
            self.obey();
        }
        self.obey();
    }

    /// Puts a new bus on the same chain, as when a link is opened anew.
    pub(crate) fn rejoin(&mut self, config: Config, tell: impl FnMut(News) + 'static) {
        self.chain.disconnect();
        self.bus = Bus::new(self.now, config, Duration::from_secs(10), |_| 0.0, tell);
    }

    /// Makes the whole chain one wall with this delay between displays.
    pub(crate) fn delay_power(&mut self, delay: Duration) {
        let gate = super::PowerGate::default();
        gate.set_delay(delay);
        let gates = SetId::LAST.up_to().map(move |id| (id, gate.clone()));
        self.run(async move |bus| bus.memory(|memory| memory.power_gates.replace(gates)));
    }

    /// Bytes that the chain did not send.
    pub(crate) fn inject(&mut self, bytes: &[u8]) {
        self.bus.receive(bytes);
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.bus.is_idle()
    }

    pub(crate) fn cancel(&mut self, job: JobId) {
        self.bus.cancel(job);
    }

    /// As when the program quits.
    pub(crate) fn wind_down(&mut self) {
        self.bus.wind_down();
    }

    pub(crate) fn unplug(&mut self) {
        self.unplugged = true;
        self.chain.disconnect();
        self.bus.lost("The cable is out.".into());
    }
}
