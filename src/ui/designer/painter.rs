//! Draws the wall: bezels, the pieces of its pictures, the cables, and the words on top.

use eframe::egui::{Align2, Color32, Mesh, Painter, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};

use super::camera::Grid;
use super::label::{self, Room};
use super::pictures::Pictures;
use super::preview::Preview;
use super::tile::{Light, Tile};
use super::{cable, piece};
use crate::app::Overlay;
use crate::project::DisplayKey;
use crate::site::Severity;
use crate::ui::icon;
use crate::ui::theme::{self, Palette};
use crate::ui::view::{Mode, View};
use crate::ui::widgets::Text;
use crate::wall::{Area, Cell, Place, Turn};

/// A panel is the same black thing in either theme.
const BEZEL: Color32 = Color32::from_rgb(4, 5, 7);
const DARK_SCREEN: Color32 = Color32::from_rgb(26, 28, 34);

/// A display as it is drawn.
struct Panel<'a> {
    tile: Tile<'a>,
    rect: Rect,
    texture: usize,
    piece: Rect,
}

pub(super) struct WallPainter<'a> {
    pub(super) view: View<'a>,
    pub(super) palette: &'static Palette,
    pub(super) grid: &'a Grid,
    pub(super) pictures: &'a Pictures,
    pub(super) preview: &'a Preview,
    /// The cells that the pointer is about to choose.
    pub(super) aim: Option<Area>,
    /// The selection is not about to be replaced.
    pub(super) shows_selection: bool,
}

impl<'a> WallPainter<'a> {
    /// From one screen to the next. It is as wide as the wall's gap hides, so lines run straight.
    fn seam(&self) -> Vec2 {
        let wall = self.view.wall();
        let hidden = piece::hidden(wall.gap, wall.turn);
        let least = (self.grid.cell.min_elem() / 40.0).clamp(1.0, 2.0);
        (self.grid.cell * hidden / (Vec2::ONE + hidden)).max(Vec2::splat(least))
    }

    /// The screen in `cell`. It keeps close to those of its own picture, and away from the others.
    fn screen_in(&self, cell: Cell, picture: Area) -> Rect {
        let apart = (self.grid.cell.min_elem() / 28.0).clamp(0.25, 3.0);
        let whole = self.grid.rect(picture).shrink(apart);
        let pitch = whole.size() / vec2(picture.size.columns.into(), picture.size.rows.into());
        let before = vec2(
            f32::from(cell.column.0 - picture.first.column.0),
            f32::from(cell.row.0 - picture.first.row.0),
        );
        Rect::from_min_size(whole.min + before * pitch, pitch).shrink2(self.seam() / 2.0)
    }

    pub(super) fn screen(&self, cell: Cell) -> Rect {
        self.screen_in(cell, self.pictures.at(cell).area)
    }

    /// The least size of a screen.
    fn usual(&self) -> Vec2 {
        let is_cut_up = self.pictures.all.len() > 1;
        let picture = if is_cut_up {
            Area::of(Cell::FIRST)
        } else {
            self.pictures.at(Cell::FIRST).area
        };
        self.screen_in(Cell::FIRST, picture).size()
    }

    fn is_aimed_at(&self, cell: Cell) -> bool {
        self.aim.is_some_and(|area| area.contains(cell)) || self.preview.target() == Some(cell)
    }

    fn panel(&self, key: DisplayKey, cell: Cell, room: Room) -> Panel<'a> {
        let view = self.view;
        let picture = self.pictures.at(cell);
        let mut tile = Tile::of(view, key, view.workspace.panels.health.overlay, room);
        let piece = if view.design.cells.get(&cell) == Some(&key) {
            let planned = || piece::of_batch(view.design, key, &[]);
            match view.workspace.panels.health.overlay {
                Overlay::Layout => planned(),
                Overlay::Health => tile.held.take().unwrap_or_else(planned),
            }
        } else {
            tile.tell_of_move(view, key);
            piece::if_moved(view.design, key, cell, picture.area)
        };
        tile.is_selected = (tile.is_selected && self.shows_selection) || self.is_aimed_at(cell);
        Panel {
            tile,
            rect: self.screen(cell),
            texture: picture.texture,
            piece,
        }
    }

    pub(super) fn paint(&self, painter: &Painter, shows_cable: bool) {
        let usual = self.usual();
        let room = Room::of(usual);
        let mut panels = Vec::new();
        let mut vacant = Vec::new();
        for cell in self.grid.cells_in_sight() {
            match self.preview.at(self.view.design, cell) {
                Some(key) => panels.push(self.panel(key, cell, room)),
                None => vacant.push(cell),
            }
        }
        self.paint_screens(painter, &panels, &vacant);
        for cell in vacant {
            self.paint_vacancy(painter, cell, room);
        }
        if shows_cable || matches!(self.preview, Preview::Fill(_)) {
            self.paint_cables(painter, usual);
        }
        for panel in &panels {
            self.paint_face(painter, panel, usual);
        }
        if self.view.workspace.panels.health.overlay == Overlay::Layout {
            self.paint_inputs(painter, usual);
        }
    }

    /// One mesh a picture, with one below for the bezels and one above for the tints.
    fn paint_screens(&self, painter: &Painter, panels: &[Panel], vacant: &[Cell]) {
        let wall = self.view.wall();
        let textures = self.pictures.textures.iter();
        let mut pictures: Vec<Mesh> = textures.map(|it| Mesh::with_texture(it.id())).collect();
        let mut below = Mesh::default();
        let mut above = Mesh::default();
        let bezel = self.seam() / 2.0 + Vec2::splat(0.25);
        for panel in panels {
            below.add_colored_rect(panel.rect.expand2(bezel), BEZEL);
            let shade = match panel.tile.light {
                Light::On => Color32::WHITE,
                Light::Doubtful => Color32::from_gray(84),
                Light::Off => {
                    below.add_colored_rect(panel.rect, DARK_SCREEN);
                    Color32::TRANSPARENT
                }
            };
            pictures[panel.texture].add_rect_with_uv(panel.rect, panel.piece, shade);
            if let Some(tint) = panel.tile.mark.as_ref().and_then(|mark| mark.tint) {
                above.add_colored_rect(panel.rect, tint);
            }
        }
        // An empty cell has a ghost of the piece that is lost there.
        for &cell in vacant.iter().filter(|cell| !wall.is_blank(**cell)) {
            let picture = self.pictures.at(cell);
            let place = Place::of(cell, picture.area, wall.turn);
            let piece = piece::crop(place, wall.gap, wall.turn);
            let ghost = Color32::WHITE.gamma_multiply(0.13);
            pictures[picture.texture].add_rect_with_uv(self.screen(cell), piece, ghost);
        }
        let meshes = [below].into_iter().chain(pictures).chain([above]);
        painter.extend(meshes.filter(|mesh| !mesh.is_empty()).map(Shape::mesh));
    }

    fn paint_vacancy(&self, painter: &Painter, cell: Cell, room: Room) {
        let palette = self.palette;
        let rect = self.screen(cell).shrink(0.5);
        let is_blank = self.view.wall().is_blank(cell);
        let is_selected = self.shows_selection && self.view.workspace.selection.has_cell(cell);
        let edge = Stroke::new(1.0, palette.edge);
        if is_blank {
            hatch(painter, rect, Stroke::new(1.0, palette.hover));
        }
        if is_selected || self.is_aimed_at(cell) {
            let fill = palette.accent.gamma_multiply(0.16);
            let edge = Stroke::new(1.5, palette.accent);
            painter.rect(rect, 0, fill, edge, StrokeKind::Inside);
        } else if !is_blank && room >= Room::Line {
            let corners = [
                rect.left_top(),
                rect.right_top(),
                rect.right_bottom(),
                rect.left_bottom(),
                rect.left_top(),
            ];
            painter.extend(Shape::dashed_line(&corners, edge, 4.0, 4.0));
        } else if !is_blank {
            painter.rect_stroke(rect, 0, edge, StrokeKind::Inside);
        }
        if room >= Room::Line {
            let words = match (is_blank, self.view.mode()) {
                (true, _) => "No display",
                (false, Mode::Map(_)) => "Here?",
                (false, _) => "Empty",
            };
            let middle = Rect::from_center_size(rect.center(), vec2(68.0, 20.0));
            if is_blank {
                painter.rect_filled(middle, 4, palette.canvas);
            }
            let text = Text::new(words, palette.weak).font(theme::SMALL);
            text.paint(painter, middle, Align2::CENTER_CENTER);
        }
    }

    fn paint_cables(&self, painter: &Painter, usual: Vec2) {
        let design = self.view.design;
        let cells = design.wall().size.area().cells();
        let mut stops: Vec<(DisplayKey, Cell)> = cells
            .filter_map(|cell| Some((self.preview.at(design, cell)?, cell)))
            .collect();
        stops.sort_unstable();
        // Clear of the words, and in line from one picture to the next.
        let point = |cell| self.grid.rect(Area::of(cell)).lerp_inside(vec2(0.5, 0.7));
        for chain in stops.chunk_by(|a, b| a.0.link == b.0.link) {
            let mut links = design.wall().project.links.iter();
            let link = links.position(|link| link.key == chain[0].0.link);
            let colour = cable::colour(link.unwrap_or(0));
            cable::paint(painter, chain, point, colour, usual.min_elem());
        }
    }

    /// All that lies on a screen: its outline, its marks and its words.
    fn paint_face(&self, painter: &Painter, panel: &Panel, usual: Vec2) {
        let Panel { tile, rect, .. } = panel;
        let palette = self.palette;
        let room = Room::of(usual);
        let status = palette.status(tile.severity);
        if room == Room::Nothing && tile.severity >= Severity::Warning {
            painter.rect_filled(*rect, 0, status.gamma_multiply(0.75));
        } else if tile.severity == Severity::Bad
            || (tile.severity == Severity::Warning && room == Room::Tag)
        {
            painter.rect_stroke(*rect, 0, Stroke::new(1.5, status), StrokeKind::Inside);
        }
        if room >= Room::Line {
            self.paint_marks(painter, panel);
        }
        label::paint(tile, painter, palette, *rect, usual);
        if tile.is_selected {
            let width = if room == Room::Nothing { 1.0 } else { 2.5 };
            let edge = Stroke::new(width, palette.accent);
            painter.rect_stroke(*rect, 1, edge, StrokeKind::Middle);
            if room > Room::Nothing {
                let lining = Stroke::new(1.0, Color32::from_white_alpha(210));
                painter.rect_stroke(rect.shrink(1.25), 0, lining, StrokeKind::Inside);
            }
        }
    }

    fn paint_marks(&self, painter: &Painter, panel: &Panel) {
        let rect = panel.rect;
        if panel.tile.light == Light::Off && panel.tile.mark.is_none() {
            let sign = Text::new(icon::POWER, Color32::from_gray(110)).font(theme::bold(18.0));
            let lower = rect.with_min_y(rect.top() + rect.height() * 0.2);
            sign.paint(painter, lower, Align2::CENTER_CENTER);
        }
        // The panel's own bottom edge, where its maker's badge is, tells the two turns apart.
        let foot = match self.view.wall().turn {
            Turn::Landscape => None,
            Turn::Left => Some(rect.right_center() - vec2(4.0, 0.0)),
            Turn::Right => Some(rect.left_center() + vec2(4.0, 0.0)),
        };
        if let Some(foot) = foot {
            let badge = Rect::from_center_size(foot, vec2(3.0, rect.height() / 9.0));
            let edge = Stroke::new(1.0, Color32::from_black_alpha(120));
            painter.rect(badge, 2, Color32::WHITE, edge, StrokeKind::Outside);
        }
        // Until it is applied, a display that has moved still shows the piece of its old place.
        let is_same_size = |held: &Rect| (held.size() - panel.piece.size()).length() < 0.001;
        if let Some(held) = panel.tile.held.filter(is_same_size)
            && held != panel.piece
            && rect.height() >= 70.0
        {
            let inner = rect.shrink(7.0);
            let inset = Align2::LEFT_BOTTOM.align_size_within_rect(rect.size() * 0.28, inner);
            let mut mesh = Mesh::with_texture(self.pictures.textures[panel.texture].id());
            mesh.add_rect_with_uv(inset, held, Color32::WHITE);
            painter.add(mesh);
            let edge = Stroke::new(1.5, self.palette.status(panel.tile.severity));
            painter.rect_stroke(inset, 1, edge, StrokeKind::Outside);
        }
    }

    /// Each picture's input, in its bottom right corner.
    fn paint_inputs(&self, painter: &Painter, usual: Vec2) {
        for picture in &self.pictures.all {
            let Some(input) = &picture.input else {
                continue;
            };
            let area = picture.area;
            let whole = self.screen(area.first).union(self.screen(area.last()));
            if whole.height() < 28.0 || !self.grid.window.intersects(whole) {
                continue;
            }
            // Low tiles have no room under their words, so there it hangs over the edge.
            let within = if usual.y < 44.0 {
                whole.translate(vec2(0.0, 8.0))
            } else {
                whole.shrink(if usual.min_elem() < 100.0 { 3.0 } else { 6.0 })
            };
            let name = self.view.wall().project.input_label(input);
            let within = within.intersect(self.grid.window);
            label::chip(painter, self.palette, &name, within, Align2::RIGHT_BOTTOM);
        }
    }

    /// A display in the hand, with the piece that it has at home.
    pub(super) fn paint_lifted(&self, painter: &Painter, key: DisplayKey, rect: Rect) {
        let view = self.view;
        painter.rect_filled(rect, 0, DARK_SCREEN);
        if let Some(home) = view.wall().display(key).and_then(|display| display.cell) {
            let texture = &self.pictures.textures[self.pictures.at(home).texture];
            let piece = piece::of_batch(view.design, key, &[]);
            painter.image(texture.id(), rect, piece, Color32::WHITE);
        }
        let edge = Stroke::new(2.0, Color32::WHITE);
        painter.rect_stroke(rect, 2, edge, StrokeKind::Outside);
        let tile = Tile::of(view, key, Overlay::Layout, Room::Tag);
        label::paint(&tile, painter, self.palette, rect, rect.size());
    }
}

/// Diagonal lines, which run on from one cell to the next.
fn hatch(painter: &Painter, rect: Rect, stroke: Stroke) {
    const PITCH: f32 = 9.0;
    let rect = rect.intersect(painter.clip_rect());
    let mut sum = ((rect.left() + rect.top()) / PITCH).ceil() * PITCH;
    while sum < rect.right() + rect.bottom() {
        let from = rect.left().max(sum - rect.bottom());
        let to = rect.right().min(sum - rect.top());
        painter.line_segment([[from, sum - from].into(), [to, sum - to].into()], stroke);
        sum += PITCH;
    }
}
