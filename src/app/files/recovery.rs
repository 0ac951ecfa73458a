//! Keeps a copy of unsaved work, to be offered after a crash or a flat battery.
//!
//! Each run has a copy and a lock file beside it. The system frees the lock when the run ends in any
//! way, so a copy whose lock can be taken is an orphan. The user's own file is never touched.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread::JoinHandle;

use serde::{Deserialize, Serialize};

use crate::app::document::Document;
use crate::project::Project;
use crate::text::{self, Existing};

/// The file that a copy was made from.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct Origin {
    name: String,
    pub(in crate::app) path: Option<PathBuf>,
    pub(in crate::app) on_disk: Option<u64>,
}

pub(crate) struct Orphan {
    pub(crate) copy: PathBuf,
    pub(in crate::app) origin: Origin,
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

pub(in crate::app) fn orphans(config: Option<&Path>) -> Vec<Orphan> {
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
        let time = jiff::ZonedDateTime::try_from(entry.metadata().ok()?.modified().ok()?).ok()?;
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

enum Request {
    Keep(Arc<Project>, Origin),
    Forget,
    /// This orphan's work lives on in our copy.
    Adopt(Orphan),
}

/// Writes on a thread of its own, so that a slow disk never holds up an edit.
pub(in crate::app) struct Recovery {
    writer: Option<(Sender<Request>, JoinHandle<()>)>,
    /// The project that it last heard of as unsaved.
    kept: Option<Arc<Project>>,
}

impl Recovery {
    pub(in crate::app) fn new(config: Option<&Path>) -> Self {
        let writer = config.map(|folder| {
            let folder = folder.join("unsaved");
            let (sender, requests) = mpsc::channel();
            (
                sender,
                std::thread::spawn(move || write_copies(&folder, &requests)),
            )
        });
        Self { writer, kept: None }
    }

    fn request(&self, request: Request) {
        if let Some((sender, _)) = &self.writer {
            let _ = sender.send(request);
        }
    }

    /// Keeps a copy if the document has changed and is unsaved, and none if it is saved.
    pub(in crate::app) fn follow(&mut self, document: &Document) {
        let project = &document.design().project;
        if !document.is_edited || document.is_practice() {
            if self.kept.take().is_some() {
                self.forget();
            }
            return;
        }
        if self
            .kept
            .replace(project.clone())
            .is_some_and(|it| Arc::ptr_eq(&it, project))
        {
            return;
        }
        let path = document.path.clone().filter(|path| path.to_str().is_some());
        self.request(Request::Keep(
            project.clone(),
            Origin {
                name: document.name(),
                path,
                on_disk: document.on_disk,
            },
        ));
    }

    pub(in crate::app) fn forget(&self) {
        self.request(Request::Forget);
    }

    pub(in crate::app) fn adopt(&self, orphan: Orphan) {
        self.request(Request::Adopt(orphan));
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.writer.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

fn write_copies(folder: &Path, requests: &mpsc::Receiver<Request>) {
    let copy = folder.join(format!("{:016x}.ron", fastrand::u64(..)));
    let mut lock = None;
    let mut is_kept = false;
    while let Ok(first) = requests.recv() {
        // Of the edits that came during the last write, only the latest matters.
        let (orphans, own): (Vec<_>, Vec<_>) = std::iter::once(first)
            .chain(requests.try_iter())
            .partition(|request| matches!(request, Request::Adopt(_)));
        match own.last() {
            Some(Request::Keep(project, origin)) => {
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
        for request in orphans {
            if let Request::Adopt(mut orphan) = request {
                orphan.is_discarded = is_kept;
            }
        }
    }
}
