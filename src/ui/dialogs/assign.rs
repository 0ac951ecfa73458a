//! Assign IDs, and Replace display: one display on the cable at a time.

use eframe::egui::{ProgressBar, Ui};

use super::{buttons, is_entered, title};
use crate::app::activity::{Assign, AssignStage, Assigning, Ending};
use crate::app::{Message, Review};
use crate::protocol::describe_ids;
use crate::site::Severity;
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
                "Put {what} alone on the cable, and switch it on. The cable is scanned first, \
                 and nothing is written if a second display answers."
            ));
        }
        AssignStage::Found(Some(id)) => {
            widgets::status(
                ui,
                Severity::Good,
                format!("One display answers, as ID {id}."),
            );
        }
        AssignStage::Found(None) => {
            let text = "No display answers to any ID. One that has no ID yet may still take one.";
            widgets::status(ui, Severity::Warning, text);
        }
        AssignStage::JustGiven(id) => {
            let text = format!(
                "This display answers as ID {id}, which you have just given out. Nothing was written."
            );
            widgets::status(ui, Severity::Warning, text);
            ui.label(format!(
                "Is the cable still in that display? Then move it, and try again. If this is \
                 another panel that came with ID {id}, renumber it."
            ));
        }
        AssignStage::Verified { id, .. } => {
            widgets::status(ui, Severity::Good, format!("It now answers as ID {id}."));
            ui.label(if flow.replacing.is_some() {
                "Put it back in the chain. Then restore its settings and its place, which also \
                 sets its clock."
            } else {
                "Move the cable to the next display, or close this if that was the last."
            });
        }
    }
}

/// Returns whether Enter was pressed in it.
fn new_id(ui: &mut Ui, view: View, flow: &Assigning) -> bool {
    if flow.replacing.is_some() || matches!(flow.stage, AssignStage::Verified { .. }) {
        return false;
    }
    let mut text = flow.new_id.clone();
    let field = widgets::labelled(ui, "New ID", 60.0, |ui| {
        widgets::number_field(ui, "New ID", &mut text, "", 60.0)
    });
    if field.changed() {
        view.send(Assign::Type(text));
    }
    is_entered(&field)
}

fn offer_to_move(ui: &mut Ui, view: View, flow: &Assigning) {
    if let AssignStage::Verified {
        id,
        left_behind: Some(old),
    } = flow.stage
    {
        ui.add_space(8.0);
        let text = format!("The project still has its cell, name and backup under ID {old}.");
        widgets::status(ui, Severity::Warning, text);
        view.item(ui, &format!("Move them to ID {id}"), Assign::MoveEntry);
    }
}

fn go_on(ui: &mut Ui, view: View, flow: &Assigning, is_entered: bool) {
    let is_verified = matches!(flow.stage, AssignStage::Verified { .. });
    let is_in_doubt = matches!(flow.stage, AssignStage::JustGiven(_));
    let (label, messages): (String, Vec<Message>) = match flow.replacing {
        Some(key) if is_verified => {
            let restore = Review::Renew(key);
            (
                "Restore it…".into(),
                vec![Ending::Keep.into(), restore.into()],
            )
        }
        None if is_verified => ("Next display".into(), vec![Assign::Next.into()]),
        _ if is_in_doubt => ("Try again".into(), vec![Assign::Write.into()]),
        _ => (
            format!("Give it ID {}", flow.new_id.trim()),
            vec![Assign::Write.into()],
        ),
    };
    let is_fresh = flow.stage == AssignStage::Cable;
    let go = ui
        .push_id(is_fresh, |ui| ui.add(widgets::primary(ui, label)))
        .inner;
    widgets::focus_first(&go);
    if go.clicked() || is_entered {
        for message in messages {
            view.send(message);
        }
    }
    if is_in_doubt {
        let label = format!("Renumber it to {}", flow.new_id.trim());
        view.item(ui, &label, Assign::WriteAnyway);
    } else if !is_verified {
        view.item(ui, "Show its ID", Assign::Look);
    }
}

pub(super) fn show(ui: &mut Ui, view: View, flow: &Assigning) {
    let link = view.project().link(flow.link);
    let link = link.map(crate::project::Link::label).unwrap_or_default();
    match flow.replacing {
        Some(key) => title(ui, &format!("Replace display {} on {link}", key.id)),
        None => title(ui, &format!("Assign IDs on {link}")),
    }
    stage(ui, flow);
    offer_to_move(ui, view, flow);
    let is_idle = flow.progress().is_none();
    let is_entered = ui
        .add_enabled_ui(is_idle, |ui| new_id(ui, view, flow))
        .inner;
    if let Some(error) = &flow.error {
        widgets::status(ui, Severity::Bad, error);
    }
    if flow.replacing.is_none() && !flow.given.is_empty() {
        widgets::weak(ui, format!("Given so far: {}.", describe_ids(&flow.given)));
    }
    dock::alone_menu(ui, view, flow.link);
    let close = if let Some(share) = flow.progress() {
        ui.add_space(8.0);
        widgets::weak(ui, "Scanning the cable…");
        let bar = ProgressBar::new(share).desired_height(6.0);
        ui.add(bar.fill(Palette::of(ui).accent));
        buttons(ui, view, "Cancel", |_| {})
    } else {
        buttons(ui, view, "Close", |ui| go_on(ui, view, flow, is_entered))
    };
    view.on_click(&close, Ending::GiveUp);
}
