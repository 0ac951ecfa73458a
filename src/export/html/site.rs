//! What the report says once for the whole site: its walls, links and spares, and the lines to sign.

use std::fmt::{self, Write as _};

use super::{Handover, Plain, class_of, open_table};
use crate::export::strings::link_settings;
use crate::jobs::Outcome;
use crate::link::Endpoint;
use crate::project::Link;
use crate::text::count;

impl Handover<'_> {
    /// How many displays answered. Those that are out of service are counted apart.
    pub(super) fn answers(&self, out: &mut String) -> fmt::Result {
        let displays = self.chapters.iter().flat_map(|it| it.wall.displays());
        let (defects, asked): (Vec<_>, Vec<_>) = displays.partition(|(_, it)| it.out_of_service);
        write!(out, "<p class=\"verdict\">")?;
        if self.reads.is_some() {
            let outcomes = asked.iter().map(|(key, _)| self.outcome(*key));
            let good = outcomes.filter(|it| *it == Some(Outcome::Ok)).count();
            let class = if good == asked.len() { "good" } else { "bad" };
            let which = if defects.is_empty() {
                ""
            } else {
                " in service"
            };
            write!(
                out,
                "<span class=\"{class}\">{good} of {}{which} answered without an error.</span>",
                count(asked.len(), "display")
            )?;
        } else {
            write!(
                out,
                "Made offline: nothing was checked against the displays."
            )?;
        }
        match defects.len() {
            0 => {}
            1 => write!(out, " 1 display is out of service.")?,
            several => write!(out, " {several} displays are out of service.")?,
        }
        if let Some(caution) = self.caution() {
            write!(out, " <span class=\"odd\">{caution}</span>")?;
        }
        let is_demo = |it: &Link| it.config.endpoint == Endpoint::Demo && !it.displays.is_empty();
        if self.scope.links().into_iter().any(is_demo) {
            write!(out, " The displays of the demo link are simulated.")?;
        }
        writeln!(out, "</p>")
    }

    pub(super) fn walls(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "<h2>Walls</h2>")?;
        open_table(
            out,
            &[("Wall", 22), ("Size", 9), ("Displays", 21), ("State", 48)],
        )?;
        for chapter in &self.chapters {
            let wall = chapter.wall;
            let all = wall.displays().count();
            let defects = match all - wall.in_service().count() {
                0 => String::new(),
                some => format!(" ({some} out of service)"),
            };
            let status = chapter.status.as_ref();
            let (class, state) = status.map_or(("dim", "Not checked."), |it| {
                (class_of(it.severity), &it.line)
            });
            write!(
                out,
                "<tr><td><b><bdi>{}</bdi></b></td><td>{}</td><td>{all}{defects}</td>",
                Plain(wall.label()),
                wall.size
            )?;
            write!(out, "<td class=\"{class}\">{}", Plain(state))?;
            self.differing(out, wall)?;
            writeln!(out, "</td></tr>")?;
        }
        writeln!(out, "</table>")
    }

    pub(super) fn notes(&self, out: &mut String) -> fmt::Result {
        let notes = &self.scope.project.notes;
        if notes.trim().is_empty() {
            return Ok(());
        }
        writeln!(
            out,
            "<h2>Site notes</h2>\n<p class=\"notes\">{}</p>",
            Plain(notes)
        )
    }

    pub(super) fn links(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "<section>\n<h2>Links</h2>")?;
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
        for link in self.scope.links() {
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
        writeln!(out, "</table>\n</section>")
    }

    pub(super) fn spares(&self, out: &mut String) -> fmt::Result {
        let mut spares = self.scope.project.spares().peekable();
        if spares.peek().is_none() {
            return Ok(());
        }
        writeln!(out, "<h2>Spares</h2>")?;
        writeln!(
            out,
            "<p class=\"legend\">These belong to no wall, so no scene reaches them.</p>"
        )?;
        open_table(
            out,
            &[
                ("ID", 8),
                ("Name", 39),
                ("Serial number", 32),
                ("State", 21),
            ],
        )?;
        for (key, display) in spares {
            let (class, word) = self.reading(key, display);
            writeln!(
                out,
                "<tr><td>{}</td><td dir=\"auto\">{}</td><td>{}</td><td class=\"{class}\">{word}</td></tr>",
                self.tag(key),
                Plain(&display.name),
                Plain(&display.serial)
            )?;
        }
        writeln!(out, "</table>")
    }

    pub(super) fn signatures(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "<section class=\"signatures\">\n<h2>Handover</h2>")?;
        // The lines may fall on a page of their own, so they say what is signed.
        writeln!(
            out,
            "<p><bdi>{}</bdi> is handed over as this report of {} describes it, with {}.</p>",
            Plain(self.title()),
            self.date,
            self.count_defects()
        )?;
        for party in ["Installer", "Customer"] {
            writeln!(
                out,
                "<div><b>{party}</b><span>Name</span><span>Date</span><span>Signature</span></div>"
            )?;
        }
        writeln!(out, "</section>")
    }
}
