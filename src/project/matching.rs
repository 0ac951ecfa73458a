//! The record of the last match of the panels: when it was made, and what the meter read.
//!
//! A display holds its own readings, so that they follow it to another ID and leave with it.

use super::{Display, DisplayKey, Project, Wall, WallMut};
use crate::model::{Model, Role, Setting, Value};
use crate::text::Flaw;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Match {
    pub(crate) taken: jiff::Timestamp,
    /// The input whose white was trimmed, on a model that keeps trims for each.
    pub(crate) input: Option<String>,
}

/// A colour in CIE 1931 coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chromaticity {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    /// In cd/m².
    pub(crate) luminance: f64,
    pub(crate) white: Option<Chromaticity>,
}

/// One display's part in the last match. A match by eye leaves none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Readings {
    pub(crate) before: Option<Reading>,
    pub(crate) after: Option<Reading>,
    pub(crate) apart: Option<Apart>,
}

/// A display was not part of its wall's last match, but of another. Its readings are of that day and
/// level, and cannot be compared with the others'.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Apart {
    pub(crate) taken: jiff::Timestamp,
    pub(crate) level: u8,
    /// The mean light of its neighbours, in cd/m², if it was matched to them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) neighbours: Option<f64>,
}

impl Readings {
    /// Whether there are any, and they were taken with the wall's last match.
    pub(crate) fn is_of_last_match(&self) -> bool {
        self.apart.is_none() && (self.before.is_some() || self.after.is_some())
    }
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum BadReading {
    #[error("A luminance of {0} is out of range. Give 0-{BRIGHTEST} cd/m².")]
    Luminance(f64),
    #[error("No colour has x {} and y {}. Both are above 0 and add up to at most 1, as in 0.313 and 0.329.", .0.x, .0.y)]
    White(Chromaticity),
}

/// In cd/m², and ten times what an outdoor panel gives.
const BRIGHTEST: f64 = 50_000.0;

impl Reading {
    /// To the digits that a meter can vouch for, as the file keeps it.
    pub(crate) fn rounded(self) -> Self {
        let to = |number: f64, parts: f64| (number * parts).round() / parts;
        let rounded = Self {
            luminance: to(self.luminance, 100.0),
            white: self.white.map(|white| Chromaticity {
                x: to(white.x, 10_000.0),
                y: to(white.y, 10_000.0),
            }),
        };
        match rounded.check() {
            Ok(()) => rounded,
            Err(_) => self,
        }
    }

    pub(crate) fn check(self) -> Result<(), BadReading> {
        if !(0.0..=BRIGHTEST).contains(&self.luminance) {
            return Err(BadReading::Luminance(self.luminance));
        }
        let Some(white) = self.white else {
            return Ok(());
        };
        if white.x > 0.0 && white.y > 0.0 && white.x + white.y <= 1.0 {
            Ok(())
        } else {
            Err(BadReading::White(white))
        }
    }
}

/// A match trims numbers and may turn auto dimming off. It never moves, wakes or switches a display.
fn can_be_matched(setting: &Setting) -> bool {
    setting.is_writable()
        && !setting.is_of_the_wall()
        && !matches!(setting.role, Some(Role::Power | Role::Input | Role::Clock))
}

impl Project {
    pub(crate) fn matched(&self, key: DisplayKey, setting: &Setting) -> Option<&Value> {
        self.display(key)?.matched.get(&setting.name)
    }

    /// Leaves out the displays that are not placed, unless none is: a spare must not dim the wall.
    pub(crate) fn without_spares(&self, keys: &[DisplayKey]) -> Vec<DisplayKey> {
        let is_placed = |key: &DisplayKey| self.display(*key).is_some_and(|it| it.cell.is_some());
        let mut kept = keys.to_vec();
        if keys.iter().any(is_placed) {
            kept.retain(is_placed);
        }
        kept
    }
}

impl WallMut<'_> {
    /// Replaces the record of the last match. A display that is not in `readings` is left with none.
    pub(crate) fn record_match(
        &mut self,
        record: Match,
        readings: impl IntoIterator<Item = (DisplayKey, Readings)>,
    ) {
        self.last_match = Some(record);
        let mut readings: std::collections::HashMap<_, _> = readings.into_iter().collect();
        let keys: Vec<DisplayKey> = self.as_ref().displays().map(|(key, _)| key).collect();
        for key in keys {
            if let Some(display) = self.project.display_mut(key) {
                display.readings = readings.remove(&key).unwrap_or_default();
            }
        }
    }
}

impl Display {
    pub(super) fn check_match(&self, model: &Model, wall: Option<&Wall>) -> Result<(), Flaw> {
        for (name, value) in &self.matched {
            let setting = model.setting(name);
            if !setting.is_some_and(|setting| can_be_matched(setting) && setting.accepts(value)) {
                let cause = format!("A match cannot set {name} to {value}. Remove it.");
                return Err(Flaw::at_key("matched", name, cause));
            }
        }
        if let Some(curve) = &self.curve {
            let dimming = model
                .role(Role::Dimming)
                .and_then(|it| self.matched.get(&it.name)?.number());
            let cause = "A curve needs a matched dimming. Give one, or remove the curve.";
            let dimming = dimming.ok_or_else(|| Flaw::at("curve", cause))?;
            curve
                .check(dimming)
                .map_err(|cause| Flaw::at("curve", cause))?;
        }
        let Readings {
            before,
            after,
            apart,
        } = self.readings;
        let is_odd = |light: f64| !(0.0..=BRIGHTEST).contains(&light);
        if apart.is_some_and(|it| it.level > 100 || it.neighbours.is_some_and(is_odd)) {
            let cause = format!(
                "A match apart has a level of 0-100, and neighbours of 0-{BRIGHTEST} cd/m². Mend it, or remove it."
            );
            return Err(Flaw::at("apart", cause));
        }
        for (field, reading) in [("before", before), ("after", after)] {
            let Some(reading) = reading else { continue };
            reading.check().map_err(|cause| Flaw::at(field, cause))?;
            if wall.is_none_or(|wall| wall.last_match.is_none()) {
                return Err(Flaw::at(
                    field,
                    "A reading needs its date. Give its wall a last_match, or remove the reading.",
                ));
            }
        }
        Ok(())
    }
}
