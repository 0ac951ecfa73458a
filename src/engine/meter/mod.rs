//! A meter: any program that prints one reading and exits.
//!
//! Its command comes from the user alone, never from a project file, and no shell sees it.

mod outcome;
mod run;
mod spotread;
#[cfg(test)]
#[cfg(unix)]
mod tests;
mod words;

use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::time::Duration;

pub(crate) use outcome::Calibration;
pub(crate) use run::Measurement;
pub(crate) use spotread::{find_spotread, renewed};

use super::Wake;
use super::matching::Matcher;
use crate::link::{Endpoint, list_ports};
use crate::matching::NotAReading;
use crate::project::{DisplayKey, Project};
use outcome::Outcome;
use spotread::{EXCLUDED_PORTS, Flags, SPOTREAD};

/// Each `said` quotes the meter, in a sentence with a space before it, or is empty.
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
    #[error("The meter failed ({status}).{said} Check that the probe is plugged in.")]
    Failed { status: ExitStatus, said: String },
    #[error("The meter gave no reading within {} s, and was stopped.{said} It must take one reading and exit, with no key press.", .limit.as_secs())]
    TooSlow { limit: Duration, said: String },
    #[error(
        "The meter prints without end, and was stopped.{said} It must take one reading and exit."
    )]
    TooMuch { said: String },
    #[error("The meter gave no reading.{said} Check the probe and where it is.")]
    NoResult { said: String },
    #[error(
        "The meter needs a calibration, and may just have made a false one with the probe uncapped. Calibrate it before reading again."
    )]
    Uncalibrated,
    #[error("The probe was not calibrated.{said} Check its cap or its dial.")]
    CalibrationFailed { said: String },
    #[error("The meter's output was not understood. {0}")]
    NoReading(#[from] NotAReading),
}

impl MeterError {
    /// Tells `matcher` of the failure. Returns whether that goes on by itself, with more light for the
    /// meter. If not, it will show again where the probe goes, which may be moved meanwhile.
    pub(crate) fn is_got_round(&self, matcher: &mut Matcher) -> bool {
        let may_be_the_dark = !matches!(
            self,
            Self::Uncalibrated | Self::NotFound(_) | Self::CannotRun(..)
        );
        let goes_on = may_be_the_dark && matcher.meter_failed();
        if !goes_on {
            matcher.show_again();
        }
        goes_on
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Meter {
    /// The program, and then its arguments.
    words: Vec<String>,
    /// For one reading.
    pub(crate) time_limit: Duration,
}

impl Meter {
    /// A spectrometer takes several seconds, and longer in the dark.
    pub(crate) const TIME_LIMIT: Duration = Duration::from_secs(30);

    pub(crate) fn parse(command: &str) -> Result<Self, MeterError> {
        let words = words::split(command)?;
        if words.first().is_none_or(String::is_empty) {
            return Err(MeterError::Empty);
        }
        Ok(Self {
            words,
            time_limit: Self::TIME_LIMIT,
        })
    }

    /// Why this command is unlikely to give a reading.
    pub(crate) fn warning(&self) -> Option<&'static str> {
        Flags::of(&self.words)?.warning()
    }

    /// Only `spotread` is known well enough.
    pub(crate) fn can_calibrate(&self) -> bool {
        Flags::of(&self.words).is_some()
    }

    /// The command that calibrates, as a person would type it.
    pub(crate) fn calibrating(&self) -> Option<String> {
        Some(words::join(&Flags::of(&self.words)?.calibrating()))
    }

    /// Starts one reading of `display`, on a thread that calls `wake` when it has ended.
    pub(crate) fn start(&self, project: &Project, display: DisplayKey, wake: Wake) -> Measurement {
        let link = project.link(display.link);
        let link = link.map(|link| link.config.endpoint.to_string());
        let mut command = command(&self.words);
        command
            .env("WALLWRIGHT_LINK", link.unwrap_or_default())
            .env("WALLWRIGHT_ID", display.id.to_string());
        self.run(command, project, Outcome::reading, wake)
    }

    /// Starts a calibration, for which the probe must have its cap on.
    pub(crate) fn calibrate(
        &self,
        project: &Project,
        wake: Wake,
    ) -> Option<Measurement<Calibration>> {
        let command = command(&Flags::of(&self.words)?.calibrating());
        Some(self.run(command, project, Outcome::calibration, wake))
    }

    fn run<T: Send + 'static>(
        &self,
        mut command: Command,
        project: &Project,
        conclude: fn(Outcome) -> Result<T, MeterError>,
        wake: Wake,
    ) -> Measurement<T> {
        let mut ports = Vec::new();
        for link in &project.links {
            if let Endpoint::Serial(path) = &link.config.endpoint {
                ports.push(PathBuf::from(path));
            }
        }
        let prepare = move || {
            // A link may have followed its adapter to another name, and other walls may hang on others.
            ports.extend(list_ports().into_iter().map(|port| port.path.into()));
            let own = std::env::var_os(EXCLUDED_PORTS);
            command.env(EXCLUDED_PORTS, spotread::excluded(own, &ports));
            command
        };
        let bounds = run::Bounds {
            time: self.time_limit,
            is_spotread: self.can_calibrate(),
        };
        Measurement::start(prepare, bounds, conclude, wake)
    }
}

/// `words` is never empty.
fn command(words: &[String]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    command
}
