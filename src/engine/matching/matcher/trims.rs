//! Between the solver's knobs and the displays' settings.

use std::sync::Arc;

use super::Matcher;
use crate::engine::matching::Found;
use crate::engine::{Changes, Engine, Results, Task};
use crate::jobs::Change;
use crate::matching::{Extent, Knob, Panel};
use crate::model::{Role, Setting};
use crate::project::curve::Curve;
use crate::project::{DisplayKey, LinkKey, Project};

/// A panel that follows its neighbours needs a curve only if they have one.
fn extent(project: &Project, references: &[DisplayKey]) -> Option<Extent> {
    if references.is_empty() {
        return Some(Extent::ToAim);
    }
    let mut references = references.iter().filter_map(|key| project.display(*key));
    references
        .any(|it| matches!(it.curve, Some(Curve::Measured(_))))
        .then_some(Extent::Whole)
}

pub(super) fn panel(project: &Project, found: &Found, key: DisplayKey) -> Panel {
    let knob = |setting: &Arc<Setting>| {
        let range = setting.range()?;
        Some(Knob {
            min: range.min.get(),
            max: range.max.get(),
            step: range.step.get(),
            found: found.value(key, setting)?.number()?,
        })
    };
    let Some(trimmed) = found.scope.trimmed.get(&key) else {
        return Panel::default();
    };
    let gains = trimmed.white.as_ref().and_then(|white| {
        let [red, green, blue] = &white.gains;
        Some([knob(red)?, knob(green)?, knob(blue)?])
    });
    let is_dimming = trimmed
        .light
        .as_ref()
        .is_some_and(|it| it.is(Role::Dimming));
    Panel {
        sweep: extent(project, &found.scope.references).filter(|_| is_dimming),
        light: trimmed.light.as_ref().and_then(knob),
        gains,
    }
}

impl Matcher {
    pub(super) fn all_wanted(&self) -> impl Iterator<Item = (LinkKey, Change)> {
        let trims = (0..self.route.len()).flat_map(|at| self.wanted(at));
        trims.chain(self.standing.clone())
    }

    /// The trims that the solver wants a display to hold.
    fn wanted(&self, at: usize) -> Changes {
        let key = self.route[at];
        let Some(trimmed) = self.found.scope.trimmed.get(&key) else {
            return Changes::new();
        };
        let position = self.solver.position(at);
        let numbers = position.light.into_iter();
        let numbers = numbers.chain(position.gains.into_iter().flatten());
        let change = |(setting, number): (&Arc<Setting>, f64)| Change {
            id: key.id,
            setting: setting.clone(),
            value: setting.range().map(|range| range.nearest(number)),
        };
        let changes = trimmed.for_white().zip(numbers).map(change);
        changes.map(|change| (key.link, change)).collect()
    }

    /// Writes what the displays should hold and do not, if there is anything.
    pub(super) fn write(&mut self, engine: &mut Engine) -> Option<Task<Results>> {
        let mut wanted = self.standing.clone();
        wanted.extend(self.touched.iter().flat_map(|at| self.wanted(*at)));
        let mut back = Changes::new();
        let mut changes = Changes::new();
        for (link, change) in wanted {
            let id = change.id;
            let key = DisplayKey { link, id };
            let place = (key, change.setting.name.clone());
            if let Some(found) = self.found.value(key, &change.setting)
                && let Some(value) = &change.value
                && value != self.written.get(&place).unwrap_or(found)
            {
                self.written.insert(place, value.clone());
                let mut old = change.clone();
                old.value = Some(found.clone());
                back.push((link, old));
                changes.push((link, change));
            }
        }
        if changes.is_empty() {
            return None;
        }

        engine.borrow(&self.loan, &back);
        Some(engine.try_out(changes))
    }
}
