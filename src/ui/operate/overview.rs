//! Every wall as a small picture with its state, and the scenes that walls share.

use std::sync::Arc;

use eframe::egui::{Align2, Button, Frame, Margin, Rect, Ui};

use super::key::{self, GAP, Key};
use super::{heading, picture, state};
use crate::app::activity::Start;
use crate::app::{Command, Message, Operate};
use crate::engine::Revision;
use crate::project::{Project, WallRef, same_name};
use crate::site::{Lit, Order, Snapshot, WallSnapshot};
use crate::text::count;
use crate::ui::designer::{Drag, Onto};
use crate::ui::parts::{Part, Parts};
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};
use crate::ui::{icon, walls};

const CARD_WIDTH: f32 = 236.0;
const SCENE_WIDTH: f32 = 176.0;
const SCENE_HEIGHT: f32 = 64.0;
const PADDING: f32 = 12.0;
/// Of a card, below its picture.
const WORDS_HEIGHT: f32 = 44.0;

struct SharedScene {
    name: String,
    walls: usize,
    lit: Lit,
}

/// What the site last said. Asking plans every scene of every wall, which is too much for a frame.
struct Seen {
    project: Arc<Project>,
    revision: Revision,
    /// For each wall, what it is busy with.
    orders: Vec<Option<Order>>,
    snapshot: Snapshot,
    scenes: Vec<SharedScene>,
}

#[derive(Default)]
pub(in crate::ui) struct Overview {
    seen: Option<Seen>,
}

fn places(ui: &mut Ui, count: usize, least_width: f32, height: f32) -> Vec<Rect> {
    let columns = (ui.available_width() + GAP) / (least_width + GAP);
    key::grid(ui, count, columns as usize, height, GAP)
}

fn header(ui: &mut Ui, view: View) {
    let title = |ui: &mut Ui| {
        ui.heading(state::site_name(view));
    };
    widgets::row_ends(ui, title, |ui| {
        if view.allows(Command::Check).is_ok() {
            let again = Button::new((icon::REFRESH, "Check again"));
            view.offer(ui, again, Command::Check)
                .accessible_name("Check again");
        }
        if view.allows(Command::ConnectAll).is_ok() {
            view.offer(ui, widgets::primary(ui, "Connect"), Command::ConnectAll);
        }
    });
}

fn scene(ui: &mut Ui, view: View, rect: Rect, scene: &SharedScene) {
    let name = &scene.name;
    let is_goal = view.workspace.site.is_recalling(name);
    let lit = if is_goal {
        Lit::LastRecalled
    } else {
        scene.lit
    };
    let press = Operate::Press(Start::SharedScene(name.clone()));
    let may = view.allows(press.clone());
    let key = Key {
        name: &format!("Recall {name}"),
        lit,
        may,
        ground: Palette::of(ui).card,
    };
    let (response, ink) = key.show(ui, rect);
    let inside = rect.shrink(PADDING);
    let painter = ui.painter();
    Text::new(name, ink.strong)
        .font(theme::bold(16.0))
        .paint(painter, inside, Align2::LEFT_TOP);
    let reach = Text::new(count(scene.walls, "wall"), ink.weak).font(theme::SMALL);
    reach.paint(painter, inside, Align2::LEFT_BOTTOM);
    let state = Text::new(key::caption(lit, is_goal), ink.strong).font(theme::SMALL);
    state.paint(painter, inside, Align2::RIGHT_BOTTOM);
    if may.is_ok() {
        view.on_click(&response, press);
    }
}

fn card(ui: &mut Ui, view: View, rect: Rect, wall: WallRef, state: &WallSnapshot) {
    let palette = Palette::of(ui);
    let open = Message::ShowWall(Some(wall.key));
    let may = view.allows(open.clone());
    let key = Key {
        name: &format!("Open {}", state.name),
        lit: Lit::No,
        may,
        ground: palette.card,
    };
    // One that is out of sight still takes the focus, which brings it into sight.
    let (response, ink) = key.show(ui, rect);
    if may.is_ok() {
        view.on_click(&response, open);
    }
    if !ui.is_rect_visible(rect) {
        return;
    }
    walls::context_menu(&response, view, wall);
    response.on_hover_text(&state.text);

    let inside = rect.shrink(PADDING);
    let (glass, words) = inside.split_top_bottom_at_y(inside.bottom() - WORDS_HEIGHT);
    picture::paint(ui, view.live_of(wall), glass);
    let painter = ui.painter();
    let words = words.with_min_y(words.top() + 8.0);
    let scene = Text::new(state.scene.as_deref().unwrap_or_default(), ink.weak).font(theme::SMALL);
    let scene = scene.paint(
        painter,
        words.with_min_x(words.center().x + 16.0),
        Align2::RIGHT_TOP,
    );
    let name = Text::new(&state.name, ink.strong).font(theme::bold(14.0));
    name.paint(
        painter,
        words.with_max_x(scene.left() - 8.0),
        Align2::LEFT_TOP,
    );
    let line = format!("{}  {}", icon::of(state.severity), state.headline);
    let line = Text::new(line, palette.status(state.severity)).font(theme::SMALL);
    line.paint(painter, words, Align2::LEFT_BOTTOM);
}

impl Overview {
    fn look(&mut self, view: View) -> &Seen {
        let site = &view.workspace.site;
        let project = &view.workspace.document.design().project;
        let revision = site.engine.revision();
        let orders = site.walls().map(|it| Some(it.operation()?.order.clone()));
        let orders: Vec<_> = orders.collect();
        self.seen.take_if(|seen| {
            !Arc::ptr_eq(&seen.project, project)
                || seen.revision != revision
                || seen.orders != orders
        });
        self.seen.get_or_insert_with(|| {
            let snapshot = site.snapshot();
            let shared = |name: &str| {
                let has = |wall: &&WallSnapshot| wall.scenes.iter().any(|it| same_name(it, name));
                SharedScene {
                    name: name.into(),
                    walls: snapshot.walls.iter().filter(has).count(),
                    lit: site.shared_scene_lit(name),
                }
            };
            let scenes = snapshot.shared_scenes().into_iter().map(shared).collect();
            Seen {
                project: project.clone(),
                revision,
                orders,
                snapshot,
                scenes,
            }
        })
    }

    pub(in crate::ui) fn show(
        &mut self,
        ui: &mut Ui,
        view: View,
        parts: &Parts,
        drag: &mut Option<Drag>,
    ) {
        let seen = self.look(view);
        let is_low = ui.content_rect().height() < state::LOW_WINDOW;
        let contents = |ui: &mut Ui| {
            parts.enter(ui, Part::Scenes);
            header(ui, view);
            ui.add_space(4.0);
            if seen.scenes.is_empty() {
                widgets::weak(
                    ui,
                    "Give scenes of several walls one name, and one button here recalls them all.",
                );
            } else {
                let places = places(ui, seen.scenes.len(), SCENE_WIDTH, SCENE_HEIGHT);
                for (own, rect) in seen.scenes.iter().zip(places) {
                    scene(ui, view, rect, own);
                }
            }
            ui.add_space(8.0);
            if !is_low {
                ui.horizontal(|ui| heading(ui, "Walls"));
            }
            parts.enter(ui, Part::Wall);
            let states = &seen.snapshot.walls;
            let places = places(
                ui,
                states.len(),
                CARD_WIDTH,
                if is_low { 116.0 } else { 184.0 },
            );
            for ((wall, state), rect) in seen.project.walls().zip(states).zip(places) {
                card(ui, view, rect, wall, state);
                Drag::catch(ui, rect, Onto::Wall(wall.key), drag);
            }
        };
        widgets::scroll(ui, None, |ui| {
            Frame::NONE
                .inner_margin(Margin::symmetric(16, 12))
                .show(ui, contents);
        });
        Drag::carry_without_wall(ui, view, drag);
    }
}
