//! A question that waits for the line, and the answers that it can get.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::protocol::{Address, Frame};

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

/// How a question is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Manner {
    /// A read or an absolute write, which is harmless to repeat up to this many times in all.
    Tries(u8),
    /// A key, an action or a Set ID: never sent twice, nor after a reconnect.
    Once,
    /// A scan's probe. It waits only this long, and may go out while an earlier probe's reply is owed.
    Sweep(Duration),
    /// A scan's probe on a quiet line, which listens on for a second reply.
    Confirm,
    /// Sends nothing, and ends when the line is open and no reply can be owed any more.
    Settle,
}

impl Manner {
    pub(crate) const USUAL: Self = Self::Tries(3);

    pub(super) fn tries(self) -> u8 {
        match self {
            Self::Tries(tries) => tries,
            Self::Confirm => 2,
            Self::Once | Self::Sweep(_) | Self::Settle => 1,
        }
    }

    pub(super) fn is_sweep(self) -> bool {
        matches!(self, Self::Sweep(_))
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
        /// No other question's reply was owed. Only a sweep's reply can lack this.
        certain: bool,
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
    pub(super) manner: Manner,
    pub(super) bytes: Vec<u8>,
    /// `None` for typed bytes that are not one frame.
    pub(super) frame: Option<Frame>,
    pub(super) cancelled: Rc<Cell<bool>>,
    /// A key that is pressed from this time on cancels it.
    pub(super) yields_since: Option<Instant>,
    pub(super) answer: Rc<Cell<Option<Answer>>>,
    pub(super) sends: u8,
    /// Sends that a lost line swallowed. They do not count as tries.
    pub(super) forgiven: u8,
    pub(super) garbled: bool,
}

impl Request {
    pub(super) fn is_cancelled(&self, last_key: Option<Instant>) -> bool {
        self.cancelled.get()
            || self
                .yields_since
                .zip(last_key)
                .is_some_and(|(since, key)| key >= since)
    }

    pub(super) fn has_tries_left(&self) -> bool {
        self.sends - self.forgiven < self.manner.tries()
    }

    /// Whether one reply is owed. A wildcard may draw none, one or many, and so may unknown bytes.
    pub(super) fn expects_reply(&self) -> bool {
        self.frame
            .and_then(Frame::address)
            .is_some_and(|to| to != Address::Wildcard)
    }
}
