//! The last question that went out, for as long as replies to it may come.
//!
//! A binary reply names neither its display nor its command. So once a try has timed out, no other
//! question may be asked until its reply can no longer come, even if a later try is answered.

use std::time::{Duration, Instant};

use super::request::{Manner, Request};
use crate::link::Config;
use crate::protocol::{Frame, binary, line_time};

/// The silence that must follow a suspect reply. USB adapters hold bytes back for up to 16 ms.
const QUIET: Duration = Duration::from_millis(30);
/// A long chain may answer a wildcard one display after another, but not for longer than this.
const LONGEST_CHORUS: Duration = Duration::from_secs(5);
/// More replies than this to one try tell us nothing new.
const MOST_REPLIES: usize = 8;

pub(super) enum Verdict {
    Waiting,
    Answered {
        frame: Frame,
        doubled: bool,
    },
    /// This try is over. A late reply may still answer it.
    Unanswered,
}

#[expect(
    clippy::struct_excessive_bools,
    reason = "independent facts about one exchange"
)]
pub(super) struct Flight {
    pub(super) ticket: u64,
    pub(super) request: Option<Frame>,
    pub(super) manner: Manner,
    pub(super) expects_reply: bool,
    /// It followed a sweep's probe whose reply was still owed.
    pub(super) crowded: bool,
    /// Some try has timed out, so a reply may be owed whatever else comes.
    pub(super) missed: bool,
    /// Something other than a reply or an echo arrived during this try.
    pub(super) dirty: bool,
    /// Listen on after a reply, even if it looks clean.
    wary: bool,
    /// It was answered or given up, so further replies are only absorbed.
    decided: bool,
    replies: Vec<Frame>,
    /// A frame has begun to arrive, and is not complete.
    unfinished: bool,
    /// At this baud rate, no reply can begin sooner.
    earliest_reply: Instant,
    /// This try went out so soon after a reply that a double of that reply may still come.
    may_meet_double: bool,
    /// A reply that began too soon. It counts only if no other comes.
    hasty: Option<Frame>,
    /// The reply began sooner than the baud rate allows, and was the answer all the same.
    pub(super) outran_baud: bool,
    /// What an earlier, dirty try seemed to say.
    doubt: Option<Frame>,
    /// This try ended in doubt, not in silence.
    doubted: bool,
    pub(super) sent_at: Instant,
    heard_at: Instant,
    quiet: Duration,
    timeout: Duration,
    timeout_at: Instant,
    /// When we stop waiting for silence after a reply.
    gives_up_at: Instant,
    owed_until: Instant,
}

impl Flight {
    pub(super) fn new(now: Instant, request: &Request, crowded: bool) -> Self {
        Self {
            ticket: request.ticket,
            request: request.frame,
            manner: request.manner,
            expects_reply: request.expects_reply(),
            crowded,
            missed: crowded || !request.expects_reply(),
            dirty: false,
            wary: false,
            decided: false,
            unfinished: false,
            earliest_reply: now,
            may_meet_double: false,
            hasty: None,
            outran_baud: false,
            replies: Vec::new(),
            doubt: None,
            doubted: false,
            gives_up_at: now,
            sent_at: now,
            heard_at: now,
            quiet: QUIET,
            timeout: Duration::ZERO,
            timeout_at: now,
            owed_until: now,
        }
    }

    /// A try of `length` bytes has gone out.
    pub(super) fn sent(&mut self, now: Instant, length: usize, config: &Config, wary: bool) {
        let on_the_wire = line_time(
            length + if self.is_binary() { 2 } else { length },
            config.baud,
        );
        let wait = if let Manner::Sweep(wait) = self.manner {
            wait
        } else {
            config.timeout
        };
        let looks_for_twins =
            matches!(self.manner, Manner::Sweep(_) | Manner::Confirm) && !self.crowded;
        self.wary = looks_for_twins || (wary && self.is_binary() && !self.crowded);
        (self.sent_at, self.dirty, self.doubted, self.timeout) =
            (now, false, false, config.timeout);
        self.replies.clear();
        (
            self.unfinished,
            self.may_meet_double,
            self.hasty,
            self.outran_baud,
        ) = (false, false, None, false);
        self.earliest_reply = now
            + line_time(
                self.request.map_or(0, |it| it.bytes().len()) + 1,
                config.baud,
            );
        self.timeout_at = now + on_the_wire + wait;
        // Twice the time-out, and a tenth of that for the clocks of others.
        self.owed_until = now + on_the_wire + config.timeout * 11 / 5;
    }

    /// Two displays with one ID answer one behind the other, and the second reply would pass for the
    /// next question's. What gives it away is that it begins while that question is still going out.
    pub(super) fn expect_double_of(&mut self, last_reply: Instant) {
        let is_probe = matches!(self.manner, Manner::Sweep(_) | Manner::Confirm);
        self.may_meet_double = self.expects_reply && !is_probe && self.sent_at < last_reply + QUIET;
    }

    fn is_binary(&self) -> bool {
        matches!(self.request, Some(Frame::Binary(_)))
    }

    /// Whether a reply that fits would belong to this question.
    pub(super) fn is_open(&self, now: Instant) -> bool {
        (now < self.owed_until && (self.missed || !self.decided)) || self.is_busy(now)
    }

    /// Returns false if it was set aside for having begun too soon.
    pub(super) fn hear_reply(&mut self, began: Instant, now: Instant, frame: Frame) -> bool {
        let is_hasty = began < self.earliest_reply;
        if is_hasty && self.may_meet_double {
            (self.hasty, self.wary) = (Some(frame), self.is_binary());
            return false;
        }
        if self.replies.is_empty() {
            self.outran_baud = is_hasty && !self.missed;
            // If an anonymous reply was some earlier question's, the true one is about as far off again.
            let again = ((now - self.sent_at) * 3 / 2).min(self.timeout);
            self.quiet = if self.is_binary() {
                QUIET.max(again)
            } else {
                QUIET
            };
            self.gives_up_at = self.timeout_at.max(now) + self.quiet * 2;
        }
        if !self.expects_reply {
            self.owed_until = self
                .owed_until
                .max((now + self.timeout).min(self.sent_at + LONGEST_CHORUS));
        }
        if self.replies.len() < MOST_REPLIES {
            self.replies.push(frame);
        }
        self.heard_at = now;
        true
    }

    /// Some bytes have been taken in, and they ended inside a frame or not.
    pub(super) fn hear_bytes(&mut self, now: Instant, unfinished: bool) {
        (self.unfinished, self.heard_at) = (unfinished, now);
    }

    /// Nobody waits for its answer any more.
    pub(super) fn forsake(&mut self) {
        self.missed |= !self.decided;
        self.decided = true;
    }

    pub(super) fn hear_noise(&mut self, now: Instant) {
        (self.dirty, self.heard_at) = (true, now);
    }

    /// The line went while this try was out.
    pub(super) fn cut(&mut self, now: Instant) {
        if !self.decided && (self.replies.is_empty() || self.dirty) {
            self.replies.clear();
            self.hasty = None;
            (self.missed, self.timeout_at) = (true, now);
        }
    }

    /// How long the line must stay silent before the replies count.
    fn linger(&self) -> Duration {
        let suspect =
            self.dirty || self.unfinished || self.may_be_swallowed() || self.replies.len() > 1;
        if self.wary || (suspect && self.is_binary()) {
            self.quiet
        } else {
            Duration::ZERO
        }
    }

    /// A stray or cut-off F1 turns the first byte of the next frame into a value.
    fn may_be_swallowed(&self) -> bool {
        matches!(
            self.replies[..],
            [Frame::Binary(binary::Frame::Value(0xF0 | 0xF1))]
        ) && self.is_binary_read()
    }

    fn is_binary_read(&self) -> bool {
        matches!(
            self.request,
            Some(Frame::Binary(binary::Frame::Read { .. }))
        )
    }

    pub(super) fn verdict(&mut self, now: Instant) -> Verdict {
        if let Some(&frame) = self.replies.first() {
            if now >= self.heard_at + self.linger() {
                return self.weigh(now, frame);
            }
            if now < self.gives_up_at {
                return Verdict::Waiting;
            }
            // The line never fell silent, so these were chance patterns in noise.
            self.replies.clear();
        }
        if now < self.timeout_at {
            return Verdict::Waiting;
        }
        if let Some(frame) = self
            .hasty
            .take()
            .filter(|_| !self.dirty && !self.unfinished)
        {
            (self.missed, self.outran_baud) = (true, true);
            return self.weigh(now, frame);
        }
        self.missed |= !self.doubted;
        Verdict::Unanswered
    }

    /// With no checksum, a binary reply amid noise counts only when a second try agrees with it.
    fn weigh(&mut self, now: Instant, frame: Frame) -> Verdict {
        let agrees = |other: &Frame| !self.is_binary_read() || *other == frame;
        let unanimous = self.replies.iter().all(agrees);
        let seconded = self.doubt.as_ref().map(agrees);
        let doubled = self.replies.len() > 1 && !self.missed;
        // One of two that disagree was no reply to this, and the true one may be on its way.
        self.missed |= seconded == Some(false) || !unanimous;
        // The cut-off replies to two tries make one frame that looks whole.
        let spliced = self.missed
            && self.is_binary_read()
            && frame == Frame::Binary(binary::Frame::Value(0xF1));
        let clean = !(self.dirty || self.unfinished || spliced) || !self.is_binary();
        self.decided = match self.manner {
            // A probe asks who is there, not what the value is.
            Manner::Sweep(_) | Manner::Once => true,
            Manner::Confirm => clean || seconded.is_some(),
            Manner::Tries(_) | Manner::Settle => unanimous && (clean || seconded == Some(true)),
        };
        if self.decided {
            return Verdict::Answered { frame, doubled };
        }
        self.doubt = unanimous.then_some(frame);
        self.replies.clear();
        (self.dirty, self.doubted, self.timeout_at) = (true, true, now);
        Verdict::Unanswered
    }

    /// When the verdict, or [`Self::is_open`], may next change by itself.
    pub(super) fn deadline(&self, now: Instant) -> Option<Instant> {
        let judging = !self.decided && self.expects_reply;
        let lingering = (judging && !self.replies.is_empty())
            .then(|| (self.heard_at + self.linger()).min(self.gives_up_at));
        let times = [
            lingering,
            judging.then_some(self.timeout_at),
            self.is_open(now).then_some(self.owed_until),
        ];
        times.into_iter().flatten().filter(|at| *at > now).min()
    }

    /// Whether this try may still be answered in time, or its reply is being listened out.
    pub(super) fn is_busy(&self, now: Instant) -> bool {
        !self.decided && self.expects_reply && (now < self.timeout_at || !self.replies.is_empty())
    }
}
