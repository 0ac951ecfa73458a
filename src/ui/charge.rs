//! Who is in charge of the project, and the controls that change that.

use eframe::egui::Ui;

use super::view::View;
use super::{icon, widgets};
use crate::app::{Charge, InCharge};
use crate::site::Severity;

const KEEP_RUNNING: &str = "Keep running when I close this";

fn who(view: View) -> (Severity, &'static str) {
    match view.workspace.in_charge() {
        InCharge::ThisWindow => (Severity::Good, "This window is in charge."),
        InCharge::Run => (Severity::Good, "Wallwright is in charge in the background."),
        InCharge::OtherWindow => (Severity::Info, "Another window is in charge."),
        InCharge::Nobody if view.project().schedule.is_empty() => (
            Severity::Info,
            "Nothing is in charge, so no alerts are sent.",
        ),
        InCharge::Nobody => (
            Severity::Warning,
            "Nothing is in charge, so the schedule is not followed.",
        ),
    }
}

fn take_or_leave(ui: &mut Ui, view: View) {
    if view.workspace.in_charge() == InCharge::ThisWindow {
        let label = if view.workspace.ownership.run().is_some() {
            "Disconnect and hand back"
        } else {
            "Stop being in charge"
        };
        view.item(ui, label, Charge::Leave);
    } else {
        view.item(ui, "Put this window in charge", Charge::Take)
            .on_hover_text("Connects, sets each wall as it should be now, follows the schedule and sends alerts.");
    }
}

fn keeps_running(view: View) -> bool {
    view.workspace.charge.keep_running.starts.is_some() || view.workspace.ownership.run().is_some()
}

/// What will really happen, which may be less than the switch promises.
fn outlook(ui: &mut Ui, view: View) {
    let own = &view.workspace.charge.keep_running;
    match (own.starts, view.workspace.ownership.run()) {
        _ if own.is_changing() => _ = widgets::weak(ui, "One moment…"),
        (Some(starts), Some(_)) => _ = widgets::weak(ui, starts.explain()),
        (None, Some(_)) => {
            _ = widgets::weak(
                ui,
                "wallwright-cli run was started by something else. Turning this off stops it.",
            );
        }
        (Some(_), None) => {
            ui.horizontal(|ui| {
                widgets::status(ui, Severity::Warning, "It is not running now.");
                view.item(ui, "Start it", Charge::KeepRunning(true));
            });
        }
        (None, None) => {}
    }
}

/// Two or three rows, for beside the schedule.
pub(super) fn controls(ui: &mut Ui, view: View) {
    ui.vertical(|ui| {
        let (severity, text) = who(view);
        widgets::row_ends(
            ui,
            |ui| _ = widgets::status(ui, severity, text),
            |ui| take_or_leave(ui, view),
        );
        let change = Charge::KeepRunning(!keeps_running(view));
        let may = view.allows(change.clone());
        let row = ui.add_enabled_ui(may.is_ok(), |ui| {
            ui.horizontal(|ui| {
                if widgets::switch(ui, KEEP_RUNNING, keeps_running(view)) {
                    view.send(change);
                }
                ui.label(KEEP_RUNNING);
            });
        });
        if let Err(reason) = may {
            row.response.on_disabled_hover_text(reason);
        }
        outlook(ui, view);
    });
}

pub(super) fn menu_items(ui: &mut Ui, view: View) {
    take_or_leave(ui, view);
    if keeps_running(view) {
        view.item(
            ui,
            "Stop running in the background",
            Charge::KeepRunning(false),
        );
    } else {
        view.item(ui, KEEP_RUNNING, Charge::KeepRunning(true));
    }
}

/// For the menu bar. Where that is short of room, the words go into the tooltip.
pub(super) fn badge(ui: &mut Ui, view: View) {
    const ROOMY: f32 = 280.0;
    let text = match view.workspace.in_charge() {
        InCharge::Nobody => return,
        InCharge::ThisWindow => "In charge",
        InCharge::OtherWindow => "Another window is in charge",
        InCharge::Run => "Running in the background",
    };
    let words = if ui.available_width() < ROOMY {
        ""
    } else {
        text
    };
    ui.label(format!("{}  {words}", icon::LIVE))
        .accessible_name(text)
        .on_hover_text(who(view).1);
    ui.add_space(if words.is_empty() { 0.0 } else { 16.0 });
}

/// For a link whose line another program has.
pub(super) fn whose_turn(borrower: crate::share::Program) -> &'static str {
    use crate::share::Program;
    match borrower {
        Program::Run => "Connecting",
        Program::Window => "Lent to another window",
        Program::Command => "Lent to a command",
    }
}
