//! "Set up a wall": one step at a time, from an unknown wall to a saved, verified one.
//!
//! This file is the frame around a step: how far the guide is, and the way back and on.

mod adopt;
mod find;
mod next;
mod steps;

use eframe::egui::{
    Button, Frame, Label, Rect, Response, RichText, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::theme::{self, Palette, ROW};
use super::view::{Mode, View};
use super::{icon, widgets};
use crate::app::{Command, GuideStep as Step, Message, Permit};

/// The room between the parts of a step.
const AIR: f32 = 12.0;
/// The height of the buttons that lead on.
const LEAD: f32 = ROW + 4.0;

fn title(view: View, step: Step) -> &'static str {
    match step {
        Step::Save if steps::has_left_over(view) => "The other displays",
        Step::Connect => "Connect",
        Step::Find => "Find the displays",
        Step::Adopt => "Look for an existing wall",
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

/// The button that does a step's work, across the card.
fn main_button(ui: &mut Ui, view: View, label: &str, message: impl Into<Message>) {
    let message = message.into();
    let button = if view.app.allows(&message).is_ok() {
        widgets::primary(ui, label)
    } else {
        Button::new(label)
    };
    ui.vertical_centered_justified(|ui| {
        let button = button.min_size(vec2(0.0, LEAD));
        lead(view, &view.offer(ui, button, message));
    });
}

fn say(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).line_height(Some(19.0))).wrap());
}

fn card(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::NONE.fill(Palette::of(ui).card).corner_radius(8);
    frame.inner_margin(12).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 8.0;
        contents(ui);
    });
}

/// A bar with a part for each step. Those that are behind lead back.
fn progress(ui: &mut Ui, view: View, current: Step) {
    let palette = Palette::of(ui);
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
    let pitch = (bar.width() + 4.0) / Step::ALL.len() as f32;
    for (at, step) in Step::ALL.into_iter().enumerate() {
        let corner = bar.min + vec2(pitch * at as f32, 0.0);
        let rect = Rect::from_min_size(corner, vec2(pitch - 4.0, bar.height()));
        let back = Message::Guide(Some(step));
        let leads_back = step < current && view.app.allows(&back).is_ok();
        let sense = if leads_back {
            Sense::CLICK
        } else {
            Sense::hover()
        };
        let part = ui.interact(rect, ui.make_persistent_id(("step", at)), sense);
        let name = format!("Step {}: {}", at + 1, title(view, step).to_lowercase());
        part.widget_info(|| WidgetInfo::labeled(Role::Button, leads_back, &name));
        let colour = if step <= current {
            palette.accent
        } else {
            palette.hover
        };
        let inset = if leads_back && part.hovered() {
            6.0
        } else {
            8.0
        };
        ui.painter()
            .rect_filled(rect.shrink2(vec2(0.0, inset)), 2, colour);
        view.on_click(&part.on_hover_text(name), back);
    }
}

/// The way on from a step.
struct Onward {
    to: Step,
    may: Permit,
    /// False where the step's own button is the likelier choice.
    is_main: bool,
}

fn onward(view: View, step: Step) -> Option<Onward> {
    let project = view.project();
    let set_up = &view.workspace.guide;
    let need = |holds, reason| if holds { Ok(()) } else { Err(reason) };
    let (may, is_main) = match step {
        Step::Connect => (need(!project.links.is_empty(), "Add a link first."), false),
        Step::Find => (find::may_go_on(view), set_up.snag.is_none()),
        Step::Adopt => (
            Ok(()),
            set_up.held(view.wall().key).is_some() && set_up.offer(view.wall().key).is_none(),
        ),
        Step::Size => (view.allows(Command::MapBySight), true),
        Step::Map => (
            need(!view.design.cells.is_empty(), "Place a display first."),
            steps::is_mapped(view),
        ),
        Step::Gaps => (Ok(()), true),
        Step::Apply => (Ok(()), view.workspace.need().is_none()),
        Step::Save => (Ok(()), false),
    };
    Some(Onward {
        to: step.next()?,
        may: view.app.need_rest().and(may),
        is_main,
    })
}

fn footer(ui: &mut Ui, view: View, step: Step) {
    let has_offer = view.workspace.guide.offer(view.wall().key).is_some();
    let mut earlier = Step::ALL.into_iter().rev().filter(|it| *it < step);
    let before = earlier.find(|it| *it != Step::Adopt || has_offer);
    let back = |ui: &mut Ui| {
        if let Some(before) = before {
            let button = Button::new("Previous").min_size(vec2(0.0, LEAD));
            view.offer(ui, button, Message::Guide(Some(before)));
        }
    };
    let on = |ui: &mut Ui| {
        let Some(Onward { to, may, is_main }) = onward(view, step) else {
            return;
        };
        let label = if step == Step::Adopt && has_offer {
            "Set it up from scratch".into()
        } else {
            format!("Next: {}", title(view, to).to_lowercase())
        };
        let button = if is_main && may.is_ok() {
            widgets::primary(ui, label)
        } else {
            Button::new(label)
        };
        let button = widgets::allowed(ui, may, button.min_size(vec2(0.0, LEAD)));
        if is_main {
            lead(view, &button);
        }
        view.on_click(&button, Message::Guide(Some(to)));
    };
    widgets::row_ends(ui, back, on);
}

pub(super) fn show(ui: &mut Ui, view: View, step: Step) {
    widgets::row_ends(
        ui,
        |ui| {
            let of = Step::ALL.len();
            let number = step as usize + 1;
            let is_one_of_several =
                view.project().has_several_walls() && !view.workspace.document.shows_overview();
            let wall = view.wall();
            let what = if is_one_of_several {
                wall.label()
            } else {
                "Set up a wall"
            };
            let text = RichText::new(format!("{what} · step {number} of {of}"));
            ui.add(Label::new(text.color(Palette::of(ui).weak)).truncate());
        },
        |ui| view.icon(ui, icon::CLOSE, "Close the guide", Message::Guide(None)),
    );
    progress(ui, view, step);
    ui.add_space(4.0);
    ui.label(RichText::new(title(view, step)).font(theme::bold(18.0)));
    ui.add_space(4.0);
    let rest = ui.available_rect_before_wrap();
    let (body, foot) = rest.split_top_bottom_at_y(rest.bottom() - LEAD - AIR);
    // Keyed by the step, so that the focus does not stay on a button that now means something else.
    widgets::keyed(ui, title(view, step), |ui| {
        ui.scope_builder(UiBuilder::new().max_rect(body), |ui| {
            widgets::scroll(ui, None, |ui| {
                ui.spacing_mut().item_spacing.y = AIR;
                steps::show(ui, view, step);
            });
        });
        let foot = foot.with_min_y(foot.top() + 8.0);
        ui.scope_builder(UiBuilder::new().max_rect(foot), |ui| footer(ui, view, step));
    });
}
