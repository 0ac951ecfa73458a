//! A chain of displays on one line, paced like the real wire. It is handed the time, and does no I/O.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::fault::When;
use super::medium::{Medium, Output};
use super::peer::{Greeting, Peer};
use super::{Display, Fault, LineFault, Optics};
use crate::model::{Model, Role, Value};
use crate::protocol::{Address, Decoder, Family, Frame, Piece, SetId, binary, line_time};

/// A pause of this length inside a frame voids it.
const FRAME_PAUSE: Duration = Duration::from_millis(100);
const BABBLE_EVERY: Duration = Duration::from_millis(5);
/// Between the bytes of a reply that comes in pieces.
const SPLIT_STEP: Duration = Duration::from_millis(2);
/// A peer that closes after each reply takes this long over it.
const HANG_UP: Duration = Duration::from_millis(3);
/// A display's buffer is small: a flood of requests draws no more replies than this.
const MOST_OWED: usize = 4096;

#[derive(Debug)]
pub(crate) struct Chain {
    pub(crate) model: Arc<Model>,
    /// In the order of the cable.
    pub(crate) displays: Vec<Display>,
    /// The displays that the cable reaches, by their place in it.
    pub(crate) reach: std::ops::Range<usize>,
    pub(crate) baud: u32,
    /// How long the quickest display takes to answer. Each adds its own `ailments.slow`.
    pub(crate) delay: Duration,
    /// It is reached through a display's own network port, which wants the prefix.
    pub(crate) own_port: bool,
    /// How many requests have arrived.
    pub(crate) requests: u64,
    /// How many of them were lost to a reply that they overlapped.
    pub(crate) collisions: u64,
    line_faults: Vec<(LineFault, When)>,
    wildcard_replies: usize,
    peer: Peer,
    medium: Medium,
    random: fastrand::Rng,
    decoder: Decoder,
    connection: Connection,
    last_request: Option<Instant>,
}

#[derive(Clone, Copy, Debug)]
enum Connection {
    Closed,
    Open(Client),
    /// It is told an error, and nothing that it sends is passed on.
    TurnedAway,
    Vanished,
}

#[derive(Clone, Copy, Debug)]
struct Client {
    heard: Instant,
    babbled: Instant,
    /// When the second controller, if there is one, asks next.
    rival_asks: Instant,
}

impl Chain {
    pub(crate) fn new(model: &Arc<Model>, ids: impl IntoIterator<Item = SetId>) -> Self {
        Self {
            displays: ids.into_iter().map(|id| Display::new(model, id)).collect(),
            reach: 0..usize::MAX,
            baud: model.baud,
            delay: Duration::from_millis(5),
            own_port: false,
            requests: 0,
            collisions: 0,
            line_faults: Vec::new(),
            wildcard_replies: 0,
            peer: Peer::default(),
            medium: Medium::default(),
            random: fastrand::Rng::with_seed(0),
            decoder: Decoder::new(model.family),
            connection: Connection::Closed,
            last_request: None,
            model: model.clone(),
        }
    }

    /// Seeds the chance faults, the noise, and how the panels differ.
    pub(crate) fn seed(&mut self, seed: u64) {
        self.random.seed(seed);
        for display in &mut self.displays {
            display.optics = Optics::seeded(seed << 8 | u64::from(display.id.get()));
        }
    }

    pub(crate) fn inflict(&mut self, fault: Fault) {
        match fault {
            Fault::Line(fault, when) => self.line_faults.push((fault, when)),
            Fault::Display(ailment, ids) => {
                for display in &mut self.displays {
                    if ids.as_ref().is_none_or(|ids| ids.contains(&display.id)) {
                        display.ailments.add(&ailment, &mut self.random);
                        if matches!(ailment, super::ailments::Ailment::SensorWins) {
                            display.set(Role::AutoDimming.name(), &Value::switch(true));
                        }
                        display.suffer();
                    }
                }
            }
            Fault::BreakAfter(id) => {
                let reached = self.displays.iter().take_while(|display| display.id <= id);
                self.reach = 0..reached.count();
            }
            Fault::WildcardReplies(count) => self.wildcard_replies = count,
            Fault::FullDuplex => self.medium.full_duplex = true,
            Fault::Greeting(greeting) => self.peer.greeting = Some(greeting),
            Fault::Babble => self.peer.babbles = true,
            Fault::IdleClose(time) => self.peer.idle_close = Some(time),
            Fault::BusySlot(time) => self.peer.frees_slot_in = time,
            Fault::SecondController(period) => self.peer.second_controller = Some(period),
        }
    }

    /// Ends every fault of the line.
    #[cfg(test)]
    pub(crate) fn heal(&mut self) {
        self.line_faults.clear();
    }

    /// A controller has connected. Replies that are owed to an earlier one still come.
    pub(crate) fn connect(&mut self, now: Instant) {
        self.decoder.abandon();
        self.medium.reconnect(now);
        let slot_is_busy = self
            .last_request
            .is_some_and(|last| now < last + self.peer.frees_slot_in);
        let greeting = if slot_is_busy {
            Some(Greeting::PortInUse)
        } else {
            self.peer.greeting
        };
        if let Some(greeting) = greeting.filter(|it| !it.bytes().is_empty()) {
            let bytes = Output::Bytes(greeting.bytes().to_vec());
            self.medium.schedule(now + self.delay, bytes);
        }
        self.connection = if greeting == Some(Greeting::PortInUse) {
            self.medium.schedule(now + self.delay, Output::Close);
            Connection::TurnedAway
        } else {
            let phase = self
                .peer
                .second_controller
                .map(|period| period.mul_f32(self.random.f32()));
            Connection::Open(Client {
                heard: now,
                babbled: now,
                rival_asks: now + phase.unwrap_or_default(),
            })
        };
    }

    pub(crate) fn receive(&mut self, now: Instant, bytes: &[u8]) {
        let Connection::Open(client) = &mut self.connection else {
            return;
        };
        if now.saturating_duration_since(client.heard) > FRAME_PAUSE {
            self.decoder.abandon();
        }
        client.heard = now;
        self.last_request = Some(now);
        if let Some(retort) = self.peer.greeting.and_then(Greeting::retort) {
            self.medium
                .schedule(now + self.delay, Output::Bytes(retort.to_vec()));
            return;
        }
        for piece in self.decoder.push(bytes) {
            let Piece::Frame { frame, prefixed } = piece else {
                continue;
            };
            let lacks_prefix = self.own_port && self.model.family == Family::Binary && !prefixed;
            if !frame.is_reply() && !lacks_prefix && self.medium.len() < MOST_OWED {
                self.exchange(now, frame);
            }
        }
    }

    fn exchange(&mut self, now: Instant, request: Frame) {
        self.requests += 1;
        let mut faults = Vec::new();
        for (fault, when) in &self.line_faults {
            if when.strikes(self.requests, &mut self.random) {
                faults.push(*fault);
            }
        }
        let arrived = now + line_time(request.bytes().len(), self.baud);
        if faults.contains(&LineFault::Echo) {
            let echo = Output::Bytes(request.wire_bytes(self.own_port));
            self.medium.schedule(arrived, echo);
        }
        if faults.contains(&LineFault::Vanish) {
            self.connection = Connection::Vanished;
            return;
        }
        if self.medium.collide(&(now..arrived), &mut self.random) {
            self.collisions += 1;
            return;
        }
        if faults.contains(&LineFault::LoseRequest) {
            return;
        }
        let answered = self.deliver(now, request, &faults);
        if faults.contains(&LineFault::Close) {
            self.medium.schedule(arrived, Output::Close);
        } else if faults.contains(&LineFault::HangUp) {
            self.medium.schedule(answered + HANG_UP, Output::Close);
        }
    }

    /// The places of the displays that a frame gets to. One that carries the chain passes nothing
    /// on while it is in standby or starting.
    fn reached(&self, now: Instant) -> std::ops::Range<usize> {
        let mut end = self.reach.end.min(self.displays.len());
        let blocker = (self.reach.start..end).find(|at| self.displays[*at].blocks_chain(now));
        if let Some(place) = blocker {
            end = place + 1;
        }
        self.reach.start..end
    }

    /// Lets every display hear a request that begins at `now`. Returns when the last reply ends.
    fn deliver(&mut self, now: Instant, request: Frame, faults: &[LineFault]) -> Instant {
        let arrived = now + line_time(request.bytes().len(), self.baud);
        let mut wildcard_replies = self.wildcard_replies;
        let mut replies = Vec::new();
        for place in self.reached(now) {
            let display = &mut self.displays[place];
            let is_wildcard = request.address() == Some(Address::Wildcard);
            let must_answer = !is_wildcard || display.ailments.id_zero;
            let Some(reply) = display.hear(now..arrived, request) else {
                continue;
            };
            if !must_answer {
                if wildcard_replies == 0 {
                    continue;
                }
                wildcard_replies -= 1;
            }
            replies.push((display.ailments.slow, place, reply));
        }
        // Displays that answer the same request take turns.
        replies.sort_by_key(|(slow, ..)| *slow);
        let mut line_free = arrived;
        for (slow, place, reply) in replies {
            let ready = (arrived + self.delay + slow).max(line_free);
            line_free = self.answer(ready, request, reply, faults);
            self.displays[place].finished_reply(line_free);
        }
        line_free
    }

    /// Sends `reply` from the time `ready` on, and returns when the line is free again.
    fn answer(
        &mut self,
        ready: Instant,
        request: Frame,
        mut reply: Frame,
        faults: &[LineFault],
    ) -> Instant {
        if matches!(request, Frame::Binary(binary::Frame::Write { .. })) && !self.own_port {
            // On the serial line the manual shows a checksum after a write. It gives no formula.
            let sum = request.bytes().into_iter().fold(0, u8::wrapping_add);
            reply = Frame::Binary(binary::Frame::Value(sum));
        }
        let length = line_time(reply.bytes().len(), self.baud);
        let mut bytes = reply.wire_bytes(self.own_port);
        let mut start = ready;
        // More bytes right behind a cut-off reply would complete it, which no controller could detect.
        let is_whole = !faults.contains(&LineFault::CutOff);
        for fault in faults {
            match fault {
                LineFault::LoseReply | LineFault::Close => return ready + length,
                LineFault::Late(time) => start = start.max(ready + *time),
                LineFault::CutOff => bytes.truncate(bytes.len().saturating_sub(1)),
                LineFault::Double if is_whole => bytes = bytes.repeat(2),
                LineFault::Trailer(byte) if is_whole => bytes.push(*byte),
                // Noise that looks like a reply could not be told from one, so none is made.
                LineFault::Noise if is_whole => {
                    let mut noise = || [self.random.u8(0x10..0x44), self.random.u8(0x80..0xF0)];
                    bytes = [&noise()[..], &bytes, &noise()].concat();
                }
                _ => {}
            }
        }
        let mut done = start + length;
        if self.medium.collide(&(start..done), &mut self.random) {
            return done;
        }
        if faults.contains(&LineFault::Split) {
            for byte in bytes {
                done += SPLIT_STEP;
                self.medium.transmit(start..done, vec![byte]);
                start = done;
            }
        } else {
            self.medium.transmit(start..done, bytes);
        }
        done
    }

    /// The second controller reads some setting of some display, once the line is free.
    fn let_rival_ask(&mut self, now: Instant) {
        let settings = self.model.settings.iter().filter(|it| it.is_readable());
        let setting = self.random.choice(settings.collect::<Vec<_>>());
        let display = self.random.choice(&self.displays);
        let (Some(setting), Some(display)) = (setting, display) else {
            return;
        };
        let request = setting.read_frames(display.id)[0];
        let start = self.medium.free_at().map_or(now, |free| free.max(now));
        let answered = self.deliver(start, request, &[]);
        if let Connection::Open(client) = &mut self.connection {
            client.rival_asks = client.rival_asks.max(answered);
        }
    }

    /// When [`Self::poll`] will next have something.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        let client = match self.connection {
            Connection::Open(client) => client,
            Connection::TurnedAway => return self.medium.deadline(),
            Connection::Closed | Connection::Vanished => return None,
        };
        let times = [
            self.medium.deadline(),
            self.peer.babbles.then(|| client.babbled + BABBLE_EVERY),
            self.peer.idle_close.map(|idle| client.heard + idle),
            self.peer.second_controller.map(|_| client.rival_asks),
        ];
        times.into_iter().flatten().min()
    }

    pub(crate) fn poll(&mut self, now: Instant) -> Option<Output> {
        let output = match self.connection {
            Connection::Open(_) => self.medium.poll(now).or_else(|| self.poll_peer(now)),
            Connection::TurnedAway => self.medium.poll(now),
            Connection::Closed | Connection::Vanished => None,
        };
        if output == Some(Output::Close) {
            self.disconnect();
        }
        output
    }

    /// What the peer does of its own accord.
    fn poll_peer(&mut self, now: Instant) -> Option<Output> {
        let Connection::Open(client) = &mut self.connection else {
            return None;
        };
        let idle_for = now.saturating_duration_since(client.heard);
        if self.peer.idle_close.is_some_and(|limit| idle_for >= limit) {
            return Some(Output::Close);
        }
        if self.peer.babbles && client.babbled + BABBLE_EVERY <= now {
            client.babbled = now;
            return Some(Output::Bytes((0..8).map(|_| self.random.u8(..)).collect()));
        }
        if let Some(period) = self.peer.second_controller
            && client.rival_asks <= now
        {
            let jitter = 0.75 + self.random.f32() / 2.0;
            client.rival_asks = now + period.max(BABBLE_EVERY).mul_f32(jitter);
            if self.medium.len() < MOST_OWED {
                self.let_rival_ask(now);
            }
        }
        None
    }

    pub(crate) fn disconnect(&mut self) {
        self.connection = Connection::Closed;
    }
}
