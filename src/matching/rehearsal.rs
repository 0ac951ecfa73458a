//! The solver on simulated 3 x 3 walls, judged by their true light. For a test and the benchmark.

use super::levels::LEVELS;
use super::panel::Position;
use super::{Evenness, Extent, Goal, Knob, Next, Panel, Solver};
use crate::link::{Config, Endpoint};
use crate::model::{Catalog, Role};
use crate::project::Link;
use crate::project::curve::Curve;
use crate::project::matching::Reading;
use crate::protocol::SetId;
use crate::sim::{Drive, Optics, VirtualMeter};

const PANELS: u64 = 9;

/// As `multivision` leaves the factory.
pub(crate) const DIMMING: Panel = Panel {
    light: Some(Knob {
        min: 0.0,
        max: 100.0,
        step: 1.0,
        found: 80.0,
    }),
    gains: None,
    sweep: Some(Extent::ToAim),
};

/// As `model-a` leaves the factory.
pub(crate) const GAINS: Panel = Panel {
    light: None,
    sweep: None,
    gains: Some(
        [Knob {
            min: 0.0,
            max: 255.0,
            step: 1.0,
            found: 128.0,
        }; 3],
    ),
};

pub(super) fn light(optics: &Optics, position: Position) -> crate::sim::Light {
    let mut drive = Drive::FACTORY;
    if let Some(dimming) = position.light {
        drive.dimming = dimming / 100.0;
    }
    if let Some(gains) = position.gains {
        drive.gains = gains.map(|gain| gain / 128.0);
    }
    optics.emit(drive, 1.0)
}

/// The spread of light that each of [`LEVELS`] may have.
pub(crate) const TARGETS: [(u8, f64); 6] = {
    let [full, three_quarters, half, third, quarter, tenth] = LEVELS;
    [
        (full, 0.03),
        (three_quarters, 0.04),
        (half, 0.04),
        (third, 0.04),
        (quarter, 0.04),
        (tenth, 0.06),
    ]
};

/// The worst of all the walls, but for the median.
#[derive(Debug, Default)]
pub(crate) struct Figures {
    pub(crate) spread: f64,
    /// At each of [`LEVELS`], for panels that get a curve.
    pub(crate) by_level: [f64; 6],
    pub(crate) white: f64,
    /// The share of the dimmest panel's light that is lost, on the dimmest panel afterwards.
    pub(crate) lost: f64,
    pub(crate) most_readings: usize,
    pub(crate) median_readings: usize,
    pub(crate) most_visits: usize,
    /// Walls on which a reading was doubted, or a panel missed the aim.
    pub(crate) troubled: usize,
}

/// The true spread at each of [`LEVELS`], with the dimming that a project would give the panels.
fn by_level(solver: &Solver, wall: &[Optics], link: &Link) -> Option<[f64; 6]> {
    let dimming = link.config.model.role(Role::Dimming)?;
    let places = || 0..wall.len();
    let after = Evenness::of(places().filter_map(|at| solver.readings(at).after))?;
    let highest = solver.aim().map_or(after.mean, |aim| aim.luminance);
    let panels = places().map(|at| Some((solver.response(at)?, highest)));
    let mut displays = Vec::new();
    for (at, curve) in Curve::shared(&panels.collect::<Option<Vec<_>>>()?)
        .into_iter()
        .enumerate()
    {
        let matched = dimming.range()?.nearest(solver.position(at).light?);
        let mut display = link.displays.first()?.clone();
        display.matched.insert(dimming.name.clone(), matched);
        display.curve = curve;
        displays.push(display);
    }
    Some(LEVELS.map(|level| {
        let lights = places().map(|at| {
            let mut position = solver.position(at);
            position.light = displays[at]
                .dimming_at(dimming, level)
                .and_then(|it| it.number());
            light(&wall[at], position).into()
        });
        Evenness::of(lights).map_or(f64::INFINITY, |it| it.spread)
    }))
}

/// One `multivision` display, as a project holds it.
fn link() -> Option<Link> {
    let model = Catalog::load(None).find("multivision").ok()?;
    let mut link = Link::new(Config::new(Endpoint::Demo, model));
    link.add_displays([SetId::FIRST]);
    Some(link)
}

/// `optics` makes a panel from a seed.
pub(crate) fn rehearse(
    panel: Panel,
    optics: fn(u64) -> Optics,
    seeds: std::ops::Range<u64>,
) -> Figures {
    let link = link();
    let mut figures = Figures::default();
    let mut counts = Vec::new();
    for seed in seeds {
        let wall: Vec<Optics> = (0..PANELS).map(|at| optics(seed * PANELS + at)).collect();
        let mut meter = VirtualMeter::seeded(!seed);
        let mut solver = Solver::new(wall.iter().map(|_| panel), Goal::Brightest);
        let truth = |solver: &Solver| -> Vec<Reading> {
            let lights = wall.iter().enumerate();
            lights
                .map(|(at, it)| light(it, solver.position(at)).into())
                .collect()
        };
        let dimmest = |all: &[Reading]| all.iter().map(|it| it.luminance).fold(f64::MAX, f64::min);
        let before = truth(&solver);
        let mut stops = Vec::new();
        while let Next::Read(at) = solver.next() {
            stops.push(at);
            solver.take(meter.read(light(&wall[at], solver.position(at))).into());
        }
        let after = truth(&solver);
        let has_missed = (0..wall.len()).any(|at| solver.has_missed(at));
        figures.troubled += usize::from(solver.next() != Next::Done || has_missed);
        if let Some(evenness) = Evenness::of(after.iter().copied()) {
            figures.spread = figures.spread.max(evenness.spread);
            figures.white = figures.white.max(evenness.white_spread.unwrap_or_default());
        }
        if panel.sweep.is_some() {
            let spreads = link.as_ref().and_then(|it| by_level(&solver, &wall, it));
            for (worst, own) in figures
                .by_level
                .iter_mut()
                .zip(spreads.unwrap_or([f64::INFINITY; 6]))
            {
                *worst = worst.max(own);
            }
        }
        figures.lost = figures.lost.max(1.0 - dimmest(&after) / dimmest(&before));
        let times = |stops: &[usize], at| stops.iter().filter(|it| **it == at).count();
        counts.extend((0..wall.len()).map(|at| times(&stops, at)));
        stops.dedup();
        let visits = (0..wall.len()).map(|at| times(&stops, at));
        figures.most_visits = visits.fold(figures.most_visits, usize::max);
    }
    counts.sort_unstable();
    figures.most_readings = counts.last().copied().unwrap_or_default();
    figures.median_readings = counts.get(counts.len() / 2).copied().unwrap_or_default();
    figures
}
