//! The menu bar, with the switches for the whole wall and for the view at its end.

use std::time::Duration;

use eframe::egui::gui_zoom::kb_shortcuts;
use eframe::egui::{self, Button, Label, RichText, Ui};

use super::view::View;
use super::{icon, walls, widgets};
use crate::app::{Command as C, Leave, Message, Prefs, Theme, WallEdit};

const SWITCH_WIDTH: f32 = 176.0;

/// Groups of commands, with a line between one and the next.
fn groups(ui: &mut Ui, view: View, groups: &[&[C]]) {
    for (at, group) in groups.iter().enumerate() {
        if at > 0 {
            ui.separator();
        }
        view.menu_items(ui, group);
    }
}

fn menu(ui: &mut Ui, title: &str, items: impl FnOnce(&mut Ui)) {
    let button = widgets::menu(ui, Button::new(title).frame_when_inactive(false), |ui| {
        ui.set_min_width(220.0);
        items(ui);
    });
    // With one menu open, the pointer opens whichever it crosses.
    let open = egui::Id::unique("open menu");
    let own = egui::Popup::default_response_id(&button);
    let other = ui
        .data(|data| data.get_temp(open))
        .filter(|id| *id != own && egui::Popup::is_id_open(ui, *id));
    if other.is_some() && button.hovered() && ui.input(|input| input.pointer.is_moving()) {
        egui::Popup::open_id(ui, own);
    }
    if egui::Popup::is_id_open(ui, own) {
        ui.data_mut(|data| data.insert_temp(open, own));
    }
}

fn view_menu(ui: &mut Ui, view: View) {
    view.menu_items(ui, &[C::Design, C::Operate, C::History]);
    if !view.workspace.is_operating() {
        view.menu_items(ui, &[C::Schedule]);
    }
    view.menu_items(ui, &[C::Staff]);
    if view.project().has_several_walls() {
        view.menu_items(ui, &[C::Overview, C::NextWall, C::PreviousWall]);
    }
    ui.separator();
    let prefs = &view.computer.prefs;
    for (label, theme) in [
        ("Theme of the system", Theme::System),
        ("Dark", Theme::Dark),
        ("Light", Theme::Light),
    ] {
        if widgets::choice(ui, label, prefs.theme == theme) {
            view.send(Message::Prefs(Prefs {
                theme,
                ..prefs.clone()
            }));
        }
    }
    ui.separator();
    for (label, fahrenheit) in [("Temperatures in °C", false), ("Temperatures in °F", true)] {
        if widgets::choice(ui, label, prefs.fahrenheit == fahrenheit) {
            view.send(Message::Prefs(Prefs {
                fahrenheit,
                ..prefs.clone()
            }));
        }
    }
    ui.separator();
    let zoom = ui.zoom_factor();
    for (label, keys, to) in [
        ("Larger", kb_shortcuts::ZOOM_IN, zoom + 0.1),
        ("Smaller", kb_shortcuts::ZOOM_OUT, zoom - 0.1),
        ("Usual size", kb_shortcuts::ZOOM_RESET, 1.0),
    ] {
        if ui
            .add(Button::new(label).shortcut_text(ui.format_shortcut(&keys)))
            .clicked()
        {
            ui.set_zoom_factor(to.clamp(0.5, 3.0));
        }
    }
}

fn power(ui: &mut Ui, view: View) {
    let wall = view.wall();
    widgets::icon_menu(ui, icon::CHEVRON_DOWN, "Delay between displays", |ui| {
        widgets::weak(
            ui,
            "Switching displays on one at a time spares the circuit breakers.",
        );
        ui.add_space(4.0);
        let mut delays = [0, 500, 1000, 2000, 5000]
            .map(Duration::from_millis)
            .to_vec();
        if let Err(at) = delays.binary_search(&wall.power_delay) {
            delays.insert(at, wall.power_delay);
        }
        for delay in delays {
            let label = if delay.is_zero() {
                "No delay".into()
            } else {
                format!("{} s", delay.as_secs_f64())
            };
            if widgets::choice(ui, &label, wall.power_delay == delay) {
                view.send(WallEdit::PowerDelay(vec![wall.key], delay));
            }
        }
        ui.separator();
        super::schedule::mend_switch(ui, view);
    });
    for (command, icon) in [(C::PowerOff, icon::POWER_OFF), (C::PowerOn, icon::POWER)] {
        let button = Button::new((icon, command.label())).frame_when_inactive(false);
        view.command_as(ui, command, button)
            .accessible_name(command.label());
    }
}

fn design_menus(ui: &mut Ui, view: View) {
    menu(ui, "Edit", |ui| {
        groups(
            ui,
            view,
            &[
                &[C::Undo, C::Redo],
                &[C::SelectAll, C::Join, C::Split],
                &[C::LeaveEmpty, C::UseCells, C::RenameMany],
                &[
                    C::AddLayout,
                    C::DuplicateLayout,
                    C::RenameLayout,
                    C::DeleteLayout,
                ],
            ],
        );
    });
    menu(ui, "Wall", |ui| {
        let find = [
            C::Identify,
            C::MapBySight,
            C::ReadLayout,
            C::Align,
            C::Match,
            C::KeepBalance,
            C::Patterns,
        ];
        let send = [C::ApplyNeeded, C::Apply, C::Check];
        let begin = [C::ResumeGuide, C::SetUp, C::AddLink, C::ConnectAll];
        widgets::scroll(ui, Some(ui.content_rect().height() - 64.0), |ui| {
            groups(
                ui,
                view,
                &[&begin, &find, &send, &[C::AddWall, C::ImportWall]],
            );
            if view.project().has_several_walls() && view.wall_on_show().is_some() {
                walls::menu(ui, view, view.wall());
            }
        });
    });
    menu(ui, "Service", |ui| {
        let saved = [C::BackUp, C::Compare, C::Restore, C::RestorePrevious];
        groups(
            ui,
            view,
            &[
                &[C::TestDisplay],
                &saved,
                &[C::AsFound],
                &[C::CopySettings, C::Replace, C::MatchOne, C::AssignIds],
                &[C::Serial, C::OutOfService, C::InService],
            ],
        );
    });
}

/// Design or Operate.
fn view_switch(ui: &mut Ui, view: View) {
    const VIEWS: [C; 2] = [C::Design, C::Operate];
    let chosen = usize::from(view.workspace.is_operating());
    let other = VIEWS[1 - chosen];
    let may = view.allows(other);
    let labels = VIEWS.map(C::label);
    let switch = |ui: &mut Ui| widgets::segments(ui, "", &labels, Some(chosen), Some(SWITCH_WIDTH));
    let shown = ui.add_enabled_ui(may.is_ok(), switch);
    if let Err(reason) = may {
        shown.response.on_disabled_hover_text(reason);
    }
    if let Some(at) = shown.inner {
        view.send(VIEWS[at]);
    }
}

pub(super) fn show(ui: &mut Ui, view: View) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        menu(ui, "File", |ui| {
            groups(
                ui,
                view,
                &[
                    &[C::New, C::Open, C::Save, C::SaveAs],
                    &[
                        C::Details,
                        C::Alerts,
                        C::ReportHtml,
                        C::ReportCsv,
                        C::ControlSheet,
                    ],
                ],
            );
            ui.separator();
            super::charge::menu_items(ui, view);
            view.item(ui, "Remote access…", crate::app::Access::Open);
            ui.separator();

            view.item(ui, "Try the demo wall", Leave::Demo);
            view.item(ui, "Try the demo building", Leave::DemoBuilding);
            view.menu_items(ui, &[C::Quit]);
        });
        if !view.workspace.is_operating() {
            design_menus(ui, view);
        }
        menu(ui, "View", |ui| view_menu(ui, view));
        menu(ui, "Help", |ui| {
            view.menu_items(ui, &[C::Shortcuts, C::Troubleshooting, C::About]);
        });
        if view.workspace.has_project {
            ui.add_space(16.0);
            let title =
                Label::new(RichText::new(view.workspace.document.title()).weak()).truncate();
            let start = |ui: &mut Ui| {
                super::charge::badge(ui, view);
                ui.add(title);
            };
            widgets::row_ends(ui, start, |ui| {
                view_switch(ui, view);
                super::schedule::door(ui, view);
                if !view.workspace.is_operating() && view.wall_on_show().is_some() {
                    ui.add_space(12.0);
                    power(ui, view);
                }
            });
        }
    });
}
