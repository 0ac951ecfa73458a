//! The open project, with its file and its history.

mod design;
pub(super) mod edit;
mod history;
pub(super) mod scenes;
pub(super) mod schedule;
pub(super) mod selection;
pub(super) mod walls;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use design::Design;

use crate::app::Permit;
use crate::app::gate::need;
use crate::engine::Trail;
use crate::link::Endpoint;
use crate::project::{Project, WallKey, WallMut};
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
    design: Design,
    /// All the walls are on show, in the place of the design's.
    is_overview: bool,
    /// `None` for recovered work, which is in no file.
    saved: Option<Arc<Project>>,
    history: History,
}

/// The layout and the view on show are saved with the project, but choosing them is no edit.
pub(super) fn is_same_work(a: &Project, b: &Project) -> bool {
    let mut pairs = a.walls.iter().zip(&b.walls);
    if a.view == b.view && pairs.all(|(a, b)| a.current == b.current) {
        return a == b;
    }
    let mut b = b.clone();
    for (own, other) in b.walls.iter_mut().zip(&a.walls) {
        own.current = other.current;
    }
    b.view = a.view;
    *a == b
}

impl Document {
    pub(super) fn new(project: Project) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let project = Arc::new(project);
        let first = project.first_wall().key;
        Self {
            id: DocumentId(NEXT.fetch_add(1, Ordering::Relaxed)),
            path: None,
            is_edited: false,
            on_disk: None,
            saved: Some(project.clone()),
            is_overview: project.has_several_walls(),
            design: Design::new(project, first),
            history: History::default(),
        }
    }

    pub(crate) fn design(&self) -> &Design {
        &self.design
    }

    pub(crate) fn shows_overview(&self) -> bool {
        self.is_overview && self.design.project.has_several_walls()
    }

    pub(super) fn need_one_wall(&self) -> Permit {
        need(!self.shows_overview(), "Choose a wall first.")
    }

    /// With no wall, it shows the overview.
    pub(super) fn show(&mut self, wall: Option<WallKey>) {
        self.is_overview = wall.is_none();
        if let Some(wall) = wall.filter(|wall| *wall != self.design.wall().key) {
            self.design = Design::new(self.design.project.clone(), wall);
        }
    }

    /// Gives the project that it takes the place of.
    fn replace(&mut self, project: Arc<Project>) -> Arc<Project> {
        let saved = self.saved.as_ref();
        self.is_edited = saved.is_none_or(|saved| !is_same_work(saved, &project));
        let design = Design::new(project, self.design.wall().key);
        std::mem::replace(&mut self.design, design).project
    }

    /// Takes `change` as a step, with the effect that the old project gives.
    fn push(
        &mut self,
        name: String,
        changed: Project,
        effect: impl FnOnce(Arc<Project>) -> Effect,
    ) {
        let wall = self.design.wall().key;
        let effect = effect(self.replace(Arc::new(changed)));
        self.history.push(Step { name, wall, effect });
    }

    /// A change that would make a project that cannot be opened again is refused, with the reason.
    pub(super) fn change(
        &mut self,
        name: String,
        change: impl FnOnce(&mut WallMut),
    ) -> Result<(), Flaw> {
        let changed = self.design.changed(change);
        changed.check()?;
        if changed != *self.design.project {
            self.push(name, changed, Effect::Edit);
        }
        Ok(())
    }

    /// As [`Self::change`], in one step with what has been overwritten on the displays for it.
    pub(super) fn change_with(
        &mut self,
        name: String,
        trail: Trail,
        change: impl FnOnce(&mut WallMut),
    ) -> Result<(), Flaw> {
        if trail.entries().is_empty() {
            return self.change(name, change);
        }
        let changed = self.design.changed(change);
        changed.check()?;
        self.push(name, changed, |old| Effect::Both(old, trail));
        Ok(())
    }

    /// Changes the project and all of its history alike, with no step to undo.
    pub(super) fn amend(&mut self, change: impl Fn(&mut Project)) -> Result<(), Flaw> {
        self.replace(checked(&self.design.project, &change)?);
        for project in self.history.projects_mut() {
            if let Ok(changed) = checked(project, &change) {
                *project = changed;
            }
        }
        Ok(())
    }

    pub(super) fn use_layout(&mut self, wall: WallKey, at: usize) {
        let now = self.design.project.wall(wall);
        if now.is_some_and(|it| at < it.layouts.len() && at != it.current) {
            self.design = self.design.with(|shown| {
                if let Some(mut wall) = shown.project.wall_mut(wall) {
                    wall.current = at;
                }
            });
        }
    }

    pub(crate) fn undo_name(&self) -> Option<&str> {
        Some(&self.history.done.back()?.name)
    }

    pub(crate) fn redo_name(&self) -> Option<&str> {
        Some(&self.history.undone.last()?.name)
    }

    /// A step that changes displays, and leaves the project as it is.
    pub(super) fn note_settings(&mut self, name: String, trail: Trail) {
        let wall = self.design.wall().key;
        let effect = Effect::Settings(trail);
        self.history.push(Step { name, wall, effect });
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
            *project = self.replace(project.clone());
        }
        if !self.shows_overview() && self.design.project.wall(step.wall).is_some() {
            self.show(Some(step.wall));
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

    /// Takes in what something else has saved in its file, as a step. The view on show stays.
    pub(super) fn take_in(&mut self, saved: &Project, on_disk: Option<u64>) {
        let project = Project {
            view: self.design.project.view,
            ..saved.clone()
        };
        if project != *self.design.project {
            self.push("Read the changed file".into(), project, Effect::Edit);
        }
        self.belongs_to(self.path.clone(), on_disk, true);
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
        self.saved = is_saved.then(|| self.design.project.clone());
    }

    /// A demo or a rehearsal that nobody has cared to save.
    pub(crate) fn is_practice(&self) -> bool {
        let links = &self.design.project.links;
        self.path.is_none()
            && !links.is_empty()
            && links.iter().all(|it| it.config.endpoint == Endpoint::Demo)
    }

    pub(crate) fn name(&self) -> String {
        let file = self.path.as_ref().and_then(|path| path.file_name());
        match (file, self.design.project.name.trim()) {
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

fn checked(project: &Project, change: impl FnOnce(&mut Project)) -> Result<Arc<Project>, Flaw> {
    let mut changed = project.clone();
    change(&mut changed);
    changed.check()?;
    Ok(Arc::new(changed))
}
