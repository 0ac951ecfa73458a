//! A wall's level and its displays' dimming: the one way from the first to the second, and the one
//! way back.

use super::curve::Curve;
use std::sync::Arc;

use super::{Display, DisplayKey, Link, Project};
use crate::model::{Model, Role, Setting, Value};
use crate::protocol::SetId;

/// A display, its dimming setting, and the value that it holds.
#[derive(Clone, Copy)]
pub(crate) struct Dimmed<'a> {
    pub(crate) key: DisplayKey,
    pub(crate) display: &'a Display,
    pub(crate) setting: &'a Setting,
    pub(crate) value: &'a Value,
}

/// What some displays' dimming says of their level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    /// More than half are at this one. `off` are the others.
    At { level: u8, off: Vec<DisplayKey> },
    /// No level explains more than half. With the middle one of their own levels.
    Scattered { middle: u8 },
}

impl Level {
    pub(crate) fn percent(&self) -> u8 {
        match self {
            Self::At { level, .. } => *level,
            Self::Scattered { middle } => *middle,
        }
    }

    /// The level that every one of them is at.
    pub(crate) fn shared(&self) -> Option<u8> {
        matches!(self, Self::At { off, .. } if off.is_empty()).then(|| self.percent())
    }

    /// `None` for no displays.
    pub(crate) fn of(displays: &[Dimmed]) -> Option<Self> {
        let mut own: Vec<u8> = displays.iter().map(Dimmed::own_level).collect();
        own.sort_unstable();
        let middle = *own.get(own.len() / 2)?;
        let mut support = [0_usize; 101];
        for level in displays.iter().flat_map(Dimmed::levels) {
            support[usize::from(level)] += 1;
        }
        // Rounding lets neighbouring levels give the same values. A round one was likely meant.
        let merit = |level: &u8| {
            (
                support[usize::from(*level)],
                level.is_multiple_of(5),
                std::cmp::Reverse(level.abs_diff(middle)),
            )
        };
        let level = (0..=100).max_by_key(merit)?;
        if support[usize::from(level)] * 2 <= displays.len() {
            return Some(Self::Scattered { middle });
        }
        let off = displays.iter().filter(|it| !it.is_at(level));
        Some(Self::At {
            level,
            off: off.map(|it| it.key).collect(),
        })
    }
}

impl Dimmed<'_> {
    pub(crate) fn is_at(&self, level: u8) -> bool {
        self.display.dimming_at(self.setting, level).as_ref() == Some(self.value)
    }

    /// The first level whose dimming is not `too_low`, or 101.
    fn first_level(&self, too_low: impl Fn(f64, f64) -> bool) -> u8 {
        let levels: [u8; 101] = std::array::from_fn(|level| level as u8);
        let is_too_low = |level: &u8| {
            let dimming = self
                .display
                .dimming_at(self.setting, *level)
                .and_then(|it| it.number());
            dimming
                .zip(self.value.number())
                .is_none_or(|(dimming, held)| too_low(dimming, held))
        };
        levels.partition_point(is_too_low) as u8
    }

    /// Those that give its value.
    fn levels(&self) -> std::ops::Range<u8> {
        self.first_level(|dimming, held| dimming < held)
            ..self.first_level(|dimming, held| dimming <= held)
    }

    /// The level that it comes nearest to by itself.
    pub(crate) fn own_level(&self) -> u8 {
        let levels = self.levels();
        if self.is_at(100) {
            return 100;
        }
        levels
            .start
            .midpoint(levels.end.saturating_sub(1).max(levels.start))
            .min(100)
    }
}

impl Display {
    /// The value of `dimming` that shows `level`. With no curve it is that percentage of the matched
    /// value, or else of the highest.
    pub(crate) fn dimming_at(&self, dimming: &Setting, level: u8) -> Option<Value> {
        let range = dimming.range()?;
        let matched = self.matched.get(&dimming.name).and_then(Value::number);
        let full = matched.unwrap_or(range.max.get());
        Some(range.nearest(match &self.curve {
            Some(curve) => curve.dimming_at(full, level),
            None => full * f64::from(level) / 100.0,
        }))
    }

    /// Whether the project knows what dimming makes it look like its neighbours.
    pub(crate) fn has_balance(&self, dimming: &Setting) -> bool {
        self.matched.contains_key(&dimming.name)
    }

    /// The model's dimming, if it has a balance.
    pub(crate) fn balanced_dimming<'a>(&self, model: &'a Model) -> Option<&'a Arc<Setting>> {
        model
            .writable(Role::Dimming)
            .filter(|it| self.has_balance(it))
    }

    /// Changes its balance so that `level` gives `value`, as far as its range allows. A measured
    /// curve keeps its shape, and one by eye is dropped unless it gives that value already.
    pub(crate) fn balance_at(&mut self, dimming: &Setting, level: u8, value: &Value) {
        let Some((range, held)) = dimming.range().zip(value.number()) else {
            return;
        };
        if self.has_balance(dimming) && self.dimming_at(dimming, level).as_ref() == Some(value) {
            return;
        }
        let mut full = held * 100.0 / f64::from(level.max(1));
        self.curve = match self.curve.take() {
            Some(Curve::Measured(old)) => {
                let span = old
                    .span
                    .scaled(old.response.light_at(held) / old.span.light_at(level));
                let curve = Curve::measured(old.response.clone(), span).ok();
                if curve.is_some() {
                    full = old.response.dimming_for(span.highest);
                }
                curve
            }
            Some(Curve::ByEye { .. }) | None => None,
        };
        self.matched
            .insert(dimming.name.clone(), range.nearest(full));
    }
}

impl Link {
    pub(crate) fn balanced_ids(&self) -> Vec<SetId> {
        let balanced = self
            .displays
            .iter()
            .filter(|it| it.balanced_dimming(&self.config.model).is_some());
        balanced.map(|it| it.id).collect()
    }
}

impl Project {
    /// The displays that `dimming_of` knows the dimming of, for [`Level::of`].
    pub(crate) fn dimmed<'a>(
        &'a self,
        keys: impl IntoIterator<Item = DisplayKey>,
        dimming_of: impl Fn(DisplayKey, &Setting) -> Option<&'a Value>,
    ) -> Vec<Dimmed<'a>> {
        let dimmed = |key: DisplayKey| {
            let setting = self.link(key.link)?.config.model.writable(Role::Dimming)?;
            let value = dimming_of(key, setting).filter(|it| it.number().is_some())?;
            Some(Dimmed {
                key,
                display: self.display(key)?,
                setting,
                value,
            })
        };
        keys.into_iter().filter_map(dimmed).collect()
    }

    /// Takes the dimming that these displays hold for their balance, and returns the level that they
    /// are then at. As in a match, that is 100, unless most have a balance and are at a level of it:
    /// then it is that level, or the next that leaves every one room. With `None`, all are at 0.
    pub(crate) fn keep_balance(&mut self, held: &[(DisplayKey, Value)]) -> Option<u8> {
        let value_of = |key, _: &Setting| {
            held.iter()
                .find(|(own, _)| *own == key)
                .map(|(_, value)| value)
        };
        let dimmed = self.dimmed(held.iter().map(|(key, _)| *key), value_of);
        let is_lit = |it: &Dimmed| it.value.number().is_some_and(|held| held > 0.0);
        if !dimmed.iter().any(is_lit) {
            return None;
        }
        let balanced = |it: &Dimmed, level| {
            let mut trial = Display::new(it.key.id);
            trial.matched.clone_from(&it.display.matched);
            trial.curve.clone_from(&it.display.curve);
            trial.balance_at(it.setting, level, it.value);
            let fits = trial.dimming_at(it.setting, level).as_ref() == Some(it.value);
            fits.then_some((it.key, trial))
        };
        let all_at = |level| {
            let displays: Option<Vec<_>> = dimmed.iter().map(|it| balanced(it, level)).collect();
            Some((level, displays?))
        };
        let known: Vec<Dimmed> = dimmed
            .iter()
            .copied()
            .filter(|it| it.display.has_balance(it.setting))
            .collect();
        let lowest = match Level::of(&known) {
            Some(Level::At { level, off }) if (known.len() - off.len()) * 2 > dimmed.len() => {
                level.max(1)
            }
            _ => 100,
        };
        let (level, displays) = (lowest..=100).find_map(all_at)?;
        for (key, trial) in displays {
            let display = self.display_mut(key)?;
            (display.matched, display.curve) = (trial.matched, trial.curve);
        }
        Some(level)
    }
}

impl<'a> super::WallRef<'a> {
    pub(crate) fn scene_levels(self) -> impl Iterator<Item = u8> + 'a {
        self.wall.scenes.iter().filter_map(|scene| scene.level)
    }

    /// The displays whose `saved` dimming is that of a level which most of the wall shares. It says
    /// how the wall was dimmed that day, and nothing of the panel.
    pub(crate) fn at_common_level(
        self,
        saved: impl Fn(DisplayKey, &Setting) -> Option<&'a Value>,
    ) -> Vec<Dimmed<'a>> {
        let mut dimmed = self.project.dimmed(self.keys_in_service(), saved);
        match Level::of(&dimmed) {
            Some(Level::At { off, .. }) => dimmed.retain(|it| !off.contains(&it.key)),
            Some(Level::Scattered { .. }) | None => dimmed.clear(),
        }
        dimmed
    }
}
