//! The settings that the selected displays share, grouped as a tech thinks of them.

use std::sync::Arc;

use eframe::egui::{Button, Id, Label, RichText, Ui};

use super::control::{self, Shared};
use super::table;
use crate::app::{Command, Control, Message, Remote};
use crate::bus::Presence;
use crate::model::{Group, Model, Role, Setting};
use crate::site::Severity;
use crate::ui::view::View;
use crate::ui::{icon, strings, widgets};

fn models(view: View<'_>) -> Vec<&Model> {
    let links = view.project().links.iter();
    let selected = links.filter(|link| {
        view.workspace
            .selection
            .displays
            .iter()
            .any(|key| key.link == link.key)
    });
    let mut models: Vec<&Model> = selected.map(|link| &*link.config.model).collect();
    models.sort_by_key(|model| &model.name);
    models.dedup();
    models
}

fn share<'a>(setting: &'a Arc<Setting>, models: &[&'a Model]) -> Option<Shared<'a>> {
    let is_alike = |own: &&Arc<Setting>| {
        std::mem::discriminant(&own.kind) == std::mem::discriminant(&setting.kind)
    };
    let twins: Vec<_> = models
        .iter()
        .map(|model| model.setting(&setting.name).filter(is_alike))
        .collect::<Option<_>>()?;
    let all_have = |name: &str| {
        twins
            .iter()
            .all(|twin| twin.choices().iter().any(|choice| *choice.name == *name))
    };
    let mut choices: Vec<_> = setting
        .choices()
        .iter()
        .filter(|choice| all_have(&choice.name))
        .collect();
    // An input goes to the displays that have it.
    if setting.is(Role::Input) {
        for choice in twins.iter().flat_map(|twin| twin.choices()) {
            if choices.iter().all(|own| own.name != choice.name) {
                choices.push(choice);
            }
        }
    }
    let is_writable = twins.iter().all(|twin| twin.is_writable());
    (choices.is_empty() == setting.choices().is_empty()).then_some(Shared {
        setting,
        choices,
        is_writable,
    })
}

fn matches(search: &str, words: &[&str]) -> bool {
    let text = words
        .join(" ")
        .to_lowercase()
        .replace("colour", "colour color");
    search
        .to_lowercase()
        .split_whitespace()
        .all(|word| text.contains(word))
}

fn clock_tools(ui: &mut Ui, view: View) {
    view.item(ui, "Set clock from this computer", Control::SetClock);
    let wrong = view
        .workspace
        .selection
        .displays
        .iter()
        .find_map(|key| Some((*key, view.live.timer_clock_error(*key)?)));
    if let Some((key, minutes)) = wrong {
        let who = view.project().describe(key);
        let way = if minutes > 0 { "fast" } else { "slow" };
        let off = format!("{}:{:02} h", minutes.abs() / 60, minutes.abs() % 60);
        widgets::status(
            ui,
            Severity::Warning,
            format!("{who} has a timer on, and its clock is {off} {way}. Set the clock."),
        );
    }
}

/// Brightness, Dimming and the wall's level are easily taken for each other.
fn advice(setting: &Setting) -> Option<&'static str> {
    match setting.role? {
        Role::Brightness => Some("Changes the picture, not the backlight."),
        Role::Dimming => Some(
            "One display's backlight. To dim a whole wall and keep it even, use Wall level in Operate.",
        ),
        _ => None,
    }
}

/// Returns whether the group is open. The values that a layout sets are folded away until they
/// are asked for, by a click or by a search.
fn heading(ui: &mut Ui, group: Group, is_searching: bool) -> bool {
    ui.add_space(12.0);
    let id = Id::unique("wall values are open");
    let mut is_open = true;
    if group == Group::Wall && !is_searching {
        is_open = ui.data(|data| data.get_temp(id)).unwrap_or(false);
        widgets::fold(ui, "Raw wall values", &mut is_open);
        ui.data_mut(|data| data.insert_temp(id, is_open));
    } else {
        widgets::strong(ui, group.label());
    }
    if group == Group::Wall && is_open {
        widgets::weak(ui, "Apply sets these from the layout.");
    }
    is_open
}

/// Adds the names of the settings in sight to `in_sight`.
fn group(ui: &mut Ui, view: View, rows: &[Shared], in_sight: &mut Vec<Arc<str>>) {
    let title = |row: &Shared| row.setting.table.as_ref().map(|(title, _)| title.clone());
    for run in rows.chunk_by(|a, b| title(a).is_some() && title(a) == title(b)) {
        let is_visible = widgets::keyed(ui, &run[0].setting.name, |ui| match title(&run[0]) {
            Some(title) => table::show(ui, view, &title, run),
            None => control::row(ui, view, &run[0]),
        });
        if let Some(advice) = advice(run[0].setting) {
            ui.add(Label::new(RichText::new(advice).small().weak()).wrap());
        }
        if is_visible {
            in_sight.extend(run.iter().map(|row| row.setting.name.clone()));
        }
        if run[0].setting.is(Role::Clock) && run[0].is_writable {
            widgets::keyed(ui, "clock tools", |ui| clock_tools(ui, view));
        }
    }
}

/// Returns whether there were any.
fn actions(ui: &mut Ui, view: View, models: &[&Model], search: &str) -> bool {
    let shared = models[0].actions.iter().filter(|action| {
        matches(search, &[&action.label, "actions"])
            && models
                .iter()
                .all(|model| model.find_action(&action.name).is_ok())
    });
    let shared: Vec<_> = shared.collect();
    if shared.is_empty() {
        return false;
    }
    ui.add_space(12.0);
    widgets::strong(ui, "Actions");
    ui.horizontal_wrapped(|ui| {
        for action in shared {
            let button = ui.button(format!(
                "{}{}",
                action.label,
                if action.warning.is_some() { "…" } else { "" }
            ));
            view.on_click(
                &button,
                Remote::Action {
                    name: action.name.clone(),
                    to: view.workspace.selection.keys(),
                    agreed: false,
                },
            );
            strings::offer(&button, view, |model, id| {
                model
                    .find_action(&action.name)
                    .iter()
                    .map(|own| own.frame(id.into()))
                    .collect()
            });
        }
    });
    true
}

/// What keeps the values from being known.
fn remarks(ui: &mut Ui, view: View, models: &[&Model]) {
    let selected = &view.workspace.selection.displays;
    if let Err(reason) = view.app.need_line() {
        widgets::status(ui, Severity::Info, reason);
    } else if selected
        .iter()
        .any(|key| !view.engine.is_connected(key.link))
    {
        widgets::row_ends(
            ui,
            |ui| {
                widgets::status(
                    ui,
                    Severity::Warning,
                    "Not connected, so nothing can be read or set.",
                );
            },
            |ui| {
                view.command_as(ui, Command::ConnectAll, Button::new("Connect the link"));
            },
        );
    } else if let Some(key) = selected
        .iter()
        .find(|key| view.engine.live.presence(**key) == Presence::Silent)
    {
        widgets::status(
            ui,
            Severity::Bad,
            format!(
                "{} does not answer. Check its power, its cable and its ID.",
                view.project().describe(*key)
            ),
        );
    }
    if let [model] = models
        && model.settings.iter().any(|setting| !setting.is_readable())
    {
        widgets::weak(
            ui,
            format!(
                "{} marks a setting that {} cannot report.",
                icon::UNREADABLE,
                model.name
            ),
        );
    } else if models.len() > 1 {
        widgets::weak(
            ui,
            "These are different models, so only what they share is shown.",
        );
    }
}

pub(super) fn show(ui: &mut Ui, view: View, search: &mut String) {
    let models = models(view);
    let Some(first) = models.first() else { return };
    widgets::field(
        ui,
        "Find a setting",
        search,
        &format!("{}  Find a setting", icon::SEARCH),
        ui.available_width(),
    );
    remarks(ui, view, &models);
    let found = first
        .settings
        .iter()
        .filter(|own| matches(search, &[&own.label, &own.name, own.group.label()]));
    let mut rows: Vec<Shared> = found
        .filter_map(|setting| share(setting, &models))
        .collect();
    rows.sort_by_key(|row| (row.setting.group == Group::Wall, row.setting.group));
    let mut in_sight = Vec::new();
    let mut selected = view.workspace.selection.displays.iter();
    let is_reachable = selected.any(|key| view.engine.is_connected(key.link));
    widgets::scroll(ui, None, |ui| {
        // Clear of the scroll bar.
        ui.set_max_width(ui.available_width() - 6.0);
        // What was typed for one selection is not for the next.
        ui.push_id(&view.workspace.selection.displays, |ui| {
            if !is_reachable || view.app.need_line().is_err() {
                ui.disable();
            }
            for rows in rows.chunk_by(|a, b| a.setting.group == b.setting.group) {
                if heading(ui, rows[0].setting.group, !search.trim().is_empty()) {
                    group(ui, view, rows, &mut in_sight);
                }
            }
            if !widgets::keyed(ui, "the actions", |ui| actions(ui, view, &models, search))
                && rows.is_empty()
            {
                widgets::weak(ui, "No setting has that name. Try fewer letters.");
            }
            if let Some(model) = models
                .iter()
                .find(|model| model.wall.is_none() && search.is_empty())
            {
                ui.add_space(12.0);
                widgets::status(
                    ui,
                    Severity::Info,
                    format!(
                        "A {} display has no wall commands: it shows the whole picture.",
                        model.name
                    ),
                );
            }
        });
    });
    if view.workspace.panels.controls.in_sight.as_ref() != Some(&in_sight) {
        view.send(Message::InSight(in_sight));
    }
}
