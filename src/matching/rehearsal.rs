//! The solver on simulated 3 x 3 walls, judged by their true light. For a test and the benchmark.

use super::tuner::Position;
use super::{Evenness, Goal, Knob, Next, Panel, Solver};
use crate::project::matching::Reading;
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
};

/// As `model-a` leaves the factory.
pub(crate) const GAINS: Panel = Panel {
    light: None,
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

/// The worst of all the walls, but for the median.
#[derive(Debug, Default)]
pub(crate) struct Figures {
    pub(crate) spread: f64,
    pub(crate) white: f64,
    /// The share of the dimmest panel's light that is lost, on the dimmest panel afterwards.
    pub(crate) lost: f64,
    pub(crate) most_readings: usize,
    pub(crate) median_readings: usize,
    pub(crate) most_visits: usize,
    /// Walls on which a reading was doubted, or a panel missed the aim.
    pub(crate) troubled: usize,
}

pub(crate) fn rehearse(panel: Panel, seeds: std::ops::Range<u64>) -> Figures {
    let mut figures = Figures::default();
    let mut counts = Vec::new();
    for seed in seeds {
        let wall: Vec<Optics> = (0..PANELS)
            .map(|at| Optics::seeded(seed * PANELS + at))
            .collect();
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
