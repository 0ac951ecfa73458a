//! The engine's figures: real workers on the real clock, against simulated chains on pseudo-terminals.

mod check;
mod documented;
pub(super) mod network;
mod recall;
mod scan;
mod unattended;
mod watch;

use std::io::{Read as _, Write as _};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::{Measurement, Row};
use crate::bus::rig::Rig;
use crate::bus::{Direction, Handle, Job, News, Priority, Worker};
use crate::jobs::{self, Change, Event, Outcome, WriteOptions};
use crate::link::{Config, Endpoint};
use crate::model::{Catalog, Value};
use crate::project::{Link, Project};
use crate::protocol::{SetId, parse_ids};
use crate::sim::{Chain, Running, serve_pty};
use crate::wall::{Fill, Size};

pub(super) const ALL: &[Measurement] = &[
    ("wire-apply", || Ok(apply()?)),
    ("wire-check", || Ok(check::rows()?)),
    ("wire-documented", || Ok(documented::rows()?)),
    ("wire-links", || Ok(links()?)),
    ("wire-latency", || Ok(latency()?)),
    ("wire-memory", || Ok(memory()?)),
    ("wire-network", || Ok(network::rows()?)),
    ("wire-recall", || Ok(recall::recall()?)),
    ("wire-scan", || Ok(scan::scans()?)),
    ("wire-watch", || Ok(watch::rows()?)),
];

/// Rivals take turns this often, and the medians are compared.
const RUNS: usize = 5;

/// Why something could not be measured.
#[derive(Debug, thiserror::Error)]
pub(super) enum WireError {
    /// A model, a setting, a fault or a list of IDs that is named here was not accepted.
    #[error("{0}")]
    Setup(String),
    #[error(transparent)]
    Port(#[from] std::io::Error),
    #[error("a thread stopped early")]
    Stopped,
    #[error("not every value was verified")]
    Unverified,
    #[error("this system does not report resident memory")]
    NoMemoryFigure,
}

fn setup(error: impl std::fmt::Display) -> WireError {
    WireError::Setup(error.to_string())
}

fn chain(model: &str, ids: &str) -> Result<Chain, WireError> {
    Ok(Chain::new(
        &Catalog::load(None).find(model).map_err(setup)?,
        parse_ids(ids, SetId::LAST).map_err(setup)?,
    ))
}

/// Puts `chain` on a pseudo-terminal that is deaf at any other baud rate, and gives the link to it.
fn serve(chain: Chain) -> Result<Config, WireError> {
    Ok(serve_observed(chain, |_| ())?.0)
}

/// The same, and a hold on the chain. `observe` sees it after each write.
fn serve_observed(
    chain: Chain,
    observe: impl FnMut(&Chain) + Send + 'static,
) -> Result<(Config, Running), WireError> {
    let model = chain.model.clone();
    let baud = chain.baud;
    let running = Running::start(chain, observe);
    let hold = running.clone();
    let (sender, path) = mpsc::channel();
    std::thread::spawn(move || {
        if let Err(error) = serve_pty(&running, Some(baud), |path| drop(sender.send(Ok(path)))) {
            let _ = sender.send(Err(error));
        }
    });
    let path = path.recv().map_err(|_| WireError::Stopped)??;
    Ok((Config::new(Endpoint::Serial(path), model), hold))
}

fn start<T: Send + 'static>(
    worker: &Worker,
    work: impl AsyncFnOnce(Handle) -> T + Send + 'static,
) -> Receiver<T> {
    let (sender, result) = mpsc::channel();
    worker.run(Job::new(Priority::Job, async move |bus| {
        drop(sender.send(work(bus).await));
    }));
    result
}

/// A worker whose line is open, and whose first display has answered.
fn connect(
    config: &Config,
    tell: impl Fn(News) + Clone + Send + 'static,
) -> Result<Worker, WireError> {
    let worker = Worker::start(config.clone(), None, Duration::ZERO, None, tell);
    let probe = [(SetId::FIRST, config.model.probe.clone())];
    let greet = async move |bus: Handle| jobs::read_all(&bus, &probe, &|_| ()).await;
    start(&worker, greet)
        .recv()
        .map_err(|_| WireError::Stopped)?;
    Ok(worker)
}

/// A wall of that size, filled row by row from ID 1.
fn wall(config: &Config, columns: u8, rows: u8) -> Project {
    let size = Size { columns, rows };
    let mut link = Link::new(config.clone());
    link.add_displays(SetId::LAST.up_to().take(size.count()));
    let mut project = Project {
        walls: vec![crate::project::Wall {
            size,
            ..Default::default()
        }],
        links: vec![link],
        ..Project::default()
    };
    project.first_wall_mut().fill(Fill::default());
    project
}

fn batch(config: &Config, columns: u8, rows: u8) -> Vec<Change> {
    let project = wall(config, columns, rows);
    project
        .first_wall()
        .plan(project.first_wall().layout())
        .steps
        .iter()
        .map(Change::from)
        .collect()
}

async fn count_verified(bus: &Handle, changes: &[Change]) -> usize {
    let verified = std::cell::Cell::new(0);
    let count = |event| {
        if matches!(event, Event::Report(report) if report.outcome == Outcome::Verified) {
            verified.set(verified.get() + 1);
        }
    };
    jobs::write_all(bus, changes, WriteOptions::FULL, &count).await;
    verified.get()
}

/// How long it takes until `changes` are verified on all of `workers` at once.
fn time_apply(workers: &[Worker], changes: &[Change]) -> Result<Duration, WireError> {
    let began = Instant::now();
    let launch = |worker| {
        let changes = changes.to_vec();
        start(worker, async move |bus| {
            count_verified(&bus, &changes).await
        })
    };
    let results: Vec<_> = workers.iter().map(launch).collect();
    if results
        .iter()
        .any(|result| result.recv() != Ok(changes.len()))
    {
        return Err(WireError::Unverified);
    }
    Ok(began.elapsed())
}

/// The least that a controller can do: write and read each value once, and wait for each reply.
fn time_bare_loop(config: &Config, changes: &[Change]) -> std::io::Result<Duration> {
    let mut port = serialport::new(config.endpoint.to_string(), config.baud)
        .timeout(config.timeout * 10)
        .open()?;
    let writes = changes.iter().flat_map(|change| change.frames_at(0.0));
    let reads = changes
        .iter()
        .flat_map(|change| change.setting.read_frames(change.id));
    let requests: Vec<_> = writes
        .chain(reads)
        .map(crate::protocol::Frame::bytes)
        .collect();
    let began = Instant::now();
    for request in requests {
        port.write_all(&request)?;
        port.read_exact(&mut [0; 2])?;
    }
    Ok(began.elapsed())
}

/// Times two rivals in turn, and compares their medians.
fn race(
    work: &str,
    most: f64,
    mut both: impl FnMut() -> Result<(Duration, Duration), WireError>,
) -> Result<Vec<Row>, WireError> {
    let (ours, theirs): (Vec<_>, Vec<_>) = (0..RUNS).map(|_| both()).collect::<Result<_, _>>()?;
    let [ours, theirs] = [ours, theirs].map(|mut times| {
        times.sort();
        times[RUNS / 2].as_secs_f64()
    });
    let measured = format!("{ours:.3} s against {theirs:.3} s: {:.3} x", ours / theirs);
    Ok(vec![Row::new(
        work,
        measured,
        format!("at most {most} x"),
        ours <= theirs * most,
    )])
}

fn apply() -> Result<Vec<Row>, WireError> {
    let ours = serve(chain("multivision", "1-36")?)?;
    let theirs = serve(chain("multivision", "1-36")?)?;
    let worker = [connect(&ours, |_| ())?];
    let changes = batch(&ours, 6, 6);
    race("Verified Apply of 6 x 6, against a bare loop", 1.05, || {
        Ok((
            time_apply(&worker, &changes)?,
            time_bare_loop(&theirs, &changes)?,
        ))
    })
}

fn links() -> Result<Vec<Row>, WireError> {
    let configs = (0..8)
        .map(|_| serve(chain("multivision", "1-11")?))
        .collect::<Result<Vec<_>, _>>()?;
    let workers = configs
        .iter()
        .map(|config| connect(config, |_| ()))
        .collect::<Result<Vec<_>, _>>()?;
    let changes = batch(&configs[0], 11, 1);
    race("8 links of 11 displays, against one", 1.15, || {
        Ok((
            time_apply(&workers, &changes)?,
            time_apply(&workers[..1], &changes)?,
        ))
    })
}

/// A watch with no pause between rounds, which has forgotten the last key and so does not rest.
fn restless_watch(ids: &[SetId]) -> Job {
    let list = jobs::Watchlist::default();
    list.assign(ids.iter().map(|id| (*id, jobs::WatchPlan::default())));
    list.show(jobs::OnShow {
        traffic: true,
        heat: false,
    });
    Job::new(Priority::Background, async move |bus| {
        bus.memory(|memory| memory.last_key = None);
        jobs::watch(&bus, &list, Duration::from_millis(1), &|_| ()).await;
    })
}

/// Presses a key and moves a slider by turns, on a line that Apply or the watch keeps full.
fn latency() -> Result<Vec<Row>, WireError> {
    const PRESSES: usize = 100;
    let config = serve(chain("multivision", "1-36")?)?;
    let (sender, traffic) = mpsc::channel();
    let worker = connect(&config, move |news| {
        if let News::Traffic(entry) = news {
            let _ = sender.send((Instant::now(), entry));
        }
    })?;
    let changes = batch(&config, 6, 6);
    let ids = parse_ids("1-36", SetId::LAST).map_err(setup)?;
    let key = config.model.find_key("up").map_err(setup)?;
    let setting = config.model.find_setting("brightness").map_err(setup)?;
    let slide = Change {
        id: SetId::FIRST,
        setting: setting.clone(),
        value: Some(Value::whole(40)),
    };
    let applying = Job::new(Priority::Job, async move |bus| {
        while count_verified(&bus, &changes).await == changes.len() {}
    });
    let mut load = worker.run(applying);

    let mut random = fastrand::Rng::with_seed(1);
    let mut rows = Vec::new();
    for (during, is_watching) in [("during Apply", false), ("while watching", true)] {
        let mut waits = Vec::new();
        let mut most_replies = 0;
        for press in 0..PRESSES {
            if is_watching {
                worker.cancel(load);
                load = worker.run(restless_watch(&ids));
            }
            std::thread::sleep(Duration::from_micros(random.u64(30_000..50_000)));
            let keys = [key.clone()];
            let slide = [slide.clone()];
            let (frame, job) = if press % 2 == 0 {
                let to = [SetId::FIRST.into()];
                let frame = key.frame(to[0]);
                (
                    frame,
                    Job::new(Priority::Key, async move |bus| {
                        jobs::press(&bus, &to, &keys, &|_| ()).await;
                    }),
                )
            } else {
                let frame = slide[0].frames_at(0.0)[0];
                (
                    frame,
                    Job::new(Priority::Live, async move |bus| {
                        _ = count_verified(&bus, &slide).await;
                    }),
                )
            };
            let pressed = Instant::now();
            worker.run(job);
            let queued = Instant::now();
            let mut replies = 0;
            loop {
                let (at, entry) = traffic
                    .recv_timeout(Duration::from_secs(10))
                    .map_err(|_| WireError::Stopped)?;
                if entry.bytes == frame.bytes() {
                    waits.push((at - pressed).as_secs_f64() * 1000.0);
                    break;
                }
                replies += usize::from(at > queued && entry.direction() == Direction::In);
            }
            most_replies = most_replies.max(replies);
        }
        waits.sort_by(f64::total_cmp);
        let median = waits[PRESSES / 2];
        let worst = waits[PRESSES - 1];
        rows.push(Row::new(
            format!("A key or a slider {during}: exchanges waited for"),
            format!("{most_replies} (median {median:.1} ms, worst {worst:.1} ms)"),
            "at most 1",
            most_replies <= 1,
        ));
    }
    Ok(rows)
}

fn resident_kib() -> Result<i64, WireError> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let field = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next());
    field
        .and_then(|kib| kib.parse().ok())
        .ok_or(WireError::NoMemoryFigure)
}

/// On the fake clock, since a million exchanges would hold a real line for hours.
fn memory() -> Result<Vec<Row>, WireError> {
    const MOST_GROWTH_KIB: i64 = 256;
    let mut rig = Rig::new(
        "multivision",
        "1-36",
        &["lose-reply@0.1%", "noise@1%", "late@0.1%", "close@0.1%"],
    );
    let changes: Arc<[Change]> =
        batch(&Config::new(Endpoint::Demo, rig.chain.model.clone()), 6, 6).into();
    let mut resident_after = |exchanges| {
        while rig.chain.requests < exchanges {
            let changes = changes.clone();
            rig.run(async move |bus| count_verified(&bus, &changes).await);
            // These are the rig's own records.
            rig.sent.clear();
            rig.news.borrow_mut().clear();
        }
        resident_kib()
    };
    let before = resident_after(50_000)?;
    let growth = resident_after(1_050_000)? - before;
    Ok(vec![Row::new(
        "Resident memory over a million exchanges of the bus",
        format!("{growth:+} KiB"),
        format!("flat (under {MOST_GROWTH_KIB} KiB)"),
        growth < MOST_GROWTH_KIB,
    )])
}
