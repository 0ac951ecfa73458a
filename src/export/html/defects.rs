//! The open defects: displays that are out of service, did not answer, or differ.

use std::fmt::{self, Write as _};

use super::{Handover, Plain, class_of, open_table};
use crate::export::report::Chapter;
use crate::project::{Display, DisplayKey};
use crate::site::Condition;
use crate::text::count;

/// What is wrong with a display in a word or two, and the class that colours it.
pub(super) type Mark = (&'static str, &'static str);

impl Handover<'_> {
    /// `None` if the display has no defect. A spare has no `chapter`.
    pub(super) fn mark(
        &self,
        chapter: Option<&Chapter>,
        key: DisplayKey,
        display: &Display,
    ) -> Option<Mark> {
        if display.out_of_service {
            return Some(("out", Condition::OutOfService.word()));
        }
        let status = chapter?.status.as_ref()?;
        let own = status.displays.get(&key)?;
        match self.outcome(key)? {
            _ if status.stands_out(own) => Some((class_of(own.severity()), own.word())),
            outcome if !outcome.is_good() => Some(("bad", outcome.word())),
            _ => self.differs(key).then_some(("odd", "differs")),
        }
    }

    /// Wall by wall, and then the spares.
    fn open_defects(&self) -> Vec<(Option<&Chapter<'_>>, DisplayKey, &Display, Mark)> {
        let on_walls = self
            .chapters
            .iter()
            .flat_map(|chapter| chapter.wall.displays().map(move |it| (Some(chapter), it)));
        let spares = self
            .scope
            .project
            .spares()
            .filter(|(_, it)| self.scope.holds(it));
        let all = on_walls.chain(spares.map(|it| (None, it)));
        all.filter_map(|(chapter, (key, display))| {
            Some((chapter, key, display, self.mark(chapter, key, display)?))
        })
        .collect()
    }

    fn count_unchecked(&self) -> usize {
        let displays = self.chapters.iter().flat_map(|it| it.wall.in_service());
        displays
            .filter(|(key, _)| self.outcome(*key).is_none())
            .count()
    }

    /// As in `2 open defects and 3 displays not checked`.
    pub(super) fn count_defects(&self) -> String {
        match (self.open_defects().len(), self.count_unchecked()) {
            (0, 0) => "no open defects".into(),
            (0, unchecked) => format!("{} not checked", count(unchecked, "display")),
            (defects, 0) => count(defects, "open defect"),
            (defects, unchecked) => format!(
                "{} and {} not checked",
                count(defects, "open defect"),
                count(unchecked, "display")
            ),
        }
    }

    pub(super) fn defects(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "<h2>Open defects</h2>")?;
        let defects = self.open_defects();
        let unchecked = self.count_unchecked();
        if unchecked > 0 {
            let lead = if defects.is_empty() {
                "None is known"
            } else {
                "There may be more"
            };
            let were = if unchecked == 1 { "was" } else { "were" };
            writeln!(
                out,
                "<p>{lead}: {} {were} not checked.</p>",
                count(unchecked, "display")
            )?;
        } else if defects.is_empty() {
            writeln!(out, "<p>There are no open defects.</p>")?;
        }
        if defects.is_empty() {
            return Ok(());
        }
        open_table(out, &[("Display", 31), ("Place", 21), ("Defect", 48)])?;
        for (chapter, key, display, (class, word)) in defects {
            write!(
                out,
                "<tr><td><b>{}</b> <bdi>{}</bdi>",
                self.tag(key),
                Plain(&display.name)
            )?;
            if !display.serial.is_empty() {
                write!(
                    out,
                    "<br><span class=\"dim\">Serial number {}</span>",
                    Plain(&display.serial)
                )?;
            }
            write!(out, "</td><td>")?;
            if self.chapters.len() > 1 {
                let wall = chapter.map_or("Spare", |it| it.wall.label());
                write!(out, "<bdi>{}</bdi><br>", Plain(wall))?;
            }
            if let Some(cell) = display.cell {
                write!(out, "{cell}")?;
            }
            writeln!(
                out,
                "</td><td><b class=\"{class}\">{word}</b><br>{}</td></tr>",
                Plain(self.explain(chapter, key, display))
            )?;
        }
        writeln!(out, "</table>")
    }

    fn explain(&self, chapter: Option<&Chapter>, key: DisplayKey, display: &Display) -> String {
        if display.out_of_service {
            return "No scene reaches it, and it was not checked.".into();
        }
        let mut sentences = self.remarks(key);
        let own = chapter.and_then(|it| it.status.as_ref()?.displays.get(&key));
        // The remarks have the differences and the errors, but nothing of heat or signal.
        match own {
            Some(own) if sentences.is_empty() => sentences.push(own.explain()),
            Some(own) => sentences.extend(own.near_shutdown.map(|heat| heat.describe() + ".")),
            None => {}
        }
        sentences.join(" ")
    }
}
