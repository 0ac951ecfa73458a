//! The picture of the wall, as the designer draws it and as bright as its level, and the plan of
//! a layout.

use eframe::egui::{
    Align2, Color32, Mesh, Pos2, Rect, Role, Sense, Shape, Stroke, StrokeKind, TextureId, Ui, Vec2,
    WidgetInfo, pos2, vec2,
};

use super::key::TARGET;
use crate::model::{self, Power};
use crate::project::{DisplayKey, WallRef};
use crate::site::{Condition, LiveWall, Severity, WallStatus};
use crate::ui::designer::Likeness;
use crate::ui::icon;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::Text;
use crate::wall::{Area, Cell, Layout};

/// A panel is the same black thing in either theme.
const BEZEL: Color32 = Color32::from_rgb(4, 5, 7);
const DARK_GLASS: Color32 = Color32::from_rgb(22, 24, 30);
const ON_DARK_GLASS: Color32 = Color32::from_rgb(0x8A, 0x91, 0x9C);
/// The height of the wall's reflection on the floor.
const FLOOR: f32 = 16.0;

/// What a display's glass shows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Glass {
    Lit,
    Dark,
    OutOfService,
    Unknown,
}

/// The glass, and how grave it is if the display stands out.
fn look(live: LiveWall, status: &WallStatus, key: DisplayKey) -> (Glass, Option<Severity>) {
    let Some(own) = status.display(key) else {
        return (Glass::Unknown, None);
    };
    let power = live.engine().live.known(key, model::Role::Power.name());
    let glass = match (own.condition, power.and_then(|it| it.value.power())) {
        (Condition::OutOfService, _) => Glass::OutOfService,
        (
            Condition::NotConnected
            | Condition::LinkDown
            | Condition::Starting
            | Condition::WrongModel,
            _,
        ) => Glass::Unknown,
        (Condition::Off | Condition::OffAsPlanned | Condition::MeantToBeOff, _)
        | (_, Some(Power::Off)) => Glass::Dark,
        (Condition::Silent, _) | (Condition::Unchecked, None) => Glass::Unknown,
        _ => Glass::Lit,
    };
    // A wall in motion is odd for a moment.
    let is_passing = own.condition == Condition::Differs && live.operation().is_some();
    (
        glass,
        (status.stands_out(&own) && !is_passing).then(|| own.severity()),
    )
}

/// The wall, as large as fits in some room.
pub(super) struct Frame {
    pub(super) whole: Rect,
    cell: Vec2,
}

impl Frame {
    pub(super) fn fit(wall: WallRef, room: Rect, align: Align2) -> Self {
        let panel = vec2(wall.turn.aspect(), 1.0);
        let cells = vec2(wall.size.columns.into(), wall.size.rows.into());
        let cell = panel * (room.size() / (panel * cells)).min_elem().max(0.0);
        let whole = align.align_size_within_rect(cell * cells, room);
        Self { whole, cell }
    }

    fn of(&self, area: Area) -> Rect {
        let first = vec2(area.first.column.0.into(), area.first.row.0.into()) - Vec2::splat(1.0);
        let cells = vec2(area.size.columns.into(), area.size.rows.into());
        Rect::from_min_size(self.whole.min + first * self.cell, cells * self.cell)
    }

    fn tile(&self, cell: Cell) -> Rect {
        let bezel = (self.cell.min_elem() / 60.0).clamp(0.25, 1.0);
        self.of(Area::of(cell)).shrink(bezel)
    }
}

fn reflection(ui: &Ui, tile: Rect, texture: TextureId, piece: Rect, shade: Color32) {
    let height = FLOOR.min(tile.height());
    let far = piece.bottom() - piece.height() * height / tile.height();
    let top = tile.bottom() + 4.0;
    let mut mesh = Mesh::with_texture(texture);
    let floor = Rect::from_x_y_ranges(tile.x_range(), top..=top + height);
    let mirrored = Rect::from_min_max(piece.left_bottom(), pos2(piece.right(), far));
    mesh.add_rect_with_uv(floor, mirrored, shade.gamma_multiply(0.3));
    for vertex in &mut mesh.vertices {
        if vertex.pos.y > floor.center().y {
            vertex.color = Color32::TRANSPARENT;
        }
    }
    ui.painter().add(mesh);
}

fn mark(ui: &Ui, tile: Rect, glass: Glass, trouble: Option<Severity>) {
    let palette = Palette::of(ui);
    let painter = ui.painter();
    // Whole sizes, so that the fonts' atlas does not grow as the window is resized.
    let size = (tile.size().min_elem() * 0.4).min(20.0).floor();
    let (sign, ink) = match (trouble, glass) {
        (Some(severity), _) => {
            let ink = palette.status(severity);
            painter.rect_stroke(tile, 0, Stroke::new(2.0, ink), StrokeKind::Inside);
            painter.circle_filled(tile.center(), size * 0.8, palette.card);
            (icon::of(severity), ink)
        }
        (None, Glass::OutOfService) => (icon::UNPLUG, ON_DARK_GLASS),
        (None, Glass::Dark | Glass::Lit | Glass::Unknown) => return,
    };
    if size >= 7.0 {
        Text::new(sign, ink)
            .font(theme::bold(size))
            .paint(painter, tile, Align2::CENTER_CENTER);
    }
}

#[derive(Default)]
pub(super) struct Picture(Likeness);

impl Picture {
    /// In the layout that its displays are known to have. A large one stands on a floor.
    pub(super) fn paint(
        &mut self,
        ui: &Ui,
        live: LiveWall,
        frame: &Frame,
        level: Option<u8>,
        is_large: bool,
    ) {
        let wall = live.wall;
        let status = live.status();
        let layout = wall.layouts.get(status.layout).unwrap_or(wall.layout());
        self.0
            .follow(ui, wall, layout, if is_large { 1.0 } else { 0.1 });
        let painter = ui.painter();
        // At a level of 0 a display still shows its picture.
        let lit = Color32::from_gray(level.map_or(255, |level| {
            75 + (u32::from(level.min(100)) * 180 / 100) as u8
        }));
        let rim = if is_large { 2.0 } else { 1.0 };
        let mut bezels = Mesh::default();
        let mut screens: Vec<Mesh> = Vec::new();
        let mut marks = Vec::new();
        for (key, cell) in wall
            .displays()
            .filter_map(|(key, it)| Some((key, it.cell?)))
        {
            let tile = frame.tile(cell);
            let (glass, trouble) = look(live, &status, key);
            bezels.add_colored_rect(frame.of(Area::of(cell)).expand(rim), BEZEL);
            marks.push((tile, glass, trouble));
            let shade = match glass {
                Glass::Lit => lit,
                Glass::Unknown => Color32::from_gray(48),
                Glass::Dark | Glass::OutOfService => continue,
            };
            let (texture, piece) = self.0.at(wall, cell);
            if screens.last().is_none_or(|it| it.texture_id != texture) {
                screens.push(Mesh::with_texture(texture));
            }
            if let Some(mesh) = screens.last_mut() {
                mesh.add_rect_with_uv(tile, piece, shade);
            }
            if is_large && glass == Glass::Lit && cell.row.0 == wall.size.rows {
                reflection(ui, tile, texture, piece, shade);
            }
        }
        if marks.is_empty() {
            let edge = Stroke::new(1.0, Palette::of(ui).edge);
            painter.rect_stroke(frame.whole, 0, edge, StrokeKind::Inside);
            return;
        }
        for (tile, ..) in &marks {
            bezels.add_colored_rect(*tile, DARK_GLASS);
        }
        painter.extend([bezels].into_iter().chain(screens).map(Shape::mesh));
        for (tile, glass, trouble) in &marks {
            mark(ui, *tile, *glass, *trouble);
        }
        if marks.iter().any(|(_, glass, _)| *glass == Glass::Lit)
            && let Some(level) = level
        {
            let corner = frame.whole.shrink(5.0);
            chip(
                ui,
                corner,
                Align2::RIGHT_BOTTOM,
                &format!("{} {level}%", icon::LEVEL),
                false,
            );
        }
    }
}

/// A few words on the picture, if there is room for them.
fn chip(ui: &Ui, within: Rect, align: Align2, words: &str, is_chosen: bool) {
    let palette = Palette::of(ui);
    let (ground, ink) = if is_chosen {
        (palette.accent, palette.on_accent)
    } else {
        (Color32::from_black_alpha(170), Color32::WHITE)
    };
    let text = ui
        .painter()
        .layout_no_wrap(words.into(), theme::bold(12.0), ink);
    let rect = align.align_size_within_rect(text.size() + vec2(12.0, 4.0), within);
    if within.expand(3.0).contains_rect(rect) {
        ui.painter().rect_filled(rect, 6, ground);
        ui.painter().galley(rect.min + vec2(6.0, 2.0), text, ink);
    }
}

/// Lets each display be tapped, and gives the one that was. With `numbers` each shows its own.
pub(super) fn tiles(
    ui: &Ui,
    view: View,
    frame: &Frame,
    chosen: Option<DisplayKey>,
    numbers: bool,
) -> Option<DisplayKey> {
    let wall = view.wall();
    let mut tapped = None;
    for (key, own) in wall.in_service() {
        let Some(cell) = own.cell else {
            continue;
        };
        let tile = frame.of(Area::of(cell));
        let is_chosen = chosen == Some(key);
        // Tab passes them by. The remote has keys that go from one to the next.
        let response = ui.interact(tile, ui.make_persistent_id(("tile", key)), Sense::CLICK);
        let name = || wall.project.describe(key);
        response.widget_info(|| {
            WidgetInfo::selected(
                Role::Button,
                true,
                is_chosen,
                format!("Choose display {}", view.tag(key)),
            )
        });
        if numbers && (is_chosen || frame.cell.min_elem() >= TARGET / 2.0) {
            chip(
                ui,
                tile.shrink(4.0),
                Align2::LEFT_TOP,
                &view.tag(key),
                is_chosen,
            );
        }
        if is_chosen {
            let painter = ui.painter();
            painter.rect_stroke(
                tile,
                2,
                Stroke::new(3.0, Palette::of(ui).accent),
                StrokeKind::Middle,
            );
            painter.rect_stroke(
                tile.shrink(1.5),
                0,
                Stroke::new(1.0, Color32::WHITE),
                StrokeKind::Inside,
            );
        }
        tapped = tapped.or(response.clicked().then_some(key));
        if response.hovered() && view.workspace.staff.is_none() {
            let word = view.live.status().display(key).map_or("", |it| it.word());
            response.on_hover_text(match own.name.as_str() {
                "" => format!("{}: {word}", name()),
                own => format!("{} ({own}): {word}", name()),
            });
        }
    }
    tapped
}

/// Each picture of `layout` as one block.
pub(super) fn plan(ui: &Ui, wall: WallRef, layout: &Layout, corner: Pos2, ink: Color32) {
    let room = Rect::from_min_size(corner, vec2(64.0, 32.0));
    let frame = Frame::fit(wall, room, Align2::LEFT_TOP);
    let parting = (frame.cell.min_elem() / 6.0).min(1.0);
    for cell in wall.size.area().cells() {
        let picture = layout.picture_at(cell, wall.size);
        if picture.first == cell {
            ui.painter().rect_filled(
                frame.of(picture).shrink(parting),
                2,
                ink.gamma_multiply(0.7),
            );
        }
    }
}
