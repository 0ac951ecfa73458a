//! A match is ended half way by each signal, and the commands that follow it.

use std::os::unix::process::ExitStatusExt as _;
use std::process::{Command, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::peer::Wire;
use crate::program::{Process, Simulator, Site, each};

/// Its sixth reading waits for the file `go`, or for the test's folder to go.
const METER: &str = r#"
echo >> asked
if [ "$(wc -l < asked)" -eq 6 ]; then
    : > waiting
    while [ -e meter.sh ] && [ ! -e go ]; do sleep 0.1; done
fi
sed -n "s/^$WALLWRIGHT_ID /Result is XYZ: 0 0 0, Yxy: /p" light
"#;
const MATCH: &str = "match wall.ron --meter 'sh meter.sh'";

struct Wall {
    site: Site,
    chain: Simulator,
    own: Vec<String>,
}

impl Wall {
    fn new() -> Self {
        let site = Site::new();
        site.write("meter.sh", METER);
        let chain = site.simulate(Wire::Gateway, "--model multivision --id 1-3 --light light");
        site.ok(&format!(
            "new wall.ron --via {} --model multivision --size 3x1",
            chain.link
        ));
        site.ok("apply wall.ron");
        let mut wall = Self {
            site,
            chain,
            own: Vec::new(),
        };
        wall.own = wall.dimming();
        wall
    }

    fn dimming(&self) -> Vec<String> {
        let line = format!(
            "get --via {} --model multivision --id 1-3 dimming --json",
            self.chain.link
        );
        self.site.ok(&line).rows()
    }

    /// Starts `command`, and returns once it has changed the wall and waits for the meter.
    fn half_way(&self, mut command: Command) -> Process {
        let light = self.site.read("light");
        let mut child = Process(
            command
                .stdout(Stdio::null())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        );
        // As when its terminal has closed.
        drop(child.0.stderr.take());
        let is_waiting = (0..6000).any(|_| {
            std::thread::sleep(Duration::from_millis(20));
            self.site.path("waiting").exists() || child.0.try_wait().unwrap().is_some()
        });
        assert!(is_waiting);
        assert_ne!(self.site.read("light"), light);
        child
    }

    fn ended_by(signal: Signal) -> Self {
        let wall = Self::new();
        let mut child = wall.half_way(wall.site.command(MATCH));
        send(&child, signal);
        assert_eq!(child.0.wait().unwrap().signal(), Some(signal as i32));
        wall
    }

    #[track_caller]
    fn assert_owes_nothing(&self) {
        assert_eq!(self.site.ok("check wall.ron").err, "");
    }
}

fn send(child: &Process, signal: Signal) {
    kill(Pid::from_raw(child.0.id().cast_signed()), signal).unwrap();
}

#[test]
fn a_signal_puts_the_wall_back_though_nothing_can_be_printed() {
    each([Signal::SIGTERM, Signal::SIGHUP], |signal| {
        let wall = Wall::ended_by(signal);
        assert_eq!(wall.dimming(), wall.own);
        wall.assert_owes_nothing();
    });
}

#[test]
fn under_nohup_the_match_goes_on_and_its_debts_are_its_own() {
    let wall = Wall::new();
    let mut nohup = Command::new("nohup");
    let plain = wall.site.command(MATCH);
    nohup
        .arg(plain.get_program())
        .args(plain.get_args())
        .stdin(Stdio::null());
    nohup
        .current_dir(wall.site.path(""))
        .env("WALLWRIGHT_CONFIG_DIR", wall.site.path(""));
    let mut child = wall.half_way(nohup);
    send(&child, Signal::SIGHUP);
    // The same file with another link, since the gateway takes one client.
    let file = wall.site.read("wall.ron");
    wall.site.edit("wall.ron", &wall.chain.link, "demo");
    assert!(!wall.site.run("check wall.ron").err.contains("owed"));
    wall.site.write("wall.ron", file);
    wall.site.write("go", "");
    assert!(child.0.wait().unwrap().success());
    assert!(wall.site.read("wall.ron").contains("matched"));
    wall.assert_owes_nothing();
}

#[test]
fn after_a_kill_the_next_command_names_the_commands_that_put_it_back() {
    let wall = Wall::ended_by(Signal::SIGKILL);
    assert!(wall.site.ok("check wall.ron").out.contains("not put back."));
    let owing = wall.site.ok("check wall.ron --json");
    owing.says("is owed Dimming");

    let file = wall.site.read("wall.ron");
    wall.site.edit("wall.ron", &wall.chain.link, "demo");
    let moved = wall.site.run("check wall.ron");
    assert!(!moved.says("so nothing is sent").err.contains("run:"));
    wall.site.write("wall.ron", file);

    assert_ne!(wall.dimming(), wall.own);
    for line in owing.err.lines() {
        wall.site
            .ok(line.split_once("run: wallwright-cli ").unwrap().1);
    }
    assert_eq!(wall.dimming(), wall.own);
    let paid = wall.site.ok("check wall.ron --json");
    assert_eq!((paid.out, paid.err), (owing.out, String::new()));
}

#[test]
fn a_match_after_a_killed_one_starts_from_the_displays_own_values() {
    let wall = Wall::ended_by(Signal::SIGKILL);
    wall.site
        .run("match wall.ron --meter false")
        .exits(1)
        .says("these go back first");
    assert_eq!(wall.dimming(), wall.own);
    wall.assert_owes_nothing();
}

#[test]
fn a_write_to_all_makes_the_debts_void() {
    let wall = Wall::ended_by(Signal::SIGKILL);
    wall.site.ok(&format!(
        "set --via {} --model multivision --id all dimming 40",
        wall.chain.link
    ));
    wall.assert_owes_nothing();
}

#[test]
fn a_store_that_cannot_be_written_is_named_and_stops_no_match() {
    let wall = Wall::new();
    wall.site.write("store.sqlite", [0x5A; 4096]);
    wall.site.write("go", "");
    wall.site
        .ok(MATCH)
        .says("Nothing is remembered for the next run");
}

#[cfg(target_os = "linux")]
#[test]
fn at_a_terminal_the_next_command_asks() {
    use std::io::{BufRead as _, BufReader, Write as _};

    use serialport::SerialPort as _;

    each(
        [("yes\n", true), ("forget\n", false)],
        |(answer, goes_back)| {
            let wall = Wall::ended_by(Signal::SIGKILL);
            let (mut keyboard, mut terminal) = serialport::TTYPort::pair().unwrap();
            terminal.set_exclusive(false).unwrap();
            keyboard.set_timeout(Duration::from_mins(1)).unwrap();
            let open = || {
                std::fs::File::options()
                    .read(true)
                    .write(true)
                    .open(terminal.name().unwrap())
                    .unwrap()
            };
            let mut command = wall.site.command("check wall.ron");
            let mut child = Process(
                command
                    .stdin(open())
                    .stderr(open())
                    .stdout(Stdio::null())
                    .spawn()
                    .unwrap(),
            );
            let mut lines = BufReader::new(&mut keyboard).lines();
            assert!(lines.any(|line| line.unwrap().contains("Put that back now?")));
            keyboard.write_all(answer.as_bytes()).unwrap();
            assert!(child.0.wait().unwrap().success());
            assert_eq!(wall.dimming() == wall.own, goes_back);
            wall.assert_owes_nothing();
        },
    );
}
