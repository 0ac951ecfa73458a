//! Where each cell is on the screen, with zoom and pan.

use eframe::egui::{Pos2, Rect, Response, Vec2, vec2};

use crate::wall::{Area, Cell, Column, Row, Size};

/// A small wall is not blown up beyond this, on a panel's long side.
const LARGEST_FITTED: f32 = 240.0;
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

    pub(super) fn cell_at(&self, point: Pos2) -> Option<Cell> {
        let at = ((point - self.origin) / self.cell).floor() + Vec2::splat(1.0);
        let cell = Cell::new(Column(at.x as u8), Row(at.y as u8));
        (self.window.contains(point) && self.size.area().contains(cell)).then_some(cell)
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

    /// The wheel pans, Ctrl and the wheel zoom, and a drag that carries no tile pans.
    pub(super) fn steer(&mut self, canvas: &Response, carries_tile: bool) {
        if let Some(pointer) = canvas
            .ctx
            .pointer_hover_pos()
            .filter(|_| canvas.contains_pointer())
        {
            let (zoom, scroll) = canvas
                .ctx
                .input(|input| (input.zoom_delta(), input.smooth_scroll_delta));
            self.zoom_by(zoom, pointer - canvas.rect.center());
            self.pan += scroll;
        }
        if !carries_tile {
            self.pan += canvas.drag_delta();
        }
    }

    pub(super) fn bring_into_sight(&mut self, grid: &Grid, cell: Cell) {
        let (rect, window) = (grid.rect(Area::of(cell)), grid.window);
        self.pan +=
            (window.min - rect.min).max(Vec2::ZERO) + (window.max - rect.max).min(Vec2::ZERO);
    }

    /// `aspect` is a panel's width over its height.
    pub(super) fn grid(&mut self, window: Rect, size: Size, aspect: f32) -> Grid {
        let (cells, shape) = (
            vec2(size.columns.into(), size.rows.into()),
            vec2(aspect, 1.0) / aspect.max(1.0),
        );
        let fitted = ((window.size() - Vec2::splat(4.0)) / (cells * shape))
            .min_elem()
            .clamp(1.0, LARGEST_FITTED);
        let cell = shape * fitted * self.zoom;
        let slack = ((cells * cell - window.size()) / 2.0 + Vec2::splat(2.0)).max(Vec2::ZERO);
        self.pan = self.pan.clamp(-slack, slack);
        Grid {
            window,
            cell,
            origin: window.center() + self.pan - cells * cell / 2.0,
            size,
        }
    }
}
