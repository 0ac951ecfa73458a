//! Addresses, the hints for silence, and a command that is interrupted.

use crate::peer::{Peer, Wire};
use crate::program::{Site, each};

#[test]
fn an_address_with_leading_zeros_is_decimal() {
    // macOS has only one loopback address.
    let (typed, meant) = if cfg!(target_os = "macos") {
        ("127.000.000.001", "127.0.0.1")
    } else {
        ("127.000.000.010", "127.0.0.10")
    };
    let site = Site::new();
    let chain = site.simulate_with(&format!("--model sirius --id 1 --listen tcp://{meant}:0"));
    let via = chain.link.replace(meant, typed);
    let read = site.ok(&format!(
        "get --via {via} --model sirius --id 1 input --json"
    ));
    assert_eq!(read.json()[0]["link"], chain.link);
}

#[test]
fn an_odd_address_is_refused_before_anything_is_sent() {
    let site = Site::new();
    let peer = Peer::gateway(Vec::new());
    for odd in ["127.1", "0x7f.0.0.1", "2130706433"] {
        let via = peer.link.replace("127.0.0.1", odd);
        site.run(&format!("set --via {via} --model sirius --id 1 power off"))
            .exits(2)
            .says("four decimal numbers");
    }
    site.ok(&format!(
        "new wall.ron --via {} --model sirius --size 2x1",
        peer.link
    ));
    site.edit("wall.ron", "127.0.0.1", "127.1");
    site.ok("plan wall.ron");
    site.run("apply wall.ron")
        .exits(1)
        .says("four decimal numbers");
    peer.assert_played();
}

#[test]
fn silence_suggests_what_fits_the_kind_of_link() {
    each(Wire::ALL, |wire| {
        let peer = Peer::on(*wire, Vec::new());
        let hint = match wire {
            Wire::Tcp => peer.link.replace("tcp", "gateway"),
            Wire::Gateway => peer.link.replace("gateway", "tcp"),
            #[cfg(target_os = "linux")]
            Wire::Pty => format!("Another program may be reading {}", peer.link),
        };
        let line = format!(
            "get --via {} --model sirius --id 1 input --timeout-ms 50",
            peer.link
        );
        Site::new()
            .run(&line)
            .exits(1)
            .says(&hint)
            .says("starting")
            .says("--wait");
        peer.heard();
    });
}

#[cfg(unix)]
#[test]
fn a_refused_connection_suggests_standby() {
    use std::net::{TcpListener, TcpStream};

    // The near end of a connection is a port that is bound, and where nobody listens.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let near = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let line = format!(
        "get --via tcp://{} --model sirius --id 1 input",
        near.local_addr().unwrap()
    );
    Site::new()
        .run(&line)
        .exits(1)
        .says("refused")
        .says("standby");
}

#[cfg(unix)]
mod interrupted {
    use std::io::{BufRead as _, BufReader};
    use std::os::unix::process::ExitStatusExt as _;
    use std::process::Stdio;

    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    use super::*;
    use crate::program::Run;

    /// Runs `line`, and sends `signal` twice, as `timeout` does, once `cue` shows in the traffic.
    fn interrupt(site: &Site, line: &str, cue: &str, signal: Signal) -> Run {
        let mut child = site
            .command(&format!("{line} -v"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut said = BufReader::new(child.stderr.take().unwrap())
            .lines()
            .map(Result::unwrap);
        assert!(said.any(|line| line.contains(cue)));
        for _ in 0..2 {
            kill(Pid::from_raw(child.id().try_into().unwrap()), signal).unwrap();
        }
        assert!(said.last().unwrap().contains("Interrupted"));
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(signal as i32));
        Run::of(line, output)
    }

    #[test]
    fn an_apply_says_what_it_wrote_and_leaves_the_link_fit_for_the_next_command() {
        for signal in [Signal::SIGINT, Signal::SIGTERM] {
            each(Wire::ALL, |wire| {
                let site = Site::new();
                let chain = site.simulate(*wire, "--model multivision --id 1-9 --delay-ms 200");
                let via = format!("--via {} --model multivision", chain.link);
                site.ok(&format!("new wall.ron {via} --size 3x3"));
                let line = "apply wall.ron --json --timeout-ms 1500";
                let statuses = interrupt(&site, line, "F5 88", signal).statuses();
                assert_eq!(statuses.len(), 54);
                assert_eq!(statuses[53], "skipped");
                let next = site.ok(&format!("get {via} --id 9 power --json"));
                assert_eq!(next.rows(), ["9 power on ok"]);
            });
        }
    }

    #[test]
    fn a_backup_leaves_the_file_as_it_was() {
        let site = Site::new();
        let chain = site.simulate(Wire::Gateway, "--model multivision --id 1-4 --delay-ms 50");
        site.ok(&format!(
            "new wall.ron --via {} --model multivision --size 2x2",
            chain.link
        ));
        let before = site.read("wall.ron");
        interrupt(&site, "backup wall.ron", "F4 89 02", Signal::SIGINT);
        assert_eq!(site.read("wall.ron"), before);
    }

    #[test]
    fn a_key_that_has_not_gone_out_never_does() {
        let peer = Peer::gateway(crate::peer::binary(&[]));
        let line = format!("key {} --id 1 menu down enter", peer.flags("multivision"));
        interrupt(&Site::new(), &line, "F4 88 01 FD", Signal::SIGINT);
        assert_eq!(peer.heard().len(), 5);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn the_simulator_stops_in_order() {
        // A shell starts a background job with SIGINT ignored, and its children inherit that.
        let probe = std::process::Command::new("/bin/sh")
            .args(["-c", "kill -s INT $$"])
            .status();
        let interrupt = (!probe.unwrap().success()).then_some(Signal::SIGINT);
        for signal in interrupt.into_iter().chain([Signal::SIGTERM]) {
            let site = Site::new();
            let mut command = site.command("simulate --model sirius --id 1 --pty");
            command.stdout(Stdio::null()).stderr(Stdio::piped());
            let mut child = crate::program::Process(command.spawn().unwrap());
            let mut said = BufReader::new(child.0.stderr.take().unwrap()).lines();
            assert!(said.next().unwrap().unwrap().contains("Ctrl+C"));
            kill(Pid::from_raw(child.0.id().try_into().unwrap()), signal).unwrap();
            assert_eq!(child.0.wait().unwrap().signal(), Some(signal as i32));
        }
    }
}

#[test]
fn slow_displays_are_called_slow_with_the_flag_that_cures_it() {
    let site = Site::new();
    let chain = site.simulate(Wire::Gateway, "--model sirius --id 1-3 --fault slow=700");
    let run = site.ok(&format!(
        "get --via {} --model sirius --id 1-3 input",
        chain.link
    ));
    run.says("are slow").says("--timeout-ms");
}

#[cfg(target_os = "linux")]
#[test]
fn check_names_the_cause_of_a_port_that_does_not_open() {
    use std::os::unix::fs::{MetadataExt as _, PermissionsExt as _};

    use serialport::SerialPort as _;

    let site = Site::new();
    let (_ours, theirs) = serialport::TTYPort::pair().unwrap();
    let busy = theirs.name().unwrap();
    let holder = std::fs::File::open(&busy).unwrap();
    holder.lock().unwrap();
    site.write("locked", "");
    let locked = site.path("locked");
    std::fs::set_permissions(&locked, std::fs::Permissions::from_mode(0o000)).unwrap();
    let is_root = std::fs::metadata(&locked).unwrap().uid() == 0;
    for (at, (port, cause)) in [
        (busy.into(), "is in use. Close the other program"),
        (
            site.path("absent"),
            "was not found. Check that the adapter's cable",
        ),
        (locked, "is denied. Add your user to the device's group"),
    ]
    .into_iter()
    .enumerate()
    {
        site.ok(&format!(
            "new {at}.ron --via '{}' --model sirius --size 2x1",
            port.display()
        ));
        for flags in ["", "--json"] {
            let line = format!("check {at}.ron {flags}");
            let mut command = site.command(&line);
            if is_root {
                // Root may open any file, unless it gives that right up.
                let plain = command;
                command = std::process::Command::new("setpriv");
                command
                    .arg("--bounding-set=-dac_override")
                    .arg(plain.get_program());
                command.args(plain.get_args()).current_dir(site.path(""));
                command.env("WALLWRIGHT_CONFIG_DIR", site.path(""));
            }
            let run = crate::program::Run::of(&line, command.output().unwrap()).exits(1);
            assert!(!run.says(cause).err.contains("power"), "{}", run.err);
        }
    }
}
