//! Tells the debts of a program that still runs from those of one that has ended.
//!
//! While a run owes anything it holds a lock on a file, which the system frees however it ends.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

pub(super) struct Run {
    pub(super) name: String,
    folder: PathBuf,
    lock: Option<File>,
}

impl Run {
    pub(super) fn beside(store: &Path) -> Self {
        Self {
            name: format!("{:016x}", fastrand::u64(..)),
            folder: store.with_file_name("running"),
            lock: None,
        }
    }

    /// `None` for a name that no run has, so that a damaged store leads to no other file.
    fn file_of(&self, name: &str) -> Option<PathBuf> {
        let is_name = name.chars().all(|it| it.is_ascii_hexdigit());
        is_name.then(|| self.folder.join(format!("{name}.lock")))
    }

    /// Where files cannot be locked, a debt is still worth storing.
    pub(super) fn hold(&mut self) {
        if self.lock.is_none() {
            let _ = std::fs::create_dir_all(&self.folder);
            let file = self
                .file_of(&self.name)
                .and_then(|it| File::create(it).ok());
            self.lock = file.filter(|file| file.try_lock().is_ok());
        }
    }

    pub(super) fn is_held(&self) -> bool {
        self.lock.is_some()
    }

    pub(super) fn release(&mut self) {
        if self.lock.take().is_some() {
            self.clear_away(&self.name);
        }
    }

    fn clear_away(&self, name: &str) {
        let _ = self.file_of(name).map(std::fs::remove_file);
    }

    /// Whether the run of this name, which has stored a debt, is over.
    pub(super) fn has_ended(&self, name: &str) -> bool {
        if name == self.name {
            return false;
        }
        let Some(file) = self.file_of(name).and_then(|it| File::open(it).ok()) else {
            return true;
        };
        // Shared, so that two who ask at once do not take each other for the run.
        if matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)) {
            return false;
        }
        drop(file);
        self.clear_away(name);
        true
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.release();
    }
}
