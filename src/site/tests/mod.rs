//! A site in charge of simulated chains, on a fake clock, with a store in memory.

mod incidents;
mod target;
mod unprompted;
mod year;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use jiff::{SignedDuration, Timestamp};

use super::record::{EntryKind, HistoryEntry};
use super::{Now, Order, Site, WallSnapshot};
use crate::bus::rig::Rig;
use crate::engine::{Dial, Engine, RigRunner, WATCH_PERIOD};
use crate::model::{Ask, Catalog};
use crate::project::{Project, WallKey};
use crate::protocol::{Decoder, Piece};
use crate::serve::alerts::Outbox;
use crate::sim;
use crate::store::{Alert, Logbook};

const STEP: Duration = Duration::from_millis(250);

/// A Tuesday, in a zone where the clocks show UTC.
const MORNING: &str = "2027-03-02T10:00:00Z";

/// A row of three, open from 9:30 to 17:00. `MORE` is for further fields of the wall.
const LOBBY: &str = r#"(version: 3,
    links: [(name: "Rack", via: "gateway://127.0.0.1:1", model: "MODEL", displays: [
        (id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])],
    walls: [(name: "Lobby", columns: 3, rows: 1, MORE layouts: [(name: "Full", zones: [()])], scenes: [
        (name: "Morning", layout: "Full", level: 100, set: {"power": "on", "input": "dp"}),
        (name: "Closed", set: {"power": "off"})])],
    schedule: (zone: "UTC", events: [(at: "9:30", scene: "Morning"), (at: "17:00", scene: "Closed")]))"#;

fn lobby_file(model: &str, more: &str) -> String {
    let input = if model == "sirius" {
        r#""dp1""#
    } else {
        r#""dp""#
    };
    LOBBY
        .replace("MODEL", model)
        .replace("MORE", more)
        .replace(r#""dp""#, input)
}

fn parse(file: &str) -> Project {
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, file).unwrap();
    Project::open(path.path(), &Catalog::load(None)).unwrap()
}

/// A write as it went down the line.
#[derive(Clone, Debug)]
struct Write {
    link: usize,
    id: u8,
    setting: String,
    value: String,
}

struct Building {
    site: Site,
    project: Arc<Project>,
    rigs: Vec<Rc<RefCell<Rig>>>,
    now: Rc<Cell<Now>>,
    logbook: Logbook,
    outbox: Outbox,
    is_webhook_down: bool,
    alerts: Vec<Alert>,
    /// Since they were last taken.
    writes: Vec<Write>,
    is_woken: Arc<AtomicBool>,
}

impl Building {
    /// No program is in charge yet. The displays have the faults of `simulate`.
    fn new(file: &str, time: &str, faults: &[&str]) -> Self {
        let project = Arc::new(parse(file));
        let rig = |link: &crate::project::Link| {
            let mut chain = sim::Chain::new(&link.config.model, link.ids());
            chain.own_port = link.config.endpoint.is_own_port();
            for fault in faults {
                chain.inflict(fault.parse().unwrap());
            }
            Rc::new(RefCell::new(Rig::join(link.config.clone(), chain, 0.0)))
        };
        let logbook = Logbook::in_memory();
        logbook.add_alert_address("http://hook.example/").unwrap();
        let idle = Engine::new(crate::engine::threads(Duration::ZERO), Arc::new(|| {}));
        let mut building = Self {
            site: Site::new(idle, project.clone()),
            rigs: project.links.iter().map(rig).collect(),
            project,
            now: Rc::new(Cell::new(Now {
                instant: Instant::now(),
                time: time.parse().unwrap(),
            })),
            logbook,
            outbox: Outbox::default(),
            is_webhook_down: false,
            alerts: Vec::new(),
            writes: Vec::new(),
            is_woken: Arc::default(),
        };
        building.start_program();
        building
    }

    /// It has been in charge for a minute, and what it wrote at the start is forgotten.
    fn running(file: &str, faults: &[&str]) -> Self {
        let mut building = Self::new(file, MORNING, faults);
        building.site.take_charge(true);
        building.wait(60);
        building.writes.clear();
        building
    }

    fn lobby() -> Self {
        Self::running(&lobby_file("multivision", ""), &[])
    }

    /// Kills the program, and starts another that connects and is not in charge.
    fn start_program(&mut self) {
        let endpoints: Vec<_> = self
            .project
            .links
            .iter()
            .map(|it| it.config.endpoint.clone())
            .collect();
        let rigs = self.rigs.clone();
        let dial = Dial::new(move |call| {
            let at = endpoints.iter().position(|it| *it == call.config.endpoint);
            let tell = call.tell;
            let rig = rigs[at.unwrap()].clone();
            rig.borrow_mut().rejoin(call.config, move |news| tell(news));
            Box::new(RigRunner(rig))
        });
        let woken = self.is_woken.clone();
        let engine = Engine::new(dial, Arc::new(move || woken.store(true, Ordering::Relaxed)));
        self.site = Site::new(engine, self.project.clone());
        let now = self.now.clone();
        self.site.set_clock(Rc::new(move || now.get()));
        self.site.follow_saved(self.project.clone());
        self.site.recollect(self.logbook.recollect().unwrap());
        for link in &self.project.links {
            self.site.engine.connect(link, link.config.clone(), None);
        }
        self.outbox = Outbox::default();
        self.is_woken.store(true, Ordering::Relaxed);
    }

    /// As after a kill, with `is_start`; or else as when one program hands over to another.
    fn replace_program(&mut self, is_start: bool) {
        self.start_program();
        self.site.take_charge(is_start);
    }

    fn time(&self) -> Timestamp {
        self.now.get().time
    }

    fn set_clock(&mut self, time: Timestamp) {
        self.now.set(Now {
            time,
            ..self.now.get()
        });
        self.is_woken.store(true, Ordering::Relaxed);
    }

    /// Lets time pass in which nothing happens on the lines.
    fn skip_to(&mut self, time: Timestamp) {
        let now = self.now.get();
        let instant = now.instant + Duration::try_from(time.duration_since(now.time)).unwrap();
        self.now.set(Now { instant, time });
    }

    /// To that time of day, today or else tomorrow.
    fn skip_until(&mut self, time: &str) {
        let mut next: Timestamp = format!("{}T{time}Z", self.time().strftime("%F"))
            .parse()
            .unwrap();
        if next < self.time() {
            next += SignedDuration::from_hours(24);
        }
        self.skip_to(next);
    }

    fn note_writes(&mut self) {
        for (link, rig) in self.rigs.iter().enumerate() {
            let mut rig = rig.borrow_mut();
            let model = rig.chain.model.clone();
            for (_, bytes) in std::mem::take(&mut rig.sent) {
                for piece in Decoder::new(model.family).push(&bytes) {
                    if let Piece::Frame { frame, .. } = piece
                        && let Some(Ask::Write { setting, data, .. }) = model.interpret(frame)
                    {
                        self.writes.push(Write {
                            link,
                            id: frame.address().unwrap().number(),
                            setting: setting.name.to_string(),
                            value: setting.decode(&data).to_string(),
                        });
                    }
                }
            }
        }
    }

    /// As an owner does, it looks after the site only when that has asked for it.
    fn step(&mut self) {
        if self.is_woken.swap(false, Ordering::Relaxed)
            || self.site.deadline() == Some(Duration::ZERO)
        {
            self.site.engine.pump();
            self.site.keep_watch(Some(WATCH_PERIOD));
            self.site.advance();
            self.site.keep_watch(Some(WATCH_PERIOD));
            self.site.take_ended();
            self.logbook.write(self.site.take_records());
        }
        for rig in &self.rigs {
            rig.borrow_mut().pass(STEP);
        }
        self.note_writes();
        self.skip_to(self.time() + STEP);
    }

    fn send_alerts(&mut self) {
        let time = self.time();
        self.outbox.send_due(&self.logbook, time, |_, alert| {
            if self.is_webhook_down {
                return Err("It is down.".into());
            }
            self.alerts.push(alert.clone());
            Ok(())
        });
    }

    fn wait(&mut self, seconds: u32) {
        for _ in 0..seconds * 4 {
            self.step();
        }
        self.send_alerts();
    }

    fn wall(&self, at: usize) -> WallKey {
        self.project.walls[at].key
    }

    /// For a call that gives the site something to do.
    fn act<T>(&mut self, act: impl FnOnce(&mut Site) -> T) -> T {
        self.is_woken.store(true, Ordering::Relaxed);
        act(&mut self.site)
    }

    fn order(&mut self, order: Order) {
        let wall = self.wall(0);
        self.act(|site| site.order(wall, order)).unwrap();
    }

    fn snapshot(&self) -> WallSnapshot {
        self.site.wall(self.wall(0)).unwrap().snapshot()
    }

    fn display(&self, link: usize, id: u8) -> std::cell::RefMut<'_, sim::Display> {
        std::cell::RefMut::map(self.rigs[link].borrow_mut(), |rig| {
            rig.chain
                .displays
                .iter_mut()
                .find(|it| it.id.get() == id)
                .unwrap()
        })
    }

    /// Behind our back.
    fn change(&self, link: usize, id: u8, setting: &str, value: &str) {
        let value = self.project.links[link]
            .config
            .model
            .setting(setting)
            .unwrap()
            .parse(value)
            .unwrap();
        self.display(link, id).set(setting, &value);
    }

    /// What each display of a link holds.
    fn held(&self, link: usize, setting: &str) -> String {
        let rig = self.rigs[link].borrow();
        let values = rig
            .chain
            .displays
            .iter()
            .map(|it| it.value(setting).unwrap().to_string());
        values.collect::<Vec<_>>().join(" ")
    }

    /// Each as `2 power on`.
    fn take_writes(&mut self) -> Vec<String> {
        let writes = std::mem::take(&mut self.writes).into_iter();
        writes
            .map(|it| format!("{} {} {}", it.id, it.setting, it.value))
            .collect()
    }

    fn history(&self) -> Vec<HistoryEntry> {
        self.logbook
            .past(Timestamp::UNIX_EPOCH, self.time())
            .unwrap()
            .entries
    }

    /// Each alert so far, as `open silent 2-3`.
    fn told(&self) -> Vec<String> {
        let tell = |alert: &Alert| {
            let entry = &alert.entry;
            let ids: Vec<String> = entry.displays.iter().map(|it| it.id.to_string()).collect();
            let kind: EntryKind = entry.kind;
            format!(
                "{} {kind:?} {}",
                if entry.end.is_some() {
                    "closed"
                } else {
                    "open"
                },
                ids.join(",")
            )
        };
        self.alerts.iter().map(tell).collect()
    }
}
