//! How soon a wall's truth is known after connecting.

use std::io::{Read as _, Write as _};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{RUNS, Row, WireError, chain, race, serve, wall};
use crate::bus::Presence;
use crate::engine::{self, Engine, Watch};
use crate::link::Config;
use crate::model::Role;
use crate::project::Project;

const MOST_UNTIL_ALL_ANSWER: Duration = Duration::from_secs(1);

struct Times {
    /// From connecting.
    until_all_answer: Duration,
    /// From when the line is ready, which is where a bare loop starts too.
    whole: Duration,
}

/// Connects as the window does, and lets its background check run.
fn time_check(project: &Arc<Project>) -> Result<Times, WireError> {
    let link = &project.links[0];
    let mut engine = Engine::new(engine::threads(Duration::ZERO), Arc::new(|| {}));
    let mut watch = Watch::default();
    let concerns = Arc::default();
    let began = Instant::now();
    engine.connect(link, link.config.clone(), None);
    let mut opened = None;
    let mut until_all_answer = None;
    watch.keep(&mut engine, project, &concerns, Some(engine::WATCH_PERIOD));
    while engine.is_checking() {
        engine.wait(Duration::from_millis(100));
        watch.keep(&mut engine, project, &concerns, Some(engine::WATCH_PERIOD));
        if engine.is_open(link.key) {
            opened.get_or_insert_with(Instant::now);
        }
        let mut keys = project.displays().map(|(key, _)| key);
        if keys.all(|key| engine.live.presence(key) == Presence::Answering) {
            until_all_answer.get_or_insert_with(|| began.elapsed());
        }
    }
    Ok(Times {
        until_all_answer: until_all_answer.ok_or(WireError::Stopped)?,
        whole: opened.ok_or(WireError::Stopped)?.elapsed(),
    })
}

/// Reads each display's power, input and layout values once, and waits for each reply.
fn time_bare_loop(config: &Config, project: &Project) -> std::io::Result<Duration> {
    let mut port = serialport::new(config.endpoint.to_string(), config.baud)
        .timeout(config.timeout * 10)
        .open()?;
    let roles = [Role::Power, Role::Input]
        .into_iter()
        .chain(Role::WALL_BATCH);
    let mut requests = Vec::new();
    for setting in roles.filter_map(|role| config.model.readable(role)) {
        let frames = project
            .displays()
            .flat_map(|(key, _)| setting.read_frames(key.id));
        requests.extend(frames.map(crate::protocol::Frame::bytes));
    }
    let began = Instant::now();
    for request in requests {
        port.write_all(&request)?;
        port.read_exact(&mut [0; 2])?;
    }
    Ok(began.elapsed())
}

pub(super) fn rows() -> Result<Vec<Row>, WireError> {
    let ours = serve(chain("multivision", "1-36")?)?;
    let theirs = serve(chain("multivision", "1-36")?)?;
    let project = Arc::new(wall(&ours, 6, 6));
    let mut roll_calls = Vec::new();
    let mut rows = race(
        "The whole check of 6 x 6, against a bare loop",
        1.05,
        || {
            let times = time_check(&project)?;
            roll_calls.push(times.until_all_answer);
            Ok((times.whole, time_bare_loop(&theirs, &project)?))
        },
    )?;
    roll_calls.sort();
    let median = roll_calls[RUNS / 2];
    let roll_call = Row::new(
        "From connecting until all of 6 x 6 are known to answer",
        format!("{:.2} s", median.as_secs_f64()),
        "at most 1 s",
        median <= MOST_UNTIL_ALL_ANSWER,
    );
    rows.insert(0, roll_call);
    Ok(rows)
}
