//! The cards of the guide's last step that lead to further walls, and name them.

use eframe::egui::{Id, Ui};

use super::{card, main_button, say};
use crate::app::{Command, GuideChoice, WallEdit, next_wall_name};
use crate::project::{DisplayKey, WallRef};
use crate::protocol::describe_ids;
use crate::text::count;
use crate::ui::view::View;
use crate::ui::widgets;

const LABEL_WIDTH: f32 = 72.0;

/// `ID 1-4`, and `ID 1-4 on COM3` where there are several links.
pub(super) fn describe(view: View, keys: &[DisplayKey]) -> String {
    let links = &view.project().links;
    let parts = links.iter().filter_map(|link| {
        let own = keys.iter().filter(|key| key.link == link.key);
        let ids: Vec<_> = own.map(|key| key.id).collect();
        let on = if links.len() > 1 {
            format!(" on {}", link.label())
        } else {
            String::new()
        };
        (!ids.is_empty()).then(|| format!("ID {}{on}", describe_ids(&ids)))
    });
    parts.collect::<Vec<_>>().join("; ")
}

fn name_row(ui: &mut Ui, view: View, caption: &str, label: &str, wall: WallRef) {
    widgets::labelled(ui, caption, LABEL_WIDTH, |ui| {
        let id = ui.make_persistent_id(wall.key);
        let typed: Option<String> = ui.data_mut(|data| data.remove_temp(id));
        let mut text = typed.unwrap_or_else(|| wall.name.clone());
        let field = widgets::field(ui, label, &mut text, "Wall 1", ui.available_width());
        let name = text.trim();
        if field.lost_focus() && !name.is_empty() && name != wall.name {
            view.send_first(WallEdit::Rename(wall.key, name.into()));
        } else if field.gained_focus() {
            widgets::select_all(&field, &text);
        }
        if field.has_focus() {
            ui.data_mut(|data| data.insert_temp(id, text));
        }
    });
}

pub(super) fn left_over_card(ui: &mut Ui, view: View, keys: &[DisplayKey]) {
    let project = view.project();
    card(ui, |ui| {
        widgets::strong(ui, format!("{} left over", count(keys.len(), "display")));
        say(ui, describe(view, keys));
        if !project.has_several_walls() {
            name_row(ui, view, "This wall", "Name of this wall", view.wall());
        }
        // Keyed by the count of walls, so that each new wall starts with an empty field.
        let id = Id::unique("next wall").with((view.wall().key, project.walls.len()));
        let mut typed: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let usual = next_wall_name(project);
        widgets::labelled(ui, "Next wall", LABEL_WIDTH, |ui| {
            widgets::field(
                ui,
                "Name of the next wall",
                &mut typed,
                &usual,
                ui.available_width(),
            );
        });
        let name = if typed.trim().is_empty() {
            usual
        } else {
            typed.clone()
        };
        ui.data_mut(|data| data.insert_temp(id, typed));
        main_button(
            ui,
            view,
            "Set up the next wall",
            GuideChoice::NextWall(name),
        );
        let signs = if keys.len() == 1 {
            "Make it a single sign"
        } else {
            "Make each a single sign"
        };
        ui.vertical_centered_justified(|ui| view.item(ui, signs, GuideChoice::Signs));
    });
}

pub(super) fn names_card(ui: &mut Ui, view: View) {
    card(ui, |ui| {
        widgets::strong(ui, "Name the walls");
        ui.spacing_mut().item_spacing.y = 4.0;
        for (number, wall) in (1..).zip(view.project().walls()) {
            let label = format!("Name of wall {number}");
            let caption = match wall.displays().next() {
                Some((key, _)) if wall.size.count() == 1 => format!("ID {}", view.tag(key)),
                _ => wall.size.to_string(),
            };
            name_row(ui, view, &caption, &label, wall);
        }
    });
}

/// The new link's displays are left over once they are found, and so lead to the next wall.
pub(super) fn other_link_button(ui: &mut Ui, view: View) {
    ui.vertical_centered_justified(|ui| {
        view.item(ui, "Add a wall on another link…", Command::AddLink)
    });
}
