//! A few choices side by side.

use eframe::egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::Text;
use crate::ui::theme::{BODY, CORNER, Palette, ROW};

/// The width that these segments take when they are not squeezed.
pub(in crate::ui) fn segments_width(ui: &Ui, labels: &[&str]) -> f32 {
    labels
        .iter()
        .map(|label| {
            ui.painter()
                .layout_no_wrap((*label).into(), BODY, Palette::of(ui).text)
                .size()
                .x
                + 20.0
        })
        .sum()
}

/// Gives the index that was clicked. `group` goes before each label for screen readers.
/// With a `width`, the segments are stretched or squeezed to it.
pub(in crate::ui) fn segments(
    ui: &mut Ui,
    group: &str,
    labels: &[&str],
    chosen: Option<usize>,
    width: Option<f32>,
) -> Option<usize> {
    let palette = Palette::of(ui);
    let widths: Vec<f32> = labels
        .iter()
        .map(|label| segments_width(ui, &[label]))
        .collect();
    let natural: f32 = widths.iter().sum();
    let (whole, frame) =
        ui.allocate_exact_size(vec2(width.unwrap_or(natural), ROW), Sense::hover());
    ui.painter().rect_filled(whole, CORNER, palette.control);
    let mut left = whole.left();
    let mut clicked = None;
    for (at, (label, own)) in labels.iter().zip(widths).enumerate() {
        let own = own + (whole.width() - natural) / labels.len() as f32;
        let rect = Rect::from_x_y_ranges(left..=left + own, whole.y_range());
        left += own;
        let response = ui.interact(rect, frame.id.with(at), Sense::click());
        let is_chosen = chosen == Some(at);
        response.widget_info(|| {
            WidgetInfo::selected(
                Role::RadioButton,
                ui.is_enabled(),
                is_chosen,
                format!("{group} {label}").trim(),
            )
        });
        if is_chosen || response.hovered() {
            let raised = if ui.visuals().dark_mode {
                palette.edge
            } else {
                palette.card
            };
            ui.painter().rect_filled(
                rect.shrink(2.0),
                CORNER - 2,
                if is_chosen { raised } else { palette.hover },
            );
        }
        let colour = if is_chosen {
            palette.text
        } else {
            palette.weak
        };
        Text::new(*label, colour).paint(ui.painter(), rect.shrink(2.0), Align2::CENTER_CENTER);
        clicked = clicked.or(response.clicked().then_some(at));
    }
    clicked
}
