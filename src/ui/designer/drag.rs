//! Carrying a display with the pointer, from the sidebar, the tray or the wall.

use eframe::egui::{
    Align2, CursorIcon, Id, Key, LayerId, Order, PointerButton, Pos2, Rect, Response, Stroke,
    StrokeKind, Ui, Vec2, vec2,
};

use super::camera::Grid;
use super::painter::WallPainter;
use crate::app::activity::Map;
use crate::app::{Edit, WallEdit};
use crate::project::{DisplayKey, WallKey};
use crate::ui::theme::{CORNER, Palette, ROW};
use crate::ui::view::{Mode, View};
use crate::ui::widgets::Text;
use crate::wall::Cell;

/// What takes a display, besides the cells and the tray.
#[derive(Clone, Copy)]
pub(in crate::ui) enum Onto {
    Wall(WallKey),
    Spares,
}

#[derive(Clone, Copy)]
pub(in crate::ui) struct Drag {
    pub(super) key: DisplayKey,
    /// Where the tile is held, as a share of its size.
    pub(super) grip: Vec2,
    /// What the pointer is over in this frame.
    pub(super) onto: Option<Onto>,
}

impl Drag {
    /// Starts a drag of `key` if one starts on `response`.
    pub(in crate::ui) fn start_from(response: &Response, key: DisplayKey, drag: &mut Option<Self>) {
        if response.drag_started_by(PointerButton::Primary) {
            *drag = Some(Self {
                key,
                grip: Vec2::splat(0.5),
                onto: None,
            });
        }
    }

    /// At the start of a frame, before any target is drawn.
    pub(in crate::ui) fn forget_target(drag: &mut Option<Self>) {
        if let Some(drag) = drag {
            drag.onto = None;
        }
    }

    /// Makes `rect` a target, which is outlined while a display is over it.
    pub(in crate::ui) fn catch(ui: &Ui, rect: Rect, onto: Onto, drag: &mut Option<Self>) {
        let Some(drag) = drag else {
            return;
        };
        let in_sight = rect.intersect(ui.clip_rect());
        if ui
            .pointer_interact_pos()
            .is_some_and(|at| in_sight.contains(at))
        {
            drag.onto = Some(onto);
            let edge = Stroke::new(2.0, Palette::of(ui).accent);
            ui.painter()
                .rect_stroke(rect, CORNER, edge, StrokeKind::Inside);
        }
    }

    /// Carries and drops it where no wall's cells are on show.
    pub(in crate::ui) fn carry_without_wall(ui: &Ui, view: View, drag: &mut Option<Self>) {
        if let Some(drag) = drag {
            drag.paint_tag(ui, view);
        }
        release(ui, view, drag);
    }

    /// It lies beside the pointer, so that the name of the target can be read.
    fn paint_tag(self, ui: &Ui, view: View) {
        let Some(pointer) = ui.pointer_interact_pos() else {
            return;
        };
        let palette = Palette::of(ui);
        let rect = Rect::from_min_size(pointer + Vec2::splat(12.0), vec2(52.0, ROW));
        let layer = ui.layer_painter(LayerId::new(Order::Tooltip, Id::unique("carried tile")));
        layer.rect_filled(rect, CORNER, palette.accent);
        Text::new(view.tag(self.key), palette.on_accent).paint(&layer, rect, Align2::CENTER_CENTER);
        ui.set_cursor_icon(CursorIcon::Grabbing);
    }

    /// It is smaller than a cell, so that the preview shows round it.
    pub(super) fn paint(self, ui: &Ui, wall_painter: &WallPainter) {
        if self.onto.is_some() {
            return self.paint_tag(ui, wall_painter.view);
        }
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

/// Ends the drag on release or Escape. Gives the display and the place of a drop that no
/// [`Onto`] has taken.
fn release(ui: &Ui, view: View, drag: &mut Option<Drag>) -> Option<(DisplayKey, Pos2)> {
    let is_held = ui.input(|input| input.pointer.primary_down());
    let is_cancelled = ui.input(|input| input.key_pressed(Key::Escape));
    let Drag { key, onto, .. } = drag.take_if(|_| !is_held || is_cancelled)?;
    ui.request_repaint();
    match onto {
        _ if is_cancelled => {}
        Some(Onto::Wall(wall)) => view.send(WallEdit::Take(wall, vec![key])),
        Some(Onto::Spares) => view.send(Edit::Place(key, None)),
        None => return Some((key, ui.pointer_interact_pos()?)),
    }
    None
}

/// Drops the tile on release. Left of an only wall is the sidebar, which acts as the tray.
pub(super) fn finish(ui: &Ui, view: View, drag: &mut Option<Drag>, grid: &Grid, tray: Rect) {
    let Some((key, pointer)) = release(ui, view, drag) else {
        return;
    };
    let is_on_sidebar = pointer.x < ui.max_rect().left() - 12.0;
    if matches!(view.mode(), Mode::Map(_)) {
        if let Some(cell) = grid.cell_at(pointer) {
            view.send(Map::Move(key, cell));
        }
    } else if let Some(cell) = grid.cell_at(pointer) {
        view.send(Edit::Place(key, Some(cell)));
    } else if tray.expand(4.0).contains(pointer)
        || is_on_sidebar && !view.project().has_several_walls()
    {
        view.send(Edit::Place(key, None));
    }
}
