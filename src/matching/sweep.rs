//! Reads how one panel's light follows its dimming, with more readings where it bends.

use super::doubt::{BLACK, Doubt};
use super::panel::Knob;
use crate::project::curve::Response;

/// Between the ends: enough to show an S, which a middle point alone would pass for a line.
const LEAST_POINTS: usize = 3;
/// A likely error, as a share of the light, that is not worth another reading.
const GOOD: f64 = 0.007;
/// The share of a point's surprise that is taken to remain on each side of it.
const REMAINS: f64 = 0.3;
/// Below this share of the way from its lowest light to its highest, no level that is judged lies.
const LOWEST_JUDGED: f64 = 0.1;
/// How far a reading may stray beyond those on either side of it: a share, and cd/m².
const STRAY: (f64, f64) = (0.04, 1.0);
/// A panel whose whole range changes its light by less than this has no curve to speak of.
const LEAST_RISE: f64 = 1.03;
/// One that rises by this much does not do it all in the lower half of its range.
const PLAIN_RISE: f64 = 1.3;
/// In cd/m²: the last digit that is kept.
const DIGIT: f64 = 0.01;

/// How far up a panel's dimming is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// To where the match leaves it, which becomes level 100.
    ToAim,
    /// The match is made at another level, so level 100 may lie anywhere above.
    Whole,
}

#[derive(Clone, Copy, Debug)]
struct Point {
    dimming: f64,
    light: f64,
    /// How far it was from what the points before it foretold, as a share of its light.
    surprise: f64,
    /// How many points there were before it.
    turn: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Sweep {
    knob: Knob,
    /// The lowest and the highest dimming to read.
    ends: [f64; 2],
    /// By dimming. There is at least one.
    points: Vec<Point>,
}

impl Sweep {
    /// `first` is a dimming and its light.
    pub(super) fn new(knob: Knob, ends: [f64; 2], first: (f64, f64)) -> Self {
        let mut sweep = Self {
            knob,
            ends,
            points: Vec::new(),
        };
        sweep.take(first.0, first.1);
        sweep
    }

    fn has(&self, dimming: f64) -> bool {
        let is_there = |it: &Point| (it.dimming - dimming).abs() < self.knob.step / 2.0;
        self.points.iter().any(is_there)
    }

    /// The next dimming that is worth a reading. With none to `spare`, only what a curve must have.
    pub(super) fn next(&self, spare: usize) -> Option<f64> {
        if let Some(end) = self.ends.into_iter().find(|end| !self.has(*end)) {
            return Some(end);
        }
        let middle = |pair: &[Point]| self.knob.nearest(pair[0].dimming.midpoint(pair[1].dimming));
        let gaps = self.points.windows(2).filter(|it| !self.has(middle(it)));
        if self.points.len() < LEAST_POINTS + 2 {
            let width = |pair: &[Point]| pair[1].dimming - pair[0].dimming;
            return gaps
                .max_by(|a, b| width(a).total_cmp(&width(b)))
                .map(middle);
        }
        let response = self.response().filter(|_| spare > 0)?;
        let highest = response.light_at(self.ends[1]);
        let judged = response.lowest() + LOWEST_JUDGED * (highest - response.lowest());
        let error = |pair: &[Point]| {
            let [low, high] = [pair[0], pair[1]];
            let light = response.light_at(low.dimming.midpoint(high.dimming));
            let bow = (light - low.light.midpoint(high.light)).abs() / light.max(judged);
            let newer = if low.turn > high.turn { low } else { high };
            bow.max(REMAINS * newer.surprise)
        };
        let gaps = gaps.filter(|pair| pair[1].light > judged);
        let worst = gaps.max_by(|a, b| error(a).total_cmp(&error(b)))?;
        (error(worst) > GOOD).then(|| middle(worst))
    }

    /// More dimming never gives less light, so a reading lies between those on either side of it.
    pub(super) fn doubt(&self, dimming: f64, light: f64) -> Option<Doubt> {
        if light < BLACK && dimming >= self.ends[0].midpoint(self.ends[1]) {
            return Some(Doubt::Black);
        }
        let exceeds = |more: f64, less: f64| more > less * (1.0 + STRAY.0) + STRAY.1;
        let after = self.points.partition_point(|it| it.dimming < dimming);
        let (below, above) = self.points.split_at(after);
        let is_out = below.last().is_some_and(|it| exceeds(it.light, light))
            || above.first().is_some_and(|it| exceeds(light, it.light));
        // A probe that has slid onto a matched neighbour reads the aim, whatever is tried.
        let highest = self.points.last()?.light;
        let is_stuck = dimming <= self.ends[0].midpoint(self.ends[1]) + self.knob.step
            && !exceeds(highest, light)
            && highest > self.points.first()?.light * PLAIN_RISE;
        (is_out || is_stuck).then_some(Doubt::Unlike)
    }

    /// It replaces an earlier reading of the same dimming.
    pub(super) fn take(&mut self, dimming: f64, light: f64) {
        let foretold = self.response().map_or(light, |it| it.light_at(dimming));
        let point = Point {
            dimming,
            light,
            surprise: (light - foretold).abs() / light.max(BLACK),
            turn: self.points.len(),
        };
        let half_step = self.knob.step / 2.0;
        self.points
            .retain(|it| (it.dimming - dimming).abs() >= half_step);
        let at = self.points.partition_point(|it| it.dimming < dimming);
        self.points.insert(at, point);
    }

    /// Where noise or a dead band gives no more light for more dimming, the curve all but stays level.
    pub(super) fn response(&self) -> Option<Response> {
        let mut least = 0.0;
        let rising = |point: &Point| {
            let digits = (point.light / DIGIT).round().max(least);
            least = digits + 1.0;
            (point.dimming, digits / DIGIT.recip())
        };
        let points: Vec<(f64, f64)> = self.points.iter().map(rising).collect();
        let rises = points.last()?.1 >= points.first()?.1 * LEAST_RISE;
        Response::new(points).ok().filter(|_| rises)
    }
}
