//! What stands in the toolbar's place while the wall is being mapped or aligned.

use eframe::egui::{Frame, RichText, Ui};

use crate::app::Command;
use crate::app::activity::{Align, Aligning, Ending, Map, Mapping};
use crate::bus::Presence;
use crate::site::Severity;
use crate::ui::theme::{self, Palette};
use crate::ui::view::Mode;
use crate::ui::view::View;
use crate::ui::{icon, widgets};

fn mapping(ui: &mut Ui, view: View, mapping: &Mapping) {
    let Some(key) = mapping.display() else {
        return;
    };
    let (turn, turns) = mapping.turn();
    let title = format!(
        "{} {} now. Click the cell where it hangs.",
        view.project().describe(key),
        crate::app::Identify::sign(view.live.model_of(key).map(|it| &**it))
    );
    let title = if mapping.missing().contains(&key) {
        let name = view.project().describe(key);
        format!("{name} is missing, so it cannot stand out. Click the cell to keep for it.")
    } else if view
        .project()
        .display(key)
        .is_some_and(|it| it.out_of_service)
    {
        let name = view.project().describe(key);
        format!("{name} is out of service. Click the cell to keep for it.")
    } else if view.engine.live.presence(key) == Presence::Silent {
        format!(
            "{} does not answer, so it cannot stand out. Repeat, or skip it.",
            view.project().describe(key)
        )
    } else {
        title
    };
    ui.label(RichText::new(title).font(theme::bold(14.0)));
    let hint = if mapping.has_too_many() {
        "As seen from the front. Skip a display that hangs on another wall.".into()
    } else {
        format!(
            "{turn} of {turns}, as seen from the front of the wall. After a wrong click, drag the tile."
        )
    };
    // It takes the hint's line, so that the wall does not move between two clicks.
    match mapping.offer().and_then(|_| mapping.caveat()) {
        Some(caveat) => {
            ui.label(RichText::new(caveat).color(Palette::of(ui).status(Severity::Warning)))
        }
        None => widgets::weak(ui, hint),
    };
    ui.horizontal_wrapped(|ui| {
        view.item(ui, "Back", Map::Back);
        view.item(ui, "Repeat", Map::Repeat);
        view.item(ui, "Skip", Map::Skip);
        view.item(ui, "Cancel", Ending::GiveUp)
            .on_hover_text("Leaves every display where it was.");
        if turn > 1 {
            view.item(ui, "Keep so far", Ending::Keep).on_hover_text(
                "Keeps the cells that you have clicked. The others go back where they were.",
            );
        }
        if let Some(fill) = mapping.offer() {
            let offer = widgets::primary(
                ui,
                format!("Fill in the rest: {}", fill.label().to_lowercase()),
            );
            view.on_click(
                &ui.add(offer).on_hover_text(
                    "Of the usual ways to cable a wall, only this one fits your clicks.",
                ),
                Map::FillRest,
            );
        }
    });
}

fn aligning(ui: &mut Ui, view: View, aligning: &Aligning) {
    let gap = aligning.gap().unwrap_or_default();
    let live = RichText::new(format!(
        "{} Live: each step goes to the displays at once",
        icon::LIVE
    ));
    ui.label(
        live.font(theme::bold(14.0))
            .color(Palette::of(ui).status(Severity::Warning)),
    );
    match Aligning::caveat(view.workspace) {
        Some(caveat) => widgets::status(ui, Severity::Warning, caveat),
        None => widgets::weak(
            ui,
            "Press ← → for the X gap and ↑ ↓ for the Y gap, until lines run straight across the seams.",
        ),
    };
    ui.horizontal_wrapped(|ui| {
        for (label, value, x, y) in [("X gap", gap.x, 1, 0), ("Y gap", gap.y, 0, 1)] {
            let less = widgets::icon_button(ui, icon::MINUS, &format!("Less {label}"), Ok(()));
            view.on_click(&less, Align { x: -x, y: -y });
            widgets::strong(ui, format!("{label} {value}"));
            view.on_click(
                &widgets::icon_button(ui, icon::PLUS, &format!("More {label}"), Ok(())),
                Align { x, y },
            );
        }
        view.button(ui, Command::Patterns);
        view.item(ui, "Revert", Ending::GiveUp);
        view.on_click(&ui.add(widgets::primary(ui, "Keep")), Ending::Keep);
    });
}

pub(super) fn show(ui: &mut Ui, view: View) {
    Frame::NONE
        .fill(Palette::of(ui).card)
        .corner_radius(8)
        .inner_margin(10)
        .show(ui, |ui| {
            ui.set_width(ui.available_width());
            match view.mode() {
                Mode::Map(own) => mapping(ui, view, own),
                Mode::Align(own) => aligning(ui, view, own),
                Mode::Design => {}
            }
        });
}
