//! The report as one self-contained page that prints well.

mod defects;
mod drawing;
mod history;
mod matching;
mod site;
mod values;
mod wall;

use std::fmt::{self, Write as _};

use super::report::Handover;
use crate::project::{DisplayKey, Link, LinkKey};
use crate::site::Severity;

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

/// The style sheet's class for a text of this severity.
fn class_of(severity: Severity) -> &'static str {
    match severity {
        Severity::Info => "plain",
        Severity::Good => "good",
        Severity::Warning => "odd",
        Severity::Bad => "bad",
    }
}

impl Handover<'_> {
    pub(crate) fn html(&self) -> String {
        let mut page = String::new();
        // Writing to a string cannot fail.
        let _ = self.page(&mut page);
        page
    }

    fn page(&self, out: &mut String) -> fmt::Result {
        let title = Plain(self.title());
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
        self.answers(out)?;
        if let [chapter] = &self.chapters[..] {
            self.state(out, chapter)?;
            self.defects(out)?;
            self.notes(out)?;
            writeln!(out, "<h2>Wall</h2>")?;
            self.grid(out, chapter)?;
            self.links(out)?;
            self.details(out, chapter)?;
        } else {
            self.walls(out)?;
            self.defects(out)?;
            self.notes(out)?;
            self.links(out)?;
            self.spares(out)?;
            for chapter in &self.chapters {
                let name = Plain(chapter.wall.label());
                writeln!(out, "<article>\n<h1><bdi>{name}</bdi></h1>")?;
                writeln!(
                    out,
                    "<p class=\"dim\"><bdi>{title}</bdi> · {}</p>",
                    self.date
                )?;
                self.state(out, chapter)?;
                self.grid(out, chapter)?;
                self.details(out, chapter)?;
                writeln!(out, "</article>")?;
            }
        }
        self.history(out)?;
        self.signatures(out)?;
        writeln!(out, "</body>\n</html>")
    }

    fn title(&self) -> String {
        let project = self.scope.project;
        let wall = self.scope.only.filter(|_| project.has_several_walls());
        match (project.name.trim(), wall) {
            ("", Some(wall)) => wall.label().into(),
            ("", None) if project.has_several_walls() => "Video walls".into(),
            ("", None) => "Video wall".into(),
            (site, Some(wall)) => format!("{site}: {}", wall.label()),
            (site, None) => site.into(),
        }
    }

    /// `7`, or `B7` where there are several links.
    fn tag(&self, key: DisplayKey) -> String {
        format!("{}{}", self.letter(key.link), key.id)
    }

    /// A link's name is too long for a tile, so each of several gets a letter.
    fn letter(&self, key: LinkKey) -> String {
        let links = &self.scope.project.links;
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
}
