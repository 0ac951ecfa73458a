//! A match as an activity: how it goes on by itself, and how it may end.

use super::keep::Keeping;
use super::{Matching, Method, Phase};
use crate::app::activity::{Activity, Bar, Ending, Flow, Unfinished};
use crate::app::{Permit, Workspace};

impl Activity for Matching {
    fn refusal(&self) -> &'static str {
        "Finish matching first."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        match &mut self.phase {
            Phase::Waiting => {}
            Phase::Reading(scope, task) => {
                if let Some(reads) = task.take() {
                    let scope = scope.clone();
                    self.take(workspace, scope, reads);
                    if self.is_measuring_only {
                        return self.advance(workspace);
                    }
                }
            }
            Phase::Trying(..) => {
                self.go_on_trying(workspace);
                if matches!(self.phase, Phase::Reading(..)) {
                    return self.advance(workspace);
                }
            }
            Phase::Closing(trial, matched) => {
                if !workspace.panels.identify.is_running() {
                    let keeping = Keeping::begin(workspace, trial, matched.clone(), &self.left_out);
                    self.phase = Phase::Keeping(keeping);
                    return self.advance(workspace);
                }
            }
            Phase::Keeping(keeping) => return keeping.advance(workspace),
        }
        Flow::Going
    }

    fn end(&mut self, workspace: &mut Workspace, ending: Ending) -> Flow {
        if ending == Ending::GiveUp {
            return Flow::Done;
        }
        workspace.panels.identify.stop();
        self.phase = match std::mem::replace(&mut self.phase, Phase::Waiting) {
            Phase::Trying(trial, Method::Measured(matched, _)) => Phase::Closing(trial, matched),
            Phase::Trying(trial, Method::Eye(eye)) => {
                let matched = eye.matched(&trial);
                Phase::Closing(trial, matched)
            }
            other => other,
        };
        Flow::Going
    }

    fn may_keep(&self) -> Permit {
        match &self.phase {
            Phase::Trying(_, Method::Eye(_) | Method::Measured(..))
            | Phase::Closing(..)
            | Phase::Keeping(_) => Ok(()),
            _ if self.is_measuring_only => Err("Measuring changes nothing, and stores nothing."),
            Phase::Trying(_, Method::Meter(_)) => Err("The meter has not finished."),
            _ => Err("Nothing has been matched yet."),
        }
    }

    fn unfinished(&self) -> Option<Unfinished> {
        let (text, keep, give_up) = match &self.phase {
            Phase::Waiting
            | Phase::Reading(..)
            | Phase::Trying(_, Method::Unchosen | Method::Surveyed(_)) => {
                return None;
            }
            Phase::Trying(trial, Method::Eye(eye))
                if !trial.has_changes() && eye.low_level().is_none() =>
            {
                return None;
            }
            Phase::Trying(_, Method::Meter(_)) => (
                "If it stops now, the readings so far are lost and the wall is put back.",
                "Keep it",
                "Stop it now",
            ),
            Phase::Trying(..) => (
                "The displays hold the trims that you are trying out.",
                "Keep them",
                "Revert them",
            ),
            Phase::Closing(..) | Phase::Keeping(_) => (
                "Some displays do not have their trims yet.",
                "Finish it first",
                "Stop it now",
            ),
        };
        Some(Unfinished {
            title: "Matching is not finished".into(),
            text,
            keep,
            give_up,
        })
    }

    fn bar(&self) -> Option<Bar> {
        match &self.phase {
            Phase::Reading(_, task) => Some(Bar::of("Reading the trims", task)),
            Phase::Keeping(keeping) => Some(Bar::of("Writing the trims", &keeping.task)),
            Phase::Waiting | Phase::Trying(..) | Phase::Closing(..) => None,
        }
    }
}
