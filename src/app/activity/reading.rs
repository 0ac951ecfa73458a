//! Long work that only reads, and then makes something of what it has read.

use super::{Activity, Bar, Ending, Flow, Unfinished};
use crate::app::{Severity, Workspace, feedback::summary};
use crate::engine::{End, Results, Task, Work};

type Conclusion = Box<dyn Fn(&mut Workspace, &Results) -> Flow>;

pub(super) struct Reading {
    label: &'static str,
    task: Task<Results>,
    conclude: Conclusion,
}

impl Reading {
    /// `conclude` is called only if the reading ran to its end.
    pub(super) fn begin(
        workspace: &mut Workspace,
        label: &'static str,
        work: Work<Results>,
        conclude: impl Fn(&mut Workspace, &Results) -> Flow + 'static,
    ) -> Self {
        Self {
            label,
            task: workspace.site.engine.start(work),
            conclude: Box::new(conclude),
        }
    }

    pub(super) fn of_everything(
        workspace: &mut Workspace,
        keys: &[crate::project::DisplayKey],
        conclude: impl Fn(&mut Workspace, &Results) -> Flow + 'static,
    ) -> Self {
        let work = Work::read_displays(workspace.project(), keys, |_| true);
        Self::begin(workspace, "Reading every setting", work, conclude)
    }
}

impl Activity for Reading {
    fn refusal(&self) -> &'static str {
        "The wall is being read. Wait for that, or cancel it."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        let Some(results) = self.task.take() else {
            return Flow::Going;
        };
        if results.end != End::Whole {
            let label = self.label;
            let text = format!("{label} did not finish, since a link was closed. Try again.");
            workspace.feedback.tell(Severity::Warning, text);
            return Flow::Halted;
        }
        workspace.feedback.notice = None;
        let flow = (self.conclude)(workspace, &results);
        let Some(mut trouble) = summary::link_trouble(&workspace.site, &results.reports) else {
            return flow;
        };
        if let Some(own) = &workspace.feedback.notice {
            trouble.text = format!("{} {}", own.text, trouble.text);
        }
        workspace.feedback.notify(trouble);
        Flow::Halted
    }

    fn end(&mut self, workspace: &mut Workspace, ending: Ending) -> Flow {
        if ending == Ending::Keep {
            return Flow::Going;
        }
        workspace
            .feedback
            .tell(Severity::Info, "It was cancelled, and nothing has changed.");
        Flow::Done
    }

    fn unfinished(&self) -> Option<Unfinished> {
        Some(Unfinished {
            title: format!("{} is not finished", self.label),
            text: "If it stops now, what has been read is dropped. The displays do not change.",
            keep: "Finish it first",
            give_up: "Stop it now",
        })
    }

    fn bar(&self) -> Option<Bar> {
        Some(Bar::of(self.label, &self.task))
    }

    fn shares_line(&self) -> bool {
        true
    }
}
