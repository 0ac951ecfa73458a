//! A meter: any program that prints one reading and exits.
//!
//! Its command comes from the user alone, never from a project file, and no shell sees it.

mod run;
#[cfg(test)]
#[cfg(unix)]
mod tests;
mod words;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(crate) use run::Measurement;

use super::Wake;
use crate::link::Endpoint;
use crate::matching::NotAReading;
use crate::project::{DisplayKey, Project};

/// Emissive, as Y x y, and one reading.
pub(crate) const SPOTREAD: &str = "spotread -e -x -O";
/// Without it `spotread` sends its own probes down every serial port, and so to the displays.
const EXCLUDED_PORTS: &str = "ARGYLL_EXCLUDE_SERIAL_SCAN";

#[derive(Debug, thiserror::Error)]
pub(crate) enum MeterError {
    #[error(
        "The meter command is empty. Give a program that prints one reading, as in: {SPOTREAD}"
    )]
    Empty,
    #[error(
        "The meter command opens a {0} and never closes it. Close it, or put it between quotes of the other kind."
    )]
    OpenQuote(char),
    #[error(
        "The meter program \"{0}\" was not found. Install it, or give its full path, in quotes if that has spaces."
    )]
    NotFound(String),
    #[error("The meter program \"{0}\" could not be run: {1}.")]
    CannotRun(String, std::io::Error),
    /// With the last thing that it said.
    #[error("The meter failed ({status}).{said} Check that the probe is plugged in.")]
    Failed { status: String, said: String },
    #[error("The meter gave no reading within {} s, and was stopped. It must take one reading and exit, with no key press.", .0.as_secs())]
    TooSlow(Duration),
    #[error("The meter prints without end, and was stopped. It must take one reading and exit.")]
    TooMuch,
    #[error("The meter's output was not understood. {0}")]
    NoReading(#[from] NotAReading),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Meter {
    program: String,
    arguments: Vec<String>,
    /// For one reading.
    pub(crate) time_limit: Duration,
}

impl Meter {
    /// A spectrometer takes several seconds, and may calibrate itself first.
    pub(crate) const TIME_LIMIT: Duration = Duration::from_secs(30);

    pub(crate) fn parse(command: &str) -> Result<Self, MeterError> {
        let mut words = words::split(command)?.into_iter();
        let program = words.next().unwrap_or_default();
        if program.is_empty() {
            return Err(MeterError::Empty);
        }
        Ok(Self {
            program,
            arguments: words.collect(),
            time_limit: Self::TIME_LIMIT,
        })
    }

    /// Starts one reading of `display`, on a thread that calls `wake` when it has ended.
    pub(crate) fn start(&self, project: &Project, display: DisplayKey, wake: Wake) -> Measurement {
        let link = project.link(display.link);
        let link = link.map(|link| link.config.endpoint.to_string());
        let mut command = std::process::Command::new(&self.program);
        command
            .args(&self.arguments)
            .env("WALLWRIGHT_LINK", link.unwrap_or_default())
            .env("WALLWRIGHT_ID", display.id.to_string());
        let mut ports = Vec::new();
        for link in &project.links {
            if let Endpoint::Serial(path) = &link.config.endpoint {
                ports.push(PathBuf::from(path));
            }
        }
        let prepare = move || {
            command.env(EXCLUDED_PORTS, excluded(&ports));
            command
        };
        Measurement::start(prepare, self.time_limit, wake)
    }
}

/// The user's own list, and our ports. `spotread` knows a port by its real name, not by a link to it.
fn excluded(ports: &[PathBuf]) -> OsString {
    let mut names: Vec<OsString> = std::env::var_os(EXCLUDED_PORTS).into_iter().collect();
    for port in ports {
        names.push(port.into());
        if port.is_symlink() {
            names.extend(port.canonicalize().map(OsString::from));
        }
    }
    names.retain(|name| !name.is_empty());
    names.join(";".as_ref())
}

fn has_program(folders: &std::ffi::OsStr, name: &str) -> bool {
    let file = Path::new(name).with_extension(std::env::consts::EXE_EXTENSION);
    std::env::split_paths(folders).any(|folder| folder.join(&file).is_file())
}

/// The command for `spotread`, if that is on the PATH.
pub(crate) fn find_spotread() -> Option<&'static str> {
    has_program(&std::env::var_os("PATH")?, "spotread").then_some(SPOTREAD)
}
