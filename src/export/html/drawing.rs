//! The wall as a drawing whose text stays readable on paper, however many tiles it has.

use std::collections::HashMap;
use std::fmt::{self, Write as _};

use super::defects::Mark;
use super::{Handover, Plain};
use crate::export::report::Chapter;
use crate::project::{Display, DisplayKey};
use crate::wall::{Area, Layout, Turn};

/// Millimetres of an A4 page that the wall may take, and that a layout may.
const WALL_ROOM: (f32, f32) = (182.0, 130.0);
const LAYOUT_ROOM: (f32, f32) = (182.0, 75.0);
/// Letters lower than this many millimetres cannot be read in print.
const SMALLEST_TEXT: f32 = 2.0;
/// Units of the drawing between a cell's edge and its tile.
const INSET: f32 = 3.0;

/// A cell and its text, in the drawing's units.
struct Scale {
    width: f32,
    height: f32,
    id: f32,
    /// `None` where a tile has no room for more than its ID.
    text: Option<f32>,
}

impl Scale {
    /// The attributes that place a tile or a frame.
    fn place(&self, area: Area) -> String {
        let span = |first: u8, count: u8, unit: f32| {
            (
                f32::from(first - 1) * unit + INSET,
                f32::from(count) * unit - 2.0 * INSET,
            )
        };
        let (x, width) = span(area.first.column.0, area.size.columns, self.width);
        let (y, height) = span(area.first.row.0, area.size.rows, self.height);
        format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
    }
}

impl Handover<'_> {
    /// The wall with names and IDs, or with the zones of a layout.
    pub(super) fn drawing(
        &self,
        out: &mut String,
        chapter: &Chapter,
        layout: Option<&Layout>,
    ) -> fmt::Result {
        let wall = chapter.wall;
        let size = wall.size;
        let (width, height) = if wall.turn == Turn::Landscape {
            (160.0, 90.0)
        } else {
            (90.0, 160.0)
        };
        let whole = (
            f32::from(size.columns) * width,
            f32::from(size.rows) * height,
        );
        let (room, roomiest) = if layout.is_some() {
            (LAYOUT_ROOM, 0.13)
        } else {
            (WALL_ROOM, 0.3)
        };
        let millimetres = (room.0 / whole.0).min(room.1 / whole.1).min(roomiest);
        let text = (SMALLEST_TEXT / millimetres).max(11.0);
        let scale = Scale {
            width,
            height,
            id: (text * 1.5).clamp(22.0, width / 3.2),
            text: Some(text).filter(|text| layout.is_none() && *text <= 26.0),
        };
        write!(
            out,
            r#"<figure><svg style="width:{:.0}mm" "#,
            whole.0 * millimetres
        )?;
        writeln!(
            out,
            r#"viewBox="0 0 {} {}" role="img" aria-label="The wall">"#,
            whole.0, whole.1
        )?;
        let placed: HashMap<_, _> = wall
            .displays()
            .filter_map(|(key, display)| Some((display.cell?, (key, display))))
            .collect();
        for cell in size.area().cells().filter(|cell| !wall.is_blank(*cell)) {
            let place = scale.place(Area::of(cell));
            match placed.get(&cell) {
                Some((key, display)) => {
                    let mark = self.mark(Some(chapter), *key, display);
                    // A layout is a design, so only what lasts is marked in it.
                    let mark = mark.filter(|_| layout.is_none() || display.out_of_service);
                    self.tile(out, &scale, &place, *key, display, mark)
                }
                None => writeln!(out, r#"<rect class="empty" {place} rx="4"/>"#),
            }?;
        }
        for zone in layout.iter().flat_map(|layout| &layout.zones) {
            writeln!(
                out,
                r#"<rect class="zone" {} rx="4"/>"#,
                scale.place(zone.area_in(size))
            )?;
        }
        writeln!(out, "</svg></figure>")
    }

    /// Its text is HTML, since only the browser knows how wide a name in any script is.
    fn tile(
        &self,
        out: &mut String,
        scale: &Scale,
        place: &str,
        key: DisplayKey,
        display: &Display,
        mark: Option<Mark>,
    ) -> fmt::Result {
        // It shows on a tile that is too small for words, and on paper with no colour.
        let struck = if display.out_of_service {
            " struck"
        } else {
            ""
        };
        let class = mark.map_or("tile".into(), |(class, _)| format!("tile {class}"));
        write!(
            out,
            r#"<rect class="{class}" {place} rx="4"/><foreignObject {place}><div class="label{struck}">"#
        )?;
        write!(
            out,
            r#"<b style="font-size:{:.0}px">{}</b>"#,
            scale.id,
            self.tag(key)
        )?;
        if let Some(size) = scale.text {
            let fitting = ((scale.height - 4.0 * INSET - scale.id * 1.2) / (size * 1.2)) as usize;
            let lines = fitting.saturating_sub(usize::from(mark.is_some())).min(4);
            if lines > 0 && !display.name.is_empty() {
                let style = format!("font-size:{size:.0}px;-webkit-line-clamp:{lines}");
                write!(
                    out,
                    r#"<span dir="auto" style="{style}">{}</span>"#,
                    Plain(&display.name)
                )?;
            }
            if let Some((class, word)) = mark {
                write!(
                    out,
                    r#"<span class="{class}" style="font-size:{size:.0}px">{word}</span>"#
                )?;
            }
        }
        writeln!(out, "</div></foreignObject>")
    }
}
