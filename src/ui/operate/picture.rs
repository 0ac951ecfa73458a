//! The small picture of the wall, and the plan of a layout.

use eframe::egui::{Align2, Color32, Mesh, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};

use super::state::look;
use crate::project::WallRef;
use crate::site::{LiveLayout, LiveWall, Severity};
use crate::ui::icon;
use crate::ui::theme::{self, Palette};

use crate::ui::widgets::Text;
use crate::wall::{Area, Cell, Layout, Turn};

const DARK_GLASS: Color32 = Color32::from_rgb(0x0A, 0x0B, 0x0D);
const ON_DARK_GLASS: Color32 = Color32::from_rgb(0x8A, 0x91, 0x9C);
/// The corners of a picture: top left, top right, bottom left, bottom right.
const GLOW: [Color32; 4] = [
    Color32::from_rgb(0x1E, 0x3A, 0x8A),
    Color32::from_rgb(0x3B, 0x82, 0xF6),
    Color32::from_rgb(0x6D, 0x4F, 0xC9),
    Color32::from_rgb(0x7D, 0xD3, 0xFC),
];

/// What a display's glass shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Glass {
    Lit,
    Dark,
    OutOfService,
    Unknown,
}

pub(super) struct Look {
    pub(super) glass: Glass,
    /// It stands out.
    pub(super) trouble: Option<Severity>,
    pub(super) words: String,
}

/// The wall, as large as fits in `room`.
struct Frame {
    origin: Pos2,
    cell: Vec2,
}

impl Frame {
    fn fit(wall: WallRef, room: Rect, align: Align2) -> Self {
        let panel = match wall.turn {
            Turn::Landscape => vec2(16.0, 9.0),
            _ => vec2(9.0, 16.0),
        };
        let cells = vec2(wall.size.columns.into(), wall.size.rows.into());
        let cell = panel * (room.size() / (panel * cells)).min_elem();
        let origin = align.align_size_within_rect(cell * cells, room).min;
        Self { origin, cell }
    }

    fn of(&self, area: Area) -> Rect {
        let first = vec2(area.first.column.0.into(), area.first.row.0.into()) - Vec2::splat(1.0);
        let cells = vec2(area.size.columns.into(), area.size.rows.into());
        Rect::from_min_size(self.origin + first * self.cell, cells * self.cell)
    }

    fn tile(&self, cell: Cell) -> Rect {
        let bezel = (self.cell.min_elem() / 24.0).clamp(0.3, 1.5);
        self.of(Area::of(cell)).shrink(bezel)
    }
}

/// Paints the part of `picture` that lies in `tile`.
fn glow(ui: &Ui, tile: Rect, picture: Rect) {
    let mut mesh = Mesh::default();
    let corners = [
        tile.left_top(),
        tile.right_top(),
        tile.left_bottom(),
        tile.right_bottom(),
    ];
    for corner in corners {
        let along = (corner - picture.min) / picture.size();
        let top = GLOW[0].lerp_to_gamma(GLOW[1], along.x);
        let bottom = GLOW[2].lerp_to_gamma(GLOW[3], along.x);
        mesh.colored_vertex(corner, top.lerp_to_gamma(bottom, along.y));
    }
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(1, 2, 3);
    ui.painter().add(mesh);
}

/// With no `picture` known, lit glass is plain.
fn display(ui: &Ui, tile: Rect, picture: Option<Rect>, look: &Look) {
    let palette = Palette::of(ui);
    let painter = ui.painter();
    let (mut sign, mut ink) = match look.glass {
        Glass::Lit => {
            match picture {
                Some(picture) => glow(ui, tile, picture),
                None => _ = painter.rect_filled(tile, 0, GLOW[1]),
            }
            ("", palette.text)
        }
        Glass::Dark => {
            let edge = Stroke::new(1.0, palette.edge);
            painter.rect(tile, 0, DARK_GLASS, edge, StrokeKind::Inside);
            (icon::POWER_OFF, ON_DARK_GLASS)
        }
        Glass::OutOfService => {
            painter.rect_filled(tile, 0, palette.control);
            (icon::UNPLUG, palette.weak)
        }
        Glass::Unknown => {
            painter.rect_filled(tile, 0, palette.control);
            ("", palette.weak)
        }
    };
    let size = (tile.height().min(tile.width()) * 0.45).min(18.0);
    if let Some(severity) = look.trouble {
        sign = icon::of(severity);
        ink = palette.status(severity);
        painter.rect_stroke(tile, 0, Stroke::new(2.0, ink), StrokeKind::Inside);
        painter.circle_filled(tile.center(), size * 0.8, palette.card);
    }
    if size >= 7.0 {
        // Whole sizes, so that the fonts' atlas does not grow as the window is resized.
        let sign = Text::new(sign, ink).font(theme::bold(size.floor()));
        sign.paint(painter, tile, Align2::CENTER_CENTER);
    }
}

/// Paints the wall as large as fits in `room`, in the layout that its displays are known to have.
pub(super) fn paint(ui: &Ui, live: LiveWall, room: Rect) {
    let wall = live.wall;
    let status = live.status();
    let layout = wall
        .layouts
        .get(status.layout)
        .filter(|_| status.live != LiveLayout::Untold);
    let frame = Frame::fit(wall, room, Align2::CENTER_CENTER);
    let mut is_empty = true;
    for (key, own) in wall.displays() {
        if let Some(cell) = own.cell {
            let picture = layout.map(|it| frame.of(it.picture_at(cell, wall.size)));
            display(ui, frame.tile(cell), picture, &look(live, &status, key));
            is_empty = false;
        }
    }
    if is_empty {
        let edge = Stroke::new(1.0, Palette::of(ui).edge);
        ui.painter()
            .rect_stroke(frame.of(wall.size.area()), 0, edge, StrokeKind::Inside);
    }
}

/// Draws the wall in at most `most`. Pointing at a display tells how it is.
pub(super) fn show(ui: &mut Ui, live: LiveWall, most: Vec2) {
    let wall = live.wall;
    let fitted = Frame::fit(
        wall,
        Rect::from_min_size(Pos2::ZERO, most),
        Align2::LEFT_TOP,
    );
    let size = fitted.of(wall.size.area()).size();
    let (room, response) = ui.allocate_exact_size(size, Sense::hover());
    paint(ui, live, room);
    let Some(pointer) = response.hover_pos() else {
        return;
    };
    let frame = Frame::fit(wall, room, Align2::CENTER_CENTER);
    let is_pointed = |cell| frame.tile(cell).contains(pointer);
    if let Some((key, own)) = wall
        .displays()
        .find(|(_, it)| it.cell.is_some_and(is_pointed))
    {
        let words = look(live, &live.status(), key).words;
        response.on_hover_text_at_pointer(match own.name.as_str() {
            "" => format!("{}: {words}", wall.project.describe(key)),
            name => format!("{} ({name}): {words}", wall.project.describe(key)),
        });
    }
}

/// Each picture of `layout` as one block.
pub(super) fn plan(ui: &Ui, wall: WallRef, layout: &Layout, room: Rect, ink: Color32) {
    let frame = Frame::fit(wall, room, Align2::RIGHT_BOTTOM);
    let parting = (frame.cell.min_elem() / 6.0).min(1.0);
    for cell in wall.size.area().cells() {
        let picture = layout.picture_at(cell, wall.size);
        if picture.first == cell {
            let block = frame.of(picture).shrink(parting);
            ui.painter().rect_filled(block, 2, ink.gamma_multiply(0.55));
        }
    }
}
