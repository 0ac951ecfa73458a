//! What is known of the displays since their links were connected.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::task::TaskId;
use crate::bus::Presence;
use crate::jobs::{Cause, Change, Held, Outcome, Report, Subject};
use crate::model::{Model, Power, Role, Value};
use crate::project::{DisplayKey, LinkKey};

/// An hour of changes at every round. Beyond it, every other point is dropped.
const MOST_TEMPERATURES: usize = 360;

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
    /// When it was told. The watch does not tell of a value again while it stays the same.
    pub(crate) at: Instant,
}

/// One setting of one display.
#[derive(Default)]
pub(crate) struct Entry {
    pub(crate) known: Option<Known>,
    /// The write that is on its way. Its value is `None` for this computer's time.
    pub(crate) pending: Option<(TaskId, Option<Value>)>,
    pub(crate) last_write: Option<Report>,
    /// A write that found the display silent. It answers again, so that is no longer a fault.
    pub(crate) missed_write: Option<Report>,
    /// The last read, if it failed.
    pub(crate) failed_read: Option<Report>,
    /// When it was last read, or that was tried.
    pub(crate) asked_at: Option<Instant>,
}

fn met_silence(report: &mut Report) -> bool {
    let is_silence = matches!(
        report.cause,
        Some(Cause::Silence | Cause::Starting | Cause::GivenUp | Cause::ChainSilent(_))
    );
    is_silence && !report.outcome.is_good()
}

impl Entry {
    /// The value that the display itself has reported, with no cause for doubt since.
    pub(crate) fn reported(&self) -> Option<&Value> {
        let known = self.known.as_ref()?;
        (known.source == Source::Read).then_some(&known.value)
    }

    /// The value that was last written, unless the display has reported another since.
    pub(crate) fn written(&self) -> Option<&Value> {
        let known = &self.known.as_ref()?.value;
        (self.last_write.as_ref()?.wanted() == Some(known)).then_some(known)
    }

    /// The value that the display has confirmed, with no cause for doubt since.
    pub(crate) fn confirmed(&self) -> Option<&Value> {
        let known = self.known.as_ref()?;
        (known.source != Source::Earlier).then_some(&known.value)
    }

    fn doubt(&mut self) {
        if let Some(known) = &mut self.known {
            known.source = Source::Earlier;
        }
    }

    fn forgive_silence(&mut self) {
        if self.failed_read.take_if(met_silence).is_some() {
            self.asked_at = None;
        }
        if let Some(missed) = self.last_write.take_if(met_silence) {
            self.missed_write = Some(missed);
        }
    }

    fn record(&mut self, task: Option<TaskId>, report: &Report) {
        let at = Instant::now();
        let known = |source| {
            let value = report.value.clone()?;
            Some(Known { value, source, at })
        };
        let is_write = matches!(report.subject, Subject::Write(_));
        match report.outcome {
            Outcome::Ok | Outcome::Verified | Outcome::Mismatch => {
                self.known = known(Source::Read);
                self.failed_read = None;
                self.asked_at = Some(at);
            }
            Outcome::Acknowledged | Outcome::Sent => self.known = known(Source::Written),
            // The write may or may not have arrived.
            Outcome::NoReply if is_write => self.known = None,
            Outcome::NoReply | Outcome::Skipped | Outcome::Refused => {
                if !is_write && report.cause != Some(Cause::Cancelled) {
                    self.failed_read = Some(report.clone());
                    self.asked_at = Some(at);
                }
            }
        }
        // A write that a later one has superseded is not the last word.
        if is_write
            && self
                .pending
                .as_ref()
                .is_none_or(|(own, _)| Some(*own) == task)
        {
            self.pending = None;
            self.missed_write = None;
            self.last_write = Some(report.clone());
        }
    }
}

#[derive(Default)]
struct DisplayState {
    presence: Presence,
    /// It was on, and then got the power key. If it falls silent, it is not starting.
    may_be_off: bool,
    /// The last scan heard more than one display answer to this ID.
    may_be_shared: bool,
    /// The chain fell silent, and this display has not been asked since.
    is_cut_off: bool,
    /// When it was last checked, if that is too long ago.
    stale_since: Option<Instant>,
    entries: HashMap<Arc<str>, Entry>,
    temperatures: VecDeque<(Instant, f64)>,
}

impl DisplayState {
    /// For the watch, which tells only what differs from this.
    fn held(&self) -> Held {
        let reading = |(name, entry): (&Arc<str>, &Entry)| {
            let reading = match &entry.failed_read {
                Some(report) => Err(report.cause.clone()?),
                None => Ok(entry.reported()?.clone()),
            };
            Some((name.clone(), reading))
        };
        Held {
            readings: self.entries.iter().filter_map(reading).collect(),
            is_being_written: self.entries.values().any(|it| it.pending.is_some()),
            is_stale: self.stale_since.is_some(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Live {
    /// The displays that may have changed since the watch was last told of them.
    unshared: HashSet<DisplayKey>,
    displays: HashMap<DisplayKey, DisplayState>,
    /// Counts the times that values have become worth reading again.
    occasions: u64,
    revision: u64,
}

impl Live {
    pub(crate) fn presence(&self, key: DisplayKey) -> Presence {
        let may_be_off = self.displays.get(&key).is_some_and(|it| it.may_be_off);
        match self.heard(key) {
            Presence::Starting if may_be_off => Presence::Silent,
            presence => presence,
        }
    }

    /// As the link's jobs see it, who know nothing of what a power key did.
    pub(super) fn heard(&self, key: DisplayKey) -> Presence {
        let state = self.displays.get(&key);
        state.map(|state| state.presence).unwrap_or_default()
    }

    pub(super) fn is_cut_off(&self, key: DisplayKey) -> bool {
        self.displays.get(&key).is_some_and(|it| it.is_cut_off)
    }

    /// Changes whenever anything that is known may have.
    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    pub(crate) fn may_be_shared(&self, key: DisplayKey) -> bool {
        self.displays.get(&key).is_some_and(|it| it.may_be_shared)
    }

    pub(crate) fn set_shared(&mut self, key: DisplayKey, may_be_shared: bool) {
        self.state(key).may_be_shared = may_be_shared;
    }

    pub(crate) fn entry(&self, key: DisplayKey, setting: &str) -> Option<&Entry> {
        self.displays.get(&key)?.entries.get(setting)
    }

    pub(crate) fn known(&self, key: DisplayKey, setting: &str) -> Option<&Known> {
        self.entry(key, setting)?.known.as_ref()
    }

    pub(crate) fn confirmed(&self, key: DisplayKey, setting: &str) -> Option<&Value> {
        self.entry(key, setting)?.confirmed()
    }

    pub(crate) fn temperatures(&self, key: DisplayKey) -> impl Iterator<Item = (Instant, f64)> {
        let state = self.displays.get(&key).into_iter();
        state.flat_map(|state| state.temperatures.iter().copied())
    }

    /// Changes whenever what is on show should be read again: a link has opened, a display is
    /// back, or an input has changed.
    pub(crate) fn occasions(&self) -> u64 {
        self.occasions
    }

    pub(super) fn ask_for_reads(&mut self) {
        self.occasions += 1;
    }

    fn state(&mut self, key: DisplayKey) -> &mut DisplayState {
        self.revision += 1;
        self.unshared.insert(key);
        self.displays.entry(key).or_default()
    }

    fn states(
        &mut self,
        which: impl Fn(DisplayKey) -> bool,
    ) -> impl Iterator<Item = &mut DisplayState> {
        self.revision += 1;
        self.mark_unshared(&which);
        let chosen = self
            .displays
            .iter_mut()
            .filter(move |(key, _)| which(**key));
        chosen.map(|(_, state)| state)
    }

    fn entry_mut(&mut self, key: DisplayKey, setting: &Arc<str>) -> &mut Entry {
        self.state(key).entries.entry(setting.clone()).or_default()
    }

    pub(super) fn set_presence(&mut self, key: DisplayKey, presence: Presence) {
        let state = self.state(key);
        let was_away = matches!(state.presence, Presence::Silent | Presence::Starting);
        state.presence = presence;
        state.stale_since = None;
        // A presence is taken back only when the chain falls silent, or the ID is given up.
        state.is_cut_off = presence == Presence::Unknown;
        if presence == Presence::Silent {
            state.entries.values_mut().for_each(Entry::doubt);
        } else if presence == Presence::Answering && was_away {
            state.entries.values_mut().for_each(Entry::forgive_silence);
            self.ask_for_reads();
        }
    }

    /// The values of these displays may have changed behind our back.
    pub(crate) fn doubt(&mut self, which: impl Fn(DisplayKey) -> bool) {
        for state in self.states(which) {
            state.entries.values_mut().for_each(Entry::doubt);
        }
    }

    pub(super) fn mark_unshared(&mut self, which: impl Fn(DisplayKey) -> bool) {
        let keys = self.displays.keys().copied();
        self.unshared.extend(keys.filter(|key| which(*key)));
    }

    pub(super) fn has_unshared(&self) -> bool {
        !self.unshared.is_empty()
    }

    pub(super) fn take_unshared(&mut self) -> impl Iterator<Item = (DisplayKey, Held)> {
        let keys = std::mem::take(&mut self.unshared).into_iter();
        keys.filter_map(|key| Some((key, self.displays.get(&key)?.held())))
    }

    /// When the display was last checked, if that is too long ago to go by.
    pub(crate) fn stale_since(&self, key: DisplayKey) -> Option<Instant> {
        self.displays.get(&key)?.stale_since
    }

    pub(super) fn grow_stale(&mut self, key: DisplayKey, age: Duration) {
        let now = Instant::now();
        self.state(key).stale_since = Some(now.checked_sub(age).unwrap_or(now));
        self.doubt_reads(key, |_| true);
    }

    pub(super) fn end_staleness(&mut self, which: impl Fn(DisplayKey) -> bool) {
        self.states(which)
            .for_each(|state| state.stale_since = None);
    }

    /// What was written and cannot be read does not age: no round would ever make it young again.
    pub(super) fn doubt_reads(&mut self, key: DisplayKey, which: impl Fn(&str) -> bool) {
        for (name, entry) in &mut self.state(key).entries {
            if entry.reported().is_some() && which(name) {
                entry.doubt();
            }
        }
    }

    /// A volume may lift the mute.
    pub(super) fn follow_volume(&mut self, key: DisplayKey, report: &Report) {
        let is_volume =
            matches!(&report.subject, Subject::Write(setting) if setting.is(Role::Volume));
        let mute = self.state(key).entries.get_mut(Role::Mute.name());
        if let Some(mute) =
            mute.filter(|it| is_volume && it.pending.is_none() && it.confirmed().is_some())
        {
            mute.doubt();
            self.ask_for_reads();
        }
    }

    /// A display may keep its picture settings for each input, so they are in doubt once `report`
    /// shows another input.
    pub(super) fn follow_input(&mut self, key: DisplayKey, model: &Model, report: &Report) {
        let is_switch = matches!(&report.subject, Subject::Write(it) if it.is(Role::Input) || it.is(Role::Power));
        // What it said of its signal was of the old input, or of standby.
        if is_switch && let Some(signal) = model.readable(Role::Signal) {
            self.entry_mut(key, &signal.name).doubt();
        }
        if report.subject.role() != Some(Role::Input) || !report.outcome.is_good() {
            return;
        }
        let has_changed = match self.known(key, report.subject.name()) {
            Some(known) => Some(&known.value) != report.value.as_ref(),
            None => matches!(report.subject, Subject::Write(_)),
        };
        if !has_changed {
            return;
        }
        for setting in &model.settings {
            if setting.is_kept_per_input() {
                self.entry_mut(key, &setting.name).doubt();
            }
        }
        self.ask_for_reads();
    }

    pub(super) fn note_power_key(&mut self, which: impl Fn(DisplayKey) -> bool) {
        for state in self.states(which) {
            let power = state.entries.get(Role::Power.name());
            let power = power.and_then(|entry| entry.known.as_ref());
            state.may_be_off =
                !state.may_be_off && power.is_some_and(|it| it.value.power() == Some(Power::On));
        }
    }

    /// These are other displays now, or have been reset.
    pub(crate) fn forget(&mut self, which: impl Fn(DisplayKey) -> bool) {
        for state in self.states(which) {
            state.may_be_off = false;
            state.entries.clear();
            state.temperatures.clear();
        }
        self.ask_for_reads();
    }

    /// The link has turned out to answer more than it was taken to.
    pub(super) fn forget_lacks(&mut self, link: LinkKey) {
        for state in self.states(|key| key.link == link) {
            for entry in state.entries.values_mut() {
                if entry.failed_read.take_if(|it| it.is_lack()).is_some() {
                    entry.asked_at = None;
                }
            }
        }
        self.ask_for_reads();
    }

    pub(super) fn forget_link(&mut self, link: LinkKey) {
        self.revision += 1;
        self.displays.retain(|key, _| key.link != link);
    }

    pub(super) fn expect_write(&mut self, task: TaskId, key: DisplayKey, change: &Change) {
        self.entry_mut(key, &change.setting.name).pending = Some((task, change.value.clone()));
    }

    /// A task has ended, so none of its writes is on its way.
    pub(super) fn settle(&mut self, task: TaskId, writes: &[(DisplayKey, Arc<str>)]) {
        for (key, setting) in writes {
            if let Some(state) = self.displays.get_mut(key)
                && let Some(entry) = state.entries.get_mut(setting)
                && entry.pending.take_if(|(own, _)| *own == task).is_some()
            {
                self.unshared.insert(*key);
                self.revision += 1;
            }
        }
    }

    pub(super) fn record(&mut self, task: Option<TaskId>, key: DisplayKey, report: &Report) {
        let Some(setting) = report.subject.setting() else {
            return;
        };
        self.entry_mut(key, &setting.name).record(task, report);
        let state = self.state(key);
        state.is_cut_off |= matches!(report.cause, Some(Cause::ChainSilent(_)));
        let is_write = matches!(report.subject, Subject::Write(_));
        if setting.is(Role::Power) && (report.outcome.is_good() || is_write) {
            state.may_be_off = false;
        }
        if setting.is(Role::Temperature)
            && let Some(celsius) = report.value.as_ref().and_then(Value::number)
        {
            let history = &mut state.temperatures;
            if history.len() == MOST_TEMPERATURES {
                *history = history.iter().copied().step_by(2).collect();
            }
            history.push_back((Instant::now(), celsius));
        }
    }
}
