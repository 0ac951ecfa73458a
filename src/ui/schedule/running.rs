//! What it takes for the schedule to run: a saved file, a program in charge, and the right zone.

use eframe::egui::{Align, Color32, Key, Label, Layout, RichText, Ui};
use jiff::tz::TimeZone;

use crate::app::activity::Start;
use crate::app::{Command, ScheduleEdit, WallEdit};
use crate::project::schedule::calendar::{find_zone, zone_names};
use crate::site::Severity;
use crate::ui::theme::Palette;
use crate::ui::view::View;
use crate::ui::{charge, icon, widgets};

/// More would only be scrolled past. Typing narrows them.
const MOST_ZONES: usize = 60;

pub(in crate::ui) fn mend_switch(ui: &mut Ui, view: View) {
    const LABEL: &str = "Put changed values back";
    let wall = view.wall();
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 8.0;
        if widgets::switch(ui, LABEL, wall.mend) {
            view.send(WallEdit::Mend(wall.key, !wall.mend));
        }
        ui.label(LABEL)
    });
    row.inner.on_hover_text(
        "If someone changes a display with its own remote, the program in charge sets it right \
         again, at most three times an hour. With this off, it only reports the change.",
    );
}

fn city(zone: &str) -> &str {
    zone.rsplit('/').next().unwrap_or(zone)
}

fn zone_list(ui: &mut Ui, view: View, search: &mut String) {
    let own = view
        .project()
        .schedule
        .zone
        .as_ref()
        .and_then(TimeZone::iana_name);
    let field = widgets::field(
        ui,
        "Find a city",
        search,
        "Find a city",
        ui.available_width(),
    );
    if !ui.is_sizing_pass() && !field.lost_focus() && ui.memory(|memory| memory.focused().is_none())
    {
        field.request_focus();
    }
    let wanted = search.trim().to_lowercase().replace(' ', "_");
    let mut names = zone_names();
    names.retain(|name| name.to_lowercase().contains(&wanted));
    names.sort_by_key(|name| !city(name).to_lowercase().starts_with(&wanted));
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if let Some(first) = names.first().filter(|_| is_entered && !wanted.is_empty()) {
        view.send(ScheduleEdit::Zone(find_zone(first).ok()));
        search.clear();
        return ui.close();
    }
    widgets::scroll(ui, Some(240.0), |ui| {
        ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
            widgets::roomy(ui);
            ui.visuals_mut().widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
            if wanted.is_empty()
                && widgets::choice(ui, "That of the computer in charge", own.is_none())
            {
                view.send(ScheduleEdit::Zone(None));
            }
            for name in names.iter().take(MOST_ZONES) {
                if widgets::choice(ui, &name.replace('_', " "), own == Some(name)) {
                    view.send(ScheduleEdit::Zone(find_zone(name).ok()));
                    search.clear();
                }
            }
            if names.is_empty() {
                widgets::weak(
                    ui,
                    "No time zone has that name. Try a large city nearby, in English.",
                );
            } else if names.len() > MOST_ZONES {
                widgets::weak(ui, "Type a city to find the others.");
            }
        });
    });
}

/// They come and go as events move, so they stand where they cannot shift the picture.
pub(super) fn timer_warnings(ui: &mut Ui, view: View) {
    let mut cure = Vec::new();
    for live in view.workspace.walls_in_view() {
        let warnings = live.timer_warnings();
        for sentence in warnings.sentences {
            widgets::status(ui, Severity::Warning, sentence);
        }
        cure.extend(warnings.cure);
    }
    if !cure.is_empty() {
        let label = "Turn the timers off";
        view.item(ui, label, Start::Write(label.into(), cure));
    }
}

/// The strip under the week.
pub(super) fn show(ui: &mut Ui, view: View) {
    let (document, schedule) = (&view.workspace.document, &view.project().schedule);
    let rule = |ui: &mut Ui| {
        let rule = if document.is_practice() {
            "A real site follows its saved file, and only while a program is in charge. The demo needs no file."
        } else {
            "The schedule follows the saved file, and only while a program is in charge."
        };
        ui.add(Label::new(RichText::new(rule).weak()).truncate());
    };
    widgets::row_ends(ui, rule, |ui| {
        let is_unsaved = document.is_edited || document.path.is_none();
        if is_unsaved && !schedule.is_empty() && !document.is_practice() {
            let button = widgets::primary(ui, Command::Save.label());
            view.command_as(ui, Command::Save, button);
            let text = format!("{}  Not saved", icon::WARNING);
            ui.colored_label(Palette::of(ui).status(Severity::Warning), text);
        }
    });
    widgets::keyed(ui, "charge", |ui| charge::controls(ui, view));
}

pub(super) fn options(ui: &mut Ui, view: View, zone_search: &mut String) {
    let schedule = &view.project().schedule;
    ui.horizontal(|ui| ui.heading("Options"));
    widgets::keyed(ui, "zone", |ui| {
        widgets::labelled(ui, "Time zone", 68.0, |ui| {
            let name = schedule.zone.as_ref().and_then(TimeZone::iana_name);
            let name = name.map_or("The computer's".into(), |name| city(name).replace('_', " "));
            widgets::panel_menu(ui, &name, |ui| zone_list(ui, view, zone_search))
                .accessible_name("Time zone");
        });
    });
    if view.wall_on_show().is_some() {
        widgets::keyed(ui, "mend", |ui| mend_switch(ui, view));
    }
}
