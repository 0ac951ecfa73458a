//! The large buttons for scenes and layouts.

use eframe::egui::{Align2, Button, Rect, Ui, UiBuilder, pos2, vec2};

use super::key::{self, GAP, Ink, Key};
use super::{heading, picture};
use crate::app::activity::Start;
use crate::app::{Command, Edit, Operate, SceneEdit};
use crate::site::Lit;
use crate::ui::icon;
use crate::ui::theme::{self, Palette, ROW};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};

const LEAST_WIDTH: f32 = 220.0;
const HEIGHT: f32 = 96.0;
const PADDING: f32 = 12.0;
const MENU_ROOM: f32 = 20.0;

/// Draws the button with its name and its state, and gives the colours for the rest.
fn button(ui: &mut Ui, view: View, rect: Rect, name: &str, about: &str, lit: Lit) -> Ink {
    let order = crate::site::Order::Recall(name.into());
    let recalling = view.live.operation();
    let is_goal = recalling.is_some_and(|it| it.goal() == Some(&order));
    // While the wall is on its way, only the goal is marked.
    let lit = match recalling {
        Some(_) if is_goal => Lit::LastRecalled,
        Some(_) => Lit::No,
        None => lit,
    };
    let state = key::caption(lit, is_goal);
    let press = Operate::Press(Start::Order(view.wall().key, order));
    let may = view.allows(press.clone());
    let key = Key {
        name: &format!("Recall {name}"),
        lit,
        may,
        ground: Palette::of(ui).card,
    };
    let (response, ink) = key.show(ui, rect);
    let inside = rect.shrink(PADDING);
    let top = inside.with_max_x(inside.right() - MENU_ROOM);
    let painter = ui.painter();
    let title = Text::new(name, ink.strong).font(theme::bold(16.0));
    let title = title.paint(painter, top, Align2::LEFT_TOP);
    let below = inside.with_min_y(title.bottom() + 4.0);
    let small = |words: &str, colour| Text::new(words, colour).font(theme::SMALL);
    let told = small(about, ink.weak).paint(painter, below, Align2::LEFT_TOP);
    let may_be_cut = told.right().max(title.right() + MENU_ROOM) > inside.right() - PADDING;
    small(&state, ink.strong).paint(painter, inside, Align2::LEFT_BOTTOM);
    if is_goal && let Some((share, _)) = recalling.map(crate::site::Operation::progress) {
        let start = pos2(rect.left() + 4.0, rect.bottom() - 7.0);
        let size = vec2((rect.width() - 8.0) * share.min(1.0), 3.0);
        painter.rect_filled(Rect::from_min_size(start, size), 2, Palette::of(ui).accent);
    }
    if may.is_ok() {
        view.on_click(&response, press);
        if may_be_cut {
            response.on_hover_text(format!("{name}\n{about}").trim_end());
        }
    }
    ink
}

fn scene_menu(ui: &mut Ui, view: View, at: usize) {
    let scenes = &view.wall().scenes;
    let name = &scenes[at].name;
    let next = (at + 1 < scenes.len()).then_some(at + 1);
    for (label, to, end) in [
        ("Move earlier", at.checked_sub(1), "It is the first."),
        ("Move later", next, "It is the last."),
    ] {
        match to {
            Some(to) => view.item(ui, label, Edit::Scene(SceneEdit::Move(name.clone(), to))),
            None => widgets::allowed(ui, Err(end), Button::new(label)),
        };
    }
    ui.separator();
    view.item(ui, "Delete", Edit::Scene(SceneEdit::Delete(name.clone())));
}

fn places(ui: &mut Ui, count: usize) -> Vec<Rect> {
    let columns = (ui.available_width() + GAP) / (LEAST_WIDTH + GAP);
    key::grid(ui, count, columns as usize, HEIGHT, GAP)
}

fn scenes(ui: &mut Ui, view: View) {
    let wall = view.wall();
    let add = |ui: &mut Ui| {
        let label = Command::AddScene.label();
        let button = Button::new((icon::PLUS, label)).frame_when_inactive(false);
        view.offer(ui, button, Command::AddScene)
            .accessible_name(label);
    };
    widgets::row_ends(ui, |ui| heading(ui, "Scenes"), add);
    if wall.scenes.is_empty() {
        let how = "A scene brings the wall back to one state with one button. Set the wall as you want it, and add a scene.";
        widgets::weak(ui, how);
        return;
    }
    let places = places(ui, wall.scenes.len());
    for (at, (scene, rect)) in wall.scenes.iter().zip(places).enumerate() {
        let lit = view.live.scene_lit(scene);
        let ink = button(ui, view, rect, &scene.name, &scene.summary(wall), lit);
        let corner = Rect::from_min_size(rect.right_top() + vec2(-ROW - 6.0, 6.0), vec2(ROW, ROW));
        let id = ui.make_persistent_id(("scene", &scene.name));
        let mut corner = ui.new_child(UiBuilder::new().max_rect(corner).scope_id(id));
        corner.visuals_mut().widgets.inactive.fg_stroke.color = ink.weak;
        let label = format!("More for {}", scene.name);
        widgets::icon_menu(&mut corner, icon::MORE, &label, |ui| {
            scene_menu(ui, view, at);
        });
    }
}

fn layouts(ui: &mut Ui, view: View) {
    let wall = view.wall();
    ui.horizontal(|ui| heading(ui, "Layouts"));
    let places = places(ui, wall.layouts.len());
    for (at, (layout, rect)) in wall.layouts.iter().zip(places).enumerate() {
        let ink = button(ui, view, rect, &layout.name, "", view.live.layout_lit(at));
        let inside = rect.shrink(PADDING);
        let plan = Align2::RIGHT_BOTTOM.align_size_within_rect(vec2(80.0, 44.0), inside);
        picture::plan(ui, wall, layout, plan, ink.weak);
    }
}

pub(super) fn show(ui: &mut Ui, view: View) {
    ui.add_space(12.0);
    widgets::keyed(ui, "scenes", |ui| scenes(ui, view));
    ui.add_space(12.0);
    widgets::keyed(ui, "layouts", |ui| layouts(ui, view));
}
