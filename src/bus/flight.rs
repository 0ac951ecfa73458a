//! The last question that went out, for as long as replies to it may come.
//!
//! A binary reply names neither its display nor its command. So once a try has timed out, no other
//! question may be asked until its reply can no longer come, even if a later try is answered.
//! Whether a reply is believed is not decided here, but in [`super::trust`].

use std::time::{Duration, Instant};

use super::attempt::{Attempt, Reply, Signal};
use super::record::Record;
use super::request::{Request, RetryPolicy};
use super::trust::{Case, Listen, Owed, Ruling, Vote};
use crate::protocol::Frame;

/// A long chain may answer a wildcard one display after another, but not for longer than this.
const LONGEST_CHORUS: Duration = Duration::from_secs(5);

/// How long after a try its reply may come: twice the time-out, and a tenth of that for the clocks
/// of others.
pub(crate) fn longest_wait(timeout: Duration) -> Duration {
    timeout * 11 / 5
}

enum Phase {
    /// A try is out, or its replies are being listened out.
    Out(Attempt),
    /// That try is over with no answer. A late reply puts it back to `Out`.
    Over(Attempt),
    /// That try drew replies that could not be believed. Only another try can settle it.
    Doubted { at: Instant },
    /// A wildcard, or bytes that we do not know, went out. Any number of replies may follow.
    Chorus,
    /// It was answered or given up, so further replies are only absorbed.
    Closed,
}

/// How a try has ended. Each is given once.
#[derive(Debug)]
pub(super) enum Verdict {
    Answered {
        frame: Frame,
        doubled: bool,
        certain: bool,
        delay: Option<Duration>,
    },
    /// Replies came, and none can be believed without another try.
    Doubted,
    /// Only noise came.
    Garbled,
    Silent,
}

pub(super) struct Flight {
    pub(super) ticket: u64,
    /// `None` for typed bytes that are not one frame.
    pub(super) question: Option<Frame>,
    pub(super) policy: RetryPolicy,
    /// When its last try went out.
    pub(super) sent_at: Instant,
    phase: Phase,
    /// It never goes down, since we cannot tell which try a reply belongs to.
    owed: Owed,
    /// No reply to any of its tries comes after this.
    owed_until: Instant,
    votes: Vec<Vote>,
    timeout: Duration,
}

impl Flight {
    pub(super) fn new(now: Instant, request: &Request, owed: Owed, timeout: Duration) -> Self {
        Self {
            ticket: request.ticket,
            question: request.frame,
            policy: request.policy,
            sent_at: now,
            phase: Phase::Closed,
            owed,
            owed_until: now,
            votes: Vec::new(),
            timeout,
        }
    }

    pub(super) fn launch(&mut self, attempt: Attempt, expects_reply: bool) {
        self.sent_at = attempt.timing.sent_at;
        self.owed_until = self.sent_at + attempt.timing.on_the_wire + longest_wait(self.timeout);
        self.phase = if expects_reply {
            Phase::Out(attempt)
        } else {
            Phase::Chorus
        };
    }

    /// A late reply has come. The next try's may follow it as far behind as that try went out.
    pub(super) fn await_next_reply(&mut self, now: Instant) {
        self.owed_until = self.owed_until.max(now + self.timeout * 3 / 2);
    }

    pub(super) fn owed(&self) -> Owed {
        self.owed
    }

    /// When its last try ended in doubt, if it did.
    pub(super) fn doubted_at(&self) -> Option<Instant> {
        match self.phase {
            Phase::Doubted { at } => Some(at),
            _ => None,
        }
    }

    pub(super) fn is_chorus(&self) -> bool {
        matches!(self.phase, Phase::Chorus)
    }

    /// Whether a try may still be answered in time, or its replies are being listened out.
    pub(super) fn is_busy(&self) -> bool {
        matches!(self.phase, Phase::Out(_))
    }

    /// Whether a reply that fits would belong to this question.
    pub(super) fn is_open(&self, now: Instant) -> bool {
        match self.phase {
            Phase::Out(_) => true,
            Phase::Over(_) | Phase::Doubted { .. } | Phase::Chorus => now < self.owed_until,
            Phase::Closed => self.owed != Owed::Nothing && now < self.owed_until,
        }
    }

    fn attempt(&mut self) -> Option<&mut Attempt> {
        match &mut self.phase {
            Phase::Out(attempt) | Phase::Over(attempt) => Some(attempt),
            Phase::Doubted { .. } | Phase::Chorus | Phase::Closed => None,
        }
    }

    /// A reply that fits has come. Returns false if it was set aside for having begun too soon.
    pub(super) fn hear_reply(&mut self, began: Instant, now: Instant, frame: Frame) -> bool {
        match std::mem::replace(&mut self.phase, Phase::Closed) {
            Phase::Out(mut attempt) | Phase::Over(mut attempt) => {
                let is_taken = attempt.hear_reply(began, now, frame);
                self.phase = Phase::Out(attempt);
                return is_taken;
            }
            Phase::Chorus => {
                let next = (now + self.timeout).min(self.sent_at + LONGEST_CHORUS);
                self.owed_until = self.owed_until.max(next);
                self.phase = Phase::Chorus;
            }
            absorbing @ (Phase::Doubted { .. } | Phase::Closed) => self.phase = absorbing,
        }
        true
    }

    pub(super) fn hear_noise(&mut self, now: Instant) {
        if let Some(attempt) = self.attempt() {
            attempt.hear_noise(now);
        }
    }

    pub(super) fn hear_bytes(&mut self, now: Instant, inside_a_frame: bool) {
        if let Some(attempt) = self.attempt() {
            attempt.hear_bytes(now, inside_a_frame);
        }
    }

    /// Whether noise has come since its last try went out.
    pub(super) fn is_noisy(&self) -> bool {
        matches!(&self.phase, Phase::Out(attempt) | Phase::Over(attempt) if attempt.signal == Signal::Noisy)
    }

    /// Nobody waits for its answer any more.
    pub(super) fn forsake(&mut self) {
        if !matches!(self.phase, Phase::Chorus | Phase::Closed) {
            self.owe_own_try();
            self.phase = Phase::Closed;
        }
    }

    /// The line has gone. Returns whether that ended a try, which a clean reply would survive.
    pub(super) fn cut(&mut self) -> bool {
        let Phase::Out(attempt) = &self.phase else {
            return false;
        };
        if !attempt.replies.is_empty() && attempt.signal != Signal::Noisy {
            return false;
        }
        self.owe_own_try();
        self.end_try();
        true
    }

    fn owe_own_try(&mut self) {
        self.owed = self.owed.max(Owed::OwnTry);
    }

    fn end_try(&mut self) {
        if let Phase::Out(mut attempt) = std::mem::replace(&mut self.phase, Phase::Closed) {
            attempt.replies.clear();
            attempt.aside = None;
            self.phase = Phase::Over(attempt);
        }
    }

    fn case<'a>(&'a self, record: &'a Record) -> Option<Case<'a>> {
        let Phase::Out(attempt) = &self.phase else {
            return None;
        };
        Some(Case {
            question: self.question?,
            policy: self.policy,
            attempt,
            owed: self.owed,
            votes: &self.votes,
            record,
            timeout: self.timeout,
        })
    }

    /// When the try that is out can be judged, if nothing more is heard.
    fn listening(&self, record: &Record) -> Option<Listening> {
        let case = self.case(record)?;
        let attempt = case.attempt;
        if self.policy == RetryPolicy::RollCall {
            return Some(Listening::Ends(self.owed_until));
        }
        let (Some(first), Some(first_at)) = (attempt.replies.first(), attempt.first_reply_at())
        else {
            return Some(Listening::Ends(attempt.timing.timeout_at));
        };
        Some(match case.listen(*first) {
            Listen::Done => Listening::Ends(first_at),
            Listen::Until(end) => Listening::Ends(end),
            Listen::ForSilence(quiet) => {
                let limit = attempt.timing.timeout_at.max(first_at) + quiet * 2;
                if attempt.last_byte_at + quiet <= limit {
                    Listening::Ends(attempt.last_byte_at + quiet)
                } else {
                    Listening::Fails(limit)
                }
            }
        })
    }

    /// Judges the try that is out, once it has been listened to for long enough.
    pub(super) fn verdict(&mut self, now: Instant, record: &mut Record) -> Option<Verdict> {
        let listening = self.listening(record)?;
        if now < listening.until() {
            return None;
        }
        self.note_strays(now, record);
        if now < self.listening(record)?.until() {
            return None;
        }
        let Phase::Out(attempt) = &mut self.phase else {
            return None;
        };
        if matches!(listening, Listening::Fails(_)) {
            // The line never fell silent, so the replies were chance patterns in noise.
            attempt.replies.clear();
            attempt.signal = Signal::Noisy;
        }
        if attempt.replies.is_empty()
            && attempt.signal == Signal::Clean
            && let Some(aside) = attempt.aside.take()
        {
            attempt.replies.push(aside);
            record.note_outrun();
            self.owed = self.owed.max(Owed::OwnTry);
        }
        if let Some(first) = attempt.replies.first().copied() {
            return self.weigh(now, first, record);
        }
        let verdict = if attempt.signal == Signal::Noisy {
            Verdict::Garbled
        } else {
            Verdict::Silent
        };
        self.owe_own_try();
        self.end_try();
        Some(verdict)
    }

    /// With no other reply owed, replies that differ cannot all be ours.
    fn note_strays(&self, now: Instant, record: &mut Record) {
        let Phase::Out(attempt) = &self.phase else {
            return;
        };
        let Some(first) = attempt.replies.first() else {
            return;
        };
        // A roll call is meant to draw many, and a doubted try leaves its own reply to come.
        if self.owed != Owed::Nothing || self.policy == RetryPolicy::RollCall || attempt.number > 1
        {
            return;
        }
        let others = attempt.replies.iter().chain(&attempt.aside);
        for other in others.filter(|other| other.frame != first.frame) {
            record.note_rival(now, other.frame);
        }
    }

    fn weigh(&mut self, now: Instant, first: Reply, record: &mut Record) -> Option<Verdict> {
        let case = self.case(record)?;
        let question = case.question;
        let on_the_wire = case.attempt.timing.on_the_wire;
        let several = case.attempt.replies.len() > 1;
        let doubled = if self.policy == RetryPolicy::RollCall {
            several || case.attempt.signal != Signal::Clean
        } else {
            // An ASCII reply names its display, so no other probe's reply is among these.
            let are_own = self.owed == Owed::Nothing
                || (self.owed == Owed::OtherProbe && first.frame.address().is_some());
            several && are_own && !(record.is_contested() && first.frame.address().is_none())
        };
        let is_timely = self.owed == Owed::Nothing;
        // The reply to one of several tries may be a late one to an earlier try.
        let is_timed = is_timely || case.attempt.number == 1;
        let ruling = case.rule(first);
        if case.leaves_reply_owed(first) {
            self.owe_own_try();
        }
        match ruling {
            Ruling::Trust { reply, certain } => {
                // Agreement beside a second controller has timed the reply as well.
                let is_timely = is_timely || (certain && record.is_contested());
                record.note_answer(now, question, reply, is_timely);
                if doubled {
                    record.grow_wary();
                }
                self.phase = Phase::Closed;
                Some(Verdict::Answered {
                    frame: reply.frame,
                    doubled,
                    certain,
                    delay: is_timed.then(|| reply.latency.saturating_sub(on_the_wire)),
                })
            }
            Ruling::Doubt(votes) => {
                self.votes = votes;
                self.phase = Phase::Doubted { at: now };
                Some(Verdict::Doubted)
            }
        }
    }

    /// When the verdict, or [`Self::is_open`], may next change by itself.
    pub(super) fn deadline(&self, now: Instant, record: &Record) -> Option<Instant> {
        match self.listening(record) {
            Some(listening) => Some(listening.until()),
            None => self.is_open(now).then_some(self.owed_until),
        }
    }
}

#[derive(Clone, Copy)]
enum Listening {
    Ends(Instant),
    /// Bytes keep coming, and we stop waiting for silence at this time.
    Fails(Instant),
}

impl Listening {
    fn until(self) -> Instant {
        match self {
            Self::Ends(at) | Self::Fails(at) => at,
        }
    }
}
