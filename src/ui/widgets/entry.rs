//! Fields to type in.

use std::ops::RangeInclusive;

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{Align2, Color32, Id, Key, Margin, Modifiers, Response, TextEdit, Ui, vec2};

use super::{icon_button, labelled};
use crate::ui::icon;
use crate::ui::theme::ROW;

fn line<'a>(text: &'a mut String, hint: &str, width: f32) -> TextEdit<'a> {
    TextEdit::singleline(text)
        .hint_text(hint)
        .margin(Margin::symmetric(6, 4))
        .align(Align2::LEFT_CENTER)
        .desired_width(width)
        .min_size(vec2(0.0, ROW))
}

/// A field of a form, which holds whatever is typed.
pub(in crate::ui) fn field(
    ui: &mut Ui,
    label: &str,
    text: &mut String,
    hint: &str,
    width: f32,
) -> Response {
    ui.add(line(text, hint, width)).accessible_name(label)
}

/// How far the up and down arrows step the field with this ID, if it has the focus. Shift makes ten.
fn steps(ui: &Ui, id: Id) -> i32 {
    if !ui.memory(|memory| memory.has_focus(id)) {
        return 0;
    }
    let keys = [
        (Modifiers::SHIFT, Key::ArrowUp, 10),
        (Modifiers::SHIFT, Key::ArrowDown, -10),
        (Modifiers::NONE, Key::ArrowUp, 1),
        (Modifiers::NONE, Key::ArrowDown, -1),
    ];
    ui.input_mut(|input| {
        let each = keys.map(|(held, key, by)| {
            i32::try_from(input.count_and_consume_key(held, key)).unwrap_or(0) * by
        });
        each.into_iter().sum()
    })
}

/// Adds `by` to the number in `text`, which starts at `usual` if it is empty.
fn step_text(text: &mut String, usual: &str, by: i32) {
    let now = if text.trim().is_empty() {
        usual
    } else {
        text.as_str()
    };
    if let Ok(number) = now.trim().replace(',', ".").parse::<f64>() {
        let stepped = (number + f64::from(by)).max(0.0);
        *text = ((stepped * 100.0).round() / 100.0).to_string();
    }
}

/// A [`field`] for a number, which the arrows step. `usual` is its hint.
pub(in crate::ui) fn number_field(
    ui: &mut Ui,
    label: &str,
    text: &mut String,
    usual: &str,
    width: f32,
) -> Response {
    let id = ui.make_persistent_id(("number", label));
    let by = steps(ui, id);
    if by != 0 {
        step_text(text, usual, by);
    }
    let mut response = ui.add(line(text, usual, width).id(id));
    if by != 0 {
        response.mark_changed();
    }
    response.accessible_name(label)
}

/// So that typing replaces what the field holds.
pub(in crate::ui) fn select_all(field: &Response, text: &str) {
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(0),
        CCursor::new(text.chars().count()),
    )));
    state.store(&field.ctx, field.id);
}

/// Shows a value, and gives what was typed over it on Enter, Tab or a click elsewhere.
pub(in crate::ui) struct Entry<'a> {
    pub(in crate::ui) label: &'a str,
    pub(in crate::ui) shown: String,
    pub(in crate::ui) hint: &'a str,
    pub(in crate::ui) width: f32,
    pub(in crate::ui) colour: Option<Color32>,
}

pub(in crate::ui) enum Entered {
    Typed(String),
    /// By the arrows, from the value that is shown.
    Stepped(i32),
}

impl Entry<'_> {
    pub(in crate::ui) fn show(self, ui: &mut Ui) -> Option<Entered> {
        let id: Id = ui.make_persistent_id(("entry", self.label));
        let mut typed: Option<String> = ui.data_mut(|data| data.remove_temp(id));
        let by = steps(ui, id);
        if by != 0
            && let Some(typed) = &mut typed
        {
            step_text(typed, "", by);
        }
        let mut text = typed.clone().unwrap_or(self.shown);
        let edit = line(&mut text, self.hint, self.width)
            .id(id)
            .align(Align2::RIGHT_CENTER);
        let response = ui
            .add(edit.text_color_opt(self.colour))
            .accessible_name(self.label);
        if response.changed() {
            typed = Some(text.clone());
        } else if typed.is_none() && response.has_focus() {
            // A value that arrives under the cursor is to be typed over too.
            let before = ui.data_mut(|data| {
                std::mem::replace(
                    data.get_temp_mut_or_default::<String>(id.with("shown")),
                    text.clone(),
                )
            });
            if response.gained_focus() || response.clicked() || before != text {
                select_all(&response, &text);
            }
        }
        let Some(typed) = typed else {
            return (by != 0).then_some(Entered::Stepped(by));
        };
        if ui.memory(|memory| memory.has_focus(id)) {
            ui.data_mut(|data| {
                data.insert_temp(id, typed);
                data.insert_temp(Id::unique(HALF_TYPED), true);
            });
            return None;
        }
        // Whatever else took the focus, such as a dialog, may have come in the middle of a number.
        let is_meant = ui.input(|input| {
            let is_clicked = input.pointer.any_pressed() || input.pointer.any_released();
            is_clicked || input.key_pressed(Key::Enter) || input.key_pressed(Key::Tab)
        });
        (response.lost_focus() && is_meant).then_some(Entered::Typed(typed))
    }
}

const HALF_TYPED: &str = "half typed";

/// Whether an [`Entry`] of this frame holds typing that has not been entered.
pub(in crate::ui) fn take_half_typed(ui: &Ui) -> bool {
    ui.data_mut(|data| data.remove_temp(Id::unique(HALF_TYPED)))
        .unwrap_or(false)
}

/// A row with a whole number to type or step. Gives the new number.
pub(in crate::ui) fn stepper(
    ui: &mut Ui,
    label: &str,
    value: u8,
    range: RangeInclusive<u8>,
) -> Option<u8> {
    stepper_after(ui, label, 96.0, value, range)
}

/// A [`stepper`] after a label of this width.
pub(in crate::ui) fn stepper_after(
    ui: &mut Ui,
    label: &str,
    width: f32,
    value: u8,
    range: RangeInclusive<u8>,
) -> Option<u8> {
    labelled(ui, label, width, |ui| {
        let least = *range.start();
        let most = *range.end();
        let step = |ui: &mut Ui, icon, verb, to: Option<u8>, limit| {
            let to = to.filter(|to| range.contains(to));
            let button = icon_button(
                ui,
                icon,
                &format!("{verb} {}", label.to_lowercase()),
                if to.is_some() { Ok(()) } else { Err(limit) },
            );
            if button.clicked() { to } else { None }
        };
        let less = step(
            ui,
            icon::MINUS,
            "Decrease",
            value.checked_sub(1),
            "This is the least.",
        );
        let entered = Entry {
            label,
            shown: value.to_string(),
            hint: "",
            width: 44.0,
            colour: None,
        }
        .show(ui);
        let typed = entered.map(|entered| match entered {
            Entered::Typed(text) => text,
            Entered::Stepped(by) => (i32::from(value) + by)
                .clamp(least.into(), most.into())
                .to_string(),
        });
        let more = step(
            ui,
            icon::PLUS,
            "Increase",
            value.checked_add(1),
            "This is the most.",
        );
        // A wrong number changes nothing, and stays named until the next try.
        let id = ui.make_persistent_id(("refused", label));
        let number = typed
            .as_ref()
            .and_then(|text| text.trim().parse().ok())
            .filter(|n| range.contains(n));
        let new = less.or(more).or(number);
        if new.is_some() || typed.is_some() {
            ui.data_mut(|data| data.insert_temp(id, new.is_none()));
        }
        if ui.data(|data| data.get_temp(id)) == Some(true) {
            super::status(ui, crate::site::Severity::Bad, format!("{least}–{most}"));
        }
        new
    })
}
