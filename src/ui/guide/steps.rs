//! What each step of the guide says and offers.

use eframe::egui::Ui;

use super::{adopt, card, find, lead, main_button, next, say};
use crate::app::activity::{HeldWall, Scanning};
use crate::app::{Command, GuideStep as Step, left_over};
use crate::site::Severity;
use crate::text::count;
use crate::ui::view::View;
use crate::ui::{designer, widgets};

pub(super) fn is_mapped(view: View) -> bool {
    let mut displays = view.wall().candidates();
    !view.wall().has_free_cell() || displays.all(|(_, display)| display.cell.is_some())
}

pub(super) fn has_left_over(view: View) -> bool {
    !view.design.cells.is_empty() && !left_over(view.project()).is_empty()
}

fn size(ui: &mut Ui, view: View) {
    say(ui, "Count the panels as you face the wall.");
    card(ui, |ui| designer::size_form(ui, view));
    find::missing_card(ui, view, "You can go on: a missing display keeps its cell.");
    find::count_card(ui, view);
    let held = view.workspace.guide.held(view.wall().key);
    if held.is_some_and(|held| matches!(held.wall, HeldWall::Muddled)) {
        widgets::weak(ui, adopt::MUDDLED);
    }
}

fn map(ui: &mut Ui, view: View) {
    say(
        ui,
        "One display after another stands out on the wall. Click the cell where it hangs.",
    );
    say(
        ui,
        "After a wrong click, drag that tile to its cell. By keyboard, Space picks it up and puts it down.",
    );
    if view.app.current().is_some() {
        return;
    }
    if is_mapped(view) {
        view.item(ui, "Map again", Command::MapBySight);
    } else {
        main_button(ui, view, "Start mapping", Command::MapBySight);
    }
}

fn gaps(ui: &mut Ui, view: View) {
    say(
        ui,
        "A gap hides the part of the picture that falls behind the bezels, so that lines run straight.",
    );
    card(ui, |ui| designer::gaps_form(ui, view, false));
    adopt::gaps_note(ui, view);
}

fn apply(ui: &mut Ui, view: View) {
    say(
        ui,
        "Each display gets its place and its gaps. They are then read back, where the model allows.",
    );
    card(ui, |ui| {
        let wall = view.wall();
        let placed = count(view.design.cells.len(), "display");
        widgets::strong(ui, format!("A {} wall of {placed}", wall.size));
        adopt::gaps_note(ui, view);
        ui.vertical_centered_justified(|ui| lead(view, &designer::apply_button(ui, view, true)));
    });
    find::missing_card(ui, view, "The others get their places all the same.");
}

fn save(ui: &mut Ui, view: View) {
    if view.app.activity::<Scanning>().is_some() {
        return say(ui, "Looking for displays on the cable. This only reads.");
    }
    find::numbering_card(ui, view);
    if has_left_over(view) {
        next::left_over_card(ui, view, &left_over(view.project()));
        ui.vertical_centered_justified(|ui| view.item(ui, "Save the project", Command::Save));
    } else {
        say(
            ui,
            "Keep the project for the next visit. It holds the link, each display's place, and any backup.",
        );
        main_button(ui, view, "Save the project", Command::Save);
    }
    next::other_link_button(ui, view);
    if view.project().has_several_walls() {
        next::names_card(ui, view);
    }
    find::missing_card(ui, view, "Once it answers, Apply gives it its place.");
    let is_unsent = |step| view.live.delivery(step) == crate::engine::Delivery::Untried;
    if adopt::has_blind_gaps(view) && view.design.plan.steps.iter().any(is_unsent) {
        let gap = view.wall().gap;
        let text = format!(
            "These displays cannot report their gaps, and the project says X {}, Y {}. Before you apply, look up the gaps in a display's menu, and type them into Gaps.",
            gap.x, gap.y
        );
        widgets::status(ui, Severity::Warning, text);
    }
    if view.workspace.document.shows_overview() {
        return;
    }
    card(ui, |ui| {
        widgets::strong(ui, "Do lines step at the seams?");
        say(ui, "Show a grid on the wall, and nudge the gaps live.");
        ui.horizontal_wrapped(|ui| {
            view.button(ui, Command::Patterns);
            view.button(ui, Command::Align);
        });
    });
}

pub(super) fn show(ui: &mut Ui, view: View, step: Step) {
    match step {
        Step::Connect => {
            say(
                ui,
                "Plug into the first display of the chain, and say which port or address that is. A wall with several chains has a link for each.",
            );
            main_button(ui, view, Command::AddLink.label(), Command::AddLink);
        }
        Step::Find => find::show(ui, view),
        Step::Adopt => adopt::show(ui, view),
        Step::Size => size(ui, view),
        Step::Map => map(ui, view),
        Step::Gaps => gaps(ui, view),
        Step::Apply => apply(ui, view),
        Step::Save => save(ui, view),
    }
}
