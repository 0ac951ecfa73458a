//! "Set up a wall": the steps from an unknown wall to a saved, verified one.

use eframe::egui::{Button, Frame, Response, RichText, Ui, vec2};

use super::theme::{self, Palette, ROW};
use super::view::View;
use super::{designer, icon, widgets};
use crate::app::activity::Start;
use crate::app::{Command, Dialog, GuideStep as Step, Level, LinkForm, Message};
use crate::text::count;
use crate::ui::view::Mode;

fn title(step: Step) -> &'static str {
    match step {
        Step::Connect => "Connect",
        Step::Find => "Find the displays",
        Step::Size => "Give the size",
        Step::Map => "Map by sight",
        Step::Gaps => "Set the gaps",
        Step::Apply => "Apply and verify",
        Step::Save => "Save",
    }
}

/// Enter goes on, while the focus is nowhere else.
fn lead(view: View, button: &Response) {
    if button.enabled() && matches!(view.mode(), Mode::Design) {
        widgets::focus_first(button);
    }
}

fn next(ui: &mut Ui, view: View, step: Step, may: Result<(), &str>) {
    ui.add_space(4.0);
    let label = format!("Next: {}", title(step).to_lowercase());
    let button = if may.is_ok() {
        widgets::primary(ui, label)
    } else {
        Button::new(label)
    };
    let button = widgets::allowed(ui, may, button);
    lead(view, &button);
    view.on_click(&button, Message::Guide(Some(step)));
}

fn find(ui: &mut Ui, view: View) {
    let found = view.project().displays().count();
    if view.app.current().is_some() {
        widgets::weak(
            ui,
            "Trying each model and baud rate, and then each ID. This only reads.",
        );
        ui.label(format!("{} so far.", count(found, "display")));
        return;
    }
    ui.label(format!("The project has {}.", count(found, "display")));
    if let Some(link) = view.project().links.last() {
        ui.horizontal(|ui| {
            view.item(ui, "Scan again", Start::detect(link.key));
            view.item(
                ui,
                "Edit the link…",
                Dialog::Link(LinkForm::of(view.desk, link)),
            );
        });
    }
    next(
        ui,
        view,
        Step::Size,
        if found > 0 {
            Ok(())
        } else {
            Err("No display has been found.")
        },
    );
}

fn body(ui: &mut Ui, view: View, step: Step) {
    let project = view.project();
    let at_rest = view.app.need_rest();
    match step {
        Step::Connect => {
            widgets::weak(
                ui,
                "Plug into the first display of the chain, and say which port or address that is.",
            );
            view.command_as(
                ui,
                Command::AddLink,
                widgets::primary(ui, Command::AddLink.label()),
            );
        }
        Step::Find => find(ui, view),
        Step::Size => {
            widgets::weak(ui, "Count the panels as you face the wall.");
            designer::size_form(ui, view);
            let (cells, displays) = (project.size.count(), project.displays().count());
            if cells != displays {
                widgets::status(
                    ui,
                    Level::Warning,
                    format!(
                        "That is {} for {}.",
                        count(cells, "cell"),
                        count(displays, "display")
                    ),
                );
            }
            next(ui, view, Step::Map, view.allows(Command::MapBySight));
        }
        Step::Map => {
            widgets::weak(
                ui,
                "One display after another stands out on the wall. Click its cell. The last needs no click.",
            );
            if at_rest.is_ok() {
                view.button(ui, Command::MapBySight);
                next(ui, view, Step::Gaps, Ok(()));
            }
        }
        Step::Gaps => {
            widgets::weak(
                ui,
                "A gap hides the part of the picture that falls behind the bezels.",
            );
            designer::gaps_form(ui, view, false);
            next(ui, view, Step::Apply, at_rest);
        }
        Step::Apply => {
            widgets::weak(
                ui,
                "Each display gets its place and its gaps, and is asked for them again.",
            );
            lead(view, &designer::apply_button(ui, view, true));
        }
        Step::Save => {
            widgets::weak(
                ui,
                "If lines step at the seams, align the gaps. Then keep the project for the next visit.",
            );
            ui.horizontal_wrapped(|ui| {
                [Command::Patterns, Command::Align].map(|command| view.button(ui, command))
            });
            lead(
                view,
                &view.command_as(ui, Command::Save, widgets::primary(ui, "Save the project")),
            );
        }
    }
}

pub(super) fn show(ui: &mut Ui, view: View, current: Step) {
    widgets::row_ends(
        ui,
        |ui| drop(ui.heading("Set up a wall")),
        |ui| {
            view.on_click(
                &widgets::icon_button(ui, icon::CLOSE, "Leave the guide", Ok(())),
                Message::Guide(None),
            );
        },
    );
    let palette = Palette::of(ui);
    widgets::scroll(ui, None, |ui| {
        for (at, step) in Step::ALL.into_iter().enumerate() {
            let words = RichText::new(format!("{}  {}", at + 1, title(step)));
            if step == current {
                Frame::NONE
                    .fill(palette.card)
                    .corner_radius(8)
                    .inner_margin(10)
                    .show(ui, |ui| {
                        ui.set_width(ui.available_width());
                        ui.label(words.font(theme::bold(13.0)));
                        body(ui, view, step);
                    });
                continue;
            }
            if step < current {
                let back = Button::new(words.weak())
                    .right_text(icon::CHECK)
                    .frame_when_inactive(false);
                let back = back.min_size(vec2(ui.available_width(), ROW));
                view.offer(ui, back, Message::Guide(Some(step)))
                    .on_hover_text("Go back to this step");
            } else {
                ui.horizontal(|ui| {
                    ui.add_space(10.0);
                    ui.label(words.weak());
                });
            }
        }
    });
}
