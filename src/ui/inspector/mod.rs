//! The right side of the window: the settings of the selection, and the remote.

mod control;
mod keypad;
mod plot;
mod presses;
mod reading;
mod remote;
mod settings;
mod table;

use eframe::egui::{Label, RichText, Ui};

pub(super) use remote::Remote;

use super::view::View;
use super::{icon, widgets};
use crate::app::{Command, Control, Overlay};
use crate::text::count;

#[derive(Default)]
pub(super) struct Inspector {
    shows_remote: bool,
    search: String,
    pub(super) remote: Remote,
}

fn header(ui: &mut Ui, view: View) {
    let selection = &view.workspace.selection;
    let project = view.project();
    let (title, detail) = match selection
        .only()
        .and_then(|key| Some((key, project.display(key)?, project.link(key.link)?)))
    {
        Some((key, display, link)) => {
            let parts = [link.label(), display.name.clone()];
            (
                format!("Display {}", view.tag(key)),
                parts
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<_>>()
                    .join(" · "),
            )
        }
        None if selection.displays.is_empty() => ("No display selected".into(), String::new()),
        None => {
            let tags: Vec<String> = selection
                .displays
                .iter()
                .take(40)
                .map(|key| view.tag(*key))
                .collect();
            (count(selection.displays.len(), "display"), tags.join(", "))
        }
    };
    let left = |ui: &mut Ui| {
        ui.heading(title);
        ui.add(Label::new(RichText::new(detail).weak()).truncate());
    };
    widgets::row_ends(ui, left, |ui| {
        if selection.displays.is_empty() {
            return;
        }
        ui.spacing_mut().item_spacing.x = 0.0;
        if let Some(key) = selection.anchor() {
            widgets::icon_menu(ui, icon::MORE, "More for the selection", |ui| {
                super::sidebar::display_menu(ui, view, key);
            });
        }
        let may = if view.workspace.remote_targets(false).is_empty() {
            Err("Connect the link first.")
        } else {
            Ok(())
        };
        view.on_click(
            &widgets::icon_button(ui, icon::REFRESH, "Read again", may),
            Control::ReadAgain,
        );
        let identify = widgets::icon_button(
            ui,
            icon::IDENTIFY,
            Command::Identify.label(),
            view.allows(Command::Identify),
        );
        view.on_click(&identify, Command::Identify);
    });
}

impl Inspector {
    pub(super) fn show(&mut self, ui: &mut Ui, view: View) {
        header(ui, view);
        ui.add_space(4.0);
        let chosen = Some(self.shows_remote.into());
        let width = Some(ui.available_width());
        if let Some(at) = widgets::segments(ui, "", &["Settings", "Remote"], chosen, width) {
            self.shows_remote = at == 1;
            self.remote.wants_focus = self.shows_remote;
        }
        ui.add_space(4.0);
        if self.shows_remote {
            return widgets::scroll(ui, None, |ui| self.remote.show(ui, view));
        }
        if view.workspace.selection.displays.is_empty() {
            widgets::weak(
                ui,
                "Click a display to see and change its settings. Ctrl-click or Shift-click selects several.",
            );
            ui.add_space(4.0);
            view.button(ui, Command::SelectAll);
            return;
        }
        if view.workspace.panels.health.overlay != Overlay::Layout {
            plot::show(ui, view);
        }
        settings::show(ui, view, &mut self.search);
    }
}
