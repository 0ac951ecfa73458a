//! What is known of the displays since their links were connected.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use super::tasks::TaskId;
use crate::bus::Presence;
use crate::jobs::{Cause, Outcome, Report, Subject};
use crate::model::{Group, Model, Role, Value};
use crate::project::{DisplayKey, LinkKey};

/// An hour of the quickest polling. Beyond it, every other point is dropped.
const MOST_TEMPERATURES: usize = 1800;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    Read,
    /// Acknowledged, and not read back.
    Written,
    /// Since then the display was silent, or got a key or a reset, so it may hold another value.
    Earlier,
}

#[derive(Clone, Debug)]
pub(crate) struct Known {
    pub(crate) value: Value,
    pub(crate) source: Source,
    pub(crate) at: Instant,
}

/// One setting of one display.
#[derive(Default)]
pub(crate) struct Entry {
    pub(crate) known: Option<Known>,
    /// The write that is on its way. Its value is `None` for this computer's time.
    pub(crate) pending: Option<(TaskId, Option<Value>)>,
    pub(crate) last_write: Option<Report>,
    /// The last read, if it failed.
    pub(crate) failed_read: Option<Report>,
    /// When it was last read, or that was tried.
    pub(super) asked_at: Option<Instant>,
}

impl Entry {
    /// The value that the display itself has reported, with no cause for doubt since.
    pub(crate) fn reported(&self) -> Option<&Value> {
        self.known
            .as_ref()
            .filter(|known| known.source == Source::Read)
            .map(|known| &known.value)
    }

    /// The value that was last written, unless the display has reported another since.
    pub(super) fn written(&self) -> Option<&Value> {
        let known = &self.known.as_ref()?.value;
        (self.last_write.as_ref()?.wanted() == Some(known)).then_some(known)
    }

    /// The value that the display has confirmed, with no cause for doubt since.
    pub(crate) fn confirmed(&self) -> Option<&Value> {
        self.known
            .as_ref()
            .filter(|known| known.source != Source::Earlier)
            .map(|known| &known.value)
    }
}

#[derive(Default)]
struct DisplayState {
    presence: Presence,
    /// It was on, and then got the power key. If it falls silent, it is not starting.
    may_be_off: bool,
    /// The last scan heard more than one display answer to this ID.
    may_be_shared: bool,
    entries: HashMap<Arc<str>, Entry>,
    temperatures: VecDeque<(Instant, f64)>,
}

#[derive(Default)]
pub(crate) struct Live(HashMap<DisplayKey, DisplayState>);

impl Live {
    pub(crate) fn presence(&self, key: DisplayKey) -> Presence {
        match self.0.get(&key) {
            Some(DisplayState {
                presence: Presence::Starting,
                may_be_off: true,
                ..
            }) => Presence::Silent,
            state => state.map(|state| state.presence).unwrap_or_default(),
        }
    }

    pub(crate) fn may_be_shared(&self, key: DisplayKey) -> bool {
        self.0.get(&key).is_some_and(|state| state.may_be_shared)
    }

    pub(super) fn set_shared(&mut self, key: DisplayKey, may_be_shared: bool) {
        self.0.entry(key).or_default().may_be_shared = may_be_shared;
    }

    pub(crate) fn entry(&self, key: DisplayKey, setting: &str) -> Option<&Entry> {
        self.0.get(&key)?.entries.get(setting)
    }

    pub(crate) fn known(&self, key: DisplayKey, setting: &str) -> Option<&Known> {
        self.entry(key, setting)?.known.as_ref()
    }

    pub(crate) fn confirmed(&self, key: DisplayKey, setting: &str) -> Option<&Value> {
        self.entry(key, setting)?.confirmed()
    }

    pub(crate) fn temperatures(&self, key: DisplayKey) -> impl Iterator<Item = (Instant, f64)> {
        self.0
            .get(&key)
            .into_iter()
            .flat_map(|state| state.temperatures.iter().copied())
    }

    pub(super) fn entry_mut(&mut self, key: DisplayKey, setting: &Arc<str>) -> &mut Entry {
        self.0
            .entry(key)
            .or_default()
            .entries
            .entry(setting.clone())
            .or_default()
    }

    pub(super) fn set_presence(&mut self, key: DisplayKey, presence: Presence) {
        self.0.entry(key).or_default().presence = presence;
        if presence == Presence::Silent {
            self.doubt(|other| other == key);
        }
    }

    /// The values of these displays may have changed behind our back.
    pub(super) fn doubt(&mut self, which: impl Fn(DisplayKey) -> bool) {
        let states = self
            .0
            .iter_mut()
            .filter(|(key, _)| which(**key))
            .map(|(_, state)| state);
        for known in states
            .flat_map(|state| state.entries.values_mut())
            .filter_map(|entry| entry.known.as_mut())
        {
            known.source = Source::Earlier;
        }
    }

    /// A display may keep its picture settings for each input, so they are in doubt once `report`
    /// shows another input. Returns whether it does.
    pub(super) fn follow_input(&mut self, key: DisplayKey, model: &Model, report: &Report) -> bool {
        if report.subject.role() != Some(Role::Input) || !report.outcome.is_good() {
            return false;
        }
        let has_changed = match self.known(key, Role::Input.name()) {
            Some(known) => Some(&known.value) != report.value.as_ref(),
            None => matches!(report.subject, Subject::Write(_)),
        };
        if has_changed {
            // A setting in a table is one input's own, whichever input is shown.
            let of_the_picture = model.settings.iter().filter(|setting| {
                matches!(setting.group, Group::Picture | Group::Colour) && setting.table.is_none()
            });
            for setting in of_the_picture {
                if let Some(known) = &mut self.entry_mut(key, &setting.name).known {
                    known.source = Source::Earlier;
                }
            }
        }
        has_changed
    }

    pub(super) fn note_power_key(&mut self, which: impl Fn(DisplayKey) -> bool) {
        for (_, state) in self.0.iter_mut().filter(|(key, _)| which(**key)) {
            let power = state
                .entries
                .get(Role::Power.name())
                .and_then(|entry| entry.known.as_ref());
            state.may_be_off = !state.may_be_off && power.is_some_and(|known| known.value.is("on"));
        }
    }

    /// These are other displays now, or have been reset.
    pub(super) fn forget(&mut self, which: impl Fn(DisplayKey) -> bool) {
        for (_, state) in self.0.iter_mut().filter(|(key, _)| which(**key)) {
            let DisplayState {
                presence,
                may_be_shared,
                ..
            } = *state;
            *state = DisplayState {
                presence,
                may_be_shared,
                ..DisplayState::default()
            };
        }
    }

    pub(super) fn forget_link(&mut self, link: LinkKey) {
        self.0.retain(|key, _| key.link != link);
    }

    /// A task has ended, so none of its writes is on its way.
    pub(super) fn settle(&mut self, task: TaskId, writes: &[(DisplayKey, Arc<str>)]) {
        for (key, setting) in writes {
            if let Some(entry) = self
                .0
                .get_mut(key)
                .and_then(|state| state.entries.get_mut(setting))
            {
                entry.pending.take_if(|(own, _)| *own == task);
            }
        }
    }

    pub(super) fn record(&mut self, task: TaskId, key: DisplayKey, report: &Report) {
        let Some(setting) = report.subject.setting() else {
            return;
        };
        if setting.is(Role::Power)
            && (report.outcome.is_good() || matches!(report.subject, Subject::Write(_)))
        {
            self.0.entry(key).or_default().may_be_off = false;
        }
        let (entry, at) = (self.entry_mut(key, &setting.name), Instant::now());
        let known = |source| {
            report
                .value
                .clone()
                .map(|value| Known { value, source, at })
        };
        match report.outcome {
            Outcome::Ok | Outcome::Verified | Outcome::Mismatch => {
                (entry.known, entry.failed_read, entry.asked_at) =
                    (known(Source::Read), None, Some(at));
            }
            Outcome::Acknowledged | Outcome::Sent => entry.known = known(Source::Written),
            _ if matches!(report.subject, Subject::Read(_)) => {
                if report.cause != Some(Cause::Cancelled) {
                    (entry.failed_read, entry.asked_at) = (Some(report.clone()), Some(at));
                }
            }
            // The write may or may not have arrived.
            Outcome::NoReply => entry.known = None,
            Outcome::Skipped | Outcome::Refused => {}
        }
        // A write that a later one has superseded is not the last word.
        if matches!(report.subject, Subject::Write(_))
            && entry.pending.as_ref().is_none_or(|(own, _)| *own == task)
        {
            (entry.pending, entry.last_write) = (None, Some(report.clone()));
        }
        if let Some(celsius) = report
            .value
            .as_ref()
            .and_then(Value::number)
            .filter(|_| setting.is(Role::Temperature))
        {
            let history = &mut self.0.entry(key).or_default().temperatures;
            if history.len() == MOST_TEMPERATURES {
                *history = history.iter().copied().step_by(2).collect();
            }
            history.push_back((at, celsius));
        }
    }
}
