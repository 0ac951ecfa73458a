//! Where a project's alerts go, and those that have not gone yet.

use rusqlite::{Connection, OptionalExtension as _, TransactionBehavior, params};

use super::columns::{json, parsed};
use super::{Logbook, ProjectId, StoreError};
use crate::site::record::{HistoryEntry, IncidentId};

/// For each address.
pub(super) const MOST_WAITING: i64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AddressId(i64);

/// It has no `Debug`, since `url` holds secrets.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct AlertAddress {
    pub(crate) id: AddressId,
    pub(crate) url: String,
    /// How many alerts have not gone yet.
    pub(crate) waiting: u32,
    /// Why the last try failed.
    pub(crate) problem: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alert {
    /// It rises, and is never given out twice.
    pub(crate) number: i64,
    pub(crate) incident: IncidentId,
    /// With an end if it tells of the end, and only then.
    pub(crate) entry: HistoryEntry,
}

impl Logbook {
    /// In the order that they were added.
    pub(crate) fn alert_addresses(&self) -> Result<Vec<AlertAddress>, StoreError> {
        self.read(|store, project| {
            let mut query = store.prepare(
                "SELECT number, url, problem, (SELECT count(*) FROM outbox WHERE address = it.number)
                 FROM alert_addresses AS it WHERE project = ? ORDER BY number",
            )?;
            let rows = query.query_map([project], |row| {
                Ok(AlertAddress {
                    id: AddressId(row.get(0)?),
                    url: row.get(1)?,
                    problem: row.get(2)?,
                    waiting: row.get(3)?,
                })
            })?;
            rows.collect()
        })
    }

    /// Gives false if it was there already.
    pub(crate) fn add_alert_address(&self, url: &str) -> Result<bool, StoreError> {
        let add = "INSERT OR IGNORE INTO alert_addresses (project, url) VALUES (?, ?)";
        self.with(|store, project| Ok(store.execute(add, params![project, url])? > 0))
    }

    /// With all that was waiting for it.
    pub(crate) fn remove_alert_address(&self, address: AddressId) -> Result<(), StoreError> {
        self.with(|store, _| {
            store.pragma_update(None, "secure_delete", true)?;
            let change = store.transaction_with_behavior(TransactionBehavior::Immediate)?;
            change.execute("DELETE FROM alert_addresses WHERE number = ?", [address.0])?;
            change.execute("DELETE FROM alerted WHERE address = ?", [address.0])?;
            change.execute("DELETE FROM outbox WHERE address = ?", [address.0])?;
            change.commit()
        })
    }

    /// The oldest that is waiting with a number over `after`.
    pub(crate) fn next_alert(
        &self,
        address: AddressId,
        after: i64,
    ) -> Result<Option<Alert>, StoreError> {
        self.read(|store, _| {
            let mut query = store
                .prepare("SELECT * FROM outbox WHERE address = ? AND number > ? ORDER BY number")?;
            let mut rows = query.query([address.0, after])?;
            while let Some(row) = rows.next()? {
                if let Some(entry) = parsed(row, "entry") {
                    return Ok(Some(Alert {
                        number: row.get("number")?,
                        incident: IncidentId(row.get("incident")?),
                        entry,
                    }));
                }
            }
            Ok(None)
        })
    }

    /// All up to the number `sent` have gone, and the next has met `problem`.
    pub(crate) fn note_delivery(
        &self,
        address: AddressId,
        sent: i64,
        problem: Option<&str>,
    ) -> Result<(), StoreError> {
        self.with(|store, _| {
            let change = store.transaction_with_behavior(TransactionBehavior::Immediate)?;
            change.execute(
                "DELETE FROM outbox WHERE address = ? AND number <= ?",
                [address.0, sent],
            )?;
            change.execute(
                "UPDATE alert_addresses SET problem = ?1 WHERE number = ?2 AND problem IS NOT ?1",
                params![problem, address.0],
            )?;
            change.commit()
        })
    }
}

fn addresses(store: &Connection, project: ProjectId) -> rusqlite::Result<Vec<i64>> {
    let mut query = store.prepare("SELECT number FROM alert_addresses WHERE project = ?")?;
    query.query_map([project], |row| row.get(0))?.collect()
}

pub(super) fn post_beginning(
    store: &Connection,
    project: ProjectId,
    id: IncidentId,
    entry: &HistoryEntry,
) -> rusqlite::Result<()> {
    let entry = json(&HistoryEntry {
        end: None,
        ..entry.clone()
    })?;
    for address in addresses(store, project)? {
        make_room(store, address)?;
        store.execute(
            "INSERT OR IGNORE INTO alerted VALUES (?, ?)",
            [id.0, address],
        )?;
        let post = "INSERT INTO outbox VALUES (NULL, ?, ?, 0, ?)";
        store.execute(post, params![address, id.0, entry])?;
    }
    Ok(())
}

/// To those who were given its beginning, once.
pub(super) fn post_end(
    store: &Connection,
    project: ProjectId,
    id: IncidentId,
    entry: &HistoryEntry,
) -> rusqlite::Result<()> {
    for address in addresses(store, project)? {
        let strike = "DELETE FROM alerted WHERE incident = ? AND address = ?";
        if store.execute(strike, [id.0, address])? > 0 {
            let post = "INSERT INTO outbox VALUES (NULL, ?, ?, 1, ?)";
            store.execute(post, params![address, id.0, json(entry)?])?;
        }
    }
    Ok(())
}

/// Gives up the oldest incident of which nothing has gone yet, and one that is over before one that
/// lasts. The first in line is spared, since it may be on its way.
fn make_room(store: &Connection, address: i64) -> rusqlite::Result<()> {
    let count = "SELECT count(*) FROM outbox WHERE address = ?";
    while store.query_row(count, [address], |row| row.get::<_, i64>(0))? >= MOST_WAITING {
        let oldest = store.query_row(
            "SELECT incident, number FROM outbox AS it WHERE address = ?1 AND NOT is_end
             AND number > (SELECT min(number) FROM outbox WHERE address = ?1)
             ORDER BY EXISTS (SELECT 1 FROM alerted WHERE incident = it.incident AND address = ?1), number",
            [address],
            |row| <(i64, i64)>::try_from(row),
        );
        let Some((incident, number)) = oldest.optional()? else {
            break;
        };
        store.execute(
            "DELETE FROM outbox WHERE address = ? AND incident = ? AND number >= ?",
            [address, incident, number],
        )?;
        let forget = "DELETE FROM alerted WHERE incident = ? AND address = ?";
        store.execute(forget, [incident, address])?;
    }
    Ok(())
}
