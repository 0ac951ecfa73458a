//! A `run` and a window of one file, each with a site and locks of its own, on a simulated gateway.

use std::io::{Read as _, Write as _};
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{News, Ownership};
use crate::engine::{Engine, threads};
use crate::model::Catalog;
use crate::project::Project;
use crate::protocol::SetId;
use crate::serve::Listeners;
use crate::share::Program;
use crate::sim::{Chain, Running, serve_tcp};
use crate::site::Site;
use crate::store::Store;

struct Owner {
    site: Site,
    ownership: Ownership,
    catalog: Catalog,
    /// For each time that it took charge, whether that was a start.
    starts: Vec<bool>,
}

struct Computer {
    folder: tempfile::TempDir,
}

impl Computer {
    fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let text = format!(
            r#"(version: 1, wall: (columns: 1, rows: 1), layouts: [(name: "Full", zones: [()])],
            links: [(via: "gateway://{}", model: "multivision", displays: [(id: 1, cell: (1, 1))])])"#,
            listener.local_addr().unwrap()
        );
        let model = Catalog::load(None).find("multivision").unwrap();
        let chain = Running::start(Chain::new(&model, [SetId::FIRST]), |_| ());
        std::thread::spawn(move || serve_tcp(&chain, &listener));
        let computer = Self {
            folder: tempfile::tempdir().unwrap(),
        };
        for name in ["own.ron", "other.ron"] {
            std::fs::write(computer.path(name), &text).unwrap();
        }
        computer
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn start(&self, program: Program, name: &str) -> Owner {
        let catalog = Catalog::load(None);
        let project = Arc::new(Project::open(&self.path(name), &catalog).unwrap());
        let mut site = Site::new(
            Engine::new(threads(Duration::from_secs(5)), Arc::new(|| {})),
            project.clone(),
        );
        let mut ownership = Ownership::new(
            &mut site,
            program,
            Some(self.folder.path()),
            Arc::new(|| {}),
        );
        ownership.move_to(
            &mut site,
            &self.path(name),
            Some(&Store::in_folder(self.folder.path())),
        );
        site.engine
            .connect(&project.links[0], project.links[0].config.clone(), None);
        Owner {
            site,
            ownership,
            catalog,
            starts: Vec::new(),
        }
    }
}

impl Owner {
    fn turn(&mut self) {
        self.site.engine.pump();
        self.site.advance();
        for news in self.ownership.step(&mut self.site, &self.catalog, false) {
            if let News::TookCharge { is_start } = news {
                self.starts.push(is_start);
            }
        }
    }

    fn has_line(&self) -> bool {
        let link = self.site.project().links[0].key;
        self.site.engine.is_open(link) && !self.site.engine.is_lent(link)
    }

    fn has_all(&self) -> bool {
        self.has_line() && self.site.is_in_charge()
    }
}

#[track_caller]
fn until(owners: &mut [&mut Owner], holds: impl Fn(&[&mut Owner]) -> bool) {
    let began = Instant::now();
    while !holds(owners) {
        assert!(began.elapsed() < Duration::from_mins(1));
        std::thread::sleep(Duration::from_millis(5));
        for at in 0..owners.len() {
            owners[at].turn();
            assert!(owners.iter().filter(|it| it.has_line()).count() <= 1);
            assert!(owners.iter().filter(|it| it.site.is_in_charge()).count() <= 1);
        }
    }
}

#[test]
fn the_window_takes_over_from_run_and_either_outlives_the_other() {
    let computer = Computer::new();
    let mut run = computer.start(Program::Run, "own.ron");
    until(&mut [&mut run], |it| it[0].has_all());
    let mut window = computer.start(Program::Window, "own.ron");
    until(&mut [&mut run, &mut window], |it| {
        it[1].has_all() && it[0].ownership.other_in_charge().is_some()
    });
    assert_eq!(window.starts, [false]);
    drop(window);
    until(&mut [&mut run], |it| it[0].has_all());
    assert_eq!(run.starts, [true, false]);

    let mut window = computer.start(Program::Window, "own.ron");
    until(&mut [&mut run, &mut window], |it| it[1].has_all());
    drop(run);
    until(&mut [&mut window], |it| it[0].ownership.run().is_none());
    assert!(window.has_all());
}

#[test]
fn a_run_that_starts_beside_a_connected_window_stands_by_and_stops_when_asked() {
    let computer = Computer::new();
    let mut window = computer.start(Program::Window, "own.ron");
    until(&mut [&mut window], |it| it[0].has_line());
    assert!(!window.site.is_in_charge());
    let mut run = computer.start(Program::Run, "own.ron");
    until(&mut [&mut run, &mut window], |it| it[1].has_all());
    assert_eq!(
        (&window.starts[..], &run.starts[..]),
        (&[true][..], &[][..])
    );
    window.ownership.stop_run().unwrap();
    until(&mut [&mut run], |it| it[0].ownership.is_asked_to_stop());
}

#[test]
fn the_window_of_another_project_only_borrows_the_line() {
    let computer = Computer::new();
    let mut run = computer.start(Program::Run, "own.ron");
    until(&mut [&mut run], |it| it[0].has_all());
    let mut window = computer.start(Program::Window, "other.ron");
    until(&mut [&mut run, &mut window], |it| it[1].has_line());
    assert!(run.site.is_in_charge() && !window.site.is_in_charge());
    window
        .site
        .engine
        .disconnect(window.site.project().links[0].key);
    until(&mut [&mut run, &mut window], |it| it[0].has_all());
}

#[test]
fn what_run_is_asked_reaches_the_window_in_charge() {
    let computer = Computer::new();
    let mut run = computer.start(Program::Run, "own.ron");
    let mut listeners = Listeners::default();
    listeners.pjlink.ports.push("127.0.0.1:0".parse().unwrap());
    run.ownership.listen(&listeners).unwrap();
    until(&mut [&mut run], |it| it[0].has_all());
    let mut window = computer.start(Program::Window, "own.ron");
    until(&mut [&mut run, &mut window], |it| {
        it[1].has_all() && it[1].ownership.deadline().is_some()
    });

    let address = window
        .ownership
        .addresses()
        .concat()
        .replace("pjlink://", "");
    let client = std::thread::spawn(move || {
        let mut stream = TcpStream::connect(address).unwrap();
        stream
            .set_read_timeout(Some(Duration::from_secs(30)))
            .unwrap();
        let mut heard = [0; 19];
        stream.write_all(b"%1POWR 0\r").unwrap();
        stream.read_exact(&mut heard).unwrap();
        heard
    });
    let given = |it: &[&mut Owner]| it[1].ownership.logbook().recollect().unwrap().given.len();
    until(&mut [&mut run, &mut window], |_| client.is_finished());
    assert_eq!(&client.join().unwrap(), b"PJLINK 0\r%1POWR=OK\r");
    assert_eq!(given(&[&mut run, &mut window]), 2);
    assert!(!run.site.is_in_charge());
}
