//! `run`, left in charge of a simulated wall. The wall is observed by its light, which takes no line.

mod sharing;
mod unattended;

use std::fs::File;
use std::process::Command;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::peer::Wire;
use crate::program::{Process, Simulator, Site};

const CHAIN: &str = "--model multivision --id 1-2 --light light";
/// Far beyond what anything here takes, so that a busy machine fails no test.
const LONG: Duration = Duration::from_secs(90);

/// Its one event has always passed.
const PROJECT: &str = r#"(version: 3, name: "Museum",
    links: [(via: "LINK", model: "multivision", displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1))])],
    walls: [(name: "Lobby", columns: 2, rows: 1, layouts: [(name: "Full", zones: [()])],
        scenes: [(name: "Day", layout: "Full", level: 40, set: {"power": "on"}), (name: "Dim", level: 10)])],
    schedule: (events: [(at: "00:00", scene: "Day")]),
)"#;

#[track_caller]
fn eventually(what: impl Fn() -> String, mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < LONG, "never came true: {}", what());
        std::thread::sleep(Duration::from_millis(50));
    }
}

struct Wall {
    site: Site,
    chain: Simulator,
}

/// A program in the background, whose output goes to a file.
struct Background {
    process: Process,
    log: std::path::PathBuf,
}

impl Background {
    fn start(site: &Site, name: &str, mut command: Command) -> Self {
        let log = site.path(name);
        let file = File::create(&log).unwrap();
        let process = Process(
            command
                .stdout(file.try_clone().unwrap())
                .stderr(file)
                .spawn()
                .unwrap(),
        );
        Self { process, log }
    }

    fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap()
    }

    #[track_caller]
    fn await_times(&self, words: &str, times: usize) {
        eventually(
            || format!("{words}, {times} times, in:\n{}", self.log()),
            || self.log().matches(words).count() >= times,
        );
    }

    #[track_caller]
    fn await_line(&self, words: &str) {
        self.await_times(words, 1);
    }

    fn send(&self, signal: Signal) {
        kill(Pid::from_raw(self.process.0.id().cast_signed()), signal).unwrap();
    }

    #[track_caller]
    fn exit_code(&mut self) -> Option<i32> {
        eventually(
            || "it ends".into(),
            || self.process.0.try_wait().unwrap().is_some(),
        );
        self.process.0.wait().unwrap().code()
    }
}

/// The light of each display, in cd/m².
fn light(site: &Site) -> Vec<f64> {
    site.read("light")
        .lines()
        .map(|line| line.split(' ').nth(1).unwrap().parse().unwrap())
        .collect()
}

#[track_caller]
fn await_dimmer(site: &Site, before: &[f64], run: &Background) {
    eventually(
        || format!("dimmer than {before:?}:\n{}", run.log()),
        || {
            light(site)
                .iter()
                .zip(before)
                .all(|(now, before)| now < before)
        },
    );
}

impl Wall {
    fn on(wire: Wire) -> Self {
        let site = Site::new();
        let chain = site.simulate(wire, CHAIN);
        site.write("wall.ron", PROJECT.replace("LINK", &chain.link));
        Self { site, chain }
    }

    fn start(&self, name: &str, line: &str) -> Background {
        Background::start(&self.site, name, self.site.command(line))
    }

    /// Returns once the wall has its target.
    #[track_caller]
    fn run(&self) -> Background {
        let before = light(&self.site);
        let run = self.start("log", "run wall.ron");
        await_dimmer(&self.site, &before, &run);
        run
    }

    fn via(&self) -> String {
        format!("--via {} --model multivision", self.chain.link)
    }

    #[track_caller]
    fn dimming(&self) -> Vec<String> {
        let rows = self
            .site
            .ok(&format!("get {} --id 1-2 dimming --json", self.via()))
            .rows();
        rows.iter()
            .map(|row| row.split(' ').nth(2).unwrap().into())
            .collect()
    }
}
