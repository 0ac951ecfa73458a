//! A chain of displays on one line, paced like the real wire. It is handed the time, and does no I/O.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::fault::When;
use super::{Display, Fault, LineFault};
use crate::model::Model;
use crate::protocol::{Address, Decoder, Family, Frame, Piece, SetId, binary, line_time};

/// A pause of this length inside a frame voids it.
const FRAME_PAUSE: Duration = Duration::from_millis(100);
const BABBLE_EVERY: Duration = Duration::from_millis(5);
/// A display's buffer is small: a flood of requests draws no more replies than this.
const MOST_OWED: usize = 4096;

/// What the chain does to the controller.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Output {
    Bytes(Vec<u8>),
    Close,
}

#[derive(Debug)]
pub(crate) struct Chain {
    pub(crate) model: Arc<Model>,
    /// In the order of the cable.
    pub(crate) displays: Vec<Display>,
    /// The displays that the cable reaches, by their place in it.
    pub(crate) reach: std::ops::Range<usize>,
    pub(crate) baud: u32,
    /// How long a healthy display takes to answer.
    pub(crate) delay: Duration,
    /// It is reached through a display's own network port, which wants the prefix.
    pub(crate) own_port: bool,
    /// How many requests have arrived.
    pub(crate) requests: u64,
    line_faults: Vec<(LineFault, When)>,
    wildcard_replies: usize,
    greets: bool,
    babbles: bool,
    idle_close: Option<Duration>,
    random: fastrand::Rng,
    decoder: Decoder,
    connection: Connection,
    /// When each display, by its place, last finished a reply.
    replied: BTreeMap<usize, Instant>,
    /// In order of time.
    due: VecDeque<(Instant, Output)>,
}

#[derive(Clone, Copy, Debug)]
enum Connection {
    Closed,
    Open { heard: Instant, babbled: Instant },
    Vanished,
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
            line_faults: Vec::new(),
            wildcard_replies: 0,
            greets: false,
            babbles: false,
            idle_close: None,
            random: fastrand::Rng::with_seed(0),
            decoder: Decoder::new(model.family),
            connection: Connection::Closed,
            replied: BTreeMap::new(),
            due: VecDeque::new(),
            model: model.clone(),
        }
    }

    /// Seeds the chance faults and the noise.
    pub(crate) fn seed(&mut self, seed: u64) {
        self.random.seed(seed);
    }

    pub(crate) fn inflict(&mut self, fault: Fault) {
        match fault {
            Fault::Line(fault, when) => self.line_faults.push((fault, when)),
            Fault::Display(ail, time, ids) => {
                let chosen = |display: &&mut Display| {
                    ids.as_ref().is_none_or(|ids| ids.contains(&display.id))
                };
                self.displays
                    .iter_mut()
                    .filter(chosen)
                    .for_each(|display| ail(&mut display.ailments, time));
            }
            Fault::BreakAfter(id) => {
                self.reach = 0..self
                    .displays
                    .iter()
                    .take_while(|display| display.id <= id)
                    .count();
            }
            Fault::WildcardReplies(count) => self.wildcard_replies = count,
            Fault::Greeting => self.greets = true,
            Fault::Babble => self.babbles = true,
            Fault::IdleClose(time) => self.idle_close = Some(time),
        }
    }

    /// Ends every fault of the line.
    #[cfg(test)]
    pub(crate) fn heal(&mut self) {
        self.line_faults.clear();
    }

    /// A controller has connected. Replies that are owed to an earlier one still come.
    pub(crate) fn connect(&mut self, now: Instant) {
        self.connection = Connection::Open {
            heard: now,
            babbled: now,
        };
        self.decoder.abandon();
        self.due
            .retain(|(at, output)| *at > now && *output != Output::Close);
        if self.greets {
            self.send_at(
                now + self.delay,
                b"Serial server ready\r\n\xF1\x07\xF0\x0F001MIS#DP2#\x0D".to_vec(),
            );
        }
    }

    pub(crate) fn receive(&mut self, now: Instant, bytes: &[u8]) {
        let Connection::Open { heard, .. } = &mut self.connection else {
            return;
        };
        if now.saturating_duration_since(std::mem::replace(heard, now)) > FRAME_PAUSE {
            self.decoder.abandon();
        }
        for piece in self.decoder.push(bytes) {
            let Piece::Frame { frame, prefixed } = piece else {
                continue;
            };
            let lacks_prefix = self.own_port && self.model.family == Family::Binary && !prefixed;
            if !frame.is_reply() && !lacks_prefix && self.due.len() < MOST_OWED {
                self.exchange(now, frame);
            }
        }
    }

    fn exchange(&mut self, now: Instant, request: Frame) {
        self.requests += 1;
        let strikes = |(fault, when): &(LineFault, When)| match *when {
            When::Always => Some(*fault),
            When::Once(number) => (number == self.requests).then_some(*fault),
            When::Chance(chance) => (self.random.f32() < chance).then_some(*fault),
        };
        let faults: Vec<LineFault> = self.line_faults.iter().filter_map(strikes).collect();
        let arrived = now + line_time(request.bytes().len(), self.baud);
        if faults.contains(&LineFault::Echo) {
            self.send_at(arrived, request.wire_bytes(self.own_port));
        }
        if faults.contains(&LineFault::Vanish) {
            self.connection = Connection::Vanished;
            return;
        }
        if faults.contains(&LineFault::LoseRequest) {
            return;
        }
        let to = request.address();
        let mut replies_left = if to == Some(Address::Wildcard) {
            self.wildcard_replies
        } else {
            usize::MAX
        };
        let mut line_free = arrived;
        for place in self.reach.start..self.reach.end.min(self.displays.len()) {
            let display = &mut self.displays[place];
            let needs_gap = display.ailments.needs_gap;
            let too_soon = !needs_gap.is_zero()
                && self
                    .replied
                    .get(&place)
                    .is_some_and(|last| now < *last + needs_gap);
            if too_soon || to.is_none_or(|to| to.id().is_some_and(|id| id != display.id)) {
                continue;
            }
            let Some(reply) = display.hear(arrived, request).filter(|_| replies_left > 0) else {
                continue;
            };
            replies_left -= 1;
            let ready = (arrived + self.delay + display.ailments.slow).max(line_free);
            line_free = self.answer(ready, request, reply, &faults);
            self.replied.insert(place, line_free);
        }
        if faults.contains(&LineFault::Close) {
            self.schedule(arrived, Output::Close);
        }
    }

    /// Sends `reply` from the time `ready` on, and returns when the line is free again.
    fn answer(
        &mut self,
        ready: Instant,
        request: Frame,
        reply: Frame,
        faults: &[LineFault],
    ) -> Instant {
        let reply = match (request, reply) {
            // On the serial line the manual shows a checksum after a write. It gives no formula.
            (Frame::Binary(binary::Frame::Write { .. }), _) if !self.own_port => Frame::Binary(
                binary::Frame::Value(request.bytes().into_iter().fold(0, u8::wrapping_add)),
            ),
            _ => reply,
        };
        let mut bytes = reply.wire_bytes(self.own_port);
        let mut done = ready + line_time(reply.bytes().len(), self.baud);
        let on_time = done;
        // More bytes right behind a cut-off reply would complete it, which no controller could detect.
        let is_whole = !faults.contains(&LineFault::CutOff);
        for fault in faults {
            match fault {
                LineFault::LoseReply | LineFault::Close => return on_time,
                LineFault::Late(time) => done = done.max(on_time + *time),
                LineFault::CutOff => bytes.truncate(bytes.len().saturating_sub(1)),
                LineFault::Double if is_whole => bytes = bytes.repeat(2),
                // Noise that looks like a reply could not be told from one, so none is made.
                LineFault::Noise if is_whole => {
                    let mut noise = || [self.random.u8(0x10..0x44), self.random.u8(0x80..0xF0)];
                    bytes = [&noise()[..], &bytes, &noise()].concat();
                }
                _ => {}
            }
        }
        if faults.contains(&LineFault::Split) {
            for byte in bytes {
                done += Duration::from_millis(2);
                self.send_at(done, vec![byte]);
            }
        } else {
            self.send_at(done, bytes);
        }
        done
    }

    fn send_at(&mut self, at: Instant, bytes: Vec<u8>) {
        self.schedule(at, Output::Bytes(bytes));
    }

    fn schedule(&mut self, at: Instant, output: Output) {
        self.due.insert(
            self.due.partition_point(|(other, _)| *other <= at),
            (at, output),
        );
    }

    /// When [`Self::poll`] will next have something.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        let Connection::Open { heard, babbled } = self.connection else {
            return None;
        };
        let babble = self.babbles.then(|| babbled + BABBLE_EVERY);
        [
            self.due.front().map(|(at, _)| *at),
            babble,
            self.idle_close.map(|idle| heard + idle),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    pub(crate) fn poll(&mut self, now: Instant) -> Option<Output> {
        let Connection::Open { heard, babbled } = &mut self.connection else {
            return None;
        };
        let output = if let Some((_, output)) = self.due.pop_front_if(|(at, _)| *at <= now) {
            output
        } else if self.idle_close.is_some_and(|idle| *heard + idle <= now) {
            Output::Close
        } else if self.babbles && *babbled + BABBLE_EVERY <= now {
            *babbled = now;
            Output::Bytes((0..8).map(|_| self.random.u8(..)).collect())
        } else {
            return None;
        };
        if output == Output::Close {
            self.disconnect();
        }
        Some(output)
    }

    pub(crate) fn disconnect(&mut self) {
        self.connection = Connection::Closed;
    }
}
