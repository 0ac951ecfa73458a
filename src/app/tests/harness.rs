//! Three simulated chains, and an app whose links lead to them.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use tempfile::TempDir;

use crate::app::{App, Command, Dialog, Edit, Host, Leave, Message, Question};
use crate::bus::rig::Rig;
use crate::bus::{Ending, Job, JobId};
use crate::engine::Runner;
use crate::link::{Config, Endpoint};
use crate::model::Value;
use crate::project::{DisplayKey, LinkKey};
use crate::protocol::SetId;

pub(super) const WALLS: usize = 3;
/// Never opened: the walls are joined to their buses in memory.
const ENDPOINTS: [&str; WALLS] = [
    "gateway://127.0.0.1:1",
    "gateway://127.0.0.1:2",
    "gateway://127.0.0.1:3",
];

pub(super) fn endpoint(wall: usize) -> Endpoint {
    ENDPOINTS[wall].parse().unwrap()
}

pub(super) fn wall_at(at: &Endpoint) -> usize {
    (0..WALLS).find(|wall| endpoint(*wall) == *at).unwrap()
}

pub(super) fn id(number: u8) -> SetId {
    SetId::new(number).unwrap()
}

struct RigRunner(Rc<RefCell<Rig>>, Config);

impl Runner for RigRunner {
    fn run(&self, job: Job) -> JobId {
        self.0.borrow_mut().start(job)
    }

    fn cancel(&self, job: JobId) {
        self.0.borrow_mut().cancel(job);
    }

    fn stop(self: Box<Self>) -> Option<Ending> {
        None
    }
}

/// As a worker ends: its jobs get a moment to put things back, and are then dropped.
impl Drop for RigRunner {
    fn drop(&mut self) {
        let mut rig = self.0.borrow_mut();
        rig.wind_down();
        rig.pass(Duration::from_secs(2));
        rig.rejoin(self.1.clone(), |_| {});
    }
}

pub(super) struct Harness {
    pub(super) app: App,
    pub(super) walls: [Rc<RefCell<Rig>>; WALLS],
    folder: TempDir,
}

/// It goes with the rig's, from Monday, 1 March 2027, at noon UTC.
fn clock_of(rig: Rc<RefCell<Rig>>) -> crate::site::Clock {
    let origin = std::time::Instant::now();
    let noon: jiff::Timestamp = "2027-03-01T12:00:00Z".parse().unwrap();
    Rc::new(move || {
        let elapsed = rig.borrow().elapsed();
        crate::site::Now {
            instant: origin + elapsed,
            time: noon + elapsed,
        }
    })
}

fn start(walls: &[Rc<RefCell<Rig>>; WALLS], folder: &TempDir) -> App {
    let reached = walls.clone();
    App::new(Host {
        clock: clock_of(walls[0].clone()),
        config_folder: None,
        data_folder: Some(folder.path().into()),
        file_dialog: None,
        shares_lines: false,
        wake: Arc::new(|| {}),
        dial: crate::engine::Dial::new(move |call| {
            let rig = reached[wall_at(&call.config.endpoint)].clone();
            let tell = call.tell;
            let config = call.config;
            rig.borrow_mut()
                .rejoin(config.clone(), move |news| tell(news));
            Box::new(RigRunner(rig, config))
        }),
    })
}

impl Harness {
    /// As `kill -9` and a new start with no project: nothing more reaches a display or the store.
    pub(super) fn kill(&mut self) {
        let deafen = |is_deaf| {
            for wall in &self.walls {
                for display in &mut wall.borrow_mut().chain.displays {
                    display.ailments.dead = is_deaf;
                }
            }
        };
        deafen(true);
        self.app = start(&self.walls, &self.folder);
        deafen(false);
    }

    /// Each wall has displays 1 to 3. The project is `file`, in which `A` and `B` stand for the
    /// first two walls' addresses.
    pub(super) fn open(model: &str, file: &str) -> Self {
        let mut harness = Self::unconnected(model, "1-3", &[], file);
        harness.run(Command::ConnectAll);
        harness
    }

    pub(super) fn unconnected(model: &str, ids: &str, faults: &[&str], file: &str) -> Self {
        let walls = [(); WALLS].map(|()| Rc::new(RefCell::new(Rig::new(model, ids, faults))));
        let folder = tempfile::tempdir().unwrap();
        let app = start(&walls, &folder);
        let mut harness = Self { app, walls, folder };
        let text = file
            .replace(
                "via: A",
                &format!("via: {:?}, model: {model:?}", ENDPOINTS[0]),
            )
            .replace(
                "via: B",
                &format!("via: {:?}, model: {model:?}", ENDPOINTS[1]),
            );
        std::fs::write(harness.path(), text).unwrap();
        harness.send(Leave::Open(harness.path()));
        assert_eq!(harness.question().map(|it| &it.text), None);
        harness
    }

    /// A row of three `multivision` displays on the first wall.
    pub(super) fn row() -> Self {
        let file = r#"(version: 1, wall: (columns: 3, rows: 1), layouts: [(name: "Full", zones: [()]), (name: "Single", zones: [])],
            links: [(via: A, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1), name: "Right")])])"#;
        Self::open("multivision", file)
    }

    pub(super) fn path(&self) -> PathBuf {
        self.folder.path().join("wall.ron")
    }

    pub(super) fn link(&self) -> LinkKey {
        self.app.workspace.project().links[0].key
    }

    pub(super) fn key(&self, number: u8) -> DisplayKey {
        DisplayKey {
            link: self.link(),
            id: id(number),
        }
    }

    /// The edit that leads the first link to another wall.
    pub(super) fn rewire(&self, wall: usize) -> Edit {
        let mut config = self.app.workspace.project().links[0].config.clone();
        config.endpoint = endpoint(wall);
        Edit::SetLink(self.link(), config)
    }

    /// The form of `link`, with the address of `wall` typed in.
    pub(super) fn form(&self, link: LinkKey, wall: usize) -> crate::app::LinkForm {
        let workspace = &self.app.workspace;
        let mut form = crate::app::LinkForm::of(workspace, workspace.project().link(link).unwrap());
        form.medium = crate::app::Medium::Gateway;
        form.host = ENDPOINTS[wall].into();
        form
    }

    /// For the wall on show.
    pub(super) fn recall(&self, name: &str) -> crate::app::activity::Start {
        let order = crate::site::Order::Recall(name.into());
        crate::app::activity::Start::Order(self.app.workspace.wall().key, order)
    }

    pub(super) fn send(&mut self, message: impl Into<Message>) {
        self.app.update(message.into());
    }

    pub(super) fn pass(&mut self, time: Duration) {
        for wall in &self.walls {
            wall.borrow_mut().pass(time);
        }
        self.app.drain();
    }

    pub(super) fn wait(&mut self, seconds: u32) {
        for _ in 0..seconds * 4 {
            self.pass(Duration::from_millis(250));
        }
    }

    /// Lets time pass until nothing that ends by itself is running.
    pub(super) fn settle(&mut self) {
        for _ in 0..4000 {
            self.pass(Duration::from_millis(250));
            if !self.app.workspace.site.engine.is_working() {
                return;
            }
        }
        panic!("it never comes to rest: {}", self.notice());
    }

    pub(super) fn run(&mut self, message: impl Into<Message>) {
        self.send(message);
        self.settle();
    }

    pub(super) fn notice(&self) -> &str {
        let notice = self.app.workspace.feedback.notice.as_ref();
        notice.map_or("", |notice| &notice.text)
    }

    pub(super) fn question(&self) -> Option<&Question> {
        match &self.app.workspace.feedback.dialogs.shown {
            Some(Dialog::Question(question)) => Some(question),
            _ => None,
        }
    }

    /// As the question's button does it.
    pub(super) fn answer(&mut self, label: &str) {
        let answers = &self.question().expect("a question").answers;
        let (_, message) = answers.iter().find(|(own, _)| *own == label).unwrap();
        let message = message.clone();
        self.send(Message::Dialog(None));
        self.send(message);
    }

    pub(super) fn set(&self, wall: usize, at: usize, setting: &str, value: i32) {
        self.walls[wall].borrow_mut().chain.displays[at].set(setting, &Value::whole(value));
    }

    /// What each display of `wall` holds.
    pub(super) fn held(&self, wall: usize, setting: &str) -> String {
        let rig = self.walls[wall].borrow();
        let displays = rig.chain.displays.iter();
        let values: Vec<String> = displays
            .map(|display| display.value(setting).unwrap().to_string())
            .collect();
        values.join(" ")
    }

    pub(super) fn writes(&self, wall: usize) -> u64 {
        let rig = self.walls[wall].borrow();
        rig.chain.displays.iter().map(|it| it.writes).sum()
    }
}
