//! The named steps that can be undone and redone.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::engine::Trail;
use crate::project::{Project, WallKey};

const MOST_STEPS: usize = 200;

pub(super) struct Step {
    /// What was done: `Move display 3`, `Brightness on 6 displays`.
    pub(super) name: String,
    /// The one that was on show, and is shown again when the step is crossed.
    pub(super) wall: WallKey,
    pub(super) effect: Effect,
}

pub(super) enum Effect {
    /// The project on the other side of the step.
    Edit(Arc<Project>),
    /// What it overwrote on the displays.
    Settings(Trail),
    /// An edit that has no meaning without what was written with it, such as a match.
    Both(Arc<Project>, Trail),
}

impl Step {
    /// That of a step of settings alone.
    pub(super) fn trail(&self) -> Option<&Trail> {
        match &self.effect {
            Effect::Edit(_) | Effect::Both(..) => None,
            Effect::Settings(trail) => Some(trail),
        }
    }
}

#[derive(Default)]
pub(super) struct History {
    pub(super) done: VecDeque<Step>,
    pub(super) undone: Vec<Step>,
    /// What could be redone before the last step, in case that turns out to have changed nothing.
    displaced: Vec<Step>,
}

impl History {
    pub(super) fn push(&mut self, step: Step) {
        self.displaced = std::mem::take(&mut self.undone);
        self.done.push_back(step);
        if self.done.len() > MOST_STEPS {
            // A day of settings must not push the edits out.
            let oldest = self.done.iter().position(|step| step.trail().is_some());
            let settings = self.done.iter().filter_map(Step::trail).count();
            match oldest {
                Some(at) if settings > MOST_STEPS / 2 => self.done.remove(at),
                _ => self.done.pop_front(),
            };
        }
    }

    pub(super) fn take_done(&mut self) -> Option<Step> {
        self.displaced.clear();
        self.done.pop_back()
    }

    pub(super) fn drop_idle(&mut self, is_idle: impl Fn(&Trail) -> bool) {
        let is_idle = |step: &Step| step.trail().is_some_and(&is_idle);
        if self.done.back().is_some_and(is_idle) && self.undone.is_empty() {
            self.undone = std::mem::take(&mut self.displaced);
        }
        self.done.retain(|step| !is_idle(step));
    }

    pub(super) fn projects_mut(&mut self) -> impl Iterator<Item = &mut Arc<Project>> {
        let steps = self.done.iter_mut().chain(&mut self.undone);
        let steps = steps.chain(&mut self.displaced);
        steps.filter_map(|step| match &mut step.effect {
            Effect::Edit(project) | Effect::Both(project, _) => Some(project),
            Effect::Settings(_) => None,
        })
    }
}
