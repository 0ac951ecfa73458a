//! Carrying a display with the pointer, from the sidebar, the tray or the wall.

use eframe::egui::{CursorIcon, Id, Key, LayerId, Order, PointerButton, Rect, Response, Ui, Vec2};

use super::camera::Grid;
use super::painter::WallPainter;
use crate::app::Edit;
use crate::app::activity::Map;
use crate::project::DisplayKey;
use crate::ui::view::{Mode, View};
use crate::wall::Cell;

#[derive(Clone, Copy)]
pub(in crate::ui) struct Drag {
    pub(super) key: DisplayKey,
    /// Where the tile is held, as a share of its size.
    pub(super) grip: Vec2,
}

impl Drag {
    /// Starts a drag of `key` if one starts on `response`.
    pub(in crate::ui) fn start_from(response: &Response, key: DisplayKey, drag: &mut Option<Self>) {
        if response.drag_started_by(PointerButton::Primary) {
            *drag = Some(Self {
                key,
                grip: Vec2::splat(0.5),
            });
        }
    }

    /// It is smaller than a cell, so that the preview shows round it.
    pub(super) fn paint(self, ui: &Ui, wall_painter: &WallPainter) {
        let Some(pointer) = ui.pointer_interact_pos() else {
            return;
        };
        let cell = wall_painter.grid.cell;
        let size = cell * (cell.max_elem() * 0.6).clamp(48.0, 140.0) / cell.max_elem();
        let rect = Rect::from_min_size(pointer - self.grip * size, size);
        let layer = ui.layer_painter(LayerId::new(Order::Tooltip, Id::unique("carried tile")));
        let shadow = eframe::egui::Shadow {
            color: eframe::egui::Color32::from_black_alpha(140),
            ..ui.visuals().popup_shadow
        };
        layer.add(shadow.as_shape(rect, 2));
        wall_painter.paint_lifted(&layer, self.key, rect);
        ui.set_cursor_icon(CursorIcon::Grabbing);
    }
}

/// The cell that a drop would go to now.
pub(super) fn target(ui: &Ui, grid: &Grid) -> Option<Cell> {
    grid.cell_at(ui.pointer_interact_pos()?)
}

/// Drops the tile on release. Left of the wall is the sidebar, which acts as the tray.
pub(super) fn finish(ui: &Ui, view: View, drag: &mut Option<Drag>, grid: &Grid, tray: Rect) {
    let is_held = ui.input(|input| input.pointer.primary_down());
    let is_cancelled = ui.input(|input| input.key_pressed(Key::Escape));
    if is_held && !is_cancelled {
        return;
    }
    let Some(Drag { key, .. }) = drag.take() else {
        return;
    };
    ui.request_repaint();
    let Some(pointer) = ui.pointer_interact_pos() else {
        return;
    };
    if is_cancelled {
        return;
    }
    if matches!(view.mode(), Mode::Map(_)) {
        if let Some(cell) = grid.cell_at(pointer) {
            view.send(Map::Move(key, cell));
        }
    } else if let Some(cell) = grid.cell_at(pointer) {
        view.send(Edit::Place(key, Some(cell)));
    } else if tray.expand(4.0).contains(pointer) || pointer.x < ui.max_rect().left() - 12.0 {
        view.send(Edit::Place(key, None));
    }
}
