//! The words on a tile. They stand on a plate, so they are legible on any picture, and they never
//! shrink below 10 points: a smaller tile says less.

use std::sync::Arc;

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{Align2, Color32, FontId, Galley, Painter, Rect, Vec2, pos2, vec2};

use super::tile::Tile;
use crate::site::Severity;
use crate::ui::theme::{self, Palette};

const FINE: FontId = FontId::proportional(11.0);
const FINE_ROW: f32 = 14.0;
const BETWEEN: f32 = 5.0;

/// How much the tiles of a wall say. It goes by the least of their sizes, so that all say as much.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Room {
    Nothing,
    /// The ID, and the state as an icon.
    Tag,
    /// The name too, and a trouble in words.
    Line,
    Words,
}

impl Room {
    pub(super) fn of(tile: Vec2) -> Self {
        if tile.x < 17.0 || tile.y < 14.0 {
            Self::Nothing
        } else if tile.x < 68.0 || tile.y < 44.0 {
            Self::Tag
        } else if tile.y < 70.0 {
            Self::Line
        } else {
            Self::Words
        }
    }
}

fn ground(palette: &Palette) -> Color32 {
    palette.panel.gamma_multiply(0.88)
}

/// Rows of texts on a rounded ground.
struct Plate {
    rows: Vec<Vec<Arc<Galley>>>,
    padding: Vec2,
}

fn row_size(row: &[Arc<Galley>], between: f32) -> Vec2 {
    let add = |size: Vec2, text: &Arc<Galley>| {
        vec2(size.x + between + text.size().x, size.y.max(text.size().y))
    };
    row.iter().fold(vec2(-between, 0.0), add)
}

impl Plate {
    fn between(&self) -> f32 {
        self.padding.x.min(BETWEEN)
    }

    fn size(&self) -> Vec2 {
        let sizes = self.rows.iter().map(|row| row_size(row, self.between()));
        let text = sizes.fold(Vec2::ZERO, |all, row| vec2(all.x.max(row.x), all.y + row.y));
        text + 2.0 * self.padding
    }

    fn paint(self, painter: &Painter, fill: Color32, within: Rect, align: Align2) {
        let rect = align.align_size_within_rect(self.size(), within);
        let between = self.between();
        painter.rect_filled(rect, if self.padding.x < 4.0 { 3 } else { 5 }, fill);
        let mut top = rect.top() + self.padding.y;
        for row in self.rows {
            let height = row_size(&row, between).y;
            let mut left = rect.left() + self.padding.x;
            for text in row {
                let size = text.size();
                painter.galley(pos2(left, top + (height - size.y) / 2.0), text, fill);
                left += size.x + between;
            }
            top += height;
        }
    }
}

fn whole(painter: &Painter, text: &str, font: FontId, ink: Color32) -> Arc<Galley> {
    painter.layout_no_wrap(text.into(), font, ink)
}

fn cut(painter: &Painter, text: &str, font: FontId, ink: Color32, width: f32) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(text.into(), font, ink);
    job.wrap = TextWrapping::truncate_at_width(width.floor());
    painter.layout_job(job)
}

/// As many of `facts` as fit into `room`, each one whole. The rest are in the tooltip.
fn facts(painter: &Painter, facts: &[String], ink: Color32, room: Vec2) -> Option<Arc<Galley>> {
    let mut lines: Vec<String> = Vec::new();
    let mut fitting = None;
    for fact in facts {
        match lines.last_mut() {
            Some(line) if width(painter, &format!("{line} · {fact}")) <= room.x => {
                *line = format!("{line} · {fact}");
            }
            _ => lines.push(fact.clone()),
        }
        let text = painter.layout(lines.join("\n"), FINE, ink, room.x.floor());
        let is_word_broken = fact.split(' ').any(|word| width(painter, word) > room.x);
        if text.size().y > room.y || is_word_broken {
            break;
        }
        fitting = Some(text);
    }
    fitting
}

fn width(painter: &Painter, text: &str) -> f32 {
    whole(painter, text, FINE, Color32::PLACEHOLDER).size().x
}

/// A short text on a plate of its own.
pub(super) fn chip(painter: &Painter, palette: &Palette, text: &str, within: Rect, align: Align2) {
    let plate = Plate {
        rows: vec![vec![whole(painter, text, theme::bold(11.0), palette.panel)]],
        padding: vec2(5.0, 1.0),
    };
    if plate.size().x <= within.width() {
        plate.paint(painter, palette.text, within, align);
    }
}

fn paint_tag(tile: &Tile, painter: &Painter, palette: &Palette, rect: Rect, usual: Vec2) {
    let is_roomy = usual.min_elem() >= 28.0;
    let inner = rect.shrink(if is_roomy { 2.0 } else { 0.5 });
    let padding = vec2(if is_roomy { 3.0 } else { 1.5 }, 0.0);
    let font = theme::bold(if is_roomy { 11.0 } else { 10.0 });
    let status = palette.status(tile.severity);
    let sign = match &tile.mark {
        Some(mark) if !mark.short.is_empty() => {
            whole(painter, &mark.short, font.clone(), palette.text)
        }
        _ => whole(painter, tile.icon, FontId::proportional(10.0), status),
    };
    let tag = |text: &str, ink| whole(painter, text, font.clone(), ink);
    let plain = tag(&tile.tag, palette.text);
    let is_urgent = tile.mark.is_some() || tile.severity >= Severity::Warning;
    let beside = plain.size().x + sign.size().x + 3.0 * padding.x;
    let share = if is_urgent { 1.0 } else { 0.8 };
    let rows = if beside <= inner.width() * share && usual.x > usual.y {
        vec![vec![plain, sign]]
    } else {
        // In a narrow tile the link's letter stands above the number.
        let is_too_wide = plain.size().x + padding.x > inner.width();
        let digits = tile.tag.find(|it: char| it.is_ascii_digit()).unwrap_or(0);
        let (letter, id) = tile.tag.split_at(if is_too_wide { digits } else { 0 });
        let mut parts = vec![letter, id];
        parts.retain(|part| !part.is_empty());
        let fitting = ((inner.height() / plain.size().y) as usize).max(1);
        let has_sign = parts.len() < fitting && sign.size().x <= inner.width();
        // With no room for the sign, the ID takes its colour.
        let ink = if has_sign { palette.text } else { status };
        let kept = &parts[parts.len().saturating_sub(fitting)..];
        let mut rows: Vec<_> = kept.iter().map(|part| vec![tag(part, ink)]).collect();
        rows.extend(has_sign.then(|| vec![sign]));
        rows
    };
    Plate { rows, padding }.paint(painter, ground(palette), inner, Align2::LEFT_TOP);
}

fn paint_words(tile: &Tile, painter: &Painter, palette: &Palette, rect: Rect, usual: Vec2) {
    let is_large = usual.min_elem() >= 100.0;
    let inset = if is_large { 6.0 } else { 3.0 };
    let padding = if is_large {
        vec2(7.0, 4.0)
    } else {
        vec2(4.0, 2.0)
    };
    let inner = rect.shrink(inset);
    let mut room = usual - 2.0 * (padding + Vec2::splat(inset));
    let status = palette.status(tile.severity);
    let mut plate = Plate {
        rows: Vec::new(),
        padding,
    };
    if let Some(mark) = &tile.mark {
        let font = theme::bold(if is_large { 16.0 } else { 12.0 });
        let own = Plate {
            rows: vec![vec![cut(painter, &mark.text, font, palette.text, room.x)]],
            padding,
        };
        room.y -= own.size().y;
        own.paint(painter, ground(palette), inner, Align2::RIGHT_BOTTOM);
    }

    let state = format!("{}\u{A0}{}", tile.icon, tile.word);
    let state = painter.layout(state, FINE, status, room.x.floor());
    let font = theme::bold(if is_large { 14.0 } else { 12.0 });
    let mut head = vec![whole(painter, &tile.tag, font, palette.text)];
    room.y -= head[0].size().y;
    let is_told = Room::of(usual) == Room::Words
        || tile.is_out_of_service
        || tile.severity >= Severity::Warning;
    let state = if is_told && state.size().y <= room.y {
        room.y -= state.size().y;
        Some(state)
    } else {
        head.push(whole(painter, tile.icon, FINE, status));
        None
    };
    let mut below = None;
    if !tile.name.is_empty() {
        let font = if is_large { theme::SMALL } else { FINE };
        let beside = room.x - row_size(&head, plate.between()).x - plate.between();
        let name = cut(painter, tile.name, font.clone(), palette.text, beside);
        if name.elided && usual.x < usual.y && room.y >= FINE_ROW {
            let mut job = LayoutJob::simple(tile.name.into(), font, palette.text, room.x.floor());
            job.wrap.max_rows = ((room.y / FINE_ROW) as usize).min(2);
            let name = painter.layout_job(job);
            room.y -= name.size().y;
            below = Some(name);
        } else if beside >= 24.0 {
            head.insert(1, name);
        }
    }
    let details = facts(painter, &tile.details, palette.weak, room);
    plate.rows.push(head);
    let others = [below, state, details].into_iter().flatten();
    plate.rows.extend(others.map(|text| vec![text]));
    plate.paint(painter, ground(palette), inner, Align2::LEFT_TOP);
}

/// `usual` is the least size of the wall's tiles.
pub(super) fn paint(tile: &Tile, painter: &Painter, palette: &Palette, rect: Rect, usual: Vec2) {
    match Room::of(usual) {
        Room::Nothing => {}
        Room::Tag => paint_tag(tile, painter, palette, rect, usual),
        Room::Line | Room::Words => paint_words(tile, painter, palette, rect, usual),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::theme::tests::{contrast, palettes};

    #[test]
    fn every_ink_is_legible_on_a_plate_over_any_picture() {
        for palette in palettes() {
            let severities = [
                Severity::Info,
                Severity::Good,
                Severity::Warning,
                Severity::Bad,
            ];
            let inks = severities.map(|severity| palette.status(severity));
            for ink in inks.into_iter().chain([palette.text]) {
                for picture in [Color32::BLACK, Color32::WHITE] {
                    let plate = picture.blend(ground(palette));
                    assert!(contrast(ink, plate) >= 4.5, "{ink:?} on {plate:?}");
                }
            }
        }
    }
}
