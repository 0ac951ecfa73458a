//! Something to read, and perhaps to agree to.

use eframe::egui::{Align, Button, Label, Layout, Ui, vec2};

use super::{answer, buttons, room, title};
use crate::app::Question;
use crate::ui::view::View;
use crate::ui::widgets;

fn rows(ui: &mut Ui, rows: &[(String, String)]) {
    ui.add_space(8.0);
    let longest = rows.iter().map(|(whom, _)| whom.len()).max().unwrap_or(0);
    let column = vec2((longest as f32 * 7.5).min(180.0), 0.0);
    widgets::wrapping_list(ui, room(ui) - 60.0, rows.len(), |ui, at| {
        let (whom, text) = &rows[at];
        if longest > 0 {
            ui.allocate_ui_with_layout(column, Layout::top_down(Align::Min), |ui| {
                ui.set_width(column.x);
                widgets::weak(ui, whom);
            });
        }
        ui.add(Label::new(text).wrap());
    });
}

pub(super) fn show(ui: &mut Ui, view: View, question: &Question) {
    title(ui, &question.title);
    ui.label(&question.text);
    if !question.rows.is_empty() {
        rows(ui, &question.rows);
    }
    let label = if question.answers.is_empty() {
        "Close"
    } else {
        "Cancel"
    };
    let close = buttons(ui, view, label, |ui| {
        for (at, (label, message)) in question.answers.iter().enumerate() {
            let button = if at == 0 {
                widgets::primary(ui, *label)
            } else {
                Button::new(*label)
            };
            if widgets::allowed(ui, view.app.allows(message), button).clicked() {
                answer(view, message.clone());
            }
        }
    });
    // A question can appear under a finger that is about to press Enter.
    widgets::focus_first(&close);
}
