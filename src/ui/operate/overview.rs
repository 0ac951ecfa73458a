//! Every wall as a small picture with its state, and the scenes that walls share.

use std::collections::HashMap;

use eframe::egui::{Align2, Button, Frame, Rect, Ui};

use super::agenda::Agenda;
use super::hold::HoldSheet;
use super::key::{self, GAP, Key, TARGET};
use super::outlook::{Lookout, Outlook};
use super::picture::{self, Picture};
use super::{MARGIN, heading, scenes, scroll, show_hold, state};
use crate::app::{Command, Message};
use crate::project::{WallKey, WallRef};
use crate::site::WallSnapshot;
use crate::ui::designer::{Drag, Onto};
use crate::ui::parts::{Part, Parts};
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};
use crate::ui::{icon, walls};

const CARD_WIDTH: f32 = 236.0;
/// Of a card, below its picture.
const WORDS_HEIGHT: f32 = 50.0;

#[derive(Default)]
pub(in crate::ui) struct Overview {
    lookout: Lookout,
    pictures: HashMap<WallKey, Picture>,
    hold: Option<HoldSheet>,
}

fn header(ui: &mut Ui, view: View) {
    let may_connect = view.allows(Command::ConnectAll).is_ok();
    if view.workspace.staff.is_some() {
        if may_connect {
            let rect = key::grid(ui, 1, 1, TARGET, GAP)[0];
            let key = Key::new("Connect", Palette::of(ui).card).filled(true);
            key.offer(ui, view, rect, key.name, Command::ConnectAll);
        }
        return;
    }
    let title = |ui: &mut Ui| {
        ui.heading(state::site_name(view));
    };
    widgets::row_ends(ui, title, |ui| {
        if view.allows(Command::Check).is_ok() {
            let again = Button::new((icon::REFRESH, "Check again"));
            view.offer(ui, again, Command::Check)
                .accessible_name("Check again");
        }
        if may_connect {
            view.offer(ui, widgets::primary(ui, "Connect"), Command::ConnectAll);
        }
    });
}

fn card(
    ui: &Ui,
    view: View,
    rect: Rect,
    wall: WallRef,
    state: &WallSnapshot,
    picture: &mut Picture,
) {
    let palette = Palette::of(ui);
    let open = Message::ShowWall(Some(wall.key));
    let name = format!("Open {}", state.name);
    let key = Key {
        may: view.allows(open.clone()),
        ..Key::new(&name, palette.card)
    };
    // One that is out of sight still takes the focus, which brings it into sight.
    let (response, ink) = key.show(ui, rect);
    if key.may.is_ok() {
        view.on_click(&response, open);
    }
    if !ui.is_rect_visible(rect) {
        return;
    }
    walls::context_menu(&response, view, wall);
    if view.workspace.staff.is_none() {
        response.on_hover_text(&state.text);
    }
    let inside = rect.shrink(14.0);
    let (glass, words) = inside.split_top_bottom_at_y(inside.bottom() - WORDS_HEIGHT);
    let frame = picture::Frame::fit(wall, glass, Align2::CENTER_CENTER);
    picture.paint(ui, view.live_of(wall), &frame, state.level, false);
    let painter = ui.painter();
    let words = words.with_min_y(words.top() + 12.0);
    let next = state.next.as_ref().map(|it| &it.text);
    let next = state.hold_text.as_ref().or(next).map_or("", String::as_str);
    let next = Text::new(next, ink.weak).font(theme::SMALL);
    let corner = words
        .with_min_x(words.left() + 0.4 * words.width())
        .with_min_y(words.top() + 3.0);
    let next = next.paint(painter, corner, Align2::RIGHT_TOP);
    let name = Text::new(&state.name, ink.strong).font(theme::bold(16.0));
    name.paint(
        painter,
        words.with_max_x(next.left() - 8.0),
        Align2::LEFT_TOP,
    );
    let line = format!("{}  {}", icon::of(state.severity), state.headline);
    Text::new(line, palette.status(state.severity)).paint(painter, words, Align2::LEFT_BOTTOM);
}

impl Overview {
    /// The open incidents, and what comes next.
    fn news(&mut self, ui: &mut Ui, view: View, outlook: &Outlook) {
        let agenda = Agenda::of(view, &outlook.walls);
        if agenda.is_none() && outlook.walls.iter().all(|it| it.incidents.is_empty()) {
            return;
        }
        let frame = Frame::NONE
            .fill(Palette::of(ui).card)
            .corner_radius(key::ROUNDING);
        frame
            .inner_margin(eframe::egui::Margin::symmetric(16, 10))
            .show(ui, |ui| {
                ui.set_width(ui.available_width());
                if let Some(agenda) = agenda {
                    let height = agenda.height(ui, ui.available_width());
                    let rect = key::grid(ui, 1, 1, height, GAP)[0];
                    agenda.show(ui, view, rect, &mut self.hold);
                }
                state::incidents(ui, view, &outlook.walls);
            });
    }

    fn cards(
        &mut self,
        ui: &mut Ui,
        view: View,
        outlook: &Outlook,
        bottom: f32,
        drag: &mut Option<Drag>,
    ) {
        let project = view.workspace.project();
        self.pictures.retain(|key, _| project.wall(*key).is_some());
        let count = outlook.walls.len();
        let columns = key::columns(ui.available_width(), count, CARD_WIDTH);
        let height = (bottom + GAP) / count.div_ceil(columns).max(1) as f32 - GAP;
        let places = key::grid(ui, count, columns, height.clamp(136.0, 240.0).floor(), GAP);
        for ((wall, state), rect) in project.walls().zip(&outlook.walls).zip(places) {
            card(
                ui,
                view,
                rect,
                wall,
                state,
                self.pictures.entry(wall.key).or_default(),
            );
            Drag::catch(ui, rect, Onto::Wall(wall.key), drag);
        }
    }

    pub(in crate::ui) fn show(
        &mut self,
        ui: &mut Ui,
        view: View,
        parts: &Parts,
        drag: &mut Option<Drag>,
    ) {
        let mut lookout = std::mem::take(&mut self.lookout);
        let outlook = lookout.look(ui, view);
        scenes::listen(ui, view, &outlook.scenes);
        let room = ui.max_rect().shrink(MARGIN);
        scroll(ui, "overview", room, |ui| {
            ui.spacing_mut().item_spacing.y = GAP;
            let top = ui.cursor().top();
            parts.enter(ui, Part::Scenes);
            header(ui, view);
            if !outlook.scenes.is_empty() {
                widgets::keyed(ui, "scenes", |ui| {
                    scenes::show(ui, view, &outlook.scenes, 0.0);
                });
            } else if view.workspace.staff.is_none() {
                widgets::weak(
                    ui,
                    "Give scenes of several walls one name, and one button here recalls them all.",
                );
            }
            widgets::keyed(ui, "news", |ui| self.news(ui, view, outlook));
            if room.height() > 500.0 {
                heading(ui, "Walls", "");
            }
            parts.enter(ui, Part::Wall);
            let rest = room.height() - (ui.cursor().top() - top);
            widgets::keyed(ui, "walls", |ui| self.cards(ui, view, outlook, rest, drag));
        });
        Drag::carry_without_wall(ui, view, drag);
        show_hold(ui, view, &mut self.hold);
        self.lookout = lookout;
    }
}
