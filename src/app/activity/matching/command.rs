//! Readings from a meter program, and the pauses in which it needs a person.

use crate::app::gate::need;
use crate::app::{Message, Permit, Workspace};
use crate::engine::meter::{Calibration, Measurement, Meter, MeterError};
use crate::project::DisplayKey;
use crate::project::matching::Reading;

use super::MeterForm;

/// While there is one, the match stands still and loses nothing.
pub(crate) enum Pause {
    /// For the cap to be put on.
    Cap {
        /// Why it is asked for again.
        cause: Option<MeterError>,
    },
    Calibrating(Measurement<Calibration>),
    /// For the probe to be put on the wall.
    Uncap(Calibration),
    Failed(MeterError),
}

pub(crate) struct MeterProgram {
    meter: Meter,
    running: Option<Measurement>,
    pause: Option<Pause>,
    /// The meter has asked for a calibration, so its stored one is not to be trusted.
    is_spoilt: bool,
}

fn meter_of(workspace: &mut Workspace, form: &MeterForm) -> Result<Meter, MeterError> {
    let mut meter = Meter::parse(&form.command)?;
    meter.time_limit = form.time_limit;
    let command = form.command.trim().into();
    workspace.feedback.then(Message::MeterCommand(command));
    Ok(meter)
}

impl MeterProgram {
    pub(super) fn new(workspace: &mut Workspace, form: &MeterForm) -> Result<Self, MeterError> {
        let meter = meter_of(workspace, form)?;
        Ok(Self {
            pause: meter.can_calibrate().then_some(Pause::Cap { cause: None }),
            meter,
            running: None,
            is_spoilt: false,
        })
    }

    pub(super) fn pause(&self) -> Option<&Pause> {
        self.pause.as_ref()
    }

    pub(super) fn may_go_on(&self) -> Permit {
        match self.pause {
            None | Some(Pause::Calibrating(_)) => Err("Wait for the meter."),
            Some(_) => Ok(()),
        }
    }

    pub(super) fn may_skip(&self) -> Permit {
        let is_asked = matches!(self.pause, Some(Pause::Cap { .. }));
        need(is_asked, "No calibration is asked for.")?;
        need(!self.is_spoilt, "The meter has asked for a calibration.")
    }

    pub(super) fn skip(&mut self, workspace: &mut Workspace, form: &MeterForm) {
        self.pause = self.renew(workspace, form).err().map(Pause::Failed);
    }

    /// The command may have been edited during a pause.
    fn renew(&mut self, workspace: &mut Workspace, form: &MeterForm) -> Result<(), MeterError> {
        self.meter = meter_of(workspace, form)?;
        Ok(())
    }

    /// Ends the pause, with the command as the form now has it.
    pub(super) fn go_on(&mut self, workspace: &mut Workspace, form: &MeterForm) {
        let wants_cap = match self.pause.take() {
            Some(Pause::Cap { .. }) => true,
            Some(Pause::Failed(_)) => false,
            _ => return,
        };
        self.pause = match self.renew(workspace, form) {
            Err(cause) if wants_cap => Some(Pause::Cap { cause: Some(cause) }),
            Err(cause) => Some(Pause::Failed(cause)),
            Ok(()) => {
                let wake = workspace.mailer.wake();
                let start = || self.meter.calibrate(workspace.project(), wake);
                wants_cap.then(start).flatten().map(Pause::Calibrating)
            }
        };
    }

    /// Takes the result of a calibration. Returns whether the match may go on.
    pub(super) fn is_ready(&mut self) -> bool {
        if let Some(Pause::Calibrating(run)) = &mut self.pause
            && let Some(result) = run.take()
        {
            self.is_spoilt &= result.is_err();
            self.pause = Some(match result {
                Ok(calibration) => Pause::Uncap(calibration),
                Err(cause) => Pause::Cap { cause: Some(cause) },
            });
        }
        self.pause.is_none()
    }

    /// `None` until the program has ended.
    pub(super) fn reading(
        &mut self,
        workspace: &Workspace,
        key: DisplayKey,
    ) -> Option<Result<Reading, MeterError>> {
        let wake = workspace.mailer.wake();
        let start = || self.meter.start(workspace.project(), key, wake);
        let result = self.running.get_or_insert_with(start).take()?;
        self.running = None;
        Some(result)
    }

    pub(super) fn pause_for(&mut self, cause: MeterError) {
        self.pause = Some(if matches!(cause, MeterError::Uncalibrated) {
            self.is_spoilt = true;
            Pause::Cap { cause: Some(cause) }
        } else {
            Pause::Failed(cause)
        });
    }
}
