//! Buttons.

use eframe::egui::{Button, Response, RichText, Ui, vec2};

use crate::ui::theme::{self, Palette, ROW};

/// The one button of a view that does its main job.
pub(in crate::ui) fn primary<'a>(ui: &Ui, label: impl Into<String>) -> Button<'a> {
    let palette = Palette::of(ui);
    Button::new(
        RichText::new(label)
            .font(theme::bold(13.0))
            .color(palette.on_accent),
    )
    .fill(palette.accent)
}

/// Adds `button`. With an error it is disabled, and says that as the reason.
pub(in crate::ui) fn allowed(
    ui: &mut Ui,
    allowed: Result<(), &str>,
    button: Button<'_>,
) -> Response {
    let response = ui.add_enabled(allowed.is_ok(), button);
    match allowed {
        Ok(()) => response,
        Err(reason) => response.on_disabled_hover_text(reason),
    }
}

/// Runs `add` with the narrow padding that makes a button of one icon square.
pub(super) fn square(
    ui: &mut Ui,
    icon: &str,
    label: &str,
    add: impl FnOnce(&mut Ui, Button<'_>) -> Response,
) -> Response {
    let usual = std::mem::replace(&mut ui.spacing_mut().button_padding.x, 7.0);
    let response = add(
        ui,
        Button::new(icon)
            .frame_when_inactive(false)
            .min_size(vec2(ROW, ROW)),
    );
    ui.spacing_mut().button_padding.x = usual;
    response.accessible_name(label).on_hover_text(label)
}

pub(in crate::ui) fn icon_button(
    ui: &mut Ui,
    icon: &str,
    label: &str,
    may: Result<(), &str>,
) -> Response {
    square(ui, icon, label, |ui, button| allowed(ui, may, button))
}
