//! The light and the white that every panel is brought to.

use super::colour::{self, Evenness, Rgb};
use super::panel::Panel;
use crate::project::matching::{Chromaticity, Reading};

/// Gains move in steps and are never raised, so the aim leaves them this much room.
const ROOM: f64 = 0.99;
/// The wall's mean white is worth at most the rest of the dimmest panel's light.
const LEAST_KEPT: f64 = 0.82;
/// A wall this even is left alone, or each match would take a little more of its light.
const EVEN_LIGHT: f64 = 0.025;
const EVEN_WHITE: f64 = 0.0016;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    /// The most light that every panel can give.
    Brightest,
    /// In cd/m².
    Level(f64),
    /// The mean of the panels that are only measured.
    Neighbours,
    /// None: the panels are only read.
    Measure,
}

/// A level that would take raising a gain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OutOfReach {
    /// The panel that holds the others down.
    pub(crate) panel: usize,
    /// In cd/m².
    pub(crate) most: f64,
}

/// The most light that a panel gives at `white` with nothing raised.
pub(super) fn reach(panel: &Panel, found: Reading, white: Option<Chromaticity>) -> f64 {
    match (panel.gains, found.white, white) {
        (Some(_), Some(own), Some(white)) => {
            let least = colour::tint(own, white).into_iter().fold(1.0, f64::min);
            found.luminance * least * ROOM
        }
        _ => found.luminance,
    }
}

/// The mean white, which is nearest to what the maker meant. Panels whose white is fixed decide it,
/// since the others can come to them.
fn common_white(panels: &[(Panel, Reading)]) -> Option<Chromaticity> {
    let mut fixed = Vec::new();
    let mut free = Vec::new();
    for (panel, found) in panels {
        found.white?;
        match panel.gains {
            Some(_) => free.push(*found),
            None => fixed.push(*found),
        }
    }
    let mean = colour::mean_white(&free)?;
    if !fixed.is_empty() {
        return colour::mean_white(&fixed);
    }
    // The white that costs the least light has the least red, green and blue that any panel has.
    let mut least: Rgb = [f64::INFINITY; 3];
    for found in &free {
        let own = colour::rgb(found.luminance, found.white?);
        least = std::array::from_fn(|colour| least[colour].min(own[colour]));
    }
    let cheapest = colour::from_rgb(least).white?;
    let dimmest = free.iter().map(|it| it.luminance).reduce(f64::min)?;
    let on_the_way = (0..10).map(|tenths| {
        let share = f64::from(tenths) / 10.0;
        Chromaticity {
            x: mean.x + share * (cheapest.x - mean.x),
            y: mean.y + share * (cheapest.y - mean.y),
        }
    });
    let is_affordable = |white: &Chromaticity| {
        let keeps_enough = |(panel, found): &(Panel, Reading)| {
            reach(panel, *found, Some(*white)) >= LEAST_KEPT * dimmest
        };
        panels.iter().all(keeps_enough)
    };
    on_the_way
        .into_iter()
        .find(is_affordable)
        .or(Some(cheapest))
}

/// `None` if there is nothing to gain. The aim has no white if none can be trimmed, or measured.
pub(super) fn choose(
    goal: Goal,
    panels: &[(Panel, Reading)],
) -> Result<Option<Reading>, OutOfReach> {
    let white = common_white(panels);
    let reach = |(panel, found): &(Panel, Reading)| reach(panel, *found, white);
    let luminance = match goal {
        Goal::Brightest => {
            let is_even = Evenness::of(panels.iter().map(|(_, found)| *found)).is_some_and(|it| {
                let whites_differ = it.white_spread.is_some_and(|far| far > EVEN_WHITE);
                it.spread <= EVEN_LIGHT && !(white.is_some() && whites_differ)
            });
            if is_even {
                return Ok(None);
            }
            panels.iter().map(reach).reduce(f64::min)
        }
        Goal::Level(level) => {
            // A light trim may be raised, and how far that goes shows only when it is tried.
            let capped = panels.iter().enumerate();
            let capped = capped.filter(|(_, (panel, _))| panel.light.is_none());
            let lowest = capped.min_by(|(_, a), (_, b)| reach(a).total_cmp(&reach(b)));
            if let Some((panel, own)) = lowest
                && reach(own) < level * ROOM
            {
                let most = reach(own);
                return Err(OutOfReach { panel, most });
            }
            Some(level)
        }
        Goal::Measure => None,
        Goal::Neighbours => {
            let fixed = panels.iter().filter(|(panel, _)| panel.is_fixed());
            colour::mean(fixed.map(|(_, found)| found.luminance))
        }
    };
    Ok(luminance.map(|luminance| Reading { luminance, white }))
}
