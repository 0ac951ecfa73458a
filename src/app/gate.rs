//! The one place that says what may happen during what.
//!
//! Every message passes here, whether it comes from a control, a shortcut, a dialog, a notice or
//! another thread. A view asks the same question to disable a control and give the reason.

use crate::app::activity::{
    Activity, Aligning, Assigning, DisplayTest, Ending, Mapping, Matching, Orders, Start,
};
use crate::app::{
    App, Dialog, FileMessage, LinkMessage, Message, Opening, PathUse, Prompt, panels::operate,
};

/// The error is the reason, for the user.
pub(crate) type Permit = Result<(), &'static str>;

pub(super) fn need(holds: bool, otherwise: &'static str) -> Permit {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl App {
    pub(crate) fn allows(&self, message: &Message) -> Permit {
        self.allows_in_view(message)?;
        match message {
            Message::Command(command) => self.allows(&command.message(self)?),
            Message::Answer(wiring, message) => {
                self.need_same(*wiring).and_then(|()| self.allows(message))
            }
            Message::Start(start) => self.allows_start(start),
            Message::Operate(message) => operate::permit(self, message),
            Message::ShowWall(_) => self.need_free_choice_of_wall(),
            Message::Select(select) if self.workspace.wall_to_show(select).is_some() => {
                self.need_free_choice_of_wall()
            }
            Message::Walls(edit) => {
                self.need_project()?;
                self.need_rest()?;
                edit.permit(self.workspace.project())
            }
            Message::Direct(direct) => {
                let is_reached = !self.workspace.remote_targets(direct.to_all).is_empty();
                need(is_reached, "Connect a link first.")?;
                self.need_hands()
            }
            Message::Access(access) => access.permit(self),
            Message::Charge(charge) => charge.permit(self),
            Message::Scene(message) => message.permit(self),
            Message::Schedule(message) => message.permit(self),
            Message::Staff(message) => message.permit(self),
            Message::AfterStep(_) => self.need::<super::back::TakingBack>().map(drop),
            Message::Map(step) => self.need::<Mapping>()?.permit(*step),
            Message::GuideChoice(choice) => {
                self.need_project()?;
                self.need_rest()?;
                choice.permit(&self.workspace)
            }
            Message::Align(_) => self.need::<Aligning>()?.permit(),
            Message::Match(step) => self.need::<Matching>()?.permit(&self.workspace, step),
            Message::End(Ending::Keep) | Message::LeaveAfter(Ending::Keep, _) => {
                self.current().map_or(Ok(()), Activity::may_keep)
            }
            Message::Test(step) => self.need::<DisplayTest>()?.permit(&self.workspace, step),
            Message::Assign(_) => self.need::<Assigning>()?.permit(),

            // A draft is made from the document, so that must hold still under it.
            Message::Dialog(Some(Dialog::Prompt { prompt, .. })) if edits_the_document(prompt) => {
                self.need_project().and(self.need_rest())
            }
            Message::Edit(_)
            | Message::Undo
            | Message::Redo
            | Message::Dialog(Some(
                Dialog::Details { .. }
                | Dialog::Scene(_)
                | Dialog::CopySettings { .. }
                | Dialog::Rename { .. },
            ))
            | Message::UseLayout(_)
            | Message::Import(_)
            | Message::Review(_)
            | Message::Identify(_)
            | Message::Guide(Some(_))
            | Message::File(
                FileMessage::CsvReport(_)
                | FileMessage::Pick(PathUse::Report { .. } | PathUse::Import),
            ) => {
                self.need_project()?;
                self.need_rest()
            }
            // What an activity began on one cable ends on that cable.
            Message::Dialog(Some(Dialog::Link(_)))
            | Message::Link(
                LinkMessage::Submit(_)
                | LinkMessage::SwapPorts(_)
                | LinkMessage::Disconnect(_)
                | LinkMessage::PayArrears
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
            | Message::TrafficInSight(_)
            | Message::Guide(None)
            | Message::Dialog(_)
            | Message::Typing(_)
            | Message::Notice(_)
            | Message::DismissAside
            | Message::Overlay(_)
            | Message::Prefs(_)
            | Message::MeterCommand(_)
            | Message::FilterLog(_)
            | Message::ClearLog => Ok(()),
        }
    }

    pub(super) fn need_project(&self) -> Permit {
        need(self.workspace.has_project, "Open or start a project first.")
    }

    /// Orders may join those that are under way.
    fn allows_start(&self, start: &Start) -> Permit {
        self.need_project()?;
        if self.activity::<Orders>().is_none() || !start.is_order() {
            self.need_rest()?;
        }
        start.permit(&self.workspace)
    }

    /// The settings panel and the remote may use the links.
    pub(crate) fn need_line(&self) -> Permit {
        let holder = self.current().filter(|it| !it.shares_line());
        holder.map_or(Ok(()), |it| Err(it.refusal()))
    }

    /// A control that acts at once may be used.
    fn need_hands(&self) -> Permit {
        need(
            self.workspace.feedback.dialogs.shown.is_none(),
            "Close the dialog first.",
        )?;
        self.workspace.document.need_one_wall()?;
        self.need_line()
    }

    /// An order names its wall. Any other activity works on the one on show.
    fn need_free_choice_of_wall(&self) -> Permit {
        self.need_project()?;
        if self.activity::<Orders>().is_some() {
            return Ok(());
        }
        self.need_rest()
    }

    /// Nothing is under way.
    pub(crate) fn need_rest(&self) -> Permit {
        self.current().map_or(Ok(()), |it| Err(it.refusal()))
    }

    fn need<A: Activity>(&self) -> Result<&A, &'static str> {
        self.activity().ok_or("That has ended.")
    }
}

impl App {
    /// An answer is for the links and the wall that its question was about.
    fn need_same(&self, asked: super::feedback::Wiring) -> Permit {
        let now = self.workspace.wiring();
        need(
            asked.rewirings == now.rewirings,
            "A link has changed since that question. Start again.",
        )?;
        need(
            asked.wall == now.wall,
            "That question was about another wall. Start again.",
        )
    }

    /// Operate edits nothing and undoes nothing, and the staff panel does less still.
    fn allows_in_view(&self, message: &Message) -> Permit {
        if let Some(staff) = &self.workspace.staff {
            return staff.allows(&self.workspace, message);
        }
        let refusal = match message {
            Message::Undo | Message::Redo | Message::AfterStep(_) => {
                "Operate undoes nothing. Go to Design for that."
            }
            Message::Dialog(Some(Dialog::Prompt { prompt, .. })) if !edits_the_document(prompt) => {
                return Ok(());
            }
            Message::Edit(_)
            | Message::Walls(_)
            | Message::Import(_)
            | Message::Dialog(Some(
                Dialog::Prompt { .. }
                | Dialog::Details { .. }
                | Dialog::Scene(_)
                | Dialog::Rename { .. },
            )) => "Operate changes nothing in the project. Go to Design for that.",
            _ => return Ok(()),
        };
        need(!self.workspace.is_operating(), refusal)
    }
}

fn edits_the_document(prompt: &Prompt) -> bool {
    matches!(
        prompt,
        Prompt::AddDisplays(_)
            | Prompt::NameDisplay(_)
            | Prompt::AddLayout
            | Prompt::DuplicateLayout
            | Prompt::NameLayout
            | Prompt::Serial(_)
            | Prompt::AddWall
            | Prompt::NameWall(_)
    )
}
