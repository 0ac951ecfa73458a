//! Something to read, and perhaps to agree to.

use eframe::egui::{Button, Label, RichText, ScrollArea, Ui, vec2};

use super::{answer, buttons, room, title};
use crate::app::Question;
use crate::ui::view::View;
use crate::ui::widgets;

const LINE: f32 = 22.0;

fn rows(ui: &mut Ui, rows: &[(String, String)]) {
    ui.add_space(8.0);
    if rows.iter().all(|(whom, _)| whom.is_empty()) {
        return widgets::scroll(ui, Some(room(ui) - 60.0), |ui| {
            for (_, text) in rows {
                ui.label(text);
            }
        });
    }
    let longest = rows.iter().map(|(whom, _)| whom.len()).max().unwrap_or(0);
    let height = (rows.len() as f32 * LINE).min(room(ui) - 60.0);
    ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
        ui.set_height(height);
        widgets::list(ui, ScrollArea::vertical(), LINE, rows.len(), |ui, at| {
            let (whom, text) = &rows[at];
            ui.allocate_ui(vec2((longest as f32 * 7.5).min(200.0), LINE), |ui| {
                ui.take_available_width();
                ui.add(Label::new(RichText::new(whom).weak()).truncate());
            });
            ui.add(Label::new(text).truncate());
        });
    });
}

pub(super) fn show(ui: &mut Ui, view: View, question: &Question) {
    title(ui, &question.title);
    ui.label(&question.text);
    if !question.rows.is_empty() {
        rows(ui, &question.rows);
    }
    let close = buttons(
        ui,
        view,
        if question.answers.is_empty() {
            "Close"
        } else {
            "Cancel"
        },
        |ui| {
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
        },
    );
    // A question can appear under a finger that is about to press Enter.
    widgets::focus_first(&close);
}
