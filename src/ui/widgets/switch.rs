//! On or off.

use eframe::egui::{Color32, Role, Sense, Ui, WidgetInfo, lerp, pos2, vec2};

use crate::ui::theme::Palette;

/// Returns whether it was flipped.
pub(in crate::ui) fn switch(ui: &mut Ui, label: &str, on: bool) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(36.0, 20.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Switch, ui.is_enabled(), on, label));
    let palette = Palette::of(ui);
    let along = ui.animate_bool_responsive(response.id, on);
    ui.painter()
        .rect_filled(rect, 10, palette.edge.lerp_to_gamma(palette.accent, along));
    let x = lerp(rect.left() + 10.0..=rect.right() - 10.0, along);
    ui.painter()
        .circle_filled(pos2(x, rect.center().y), 7.5, Color32::WHITE);
    response.clicked()
}
