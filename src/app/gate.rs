//! The one place that says what may happen during what.
//!
//! Every message passes here, whether it comes from a control, a shortcut, a dialog, a notice or
//! another thread. A view asks the same question to disable a control and give the reason.

use super::activity::{Activity, Aligning, Assigning, Ending, Mapping, Matching, Recalling};
use super::{App, Dialog, FileMessage, LinkMessage, Message, Opening, PathUse, Prompt, operate};

/// The error is the reason, for the user.
pub(crate) type Permit = Result<(), &'static str>;

pub(super) fn need(holds: bool, otherwise: &'static str) -> Permit {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl App {
    pub(crate) fn allows(&self, message: &Message) -> Permit {
        match message {
            Message::Command(command) => self.allows(&command.message(self)?),
            Message::Answer(wiring, message) => {
                let reason = "A link has changed since this was asked. Start it again.";
                need(*wiring == self.desk.wiring, reason)?;
                self.allows(message)
            }
            Message::Start(start) => {
                self.need_project()?;
                if self.activity::<Recalling>().is_none() || !Recalling::yields_to(start) {
                    self.need_rest()?;
                }
                start.permit(&self.desk)
            }
            Message::Operate(message) => operate::permit(self, message),
            Message::Direct(direct) => {
                let is_reached = !self.desk.remote_targets(direct.to_all).is_empty();
                need(is_reached, "Connect a link first.")?;
                self.need_hands()
            }
            Message::AddScene => {
                self.need_project()?;
                self.need_rest()?;
                let reason = "Connect first: a scene is taken from what the wall does.";
                need(!self.desk.remote_targets(true).is_empty(), reason)
            }
            Message::Undo | Message::Redo => {
                self.need_project()?;
                self.need_rest()?;
                let is_undo = matches!(message, Message::Undo);
                let is_unseen =
                    self.desk.is_operating() && self.desk.document.would_redesign(is_undo);
                need(
                    !is_unseen,
                    "That step changed the design. Go to Design for it.",
                )
            }
            Message::Map(step) => self.need::<Mapping>()?.permit(*step),
            Message::Align(_) => self.need::<Aligning>()?.permit(),
            Message::Match(step) => self.need::<Matching>()?.permit(&self.desk, step),
            Message::End(Ending::Keep) | Message::LeaveAfter(Ending::Keep, _) => {
                self.current().map_or(Ok(()), Activity::may_keep)
            }
            Message::Assign(_) => self.need::<Assigning>()?.permit(),

            // A draft is made from the document, so that must hold still under it.
            Message::Edit(_)
            | Message::Dialog(Some(
                Dialog::Details { .. }
                | Dialog::Scene(_)
                | Dialog::CopySettings { .. }
                | Dialog::Rename { .. }
                | Dialog::Prompt {
                    prompt:
                        Prompt::AddDisplays(_)
                        | Prompt::NameDisplay(_)
                        | Prompt::NameLayout
                        | Prompt::NameScene(_),
                    ..
                },
            ))
            | Message::UseLayout(_)
            | Message::Review(_)
            | Message::Identify(_)
            | Message::Guide(Some(_))
            | Message::File(FileMessage::Pick(PathUse::Report { .. })) => {
                self.need_project()?;
                self.need_rest()
            }
            // What an activity began on one cable ends on that cable.
            Message::Dialog(Some(Dialog::Link(_)))
            | Message::Link(
                LinkMessage::Submit(_)
                | LinkMessage::SwapPorts(_)
                | LinkMessage::Disconnect(_)
                | LinkMessage::UsePort(..),
            )
            | Message::Opening(Opening::AfterSaving(_) | Opening::Now(_)) => self.need_rest(),

            Message::Control(_) | Message::Remote(_) => self.need_hands(),

            Message::Check => self.need_line(),

            // Saving takes the document, which never holds a draft.
            Message::File(FileMessage::Save { .. } | FileMessage::Pick(PathUse::Save { .. })) => {
                self.need_project()
            }
            Message::End(_)
            | Message::Leave(_)
            | Message::LeaveAfter(..)
            | Message::Opening(Opening::Discard(..))
            | Message::File(_)
            | Message::Link(_)
            | Message::Select(_)
            | Message::InSight(_)
            | Message::Demo(_)
            | Message::PollNow
            | Message::Guide(None)
            | Message::Dialog(_)
            | Message::Typing(_)
            | Message::Notice(_)
            | Message::DismissAside
            | Message::Overlay(_)
            | Message::Prefs(_)
            | Message::FilterLog(_)
            | Message::ClearLog => Ok(()),
        }
    }

    pub(super) fn need_project(&self) -> Permit {
        need(self.desk.has_project, "Open or start a project first.")
    }

    /// The settings panel and the remote may use the links.
    pub(crate) fn need_line(&self) -> Permit {
        let holder = self.current().filter(|it| !it.shares_line());
        holder.map_or(Ok(()), |it| Err(it.refusal()))
    }

    /// A control that acts at once may be used.
    fn need_hands(&self) -> Permit {
        need(self.desk.dialogs.shown.is_none(), "Close the dialog first.")?;
        self.need_line()
    }

    /// Nothing is under way.
    pub(crate) fn need_rest(&self) -> Permit {
        self.current().map_or(Ok(()), |it| Err(it.refusal()))
    }

    fn need<A: Activity>(&self) -> Result<&A, &'static str> {
        self.activity().ok_or("That has ended.")
    }
}
