//! Values that are owed to displays, each with the run that borrowed it.

use std::path::Path;

use jiff::Timestamp;
use rusqlite::{Connection, Row, TransactionBehavior, params};

use super::run::Run;
use crate::engine::{DebtRecord, RecordId, StoredArrear};
use crate::protocol::SetId;
use crate::text::fnv;

fn digest(project: &str) -> Option<i64> {
    let text = crate::text::read(Path::new(project), 64).ok()?;
    Some(fnv(&text).cast_signed())
}

pub(super) fn amend(
    store: &mut Connection,
    run: &mut Run,
    project: Option<&str>,
    struck: &[RecordId],
    new: &[DebtRecord],
) -> rusqlite::Result<Vec<RecordId>> {
    if !new.is_empty() {
        run.hold();
    }
    let is_any_being_saved = new.iter().any(|it| it.is_being_saved);
    let unsaved = project.filter(|_| is_any_being_saved).and_then(digest);
    let change = store.transaction_with_behavior(TransactionBehavior::Immediate)?;
    for id in struck {
        change.execute("DELETE FROM debts WHERE number = ?", [id.0])?;
    }
    let mut ids = Vec::new();
    for debt in new {
        let row = params![
            run.name,
            project,
            debt.via.to_string(),
            debt.adapter,
            debt.model,
            debt.id.get(),
            debt.setting,
            debt.value,
            debt.since.as_millisecond(),
            unsaved.filter(|_| debt.is_being_saved),
        ];
        change.execute(
            "INSERT INTO debts VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            row,
        )?;
        ids.push(RecordId(change.last_insert_rowid()));
    }
    let query = "SELECT EXISTS (SELECT 1 FROM debts WHERE run = ?)";
    let owes: bool = change.query_row(query, [&run.name], |row| row.get(0))?;
    change.commit()?;
    if !owes {
        run.release();
    }
    Ok(ids)
}

pub(super) fn move_to(store: &Connection, run: &Run, project: &str) -> rusqlite::Result<usize> {
    store.execute(
        "UPDATE debts SET project = ? WHERE run = ?",
        [project, &run.name],
    )
}

struct Stored {
    id: RecordId,
    run: String,
    project: Option<String>,
    /// Of the project's file, just before what was tried was to be saved in it.
    unsaved_digest: Option<i64>,
    record: DebtRecord,
}

/// `None` for a row that no Wallwright wrote.
fn stored(row: &Row) -> Option<Stored> {
    let text = |column| row.get::<_, String>(column).ok();
    Some(Stored {
        id: RecordId(row.get("number").ok()?),
        run: text("run")?,
        project: text("project"),
        unsaved_digest: row.get("unsaved_digest").ok()?,
        record: DebtRecord {
            via: text("via")?.parse().ok()?,
            adapter: text("adapter"),
            model: text("model")?,
            id: SetId::new(row.get("id").ok()?)?,
            setting: text("setting")?,
            value: text("value")?,
            since: Timestamp::from_millisecond(row.get("since").ok()?).ok()?,
            is_being_saved: false,
        },
    })
}

fn all(store: &Connection) -> rusqlite::Result<Vec<Stored>> {
    // Not by time, since a clock may go back. A debt that is stored anew takes its elders with it.
    let mut query = store.prepare("SELECT * FROM debts ORDER BY number")?;
    let rows = query.query_map([], |row| Ok(stored(row)))?;
    rows.filter_map(Result::transpose).collect()
}

pub(super) fn arrears(
    store: &Connection,
    run: &Run,
    project: Option<&str>,
) -> rusqlite::Result<Vec<StoredArrear>> {
    let mut ended: Vec<String> = all(store)?.into_iter().map(|it| it.run).collect();
    ended.sort();
    ended.dedup();
    ended.retain(|name| run.has_ended(name));
    let mut arrears = Vec::new();
    if ended.is_empty() {
        return Ok(arrears);
    }
    // Read again, since a run may have paid its debts and ended in between.
    for debt in all(store)?.into_iter().filter(|it| ended.contains(&it.run)) {
        let theirs = debt.project.as_deref();
        let digests = debt
            .unsaved_digest
            .and_then(|then| Some((then, digest(theirs?)?)));
        if digests.is_some_and(|(then, now)| then != now) {
            store.execute("DELETE FROM debts WHERE number = ?", [debt.id.0])?;
            continue;
        }
        let is_own = project.is_some() && theirs == project;
        // One laptop's COM3 leads to many walls. But a file that has gone may have been renamed.
        let is_anothers =
            !is_own && project.is_some() && theirs.is_some_and(|it| Path::new(it).exists());
        if !is_anothers {
            arrears.push(StoredArrear {
                id: debt.id,
                record: debt.record,
                is_own,
            });
        }
    }
    Ok(arrears)
}
