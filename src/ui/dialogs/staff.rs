//! The technician's form for the staff panel.

use eframe::egui::{Button, Ui};

use super::{answer, buttons, room, title};
use crate::app::{StaffControl, StaffSettings, Staffing};
use crate::site::Severity;
use crate::ui::view::View;
use crate::ui::widgets;

const CONTROLS: [(StaffControl, &str); 7] = [
    (StaffControl::Power, "On and Off"),
    (StaffControl::Level, "Wall level"),
    (StaffControl::Sound, "Volume and mute"),
    (StaffControl::Hold, "Hold the schedule"),
    (StaffControl::Input, "Inputs"),
    (StaffControl::Layouts, "Layouts"),
    (StaffControl::Remote, "The remote and menus"),
];

fn form(ui: &mut Ui, view: View, settings: &mut StaffSettings) {
    ui.label("Operate alone, in full screen, connected and in charge. Staff get the scenes, and what you switch on here.");
    ui.add_space(4.0);
    ui.columns(2, |columns| {
        for (at, (control, label)) in CONTROLS.into_iter().enumerate() {
            columns[at / 4].horizontal(|ui| {
                let is_on = settings.controls.contains(&control);
                if widgets::switch(ui, &format!("Staff: {label}"), is_on)
                    && !settings.controls.remove(&control)
                {
                    settings.controls.insert(control);
                }
                ui.label(label);
            });
        }
    });
    ui.add_space(8.0);
    widgets::labelled(ui, "PIN to leave it", 110.0, |ui| {
        let field = widgets::field(ui, "PIN", &mut settings.pin, "None", 110.0);
        widgets::focus_first(&field);
    });
    widgets::weak(
        ui,
        "The PIN stops accidents, not attackers. It stays on this computer, and is not in the project.",
    );
    let start = view.allows(Staffing::Start(Some(settings.clone())));
    if let Err(reason) = start {
        widgets::status(ui, Severity::Warning, reason);
    } else if let Some(edits) = view.workspace.unapplied_edits() {
        let text = format!("{edits} A scene will send that change, and staff are not asked.");
        widgets::status(ui, Severity::Warning, text);
    }
}

pub(super) fn show(ui: &mut Ui, view: View, settings: &mut StaffSettings) {
    title(ui, "Staff panel");
    widgets::scroll(ui, Some(room(ui)), |ui| form(ui, view, settings));
    buttons(ui, view, "Cancel", |ui| {
        let start = Staffing::Start(Some(settings.clone()));
        let keep = Staffing::Keep(settings.clone());
        for (button, message) in [
            (widgets::primary(ui, "Start"), start),
            (Button::new("Keep for later"), keep),
        ] {
            if widgets::allowed(ui, view.allows(message.clone()), button).clicked() {
                answer(view, message);
            }
        }
    });
}
