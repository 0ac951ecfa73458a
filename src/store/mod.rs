//! This computer's memory of its projects, in one `SQLite` file.
//!
//! Nothing depends on it: where it cannot be opened or written, the work goes on, and
//! [`Store::trouble`] says what is not being kept.

mod debts;
mod reads;
mod run;
mod schema;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rusqlite::Connection;

use crate::bus::ReadSupport;
use crate::engine::{Archive, DebtRecord, Destination, RecordId, StoredArrear};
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

    /// For one engine, whose project is in no file so far.
    pub(crate) fn archive(&self) -> Arc<dyn Archive> {
        Arc::new(ProjectStore {
            store: self.clone(),
            owner: Mutex::new(Owner {
                project: None,
                run: run::Run::beside(&self.path),
            }),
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

struct Owner {
    /// Its file, by the one path that all others lead to.
    project: Option<String>,
    run: run::Run,
}

struct ProjectStore {
    store: Store,
    owner: Mutex<Owner>,
}

impl ProjectStore {
    fn owner(&self) -> MutexGuard<'_, Owner> {
        self.owner.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Archive for ProjectStore {
    fn belong_to(&self, file: &Path) {
        let file = std::fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
        let Owner { project, run } = &mut *self.owner();
        let project = project.insert(file.to_string_lossy().into());
        if run.is_held() {
            self.store
                .write(|store| debts::move_to(store, run, project));
        }
    }

    fn amend_debts(&self, struck: &[RecordId], new: &[DebtRecord]) -> Option<Vec<RecordId>> {
        let Owner { project, run } = &mut *self.owner();
        self.store
            .write(|store| debts::amend(store, run, project.as_deref(), struck, new))
    }

    fn arrears(&self) -> Vec<StoredArrear> {
        let Owner { project, run } = &*self.owner();
        let found = self
            .store
            .read(|store| debts::arrears(store, run, project.as_deref()));
        found.unwrap_or_default()
    }

    fn reads(&self, link: &Destination) -> Option<(ReadSupport, Duration)> {
        let project = self.owner().project.clone()?;
        let now = jiff::Timestamp::now();
        self.store
            .read(|store| reads::find(store, &project, link, now))?
    }

    fn note_reads(&self, link: &Destination, support: ReadSupport) {
        // A demo's displays are made anew each time.
        if link.endpoint != Endpoint::Demo
            && let Some(project) = &self.owner().project
        {
            let now = jiff::Timestamp::now();
            self.store
                .write(|store| reads::note(store, project, link, support, now));
        }
    }
}

#[cfg(test)]
mod tests;
