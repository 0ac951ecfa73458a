//! How a command ended, and that in words.

use std::sync::Arc;

use crate::bus::{Answer, Halt};
use crate::link::Endpoint;
use crate::model::{Action, Key, Setting, Value};
use crate::protocol::{Address, SetId};

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    /// A good read.
    Ok,
    Verified,
    Acknowledged,
    Sent,
    Skipped,
    Mismatch,
    Refused,
    NoReply,
}

impl Outcome {
    /// The same in the window, on the command line and in reports.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Verified => "verified",
            Self::Acknowledged => "acknowledged",
            Self::Sent => "sent",
            Self::Skipped => "skipped",
            Self::Mismatch => "mismatch",
            Self::Refused => "refused",
            Self::NoReply => "no-reply",
        }
    }

    pub(crate) fn is_good(self) -> bool {
        self <= Self::Sent
    }
}

/// Why a command failed, or was not read back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Silence,
    /// Silence from a display that was just switched on or changed its input.
    Starting,
    Garbled,
    Refused,
    /// The display answers other questions, but not this one.
    Unreadable,
    /// The display had already stopped answering.
    GivenUp,
    Cancelled,
    LinkDown(String),
    /// The shutdown temperature is at or below what the display measures, or that is not known.
    TooHot(Option<Value>),
}

impl From<Halt> for Cause {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Cancelled => Self::Cancelled,
            Halt::LinkDown(reason) => Self::LinkDown(reason),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Failure {
    pub(crate) outcome: Outcome,
    pub(crate) cause: Cause,
}

impl Failure {
    pub(super) fn skipped(cause: Cause) -> Self {
        Self {
            outcome: Outcome::Skipped,
            cause,
        }
    }

    /// What is wrong with `answer`, if anything.
    pub(super) fn of(answer: &Answer) -> Option<Self> {
        let (outcome, cause) = match answer {
            Answer::Reply { frame, .. } if frame.is_refusal() => (Outcome::Refused, Cause::Refused),
            Answer::Reply { .. } | Answer::Sent => return None,
            Answer::Silence => (Outcome::NoReply, Cause::Silence),
            Answer::Garbled => (Outcome::NoReply, Cause::Garbled),
            Answer::Abandoned(halt) => (Outcome::NoReply, halt.clone().into()),
            Answer::NotSent(halt) => (Outcome::Skipped, halt.clone().into()),
        };
        Some(Self { outcome, cause })
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Subject {
    Read(Arc<Setting>),
    Write(Arc<Setting>),
    Key(Arc<Key>),
    Action(Arc<Action>),
    SetId,
}

impl Subject {
    pub(crate) fn setting(&self) -> Option<&Arc<Setting>> {
        if let Self::Read(setting) | Self::Write(setting) = self {
            Some(setting)
        } else {
            None
        }
    }

    /// As the command line names it.
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Read(setting) | Self::Write(setting) => &setting.name,
            Self::Key(key) => &key.name,
            Self::Action(action) => &action.name,
            Self::SetId => "set-id",
        }
    }

    pub(crate) fn label(&self) -> String {
        match self {
            Self::Read(setting) | Self::Write(setting) => setting.label.clone(),
            Self::Key(key) => format!("the {} key", key.label),
            Self::Action(action) => action.label.clone(),
            Self::SetId => "Set ID".into(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub(crate) to: Address,
    pub(crate) subject: Subject,
    pub(crate) outcome: Outcome,
    /// What was read or written. In a mismatch, what the display reports.
    pub(crate) value: Option<Value>,
    /// In a mismatch, what was written.
    pub(crate) expected: Option<Value>,
    pub(crate) cause: Option<Cause>,
}

impl Report {
    pub(crate) fn new(
        to: impl Into<Address>,
        subject: Subject,
        outcome: Outcome,
        value: Option<Value>,
    ) -> Self {
        Self {
            to: to.into(),
            subject,
            outcome,
            value,
            expected: None,
            cause: None,
        }
    }

    pub(super) fn failed(self, failure: Failure) -> Self {
        Self {
            outcome: failure.outcome,
            cause: Some(failure.cause),
            ..self
        }
    }

    pub(super) fn mismatched(self, reported: Value) -> Self {
        Self {
            outcome: Outcome::Mismatch,
            value: Some(reported),
            expected: self.value,
            ..self
        }
    }

    /// The value that the write meant to set.
    pub(crate) fn wanted(&self) -> Option<&Value> {
        self.expected.as_ref().or(self.value.as_ref())
    }

    pub(crate) fn show(&self, value: Option<&Value>) -> String {
        let show = |value| {
            self.subject
                .setting()
                .map_or_else(|| Value::to_string(value), |setting| setting.show(value))
        };
        value.map(show).unwrap_or_default()
    }

    /// What happened, to which display, and what to try. `None` if there is nothing to say.
    pub(crate) fn explain(&self, link: &Endpoint) -> Option<String> {
        let (who, what) = (
            format!("{} on {}", self.to, link.short()),
            self.subject.label(),
        );
        if self.outcome == Outcome::Mismatch {
            let (got, sent) = (
                self.show(self.value.as_ref()),
                self.show(self.expected.as_ref()),
            );
            return Some(format!(
                "{who} reports {what} {got} after {sent} was sent. Try again, or check its on-screen menu."
            ));
        }
        Some(match self.cause.as_ref()? {
            Cause::Starting => {
                format!("{who} is starting and does not answer yet. That can take up to 90 s.")
            }
            Cause::Unreadable => format!("{who} does not report {what}."),
            _ if self.outcome.is_good() => {
                format!("{who} accepted {what}, but it could not be read back.")
            }
            Cause::Silence => match self.to.id().and_then(|id| SetId::new(id.get() - 1)) {
                Some(before) => format!(
                    "{who} did not answer {what}. Check its power and the cable from display {before}."
                ),
                None => format!(
                    "{who} did not answer {what}. Check its power, its ID and the cable to it."
                ),
            },
            Cause::Garbled => format!(
                "{who}, {what}: data arrived but was not understood. Check the baud rate and the model."
            ),
            Cause::Refused => {
                format!("{who} refused {what}. Check that it is on, and that the model is right.")
            }
            Cause::GivenUp => format!("{who} had stopped answering, so the rest was not sent."),
            Cause::Cancelled => "It was cancelled.".into(),
            Cause::LinkDown(reason) => reason.clone(),
            Cause::TooHot(now) => {
                let limit = self.show(self.value.as_ref());
                match now {
                    Some(now) => format!(
                        "{who} measures {}. A shutdown temperature of {limit} would turn it off at once.",
                        self.show(Some(now))
                    ),
                    None => format!(
                        "{who} does not report its temperature. A shutdown temperature of {limit} may turn it off at once."
                    ),
                }
            }
        })
    }
}

/// If every display beyond some ID is silent, the cable there is the likely cause. `ids` are in order.
pub(crate) fn cable_hint(ids: &[SetId], is_silent: impl Fn(SetId) -> bool) -> Option<String> {
    let (heard, silent) = ids.split_at(ids.iter().rposition(|id| !is_silent(*id))? + 1);
    let ([.., last], [next, _, ..]) = (heard, silent) else {
        return None;
    };
    Some(format!(
        "No display after {last} answers. Check the cable from display {last} to display {next}."
    ))
}
