//! How even a matched wall is at each level.

use super::Evenness;
use crate::model::Role;
use crate::project::curve::Curve;
use crate::project::matching::Reading;
use crate::project::{Display, DisplayKey, WallRef};

/// The levels that a match is judged at.
pub(crate) const LEVELS: [u8; 6] = [100, 75, 50, 35, 25, 10];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spread {
    pub(crate) level: u8,
    pub(crate) evenness: Evenness,
    /// Every display was read at this level. Otherwise the figure is worked out from the curves.
    pub(crate) is_measured: bool,
}

/// For the displays that a meter has matched. The levels below 100 need a curve on each of them.
pub(crate) fn spreads(wall: WallRef) -> Vec<Spread> {
    let displays = wall
        .displays()
        .filter(|(_, it)| it.readings.after.is_some());
    let displays: Vec<(DisplayKey, &Display)> = displays.collect();
    let highest = |display: &Display| match &display.curve {
        Some(Curve::Measured(measured)) => Some(measured.span.highest),
        Some(Curve::ByEye { .. }) | None => None,
    };
    let mut first = displays
        .iter()
        .filter(|(_, it)| it.readings.is_of_last_match());
    let full = first.find_map(|(_, display)| highest(display));
    let worked_out = |(key, display): &(DisplayKey, &Display), level| {
        let Some(Curve::Measured(measured)) = &display.curve else {
            return None;
        };
        let setting = wall
            .project
            .link(key.link)?
            .config
            .model
            .role(Role::Dimming)?;
        let dimming = display.dimming_at(setting, level)?.number()?;
        let mut luminance = measured.response.light_at(dimming);
        if display
            .readings
            .apart
            .is_some_and(|it| it.neighbours.is_some())
        {
            // Its span is that of the others, as bright as they had become by then.
            luminance *= full? / measured.span.highest;
        }
        Some(Reading {
            luminance,
            white: None,
        })
    };
    let is_one_match = displays.iter().all(|(_, it)| it.readings.apart.is_none());
    let spread = |level: u8| {
        let is_measured = level == 100 && is_one_match;
        let light = |it: &(DisplayKey, &Display)| {
            if is_measured {
                it.1.readings.after
            } else {
                worked_out(it, level)
            }
        };
        let lights: Vec<Reading> = displays.iter().map(light).collect::<Option<_>>()?;
        Some(Spread {
            level,
            evenness: Evenness::of(lights)?,
            is_measured,
        })
    };
    LEVELS.into_iter().filter_map(spread).collect()
}
