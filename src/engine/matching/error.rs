//! Why a match cannot begin, or has ended with nothing.

use std::sync::Arc;

use crate::engine::{End, Results};
use crate::jobs::{self, Report};
use crate::model::{self, Setting};
use crate::project::{DisplayKey, Project};

/// Each `who` is as in `Display 7`.
#[derive(Debug, thiserror::Error)]
pub(crate) enum MatchError {
    #[error("There are no displays to match. Add some to the project first.")]
    NoDisplays,
    #[error(
        "{0} has no setting to trim its light or its white with, so it cannot be matched from here."
    )]
    NoTrims(String),
    #[error("{model} keeps its trims for each input. Name the input in use: {}.", .inputs.join(", "))]
    NoInput { model: String, inputs: Vec<String> },
    #[error(transparent)]
    BadInput(#[from] model::Error),
    #[error("{model} has no trims for the input {input}. Use one of: {}.", .inputs.join(", "))]
    UntrimmedInput {
        model: String,
        input: String,
        inputs: Vec<String>,
    },
    #[error(
        "{0} has no neighbour on the wall to be matched to. Place it beside another, or give a level to aim for."
    )]
    NoNeighbours(String),
    #[error("{0} is in standby. Switch it on, and let it warm up.")]
    Standby(String),
    /// With what the reads say of it.
    #[error("{} A match must read every trim first, so nothing was changed.", .0.join(" "))]
    Unread(Vec<String>),
    /// The displays answer, but not these reads. [`super::Found::starting_from`] is the cure.
    #[error(
        "{} Nothing was changed. Name a value to start from, but note that the present one cannot then be put back.",
        .said.join(" ")
    )]
    Unreported {
        said: Vec<String>,
        trims: Vec<(DisplayKey, Arc<Setting>)>,
    },
    #[error("{setting} cannot start from {value}. Name a value of {least}-{most}.")]
    BadStart {
        setting: String,
        value: f64,
        least: f64,
        most: f64,
    },
    #[error(
        "{who} reports {setting} {value}, which could not be put back. Set it within its range first."
    )]
    OddValue {
        who: String,
        setting: String,
        value: String,
    },
    /// With what the reports say of it.
    #[error("{}", .0.join(" "))]
    Unanswered(Vec<String>),
    #[error(
        "{who} was given {setting} {wanted}, and no longer holds that. Check that nothing else controls the wall, and start again."
    )]
    Changed {
        who: String,
        setting: String,
        wanted: String,
    },
    #[error("A link was closed before the match had ended. Connect it, and start again.")]
    LinkClosed,
    #[error(
        "{who} gives at most {most:.0} cd/m² without raising a gain above where it was found. Aim for that or less."
    )]
    OutOfReach { who: String, most: f64 },
}

/// What these failures say, each thing once.
pub(super) fn explain<'a>(
    project: &Project,
    failures: impl IntoIterator<Item = (DisplayKey, &'a Report)>,
) -> Vec<String> {
    let failures: Vec<_> = failures.into_iter().collect();
    let mut sentences = Vec::new();
    for link in &project.links {
        let own = failures.iter().filter(|(key, _)| key.link == link.key);
        sentences.extend(jobs::explain_all(own.map(|(_, report)| *report), link));
    }
    sentences
}

/// Fails unless every command of the task went well, or was a read that its display lacks.
pub(super) fn check(project: &Project, results: &Results) -> Result<(), MatchError> {
    if results.end == End::LinkClosed {
        return Err(MatchError::LinkClosed);
    }
    let failures = || results.failures().filter(|(_, report)| !report.is_lack());
    if failures().next().is_some() {
        return Err(MatchError::Unanswered(explain(project, failures())));
    }
    Ok(())
}
