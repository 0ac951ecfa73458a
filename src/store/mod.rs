//! This computer's memory of its projects, in one `SQLite` file.
//!
//! Nothing depends on it: where it cannot be opened or written, the work goes on, and
//! [`Store::trouble`] says what is not being kept.

pub(crate) mod access;
mod columns;
mod debts;
mod history;
mod instructions;
mod logbook;
mod outbox;
mod reads;
mod run;
mod samples;
mod schema;
mod settings;
mod trouble;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rusqlite::Connection;

use crate::bus::ReadSupport;
use crate::engine::{Archive, DebtRecord, Destination, RecordId, StoredArrear};
use crate::link::Endpoint;

pub(crate) use logbook::{Logbook, ProjectId};
pub(crate) use outbox::{AddressId, Alert, AlertAddress};
pub(crate) use samples::Period;
pub(crate) use trouble::StoreError;
use trouble::{Trouble, Troubles};

const FILE: &str = "store.sqlite";

/// Where the store lies.
pub(crate) fn data_folder() -> Option<PathBuf> {
    match std::env::var_os("WALLWRIGHT_CONFIG_DIR").filter(|it| !it.is_empty()) {
        Some(folder) => Some(folder.into()),
        None => usual_folder(),
    }
}

fn usual_folder() -> Option<PathBuf> {
    directories::BaseDirs::new().map(|base| base.data_local_dir().join("wallwright"))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A project's file, by the one path that all others lead to.
fn project_key(file: &Path) -> String {
    let file = std::fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
    file.to_string_lossy().into()
}

/// Its clones are the same store.
#[derive(Clone)]
pub(crate) struct Store {
    path: PathBuf,
    /// It is opened when it is first needed, and made when there is first something to keep.
    /// A logbook has connections of its own, so that nobody waits here for its writing.
    connection: Arc<Mutex<Option<Connection>>>,
    troubles: Arc<Mutex<Troubles>>,
}

impl Store {
    pub(crate) fn in_folder(folder: &Path) -> Self {
        Self {
            path: folder.join(FILE),
            connection: Arc::default(),
            troubles: Arc::default(),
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

    pub(crate) fn logbook(&self, project_file: &Path) -> Logbook {
        Logbook::new(Some(self.clone()), project_key(project_file))
    }

    /// That of the project which last used this endpoint, if its file is still there.
    pub(crate) fn logbook_of_line(&self, via: &str) -> Option<Logbook> {
        let store = self.path.exists().then(|| schema::open(&self.path))?.ok()?;
        let file = settings::project_of_line(&store, via).ok()??;
        let is_there = Path::new(&file).exists();
        is_there.then(|| Logbook::new(Some(self.clone()), file))
    }

    /// What is not being kept, and why. Each is given once, and a logbook's again if it comes back.
    pub(crate) fn trouble(&self) -> Option<String> {
        self.archive_trouble()
            .or_else(|| lock(&self.troubles).take_of_logbook())
    }

    /// Only that of owed values and findings. A script is not to be warned about History.
    pub(crate) fn archive_trouble(&self) -> Option<String> {
        lock(&self.troubles).take_of_archive()
    }

    fn write<T>(&self, work: impl FnOnce(&mut Connection) -> rusqlite::Result<T>) -> Option<T> {
        let result = connected(
            &mut lock(&self.connection),
            || schema::open_archive(&self.path),
            work,
        );
        let note = |trouble| lock(&self.troubles).note_of_archive(&self.error(trouble));
        result.map_err(note).ok()
    }

    fn error(&self, trouble: Trouble) -> StoreError {
        StoreError::new(&self.path, trouble)
    }

    /// A store that is not there has nothing to tell, and is not made for that.
    fn read<T>(&self, work: impl FnOnce(&mut Connection) -> rusqlite::Result<T>) -> Option<T> {
        self.path.exists().then(|| self.write(work))?
    }
}

/// A connection that has failed is not kept, since the cure may be a new file in the old one's place.
fn connected<T>(
    kept: &mut Option<Connection>,
    open: impl FnOnce() -> Result<Connection, Trouble>,
    work: impl FnOnce(&mut Connection) -> rusqlite::Result<T>,
) -> Result<T, Trouble> {
    let mut connection = kept.take().map_or_else(open, Ok)?;
    let result = work(&mut connection);
    let is_in_memory = connection.path().is_some_and(str::is_empty);
    if result.is_ok() || is_in_memory {
        *kept = Some(connection);
    }
    Ok(result?)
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
        lock(&self.owner)
    }
}

impl Archive for ProjectStore {
    fn belong_to(&self, file: &Path) {
        let Owner { project, run } = &mut *self.owner();
        let project = project.insert(project_key(file));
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
