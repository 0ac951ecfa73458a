//! The one line under the wall, and when it has had its day.

use super::Feedback;
use crate::app::activity::Start;
use crate::app::{Command, Dialog, Message};
use crate::bus::{Presence, Remark};
use crate::project::{DisplayKey, LinkKey, WallKey};
use crate::site::{Against, Severity, Site};

/// What ends a notice, besides the next one and a change of the links.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::app) enum Until {
    Dismissed,
    /// It is about the project as it is now.
    Edited,
    /// It is about the activity.
    Rested,
    /// It is about these displays' silence.
    Answering(Vec<DisplayKey>),
    Open(LinkKey),
    /// It is about the silence of every display of that link.
    Heard(LinkKey),
    /// It is the bus's remark on that link.
    Retracted(LinkKey, Remark),
    /// It is about values that are owed to displays.
    Paid,
    /// It is about a check that is under way.
    Checked,
    /// It is about a picture whose displays differ in power or input.
    Unmixed(WallKey, Against),
}

#[derive(Clone)]
pub(crate) struct Notice {
    pub(crate) severity: Severity,
    pub(crate) text: String,
    /// The least sure outcome of the writes that it reports, if they all went well.
    pub(crate) outcome: Option<crate::jobs::Outcome>,
    pub(crate) action: Option<(&'static str, Box<Message>)>,
    /// A second button, for work that stopped half way.
    pub(crate) way_back: Option<Command>,
    pub(in crate::app) until: Until,
}

impl Notice {
    pub(crate) fn new(severity: Severity, text: impl Into<String>) -> Self {
        let until = match severity {
            Severity::Good => Until::Edited,
            Severity::Info | Severity::Warning | Severity::Bad => Until::Dismissed,
        };
        Self {
            severity,
            text: text.into(),
            outcome: None,
            action: None,
            way_back: None,
            until,
        }
    }

    pub(in crate::app) fn refusal(reason: &'static str, is_busy: bool) -> Self {
        let until = if is_busy {
            Until::Rested
        } else {
            Until::Edited
        };
        Self::new(Severity::Info, reason).until(until)
    }

    pub(in crate::app) fn offering(self, label: &'static str, message: impl Into<Message>) -> Self {
        Self {
            action: Some((label, Box::new(message.into()))),
            ..self
        }
    }

    pub(in crate::app) fn until(self, until: Until) -> Self {
        Self { until, ..self }
    }
}

/// Withdraws a question about owed values once they have been paid.
pub(in crate::app) fn retire_question(feedback: &mut Feedback, site: &Site) {
    if let Some(Dialog::Question(question)) = &feedback.dialogs.shown
        && question.until == Some(Until::Paid)
        && !site.engine.owes_anything()
    {
        feedback.dialogs.show(None);
        let text = "The displays have their values now, so it is safe to leave.";
        feedback.notify(Notice::new(Severity::Good, text));
    }
}

/// Takes the notice down once its cause is gone.
pub(in crate::app) fn retire(feedback: &mut Feedback, site: &Site) {
    let Some(notice) = &feedback.notice else {
        return;
    };
    let engine = &site.engine;
    match &notice.until {
        Until::Open(link) if engine.is_open(*link) => {
            feedback.notice = None;
        }
        Until::Answering(keys) => {
            let answers = |key: &DisplayKey| engine.live.presence(*key) == Presence::Answering;
            if keys.iter().all(answers) {
                let text = match keys[..] {
                    [key] => format!("{} answers again.", site.project().describe(key)),
                    _ => "The displays answer again.".into(),
                };
                // What they missed may still be worth sending.
                let action = notice.action.clone();
                let is_resend = |(_, it): &(_, Box<Message>)| {
                    matches!(
                        **it,
                        Message::Command(_)
                            | Message::Operate(_)
                            | Message::Start(Start::Order(..))
                    )
                };
                feedback.notify(Notice {
                    action: action.filter(is_resend),
                    way_back: notice.way_back,
                    ..Notice::new(Severity::Info, text).until(Until::Edited)
                });
            }
        }
        Until::Paid if !engine.owes_anything() => {
            feedback.notify(
                Notice::new(Severity::Info, "Nothing is left to send.").until(Until::Edited),
            );
        }
        Until::Checked if !engine.is_checking() => {
            let text = format!(
                "Checked at {}.",
                jiff::ZonedDateTime::now().strftime("%H:%M:%S")
            );
            feedback.notify(Notice::new(Severity::Info, text).until(Until::Edited));
        }
        Until::Unmixed(wall, against) => {
            if site
                .wall(*wall)
                .is_none_or(|it| it.status_against(*against).mixed.is_empty())
            {
                feedback.notice = None;
            }
        }
        Until::Open(_)
        | Until::Heard(_)
        | Until::Retracted(..)
        | Until::Paid
        | Until::Checked
        | Until::Dismissed
        | Until::Edited
        | Until::Rested => {}
    }
}
