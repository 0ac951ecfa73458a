//! Results on standard output, as a table or as JSON, and what went wrong on standard error.

use std::collections::BTreeMap;
use std::fmt::{Display, Write as _};
use std::io::Write as _;

use serde::Serialize;

use super::{Done, Stop};
use crate::jobs::{Cause, Outcome, Report, Subject, broken_cable, explain_all};
use crate::link::Config;
use crate::model::Value;
use crate::protocol::SetId;

/// One link's reports.
pub(super) struct LinkReports {
    pub(super) link: Config,
    pub(super) reports: Vec<Report>,
    /// `None` for a command that has no project.
    pub(super) walls: Option<WallNames>,
}

pub(super) type Listed = Vec<LinkReports>;

/// The wall of each display of a link. A spare has none.
pub(super) struct WallNames {
    pub(super) by_id: BTreeMap<SetId, String>,
    pub(super) are_several: bool,
}

impl WallNames {
    fn of(&self, report: &Report) -> Option<&str> {
        self.by_id.get(&report.to.id()?).map(String::as_str)
    }
}

/// One line. A name from a file, or a reply, may hold what a terminal would obey, so each control
/// character is spelt out.
fn plain(text: impl Display) -> String {
    let mut line = String::new();
    for letter in text.to_string().chars() {
        if letter.is_control() {
            line.extend(letter.escape_default());
        } else {
            line.push(letter);
        }
    }
    line
}

/// For text that holds nothing from a file or a line, and so may have line breaks. A closed pipe,
/// as after `| head`, is no reason to stop half-way through a wall.
pub(super) fn say_own(text: impl Display) {
    let _ = writeln!(std::io::stdout(), "{text}");
}

pub(super) fn say(line: impl Display) {
    say_own(plain(line));
}

pub(super) fn warn(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{}", plain(line));
}

pub(super) fn warn_indented(lines: &[impl Display]) {
    for line in lines {
        warn(format!("  {line}"));
    }
}

pub(super) fn say_json(rows: &impl Serialize) {
    let mut json = String::new();
    for letter in serde_json::to_string_pretty(rows)
        .unwrap_or_default()
        .chars()
    {
        // JSON itself escapes only those below the space.
        if letter.is_control() && letter > ' ' {
            let _ = write!(json, "\\u{:04x}", u32::from(letter));
        } else {
            json.push(letter);
        }
    }
    say_own(json);
}

/// Prints rows with their columns lined up.
pub(super) fn say_table<const N: usize>(rows: &[[String; N]]) {
    let widths: [usize; N] = std::array::from_fn(|at| {
        rows.iter()
            .map(|row| row[at].chars().count())
            .max()
            .unwrap_or(0)
    });
    for row in rows {
        let cells = row
            .iter()
            .zip(widths)
            .filter(|(_, width)| *width > 0)
            .map(|(cell, width)| format!("{cell:width$}"));
        say(cells.collect::<Vec<_>>().join("  ").trim_end());
    }
}

#[derive(Serialize)]
pub(super) struct Row<'a> {
    /// Left out for a command that has no project, and null for a spare.
    #[serde(skip_serializing_if = "Option::is_none")]
    wall: Option<serde_json::Value>,
    link: String,
    id: u8,
    setting: &'a str,
    value: serde_json::Value,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) message: Option<String>,
}

pub(super) fn json_value(value: &Value) -> serde_json::Value {
    match value.number() {
        Some(number) if number.fract() == 0.0 => (number as i64).into(),
        Some(number) => number.into(),
        None => value.to_string().into(),
    }
}

pub(super) fn json_row<'a>(of: &LinkReports, report: &'a Report) -> Row<'a> {
    let link = &of.link;
    let (setting, value) = match &report.subject {
        Subject::Key(key) => ("key", key.name.as_str().into()),
        Subject::Action(action) => ("action", action.name.as_str().into()),
        other => (
            other.name(),
            report.value.as_ref().map(json_value).unwrap_or_default(),
        ),
    };
    Row {
        wall: of.walls.as_ref().map(|walls| walls.of(report).into()),
        link: link.endpoint.to_string(),
        id: report.to.number(),
        setting,
        value,
        status: report.outcome.word(),
        expected: report.expected.as_ref().map(json_value),
        message: report.explain(link),
    }
}

pub(super) fn table_row(of: &LinkReports, report: &Report, with_link: bool) -> [String; 6] {
    let walls = of.walls.as_ref().filter(|walls| walls.are_several);
    let wall = walls.and_then(|walls| walls.of(report)).unwrap_or_default();
    let unit = report
        .subject
        .setting()
        .and_then(|setting| setting.range())
        .map_or("", |range| &range.unit);
    let show = |value: &Value| {
        if value.number().is_some() {
            format!("{value} {unit}").trim_end().to_owned()
        } else {
            value.to_string()
        }
    };
    let value = match &report.subject {
        Subject::Key(_) => "key".into(),
        _ => report.value.as_ref().map(show).unwrap_or_default(),
    };
    let expected = report
        .expected
        .as_ref()
        .map(|expected| format!(", expected {}", show(expected)))
        .unwrap_or_default();
    let link = if with_link {
        of.link.title()
    } else {
        String::new()
    };
    [
        wall.into(),
        link,
        report.to.to_string(),
        report.subject.name().into(),
        value,
        format!("{}{expected}", report.outcome.word()),
    ]
}

/// What to tell the user about one link's results, each thing once.
fn explanations(link: &Config, reports: &[Report]) -> Vec<String> {
    let mut lines = explain_all(reports, link);
    lines.extend(broken_cable(reports));
    let has_failed_by = |causes: &[Cause], report: &Report| {
        !report.outcome.is_good() && report.cause.as_ref().is_some_and(|it| causes.contains(it))
    };
    if reports.iter().any(|it| it.cause == Some(Cause::WrongModel)) {
        lines.push(format!(
            "It is taken for {}. `scan --via {}`, with no --model, detects the model.",
            link.model.name, link.endpoint
        ));
    }
    let may_be_starting = |it| has_failed_by(&[Cause::Silence, Cause::Starting], it);
    if link.wait.is_zero() && reports.iter().any(may_be_starting) {
        lines.push("--wait SECONDS waits for a display that is starting.".into());
    }
    let is_silent = |it| has_failed_by(&[Cause::Silence, Cause::GivenUp], it);
    if !reports.is_empty() && reports.iter().all(is_silent) {
        lines.push(format!(
            "The link {} is open, but nothing answered. `scan` finds the IDs that are there.",
            link.title()
        ));
        lines.extend(
            link.silence_hints(true)
                .into_iter()
                .map(|hint| format!("  {hint}")),
        );
    }
    lines
}

/// Prints the results of each link, and fails if any is bad.
pub(super) fn results(links: &[LinkReports], json: bool) -> Done {
    let all = || {
        links
            .iter()
            .flat_map(|link| link.reports.iter().map(move |report| (link, report)))
    };
    if json {
        say_json(
            &all()
                .map(|(link, report)| json_row(link, report))
                .collect::<Vec<_>>(),
        );
    } else {
        say_table(
            &all()
                .map(|(link, report)| table_row(link, report, links.len() > 1))
                .collect::<Vec<_>>(),
        );
    }
    conclude(links)
}

/// As [`results`], with a count of the outcomes under the table.
pub(super) fn results_and_tally(links: &[LinkReports], json: bool) -> Done {
    let done = results(links, json);
    if !json {
        say(tally(links));
    }
    done
}

/// Explains what went wrong, and fails if any result is bad.
pub(super) fn conclude(links: &[LinkReports]) -> Done {
    links
        .iter()
        .flat_map(|it| explanations(&it.link, &it.reports))
        .for_each(warn);
    if links
        .iter()
        .flat_map(|it| &it.reports)
        .all(|report| report.outcome.is_good())
    {
        Ok(())
    } else {
        Err(Stop::Explained)
    }
}

/// `30 verified, 1 no-reply, 5 skipped`.
fn tally(links: &[LinkReports]) -> String {
    let mut counts: BTreeMap<Outcome, usize> = BTreeMap::new();
    links
        .iter()
        .flat_map(|it| &it.reports)
        .for_each(|report| *counts.entry(report.outcome).or_default() += 1);
    counts
        .iter()
        .map(|(outcome, count)| format!("{count} {}", outcome.word()))
        .collect::<Vec<_>>()
        .join(", ")
}
