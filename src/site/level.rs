//! A wall's level as it is now, and a step up or down from it.

use super::{Holding, LiveWall};
use crate::model::{Role, Setting, Value};
use crate::project::DisplayKey;
use crate::project::level::{Dimmed, Level};

/// Steps on from `level` until `changes` says that something would, since several levels may give
/// the same dimming.
fn next_level(level: u8, by: i8, changes: impl Fn(u8) -> bool) -> u8 {
    let mut next = level;
    loop {
        let further = next.saturating_add_signed(by).min(100);
        if further == next || changes(further) {
            return further;
        }
        next = further;
    }
}

/// From its own level, and never the other way, as it would from above its matched dimming.
fn step_alone(own: &Dimmed, by: i8) -> Option<Value> {
    let held = own.value.number()?;
    let dimming = |level| own.display.dimming_at(own.setting, level);
    let moves = |level| {
        dimming(level)
            .and_then(|it| it.number())
            .is_some_and(|it| (it - held) * f64::from(by) > 0.0)
    };
    let level = next_level(own.own_level(), by, moves);
    moves(level).then(|| dimming(level))?
}

impl<'a> LiveWall<'a> {
    fn dimmed(self, keys: &[DisplayKey]) -> (Vec<Dimmed<'a>>, Holding<()>) {
        let (held, whole) = self.gather(keys, Role::Dimming);
        let project = self.wall.project;
        let dimmed =
            |(key, setting, value): (DisplayKey, &'a std::sync::Arc<Setting>, &'a Value)| {
                Some(Dimmed {
                    key,
                    display: project.display(key)?,
                    setting,
                    value,
                })
            };
        (held.into_iter().filter_map(dimmed).collect(), whole)
    }

    /// Where they differ, it has each display's own level.
    pub(crate) fn level(self, keys: &[DisplayKey]) -> Holding<u8> {
        let (dimmed, whole) = self.dimmed(keys);
        let source = match whole {
            Holding::Same((), source) => source,
            Holding::Unreadable => return Holding::Unreadable,
            Holding::Unknown | Holding::Mixed(_) => return Holding::Unknown,
        };
        match Level::of(&dimmed).and_then(|it| it.shared()) {
            Some(level) => Holding::Same(level, source),
            None => Holding::Mixed(dimmed.iter().map(Dimmed::own_level).collect()),
        }
    }

    fn step_level(self, keys: &[DisplayKey], by: i8) -> Vec<(DisplayKey, Value)> {
        let (dimmed, _) = self.dimmed(keys);
        let is_balanced = dimmed.iter().all(|it| it.display.has_balance(it.setting));
        let (level, off) = match Level::of(&dimmed) {
            Some(Level::At { level, off }) if off.is_empty() || is_balanced => (level, off),
            // What sets them apart may be a balance that the project does not know.
            _ => {
                return dimmed
                    .iter()
                    .filter_map(|it| Some((it.key, step_alone(it, by)?)))
                    .collect();
            }
        };
        let changes = |level| {
            dimmed
                .iter()
                .any(|it| !off.contains(&it.key) && !it.is_at(level))
        };
        let level = next_level(level, by, changes);
        let project = self.wall.project;
        let value = |&key: &DisplayKey| {
            let dimming = project.model_of(key)?.writable(Role::Dimming)?;
            Some((key, project.display(key)?.dimming_at(dimming, level)?))
        };
        keys.iter().filter_map(value).collect()
    }

    /// The values that lie a step from those of now, for dimming a step of level. Displays that
    /// differ stay apart, so that none jumps.
    pub(crate) fn step(self, keys: &[DisplayKey], role: Role, by: i8) -> Vec<(DisplayKey, Value)> {
        if role == Role::Dimming {
            return self.step_level(keys, by);
        }
        let (held, _) = self.gather(keys, role);
        let moved = held.into_iter().filter_map(|(key, setting, value)| {
            Some((
                key,
                setting.range()?.nearest(value.number()? + f64::from(by)),
            ))
        });
        moved.collect()
    }
}
