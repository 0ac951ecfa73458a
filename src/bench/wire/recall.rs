//! How soon a recall changes the picture.

use std::io::{Read as _, Write as _};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Row, WireError, chain, race, serve};
use crate::bus::Direction;
use crate::engine::{self, Engine, LinkEvent, Work};
use crate::jobs::Outcome;
use crate::link::Config;
use crate::project::{Link, Plan, Project, Step};
use crate::protocol::{Frame, SetId};
use crate::wall::{Fill, Layout, Size};

/// Six by six, as one picture and as a large one with single displays beside it.
fn project(config: &Config) -> Project {
    let size = Size {
        columns: 6,
        rows: 6,
    };
    let mut link = Link::new(config.clone());
    link.add_displays(SetId::LAST.up_to().take(size.count()));
    let mut feature = Layout::whole("Feature");
    feature.split(size.area(), size);
    feature.join(Size { columns: 4, ..size }.area(), size);
    let mut project = Project {
        walls: vec![crate::project::Wall {
            size,
            layouts: vec![Layout::whole("Full"), feature],
            ..Default::default()
        }],
        links: vec![link],
        ..Project::default()
    };
    project.first_wall_mut().fill(Fill::default());
    project
}

/// The writes of `to` whose values `from` does not have.
fn differing(from: &Plan, to: &Plan) -> Vec<Vec<u8>> {
    let pairs = from.steps.iter().zip(&to.steps);
    let changed = pairs.filter(|(old, new)| old.value != new.value);
    let frames = changed.map(|(_, new)| new).flat_map(Step::frames);
    frames.map(Frame::bytes).collect()
}

/// Recalls `targets` to the end, and gives the time until the last of `writes` was answered.
fn time_recall(
    engine: &mut Engine,
    targets: &Plan,
    writes: &[Vec<u8>],
) -> Result<Duration, WireError> {
    let began = Instant::now();
    let work = Work::recall(
        targets
            .steps
            .iter()
            .map(|step| (step.display.link, step.into()))
            .collect(),
        &engine.live,
    );
    let mut task = engine.start(work);
    let mut is_awaited = false;
    let mut changed = Duration::ZERO;
    let results = loop {
        for (_, event) in engine.wait(Duration::from_millis(100)) {
            let LinkEvent::Traffic(_, traffic) = event else {
                continue;
            };
            if is_awaited && traffic.direction() == Direction::In {
                changed = began.elapsed();
            }
            is_awaited = writes.contains(&traffic.bytes);
        }
        if let Some(results) = task.take() {
            break results;
        }
    };
    let reports = results.reports.iter();
    let verified = reports.filter(|(_, report)| report.outcome == Outcome::Verified);
    if verified.count() != targets.steps.len() || (changed.is_zero() && !writes.is_empty()) {
        return Err(WireError::Unverified);
    }
    Ok(changed)
}

fn time_bare_writes(config: &Config, writes: &[Vec<u8>]) -> std::io::Result<Duration> {
    let mut port = serialport::new(config.endpoint.to_string(), config.baud)
        .timeout(config.timeout * 10)
        .open()?;
    let began = Instant::now();
    for write in writes {
        port.write_all(write)?;
        port.read_exact(&mut [0; 2])?;
    }
    Ok(began.elapsed())
}

pub(super) fn recall() -> Result<Vec<Row>, WireError> {
    let ours = serve(chain("multivision", "1-36")?)?;
    let theirs = serve(chain("multivision", "1-36")?)?;
    let project = project(&ours);
    let mut engine = Engine::new(engine::threads(Duration::ZERO), Arc::new(|| {}));
    engine.connect(&project.links[0], ours, None);
    let mut from = project.first_wall().plan(&project.walls[0].layouts[0]);
    let mut to = project.first_wall().plan(&project.walls[0].layouts[1]);
    // As after the check on connecting, the engine then knows what the displays hold.
    time_recall(&mut engine, &from, &[])?;
    let work = "Recall on 6 x 6 until the picture has changed, against a bare loop";
    race(work, 1.05, || {
        let writes = differing(&from, &to);
        let times = (
            time_recall(&mut engine, &to, &writes)?,
            time_bare_writes(&theirs, &writes)?,
        );
        std::mem::swap(&mut from, &mut to);
        Ok(times)
    })
}
