//! Brings one panel to the aim: try, read, and try again.
//!
//! Nothing is known of the panel but that more gives more. Light is taken to follow a power of each
//! knob over a short way, and that power is measured anew from the trials.

use super::aim::reach;
use super::colour::{self, distance};
use super::doubt::Doubt;
use super::panel::{Knob, Panel, Position};
use crate::project::matching::Reading;

/// With the first pass's and the closing one, ten readings.
const MOST_TRIALS: usize = 8;
/// Errors that are not worth another reading: a share of the light, and Δu′v′.
const GOOD_LIGHT: f64 = 0.007;
const GOOD_WHITE: f64 = 0.0008;
/// Errors that the trade would notice.
const POOR_LIGHT: f64 = 0.03;
const POOR_WHITE: f64 = 0.004;
/// A change of light that stands well clear of a meter's noise.
const CLEAR: f64 = 0.03;
/// The first trial aims this far past the aim. The way back then proves that the probe is on this
/// panel: one left on the last panel reads the aim itself, and would pass for a success.
const DETOUR: f64 = 0.09;
/// The powers to begin with. A backlight is near to linear, and gains act before the gamma.
const LIGHT_POWER: f64 = 1.0;
const GAIN_POWER: f64 = 2.2;

/// Which knobs are being turned. Each acts on one channel of a reading.
#[derive(Clone, Copy, Debug)]
enum Lever {
    Light(Knob),
    /// The gains in proportion, led by green, for a meter that gives no colour.
    Together([Knob; 3]),
    Gains([Knob; 3]),
}

impl Lever {
    fn knobs(&self) -> &[Knob] {
        match self {
            Self::Light(knob) | Self::Together([_, knob, _]) => std::slice::from_ref(knob),
            Self::Gains(knobs) => knobs,
        }
    }

    fn usual_power(self) -> f64 {
        match self {
            Self::Light(_) => LIGHT_POWER,
            Self::Together(_) | Self::Gains(_) => GAIN_POWER,
        }
    }

    /// The logarithm of the light in each channel.
    fn channels(self, reading: Reading) -> Vec<f64> {
        match (self, reading.white) {
            (Self::Gains(_), Some(white)) => {
                colour::rgb(reading.luminance, white).map(f64::ln).into()
            }
            _ => vec![reading.luminance.ln(); self.knobs().len()],
        }
    }

    fn reading(channels: &[f64]) -> Reading {
        match *channels {
            [red, green, blue] => colour::from_rgb([red, green, blue].map(f64::exp)),
            _ => Reading {
                luminance: channels[0].exp(),
                white: None,
            },
        }
    }

    fn set(self, mut position: Position, values: &[f64]) -> Position {
        match self {
            Self::Light(_) => position.light = Some(values[0]),
            Self::Together(knobs) => {
                let green = knobs[1];
                let by = green.turn(values[0]) - green.turn(green.found);
                position.gains = Some(knobs.map(|it| it.at_turn(it.turn(it.found) + by)));
            }
            Self::Gains(_) => position.gains = Some([values[0], values[1], values[2]]),
        }
        position
    }
}

/// How far a reading is from the aim: in light, as a share, and in white.
fn errors(reading: Reading, aim: Reading) -> (f64, f64) {
    let white = reading.white.zip(aim.white);
    (
        (reading.luminance / aim.luminance).ln().abs(),
        white.map_or(0.0, |(own, aim)| distance(own, aim)),
    )
}

/// Whether the trade would notice that a reading is not this `light`.
pub(super) fn is_poor(reading: Reading, light: f64) -> bool {
    (reading.luminance / light).ln().abs() > POOR_LIGHT
}

/// Both errors as one number, which is at most 1 for a reading that is good enough.
fn cost(reading: Reading, aim: Reading) -> f64 {
    let (light, white) = errors(reading, aim);
    (light / GOOD_LIGHT).hypot(white / GOOD_WHITE)
}

#[derive(Clone, Debug)]
struct Trial {
    values: Vec<f64>,
    reading: Reading,
}

/// One lever's way to its aim.
#[derive(Clone, Debug)]
struct Climb {
    lever: Lever,
    aim: Reading,
    /// Where the knobs that it does not turn stand.
    base: Position,
    /// The first is where it began.
    trials: Vec<Trial>,
}

impl Climb {
    fn new(lever: Lever, aim: Reading, base: Position, reading: Reading) -> Self {
        let values = lever.knobs().iter().map(|knob| knob.found).collect();
        Self {
            lever,
            aim,
            base,
            trials: vec![Trial { values, reading }],
        }
    }

    fn last(&self) -> &Trial {
        &self.trials[self.trials.len() - 1]
    }

    fn best(&self) -> &Trial {
        let cost = |trial: &Trial| cost(trial.reading, self.aim);
        let best = self
            .trials
            .iter()
            .min_by(|a, b| cost(a).total_cmp(&cost(b)));
        best.unwrap_or(self.last())
    }

    /// Each channel's power, from the last trial to the one nearest the aim that differs clearly.
    fn powers(&self) -> Vec<f64> {
        let lever = self.lever;
        let last = self.last();
        let now = lever.channels(last.reading);
        let aim = lever.channels(self.aim);
        let power = |(at, knob): (usize, &Knob)| {
            let chords = self.trials.iter().filter_map(|trial| {
                let light = lever.channels(trial.reading)[at];
                let turned = knob.turn(trial.values[at]) - knob.turn(last.values[at]);
                let is_clear = (turned * lever.usual_power()).abs() >= CLEAR;
                is_clear.then(|| ((light - aim[at]).abs(), (light - now[at]) / turned))
            });
            let nearest = chords.min_by(|a, b| a.0.total_cmp(&b.0));
            let usual = lever.usual_power();
            nearest.map_or(usual, |(_, power)| power.clamp(usual / 10.0, usual * 4.0))
        };
        lever.knobs().iter().enumerate().map(power).collect()
    }

    /// The values that should give the aim's channels, each raised by `beyond`.
    fn towards(&self, beyond: f64) -> Vec<f64> {
        let last = self.last();
        let now = self.lever.channels(last.reading);
        let aim = self.lever.channels(self.aim);
        let powers = self.powers();
        let value = |(at, knob): (usize, &Knob)| {
            knob.at_turn(knob.turn(last.values[at]) + (aim[at] + beyond - now[at]) / powers[at])
        };
        self.lever.knobs().iter().enumerate().map(value).collect()
    }

    /// The values that should come closest, and their cost. Rounding each gain by itself can miss
    /// the white by more than a step to one side would.
    fn closest(&self) -> (Vec<f64>, f64) {
        let knobs = self.lever.knobs();
        let last = self.last();
        let now = self.lever.channels(last.reading);
        let powers = self.powers();
        let mut choices = vec![Vec::new()];
        for (knob, value) in knobs.iter().zip(self.towards(0.0)) {
            let around = [0.0, -knob.step, knob.step].map(|by| knob.nearest(value + by));
            let longer = |start: &Vec<f64>| around.map(|it| [&start[..], &[it]].concat());
            choices = choices.iter().flat_map(longer).collect();
        }
        let costed = choices.into_iter().map(|values| {
            let channel = |(at, knob): (usize, &Knob)| {
                now[at] + powers[at] * (knob.turn(values[at]) - knob.turn(last.values[at]))
            };
            let channels: Vec<f64> = knobs.iter().enumerate().map(channel).collect();
            (values, cost(Lever::reading(&channels), self.aim))
        });
        let closest = costed.min_by(|a, b| a.1.total_cmp(&b.1));
        closest.unwrap_or_else(|| (last.values.clone(), f64::INFINITY))
    }

    /// The change of light that `values` would make to a usual panel, in its most changed channel.
    fn usual_change(&self, values: &[f64]) -> (usize, f64) {
        let last = self.last();
        let changes = self.lever.knobs().iter().enumerate().map(|(at, knob)| {
            let turned = knob.turn(values[at]) - knob.turn(last.values[at]);
            (at, turned * self.lever.usual_power())
        });
        let most = changes.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        most.unwrap_or_default()
    }

    /// A change from the last trial that must show, down if there is room and otherwise up.
    fn clear_step(&self, size: f64) -> Vec<f64> {
        let by = size / self.lever.usual_power();
        let step = |(knob, value): (&Knob, &f64)| {
            let down = knob.at_turn(knob.turn(*value) - by).min(value - knob.step);
            let up = knob.at_turn(knob.turn(*value) + by).max(value + knob.step);
            knob.nearest(if down >= knob.min { down } else { up })
        };
        let pairs = self.lever.knobs().iter().zip(&self.last().values);
        pairs.map(step).collect()
    }

    /// The next values that are worth a reading.
    fn better(&self) -> Option<Vec<f64>> {
        let reached = cost(self.best().reading, self.aim);
        let (values, expected) = self.closest();
        let is_new = self.trials.iter().all(|trial| trial.values != values);
        (reached > 1.0 && is_new && expected < reached - 0.1).then_some(values)
    }
}

/// Where a panel was left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuned {
    pub(super) position: Position,
    pub(super) reading: Reading,
    /// It is visibly off, and not just by the size of a knob's steps.
    pub(super) has_missed: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Tuner {
    /// What this panel can be held to: the aim's white counts only if it has gains.
    aim: Reading,
    climb: Climb,
    /// For a panel with both kinds of knob: its gains, once its light is set.
    then: Option<[Knob; 3]>,
    /// What is to be read next.
    trying: Vec<f64>,
    detour: f64,
    readings: usize,
    /// Two readings of this visit have differed as they should.
    is_proven: bool,
    needs_detour: bool,
}

impl Tuner {
    /// `None` if the panel needs no visit. Each of `retries` makes the first change larger.
    pub(super) fn new(
        panel: Panel,
        found: Reading,
        mut aim: Reading,
        retries: u32,
    ) -> Option<Self> {
        if panel.gains.is_none() {
            aim.white = None;
        }
        if cost(found, aim) <= 1.0 {
            return None;
        }
        let gains = panel.gains.map(|knobs| knobs.map(Knob::never_raised));
        let reach = reach(&panel, found, aim.white);
        let mut first = aim;
        let mut then = None;
        let lever = match (panel.light, gains, aim.white) {
            (Some(light), gains, white) => {
                // The gains will take their share of the light.
                first.luminance *= found.luminance / reach;
                first.white = None;
                then = white.and(gains);
                Lever::Light(light)
            }
            (None, Some(gains), Some(_)) => {
                // If it cannot have both, the right white shows less than the wrong one.
                first.luminance = aim.luminance.min(reach);
                Lever::Gains(gains)
            }
            (None, Some(gains), None) => Lever::Together(gains),
            (None, None, _) => return None,
        };
        let climb = Climb::new(lever, first, panel.found(), found);
        let detour = DETOUR * f64::from(1 + retries.min(3));
        Some(Self {
            aim,
            trying: climb.towards(-detour),
            climb,
            then,
            detour,
            readings: 0,
            is_proven: false,
            needs_detour: true,
        })
    }

    /// For a probe that has just been seen to be on the panel.
    pub(super) fn without_detour(mut self) -> Self {
        self.trying = self.climb.towards(0.0);
        self.needs_detour = false;
        self
    }

    pub(super) fn position(&self) -> Position {
        self.climb.lever.set(self.climb.base, &self.trying)
    }

    pub(super) fn doubt(&self, reading: Reading) -> Option<Doubt> {
        if self.aim.white.is_some() && reading.white.is_none() {
            return Some(Doubt::NoColour);
        }
        let climb = &self.climb;
        let (at, usual) = climb.usual_change(&self.trying);
        let seen =
            climb.lever.channels(reading)[at] - climb.lever.channels(climb.last().reading)[at];
        // Near its lowest a backlight hardly changes, so a large turn may show no more than a small.
        if usual.abs() >= 1.5 * CLEAR && seen.abs() < (usual.abs() / 8.0).min(0.008) {
            return (!self.is_proven).then_some(Doubt::Unmoved);
        }
        // No panel is four times as steep as usual. The rest is for one that has warmed up since.
        let plausible = (4.0 * usual).min(0.0) - 0.15..=(4.0 * usual).max(0.0) + 0.15;
        (!plausible.contains(&seen)).then_some(Doubt::Unlike)
    }

    /// Takes the reading of [`Self::position`]. It gives the result, or has a new position to try.
    pub(super) fn take(&mut self, reading: Reading) -> Option<Tuned> {
        let (_, change) = self.climb.usual_change(&self.trying);
        self.is_proven |= self.readings > 0 && change.abs() >= 1.5 * CLEAR;
        self.readings += 1;
        let values = self.trying.clone();
        self.climb.trials.push(Trial { values, reading });
        let mut next = self.climb.better();
        if self.needs_detour && !self.is_proven {
            let shows = |values: &Vec<f64>| self.climb.usual_change(values).1.abs() >= 1.5 * CLEAR;
            if !next.as_ref().is_some_and(shows) {
                let step = self.climb.clear_step(self.detour);
                next = if shows(&step) { Some(step) } else { next };
            }
        }
        let is_gains_turn = next.is_none() || self.readings > MOST_TRIALS / 2;
        if is_gains_turn && let Some(gains) = self.then.take() {
            let light = self.result();
            self.climb = Climb::new(Lever::Gains(gains), self.aim, light.position, light.reading);
            next = self.climb.better();
        }
        match next {
            Some(values) if self.readings < MOST_TRIALS => {
                self.trying = values;
                None
            }
            _ => Some(self.result()),
        }
    }

    fn result(&self) -> Tuned {
        self.confirmed(self.climb.best().reading)
    }

    /// The result, judged by a later `reading` of it.
    pub(super) fn confirmed(&self, reading: Reading) -> Tuned {
        let climb = &self.climb;
        let best = climb.best();
        let (light, white) = errors(reading, self.aim);
        // What one step does to a usual panel, which is the most that rounding costs a steep one.
        let step = |(knob, value): (&Knob, &f64)| knob.turn(value + knob.step) - knob.turn(*value);
        let steps = climb.lever.knobs().iter().zip(&best.values).map(step);
        let step = climb.lever.usual_power() * steps.fold(0.0, f64::max);
        let mut knobs = climb.lever.knobs().iter().zip(&best.values);
        let is_at_an_end = knobs.any(|(knob, value)| *value <= knob.min || *value >= knob.max);
        let is_held_back = is_at_an_end
            || climb.aim.luminance < self.aim.luminance
            || self.readings >= MOST_TRIALS;
        Tuned {
            position: climb.lever.set(climb.base, &best.values),
            reading,
            has_missed: (light > POOR_LIGHT && (is_held_back || light > step))
                || (white > POOR_WHITE && (is_held_back || white > step / 10.0)),
        }
    }
}
