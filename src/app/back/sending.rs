//! The activity that gives displays their values again, and says what came of it.

use std::collections::BTreeSet;

use super::rounds::{self, Visit};
use super::{OldValue, Way};
use crate::app::activity::{Activity, Bar, Ending, Flow, Unfinished};
use crate::app::feedback::notice::Until;
use crate::app::{Command, Notice, Severity, Workspace, feedback::summary, panels::control};
use crate::bus::{LinkState, Presence};
use crate::engine::{Changes, End, Results, Task, Trail, Work};
use crate::jobs::{Cause, Report, WriteOptions};
use crate::model::Role;
use crate::project::DisplayKey;

enum Purpose {
    Step {
        name: String,
        way: Way,
    },
    /// What this overwrites in its turn is a step of its own.
    AsFound(Trail),
}

enum Phase {
    /// The step's own writes are ending, and until then it is not known what they overwrote.
    Settling(Trail, Way),
    SwitchingOn(Task<Results>),
    ReadingInputs(Task<Results>),
    Round(usize, Task<Results>),
    SwitchingOff(Task<Results>),
}

pub(in crate::app) struct TakingBack {
    purpose: Purpose,
    phase: Phase,
    targets: Vec<OldValue>,
    visits: Vec<Visit>,
    /// The displays that are not waited for. They are owed their values.
    away: BTreeSet<DisplayKey>,
    remarks: Vec<String>,
    results: Results,
    /// Undo and Redo, as they were pressed meanwhile.
    pressed: Vec<Command>,
}

fn is_away(workspace: &Workspace, key: DisplayKey) -> bool {
    let state = workspace.site.engine.link_state(key.link);
    matches!(state, Some(LinkState::Reconnecting(_)))
        || workspace.site.engine.live.presence(key) == Presence::Silent
}

fn met_silence(report: &Report) -> bool {
    let is_silence = matches!(
        report.cause,
        Some(
            Cause::Silence
                | Cause::Starting
                | Cause::Garbled
                | Cause::Standby
                | Cause::GivenUp
                | Cause::ChainSilent(_)
                | Cause::LinkDown(_)
        )
    );
    is_silence && !report.outcome.is_good()
}

fn switch(workspace: &mut Workspace, changes: Changes) -> Task<Results> {
    workspace
        .site
        .engine
        .start(Work::write(changes, WriteOptions::FULL))
}

impl TakingBack {
    fn new(purpose: Purpose, phase: Phase, targets: Vec<OldValue>) -> Self {
        Self {
            purpose,
            phase,
            targets,
            visits: Vec::new(),
            away: BTreeSet::new(),
            remarks: Vec::new(),
            results: Results::default(),
            pressed: Vec::new(),
        }
    }

    pub(in crate::app) fn is_step(&self) -> bool {
        matches!(self.purpose, Purpose::Step { .. })
    }

    pub(in crate::app) fn queue(&mut self, _: &mut Workspace, command: Command) -> Flow {
        self.pressed.push(command);
        Flow::Going
    }

    pub(in crate::app) fn step(
        workspace: &mut Workspace,
        name: String,
        trail: Trail,
        way: Way,
    ) -> Self {
        workspace.feedback.notice = None;
        workspace.panels.identify.stop();
        workspace.site.engine.cancel_noting(&trail);
        let purpose = Purpose::Step { name, way };
        Self::new(purpose, Phase::Settling(trail, way), Vec::new())
    }

    pub(in crate::app) fn as_found(workspace: &mut Workspace, targets: Vec<OldValue>) -> Self {
        let phase = Phase::SwitchingOn(switch(workspace, rounds::power(&targets).0));
        Self::new(Purpose::AsFound(Trail::default()), phase, targets)
    }

    /// A key may have changed the input since, and a value must not land on the wrong one.
    fn read_inputs(&mut self, workspace: &mut Workspace) -> Phase {
        let mut items = Vec::new();
        for target in &self.targets {
            let key = target.display;
            if is_away(workspace, key) {
                self.away.insert(key);
                continue;
            }
            let model = workspace.project().model_of(key);
            if let Some(input) = model.and_then(|model| model.readable(Role::Input))
                && target.input.is_some()
                && workspace.site.engine.own_value(key, input).is_none()
                && items.iter().all(|(own, _)| *own != key)
            {
                items.push((key, input.clone()));
            }
        }
        Phase::ReadingInputs(workspace.site.engine.start(Work::read(items)))
    }

    /// That round, or the power if there is none left.
    fn round(&self, workspace: &mut Workspace, at: usize) -> Phase {
        let mut changes = Vec::new();
        let present = self.visits.iter();
        let present: Vec<_> = present
            .filter(|it| !self.away.contains(&it.display))
            .collect();
        if present.iter().all(|visit| visit.rounds.len() <= at) {
            return Phase::SwitchingOff(switch(workspace, rounds::power(&self.targets).1));
        }
        for visit in present {
            changes.extend(visit.round(at));
        }
        let work = Work::write(changes, WriteOptions::FULL);
        let task = match &self.purpose {
            Purpose::Step { .. } => workspace.site.engine.start(work),
            Purpose::AsFound(trail) => {
                if at == 0 {
                    let name = "Put the wall back as found".into();
                    workspace.document.note_settings(name, trail.clone());
                }
                workspace.site.engine.start_noting(work, trail)
            }
        };
        Phase::Round(at, task)
    }

    fn note_silence(&mut self, results: &Results) {
        let silent = results.of_displays().filter(|(_, it)| met_silence(it));
        self.away.extend(silent.map(|(key, _)| key));
    }

    fn gather(&mut self, results: Results) {
        self.results.reports.extend(results.reports);
        self.results.expected += results.expected;
        self.results.end = self.results.end.max(results.end);
    }

    fn task(&self) -> Option<&Task<Results>> {
        match &self.phase {
            Phase::Settling(..) => None,
            Phase::SwitchingOn(task)
            | Phase::ReadingInputs(task)
            | Phase::Round(_, task)
            | Phase::SwitchingOff(task) => Some(task),
        }
    }

    /// Owes the silent displays their values, and says so.
    fn owe(&mut self, workspace: &mut Workspace) {
        let mut owed = Vec::new();
        let mut elsewhere = Vec::new();
        for visit in &self.visits {
            if !self.away.contains(&visit.display) {
                continue;
            }
            let mut last = visit.last_round();
            // What arrived before it fell silent is owed no more.
            last.retain(|(_, change)| {
                let held = workspace
                    .site
                    .engine
                    .live
                    .confirmed(visit.display, &change.setting.name);
                visit.rounds.len() > 1 || held != change.value.as_ref()
            });
            owed.extend(last);
            let earlier = visit.rounds[..visit.rounds.len() - 1].iter().flatten();
            let earlier = earlier.filter(|change| !change.setting.is(Role::Input));
            elsewhere.extend(earlier.map(|change| (visit.display, &*change.setting)));
        }
        workspace.site.engine.owe(&owed);
        if !elsewhere.is_empty() {
            self.remarks.push(format!(
                "These belong to another input, and may not have been put back: {}.",
                super::values_of(workspace, elsewhere.into_iter())
            ));
        }
    }

    fn conclude(&mut self, workspace: &mut Workspace) -> Flow {
        let is_whole = self.results.end == End::Whole;
        if is_whole {
            self.owe(workspace);
            for command in self.pressed.drain(..) {
                workspace.feedback.then(command);
            }
        }
        let is_complete =
            is_whole && self.away.is_empty() && self.results.failures().next().is_none();
        let mut severity = Severity::Good;
        let mut sentences = vec![match &self.purpose {
            Purpose::Step { name, way } => {
                let is_vain = self.targets.is_empty() && !self.remarks.is_empty();
                let word = match (way, is_vain || !is_complete) {
                    (Way::Undo, false) => "Undone",
                    (Way::Redo, false) => "Redone",
                    (Way::Undo, true) => "Not undone on every display",
                    (Way::Redo, true) => "Not redone on every display",
                };
                format!("{word}: {name}.")
            }
            Purpose::AsFound(_) if is_complete => "Put back as found.".into(),
            Purpose::AsFound(_) => "Some values were not put back.".into(),
        }];
        if !self.results.reports.is_empty() {
            let summary = summary::of_writes(&workspace.site, &self.results, None);
            severity = summary.severity;
            sentences.push(summary.text);
        }
        if !is_complete || !self.remarks.is_empty() {
            severity = severity.max(Severity::Warning);
        }
        let away: Vec<_> = self.away.iter().copied().collect();
        let is_only_silence = self.remarks.is_empty()
            && self.results.failures().all(|(_, it)| met_silence(it))
            && away
                .iter()
                .any(|key| workspace.site.engine.live.presence(*key) != Presence::Answering);
        if !away.is_empty() && self.results.failures().next().is_none() {
            let whom = summary::list(workspace.project(), &away);
            sentences.push(format!("No answer from {whom}."));
        }
        sentences.append(&mut self.remarks);
        let mut notice = Notice::new(severity, sentences.join(" ")).until(Until::Edited);
        let mut links = away.iter().map(|key| key.link);
        let lost = links.find(|link| !workspace.site.engine.is_open(*link));
        if let Some(link) = lost {
            notice = notice.until(Until::Open(link));
        } else if is_only_silence {
            notice = notice.until(Until::Answering(away));
        } else if matches!(self.purpose, Purpose::Step { way: Way::Undo, .. }) {
            notice = notice.offering("Redo it", Command::Redo);
        }
        workspace.feedback.notify(notice);
        control::ask_about_heat(&workspace.site, &mut workspace.feedback, &self.results);
        if severity == Severity::Good {
            Flow::Done
        } else {
            Flow::Halted
        }
    }
}

impl Activity for TakingBack {
    fn refusal(&self) -> &'static str {
        "The displays are getting their values back. Wait for that, or cancel it."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        loop {
            let results = match &mut self.phase {
                Phase::Settling(trail, _) if workspace.site.engine.is_noting(trail) => None,
                Phase::Settling(..) => Some(Results::default()),
                Phase::SwitchingOn(task)
                | Phase::ReadingInputs(task)
                | Phase::Round(_, task)
                | Phase::SwitchingOff(task) => task.take(),
            };
            let Some(mut results) = results else {
                return Flow::Going;
            };
            if matches!(self.phase, Phase::ReadingInputs(_) | Phase::Round(..)) {
                self.note_silence(&results);
            }
            if matches!(self.phase, Phase::ReadingInputs(_)) {
                results.reports.clear();
                results.expected = 0;
            }
            self.gather(results);
            if self.results.end != End::Whole {
                return self.conclude(workspace);
            }
            self.phase = match &self.phase {
                Phase::Settling(trail, way) => {
                    let (targets, remarks) = super::targets_of(workspace, trail, *way);
                    self.targets = targets;
                    self.remarks = remarks;
                    self.read_inputs(workspace)
                }
                Phase::SwitchingOn(_) => self.read_inputs(workspace),
                Phase::ReadingInputs(_) => {
                    self.visits =
                        rounds::visits(workspace.project(), &workspace.site.engine, &self.targets);
                    self.round(workspace, 0)
                }
                Phase::Round(at, _) => self.round(workspace, at + 1),
                Phase::SwitchingOff(_) => return self.conclude(workspace),
            };
        }
    }

    fn end(&mut self, _: &mut Workspace, ending: Ending) -> Flow {
        if ending == Ending::GiveUp {
            self.results.end = self.results.end.max(End::Cancelled);
            if let Some(task) = self.task() {
                task.cancel();
            }
        }
        Flow::Going
    }

    fn unfinished(&self) -> Option<Unfinished> {
        Some(Unfinished {
            title: "Putting values back is not finished".into(),
            text: "If it stops now, some displays have their values back and the rest do not.",
            keep: "Finish it first",
            give_up: "Stop it now",
        })
    }

    fn bar(&self) -> Option<Bar> {
        let progress = self.task().map(Task::progress);
        let stage = progress.as_ref().and_then(|it| it.stage.clone());
        Some(Bar {
            label: match self.purpose {
                Purpose::Step { way: Way::Undo, .. } => "Undoing",
                Purpose::Step { way: Way::Redo, .. } => "Redoing",
                Purpose::AsFound(_) => "Putting back",
            },
            share: progress.map_or(0.0, |it| it.share()),
            stage: stage.map(|(text, _)| text),
            stop: "Cancel",
        })
    }
}
