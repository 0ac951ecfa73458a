//! Carrying a display with the pointer, from the sidebar, the tray or the wall.

use eframe::egui::{
    CursorIcon, Id, Key, LayerId, Order, PointerButton, Pos2, Rect, Response, Ui, Vec2,
};

use super::camera::Grid;
use super::tile::Tile;
use crate::app::activity::Map;
use crate::app::{Edit, Overlay};
use crate::project::DisplayKey;
use crate::ui::theme::Palette;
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
}

/// The cell that a drop would go to now.
pub(super) fn target(ui: &Ui, grid: &Grid) -> Option<Cell> {
    grid.cell_at(ui.pointer_interact_pos()?)
}

/// Draws the carried tile, and drops it on release. Left of the wall is the sidebar, which acts as the tray.
pub(super) fn carry(ui: &Ui, view: View, drag: &mut Option<Drag>, grid: &Grid, tray: Rect) {
    let Some(Drag { key, grip }) = *drag else {
        return;
    };
    let pointer: Option<Pos2> = ui.pointer_interact_pos();
    let (is_held, is_cancelled) =
        ui.input(|input| (input.pointer.primary_down(), input.key_pressed(Key::Escape)));
    if is_cancelled || !is_held {
        *drag = None;
        ui.request_repaint();
    }
    let Some(pointer) = pointer.filter(|_| !is_cancelled) else {
        return;
    };
    if is_held {
        let size = grid.cell
            * (0.86_f32).clamp(
                40.0 / grid.cell.max_elem(),
                (150.0 / grid.cell.max_elem()).max(0.3),
            );
        let rect = Rect::from_min_size(pointer - grip * size, size);
        let mut layer = ui.layer_painter(LayerId::new(Order::Tooltip, Id::unique("carried tile")));
        layer.set_opacity(0.92);
        layer.add(ui.visuals().popup_shadow.as_shape(rect, 6));
        Tile {
            is_selected: true,
            ..Tile::of(view, key, Overlay::Layout)
        }
        .paint(&layer, Palette::of(ui), rect, size);
        ui.set_cursor_icon(CursorIcon::Grabbing);
    } else if matches!(view.mode(), Mode::Map(_)) {
        if let Some(cell) = grid.cell_at(pointer) {
            view.send(Map::Move(key, cell));
        }
    } else if let Some(cell) = grid.cell_at(pointer) {
        view.send(Edit::Place(key, Some(cell)));
    } else if tray.expand(4.0).contains(pointer) || pointer.x < ui.max_rect().left() - 12.0 {
        view.send(Edit::Place(key, None));
    }
}
