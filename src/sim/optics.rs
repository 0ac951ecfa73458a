//! The light that a simulated panel gives, and a meter to read it with.
//!
//! No two panels are alike: each has its own brightness, white, primaries and response curves. The
//! solver in `matching` knows none of them, and shares no arithmetic with this file.

use super::Display;
use crate::model::{Role, Setting};

/// In cd/m²: an average panel's white, as it leaves the factory.
const USUAL_LUMINANCE: f64 = 450.0;
const USUAL_WHITE: [f64; 2] = [0.3127, 0.3290];
const USUAL_PRIMARIES: [[f64; 2]; 3] = [[0.64, 0.33], [0.30, 0.60], [0.15, 0.06]];
/// The share of its range that dimming has from the factory, and that auto dimming holds it at.
const FACTORY_DIMMING: f64 = 0.8;
const AUTO_DIMMING: f64 = 0.7;
/// The signal clips a little above the factory's white.
const HEADROOM: f64 = 1.1;
/// The share of white that leaks through black.
const LEAK: f64 = 0.001;

type Xyz = [f64; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Light {
    /// In cd/m².
    pub(crate) luminance: f64,
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Light {
    fn of([x, y, z]: Xyz) -> Self {
        let sum = x + y + z;
        let [white_x, white_y] = if sum > 0.0 {
            [x / sum, y / sum]
        } else {
            USUAL_WHITE
        };
        Self {
            luminance: y,
            x: white_x,
            y: white_y,
        }
    }

    /// For drawing: linear sRGB, in which an average panel's white is 1, 1, 1.
    pub(crate) fn linear_rgb(self) -> [f32; 3] {
        let xyz = xyz([self.x, self.y], self.luminance / USUAL_LUMINANCE);
        let white = shares(USUAL_PRIMARIES, self::xyz(USUAL_WHITE, 1.0));
        let own = shares(USUAL_PRIMARIES, xyz);
        std::array::from_fn(|colour| (own[colour] / white[colour]).max(0.0) as f32)
    }
}

fn xyz([x, y]: [f64; 2], luminance: f64) -> Xyz {
    [x / y, 1.0, (1.0 - x - y) / y].map(|part| part * luminance)
}

/// The luminance that each primary must give for their sum to be `light`, by Cramer's rule.
fn shares(primaries: [[f64; 2]; 3], light: Xyz) -> [f64; 3] {
    let volume = |[a, b, c]: [Xyz; 3]| {
        a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0])
            + a[2] * (b[0] * c[1] - b[1] * c[0])
    };
    let units = primaries.map(|primary| xyz(primary, 1.0));
    std::array::from_fn(|colour| {
        let mut swapped = units;
        swapped[colour] = light;
        volume(swapped) / volume(units)
    })
}

/// What the settings ask of a panel. Gains are 1 and offsets 0 as it leaves the factory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drive {
    /// The share of its range.
    pub(crate) dimming: f64,
    pub(crate) gains: [f64; 3],
    pub(crate) offsets: [f64; 3],
}

impl Drive {
    pub(crate) const FACTORY: Self = Self {
        dimming: FACTORY_DIMMING,
        gains: [1.0; 3],
        offsets: [0.0; 3],
    };
}

/// What makes one panel unlike the next.
#[derive(Clone, Debug)]
pub(crate) struct Optics {
    /// What red, green and blue give to its white, as it leaves the factory.
    channels: [Xyz; 3],
    gammas: [f64; 3],
    /// Each channel's own error of offset, which tints dark greys.
    pedestals: [f64; 3],
    /// The share of the backlight that is left at the lowest dimming.
    floor: f64,
    /// How the rest of the backlight follows dimming, both from 0 to 1, given `curve`.
    law: fn(f64, f64) -> f64,
    curve: f64,
}

impl Optics {
    /// Its light is within 15% of the average, and its white within 0.010 in x and y.
    pub(crate) fn seeded(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut around = |middle: f64, reach: f64| middle + reach * (2.0 * random.f64() - 1.0);
        let luminance = USUAL_LUMINANCE * around(1.0, 0.15);
        let white = USUAL_WHITE.map(|part| around(part, 0.010));
        let primaries = USUAL_PRIMARIES.map(|primary| primary.map(|part| around(part, 0.015)));
        let shares = shares(primaries, xyz(white, luminance));
        let gamma = around(2.2, 0.3);
        Self {
            channels: std::array::from_fn(|colour| xyz(primaries[colour], shares[colour])),
            gammas: [(); 3].map(|()| around(gamma, 0.1)),
            pedestals: [(); 3].map(|()| around(0.0, 0.008)),
            floor: around(0.15, 0.1),
            law: f64::powf,
            curve: around(1.15, 0.35),
        }
    }

    /// As [`Self::seeded`], with a backlight that follows no power law.
    #[cfg(any(test, feature = "bench"))]
    pub(crate) fn bent(seed: u64) -> Self {
        /// Each takes a dimming, and how marked its shape is, from 0 to 1.
        const LAWS: [fn(f64, f64) -> f64; 6] = [
            // An S.
            |at, by| at + (0.4 + 0.6 * by) * (at * at * (3.0 - 2.0 * at) - at),
            // A knee, above which it is twice as steep.
            |at, by| {
                let knee = 0.25 + 0.35 * by;
                (at + (at - knee).max(0.0)) / (2.0 - knee)
            },
            // A knee, above which it is half as steep.
            |at, by| {
                let knee = 0.35 + 0.3 * by;
                (at + at.min(knee)) / (1.0 + knee)
            },
            // A dead band at the bottom.
            |at, by| {
                let dead = 0.05 + 0.15 * by;
                (at - dead).max(0.0) / (1.0 - dead)
            },
            // Equal ratios for equal steps.
            |at, by| ((1.0 + by) * at).exp_m1() / (1.0 + by).exp_m1(),
            // It saturates.
            |at, by| (-(0.4 + 0.6 * by) * at).exp_m1() / (-(0.4 + 0.6 * by)).exp_m1(),
        ];
        let mut random = fastrand::Rng::with_seed(!seed);
        Self {
            law: LAWS[usize::from(random.u8(..6))],
            curve: random.f64(),
            ..Self::seeded(seed)
        }
    }

    /// One of a batch that differs plainly in what can be trimmed, and hardly at all in the rest.
    /// So a wall of them is a patchwork, and one even screen once it is matched.
    pub(crate) fn for_show(place: usize, has_white_trim: bool) -> Self {
        /// Seven, so that neighbours differ on a wall of any usual width.
        const LIGHTS: [f64; 7] = [1.15, 0.88, 1.06, 0.85, 1.12, 0.95, 1.0];
        let mut optics = Self::seeded(place as u64 + 1);
        let own: f64 = optics.channels.iter().map(|channel| channel[1]).sum();
        let luminance = USUAL_LUMINANCE * LIGHTS[place % LIGHTS.len()];
        optics.gammas = [2.2; 3];
        if has_white_trim {
            let scale = |channel: Xyz| channel.map(|part| part * luminance / own);
            optics.channels = optics.channels.map(scale);
            // Enough to show on grey, where the offsets mend it.
            optics.pedestals = optics.pedestals.map(|pedestal| 2.0 * pedestal);
        } else {
            let shares = shares(USUAL_PRIMARIES, xyz(USUAL_WHITE, luminance));
            optics.channels = std::array::from_fn(|at| xyz(USUAL_PRIMARIES[at], shares[at]));
            optics.pedestals = [0.0; 3];
        }
        optics
    }

    /// `grey` is the level of the signal, from 0 for black to 1 for white.
    pub(crate) fn emit(&self, drive: Drive, grey: f64) -> Light {
        let backlight =
            |share: f64| self.floor + (1.0 - self.floor) * (self.law)(share, self.curve);
        let backlight = backlight(drive.dimming) / backlight(FACTORY_DIMMING);
        let mut sum = [0.0; 3];
        for colour in 0..3 {
            let lift = drive.offsets[colour] + self.pedestals[colour];
            let signal = drive.gains[colour] * (grey + lift * (1.0 - grey));
            let passed = signal.clamp(0.0, HEADROOM).powf(self.gammas[colour]);
            for (sum, part) in sum.iter_mut().zip(self.channels[colour]) {
                *sum += part * backlight * (LEAK + (1.0 - LEAK) * passed);
            }
        }
        Light::of(sum)
    }
}

/// Red, green and blue signal for each preset, beside that of 6500 K.
fn preset_gains(name: &str) -> [f64; 3] {
    match name {
        "3200" => [1.0, 0.75, 0.48],
        "5600" => [1.0, 0.96, 0.89],
        "7800" => [0.92, 0.94, 1.0],
        "9300" => [0.85, 0.89, 1.0],
        _ => [1.0; 3],
    }
}

impl Display {
    /// Where a number lies in its range, from 0 to 1.
    fn share(&self, setting: &Setting) -> Option<f64> {
        let range = setting.range()?;
        let number = self.value(&setting.name)?.number()?;
        Some((number - range.min.get()) / (range.max.get() - range.min.get()))
    }

    /// A number beside the factory's, which is the middle of its range: from 0 to about 2.
    fn ratio(&self, setting: &Setting) -> Option<f64> {
        let range = setting.range()?;
        let least = range.min.get();
        let middle = range.nearest(least.midpoint(range.max.get())).number()?;
        let number = self.value(&setting.name)?.number()?;
        (middle > least).then(|| (number - least) / (middle - least))
    }

    fn drive(&self) -> Drive {
        let model = &self.model;
        let name_of = |role: Role| self.value(role.name()).map(|value| value.to_string());
        let ratio = |setting: &Setting| self.ratio(setting).unwrap_or(1.0);
        let of_role = |role| model.role(role).map_or(1.0, |it| ratio(it));
        let mut drive = Drive::FACTORY;
        let dimming = model.trims.light.as_ref().or(model.role(Role::Dimming));
        if let Some(share) = dimming.and_then(|it| self.share(it)) {
            drive.dimming = share;
        }
        let auto_dimming = self.value(Role::AutoDimming.name());
        if auto_dimming.is_some_and(|value| value.as_switch() == Some(true)) {
            drive.dimming = AUTO_DIMMING;
        }
        let picture =
            (0.5 + 0.5 * of_role(Role::Contrast)) * (0.6 + 0.4 * of_role(Role::Brightness));
        let preset = preset_gains(&name_of(Role::ColorTemperature).unwrap_or_default());
        drive.gains = preset.map(|gain| gain * picture);
        if let Some(trim) = model.trims.white_of(name_of(Role::Input).as_deref()) {
            for (gain, setting) in drive.gains.iter_mut().zip(&trim.gains) {
                *gain *= ratio(setting);
            }
            for (offset, setting) in drive.offsets.iter_mut().zip(trim.offsets.iter().flatten()) {
                *offset = 0.25 * (ratio(setting) - 1.0);
            }
        }
        drive
    }

    /// The light that it gives for a flat grey, from 0 for black to 1 for white.
    pub(crate) fn emits(&self, grey: f64) -> Light {
        if self.ailments.dead || !self.is_on() {
            return Light::of([0.0; 3]);
        }
        // The menu is dark, and covers the middle of the screen.
        let grey = if self.menu.is_some() { 0.2 } else { grey };
        self.optics.emit(self.drive(), grey)
    }
}

/// The light of a panel that takes time over each change. It is handed the time.
#[cfg(test)]
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fading {
    /// How long a change takes.
    time: std::time::Duration,
    from: Light,
    to: Light,
    began: std::time::Duration,
}

#[cfg(test)]
impl Fading {
    pub(crate) fn new(light: Light, time: std::time::Duration) -> Self {
        Self {
            time,
            from: light,
            to: light,
            began: std::time::Duration::ZERO,
        }
    }

    /// The light `now`, of a panel whose settings ask for `light`.
    pub(crate) fn follow(&mut self, light: Light, now: std::time::Duration) -> Light {
        if light != self.to {
            self.from = self.follow(self.to, now);
            self.to = light;
            self.began = now;
        }
        let passed = now.saturating_sub(self.began);
        if passed >= self.time {
            return light;
        }
        let between = |from: f64, to: f64| from + (to - from) * passed.div_duration_f64(self.time);
        Light {
            luminance: between(self.from.luminance, light.luminance),
            x: between(self.from.x, light.x),
            y: between(self.from.y, light.y),
        }
    }
}

/// A colorimeter whose readings scatter as a good one's do.
#[derive(Debug)]
pub(crate) struct VirtualMeter(fastrand::Rng);

impl VirtualMeter {
    /// The standard deviation of luminance, as a share of it.
    const NOISE: f64 = 0.002;
    /// That of x and of y: about what the same noise in each primary comes to.
    const WHITE_NOISE: f64 = 0.0002;

    pub(crate) fn seeded(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// Box and Muller's way to a normal deviate.
    fn deviate(&mut self) -> f64 {
        let radius = (-2.0 * (1.0 - self.0.f64()).ln()).sqrt();
        radius * (std::f64::consts::TAU * self.0.f64()).cos()
    }

    pub(crate) fn read(&mut self, light: Light) -> Light {
        Light {
            luminance: light.luminance * (1.0 + Self::NOISE * self.deviate()),
            x: light.x + Self::WHITE_NOISE * self.deviate(),
            y: light.y + Self::WHITE_NOISE * self.deviate(),
        }
    }
}
