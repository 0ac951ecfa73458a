//! Bounds every wait of a test, be it for a child, a pipe or a socket.

use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

/// Several times what the slowest test takes on a busy machine.
const LONGEST_TEST: Duration = Duration::from_mins(10);
const TIME_TO_FAIL: Duration = Duration::from_secs(20);

/// Unless it is dropped in time, it ends the programs that work in a test's folder, so that the
/// test fails. If even that does not end the test, it ends them all.
pub struct Watchdog {
    _alive: Sender<()>,
}

impl Watchdog {
    pub fn of(folder: &Path) -> Self {
        Self::with_limit(folder.to_owned(), LONGEST_TEST)
    }

    fn with_limit(folder: PathBuf, limit: Duration) -> Self {
        let test = std::thread::current().name().unwrap_or("A test").to_owned();
        let (alive, ended) = mpsc::channel();
        std::thread::spawn(move || {
            let outlasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if outlasts(limit) {
                end_programs_in(&folder);
                if outlasts(TIME_TO_FAIL) {
                    // What `eprintln!` writes is held back until the test ends.
                    let _ = writeln!(std::io::stderr(), "{test} hangs.");
                    std::process::exit(101);
                }
            }
        });
        Self { _alive: alive }
    }
}

#[cfg(target_os = "linux")]
fn end_programs_in(folder: &Path) {
    use nix::sys::signal::{Signal, kill};

    let folder = folder.canonicalize().unwrap();
    for process in std::fs::read_dir("/proc").unwrap().flatten() {
        let works_there = process.path().join("cwd").read_link();
        if works_there.is_ok_and(|it| it == folder)
            && let Ok(id) = process.file_name().to_string_lossy().parse()
        {
            let _ = kill(nix::unistd::Pid::from_raw(id), Signal::SIGKILL);
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn end_programs_in(_: &Path) {}

#[cfg(target_os = "linux")]
#[test]
fn a_wait_for_a_program_that_never_ends_comes_to_an_end() {
    let site = crate::program::Site::new();
    let mut command = site.command("simulate --model sirius --id 1 --pty");
    let quiet = std::process::Stdio::null;
    let mut child = command.stdout(quiet()).stderr(quiet()).spawn().unwrap();
    let _watchdog = Watchdog::with_limit(site.path(""), Duration::ZERO);
    assert_eq!(child.wait().unwrap().code(), None);
}
