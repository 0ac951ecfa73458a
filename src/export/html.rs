//! The report as one self-contained page that prints well.

mod drawing;
mod matching;
mod values;

use std::fmt::{self, Write as _};

use super::report::Handover;
use super::strings::link_settings;
use crate::jobs::Outcome;
use crate::link::Endpoint;
use crate::model::Role;
use crate::project::{Link, LinkKey};
use crate::text::count;
use crate::wall::Layout;

/// Text that stays text inside a page.
struct Plain<T>(T);

impl<T: fmt::Display> fmt::Display for Plain<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .to_string()
            .chars()
            .try_for_each(|letter| match letter {
                '&' => f.write_str("&amp;"),
                '<' => f.write_str("&lt;"),
                '>' => f.write_str("&gt;"),
                '"' => f.write_str("&quot;"),
                '\'' => f.write_str("&#39;"),
                _ => f.write_char(letter),
            })
    }
}

/// A, B and on to AA, as a spreadsheet counts its columns.
fn letters(index: usize) -> String {
    let before = (index / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (index % 26) as u8))
}

/// A table's opening, with each column's title and its share of the width.
fn open_table(out: &mut String, columns: &[(&str, u8)]) -> fmt::Result {
    write!(out, "<table>\n<thead><tr>")?;
    columns
        .iter()
        .try_for_each(|(title, share)| write!(out, "<th style=\"width:{share}%\">{title}</th>"))?;
    writeln!(out, "</tr></thead>")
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
        let title = Plain(if project.name.trim().is_empty() {
            "Video wall"
        } else {
            &project.name
        });
        writeln!(
            out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">"
        )?;
        writeln!(
            out,
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
        )?;
        writeln!(
            out,
            "<title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>",
            include_str!("report.css")
        )?;
        writeln!(
            out,
            "<h1><bdi>{title}</bdi></h1>\n<p class=\"dim\">Handover report · {} · Wallwright {}</p>",
            self.date,
            env!("CARGO_PKG_VERSION")
        )?;
        self.verdict(out)?;
        if !project.notes.trim().is_empty() {
            writeln!(
                out,
                "<h2>Site notes</h2>\n<p class=\"notes\">{}</p>",
                Plain(&project.notes)
            )?;
        }
        let size = self.wall.wall.size;
        let gap = self.wall.wall.gap;
        writeln!(
            out,
            "<h2>Wall</h2>\n<p>{size} (columns × rows), seen from the front. {}. Gaps {}, {}.</p>",
            self.wall.wall.turn.label(),
            gap.x,
            gap.y
        )?;
        self.drawing(out, None)?;
        if project.links.len() > 1 {
            writeln!(
                out,
                "<p class=\"dim\">The letter before an ID is the display's link.</p>"
            )?;
        }
        self.matching(out)?;
        self.links(out)?;
        writeln!(out, "<h2>Displays</h2>")?;
        self.chains()
            .try_for_each(|link| self.displays(out, link))?;
        writeln!(out, "<h2>Layouts</h2>")?;
        self.wall
            .wall
            .layouts
            .iter()
            .try_for_each(|layout| self.layout(out, layout))?;
        self.scenes(out)?;
        self.values(out)?;
        writeln!(out, "</body>\n</html>")
    }

    /// The links that have displays.
    fn chains(&self) -> impl Iterator<Item = &Link> {
        self.project
            .links
            .iter()
            .filter(|link| !link.displays.is_empty())
    }

    /// A link's name is too long for a tile, so each of several gets a letter.
    fn letter(&self, key: LinkKey) -> String {
        let links = &self.project.links;
        if links.len() == 1 {
            return String::new();
        }
        links
            .iter()
            .position(|link| link.key == key)
            .map(letters)
            .unwrap_or_default()
    }

    fn link_heading(&self, out: &mut String, link: &Link) -> fmt::Result {
        match self.letter(link.key).as_str() {
            "" => Ok(()),
            letter => writeln!(
                out,
                "<h3>Link {letter} <span class=\"dim\">{}</span></h3>",
                Plain(link.labelled_config().title())
            ),
        }
    }

    fn links(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "<h2>Links</h2>")?;
        open_table(
            out,
            &[
                ("Link", 34),
                ("Model", 13),
                ("Settings", 32),
                ("Time-out", 11),
                ("Pause", 10),
            ],
        )?;
        for link in &self.project.links {
            let config = &link.labelled_config();
            write!(
                out,
                "<tr><td><b>{}</b> {}</td>",
                self.letter(link.key),
                Plain(config.title_and_endpoint())
            )?;
            write!(
                out,
                "<td>{}</td><td>{}</td>",
                Plain(&config.model.name),
                link_settings(config)
            )?;
            writeln!(
                out,
                "<td>{} ms</td><td>{} ms</td></tr>",
                config.timeout.as_millis(),
                config.pause.as_millis()
            )?;
        }
        writeln!(out, "</table>")
    }

    fn verdict(&self, out: &mut String) -> fmt::Result {
        let all = self.project.displays().count();
        let good = self
            .project
            .displays()
            .filter(|(key, _)| self.outcome(*key) == Some(Outcome::Ok))
            .count();
        write!(out, "<p class=\"verdict\">")?;
        if self.readings.is_some() {
            let class = if good == all { "good" } else { "bad" };
            write!(
                out,
                "<span class=\"{class}\">{good} of {} answered without an error.</span>",
                count(all, "display")
            )?;
        } else {
            write!(
                out,
                "Made offline: nothing was checked against the displays."
            )?;
        }
        if let Some(caution) = self.caution() {
            write!(out, " <span class=\"odd\">{caution}</span>")?;
        }
        if self
            .chains()
            .any(|link| link.config.endpoint == Endpoint::Demo)
        {
            write!(out, " The displays of the demo link are simulated.")?;
        }
        writeln!(out, "</p>")?;
        self.live(out)?;
        for link in self.chains() {
            let unchecked = self.unchecked(link).join(", ");
            let link = link.labelled_config().title();
            if !unchecked.is_empty() {
                let text = format!(
                    "The displays on {link} do not report {unchecked}, so those were not checked."
                );
                writeln!(out, "<p>{}</p>", Plain(text))?;
            }
        }
        Ok(())
    }

    fn live(&self, out: &mut String) -> fmt::Result {
        let project = self.project;
        let Some(truth) = &self.truth else {
            return Ok(());
        };
        write!(out, "<p>{}", Plain(truth.describe_live(self.wall)))?;
        if self.live_layout() != Some(truth.layout) {
            let name = Plain(&self.wall.wall.layouts[truth.layout].name);
            write!(out, " The remarks compare with &quot;{name}&quot;.")?;
        }
        if let Some(mixed) = truth.describe_mixed(project) {
            write!(out, " <span class=\"odd\">{}</span>", Plain(mixed))?;
        }
        writeln!(out, "</p>")
    }

    fn displays(&self, out: &mut String, link: &Link) -> fmt::Result {
        self.link_heading(out, link)?;
        open_table(
            out,
            &[
                ("ID", 6),
                ("Name", 41),
                ("Place", 20),
                ("Backup", 19),
                ("Reading now", 14),
            ],
        )?;
        for display in &link.displays {
            let key = link.key_of(display.id);
            let place = display
                .cell
                .map_or("not placed".into(), |cell| cell.to_string());
            let gap = display
                .gap
                .map(|gap| format!("<br>gaps {}, {}", gap.x, gap.y))
                .unwrap_or_default();
            let backup = display
                .backup
                .as_ref()
                .map_or("none".into(), |backup| backup.date());
            let class =
                self.outcome(key).map_or(
                    "dim",
                    |outcome| if outcome.is_good() { "good" } else { "bad" },
                );
            // A body of its own keeps a display and its remarks on one page.
            write!(out, "<tbody class=\"display\"><tr><td>{}</td>", display.id)?;
            write!(
                out,
                "<td dir=\"auto\">{}</td><td>{place}{gap}</td><td>{backup}</td>",
                Plain(&display.name)
            )?;
            let (class, but) = if self.differs(key) {
                ("odd", ", differs")
            } else {
                (class, "")
            };
            write!(
                out,
                "<td class=\"{class}\">{}{but}</td></tr>",
                self.outcome_word(key)
            )?;
            let remarks = self.remarks(key).join(" ");
            if !remarks.is_empty() {
                write!(
                    out,
                    "<tr><td></td><td colspan=\"4\" class=\"remarks\">{}</td></tr>",
                    Plain(remarks)
                )?;
            }
            writeln!(out, "</tbody>")?;
        }
        writeln!(out, "</table>")
    }

    /// An input as its socket is labelled.
    fn input_label(&self, name: &str) -> String {
        let mut inputs = self
            .chains()
            .filter_map(|link| link.config.model.role(Role::Input));
        inputs
            .find_map(|input| Some(input.show(&input.parse(name).ok()?)))
            .unwrap_or_else(|| name.into())
    }

    fn scenes(&self, out: &mut String) -> fmt::Result {
        if self.wall.wall.scenes.is_empty() {
            return Ok(());
        }
        writeln!(out, "<h2>Scenes</h2>")?;
        open_table(out, &[("Scene", 30), ("What it sets", 70)])?;
        for scene in &self.wall.wall.scenes {
            writeln!(
                out,
                "<tr><td dir=\"auto\">{}</td><td>{}</td></tr>",
                Plain(&scene.name),
                Plain(scene.summary(self.wall))
            )?;
        }
        writeln!(out, "</table>")
    }

    fn layout(&self, out: &mut String, layout: &Layout) -> fmt::Result {
        let live = self.live_layout().map(|at| &self.wall.wall.layouts[at]);
        let mark = if live == Some(layout) {
            " <span class=\"dim\">(live)</span>"
        } else {
            ""
        };
        writeln!(
            out,
            "<section>\n<h3><bdi>{}</bdi>{mark}</h3>",
            Plain(&layout.name)
        )?;
        self.drawing(out, Some(layout))?;
        let mut covered = 0;
        for zone in &layout.zones {
            let area = zone.area_in(self.wall.wall.size);
            covered += area.size.count();
            let input = zone
                .input
                .as_ref()
                .map(|input| format!(", on input {}", Plain(self.input_label(input))));
            writeln!(
                out,
                "<p>One {} picture from {}{}.</p>",
                area.size,
                area.first,
                input.unwrap_or_default()
            )?;
        }
        if covered < self.wall.wall.size.count() {
            let which = if covered > 0 { " outside a frame" } else { "" };
            writeln!(
                out,
                "<p>Each display{which} shows a picture of its own.</p>"
            )?;
        }
        writeln!(out, "</section>")
    }
}
