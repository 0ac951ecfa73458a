//! Displays that are off their wall's level. Only a balance that is known can say so.

use std::collections::BTreeMap;

use super::{Condition, Difference, DisplayStatus, Reference};
use crate::engine::check::{Knowledge, Observation};
use crate::model::Power;
use crate::project::level::Level;
use crate::project::{DisplayKey, Project};

pub(super) fn judge(
    project: &Project,
    known: &impl Knowledge,
    observations: &[Observation],
    statuses: &mut BTreeMap<DisplayKey, DisplayStatus>,
) {
    let lit = observations.iter().filter(|it| !it.is_powered(Power::Off));
    let held: BTreeMap<_, _> = lit.filter_map(|it| Some((it.key, it.dimming?))).collect();
    // On its way to another level, or while a value is being tried, a wall is uneven on purpose.
    if held
        .iter()
        .any(|(key, (setting, _))| known.is_changing(*key, setting))
    {
        return;
    }
    let dimmed = project.dimmed(held.keys().copied(), |key, _| held[&key].1.value());
    // Some level explains any one display.
    let Some(level) = Level::of(&dimmed).filter(|_| dimmed.len() > 1) else {
        return;
    };
    let level = level.percent();
    for own in dimmed.iter().filter(|it| !it.is_at(level)) {
        if let Some(status) = statuses.get_mut(&own.key)
            && let Some(expected) = own.display.dimming_at(own.setting, level)
        {
            status.condition = Condition::Differs;
            status.differences.push(Difference {
                setting: held[&own.key].0.clone(),
                held: own.value.clone(),
                expected,
                reference: Reference::Level(level),
            });
        }
    }
}
