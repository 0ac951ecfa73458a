//! The rows above the wall: its shape and Apply, its layouts, and what stands in the way.

use eframe::egui::{Label, RichText, Ui};

use super::{apply, fill, forms, problems};
use crate::app::{Command, Edit, Message, Overlay};

use crate::model::Role;
use crate::project::Spot;
use crate::site::Severity;
use crate::text::count;
use crate::ui::theme::{Palette, ROW};
use crate::ui::view::View;
use crate::ui::{icon, widgets};
use crate::wall::{Fill, Turn};

pub(super) const HEIGHT: f32 = 3.0 * (ROW + 4.0) + 4.0;
/// About how wide a letter of the line is, and the buttons beside it.
const LETTER: f32 = 6.4;
const BUTTONS: f32 = 250.0;

/// What the tools want of the wall in this frame.
#[derive(Default)]
pub(super) struct Asked {
    pub(super) preview: Option<Fill>,
    /// To be brought into sight.
    pub(super) sought: Option<Spot>,
}

fn zones_menu(ui: &mut Ui, view: View) {
    view.menu_items(ui, &[Command::Join, Command::Split]);
    ui.separator();
    view.menu_items(ui, &[Command::LeaveEmpty, Command::UseCells]);
    let wall = view.wall();
    // With several layouts, their own row offers this.
    if wall.layouts.len() == 1 {
        ui.separator();
        view.menu_items(ui, &[Command::AddLayout]);
    }
    let (area, whose) = match view.selected_area() {
        Some(area) => (area, "Input of the selected pictures"),
        None => (wall.size.area(), "Input of every picture"),
    };
    let key = area.cells().find_map(|cell| view.design.cells.get(&cell));
    let input = key.and_then(|key| view.live.model_of(*key)?.role(Role::Input));
    let Some(input) = input.filter(|setting| setting.is_writable()) else {
        return;
    };
    ui.separator();
    widgets::weak(ui, whose);
    ui.add_space(4.0);
    let now = wall
        .layout()
        .zone_at(area.first, wall.size)
        .and_then(|zone| zone.input.as_deref());
    let choices = input
        .choices()
        .iter()
        .map(|choice| (choice.label.as_str(), Some(&*choice.name)));
    for (label, name) in std::iter::once(("Leave it as it is", None)).chain(choices) {
        if widgets::choice(ui, label, now == name) {
            view.send(Edit::ZoneInput(area, name.map(String::from)));
        }
    }
}

fn shape_tools(ui: &mut Ui, view: View, preview: &mut Option<Fill>) {
    let wall = view.wall();
    ui.spacing_mut().item_spacing.x = 4.0;
    let portrait = if wall.turn == Turn::Landscape {
        ""
    } else {
        " portrait"
    };
    widgets::panel_menu(ui, &format!("{}{portrait}", wall.size), |ui| {
        forms::size_form(ui, view);
    })
    .on_hover_text(format!("Columns and rows. {}.", wall.turn.label()));
    widgets::dropdown(ui, "Fill", 0.0, |ui| *preview = fill::menu(ui, view));
    widgets::panel_menu(ui, &format!("Gaps {}", forms::gap_name(wall)), |ui| {
        forms::gaps_form(ui, view, true);
        ui.add_space(8.0);
        ui.horizontal(|ui| {
            if view.button(ui, Command::Align).clicked()
                | view.button(ui, Command::Patterns).clicked()
            {
                ui.close();
            }
        });
    });
    widgets::dropdown(ui, "Zones", 0.0, |ui| zones_menu(ui, view));
    for (command, icon) in [(Command::Undo, icon::UNDO), (Command::Redo, icon::REDO)] {
        if ui.available_width() >= ROW {
            let button = widgets::icon_button(ui, icon, &view.label(command), view.allows(command));
            view.on_click(&button.accessible_name(command.label()), command);
        }
    }
}

fn layouts(ui: &mut Ui, view: View) {
    let wall = view.wall();
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.weak("Layout");
    let names: Vec<&str> = wall
        .layouts
        .iter()
        .map(|layout| layout.name.as_str())
        .collect();
    let room = (ui.available_width() - ROW - 4.0).max(ROW);
    let mut picked = None;
    if widgets::segments_width(ui, &names) <= room {
        picked = widgets::segments(ui, "Layout", &names, Some(wall.current), None);
    } else {
        ui.allocate_ui([room, ROW].into(), |ui| {
            picked = widgets::select(
                ui,
                "Layout",
                names[wall.current],
                &names,
                Some(wall.current),
                room,
            );
        });
    }
    if let Some(at) = picked {
        view.send(Message::UseLayout(at));
    }
    widgets::icon_menu(ui, icon::MORE, "Layouts", |ui| {
        view.menu_items(
            ui,
            &[
                Command::AddLayout,
                Command::DuplicateLayout,
                Command::RenameLayout,
                Command::DeleteLayout,
            ],
        );
    });
}

fn overlays(ui: &mut Ui, view: View) {
    let all = [Overlay::Layout, Overlay::Health];
    let chosen = all
        .iter()
        .position(|own| *own == view.workspace.panels.health.overlay);
    if let Some(at) = widgets::segments(ui, "Show", &["Picture", "Health"], chosen, None) {
        view.send(Message::Overlay(all[at]));
    }
}

/// One line. If it is cut short, its tooltip has all of it.
fn verdict(ui: &mut Ui, severity: Severity, sign: &str, text: String) {
    let colour = Palette::of(ui).status(severity);
    ui.label(RichText::new(sign).color(colour));
    ui.add(Label::new(RichText::new(text).color(colour)).truncate());
}

fn health_line(ui: &mut Ui, view: View) {
    let prefs = &view.computer.prefs;
    let severity = view.live.status().severity;
    let text = crate::app::Health::summary(view.live, prefs);
    widgets::row_ends(
        ui,
        |ui| verdict(ui, severity, icon::of_health(severity), text),
        |ui| {
            view.icon(ui, icon::REFRESH, Command::Check.label(), Command::Check);
            let is_in_charge = view.workspace.site.is_in_charge();
            let is_on = is_in_charge || prefs.watch_period().is_some();
            let switch = |ui: &mut Ui| widgets::switch(ui, "Keep watching", is_on);
            if ui.add_enabled_ui(!is_in_charge, switch).inner {
                view.send(Message::Prefs(prefs.watching(!is_on)));
            }
            ui.label("Keep watching").on_hover_text(if is_in_charge {
                "A window that is in charge always watches."
            } else {
                "Reads every connected display about every 10 seconds, in every view."
            });
        },
    );
}

/// The list has every problem. The line tells only of one that keeps Apply from being pressed.
fn with_blocker(view: View, severity: Severity, text: String) -> (Severity, String) {
    match view.design.plan.blocker() {
        Some(blocker) => (Severity::Bad, format!("{blocker} {text}")),
        None => (severity, text),
    }
}

fn offline_line(ui: &mut Ui, view: View, sought: &mut Option<Spot>) {
    let wall = view.wall();
    let has_displays = wall.displays().next().is_some();
    let closed = match &wall.links().collect::<Vec<_>>()[..] {
        [one] => format!("{} is not connected.", one.label()),
        links => format!("{} are not connected.", count(links.len(), "link")),
    };
    let text = if has_displays {
        format!("{closed} Connect to see what the wall shows.")
    } else if wall.project.has_several_walls() && wall.project.displays().next().is_some() {
        "Drag spares or other walls' displays from the sidebar into the cells.".into()
    } else {
        "Add displays to a link, or scan it, and then drag them into the cells.".into()
    };
    let (severity, text) = with_blocker(view, Severity::Info, text);
    widgets::row_ends(
        ui,
        |ui| verdict(ui, severity, icon::of(severity), text),
        |ui| {
            if has_displays {
                *sought = problems::button(ui, view);
            }
        },
    );
}

fn draft_line(ui: &mut Ui) {
    let text = "The displays take their places when you apply.".into();
    widgets::row_ends(
        ui,
        |ui| verdict(ui, Severity::Info, icon::INFO, text),
        |_| (),
    );
}

/// What would help to make sense of the line. It never sends.
fn status_action(ui: &mut Ui, view: View) {
    let wall = view.wall();
    if let Some(at) = view.live.other_layout() {
        let name = &wall.layouts[at].name;
        view.item(ui, "Show it", Message::UseLayout(at))
            .on_hover_text(format!("Shows \"{name}\" here. Nothing is sent."));
    } else if view.allows(Command::ConnectAll).is_ok() {
        view.button(ui, Command::ConnectAll);
    }
}

fn status_line(ui: &mut Ui, view: View, sought: &mut Option<Spot>) {
    let status = view.live.status();
    let mut severity = status.severity;
    let mut text = status.line.clone();
    let is_long = text.chars().count() as f32 * LETTER > ui.available_width() - BUTTONS;
    if is_long && severity >= Severity::Warning {
        text = status.describe_briefly(view.wall());
    }
    if view.live.other_layout().is_some() && severity <= Severity::Good {
        // The tiles are held against the layout on show, so "all in place" would contradict them.
        let live = status.describe_live(view.wall());
        severity = Severity::Info;
        text = format!(
            "{live} You are looking at \"{}\".",
            view.wall().layout().name
        );
    }
    let (mut severity, text) = with_blocker(view, severity, text);
    if severity == Severity::Good && !view.design.plan.problems.is_empty() {
        // With a hole in it, the wall is not right, whatever its displays report.
        severity = Severity::Info;
    }
    widgets::row_ends(
        ui,
        |ui| {
            let line = ui
                .scope(|ui| verdict(ui, severity, icon::of(severity), text))
                .response;
            if is_long {
                line.on_hover_text(&status.line);
            }
        },
        |ui| {
            view.icon(ui, icon::REFRESH, Command::Check.label(), Command::Check);
            widgets::keyed(ui, "action", |ui| status_action(ui, view));
            *sought = widgets::keyed(ui, "problems", |ui| problems::button(ui, view));
        },
    );
}

/// Tools that edit the project are disabled during an activity, and say why.
fn at_rest(ui: &mut Ui, view: View, tools: impl FnOnce(&mut Ui, View)) {
    let may = view.app.need_rest();
    let row = ui.add_enabled_ui(may.is_ok(), |ui| tools(ui, view));
    if let Err(reason) = may {
        row.response.on_hover_text(reason);
    }
}

pub(super) fn show(ui: &mut Ui, view: View) -> Asked {
    let mut asked = Asked::default();
    let tools = |ui: &mut Ui, view: View| shape_tools(ui, view, &mut asked.preview);
    let apply = |ui: &mut Ui| apply::with_menu(ui, view);
    let has_several_layouts = view.wall().layouts.len() > 1;
    if ui.available_width() < 560.0 {
        ui.horizontal(|ui| at_rest(ui, view, tools));
        widgets::row_ends(ui, |ui| overlays(ui, view), apply);
        if has_several_layouts {
            ui.horizontal(|ui| at_rest(ui, view, layouts));
        }
    } else {
        widgets::row_ends(ui, |ui| at_rest(ui, view, tools), apply);
        ui.add_space(4.0);
        if has_several_layouts {
            widgets::row_ends(ui, |ui| at_rest(ui, view, layouts), |ui| overlays(ui, view));
        } else {
            ui.horizontal(|ui| overlays(ui, view));
        }
    }
    let mut displays = view.wall().displays();
    if view.workspace.panels.health.overlay != Overlay::Layout {
        health_line(ui, view);
    } else if view.is_drafting() {
        draft_line(ui);
    } else if displays.any(|(key, _)| view.engine.link_state(key.link).is_some()) {
        status_line(ui, view, &mut asked.sought);
    } else {
        offline_line(ui, view, &mut asked.sought);
    }
    asked
}
