//! Keeps a copy of unsaved work, to be offered after a crash or a flat battery.
//!
//! Each run has a copy and a lock file beside it. The system frees the lock when the run ends in any
//! way, so a copy whose lock can be taken is an orphan. The user's own file is never touched.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::thread::JoinHandle;

use serde::{Deserialize, Serialize};

use super::document::Document;
use crate::project::Project;
use crate::text::{self, Existing};

/// The file that a copy was made from.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Origin {
    name: String,
    pub(super) path: Option<PathBuf>,
    pub(super) on_disk: Option<u64>,
}

pub(crate) struct Orphan {
    pub(crate) copy: PathBuf,
    pub(super) origin: Origin,
    pub(crate) label: String,
    /// Its files go when the program ends. Until then the user may think again.
    pub(crate) is_discarded: bool,
}

impl Drop for Orphan {
    fn drop(&mut self) {
        if self.is_discarded {
            remove(&self.copy);
        }
    }
}

fn remove(copy: &Path) {
    for ending in ["ron", "origin", "lock"] {
        let _ = std::fs::remove_file(copy.with_extension(ending));
    }
}

pub(super) fn orphans(config: Option<&Path>) -> Vec<Orphan> {
    let entries = config.and_then(|folder| std::fs::read_dir(folder.join("unsaved")).ok());
    let orphan = |entry: std::fs::DirEntry| {
        let copy = Some(entry.path())
            .filter(|path| path.extension().is_some_and(|ending| ending == "ron"))?;
        if File::open(copy.with_extension("lock"))
            .is_ok_and(|lock| matches!(lock.try_lock(), Err(std::fs::TryLockError::WouldBlock)))
        {
            return None;
        }
        let origin: Origin = text::read(&copy.with_extension("origin"), 1)
            .ok()
            .and_then(|source| text::parse(&source).ok())
            .unwrap_or_default();
        let time = jiff::Zoned::try_from(entry.metadata().ok()?.modified().ok()?).ok()?;
        Some(Orphan {
            label: format!("{}, {}", origin.name, time.strftime("%Y-%m-%d %H:%M")),
            copy,
            origin,
            is_discarded: false,
        })
    };
    entries
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(orphan)
        .collect()
}

enum Wish {
    Keep(Box<Project>, Origin),
    Forget,
    /// This orphan's work lives on in our copy.
    Adopt(Orphan),
}

/// Writes on a thread of its own, so that a slow disk never holds up an edit.
pub(super) struct Recovery(Option<(Sender<Wish>, JoinHandle<()>)>);

impl Recovery {
    pub(super) fn new(config: Option<&Path>) -> Self {
        Self(config.map(|folder| {
            let folder = folder.join("unsaved");
            let (sender, wishes) = mpsc::channel();
            (
                sender,
                std::thread::spawn(move || write_copies(&folder, &wishes)),
            )
        }))
    }

    fn wish(&self, wish: Wish) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(wish);
        }
    }

    pub(super) fn keep(&self, document: &Document) {
        if !document.is_edited || document.is_practice() {
            return self.forget();
        }
        let path = document.path.clone().filter(|path| path.to_str().is_some());
        self.wish(Wish::Keep(
            Box::new(document.sheet().project.clone()),
            Origin {
                name: document.name(),
                path,
                on_disk: document.on_disk,
            },
        ));
    }

    pub(super) fn forget(&self) {
        self.wish(Wish::Forget);
    }

    pub(super) fn adopt(&self, orphan: Orphan) {
        self.wish(Wish::Adopt(orphan));
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

fn write_copies(folder: &Path, wishes: &mpsc::Receiver<Wish>) {
    let copy = folder.join(format!("{:016x}.ron", fastrand::u64(..)));
    let mut lock = None;
    let mut is_kept = false;
    while let Ok(first) = wishes.recv() {
        // Of the edits that came during the last write, only the latest matters.
        let (orphans, own): (Vec<_>, Vec<_>) = std::iter::once(first)
            .chain(wishes.try_iter())
            .partition(|wish| matches!(wish, Wish::Adopt(_)));
        match own.last() {
            Some(Wish::Keep(project, origin)) => {
                let _ = std::fs::create_dir_all(folder);
                lock = lock.or_else(|| {
                    let file = File::create(copy.with_extension("lock")).ok()?;
                    // Where files cannot be locked, the copy is still worth keeping.
                    let _ = file.try_lock();
                    Some(file)
                });
                let origin = text::print(origin).unwrap_or_default();
                let _ = text::write_atomically(
                    &copy.with_extension("origin"),
                    origin.as_bytes(),
                    Existing::Replace,
                );
                is_kept = project.save(&copy, Existing::Replace).is_ok();
            }
            Some(_) => {
                lock = None;
                is_kept = false;
                remove(&copy);
            }
            None => {}
        }
        for wish in orphans {
            if let Wish::Adopt(mut orphan) = wish {
                orphan.is_discarded = is_kept;
            }
        }
    }
}
