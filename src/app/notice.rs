//! The one line under the wall, and when it has had its day.

use super::{Against, Command, Desk, Dialog, Message};
use crate::bus::{Presence, Remark};
use crate::project::{DisplayKey, LinkKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Info,
    Good,
    Warning,
    Bad,
}

/// What ends a notice, besides the next one and a change of the links.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Until {
    Dismissed,
    /// It is about the project as it is now.
    Edited,
    /// It is about the activity.
    Rested,
    /// It is about these displays' silence.
    Answering(Vec<DisplayKey>),
    Open(LinkKey),
    /// It is the bus's remark on that link.
    Retracted(LinkKey, Remark),
    /// It is about values that are owed to displays.
    Paid,
    /// It is about a check that is under way.
    Checked,
    /// It is about a picture whose displays differ in power or input.
    Unmixed(Against),
}

#[derive(Clone)]
pub(crate) struct Notice {
    pub(crate) level: Level,
    pub(crate) text: String,
    pub(crate) action: Option<(&'static str, Box<Message>)>,
    /// A second button, for work that stopped half way.
    pub(crate) way_back: Option<Command>,
    pub(super) until: Until,
}

impl Notice {
    pub(crate) fn new(level: Level, text: impl Into<String>) -> Self {
        let until = match level {
            Level::Good => Until::Edited,
            Level::Info | Level::Warning | Level::Bad => Until::Dismissed,
        };
        Self {
            level,
            text: text.into(),
            action: None,
            way_back: None,
            until,
        }
    }

    pub(super) fn refusal(reason: &'static str, is_busy: bool) -> Self {
        let until = if is_busy {
            Until::Rested
        } else {
            Until::Edited
        };
        Self::new(Level::Info, reason).until(until)
    }

    pub(super) fn offering(self, label: &'static str, message: impl Into<Message>) -> Self {
        Self {
            action: Some((label, Box::new(message.into()))),
            ..self
        }
    }

    pub(super) fn until(self, until: Until) -> Self {
        Self { until, ..self }
    }
}

/// Withdraws a question about owed values once they have been paid.
pub(super) fn retire_question(desk: &mut Desk) {
    if let Some(Dialog::Question(question)) = &desk.dialogs.shown
        && question.until == Some(Until::Paid)
        && !desk.engine.owes_anything()
    {
        desk.dialogs.show(None);
        let text = "The displays have their values now, so it is safe to leave.";
        desk.notify(Notice::new(Level::Good, text));
    }
}

/// Takes the notice down once its cause is gone.
pub(super) fn retire(desk: &mut Desk) {
    let Some(notice) = &desk.notice else {
        return;
    };
    let engine = &desk.engine;
    match &notice.until {
        Until::Open(link) if engine.is_open(*link) => {
            desk.notice = None;
        }
        Until::Answering(keys) => {
            let answers = |key: &DisplayKey| engine.live.presence(*key) == Presence::Answering;
            if keys.iter().all(answers) {
                let text = match keys[..] {
                    [key] => format!("{} answers again.", desk.project().describe(key)),
                    _ => "The displays answer again.".into(),
                };
                // What they missed may still be worth sending.
                let action = notice.action.clone();
                let is_resend = |(_, it): &(_, Box<Message>)| {
                    matches!(**it, Message::Command(_) | Message::Operate(_))
                };
                desk.notify(Notice {
                    action: action.filter(is_resend),
                    way_back: notice.way_back,
                    ..Notice::new(Level::Info, text).until(Until::Edited)
                });
            }
        }
        Until::Paid if !engine.owes_anything() => {
            desk.notify(Notice::new(Level::Info, "Nothing is left to send.").until(Until::Edited));
        }
        Until::Checked if !engine.is_checking() => {
            let text = format!("Checked at {}.", jiff::Zoned::now().strftime("%H:%M:%S"));
            desk.notify(Notice::new(Level::Info, text).until(Until::Edited));
        }
        Until::Unmixed(against) => {
            let truth = desk.status().truth_against(*against);
            if truth.verdict.mixed.is_empty() {
                desk.notice = None;
            }
        }
        Until::Open(_)
        | Until::Retracted(..)
        | Until::Paid
        | Until::Checked
        | Until::Dismissed
        | Until::Edited
        | Until::Rested => {}
    }
}
