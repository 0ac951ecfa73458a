//! Long work that writes: Apply, mending, the wall's power, and settings that were reviewed.

use std::time::Duration;

use super::matching::{self, Whom};
use super::{Activity, Bar, Ending, Flow, Start, Unfinished};
use crate::app::gate::need;
use crate::app::summary::{self, Resend};
use crate::app::{
    Against, Command, Desk, Dialog, GuideStep, Level, Permit, Status, TileState, back, control,
    guide, truth,
};
use crate::engine::{Changes, End, Results, Task, Work};
use crate::jobs::{Change, WriteOptions};
use crate::model::{Role, Value};
use crate::project::{DisplayKey, Step};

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

pub(super) fn permit_mend(desk: &Desk, against: Against) -> Permit {
    let truth = desk.status().truth_against(against);
    need(truth.verdict.can_mend(), "Nothing is known to differ.")
}

/// The power and input of the displays that an Apply has joined into pictures, unless it set them.
fn look_at_pictures(desk: &Desk, written: &Results) -> Work<Results> {
    let project = desk.project();
    let mut items = Vec::new();
    for (key, reports) in written.by_display() {
        let cell = project.display(key).and_then(|display| display.cell);
        let picture = cell.map(|cell| project.layout().picture_at(cell, project.size));
        let is_joined = picture.is_some_and(|picture| picture.size.count() > 1);
        // One that has just changed its input may be deaf for a while.
        let is_switched = reports
            .iter()
            .any(|it| it.subject.role() == Some(Role::Input));
        if is_joined
            && !is_switched
            && let Some(model) = desk.status().model_of(key)
        {
            let settings = [Role::Power, Role::Input].map(|role| model.readable(role));
            items.extend(settings.into_iter().flatten().map(|it| (key, it.clone())));
        }
    }
    Work::read(items)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Apply,
    Mend(Against),
    Power,
    Settings,
    /// The settings of a new panel.
    Renewal(DisplayKey),
}

pub(super) struct Batch {
    kind: Kind,
    task: Task<Results>,
    /// The writes of an Apply that went well, while the task looks at its pictures.
    applied: Option<Results>,
}

impl Batch {
    fn begin(desk: &mut Desk, kind: Kind, work: Work<Results>) -> Self {
        let task = desk.engine.start(work);
        Self {
            kind,
            task,
            applied: None,
        }
    }

    pub(super) fn apply(desk: &mut Desk, scope: Scope) -> Self {
        let steps = scope.steps(desk.status());
        let changes = steps.map(|step| (step.display.link, step.into())).collect();
        Self::begin(desk, Kind::Apply, Work::write(changes, WriteOptions::FULL))
    }

    pub(super) fn mend(desk: &mut Desk, against: Against) -> Self {
        let changes = desk.status().truth_against(against).verdict.mend();
        Self::begin(
            desk,
            Kind::Mend(against),
            Work::write(changes, WriteOptions::FULL),
        )
    }

    pub(super) fn settings(desk: &mut Desk, name: String, changes: Changes) -> Self {
        let work = Work::write(changes, WriteOptions::FULL);
        Self {
            kind: Kind::Settings,
            task: back::start_step(desk, name, work),
            applied: None,
        }
    }

    pub(super) fn renewal(
        desk: &mut Desk,
        key: DisplayKey,
        name: String,
        changes: Changes,
    ) -> Self {
        Self {
            kind: Kind::Renewal(key),
            ..Self::settings(desk, name, changes)
        }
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
            Kind::Mend(_) => "Mending",
            Kind::Power => "Switching",
            Kind::Settings | Kind::Renewal(_) => "Writing settings",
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
        let is_whole = results.end == End::Whole && results.failures().next().is_none();
        if self.kind == Kind::Apply && self.applied.is_none() && is_whole {
            let look = look_at_pictures(desk, &results);
            self.task = desk.engine.start(look);
            self.applied = Some(results);
            return self.advance(desk);
        }
        let results = self.applied.take().unwrap_or(results);
        let resend = (self.kind == Kind::Apply).then_some(Resend {
            all: Command::Apply,
            failed: Command::RetryFailed,
        });
        let mut notice = summary::of_writes(desk, &results, resend);
        if notice.level == Level::Good {
            let against = match self.kind {
                Kind::Apply => Against::OnShow,
                Kind::Mend(against) => against,
                _ => Against::BestFit,
            };
            notice = truth::unless_mixed(desk, notice, against);
        }
        let is_good = notice.level == Level::Good;
        if is_good && self.kind == Kind::Apply {
            notice = notice.offering("Still separate pictures?", Dialog::Troubleshooting);
            guide::pass(desk, GuideStep::Apply);
        }
        if !is_good && self.kind == Kind::Apply && back::found::has_changes(desk) {
            notice.way_back = Some(Command::AsFound);
        }
        if let Kind::Renewal(key) = self.kind
            && is_whole
            && notice.action.is_none()
            && matching::permit(desk, Whom::Panel(key)).is_ok()
        {
            notice.text += " A new panel seldom looks like the old one.";
            notice = notice.offering("Match it to its neighbours", Start::Match(Whom::Panel(key)));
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
        let label = if self.applied.is_some() {
            "Checking"
        } else {
            self.label()
        };
        Some(Bar::of(label, &self.task))
    }

    fn shares_line(&self) -> bool {
        true
    }
}
