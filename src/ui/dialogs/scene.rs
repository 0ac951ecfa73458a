//! The dialog that makes a scene of what the wall does now.

use eframe::egui::{Label, RichText, Ui};

use super::{answer, is_entered, room, submit, title};
use crate::app::{Edit, Offer, SceneEdit, SceneForm};
use crate::site::Severity;
use crate::ui::view::View;
use crate::ui::widgets;

fn row(ui: &mut Ui, form: &mut SceneForm, offer: &Offer) {
    let is_included = form.includes(offer);
    let name = format!("Include {}", offer.label.to_lowercase());
    let switch = |ui: &mut Ui| widgets::switch(ui, &name, is_included);
    if ui.add_enabled_ui(offer.can_be_taken(), switch).inner {
        form.choices.insert(offer.aspect, !is_included);
    }
    widgets::labelled(ui, &offer.label, 124.0, |ui| {
        let words = RichText::new(&offer.words);
        let words = if is_included { words } else { words.weak() };
        ui.add(Label::new(words).truncate());
    });
}

pub(super) fn show(ui: &mut Ui, view: View, form: &mut SceneForm) {
    title(ui, "Add a scene");
    let width = ui.available_width();
    let field = widgets::field(ui, "Scene name", &mut form.name, "Morning", width);
    let is_entered = is_entered(&field);
    widgets::focus_first(&field);
    ui.add_space(4.0);
    widgets::weak(
        ui,
        "It takes these from the wall as it is now, and leaves the rest alone.",
    );
    ui.add_space(4.0);
    widgets::scroll(ui, Some(room(ui) - 60.0), |ui| {
        for offer in view.workspace.scene_offers() {
            ui.horizontal(|ui| row(ui, form, &offer));
        }
    });
    if let Some(error) = &form.error {
        widgets::status(ui, Severity::Bad, error.to_string());
    }
    if submit(ui, view, "Add", is_entered) {
        match form.scene(view.workspace) {
            Ok(scene) => answer(view, Edit::Scene(SceneEdit::Add(scene))),
            Err(error) => form.error = Some(error),
        }
    }
}
