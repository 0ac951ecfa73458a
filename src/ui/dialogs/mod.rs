//! The dialogs. Each gets its own state to edit, and Escape closes any of them with no effect.

mod access;
mod alerts;
mod assign;
mod cable;
mod display_test;
mod exception;
mod help;
mod link;
mod patterns;
mod question;
mod rename;
mod scene;
mod small;
mod staff;

use eframe::egui::{
    Align, Align2, Color32, Frame, Id, Key, Label, Layout, Modal, Modifiers, Popup, Response,
    RichText, Ui, vec2,
};

use super::patterns::Patterns;
use super::theme::ROW;
use super::view::View;
use super::widgets;
use crate::app::activity::{Assigning, DisplayTest, Ending};
use crate::app::{Dialog, Message};

/// The height of a dialog whose scrolling part is full.
const TALLEST: f32 = 620.0;

fn title(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).heading()).wrap());
    ui.add_space(8.0);
}

/// The height that a dialog's scrolling part may take.
fn room(ui: &Ui) -> f32 {
    (ui.content_rect().height() - 200.0).min(480.0)
}

/// Closes the dialog, and then does `message`, which may open another.
fn answer(view: View, message: impl Into<Message>) {
    view.send(Message::Dialog(None));
    view.send(message);
}

/// The row of buttons, from the right, which ends in the one that closes the dialog. Gives that one.
fn buttons(ui: &mut Ui, view: View, close: &str, others: impl FnOnce(&mut Ui)) -> Response {
    ui.add_space(12.0);
    let row = ui.allocate_ui_with_layout(
        vec2(ui.available_width(), ROW),
        Layout::right_to_left(Align::Center),
        |ui| {
            others(ui);
            ui.button(close)
        },
    );
    view.on_click(&row.inner, Message::Dialog(None));
    row.inner
}

/// The buttons of a form. Returns whether it was submitted, by its button or by Enter in a field.
fn submit(ui: &mut Ui, view: View, label: &str, mut is_entered: bool) -> bool {
    buttons(ui, view, "Cancel", |ui| {
        is_entered |= ui.add(widgets::primary(ui, label)).clicked();
    });
    is_entered
}

fn is_entered(field: &Response) -> bool {
    let is_entered = field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter));
    if is_entered {
        // If the form is refused, the correction goes here.
        field.request_focus();
    }
    is_entered
}

pub(super) fn show(ui: &Ui, view: View, dialog: &mut Dialog, patterns: &mut Patterns) {
    let width = match dialog {
        Dialog::Question(question) if !question.rows.is_empty() => 600.0,
        Dialog::Troubleshooting | Dialog::Shortcuts | Dialog::About | Dialog::Patterns => 640.0,
        Dialog::Link(_) | Dialog::Scene(_) | Dialog::NothingFound { .. } => 520.0,
        Dialog::Access(_) | Dialog::Alerts(_) => 560.0,
        Dialog::History(_) => (ui.content_rect().width() - 72.0).min(1160.0),
        _ => 460.0,
    };
    let id = Id::unique(("dialog", std::mem::discriminant(dialog)));
    modal(
        ui,
        view,
        id,
        width,
        Message::Dialog(None),
        |ui| match dialog {
            Dialog::Question(own) => question::show(ui, view, own),
            Dialog::Prompt {
                prompt,
                text,
                error,
            } => small::prompt(ui, view, prompt, text, error),
            Dialog::Details { name, notes } => small::details(ui, view, name, notes),
            Dialog::CopySettings { from, groups } => {
                small::copy_settings(ui, view, from, groups);
            }
            Dialog::Exception(form) => exception::show(ui, view, form),
            Dialog::Scene(form) => scene::show(ui, view, form),
            Dialog::Rename { keys, naming } => rename::show(ui, view, keys, naming),
            Dialog::Link(form) => link::show(ui, view, form),
            Dialog::NothingFound { link, tried_all } => {
                cable::nothing_found(ui, view, *link, *tried_all);
            }
            Dialog::Staff(settings) => staff::show(ui, view, settings),
            Dialog::Access(form) => access::show(ui, view, form),
            Dialog::Patterns => patterns::show(ui, view, patterns),
            Dialog::Shortcuts => help::shortcuts(ui, view),
            Dialog::Troubleshooting => help::troubleshooting(ui, view),
            Dialog::About => help::about(ui, view),
            Dialog::Alerts(form) => alerts::show(ui, view, form),
            Dialog::History(state) => {
                let height = (ui.content_rect().height() - 32.0).min(TALLEST) - 40.0;
                super::history::show(ui, view, state, height);
            }
        },
    );
}

/// Whether the activity that is under way takes place in a dialog.
pub(super) fn has_activity(view: View) -> bool {
    view.app.activity::<Assigning>().is_some() || view.app.activity::<DisplayTest>().is_some()
}

pub(super) fn show_activity(ui: &Ui, view: View) {
    if let Some(assigning) = view.app.activity::<Assigning>() {
        let id = Id::unique("assigning");
        modal(ui, view, id, 460.0, Ending::GiveUp.into(), |ui| {
            assign::show(ui, view, assigning);
        });
    } else if let Some(test) = view.app.activity::<DisplayTest>() {
        display_test::show(ui, view, test);
    }
}

/// Escape sends `close`. A click beside it does not, since that would lose what was typed.
fn modal(ui: &Ui, view: View, id: Id, width: f32, close: Message, contents: impl FnOnce(&mut Ui)) {
    let had_popup = Popup::is_any_open(ui);
    // It hangs from its top edge, so that nothing in it jumps when a field or an error appears.
    let top = ((ui.content_rect().height() - TALLEST) / 2.0).max(16.0);
    Modal::new(id)
        .area(Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, top)))
        .frame(Frame::popup(ui.style()).inner_margin(20))
        .backdrop_color(Color32::from_black_alpha(110))
        .show(ui, |ui| {
            ui.set_width(width);
            contents(ui);
        });
    if !had_popup && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape)) {
        view.send(close);
    }
}
