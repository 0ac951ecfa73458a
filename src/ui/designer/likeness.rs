//! The designer's picture of a wall, lent to the views that only look at it.

use eframe::egui::{Context, Rect, TextureId};

use super::pictures::Pictures;
use super::piece;
use crate::project::WallRef;
use crate::wall::{Cell, Layout, Place};

#[derive(Default)]
pub(in crate::ui) struct Likeness(Pictures);

impl Likeness {
    /// `detail` is a share of the pixels that the designer uses.
    pub(in crate::ui) fn follow(
        &mut self,
        context: &Context,
        wall: WallRef,
        layout: &Layout,
        detail: f32,
    ) {
        self.0.follow_layout(context, wall, layout, detail);
    }

    /// The picture that `cell` is in, and the cell's piece of that.
    pub(in crate::ui) fn at(&self, wall: WallRef, cell: Cell) -> (TextureId, Rect) {
        let picture = self.0.at(cell);
        let place = Place::of(cell, picture.area, wall.turn);
        let piece = piece::crop(place, wall.gap, wall.turn);
        (self.0.textures[picture.texture].id(), piece)
    }
}
