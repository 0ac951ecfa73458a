//! The rows of the history: orders, incidents, and the times when nobody watched.
//!
//! Rows go by their count and not by their age, so that a wrong clock cannot wipe them out.

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension as _, Row, params};

use super::columns::{json, nanoseconds, parsed, time};
use super::{Logbook, ProjectId, StoreError, outbox};
use crate::site::record::{DisplayName, EntryKind, HistoryEntry, IncidentId};

/// A year of two events a day on over a hundred walls.
const MOST_ORDERS: i64 = 100_000;
/// Counted apart, so that a control system's chatter pushes no incident out.
const MOST_OTHERS: i64 = 20_000;
/// The rows are counted each time that this many have been added.
const COUNT_EVERY: i64 = 256;
const SECOND: i64 = 1_000_000_000;
/// Orders with one subject that are no further apart are one row.
const ONE_GESTURE: i64 = 5 * SECOND;
/// A longer time with no word from a program in charge is a gap.
const LONGEST_HANDOVER: i64 = 60 * SECOND;
/// The start of 2020. A computer with no battery starts before it.
const CLOCK_IS_SET: i64 = 1_577_836_800 * SECOND;

/// A time for all of which a program was in charge.
#[derive(Clone, Copy)]
pub(super) struct Watched {
    pub(super) from: Timestamp,
    pub(super) until: Timestamp,
    pub(super) is_start: bool,
}

impl Watched {
    pub(super) fn leaves_gap_after(&self, last: Timestamp) -> bool {
        let gap = nanoseconds(self.from).saturating_sub(nanoseconds(last));
        gap > if self.is_start { 0 } else { LONGEST_HANDOVER }
    }
}

impl HistoryEntry {
    /// As scripts get it. Many cannot read a time that is finer than a millisecond.
    pub(crate) fn published(&self) -> Self {
        let cut =
            |time: Timestamp| Timestamp::from_millisecond(time.as_millisecond()).unwrap_or(time);
        Self {
            start: cut(self.start),
            end: self.end.map(cut),
            ..self.clone()
        }
    }
}

/// What the history holds of some stretch of time.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Past {
    /// By their start. If no program is in charge now, the last gap has no end.
    pub(crate) entries: Vec<HistoryEntry>,
    /// When a program was first in charge.
    pub(crate) watched_from: Option<Timestamp>,
}

impl Logbook {
    /// All that had not ended before `since`.
    pub(crate) fn past(&self, since: Timestamp, now: Timestamp) -> Result<Past, StoreError> {
        self.flush();
        let (mut entries, watched) = self.read(|store, project| {
            let mut query = store.prepare(
                "SELECT * FROM history WHERE project = ?1 AND ended >= ?2 UNION ALL
                 SELECT * FROM history WHERE project = ?1 AND ended IS NULL ORDER BY began, number",
            )?;
            let rows = query.query_map([project, nanoseconds(since)], |row| Ok(entry(row)))?;
            let entries: rusqlite::Result<Vec<_>> = rows.filter_map(Result::transpose).collect();
            Ok((entries?, watched(store, project)?))
        })?;
        let present = Watched {
            from: now,
            until: now,
            is_start: false,
        };
        if let Some((_, last)) = watched.filter(|(_, last)| present.leaves_gap_after(*last)) {
            let place = entries.partition_point(|it| it.start <= last);
            entries.insert(place, gap(last, None));
        }
        Ok(Past {
            entries,
            watched_from: watched.map(|(first, _)| first),
        })
    }
}

fn kind_name(kind: EntryKind) -> String {
    let name = serde_json::json!(kind);
    name.as_str().unwrap_or_default().to_owned()
}

/// A link's name is written once for all its displays.
fn packed(displays: &[DisplayName]) -> rusqlite::Result<String> {
    let runs = displays.chunk_by(|a, b| a.link == b.link);
    let ids = |run: &[DisplayName]| run.iter().map(|it| it.id).collect::<Vec<_>>();
    json(&runs.map(|run| (&run[0].link, ids(run))).collect::<Vec<_>>())
}

/// `None` for a row that no Wallwright wrote.
fn entry(row: &Row) -> Option<HistoryEntry> {
    let runs: Vec<(String, Vec<u8>)> = parsed(row, "displays")?;
    let displays = runs.iter().flat_map(|(link, ids)| {
        ids.iter().map(|&id| DisplayName {
            link: link.clone(),
            id,
        })
    });
    Some(HistoryEntry {
        start: time(row.get("began").ok()?),
        end: row.get::<_, Option<i64>>("ended").ok()?.map(time),
        wall: row.get("wall").ok()?,
        kind: serde_json::from_value(row.get::<_, String>("kind").ok()?.into()).ok()?,
        displays: displays.collect(),
        text: row.get("text").ok()?,
    })
}

/// What a row holds beside its entry.
#[derive(Clone, Copy, Default)]
struct Filing<'a> {
    /// Of the row that it replaces.
    number: Option<i64>,
    subject: Option<&'a str>,
    incident: Option<IncidentId>,
    is_told: bool,
}

fn put(
    store: &Connection,
    project: ProjectId,
    entry: &HistoryEntry,
    filing: Filing,
) -> rusqlite::Result<()> {
    store.execute(
        "INSERT OR REPLACE INTO history VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            filing.number,
            project,
            nanoseconds(entry.start),
            entry.end.map(nanoseconds),
            entry.wall,
            kind_name(entry.kind),
            packed(&entry.displays)?,
            entry.text,
            filing.subject,
            filing.incident.map(|it| it.0),
            filing.is_told,
        ],
    )?;
    let number = store.last_insert_rowid();
    if filing.number.is_none() && number > MOST_OTHERS && number % COUNT_EVERY == 0 {
        trim(store, MOST_ORDERS, MOST_OTHERS)?;
    }
    Ok(())
}

/// For every project, since they draw their numbers from one series. What lasts is never dropped.
pub(super) fn trim(store: &Connection, orders: i64, others: i64) -> rusqlite::Result<()> {
    let mut query = store.prepare("SELECT number FROM projects")?;
    let projects: Vec<ProjectId> = query
        .query_map([], |row| row.get(0))?
        .collect::<Result<_, _>>()?;
    let mut trim = store.prepare(
        "DELETE FROM history WHERE number IN (SELECT number FROM history
         WHERE +project = ? AND (kind = 'order') = ? AND ended IS NOT NULL
         ORDER BY number DESC LIMIT -1 OFFSET ?)",
    )?;
    for project in projects {
        trim.execute(params![project, true, orders])?;
        trim.execute(params![project, false, others])?;
    }
    Ok(())
}

pub(super) fn add_order(
    store: &Connection,
    project: ProjectId,
    entry: &HistoryEntry,
    subject: &str,
) -> rusqlite::Result<()> {
    let now = nanoseconds(entry.start);
    let earlier = store.query_row(
        "SELECT number FROM history WHERE project = ? AND ended BETWEEN ? AND ? AND subject = ?",
        params![project, now.saturating_sub(ONE_GESTURE), now, subject],
        |row| row.get(0),
    );
    let filing = Filing {
        number: earlier.optional()?,
        subject: Some(subject),
        ..Filing::default()
    };
    put(store, project, entry, filing)
}

/// Its alerts go into the outbox in the same transaction, so a kill neither loses nor doubles one.
pub(super) fn note_incident(
    store: &Connection,
    project: ProjectId,
    id: IncidentId,
    entry: &HistoryEntry,
    tell: bool,
) -> rusqlite::Result<()> {
    let query =
        "SELECT number, is_told, ended IS NOT NULL FROM history WHERE project = ? AND incident = ?";
    let known: Option<(i64, bool, bool)> = store
        .query_row(query, [project, id.0], |row| row.try_into())
        .optional()?;
    // One that begins again after its end was told is news again.
    let was_told =
        known.is_some_and(|(_, is_told, has_ended)| is_told && (!has_ended || entry.end.is_some()));
    let filing = Filing {
        number: known.map(|it| it.0),
        subject: None,
        incident: Some(id),
        is_told: was_told || tell,
    };
    put(store, project, entry, filing)?;
    if tell && !was_told {
        outbox::post_beginning(store, project, id, entry)?;
    }
    if entry.end.is_some() {
        outbox::post_end(store, project, id, entry)?;
    }
    Ok(())
}

pub(super) fn open_incidents(
    store: &Connection,
    project: ProjectId,
) -> rusqlite::Result<Vec<(IncidentId, HistoryEntry, bool)>> {
    let mut query = store
        .prepare("SELECT * FROM history WHERE project = ? AND ended IS NULL ORDER BY number")?;
    let incident = |row: &Row| {
        let id = IncidentId(row.get("incident").ok()?);
        Some((id, entry(row)?, row.get("is_told").ok()?))
    };
    let rows = query.query_map([project], |row| Ok(incident(row)))?;
    rows.filter_map(Result::transpose).collect()
}

/// When a program was first in charge, and when one was last known to be.
fn watched(
    store: &Connection,
    project: ProjectId,
) -> rusqlite::Result<Option<(Timestamp, Timestamp)>> {
    let query = "SELECT watched_from, watched_until FROM projects WHERE number = ? AND watched_until IS NOT NULL";
    let times = |row: &Row| Ok((time(row.get(0)?), time(row.get(1)?)));
    store.query_row(query, [project], times).optional()
}

fn gap(start: Timestamp, end: Option<Timestamp>) -> HistoryEntry {
    HistoryEntry {
        start,
        end,
        wall: None,
        kind: EntryKind::Unwatched,
        displays: Vec::new(),
        text: "Not watched: no program was in charge.".into(),
    }
}

pub(super) fn note_watch(
    store: &Connection,
    project: ProjectId,
    now: Watched,
) -> rusqlite::Result<()> {
    let is_set = |time| nanoseconds(time) >= CLOCK_IS_SET;
    let mut first = now.from;
    match watched(store, project)? {
        // The gap is noted when the clock has been set.
        Some((_, last)) if is_set(last) && !is_set(now.until) => return Ok(()),
        Some((_, last)) if !is_set(last) && is_set(now.from) => {}
        Some((from, last)) => {
            first = first.min(from);
            if now.leaves_gap_after(last) {
                put(
                    store,
                    project,
                    &gap(last, Some(now.from)),
                    Filing::default(),
                )?;
            }
        }
        None => {}
    }
    store.execute(
        "UPDATE projects SET watched_from = ?, watched_until = ? WHERE number = ?",
        [nanoseconds(first), nanoseconds(now.until), project],
    )?;
    Ok(())
}
