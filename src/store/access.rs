//! The devices that may use a site over the network, and the codes that pair new ones.

use jiff::Timestamp;
use rusqlite::{Connection, TransactionBehavior, params};

use super::columns::{nanoseconds, time};
use super::{Logbook, ProjectId, StoreError};

/// SHA-256.
pub(crate) type Hash = [u8; 32];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum AccessRole {
    /// Sees how the walls stand
    View,
    /// Also gives orders, and uses the remote
    #[default]
    Operate,
}

impl AccessRole {
    fn of(may_operate: bool) -> Self {
        if may_operate {
            Self::Operate
        } else {
            Self::View
        }
    }
}

/// A phone, or a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Device {
    pub(crate) name: String,
    pub(crate) role: AccessRole,
    pub(crate) token: Hash,
    pub(crate) last_used: Option<Timestamp>,
}

pub(crate) struct Code {
    pub(crate) hash: Hash,
    pub(crate) role: AccessRole,
    pub(crate) made: Timestamp,
}

/// One project's devices and codes.
pub(crate) struct AccessList<'a> {
    store: &'a Connection,
    project: ProjectId,
}

impl Logbook {
    pub(crate) fn devices(&self) -> Result<Vec<Device>, StoreError> {
        self.read(|store, project| AccessList { store, project }.devices())
    }

    pub(crate) fn pairing_codes(&self) -> Result<Vec<Code>, StoreError> {
        self.read(|store, project| AccessList { store, project }.codes())
    }

    /// All at once, so that two programs cannot both use one code.
    pub(crate) fn change_access<T>(
        &self,
        work: impl FnOnce(&AccessList) -> rusqlite::Result<T>,
    ) -> Result<T, StoreError> {
        let (result, has_changed) = self.with(|store, project| {
            let before = store.total_changes();
            let change = store.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let result = work(&AccessList {
                store: &change,
                project,
            })?;
            change.commit()?;
            Ok((result, store.total_changes() != before))
        })?;
        if has_changed {
            self.renew_access_stamp();
        }
        Ok(result)
    }

    pub(crate) fn renew_access_stamp(&self) {
        if let Some(path) = self.lock_file("access") {
            // Without it, a server only takes longer to notice.
            let _ = std::fs::write(path, format!("{:016x}", fastrand::u64(..)));
        }
    }

    /// It differs after each [`Self::change_access`], by any program. Unlike the store itself, it
    /// can be read while that is being written. `None` if there is no telling.
    pub(crate) fn access_stamp(&self) -> Option<Vec<u8>> {
        std::fs::read(self.lock_file("access")?).ok()
    }
}

impl AccessList<'_> {
    /// In the order that they were added.
    pub(crate) fn devices(&self) -> rusqlite::Result<Vec<Device>> {
        let query = "SELECT * FROM devices WHERE project = ? ORDER BY number";
        let mut query = self.store.prepare(query)?;
        let devices = query.query_map([self.project], |row| {
            Ok(Device {
                name: row.get("name")?,
                role: AccessRole::of(row.get("may_operate")?),
                token: row.get("token")?,
                last_used: row.get::<_, Option<i64>>("last_used")?.map(time),
            })
        })?;
        devices.collect()
    }

    pub(crate) fn codes(&self) -> rusqlite::Result<Vec<Code>> {
        let query = "SELECT * FROM pairing_codes WHERE project = ?";
        let mut query = self.store.prepare(query)?;
        let codes = query.query_map([self.project], |row| {
            Ok(Code {
                hash: row.get("code")?,
                role: AccessRole::of(row.get("may_operate")?),
                made: time(row.get("made")?),
            })
        })?;
        codes.collect()
    }

    fn run(&self, statement: &str, values: impl rusqlite::Params) -> rusqlite::Result<()> {
        self.store.execute(statement, values).map(drop)
    }

    pub(crate) fn add(&self, name: &str, role: AccessRole, token: &Hash) -> rusqlite::Result<()> {
        self.run(
            "INSERT INTO devices (project, name, may_operate, token) VALUES (?, ?, ?, ?)",
            params![self.project, name, role == AccessRole::Operate, token],
        )
    }

    pub(crate) fn remove(&self, token: &Hash) -> rusqlite::Result<()> {
        self.run("DELETE FROM devices WHERE token = ?", [token])
    }

    pub(crate) fn note_use(&self, token: &Hash, now: Timestamp) -> rusqlite::Result<()> {
        let statement = "UPDATE devices SET last_used = ? WHERE token = ?";
        self.run(statement, params![nanoseconds(now), token])
    }

    pub(crate) fn add_code(&self, code: &Code) -> rusqlite::Result<()> {
        let may_operate = code.role == AccessRole::Operate;
        self.run(
            "INSERT INTO pairing_codes VALUES (?, ?, ?, ?)",
            params![self.project, code.hash, may_operate, nanoseconds(code.made)],
        )
    }

    pub(crate) fn remove_code(&self, code: &Hash) -> rusqlite::Result<()> {
        self.run("DELETE FROM pairing_codes WHERE code = ?", [code])
    }
}
