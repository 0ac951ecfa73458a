//! Nudging the gaps on the real wall, live, until the user keeps them or reverts.

use super::{Activity, Bar, Ending, Flow, Unfinished};
use crate::app::feedback::notice::Until;
use crate::app::gate::need;
use crate::app::{Design, Notice, Permit, Severity, Workspace, feedback::summary};
use crate::engine::{Changes, Delivery, Loan, Results, Task, Work};
use crate::jobs::Change;
use crate::model::{Role, Value};
use crate::project::Step;
use crate::wall::Gap;

#[derive(Clone, Copy)]
pub(crate) struct Align {
    pub(crate) x: i8,
    pub(crate) y: i8,
}

enum Phase {
    /// Revert needs what the displays hold, which need not be what the project says.
    Reading(Task<Results>),
    Nudging(Box<Trial>),
    Keeping(Task<Results>),
}

struct Trial {
    draft: Design,
    /// The gap settings that follow the wall's, each with the value to go back to.
    before: Changes,
    loan: Loan,
    writes: Vec<Task<Results>>,
}

pub(crate) struct Aligning(Phase);

fn is_gap(step: &Step) -> bool {
    step.setting.is(Role::XGap) || step.setting.is(Role::YGap)
}

/// The writes of the wall's own gap, to the displays that can be reached.
fn gap_steps(workspace: &Workspace) -> impl Iterator<Item = &Step> {
    workspace
        .document
        .design()
        .plan
        .steps
        .iter()
        .filter(|step| {
            let display = workspace.project().display(step.display);
            is_gap(step)
                && workspace.site.engine.is_connected(step.display.link)
                && display.is_some_and(|display| display.gap.is_none())
        })
}

pub(super) fn permit(workspace: &Workspace) -> Permit {
    let has_gaps = gap_steps(workspace).next().is_some();
    need(has_gaps, "Place displays that have gap commands first.")
}

impl Trial {
    fn begin(workspace: &mut Workspace) -> Self {
        let held = |step: &Step| {
            let value = workspace.site.engine.own_value(step.display, &step.setting);
            value.filter(|value| step.setting.accepts(value))
        };
        let now = |role, planned| {
            let mut own = gap_steps(workspace).filter(|step| step.setting.is(role));
            let first = own.find_map(|step| held(step)?.number());
            first.map_or(planned, |gap| gap as u8)
        };
        let wall = workspace.wall();
        let gap = Gap {
            x: now(Role::XGap, wall.gap.x),
            y: now(Role::YGap, wall.gap.y),
        };
        let gap = gap.at_most(wall.largest_gap());
        let back = |step: &Step| {
            let mut change = Change::from(step);
            change.value = held(step).cloned().or(change.value);
            (step.display.link, change)
        };
        let trial = Self {
            draft: workspace.document.design().with(|wall| wall.gap = gap),
            before: gap_steps(workspace).map(back).collect(),
            loan: Loan::default(),
            writes: Vec::new(),
        };
        if gap_steps(workspace).any(|step| held(step).is_none()) {
            let text =
                "Some displays did not report their gaps, so Revert gives them the project's gaps.";
            workspace
                .feedback
                .notify(Notice::new(Severity::Warning, text).until(Until::Rested));
        }
        trial
    }

    fn nudge(&mut self, workspace: &mut Workspace, by: Align) {
        let old = self.draft.wall().gap;
        let new = Gap {
            x: old.x.saturating_add_signed(by.x),
            y: old.y.saturating_add_signed(by.y),
        };
        let new = new.at_most(self.draft.wall().largest_gap());
        self.draft = self.draft.with(|wall| wall.gap = new);
        for (role, old, new) in [(Role::XGap, old.x, new.x), (Role::YGap, old.y, new.y)] {
            if old == new {
                continue;
            }
            let mut changes = self.before.clone();
            changes.retain(|(_, change)| change.setting.is(role));
            workspace.site.engine.borrow(&self.loan, &changes);
            for (_, change) in &mut changes {
                change.value = Some(Value::whole(new));
            }
            self.writes.push(workspace.site.engine.try_out(changes));
        }
    }

    fn keep(&self, workspace: &mut Workspace) -> Task<Results> {
        let gap = self.draft.wall().gap;
        workspace.change("Align the gaps", |wall| wall.gap = gap);
        // An axis that was not nudged may differ from display to display.
        let behind = gap_steps(workspace).filter(|step| !workspace.live_wall().holds(step));
        let changes = behind
            .map(|step| (step.display.link, step.into()))
            .collect();
        workspace.site.engine.keep(&self.loan, changes)
    }
}

impl Aligning {
    pub(super) fn begin(workspace: &mut Workspace) -> Self {
        let readable = gap_steps(workspace).filter(|step| step.setting.is_readable());
        let work = Work::read(readable.map(|step| (step.display, step.setting.clone())));
        Self(Phase::Reading(workspace.site.engine.start(work)))
    }

    /// The gap that is being tried, while it can be nudged.
    pub(crate) fn gap(&self) -> Option<Gap> {
        Some(self.draft()?.wall().gap)
    }

    /// Why no gap may make the lines meet: the displays do not have their places.
    pub(crate) fn caveat(workspace: &Workspace) -> Option<&'static str> {
        let live = workspace.live_wall();
        let steps = workspace.document.design().plan.steps.iter();
        let places = steps.filter(|step| step.setting.is_of_the_wall() && !is_gap(step));
        let mut caveat = None;
        for step in places {
            match live.delivery(step) {
                Delivery::Changed | Delivery::Missed | Delivery::Failed(_) => {
                    return Some(
                        "Some displays are not in place, so lines cannot meet. Revert, and apply the layout first.",
                    );
                }
                Delivery::Untried => {
                    caveat = Some(
                        "If the wall does not show this layout yet, revert, and apply the layout first.",
                    );
                }
                Delivery::Good(_) | Delivery::Doubted | Delivery::Sending => {}
            }
        }
        caveat
    }

    pub(in crate::app) fn permit(&self) -> Permit {
        need(self.gap().is_some(), "Wait for the displays.")
    }

    pub(in crate::app) fn handle(&mut self, workspace: &mut Workspace, by: Align) -> Flow {
        if let Phase::Nudging(trial) = &mut self.0 {
            trial.nudge(workspace, by);
        }
        Flow::Going
    }
}

impl Activity for Aligning {
    fn refusal(&self) -> &'static str {
        "Finish aligning first."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        match &mut self.0 {
            Phase::Reading(task) => {
                if task.take().is_some() {
                    self.0 = Phase::Nudging(Box::new(Trial::begin(workspace)));
                }
            }
            Phase::Nudging(trial) => {
                for results in Task::take_ended(&mut trial.writes) {
                    if let Some(notice) = summary::first_failure(&workspace.site, &results) {
                        workspace.feedback.notify(notice);
                    }
                }
            }
            Phase::Keeping(task) => {
                if let Some(results) = task.take() {
                    workspace.feedback.notice = summary::first_failure(&workspace.site, &results);
                    return workspace
                        .feedback
                        .notice
                        .as_ref()
                        .map_or(Flow::Done, |_| Flow::Halted);
                }
            }
        }
        Flow::Going
    }

    fn end(&mut self, workspace: &mut Workspace, ending: Ending) -> Flow {
        match (&self.0, ending) {
            (Phase::Nudging(trial), Ending::Keep) => {
                self.0 = Phase::Keeping(trial.keep(workspace));
                Flow::Going
            }
            (Phase::Keeping(_), Ending::Keep) => Flow::Going,
            (Phase::Reading(_), _) | (_, Ending::GiveUp) => Flow::Done,
        }
    }

    fn unfinished(&self) -> Option<Unfinished> {
        let title = "Aligning is not finished".into();
        match self.0 {
            Phase::Reading(_) => None,
            Phase::Nudging(_) => Some(Unfinished {
                title,
                text: "The displays hold the gaps that you are trying out.",
                keep: "Keep them",
                give_up: "Revert them",
            }),
            Phase::Keeping(_) => Some(Unfinished {
                title,
                text: "Some displays do not have the new gaps yet.",
                keep: "Finish it first",
                give_up: "Stop it now",
            }),
        }
    }

    fn draft(&self) -> Option<&Design> {
        match &self.0 {
            Phase::Nudging(trial) => Some(&trial.draft),
            Phase::Reading(_) | Phase::Keeping(_) => None,
        }
    }

    fn bar(&self) -> Option<Bar> {
        match &self.0 {
            Phase::Reading(task) => Some(Bar::of("Reading the gaps", task)),
            Phase::Nudging(_) => None,
            Phase::Keeping(task) => Some(Bar::of("Writing the gaps", task)),
        }
    }
}
