//! Decides which request goes out next, and which request the arriving bytes answer.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::connection::Connection;
use super::flight::{Flight, Verdict};
use super::inlet::Inlet;
use super::memory::Memory;
use super::pace::Pace;
use super::request::{Answer, Halt, Manner, Request};
use super::traffic::{Kind, Traffic};
use super::{LinkState, News, Order, Presence};
use crate::link::Config;
use crate::protocol::{Address, Frame, Piece};

/// After a stray reply, this many exchanges listen on for another.
const WARY_EXCHANGES: u8 = 8;
/// Nothing tells us when displays are ready after a wildcard, so the next wildcard waits this long.
const WILDCARD_PAUSE: Duration = Duration::from_millis(100);
/// A request is sent again after this many lost connections, beyond its tries.
const MOST_FORGIVEN: u8 = 3;
/// Endless noise must not flood the log: so many entries a second, of so many bytes each.
const MOST_DROPS_LOGGED: (u32, usize) = (40, 48);
const MOST_OVERHEARD: usize = 1024;

pub(super) struct Line {
    pub(super) now: Instant,
    pub(super) config: Config,
    pub(super) connection: Connection,
    pub(super) memory: Memory,
    /// The earliest time that a sleeping job wants to wake.
    pub(super) alarm: Option<Instant>,
    /// The replies that came while a scan's probes were out, and when.
    pub(super) overheard: Vec<(Instant, Frame)>,
    pub(super) tell: Box<dyn FnMut(News)>,
    pub(super) next_ticket: u64,
    pub(super) queue: Vec<Request>,
    flight: Option<Flight>,
    /// Whether the try in flight has yet to be counted as silent.
    fresh_try: bool,
    pace: Pace,
    inlet: Inlet,
    /// Replies come sooner than the baud rate allows, as on a display's own network port.
    outruns_baud: bool,
    wary: u8,
    new_baud: Option<u32>,
    told: Option<LinkState>,
    drops_logged: (Instant, u32),
}

impl Line {
    pub(super) fn new(
        now: Instant,
        config: Config,
        patience: Duration,
        tell: Box<dyn FnMut(News)>,
    ) -> Self {
        Self {
            now,
            connection: Connection::new(now, patience),
            memory: Memory::default(),
            alarm: None,
            overheard: Vec::new(),
            tell,
            next_ticket: 0,
            queue: Vec::new(),
            flight: None,
            fresh_try: false,
            pace: Pace::new(config.gap),
            inlet: Inlet::new(config.model.family),
            outruns_baud: false,
            // Two displays with one ID show themselves on the first exchange.
            wary: 1,
            new_baud: None,
            told: None,
            drops_logged: (now, 0),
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
        self.new_baud = (config.baud != self.config.baud)
            .then_some(config.baud)
            .or(self.new_baud);
        (self.inlet, self.outruns_baud) = (Inlet::new(config.model.family), false);
        self.config = config;
    }

    pub(super) fn opened(&mut self, result: Result<(), String>) {
        match result {
            Ok(()) => self.connection.opened(self.now),
            Err(reason) => self.lost(reason),
        }
    }

    pub(super) fn lost(&mut self, reason: String) {
        self.connection.went_down(self.now, reason);
        self.drop_partial_frame();
        let Some(flight) = &mut self.flight else {
            return;
        };
        let was_out = flight.is_busy(self.now);
        flight.cut(self.now);
        self.fresh_try = false;
        if let Some(request) = self
            .queue
            .iter_mut()
            .find(|request| request.ticket == flight.ticket)
            && was_out
            && request.manner != Manner::Once
        {
            request.forgiven = (request.forgiven + 1).min(MOST_FORGIVEN).min(request.sends);
        }
    }

    pub(super) fn receive(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        if self.connection.discards(self.now) {
            return self.log_drop(bytes, "was waiting when the link opened");
        }
        for (began, piece) in self.inlet.push(self.now, bytes) {
            match piece {
                Piece::Noise(bytes) => self.noise(&bytes, "noise"),
                Piece::Frame { frame, prefixed } if frame.is_reply() => {
                    self.reply(began, frame, frame.wire_bytes(prefixed));
                }
                Piece::Frame { frame, prefixed } => {
                    if self
                        .flight
                        .as_ref()
                        .is_some_and(|flight| flight.request == Some(frame) || flight.crowded)
                    {
                        self.log_drop(&frame.wire_bytes(prefixed), "our own echo");
                    } else {
                        self.noise(&frame.wire_bytes(prefixed), "a request, not a reply");
                    }
                }
            }
        }
        if let Some(flight) = &mut self.flight {
            flight.hear_bytes(self.now, self.inlet.is_inside_a_frame());
        }
    }

    fn reply(&mut self, began: Instant, reply: Frame, bytes: Vec<u8>) {
        let now = self.now;
        let Some(flight) = self.flight.as_mut().filter(|flight| flight.is_open(now)) else {
            self.wary = WARY_EXCHANGES;
            return self.log_drop(&bytes, "a reply that nothing asked for");
        };
        if flight.manner.is_sweep() && self.overheard.len() < MOST_OVERHEARD {
            self.overheard.push((now, reply));
        }
        let fitting = flight
            .request
            .filter(|request| self.config.model.answers(*request, reply));
        let mut kind = match fitting {
            _ if !flight.expects_reply => Kind::Loose("a reply that was not required"),
            Some(request) if !flight.crowded || reply.address().is_some() => {
                Kind::Reply { request, reply }
            }
            _ if flight.manner.is_sweep() && flight.crowded => {
                Kind::Loose("a reply to one of the last probes")
            }
            _ => return self.noise(&bytes, "a reply that does not fit the question"),
        };
        if (fitting.is_some() || !flight.expects_reply) && !flight.hear_reply(began, now, reply) {
            kind = Kind::Loose("a reply that began before the question was out");
            self.wary = WARY_EXCHANGES;
        }
        self.pace
            .heard(now, flight.request.and_then(Frame::address));
        self.connection.heard_reply();
        self.log(bytes, kind);
    }

    fn noise(&mut self, bytes: &[u8], what: &'static str) {
        self.wary = WARY_EXCHANGES;
        if let Some(flight) = &mut self.flight {
            flight.hear_noise(self.now);
        }
        self.log_drop(bytes, what);
    }

    /// Returns whether there was one.
    fn drop_partial_frame(&mut self) -> bool {
        let bytes = self.inlet.abandon();
        if !bytes.is_empty() {
            self.noise(&bytes, "a frame that was cut off");
        }
        !bytes.is_empty()
    }

    fn log(&mut self, bytes: Vec<u8>, kind: Kind) {
        (self.tell)(News::Traffic(Traffic {
            bytes,
            kind,
            model: self.config.model.clone(),
        }));
    }

    fn log_drop(&mut self, bytes: &[u8], what: &'static str) {
        let (since, count) = &mut self.drops_logged;
        if self.now >= *since + Duration::from_secs(1) {
            (*since, *count) = (self.now, 0);
        }
        *count = count.saturating_add(1);
        if *count <= MOST_DROPS_LOGGED.0 || what == "our own echo" {
            self.log(
                bytes[..bytes.len().min(MOST_DROPS_LOGGED.1)].to_vec(),
                Kind::Dropped(what),
            );
        }
    }

    /// Gives its answer to every request that has one by now. Returns whether any did.
    pub(super) fn resolve(&mut self) -> bool {
        self.connection.tick(self.now);
        if self.told.as_ref() != Some(&self.connection.state) {
            self.told = Some(self.connection.state.clone());
            (self.tell)(News::State(self.connection.state.clone()));
        }
        let before = self.queue.len();
        self.judge_flight();
        let flight = self
            .flight
            .as_ref()
            .filter(|flight| flight.is_open(self.now));
        let (connection, now, last_key) = (&self.connection, self.now, self.memory.last_key);
        let is_settled = flight.is_none() && connection.is_ready();
        self.queue.retain(|request| {
            let out = flight.filter(|flight| flight.ticket == request.ticket);
            let down = connection
                .trouble()
                .filter(|_| request.manner == Manner::Once || connection.is_hopeless(now));
            let halt = down
                .map(|reason| Halt::LinkDown(reason.into()))
                .or(request.is_cancelled(last_key).then_some(Halt::Cancelled));
            let answer = match halt {
                _ if request.sends > 0 && !request.expects_reply() => Answer::Sent,
                // A try that is out is heard to its end, so that its outcome is known.
                _ if out.is_some_and(|flight| flight.is_busy(now)) => return true,
                Some(halt) if request.sends == 0 => Answer::NotSent(halt),
                Some(halt) => Answer::Abandoned(halt),
                None if request.manner == Manner::Settle && is_settled => Answer::Sent,
                None if request.has_tries_left()
                    || (out.is_some() && !request.manner.is_sweep()) =>
                {
                    return true;
                }
                None if request.garbled => Answer::Garbled,
                None => Answer::Silence,
            };
            request.answer.set(Some(answer));
            false
        });
        let is_waited_for = |flight: &Flight| {
            self.queue
                .iter()
                .any(|request| request.ticket == flight.ticket)
        };
        if let Some(flight) = self.flight.as_mut().filter(|flight| !is_waited_for(flight)) {
            flight.forsake();
        }
        self.queue.len() != before
    }

    fn judge_flight(&mut self) {
        let Some(flight) = self.flight.as_mut().filter(|flight| flight.expects_reply) else {
            return;
        };
        let Some(at) = self
            .queue
            .iter()
            .position(|request| request.ticket == flight.ticket)
        else {
            return;
        };
        match flight.verdict(self.now) {
            Verdict::Waiting => {}
            Verdict::Answered { frame, doubled } => {
                let request = self.queue.remove(at);
                request.answer.set(Some(Answer::Reply {
                    frame,
                    doubled,
                    certain: !flight.crowded,
                }));
                self.outruns_baud |= flight.outran_baud;
                self.wary = if doubled {
                    WARY_EXCHANGES
                } else {
                    self.wary.saturating_sub(1)
                };
                if let Some(gap) = self
                    .pace
                    .answered(request.sends - request.forgiven > 1 && !request.garbled)
                {
                    (self.tell)(News::GapWidened(gap));
                }
            }
            Verdict::Unanswered => {
                let (dirty, scanning) = (
                    flight.dirty,
                    matches!(flight.manner, Manner::Sweep(_) | Manner::Confirm),
                );
                let to = flight
                    .request
                    .and_then(Frame::address)
                    .and_then(Address::id);
                // A sweep moves on too soon to say that a frame was cut off.
                let garbled = (self.fresh_try && !scanning && self.drop_partial_frame()) || dirty;
                self.queue[at].garbled |= garbled;
                if std::mem::take(&mut self.fresh_try)
                    && !garbled
                    && !scanning
                    && self.config.endpoint.socket().is_some()
                {
                    let presence = to.map(|id| self.memory.presence(id));
                    self.connection.heard_nothing(
                        self.now,
                        !matches!(presence, Some(Presence::Silent | Presence::Starting)),
                    );
                }
            }
        }
    }

    /// The request whose turn it is, and the earliest time that it may go.
    fn next_up(&self) -> Option<(usize, Instant)> {
        let waiting = self.queue.iter().enumerate();
        let (at, request) = waiting.min_by_key(|(_, request)| (request.priority, request.turn))?;
        if !self.connection.is_ready()
            || request.manner == Manner::Settle
            || !request.has_tries_left()
        {
            return None;
        }
        let free = self.pace.free_at().unwrap_or(self.now);
        match self
            .flight
            .as_ref()
            .filter(|flight| flight.is_open(self.now))
        {
            None => Some((at, free)),
            Some(flight) if flight.is_busy(self.now) => None,
            Some(flight) if flight.ticket == request.ticket => Some((at, free)),
            Some(flight) if flight.manner.is_sweep() && request.manner.is_sweep() => {
                Some((at, self.now))
            }
            Some(flight) if !flight.expects_reply && !request.expects_reply() => Some((
                at,
                free.max(flight.sent_at + WILDCARD_PAUSE.max(self.pace.gap)),
            )),
            // The guard against late replies: nothing else is asked while one may be owed.
            Some(_) => None,
        }
    }

    pub(super) fn next_order(&mut self) -> Option<Order> {
        if self.connection.wants_opening(self.now) {
            return Some(Order::Open);
        }
        if let Some(baud) = self.new_baud.take_if(|_| self.connection.is_ready()) {
            return Some(Order::SetBaud(baud));
        }
        let (now, (at, _)) = (
            self.now,
            self.next_up().filter(|(_, free)| *free <= self.now)?,
        );
        let last = self.flight.as_ref().filter(|flight| flight.is_open(now));
        let crowded = last.is_some() && self.queue[at].manner.is_sweep();
        let cut_off = !crowded && self.drop_partial_frame();
        let request = &mut self.queue[at];
        request.sends += 1;
        if request.sends == 1 {
            self.pace
                .first_sent(now, request.frame.and_then(Frame::address));
        }
        let same = self
            .flight
            .take()
            .filter(|flight| flight.ticket == request.ticket);
        let flight = self
            .flight
            .insert(same.unwrap_or_else(|| Flight::new(now, request, crowded)));
        flight.sent(now, request.bytes.len(), &self.config, self.wary > 0);
        if let Some(last_reply) = self.pace.last_reply_at().filter(|_| !self.outruns_baud) {
            flight.expect_double_of(last_reply);
        }
        // The rest of that frame may still come.
        flight.dirty = cut_off;
        self.fresh_try = true;
        let (bytes, kind) = (
            request.bytes.clone(),
            Kind::Request {
                frame: request.frame,
                sends: request.sends,
            },
        );
        self.log(bytes.clone(), kind);
        Some(Order::Send(bytes))
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        let flight = self
            .flight
            .as_ref()
            .and_then(|flight| flight.deadline(self.now));
        [
            flight,
            self.connection.deadline(self.now),
            self.next_up().map(|(_, at)| at),
            self.alarm,
        ]
        .into_iter()
        .flatten()
        .min()
    }

    pub(super) fn is_listening(&self) -> bool {
        let owed = self
            .flight
            .as_ref()
            .is_some_and(|flight| flight.is_open(self.now));
        self.connection.is_greeting() || (owed && self.connection.is_ready())
    }
}
