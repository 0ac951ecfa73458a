//! A 3 x 3 whose displays answer only the reads that their manual shows.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Row, WireError, chain, serve, setup, wall};
use crate::engine::{self, Archive, Engine, Results, Work};
use crate::project::{Project, Scene};
use crate::site::{Order, Portion, Proof, Site};
use crate::store::Store;

#[derive(Clone, Copy)]
enum Command {
    Apply,
    Recall,
    Check,
    Backup,
}

const FIRST_TIME: u64 = 15;
const GLANCE: Duration = Duration::from_millis(20);

fn run(site: &mut Site, work: Work<Results>) -> Results {
    let mut task = site.engine.start(work);
    loop {
        site.engine.wait(GLANCE);
        if let Some(results) = task.take() {
            return results;
        }
    }
}

fn give(site: &mut Site, order: Order) -> Result<(), WireError> {
    site.order(site.project().first_wall().key, order)
        .map_err(setup)?;
    loop {
        site.advance();
        match site.take_ended().pop() {
            Some(ended) if ended.results.failures().next().is_some() => {
                return Err(WireError::Unverified);
            }
            Some(_) => return Ok(()),
            None => _ = site.engine.wait(GLANCE),
        }
    }
}

/// From connecting, as one run of the command line does.
fn time(
    command: Command,
    project: &Arc<Project>,
    archive: Arc<dyn Archive>,
) -> Result<Duration, WireError> {
    let began = Instant::now();
    let mut site = Site::new(
        Engine::new(engine::threads(Duration::ZERO), Arc::new(|| {})),
        project.clone(),
    );
    site.engine.set_archive(archive);
    let link = &project.links[0];
    site.engine.connect(link, link.config.clone(), None);
    let keys = project.first_wall().keys_in_service();
    match command {
        Command::Apply => give(&mut site, Order::Apply(Portion::All, Proof::Values))?,
        Command::Recall => give(&mut site, Order::Recall("Evening".into()))?,
        Command::Check => drop(run(&mut site, Work::check(project, &keys))),
        Command::Backup => drop(run(&mut site, Work::read_for_backup(project, &keys))),
    }
    Ok(began.elapsed())
}

pub(super) fn rows() -> Result<Vec<Row>, WireError> {
    let folder = std::env::temp_dir().join(format!("wallwright-bench-{}", std::process::id()));
    let store = Store::in_folder(&folder);
    let mut rows = Vec::new();
    for (command, name, afterwards) in [
        (Command::Apply, "apply", 3),
        (Command::Recall, "recall", 3),
        (Command::Check, "check", 3),
        (Command::Backup, "backup", 15),
    ] {
        let mut chain = chain("multivision", "1-9")?;
        chain.inflict("documented-reads".parse().map_err(setup)?);
        let mut project = wall(&serve(chain)?, 3, 3);
        let layout = project.first_wall().layout().name.clone();
        project.walls[0].scenes.push(Scene {
            name: "Evening".into(),
            layout: Some(layout),
            level: Some(40),
            ..Scene::default()
        });
        let project = Arc::new(project);
        let archive = store.archive();
        archive.belong_to(&folder.join(name));
        let first = time(command, &project, archive.clone())?;
        let second = time(command, &project, archive)?;
        rows.push(Row::new(
            format!("`{name}` on a 3 x 3 with only its manual's reads: first, and afterwards"),
            format!(
                "{:.1} s, and {:.1} s",
                first.as_secs_f64(),
                second.as_secs_f64()
            ),
            format!("{FIRST_TIME} s, and {afterwards} s"),
            first <= Duration::from_secs(FIRST_TIME) && second <= Duration::from_secs(afterwards),
        ));
    }
    drop(store);
    std::fs::remove_dir_all(folder)?;
    Ok(rows)
}
