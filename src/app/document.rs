//! The open project, with its file, its history, and what follows from it.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;

use crate::project::{DisplayKey, Plan, Project, Step};
use crate::wall::Cell;

const UNDO_STEPS: usize = 200;

/// Edits in a row with the same one of these are undone together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Run {
    Scan,
    Mapping,
}

pub(crate) struct Document {
    pub(crate) project: Project,
    /// The batch of the layout in use.
    pub(crate) plan: Plan,
    pub(crate) cells: HashMap<Cell, DisplayKey>,
    pub(crate) path: Option<PathBuf>,
    pub(crate) is_edited: bool,
    /// A digest of the file as it was last opened or saved.
    pub(super) on_disk: Option<u64>,
    /// `None` for recovered work, which is in no file.
    saved: Option<Project>,
    steps: HashMap<DisplayKey, Vec<usize>>,
    undo: VecDeque<Project>,
    redo: Vec<Project>,
    run: Option<Run>,
}

impl Document {
    pub(super) fn new(project: Project) -> Self {
        let mut document = Self {
            saved: Some(project.clone()),
            project,
            plan: Plan::default(),
            cells: HashMap::new(),
            path: None,
            is_edited: false,
            on_disk: None,
            steps: HashMap::new(),
            undo: VecDeque::new(),
            redo: Vec::new(),
            run: None,
        };
        document.refresh();
        document
    }

    fn refresh(&mut self) {
        self.plan = self.project.plan(self.project.layout());
        self.cells = self
            .project
            .displays()
            .filter_map(|(key, display)| Some((display.cell?, key)))
            .collect();
        self.steps.clear();
        for (at, step) in self.plan.steps.iter().enumerate() {
            self.steps.entry(step.display).or_default().push(at);
        }
        self.is_edited = self.saved.as_ref() != Some(&self.project);
    }

    pub(crate) fn steps_of(&self, key: DisplayKey) -> impl Iterator<Item = &Step> {
        self.steps
            .get(&key)
            .into_iter()
            .flatten()
            .map(|at| &self.plan.steps[*at])
    }

    pub(crate) fn displays_in_batch(&self) -> usize {
        self.steps.len()
    }

    /// An edit that would make a project that cannot be opened again is refused, with the reason.
    pub(super) fn change(
        &mut self,
        run: Option<Run>,
        change: impl FnOnce(&mut Project),
    ) -> Result<(), String> {
        let mut changed = self.project.clone();
        change(&mut changed);
        changed.check().map_err(|flaw| flaw.cause)?;
        if changed != self.project {
            let before = std::mem::replace(&mut self.project, changed);
            if run.is_none() || run != self.run {
                self.undo.push_back(before);
            }
            if self.undo.len() > UNDO_STEPS {
                self.undo.pop_front();
            }
            self.run = run;
            self.redo.clear();
            self.refresh();
        }
        Ok(())
    }

    /// Changes the project and all of its history alike, with no step to undo.
    pub(super) fn amend(&mut self, change: impl Fn(&mut Project)) -> Result<(), String> {
        let changed = |project: &Project| {
            let mut changed = project.clone();
            change(&mut changed);
            changed.check().map(|()| changed).map_err(|flaw| flaw.cause)
        };
        self.project = changed(&self.project)?;
        for state in self.undo.iter_mut().chain(&mut self.redo) {
            if let Ok(changed) = changed(state) {
                *state = changed;
            }
        }
        self.refresh();
        Ok(())
    }

    pub(super) fn end_run(&mut self) {
        self.run = None;
    }

    pub(super) fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub(super) fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub(super) fn undo(&mut self) {
        if let Some(earlier) = self.undo.pop_back() {
            self.redo
                .push(std::mem::replace(&mut self.project, earlier));
        }
        self.run = None;
        self.refresh();
    }

    pub(super) fn redo(&mut self) {
        if let Some(later) = self.redo.pop() {
            self.undo
                .push_back(std::mem::replace(&mut self.project, later));
        }
        self.refresh();
    }

    /// Ties it to a file. `is_saved` says that the file holds the project as it is now.
    pub(super) fn belongs_to(
        &mut self,
        path: Option<PathBuf>,
        on_disk: Option<u64>,
        is_saved: bool,
    ) {
        (self.path, self.on_disk, self.is_edited) = (path, on_disk, !is_saved);
        self.saved = is_saved.then(|| self.project.clone());
    }

    pub(crate) fn name(&self) -> String {
        match (
            self.path.as_ref().and_then(|path| path.file_name()),
            self.project.name.trim(),
        ) {
            (Some(file), _) => file.to_string_lossy().into(),
            (None, "") => "Untitled".into(),
            (None, name) => name.into(),
        }
    }

    /// `Lobby.ron (edited)`.
    pub(crate) fn title(&self) -> String {
        format!(
            "{}{}",
            self.name(),
            if self.is_edited { " (edited)" } else { "" }
        )
    }
}
