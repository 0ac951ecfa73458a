//! What went over the line, for the log. It is put into words only when someone reads it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::model::Model;
use crate::protocol::Frame;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Out,
    In,
    /// Arrived, and was not used.
    Dropped,
}

impl Direction {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Out => "out",
            Self::In => "in",
            Self::Dropped => "drop",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Request {
        frame: Option<Frame>,
        sends: u8,
    },
    Reply {
        request: Frame,
        reply: Frame,
    },
    /// A reply that cannot be tied to one request, with the reason.
    Loose(Reason),
    Dropped(Reason),
}

/// Why bytes were not taken as the answer to a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Leftover,
    Noise,
    CutOff,
    Echo,
    Request,
    Unasked,
    Misfit,
    NotRequired,
    EarlierProbe,
    TooSoon,
    Overdue,
}

impl Reason {
    fn text(self) -> &'static str {
        match self {
            Self::Leftover => "was waiting when the link opened",
            Self::Noise => "noise",
            Self::CutOff => "a frame that was cut off",
            Self::Echo => "our own echo",
            Self::Request => "a request, not a reply",
            Self::Unasked => "a reply that nothing asked for",
            Self::Misfit => "a reply that does not fit the question",
            Self::NotRequired => "a reply that was not required",
            Self::EarlierProbe => "a reply to one of the last probes",
            Self::Overdue => "a reply that may be a late one to another read",
            Self::TooSoon => "a reply that began before the question was out",
        }
    }
}

/// Keeps endless noise from flooding the log.
pub(super) struct DropLimit {
    since: Instant,
    count: u32,
}

impl DropLimit {
    const MOST_A_SECOND: u32 = 40;
    /// The most bytes that one entry shows.
    pub(super) const LONGEST: usize = 48;

    pub(super) fn new(now: Instant) -> Self {
        Self {
            since: now,
            count: 0,
        }
    }

    pub(super) fn allows(&mut self, now: Instant) -> bool {
        if now >= self.since + Duration::from_secs(1) {
            *self = Self::new(now);
        }
        self.count = self.count.saturating_add(1);
        self.count <= Self::MOST_A_SECOND
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Traffic {
    pub(crate) bytes: Vec<u8>,
    pub(super) kind: Kind,
    pub(super) model: Arc<Model>,
}

impl Traffic {
    pub(crate) fn direction(&self) -> Direction {
        match self.kind {
            Kind::Request { .. } => Direction::Out,
            Kind::Reply { .. } | Kind::Loose(_) => Direction::In,
            Kind::Dropped(_) => Direction::Dropped,
        }
    }

    pub(crate) fn meaning(&self) -> String {
        match self.kind {
            Kind::Request { frame: None, .. } => "typed bytes".into(),
            Kind::Request {
                frame: Some(frame),
                sends: 1,
            } => self.model.describe_request(frame),
            Kind::Request {
                frame: Some(frame),
                sends,
            } => {
                format!("{} (try {sends})", self.model.describe_request(frame))
            }
            Kind::Reply { request, reply } => self.model.describe_reply(request, reply),
            Kind::Loose(reason) | Kind::Dropped(reason) => reason.text().into(),
        }
    }
}
