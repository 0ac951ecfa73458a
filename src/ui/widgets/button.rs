//! Buttons, and the menus that drop from them.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{Button, PopupCloseBehavior, Response, RichText, Ui, vec2};

use crate::ui::icon;
use crate::ui::theme::{self, Palette, ROW};

/// The one button of a view that does its main job.
pub(in crate::ui) fn primary<'a>(ui: &Ui, label: impl Into<String>) -> Button<'a> {
    let palette = Palette::of(ui);
    Button::new(RichText::new(label).font(theme::bold(13.0)).color(palette.on_accent)).fill(palette.accent)
}

/// Adds `button`. With an error it is disabled, and says that as the reason.
pub(in crate::ui) fn allowed(ui: &mut Ui, allowed: Result<(), &str>, button: Button<'_>) -> Response {
    let response = ui.add_enabled(allowed.is_ok(), button);
    match allowed {
        Ok(()) => response,
        Err(reason) => response.on_disabled_hover_text(reason),
    }
}

/// Runs `add` with the narrow padding that makes a button of one icon square.
fn square(
    ui: &mut Ui,
    icon: &str,
    label: &str,
    add: impl FnOnce(&mut Ui, Button<'_>) -> Response,
) -> Response {
    let usual = std::mem::replace(&mut ui.spacing_mut().button_padding.x, 7.0);
    let response = add(ui, Button::new(icon).frame_when_inactive(false).min_size(vec2(ROW, ROW)));
    ui.spacing_mut().button_padding.x = usual;
    response.accessible_name(label).on_hover_text(label)
}

pub(in crate::ui) fn icon_button(ui: &mut Ui, icon: &str, label: &str, may: Result<(), &str>) -> Response {
    square(ui, icon, label, |ui, button| allowed(ui, may, button))
}

/// egui's menus come with tight rows of their own.
pub(in crate::ui) fn roomy(ui: &mut Ui) {
    let spacing = ui.spacing_mut();
    (spacing.button_padding, spacing.item_spacing.y) = (vec2(8.0, 4.0), 0.0);
}

fn menu(ui: &mut Ui, button: Button<'_>, items: impl FnOnce(&mut Ui)) -> Response {
    let contents = |ui: &mut Ui| {
        roomy(ui);
        items(ui);
    };
    MenuButton::from_button(button).ui(ui, contents).0
}

pub(in crate::ui) fn icon_menu(
    ui: &mut Ui,
    icon: &str,
    label: &str,
    items: impl FnOnce(&mut Ui),
) -> Response {
    square(ui, icon, label, |ui, button| menu(ui, button, items))
}

/// A button that opens a list, at least `width` wide.
pub(in crate::ui) fn dropdown(ui: &mut Ui, label: &str, width: f32, items: impl FnOnce(&mut Ui)) -> Response {
    let button = Button::new(label).right_text(icon::CHEVRON_DOWN).min_size(vec2(width, ROW));
    menu(ui, if width > 0.0 { button.truncate() } else { button }, items).accessible_name(label)
}

/// A button that opens a small form, which stays open while it is used.
pub(in crate::ui) fn panel_menu(ui: &mut Ui, label: &str, form: impl FnOnce(&mut Ui)) -> Response {
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let style = ui.style().clone();
    let button = MenuButton::from_button(Button::new(label).right_text(icon::CHEVRON_DOWN)).config(config);
    let contents = |ui: &mut Ui| {
        ui.set_style(style);
        ui.set_width(300.0);
        ui.vertical(form);
    };
    button.ui(ui, contents).0.accessible_name(label)
}

/// An item of a menu, ticked if it is the chosen one. Returns whether it was picked.
pub(in crate::ui) fn choice(ui: &mut Ui, label: &str, is_chosen: bool) -> bool {
    let button = Button::new(label).right_text(if is_chosen { icon::CHECK } else { "" });
    let picked = ui.add(button).accessible_name(label).clicked();
    if picked {
        ui.close();
    }
    picked
}

/// A dropdown that shows `shown` and lists `labels`. Gives the index that was picked.
pub(in crate::ui) fn select(
    ui: &mut Ui,
    name: &str,
    shown: &str,
    labels: &[&str],
    chosen: Option<usize>,
    width: f32,
) -> Option<usize> {
    let mut picked = None;
    let menu = dropdown(ui, shown, width, |ui| {
        super::scroll(ui, Some(320.0), |ui| {
            for (at, label) in labels.iter().enumerate() {
                picked = picked.or(choice(ui, label, chosen == Some(at)).then_some(at));
            }
        });
    });
    menu.accessible_name(name);
    picked
}
