//! A project with what follows from it: its batch, and who hangs where.

use std::collections::HashMap;

use crate::app::{status, truth};
use crate::project::{DisplayKey, Plan, Project, Step};
use crate::wall::Cell;

/// The document has one, and an activity may have another as its draft.
pub(crate) struct Sheet {
    pub(crate) project: Project,
    /// The batch of the layout in use.
    pub(crate) plan: Plan,
    pub(crate) cells: HashMap<Cell, DisplayKey>,
    steps: HashMap<DisplayKey, Vec<usize>>,
    pub(in crate::app) truth: truth::Cache,
    pub(in crate::app) tiles: status::TileCache,
}

impl Sheet {
    pub(crate) fn new(project: Project) -> Self {
        let plan = project.plan(project.layout());
        let cells = project
            .displays()
            .filter_map(|(key, display)| Some((display.cell?, key)))
            .collect();
        let mut steps: HashMap<DisplayKey, Vec<usize>> = HashMap::new();
        for (at, step) in plan.steps.iter().enumerate() {
            steps.entry(step.display).or_default().push(at);
        }
        Self {
            project,
            plan,
            cells,
            steps,
            truth: truth::Cache::default(),
            tiles: status::TileCache::default(),
        }
    }

    /// A copy with `change` made to it.
    pub(crate) fn with(&self, change: impl FnOnce(&mut Project)) -> Self {
        let mut project = self.project.clone();
        change(&mut project);
        Self::new(project)
    }

    pub(crate) fn steps_of(&self, key: DisplayKey) -> impl Iterator<Item = &Step> {
        let own = self.steps.get(&key).into_iter().flatten();
        own.map(|at| &self.plan.steps[*at])
    }

    pub(crate) fn displays_in_batch(&self) -> usize {
        self.steps.len()
    }
}
