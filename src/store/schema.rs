//! The store's tables, and their version. What a release has stored must open in every later one,
//! so a released step is never edited: the next is added after it.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, TransactionBehavior};

use super::Trouble;

/// Step N takes version N to N + 1.
const STEPS: [&str; 2] = [FIRST, include_str!("schema-2.sql")];

const FIRST: &str = "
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
";

/// Another Wallwright holds it for milliseconds.
pub(super) const PATIENCE: Duration = Duration::from_secs(2);

fn version(store: &Connection) -> rusqlite::Result<u32> {
    store.pragma_query_value(None, "user_version", |row| row.get(0))
}

/// The store holds passwords. `SQLite` gives its journal the permissions of the file.
#[cfg(unix)]
fn make_private(path: &Path) -> std::io::Result<()> {
    use std::fs::{DirBuilder, File, Permissions};
    use std::os::unix::fs::{DirBuilderExt as _, OpenOptionsExt as _, PermissionsExt as _};

    // Some file systems have no permissions, so a failure is no reason to stop.
    let shut_others_out = |path: &Path| {
        let mode = path.metadata().map_or(0, |it| it.permissions().mode());
        if mode & 0o077 != 0 {
            let _ = std::fs::set_permissions(path, Permissions::from_mode(mode & 0o700));
        }
    };
    if let Some(folder) = path.parent() {
        DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(folder)?;
        // A folder that the user has named may hold other things too.
        if super::usual_folder().is_some_and(|usual| usual == folder) {
            shut_others_out(folder);
        }
    }
    // Closing a file drops every lock that this program has on it, so only a new one is opened.
    match File::options()
        .write(true)
        .create_new(true)
        .mode(0o600)
        .open(path)
    {
        Err(_) if path.exists() => shut_others_out(path),
        made => drop(made?),
    }
    Ok(())
}

/// The user's data folder is private already, and passes that on.
#[cfg(not(unix))]
fn make_private(path: &Path) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), std::fs::create_dir_all)
}

pub(super) fn open(path: &Path) -> Result<Connection, Trouble> {
    make_private(path)?;
    let mut store = Connection::open(path)?;
    upgrade(&mut store)?;
    Ok(store)
}

/// Owed values and findings need only the first version, so a full disk does not hide them.
pub(super) fn open_archive(path: &Path) -> Result<Connection, Trouble> {
    make_private(path)?;
    let mut store = Connection::open(path)?;
    match upgrade(&mut store) {
        Err(Trouble::Sql(_)) if version(&store) == Ok(1) => Ok(store),
        result => result.map(|()| store),
    }
}

pub(super) fn open_in_memory() -> Result<Connection, Trouble> {
    let mut store = Connection::open_in_memory()?;
    upgrade(&mut store)?;
    Ok(store)
}

fn upgrade(store: &mut Connection) -> Result<(), Trouble> {
    store.busy_timeout(PATIENCE)?;
    if version(store)? as usize == STEPS.len() {
        return Ok(());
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
    Ok(upgrade.commit()?)
}
