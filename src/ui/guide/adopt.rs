//! What the guide says of the wall and the gaps that the displays already hold.

use eframe::egui::Ui;

use super::{card, find, main_button, next, say};
use crate::app::GuideChoice;
use crate::app::activity::{FoundWall, Grouping, HeldWall, Offer, Start};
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

fn doubts(ui: &mut Ui, view: View, found: &FoundWall) {
    let guess = match found.basis {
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
    if found.holes() > 0 && crate::app::activity::missing::all(view.workspace).is_empty() {
        let text = format!("No display answers for {}.", count(found.holes(), "cell"));
        widgets::status(ui, Severity::Warning, text);
    }
}

fn gaps_of(found: &FoundWall) -> String {
    match found.gap() {
        None => "not reported".into(),
        Some((gap, 0)) => format!("X {}, Y {}", gap.x, gap.y),
        Some((gap, own)) => format!("X {}, Y {}, except on {own}", gap.x, gap.y),
    }
}

fn facts(ui: &mut Ui, view: View, offer: &Offer) {
    ui.spacing_mut().interact_size.y = 16.0;
    if let (Grouping::OneWall, [one]) = (offer.grouping, &offer.walls[..]) {
        if !offer.assumes_size {
            fact(ui, "Size", one.size().to_string());
            fact(ui, "Shows", count(one.pictures(), "picture"));
            fact(ui, "Gaps", gaps_of(one));
        }
        return doubts(ui, view, one);
    }
    for found in &offer.walls {
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            let ids = next::describe(view, &found.displays().collect::<Vec<_>>());
            widgets::strong(ui, format!("{}, {ids}", found.size()));
            let holes = match found.holes() {
                0 => String::new(),
                holes => format!(". No answer for {}", count(holes, "cell")),
            };
            widgets::weak(ui, format!("Gaps {}{holes}", gaps_of(found)));
        });
    }
    let taken: Vec<_> = offer.walls.iter().flat_map(FoundWall::displays).collect();
    let mut rest = crate::app::left_over(view.project());
    rest.retain(|key| !taken.contains(key));
    if !rest.is_empty() {
        widgets::weak(
            ui,
            format!("Left over for now: {}", next::describe(view, &rest)),
        );
    }
}

fn grouping(ui: &mut Ui, view: View, offer: &Offer) {
    say(
        ui,
        "The displays cannot tell whether these pictures are on one wall. Are they?",
    );
    let ways = [Grouping::OneWall, Grouping::Apart];
    let chosen = ways.iter().position(|way| *way == offer.grouping);
    let labels = ["One wall", "Separate walls"];
    if let Some(at) = widgets::segments(ui, "Pictures", &labels, chosen, Some(ui.available_width()))
    {
        view.send(GuideChoice::Group(ways[at]));
    }
}

fn offer(ui: &mut Ui, view: View, offer: &Offer) {
    let is_several = offer.walls.len() > 1;
    let text = if offer.assumes_size {
        "These displays are numbered as a wall. They report neither its size nor its gaps, so count the columns and rows."
    } else if is_several {
        "These displays are already set up. Adopting takes the walls into the project as they are, with a backup, and writes nothing."
    } else {
        "These displays are already set up as a wall. Adopting takes it into the project as it is, with a backup, and writes nothing."
    };
    say(ui, text);
    card(ui, |ui| {
        if offer.assumes_size {
            designer::size_form(ui, view);
        }
        if offer.has_choice() {
            grouping(ui, view, offer);
        }
        ui.scope(|ui| facts(ui, view, offer));
        let label = if is_several {
            format!("Adopt these {} walls", offer.walls.len())
        } else {
            "Adopt this wall".into()
        };
        main_button(ui, view, &label, Start::Adopt);
    });
    find::missing_card(ui, view, "The rest can be adopted now.");
}

pub(super) fn show(ui: &mut Ui, view: View) {
    let Some(held) = view.workspace.guide.held(view.wall().key) else {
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
        HeldWall::Whole(own) => offer(ui, view, own),
        HeldWall::Muddled => say(ui, MUDDLED),
        HeldWall::None => say(ui, "No display reports a place in a wall."),
    }
}

pub(super) const MUDDLED: &str =
    "Some displays still have places from an earlier set-up, but not enough for a whole wall.";

/// Whether some link's displays have gaps that can be written and not read.
pub(super) fn has_blind_gaps(view: View) -> bool {
    view.wall().links().any(|link| {
        let model = &link.config.model;
        let is_read = model
            .readable(Role::XGap)
            .is_some_and(|it| !(it.read_is_a_guess && view.engine.reads_documented_only(link.key)));
        model.writable(Role::XGap).is_some() && !is_read
    })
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
    let held = view.workspace.guide.held(view.wall().key);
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
