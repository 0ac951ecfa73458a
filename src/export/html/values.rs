//! Each display's values, a column a display.

use std::fmt::{self, Write as _};

use super::{Handover, Plain};
use crate::export::report::Source;
use crate::jobs::Outcome;
use crate::model::Setting;
use crate::project::{DisplayKey, Link, WallRef};
use crate::protocol::describe_ids;

/// As many displays as fit side by side on a printed page.
const DISPLAYS_A_TABLE: usize = 6;

fn ids(keys: &[DisplayKey]) -> String {
    describe_ids(&keys.iter().map(|key| key.id).collect::<Vec<_>>())
}

impl Handover<'_> {
    pub(super) fn values(&self, out: &mut String, wall: WallRef, chains: &[&Link]) -> fmt::Result {
        if chains.is_empty() {
            return Ok(());
        }
        let read = if self.reads.is_some() {
            "Unmarked values were read for this report. "
        } else {
            ""
        };
        let marks =
            "† is from the backup. ‡ is as last written, and cannot be read. – is not known.";
        self.heading(out, wall, "Values")?;
        writeln!(out, "<p class=\"legend\">{read}{marks}</p>")?;
        chains
            .iter()
            .try_for_each(|link| self.values_of(out, wall, link))
    }

    fn values_of(&self, out: &mut String, wall: WallRef, link: &Link) -> fmt::Result {
        self.link_heading(out, link)?;
        let all: Vec<&Setting> = link
            .config
            .model
            .settings
            .iter()
            .map(|setting| &**setting)
            .collect();
        let (known, mut unknown): (Vec<_>, Vec<_>) = (link.displays.iter())
            .filter(|display| wall.holds(display))
            .map(|display| link.key_of(display.id))
            .partition(|key| {
                all.iter()
                    .any(|setting| self.value(*key, setting).is_some())
            });
        if known.len() <= DISPLAYS_A_TABLE {
            self.side_by_side(out, &all, &known)?;
        } else {
            // One silent display would otherwise make every value differ.
            let (read, saved): (Vec<_>, Vec<_>) = known
                .iter()
                .partition(|key| self.outcome(**key) == Some(Outcome::Ok));
            self.shared_then_own(out, &all, &read)?;
            self.shared_then_own(out, &all, &saved)?;
        }
        unknown.retain(|key| wall.display(*key).is_some_and(|it| !it.out_of_service));
        if !unknown.is_empty() {
            writeln!(out, "<p>No values are known for ID {}.</p>", ids(&unknown))?;
        }
        Ok(())
    }

    /// What many displays share is printed once, which spares a large wall dozens of pages.
    fn shared_then_own(
        &self,
        out: &mut String,
        settings: &[&Setting],
        keys: &[DisplayKey],
    ) -> fmt::Result {
        if keys.len() <= DISPLAYS_A_TABLE {
            return self.side_by_side(out, settings, keys);
        }
        let (shared, own): (Vec<&Setting>, Vec<_>) = (settings.iter()).partition(|setting| {
            keys.iter()
                .all(|key| self.value(*key, setting) == self.value(keys[0], setting))
        });
        self.table(
            out,
            &shared,
            &[(format!("Each of displays {}", ids(keys)), keys[0])],
            DISPLAYS_A_TABLE,
        )?;
        keys.chunks(DISPLAYS_A_TABLE)
            .try_for_each(|keys| self.side_by_side(out, &own, keys))
    }

    fn side_by_side(
        &self,
        out: &mut String,
        settings: &[&Setting],
        keys: &[DisplayKey],
    ) -> fmt::Result {
        let title = |key: &DisplayKey| (format!("Display {}", self.tag(*key)), *key);
        self.table(
            out,
            settings,
            &keys.iter().map(title).collect::<Vec<_>>(),
            1,
        )
    }

    /// Each of `columns` is `span` columns wide. A table with no value is left out.
    fn table(
        &self,
        out: &mut String,
        settings: &[&Setting],
        columns: &[(String, DisplayKey)],
        span: usize,
    ) -> fmt::Result {
        let is_known = |setting: &&&Setting| {
            columns
                .iter()
                .any(|(_, key)| self.value(*key, setting).is_some())
        };
        let mut rows = settings.iter().filter(is_known).peekable();
        if rows.peek().is_none() {
            return Ok(());
        }
        // Empty cells keep the columns of a short table in line with the others.
        let rest = "<td></td>".repeat(DISPLAYS_A_TABLE - columns.len() * span);
        write!(out, "<table class=\"values\">\n<thead><tr><th>Setting</th>")?;
        columns
            .iter()
            .try_for_each(|(title, _)| write!(out, "<th colspan=\"{span}\">{title}</th>"))?;
        writeln!(out, "{rest}</tr></thead>")?;
        for setting in rows {
            write!(out, "<tr><th>{}</th>", Plain(&setting.label))?;
            for (_, key) in columns {
                let (text, mark) = match self.value(*key, setting) {
                    Some((value, Source::ReadNow)) => (setting.show(value), ""),
                    Some((value, Source::Backup)) => (setting.show(value), "\u{A0}†"),
                    Some((value, Source::Written)) => (setting.show(value), "\u{A0}‡"),
                    None => ("–".into(), ""),
                };
                write!(out, "<td colspan=\"{span}\">{}{mark}</td>", Plain(text))?;
            }
            writeln!(out, "{rest}</tr>")?;
        }
        writeln!(out, "</table>")
    }
}
