//! Leaving the project: first the activity ends, then the displays get what they are owed.

use std::any::Any;

use super::{Activity, Bar, Ending, Flow, Unfinished};
use crate::app::feedback::notice::Until;
use crate::app::{Design, Leave, Message, Opening, Question, Workspace};
use crate::bus::LinkState;

pub(in crate::app) struct Leaving {
    to: Leave,
    /// The activity that has yet to end, and how it was told to.
    awaited: Option<(Box<dyn Activity>, Ending)>,
}

impl Leaving {
    /// Gives the activity that is under way afterwards. With no `ending`, the user is asked for
    /// one if it matters.
    pub(in crate::app) fn begin(
        workspace: &mut Workspace,
        mut activity: Option<Box<dyn Activity>>,
        to: Leave,
        ending: Option<Ending>,
    ) -> Option<Box<dyn Activity>> {
        let any = activity.as_deref_mut().map(|it| it as &mut dyn Any);
        if let Some(earlier) = any.and_then(|any| any.downcast_mut::<Self>()) {
            activity = earlier.awaited.take().map(|(awaited, _)| awaited);
        }
        if ending.is_none()
            && let Some(unfinished) = activity.as_ref().and_then(|it| it.unfinished())
        {
            let after = |ending| Message::LeaveAfter(ending, to.clone());
            let mut question = Question::new(unfinished.title, unfinished.text);
            if activity.as_ref().is_some_and(|it| it.may_keep().is_ok()) {
                question = question.answer(unfinished.keep, after(Ending::Keep));
            }
            workspace
                .feedback
                .ask_now(question.answer(unfinished.give_up, after(Ending::GiveUp)));
            return activity;
        }
        let ending = ending.unwrap_or(Ending::GiveUp);
        let mut awaited = None;
        if let Some(mut activity) = activity {
            awaited = match activity.end(workspace, ending) {
                Flow::Going => Some((activity, ending)),
                Flow::Becomes(next) => Some((next, ending)),
                Flow::Done | Flow::Halted => None,
            };
        }
        workspace.panels.identify.stop();
        Some(Box::new(Self { to, awaited }))
    }

    fn awaited(&self) -> Option<&dyn Activity> {
        Some(&*self.awaited.as_ref()?.0)
    }

    fn ask_about_debts(&self, workspace: &mut Workspace) {
        let later = if workspace.site.engine.are_debts_stored() {
            "this computer offers them again when the project is next opened"
        } else {
            "nothing will send them"
        };
        let text = format!(
            "These displays do not answer, so they still hold the values that were being tried. \
             Their own values are listed here. If you leave now, {later}."
        );
        let question = Question::new("Some displays are not put back", text)
            .until(Until::Paid)
            .listing(crate::app::feedback::summary::owed(&workspace.site))
            .answer("Leave anyway", Opening::AfterSaving(self.to.clone()));
        workspace.feedback.ask_now(question);
    }
}

impl Activity for Leaving {
    fn refusal(&self) -> &'static str {
        "The project is being closed."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        if let Some((activity, ending)) = &mut self.awaited {
            match activity.advance(workspace) {
                Flow::Going => return Flow::Going,
                Flow::Becomes(next) => {
                    *activity = next;
                    return Flow::Going;
                }
                // The user waited for it, and should not miss that it went wrong.
                Flow::Halted if *ending == Ending::Keep => return Flow::Halted,
                Flow::Done | Flow::Halted => self.awaited = None,
            }
        }
        workspace.site.engine.tidy();
        if workspace.site.engine.overdue().next().is_some() {
            self.ask_about_debts(workspace);
            return Flow::Halted;
        }
        let is_down = |key| {
            matches!(
                workspace.site.engine.link_state(key),
                Some(LinkState::Reconnecting(_))
            )
        };
        let is_any_down = workspace
            .project()
            .links
            .iter()
            .any(|link| is_down(link.key));
        let is_sending =
            workspace.panels.identify.is_running() || workspace.panels.controls.is_writing();
        if workspace.site.engine.owes_anything() || (is_sending && !is_any_down) {
            return Flow::Going;
        }
        workspace
            .feedback
            .then(Opening::AfterSaving(self.to.clone()));
        Flow::Done
    }

    /// To give leaving up is to stay.
    fn end(&mut self, _: &mut Workspace, ending: Ending) -> Flow {
        if ending == Ending::Keep {
            return Flow::Going;
        }
        let awaited = self.awaited.take();
        awaited.map_or(Flow::Done, |(activity, _)| Flow::Becomes(activity))
    }

    fn unfinished(&self) -> Option<Unfinished> {
        None
    }

    fn draft(&self) -> Option<&Design> {
        self.awaited()?.draft()
    }

    fn bar(&self) -> Option<Bar> {
        let own = Bar {
            label: "Putting the wall back",
            share: 0.5,
            stage: None,
            stop: "",
        };
        Some(Bar {
            stage: Some("The project closes when this is done.".into()),
            stop: "Stay",
            ..self.awaited().and_then(Activity::bar).unwrap_or(own)
        })
    }
}
