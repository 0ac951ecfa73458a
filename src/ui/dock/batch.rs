//! What Apply sends, command by command, with the outcome of each.

use eframe::egui::{Align2, ScrollArea, Sense, Ui};

use super::bytes::Notation;
use super::column;
use crate::app::{FileMessage, PathUse};
use crate::export::{Spelling, control_strings};
use crate::project::Step;
use crate::text::count;
use crate::ui::designer::state_look;
use crate::ui::strings;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};

fn row(ui: &mut Ui, view: View, step: &Step, notation: Notation) {
    let Some(link) = view.project().link(step.display.link) else {
        return;
    };
    let palette = Palette::of(ui);
    let mut rest = ui.max_rect();
    let state = view.live.delivery(step);
    let (severity, icon) = state_look(state);
    let is_selected = view.workspace.selection.displays.contains(&step.display);
    if is_selected {
        ui.painter()
            .rect_filled(rest.expand2([4.0, 0.0].into()), 0, palette.selected);
    }
    let spelt: Vec<String> = step
        .frames()
        .into_iter()
        .map(|frame| notation.show(&frame.wire_bytes(link.config.endpoint.is_own_port())))
        .collect();
    let cells = [
        (
            Text::new(format!("Display {}", view.tag(step.display)), palette.text),
            92.0,
        ),
        (
            Text::new(
                format!("{} {}", step.setting.label, step.setting.show(&step.value)),
                palette.text,
            ),
            132.0,
        ),
        (
            Text::new(format!("{icon} {}", state.word()), palette.status(severity)),
            170.0,
        ),
        (
            Text::new(spelt.join("  "), palette.weak).font(theme::BYTES),
            f32::INFINITY,
        ),
    ];
    for (text, width) in cells {
        text.paint(ui.painter(), column(&mut rest, width), Align2::LEFT_CENTER);
    }
    let report = view
        .engine
        .live
        .entry(step.display, &step.setting.name)
        .and_then(|entry| entry.last_write.as_ref());
    if let Some(why) = report.and_then(|report| view.workspace.site.explain(link.key, report)) {
        ui.allocate_rect(ui.max_rect(), Sense::hover())
            .on_hover_text(why);
    }
}

/// A menu of the ways in which control systems spell their strings.
fn spellings(ui: &mut Ui, label: &str, ellipsis: &str, pick: impl Fn(&Ui, Spelling)) {
    widgets::dropdown(ui, label, 0.0, |ui| {
        for spelling in Spelling::ALL {
            if widgets::choice(ui, &format!("{}{ellipsis}", spelling.label()), false) {
                pick(ui, spelling);
            }
        }
    });
}

pub(super) fn show(ui: &mut Ui, view: View, notation: Notation) {
    let plan = &view.design.plan;
    if plan.steps.is_empty() {
        widgets::weak(
            ui,
            "Place displays on the wall, and the commands that Apply will send appear here.",
        );
        return;
    }
    let summary = format!(
        "{} for the layout \"{}\"",
        count(plan.steps.len(), "command"),
        view.wall().layout().name
    );
    let text = |spelling| {
        control_strings(
            view.wall()
                .links()
                .map(|link| (link, plan.frames(link.key))),
            spelling,
        )
    };
    let left = |ui: &mut Ui| {
        ui.add(eframe::egui::Label::new(summary).truncate());
    };
    widgets::row_ends(ui, left, |ui| {
        spellings(ui, "Save strings", "…", |_, spelling| {
            view.send(FileMessage::Pick(PathUse::Text {
                name: "control strings",
                text: text(spelling),
            }));
        });
        spellings(ui, "Copy strings", "", |ui, spelling| {
            strings::copy(ui, view, text(spelling), "the layout's control strings");
        });
    });
    let area = ScrollArea::vertical().id_salt("batch");
    widgets::list(ui, area, 22.0, plan.steps.len(), |ui, at| {
        row(ui, view, &plan.steps[at], notation);
    });
}
