//! A question that waits for the line, and the answers that it can get.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::protocol::{Address, Frame};

/// A request is sent again after this many lost connections, beyond its tries.
const MOST_LOST_LINES: u8 = 3;
/// Beside a second controller, a read is repeated this often beyond its tries to find agreement.
const MOST_DOUBTS: u8 = 9;

/// Who gets the line first. Jobs of one priority take turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    Key,
    /// A control in the user's hand.
    Live,
    Scan,
    Job,
    Background,
}

/// How often a question is sent, and how long its replies are listened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RetryPolicy {
    /// A read or an absolute write, which is harmless to repeat up to this many times in all.
    Tries(u8),
    /// A key or an action: never sent twice, and dropped if the link stays down for over a moment.
    Once,
    /// Sent once, to whoever may hear it, and listened out for as long as any reply can come.
    /// Anything beside one clean reply makes it `doubled`.
    RollCall,
    /// A scan's probe. It waits only this long, and may go out while an earlier probe's reply is owed.
    Sweep(Duration),
    /// A scan's probe on a quiet line, which listens on for a second reply.
    Confirm,
    /// Sends nothing, and ends when the line is open and no reply can be owed any more.
    Settle,
}

impl RetryPolicy {
    pub(crate) const USUAL: Self = Self::Tries(3);

    pub(super) fn tries(self) -> u8 {
        match self {
            Self::Tries(tries) => tries,
            Self::Confirm => 2,
            Self::Once | Self::RollCall | Self::Sweep(_) | Self::Settle => 1,
        }
    }

    pub(super) fn is_sweep(self) -> bool {
        matches!(self, Self::Sweep(_))
    }

    pub(super) fn is_probe(self) -> bool {
        matches!(self, Self::Sweep(_) | Self::Confirm)
    }

    pub(super) fn is_repeatable(self) -> bool {
        !matches!(self, Self::Once | Self::RollCall)
    }
}

/// Why a request did not go out, or was given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Cancelled,
    /// With the cause and the cure.
    LinkDown(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Reply {
        frame: Frame,
        /// More replies came than were asked for.
        doubled: bool,
        /// It can only be from the display that was asked. A sweep's reply may lack this.
        certain: bool,
        /// How long the display took, beyond the time on the wire, if that can be told.
        delay: Option<Duration>,
    },
    /// It went out, and no reply is owed.
    Sent,
    Silence,
    /// Bytes came, but no answer could be made of them.
    Garbled,
    /// It went out, and was given up before its tries were spent.
    Abandoned(Halt),
    NotSent(Halt),
}

pub(super) struct Request {
    /// Tells it from every other request.
    pub(super) ticket: u64,
    /// Its place in the queue.
    pub(super) turn: u64,
    pub(super) priority: Priority,
    pub(super) policy: RetryPolicy,
    pub(super) bytes: Vec<u8>,
    /// `None` for typed bytes that are not one frame.
    pub(super) frame: Option<Frame>,
    pub(super) cancelled: Rc<Cell<bool>>,
    pub(super) asked_at: Instant,
    /// A key that is pressed while it waits cancels it.
    pub(super) yields_to_keys: bool,
    pub(super) answer: Rc<Cell<Option<Answer>>>,
    pub(super) sends: u8,
    /// Sends that do not count as tries: a lost line swallowed them, or a value needed seconding.
    pub(super) forgiven: u8,
    /// Some try drew bytes that made no answer.
    pub(super) garbled: bool,
}

impl Request {
    pub(super) fn is_cancelled(&self, last_key: Option<Instant>) -> bool {
        let key_came = last_key.is_some_and(|key| key >= self.asked_at);
        self.cancelled.get() || (self.yields_to_keys && key_came)
    }

    pub(super) fn has_tries_left(&self) -> bool {
        self.sends - self.forgiven < self.policy.tries()
    }

    /// Whether an earlier try met plain silence.
    pub(super) fn was_missed(&self) -> bool {
        self.sends - self.forgiven > 1 && !self.garbled
    }

    pub(super) fn forgive_lost_line(&mut self) {
        self.forgive(MOST_LOST_LINES);
    }

    pub(super) fn forgive_doubt(&mut self) {
        self.forgive(MOST_DOUBTS);
    }

    fn forgive(&mut self, most: u8) {
        if self.policy.is_repeatable() && self.forgiven < most.min(self.sends) {
            self.forgiven += 1;
        }
    }

    /// Whether a reply is waited for. A wildcard may draw none, one or many, and so may unknown bytes.
    pub(super) fn expects_reply(&self) -> bool {
        let to = self.frame.and_then(Frame::address);
        to.is_some_and(|to| to != Address::Wildcard || self.policy == RetryPolicy::RollCall)
    }
}
