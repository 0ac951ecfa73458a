//! The closed loop: show where the probe goes, write a trial, let it settle, and ask for a reading.
//!
//! Every trial is written under the matcher's loan. So unless it is kept, whatever ends the matcher
//! puts the wall back.

mod pace;
mod trims;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::error::check;
use super::{Found, MatchError, Matched};

use crate::engine::{Changes, Engine, Loan, Results, Task, Work};
use crate::jobs::Change;
use crate::matching::{Doubt, Goal, Next, Pass, Solver, route};
use crate::model::Value;
use crate::project::matching::Reading;
use crate::project::{DisplayKey, Project};
use pace::{Pace, Waited};

/// Long enough to move a ladder. After it the display stops standing out, and the match waits on.
const MARKING: Duration = Duration::from_mins(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Probe {
    /// Before each visit the display stands out, and the match waits for [`Matcher::probe_placed`].
    ByHand,
    /// The meter finds each display by itself.
    Unattended,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MatchOptions {
    /// In cd/m². Without it the aim is the references' mean, or else the most that all can give.
    pub(crate) target: Option<f64>,
    pub(crate) probe: Probe,
    pub(crate) turns_auto_dimming_off: bool,
}

/// What the matcher is waiting for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stage<'a> {
    /// For the displays. Pump the engine, and call [`Matcher::advance`].
    Working,
    /// For [`Matcher::probe_placed`]. The display stands out meanwhile.
    Place(DisplayKey),
    /// For [`Matcher::take`]. If the meter fails, ask [`Matcher::meter_failed`]. It may then be tried
    /// again, after [`Matcher::show_again`] if the probe has been off the display.
    Measure(DisplayKey),
    /// For [`Matcher::again`], or [`Matcher::accept`] if the doubt allows it.
    Doubted {
        display: DisplayKey,
        doubt: Doubt,
        reading: Reading,
        /// How many of this display's readings have been doubted in this pass, with this one.
        times: u32,
    },
    /// The wall shows the result. [`Matcher::keep`] makes it stay.
    Done(&'a Matched),
    /// The wall is being put back.
    Failed(&'a MatchError),
}

enum Phase {
    /// The next step follows from the solver.
    Deciding,
    /// With Identify, for as long as that lasts.
    Placing(usize, Option<Task<Results>>),
    /// Identify is putting back what it changed.
    Unmarking(Task<Results>),
    Writing(Task<Results>),
    Settling(Task<Waited>),
    Measuring(usize),
    Doubting,
    /// A display that has died reads black too, and no placing of the probe would mend that.
    Suspecting(DisplayKey),
    /// Whether the suspected display still answers.
    Asking(Task<Results>),
    /// A display may have restarted, or been set from its menu, since it was tuned.
    Verifying(Task<Results>),
    Done(Matched),
    Failed(MatchError),
}

type Values = BTreeMap<(DisplayKey, Arc<str>), Value>;

pub(crate) struct Matcher {
    found: Found,
    /// The probe's way. The solver knows a display by its place in this.
    route: Vec<DisplayKey>,
    solver: Solver,
    probe: Probe,
    probe_at: Option<usize>,
    pace: Pace,
    /// The writes that come first of all, until they are made.
    start: Changes,
    /// Writes that hold for the whole match.
    standing: Changes,
    /// Only these can need a write: the others have not been touched since they were last written.
    touched: Vec<usize>,
    written: Values,
    loan: Loan,
    phase: Phase,
}

impl Matcher {
    /// Nothing is sent until [`Self::advance`].
    pub(crate) fn new(project: &Project, found: Found, options: MatchOptions) -> Self {
        let mut route = route(project, &found.scope.displays());
        // A new panel comes last, so that one visit does for both of its passes.
        route.sort_by_key(|key| found.scope.trimmed.contains_key(key));
        let goal = match options.target {
            _ if found.scope.is_measure_only() => Goal::Measure,
            Some(level) => Goal::Level(level),
            None if found.scope.references.is_empty() => Goal::Brightest,
            None => Goal::Neighbours,
        };
        let mut standing = Changes::new();
        if options.turns_auto_dimming_off {
            standing = found.auto_dimming(project, false);
        }
        Self {
            solver: Solver::new(
                route.iter().map(|key| trims::panel(project, &found, *key)),
                goal,
            ),
            route,
            start: found.start(),

            found,
            probe: options.probe,
            probe_at: None,
            pace: Pace::default(),
            standing,
            touched: Vec::new(),
            written: Values::new(),
            loan: Loan::default(),
            phase: Phase::Deciding,
        }
    }

    /// For readings that a person types. That takes longer than any panel does to settle, so none is
    /// asked for twice.
    pub(crate) fn typed(mut self) -> Self {
        self.pace.is_typed = true;
        self
    }

    pub(crate) fn stage(&self) -> Stage<'_> {
        match (&self.phase, self.solver.next()) {
            (Phase::Placing(at, _), _) => Stage::Place(self.route[*at]),
            (Phase::Measuring(at), _) => Stage::Measure(self.route[*at]),
            (Phase::Doubting, Next::Doubted(at, doubt, reading)) => Stage::Doubted {
                display: self.route[at],
                doubt,
                reading,
                times: self.solver.doubts(at),
            },
            (Phase::Done(matched), _) => Stage::Done(matched),
            (Phase::Failed(error), _) => Stage::Failed(error),
            _ => Stage::Working,
        }
    }

    /// The display that it is at, whatever the stage.
    pub(crate) fn display(&self) -> Option<DisplayKey> {
        match self.solver.next() {
            Next::Read(at) | Next::Doubted(at, ..) => Some(self.route[at]),
            Next::Done | Next::OutOfReach(_) => None,
        }
    }

    pub(crate) fn pass(&self) -> Pass {
        self.solver.pass()
    }

    /// Whether this visit reads its display at several levels, for which the probe must stay.
    pub(crate) fn is_reading_levels(&self, project: &Project) -> bool {
        let has_sweep = |key| trims::panel(project, &self.found, key).sweep.is_some();
        self.pass() == Pass::Adjust && self.display().is_some_and(has_sweep)
    }

    /// The share of both passes that is behind.
    pub(crate) fn share(&self) -> f32 {
        self.solver.share()
    }

    /// The result so far.
    pub(crate) fn so_far(&self) -> Matched {
        let mut values: BTreeMap<DisplayKey, BTreeMap<Arc<str>, Value>> = BTreeMap::new();
        for (link, Change { id, setting, value }) in self.all_wanted() {
            let own = values.entry(DisplayKey { link, id }).or_default();
            own.extend(value.map(|value| (setting.name.clone(), value)));
        }
        let stops = || self.route.iter().copied().enumerate();
        let missed = stops().filter(|(at, _)| self.solver.has_missed(*at));
        Matched {
            readings: stops()
                .map(|(at, key)| (key, self.solver.readings(at)))
                .collect(),
            aim: self.solver.aim(),
            missed: missed.map(|(_, key)| key).collect(),
            responses: stops()
                .filter_map(|(at, key)| Some((key, self.solver.response(at)?.clone())))
                .collect(),
            ..Matched::unmeasured(&self.found, values)
        }
    }

    /// Each of the next six needs an [`Self::advance`] after it, and does nothing at another stage.
    pub(crate) fn probe_placed(&mut self) {
        if let Phase::Placing(at, marking) = &mut self.phase {
            self.probe_at = Some(*at);
            self.pace.disturb();
            self.phase = match marking.take() {
                Some(task) => {
                    task.cancel();
                    Phase::Unmarking(task)
                }
                None => Phase::Deciding,
            };
        }
    }

    pub(crate) fn take(&mut self, reading: Reading) {
        if let Phase::Measuring(at) = self.phase {
            if self.pace.admits(self.route[at], reading.luminance) {
                self.solver.take(reading);
            } else {
                self.solver.count_reading();
            }
            self.phase = Phase::Deciding;
        }
    }

    /// Returns whether the match goes on by itself: the display was at its darkest, where a meter may
    /// give up, and will be read a little brighter. Otherwise it stays at [`Stage::Measure`].
    pub(crate) fn meter_failed(&mut self) -> bool {
        if !matches!(self.phase, Phase::Measuring(_)) {
            return false;
        }
        self.pace.note_delay();
        let goes_on = self.solver.try_brighter();
        if goes_on {
            self.phase = Phase::Deciding;
        }
        goes_on
    }

    /// At [`Stage::Measure`]: shows again where the probe goes. No reading is lost.
    pub(crate) fn show_again(&mut self) {
        if matches!(self.phase, Phase::Measuring(_)) {
            self.probe_at = None;
            self.phase = Phase::Deciding;
        }
    }

    /// Shows again where the probe goes, and asks for the doubted reading anew.
    pub(crate) fn again(&mut self) {
        if let Stage::Doubted { display, .. } = self.stage() {
            self.solver.again();
            self.probe_at = None;
            self.pace.disturb();
            self.phase = Phase::Suspecting(display);
        }
    }

    pub(crate) fn accept(&mut self) {
        if matches!(self.phase, Phase::Doubting) {
            self.solver.accept();
            self.phase = Phase::Deciding;
        }
    }

    /// Makes the result stay on the wall. Before [`Stage::Done`] there is none, and it does nothing.
    pub(crate) fn keep(&self, engine: &mut Engine) {
        if matches!(self.phase, Phase::Done(_)) {
            // Every value has arrived, so nothing is left to wait for.
            let _ = engine.keep(&self.loan, Changes::new());
        }
    }

    /// Takes the results of its tasks, and goes on until it has to wait.
    pub(crate) fn advance(&mut self, engine: &mut Engine, project: &Project) {
        loop {
            match self.step(engine, project) {
                Ok(Some(phase)) => self.phase = phase,
                Ok(None) => return,
                Err(error) => {
                    self.phase = Phase::Failed(error);
                    self.loan = Loan::default();
                    return engine.tidy();
                }
            }
        }
    }

    /// The next phase, if this one is over.
    fn step(
        &mut self,
        engine: &mut Engine,
        project: &Project,
    ) -> Result<Option<Phase>, MatchError> {
        Ok(match &mut self.phase {
            Phase::Deciding => Some(self.decide(engine, project)?),
            Phase::Placing(at, Some(task)) => match task.take() {
                Some(results) => {
                    check(project, &results)?;
                    Some(Phase::Placing(*at, None))
                }
                None => None,
            },
            Phase::Suspecting(key) => {
                let trimmed = self.found.scope.trimmed.get(key);
                let trim = trimmed.and_then(|trimmed| trimmed.for_white().next());
                let read = Work::read(trim.map(|setting| (*key, setting.clone())));
                Some(Phase::Asking(engine.start(read)))
            }
            Phase::Unmarking(task) | Phase::Writing(task) | Phase::Asking(task) => {
                match task.take() {
                    Some(results) => {
                        check(project, &results)?;
                        Some(Phase::Deciding)
                    }
                    None => None,
                }
            }
            Phase::Verifying(task) => match task.take() {
                Some(reads) => Some(Phase::Done(self.so_far().verified(project, &reads)?)),
                None => None,
            },
            Phase::Settling(task) => match task.take() {
                Some(Some(Some(wait))) => {
                    self.pace.waited(wait);
                    Some(Phase::Deciding)
                }
                Some(_) => return Err(MatchError::LinkClosed),
                None => None,
            },
            Phase::Placing(_, None)
            | Phase::Measuring(_)
            | Phase::Doubting
            | Phase::Done(_)
            | Phase::Failed(_) => None,
        })
    }

    fn decide(&mut self, engine: &mut Engine, project: &Project) -> Result<Phase, MatchError> {
        if !self.start.is_empty() {
            self.pace.disturb();
            let start = std::mem::take(&mut self.start);
            return Ok(Phase::Writing(engine.start(Work::write_live(start, true))));
        }
        let at = match self.solver.next() {
            Next::Doubted(..) => return Ok(Phase::Doubting),
            Next::OutOfReach(short) => {
                return Err(MatchError::OutOfReach {
                    who: project.describe(self.route[short.panel]),
                    most: short.most.floor(),
                });
            }
            Next::Read(at) => Some(at),
            Next::Done => None,
        };
        // The displays that the probe has left come first, and the next one only once it is there.
        self.touched.retain(|it| Some(*it) != at);
        if let Some(writing) = self.write(engine) {
            self.pace.disturb();
            return Ok(Phase::Writing(writing));
        }
        self.touched = at.into_iter().collect();
        let Some(at) = at else {
            let wanted = self.all_wanted();
            let items = wanted.map(|(link, it)| (DisplayKey { link, id: it.id }, it.setting));
            let items = items.filter(|(key, setting)| !self.found.is_named(*key, setting));
            return Ok(Phase::Verifying(engine.start(Work::read(items))));
        };
        let key = self.route[at];
        if self.probe == Probe::ByHand && self.probe_at != Some(at) {
            let marking = engine.start(Work::identify(key, MARKING));
            return Ok(Phase::Placing(at, Some(marking)));
        }
        if self.pace.is_learning(key)
            && let Some(wait) = self.pace.wait(key)
        {
            return Ok(Phase::Settling(engine.start(wait)));
        }
        if let Some(writing) = self.write(engine) {
            self.pace.note_trial(key);
            return Ok(Phase::Writing(writing));
        }
        if let Some(wait) = self.pace.wait(key) {
            return Ok(Phase::Settling(engine.start(wait)));
        }
        Ok(Phase::Measuring(at))
    }
}
