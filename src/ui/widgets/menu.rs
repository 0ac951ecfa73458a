//! Menus and dropdowns, for the pointer and the keyboard alike.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{
    Button, FocusDirection, Key, LayerId, Memory, PopupCloseBehavior, Response, Ui, vec2,
};

use super::button::square;
use super::focus::{focused, keyboard_in_use};
use crate::ui::icon;
use crate::ui::theme::ROW;

/// egui's menus come with tight rows of their own.
pub(in crate::ui) fn roomy(ui: &mut Ui) {
    let spacing = ui.spacing_mut();
    spacing.button_padding = vec2(8.0, 4.0);
    spacing.item_spacing.y = 0.0;
}

fn is_pressing(ui: &Ui) -> bool {
    ui.input(|input| {
        [Key::Enter, Key::Space, Key::Escape]
            .into_iter()
            .any(|key| input.key_pressed(key))
    })
}

/// Keeps the keyboard inside a menu that was opened from `outside`, where up and down go from item to item.
fn steer(ui: &Ui, outside: LayerId) {
    if !keyboard_in_use(ui) || ui.is_sizing_pass() || is_pressing(ui) {
        return;
    }
    let is_outside = focused(ui).is_none_or(|own| own.layer_id == outside);
    // In a number's field the arrows step the number.
    if !is_outside && ui.text_edit_focused() {
        return;
    }
    let [up, down] =
        [Key::ArrowUp, Key::ArrowDown].map(|key| ui.input(|input| input.key_pressed(key)));
    ui.memory_mut(|memory| {
        if is_outside {
            memory.stop_text_input();
        }
        if is_outside || down {
            memory.move_focus(FocusDirection::Next);
        } else if up {
            memory.move_focus(FocusDirection::Previous);
        }
    });
}

/// Opens `contents` from `button`, which gets the focus back when the keyboard closes them.
fn open(ui: &mut Ui, button: MenuButton<'_>, contents: impl FnOnce(&mut Ui)) -> Response {
    let outside = ui.layer_id();
    let (button, shown) = button.ui(ui, |ui| {
        // A tap, whose press and release come in one frame, also raises the dialog that it is in.
        if ui.memory(Memory::top_modal_layer) == Some(outside) {
            ui.move_to_top(ui.layer_id());
        }
        steer(ui, outside);
        contents(ui);
    });
    let was_open = button.id.with("was open");
    if shown.is_some() {
        ui.data_mut(|data| data.insert_temp(was_open, true));
    } else if !is_pressing(ui)
        && ui.data_mut(|data| data.remove_temp(was_open)) == Some(true)
        && keyboard_in_use(ui)
    {
        button.request_focus();
    }
    button
}

/// A button that opens a list of items.
pub(in crate::ui) fn menu(
    ui: &mut Ui,
    button: Button<'_>,
    items: impl FnOnce(&mut Ui),
) -> Response {
    open(ui, MenuButton::from_button(button), |ui| {
        roomy(ui);
        items(ui);
    })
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
pub(in crate::ui) fn dropdown(
    ui: &mut Ui,
    label: &str,
    width: f32,
    items: impl FnOnce(&mut Ui),
) -> Response {
    let button = Button::new(label)
        .right_text(icon::CHEVRON_DOWN)
        .min_size(vec2(width, ROW));
    menu(
        ui,
        if width > 0.0 {
            button.truncate()
        } else {
            button
        },
        items,
    )
    .accessible_name(label)
}

/// A button that opens a small form, which stays open while it is used.
pub(in crate::ui) fn panel_menu(ui: &mut Ui, label: &str, form: impl FnOnce(&mut Ui)) -> Response {
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let style = ui.style().clone();
    let button =
        MenuButton::from_button(Button::new(label).right_text(icon::CHEVRON_DOWN)).config(config);
    let contents = |ui: &mut Ui| {
        ui.set_style(style);
        ui.set_width(300.0);
        ui.vertical(form);
    };
    open(ui, button, contents).accessible_name(label)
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
