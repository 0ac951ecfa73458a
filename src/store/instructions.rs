//! What has been asked for by hand, and what the program in charge passes on to the next.

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension as _, Row, params};

use super::ProjectId;
use super::columns::{json, nanoseconds, parsed, time};
use crate::site::record::{ChargeNotes, Given, Instruction};

/// A hold counts for as long as an event that it put off may be the last of its kind: a year.
const HOLD_KEPT_NANOSECONDS: i64 = 400 * 86_400 * 1_000_000_000;

fn held_until(instruction: &Instruction) -> Option<Timestamp> {
    match instruction {
        Instruction::Hold { until, .. } => Some(*until),
        _ => None,
    }
}

pub(super) fn give(
    store: &Connection,
    project: ProjectId,
    author: i64,
    given: &Given,
) -> rusqlite::Result<()> {
    let now = nanoseconds(given.time);
    store.execute(
        "DELETE FROM instructions WHERE project = ? AND held_until < ?",
        [project, now.saturating_sub(HOLD_KEPT_NANOSECONDS)],
    )?;
    store.execute(
        "INSERT OR REPLACE INTO instructions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
        params![
            project,
            given.instruction.subject(),
            author,
            now,
            json(&given.instruction)?,
            given.is_done,
            held_until(&given.instruction).map(nanoseconds),
        ],
    )?;
    Ok(())
}

/// Another program's instruction that came after the number `known` is not the one that is meant.
pub(super) fn finish(
    store: &Connection,
    project: ProjectId,
    subject: &str,
    author: i64,
    known: i64,
) -> rusqlite::Result<()> {
    store.execute(
        "UPDATE instructions SET is_done = 1
         WHERE project = ? AND subject = ? AND (author = ? OR number <= ?)",
        params![project, subject, author, known],
    )?;
    Ok(())
}

fn given(row: &Row) -> Option<Given> {
    Some(Given {
        time: time(row.get("time").ok()?),
        instruction: parsed(row, "instruction")?,
        is_done: row.get("is_done").ok()?,
    })
}

/// In the order given, with the number of the newest.
pub(super) fn all(store: &Connection, project: ProjectId) -> rusqlite::Result<(Vec<Given>, i64)> {
    let mut query =
        store.prepare("SELECT * FROM instructions WHERE project = ? ORDER BY number")?;
    let (mut rows, mut all, mut newest) = (query.query([project])?, Vec::new(), 0);
    while let Some(row) = rows.next()? {
        newest = row.get("number")?;
        all.extend(given(row));
    }
    Ok((all, newest))
}

pub(super) fn any_after(
    store: &Connection,
    file: &str,
    number: i64,
    not_by: i64,
) -> rusqlite::Result<bool> {
    store.query_row(
        "SELECT EXISTS (SELECT 1 FROM instructions WHERE number > ? AND author != ?
         AND project = (SELECT number FROM projects WHERE file = ?))",
        params![number, not_by, file],
        |row| row.get(0),
    )
}

pub(super) fn notes(store: &Connection, project: ProjectId) -> rusqlite::Result<ChargeNotes> {
    let query = "SELECT notes FROM projects WHERE number = ?";
    let notes = store.query_row(query, [project], |row| Ok(parsed(row, "notes")));
    Ok(notes.optional()?.flatten().unwrap_or_default())
}

pub(super) fn set_notes(
    store: &Connection,
    project: ProjectId,
    notes: &ChargeNotes,
) -> rusqlite::Result<()> {
    let change = "UPDATE projects SET notes = ? WHERE number = ?";
    store.execute(change, params![json(notes)?, project])?;
    Ok(())
}
