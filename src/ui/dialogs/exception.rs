//! The dialog for an exception's name and dates.

use eframe::egui::Ui;

use super::{answer, is_entered, submit, title};
use crate::app::ExceptionForm;
use crate::site::Severity;
use crate::ui::view::View;
use crate::ui::widgets;

const LABEL: f32 = 80.0;

pub(super) fn show(ui: &mut Ui, view: View, form: &mut ExceptionForm) {
    let is_new = form.own.is_none();
    title(
        ui,
        if is_new {
            "Add an exception"
        } else {
            "Change the exception"
        },
    );
    let mut is_submitted = false;
    for (label, text, hint) in [
        ("Name", &mut form.name, "Christmas"),
        ("First day", &mut form.first, "24 Dec, or 24 Dec 2027"),
        ("Last day", &mut form.last, "The same day"),
    ] {
        let field = widgets::labelled(ui, label, LABEL, |ui| {
            widgets::field(ui, label, text, hint, ui.available_width())
        });
        is_submitted |= is_entered(&field);
        widgets::focus_first(&field);
        if field.changed() {
            form.error = None;
        }
    }
    if is_new {
        widgets::labelled(ui, "Start with", LABEL, |ui| {
            let labels = ["No events", "The weekly events"];
            let chosen = Some(form.copies_week.into());
            if let Some(at) = widgets::segments(ui, "Start with", &labels, chosen, None) {
                form.copies_week = at == 1;
            }
        });
    }
    ui.add_space(4.0);
    match (&form.error, form.dates()) {
        (Some(error), _) => widgets::status(ui, Severity::Bad, error.to_string()),
        (None, Ok(dates)) => {
            let often = if dates.once().is_some() {
                "once"
            } else {
                "every year"
            };
            widgets::status(
                ui,
                Severity::Info,
                format!("{}, {often}.", dates.in_words()),
            )
        }
        (None, Err(_)) => widgets::weak(ui, "A date with no year comes every year."),
    };
    if submit(ui, view, if is_new { "Add" } else { "Keep" }, is_submitted) {
        match form.edit(&view.project().schedule) {
            Ok(edit) => answer(view, edit),
            Err(error) => form.error = Some(error),
        }
    }
}
