//! The real listeners on loopback, with a real site over a simulated chain.

mod access;
mod api;
mod limits;
mod pjlink;

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

use super::client::Client;
use super::{Host, Listeners};
use crate::bus::Direction;
use crate::engine::{self, Engine, LinkEvent, Wake};
use crate::model::Catalog;
use crate::project::Project;
use crate::protocol::hex;
use crate::sim::{Chain, Running};
use crate::site::{Site, Snapshot};
use crate::store::access::AccessRole;
use crate::store::{Logbook, Store};

const LONG: Duration = Duration::from_mins(1);

const MUSEUM: &str = r#"(version: 3, name: "Museum",
    links: [(name: "Rack", via: "demo", model: "multivision", timeout_ms: 5000, displays: [
        (id: 1, wall: "Lobby", cell: (1, 1)), (id: 2, wall: "Lobby", cell: (2, 1)),
        (id: 3, wall: "Sign", cell: (1, 1))])],
    walls: [
        (name: "Lobby", columns: 2, rows: 1,
            scenes: [(name: "Morning", level: 80), (name: "Closed", set: {"power": "off"})]),
        (name: "Sign", columns: 1, rows: 1,
            scenes: [(name: "Event", level: 50), (name: "Closed", set: {"power": "off"})])],
    schedule: (events: [], exceptions: [(name: "Later", from: "2199-01-01",
        events: [(at: "09:00", scene: "Morning")])]))"#;

fn museum(folder: &TempDir, model: &str) -> Arc<Project> {
    let path = folder.path().join("museum.ron");
    std::fs::write(&path, MUSEUM.replace("multivision", model)).unwrap();
    Arc::new(Project::open(&path, &Catalog::load(None)).unwrap())
}

fn site_of(project: Arc<Project>, wake: Wake) -> Site {
    Site::new(Engine::new(engine::threads(Duration::ZERO), wake), project)
}

pub(super) fn museum_snapshot() -> Snapshot {
    site_of(
        museum(&tempfile::tempdir().unwrap(), "multivision"),
        Arc::new(|| {}),
    )
    .snapshot()
}

enum Signal {
    Wake,
    Do(Box<dyn FnOnce(&mut Site) + Send>),
    Stop,
}

struct Served {
    http: String,
    /// For the site, and for the wall Sign.
    pjlink: [String; 2],
    /// As another program has it.
    logbook: Logbook,
    token: String,
    /// What has gone to the displays.
    sent: Receiver<String>,
    signals: Sender<Signal>,
    owner: Option<JoinHandle<()>>,
    _folder: TempDir,
}

fn own(mut site: Site, host: &mut Host, signals: &Receiver<Signal>, sent: &Sender<String>) {
    loop {
        match signals.recv_timeout(Duration::from_millis(200)) {
            Ok(Signal::Stop) => return,
            Ok(Signal::Do(work)) => work(&mut site),
            Ok(Signal::Wake) | Err(_) => {}
        }
        for (_, event) in site.engine.pump() {
            if let LinkEvent::Traffic(_, traffic) = event
                && traffic.direction() == Direction::Out
            {
                sent.send(hex::spell(&traffic.bytes, "", " ")).unwrap();
            }
        }
        site.advance();
        host.serve(&mut site);
    }
}

impl Served {
    fn start() -> Self {
        Self::with(|_| {})
    }

    fn with(adjust: impl FnOnce(&mut Listeners)) -> Self {
        Self::of("multivision", adjust)
    }

    fn with_sound() -> Self {
        Self::of("sirius", |_| {})
    }

    fn of(model: &str, adjust: impl FnOnce(&mut Listeners)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let project = museum(&folder, model);
        let file = folder.path().join("museum.ron");
        let open_logbook = || Store::in_folder(folder.path()).logbook(&file);
        let (signals, signalled) = mpsc::channel();
        let waker = signals.clone();
        let wake: Wake = Arc::new(move || _ = waker.send(Signal::Wake));
        let mut listeners = Listeners {
            http: "127.0.0.1:0".parse().ok(),
            host_names: vec!["wall.example".into()],
            ..Listeners::default()
        };
        let ports = ["127.0.0.1:0", "127.0.0.1:0=sign"];
        listeners.pjlink.ports = ports.map(|it| it.parse().unwrap()).into();
        adjust(&mut listeners);
        let mut host = Host::new(open_logbook(), wake.clone());
        host.listen(&listeners).unwrap();
        let addresses = host.addresses();
        let address = |at: usize| addresses[at].split_once("://").unwrap().1.to_owned();
        let (sender, sent) = mpsc::channel();
        let (opened, is_open) = mpsc::channel();
        let owner = std::thread::spawn(move || {
            let mut site = site_of(project.clone(), wake);
            let link = &project.links[0];
            let chain = Running::start(Chain::new(&link.config.model, link.ids()), |_| ());
            site.engine.connect(link, link.config.clone(), Some(chain));
            let began = Instant::now();
            while !site.engine.is_open(link.key) && began.elapsed() < LONG {
                site.engine.wait(Duration::from_millis(50));
            }
            opened.send(()).unwrap();
            own(site, &mut host, &signalled, &sender);
        });
        is_open.recv_timeout(LONG).unwrap();
        let logbook = open_logbook();
        Self {
            http: address(0),
            pjlink: [address(1), address(2)],
            token: super::access::add(&logbook, "Panel", AccessRole::Operate).unwrap(),
            logbook,
            sent,
            signals,
            owner: Some(owner),
            _folder: folder,
        }
    }

    fn client(&self, token: Option<&str>) -> Client {
        Client::connect(&self.http, token).unwrap()
    }

    fn operator(&self) -> Client {
        self.client(Some(&self.token))
    }

    /// The status of an order, as in `Lobby/scene`.
    fn post(&self, route: &str, body: &str) -> u16 {
        order(&mut self.operator(), route, body)
    }

    fn site(&self) -> Value {
        json(&self.operator().send("GET /api/v1/site", "").unwrap().body)
    }

    fn on_site<T: Send + 'static>(&self, work: impl FnOnce(&mut Site) -> T + Send + 'static) -> T {
        let (sender, result) = mpsc::channel();
        let work = Box::new(move |site: &mut Site| _ = sender.send(work(site)));
        self.signals.send(Signal::Do(work)).unwrap();
        result.recv_timeout(LONG).unwrap()
    }

    fn wait_until_at_rest(&self) {
        let began = Instant::now();
        while self.on_site(|site| site.is_pressing() || site.operations().next().is_some()) {
            assert!(began.elapsed() < LONG);
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// The frames since the last call that are no reads, once the site is at rest.
    fn written(&self) -> Vec<String> {
        self.wait_until_at_rest();
        self.sent
            .try_iter()
            .filter(|it| !it.starts_with("F4 89"))
            .collect()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.signals.send(Signal::Stop);
        let _ = self.owner.take().map(JoinHandle::join);
    }
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error}: {text}"))
}

/// Gives the status. A refusal must say why.
#[track_caller]
fn order(client: &mut Client, route: &str, body: &str) -> u16 {
    let answer = client
        .send(&format!("POST /api/v1/walls/{route}"), body)
        .unwrap();
    let has_cause = json(&answer.body)["cause"].is_string();
    assert_eq!(has_cause, answer.status != 202, "{answer:?}");
    answer.status
}

const NOTHING: [&str; 0] = [];
