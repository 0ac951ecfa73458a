//! From the installer's words to a display's trims. Every nudge is relative to what was found.

use std::sync::Arc;

use crate::engine::matching::{Found, Trimmed};
use crate::model::Setting;
use crate::project::DisplayKey;

/// The flat pattern that is being judged. Gains act on white, and offsets on grey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    White,
    Grey,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    /// Up is brighter.
    Light,
    /// Up is warmer.
    Warmth,
    /// Up is greener.
    Tint,
}

impl Axis {
    pub(crate) const ALL: [Self; 3] = [Self::Light, Self::Warmth, Self::Tint];
}

/// How many steps one display has been moved along each axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Nudges([[i16; 3]; 2]);

impl Nudges {
    pub(crate) fn get(self, tone: Tone, axis: Axis) -> i16 {
        self.0[tone as usize][axis as usize]
    }

    pub(super) fn with(mut self, tone: Tone, axis: Axis, steps: i16) -> Self {
        self.0[tone as usize][axis as usize] = steps;
        self
    }

    pub(crate) fn is_none(self) -> bool {
        self == Self::default()
    }

    /// Red and blue take turns, so that one step of warmth is the least that a display can do.
    fn colour(self, tone: Tone) -> [i16; 3] {
        let warmth = self.get(tone, Axis::Warmth);
        let red = warmth / 2;
        [red, self.get(tone, Axis::Tint), red - warmth]
    }

    /// Each of the display's trims, with the steps by which it is to differ from what was found.
    pub(super) fn steps(self, trimmed: &Trimmed) -> Vec<(&Arc<Setting>, i16)> {
        let mut steps = Vec::new();
        let mut light = self.get(Tone::White, Axis::Light);
        if let Some(setting) = &trimmed.light {
            steps.push((setting, std::mem::take(&mut light)));
        }
        let Some(white) = &trimmed.white else {
            return steps;
        };
        // A raised gain may clip, so a colour is made by taking the others away.
        let colour = self.colour(Tone::White);
        let most = colour.into_iter().max().unwrap_or_default();
        let gains = colour.map(|own| own - most + light);
        steps.extend(white.gains.iter().zip(gains));
        let lift = self.get(Tone::Grey, Axis::Light);
        let offsets = self.colour(Tone::Grey).map(|own| own + lift);
        steps.extend(white.offsets.iter().flatten().zip(offsets));
        steps
    }
}

/// Whose trims a nudge turns while `shown` is being judged. Without offsets that could be read, grey
/// follows white.
pub(crate) fn tone_for(found: &Found, key: DisplayKey, shown: Tone) -> Tone {
    let white = found
        .scope
        .trimmed
        .get(&key)
        .and_then(|it| it.white.as_ref());
    let offsets = white.and_then(|white| white.offsets.as_ref());
    if offsets.is_some_and(|all| all.iter().all(|it| found.value(key, it).is_some())) {
        shown
    } else {
        Tone::White
    }
}
