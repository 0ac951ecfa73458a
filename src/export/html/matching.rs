//! The last match by meter: a map of light and white before and after, and the readings behind it.

use std::fmt::{self, Write as _};

use super::{Handover, Plain, open_table};
use crate::matching::{Evenness, colour, spreads};
use crate::project::matching::{Reading, Readings};
use crate::project::{Display, DisplayKey, WallRef, local_date};
use crate::text::count;
use crate::wall::Turn;

/// Millimetres of an A4 page that each of the two maps may take.
const ROOM: (f64, f64) = (86.0, 110.0);
/// In millimetres: the narrowest tiles that have room for their figures, and for their ID.
const WIDE_TILE: f64 = 17.0;
const NARROW_TILE: f64 = 5.0;
/// Paper shows far less of a difference than two lit panels side by side.
const EXAGGERATION: f64 = 2.0;
/// The sRGB level of a panel at the mean, which leaves room for brighter ones.
const MEAN_GREY: f64 = 208.0;
const DARKEST: f64 = 120.0;

type Side = fn(&Readings) -> Option<Reading>;

const SIDES: [(&str, Side); 2] = [("Before", |it| it.before), ("After", |it| it.after)];

/// How a panel looks beside the wall's mean.
fn shade(reading: Reading, evenness: Evenness) -> String {
    let whites = reading.white.zip(evenness.mean_white);
    let tint = whites.map_or([1.0; 3], |(own, mean)| colour::tint(own, mean));
    let [red, green, blue] = tint.map(|tint| {
        let light = tint * reading.luminance / evenness.mean;
        (MEAN_GREY * light.powf(EXAGGERATION / 2.2)).clamp(DARKEST, 255.0) as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn white_error(reading: Reading, evenness: Evenness) -> Option<f64> {
    Some(colour::distance(reading.white?, evenness.mean_white?))
}

fn measured(wall: WallRef<'_>) -> impl Iterator<Item = (DisplayKey, &Display)> {
    let displays = wall.displays();
    displays.filter(|(_, display)| display.readings != Readings::default())
}

/// A reading of another day or level says nothing beside these.
fn comparable(display: &Display, side: Side) -> Option<Reading> {
    side(&display.readings).filter(|_| display.readings.is_of_last_match())
}

fn levels(out: &mut String, wall: WallRef) -> fmt::Result {
    let spreads = spreads(wall);
    if spreads.iter().all(|it| it.is_measured) {
        return Ok(());
    }
    let columns = [
        ("Level", 15),
        ("Spread", 15),
        ("Mean light", 25),
        ("Source", 45),
    ];
    open_table(out, &columns)?;
    for it in spreads {
        let source = if it.is_measured {
            "Measured"
        } else {
            "Worked out from the curves"
        };
        writeln!(
            out,
            "<tr><td>{}%</td><td>{:.1}%</td><td>{:.0} cd/m²</td><td>{source}</td></tr>",
            it.level,
            it.evenness.spread * 100.0,
            it.evenness.mean
        )?;
    }
    writeln!(
        out,
        "</table>\n<p class=\"legend\">A panel's curve runs through its readings at several values of its dimming. A figure that is worked out counts the whole steps of dimming, but not the error of the meter or of the curve, so the true spread may be larger.</p>"
    )
}

fn evenness(wall: WallRef, side: Side) -> Option<Evenness> {
    Evenness::of(measured(wall).filter_map(|(_, it)| comparable(it, side)))
}

impl Handover<'_> {
    pub(super) fn matching(&self, out: &mut String, wall: WallRef) -> fmt::Result {
        let Some(record) = &wall.last_match else {
            return Ok(());
        };
        let date = local_date(record.taken);
        let input = record.input.as_ref();
        let input =
            input.map(|name| format!(", on input {}", Plain(wall.project.input_label(name))));
        let input = input.unwrap_or_default();
        writeln!(out, "<section>\n<h2>Light and white</h2>")?;
        let has_readings = measured(wall).next().is_some();
        let measured = measured(wall)
            .filter(|(_, it)| it.readings.is_of_last_match())
            .count();
        if measured == 0 {
            writeln!(
                out,
                "<p>The panels were matched by eye on {date}{input}. Nothing was measured.</p>\n</section>"
            )?;
            return if has_readings {
                self.readings_table(out, wall)
            } else {
                Ok(())
            };
        }
        let all = count(wall.displays().count(), "display");
        writeln!(
            out,
            "<p>Matched by meter on {date}{input}. {measured} of {all} measured.</p>\n<div class=\"maps\">"
        )?;
        for (title, side) in SIDES {
            if let Some(evenness) = evenness(wall, side) {
                self.map(out, wall, title, side, evenness)?;
            }
        }
        write!(
            out,
            "</div>\n<p class=\"legend\">Light is in cd/m², and its spread is (brightest − dimmest) / mean. "
        )?;
        if SIDES
            .iter()
            .any(|(_, side)| evenness(wall, *side).is_some_and(|it| it.mean_white.is_some()))
        {
            write!(
                out,
                "Δ is a white's distance from the mean white, in CIE 1976 u′v′. "
            )?;
        }
        writeln!(
            out,
            "The shading doubles each panel's difference from the mean.</p>\n</section>"
        )?;
        levels(out, wall)?;
        self.readings_table(out, wall)
    }

    fn map(
        &self,
        out: &mut String,
        wall: WallRef,
        title: &str,
        side: Side,
        evenness: Evenness,
    ) -> fmt::Result {
        let grid = wall.size;
        let (width, height) = match wall.turn {
            Turn::Landscape => (160.0, 90.0),
            Turn::Left | Turn::Right => (90.0, 160.0),
        };
        let across = f64::from(grid.columns) * width;
        let down = f64::from(grid.rows) * height;
        let millimetres = (ROOM.0 / across).min(ROOM.1 / down).min(0.25);
        write!(
            out,
            "<figure><figcaption><b>{title}: spread {:.1}%</b><br>Mean {:.0} cd/m²",
            evenness.spread * 100.0,
            evenness.mean
        )?;
        if let Some(white) = evenness.white_spread {
            write!(out, ", white within Δ {white:.4}")?;
        }
        writeln!(
            out,
            r#"</figcaption><svg style="width:{:.0}mm" viewBox="0 0 {across} {down}" role="img" aria-label="{title}">"#,
            across * millimetres
        )?;
        for (key, display) in wall.displays() {
            let Some(cell) = display.cell else { continue };
            let x = f64::from(cell.column.0 - 1) * width;
            let y = f64::from(cell.row.0 - 1) * height;
            let place = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#);
            let Some(reading) = comparable(display, side) else {
                writeln!(out, r#"<rect class="empty" {place}/>"#)?;
                continue;
            };
            write!(
                out,
                r#"<rect class="panel" {place} fill="{}"/>"#,
                shade(reading, evenness)
            )?;
            let id = self.tag(key);
            // Each with its size, and how far its middle is below the tile's, as shares of the width.
            let mut lines = Vec::new();
            if width * millimetres >= WIDE_TILE {
                lines.push((format!("ID {id}"), 0.11, -0.17));
                lines.push((format!("{:.0}", reading.luminance), 0.19, 0.0));
                let white = white_error(reading, evenness);
                lines.extend(white.map(|far| (format!("Δ {far:.4}"), 0.11, 0.17)));
            } else if width * millimetres >= NARROW_TILE {
                lines.push((id, 0.32, 0.0));
            }
            for (text, font, below) in lines {
                write!(
                    out,
                    r#"<text x="{}" y="{:.0}" font-size="{:.0}">{text}</text>"#,
                    x + width / 2.0,
                    y + height / 2.0 + below * width,
                    font * width
                )?;
            }
            writeln!(out)?;
        }
        writeln!(out, "</svg></figure>")
    }

    fn readings_table(&self, out: &mut String, wall: WallRef) -> fmt::Result {
        open_table(
            out,
            &[
                ("ID", 6),
                ("Before", 33),
                ("After", 33),
                ("Matched values", 28),
            ],
        )?;
        for (key, display) in measured(wall) {
            write!(out, "<tr><td>{}</td>", self.tag(key))?;
            for (_, side) in SIDES {
                let reading = side(&display.readings).map(|it| it.to_string());
                write!(out, "<td>{}</td>", reading.as_deref().unwrap_or("–"))?;
            }
            let settings = wall.project.link(key.link).into_iter();
            let settings = settings.flat_map(|link| &link.config.model.settings);
            let values = settings.filter_map(|setting| {
                let value = setting.show(display.matched.get(&setting.name)?);
                Some(Plain(format!("{} {value}", setting.label)).to_string())
            });
            writeln!(
                out,
                "<td>{}</td></tr>",
                values.collect::<Vec<_>>().join("<br>")
            )?;
        }
        writeln!(out, "</table>")?;
        for (key, display) in measured(wall) {
            let Some(apart) = display.readings.apart else {
                continue;
            };
            let to = apart
                .neighbours
                .map(|light| format!(", to neighbours that read {light:.0} cd/m²"));
            writeln!(
                out,
                "<p>ID {} was matched apart from the rest, on {}, at level {}%{}. Its readings are of that day and level, and count in no measured spread.</p>",
                self.tag(key),
                local_date(apart.taken),
                apart.level,
                to.unwrap_or_default()
            )?;
        }
        Ok(())
    }
}
