//! What a run of a meter comes to, from how it ended and what it printed.

use std::process::ExitStatus;
use std::time::Duration;

use super::{MeterError, spotread};
use crate::matching::parse_reading;
use crate::project::matching::Reading;

pub(super) enum End {
    Exited(ExitStatus),
    /// With its time limit.
    TooSlow(Duration),
    TooMuch,
    /// It kept failing and trying again.
    InCircles,
}

pub(super) struct Outcome {
    pub(super) end: End,
    pub(super) out: String,
    /// Standard output, and then standard error.
    pub(super) printed: String,
    pub(super) is_spotread: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Calibration {
    Made,
    /// The meter took a reading instead.
    NotNeeded,
}

impl Calibration {
    pub(crate) fn sentence(self) -> &'static str {
        match self {
            Self::Made => "The probe is calibrated. Take its cap off.",
            Self::NotNeeded => "This probe needs no calibration. Take its cap off.",
        }
    }
}

fn quoted(verb: &str, line: &str) -> String {
    let shown: String = line.chars().filter(|c| !c.is_control()).take(200).collect();
    format!(" It {verb}: \"{shown}\".")
}

impl Outcome {
    /// A sentence with a space before it, or nothing if the meter printed nothing.
    fn said(&self) -> String {
        let mut lines = self.printed.lines().map(str::trim);
        if let Some(cause) = spotread::cause(&self.printed) {
            quoted("said", cause)
        } else if let Some(request) = spotread::request(&self.printed) {
            quoted("asked", &request)
        } else {
            let last = lines.rfind(|line| !line.is_empty());
            last.map(|line| quoted("said", line)).unwrap_or_default()
        }
    }

    fn require_success(&self) -> Result<(), MeterError> {
        let said = self.said();
        Err(match self.end {
            End::Exited(status) if status.success() => return Ok(()),
            End::Exited(status) => MeterError::Failed { status, said },
            End::TooSlow(limit) => MeterError::TooSlow { limit, said },
            End::TooMuch => MeterError::TooMuch { said },
            End::InCircles => MeterError::NoResult { said },
        })
    }

    pub(super) fn reading(self) -> Result<Reading, MeterError> {
        // It does not wait for the cap, so even a reading that follows is measured from a false black.
        if self.is_spotread && spotread::mentions_calibration(&self.printed) {
            return Err(MeterError::Uncalibrated);
        }
        self.require_success()?;
        parse_reading(&self.out).map_err(|error| {
            if spotread::cause(&self.printed).is_some()
                || spotread::mentions_calibration(&self.printed)
            {
                MeterError::NoResult { said: self.said() }
            } else {
                error.into()
            }
        })
    }

    pub(super) fn calibration(self) -> Result<Calibration, MeterError> {
        let failed = || MeterError::CalibrationFailed { said: self.said() };
        let has_tried = spotread::mentions_calibration(&self.printed);
        if spotread::has_failed_to_calibrate(&self.printed)
            || (has_tried && self.require_success().is_err())
        {
            return Err(failed());
        }
        self.require_success()?;
        if has_tried {
            Ok(Calibration::Made)
        } else if self.out.contains("Result is") {
            Ok(Calibration::NotNeeded)
        } else {
            Err(failed())
        }
    }
}
