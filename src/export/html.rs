//! The report as one self-contained page that prints well.

use std::collections::HashMap;
use std::fmt::{self, Write as _};

use super::report::{Handover, Source};
use super::strings::link_settings;
use crate::jobs::Outcome;
use crate::project::{Display, Link};
use crate::text::count;
use crate::wall::{Area, Layout, Turn};

/// As many displays as fit side by side on a printed page.
const DISPLAYS_A_TABLE: usize = 6;

/// Text that stays text inside a page.
struct Plain<T>(T);

impl<T: fmt::Display> fmt::Display for Plain<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|letter| match letter {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            _ => f.write_char(letter),
        })
    }
}

fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

impl Handover<'_> {
    pub(super) fn html(&self) -> String {
        let mut page = String::new();
        // Writing to a string cannot fail.
        let _ = self.page(&mut page);
        page
    }

    fn page(&self, out: &mut String) -> fmt::Result {
        let project = self.project;
        let title = Plain(if project.name.is_empty() { "Video wall" } else { &project.name });
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(
            out,
            "<title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>",
            include_str!("report.css")
        )?;
        writeln!(
            out,
            "<h1>{title}</h1>\n<p class=\"dim\">Handover report · {} · Wallwright {}</p>",
            self.date,
            env!("CARGO_PKG_VERSION")
        )?;
        self.verdict(out)?;
        if !project.notes.trim().is_empty() {
            writeln!(out, "<h2>Site notes</h2>\n<p class=\"notes\">{}</p>", Plain(&project.notes))?;
        }
        let (size, gap) = (project.size, project.gap);
        writeln!(
            out,
            "<h2>Wall</h2>\n<p>{size} (columns × rows), seen from the front. {}. Gaps {}, {}.</p>",
            project.turn.label(),
            gap.x,
            gap.y
        )?;
        self.drawing(out, None)?;
        self.displays(out)?;
        writeln!(
            out,
            "<h2>Links</h2>\n<table>\n<thead><tr><th>Link</th><th>Model</th><th>Settings</th><th>Time-out</th><th>Pause</th></tr></thead>"
        )?;
        for Link { config, .. } in &project.links {
            write!(
                out,
                "<tr><td>{}</td><td class=\"word\">{}</td><td>{}</td>",
                Plain(&config.endpoint),
                Plain(&config.model.name),
                link_settings(config)
            )?;
            writeln!(
                out,
                "<td class=\"word\">{} ms</td><td class=\"word\">{} ms</td></tr>",
                config.timeout.as_millis(),
                config.gap.as_millis()
            )?;
        }
        writeln!(out, "</table>\n<h2>Layouts</h2>")?;
        project.layouts.iter().try_for_each(|layout| self.layout(out, layout))?;
        writeln!(
            out,
            "<h2>Values</h2>\n<p class=\"dim\">Unmarked values were read for this report. † is from the backup. ‡ is as last written, and cannot be read. – is not known.</p>"
        )?;
        for link in &project.links {
            link.displays
                .chunks(DISPLAYS_A_TABLE)
                .try_for_each(|displays| self.values(out, link, displays))?;
        }
        writeln!(out, "</body>\n</html>")
    }

    fn verdict(&self, out: &mut String) -> fmt::Result {
        let all = self.project.displays().count();
        let good = self.project.displays().filter(|(key, _)| self.outcome(*key) == Some(Outcome::Ok));
        let (good, differing) = good.fold((0, 0), |(good, differing), (key, _)| {
            (good + 1, differing + usize::from(!self.remarks(key).is_empty()))
        });
        let (class, text) = match self.readings {
            None => ("", "Made offline: nothing was checked against the displays.".to_owned()),
            Some(_) => (
                if good == all { "good" } else { "bad" },
                format!("{good} of {} answered every read.", count(all, "display")),
            ),
        };
        let differing = if differing == 0 {
            String::new()
        } else {
            format!(" Values differ on {}: see the remarks.", count(differing, "display"))
        };
        let is_simulated =
            self.project.links.iter().any(|link| link.config.endpoint == crate::link::Endpoint::Demo);
        let simulated = if is_simulated { " The displays of the demo link are simulated." } else { "" };
        writeln!(out, "<p class=\"verdict\"><span class=\"{class}\">{text}</span>{differing}{simulated}</p>")
    }

    /// The wall with names and IDs, or with the zones of a layout.
    fn drawing(&self, out: &mut String, layout: Option<&Layout>) -> fmt::Result {
        let project = self.project;
        let (width, height, letters) =
            if project.turn == Turn::Landscape { (160, 90, 20) } else { (90, 160, 11) };
        let (columns, rows) = (u32::from(project.size.columns), u32::from(project.size.rows));
        let corner = |area: Area| {
            (u32::from(area.first.column.0 - 1) * width, u32::from(area.first.row.0 - 1) * height)
        };
        let rectangle = |out: &mut String, class: &str, area: Area, inset: u32| {
            let ((x, y), size) = (corner(area), area.size);
            let (w, h) =
                (u32::from(size.columns) * width - 2 * inset, u32::from(size.rows) * height - 2 * inset);
            writeln!(
                out,
                "<rect class=\"{class}\" x=\"{}\" y=\"{}\" width=\"{w}\" height=\"{h}\" rx=\"4\"/>",
                x + inset,
                y + inset
            )
        };
        let class = if layout.is_some() { "small" } else { "large" };
        writeln!(
            out,
            "<figure><svg class=\"{class}\" viewBox=\"0 0 {} {}\" preserveAspectRatio=\"xMinYMin\" role=\"img\" aria-label=\"The wall\">",
            columns * width,
            rows * height
        )?;
        let placed: HashMap<_, _> =
            project.displays().filter_map(|(key, display)| Some((display.cell?, (key, display)))).collect();
        for cell in project.size.area().cells() {
            rectangle(out, if placed.contains_key(&cell) { "tile" } else { "empty" }, Area::of(cell), 3)?;
            let Some((key, display)) = placed.get(&cell) else { continue };
            let (x, y) = corner(Area::of(cell));
            let link = project
                .link(key.link)
                .filter(|_| project.links.len() > 1)
                .map(|link| link.config.endpoint.short());
            let lines = [
                (26, 0, display.id.to_string()),
                (13, 18, display.name.clone()),
                (10, 32, link.unwrap_or_default()),
            ];
            for (size, down, text) in lines.into_iter().filter(|(_, _, text)| !text.is_empty()) {
                writeln!(
                    out,
                    "<text x=\"{}\" y=\"{}\" font-size=\"{size}\">{}</text>",
                    x + width / 2,
                    y + height / 2 + down,
                    Plain(shortened(&text, letters))
                )?;
            }
        }
        for zone in layout.iter().flat_map(|layout| &layout.zones) {
            rectangle(out, "zone", zone.area_in(project.size), 3)?;
        }
        writeln!(out, "</svg></figure>")
    }

    fn displays(&self, out: &mut String) -> fmt::Result {
        writeln!(
            out,
            "<h2>Displays</h2>\n<table>\n<thead><tr><th>Link</th><th>ID</th><th>Name</th><th>Place</th><th>Backup</th><th>Reading now</th></tr></thead>"
        )?;
        for link in &self.project.links {
            for display in &link.displays {
                let key = link.key_of(display.id);
                let place = display.cell.map_or("not placed".into(), |cell| cell.to_string());
                let gap = display.gap.map(|gap| format!("<br>gaps {}, {}", gap.x, gap.y)).unwrap_or_default();
                let backup = display.backup.as_ref().map_or("none".into(), |backup| backup.date());
                let class =
                    self.outcome(key).map_or("dim", |outcome| if outcome.is_good() { "good" } else { "bad" });
                write!(
                    out,
                    "<tr><td>{}</td><td class=\"word\">{}</td><td>{}</td>",
                    Plain(link.config.endpoint.short()),
                    display.id,
                    Plain(&display.name)
                )?;
                writeln!(
                    out,
                    "<td class=\"word\">{place}{gap}</td><td class=\"word\">{backup}</td><td class=\"word {class}\">{}</td></tr>",
                    self.outcome_word(key)
                )?;
                let remarks = self.remarks(key);
                if !remarks.is_empty() {
                    writeln!(
                        out,
                        "<tr><td></td><td colspan=\"5\" class=\"dim\">{}</td></tr>",
                        Plain(remarks.join(" "))
                    )?;
                }
            }
        }
        writeln!(out, "</table>")
    }

    fn layout(&self, out: &mut String, layout: &Layout) -> fmt::Result {
        let in_use =
            if layout == self.project.layout() { " <span class=\"dim\">(in use)</span>" } else { "" };
        writeln!(out, "<h3>{}{in_use}</h3>", Plain(&layout.name))?;
        self.drawing(out, Some(layout))?;
        let mut covered = 0;
        for zone in &layout.zones {
            let area = zone.area_in(self.project.size);
            covered += area.size.count();
            let input =
                zone.input.as_ref().map(|input| format!(", on input {}", Plain(input))).unwrap_or_default();
            writeln!(out, "<p>One {} picture from {}{input}.</p>", area.size, area.first)?;
        }
        if covered < self.project.size.count() {
            writeln!(out, "<p>Each display outside a frame shows a picture of its own.</p>")?;
        }
        Ok(())
    }

    fn values(&self, out: &mut String, link: &Link, displays: &[Display]) -> fmt::Result {
        let mut rows = String::new();
        for setting in &link.config.model.settings {
            let values: Vec<_> =
                displays.iter().map(|display| self.value(link.key_of(display.id), setting)).collect();
            if values.iter().all(Option::is_none) {
                continue;
            }
            write!(rows, "<tr><th>{}</th>", Plain(&setting.label))?;
            for value in values {
                match value {
                    Some((value, Source::ReadNow)) => write!(rows, "<td>{}</td>", Plain(setting.show(value))),
                    Some((value, Source::Backup)) => {
                        write!(rows, "<td>{} †</td>", Plain(setting.show(value)))
                    }
                    Some((value, Source::Written)) => {
                        write!(rows, "<td>{} ‡</td>", Plain(setting.show(value)))
                    }
                    None => write!(rows, "<td class=\"dim\">–</td>"),
                }?;
            }
            writeln!(rows, "</tr>")?;
        }
        let name = Plain(link.config.endpoint.short());
        if rows.is_empty() {
            let ids: Vec<_> = displays.iter().map(|display| display.id).collect();
            return writeln!(
                out,
                "<p>No values are known for ID {} on {name}.</p>",
                crate::protocol::describe_ids(&ids)
            );
        }
        write!(out, "<table class=\"values\">\n<thead><tr><th>{name}</th>")?;
        displays.iter().try_for_each(|display| write!(out, "<th>Display {}</th>", display.id))?;
        writeln!(out, "</tr></thead>\n{rows}</table>")
    }
}
