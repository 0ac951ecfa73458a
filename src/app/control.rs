//! The settings panel: reading the selected displays, and changing them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Desk, Question, summary};
use crate::bus::Presence;
use crate::engine::{Changes, Results, Task, Work};
use crate::jobs::{Cause, Change};
use crate::model::{Role, Setting};
use crate::project::DisplayKey;

/// A value that was read this recently is not read again for a new selection.
const FRESH: Duration = Duration::from_secs(3);

/// Where the user's hand is on a slider.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hand {
    /// A silent display is left out, or its time-outs would hold up the others.
    Moving,
    /// Now the silent ones get the value.
    Released,
    /// Not a slider.
    Away,
}

#[derive(Clone)]
pub(crate) enum Control {
    ReadAgain,
    /// A value as people type it, for every selected display.
    Set {
        setting: Arc<str>,
        text: String,
        hand: Hand,
    },
    SetClock,
    /// Writes that the user has agreed to despite the heat.
    Force(Changes),
}

#[derive(Default)]
pub(crate) struct Controls {
    /// What the panel last said was in sight. `None` asks it to say so again.
    pub(crate) in_sight: Option<Vec<Arc<str>>>,
    /// The setting whose typed value was refused, and why.
    pub(crate) typo: Option<(Arc<str>, String)>,
    /// Values that were asked for before this are to be read again.
    since: Option<Instant>,
    /// The engine's count of occasions to read, when it was last looked at.
    occasions: u64,
    reading: Option<Task<Results>>,
    writes: Vec<Task<Results>>,
}

impl Controls {
    /// Has the panel read what is not known, or not fresh.
    pub(super) fn read_again(&mut self) {
        self.in_sight = None;
        self.since = None;
    }

    pub(super) fn stop_reading(&mut self) {
        self.reading = None;
    }

    pub(super) fn is_writing(&self) -> bool {
        self.writes.iter().any(Task::is_running)
    }
}

pub(super) fn handle(desk: &mut Desk, control: Control) {
    match control {
        Control::ReadAgain => {
            desk.controls.since = Some(Instant::now());
            desk.controls.in_sight = None;
        }
        Control::Set {
            setting,
            text,
            hand,
        } => set(desk, &setting, Some(&text), hand),
        Control::SetClock => set(desk, &Role::Clock.name().into(), None, Hand::Away),
        Control::Force(changes) => write(desk, changes, false),
    }
}

pub(super) fn read_selection(desk: &mut Desk, in_sight: Vec<Arc<str>>, is_line_free: bool) {
    desk.controls.stop_reading();
    if is_line_free {
        let now = Instant::now();
        let fresh = now.checked_sub(FRESH).unwrap_or(now);
        let since = *desk.controls.since.get_or_insert(fresh);
        let mut items = due_reads(desk, since);
        items.sort_by_key(|(_, setting)| !in_sight.contains(&setting.name));
        desk.controls.reading = Some(desk.engine.start(Work::read(items)));
    }
    desk.controls.in_sight = Some(in_sight);
}

fn due_reads(desk: &Desk, since: Instant) -> Vec<(DisplayKey, Arc<Setting>)> {
    let mut items = Vec::new();
    for &key in &desk.selection.displays {
        let Some(model) = desk.status().model_of(key) else {
            continue;
        };
        for setting in model.settings.iter().filter(|it| it.is_readable()) {
            let entry = desk.engine.live.entry(key, &setting.name);
            let is_due = entry.is_none_or(|entry| {
                let is_doubted = entry.known.is_some()
                    && entry.confirmed().is_none()
                    && entry.failed_read.is_none();
                is_doubted || entry.asked_at.is_none_or(|at| at < since)
            });
            if is_due {
                items.push((key, setting.clone()));
            }
        }
    }
    items
}

/// With no `text`, it writes this computer's time. Nothing is sent unless every model takes the value.
fn set(desk: &mut Desk, name: &Arc<str>, text: Option<&str>, hand: Hand) {
    let mut changes = Vec::new();
    for key in desk.selection.keys() {
        let is_silent = desk.engine.live.presence(key) == Presence::Silent;
        let is_meant = match hand {
            Hand::Moving => !is_silent,
            Hand::Released => is_silent,
            Hand::Away => true,
        };
        let setting = desk.status().model_of(key).and_then(|it| it.setting(name));
        let Some(setting) = setting.filter(|it| is_meant && it.is_writable()).cloned() else {
            continue;
        };
        match text.map(|text| setting.parse(text)).transpose() {
            Ok(value) => {
                let id = key.id;
                changes.push((key.link, Change { id, setting, value }));
            }
            Err(refused) => {
                desk.controls.typo = Some((name.clone(), refused.to_string()));
                return;
            }
        }
    }
    desk.controls.typo = None;
    write(desk, changes, true);
}

fn write(desk: &mut Desk, changes: Changes, guard_heat: bool) {
    let task = desk.engine.start(Work::write_live(changes, guard_heat));
    desk.controls.writes.push(task);
}

pub(super) fn catch_up(desk: &mut Desk) {
    let controls = &mut desk.controls;
    let occasions = desk.engine.live.occasions();
    if controls.occasions != occasions {
        controls.occasions = occasions;
        controls.read_again();
    }
    let read = controls.reading.as_mut().and_then(Task::take);
    let written = Task::take_ended(&mut controls.writes);
    // The panel shows what went wrong with each setting, so only a link's trouble needs a notice.
    for results in read.iter().chain(&written) {
        ask_about_heat(desk, results);
        if let Some(trouble) = summary::link_trouble(desk, &results.reports) {
            desk.notify(trouble);
        }
    }
}

pub(super) fn ask_about_heat(desk: &mut Desk, results: &Results) {
    let mut warnings = Vec::new();
    let mut changes = Vec::new();
    for (key, report) in results.of_displays() {
        if let (Some(Cause::TooHot(_)), Some(setting)) = (&report.cause, report.subject.setting()) {
            warnings.extend(desk.status().explain(key.link, report));
            let change = Change {
                id: key.id,
                setting: setting.clone(),
                value: report.value.clone(),
            };
            changes.push((key.link, change));
        }
    }
    let text = match &warnings[..] {
        [] => return,
        [only] => only.clone(),
        [first, rest @ ..] => format!("{first} So would {} more.", rest.len()),
    };
    let question = Question::new("Set a shutdown temperature this low?", text);
    desk.ask(question.answer("Set it anyway", Control::Force(changes)));
}
