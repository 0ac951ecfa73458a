//! Sorts the arriving bytes: replies to the question in flight, our own echo, strays and noise.

use std::time::Instant;

use super::Scheduler;
use crate::bus::lag::timeout_for;
use crate::bus::traffic::{Kind, Reason};
use crate::bus::trust::Owed;
use crate::bus::{News, Remark};
use crate::protocol::{Address, Decoder, Frame, Piece};

const MOST_OVERHEARD: usize = 1024;
/// An earlier client leaves a reply for each of its tries. More than this are somebody's work now.
const MOST_LEFTOVERS: u8 = 3;

/// Something that came while a scan's probes were out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overheard {
    pub(crate) at: Instant,
    /// `None` for noise, which may be all that a collision leaves of a reply.
    pub(crate) reply: Option<Frame>,
}

fn is_noise(piece: &Piece) -> bool {
    matches!(piece, Piece::Noise(_))
}

impl Scheduler {
    pub(in crate::bus) fn receive(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        self.stranger.hear(bytes);
        if self.connection.discards(self.now) {
            self.discard(bytes);
            return;
        }
        let pieces = self.inlet.push(self.now, bytes);
        // Known before any frame of these bytes is looked at, since noise may have spelled it.
        if pieces.iter().any(|(_, piece)| is_noise(piece)) {
            self.record.note_noise(self.now);
        }
        for (began, piece) in pieces {
            match piece {
                Piece::Noise(bytes) => self.noise(&bytes, Reason::Noise),
                Piece::Frame { frame, prefixed } if frame.is_reply() => {
                    self.reply(began, frame, frame.wire_bytes(prefixed));
                }
                Piece::Frame { frame, prefixed } => {
                    self.request(frame, &frame.wire_bytes(prefixed));
                }
            }
        }
        if let Some(flight) = &mut self.flight {
            flight.hear_bytes(self.now, self.inlet.is_inside_a_frame());
        }
    }

    /// Bytes on a link that has just opened answer nothing, but they tell what kind of line it is.
    fn discard(&mut self, bytes: &[u8]) {
        let pieces = Decoder::new(self.config.model.family).push(bytes);
        if pieces.iter().any(is_noise) {
            self.record.note_noise(self.now);
        } else if let Some(Piece::Frame { frame, .. }) = pieces.last() {
            self.record.note_leftover();
            if frame.is_reply() && self.connection.count_leftover() > MOST_LEFTOVERS {
                self.record.note_stray(self.now, *frame);
            }
        }
        self.log_drop(bytes, Reason::Leftover);
    }

    fn request(&mut self, frame: Frame, bytes: &[u8]) {
        let is_echo = self.flight.as_ref().is_some_and(|flight| {
            flight.question == Some(frame) || flight.owed() == Owed::OtherProbe
        });
        if is_echo {
            self.log_drop(bytes, Reason::Echo);
        } else {
            self.noise(bytes, Reason::Request);
        }
    }

    fn reply(&mut self, began: Instant, reply: Frame, bytes: Vec<u8>) {
        let now = self.now;
        let asked = self.open_flight().and_then(|flight| flight.question);
        if self.overdue.claims(&self.config.model, asked, reply) {
            return self.log_drop(&bytes, Reason::Overdue);
        }
        let Some(flight) = self.open_flight() else {
            self.record.note_stray(now, reply);
            self.log_drop(&bytes, Reason::Unasked);
            return;
        };
        let question = flight.question;
        let follows_probes = flight.owed() == Owed::OtherProbe;
        let is_chorus = flight.is_chorus();
        let fitting = question.filter(|question| self.fits(*question, reply));
        let is_named = reply.address().is_some();
        let mut kind = if is_chorus {
            Kind::Loose(Reason::NotRequired)
        } else if follows_probes && !(is_named && fitting.is_some()) {
            Kind::Loose(Reason::EarlierProbe)
        } else if let Some(request) = fitting {
            Kind::Reply { request, reply }
        } else {
            return self.misfit(reply, &bytes);
        };
        self.overhear(Some(reply));
        if (fitting.is_some() || is_chorus)
            && let Some(flight) = &mut self.flight
            && !flight.hear_reply(began, now, reply)
        {
            kind = Kind::Loose(Reason::TooSoon);
            self.record.grow_wary();
        }
        self.pace.heard(now, question.and_then(Frame::address));
        self.connection.heard_reply();
        self.stranger.forget();
        self.log(bytes, kind);
        if let Some(from) = fitting.and_then(Frame::address) {
            self.time_reply(from);
        }
    }

    fn fits(&self, question: Frame, reply: Frame) -> bool {
        let model = &self.config.model;
        // A second controller may have asked that other read.
        let is_doubtful = self.record.is_contested() && model.is_another_reads(question, reply);
        model.answers(question, reply) && !is_doubtful
    }

    /// Lengthens the time-out for a display that has proved to need it.
    fn time_reply(&mut self, from: Address) {
        // Another controller's replies keep no step with our tries.
        if self.record.is_contested() || !self.lag.heard(self.now, from, self.config.timeout) {
            return;
        }
        if self.lag.awaits_reply()
            && let Some(flight) = &mut self.flight
        {
            flight.await_next_reply(self.now);
        }
        let Some(delay) = self.lag.take_delay() else {
            return;
        };
        let timeout = timeout_for(delay);
        self.config.timeout = timeout;
        (self.tell)(News::Remark(Remark::Slow { delay, timeout }));
    }

    /// A well-formed reply that cannot be the answer to the question in flight.
    fn misfit(&mut self, reply: Frame, bytes: &[u8]) {
        self.record.note_stray(self.now, reply);
        self.overhear(Some(reply));
        // Beside a second controller it is that one's, and no sign of a wrong baud rate or model.
        if !(self.record.is_contested() && reply.address().is_some())
            && let Some(flight) = &mut self.flight
        {
            flight.hear_noise(self.now);
        }
        self.log_drop(bytes, Reason::Misfit);
    }

    fn noise(&mut self, bytes: &[u8], reason: Reason) {
        self.record.note_noise(self.now);
        self.overhear(None);
        if let Some(flight) = &mut self.flight {
            flight.hear_noise(self.now);
        }
        self.log_drop(bytes, reason);
    }

    fn overhear(&mut self, reply: Option<Frame>) {
        let is_sweeping = self.open_flight().is_some_and(|it| it.policy.is_sweep());
        if is_sweeping && self.overheard.len() < MOST_OVERHEARD {
            let at = self.now;
            self.overheard.push(Overheard { at, reply });
        }
    }

    /// Returns whether there was one.
    pub(super) fn drop_partial_frame(&mut self) -> bool {
        let bytes = self.inlet.abandon();
        if !bytes.is_empty() {
            self.noise(&bytes, Reason::CutOff);
        }
        !bytes.is_empty()
    }
}
