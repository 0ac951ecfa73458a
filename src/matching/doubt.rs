//! Readings that no panel would give, which mostly mean that the probe is in the wrong place.

use super::colour::distance;
use crate::project::matching::Reading;

/// In cd/m². No panel that shows white is this dark.
pub(super) const BLACK: f64 = 2.0;
/// Panels of one make are within a third of each other, and an aged one within a half.
const FAR_LIGHT: f64 = 1.7;
/// In Δu′v′: more than lies between 6500 K and 9300 K.
const FAR_WHITE: f64 = 0.035;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    Black,
    /// From most of the other displays.
    Far,
    /// From what this display gave before, given what was changed.
    Unlike,
    /// By a change that must show.
    Unmoved,
    /// It has luminance alone, and white is being matched.
    NoColour,
}

impl Doubt {
    /// Whether a panel could truly read so, and a person may say that it does.
    pub(crate) fn can_be_accepted(self) -> bool {
        matches!(self, Self::Far | Self::Unlike | Self::Unmoved)
    }

    /// `who` is as in `Display 7`.
    pub(crate) fn explain(self, who: &str, reading: Reading) -> String {
        let cause = match self {
            Self::Black => "which is black. Check that it shows white, and that the probe is on it",
            Self::Far => {
                "far from the others. Check that it shows white, and that the probe is flat on its middle"
            }
            Self::Unlike => {
                "far from what it gave before. Check that the probe is flat on its middle"
            }
            Self::Unmoved => {
                "as it did before it was changed. Check that the probe is on this display, that auto dimming is off, and that the right input is being trimmed"
            }
            Self::NoColour => "with no colour. White is being matched, so give Y x y",
        };
        format!("{who} reads {reading}, {cause}.")
    }
}

fn are_far_apart(a: Reading, b: Reading) -> bool {
    let ratio = (a.luminance / b.luminance).max(b.luminance / a.luminance);
    let mut whites = a.white.zip(b.white).into_iter();
    ratio > FAR_LIGHT || whites.any(|(a, b)| distance(a, b) > FAR_WHITE)
}

pub(super) fn is_far_from_most(reading: Reading, others: &[Reading]) -> bool {
    let far = others.iter().filter(|it| are_far_apart(reading, **it));
    far.count() * 2 > others.len()
}
