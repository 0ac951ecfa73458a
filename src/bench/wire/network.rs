//! The network's figures. The first two are of a real `run`, in a process of its own.

use std::io::{BufRead as _, BufReader, Read as _, Write as _};
use std::net::TcpListener;
use std::process::{Child, Command, ExitCode, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::{Row, WireError, batch, chain, race, serve, setup, time_bare_loop, wall};
use crate::engine::{self, Engine, Wake};
use crate::link::Config;
use crate::serve::client::Client;
use crate::serve::{Host, Listeners, PAGE_FILES, access};
use crate::site::{Order, Portion, Proof, Site};
use crate::store::Store;
use crate::store::access::AccessRole;
use crate::text::Existing;

const AS_COMMAND_LINE: &str = "WALLWRIGHT_BENCH_CLI";
const PAGES: usize = 50;
const LONG: Duration = Duration::from_secs(20);

pub(in crate::bench) fn run_as_child() -> Option<ExitCode> {
    std::env::var_os(AS_COMMAND_LINE).map(|_| crate::run_cli())
}

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// When bytes passed, and which. Those of a reply are `None`.
type Passage = (Instant, Option<Vec<u8>>);

/// A gateway to the chain of `config` that tells what passes it.
fn tap(config: &Config) -> Result<(Config, Receiver<Passage>), WireError> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let endpoint = format!("gateway://{}", listener.local_addr()?);
    let port = serialport::new(config.endpoint.to_string(), config.baud).timeout(LONG);
    let mut to_chain = port.open().map_err(setup)?;
    let mut from_chain = to_chain.try_clone().map_err(setup)?;
    let (sender, passages) = mpsc::channel();
    std::thread::spawn(move || -> std::io::Result<()> {
        let (mut socket, _) = listener.accept()?;
        socket.set_nodelay(true)?;
        let mut back = socket.try_clone()?;
        let replies = sender.clone();
        let mut bytes = [0; 256];
        std::thread::spawn(move || -> std::io::Result<()> {
            while let length @ 1.. = from_chain.read(&mut bytes)? {
                let _ = replies.send((Instant::now(), None));
                back.write_all(&bytes[..length])?;
            }
            Ok(())
        });
        while let length @ 1.. = socket.read(&mut bytes)? {
            let _ = sender.send((Instant::now(), Some(bytes[..length].to_vec())));
            to_chain.write_all(&bytes[..length])?;
        }
        Ok(())
    });
    let endpoint = endpoint.parse().map_err(setup)?;
    Ok((Config::new(endpoint, config.model.clone()), passages))
}

/// Each page tells when it has got the site with a level, and which.
fn open_pages(address: &str, token: &str, seen: &Sender<(Instant, u8)>) -> Result<(), WireError> {
    for _ in 0..PAGES {
        let mut page = Client::connect(address, Some(token))?;
        let seen = seen.clone();
        std::thread::spawn(move || -> std::io::Result<()> {
            page.send("GET /api/v1/events", "")?;
            let mut last = None;
            loop {
                let events = page.events()?;
                let after = events.rsplit_once("\"level\":").map(|(_, it)| it);
                let level = after.and_then(|it| it.split([',', '}']).next()?.parse().ok());
                if let Some(level) = level.filter(|it| last.replace(*it) != Some(*it)) {
                    let _ = seen.send((Instant::now(), level));
                }
            }
        });
    }
    Ok(())
}

fn post(client: &mut Client, route: &str, body: &str) -> Result<(), WireError> {
    let answer = client.send(&format!("POST /api/v1/walls/Wall/{route}"), body)?;
    match answer.status {
        202 => Ok(()),
        _ => Err(setup(format!("{}{}", answer.head, answer.body))),
    }
}

/// The median and the worst, in milliseconds.
fn spread(mut times: Vec<Duration>) -> (f64, f64) {
    times.sort();
    let ms = |at: usize| times[at].as_secs_f64() * 1000.0;
    (ms(times.len() / 2), ms(times.len() - 1))
}

fn wait_for_quiet(passages: &Receiver<Passage>) {
    while passages.recv_timeout(Duration::from_millis(60)).is_ok() {}
}

/// Keys and levels by turns. A level's first frame is the one for display 1.
fn post_to_wire(client: &mut Client, passages: &Receiver<Passage>) -> Result<Row, WireError> {
    let mut waits = Vec::new();
    let mut most_exchanges = 0;
    for turn in 0..20_u8 {
        wait_for_quiet(passages);
        let posted = Instant::now();
        let last_byte = if turn % 2 == 0 {
            post(client, "key", r#"{"key": "up", "id": 1}"#)?;
            0x47
        } else {
            post(client, "level", &format!(r#"{{"level": {turn}}}"#))?;
            turn
        };
        let mut free_since = posted;
        let mut exchanges = 0;
        loop {
            match passages
                .recv_timeout(LONG)
                .map_err(|_| WireError::Stopped)?
            {
                (at, Some(bytes))
                    if bytes.get(1) == Some(&0x88) && bytes.ends_with(&[last_byte]) =>
                {
                    waits.push(at - free_since);
                    break;
                }
                (_, Some(_)) => exchanges += 1,
                (at, None) => free_since = free_since.max(at),
            }
        }
        most_exchanges = most_exchanges.max(exchanges);
    }
    let (median, worst) = spread(waits);
    Ok(Row::new(
        "From a POST to its first byte on the wire",
        format!("{most_exchanges} exchanges and {median:.1} ms (worst {worst:.1})"),
        "1 exchange and 5 ms",
        most_exchanges <= 1 && median <= 5.0,
    ))
}

fn change_to_pages(address: &str, token: &str) -> Result<Row, WireError> {
    let (sender, seen) = mpsc::channel();
    open_pages(address, token, &sender)?;
    let mut client = Client::connect(address, Some(token))?;
    let mut times = Vec::new();
    for level in 21..=36 {
        let posted = Instant::now();
        post(&mut client, "level", &format!(r#"{{"level": {level}}}"#))?;
        let sightings = std::iter::from_fn(|| seen.recv_timeout(LONG).ok());
        let last = sightings.filter(|(_, it)| *it == level).nth(PAGES - 1);
        times.push(last.ok_or(WireError::Stopped)?.0 - posted);
        std::thread::sleep(Duration::from_millis(130));
    }
    // The first waits for the pages to open.
    let (median, worst) = spread(times.split_off(1));
    Ok(Row::new(
        "From a change to 50 open pages",
        format!("{median:.1} ms (worst {worst:.1})"),
        "at most 100 ms",
        worst <= 100.0,
    ))
}

fn of_run() -> Result<Vec<Row>, WireError> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("wall.ron");
    let (config, passages) = tap(&serve(chain("multivision", "1-9")?)?)?;
    wall(&config, 3, 3)
        .save(&file, Existing::Refuse)
        .map_err(setup)?;
    let logbook = Store::in_folder(folder.path()).logbook(&file);
    let token = access::add(&logbook, "Bench", AccessRole::Operate).map_err(setup)?;
    let mut command = Command::new(std::env::current_exe()?);
    command
        .arg("run")
        .arg(&file)
        .args(["--listen", "127.0.0.1:0"]);
    command
        .env(AS_COMMAND_LINE, "1")
        .env("WALLWRIGHT_CONFIG_DIR", folder.path());
    let mut run = Process(
        command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?,
    );
    let mut log = BufReader::new(run.0.stdout.take().ok_or(WireError::Stopped)?);
    let mut url = String::new();
    log.read_line(&mut url)?;
    let address = url
        .trim()
        .strip_prefix("http://")
        .ok_or(WireError::Stopped)?;
    passages
        .recv_timeout(LONG)
        .map_err(|_| WireError::Stopped)?;
    wait_for_quiet(&passages);
    let mut client = Client::connect(address, Some(&token))?;
    client.send("GET /api/v1/site", "")?;
    Ok(vec![
        post_to_wire(&mut client, &passages)?,
        change_to_pages(address, &token)?,
    ])
}

/// 200 requests a second until `is_over`. Gives how many there were in a second.
fn keep_asking(mut client: Client, is_over: &AtomicBool) -> Result<f64, WireError> {
    let began = Instant::now();
    let mut count = 0;
    while !is_over.load(Ordering::Relaxed) {
        if client.send("GET /api/v1/site", "")?.status != 200 {
            return Err(WireError::Stopped);
        }
        count += 1;
        std::thread::sleep((Duration::from_millis(5) * count).saturating_sub(began.elapsed()));
    }
    Ok(f64::from(count) / began.elapsed().as_secs_f64())
}

fn time_apply(site: &mut Site, host: &mut Host) -> Result<Duration, WireError> {
    let began = Instant::now();
    let order = Order::Apply(Portion::All, Proof::Values);
    site.order(site.project().first_wall().key, order)
        .map_err(setup)?;
    loop {
        site.advance();
        host.serve(site);
        match site.take_ended().pop() {
            Some(it) if it.results.failures().next().is_some() => {
                return Err(WireError::Unverified);
            }
            Some(_) => return Ok(began.elapsed()),
            None => _ = site.engine.wait(Duration::from_millis(20)),
        }
    }
}

/// The API has no Apply, so this site is the benchmark's own, as the window's would be.
fn apply_under_load() -> Result<Vec<Row>, WireError> {
    let ours = serve(chain("multivision", "1-16")?)?;
    let theirs = serve(chain("multivision", "1-16")?)?;
    let project = Arc::new(wall(&ours, 4, 4));
    let folder = tempfile::tempdir()?;
    let logbook = Store::in_folder(folder.path()).logbook(&folder.path().join("wall.ron"));
    let token = access::add(&logbook, "Bench", AccessRole::View).map_err(setup)?;
    let wake: Wake = Arc::new(|| {});
    let engine = Engine::new(engine::threads(Duration::ZERO), wake.clone());
    let mut site = Site::new(engine, project.clone());
    site.engine.connect(&project.links[0], ours.clone(), None);
    let mut host = Host::new(logbook, wake);
    let http = "127.0.0.1:0".parse().ok();
    host.listen(&Listeners {
        http,
        ..Listeners::default()
    })
    .map_err(setup)?;
    host.serve(&mut site);
    let address = host.addresses().concat().replace("http://", "");
    open_pages(&address, &token, &mpsc::channel().0)?;
    let client = Client::connect(&address, Some(&token))?;
    let changes = batch(&ours, 4, 4);
    let is_over = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let load = scope.spawn(|| keep_asking(client, &is_over));
        let work = "Verified Apply of 4 x 4 beside 50 pages and 200 requests a second";
        let rows = race(work, 1.05, || {
            Ok((
                time_apply(&mut site, &mut host)?,
                time_bare_loop(&theirs, &changes)?,
            ))
        });
        is_over.store(true, Ordering::Relaxed);
        let rate = load.join().map_err(|_| WireError::Stopped)??;
        if rate < 195.0 {
            return Err(setup(format!(
                "only {rate:.0} requests a second were answered"
            )));
        }
        rows
    })
}

pub(super) fn rows() -> Result<Vec<Row>, WireError> {
    let mut rows = of_run()?;
    rows.extend(apply_under_load()?);
    let bytes: usize = PAGE_FILES.iter().map(|file| file.bytes.len()).sum();
    let size = format!("{} KB", bytes.div_ceil(1000));
    rows.push(Row::new(
        "The phone's page, whole",
        size,
        "at most 200 KB",
        bytes <= 200_000,
    ));
    Ok(rows)
}
