//! The settings panel: reading the selected displays, and changing them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::notice::Until;
use super::{Desk, Direct, Question, Wish, back, direct, summary};
use crate::bus::Presence;
use crate::engine::{Changes, Results, Task, Trail, Work};
use crate::jobs::{Cause, Change};
use crate::model::{Role, Setting, Value};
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
    /// On an arrow key. A run of presses is one step of history.
    Stepping,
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
    /// Moves the selected displays' values together, as far as all can go. A drag counts from
    /// where they were when it began.
    Shift {
        setting: Arc<str>,
        by: f64,
        hand: Hand,
    },
    SetClock,
    /// Writes that the user has agreed to despite the heat.
    Force(Changes),
}

/// A display's value when a shift began.
struct Base {
    key: DisplayKey,
    setting: Arc<Setting>,
    number: f64,
}

/// A drag or a run of arrow presses, which is one step of history.
struct Gesture {
    setting: Arc<str>,
    keys: Vec<DisplayKey>,
    /// As of its last write.
    hand: Hand,
    bases: Vec<Base>,
    trail: Trail,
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
    gesture: Option<Gesture>,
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
        Control::Shift { setting, by, hand } => shift(desk, &setting, by, hand),
        Control::SetClock => set(desk, &Role::Clock.name().into(), None, Hand::Away),
        Control::Force(changes) => {
            let name = back::step_name(&changes);
            let task = back::start_step(desk, name, Work::write_live(changes, false));
            desk.controls.writes.push(task);
        }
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
        let Some(setting) = writable(desk, key, name) else {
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
    let off = Value::switch(false);
    let is_off = |it: &Change| it.setting.is(Role::Power) && it.value.as_ref() == Some(&off);
    if changes.iter().any(|(_, change)| is_off(change)) {
        // That asks first, if the selection is the whole wall.
        return direct::set(
            desk,
            Direct::new(Wish::Value(Role::Power, off), false, hand),
        );
    }
    let gesture = gesture(desk, name, hand);
    write(desk, gesture, changes);
}

fn writable(desk: &Desk, key: DisplayKey, name: &str) -> Option<Arc<Setting>> {
    let setting = desk.status().model_of(key)?.setting(name)?;
    setting.is_writable().then(|| setting.clone())
}

impl Desk {
    /// The number that a shift would start from: the one on its way, or else the display's own.
    pub(crate) fn shiftable(&self, key: DisplayKey, setting: &Setting) -> Option<f64> {
        let value = self.engine.meant_value(key, setting)?;
        value.number()
    }
}

fn bases(desk: &Desk, name: &str) -> Vec<Base> {
    let base = |key| {
        let setting = writable(desk, key, name)?;
        let number = desk.shiftable(key, &setting)?;
        let range = setting.range()?;
        let is_in_range = (range.min.get()..=range.max.get()).contains(&number);
        is_in_range.then_some(Base {
            key,
            setting,
            number,
        })
    };
    desk.selection.keys().into_iter().filter_map(base).collect()
}

fn shift(desk: &mut Desk, name: &Arc<str>, mut by: f64, hand: Hand) {
    let mut gesture = gesture(desk, name, hand);
    if gesture.bases.is_empty() || hand == Hand::Stepping {
        gesture.bases = bases(desk, name);
    }
    for base in &gesture.bases {
        if let Some(range) = base.setting.range() {
            by = by.clamp(range.min.get() - base.number, range.max.get() - base.number);
        }
    }
    let change = |base: &Base| {
        let value = base.setting.range()?.nearest(base.number + by);
        let change = Change {
            id: base.key.id,
            setting: base.setting.clone(),
            value: Some(value),
        };
        Some((base.key.link, change))
    };
    // A drag that has come back to its start has the old values to restore.
    let is_vain = by == 0.0 && matches!(hand, Hand::Stepping | Hand::Away);
    let mut changes = Vec::new();
    if !is_vain {
        changes.extend(gesture.bases.iter().filter_map(change));
    }
    write(desk, gesture, changes);
}

/// The gesture that `hand` goes on with, or else a new one.
fn gesture(desk: &mut Desk, setting: &Arc<str>, hand: Hand) -> Gesture {
    gesture_on(desk, desk.selection.keys(), setting, hand)
}

/// Writes `changes` of one setting of `keys`, as a step of history or as more of the last one.
pub(super) fn write_to(desk: &mut Desk, keys: Vec<DisplayKey>, changes: Changes, hand: Hand) {
    if let Some((_, first)) = changes.first() {
        let gesture = gesture_on(desk, keys, &first.setting.name, hand);
        write(desk, gesture, changes);
    }
}

fn gesture_on(desk: &mut Desk, keys: Vec<DisplayKey>, setting: &Arc<str>, hand: Hand) -> Gesture {
    let goes_on = |last: &Gesture| {
        let is_same_hand = matches!(
            (last.hand, hand),
            (Hand::Moving, Hand::Moving | Hand::Released) | (Hand::Stepping, Hand::Stepping)
        );
        is_same_hand && last.setting == *setting && last.keys == keys
    };
    match desk.controls.gesture.take().filter(goes_on) {
        Some(last) => Gesture { hand, ..last },
        None => Gesture {
            setting: setting.clone(),
            keys,
            hand,
            bases: Vec::new(),
            trail: Trail::default(),
        },
    }
}

fn write(desk: &mut Desk, mut gesture: Gesture, mut changes: Changes) {
    desk.controls.typo = None;
    let name = back::step_name(&changes);
    changes.retain(|(link, change)| {
        let key = DisplayKey {
            link: *link,
            id: change.id,
        };
        let is_silent = desk.engine.live.presence(key) == Presence::Silent;
        match gesture.hand {
            Hand::Moving => !is_silent,
            Hand::Released => is_silent,
            Hand::Stepping | Hand::Away => true,
        }
    });
    if !changes.is_empty() {
        if !desk.document.ends_with(&gesture.trail) {
            gesture.trail = back::begin_step(desk, name);
        }
        let work = Work::write_live(changes, true);
        let task = desk.engine.start_noting(work, &gesture.trail);
        desk.controls.writes.push(task);
        // What a notice offers to undo or redo is no longer the last step.
        desk.notice.take_if(|notice| notice.until == Until::Edited);
    }
    desk.controls.gesture = Some(gesture);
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
