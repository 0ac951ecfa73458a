//! Which links answer only the reads that their manual shows.

use std::time::Duration;

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension as _};

use crate::bus::ReadSupport;
use crate::engine::Destination;

pub(super) fn find(
    store: &Connection,
    project: &str,
    link: &Destination,
    now: Timestamp,
) -> rusqlite::Result<Option<(ReadSupport, Duration)>> {
    let query = "SELECT documented_only, found_at FROM link_reads WHERE project = ? AND via = ? AND model = ?";
    let key = (project, link.endpoint.to_string(), &link.model.name);
    let found = store.query_row(query, key, |row| {
        let support = if row.get(0)? {
            ReadSupport::DocumentedOnly
        } else {
            ReadSupport::Undocumented
        };
        // If the clock has gone back, nobody knows how old it is.
        let seconds = u64::try_from(now.as_second().saturating_sub(row.get(1)?));
        Ok((support, seconds.map_or(Duration::MAX, Duration::from_secs)))
    });
    found.optional()
}

pub(super) fn note(
    store: &Connection,
    project: &str,
    link: &Destination,
    support: ReadSupport,
    now: Timestamp,
) -> rusqlite::Result<()> {
    let is_documented_only = support == ReadSupport::DocumentedOnly;
    // Only that finding ages, so the other is not worth a write to the disk at each connection.
    if !is_documented_only
        && find(store, project, link, now)?.is_some_and(|(old, _)| old == support)
    {
        return Ok(());
    }
    let row = (
        project,
        link.endpoint.to_string(),
        &link.model.name,
        is_documented_only,
        now.as_second(),
    );
    store.execute(
        "INSERT OR REPLACE INTO link_reads VALUES (?, ?, ?, ?, ?)",
        row,
    )?;
    Ok(())
}
