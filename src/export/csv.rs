//! The report as a table for spreadsheets, a row a display.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::report::{Handover, Source};
use crate::model::{Setting, Value};

/// The columns before those of the settings.
const FIRST_HEADS: [&str; 13] = [
    "project",
    "date",
    "link",
    "model",
    "baud",
    "id",
    "name",
    "column",
    "row",
    "status",
    "remarks",
    "backup",
    "not read now",
];
/// The columns after them. Scripts count columns, so a new one goes at the end.
const LAST_HEADS: [&str; 5] = ["notes", "live layout", "wall", "serial", "out of service"];

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Separator {
    #[default]
    Comma,
    /// With decimal commas, as spreadsheets in much of Europe expect
    Semicolon,
}

impl Separator {
    fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
        }
    }

    /// Where else a spreadsheet may split the table. It then overlooks our quotes too, since they
    /// no longer stand at the start of a cell, and so a line break starts a row.
    fn other_splits(self) -> [char; 4] {
        match self {
            Self::Comma => [';', '\t', '\r', '\n'],
            Self::Semicolon => [',', '\t', '\r', '\n'],
        }
    }

    /// A spreadsheet that splits at semicolons would read 20.5 as the 20th of May.
    fn number(self, number: &Value) -> String {
        match self {
            Self::Comma => number.to_string(),
            Self::Semicolon => number.to_string().replace('.', ","),
        }
    }
}

/// Whether a spreadsheet would run a cell that starts with `text`. Some read the wide forms too.
fn is_formula(text: &str) -> bool {
    text.trim_start_matches(|c: char| c.is_whitespace() || c == '"')
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Puts an apostrophe, which keeps a cell text, wherever a formula could start.
fn guard(text: &str, separator: Separator) -> String {
    let mut safe = String::new();
    if text.starts_with(['\t', '\r', '\n']) {
        safe.push('\'');
    }
    for piece in text.split_inclusive(separator.other_splits()) {
        if is_formula(piece) {
            safe.push('\'');
        }
        safe.push_str(piece);
    }
    safe
}

impl Handover<'_> {
    pub(super) fn csv(&self, separator: Separator) -> Result<Vec<u8>, csv::Error> {
        let as_text = |text: &str| guard(text, separator);
        let project = self.scope.project;
        let mut columns: Vec<&Arc<Setting>> = Vec::new();
        for setting in project
            .links
            .iter()
            .flat_map(|link| &link.config.model.settings)
        {
            if !columns.iter().any(|column| column.name == setting.name) {
                columns.push(setting);
            }
        }
        // Without the byte-order mark, Excel takes UTF-8 for the local code page.
        let mut table = csv::WriterBuilder::new()
            .delimiter(separator.byte())
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::from("\u{FEFF}"));
        table.write_record(
            FIRST_HEADS
                .into_iter()
                .chain(columns.iter().map(|setting| &*setting.name))
                .chain(LAST_HEADS)
                .map(as_text),
        )?;
        for link in &project.links {
            for display in link.displays.iter().filter(|it| self.scope.holds(it)) {
                let key = link.key_of(display.id);
                let model = &link.config.model;
                let values: Vec<_> = columns
                    .iter()
                    .map(|column| self.value(key, model.setting(&column.name)?))
                    .collect();
                let saved = columns
                    .iter()
                    .zip(&values)
                    .filter(|(_, value)| value.is_some_and(|(_, from)| from != Source::ReadNow));
                let mut row = vec![
                    as_text(&project.name),
                    self.date.clone(),
                    as_text(&link.labelled_config().title()),
                    as_text(&model.name),
                    link.config.baud.to_string(),
                    display.id.to_string(),
                    as_text(&display.name),
                    display
                        .cell
                        .map(|cell| cell.column.0.to_string())
                        .unwrap_or_default(),
                    display
                        .cell
                        .map(|cell| cell.row.0.to_string())
                        .unwrap_or_default(),
                    self.outcome_word(key).into(),
                    as_text(&self.remarks(key).join(" ")),
                    display
                        .backup
                        .as_ref()
                        .map(|backup| backup.date())
                        .unwrap_or_default(),
                    as_text(
                        &saved
                            .map(|(setting, _)| &*setting.name)
                            .collect::<Vec<_>>()
                            .join(" "),
                    ),
                ];
                row.extend(values.iter().map(|value| match value {
                    Some((number @ Value::Number(_), _)) => separator.number(number),
                    // A spreadsheet would read the aspect 16:9 as a time of day.
                    Some((Value::Name(name), _)) if name.contains(':') => {
                        as_text(&format!("'{name}"))
                    }
                    Some((other, _)) => as_text(&other.to_string()),
                    None => String::new(),
                }));
                row.push(as_text(&project.notes));
                let chapter = self.chapter_of(display);
                let live = chapter.and_then(|it| Some(&*it.wall.layouts[it.live_layout()?].name));
                row.extend([
                    as_text(live.unwrap_or_default()),
                    as_text(chapter.map_or("", |it| it.wall.label())),
                    as_text(&display.serial),
                    if display.out_of_service { "yes" } else { "no" }.into(),
                ]);
                table.write_record(row)?;
            }
        }
        table
            .into_inner()
            .map_err(|error| error.into_error().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_formula_starts_wherever_a_spreadsheet_may_split() {
        for (text, safe) in [
            ("=1+1", "'=1+1"),
            ("a;=1+1", "a;'=1+1"),
            ("a; +1;@b;-c", "a;' +1;'@b;'-c"),
            ("a;\"=1+1\"", "a;'\"=1+1\""),
            ("a\t=1", "a\t'=1"),
            ("a\r\n=1", "a\r\n'=1"),
            ("\t=1", "'\t'=1"),
            ("a;＝1", "a;'＝1"),
            ("Left; top-row, a=b", "Left; top-row, a=b"),
        ] {
            assert_eq!(guard(text, Separator::Comma), safe);
        }
        assert_eq!(guard("a,=1;=2", Separator::Semicolon), "a,'=1;=2");
    }
}
