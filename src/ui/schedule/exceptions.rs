//! The list that chooses what the picture shows: the usual week, or an exception.

use eframe::egui::Ui;
use jiff::civil::Date;

use super::card::{Card, move_items};
use crate::app::{Dialog, EventList, ExceptionForm, ScheduleEdit, ScheduleMessage};
use crate::project::schedule::Exception;
use crate::text::count;
use crate::ui::view::View;
use crate::ui::{icon, widgets};

fn menu(ui: &mut Ui, view: View, at: usize) {
    let all = &view.project().schedule.exceptions;
    view.item(
        ui,
        "Name and dates…",
        Dialog::Exception(ExceptionForm::of(at, &all[at])),
    );
    move_items(ui, at, all.len(), |ui, label, upper| {
        view.item(ui, label, ScheduleEdit::LowerException(upper))
            .on_hover_text("Where two share a day, the lower one wins.");
    });
    ui.separator();
    view.item(ui, "Delete", ScheduleEdit::RemoveException(at));
}

fn detail(exception: &Exception, today: Date) -> String {
    let dates = exception.dates;
    let when = match dates.once() {
        _ if dates.contains(today) => "now",
        Some((_, last)) if last < today => "over",
        Some(_) => "once",
        None => "yearly",
    };
    format!("{} · {when}", dates.in_words())
}

pub(super) fn show(ui: &mut Ui, view: View, today: Date) {
    let schedule = &view.project().schedule;
    let shown = view.workspace.schedule_editor.list;
    widgets::row_ends(
        ui,
        |ui| drop(ui.heading("Days")),
        |ui| {
            view.icon(
                ui,
                icon::PLUS,
                "Add an exception…",
                Dialog::Exception(ExceptionForm::default()),
            );
        },
    );
    let week = Card {
        glyph: icon::REFRESH,
        title: "Every week",
        detail: &count(schedule.events.len(), "event"),
        badge: None,
        is_chosen: shown == EventList::Week,
    };
    view.on_click(
        &week.show(ui, "Show", None),
        ScheduleMessage::Show(EventList::Week),
    );
    for (at, exception) in schedule.exceptions.iter().enumerate() {
        let list = EventList::Exception(at);
        let card = Card {
            glyph: icon::CALENDAR,
            title: &exception.label(),
            detail: &detail(exception, today),
            badge: None,
            is_chosen: shown == list,
        };
        let response = card.show(ui, "Show", Some(&|ui| menu(ui, view, at)));
        view.on_click(&response, ScheduleMessage::Show(list));
    }
    if schedule.exceptions.is_empty() {
        widgets::weak(
            ui,
            "For a holiday or a special day, add an exception with +.",
        );
    }
}
