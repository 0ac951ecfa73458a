//! Landscapes that stand in for a source's picture. Their ridges, sun and halos cross every seam,
//! so that a piece in the wrong place is seen at once.

use std::f32::consts::TAU;

use eframe::egui::{Color32, ColorImage, Vec2, vec2};

const RIDGES: usize = 4;

#[derive(Clone, Copy)]
enum Relief {
    Peaks,
    Hills,
    Waves,
}

struct Look {
    /// From the top to the horizon.
    sky: [u32; 3],
    sun: u32,
    /// As a share of the picture.
    sun_at: Vec2,
    /// From the farthest to the nearest.
    ridges: [u32; RIDGES],
    relief: Relief,
}

#[expect(
    clippy::unreadable_literal,
    reason = "colours are known by their six digits"
)]
const LOOKS: [Look; 6] = [
    Look {
        sky: [0x2B2F77, 0xC8578C, 0xFFB072],
        sun: 0xFFEDBE,
        sun_at: vec2(0.63, 0.47),
        ridges: [0xB9578A, 0x7E3C7E, 0x4A2A68, 0x231A45],
        relief: Relief::Peaks,
    },
    Look {
        sky: [0x0B3C6E, 0x2492B4, 0xB4F0E0],
        sun: 0xF4FFF6,
        sun_at: vec2(0.42, 0.44),
        ridges: [0x35B0BC, 0x1A86A6, 0x105C88, 0x0A3660],
        relief: Relief::Waves,
    },
    Look {
        sky: [0xB8452F, 0xEE8F48, 0xFFDD96],
        sun: 0xFFF8DE,
        sun_at: vec2(0.58, 0.45),
        ridges: [0xE58F4E, 0xC4643A, 0x92402E, 0x572422],
        relief: Relief::Hills,
    },
    Look {
        sky: [0x1E6672, 0x7CBE9E, 0xF0F2B4],
        sun: 0xFFFDE4,
        sun_at: vec2(0.66, 0.46),
        ridges: [0x69AE82, 0x3B8868, 0x1F604F, 0x103933],
        relief: Relief::Hills,
    },
    Look {
        sky: [0x0C0C2E, 0x34288A, 0x8A66DC],
        sun: 0xE6E0FF,
        sun_at: vec2(0.55, 0.42),
        ridges: [0x5C46B4, 0x3C2E8A, 0x241C5E, 0x110E34],
        relief: Relief::Waves,
    },
    Look {
        sky: [0x3E72C4, 0x9CC2EE, 0xFCE4E4],
        sun: 0xFFFFFF,
        sun_at: vec2(0.38, 0.46),
        ridges: [0xA4B8E2, 0x7490C8, 0x4A66A2, 0x283C6C],
        relief: Relief::Peaks,
    },
];

fn colour(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

/// How much of a pixel lies inside an edge that is `depth` pixels behind it.
fn cover(depth: f32) -> f32 {
    (depth + 0.5).clamp(0.0, 1.0)
}

impl Relief {
    /// From -1 to 1. `along` counts crests.
    fn height(self, along: f32) -> f32 {
        let peak = |pace: f32| ((along * pace).fract() - 0.5).abs() * 4.0 - 1.0;
        let wave = |pace: f32| (along * pace * TAU).sin();
        match self {
            Self::Peaks => 0.68 * peak(1.0) + 0.24 * peak(2.7) + 0.08 * peak(7.3),
            Self::Hills => 0.75 * wave(0.7) + 0.25 * wave(1.63),
            Self::Waves => 0.3 * wave(2.0) + 0.35 * wave(0.6),
        }
    }
}

impl Look {
    /// The sky and each ridge, at this share of the height. A ridge fades into mist at its foot.
    fn colours_at(&self, y: f32) -> (Color32, [Color32; RIDGES]) {
        let [top, middle, horizon] = self.sky.map(colour);
        let sky = top
            .lerp_to_gamma(middle, (y / 0.38).min(1.0))
            .lerp_to_gamma(horizon, ((y - 0.3) / 0.36).clamp(0.0, 1.0));
        let ridge = |at: usize| {
            let mist = (y - base(at) + 0.04).clamp(0.0, 0.2) * (1.5 - 0.45 * at as f32);
            colour(self.ridges[at]).lerp_to_gamma(horizon, mist)
        };
        (sky, std::array::from_fn(ridge))
    }
}

/// The share of the height around which a ridge runs.
fn base(ridge: usize) -> f32 {
    0.6 + 0.105 * ridge as f32
}

/// How much of the sun's colour is at `distance` pixels from its middle.
fn sunlight(distance: f32, radius: f32) -> f32 {
    let mut light = 0.3 * (radius / distance.max(radius)).powi(2);
    let mut ring = 1.45;
    while ring < 6.0 {
        light += 0.045 * cover(radius * ring - distance);
        ring *= 1.4;
    }
    light.max(cover(radius - distance))
}

/// One of the landscapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Motif(usize);

impl Motif {
    pub(super) const SUNSET: Self = Self(0);

    /// Every motif, starting from the one that is `first` in an endless round.
    pub(super) fn round_from(first: usize) -> impl Iterator<Item = Self> {
        (first..first + LOOKS.len()).map(|at| Self(at % LOOKS.len()))
    }

    /// A picture of about that many `pixels`, with a round sun at this `aspect` of width to height.
    pub(super) fn render(self, aspect: f32, pixels: f32) -> ColorImage {
        // Every graphics card takes a texture of this side.
        const LONGEST: f32 = 2048.0;
        let look = &LOOKS[self.0];
        let size = vec2(aspect, 1.0) * (pixels / aspect).sqrt();
        let size = (size * (LONGEST / size.max_elem()).min(1.0)).round();
        let width = size.x as usize;
        let height = size.y as usize;
        let crests = aspect.powf(0.75);
        let swing = 0.085 * size.y * aspect.min(1.0).sqrt();
        let skyline = |x: usize| -> [f32; RIDGES] {
            std::array::from_fn(|at| {
                let pace = crests * (1.5 - 0.2 * at as f32);
                let along = x as f32 / size.x * pace + (at + self.0) as f32 * 0.37;
                base(at) * size.y + swing * look.relief.height(along)
            })
        };
        let skylines: Vec<[f32; RIDGES]> = (0..width).map(skyline).collect();
        let sun = look.sun_at * size;
        let radius = (0.25 * size.y).min(0.3 * size.x);
        let reach = size.length() as usize + 2;
        let light: Vec<f32> = (0..reach * 4)
            .map(|quarters| sunlight(quarters as f32 / 4.0, radius))
            .collect();
        let sun_colour = colour(look.sun);
        let mut image = Vec::with_capacity(width * height);
        for row in 0..height {
            let y = row as f32;
            let (sky, ridges) = look.colours_at(y / size.y);
            for (column, tops) in skylines.iter().enumerate() {
                // Nothing behind the nearest ridge that covers the pixel is worked out.
                let mut behind = RIDGES;
                while behind > 0 && y < tops[behind - 1] + 0.5 {
                    behind -= 1;
                }
                let mut pixel = if behind == 0 {
                    let distance = (column as f32 - sun.x).hypot(y - sun.y);
                    sky.lerp_to_gamma(sun_colour, light[(distance * 4.0) as usize])
                } else {
                    ridges[behind - 1]
                };
                while behind < RIDGES {
                    if y > tops[behind] - 0.5 {
                        pixel = pixel.lerp_to_gamma(ridges[behind], cover(y - tops[behind]));
                    }
                    behind += 1;
                }
                image.push(pixel);
            }
        }
        ColorImage::new([width, height], image)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_and_the_tallest_wall_get_a_texture_that_any_card_takes() {
        for aspect in [50.0 * 16.0 / 9.0, 9.0 / 16.0 / 50.0] {
            let [width, height] = Motif::SUNSET.render(aspect, 60_000.0).size;
            assert!(width.max(height) <= 2048 && width.min(height) > 0);
            assert!((width as f32 / height as f32 / aspect - 1.0).abs() < 0.1);
        }
    }
}
