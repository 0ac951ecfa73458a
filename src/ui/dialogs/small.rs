//! The dialogs that ask for a line of text, for the project's details, and for what to copy.

use std::collections::BTreeSet;

use eframe::egui::{Button, TextEdit, Ui};

use super::{answer, buttons, is_entered, submit, title};
use crate::app::{Edit, Prompt, Review, is_copyable};
use crate::model::Group;
use crate::project::DisplayKey;
use crate::site::Severity;
use crate::text::count;
use crate::ui::view::View;
use crate::ui::widgets;

pub(super) fn prompt(
    ui: &mut Ui,
    view: View,
    prompt: &Prompt,
    text: &mut String,
    error: &mut Option<String>,
) {
    let [heading, label, hint, button] = prompt.words();
    title(ui, heading);
    let field = widgets::field(ui, label, text, "", ui.available_width());
    let is_entered = is_entered(&field);
    if widgets::focus_first(&field) {
        widgets::select_all(&field, text);
    }
    match error {
        Some(error) => widgets::status(ui, Severity::Bad, error.as_str()),
        None => widgets::weak(ui, hint),
    };
    if submit(ui, view, button, is_entered) {
        match prompt.message(view.wall(), text) {
            Ok(message) => answer(view, message),
            Err(reason) => *error = Some(reason.to_string()),
        }
    }
}

pub(super) fn details(ui: &mut Ui, view: View, name: &mut String, notes: &mut String) {
    title(ui, "Name and site notes");
    widgets::weak(ui, "Name");
    let field = widgets::field(ui, "Project name", name, "Lobby wall", ui.available_width());
    let is_entered = is_entered(&field);
    widgets::focus_first(&field);
    widgets::weak(ui, "Site notes, for the report and the next visit");
    widgets::scroll(ui, Some(200.0), |ui| {
        ui.add(
            TextEdit::multiline(notes)
                .desired_rows(6)
                .desired_width(f32::INFINITY)
                .margin(6),
        )
        .accessible_name("Site notes");
    });
    if submit(ui, view, "Keep", is_entered) {
        answer(
            view,
            Edit::Details {
                name: name.trim().into(),
                notes: notes.clone(),
            },
        );
    }
}

pub(super) fn copy_settings(
    ui: &mut Ui,
    view: View,
    from: &mut DisplayKey,
    groups: &mut BTreeSet<Group>,
) {
    let selected = &view.workspace.selection.displays;
    let project = view.project();
    title(ui, "Copy settings");
    ui.horizontal(|ui| {
        ui.label("From");
        let source = widgets::dropdown(ui, &project.describe(*from), 0.0, |ui| {
            widgets::scroll(ui, Some(300.0), |ui| {
                for key in selected {
                    if widgets::choice(ui, &project.describe(*key), key == from) {
                        *from = *key;
                    }
                }
            });
        });
        widgets::focus_first(&source);
        ui.label(format!(
            "to the other {}",
            count(selected.len().saturating_sub(1), "selected display")
        ));
    });
    let settings = view
        .live
        .model_of(*from)
        .into_iter()
        .flat_map(|model| &model.settings);
    let offered: BTreeSet<Group> = settings
        .filter(|own| is_copyable(own))
        .map(|own| own.group)
        .collect();
    groups.retain(|group| offered.contains(group));
    for group in offered {
        ui.horizontal(|ui| {
            let label = if group == Group::Power {
                "Input"
            } else {
                group.label()
            };
            if widgets::switch(
                ui,
                &format!("Copy {}", label.to_lowercase()),
                groups.contains(&group),
            ) && !groups.remove(&group)
            {
                groups.insert(group);
            }
            ui.label(label);
        });
    }
    widgets::weak(
        ui,
        "The place in the wall, the power and the clock are never copied.",
    );
    buttons(ui, view, "Cancel", |ui| {
        let label = "Show what will be sent…";
        let may = if groups.is_empty() {
            Err("Choose a group first.")
        } else {
            Ok(())
        };
        let button = if may.is_ok() {
            widgets::primary(ui, label)
        } else {
            Button::new(label)
        };
        if widgets::allowed(ui, may, button).clicked() {
            answer(
                view,
                Review::Copy {
                    from: *from,
                    groups: groups.clone(),
                },
            );
        }
    });
}
