//! One simulated display beside its source, for a dialog that asks what the display shows.

use eframe::egui::{Color32, Id, Rect, Sense, TextureHandle, TextureOptions, Ui, pos2, vec2};

use super::screen::{self, Feed};
use crate::project::DisplayKey;
use crate::ui::scenery::Motif;
use crate::ui::view::View;
use crate::ui::widgets;
use crate::wall::Turn;

const HEIGHT: f32 = 150.0;

fn source(ui: &Ui, turn: Turn) -> TextureHandle {
    let id = Id::unique(("specimen", turn.label()));
    ui.data(|data| data.get_temp(id)).unwrap_or_else(|| {
        let image = Motif::SUNSET.render(turn.aspect(), 160_000.0);
        let texture = ui.load_texture("specimen", image, TextureOptions::LINEAR);
        ui.data_mut(|data| data.insert_temp(id, texture.clone()));
        texture
    })
}

/// Draws nothing for a display that is not simulated.
pub(in crate::ui) fn specimen(ui: &mut Ui, view: View, key: DisplayKey) {
    let wall = view.workspace.links.demos.get(&key.link);
    let Some(display) = wall.and_then(|wall| wall.displays.iter().find(|it| it.id == key.id))
    else {
        return;
    };
    let turn = view
        .project()
        .wall_of(key)
        .map_or(Turn::Landscape, |it| it.turn);
    let source = source(ui, turn).id();
    let frame = |ui: &mut Ui, label: &str| {
        widgets::weak(ui, label);
        ui.allocate_exact_size(vec2(HEIGHT * turn.aspect(), HEIGHT), Sense::hover())
            .0
    };

    ui.add_space(8.0);
    ui.horizontal_top(|ui| {
        let rect = ui.vertical(|ui| frame(ui, "The simulated display")).inner;
        screen::paint(ui.painter(), rect, display, Feed::Picture(source), turn);
        let rect = ui.vertical(|ui| frame(ui, "The whole picture")).inner;
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        ui.painter().image(source, rect, whole, Color32::WHITE);
    });
}
