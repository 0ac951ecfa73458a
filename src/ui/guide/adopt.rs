//! What the guide says of the wall and the gaps that the displays already hold.

use eframe::egui::Ui;

use super::{card, find, main_button, say};
use crate::app::activity::{Held, HeldWall, Offer, Start};
use crate::model::Role;
use crate::site::Severity;
use crate::text::count;
use crate::ui::view::View;
use crate::ui::{designer, widgets};
use crate::wall::Basis;

fn fact(ui: &mut Ui, name: &str, value: String) {
    ui.horizontal(|ui| {
        widgets::weak(ui, name);
        widgets::strong(ui, value);
    });
}

fn doubts(ui: &mut Ui, view: View, offer: &Offer) {
    let guess = match offer.basis {
        Basis::Certain => None,
        Basis::Cabling(fill) => Some(format!("as if cabled in {}", fill.label().to_lowercase())),
        Basis::SideBySide => Some("side by side".into()),
    };
    if let Some(guess) = guess {
        let text = format!(
            "Displays do not know where their picture hangs, so the pictures are laid out {guess}. Check that with Identify."
        );
        widgets::status(ui, Severity::Info, text);
    }
    if offer.holes > 0 && crate::app::activity::missing::all(view.workspace).is_empty() {
        let text = format!("No display answers for {}.", count(offer.holes, "cell"));
        widgets::status(ui, Severity::Warning, text);
    }
}

fn offer(ui: &mut Ui, view: View, held: &Held, offer: &Offer) {
    if offer.assumes_size {
        say(
            ui,
            "These displays are numbered as a wall. They report neither its size nor its gaps, so count the columns and rows.",
        );
    } else {
        say(
            ui,
            "These displays are already set up as a wall. Adopting takes it into the project as it is, with a backup, and writes nothing.",
        );
    }
    card(ui, |ui| {
        if offer.assumes_size {
            designer::size_form(ui, view);
        } else {
            ui.scope(|ui| {
                ui.spacing_mut().interact_size.y = 16.0;
                fact(ui, "Size", offer.size.to_string());
                fact(ui, "Shows", count(offer.pictures, "picture"));
                let gaps = match (held.gap, held.other_gaps) {
                    (None, _) => "not reported".into(),
                    (Some(gap), 0) => format!("X {}, Y {}", gap.x, gap.y),
                    (Some(gap), own) => format!("X {}, Y {}, except on {own}", gap.x, gap.y),
                };
                fact(ui, "Gaps", gaps);
            });
        }
        doubts(ui, view, offer);
        main_button(ui, view, "Adopt this wall", Start::Adopt);
    });
    find::missing_card(ui, view, "The rest can be adopted now.");
}

pub(super) fn show(ui: &mut Ui, view: View) {
    let Some(held) = &view.workspace.guide.held else {
        say(
            ui,
            "The displays are asked whether they are already set up as a wall. This only reads.",
        );
        if view.app.current().is_none() {
            main_button(ui, view, "Ask the displays", Start::Survey);
        }
        return;
    };
    match &held.wall {
        HeldWall::Whole(own) => offer(ui, view, held, own),
        HeldWall::Muddled => say(ui, MUDDLED),
        HeldWall::None => say(ui, "No display reports a place in a wall."),
    }
}

pub(super) const MUDDLED: &str =
    "Some displays hold places from an earlier set-up, but those do not make a whole wall.";

/// Whether some link's model has gaps that can be written and not read.
pub(super) fn has_blind_gaps(view: View) -> bool {
    let mut models = view.project().links.iter().map(|link| &link.config.model);
    models.any(|it| it.writable(Role::XGap).is_some() && it.readable(Role::XGap).is_none())
}

/// Says what Apply would overwrite.
pub(super) fn gaps_note(ui: &mut Ui, view: View) {
    let own = view.wall().gap;
    let replaces = format!("Apply replaces them with X {}, Y {}.", own.x, own.y);
    if has_blind_gaps(view) {
        let text = format!(
            "These displays cannot report their gaps. If the wall is aligned, copy them from a display's menu first. {replaces}"
        );
        widgets::status(ui, Severity::Warning, text);
        return;
    }
    let held = view.workspace.guide.held.as_ref();
    let Some((held, gap)) = held.and_then(|held| Some((held, held.gap?))) else {
        if view.allows(Start::Survey).is_ok() {
            let text = format!("The displays' gaps have not been read. {replaces}");
            widgets::status(ui, Severity::Warning, text);
            view.item(ui, "Read their gaps", Start::Survey);
        }
        return;
    };
    let holds = format!("The displays held X {}, Y {}", gap.x, gap.y);
    let odd = held.other_gaps + held.unread_gaps;
    if odd > 0 {
        let text = format!("{holds}, but {odd} held other gaps or did not say. {replaces}");
        widgets::status(ui, Severity::Warning, text);
    } else if gap == own {
        widgets::status(ui, Severity::Info, format!("{holds}, and keep that."));
    } else {
        widgets::status(ui, Severity::Info, format!("{holds}. {replaces}"));
    }
}
