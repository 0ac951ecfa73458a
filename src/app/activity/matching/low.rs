//! A match by eye at a low level: the wall is dimmed for the moment, and each display's dimming is
//! nudged there.

use std::collections::BTreeMap;

use crate::engine::matching::{Found, Matched};
use crate::model::{Role, Value};
use crate::project::{DisplayKey, Project};

/// The levels that the wall can be judged at, the full one first.
pub(crate) const LEVELS: [u8; 4] = [100, 50, 25, 10];

/// What the eye has settled on at one level below 100.
pub(super) struct Low {
    pub(super) level: u8,
    /// What the level gave each display before any nudge, and the steps from there.
    pub(super) displays: BTreeMap<DisplayKey, (f64, i16)>,
}

impl Low {
    pub(super) fn at(level: u8, dimming: &BTreeMap<DisplayKey, Value>) -> Self {
        let own = |(key, value): (&DisplayKey, &Value)| Some((*key, (value.number()?, 0)));
        Self {
            level,
            displays: dimming.iter().filter_map(own).collect(),
        }
    }

    pub(super) fn steps(&self, key: DisplayKey) -> i16 {
        self.displays.get(&key).map_or(0, |(_, steps)| *steps)
    }

    pub(super) fn is_nudged(&self) -> bool {
        self.displays.values().any(|(_, steps)| *steps != 0)
    }

    /// What a display's dimming would be, so many steps from where it began.
    pub(super) fn dimming(&self, found: &Found, key: DisplayKey, steps: i16) -> Option<f64> {
        let range = found.scope.trimmed.get(&key)?.light.as_ref()?.range()?;
        Some(self.displays.get(&key)?.0 + f64::from(steps) * range.step.get())
    }

    pub(super) fn add_to(&self, found: &Found, matched: Matched) -> Matched {
        let own = |key: &DisplayKey| Some((*key, self.dimming(found, *key, self.steps(*key))?));
        matched.with_low(self.level, self.displays.keys().filter_map(own).collect())
    }
}

/// Why the displays cannot be matched at a low level, if so.
pub(super) fn obstacle(found: &Found) -> Option<&'static str> {
    let mut lights = found.scope.trimmed.values().map(|it| it.light.as_ref());
    if !found.scope.references.is_empty() {
        Some("A single panel follows its neighbours' levels.")
    } else if !lights.all(|light| light.is_some_and(|it| it.is(Role::Dimming))) {
        Some("These displays have no dimming, so the wall has no level.")
    } else {
        None
    }
}

/// The dimming that `level` would give each display, were `matched` kept.
pub(super) fn dimming_at(
    project: &Project,
    matched: &Matched,
    level: u8,
) -> BTreeMap<DisplayKey, Value> {
    let mut project = project.clone();
    matched.store(&mut project);
    let own = |key: &DisplayKey| {
        let dimming = project.model_of(*key)?.role(Role::Dimming)?;
        Some((*key, project.display(*key)?.dimming_at(dimming, level)?))
    };
    matched.values.keys().filter_map(own).collect()
}
