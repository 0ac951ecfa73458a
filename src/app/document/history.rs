//! The named steps that can be undone and redone.

use std::collections::VecDeque;

use crate::project::Project;

const MOST_STEPS: usize = 200;

pub(super) struct Step {
    /// What was done, as an order: `Move display 3`.
    pub(super) name: String,
    /// The project on the other side of the step.
    pub(super) project: Project,
}

#[derive(Default)]
pub(super) struct History {
    pub(super) done: VecDeque<Step>,
    pub(super) undone: Vec<Step>,
}

impl History {
    pub(super) fn push(&mut self, step: Step) {
        if self.done.len() == MOST_STEPS {
            self.done.pop_front();
        }
        self.done.push_back(step);
        self.undone.clear();
    }

    pub(super) fn projects_mut(&mut self) -> impl Iterator<Item = &mut Project> {
        let steps = self.done.iter_mut().chain(&mut self.undone);
        steps.map(|step| &mut step.project)
    }
}
