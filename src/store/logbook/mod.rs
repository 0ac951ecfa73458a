//! One project's part of the store: what a site wants kept, and what earlier runs have left.

mod backlog;
#[cfg(test)]
mod tests;
mod writer;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, SystemTime};

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension as _};

use super::{Store, StoreError, Trouble, connected, history, instructions, lock, schema};
use crate::site::record::{Memory, Record};
use backlog::Note;

/// A project's number in the store's tables.
pub(crate) type ProjectId = i64;

/// No row has it.
const UNKNOWN: ProjectId = 0;

/// Its clones are the same logbook. Dropping the last one stores what is waiting.
#[derive(Clone)]
pub(crate) struct Logbook(Arc<Handle>);

struct Handle {
    book: Arc<Book>,
    is_owner: bool,
}

impl Drop for Handle {
    fn drop(&mut self) {
        if self.is_owner {
            self.book.close();
        }
    }
}

/// What a logbook shares with its thread.
struct Book {
    /// `None` if it is in memory.
    store: Option<Store>,
    file: String,
    /// Tells its own instructions from other programs'.
    author: i64,
    /// The number of the newest instruction at the last recollection.
    recollected: AtomicI64,
    revision: AtomicU64,
    /// For all but the thread, which has its own.
    connection: Mutex<Option<Connection>>,
    /// Of the file that `connection` was last used on.
    file_number: AtomicU64,
    queue: Mutex<writer::Queue>,
    queue_changed: Condvar,
}

#[cfg(unix)]
fn file_number(path: &Path) -> u64 {
    use std::os::unix::fs::MetadataExt as _;

    path.metadata().map_or(0, |it| it.ino())
}

/// Windows lets nobody delete a file that is open.
#[cfg(not(unix))]
fn file_number(_: &Path) -> u64 {
    0
}

impl Book {
    fn open(&self) -> Result<Connection, Trouble> {
        match &self.store {
            Some(store) => schema::open(&store.path),
            None => schema::open_in_memory(),
        }
    }

    fn error(&self, trouble: Trouble) -> StoreError {
        match &self.store {
            Some(store) => store.error(trouble),
            None => StoreError::new(Path::new("The store in memory"), trouble),
        }
    }

    /// Reading from a file that has been deleted never fails, so a new one must be looked for.
    fn connect<T>(
        &self,
        kept: &mut Option<Connection>,
        work: impl FnOnce(&mut Connection) -> rusqlite::Result<T>,
    ) -> Result<T, StoreError> {
        let number = self.store.as_ref().map_or(0, |it| file_number(&it.path));
        if self.file_number.swap(number, Ordering::Relaxed) != number {
            *kept = None;
        }
        connected(kept, || self.open(), work).map_err(|trouble| self.error(trouble))
    }

    fn is_absent(&self) -> bool {
        self.store.as_ref().is_some_and(|it| !it.path.exists())
    }

    fn find_project(&self, store: &Connection) -> rusqlite::Result<Option<ProjectId>> {
        let query = "SELECT number FROM projects WHERE file = ?";
        store
            .query_row(query, [&self.file], |row| row.get(0))
            .optional()
    }

    fn make_project(&self, store: &Connection) -> rusqlite::Result<ProjectId> {
        if let Some(project) = self.find_project(store)? {
            return Ok(project);
        }
        store.execute(
            "INSERT OR IGNORE INTO projects (file) VALUES (?)",
            [&self.file],
        )?;
        self.find_project(store)?
            .ok_or(rusqlite::Error::QueryReturnedNoRows)
    }
}

impl Logbook {
    pub(super) fn new(store: Option<Store>, file: String) -> Self {
        let book = Arc::new(Book {
            store,
            file,
            author: fastrand::i64(..),
            recollected: AtomicI64::new(0),
            revision: AtomicU64::new(0),
            connection: Mutex::default(),
            file_number: AtomicU64::new(0),
            queue: Mutex::default(),
            queue_changed: Condvar::new(),
        });
        Self(Arc::new(Handle {
            book,
            is_owner: true,
        }))
    }

    /// For a thread that nobody waits for. It does not count as a clone, so it cannot keep the last
    /// records from being stored when the program ends. It is not for [`Self::write`].
    pub(crate) fn for_thread(&self) -> Self {
        let book = Arc::clone(self.book());
        Self(Arc::new(Handle {
            book,
            is_owner: false,
        }))
    }

    /// For a demo, or a project that is in no file. It writes before it returns.
    pub(crate) fn in_memory() -> Self {
        Self::new(None, String::new())
    }

    fn book(&self) -> &Arc<Book> {
        &self.0.book
    }

    /// Whether what it is given outlasts it.
    pub(crate) fn is_lasting(&self) -> bool {
        self.book().store.is_some()
    }

    /// Returns at once. What cannot be stored now is tried again later.
    pub(crate) fn write(&self, records: Vec<Record>) {
        if !records.is_empty() {
            self.book().revision.fetch_add(1, Ordering::Relaxed);
            self.book().enqueue(records.into_iter().map(Note::Record));
        }
    }

    /// Changes when any program may have changed what it holds.
    pub(crate) fn revision(&self) -> (u64, Option<SystemTime>) {
        let book = self.book();
        let changed = |store: &Store| store.path.metadata().ok()?.modified().ok();
        (
            book.revision.load(Ordering::Relaxed),
            book.store.as_ref().and_then(changed),
        )
    }

    /// Whether the last try to store something has failed.
    pub(crate) fn is_failing(&self) -> bool {
        self.book().is_failing()
    }

    /// Returns when all is stored, or has failed, or after a few seconds.
    pub(crate) fn flush(&self) {
        self.book().flush();
    }

    /// `None` if the store cannot be read. What is still waiting to be stored is part of it.
    pub(crate) fn recollect(&self) -> Option<Memory> {
        self.flush();
        let book = self.book();
        // First, so that a record that is stored meanwhile is in one or the other.
        let waiting = book.waiting();
        let found = self.read(|store, project| {
            let store = store.transaction()?;
            let (given, newest) = instructions::all(&store, project)?;
            book.recollected.store(newest, Ordering::Relaxed);
            Ok(Memory {
                given,
                incidents: history::open_incidents(&store, project)?,
                notes: instructions::notes(&store, project)?,
            })
        });
        let mut memory = found.map_err(|error| book.report(Err(&error))).ok()?;
        for record in waiting {
            backlog::apply(record, &mut memory);
        }
        Some(memory)
    }

    /// Whether another program has given an instruction since the last [`Self::recollect`].
    /// It never waits: while the store is busy the answer is no.
    pub(crate) fn has_news(&self) -> bool {
        let book = self.book();
        if book.store.is_none() || book.is_absent() {
            return false;
        }
        let Ok(mut kept) = book.connection.try_lock() else {
            return false;
        };
        let ask = |store: &mut Connection| {
            store.busy_timeout(Duration::ZERO)?;
            let after = book.recollected.load(Ordering::Relaxed);
            let answer = instructions::any_after(store, &book.file, after, book.author);
            store.busy_timeout(schema::PATIENCE)?;
            match answer {
                Err(error)
                    if error.sqlite_error_code() == Some(rusqlite::ErrorCode::DatabaseBusy) =>
                {
                    Ok(false)
                }
                answer => answer,
            }
        };
        book.connect(&mut kept, ask).unwrap_or(false)
    }

    /// These endpoints, as in `--via`, were last used by this project.
    pub(crate) fn claim_lines(&self, lines: &[String]) {
        if self.is_lasting() && !lines.is_empty() {
            self.book().enqueue([Note::Lines(lines.to_vec())]);
        }
    }

    /// This program is in charge from now on. The time since one last was becomes a row of the
    /// history, unless this is no start and it was under a minute.
    pub(crate) fn begin_watch(&self, is_start: bool) {
        self.note_watch(Timestamp::now(), is_start);
        self.book().set_watching(true);
    }

    pub(crate) fn end_watch(&self) {
        self.book().set_watching(false);
    }

    /// A program was in charge at `time`.
    pub(crate) fn note_watch(&self, time: Timestamp, is_start: bool) {
        self.book().enqueue([Note::watched(time, is_start)]);
    }

    /// Works on the store's tables at once, and makes the store if it is not there.
    pub(crate) fn with<T>(
        &self,
        work: impl FnOnce(&mut Connection, ProjectId) -> rusqlite::Result<T>,
    ) -> Result<T, StoreError> {
        let book = self.book();
        book.connect(&mut lock(&book.connection), |store| {
            book.revision.fetch_add(1, Ordering::Relaxed);
            let project = book.make_project(store)?;
            work(store, project)
        })
    }

    /// Looks something up. A store that is not there gives the default, and is not made.
    pub(crate) fn read<T: Default>(
        &self,
        work: impl FnOnce(&mut Connection, ProjectId) -> rusqlite::Result<T>,
    ) -> Result<T, StoreError> {
        let book = self.book();
        if book.is_absent() {
            return Ok(T::default());
        }
        book.connect(&mut lock(&book.connection), |store| {
            let project = book.find_project(store)?.unwrap_or(UNKNOWN);
            work(store, project)
        })
    }

    /// A file of this project's beside the store, for programs to agree by. `None` in memory.
    pub(crate) fn lock_file(&self, purpose: &str) -> Option<PathBuf> {
        let book = self.book();
        let name = format!("{purpose}-{:016x}.lock", crate::text::fnv(&book.file));
        Some(book.store.as_ref()?.path.with_file_name(name))
    }

    /// For a failure that no caller is told of.
    pub(super) fn report(&self, error: &StoreError) {
        self.book().report(Err(error));
    }
}
