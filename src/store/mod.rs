//! This computer's memory of its projects, in one SQLite file.
//!
//! Nothing depends on it: where it cannot be opened or written, the work goes on, and
//! [`Store::trouble`] says what is not being kept.

mod reads;
mod schema;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use rusqlite::Connection;

use crate::bus::ReadSupport;
use crate::engine::{Archive, Destination};
use crate::link::Endpoint;

const FILE: &str = "store.sqlite";

/// Where the store lies.
pub(crate) fn data_folder() -> Option<PathBuf> {
    match std::env::var_os("WALLWRIGHT_CONFIG_DIR").filter(|it| !it.is_empty()) {
        Some(folder) => Some(folder.into()),
        None => directories::BaseDirs::new().map(|base| base.data_local_dir().join("wallwright")),
    }
}

#[derive(Debug, thiserror::Error)]
enum Trouble {
    #[error("{0}. Check that its folder can be written")]
    Io(#[from] std::io::Error),
    #[error("{0}. Free some space, or delete the file if it is damaged")]
    Sql(#[from] rusqlite::Error),
    #[error("it is from a newer Wallwright. Update this one")]
    Newer,
}

#[derive(Default)]
struct State {
    /// It is opened when it is first needed, and made when there is first something to keep.
    connection: Option<Connection>,
    /// The first that has not been told yet.
    trouble: Option<String>,
    is_told: bool,
}

/// Its clones are the same store.
#[derive(Clone)]
pub(crate) struct Store {
    path: PathBuf,
    state: Arc<Mutex<State>>,
}

impl Store {
    pub(crate) fn in_folder(folder: &Path) -> Self {
        Self {
            path: folder.join(FILE),
            state: Arc::default(),
        }
    }

    /// What it remembers of the project in this file, under whatever path that is reached.
    pub(crate) fn of_project(&self, file: &Path) -> Arc<dyn Archive> {
        let file = std::fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
        Arc::new(ProjectStore {
            store: self.clone(),
            project: file.to_string_lossy().into(),
        })
    }

    /// Why something could not be kept or looked up. It is given once.
    pub(crate) fn trouble(&self) -> Option<String> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let trouble = state.trouble.take()?;
        (!std::mem::replace(&mut state.is_told, true)).then_some(trouble)
    }

    fn write<T>(&self, work: impl FnOnce(&mut Connection) -> rusqlite::Result<T>) -> Option<T> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let connection = state
            .connection
            .take()
            .map_or_else(|| schema::open(&self.path), Ok);
        let result = connection.and_then(|it| Ok(work(state.connection.insert(it))?));
        let explain = |trouble| {
            format!(
                "Nothing is remembered for the next run, since {} cannot be used: {trouble}.",
                self.path.display()
            )
        };
        result
            .map_err(|trouble| state.trouble = Some(explain(trouble)))
            .ok()
    }

    /// A store that is not there has nothing to tell, and is not made for that.
    fn read<T>(&self, work: impl FnOnce(&mut Connection) -> rusqlite::Result<T>) -> Option<T> {
        self.path.exists().then(|| self.write(work))?
    }
}

struct ProjectStore {
    store: Store,
    project: String,
}

impl Archive for ProjectStore {
    fn reads(&self, link: &Destination) -> Option<(ReadSupport, Duration)> {
        let now = jiff::Timestamp::now();
        self.store
            .read(|store| reads::find(store, &self.project, link, now))?
    }

    fn note_reads(&self, link: &Destination, support: ReadSupport) {
        // A demo's displays are made anew each time.
        if link.endpoint != Endpoint::Demo {
            let now = jiff::Timestamp::now();
            self.store
                .write(|store| reads::note(store, &self.project, link, support, now));
        }
    }
}

#[cfg(test)]
mod tests;
