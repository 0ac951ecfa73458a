//! The second visit to one panel: bring it to the aim, read its curve, and prove the result.
//!
//! A panel that gets a curve is first read at its lowest. That is the largest change of all, so it
//! shows both that the probe is on this panel and how long the light takes to settle.

use super::doubt::{BLACK, Doubt};
use super::panel::{Knob, Panel, Position};
use super::sweep::{Extent, Sweep};
use super::tuner::{Tuned, Tuner, is_poor};
use crate::project::curve::Response;
use crate::project::matching::Reading;

/// Of one panel, in both visits.
const MOST_READINGS: usize = 16;
/// As ratios of light: how far a panel may have drifted since the first visit, and within this one.
const DRIFT: f64 = 1.16;
const STEADY: f64 = 1.04;
/// A lowest light below this share of the aim cannot be that of a panel that was matched before.
const PLAINLY_LOWER: f64 = 0.8;
/// The share of its dimming that a panel is read at, if the meter cannot read its lowest.
const ABOVE_DARK: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
enum Step {
    Lowest,
    /// It seemed to need no tuning, and is read again as it was found.
    Checking,
    Tuning,
    /// At this dimming.
    Sweeping(Tuned, f64),
    /// The last reading is always of the values that are left.
    Closing(Tuned),
}

#[derive(Debug)]
pub(super) struct Visit {
    panel: Panel,
    before: Reading,
    aim: Option<Reading>,
    retries: u32,
    step: Step,
    tuner: Option<Tuner>,
    /// The lowest dimming to read, and its light once that is known.
    lowest: f64,
    lowest_light: Option<f64>,
    /// Since the lowest, nothing has been read that shows the probe to be on the panel.
    is_unproven: bool,
    sweep: Option<Sweep>,
}

fn are_within(ratio: f64, a: f64, b: f64) -> bool {
    a <= b * ratio && b <= a * ratio
}

impl Visit {
    /// `None` if the panel needs none.
    pub(super) fn new(
        panel: Panel,
        before: Reading,
        aim: Option<Reading>,
        retries: u32,
    ) -> Option<Self> {
        let tuner = aim.and_then(|aim| Tuner::new(panel, before, aim, retries));
        let knob = panel.sweep.and(panel.light);
        let step = match knob {
            Some(_) => Step::Lowest,
            None if tuner.is_some() => Step::Tuning,
            None => return None,
        };
        Some(Self {
            panel,
            before,
            aim,
            retries,
            step,
            tuner,
            lowest: knob.map_or(0.0, |knob| knob.min),
            lowest_light: None,
            is_unproven: false,
            sweep: None,
        })
    }

    fn knob(&self) -> Option<(Extent, Knob)> {
        self.panel.sweep.zip(self.panel.light)
    }

    pub(super) fn position(&self) -> Position {
        let dimmed = |position, dimming| Position {
            light: Some(dimming),
            ..position
        };
        match (self.step, &self.tuner) {
            (Step::Lowest, _) => dimmed(self.panel.found(), self.lowest),
            (Step::Tuning, Some(tuner)) => tuner.position(),
            (Step::Checking | Step::Tuning, _) => self.panel.found(),
            (Step::Sweeping(tuned, dimming), _) => dimmed(tuned.position, dimming),
            (Step::Closing(tuned), _) => tuned.position,
        }
    }

    /// The meter has failed, perhaps for want of light. Returns whether a little more will be tried.
    pub(super) fn try_brighter(&mut self) -> bool {
        let (Step::Lowest, Some((_, knob))) = (self.step, self.knob()) else {
            return false;
        };
        let brighter = knob.nearest(knob.min + ABOVE_DARK * (knob.found - knob.min));
        let is_brighter = brighter > self.lowest;
        self.lowest = brighter;
        is_brighter
    }

    /// Whether the readings that a doubted one was judged by may be the ones that are wrong.
    pub(super) fn must_start_again(&self, doubt: Doubt) -> bool {
        self.is_unproven || self.sweep.is_some() || matches!(doubt, Doubt::Unmoved | Doubt::Unlike)
    }

    pub(super) fn doubt(&self, reading: Reading) -> Option<Doubt> {
        let light = reading.luminance;
        let unlike = |is_like: bool| (!is_like).then_some(Doubt::Unlike);
        match self.step {
            Step::Lowest => unlike(light <= self.before.luminance * DRIFT),
            Step::Sweeping(_, dimming) => self.sweep.as_ref()?.doubt(dimming, light),
            _ if light < BLACK => Some(Doubt::Black),
            _ if self.is_as_at_its_lowest(light) => Some(Doubt::Unmoved),
            Step::Checking => unlike(are_within(DRIFT, light, self.before.luminance)),
            Step::Tuning => self.tuner.as_ref()?.doubt(reading),
            Step::Closing(tuned) => {
                // A probe that has slipped part of the way gives a curve that looks like any other.
                let ratio = if self.sweep.is_some() { STEADY } else { DRIFT };
                unlike(are_within(ratio, light, tuned.reading.luminance))
            }
        }
    }

    fn is_as_at_its_lowest(&self, light: f64) -> bool {
        let raised = self.knob().zip(self.position().light);
        let is_raised = |((_, knob), dimming): ((_, Knob), f64)| {
            dimming - self.lowest > (knob.max - knob.min) / 3.0
        };
        self.is_unproven
            && raised.is_some_and(is_raised)
            && self
                .lowest_light
                .is_some_and(|lowest| light < lowest * 1.02)
    }

    /// Whether the panel is off the aim if it is left as it was found.
    pub(super) fn needs_tuning(&self) -> bool {
        self.tuner.is_some()
    }

    /// Takes the reading of [`Self::position`], which is the panel's `count`th. It gives the result,
    /// or has a new position to try.
    pub(super) fn take(
        &mut self,
        reading: Reading,
        count: usize,
    ) -> Option<(Tuned, Option<Response>)> {
        let position = self.position();
        let light = reading.luminance;
        self.is_unproven = false;
        let tuned = match self.step {
            Step::Lowest => {
                self.take_lowest(light);
                return None;
            }
            Step::Checking => {
                let tuner = |aim| Tuner::new(self.panel, reading, aim, self.retries);
                self.tuner = self.aim.and_then(tuner).map(Tuner::without_detour);
                if self.tuner.is_some() {
                    self.step = Step::Tuning;
                    return None;
                }
                Tuned {
                    position,
                    reading,
                    has_missed: false,
                }
            }
            Step::Tuning => self.tuner.as_mut()?.take(reading)?,
            Step::Sweeping(tuned, dimming) => {
                self.sweep.as_mut()?.take(dimming, light);
                tuned
            }
            Step::Closing(tuned) => return Some(self.close(tuned, reading)),
        };
        if self.sweep.is_none() {
            self.sweep = self.begin_sweep(tuned);
        }
        let spare = MOST_READINGS.saturating_sub(count + 1);
        self.step = match self.sweep.as_ref().and_then(|sweep| sweep.next(spare)) {
            Some(dimming) => Step::Sweeping(tuned, dimming),
            None if position == tuned.position => return Some(self.close(tuned, reading)),
            None => Step::Closing(tuned),
        };
        None
    }

    fn take_lowest(&mut self, light: f64) {
        self.lowest_light = Some(light);
        self.is_unproven = true;
        if self
            .aim
            .is_some_and(|aim| light < PLAINLY_LOWER * aim.luminance)
        {
            self.tuner = self.tuner.take().map(Tuner::without_detour);
        }
        self.step = match self.tuner {
            Some(_) => Step::Tuning,
            None => Step::Checking,
        };
    }

    fn begin_sweep(&self, tuned: Tuned) -> Option<Sweep> {
        let (extent, knob) = self.knob()?;
        let left = tuned.position.light?;
        let highest = match extent {
            Extent::ToAim => left,
            Extent::Whole => knob.max,
        };
        let ends = [self.lowest.min(left), highest];
        let mut sweep = Sweep::new(knob, ends, (left, tuned.reading.luminance));
        // With other gains, the lowest must be read anew.
        if tuned.position.gains == self.panel.found().gains && self.lowest < left {
            sweep.take(self.lowest, self.lowest_light?);
        }
        Some(sweep)
    }

    fn close(&mut self, tuned: Tuned, reading: Reading) -> (Tuned, Option<Response>) {
        if let Some((sweep, dimming)) = self.sweep.as_mut().zip(tuned.position.light) {
            sweep.take(dimming, reading.luminance);
        }
        let reading = Reading {
            white: reading.white.or(tuned.reading.white),
            ..reading
        };
        let tuned = match (&self.tuner, self.aim) {
            (Some(own), _) => own.confirmed(reading),
            (None, aim) => Tuned {
                reading,
                has_missed: aim.is_some_and(|aim| is_poor(reading, aim.luminance)),
                ..tuned
            },
        };
        (tuned, self.sweep.as_ref().and_then(Sweep::response))
    }
}
