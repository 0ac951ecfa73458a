//! The last thirty days: when each wall was on, what went wrong, and how warm it got.

use std::fmt::{self, Write as _};
use std::ops::Range;

use jiff::Timestamp;

use super::{Handover, Plain, class_of, open_table};
use crate::export::chronicle::{Chronicle, Heat, Strip, length, severity};
use crate::site::record::EntryKind;
use crate::store::Logbook;

const DAYS: u16 = 30;
const MOST_TROUBLES: usize = 50;
const MOST_ORDERS: usize = 10;
/// Of the drawings.
const WIDTH: f32 = 680.0;
const MARGIN: f32 = 44.0;

fn x(place: f32) -> f32 {
    MARGIN + place * (WIDTH - MARGIN - 1.0)
}

fn band(out: &mut String, class: &str, span: &Range<f32>, top: f32, height: f32) -> fmt::Result {
    let (left, width) = (x(span.start), (x(span.end) - x(span.start)).max(1.5));
    write!(
        out,
        "<rect class=\"{class}\" x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"/>"
    )
}

fn open_drawing(out: &mut String, title: &str, height: f32) -> fmt::Result {
    write!(
        out,
        "<figure><figcaption class=\"legend\">{title}</figcaption>"
    )?;
    writeln!(
        out,
        "<svg class=\"history\" role=\"img\" viewBox=\"0 0 {WIDTH} {height}\">"
    )
}

fn marks(out: &mut String, history: &Chronicle, bottom: f32) -> fmt::Result {
    for (place, label) in history.axis.marks() {
        let (x, y) = (x(place), bottom + 13.0);
        write!(out, "<path class=\"rule\" d=\"M{x:.1} 0V{bottom}\"/>")?;
        write!(
            out,
            "<text x=\"{:.1}\" y=\"{y}\" text-anchor=\"middle\">{label}</text>",
            x.min(WIDTH - 20.0)
        )?;
    }
    Ok(())
}

fn strip(out: &mut String, history: &Chronicle, strip: &Strip, name: &str) -> fmt::Result {
    let hours = strip.trace.time_on.as_secs_f64() / 3600.0;
    let peak = strip
        .trace
        .peak()
        .map(|it| format!(" {} was warmest, at {:.0} °C.", it.display, it.warmest));
    open_drawing(
        out,
        &format!(
            "{name}On for {hours:.0} h.{}",
            Plain(peak.unwrap_or_default())
        ),
        42.0,
    )?;
    marks(out, history, 26.0)?;
    for (span, share) in &strip.trace.power {
        band(
            out,
            if *share < 0.5 { "off" } else { "on" },
            span,
            1.0,
            22.0,
        )?;
    }
    for at in history.gaps.iter().chain(&strip.incidents) {
        let entry = &history.entries[*at];
        let span = history.axis.span(entry);
        match entry.kind {
            EntryKind::Unwatched => band(out, "gap", &span, 1.0, 22.0)?,
            kind => band(out, class_of(severity(kind)), &span, 13.0, 10.0)?,
        }
    }
    band(out, "ground", &(0.0..1.0), 1.0, 22.0)?;
    writeln!(out, "</svg></figure>")
}

fn heat(out: &mut String, history: &Chronicle) -> fmt::Result {
    let Some(scale) = history.trace.heat_scale(|celsius| celsius) else {
        return Ok(());
    };
    open_drawing(out, "The temperature of the warmest display", 104.0)?;
    marks(out, history, 88.0)?;
    let y = |celsius: f64| 88.0 - 80.0 * (celsius - scale.start) / (scale.end - scale.start);
    for celsius in [scale.start, scale.end] {
        let y = y(celsius);
        write!(
            out,
            "<path class=\"rule\" d=\"M{MARGIN} {y}H{WIDTH}\"/><text x=\"0\" y=\"{}\">{celsius} °C</text>",
            y + 3.0
        )?;
    }
    for run in history.trace.heat_runs() {
        let point = |place, it: &Heat| format!("{:.1},{:.1}", x(place), y(it.warmest));
        let last = run.last().map(|it| point(it.span.end, it));
        let points: Vec<_> = run
            .iter()
            .map(|it| point(it.span.start, it))
            .chain(last)
            .collect();
        write!(out, "<polyline points=\"{}\"/>", points.join(" "))?;
    }
    writeln!(out, "</svg></figure>")
}

fn table(
    out: &mut String,
    history: &Chronicle,
    title: &str,
    rows: &[usize],
    most: usize,
) -> fmt::Result {
    match rows.len() {
        0 => return Ok(()),
        all if all > most => writeln!(
            out,
            "<h3>{title} <span class=\"dim\">the last {most} of {all}</span></h3>"
        )?,
        _ => writeln!(out, "<h3>{title}</h3>")?,
    }
    open_table(out, &[("When", 19), ("What", 68), ("", 13)])?;
    for entry in rows.iter().take(most).map(|at| &history.entries[*at]) {
        let when = history
            .axis
            .zone
            .to_datetime(entry.start)
            .strftime("%Y-%m-%d %H:%M");
        let class = class_of(severity(entry.kind));
        writeln!(
            out,
            "<tr><td>{when}</td><td class=\"{class}\">{}</td><td>{}</td></tr>",
            Plain(&entry.text),
            length(entry)
        )?;
    }
    writeln!(out, "</table>")
}

impl Handover<'_> {
    /// A report is made where the store cannot be read too, and then has no history.
    pub(crate) fn add_history(&mut self, logbook: &Logbook, now: Timestamp) {
        let only = self.scope.only.map(|it| it.key);
        let history = Chronicle::read(logbook, self.scope.project, only, DAYS, now);
        self.history = history.ok().filter(|it| !it.is_empty());
    }

    pub(super) fn history(&self, out: &mut String) -> fmt::Result {
        let Some(history) = &self.history else {
            return Ok(());
        };
        let (gravity, summary) = &history.summary;
        // After the walls' chapters, it must not pass for a part of the last.
        let style = if self.chapters.len() > 1 {
            " style=\"break-before:page\""
        } else {
            ""
        };
        writeln!(
            out,
            "<h2{style}>History <span class=\"dim\">the last {DAYS} days</span></h2>"
        )?;
        writeln!(out, "<p class=\"{}\">{summary}</p>", class_of(*gravity))?;
        if !history.trace.power.is_empty() || !history.troubles.is_empty() {
            writeln!(
                out,
                "<p class=\"legend\">Blue is on, grey is off, and a dashed box was not watched. Incidents lie along the lower edge.</p>"
            )?;
            let is_reported =
                |strip: &&Strip| self.scope.only.is_none_or(|it| it.key == strip.wall);
            for own in history.strips.iter().filter(is_reported) {
                let name = (self.chapters.len() > 1)
                    .then(|| format!("<b><bdi>{}</bdi></b> ", Plain(&own.name)));
                strip(out, history, own, &name.unwrap_or_default())?;
            }
        }
        heat(out, history)?;
        table(
            out,
            history,
            "Incidents and gaps",
            &history.troubles,
            MOST_TROUBLES,
        )?;
        let is_order = |at: &usize| history.entries[*at].kind == EntryKind::Order;
        let orders: Vec<_> = history.rows.iter().copied().filter(is_order).collect();
        table(out, history, "Orders", &orders, MOST_ORDERS)
    }
}
