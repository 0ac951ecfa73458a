//! What differs between the displays as they are and as they should be.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::backup::is_setup;
use super::{Outcome, Report};
use crate::model::{Role, Setting, Value};
use crate::project::{Display, DisplayKey, Project, Step};

/// The reads of every readable setting, display by display.
pub(crate) type Readings = BTreeMap<DisplayKey, Vec<Report>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Against {
    Layout,
    /// Its matched value, as the level of the wall makes it.
    Match,
    Backup,
    /// Most of the other displays of its model.
    Neighbours,
}

impl Against {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Layout => "the layout",
            Self::Match => "its match",
            Self::Backup => "its backup",
            Self::Neighbours => "its neighbours",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Deviation {
    pub(crate) display: DisplayKey,
    pub(crate) setting: Arc<Setting>,
    pub(crate) now: Value,
    pub(crate) against: Against,
    pub(crate) expected: Value,
}

impl Deviation {
    pub(crate) fn describe(&self) -> String {
        let Self {
            setting,
            now,
            against,
            expected,
            ..
        } = self;
        format!(
            "{} is {}, against {} in {}",
            setting.label,
            setting.show(now),
            setting.show(expected),
            against.label()
        )
    }
}

/// One word for all of a display's reads. A setting that it does not report is no failure.
pub(crate) fn summary(reads: &[Report]) -> Outcome {
    let counted = reads.iter().filter(|report| !report.is_lack());
    counted
        .map(|report| report.outcome)
        .max()
        .unwrap_or(Outcome::Skipped)
}

/// `batch` is the plan of the layout in use.
pub(crate) fn compare(project: &Project, batch: &[Step], readings: &Readings) -> Vec<Deviation> {
    let planned: HashMap<_, _> = batch
        .iter()
        .map(|step| ((step.display, &*step.setting.name), &step.value))
        .collect();
    let values = || {
        let reads = readings
            .iter()
            .flat_map(|(key, reads)| reads.iter().map(move |report| (*key, report)));
        reads.filter_map(|(key, report)| {
            Some((
                key,
                report.subject.setting().filter(|it| is_setup(it))?,
                report.value.as_ref()?,
            ))
        })
    };
    // A row of a model's table stands for that setting on that model.
    let mut peers: HashMap<*const Setting, Vec<&Value>> = HashMap::new();
    let mut dimmed = Vec::new();
    for (key, setting, value) in values() {
        if project.matched(key, setting).is_none() {
            peers.entry(Arc::as_ptr(setting)).or_default().push(value);
        }
        if setting.is(Role::Dimming) {
            dimmed.extend(project.display(key).map(|it| (it, &**setting, value)));
        }
    }
    let level = wall_level(&dimmed);
    let usual: HashMap<_, _> = peers
        .into_iter()
        .filter_map(|(setting, all)| Some((setting, majority(&all)?)))
        .collect();
    let mut deviations = Vec::new();
    for (display, setting, now) in values() {
        let layout = planned.get(&(display, &*setting.name)).copied();
        let saved = project
            .display(display)
            .and_then(|display| display.backup.as_ref()?.values.get(&setting.name));
        let mut matched = project.matched(display, setting).cloned();
        if matched.is_some() && setting.is(Role::Dimming) {
            let own = project.display(display);
            matched = own.and_then(|own| own.dimming_at(setting, level));
        }
        let is_its_own = layout.is_some() || matched.is_some() || setting.is_of_the_wall();
        let mut references = Vec::new();
        if layout.is_some() {
            references.push((Against::Layout, layout));
        } else if matched.is_some() {
            references.push((Against::Match, matched.as_ref()));
        } else {
            references.push((Against::Backup, saved.map(|saved| &saved.value)));
        }
        if !is_its_own {
            let neighbours = usual.get(&Arc::as_ptr(setting)).copied();
            references.push((Against::Neighbours, neighbours));
        }
        for (against, expected) in references {
            if let Some(expected) = expected.filter(|expected| *expected != now) {
                deviations.push(Deviation {
                    display,
                    setting: setting.clone(),
                    now: now.clone(),
                    against,
                    expected: expected.clone(),
                });
            }
        }
    }
    deviations
}

/// The level that most of the matched displays are dimmed to, in percent, or else the full level.
fn wall_level(dimmed: &[(&Display, &Setting, &Value)]) -> u8 {
    let (mut voters, others): (Vec<_>, Vec<_>) = dimmed
        .iter()
        .partition(|(display, dimming, _)| display.matched.contains_key(&dimming.name));
    let is_at = |level, (display, dimming, now): &(&Display, &Setting, &Value)| {
        display.dimming_at(dimming, level).as_ref() == Some(*now)
    };
    // Some level explains any one display, so it takes the others to bear it out.
    if let [only] = voters[..] {
        if others.is_empty() || is_at(100, only) {
            return 100;
        }
        voters.extend(others);
    }
    let support = |level| voters.iter().filter(|voter| is_at(level, voter)).count();
    let best = (0..=100).max_by_key(|level| support(*level));
    best.filter(|level| support(*level) * 2 > voters.len())
        .unwrap_or(100)
}

/// The value that more than half hold.
fn majority<'a>(values: &[&'a Value]) -> Option<&'a Value> {
    // Boyer and Moore's vote: only the value that is left in the lead can have a majority.
    let mut leader = None;
    let mut lead = 0;
    for &value in values {
        if lead == 0 {
            leader = Some(value);
        }
        lead += if leader == Some(value) { 1 } else { -1 };
    }
    leader
        .filter(|leader| values.iter().filter(|value| *value == leader).count() * 2 > values.len())
}
