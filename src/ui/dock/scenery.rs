//! The picture that feeds the simulated wall: a sunset, whose ridges and sun cross every seam.

use eframe::egui::{Color32, ColorImage};

const SIZE: [usize; 2] = [640, 360];

/// `aspect` is the wall's width over its height, so that the sun is round on it.
pub(super) fn render(aspect: f32) -> ColorImage {
    let rgb = Color32::from_rgb;
    let ridges = [
        (0.60, 2.1, rgb(150, 74, 122)),
        (0.72, 3.3, rgb(88, 50, 110)),
        (0.86, 4.6, rgb(40, 32, 78)),
    ];
    let pixel = |at: usize| {
        let (x, y) = (
            (at % SIZE[0]) as f32 / SIZE[0] as f32,
            (at / SIZE[0]) as f32 / SIZE[1] as f32,
        );
        let over = |under: Color32, colour, depth: f32| {
            under.lerp_to_gamma(colour, (depth * 240.0 + 0.5).clamp(0.0, 1.0))
        };
        let sky = rgb(38, 64, 150).lerp_to_gamma(rgb(226, 110, 130), (y / 0.4).min(1.0));
        let sky = sky.lerp_to_gamma(rgb(255, 190, 110), ((y - 0.35) / 0.3).clamp(0.0, 1.0));
        let lit = over(
            sky,
            rgb(255, 238, 180),
            0.3 - ((x - 0.62) * aspect).hypot(y - 0.46),
        );
        ridges.iter().fold(lit, |under, (height, pace, colour)| {
            let peaks = |pace: f32| ((x * pace + height * 7.0).fract() - 0.5).abs();
            over(
                under,
                *colour,
                y - height + 0.3 * peaks(*pace) + 0.06 * peaks(pace * 3.7) - 0.09,
            )
        })
    };
    ColorImage::new(SIZE, (0..SIZE[0] * SIZE[1]).map(pixel).collect())
}
