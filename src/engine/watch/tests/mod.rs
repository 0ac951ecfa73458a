//! The watch over a simulated chain on the fake clock, as its owner sees it.

mod finding;
mod sparing;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::Watch;
use crate::bus::rig::Rig;

use crate::engine::check::{Contact, Knowledge};
use crate::engine::{Concern, Concerns, Dial, Engine, RigRunner, WATCH_PERIOD, Work};
use crate::jobs::{Change, WriteOptions};
use crate::link::Config;
use crate::model::Value;
use crate::project::{DisplayKey, Link, Project, Wall};
use crate::protocol::SetId;
use crate::sim::Display;
use crate::site::{Condition, Severity, WallStatus};
use crate::wall::{Fill, Size};

const FAMILIES: [&str; 2] = ["multivision", "sirius"];
const STEP: Duration = Duration::from_millis(100);

struct Owner {
    engine: Engine,
    watch: Watch,
    project: Arc<Project>,
    concerns: Arc<Concerns>,
    period: Option<Duration>,
    rig: Rc<RefCell<Rig>>,
    wakes: Arc<AtomicUsize>,
    /// How many events of the link it has been given.
    events: usize,
}

impl Owner {
    /// A wall of six columns that has been applied, and watched for a while.
    fn new(model: &str, displays: u8, faults: &[&str]) -> Self {
        let rig = Rig::new(model, &format!("1-{displays}"), faults);
        let endpoint = "gateway://127.0.0.1:1".parse().unwrap();
        let mut link = Link::new(Config::new(endpoint, rig.chain.model.clone()));
        link.add_displays(SetId::LAST.up_to().take(displays.into()));
        let size = Size {
            columns: 6,
            rows: displays / 6,
        };
        let mut project = Project {
            walls: vec![Wall {
                size,
                ..Wall::default()
            }],
            links: vec![link],
            ..Project::default()
        };
        project.first_wall_mut().fill(Fill::default());

        let rig = Rc::new(RefCell::new(rig));
        let reached = rig.clone();
        let dial = Dial::new(move |call| {
            let tell = call.tell;
            reached
                .borrow_mut()
                .rejoin(call.config, move |news| tell(news));
            Box::new(RigRunner(reached.clone()))
        });
        let wakes = Arc::<AtomicUsize>::default();
        let woken = wakes.clone();
        let wake = move || _ = woken.fetch_add(1, Ordering::Relaxed);
        let mut engine = Engine::new(dial, Arc::new(wake));
        let link = &project.links[0];
        engine.connect(link, link.config.clone(), None);
        let wall = project.first_wall();
        let steps = wall.plan(wall.layout()).steps;
        let changes = steps.iter().map(|step| (link.key, Change::from(step)));
        let apply = Work::write(changes.collect(), WriteOptions::FULL);
        let mut owner = Self {
            engine,
            watch: Watch::default(),
            project: Arc::new(project),
            concerns: Arc::default(),
            period: Some(WATCH_PERIOD),
            rig,
            wakes,
            events: 0,
        };
        owner.finish(apply);
        owner.until(300, |it| !it.engine.is_checking());
        owner.wait(30);
        owner
    }

    fn step(&mut self) {
        self.rig.borrow_mut().pass(STEP);
        self.events += self.engine.pump().len();
        self.watch
            .keep(&mut self.engine, &self.project, &self.concerns, self.period);
    }

    fn wait(&mut self, seconds: u32) {
        (0..seconds * 10).for_each(|_| self.step());
    }

    #[track_caller]
    fn until(&mut self, most_seconds: u32, is_so: impl Fn(&Self) -> bool) {
        for _ in 0..most_seconds * 10 {
            self.step();
            if is_so(self) {
                return;
            }
        }
        let model = &self.project.links[0].config.model.name;
        panic!("{model}, after {most_seconds} s: {}", self.status().line);
    }

    fn finish<T>(&mut self, work: Work<T>) {
        let task = self.engine.start(work);
        self.until(600, |_| !task.is_running());
    }

    fn key(&self, number: u8) -> DisplayKey {
        self.project.links[0].key_of(SetId::new(number).unwrap())
    }

    fn press_menu(&mut self, number: u8) {
        let key = self.key(number);
        let menu = self.project.links[0]
            .config
            .model
            .key("menu")
            .unwrap()
            .clone();
        self.finish(Work::press(vec![(
            key.link,
            vec![key.id.into()],
            vec![menu],
        )]));
    }

    fn concern_all(&mut self, numbers: impl IntoIterator<Item = u8>, concern: &Concern) {
        let keys = numbers.into_iter().map(|number| self.key(number));
        self.concerns = Arc::new(keys.map(|key| (key, concern.clone())).collect());
    }

    fn alter(&self, numbers: impl IntoIterator<Item = u8>, change: impl Fn(&mut Display)) {
        let displays = &mut self.rig.borrow_mut().chain.displays;
        for number in numbers {
            change(&mut displays[usize::from(number - 1)]);
        }
    }

    fn set(&self, number: u8, setting: &str, value: i32) {
        self.alter([number], |it| it.set(setting, &Value::whole(value)));
    }

    /// A value of a display's place that its model reports.
    fn place(&self) -> &'static str {
        let model = &self.project.links[0].config.model;
        if model.setting("sequence").is_some() {
            "sequence"
        } else {
            "x-gap"
        }
    }

    /// Gives it 50 for that, and returns what it held.
    fn misplace(&self, number: u8) -> i32 {
        let before = self.number(number, self.place()).unwrap();
        self.set(number, self.place(), 50);
        before
    }

    fn is_misplaced(&self, number: u8) -> bool {
        self.status().displays[&self.key(number)].condition == Condition::Differs
    }

    fn switch(&self, numbers: impl IntoIterator<Item = u8>, is_on: bool) {
        self.alter(numbers, |it| it.set("power", &Value::switch(is_on)));
    }

    fn set_dead(&self, numbers: impl IntoIterator<Item = u8>, is_dead: bool) {
        self.alter(numbers, |it| it.ailments.dead = is_dead);
    }

    fn number(&self, number: u8, setting: &str) -> Option<i32> {
        let value = self.engine.live.confirmed(self.key(number), setting)?;
        Some(value.number()? as i32)
    }

    fn status(&self) -> WallStatus {
        WallStatus::of(self.project.first_wall(), &self.engine, None)
    }

    fn is_good(&self) -> bool {
        self.status().severity == Severity::Good
    }

    fn count(&self, contact: Contact) -> usize {
        let keys = self.project.displays().map(|(key, _)| key);
        keys.filter(|key| self.engine.contact(*key) == contact)
            .count()
    }

    fn is_silent(&self, number: u8) -> bool {
        self.engine.contact(self.key(number)) == Contact::Silent
    }

    fn is_hot(&self, number: u8) -> bool {
        self.status().displays[&self.key(number)]
            .near_shutdown
            .is_some()
    }

    fn take_sent(&self) -> Vec<Vec<u8>> {
        let sent = std::mem::take(&mut self.rig.borrow_mut().sent);
        sent.into_iter().map(|(_, bytes)| bytes).collect()
    }

    /// The wakes, the changes of what is known and the link's events of that time.
    fn stirs_in(&mut self, seconds: u32) -> (usize, u64, usize) {
        self.wakes.store(0, Ordering::Relaxed);
        self.events = 0;
        let revision = self.engine.live.revision();
        self.wait(seconds);
        let wakes = self.wakes.load(Ordering::Relaxed);
        (wakes, self.engine.live.revision() - revision, self.events)
    }
}
