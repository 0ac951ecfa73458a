//! Making the panels look like one screen, live, until the user keeps that or reverts.
//!
//! The trims are read first. Then the user nudges them by eye, or a meter's closed loop sets them.
//! Either way they end in a [`Trial`], whose loan puts the wall back unless it is kept.

mod command;
mod course;
mod eye;
mod keep;
mod low;
mod meter;
mod nudge;
mod start;
mod survey;
mod trial;

use std::sync::Arc;

pub(crate) use command::Pause;
pub(crate) use eye::{ByEye, Eye, Reference};
pub(crate) use low::LEVELS;
pub(crate) use meter::{ByMeter, MeterForm, Metering, Source, is_simulated};
pub(crate) use nudge::{Axis, Nudges, Tone, tone_for};
pub(crate) use start::Start;
pub(crate) use trial::Trial;

use super::Flow;
use crate::app::gate::need;
use crate::app::{Permit, Pick, Select, Workspace};
use crate::engine::matching::{MatchError, Matched, Scope};
use crate::engine::meter::find_spotread;
use crate::engine::{Results, Task};
use crate::matching::{Spread, neighbours};
use crate::project::{DisplayKey, WallRef};
use keep::Keeping;
use meter::Progress;
use survey::{LeftOut, Obstacle};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Whom {
    Wall,
    /// Such as a new panel. Its neighbours are not changed.
    Panel(DisplayKey),
}

#[derive(Clone, Debug)]
pub(crate) enum Match {
    /// The input in use, by name.
    Input(Arc<str>),
    Show(Tone),
    AutoDimmingOff,
    /// Puts the wall back, and reads it anew.
    StartOver,
    Form(MeterForm),
    ByEye,
    ByMeter,
    /// Reads each display with the meter, and changes nothing.
    MeasureOnly,
    /// What is typed as the value to start from.
    TypeStart(String),
    /// Takes that for the trims that are not reported.
    Start,
    Eye(Eye),
    Meter(Metering),
    /// For as long as a key is held.
    Before(bool),
}

pub(crate) enum Method {
    Unchosen,
    Eye(ByEye),
    Meter(Box<ByMeter>),
    /// With how even it leaves the wall at each level.
    Measured(Matched, Vec<Spread>),
    /// The readings of Measure only. There is nothing to keep.
    Surveyed(Matched),
}

pub(crate) enum Phase {
    /// For the input, for a value to start from, or for the user to mend what [`Matching::trouble`] says.
    Waiting,
    Reading(Scope, Task<Results>),
    Trying(Box<Trial>, Method),
    /// Keep has been pressed, and a display may still be standing out.
    Closing(Box<Trial>, Matched),
    Keeping(Keeping),
}

pub(crate) struct Matching {
    pub(crate) whom: Whom,
    /// By name and label. If there are any, the user must say which is in use.
    pub(crate) inputs: Vec<(Arc<str>, String)>,
    pub(crate) input: Option<Arc<str>>,
    pub(crate) shown: Tone,
    pub(crate) form: MeterForm,
    /// Its command, if it is installed.
    pub(crate) spotread: Option<&'static str>,
    pub(crate) is_measuring_only: bool,
    /// If any trim is not reported.
    pub(crate) start: Option<Start>,
    pub(crate) left_out: LeftOut,
    /// Why the last attempt came to nothing.
    pub(crate) trouble: Option<String>,
    pub(crate) phase: Phase,
}

impl Whom {
    fn displays(self, wall: WallRef) -> Vec<DisplayKey> {
        match self {
            Self::Wall => wall.project.without_spares(&wall.keys_in_service()),
            Self::Panel(key) => vec![key],
        }
    }

    /// Those that a meter visits.
    pub(crate) fn measured(self, wall: WallRef) -> Vec<DisplayKey> {
        let mut displays = self.displays(wall);
        if let Self::Panel(key) = self {
            displays.extend(neighbours(wall.project, key));
        }
        displays
    }

    fn scope(self, wall: WallRef, input: Option<&str>) -> Result<Scope, MatchError> {
        match self {
            Self::Wall => Scope::together(wall.project, &self.displays(wall), input),
            Self::Panel(key) => Scope::to_neighbours(wall.project, key, input),
        }
    }
}

pub(super) fn permit(workspace: &Workspace, whom: Whom) -> Permit {
    need(!workspace.is_operating(), "Go to Design to match panels.")?;
    let project = workspace.project();
    let mut links = workspace.wall().links().filter(|link| match whom {
        Whom::Wall => !link.displays.is_empty(),
        Whom::Panel(key) => link.key == key.link,
    });
    need(
        links.any(|link| !link.config.model.trims.is_empty()),
        "This model has no setting that adjusts its light or its white.",
    )?;
    match whom {
        Whom::Wall => Ok(()),
        Whom::Panel(key) => need(
            !neighbours(project, key).is_empty(),
            "Place the display beside another first.",
        ),
    }
}

fn select(workspace: &mut Workspace, key: DisplayKey) {
    if workspace.selection.only() != Some(key) {
        workspace.select(Select::Display(key, Pick::Only));
    }
}

impl Matching {
    pub(super) fn begin(workspace: &mut Workspace, prefs: &crate::app::Prefs, whom: Whom) -> Self {
        let project = workspace.project();
        let spotread = find_spotread();
        let mut matching = Self {
            whom,
            inputs: Scope::inputs(project, &whom.displays(workspace.wall())),
            input: None,
            shown: Tone::White,
            form: MeterForm::new(workspace.wall(), prefs, spotread),
            spotread,
            is_measuring_only: false,
            start: None,
            left_out: LeftOut::default(),
            trouble: None,
            phase: Phase::Waiting,
        };
        matching.read(workspace);
        matching
    }

    pub(crate) fn trying(&self) -> Option<(&Trial, &Method)> {
        match &self.phase {
            Phase::Trying(trial, method) => Some((trial, method)),
            _ => None,
        }
    }

    pub(crate) fn needs_input(&self) -> bool {
        self.input.is_none() && !self.inputs.is_empty()
    }

    /// Gives up what was being tried. Its way back is more urgent than the reads, and so goes first.
    fn read(&mut self, workspace: &mut Workspace) {
        self.phase = Phase::Waiting;
        self.left_out = LeftOut::default();
        workspace.panels.identify.stop();
        workspace.site.engine.tidy();
        let scope = if self.is_measuring_only {
            Scope::measure_only(&self.whom.measured(workspace.wall()))
        } else if self.needs_input() {
            return;
        } else {
            self.whom.scope(workspace.wall(), self.input.as_deref())
        };
        match scope {
            Ok(scope) => {
                let work = scope.read(workspace.project());
                self.phase = Phase::Reading(scope, workspace.site.engine.start(work));
            }
            Err(error) => self.trouble = Some(error.to_string()),
        }
    }

    fn start_over(&mut self, workspace: &mut Workspace, is_measuring_only: bool) {
        self.is_measuring_only = is_measuring_only;
        self.trouble = None;
        self.start = None;
        self.read(workspace);
    }

    /// Goes on from what the reads have found.
    fn take(&mut self, workspace: &mut Workspace, scope: Scope, reads: Results) {
        let (found, left_out) = survey::sift(workspace, scope, reads, self.start.as_ref());
        self.left_out = left_out;
        self.phase = Phase::Waiting;
        match found {
            Ok(found) => {
                self.phase = Phase::Trying(Box::new(Trial::new(found)), Method::Unchosen);
            }
            Err(Obstacle::Match(MatchError::Unreported { trims, .. })) => {
                self.start = Some(Start::offer(workspace, &trims));
            }
            Err(obstacle) => drop(self.trouble.get_or_insert(obstacle.to_string())),
        }
        if self.is_measuring_only {
            self.try_out(workspace, Match::ByMeter);
            match self.trying() {
                Some((_, Method::Meter(_))) => {}
                Some(_) => self.give_up(workspace),
                None => self.is_measuring_only = false,
            }
        }
    }

    /// Back to the choice of a method, with the trouble still on show.
    fn give_up(&mut self, workspace: &mut Workspace) {
        self.is_measuring_only = false;
        self.start = None;
        self.read(workspace);
    }

    fn may_use_meter(&self, workspace: &Workspace) -> Permit {
        need(
            self.form.source != Source::Virtual
                || is_simulated(workspace, &self.whom.measured(workspace.wall())),
            "The virtual meter sees only simulated displays.",
        )
    }

    pub(in crate::app) fn permit(&self, workspace: &Workspace, step: &Match) -> Permit {
        let is_ending = matches!(self.phase, Phase::Closing(..) | Phase::Keeping(_));
        need(!is_ending, "The match is being kept.")?;
        let trying = self.trying().ok_or("Wait for the displays.");
        let is_unchosen = matches!(self.trying(), None | Some((_, Method::Unchosen)));
        let is_metering = matches!(self.trying(), Some((_, Method::Meter(_))));
        let has_begun = "The match has begun. Start over first.";
        match step {
            Match::Before(false) | Match::Show(Tone::White) => Ok(()),
            Match::Show(Tone::Grey) => need(!is_metering, "The meter reads white."),
            Match::Input(_) => need(is_unchosen, has_begun),
            Match::Form(_) => match self.trying() {
                Some((_, Method::Meter(meter))) => meter.permit(&Metering::GoOn),
                _ => need(is_unchosen, has_begun),
            },
            Match::TypeStart(_) | Match::Start => need(
                matches!(self.phase, Phase::Waiting) && self.start.is_some(),
                "No value is asked for.",
            ),
            Match::MeasureOnly => {
                need(
                    !matches!(self.phase, Phase::Reading(..)),
                    "Wait for the displays.",
                )?;
                let is_over = matches!(self.trying(), Some((_, Method::Surveyed(_))));
                need(is_unchosen || is_over, has_begun)?;
                self.may_use_meter(workspace)
            }
            Match::StartOver => need(
                self.is_measuring_only || !self.needs_input(),
                "Say which input is in use first.",
            ),
            Match::AutoDimmingOff => {
                let (trial, method) = trying?;
                let is_measured = matches!(method, Method::Meter(_) | Method::Measured(..));
                need(!is_measured, has_begun)?;
                let switches = trial.found.auto_dimming(workspace.project(), false);
                need(!switches.is_empty(), "It cannot be turned off from here.")
            }
            Match::ByEye => trying.and(need(is_unchosen, has_begun)),
            Match::ByMeter => {
                let (trial, _) = trying?;
                need(is_unchosen, has_begun)?;
                need(!trial.is_writing(), "Wait for the displays.")?;
                self.may_use_meter(workspace)
            }
            Match::Eye(step) => match trying? {
                (trial, Method::Eye(eye)) => eye.permit(trial, self.shown, *step),
                _ => Err("Choose Match by eye first."),
            },
            Match::Meter(step) => match trying? {
                (_, Method::Meter(meter)) => meter.permit(step),
                _ => Err("No meter is at work."),
            },
            Match::Before(true) => {
                trying?;
                need(!self.is_measuring_only, "Nothing is changed.")?;
                need(!is_unchosen && !is_metering, "There is no result yet.")
            }
        }
    }

    pub(in crate::app) fn handle(&mut self, workspace: &mut Workspace, step: Match) -> Flow {
        match step {
            Match::Show(tone) => self.shown = tone,
            Match::Form(form) => self.form = form,
            Match::Input(input) => {
                self.input = Some(input);
                self.start_over(workspace, false);
            }
            Match::StartOver => self.start_over(workspace, false),
            Match::MeasureOnly => self.start_over(workspace, true),
            Match::TypeStart(text) => {
                if let Some(start) = &mut self.start {
                    start.text = text;
                }
            }
            Match::Start => {
                let typo = self.start.as_ref().and_then(|start| start.check().err());
                self.trouble = typo.map(|typo| typo.to_string());
                if self.trouble.is_none() {
                    self.read(workspace);
                }
            }
            step => self.try_out(workspace, step),
        }
        Flow::Going
    }

    fn try_out(&mut self, workspace: &mut Workspace, step: Match) {
        let Phase::Trying(trial, method) = &mut self.phase else {
            return;
        };
        match (step, method) {
            (Match::AutoDimmingOff, _) => {
                for (link, change) in trial.found.auto_dimming(workspace.project(), false) {
                    let id = change.id;
                    if let Some(off) = change.value {
                        trial.set(DisplayKey { link, id }, &change.setting, off);
                    }
                }
            }
            (Match::ByEye, method) => {
                self.trouble = None;
                *method = Method::Eye(ByEye::begin(workspace, trial));
            }
            (Match::ByMeter, method) => match ByMeter::begin(workspace, trial, &self.form) {
                Ok(meter) => {
                    self.trouble = None;
                    self.shown = Tone::White;
                    *method = Method::Meter(Box::new(meter));
                }
                Err(error) => self.trouble = Some(error.to_string()),
            },
            (Match::Before(is_held), Method::Eye(_) | Method::Measured(..)) => {
                workspace.panels.identify.stop();
                trial.show_before(is_held);
            }
            (Match::Eye(step), Method::Eye(eye)) => eye.handle(workspace, trial, self.shown, step),
            (Match::Meter(step), Method::Meter(meter)) => meter.handle(workspace, &self.form, step),
            _ => {}
        }
    }

    fn go_on_trying(&mut self, workspace: &mut Workspace) {
        let Phase::Trying(trial, method) = &mut self.phase else {
            return;
        };
        match method {
            Method::Unchosen | Method::Measured(..) | Method::Surveyed(_) => {}
            Method::Eye(eye) => eye.follow_selection(workspace),
            Method::Meter(meter) => match meter.advance(workspace) {
                Progress::Going => {}
                Progress::Done(matched) if self.is_measuring_only => {
                    *method = Method::Surveyed(*matched);
                    workspace.select(Select::Nothing);
                }
                Progress::Done(matched) => {
                    meter::adopt(workspace, trial, &matched);
                    let spreads = matched.spreads(workspace.project());
                    *method = Method::Measured(*matched, spreads);
                    workspace.select(Select::Nothing);
                }
                Progress::Failed(cause) => {
                    let what = if self.is_measuring_only {
                        "Measuring"
                    } else {
                        "The match"
                    };
                    self.trouble = Some(format!("{cause} {what} is given up."));
                    return self.give_up(workspace);
                }
            },
        }
        trial.advance(workspace);
    }
}
