//! The report as a table for spreadsheets, a row a display.

use std::sync::Arc;

use super::report::{Handover, Source};
use crate::model::{Setting, Value};

/// Where a spreadsheet may split a table that has commas. It then overlooks our quotes too, since
/// they no longer stand at the start of a cell, and so a line break starts a row.
const OTHER_SPLITS: [char; 4] = [';', '\t', '\r', '\n'];

/// Whether a spreadsheet would run a cell that starts with `text`. Some read the wide forms too.
fn is_formula(text: &str) -> bool {
    text.trim_start_matches(|c: char| c.is_whitespace() || c == '"')
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Puts an apostrophe, which keeps a cell text, wherever a formula could start.
fn as_text(text: &str) -> String {
    let mut safe = String::new();
    if text.starts_with(['\t', '\r', '\n']) {
        safe.push('\'');
    }
    for piece in text.split_inclusive(OTHER_SPLITS) {
        if is_formula(piece) {
            safe.push('\'');
        }
        safe.push_str(piece);
    }
    safe
}

impl Handover<'_> {
    pub(super) fn csv(&self) -> Result<Vec<u8>, csv::Error> {
        let project = self.project;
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
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::from("\u{FEFF}"));
        let heads = [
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
        table.write_record(
            heads
                .into_iter()
                .chain(columns.iter().map(|setting| &*setting.name))
                .chain(["notes"])
                .map(as_text),
        )?;
        for link in &project.links {
            for display in &link.displays {
                let (key, model) = (link.key_of(display.id), &link.config.model);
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
                    as_text(&link.config.endpoint.to_string()),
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
                    Some((number @ Value::Number(_), _)) => number.to_string(),
                    // A spreadsheet would read the aspect 16:9 as a time of day.
                    Some((Value::Name(name), _)) if name.contains(':') => {
                        as_text(&format!("'{name}"))
                    }
                    Some((other, _)) => as_text(&other.to_string()),
                    None => String::new(),
                }));
                row.push(as_text(&project.notes));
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
            assert_eq!(as_text(text), safe);
        }
    }
}
