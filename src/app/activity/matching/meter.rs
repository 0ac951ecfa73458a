//! Matching by meter: the engine's closed loop, fed with readings from the user's choice of source.

use super::command::{MeterProgram, Pause};
use super::trial::Trial;
use crate::app::gate::need;
use crate::app::{Permit, Workspace};
use crate::engine::matching::{MatchOptions, Matched, Matcher, Probe, Stage};
use crate::engine::meter::{Meter, MeterError, renewed};
use crate::link::Endpoint;
use crate::matching::{NotAReading, parse_reading};
use crate::project::DisplayKey;
use crate::project::matching::Reading;
use crate::sim::VirtualMeter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Typed,
    /// The command in the preferences.
    Command,
    /// The simulator's.
    Virtual,
}

/// How the next match by meter is to be made, as the user has filled it in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MeterForm {
    pub(crate) source: Source,
    pub(crate) command: String,
    pub(crate) probe: Probe,
    /// For one reading of the command.
    pub(crate) time_limit: std::time::Duration,
    /// In cd/m², or empty.
    pub(crate) target: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Metering {
    /// The probe is on the display that stands out.
    Placed,
    Enter(String),
    /// Asks anew for the doubted reading.
    Again,
    /// The doubted reading is true.
    Accept,
    /// What the meter's [`Pause`] asks for is done.
    GoOn,
    /// The probe's stored calibration will do.
    SkipCalibration,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum FormError {
    #[error(transparent)]
    Command(#[from] MeterError),
    #[error("\"{0}\" is no level to aim for. Give cd/m², as in 350, or leave it empty.")]
    Target(String),
}

enum Supply {
    Typed,
    Command(Box<MeterProgram>),
    Virtual(VirtualMeter),
}

pub(crate) struct ByMeter {
    pub(crate) matcher: Matcher,
    /// The readings so far.
    pub(crate) so_far: Matched,
    /// Why the last thing that was typed is no reading.
    pub(crate) typo: Option<NotAReading>,
    /// The last reading that was handed in.
    pub(crate) last: Option<(DisplayKey, Reading)>,
    supply: Supply,
}

pub(super) enum Progress {
    Going,
    Done(Box<Matched>),
    /// With the cause, for the user.
    Failed(String),
}

/// Whether the virtual meter can see every display.
pub(crate) fn is_simulated(workspace: &Workspace, displays: &[DisplayKey]) -> bool {
    displays.iter().all(|key| {
        let link = workspace.project().link(key.link);
        link.is_some_and(|link| link.config.endpoint == Endpoint::Demo)
    })
}

impl MeterForm {
    pub(super) fn new(
        wall: crate::project::WallRef,
        prefs: &crate::app::Prefs,
        spotread: Option<&str>,
    ) -> Self {
        let mut command = renewed(&prefs.meter_command).to_owned();
        if command.is_empty() {
            command = spotread.unwrap_or_default().into();
        }
        let mut links = wall.links();
        let source = if links.all(|link| link.config.endpoint == Endpoint::Demo) {
            Source::Virtual
        } else if command.is_empty() {
            Source::Typed
        } else {
            Source::Command
        };
        let form = Self {
            source,
            command,
            probe: Probe::ByHand,
            time_limit: prefs.meter_time_limit(),
            target: String::new(),
        };
        form.with_source(source)
    }

    /// Only the virtual probe finds its way alone, unless the user says otherwise.
    pub(crate) fn with_source(self, source: Source) -> Self {
        let probe = match source {
            Source::Typed | Source::Command => Probe::ByHand,
            Source::Virtual => Probe::Unattended,
        };
        Self {
            source,
            probe,
            ..self
        }
    }

    /// Why the command is unlikely to give a reading.
    pub(crate) fn warning(&self) -> Option<&'static str> {
        Meter::parse(&self.command).ok()?.warning()
    }

    fn target(&self) -> Result<Option<f64>, FormError> {
        match parse_reading(&self.target) {
            Err(NotAReading::Empty) => Ok(None),
            Ok(reading) if reading.luminance >= 1.0 => Ok(Some(reading.luminance)),
            _ => Err(FormError::Target(self.target.trim().into())),
        }
    }
}

/// A probe that is held to no screen sees black.
fn read_simulated(workspace: &Workspace, meter: &mut VirtualMeter, key: DisplayKey) -> Reading {
    let wall = workspace.links.demos.get(&key.link);
    let mut displays = wall.into_iter().flat_map(|wall| &wall.displays);
    match displays.find(|display| display.id == key.id) {
        Some(display) => meter.read(display.emits(1.0)).into(),
        None => Reading {
            luminance: 0.0,
            white: None,
        },
    }
}

impl ByMeter {
    pub(super) fn begin(
        workspace: &mut Workspace,
        trial: &Trial,
        form: &MeterForm,
    ) -> Result<Self, FormError> {
        let options = MatchOptions {
            target: if trial.found.scope.is_measure_only() {
                None
            } else {
                form.target()?
            },
            probe: form.probe,
            // That is the trial's business, since a match by eye needs it too.
            turns_auto_dimming_off: false,
        };
        let supply = match form.source {
            Source::Typed => Supply::Typed,
            Source::Virtual => Supply::Virtual(VirtualMeter::seeded(0)),
            Source::Command => Supply::Command(Box::new(MeterProgram::new(workspace, form)?)),
        };
        let mut matcher = Matcher::new(workspace.project(), trial.found.clone(), options);
        if form.source == Source::Typed {
            matcher = matcher.typed();
        }
        Ok(Self {
            so_far: matcher.so_far(),
            matcher,
            typo: None,
            last: None,
            supply,
        })
    }

    pub(crate) fn is_typed(&self) -> bool {
        matches!(self.supply, Supply::Typed)
    }

    pub(crate) fn pause(&self) -> Option<&Pause> {
        match &self.supply {
            Supply::Command(program) => program.pause(),
            Supply::Typed | Supply::Virtual(_) => None,
        }
    }

    pub(super) fn permit(&self, step: &Metering) -> Permit {
        match (step, &self.supply) {
            (Metering::GoOn, Supply::Command(program)) => return program.may_go_on(),
            (Metering::SkipCalibration, Supply::Command(program)) => return program.may_skip(),
            _ => {}
        }
        match (step, self.matcher.stage()) {
            (Metering::Placed, Stage::Place(_)) | (Metering::Again, Stage::Doubted { .. }) => {
                Ok(())
            }
            (Metering::Enter(_), Stage::Measure(_)) => {
                need(self.is_typed(), "The meter takes the readings.")
            }
            (Metering::Accept, Stage::Doubted { doubt, .. }) => {
                need(doubt.can_be_accepted(), "These readings give no match.")
            }
            _ => Err("Wait for the displays."),
        }
    }

    pub(super) fn handle(&mut self, workspace: &mut Workspace, form: &MeterForm, step: Metering) {
        self.typo = None;
        match step {
            Metering::Placed => self.matcher.probe_placed(),
            Metering::Again => self.matcher.again(),
            Metering::GoOn => {
                if let Supply::Command(program) = &mut self.supply {
                    program.go_on(workspace, form);
                }
            }
            Metering::SkipCalibration => {
                if let Supply::Command(program) = &mut self.supply {
                    program.skip(workspace, form);
                }
            }
            Metering::Accept => self.matcher.accept(),
            Metering::Enter(text) => match parse_reading(&text) {
                Ok(reading) => self.take(reading),
                Err(typo) => self.typo = Some(typo),
            },
        }
        self.so_far = self.matcher.so_far();
    }

    fn take(&mut self, reading: Reading) {
        self.last = self.matcher.display().map(|key| (key, reading));
        self.matcher.take(reading);
    }

    /// `None` until there is one.
    fn reading(
        &mut self,
        workspace: &Workspace,
        key: DisplayKey,
    ) -> Option<Result<Reading, MeterError>> {
        match &mut self.supply {
            Supply::Typed => None,
            Supply::Virtual(meter) => Some(Ok(read_simulated(workspace, meter, key))),
            Supply::Command(program) => program.reading(workspace, key),
        }
    }

    pub(super) fn advance(&mut self, workspace: &mut Workspace) -> Progress {
        if let Supply::Command(program) = &mut self.supply
            && !program.is_ready()
        {
            return Progress::Going;
        }
        loop {
            let project = &workspace.document.design().project;
            self.matcher.advance(&mut workspace.site.engine, project);
            if let Some(key) = self.matcher.display() {
                super::select(workspace, key);
            }
            let key = match self.matcher.stage() {
                Stage::Measure(key) => key,
                Stage::Done(matched) => return Progress::Done(Box::new(matched.clone())),
                Stage::Failed(error) => return Progress::Failed(error.to_string()),
                Stage::Working | Stage::Place(_) | Stage::Doubted { .. } => return Progress::Going,
            };
            match self.reading(workspace, key) {
                Some(Ok(reading)) => self.take(reading),
                Some(Err(cause)) => {
                    if !cause.is_got_round(&mut self.matcher)
                        && let Supply::Command(program) = &mut self.supply
                    {
                        program.pause_for(cause);
                        return Progress::Going;
                    }
                }
                None => return Progress::Going,
            }
            self.so_far = self.matcher.so_far();
        }
    }
}

/// Makes what the matcher has left on the wall the trial's own, to be compared, kept or reverted.
pub(super) fn adopt(workspace: &mut Workspace, trial: &mut Trial, matched: &Matched) {
    for (key, trimmed) in trial.found.scope.trimmed.clone() {
        for setting in trimmed.for_white() {
            let own = matched.values.get(&key);
            if let Some(value) = own.and_then(|own| own.get(&setting.name)) {
                trial.set(key, setting, value.clone());
            }
        }
    }
    trial.borrow_all(&mut workspace.site.engine);
}
