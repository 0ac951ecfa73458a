//! Where each cell is on the screen, with zoom and pan.

use eframe::egui::{PointerButton, Pos2, Rect, Response, Vec2, vec2};

use crate::wall::{Area, Cell, Column, Row, Size};

/// Round the wall, for outlines and for a rubber band to start in.
const MARGIN: f32 = 8.0;
/// A tile whose shorter side is this long can be read.
const LEGIBLE: f32 = 32.0;
const MOST_ZOOM: f32 = 12.0;

pub(super) struct Grid {
    /// The part of the screen that shows the wall.
    pub(super) window: Rect,
    pub(super) cell: Vec2,
    origin: Pos2,
    size: Size,
}

impl Grid {
    pub(super) fn rect(&self, area: Area) -> Rect {
        let first = vec2(
            f32::from(area.first.column.0 - 1),
            f32::from(area.first.row.0 - 1),
        );
        let size = vec2(area.size.columns.into(), area.size.rows.into());
        Rect::from_min_size(self.origin + first * self.cell, size * self.cell)
    }

    /// In cells from the wall's top left corner.
    pub(super) fn to_wall(&self, point: Pos2) -> Pos2 {
        ((point - self.origin) / self.cell).to_pos2()
    }

    pub(super) fn to_screen(&self, point: Pos2) -> Pos2 {
        self.origin + point.to_vec2() * self.cell
    }

    /// The cell that `point` would be in on an endless wall. Left and above it, they count as 0.
    fn cell_under(&self, point: Pos2) -> Cell {
        let at = self.to_wall(point).floor() + Vec2::ONE;
        Cell::new(Column(at.x as u8), Row(at.y as u8))
    }

    pub(super) fn cell_at(&self, point: Pos2) -> Option<Cell> {
        let cell = self.cell_under(point);
        (self.window.contains(point) && self.size.area().contains(cell)).then_some(cell)
    }

    pub(super) fn touched_by(&self, rect: Rect) -> Option<Area> {
        let wall = self.size.area();
        let rect = rect.intersect(self.rect(wall));
        if rect.is_negative() {
            return None;
        }
        Area::spanning(self.cell_under(rect.min), self.cell_under(rect.max)).overlap(wall)
    }

    pub(super) fn cells_in_sight(&self) -> impl Iterator<Item = Cell> {
        let area = self.touched_by(self.window);
        area.into_iter().flat_map(Area::cells)
    }
}

pub(super) struct Camera {
    /// At 1 the whole wall is in sight.
    zoom: f32,
    /// From the middle of the window to the middle of the wall.
    pan: Vec2,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            zoom: 1.0,
            pan: Vec2::ZERO,
        }
    }
}

impl Camera {
    pub(super) fn is_fitted(&self) -> bool {
        self.zoom <= 1.0
    }

    /// What is `around` from the middle of the window stays where it is.
    pub(super) fn zoom_by(&mut self, factor: f32, around: Vec2) {
        let zoom = (self.zoom * factor).clamp(1.0, MOST_ZOOM);
        self.pan = around + (self.pan - around) * zoom / self.zoom;
        self.zoom = zoom;
    }

    /// The wheel and the other buttons pan, and Ctrl and the wheel zoom.
    pub(super) fn steer(&mut self, canvas: &Response, is_primary_free: bool) {
        if canvas.contains_pointer()
            && let Some(pointer) = canvas.ctx.pointer_hover_pos()
        {
            let zoom = canvas.ctx.input(eframe::egui::InputState::zoom_delta);
            self.zoom_by(zoom, pointer - canvas.rect.center());
            self.pan += canvas.ctx.input(|input| input.smooth_scroll_delta);
        }
        if is_primary_free || !canvas.dragged_by(PointerButton::Primary) {
            self.pan += canvas.drag_delta();
        }
    }

    /// Puts `cell` in the middle, as far as the wall's edges allow, and zooms until it can be read.
    pub(super) fn close_in_on(&mut self, grid: &Grid, cell: Cell) {
        self.pan += grid.window.center() - grid.rect(Area::of(cell)).center();
        if grid.cell.min_elem() < LEGIBLE / 2.0 {
            self.zoom_by(LEGIBLE / grid.cell.min_elem(), Vec2::ZERO);
        }
    }

    pub(super) fn bring_into_sight(&mut self, grid: &Grid, cell: Cell) {
        let rect = grid.rect(Area::of(cell));
        let window = grid.window;
        self.pan +=
            (window.min - rect.min).max(Vec2::ZERO) + (window.max - rect.max).min(Vec2::ZERO);
    }

    /// `aspect` is a panel's width over its height.
    pub(super) fn grid(&mut self, window: Rect, size: Size, aspect: f32) -> Grid {
        let cells = vec2(size.columns.into(), size.rows.into());
        let shape = vec2(aspect, 1.0) / aspect.max(1.0);
        let room = window.size() - Vec2::splat(2.0 * MARGIN);
        let fitted = (room / (cells * shape)).min_elem().max(1.0);
        let cell = shape * fitted * self.zoom;
        let slack = ((cells * cell - room) / 2.0).max(Vec2::ZERO);
        self.pan = self.pan.clamp(-slack, slack);
        Grid {
            window,
            cell,
            origin: window.center() + self.pan - cells * cell / 2.0,
            size,
        }
    }
}
