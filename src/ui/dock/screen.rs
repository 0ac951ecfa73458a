//! What one simulated display shows, from its own state alone.

use eframe::egui::epaint::Vertex;
use eframe::egui::{
    Align2, Color32, FontId, Mesh, Painter, Rect, Rgba, TextureId, Vec2, pos2, vec2,
};

use crate::model::Role;
use crate::sim::Display;
use crate::ui::theme;
use crate::ui::widgets::Text;
use crate::wall::{Cell, Place, Size, Turn};

/// A step of gap as a share of the panel. It is ten times life size, or no one would see it here.
pub(super) const GAP_STEP: f32 = 0.01;

/// What an average panel's white is drawn at, in linear light. It leaves room for a bright one.
const EXPOSURE: f32 = 0.8;

/// What the source sends.
#[derive(Clone, Copy)]
pub(super) enum Feed {
    /// A level of grey, from 0 to 1. It is drawn exactly, with the tint that offsets give it.
    Flat(f64),
    Picture(TextureId),
}

fn number(display: &Display, role: Role) -> Option<f32> {
    Some(display.value(role.name())?.number()? as f32)
}

/// The part of the source that it shows.
fn crop(display: &Display) -> Rect {
    let place = Place::from_values(|role| display.value(role.name()), None).unwrap_or(Place {
        max: Size::ONE,
        position: Cell::FIRST,
    });
    let gap = Vec2::from(
        [Role::XGap, Role::YGap].map(|role| number(display, role).unwrap_or(0.0) * GAP_STEP),
    );
    let max = vec2(place.max.columns.into(), place.max.rows.into());
    let at = vec2(place.position.column.0.into(), place.position.row.0.into());
    let pitch = Vec2::ONE + gap;
    let whole = max + (max - Vec2::ONE) * gap;
    Rect::from_min_size(
        ((at - Vec2::ONE) * pitch / whole).to_pos2(),
        Vec2::ONE / whole,
    )
}

fn menu(painter: &Painter, rect: Rect, display: &Display, highlighted: usize) {
    let rows = display.menu_rows();
    let panel = rect.shrink2(rect.size() * 0.1);
    let height = (rect.height() * 0.8 / rows.len().max(3) as f32).min(16.0);
    painter.rect_filled(panel, 2, Color32::from_rgba_unmultiplied(10, 20, 50, 235));
    if rows.is_empty() {
        Text::new("Menu", Color32::WHITE).paint(painter, panel, Align2::CENTER_CENTER);
    }
    for (at, setting) in rows.iter().enumerate() {
        let line = Rect::from_min_size(
            panel.min + vec2(0.0, at as f32 * height),
            vec2(panel.width(), height),
        );
        if at == highlighted {
            painter.rect_filled(line, 2, Color32::from_rgb(40, 100, 220));
        }
        let value = display
            .value(&setting.name)
            .map(|value| value.to_string())
            .unwrap_or_default();
        for (text, align) in [
            (&setting.label, Align2::LEFT_CENTER),
            (&value, Align2::RIGHT_CENTER),
        ] {
            let font = FontId::proportional((height * 0.75).round().max(5.0));
            Text::new(text, Color32::WHITE).font(font).paint(
                painter,
                line.shrink2(vec2(3.0, 0.0)),
                align,
            );
        }
    }
}

/// The light that it gives for a flat grey, as a colour on this computer's screen.
fn shade(display: &Display, grey: f64) -> Color32 {
    let light = display.emits(grey).linear_rgb();
    let [red, green, blue] = light.map(|part| (part * EXPOSURE).min(1.0));
    Rgba::from_rgb(red, green, blue).into()
}

fn picture(painter: &Painter, rect: Rect, display: &Display, source: TextureId, turn: Turn) {
    let corners = |rect: Rect| {
        [
            rect.left_top(),
            rect.right_top(),
            rect.right_bottom(),
            rect.left_bottom(),
        ]
    };
    let mut uv = corners(crop(display));
    uv.rotate_left(match turn {
        Turn::Landscape => 0,
        Turn::Left => 1,
        Turn::Right => 3,
    });
    let color = shade(display, 1.0);
    let places = corners(rect).into_iter().zip(uv);
    let mut mesh = Mesh::with_texture(source);
    mesh.vertices = places.map(|(pos, uv)| Vertex { pos, uv, color }).collect();
    mesh.indices.extend([0, 1, 2, 0, 2, 3]);
    painter.add(mesh);
}

pub(super) fn paint(painter: &Painter, rect: Rect, display: &Display, feed: Feed, turn: Turn) {
    let caption = |text: String, size| {
        Text::new(text, Color32::WHITE)
            .font(theme::bold(size))
            .paint(painter, rect, Align2::CENTER_CENTER);
    };
    painter.rect_filled(rect, 0, Color32::from_gray(8));
    if display.ailments.dead {
        return caption("Dead".into(), 11.0);
    }
    if !display.is_on() {
        painter.circle_filled(
            pos2(rect.right() - 5.0, rect.bottom() - 5.0),
            1.5,
            Color32::ORANGE,
        );
        return;
    }
    match feed {
        Feed::Flat(grey) => {
            painter.rect_filled(rect, 0, shade(display, grey));
        }
        Feed::Picture(source) => picture(painter, rect, display, source, turn),
    }
    if let Some(row) = display.menu {
        menu(painter, rect, display, row);
    } else if display.shows_id {
        caption(format!("ID {}", display.id), 16.0);
    }
}
