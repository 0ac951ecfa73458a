//! The store's tables, and their version. What a release has stored must open in every later one,
//! so a released step is never edited: the next is added after it.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, TransactionBehavior};

use super::Trouble;

/// Step N takes version N to N + 1.
const STEPS: [&str; 1] = ["
    CREATE TABLE link_reads (
        project TEXT NOT NULL,
        via TEXT NOT NULL,
        model TEXT NOT NULL,
        documented_only INTEGER NOT NULL,
        found_at INTEGER NOT NULL,
        PRIMARY KEY (project, via, model)
    ) STRICT;
    CREATE TABLE debts (
        number INTEGER PRIMARY KEY AUTOINCREMENT,
        run TEXT NOT NULL,
        project TEXT,
        via TEXT NOT NULL,
        adapter TEXT,
        model TEXT NOT NULL,
        id INTEGER NOT NULL,
        setting TEXT NOT NULL,
        value TEXT NOT NULL,
        since INTEGER NOT NULL,
        unsaved_digest INTEGER
    ) STRICT;
"];

/// Another Wallwright holds it for milliseconds.
const PATIENCE: Duration = Duration::from_secs(2);

fn version(store: &Connection) -> rusqlite::Result<u32> {
    store.pragma_query_value(None, "user_version", |row| row.get(0))
}

pub(super) fn open(path: &Path) -> Result<Connection, Trouble> {
    if !path.exists() {
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        let mut options = std::fs::File::options();
        options.append(true).create(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        options.open(path)?;
    }
    let mut store = Connection::open(path)?;
    store.busy_timeout(PATIENCE)?;
    if version(&store)? as usize == STEPS.len() {
        return Ok(store);
    }
    // Under the lock, since two programs may start at once.
    let upgrade = store.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let steps = STEPS
        .get(version(&upgrade)? as usize..)
        .ok_or(Trouble::Newer)?;
    for step in steps {
        upgrade.execute_batch(step)?;
    }
    upgrade.pragma_update(None, "user_version", STEPS.len() as u32)?;
    upgrade.commit()?;
    Ok(store)
}
