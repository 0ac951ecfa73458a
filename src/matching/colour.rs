//! Colour arithmetic, and the figures that say how even a wall is.

use std::fmt;

use crate::project::matching::{Chromaticity, Reading};
use crate::sim;

/// Amounts of red, green and blue light, each in cd/m² of the white that they would be part of.
pub(super) type Rgb = [f64; 3];

// The primaries of Rec. 709. A panel's own are near enough to these for a closed loop to do the rest.
const TO_RGB: [[f64; 3]; 3] = [
    [3.240_970, -1.537_383, -0.498_611],
    [-0.969_244, 1.875_968, 0.041_555],
    [0.055_630, -0.203_977, 1.056_972],
];
const TO_XYZ: [[f64; 3]; 3] = [
    [0.412_391, 0.357_584, 0.180_481],
    [0.212_639, 0.715_169, 0.072_192],
    [0.019_331, 0.119_195, 0.950_532],
];

fn times(matrix: [[f64; 3]; 3], column: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| row.iter().zip(column).map(|(a, b)| a * b).sum())
}

/// No channel is below a hundredth of the luminance, so each has a logarithm.
pub(super) fn rgb(luminance: f64, white: Chromaticity) -> Rgb {
    let Chromaticity { x, y } = white;
    let xyz = [x / y, 1.0, (1.0 - x - y) / y];
    times(TO_RGB, xyz).map(|part| part.max(0.01) * luminance)
}

pub(super) fn from_xyz([x, y, z]: [f64; 3]) -> Reading {
    let sum = x + y + z;
    Reading {
        luminance: y,
        white: (sum > 0.0).then(|| Chromaticity {
            x: x / sum,
            y: y / sum,
        }),
    }
}

pub(super) fn from_rgb(rgb: Rgb) -> Reading {
    from_xyz(times(TO_XYZ, rgb))
}

/// A white's red, green and blue, each beside that of `other` at the same luminance.
pub(crate) fn tint(white: Chromaticity, other: Chromaticity) -> [f64; 3] {
    let own = rgb(1.0, white);
    let other = rgb(1.0, other);
    std::array::from_fn(|colour| own[colour] / other[colour])
}

/// Δu′v′: the distance in CIE 1976, where 0.002 is about the least that shows side by side.
pub(crate) fn distance(a: Chromaticity, b: Chromaticity) -> f64 {
    let uv = |Chromaticity { x, y }| [4.0 * x, 9.0 * y].map(|it| it / (12.0 * y - 2.0 * x + 3.0));
    let a = uv(a);
    let b = uv(b);
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub(crate) fn mean(numbers: impl IntoIterator<Item = f64>) -> Option<f64> {
    let numbers: Vec<f64> = numbers.into_iter().collect();
    (!numbers.is_empty()).then(|| numbers.iter().sum::<f64>() / numbers.len() as f64)
}

/// `None` unless every reading has a colour.
pub(super) fn mean_white(readings: &[Reading]) -> Option<Chromaticity> {
    let whites: Vec<Chromaticity> = readings.iter().map(|it| it.white).collect::<Option<_>>()?;
    Some(Chromaticity {
        x: mean(whites.iter().map(|white| white.x))?,
        y: mean(whites.iter().map(|white| white.y))?,
    })
}

/// How alike some panels are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Evenness {
    /// In cd/m².
    pub(crate) mean: f64,
    /// (brightest - dimmest) / mean.
    pub(crate) spread: f64,
    pub(crate) mean_white: Option<Chromaticity>,
    /// The Δu′v′ of the white that is furthest from the mean.
    pub(crate) white_spread: Option<f64>,
}

impl Evenness {
    /// `None` if there is no light to compare.
    pub(crate) fn of(readings: impl IntoIterator<Item = Reading>) -> Option<Self> {
        let readings: Vec<Reading> = readings.into_iter().collect();
        let lights = || readings.iter().map(|reading| reading.luminance);
        let mean = mean(lights())?;
        if mean <= 0.0 {
            return None;
        }
        let mean_white = mean_white(&readings);
        let furthest = |middle| {
            let whites = readings.iter().filter_map(|reading| reading.white);
            whites.map(|it| distance(it, middle)).fold(0.0, f64::max)
        };
        Some(Self {
            mean,
            spread: (lights().reduce(f64::max)? - lights().reduce(f64::min)?) / mean,
            mean_white,
            white_spread: mean_white.map(furthest),
        })
    }
}

/// `spread 1.8% around 402 cd/m², white within 0.0011 Δu′v′`
impl fmt::Display for Evenness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = self.spread * 100.0;
        write!(f, "spread {percent:.1}% around {:.0} cd/m²", self.mean)?;
        match self.white_spread {
            Some(white) => write!(f, ", white within {white:.4} Δu′v′"),
            None => Ok(()),
        }
    }
}

/// `402.5 cd/m², x 0.3127 y 0.3290`, which reads back as the same reading.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} cd/m²", self.luminance)?;
        match self.white {
            Some(Chromaticity { x, y }) => write!(f, ", x {x:.4} y {y:.4}"),
            None => Ok(()),
        }
    }
}

impl From<sim::Light> for Reading {
    fn from(light: sim::Light) -> Self {
        Self {
            luminance: light.luminance,
            white: Some(Chromaticity {
                x: light.x,
                y: light.y,
            }),
        }
    }
}
