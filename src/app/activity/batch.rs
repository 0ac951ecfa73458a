//! Long work that writes: Apply, the wall's power, and settings that were reviewed.

use std::time::Duration;

use super::{Activity, Bar, Ending, Flow, Unfinished};
use crate::app::gate::need;
use crate::app::summary::{self, Resend};
use crate::app::{
    Command, Desk, Dialog, GuideStep, Level, Permit, Status, TileState, control, guide,
};
use crate::engine::{Changes, Results, Task, Work};
use crate::jobs::{Change, WriteOptions};
use crate::model::{Role, Value};
use crate::project::Step;

/// Which steps of the layout's batch to send.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    All,
    Changes,
    Failed,
}

impl Scope {
    fn steps(self, status: Status<'_>) -> impl Iterator<Item = &Step> {
        let steps = status.sheet.plan.steps.iter();
        steps.filter(move |step| match self {
            Self::All => true,
            Self::Changes => !status.holds(step),
            Self::Failed => matches!(
                status.step_state(step),
                TileState::Failed(_) | TileState::Missed
            ),
        })
    }
}

pub(super) fn permit(desk: &Desk, scope: Scope) -> Permit {
    need(
        desk.document.sheet().plan.blocker().is_none(),
        "The layout cannot be sent as it is: see above the wall.",
    )?;
    let nothing = match scope {
        Scope::All => "This layout has nothing to send. Place displays that have wall commands.",
        Scope::Changes => "The displays have confirmed every value.",
        Scope::Failed => "Nothing has failed.",
    };
    need(scope.steps(desk.status()).next().is_some(), nothing)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Apply,
    Power,
    Settings,
}

pub(super) struct Batch {
    kind: Kind,
    task: Task<Results>,
}

impl Batch {
    fn begin(desk: &mut Desk, kind: Kind, work: Work<Results>) -> Self {
        let task = desk.engine.start(work);
        Self { kind, task }
    }

    pub(super) fn apply(desk: &mut Desk, scope: Scope) -> Self {
        let steps = scope.steps(desk.status());
        let changes = steps.map(|step| (step.display.link, step.into())).collect();
        Self::begin(desk, Kind::Apply, Work::write(changes, WriteOptions::FULL))
    }

    pub(super) fn settings(desk: &mut Desk, changes: Changes) -> Self {
        let work = Work::write(changes, WriteOptions::FULL);
        Self::begin(desk, Kind::Settings, work)
    }

    pub(super) fn power(desk: &mut Desk, on: bool) -> Self {
        let mut changes = Vec::new();
        for link in &desk.project().links {
            let Some(setting) = link.config.model.writable(Role::Power) else {
                continue;
            };
            for id in link.ids() {
                let change = Change {
                    id,
                    setting: setting.clone(),
                    value: Some(Value::switch(on)),
                };
                changes.push((link.key, change));
            }
        }
        let delay = Duration::from_millis(desk.prefs.power_delay_ms.into());
        Self::begin(desk, Kind::Power, Work::power(changes, delay))
    }

    fn label(&self) -> &'static str {
        match self.kind {
            Kind::Apply => "Applying",
            Kind::Power => "Switching",
            Kind::Settings => "Writing settings",
        }
    }
}

impl Activity for Batch {
    fn refusal(&self) -> &'static str {
        "The wall is being written to. Wait for that, or cancel it."
    }

    fn advance(&mut self, desk: &mut Desk) -> Flow {
        let Some(results) = self.task.take() else {
            return Flow::Going;
        };
        let resend = (self.kind == Kind::Apply).then_some(Resend {
            all: Command::Apply,
            failed: Command::RetryFailed,
        });
        let mut notice = summary::of_writes(desk, &results, resend);
        let is_good = notice.level == Level::Good;
        if is_good && self.kind == Kind::Apply {
            notice = notice.offering("Still separate pictures?", Dialog::Troubleshooting);
            guide::pass(desk, GuideStep::Apply);
        }
        desk.notify(notice);
        control::ask_about_heat(desk, &results);
        if is_good { Flow::Done } else { Flow::Halted }
    }

    fn end(&mut self, _: &mut Desk, ending: Ending) -> Flow {
        if ending == Ending::GiveUp {
            self.task.cancel();
        }
        Flow::Going
    }

    fn unfinished(&self) -> Option<Unfinished> {
        Some(Unfinished {
            title: format!("{} is not finished", self.label()),
            text: "If it stops now, some displays have their new values and the rest do not.",
            keep: "Finish it first",
            give_up: "Stop it now",
        })
    }

    fn bar(&self) -> Option<Bar> {
        Some(Bar::of(self.label(), &self.task))
    }

    fn shares_line(&self) -> bool {
        true
    }
}
