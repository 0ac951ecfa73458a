//! The guide's step that finds the displays, and the cards about those that it does not find.

use eframe::egui::Ui;

use super::{card, main_button, next, say};
use crate::app::activity::{Scanning, Start, missing};
use crate::app::{Dialog, LinkForm, Permit, Snag};
use crate::project::LinkKey;
use crate::protocol::describe_ids;
use crate::site::Severity;
use crate::text::count;
use crate::ui::view::View;
use crate::ui::widgets;

pub(super) fn may_go_on(view: View) -> Permit {
    if view.project().displays().next().is_none() {
        return Err("No display has been found.");
    }
    match view.workspace.guide.snag {
        Some((_, Snag::NeedIds)) => Err("Give each display its own ID, and scan again."),
        Some((_, Snag::Renumbered)) => Err("Put the chain together, and scan again."),
        _ => Ok(()),
    }
}

fn snag(ui: &mut Ui, view: View, link: LinkKey, snag: &Snag) {
    match snag {
        Snag::NeedIds => {
            let text = "These displays do not each have an ID of their own.";
            widgets::status(ui, Severity::Warning, text);
            say(
                ui,
                "New ones often all have ID 1. Plug into one display at a time, and give it the next number. The first can keep its ID.",
            );
            main_button(ui, view, "Assign IDs…", Start::Assign(link));
        }
        Snag::OnlyOne => {
            widgets::status(ui, Severity::Warning, "Only one display answers.");
            say(
                ui,
                "If the wall has more, check the cable from this one to the next. If the cable is good, the displays share an ID, and each needs its own.",
            );
            main_button(ui, view, "Assign IDs…", Start::Assign(link));
        }
        Snag::Renumbered => {
            say(
                ui,
                "When every display has its ID, join the chain again and plug into its first display.",
            );
            main_button(ui, view, "The chain is whole: scan", Start::scan(link));
            view.item(ui, "Assign more IDs…", Start::Assign(link));
        }
        Snag::Unanswered(keys) => {
            widgets::status(
                ui,
                Severity::Warning,
                missing::sentence(view.project(), keys),
            );
            say(
                ui,
                "Check the power, the cables between the displays, and that your own cable is in the first.",
            );
            main_button(ui, view, "The chain is whole: scan", Start::scan(link));
        }
        Snag::Doubt(text) => {
            widgets::status(ui, Severity::Warning, text);
        }
    }
}

pub(super) fn show(ui: &mut Ui, view: View) {
    let wall = view.wall();
    if view.app.activity::<Scanning>().is_some() {
        say(ui, "Looking for displays on the cable. This only reads.");
        let found = count(wall.project.displays().count(), "display");
        widgets::weak(ui, format!("{found} so far."));
        return;
    }
    if let Some((link, own)) = &view.workspace.guide.snag {
        card(ui, |ui| snag(ui, view, *link, own));
    }
    for link in &wall.project.links {
        card(ui, |ui| {
            widgets::strong(ui, link.label());
            match &link.ids()[..] {
                [] => say(ui, "No display has been found."),
                ids => say(ui, format!("Found so far: ID {}.", describe_ids(ids))),
            }
            ui.horizontal_wrapped(|ui| {
                view.item(ui, "Scan again", Start::detect(link.key));
                let form = Dialog::Link(LinkForm::of(view.workspace, link));
                view.item(ui, "Edit the link…", form);
            });
        });
    }
}

/// For a link that was added after the first wall, and whose displays need IDs.
pub(super) fn numbering_card(ui: &mut Ui, view: View) {
    if let Some((link, own @ (Snag::NeedIds | Snag::Renumbered))) = &view.workspace.guide.snag {
        card(ui, |ui| snag(ui, view, *link, own));
    }
}

/// Names the displays that are missing, if any are. `then` says what becomes of them at this step.
pub(super) fn missing_card(ui: &mut Ui, view: View, then: &str) {
    let keys = missing::all(view.workspace);
    if keys.is_empty() {
        return;
    }
    card(ui, |ui| {
        widgets::status(
            ui,
            Severity::Warning,
            missing::sentence(view.project(), &keys),
        );
        say(ui, format!("Check the power and the cable there. {then}"));
        view.item(ui, "Look again", Start::LookAgain);
    });
}

/// Says where cells and displays differ in number, beyond the displays that are known to be missing.
pub(super) fn count_card(ui: &mut Ui, view: View) {
    let wall = view.wall();
    let cells = wall.room();
    let intake = wall.intake();
    if let Some(jumps) = wall.describe_jumps(&intake) {
        widgets::status(
            ui,
            Severity::Warning,
            format!("{jumps} If a panel is dead, count its cell too."),
        );
    }
    let mut others = wall.chain();
    let displays = others.len();
    others.retain(|key| !intake.contains(key));
    if !others.is_empty() {
        let text = format!(
            "That leaves {} for further walls, probably {}.",
            count(others.len(), "display"),
            next::describe(view, &others)
        );
        widgets::status(ui, Severity::Info, text);
    }
    if cells <= displays {
        return;
    }
    card(ui, |ui| {
        let counts = format!(
            "{} for {}",
            count(cells, "cell"),
            count(displays, "display")
        );
        widgets::status(ui, Severity::Warning, format!("That is {counts}."));

        say(
            ui,
            "If the wall has more panels, they are off, the chain is broken, or they share an ID.",
        );
        for link in &wall.project.links {
            if wall.project.links.len() > 1 {
                widgets::strong(ui, link.label());
            }
            ui.horizontal_wrapped(|ui| {
                view.item(ui, "Assign IDs…", Start::Assign(link.key));
                view.item(ui, "Scan again", Start::scan(link.key));
            });
        }
    });
}
