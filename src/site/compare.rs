//! Every setting of a wall's displays, against what it should be. The wall's status says what
//! differs from the layout and within a picture; this adds the match, the backup and the neighbours.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Reference, WallStatus};
use crate::jobs::{Reads, is_setup};
use crate::model::{Role, Setting, Value};
use crate::project::level::{Dimmed, Level};
use crate::project::{DisplayKey, WallRef};

/// What a value is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standard {
    Layout,
    /// The other displays of its picture.
    Picture,
    /// Its matched value, as the level of the wall makes it.
    Match,
    Backup,
    /// Most of the other displays of its model.
    Neighbours,
}

impl Standard {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Layout => "the layout",
            Self::Picture => "the rest of its picture",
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
    pub(crate) standard: Standard,
    pub(crate) expected: Value,
}

impl Deviation {
    pub(crate) fn describe(&self) -> String {
        let Self {
            setting,
            now,
            standard,
            expected,
            ..
        } = self;
        format!(
            "{} is {}, against {} in {}",
            setting.label,
            setting.show(now),
            setting.show(expected),
            standard.label()
        )
    }
}

/// `status` is that of `wall`, from the same `reads`.
pub(crate) fn compare(wall: WallRef, status: &WallStatus, reads: &Reads) -> Vec<Deviation> {
    let project = wall.project;
    let batch = wall.plan(&wall.layouts[status.layout]).steps;
    let planned: std::collections::HashSet<_> = batch
        .iter()
        .map(|step| (step.display, &*step.setting.name))
        .collect();
    let values = || {
        let reads = reads
            .iter()
            .filter(|(key, _)| status.displays.contains_key(key))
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
    let mut held = HashMap::new();
    for (key, setting, value) in values() {
        if project.matched(key, setting).is_none() {
            peers.entry(Arc::as_ptr(setting)).or_default().push(value);
        }
        if setting.is(Role::Dimming) {
            held.insert(key, value);
        }
    }
    let level = wall_level(project.dimmed(held.keys().copied(), |key, _| held.get(&key).copied()));
    let saved_at_a_level = wall.at_common_level(|key, dimming| {
        project.display(key)?.backup.as_ref()?.value(&dimming.name)
    });
    let now_at_a_level = wall.at_common_level(|key, _| held.get(&key).copied());
    let is_only_dimmed = |key| {
        [&saved_at_a_level, &now_at_a_level]
            .iter()
            .all(|all| all.len() > 1 && all.iter().any(|it| it.key == key))
    };
    let usual: HashMap<_, _> = peers
        .into_iter()
        .filter_map(|(setting, all)| Some((setting, majority(&all)?)))
        .collect();
    let mut deviations = Vec::new();
    for (display, setting, now) in values() {
        let is_planned = planned.contains(&(display, &*setting.name));
        let saved = project
            .display(display)
            .and_then(|display| display.backup.as_ref()?.value(&setting.name));
        let mut matched = project.matched(display, setting).cloned();
        if matched.is_some() && setting.is(Role::Dimming) {
            let own = project.display(display);
            matched = own.and_then(|own| own.dimming_at(setting, level));
        }
        let is_its_own = is_planned || matched.is_some() || setting.is_of_the_wall();
        let mut references = Vec::new();
        if is_planned {
            let mut differences = status.displays[&display].differences.iter();
            let own = differences.find(|it| it.setting.name == setting.name);
            references.push((Standard::Layout, own.map(|it| &it.expected)));
        } else if matched.is_some() {
            references.push((Standard::Match, matched.as_ref()));
        } else if !(setting.is(Role::Dimming) && is_only_dimmed(display)) {
            references.push((Standard::Backup, saved));
        }
        if !is_its_own {
            let neighbours = usual.get(&Arc::as_ptr(setting)).copied();
            references.push((Standard::Neighbours, neighbours));
        }
        for (standard, expected) in references {
            if let Some(expected) = expected.filter(|expected| *expected != now) {
                deviations.push(Deviation {
                    display,
                    setting: setting.clone(),
                    now: now.clone(),
                    standard,
                    expected: expected.clone(),
                });
            }
        }
    }
    add_odd_ones(status, &mut deviations);
    deviations
}

/// How a display's power or input differs from the rest of its picture, unless that is said already.
fn add_odd_ones(status: &WallStatus, deviations: &mut Vec<Deviation>) {
    for (&display, own) in &status.displays {
        for odd in own
            .differences
            .iter()
            .filter(|it| it.reference == Reference::Picture)
        {
            let mut said = deviations.iter();
            if !said.any(|it| it.display == display && it.setting.name == odd.setting.name) {
                deviations.push(Deviation {
                    display,
                    setting: odd.setting.clone(),
                    now: odd.held.clone(),
                    standard: Standard::Picture,
                    expected: odd.expected.clone(),
                });
            }
        }
    }
    deviations.sort_by_key(|it| it.display);
}

/// The level that the displays with a balance are held to.
fn wall_level(mut dimmed: Vec<Dimmed>) -> u8 {
    let is_balanced = |it: &Dimmed| it.display.has_balance(it.setting);
    if dimmed.iter().filter(|it| is_balanced(it)).count() > 1 {
        dimmed.retain(is_balanced);
        return Level::of(&dimmed).map_or(100, |it| it.percent());
    }
    // Some level explains any one display, so it takes the others to bear it out.
    let is_full = dimmed.iter().any(|it| is_balanced(it) && it.is_at(100));
    match Level::of(&dimmed) {
        Some(Level::At { level, .. }) if dimmed.len() > 1 && !is_full => level,
        _ => 100,
    }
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
