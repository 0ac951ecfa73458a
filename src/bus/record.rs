//! How this line has behaved so far, which decides how closely the next reply is looked at.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use super::attempt::Reply;
use crate::protocol::{Address, Frame, binary};

/// After anything odd, this many exchanges listen on for a second reply.
const WARY_EXCHANGES: u8 = 8;
/// Noise spells replies by chance, and a reply's double trails it. Either explains a stray reply
/// for this long.
const EXCUSE: Duration = Duration::from_secs(1);
const STRAYS_REMEMBERED: usize = 8;

pub(super) struct Record {
    wary_for: u8,
    /// Replies were waiting when the link opened.
    had_leftovers: bool,
    /// Replies come sooner than the baud rate allows, as on a display's own network port.
    outruns_baud: bool,
    last_noise: Option<Instant>,
    last_reply: Option<(Instant, Frame)>,
    /// The latest replies that none of our questions explains. Any at all are taken for a second
    /// controller's.
    strays: VecDeque<Frame>,
    /// One of them came on a quiet line, so it was no twin's answer to a question of ours.
    strayed_when_quiet: bool,
    /// The best time in which each display has answered a binary read.
    latencies: HashMap<Address, Duration>,
    /// Stands in for a display that has not been timed.
    last_latency: Option<Duration>,
}

impl Record {
    pub(super) fn new() -> Self {
        Self {
            // Two displays with one ID show themselves on the first exchange.
            wary_for: 1,
            had_leftovers: false,
            outruns_baud: false,
            last_noise: None,
            last_reply: None,
            strays: VecDeque::new(),
            strayed_when_quiet: false,
            latencies: HashMap::new(),
            last_latency: None,
        }
    }

    pub(super) fn is_wary(&self) -> bool {
        self.wary_for > 0
    }

    /// Whether someone else is drawing replies on this line.
    pub(super) fn is_contested(&self) -> bool {
        !self.strays.is_empty()
    }

    pub(super) fn has_strayed(&self, frame: Frame) -> bool {
        self.strays.contains(&frame)
    }

    pub(super) fn outruns_baud(&self) -> bool {
        self.outruns_baud
    }

    /// Of the display that `question` is for.
    pub(super) fn own_latency(&self, question: Frame) -> Option<Duration> {
        self.latencies.get(&question.address()?).copied()
    }

    pub(super) fn usual_latency(&self, question: Frame) -> Option<Duration> {
        self.own_latency(question).or(self.last_latency)
    }

    pub(super) fn grow_wary(&mut self) {
        self.wary_for = WARY_EXCHANGES;
    }

    pub(super) fn had_leftovers(&self) -> bool {
        self.had_leftovers
    }

    pub(super) fn note_leftover(&mut self) {
        self.grow_wary();
        self.had_leftovers = true;
    }

    pub(super) fn note_noise(&mut self, now: Instant) {
        self.grow_wary();
        self.last_noise = Some(now);
    }

    /// A reply has come that no question of ours was waiting for.
    pub(super) fn note_stray(&mut self, now: Instant, frame: Frame) {
        self.note_rival(now, frame);
        let is_quiet = self.last_reply.is_none_or(|(at, _)| now >= at + EXCUSE);
        self.strayed_when_quiet |= is_quiet && self.has_strayed(frame);
    }

    /// A question has drawn a second reply, unlike the first.
    pub(super) fn note_rival(&mut self, now: Instant, frame: Frame) {
        self.grow_wary();
        let is_recent = |at: Instant| now < at + EXCUSE;
        let is_double = self
            .last_reply
            .is_some_and(|(at, last)| last == frame && is_recent(at));
        // Plugging a cable in can make one such byte.
        let is_glitch = frame == Frame::Binary(binary::Frame::Ack);
        if is_double || is_glitch || self.last_noise.is_some_and(is_recent) {
            return;
        }
        self.strays.retain(|other| *other != frame);
        self.strays.push_front(frame);
        self.strays.truncate(STRAYS_REMEMBERED);
    }

    /// Forgets the strays if two displays with one ID could have sent them all.
    pub(super) fn forget_twins(&mut self) {
        if !self.strayed_when_quiet {
            self.strays.clear();
        }
    }

    /// A reply has been believed. `is_timely` says that it belongs to the try that it is timed from.
    pub(super) fn note_answer(
        &mut self,
        now: Instant,
        question: Frame,
        reply: Reply,
        is_timely: bool,
    ) {
        self.wary_for = self.wary_for.saturating_sub(1);
        self.last_reply = Some((now, reply.frame));
        if !is_timely {
            return;
        }
        self.outruns_baud |= reply.outran_baud;
        if let (Frame::Binary(binary::Frame::Read { .. }), Some(display)) =
            (question, question.address())
        {
            // Beside a second controller the time has been agreed on, and an earlier best may be false.
            let is_agreed = self.is_contested();
            let best = self.latencies.entry(display).or_insert(reply.latency);
            if is_agreed || reply.latency < *best {
                *best = reply.latency;
            }
            self.last_latency = Some(*best);
        }
    }

    /// A reply that began too soon for the baud rate has turned out to be the only one.
    pub(super) fn note_outrun(&mut self) {
        self.outruns_baud = true;
    }
}
