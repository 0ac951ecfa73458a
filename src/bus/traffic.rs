//! What went over the line, for the log. It is put into words only when someone reads it.

use std::sync::Arc;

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
    Loose(&'static str),
    Dropped(&'static str),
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
            Kind::Loose(text) | Kind::Dropped(text) => text.into(),
        }
    }
}
