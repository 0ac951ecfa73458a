//! Why the store cannot be used, and who has been told.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A disk that is all but full fails on and off.
const BETWEEN_TELLINGS: Duration = Duration::from_hours(1);

#[derive(Debug, thiserror::Error)]
pub(super) enum Trouble {
    #[error("{0}. Check that its folder can be written")]
    Io(#[from] std::io::Error),
    #[error("{0}. {cure}", cure = cure(.0))]
    Sql(#[from] rusqlite::Error),
    #[error("it is from a newer Wallwright. Update this one")]
    Newer,
}

fn cure(error: &rusqlite::Error) -> &'static str {
    use rusqlite::ErrorCode::{CannotOpen, DatabaseBusy, DiskFull, ReadOnly};

    match error.sqlite_error_code() {
        Some(DatabaseBusy) => "Close the other program that holds it",
        Some(CannotOpen | ReadOnly) => "Check that it and its folder can be written",
        Some(DiskFull) => "Free some space",
        _ => "Free some space, or delete the file if it is damaged",
    }
}

/// It has no full stop, so that it can end a sentence.
#[derive(Debug, thiserror::Error)]
#[error("{} cannot be used: {trouble}", path.display())]
pub(crate) struct StoreError {
    path: PathBuf,
    trouble: Trouble,
}

impl StoreError {
    pub(super) fn new(path: &Path, trouble: Trouble) -> Self {
        Self {
            path: path.to_owned(),
            trouble,
        }
    }
}

#[derive(Default)]
pub(super) struct Troubles {
    of_archive: Option<String>,
    is_archive_told: bool,
    of_logbook: Option<String>,
    /// The present failure of a logbook has been noted.
    is_logbook_down: bool,
    logbook_noted: Option<Instant>,
}

impl Troubles {
    pub(super) fn note_of_archive(&mut self, error: &StoreError) {
        if !std::mem::replace(&mut self.is_archive_told, true) {
            self.of_archive = Some(format!(
                "Nothing is remembered for the next run, since {error}."
            ));
        }
    }

    pub(super) fn take_of_archive(&mut self) -> Option<String> {
        self.of_archive.take()
    }

    pub(super) fn note_of_logbook(&mut self, error: &StoreError, now: Instant) {
        let is_recent = |then| now.duration_since(then) < BETWEEN_TELLINGS;
        if !self.is_logbook_down && !self.logbook_noted.is_some_and(is_recent) {
            self.is_logbook_down = true;
            self.logbook_noted = Some(now);
            self.of_logbook = Some(format!(
                "Orders and History are not being recorded, and alerts must wait, since {error}."
            ));
        }
    }

    pub(super) fn note_logbook_works(&mut self) {
        self.is_logbook_down = false;
    }

    pub(super) fn take_of_logbook(&mut self) -> Option<String> {
        self.of_logbook.take()
    }
}
