//! Takes readings with the meter, and leads a person through calibrating it and through its failures.

use std::sync::Arc;
use std::time::Duration;

use super::operator::Operator;
use crate::cli::output::warn;
use crate::cli::session::Session;
use crate::cli::{Done, Failure, Stop, interrupt};
use crate::engine::matching::Matcher;
use crate::engine::meter::{Measurement, Meter, MeterError};

use crate::project::{DisplayKey, Project};

pub(super) struct Reader<'a> {
    pub(super) session: &'a mut Session,
    pub(super) project: &'a Project,
    pub(super) meter: &'a mut Meter,
    pub(super) operator: &'a Operator,
}

impl Reader<'_> {
    fn finish<T>(&mut self, mut run: Measurement<T>) -> Result<Result<T, MeterError>, Stop> {
        while interrupt::caught().is_none() {
            self.session.listen(Duration::ZERO);
            if let Some(result) = run.wait(interrupt::GLANCE) {
                return Ok(result);
            }
        }
        Err(Stop::Interrupted)
    }

    /// Takes `meter COMMAND` for the new command. Returns any other answer, in lower case.
    fn ask(&mut self, question: &str, words: &[&str]) -> Result<String, Stop> {
        loop {
            let answer = self.operator.ask(self.session, question)?;
            let answer = answer.trim();
            if let Some(command) = answer.strip_prefix("meter ") {
                match Meter::parse(command) {
                    Ok(meter) => {
                        meter.warning().into_iter().for_each(warn);
                        *self.meter = meter;
                        return Ok(String::new());
                    }
                    Err(error) => warn(error.to_string()),
                }
            } else if answer.is_empty() || words.iter().any(|it| answer.eq_ignore_ascii_case(it)) {
                return Ok(answer.to_lowercase());
            }
        }
    }

    /// Nobody can put a cap on, so an unattended run goes by the stored calibration.
    pub(super) fn calibrate(&mut self, may_skip: bool) -> Done {
        let mut question = String::from("Put the cap on the probe, and press Enter to calibrate");
        question += if may_skip {
            ", or type skip if it has just been calibrated."
        } else {
            "."
        };
        let words: &[&str] = if may_skip { &["skip"] } else { &[] };
        while self.operator.is_there() && self.meter.can_calibrate() {
            if self.ask(&question, words)? == "skip" {
                break;
            }
            let Some(run) = self.meter.calibrate(self.project, Arc::new(|| {})) else {
                break;
            };
            match self.finish(run)? {
                Ok(calibration) => {
                    warn(calibration.sentence());
                    break;
                }
                Err(cause) => warn(format!(
                    "{cause} To change the command, type: meter COMMAND"
                )),
            }
        }
        Ok(())
    }

    /// Gives `matcher` the reading that it waits for, or has it ask anew.
    pub(super) fn read(&mut self, matcher: &mut Matcher, display: DisplayKey) -> Done {
        let who = self.project.describe(display);
        let run = self.meter.start(self.project, display, Arc::new(|| {}));
        let cause = match self.finish(run)? {
            Ok(reading) => {
                warn(format!("{who}: {reading}"));
                matcher.take(reading);
                return Ok(());
            }
            Err(cause) => cause,
        };
        if cause.is_got_round(matcher) {
            warn(format!(
                "{who} gave no reading at its darkest, and is read a little brighter."
            ));
            return Ok(());
        }
        let is_uncalibrated = matches!(cause, MeterError::Uncalibrated);
        let failure = Failure::Meter { who, cause };
        if !self.operator.is_there() {
            if let Some(command) = self.meter.calibrating().filter(|_| is_uncalibrated) {
                warn(format!("To calibrate, put the cap on and run: {command}"));
            }
            return Err(failure.into());
        }
        warn(failure.to_string());
        if is_uncalibrated {
            self.meter.warning().into_iter().for_each(warn);
            return self.calibrate(false);
        }
        let question = "The readings so far are kept. Press Enter to try again, or type meter and another command. Ctrl+C stops.";
        self.ask(question, &[]).map(drop)
    }
}
