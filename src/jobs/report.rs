//! How a command ended, and that in words.

use std::sync::Arc;

use crate::bus::{Answer, Halt};
use crate::link::Label;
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
    /// As the command line and the reports say it.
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

    /// As the window says it.
    pub(crate) fn in_plain_words(self) -> &'static str {
        match self {
            Self::Ok => "read",
            Self::Verified | Self::Acknowledged | Self::Sent | Self::Refused => self.word(),
            Self::Skipped => "not sent",
            Self::Mismatch => "holds another value",
            Self::NoReply => "no reply",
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
    /// It refuses the model's probe too, and no display of the link takes that.
    WrongModel,
    /// The display answers other questions, but not this one.
    Unreadable,
    /// These two displays are on and ignore this read, and none is known to answer it.
    NotAsked([SetId; 2]),
    /// The link has been found to answer only the reads that its manual shows.
    DocumentedOnly,
    /// The display holds another value, and this setting of its own is on, and would explain that.
    Overridden(Override),
    /// The display reports power off, and does not answer this.
    Standby,
    /// The link is open, but this display, which answered before, is silent as well.
    ChainSilent(SetId),
    /// The display had already stopped answering.
    GivenUp,
    Cancelled,
    LinkDown(String),
    NotConnected,
    /// The shutdown temperature is at or below what the display measures, or that is not known.
    TooHot(Option<Value>),
}

/// A switch in a display that lets it set another value by itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Override {
    pub(crate) name: Arc<str>,
    pub(crate) label: String,
}

impl Cause {
    /// Whether the read is taken to be one that the display lacks, which is no fault.
    pub(crate) fn is_lack(&self) -> bool {
        matches!(
            self,
            Self::Unreadable | Self::NotAsked(_) | Self::DocumentedOnly
        )
    }

    /// Whether it leaves the display's other commands worth trying.
    pub(crate) fn is_about_one_read(&self) -> bool {
        self.is_lack() || matches!(self, Self::Refused | Self::WrongModel | Self::Standby)
    }

    /// Whether the fault lies with the link, and not with the display that met it.
    pub(crate) fn is_about_the_link(&self) -> bool {
        matches!(self, Self::ChainSilent(_) | Self::WrongModel)
    }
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

    pub(super) fn no_reply(cause: Cause) -> Self {
        Self {
            outcome: Outcome::NoReply,
            cause,
        }
    }

    pub(super) fn is_silence(&self) -> bool {
        self.cause == Cause::Silence
    }

    /// The same, for a command of which something has gone out, so that it was not skipped.
    pub(super) fn after_sending(self) -> Self {
        if self.outcome == Outcome::Skipped {
            Self::no_reply(self.cause)
        } else {
            self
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

    /// The role of its setting or its key.
    pub(crate) fn role(&self) -> Option<crate::model::Role> {
        match self {
            Self::Read(setting) | Self::Write(setting) => setting.role,
            Self::Key(key) => key.role,
            Self::Action(_) | Self::SetId => None,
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

    pub(crate) fn is_lack(&self) -> bool {
        self.cause.as_ref().is_some_and(Cause::is_lack)
    }

    /// Whether both are about the same command to the same display.
    pub(crate) fn is_about_same(&self, other: &Self) -> bool {
        self.to == other.to && self.subject.name() == other.subject.name()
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
    pub(crate) fn explain(&self, link: &impl Label) -> Option<String> {
        self.explain_as(&self.subject.label(), link)
    }

    /// What the display was asked for, as in `report X max`.
    fn request(&self, what: &str) -> String {
        match self.subject {
            Subject::Read(_) => format!("report {what}"),
            Subject::Write(_) => format!("set {what}"),
            Subject::Key(_) => format!("take {what}"),
            Subject::Action(_) => format!("run {what}"),
            Subject::SetId => format!("report or change its {what}"),
        }
    }

    /// The same, with `what` for the name of the setting, or of several that fared alike.
    pub(super) fn explain_as(&self, what: &str, link: &impl Label) -> Option<String> {
        let link = link.label();
        let who = format!("{} on {link}", self.to);
        if self.outcome == Outcome::Mismatch {
            let got = self.show(self.value.as_ref());
            let sent = self.show(self.expected.as_ref());
            let cure = match &self.cause {
                Some(Cause::Overridden(Override { name, label })) => {
                    format!("Its {label} is on, and overrides that. Set {name} to off first.")
                }
                _ => "Try again, or check its on-screen menu.".into(),
            };
            return Some(format!(
                "{who} reports {what} {got} after {sent} was sent. {cure}"
            ));
        }
        let request = self.request(what);
        Some(match self.cause.as_ref()? {
            Cause::Starting => {
                format!("{who} is starting and does not answer yet. That can take up to 90 s.")
            }
            Cause::Unreadable => format!("{who} does not report {what}."),
            Cause::NotAsked([first, second]) => format!(
                "Displays {first} and {second} on {link} do not report {what}, so the others were not asked."
            ),
            Cause::DocumentedOnly => format!(
                "The displays on {link} answer only the reads in their manual, so they cannot confirm {what}."
            ),
            Cause::Overridden(Override { label, .. }) => {
                format!("{who} has {label} on, which overrides {what}.")
            }
            Cause::Standby => format!(
                "{who} is in standby, and did not answer when asked to {request}. Switch it on, and try again."
            ),
            Cause::ChainSilent(witness) => format!(
                "The link {link} has fallen silent: display {witness} answered before, and no longer does. Check the cable to the first display, and that display's power."
            ),
            Cause::WrongModel => format!(
                "The model looks wrong for {link}: its displays refuse a read that every display of that model answers."
            ),
            Cause::Silence
            | Cause::Garbled
            | Cause::Refused
            | Cause::GivenUp
            | Cause::Cancelled
            | Cause::LinkDown(_)
                if self.outcome.is_good() =>
            {
                format!("{who} accepted {what}, but it could not be read back.")
            }
            Cause::Silence => {
                let check = match self.to.id().and_then(|id| SetId::new(id.get() - 1)) {
                    Some(before) => format!("its power and the cable from display {before}"),
                    None => "its power, its ID and the cable to it".into(),
                };
                format!(
                    "{who} did not answer when asked to {request}. It may be in standby, or still starting. Check {check}."
                )
            }
            Cause::Garbled => format!(
                "{who} was asked to {request}, and the reply was not understood. Check the baud rate and the model."
            ),
            Cause::Refused => {
                format!(
                    "{who} refused to {request}. Check that it is on, and that the model is right."
                )
            }
            Cause::GivenUp => format!("{who} had stopped answering, so the rest was not sent."),
            Cause::Cancelled => "It was cancelled.".into(),
            Cause::LinkDown(reason) => reason.clone(),
            Cause::NotConnected => format!("{link} is not connected. Connect it, and try again."),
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
