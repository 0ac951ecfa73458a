//! What this computer keeps for a project beside its file: settings, and the lines that it uses.

use rusqlite::{Connection, OptionalExtension as _, params};

use super::{Logbook, ProjectId, StoreError};

impl Logbook {
    /// `None` too if the store cannot be read.
    pub(crate) fn setting(&self, key: &str) -> Option<String> {
        self.try_setting(key)
            .map_err(|error| self.report(&error))
            .ok()?
    }

    /// For a setting whose absence allows something.
    pub(crate) fn try_setting(&self, key: &str) -> Result<Option<String>, StoreError> {
        self.read(|store, project| {
            let query = "SELECT value FROM settings WHERE project = ? AND key = ?";
            store
                .query_row(query, params![project, key], |row| row.get(0))
                .optional()
        })
    }

    /// It is stored when this returns.
    pub(crate) fn set_setting(&self, key: &str, value: Option<&str>) -> Result<(), StoreError> {
        self.with(|store, project| {
            // The old value may have been a secret.
            store.pragma_update(None, "secure_delete", true)?;
            match value {
                Some(value) => store.execute(
                    "INSERT OR REPLACE INTO settings VALUES (?, ?, ?)",
                    params![project, key, value],
                ),
                None => store.execute(
                    "DELETE FROM settings WHERE project = ? AND key = ?",
                    params![project, key],
                ),
            }
        })?;
        Ok(())
    }
}

pub(super) fn claim_lines(
    store: &Connection,
    project: ProjectId,
    lines: &[String],
) -> rusqlite::Result<()> {
    // A line that is claimed already costs no write to the disk.
    let mut claim = store.prepare(
        "INSERT INTO lines VALUES (?1, ?2) ON CONFLICT DO UPDATE SET project = ?2 WHERE project != ?2",
    )?;
    for via in lines {
        claim.execute(params![via, project])?;
    }
    Ok(())
}

pub(super) fn project_of_line(store: &Connection, via: &str) -> rusqlite::Result<Option<String>> {
    let query = "SELECT file FROM lines JOIN projects ON project = number WHERE via = ?";
    store.query_row(query, [via], |row| row.get(0)).optional()
}
