//! What is particular to Argyll's `spotread`: its flags, its words, and its search for probes.
//!
//! All of it comes from that program's manual and source. No real probe has been tried.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

/// Emissive, as Y x y, with the stored calibration, and one reading.
pub(crate) const SPOTREAD: &str = "spotread -e -x -N -O";
/// Earlier releases offered this, which on common probes calibrates and never reads.
const ONCE_OFFERED: &str = "spotread -e -x -O";
/// Without it `spotread` sends its own probes down every serial port, and so to the displays.
pub(super) const EXCLUDED_PORTS: &str = "ARGYLL_EXCLUDE_SERIAL_SCAN";

const KEEP_CALIBRATION: &str = "-N";
/// One calibration or one reading, with no key press.
const ONCE: &str = "-O";

/// How its lines begin when they give a cause, the most telling first.
const CAUSES: [&str; 4] = [
    "Diagnostic:",
    "Calibration failed",
    "Got fatal error",
    "Spot read failed",
];
/// With no input, it takes every question for answered and tries again.
const MOST_TRIES: usize = 5;

/// The flags of a command that runs `spotread`, by itself or behind a program such as `env`.
#[derive(Clone, Copy)]
pub(super) struct Flags<'a> {
    /// Up to and with its name.
    head: &'a [String],
    flags: &'a [String],
}

impl<'a> Flags<'a> {
    pub(super) fn of(words: &'a [String]) -> Option<Self> {
        let is_it = |word: &String| {
            let name = word.rsplit(['/', '\\']).next().unwrap_or_default();
            matches!(&*name.to_lowercase(), "spotread" | "spotread.exe")
        };
        let (head, flags) = words.split_at(words.iter().position(is_it)? + 1);
        Some(Self { head, flags })
    }

    fn has(self, flag: &str) -> bool {
        self.flags.iter().any(|own| own.starts_with(flag))
    }

    pub(super) fn warning(self) -> Option<&'static str> {
        if !self.has(ONCE) {
            Some("Without -O, spotread waits for a key and never ends. Add -N -O.")
        } else if !self.has(KEEP_CALIBRATION) {
            Some(
                "With -O and no -N, spotread calibrates most probes in place of reading, and does not wait for their cap. Add -N.",
            )
        } else {
            None
        }
    }

    /// The same probe and mode, with a fresh calibration in place of the reading.
    pub(super) fn calibrating(self) -> Vec<String> {
        let flags = self.flags.iter().filter(|it| *it != KEEP_CALIBRATION);
        let mut words: Vec<String> = self.head.iter().chain(flags).cloned().collect();
        if !self.has(ONCE) {
            words.push(ONCE.into());
        }
        words
    }
}

/// A stored command, unless it is the faulty one that was once offered.
pub(crate) fn renewed(command: &str) -> &str {
    if command == ONCE_OFFERED {
        SPOTREAD
    } else {
        command
    }
}

pub(super) fn mentions_calibration(printed: &str) -> bool {
    ["needs a calibration", "needs calibration"]
        .iter()
        .any(|words| printed.contains(words))
}

/// It exits with status 0 all the same.
pub(super) fn has_failed_to_calibrate(printed: &str) -> bool {
    ["Calibration failed", "abort or error from calibrat"]
        .iter()
        .any(|words| printed.contains(words))
}

pub(super) fn is_going_in_circles(printed: &str) -> bool {
    ["Spot read failed", "or hit Esc or Q to abort"]
        .iter()
        .any(|words| printed.matches(words).count() >= MOST_TRIES)
}

/// The line that says what went wrong, which may stand above a page of usage.
pub(super) fn cause(printed: &str) -> Option<&str> {
    let lines = || printed.lines().map(str::trim);
    CAUSES
        .iter()
        .find_map(|start| lines().find(|line| line.starts_with(start)))
}

/// What it last asked a person to do, without the keys to press.
pub(super) fn request(printed: &str) -> Option<String> {
    let (before, _) = printed.rsplit_once("and then hit any key")?;
    let is_part = |line: &&str| !line.is_empty() && !line.starts_with("or hit Esc");
    let lines = before.trim_end().lines().rev().map(str::trim);
    let mut lines: Vec<&str> = lines.take_while(is_part).take(3).collect();
    lines.retain(|line| !mentions_calibration(line));
    lines.reverse();
    let request = lines.join(" ");
    (!request.is_empty()).then(|| request.trim_end_matches(',').into())
}

/// The user's `own` list, and these ports. `spotread` compares names exactly, and knows a port by its
/// real name, not by a link to it.
pub(super) fn excluded(own: Option<OsString>, ports: &[PathBuf]) -> OsString {
    let mut names: Vec<OsString> = own.into_iter().filter(|it| !it.is_empty()).collect();
    for port in ports {
        // On Windows, asking would open the port.
        let real = cfg!(unix).then(|| port.canonicalize().ok()).flatten();
        for name in std::iter::once(port.clone()).chain(real) {
            if !names.iter().any(|known| *known == name) {
                names.push(name.into());
            }
        }
    }
    names.join(";".as_ref())
}

pub(super) fn has_program(folders: &OsStr, name: &str) -> bool {
    let file = Path::new(name).with_extension(std::env::consts::EXE_EXTENSION);
    std::env::split_paths(folders).any(|folder| folder.join(&file).is_file())
}

/// The command for `spotread`, if that is on the PATH.
pub(crate) fn find_spotread() -> Option<&'static str> {
    has_program(&std::env::var_os("PATH")?, "spotread").then_some(SPOTREAD)
}
