//! Assign IDs, and Replace display: one display on the cable at a time.

use eframe::egui::{ProgressBar, Ui};

use super::{answer, buttons, is_entered, title};
use crate::app::{Assign, AssignStage, Assigning, Level, Purpose, Service};
use crate::protocol::describe_ids;
use crate::ui::theme::Palette;
use crate::ui::view::View;
use crate::ui::{dock, widgets};

fn stage(ui: &mut Ui, flow: &Assigning) {
    match flow.stage {
        AssignStage::Cable => {
            let what = if flow.replacing.is_some() {
                "the new panel"
            } else {
                "one display"
            };
            ui.label(format!(
                "Put {what} alone on the cable, and switch it on. The cable is scanned first, and nothing is written if a second display answers."
            ));
        }
        AssignStage::Found(Some(id)) => {
            widgets::status(ui, Level::Good, format!("One display answers, as ID {id}."));
        }
        AssignStage::Found(None) => {
            let text = "No display answers to any ID. One that has no ID yet may still take one.";
            widgets::status(ui, Level::Warning, text);
        }
        AssignStage::Verified(id) => {
            widgets::status(ui, Level::Good, format!("It now answers as ID {id}."));
            ui.label(match flow.replacing {
                Some(_) => "Put it back in the chain. Then restore its settings and its place, which also sets its clock.",
                None => "Move the cable to the next display, or close this if that was the last.",
            });
        }
    }
}

/// Returns whether Enter was pressed in it.
fn new_id(ui: &mut Ui, flow: &mut Assigning) -> bool {
    if flow.replacing.is_some() || matches!(flow.stage, AssignStage::Verified(_)) {
        return false;
    }
    let field = widgets::labelled(ui, "New ID", 60.0, |ui| {
        widgets::field(ui, "New ID", &mut flow.new_id, "", 60.0)
    });
    is_entered(&field)
}

pub(super) fn show(ui: &mut Ui, view: View, flow: &mut Assigning) {
    let link = view
        .project()
        .link(flow.link)
        .map(|link| link.config.endpoint.short())
        .unwrap_or_default();
    title(
        ui,
        &flow
            .replacing
            .map_or(format!("Assign IDs on {link}"), |key| {
                format!("Replace display {} on {link}", key.id)
            }),
    );
    stage(ui, flow);
    let is_entered = new_id(ui, flow);
    if let Some(error) = &flow.error {
        widgets::status(ui, Level::Bad, error);
    }
    if flow.replacing.is_none() && !flow.given.is_empty() {
        widgets::weak(ui, format!("Given so far: {}.", describe_ids(&flow.given)));
    }
    dock::alone_menu(ui, view, flow.link);
    if let Some(task) = view
        .app
        .task(|purpose| matches!(purpose, Purpose::ReadId | Purpose::WriteId(_)))
    {
        ui.add_space(8.0);
        widgets::weak(ui, "Checking who is on the cable…");
        ui.add(
            ProgressBar::new(task.progress())
                .desired_height(6.0)
                .fill(Palette::of(ui).accent),
        );
        buttons(ui, view, "Cancel", |_| {});
        return;
    }
    buttons(ui, view, "Close", |ui| {
        let label = match (flow.stage, flow.replacing) {
            (AssignStage::Cable | AssignStage::Found(_), _) => {
                format!("Give it ID {}", flow.new_id.trim())
            }
            (AssignStage::Verified(_), None) => "Next display".into(),
            (AssignStage::Verified(_), Some(_)) => "Restore it…".into(),
        };
        let go = ui
            .push_id(flow.stage == AssignStage::Cable, |ui| {
                ui.add(widgets::primary(ui, label))
            })
            .inner;
        widgets::focus_first(&go);
        match (flow.stage, flow.replacing) {
            _ if !go.clicked() && !is_entered => {}
            (AssignStage::Cable | AssignStage::Found(_), _) => view.send(Assign::Write),
            (AssignStage::Verified(_), Some(key)) => {
                answer(
                    view,
                    Service::PlanRestore {
                        keys: vec![key],
                        previous: false,
                    },
                );
            }
            (AssignStage::Verified(_), None) => view.send(Assign::Next),
        }
        if !matches!(flow.stage, AssignStage::Verified(_)) {
            view.on_click(&ui.button("Show its ID"), Assign::Look);
        }
    });
}
