//! A project with one wall on show, and what follows from that: its batch, and who hangs where.

use std::collections::HashMap;
use std::sync::Arc;

use crate::project::{DisplayKey, Plan, Project, Step, WallKey, WallMut, WallRef};
use crate::site::StatusCache;
use crate::wall::Cell;

/// The document has one, and an activity may have another as its draft.
pub(crate) struct Design {
    pub(crate) project: Arc<Project>,
    /// The index of the wall on show.
    shown: usize,
    /// The batch of that wall's layout in use.
    pub(crate) plan: Plan,
    pub(crate) cells: HashMap<Cell, DisplayKey>,
    steps: HashMap<DisplayKey, Vec<usize>>,
    /// For a draft. The site keeps the document's.
    pub(in crate::app) statuses: StatusCache,
}

impl Design {
    /// If the project has no wall `shown`, its first is.
    pub(crate) fn new(project: Arc<Project>, shown: WallKey) -> Self {
        let shown = project
            .walls
            .iter()
            .position(|it| it.key == shown)
            .unwrap_or(0);
        let wall = WallRef {
            project: &project,
            wall: &project.walls[shown],
        };
        let plan = wall.plan(wall.layout());
        let cells = wall
            .displays()
            .filter_map(|(key, display)| Some((display.cell?, key)))
            .collect();
        let mut steps: HashMap<DisplayKey, Vec<usize>> = HashMap::new();
        for (at, step) in plan.steps.iter().enumerate() {
            steps.entry(step.display).or_default().push(at);
        }
        Self {
            project,
            shown,
            plan,
            cells,
            steps,
            statuses: StatusCache::default(),
        }
    }

    pub(crate) fn wall(&self) -> WallRef<'_> {
        WallRef {
            project: &self.project,
            wall: &self.project.walls[self.shown],
        }
    }

    /// A copy of the project with `change` made to it, from the wall on show.
    pub(super) fn changed(&self, change: impl FnOnce(&mut WallMut)) -> Project {
        let mut project = Project::clone(&self.project);
        if let Some(mut wall) = project.wall_mut(self.wall().key) {
            change(&mut wall);
        }
        project
    }

    /// A copy with `change` made to it.
    pub(crate) fn with(&self, change: impl FnOnce(&mut WallMut)) -> Self {
        Self::new(Arc::new(self.changed(change)), self.wall().key)
    }

    pub(crate) fn steps_of(&self, key: DisplayKey) -> impl Iterator<Item = &Step> {
        let own = self.steps.get(&key).into_iter().flatten();
        own.map(|at| &self.plan.steps[*at])
    }
}
