//! The list of the wall's scenes, where they are added, changed, ordered and deleted.

use eframe::egui::Ui;

use super::card::{Card, move_items};
use crate::app::{Command, Dialog, Edit, Message, SceneEdit, SceneForm, SceneMessage};
use crate::project::SceneIcon;
use crate::ui::view::View;
use crate::ui::{icon, widgets};

fn menu(ui: &mut Ui, view: View, at: usize) {
    let wall = view.wall().wall;
    let scene = &wall.scenes[at];
    view.item(ui, "Change…", Dialog::Scene(SceneForm::of(scene)));
    view.item(
        ui,
        "Duplicate…",
        Dialog::Scene(SceneForm::copy_of(scene, wall)),
    );
    move_items(ui, at, wall.scenes.len(), |ui, label, upper| {
        let to = if upper == at { at + 1 } else { upper };
        view.item(
            ui,
            label,
            Edit::Scene(SceneEdit::Move(scene.name.clone(), to)),
        );
    });
    ui.separator();
    view.item(ui, "Delete", SceneMessage::Delete(scene.name.clone()));
}

/// Scenes belong to a wall, so the overview only leads to them.
fn by_wall(ui: &mut Ui, view: View) {
    for wall in &view.project().walls {
        let names: Vec<&str> = wall.scenes.iter().map(|it| it.name.as_str()).collect();
        let card = Card {
            glyph: icon::of_scene(SceneIcon::Grid),
            title: wall.label(),
            detail: &if names.is_empty() {
                "No scenes".into()
            } else {
                names.join(", ")
            },
            badge: None,
            is_chosen: false,
        };
        view.on_click(
            &card.show(ui, "Scenes of", None),
            Message::ShowWall(Some(wall.key)),
        );
    }
}

pub(super) fn show(ui: &mut Ui, view: View) {
    let is_one = view.wall_on_show().is_some();
    widgets::row_ends(
        ui,
        |ui| drop(ui.heading("Scenes")),
        |ui| {
            if is_one {
                view.icon(ui, icon::PLUS, Command::AddScene.label(), Command::AddScene);
            }
        },
    );
    if !is_one {
        return by_wall(ui, view);
    }
    let wall = view.wall();
    if wall.scenes.is_empty() {
        widgets::weak(
            ui,
            "A scene is a state of the wall, such as Morning or Closed. Staff press it, and the schedule recalls it. Add one with +.",
        );
    }
    for (at, scene) in wall.scenes.iter().enumerate() {
        let card = Card {
            glyph: icon::of_scene(scene.shown_icon(wall.project)),
            title: &scene.name,
            detail: &scene.summary(wall),
            badge: scene.key.map(|key| key.to_string()),
            is_chosen: false,
        };
        let response = widgets::keyed(ui, &scene.name, |ui| {
            card.show(ui, "Change", Some(&|ui| menu(ui, view, at)))
        });
        view.on_click(&response, Dialog::Scene(SceneForm::of(scene)));
    }
}
