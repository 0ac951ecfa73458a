//! The simulated wall as it would look, and what can be done to its hardware.

use eframe::egui::{
    Align2, Color32, Popup, Rect, Role, Sense, TextureHandle, TextureId, TextureOptions, Ui,
    UiBuilder, Vec2, WidgetInfo, vec2,
};

use super::screen::{self, Feed};
use crate::app::{DemoChange, SimulatedWall};
use crate::export::Pattern;
use crate::project::LinkKey;
use crate::ui::patterns::{Patterns, Picture};
use crate::ui::scenery::Motif;
use crate::ui::theme::Palette;
use crate::ui::view::View;
use crate::ui::widgets::Text;
use crate::ui::{icon, widgets};
use crate::wall::{Area, Cell, Size, Turn};

const SIDE: f32 = 200.0;

#[derive(Default)]
pub(super) struct Demo {
    scenery: Option<((Size, Turn), TextureHandle)>,
    pattern: Picture,
}

fn hardware_menu(ui: &mut Ui, view: View, link: LinkKey, wall: &SimulatedWall, at: usize) {
    let ailments = &wall.displays[at].ailments;
    let is_slow = !ailments.slow.is_zero();
    let is_alone = wall.alone == Some(at);
    widgets::roomy(ui);
    for (label, is_on, change) in [
        (
            "Dead",
            ailments.dead,
            DemoChange::Dead(link, at, !ailments.dead),
        ),
        (
            "Slow to answer",
            is_slow,
            DemoChange::Slow(link, at, !is_slow),
        ),
        (
            "Alone on the cable",
            is_alone,
            DemoChange::Alone(link, (!is_alone).then_some(at)),
        ),
        (
            "Heat it up, or cool it down",
            false,
            DemoChange::Hot(link, at),
        ),
        (
            "Swap for a factory-fresh panel",
            false,
            DemoChange::Swap(link, at),
        ),
    ] {
        if widgets::choice(ui, label, is_on) {
            view.send(change);
        }
    }
}

/// Stands in for moving a real cable, where a dialog asks for that.
pub(in crate::ui) fn alone_menu(ui: &mut Ui, view: View, link: LinkKey) {
    let Some(wall) = view.workspace.links.demos.get(&link) else {
        return;
    };
    let name = |at: Option<usize>| {
        at.map_or("the whole chain".into(), |at| {
            let home = wall.homes[at].1.and_then(|it| view.project().wall(it));
            let home = home.filter(|it| it.project.has_several_walls());
            let of = home
                .map(|it| format!(" of {}", it.label()))
                .unwrap_or_default();
            format!("only the panel at {}{of}", wall.cells[at])
        })
    };
    widgets::dropdown(
        ui,
        &format!("Simulated cable: {}", name(wall.alone)),
        0.0,
        |ui| {
            widgets::scroll(ui, Some(300.0), |ui| {
                for at in std::iter::once(None).chain((0..wall.cells.len()).map(Some)) {
                    if widgets::choice(ui, &format!("Reach {}", name(at)), wall.alone == at) {
                        view.send(DemoChange::Alone(link, at));
                    }
                }
            });
        },
    );
}

fn controls(ui: &mut Ui, view: View, patterns: &mut Patterns) {
    widgets::strong(ui, format!("{}  Simulated displays", icon::FLASK));
    let name = |pattern: Option<Pattern>| pattern.map_or("Sunset", Pattern::label);
    let source = widgets::dropdown(
        ui,
        &format!("Source: {}", name(patterns.on_demo)),
        SIDE - 8.0,
        |ui| {
            for pattern in std::iter::once(None).chain(Pattern::ALL.map(Some)) {
                if widgets::choice(ui, name(pattern), patterns.on_demo == pattern) {
                    patterns.on_demo = pattern;
                }
            }
        },
    );
    source.on_hover_text("Bezels and gaps are drawn ten times as wide as they are.");
    let is_plugged = view.workspace.links.demos.values().all(|wall| wall.plugged);
    view.item(
        ui,
        if is_plugged {
            "Pull the cable"
        } else {
            "Plug the cable in"
        },
        DemoChange::Plugged(!is_plugged),
    );
    let mut displays = view
        .workspace
        .links
        .demos
        .values()
        .flat_map(|wall| &wall.displays);
    let is_terse = displays.all(|it| it.ailments.documented_reads_only);
    let label = if is_terse {
        "Answer every read"
    } else {
        "Only the manual's reads"
    };
    view.item(ui, label, DemoChange::DocumentedReads(!is_terse));
    widgets::weak(
        ui,
        "Click a screen to give its display a fault, or to swap it.",
    );
}

impl Demo {
    fn scenery(&mut self, ui: &Ui, shape: (Size, Turn), whole: Rect) -> TextureId {
        self.scenery.take_if(|(own, _)| *own != shape);
        let (_, texture) = self.scenery.get_or_insert_with(|| {
            let image = Motif::SUNSET.render(whole.aspect_ratio(), 230_000.0);
            let texture = ui.load_texture("scenery", image, TextureOptions::LINEAR);
            (shape, texture)
        });
        texture.id()
    }

    pub(super) fn show(&mut self, ui: &mut Ui, view: View, patterns: &mut Patterns) {
        let room = ui.available_rect_before_wrap();
        let (window, side) = room.split_left_right_at_x(room.right() - SIDE);
        ui.scope_builder(UiBuilder::new().max_rect(side), |ui| {
            widgets::scroll(ui, None, |ui| controls(ui, view, patterns));
        });
        let screens = SimulatedWall::screens(view.workspace);
        if screens.is_empty() {
            let words = Text::new(
                "No simulated display hangs on this wall.",
                Palette::of(ui).weak,
            );
            words.paint(ui.painter(), window, Align2::CENTER_CENTER);
            return;
        }
        let cells = screens.keys().copied();
        let Some(Area { size, .. }) = Area::around(cells.chain([Cell::FIRST])) else {
            return;
        };
        let turn = view.wall().turn;
        let count = vec2(size.columns.into(), size.rows.into());
        let bezel =
            vec2(SimulatedWall::BEZEL.x.into(), SimulatedWall::BEZEL.y.into()) * screen::GAP_STEP;
        let bezel = if turn == Turn::Landscape {
            bezel
        } else {
            bezel.yx()
        };
        let pitch = vec2(turn.aspect(), 1.0) * (Vec2::ONE + bezel);
        let pitch = pitch
            * ((window.size() - vec2(16.0, 4.0)) / (pitch * count))
                .min_elem()
                .max(1.0);
        let whole = Rect::from_center_size(window.center(), pitch * count);

        let feed = match patterns.on_demo {
            Some(Pattern::White) => Feed::Flat(1.0),
            Some(Pattern::Grey) => Feed::Flat(0.5),
            chosen => {
                let pattern = chosen.and_then(|it| self.pattern.get(ui, view, it, [960, 540]));
                Feed::Picture(pattern.unwrap_or_else(|| self.scenery(ui, (size, turn), whole)))
            }
        };
        let painter = ui.painter_at(window);
        painter.rect_filled(whole.expand(1.0), 2, Color32::from_gray(2));
        for (cell, &(link, at)) in &screens {
            if let Some(wall) = view.workspace.links.demos.get(&link)
                && let Some(display) = wall.displays.get(at)
            {
                let middle = whole.min
                    + (vec2(cell.column.0.into(), cell.row.0.into()) - Vec2::splat(0.5)) * pitch;
                let rect = Rect::from_center_size(middle, pitch / (Vec2::ONE + bezel));
                screen::paint(&painter, rect, display, feed, turn);
                let response = ui.interact(rect, ui.make_persistent_id((link, at)), Sense::click());
                response.widget_info(|| {
                    WidgetInfo::labeled(Role::Button, true, format!("Simulated screen at {cell}"))
                });
                Popup::menu(&response).show(|ui| hardware_menu(ui, view, link, wall, at));
            }
        }
    }
}
