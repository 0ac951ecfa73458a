//! The figures of the real `wallwright-cli run`, in charge of 6 x 6 with nobody there.

use std::io::{BufRead as _, BufReader, Read as _, Write as _};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

use tempfile::TempDir;

use super::watch::chain_in_place;
use super::{Row, WireError, serve_observed, setup, wall};
use crate::link::{Config, Endpoint};
use crate::model::{Catalog, Value};
use crate::sim::{Chain, Display, Running};
use crate::store::Store;

/// By then it has checked the wall, and given it its target.
const SETTLING: Duration = Duration::from_secs(30);
/// What the event gives the displays as their brightness.
const AT_THE_EVENT: i32 = 33;
/// Linux counts a process's time in hundredths of a second, on every machine.
const TICKS_A_SECOND: f64 = 100.0;

fn seconds_since_epoch() -> f64 {
    let time = SystemTime::UNIX_EPOCH.elapsed();
    time.unwrap_or_default().as_secs_f64()
}

/// A wall with an event at that minute since 1970, and another half a day before it.
fn project_text(via: &Endpoint, minute: u64) -> String {
    let cell = |at: u8| format!("(id: {}, cell: ({}, {}))", at + 1, at % 6 + 1, at / 6 + 1);
    let displays = (0..36).map(cell).collect::<Vec<_>>().join(", ");
    let [next, last] = [minute, minute + 720].map(|it| format!("{}:{:02}", it / 60 % 24, it % 60));
    format!(
        r#"(version: 3, links: [(via: "{via}", model: "multivision", displays: [{displays}])],
        walls: [(name: "Wall", columns: 6, rows: 6, layouts: [(name: "Full", zones: [()])], scenes: [
            (name: "Last", layout: "Full", level: 100, set: {{"power": "on", "brightness": "60"}}),
            (name: "Next", set: {{"brightness": "{AT_THE_EVENT}"}})])],
        schedule: (zone: "UTC",
            events: [(at: "{last}", scene: "Last"), (at: "{next}", scene: "Next")]))"#
    )
}

fn answer(stream: &TcpStream) -> std::io::Result<String> {
    let mut request = BufReader::new(stream);
    let mut length = 0;
    for line in request.by_ref().lines() {
        let line = line?.to_lowercase();
        if let Some(text) = line.strip_prefix("content-length:") {
            length = text.trim().parse().unwrap_or(0);
        } else if line.is_empty() {
            break;
        }
    }
    let mut body = String::new();
    request.by_ref().take(length).read_to_string(&mut body)?;
    let reply = b"HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n";
    request.into_inner().write_all(reply)?;
    Ok(body)
}

/// A webhook's address, and the bodies that are posted to it.
fn webhook() -> Result<(String, Receiver<String>), WireError> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let address = format!("http://{}/", listener.local_addr()?);
    let (sender, bodies) = mpsc::channel();
    std::thread::spawn(move || {
        let requests = listener.incoming().flatten();
        requests
            .flat_map(|it| answer(&it))
            .try_for_each(|body| sender.send(body))
    });
    Ok((address, bodies))
}

/// Dropping it kills the program.
struct Run {
    process: Child,
    chain: Running,
    alerts: Receiver<String>,
    _folder: TempDir,
}

impl Drop for Run {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

impl Run {
    /// Returns when it has settled. Its next event is at that minute since 1970.
    fn start(minute: u64, observe: impl FnMut(&Chain) + Send + 'static) -> Result<Self, WireError> {
        let model = Catalog::load(None).find("multivision").map_err(setup)?;
        let project = wall(&Config::new(Endpoint::Demo, model), 6, 6);
        let (config, chain) = serve_observed(chain_in_place(&project, &project.links[0]), observe)?;
        let folder = tempfile::tempdir()?;
        let file = folder.path().join("wall.ron");
        std::fs::write(&file, project_text(&config.endpoint, minute))?;
        let (address, alerts) = webhook()?;
        let logbook = Store::in_folder(folder.path()).logbook(&file);
        logbook.add_alert_address(&address).map_err(setup)?;

        // Cargo builds the programs beside the folder that holds the benchmark.
        let own = std::env::current_exe()?;
        let built = own.ancestors().nth(2).ok_or(WireError::Stopped)?;
        let mut command = Command::new(built.join("wallwright-cli"));
        command.arg("run").arg(&file).stdout(Stdio::null());
        let mut run = Self {
            process: command
                .env("WALLWRIGHT_CONFIG_DIR", folder.path())
                .spawn()?,
            chain,
            alerts,
            _folder: folder,
        };
        sleep(SETTLING);
        run.require_running()?;
        Ok(run)
    }

    fn with_no_event_near() -> Result<Self, WireError> {
        Self::start(seconds_since_epoch() as u64 / 60 + 360, |_| ())
    }

    fn require_running(&mut self) -> Result<(), WireError> {
        let end = self.process.try_wait()?;
        end.map_or(Ok(()), |status| {
            Err(setup(format!("run ended early, with {status}")))
        })
    }

    fn alter(&self, at: usize, change: impl FnOnce(&mut Display) + Send + 'static) {
        self.chain
            .change(move |chain| change(&mut chain.displays[at]));
    }

    /// Makes one display differ, one hot and one dead, or mends all three.
    fn set_faults(&self, is_faulty: bool) {
        let (gap, celsius) = if is_faulty { (9, 95) } else { (0, 40) };
        self.alter(3, move |it| it.set("x-gap", &Value::whole(gap)));
        self.alter(17, move |it| it.set("temperature", &Value::whole(celsius)));
        self.alter(30, move |it| it.ailments.dead = is_faulty);
    }

    /// The processor time that it has used in seconds, and its resident memory in KiB.
    fn usage(&self) -> Option<(f64, i64)> {
        let read = |name| std::fs::read_to_string(format!("/proc/{}/{name}", self.process.id()));
        let (stat, status) = (read("stat").ok()?, read("status").ok()?);
        let times = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
        let ticks: f64 = times
            .map(|it| it.parse::<f64>().ok())
            .sum::<Option<f64>>()?;
        let resident = status
            .lines()
            .find_map(|line| line.strip_prefix("VmRSS:"))?;
        let kib = resident.split_whitespace().next()?.parse().ok()?;
        Some((ticks / TICKS_A_SECOND, kib))
    }
}

pub(super) fn alerts() -> Result<Vec<Row>, WireError> {
    const MOST: Duration = Duration::from_mins(1);
    let run = Run::with_no_event_near()?;
    run.set_faults(true);
    let began = Instant::now();
    let mut awaited = vec!["\"differs\"", "\"hot\"", "\"silent\""];
    while !awaited.is_empty()
        && let Ok(body) = run
            .alerts
            .recv_timeout((MOST * 3 / 2).saturating_sub(began.elapsed()))
    {
        awaited.retain(|kind| !body.contains(kind));
    }
    let took = began.elapsed();
    let measured = match &awaited[..] {
        [] => format!("the last after {:.1} s", took.as_secs_f64()),
        kinds => format!("none for {}", kinds.join(", ")),
    };
    let work = "The alerts of a changed, a hot and a dead display leave";
    Ok(vec![Row::new(work, measured, "at most 60 s", took <= MOST)])
}

pub(super) fn blips() -> Result<Vec<Row>, WireError> {
    let mut run = Run::with_no_event_near()?;
    run.set_faults(true);
    sleep(Duration::from_millis(9900));
    run.set_faults(false);
    sleep(Duration::from_mins(1));
    run.require_running()?;
    let alerts = run.alerts.try_iter().count();
    let work = "The same three faults for 9.9 s";
    Ok(vec![Row::new(
        work,
        format!("{alerts} alerts"),
        "none",
        alerts == 0,
    )])
}

pub(super) fn event() -> Result<Vec<Row>, WireError> {
    let minute = (seconds_since_epoch() as u64 + SETTLING.as_secs() + 5).div_ceil(60);
    let (sender, writes) = mpsc::channel();
    let _run = Run::start(minute, move |chain| {
        let mut values = chain.displays.iter().map(|it| it.value("brightness"));
        if values.any(|it| it == Some(Value::whole(AT_THE_EVENT))) {
            let _ = sender.send(seconds_since_epoch());
        }
    })?;
    let first = writes.recv_timeout(Duration::from_secs(90));
    let delay = first.map_err(|_| setup("the event wrote nothing"))? - (minute * 60) as f64;
    Ok(vec![Row::new(
        "An event's first write, after its minute begins",
        format!("{delay:.3} s"),
        "at most 1 s",
        (0.0..=1.0).contains(&delay),
    )])
}

pub(super) fn at_rest() -> Result<Vec<Row>, WireError> {
    const TIME: Duration = Duration::from_secs(80);
    const MOST_GROWTH_KIB: i64 = 256;
    let mut run = Run::with_no_event_near()?;
    // Its first sample of each display goes into the store meanwhile.
    sleep(Duration::from_secs(15));
    let (time_before, kib_before) = run.usage().ok_or(WireError::NoMemoryFigure)?;
    let requests = |run: &Run| run.chain.ask(|chain| chain.requests).unwrap_or(0);
    let requests_before = requests(&run);
    sleep(TIME);
    run.require_running()?;
    let (time, kib) = run.usage().ok_or(WireError::NoMemoryFigure)?;
    let reads = (requests(&run) - requests_before) / TIME.as_secs();
    let percent = (time - time_before) / TIME.as_secs_f64() * 100.0;
    let (megabytes, growth) = (kib as f64 / 1024.0, kib - kib_before);
    Ok(vec![
        Row::new(
            "Processor time of run, watching 6 x 6",
            format!("{percent:.2}% of a core, at {reads} reads a second"),
            "at most 1%",
            percent <= 1.0 && reads > 0,
        ),
        Row::new(
            "Its resident memory, and the growth of that in 80 s",
            format!("{megabytes:.1} MB, {growth:+} KiB"),
            format!("30 MB, under {MOST_GROWTH_KIB} KiB"),
            megabytes <= 30.0 && growth < MOST_GROWTH_KIB,
        ),
    ])
}
