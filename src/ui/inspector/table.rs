//! Settings that belong together, such as one input's colour trims, as a compact table.

use eframe::egui::{Align2, Sense, Ui, vec2};

use super::control::{self, Shared};
use super::reading::Reading;
use crate::ui::theme::{Palette, ROW};
use crate::ui::view::View;
use crate::ui::widgets::Text;

const FIELD: f32 = 52.0;

/// The rows run down the left half and on down the right. Returns whether it is in sight.
pub(super) fn show(ui: &mut Ui, view: View, title: &str, rows: &[Shared]) -> bool {
    let (heading, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW - 4.0), Sense::hover());
    Text::new(title, Palette::of(ui).weak).paint(ui.painter(), heading, Align2::LEFT_CENTER);
    let readings: Vec<Reading> = rows
        .iter()
        .map(|row| Reading::of(view.app, row.setting))
        .collect();
    let lines = rows.len().div_ceil(2);
    let half = (ui.available_width() - 8.0) / 2.0;
    for line in 0..lines {
        ui.horizontal(|ui| {
            for (row, reading) in rows.iter().zip(&readings).skip(line).step_by(lines) {
                ui.allocate_ui(vec2(half, ROW), |ui| {
                    ui.spacing_mut().item_spacing.x = 2.0;
                    let label = row
                        .setting
                        .table
                        .as_ref()
                        .map_or(&row.setting.label, |(_, label)| label);
                    control::name(ui, view, row.setting, reading, label, half - FIELD - 20.0);
                    control::entry(ui, view, row.setting, reading, FIELD);
                    control::mark(ui, view, row.setting, reading.trust);
                });
            }
        });
    }
    for (row, reading) in rows.iter().zip(&readings) {
        control::troubles(ui, view, row.setting, reading);
    }
    ui.is_rect_visible(heading.with_max_y(ui.cursor().top()))
}
