//! The way that each link's cable takes through the wall, as far as the order of the IDs tells it.

use eframe::egui::{Color32, Painter, Pos2, Shape, Stroke, Vec2};

use crate::project::DisplayKey;
use crate::wall::{Area, Cell};

/// None is a status colour. Links beyond these take them again.
const COLOURS: [Color32; 4] = [
    Color32::WHITE,
    Color32::from_rgb(110, 226, 255),
    Color32::from_rgb(255, 168, 232),
    Color32::from_rgb(190, 176, 255),
];
const CASING: Color32 = Color32::from_rgb(14, 16, 24);

pub(super) fn colour(link: usize) -> Color32 {
    COLOURS[link % COLOURS.len()]
}

/// An arrowhead whose middle is `at`.
pub(super) fn arrow(at: Pos2, direction: Vec2, size: f32, fill: Color32, edge: Stroke) -> Shape {
    let ahead = direction.normalized() * size;
    let aside = ahead.rot90() * 0.8;
    let corners = vec![
        at + ahead,
        at - ahead * 0.7 - aside,
        at - ahead * 0.7 + aside,
    ];
    Shape::convex_polygon(corners, fill, edge)
}

/// `stops` are one link's, in order of ID. `side` is a tile's shorter side.
pub(super) fn paint(
    painter: &Painter,
    stops: &[(DisplayKey, Cell)],
    point: impl Fn(Cell) -> Pos2,
    colour: Color32,
    side: f32,
) {
    let width = (side / 28.0).clamp(1.0, 3.0);
    let has_detail = side >= 18.0;
    let legs = || {
        stops.windows(2).map(|pair| {
            let is_near = Area::spanning(pair[0].1, pair[1].1).size.count() == 2;
            ([point(pair[0].1), point(pair[1].1)], is_near)
        })
    };
    // A leg that jumps is dashed and lies below, so that the plain run stays easy to follow.
    for (ends, _) in legs().filter(|(_, is_near)| !is_near) {
        painter.line_segment(ends, Stroke::new(width + 1.0, CASING.gamma_multiply(0.5)));
        let stroke = Stroke::new((width * 0.6).max(1.0), colour);
        painter.extend(Shape::dashed_line(&ends, stroke, 6.0, 5.0));
    }
    for stroke in [Stroke::new(width + 2.0, CASING), Stroke::new(width, colour)] {
        for (ends, _) in legs().filter(|(_, is_near)| *is_near) {
            painter.line_segment(ends, stroke);
        }
    }
    let edge = Stroke::new(1.0, CASING);
    if has_detail {
        for ([from, to], _) in legs() {
            let head = 2.0 + width * 1.8;
            painter.add(arrow(from.lerp(to, 0.5), to - from, head, colour, edge));
            painter.circle(to, width * 1.5, colour, edge);
        }
    }
    if let Some((_, first)) = stops.first() {
        painter.circle(point(*first), 2.0 + width * 2.4, colour, edge);
        painter.circle_filled(point(*first), 1.0 + width, CASING);
    }
}
