//! The engine's figures: real workers on the real clock, against simulated chains on pseudo-terminals.

use std::io::{Read as _, Write as _};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::{Measurement, Row};
use crate::bus::rig::Rig;
use crate::bus::{Direction, Handle, Job, News, Priority, Worker};
use crate::jobs::{self, Care, Change, Event, Outcome};
use crate::link::{Config, Endpoint};
use crate::model::{Catalog, Model, Value};
use crate::project::{Link, Project};
use crate::protocol::{SetId, parse_ids};
use crate::sim::{Chain, Running, serve_pty};
use crate::wall::{Fill, Size};

pub(super) const ALL: &[Measurement] = &[
    ("wire-apply", apply),
    ("wire-links", links),
    ("wire-latency", latency),
    ("wire-memory", memory),
    ("wire-scan", scans),
];

/// Rivals take turns this often, and the medians are compared.
const RUNS: usize = 5;
const STOPPED: &str = "a thread stopped early";

fn chain(model: &str, ids: &str) -> Result<Chain, String> {
    Ok(Chain::new(
        &Catalog::load(None).find(model)?,
        parse_ids(ids, SetId::LAST)?,
    ))
}

/// Puts `chain` on a pseudo-terminal that is deaf at any other baud rate, and gives the link to it.
fn serve(chain: Chain) -> Result<Config, String> {
    let (model, baud) = (chain.model.clone(), chain.baud);
    let (running, (sender, path)) = (Running::start(chain, |_| ()), mpsc::channel());
    std::thread::spawn(move || {
        if let Err(error) = serve_pty(&running, Some(baud), |path| drop(sender.send(Ok(path)))) {
            let _ = sender.send(Err(error.to_string()));
        }
    });
    Ok(Config::new(
        Endpoint::Serial(path.recv().map_err(|_| STOPPED)??),
        model,
    ))
}

fn start<T: Send + 'static>(
    worker: &Worker,
    work: impl AsyncFnOnce(Handle) -> T + Send + 'static,
) -> Receiver<T> {
    let (sender, result) = mpsc::channel();
    worker.run(Job::new(Priority::Job, async move |bus| {
        drop(sender.send(work(bus).await))
    }));
    result
}

/// A worker whose line is open, and whose first display has answered.
fn connect(
    config: &Config,
    tell: impl Fn(News) + Clone + Send + 'static,
) -> Result<Worker, String> {
    let worker = Worker::start(config.clone(), None, Duration::ZERO, None, tell);
    let greet = async |bus: Handle| jobs::poll(&bus, &[SetId::FIRST], None, &|_| ()).await;
    start(&worker, greet).recv().map_err(|_| STOPPED)?;
    Ok(worker)
}

/// The batch of a wall of that size, filled row by row from ID 1.
fn batch(config: &Config, columns: u8, rows: u8) -> Vec<Change> {
    let (size, mut link) = (Size { columns, rows }, Link::new(config.clone()));
    link.add_displays(SetId::LAST.up_to().take(size.count()));
    let mut project = Project {
        size,
        links: vec![link],
        ..Project::default()
    };
    project.fill(Fill::default());
    project
        .plan(project.layout())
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
    jobs::write_all(bus, changes, Care::FULL, &count).await;
    verified.get()
}

/// How long it takes until `changes` are verified on all of `workers` at once.
fn time_apply(workers: &[Worker], changes: &[Change]) -> Result<Duration, String> {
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
        return Err("not every value was verified".into());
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
    mut both: impl FnMut() -> Result<(Duration, Duration), String>,
) -> Result<Vec<Row>, String> {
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

fn apply() -> Result<Vec<Row>, String> {
    let (ours, theirs) = (
        serve(chain("multivision", "1-36")?)?,
        serve(chain("multivision", "1-36")?)?,
    );
    let (worker, changes) = ([connect(&ours, |_| ())?], batch(&ours, 6, 6));
    race("Verified Apply of 6 x 6, against a bare loop", 1.05, || {
        Ok((
            time_apply(&worker, &changes)?,
            time_bare_loop(&theirs, &changes).map_err(|error| error.to_string())?,
        ))
    })
}

fn links() -> Result<Vec<Row>, String> {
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

/// Presses a key and moves a slider by turns, on a line that Apply and polling keep full.
fn latency() -> Result<Vec<Row>, String> {
    const PRESSES: usize = 100;
    let config = serve(chain("multivision", "1-36")?)?;
    let (sender, traffic) = mpsc::channel();
    let worker = connect(&config, move |news| {
        if let News::Traffic(entry) = news {
            let _ = sender.send((Instant::now(), entry));
        }
    })?;
    let (changes, ids) = (batch(&config, 6, 6), parse_ids("1-36", SetId::LAST)?);
    let (key, setting) = (
        config.model.find_key("up")?,
        config.model.find_setting("brightness")?,
    );
    let slide = Change {
        id: SetId::FIRST,
        setting: setting.clone(),
        value: Some(Value::whole(40)),
    };
    let applying = Job::new(Priority::Job, async move |bus| {
        while count_verified(&bus, &changes).await == changes.len() {}
    });
    let polling = Job::new(Priority::Background, async move |bus| {
        while !bus.is_cancelled() {
            jobs::poll(&bus, &ids, None, &|_| ()).await;
        }
    });
    let (mut random, mut rows) = (fastrand::Rng::with_seed(1), Vec::new());
    for (during, load) in [("Apply", applying), ("polling", polling)] {
        let (load, mut waits, mut most_replies) = (worker.run(load), Vec::new(), 0);
        for press in 0..PRESSES {
            std::thread::sleep(Duration::from_micros(random.u64(30_000..50_000)));
            let (keys, slide) = ([key.clone()], [slide.clone()]);
            let (frame, job) = if press % 2 == 0 {
                let to = [SetId::FIRST.into()];
                let frame = key.frame(to[0]);
                (
                    frame,
                    Job::new(Priority::Key, async move |bus| {
                        jobs::press(&bus, &to, &keys, &|_| ()).await
                    }),
                )
            } else {
                let frame = slide[0].frames_at(0.0)[0];
                (
                    frame,
                    Job::new(Priority::Live, async move |bus| {
                        _ = count_verified(&bus, &slide).await
                    }),
                )
            };
            let pressed = Instant::now();
            worker.run(job);
            let (queued, mut replies) = (Instant::now(), 0);
            loop {
                let (at, entry) = traffic
                    .recv_timeout(Duration::from_secs(10))
                    .map_err(|_| STOPPED)?;
                if entry.bytes == frame.bytes() {
                    waits.push((at - pressed).as_secs_f64() * 1000.0);
                    break;
                }
                replies += usize::from(at > queued && entry.direction() == Direction::In);
            }
            most_replies = most_replies.max(replies);
        }
        worker.cancel(load);
        waits.sort_by(f64::total_cmp);
        let (median, worst) = (waits[PRESSES / 2], waits[PRESSES - 1]);
        rows.push(Row::new(
            format!("A key or a slider during {during}: exchanges waited for"),
            format!("{most_replies} (median {median:.1} ms, worst {worst:.1} ms)"),
            "at most 1",
            most_replies <= 1,
        ));
    }
    Ok(rows)
}

fn resident_kib() -> Result<i64, String> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let field = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next());
    field
        .and_then(|kib| kib.parse().ok())
        .ok_or_else(|| "this system does not report resident memory".into())
}

/// On the fake clock, since a million exchanges would hold a real line for hours.
fn memory() -> Result<Vec<Row>, String> {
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

/// A chain to find, whose displays answer in 10 ms but for the `slow` ones, which take 200 ms.
struct Search {
    model: &'static str,
    ids: &'static str,
    slow: Option<&'static str>,
    /// The chain's baud rate, if that and its model are to be detected.
    detect: Option<u32>,
    most_seconds: u8,
}

impl Search {
    fn run(&self) -> Result<Row, String> {
        let mut chain = chain(self.model, self.ids)?;
        chain.delay = Duration::from_millis(10);
        chain.baud = self.detect.unwrap_or(chain.baud);
        if let Some(slow) = self.slow {
            chain.inflict(
                format!("slow=190@{slow}")
                    .parse::<crate::sim::Fault>()
                    .map_err(|error| error.to_string())?,
            );
        }
        let (mut config, detects) = (serve(chain)?, self.detect.is_some());
        let models: Vec<Arc<Model>> = Catalog::load(None).models;
        if detects {
            config = Config::new(config.endpoint, models[0].clone());
        }
        let (worker, began) = (
            Worker::start(config, None, Duration::ZERO, None, |_| ()),
            Instant::now(),
        );
        let search = async move |bus: Handle| {
            if detects {
                let _ =
                    jobs::detect(&bus, &models, None, jobs::Depth::Usual, &|| (), &|_| ()).await;
            }
            (jobs::scan(&bus, &|_| ()).await.found, bus.model())
        };
        let (found, model) = start(&worker, search).recv().map_err(|_| STOPPED)?;
        let seconds = began.elapsed().as_secs_f64();
        let is_right =
            model.name == self.model && found.into_iter().eq(parse_ids(self.ids, SetId::LAST)?);
        let Self {
            model,
            ids,
            most_seconds,
            ..
        } = self;
        let work = match (self.detect, self.slow) {
            (Some(baud), _) => format!("Detect and scan {model} {ids} at {baud} baud"),
            (None, Some(slow)) => format!("Scan {model} {ids}, with {slow} at 200 ms"),
            (None, None) => format!("Scan {model} {ids}"),
        };
        Ok(Row::new(
            work,
            format!(
                "{seconds:.1} s{}",
                if is_right {
                    ""
                } else {
                    ", with the wrong result"
                }
            ),
            format!("at most {most_seconds} s"),
            is_right && seconds <= f64::from(*most_seconds),
        ))
    }
}

/// Side by side, each on its own line: they spend their time waiting.
fn scans() -> Result<Vec<Row>, String> {
    let quick = |model, ids| Search {
        model,
        ids,
        slow: None,
        detect: None,
        most_seconds: 10,
    };
    let slow = |model, ids| Search {
        slow: Some(ids),
        most_seconds: 40,
        ..quick(model, ids)
    };
    let gappy = |model| Search {
        most_seconds: 15,
        ..quick(model, "2,5-9,40,99")
    };
    let unknown = |model, baud| Search {
        detect: Some(baud),
        most_seconds: 25,
        ..quick(model, "1-9")
    };
    let searches = [
        quick("multivision", "1-99"),
        quick("multivision", "1-9"),
        quick("multivision", "40-48"),
        quick("sirius", "1-100"),
        quick("sirius", "1-9"),
        quick("sirius", "40-48"),
        gappy("multivision"),
        gappy("sirius"),
        slow("multivision", "1-99"),
        slow("multivision", "1-9"),
        slow("multivision", "40-48"),
        slow("sirius", "1-100"),
        slow("sirius", "1-9"),
        slow("sirius", "40-48"),
        unknown("multivision", 19_200),
        unknown("multivision", 9600),
        unknown("model-a", 9600),
        unknown("sirius", 9600),
        unknown("panoramic", 19_200),
    ];
    std::thread::scope(|scope| {
        let threads: Vec<_> = searches
            .iter()
            .map(|search| scope.spawn(|| search.run()))
            .collect();
        threads
            .into_iter()
            .map(|thread| thread.join().map_err(|_| STOPPED)?)
            .collect()
    })
}
