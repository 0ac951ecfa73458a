//! The open project, with its file and its history.

mod history;
mod sheet;

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use sheet::Sheet;

use crate::engine::Trail;
use crate::link::Endpoint;
use crate::project::Project;
use crate::text::Flaw;
use history::{Effect, History, Step};

/// A step that has been undone or redone.
pub(super) struct Crossed {
    pub(super) name: String,
    /// What is still to be sent, if it is a step of settings.
    pub(super) settings: Option<Trail>,
}

/// Tells one opened project from another, even of the same file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct DocumentId(u64);

pub(crate) struct Document {
    pub(crate) id: DocumentId,
    pub(crate) path: Option<PathBuf>,
    pub(crate) is_edited: bool,
    /// A digest of the file as it was last opened or saved.
    pub(super) on_disk: Option<u64>,
    sheet: Sheet,
    /// `None` for recovered work, which is in no file.
    saved: Option<Project>,
    history: History,
}

/// The layout and the view on show are saved with the project, but choosing them is no edit.
pub(super) fn is_same_work(a: &Project, b: &Project) -> bool {
    if a.current == b.current && a.view == b.view {
        return a == b;
    }
    let mut b = b.clone();
    b.current = a.current;
    b.view = a.view;
    *a == b
}

impl Document {
    pub(super) fn new(project: Project) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            id: DocumentId(NEXT.fetch_add(1, Ordering::Relaxed)),
            path: None,
            is_edited: false,
            on_disk: None,
            saved: Some(project.clone()),
            sheet: Sheet::new(project),
            history: History::default(),
        }
    }

    pub(crate) fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    /// Gives the project that it takes the place of.
    fn replace(&mut self, project: Project) -> Project {
        let saved = self.saved.as_ref();
        self.is_edited = saved.is_none_or(|saved| !is_same_work(saved, &project));
        std::mem::replace(&mut self.sheet, Sheet::new(project)).project
    }

    /// A change that would make a project that cannot be opened again is refused, with the reason.
    pub(super) fn change(
        &mut self,
        name: String,
        change: impl FnOnce(&mut Project),
    ) -> Result<(), Flaw> {
        let changed = checked(&self.sheet.project, change)?;
        if changed != self.sheet.project {
            let effect = Effect::Edit(Box::new(self.replace(changed)));
            self.history.push(Step { name, effect });
        }
        Ok(())
    }

    /// As [`Self::change`], in one step with what has been overwritten on the displays for it.
    pub(super) fn change_with(
        &mut self,
        name: String,
        trail: Trail,
        change: impl FnOnce(&mut Project),
    ) -> Result<(), Flaw> {
        if trail.entries().is_empty() {
            return self.change(name, change);
        }
        let changed = checked(&self.sheet.project, change)?;
        let effect = Effect::Both(Box::new(self.replace(changed)), trail);
        self.history.push(Step { name, effect });
        Ok(())
    }

    /// Changes the project and all of its history alike, with no step to undo.
    pub(super) fn amend(&mut self, change: impl Fn(&mut Project)) -> Result<(), Flaw> {
        self.replace(checked(&self.sheet.project, &change)?);
        for project in self.history.projects_mut() {
            if let Ok(changed) = checked(project, &change) {
                *project = changed;
            }
        }
        Ok(())
    }

    pub(super) fn use_layout(&mut self, at: usize) {
        if at < self.sheet.project.layouts.len() {
            self.sheet = self.sheet.with(|project| project.current = at);
        }
    }

    pub(crate) fn undo_name(&self) -> Option<&str> {
        Some(&self.history.done.back()?.name)
    }

    /// Whether undoing, or else redoing, would change more of the project than its scenes.
    pub(super) fn would_redesign(&self, is_undo: bool) -> bool {
        let step = if is_undo {
            self.history.done.back()
        } else {
            self.history.undone.last()
        };
        let Some(Effect::Edit(other) | Effect::Both(other, _)) = step.map(|step| &step.effect)
        else {
            return false;
        };
        let mut other = Project::clone(other);
        other.scenes.clone_from(&self.sheet.project.scenes);
        !is_same_work(&self.sheet.project, &other)
    }

    pub(crate) fn redo_name(&self) -> Option<&str> {
        Some(&self.history.undone.last()?.name)
    }

    /// A step that changes displays, and leaves the project as it is.
    pub(super) fn note_settings(&mut self, name: String, trail: Trail) {
        let effect = Effect::Settings(trail);
        self.history.push(Step { name, effect });
    }

    /// Whether that is the last step, with nothing undone after it.
    pub(super) fn ends_with(&self, trail: &Trail) -> bool {
        let last = self.history.done.back().and_then(Step::trail);
        self.history.undone.is_empty() && last.is_some_and(|last| last.is(trail))
    }

    pub(super) fn drop_idle_settings(&mut self, is_idle: impl Fn(&Trail) -> bool) {
        self.history.drop_idle(is_idle);
    }

    fn cross(&mut self, step: &mut Step) -> Crossed {
        if let Effect::Edit(project) | Effect::Both(project, _) = &mut step.effect {
            **project = self.replace(std::mem::take(project));
        }
        let settings = match &step.effect {
            Effect::Edit(_) => None,
            Effect::Settings(trail) | Effect::Both(_, trail) => Some(trail.clone()),
        };
        Crossed {
            name: step.name.clone(),
            settings,
        }
    }

    pub(super) fn undo(&mut self) -> Option<Crossed> {
        let mut step = self.history.take_done()?;
        let crossed = self.cross(&mut step);
        self.history.undone.push(step);
        Some(crossed)
    }

    pub(super) fn redo(&mut self) -> Option<Crossed> {
        let mut step = self.history.undone.pop()?;
        let crossed = self.cross(&mut step);
        self.history.done.push_back(step);
        Some(crossed)
    }

    /// Ties it to a file. `is_saved` says that the file holds the project as it is now.
    pub(super) fn belongs_to(
        &mut self,
        path: Option<PathBuf>,
        on_disk: Option<u64>,
        is_saved: bool,
    ) {
        self.path = path;
        self.on_disk = on_disk;
        self.is_edited = !is_saved;
        self.saved = is_saved.then(|| self.sheet.project.clone());
    }

    /// A demo or a rehearsal that nobody has cared to save.
    pub(super) fn is_practice(&self) -> bool {
        let links = &self.sheet.project.links;
        self.path.is_none()
            && !links.is_empty()
            && links.iter().all(|it| it.config.endpoint == Endpoint::Demo)
    }

    pub(crate) fn name(&self) -> String {
        let file = self.path.as_ref().and_then(|path| path.file_name());
        match (file, self.sheet.project.name.trim()) {
            (Some(file), _) => file.to_string_lossy().into(),
            (None, "") => "Untitled".into(),
            (None, name) => name.into(),
        }
    }

    /// `Lobby.ron (edited)`.
    pub(crate) fn title(&self) -> String {
        let mark = if self.is_edited { " (edited)" } else { "" };
        format!("{}{mark}", self.name())
    }
}

fn checked(project: &Project, change: impl FnOnce(&mut Project)) -> Result<Project, Flaw> {
    let mut changed = project.clone();
    change(&mut changed);
    changed.check()?;
    Ok(changed)
}
