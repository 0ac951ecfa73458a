//! What has happened: a line of time for each wall, the rows in words, and two plots.

mod plots;
mod timeline;

use eframe::egui::{Align, Key, Label, Layout, RichText, Ui, UiBuilder, vec2};

use super::icon;
use super::theme::{Palette, ROW};
use super::view::View;
use super::widgets;
use crate::app::{Command, HistoryView, Message};
use crate::export::chronicle::{Chronicle, length, severity};
use crate::site::Severity;
use crate::site::record::{EntryKind, HistoryEntry};

const STRETCHES: [(u16, &str); 4] = [
    (1, "24 hours"),
    (7, "7 days"),
    (30, "30 days"),
    (365, "Year"),
];

fn heading(ui: &mut Ui, view: View, state: &mut HistoryView) {
    let left = |ui: &mut Ui| {
        ui.label(RichText::new("History").heading());
        ui.add_space(8.0);
        let chosen = STRETCHES.iter().position(|it| it.0 == state.days);
        if let Some(at) = widgets::segments(ui, "", &STRETCHES.map(|it| it.1), chosen, None) {
            state.days = STRETCHES[at].0;
        }
    };
    widgets::row_ends(ui, left, |ui| {
        widgets::focus_first(&view.item(ui, "Close", Message::Dialog(None)));
        view.button(ui, Command::Alerts);
    });
}

fn row(ui: &mut Ui, chronicle: &Chronicle, entry: &HistoryEntry) {
    let palette = Palette::of(ui);
    let cell = |ui: &mut Ui, width: f32, text: &str, colour| {
        ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
            ui.set_min_width(width);
            ui.add(Label::new(RichText::new(text).color(colour)).wrap());
        });
    };
    let gravity = severity(entry.kind);
    let mark = match entry.kind {
        EntryKind::Order => icon::CHEVRON_RIGHT,
        EntryKind::Unwatched => icon::UNREADABLE,
        _ => icon::of(gravity),
    };
    cell(ui, 120.0, &chronicle.axis.when(entry.start), palette.weak);
    cell(ui, 16.0, mark, palette.status(gravity));
    cell(
        ui,
        (ui.available_width() - 84.0).max(40.0),
        &entry.text,
        palette.text,
    );
    let is_open = entry.end.is_none() && gravity != Severity::Info;
    cell(
        ui,
        76.0,
        &length(entry),
        if is_open {
            palette.status(gravity)
        } else {
            palette.weak
        },
    );
}

fn rows(ui: &mut Ui, state: &mut HistoryView, chronicle: &Chronicle) {
    let chosen = Some(usize::from(!state.shows_orders));
    if let Some(at) = widgets::segments(ui, "", &["Everything", "Without orders"], chosen, None) {
        state.shows_orders = at == 0;
    }
    ui.add_space(6.0);
    let rows = if state.shows_orders {
        &chronicle.rows
    } else {
        &chronicle.troubles
    };
    if rows.is_empty() {
        widgets::weak(ui, "Nothing is recorded for this time.");
    }
    // The rows take no focus, so the keyboard needs another way down them.
    let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
    let pages = presses(Key::PageUp) - presses(Key::PageDown);
    let mut step = (pages != 0.0).then(|| pages * (ui.available_height() - ROW));
    // Each list has its own place, and its own heights of rows.
    let key = format!("{} {:?} {}", state.days, state.wall, state.shows_orders);
    widgets::keyed(ui, &key, |ui| {
        widgets::wrapping_list(ui, ui.available_height().max(ROW), rows.len(), |ui, at| {
            if let Some(by) = step.take() {
                ui.scroll_with_delta(vec2(0.0, by));
            }
            row(ui, chronicle, &chronicle.entries[rows[at]]);
        });
    });
}

/// It takes all of `height`, so that it holds still whatever it shows.
pub(super) fn show(ui: &mut Ui, view: View, state: &mut HistoryView, height: f32) {
    let (_, whole) = ui.allocate_space(vec2(ui.available_width(), height));
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(whole));
    heading(ui, view, state);
    ui.add_space(6.0);
    let found = state.chronicle(view.workspace);
    let chronicle = match found.as_deref() {
        Some(Ok(chronicle)) => chronicle,
        Some(Err(error)) => return drop(widgets::status(ui, Severity::Bad, error)),
        None => return,
    };
    let (gravity, summary) = &chronicle.summary;
    widgets::status(ui, *gravity, summary);
    if !view.workspace.logbook.is_lasting() {
        widgets::weak(
            ui,
            "This project is in no file, so its history ends when it is closed.",
        );
    }
    ui.add_space(6.0);
    timeline::show(ui, chronicle, &mut state.wall, height * 0.28);
    ui.add_space(10.0);
    let rest = whole.with_min_y(ui.cursor().top());
    let (left, right) = rest.split_left_right_at_fraction(0.62);
    rows(
        &mut ui.new_child(UiBuilder::new().max_rect(left)),
        state,
        chronicle,
    );
    let (upper, lower) = right
        .with_min_x(right.left() + 16.0)
        .split_top_bottom_at_fraction(0.5);
    plots::heat(
        ui,
        upper.with_max_y(upper.bottom() - 6.0),
        chronicle,
        &view.computer.prefs,
    );
    plots::hours_on(ui, lower.with_min_y(lower.top() + 6.0), chronicle);
}
