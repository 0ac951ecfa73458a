//! How one panel's dimming follows the wall's level, where a match has found that out.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Curve {
    /// At this level, below 100, the eye has matched the panel with this dimming.
    ByEye {
        level: u8,
        dimming: f64,
    },
    Measured(Arc<Measured>),
}

/// The light of level 0 and of level 100, in cd/m². The levels lie evenly between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) lowest: f64,
    pub(crate) highest: f64,
}

/// A panel's light at some values of its dimming, and what follows for those between.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Response {
    /// Dimming and cd/m². There are at least two, and both rise from each to the next.
    points: Vec<(f64, f64)>,
    /// At each point.
    slopes: Vec<f64>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Measured {
    pub(crate) response: Response,
    pub(crate) span: Span,
    /// The dimming of each level, since a wall's level is found by trying them all.
    by_level: Vec<f64>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum BadCurve {
    #[error(
        "A curve needs 2-{MOST_POINTS} points, each with more dimming and more light than the last. Mend it, or remove the curve."
    )]
    Points,
    #[error(
        "A curve's lowest light is 0 or more, and below its highest. Mend it, or remove the curve."
    )]
    Span,
    #[error(
        "A curve by eye needs a level below 100, and a dimming from 0 to the matched one. Mend it, or remove the curve."
    )]
    ByEye,
}

/// A panel whose lowest light is above this share of level 100's would leave the others no levels to
/// speak of, so they go below it.
const HIGHEST_FLOOR: f64 = 0.9;
const MOST_POINTS: usize = 32;
/// Far beyond any panel's light or dimming, and small enough that no sum overflows.
const LARGEST: f64 = 1e6;
/// The least that tells two points apart.
const GRAIN: f64 = 1e-4;

impl Span {
    pub(crate) fn light_at(self, level: u8) -> f64 {
        self.lowest + (self.highest - self.lowest) * f64::from(level) / 100.0
    }

    /// To the digits that a meter can vouch for.
    pub(crate) fn rounded(self) -> Self {
        let [lowest, highest] = [self.lowest, self.highest].map(|it| (it * 100.0).round() / 100.0);
        Self { lowest, highest }
    }

    pub(crate) fn scaled(self, by: f64) -> Self {
        Self {
            lowest: self.lowest * by,
            highest: self.highest * by,
        }
    }
}

/// The slope at an end, from the two chords beside it, each as its width and its slope.
fn end_slope((near_width, near): (f64, f64), (far_width, far): (f64, f64)) -> f64 {
    let parabola = near + (near - far) * near_width / (near_width + far_width);
    parabola.clamp(0.0, 3.0 * near)
}

/// A weighted harmonic mean, which keeps a cubic from overshooting (Fritsch and Butland).
fn inner_slope((left_width, left): (f64, f64), (right_width, right): (f64, f64)) -> f64 {
    let left_weight = left_width + 2.0 * right_width;
    let right_weight = right_width + 2.0 * left_width;
    (left_weight + right_weight) / (left_weight / left + right_weight / right)
}

impl Response {
    pub(crate) fn new(points: Vec<(f64, f64)>) -> Result<Self, BadCurve> {
        let is_sane = |(dimming, light): &(f64, f64)| {
            dimming.abs() <= LARGEST && (0.0..=LARGEST).contains(light)
        };
        let rises =
            |pair: &[(f64, f64)]| pair[1].0 - pair[0].0 >= GRAIN && pair[1].1 - pair[0].1 >= GRAIN;
        if !(2..=MOST_POINTS).contains(&points.len())
            || !points.iter().all(is_sane)
            || !points.windows(2).all(rises)
        {
            return Err(BadCurve::Points);
        }
        let chord = |pair: &[(f64, f64)]| {
            let width = pair[1].0 - pair[0].0;
            (width, (pair[1].1 - pair[0].1) / width)
        };
        let chords: Vec<(f64, f64)> = points.windows(2).map(chord).collect();
        let last = chords.len() - 1;
        let mut slopes = vec![end_slope(chords[0], chords[last.min(1)])];
        slopes.extend(chords.windows(2).map(|pair| inner_slope(pair[0], pair[1])));
        slopes.push(end_slope(chords[last], chords[last.saturating_sub(1)]));
        Ok(Self { points, slopes })
    }

    pub(crate) fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// The least light that was read.
    pub(crate) fn lowest(&self) -> f64 {
        self.points[0].1
    }

    /// A monotone cubic through the points, and a straight line beyond them.
    pub(crate) fn light_at(&self, dimming: f64) -> f64 {
        let after = self.points.partition_point(|(own, _)| *own < dimming);
        let at = after.clamp(1, self.points.len() - 1) - 1;
        let ((from, low), (to, high)) = (self.points[at], self.points[at + 1]);
        let width = to - from;
        let part = (dimming - from) / width;
        let line = low + (high - low) * part;
        if !(0.0..=1.0).contains(&part) {
            return line.max(0.0);
        }
        let bow = |slope: f64| slope * width - (high - low);
        line + part
            * (1.0 - part)
            * ((1.0 - part) * bow(self.slopes[at]) - part * bow(self.slopes[at + 1]))
    }

    /// The dimming that gives `light`. It is never below the lowest that was read.
    pub(crate) fn dimming_for(&self, light: f64) -> f64 {
        let last = self.points.len() - 1;
        let after = self.points.partition_point(|(_, own)| *own < light);
        let at = after.clamp(1, last) - 1;
        let ((mut from, low), (mut to, high)) = (self.points[at], self.points[at + 1]);
        if light > high {
            return from + (to - from) * (light - low) / (high - low);
        }
        for _ in 0..12 {
            let middle = from.midpoint(to);
            if self.light_at(middle) < light {
                from = middle;
            } else {
                to = middle;
            }
        }
        from.midpoint(to)
    }
}

impl Curve {
    pub(crate) fn measured(response: Response, span: Span) -> Result<Self, BadCurve> {
        if !(0.0 <= span.lowest && span.lowest < span.highest && span.highest <= LARGEST) {
            return Err(BadCurve::Span);
        }
        let by_level = (0..=100)
            .map(|level| response.dimming_for(span.light_at(level)))
            .collect();
        Ok(Self::Measured(Arc::new(Measured {
            response,
            span,
            by_level,
        })))
    }

    /// For panels that look alike at level 100, each with its response and its light there. Level 0
    /// is the lowest that all can give.
    pub(crate) fn shared(panels: &[(&Response, f64)]) -> Vec<Option<Self>> {
        let floors = panels
            .iter()
            .map(|(response, highest)| response.lowest() / highest);
        let floor = floors.filter(|it| *it <= HIGHEST_FLOOR).fold(0.0, f64::max);
        let curve = |&(response, highest): &(&Response, f64)| {
            let lowest = floor * highest;
            Self::measured(response.clone(), Span { lowest, highest }.rounded()).ok()
        };
        panels.iter().map(curve).collect()
    }

    /// `matched` is the dimming of level 100, and no level goes above it.
    pub(super) fn dimming_at(&self, matched: f64, level: u8) -> f64 {
        if level >= 100 {
            return matched;
        }
        let dimming = match self {
            Self::ByEye {
                level: low,
                dimming,
            } => {
                let slope = (matched - dimming) / f64::from(100 - low);
                matched - slope * f64::from(100 - level)
            }
            Self::Measured(measured) => measured.by_level[usize::from(level)],
        };
        dimming.min(matched)
    }

    pub(super) fn check(&self, matched: f64) -> Result<(), BadCurve> {
        match self {
            Self::ByEye { level, dimming }
                if *level >= 100 || !(0.0..=matched).contains(dimming) =>
            {
                Err(BadCurve::ByEye)
            }
            Self::ByEye { .. } | Self::Measured(_) => Ok(()),
        }
    }
}
