//! What Apply sends, command by command, with the outcome of each.

use eframe::egui::{Align2, ScrollArea, Sense, Ui};

use super::column;
use crate::app::{FileMessage, PathUse};
use crate::export::{Spelling, control_strings};
use crate::project::Step;
use crate::text::count;
use crate::ui::designer::state_look;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};
use crate::ui::{icon, strings};

fn row(ui: &mut Ui, view: View, step: &Step, spelling: Spelling) {
    let Some(link) = view.project().link(step.display.link) else {
        return;
    };
    let (palette, mut rest, state) = (Palette::of(ui), ui.max_rect(), view.status.step_state(step));
    let ((level, icon), is_selected) = (
        state_look(state),
        view.desk.selection.displays.contains(&step.display),
    );
    if is_selected {
        ui.painter()
            .rect_filled(rest.expand2([4.0, 0.0].into()), 0, palette.selected);
    }
    let spelt: Vec<String> = step
        .frames()
        .into_iter()
        .map(|frame| spelling.spell(frame, &link.config))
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
            Text::new(format!("{icon} {}", state.word()), palette.status(level)),
            124.0,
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
    if let Some(why) = report.and_then(|report| view.status.explain(link.key, report)) {
        ui.allocate_rect(ui.max_rect(), Sense::hover())
            .on_hover_text(why);
    }
}

pub(super) fn show(ui: &mut Ui, view: View, spelling: &mut Spelling) {
    let plan = &view.sheet.plan;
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
        view.project().layout().name
    );
    widgets::row_ends(
        ui,
        |ui| drop(ui.add(eframe::egui::Label::new(summary).truncate())),
        |ui| {
            let text = || {
                control_strings(
                    view.project()
                        .links
                        .iter()
                        .map(|link| (link, plan.frames(link.key))),
                    *spelling,
                )
            };
            if widgets::icon_button(ui, icon::DOWNLOAD, "Export as control strings…", Ok(()))
                .clicked()
            {
                view.send(FileMessage::Pick(PathUse::Text {
                    name: "control strings",
                    text: text(),
                }));
            }
            if widgets::icon_button(ui, icon::COPY, "Copy as control strings", Ok(())).clicked() {
                strings::copy(ui, view, text(), "the layout's control strings");
            }
            widgets::dropdown(ui, spelling.label(), 0.0, |ui| {
                for own in Spelling::ALL {
                    if widgets::choice(ui, own.label(), own == *spelling) {
                        *spelling = own;
                    }
                }
            });
        },
    );
    let area = ScrollArea::vertical().id_salt("batch");
    widgets::list(ui, area, 22.0, plan.steps.len(), |ui, at| {
        row(ui, view, &plan.steps[at], *spelling);
    });
}
