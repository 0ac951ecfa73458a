//! What stands in the toolbar's place while the wall is being mapped or aligned.

use eframe::egui::{Button, Frame, RichText, Ui};

use crate::app::{Align, Aligning, Command, Level, Map, Mapping, Mode};
use crate::bus::Presence;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::{icon, widgets};

fn mapping(ui: &mut Ui, view: View, mapping: &Mapping) {
    let key = mapping.order[mapping.at];
    let title = format!(
        "{} {} now. Click the cell where it hangs.",
        view.project().describe(key),
        view.app.identify_sign(key)
    );
    let title = if view.app.live.presence(key) == Presence::Silent {
        format!(
            "{} does not answer, so it cannot stand out. Repeat, or skip it.",
            view.project().describe(key)
        )
    } else {
        title
    };
    ui.label(RichText::new(title).font(theme::bold(14.0)));
    widgets::weak(
        ui,
        format!(
            "{} of {}, as seen from the front of the wall.",
            mapping.at + 1,
            mapping.order.len()
        ),
    );
    ui.horizontal_wrapped(|ui| {
        let may = if mapping.at > 0 {
            Ok(())
        } else {
            Err("This is the first display.")
        };
        view.on_click(&widgets::allowed(ui, may, Button::new("Back")), Map::Back);
        for (label, step) in [
            ("Repeat", Map::Repeat),
            ("Skip", Map::Skip),
            ("Stop mapping", Map::Stop),
        ] {
            view.on_click(&ui.button(label), step);
        }
        if let Some(fill) = mapping.offer {
            let offer = widgets::primary(
                ui,
                format!("Fill in the rest: {}", fill.label().to_lowercase()),
            );
            view.on_click(
                &ui.add(offer)
                    .on_hover_text("Your clicks so far fit only this usual cabling."),
                Map::FillRest,
            );
        }
    });
}

fn aligning(ui: &mut Ui, view: View, aligning: &Aligning) {
    let live = RichText::new(format!(
        "{} Live: each step goes to the displays at once",
        icon::LIVE
    ));
    ui.label(
        live.font(theme::bold(14.0))
            .color(Palette::of(ui).status(Level::Warning)),
    );
    widgets::weak(
        ui,
        "Left and right change the X gap, up and down the Y gap, until lines run straight across the seams.",
    );
    ui.horizontal_wrapped(|ui| {
        for (label, value, x, y) in [
            ("X gap", aligning.gap.x, 1, 0),
            ("Y gap", aligning.gap.y, 0, 1),
        ] {
            let less = widgets::icon_button(ui, icon::MINUS, &format!("Less {label}"), Ok(()));
            view.on_click(&less, Align::Nudge { x: -x, y: -y });
            widgets::strong(ui, format!("{label} {value}"));
            view.on_click(
                &widgets::icon_button(ui, icon::PLUS, &format!("More {label}"), Ok(())),
                Align::Nudge { x, y },
            );
        }
        view.button(ui, Command::Patterns);
        view.on_click(&ui.button("Revert"), Align::Revert);
        view.on_click(&ui.add(widgets::primary(ui, "Keep")), Align::Keep);
    });
}

pub(super) fn show(ui: &mut Ui, view: View) {
    Frame::NONE
        .fill(Palette::of(ui).card)
        .corner_radius(8)
        .inner_margin(10)
        .show(ui, |ui| {
            ui.set_width(ui.available_width());
            match &view.app.mode {
                Mode::Map(own) => mapping(ui, view, own),
                Mode::Align(own) => aligning(ui, view, own),
                Mode::Design => {}
            }
        });
}
