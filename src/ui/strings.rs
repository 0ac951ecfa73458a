//! Copying any command as a string for a room's control system.

use eframe::egui::{Response, Ui};

use super::view::View;
use super::widgets;
use crate::app::{Message, Notice};
use crate::export::{Spelling, control_strings};
use crate::model::Model;
use crate::project::Link;
use crate::protocol::{Frame, SetId};
use crate::site::Severity;

pub(super) fn copy(ui: &Ui, view: View, text: String, what: &str) {
    ui.copy_text(text);
    view.send(Message::Notice(Some(Notice::new(
        Severity::Good,
        format!("Copied {what}."),
    ))));
}

/// Gives `response` a context menu that copies the `frames` of each selected display.
pub(super) fn offer(response: &Response, view: View, frames: impl Fn(&Model, SetId) -> Vec<Frame>) {
    response.context_menu(|ui| {
        widgets::roomy(ui);
        widgets::weak(ui, "Copy as control strings");
        ui.add_space(4.0);
        let of_link = |link: &Link| {
            let selected = view
                .workspace
                .selection
                .displays
                .iter()
                .filter(|key| key.link == link.key);
            selected
                .flat_map(|key| frames(&link.config.model, key.id))
                .collect()
        };
        for spelling in Spelling::ALL {
            let may = if view.workspace.selection.displays.is_empty() {
                Err("Select displays first.")
            } else {
                Ok(())
            };
            if widgets::allowed(ui, may, eframe::egui::Button::new(spelling.label())).clicked() {
                let links = view
                    .project()
                    .links
                    .iter()
                    .map(|link| (link, of_link(link)));
                copy(
                    ui,
                    view,
                    control_strings(links, spelling),
                    "the control strings",
                );
            }
        }
    });
}
