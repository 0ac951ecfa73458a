//! The bar at the bottom: long work with its progress, or else the last thing that the app had to say.

use eframe::egui::{ProgressBar, Ui};

use super::theme::Palette;
use super::view::View;
use super::{icon, widgets};
use crate::app::{Level, Message, Mode, Notice, Purpose, Task};
use crate::bus::LinkState;

/// Why a link that is meant to be open is not, if there is one.
fn outage(view: View) -> Option<String> {
    view.project()
        .links
        .iter()
        .find_map(|link| match view.app.link_state(link.key)? {
            LinkState::Reconnecting(reason) => Some(format!("{reason} Reconnecting…")),
            _ => None,
        })
}

fn progress(ui: &mut Ui, view: View, task: &Task) {
    let label = task.purpose.progress_label().unwrap_or_default();
    let left = |ui: &mut Ui| {
        widgets::strong(ui, label);
        let bar = ProgressBar::new(task.progress())
            .desired_width(180.0)
            .desired_height(6.0);
        ui.add(bar.fill(Palette::of(ui).accent));
        match (outage(view), &task.stage) {
            (Some(reason), _) => drop(widgets::status(ui, Level::Warning, reason)),
            (None, Some((stage, _))) => drop(widgets::weak(ui, stage)),
            (None, None) => {}
        }
    };
    let stop = if matches!(task.purpose, Purpose::Scan(_)) {
        "Stop"
    } else {
        "Cancel"
    };
    widgets::row_ends(ui, left, |ui| {
        view.on_click(&ui.button(stop), task.cancel_message());
    });
}

fn notice(ui: &mut Ui, view: View, notice: &Notice) {
    let right = |ui: &mut Ui| {
        view.on_click(
            &widgets::icon_button(ui, icon::CLOSE, "Dismiss", Ok(())),
            Message::Notice(None),
        );
        if let Some((label, message)) = &notice.action
            && ui.button(*label).clicked()
        {
            view.send(Message::Notice(None));
            view.send((**message).clone());
        }
    };
    widgets::row_ends(
        ui,
        |ui| drop(widgets::status(ui, notice.level, &notice.text)),
        right,
    );
}

pub(super) fn show(ui: &mut Ui, view: View) {
    match (view.app.long_task(), outage(view), &view.app.notice) {
        (Some(task), ..) => progress(ui, view, task),
        (None, Some(reason), _) => {
            drop(ui.horizontal(|ui| widgets::status(ui, Level::Warning, reason)));
        }
        (None, None, Some(own)) => notice(ui, view, own),
        (None, None, None) if !matches!(view.app.mode, Mode::Design) => drop(ui.horizontal(|_| {})),
        (None, None, None) => {
            ui.horizontal(|ui| {
                widgets::weak(
                    ui,
                    "Designing sends nothing until you apply. Settings and the remote act at once.",
                )
            });
        }
    }
}
