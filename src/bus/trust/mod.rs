//! When a reply may be believed. Each frame family keeps all its rules in its own file.

mod ascii;
mod binary;

use std::time::{Duration, Instant};

pub(super) use binary::Vote;

use super::attempt::{Attempt, Reply};
use super::record::Record;
use super::request::RetryPolicy;
use crate::protocol::Frame;

/// The silence that must follow a suspect reply. USB adapters hold bytes back for up to 16 ms.
pub(super) const QUIET: Duration = Duration::from_millis(30);
/// The silence that shows a probe to have drawn one reply only. A scan pays it for each display.
const TWIN_QUIET: Duration = Duration::from_millis(20);

/// Which other replies may still come, besides the one to the try that is out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owed {
    Nothing,
    /// One to an earlier try of the same question.
    OwnTry,
    /// One to a scan's probe of another ID.
    OtherProbe,
}

/// All that a ruling may rest on.
pub(super) struct Case<'a> {
    pub(super) question: Frame,
    pub(super) policy: RetryPolicy,
    pub(super) attempt: &'a Attempt,
    pub(super) owed: Owed,
    /// What the last try seemed to say, if it ended in doubt.
    pub(super) votes: &'a [Vote],
    pub(super) record: &'a Record,
    pub(super) timeout: Duration,
}

/// How long to go on listening after a first reply.
#[derive(Clone, Copy, Debug)]
pub(super) enum Listen {
    Done,
    /// Until the line has been silent this long.
    ForSilence(Duration),
    Until(Instant),
}

#[derive(Debug)]
pub(super) enum Ruling {
    Trust {
        reply: Reply,
        /// The reply can only be from the display that was asked.
        certain: bool,
    },
    /// Ask again, and compare with these.
    Doubt(Vec<Vote>),
}

impl Case<'_> {
    pub(super) fn listen(&self, first: Reply) -> Listen {
        match self.question {
            Frame::Binary(_) => binary::listen(self, first),
            Frame::Ascii(_) => ascii::listen(self),
        }
    }

    pub(super) fn rule(&self, first: Reply) -> Ruling {
        match self.question {
            Frame::Binary(_) => binary::rule(self, first),
            Frame::Ascii(_) => ascii::rule(first),
        }
    }

    /// Whether what was heard shows that the true reply may still be on its way.
    pub(super) fn leaves_reply_owed(&self, first: Reply) -> bool {
        match self.question {
            Frame::Binary(_) => binary::leaves_reply_owed(self, first),
            Frame::Ascii(_) => false,
        }
    }
}
