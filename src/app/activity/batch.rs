//! Writing settings that the user has reviewed, such as a restore, as one step of history.

use super::matching::{self, Whom};
use super::orders::unless_mixed;
use super::{Activity, Bar, Ending, Flow, Start, Unfinished};
use crate::app::feedback::summary;
use crate::app::panels::control;
use crate::app::{Workspace, back};
use crate::engine::{Changes, End, Results, Task, Work};
use crate::jobs::WriteOptions;
use crate::project::DisplayKey;
use crate::site::{Against, Severity};

pub(super) struct WritingSettings {
    task: Task<Results>,
    /// The settings are those of this new panel.
    renewed: Option<DisplayKey>,
}

impl WritingSettings {
    pub(super) fn begin(
        workspace: &mut Workspace,
        name: String,
        changes: Changes,
        renewed: Option<DisplayKey>,
    ) -> Self {
        let work = Work::write(changes, WriteOptions::FULL);
        let task = back::start_step(
            &mut workspace.document,
            &mut workspace.site.engine,
            name,
            work,
        );
        Self { task, renewed }
    }
}

impl Activity for WritingSettings {
    fn refusal(&self) -> &'static str {
        "The wall is being written to. Wait for that, or cancel it."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        let Some(results) = self.task.take() else {
            return Flow::Going;
        };
        let is_whole = results.end == End::Whole && results.failures().next().is_none();
        let notice = summary::of_writes(&workspace.site, &results, None);
        let mut notice = unless_mixed(workspace.live_wall(), notice, Against::BestFit);
        let is_good = notice.severity == Severity::Good;
        if let Some(key) = self.renewed
            && is_whole
            && notice.action.is_none()
            && matching::permit(workspace, Whom::Panel(key)).is_ok()
        {
            notice.text += " A new panel seldom looks like the old one.";
            notice = notice.offering("Match it to its neighbours", Start::Match(Whom::Panel(key)));
        }
        workspace.feedback.notify(notice);
        control::ask_about_heat(&workspace.site, &mut workspace.feedback, &results);
        if is_good { Flow::Done } else { Flow::Halted }
    }

    fn end(&mut self, _: &mut Workspace, ending: Ending) -> Flow {
        if ending == Ending::GiveUp {
            self.task.cancel();
        }
        Flow::Going
    }

    fn unfinished(&self) -> Option<Unfinished> {
        Some(Unfinished {
            title: "Writing settings is not finished".into(),
            text: "If it stops now, some displays have their new values and the rest do not.",
            keep: "Finish it first",
            give_up: "Stop it now",
        })
    }

    fn bar(&self) -> Option<Bar> {
        Some(Bar::of("Writing settings", &self.task))
    }

    fn shares_line(&self) -> bool {
        true
    }
}
