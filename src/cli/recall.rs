//! Recalling a scene or a layout.

use std::path::Path;
use std::time::Duration;

use super::args::LinkFlags;
use super::output::{results_and_tally, say, warn};
use super::session::Session;
use super::{Done, Refusal};
use crate::engine::{Changes, Work};
use crate::model::Catalog;
use crate::project::Project;

pub(super) fn run(catalog: &Catalog, file: &Path, name: &str, line: LinkFlags) -> Done {
    let project = Project::open(file, catalog)?;
    let scene = project.recallable(name)?.to_scene();
    let targets = project.scene_targets(&scene);
    if let Some(blocker) = targets.blocker() {
        return Err(Refusal::Flawed(blocker.into()).into());
    }
    for problem in &targets.problems {
        warn(&problem.text);
    }
    if targets.steps.is_empty() && !line.json {
        say(format!("\"{}\" has nothing to send.", scene.name));
        return Ok(());
    }
    let steps = targets.steps.iter();
    let changes: Changes = steps.map(|step| (step.display.link, step.into())).collect();
    let mut session = Session::for_changes(&project, &changes, line)?;
    let work = Work::recall(&project, &targets, &session.engine.live, Duration::ZERO);
    results_and_tally(&session.write_by(work, &changes)?, line.json)
}
