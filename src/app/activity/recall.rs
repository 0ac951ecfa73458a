//! Recalling a scene or a layout. As on a touch panel, the last button that was pressed wins.

use std::time::Duration;

use super::{Activity, Bar, Ending, Flow, Start, Unfinished};
use crate::app::gate::need;
use crate::app::truth::unless_mixed;
use crate::app::{Against, Desk, Level, Operate, Permit, control, edit, summary};
use crate::engine::{End, Results, Task, Work};
use crate::project::{Plan, Scene};

/// The scene or layout of that name, and what it asks of the displays.
fn find(desk: &Desk, name: &str) -> Option<(Scene, Plan)> {
    let scene = desk.project().recallable(name).ok()?.to_scene();
    let targets = desk.project().scene_targets(&scene);
    Some((scene, targets))
}

pub(super) fn permit(desk: &Desk, name: &str) -> Permit {
    let (_, targets) = find(desk, name).ok_or("That has been renamed or deleted.")?;
    need(
        targets.blocker().is_none(),
        "Its layout cannot be sent as it is. Design says why.",
    )?;
    need(
        !targets.steps.is_empty(),
        "It sets nothing that these displays have.",
    )
}

pub(crate) struct Recalling {
    name: String,
    task: Task<Results>,
    /// What was pressed meanwhile. It begins once this has stopped, and so from what is true then.
    next: Option<Start>,
    is_stopping: bool,
}

impl Recalling {
    pub(super) fn begin(desk: &mut Desk, name: &str) -> Self {
        let (scene, targets) = find(desk, name).unwrap_or_default();
        let layout = scene.layout.as_ref();
        if let Some(at) = layout.and_then(|name| desk.project().find_layout(name).ok()) {
            edit::use_layout(desk, at);
        }
        let delay = Duration::from_millis(desk.prefs.power_delay_ms.into());
        let work = Work::recall(desk.project(), &targets, &desk.engine.live, delay);
        Self {
            name: scene.name,
            task: desk.engine.start(work),
            next: None,
            is_stopping: false,
        }
    }

    /// The scene or layout that the wall is on its way to.
    pub(crate) fn goal(&self) -> Option<&str> {
        match &self.next {
            Some(Start::Recall(name)) => Some(name),
            None if !self.is_stopping => Some(&self.name),
            Some(_) | None => None,
        }
    }

    /// Whether `start` takes the place of a recall, and need not wait for it.
    pub(in crate::app) fn yields_to(start: &Start) -> bool {
        matches!(start, Start::Recall(_) | Start::Power(_))
    }

    pub(in crate::app) fn give_way(&mut self, _: &mut Desk, start: Start) -> Flow {
        let is_again = matches!(&start, Start::Recall(name) if self.goal() == Some(name));
        if !is_again {
            self.stop();
            self.next = Some(start);
        }
        Flow::Going
    }

    fn stop(&mut self) {
        self.task.cancel();
        self.is_stopping = true;
    }
}

impl Activity for Recalling {
    fn refusal(&self) -> &'static str {
        "A scene is being recalled. Wait for that, or cancel it."
    }

    fn advance(&mut self, desk: &mut Desk) -> Flow {
        let Some(results) = self.task.take() else {
            return Flow::Going;
        };
        if let Some(next) = self.next.take() {
            desk.then(next);
            return Flow::Done;
        }
        let mut notice = summary::of_writes(desk, &results, None);
        let is_good = notice.level == Level::Good;
        notice.text = if results.end == End::Cancelled && !is_good {
            format!(
                "{} was cancelled, and the wall has only a part of it.",
                self.name
            )
        } else {
            format!("{}: {}", self.name, notice.text)
        };
        if !is_good && notice.action.is_none() {
            notice = notice.offering(
                "Recall again",
                Operate::Press(Start::Recall(self.name.clone())),
            );
        }
        desk.notify(if is_good {
            unless_mixed(desk, notice, Against::BestFit)
        } else {
            notice
        });
        let has_arrived = results.worst().values().any(|it| it.is_good());
        if results.end == End::Whole && has_arrived {
            desk.operate.last_recalled = Some(self.name.clone());
        }
        control::ask_about_heat(desk, &results);
        if is_good { Flow::Done } else { Flow::Halted }
    }

    fn end(&mut self, _: &mut Desk, ending: Ending) -> Flow {
        if ending == Ending::GiveUp {
            self.stop();
            self.next = None;
        }
        Flow::Going
    }

    fn unfinished(&self) -> Option<Unfinished> {
        Some(Unfinished {
            title: format!("{} is still being recalled", self.name),
            text: "If it stops now, the wall has only a part of it.",
            keep: "Finish it first",
            give_up: "Stop it now",
        })
    }

    fn bar(&self) -> Option<Bar> {
        let mut bar = Bar::of("Recalling", &self.task);
        bar.stage = Some(match bar.stage {
            Some(stage) => format!("{}. {stage}", self.name),
            None => self.name.clone(),
        });
        Some(bar)
    }
}
