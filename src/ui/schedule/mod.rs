//! Design's second page: the scenes, the week as a picture, and what the schedule needs to run.

mod band;
mod card;
mod event;
mod exceptions;
mod running;
mod scenes;
mod week;

use std::time::Duration;

use eframe::egui::{Button, CentralPanel, Frame, Margin, Panel, Ui};

pub(super) use running::mend_switch;

use super::parts::{Part, Parts};
use super::theme::Palette;
use super::view::View;
use super::{icon, widgets};
use crate::app::{Command, ScheduleMessage};
use crate::project::{Project, Recallable, SceneIcon, WallRef};

/// Below this width of the window, the menu bar has room for the icon alone.
const ROOMY: f32 = 1100.0;

#[derive(Default)]
pub(super) struct Editor {
    drag: Option<band::Drag>,
    event: event::Form,
    zone_search: String,
}

/// The wall on show, or all of them.
fn walls_in_view(view: View<'_>) -> Vec<WallRef<'_>> {
    match view.wall_on_show() {
        Some(_) => vec![view.wall()],
        None => view.project().walls().collect(),
    }
}

fn glyph(scene: Recallable, project: &Project) -> &'static str {
    icon::of_scene(match scene {
        Recallable::Scene(scene) => scene.shown_icon(project),
        Recallable::Layout(_) => SceneIcon::Grid,
    })
}

/// The button in the menu bar that leads here, and back.
pub(super) fn door(ui: &mut Ui, view: View) {
    if view.workspace.is_operating() {
        return;
    }
    ui.add_space(8.0);
    let (label, is_open) = (Command::Schedule.label(), view.app.shows_schedule());
    let is_roomy = ui.content_rect().width() >= ROOMY;
    let mut button = if is_roomy {
        Button::new((icon::CALENDAR, label))
    } else {
        Button::new(icon::CALENDAR)
    };
    button = button.selected(is_open).frame_when_inactive(is_open);
    if is_open {
        button = button.fill(Palette::of(ui).selected);
    }
    let door = view
        .offer(ui, button, ScheduleMessage::Open(!is_open))
        .accessible_name(label);
    if is_open {
        door.on_hover_text("Back to the wall");
    } else if !is_roomy {
        door.on_hover_text(label);
    }
}

impl Editor {
    pub(super) fn show(&mut self, ui: &mut Ui, view: View, parts: &Parts) {
        let palette = Palette::of(ui);
        let zone = view.project().schedule.time_zone();
        let now = view.workspace.site.now().time.to_zoned_datetime(zone);
        // For the line that marks now.
        ui.request_repaint_after(Duration::from_secs(60 - now.second() as u64));
        let frame = |fill, x| Frame::NONE.fill(fill).inner_margin(Margin::symmetric(x, 8));
        let side = |panel: Panel, width: f32| {
            let panel = panel.frame(frame(palette.panel, 12)).resizable(false);
            panel.show_separator_line(false).exact_size(width)
        };
        let width = ui.available_width();
        parts.enter(ui, Part::Sidebar);
        side(Panel::left("scenes"), (width * 0.19).clamp(200.0, 300.0)).show(ui, |ui| {
            widgets::scroll(ui, None, |ui| {
                widgets::keyed(ui, "scenes", |ui| scenes::show(ui, view));
                ui.add_space(16.0);
                widgets::keyed(ui, "exceptions", |ui| {
                    exceptions::show(ui, view, now.date());
                });
            });
        });
        parts.enter(ui, Part::Tabs);
        let strip = Panel::bottom("running").frame(frame(palette.panel, 16));
        strip
            .resizable(false)
            .show_separator_line(false)
            .show(ui, |ui| running::show(ui, view));
        parts.enter(ui, Part::Inspector);
        side(Panel::right("event"), (width * 0.23).clamp(288.0, 340.0)).show(ui, |ui| {
            widgets::scroll(ui, None, |ui| {
                widgets::keyed(ui, "event", |ui| self.event.show(ui, view, &now));
                ui.add_space(16.0);
                widgets::keyed(ui, "timers", |ui| running::timer_warnings(ui, view));
                widgets::keyed(ui, "running", |ui| {
                    running::options(ui, view, &mut self.zone_search);
                });
            });
        });
        parts.enter(ui, Part::Wall);
        CentralPanel::no_frame()
            .frame(frame(palette.canvas, 16))
            .show(ui, |ui| {
                week::show(ui, view, &now, &mut self.drag);
            });
    }
}
