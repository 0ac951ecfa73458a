//! The tint that Health gives a tile for its temperature, and the legend to that.

use std::ops::RangeInclusive;

use eframe::egui::{Color32, Mesh, Sense, Ui, remap_clamp, vec2};

use crate::app::Prefs;

/// From cool to hot, in °C.
const SCALE: RangeInclusive<f32> = 25.0..=75.0;
const STOPS: [Color32; 4] = [
    Color32::from_rgb(36, 104, 196),
    Color32::from_rgb(126, 84, 200),
    Color32::from_rgb(226, 72, 96),
    Color32::from_rgb(255, 176, 56),
];
pub(super) const LEGEND_WIDTH: f32 = 184.0;

/// A screen that is off stays dark under it.
pub(super) fn tint(celsius: f32, is_off: bool) -> Color32 {
    colour(celsius).gamma_multiply(if is_off { 0.3 } else { 0.85 })
}

fn colour(celsius: f32) -> Color32 {
    let along = remap_clamp(celsius, SCALE, 0.0..=(STOPS.len() - 1) as f32);
    let below = (along as usize).min(STOPS.len() - 2);
    STOPS[below].lerp_to_gamma(STOPS[below + 1], along - below as f32)
}

pub(super) fn legend(ui: &mut Ui, prefs: &Prefs) {
    ui.spacing_mut().item_spacing.x = 6.0;
    ui.weak(prefs.temperature((*SCALE.start()).into()));
    let (bar, _) = ui.allocate_exact_size(vec2(80.0, 8.0), Sense::hover());
    let mut mesh = Mesh::default();
    for (at, stop) in (0..).zip(STOPS) {
        let x = bar.left() + bar.width() * at as f32 / (STOPS.len() - 1) as f32;
        mesh.colored_vertex([x, bar.top()].into(), stop);
        mesh.colored_vertex([x, bar.bottom()].into(), stop);
        if at > 0 {
            mesh.add_triangle(2 * at - 2, 2 * at - 1, 2 * at);
            mesh.add_triangle(2 * at - 1, 2 * at, 2 * at + 1);
        }
    }
    ui.painter().add(mesh);
    ui.weak(prefs.temperature((*SCALE.end()).into()));
}
