//! The rubber band, which selects the cells that it touches.

use eframe::egui::{Key, Pos2, Rect, Stroke, StrokeKind, Ui};

use super::camera::Grid;
use crate::app::{Pick, Select};
use crate::ui::theme::Palette;
use crate::ui::view::View;
use crate::wall::Area;

#[derive(Clone, Copy)]
pub(super) struct Band {
    /// In cells, so that it stays on the wall while that is panned or zoomed.
    start: Pos2,
    pick: Pick,
}

impl Band {
    pub(super) fn new(grid: &Grid, start: Pos2, pick: Pick) -> Self {
        let start = grid.to_wall(start);
        Self { start, pick }
    }

    fn rect(self, ui: &Ui, grid: &Grid) -> Option<Rect> {
        let end = grid.window.clamp(ui.pointer_interact_pos()?);
        Some(Rect::from_two_pos(grid.to_screen(self.start), end))
    }

    pub(super) fn area(self, ui: &Ui, grid: &Grid) -> Option<Area> {
        grid.touched_by(self.rect(ui, grid)?)
    }

    /// Whether what was selected before stays so.
    pub(super) fn adds(self) -> bool {
        self.pick == Pick::Toggle
    }

    /// Draws it, and gives it back until it ends. It selects only then, since a selection is read.
    pub(super) fn pull(self, ui: &Ui, view: View, grid: &Grid) -> Option<Self> {
        if ui.input(|input| input.key_pressed(Key::Escape)) {
            ui.request_repaint();
            return None;
        }
        if !ui.input(|input| input.pointer.primary_down()) {
            match self.area(ui, grid) {
                Some(area) => view.send(Select::Area(area, self.pick)),
                None if self.adds() => {}
                None => view.send(Select::Nothing),
            }
            return None;
        }
        if let Some(rect) = self.rect(ui, grid) {
            let accent = Palette::of(ui).accent;
            let edge = Stroke::new(1.0, accent);
            let painter = ui.painter_at(grid.window);
            painter.rect(
                rect,
                0,
                accent.gamma_multiply(0.2),
                edge,
                StrokeKind::Inside,
            );
        }
        Some(self)
    }
}
