//! A panel as the solver knows it: what can be turned, and how far.

use super::sweep::Extent;

/// A number setting, and where it was found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Knob {
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) step: f64,
    pub(crate) found: f64,
}

impl Knob {
    /// The logarithm of how far it is turned up. A step is added, so that its lowest has one.
    pub(super) fn turn(self, value: f64) -> f64 {
        (value - self.min + self.step).ln()
    }

    pub(super) fn at_turn(self, turn: f64) -> f64 {
        self.nearest(turn.exp() + self.min - self.step)
    }

    pub(super) fn nearest(self, value: f64) -> f64 {
        ((value / self.step).round() * self.step).clamp(self.min, self.max)
    }

    /// Above where it was found, a gain may clip the brightest tones.
    pub(super) fn never_raised(self) -> Self {
        Self {
            max: self.found,
            ..self
        }
    }
}

/// What can be turned on one panel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Panel {
    pub(crate) light: Option<Knob>,
    pub(crate) gains: Option<[Knob; 3]>,
    /// If its light trim is its dimming, and it is to get a curve.
    pub(crate) sweep: Option<Extent>,
}

/// A value for each knob that a panel has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Position {
    pub(crate) light: Option<f64>,
    pub(crate) gains: Option<[f64; 3]>,
}

impl Panel {
    pub(super) fn is_fixed(&self) -> bool {
        self.light.is_none() && self.gains.is_none()
    }

    pub(crate) fn found(&self) -> Position {
        Position {
            light: self.light.map(|knob| knob.found),
            gains: self.gains.map(|knobs| knobs.map(|knob| knob.found)),
        }
    }
}
