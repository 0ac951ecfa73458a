//! The settings panel: reading the selected displays, and changing them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::PanelContext;
use crate::app::feedback::notice::Until;
use crate::app::{Adjustment, Direct, Question, back, feedback::summary, panels::direct};
use crate::bus::Presence;
use crate::engine::{Changes, Results, Task, Trail, Work};
use crate::jobs::{Cause, Change};
use crate::model::{Role, Setting, Value};
use crate::project::DisplayKey;

/// A value that was read this recently is not read again for a new selection.
const FRESH: Duration = Duration::from_secs(3);

/// Where the user's hand is on a slider.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interaction {
    /// A silent display is left out, or its time-outs would hold up the others.
    Dragging,
    /// Now the silent ones get the value.
    Released,
    /// On an arrow key. A run of presses is one step of history.
    Stepping,
    /// Not a slider.
    Click,
}

#[derive(Clone)]
pub(crate) enum Control {
    ReadAgain,
    /// A value as people type it, for every selected display.
    Set {
        setting: Arc<str>,
        text: String,
        interaction: Interaction,
    },
    /// Moves the selected displays' values together, as far as all can go. A drag counts from
    /// where they were when it began.
    Shift {
        setting: Arc<str>,
        by: f64,
        interaction: Interaction,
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
    interaction: Interaction,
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
    /// Those of the direct controls, which have no place to show what went wrong.
    direct_writes: Vec<Task<Results>>,
    gesture: Option<Gesture>,
}

impl Controls {
    /// Has the panel read what is not known, or not fresh.
    pub(in crate::app) fn read_again(&mut self) {
        self.in_sight = None;
        self.since = None;
    }

    pub(in crate::app) fn stop_reading(&mut self) {
        self.reading = None;
    }

    pub(in crate::app) fn is_writing(&self) -> bool {
        self.writes
            .iter()
            .chain(&self.direct_writes)
            .any(Task::is_running)
    }
}

pub(in crate::app) fn handle(
    controls: &mut Controls,
    context: &mut PanelContext,
    control: Control,
) {
    match control {
        Control::ReadAgain => {
            controls.since = Some(Instant::now());
            controls.in_sight = None;
        }
        Control::Set {
            setting,
            text,
            interaction,
        } => set(controls, context, &setting, Some(&text), interaction),
        Control::Shift {
            setting,
            by,
            interaction,
        } => shift(controls, context, &setting, by, interaction),
        Control::SetClock => set(
            controls,
            context,
            &Role::Clock.name().into(),
            None,
            Interaction::Click,
        ),
        Control::Force(changes) => {
            let name = back::step_name(&changes);
            let task = back::start_step(
                context.document,
                &mut context.site.engine,
                name,
                Work::write_live(changes, false),
            );
            controls.writes.push(task);
        }
    }
}

pub(in crate::app) fn read_selection(
    controls: &mut Controls,
    context: &mut PanelContext,
    in_sight: Vec<Arc<str>>,
    is_line_free: bool,
) {
    controls.stop_reading();
    if is_line_free {
        let now = Instant::now();
        let fresh = now.checked_sub(FRESH).unwrap_or(now);
        let since = *controls.since.get_or_insert(fresh);
        let mut items = due_reads(context, since);
        items.sort_by_key(|(_, setting)| !in_sight.contains(&setting.name));
        controls.reading = Some(context.site.engine.start(Work::read(items)));
    }
    controls.in_sight = Some(in_sight);
}

fn due_reads(context: &PanelContext, since: Instant) -> Vec<(DisplayKey, Arc<Setting>)> {
    let mut items = Vec::new();
    for &key in &context.selection.displays {
        let Some(model) = context.project().model_of(key) else {
            continue;
        };
        for setting in model.settings.iter().filter(|it| it.is_readable()) {
            let entry = context.site.engine.live.entry(key, &setting.name);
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
fn set(
    controls: &mut Controls,
    context: &mut PanelContext,
    name: &Arc<str>,
    text: Option<&str>,
    interaction: Interaction,
) {
    let mut changes = Vec::new();
    let keys = context.selection.keys();
    let takes = |setting: &Setting| text.is_some_and(|text| setting.parse(text).is_ok());
    let mut settings = keys.iter().filter_map(|key| writable(context, *key, name));
    let is_some_input = settings.any(|it| it.is(Role::Input) && takes(&it));
    for key in keys {
        // Two models have other sockets, so an input goes to those that have it.
        let setting = writable(context, key, name).filter(|it| !is_some_input || takes(it));
        let Some(setting) = setting else {
            continue;
        };
        match text.map(|text| setting.parse(text)).transpose() {
            Ok(value) => {
                let id = key.id;
                changes.push((key.link, Change { id, setting, value }));
            }
            Err(refused) => {
                controls.typo = Some((name.clone(), refused.to_string()));
                return;
            }
        }
    }
    let off = Value::from(crate::model::Power::Off);
    let is_off = |it: &Change| it.setting.is(Role::Power) && it.value.as_ref() == Some(&off);
    if changes.iter().any(|(_, change)| is_off(change)) {
        // That asks first, if the selection is the whole wall.
        return direct::set(
            controls,
            context,
            Direct::new(Adjustment::Value(Role::Power, off), false, interaction),
        );
    }
    let gesture = gesture(controls, context, name, interaction);
    write(controls, context, gesture, changes);
}

fn writable(context: &PanelContext, key: DisplayKey, name: &str) -> Option<Arc<Setting>> {
    let setting = context.project().model_of(key)?.setting(name)?;
    setting.is_writable().then(|| setting.clone())
}

fn bases(context: &PanelContext, name: &str) -> Vec<Base> {
    let base = |key| {
        let setting = writable(context, key, name)?;
        let number = context.site.engine.meant_value(key, &setting)?.number()?;
        let range = setting.range()?;
        let is_in_range = (range.min.get()..=range.max.get()).contains(&number);
        is_in_range.then_some(Base {
            key,
            setting,
            number,
        })
    };
    context
        .selection
        .keys()
        .into_iter()
        .filter_map(base)
        .collect()
}

fn shift(
    controls: &mut Controls,
    context: &mut PanelContext,
    name: &Arc<str>,
    mut by: f64,
    interaction: Interaction,
) {
    let mut gesture = gesture(controls, context, name, interaction);
    if gesture.bases.is_empty() || interaction == Interaction::Stepping {
        gesture.bases = bases(context, name);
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
    let is_vain = by == 0.0 && matches!(interaction, Interaction::Stepping | Interaction::Click);
    let mut changes = Vec::new();
    if !is_vain {
        changes.extend(gesture.bases.iter().filter_map(change));
    }
    write(controls, context, gesture, changes);
}

/// The gesture that `interaction` goes on with, or else a new one.
fn gesture(
    controls: &mut Controls,
    context: &mut PanelContext,
    setting: &Arc<str>,
    interaction: Interaction,
) -> Gesture {
    gesture_on(controls, context.selection.keys(), setting, interaction)
}

/// Writes `changes` of one setting of `keys`, as a step of history or as more of the last one.
pub(in crate::app) fn write_to(
    controls: &mut Controls,
    context: &mut PanelContext,
    keys: Vec<DisplayKey>,
    changes: Changes,
    interaction: Interaction,
) {
    if let Some((_, first)) = changes.first() {
        let gesture = gesture_on(controls, keys, &first.setting.name, interaction);
        let begun = controls.writes.len();
        write(controls, context, gesture, changes);
        controls
            .direct_writes
            .extend(controls.writes.drain(begun..));
    }
}

fn gesture_on(
    controls: &mut Controls,
    keys: Vec<DisplayKey>,
    setting: &Arc<str>,
    interaction: Interaction,
) -> Gesture {
    let goes_on = |last: &Gesture| {
        let is_same_interaction = matches!(
            (last.interaction, interaction),
            (
                Interaction::Dragging,
                Interaction::Dragging | Interaction::Released
            ) | (Interaction::Stepping, Interaction::Stepping)
        );
        is_same_interaction && last.setting == *setting && last.keys == keys
    };
    match controls.gesture.take().filter(goes_on) {
        Some(last) => Gesture {
            interaction,
            ..last
        },
        None => Gesture {
            setting: setting.clone(),
            keys,
            interaction,
            bases: Vec::new(),
            trail: Trail::default(),
        },
    }
}

fn write(
    controls: &mut Controls,
    context: &mut PanelContext,
    mut gesture: Gesture,
    mut changes: Changes,
) {
    controls.typo = None;
    let name = back::step_name(&changes);
    changes.retain(|(link, change)| {
        let key = DisplayKey {
            link: *link,
            id: change.id,
        };
        let is_silent = context.site.engine.live.presence(key) == Presence::Silent;
        match gesture.interaction {
            Interaction::Dragging => !is_silent,
            Interaction::Released => is_silent,
            Interaction::Stepping | Interaction::Click => true,
        }
    });
    if !changes.is_empty() {
        if !context.document.ends_with(&gesture.trail) {
            gesture.trail = back::begin_step(context.document, name);
        }
        let work = Work::write_live(changes, true);
        let task = context.site.engine.start_noting(work, &gesture.trail);
        controls.writes.push(task);
        // What a notice offers to undo or redo is no longer the last step.
        context
            .feedback
            .notice
            .take_if(|notice| notice.until == Until::Edited);
    }
    controls.gesture = Some(gesture);
}

pub(in crate::app) fn catch_up(controls: &mut Controls, context: &mut PanelContext) {
    let occasions = context.site.engine.live.occasions();
    if controls.occasions != occasions {
        controls.occasions = occasions;
        controls.read_again();
    }
    let read = controls.reading.as_mut().and_then(Task::take);
    let written = Task::take_ended(&mut controls.writes);
    // The panel shows what went wrong with each setting, so only a link's trouble needs a notice.
    for results in read.iter().chain(&written) {
        ask_about_heat(context.site, context.feedback, results);
        if let Some(trouble) = summary::link_trouble(context.site, &results.reports) {
            context.feedback.notify(trouble);
        }
    }
    for results in Task::take_ended(&mut controls.direct_writes) {
        if let Some(notice) = summary::of_direct_writes(context.site, &results) {
            context.feedback.notify(notice);
        }
    }
}

pub(in crate::app) fn ask_about_heat(
    site: &crate::site::Site,
    feedback: &mut crate::app::feedback::Feedback,
    results: &Results,
) {
    let mut warnings = Vec::new();
    let mut changes = Vec::new();
    for (key, report) in results.of_displays() {
        if let (Some(Cause::TooHot(_)), Some(setting)) = (&report.cause, report.subject.setting()) {
            warnings.extend(site.explain(key.link, report));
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
        [first, rest @ ..] => format!("{first} The same goes for {} more.", rest.len()),
    };
    let question = Question::new("Set a shutdown temperature this low?", text);
    feedback.ask(question.answer("Set it anyway", Control::Force(changes)));
}
