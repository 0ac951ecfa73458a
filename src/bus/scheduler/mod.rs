//! One link's requests and the question in flight.
//!
//! [`send`] decides which request goes out next, [`receive`] which request the arriving bytes
//! belong to, and [`resolve`] when a request has its answer.

mod receive;
mod resolve;
mod retime;
mod send;

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub(crate) use receive::Overheard;

use super::connection::Connection;
use super::flight::Flight;
use super::inlet::Inlet;
use super::lag::Lag;
use super::memory::Memory;
use super::overdue::Overdue;
use super::pace::Pace;
use super::record::Record;
use super::request::Request;
use super::stranger::Stranger;
use super::traffic::{DropLimit, Kind, Reason, Traffic};
use super::{LinkState, News};
use crate::link::Config;

pub(super) struct Scheduler {
    pub(super) now: Instant,
    pub(super) config: Config,
    pub(super) connection: Connection,
    pub(super) memory: Memory,
    /// The earliest time that a sleeping job wants to wake.
    pub(super) alarm: Option<Instant>,
    /// What came while a scan's probes were out.
    pub(super) overheard: Vec<Overheard>,
    pub(super) tell: Box<dyn FnMut(News)>,
    pub(super) next_ticket: u64,
    pub(super) queue: Vec<Request>,
    pub(super) record: Record,
    flight: Option<Flight>,
    /// The last question was the watch's, and nobody looks at its traffic.
    is_hidden: bool,
    pace: Pace,
    lag: Lag,
    overdue: Overdue,
    inlet: Inlet,
    stranger: Stranger,
    drop_limit: DropLimit,
    new_baud: Option<u32>,
    told: Told,
}

/// What the owner has been told, so that only changes are.
#[derive(Default)]
struct Told {
    state: Option<LinkState>,
    contested: bool,
    /// The line has just been closed for a borrower.
    owes_word_of_loan: bool,
}

impl Scheduler {
    pub(super) fn new(
        now: Instant,
        config: Config,
        patience: Duration,
        tell: Box<dyn FnMut(News)>,
    ) -> Self {
        Self {
            now,
            connection: Connection::new(now, &config, patience),
            memory: Memory::default(),
            alarm: None,
            overheard: Vec::new(),
            tell,
            next_ticket: 0,
            queue: Vec::new(),
            record: Record::new(),
            flight: None,
            is_hidden: false,
            pace: Pace::new(config.pause),
            lag: Lag::default(),
            overdue: Overdue::default(),
            inlet: Inlet::new(config.model.family),
            stranger: Stranger::default(),
            drop_limit: DropLimit::new(now),
            new_baud: None,
            told: Told::default(),
            config,
        }
    }

    /// The place of the unsent request of the job that `cancelled` belongs to.
    pub(super) fn place_of(&self, cancelled: &Rc<Cell<bool>>) -> Option<u64> {
        let own =
            |request: &&Request| Rc::ptr_eq(&request.cancelled, cancelled) && request.sends == 0;
        self.queue.iter().find(own).map(|request| request.turn)
    }

    pub(super) fn retune(&mut self, config: Config) {
        if config.baud != self.config.baud {
            self.new_baud = Some(config.baud);
        }
        // What was heard at another rate, or through another family's frames, says nothing now.
        if config.baud != self.config.baud || config.model.family != self.config.model.family {
            self.record = Record::new();
        }
        self.inlet = Inlet::new(config.model.family);
        self.config = config;
    }

    pub(super) fn opened(&mut self) {
        self.stranger.forget();
        self.connection.opened(self.now);
    }

    pub(super) fn failed_to_open(&mut self, reason: String) {
        // What the last connection said does not explain this one.
        self.stranger.forget();
        self.lost(reason);
    }

    pub(super) fn lost(&mut self, reason: String) {
        // A peer's last words, such as "Port already in use", say more than the closing does.
        let reason = match self.stranger.heard() {
            Some(heard) if !self.connection.has_heard_reply() => format!("{reason} {heard}"),
            _ => reason,
        };
        self.connection.went_down(self.now, reason);
        self.drop_partial_frame();
        let was_cut = self.flight.as_mut().is_some_and(Flight::cut);
        if was_cut && let Some(place) = self.place_in_flight() {
            self.queue[place].forgive_lost_line();
        }
    }

    /// The flight, while a reply that fits would belong to it.
    fn open_flight(&self) -> Option<&Flight> {
        let flight = self.flight.as_ref()?;
        flight.is_open(self.now).then_some(flight)
    }

    /// The place in the queue of the request in flight, if its job still waits for it.
    fn place_in_flight(&self) -> Option<usize> {
        let ticket = self.flight.as_ref()?.ticket;
        self.queue.iter().position(|it| it.ticket == ticket)
    }

    fn log(&mut self, bytes: Vec<u8>, kind: Kind) {
        if self.is_hidden {
            return;
        }
        (self.tell)(News::Traffic(Traffic {
            bytes,
            kind,
            model: self.config.model.clone(),
        }));
    }

    fn log_drop(&mut self, bytes: &[u8], reason: Reason) {
        // An echo comes once for each request, so it is no flood.
        if reason == Reason::Echo || self.drop_limit.allows(self.now) {
            let shown = &bytes[..bytes.len().min(DropLimit::LONGEST)];
            self.log(shown.to_vec(), Kind::Dropped(reason));
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        let flight = self.flight.as_ref();
        let times = [
            flight.and_then(|flight| flight.deadline(self.now, &self.record)),
            self.connection.deadline(self.now),
            self.next_up().map(|(_, at)| at),
            self.next_expiry(),
            self.alarm,
        ];
        times.into_iter().flatten().min()
    }

    pub(super) fn is_listening(&self) -> bool {
        self.connection.is_greeting()
            || (self.open_flight().is_some() && self.connection.is_ready())
    }
}
