//! The walk of a match: read every panel, choose the aim, and tune each on the way back.
//!
//! Panels are known by their place in the probe's route. Whoever drives the solver gives each panel
//! its [`Solver::position`], reads the one that [`Solver::next`] names, and hands that reading in.

use super::aim::{self, Goal, OutOfReach};
use super::doubt::{BLACK, Doubt, is_far_from_most};
use super::panel::{Panel, Position};
use super::tuner::Tuned;
use super::visit::Visit;
use crate::project::curve::Response;
use crate::project::matching::{Reading, Readings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    /// Each panel is read as it was found.
    Survey,
    Adjust,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Next {
    Read(usize),
    /// This panel's reading waits for [`Solver::again`] or [`Solver::accept`].
    Doubted(usize, Doubt, Reading),
    Done,
    OutOfReach(OutOfReach),
}

#[derive(Debug)]
struct Stop {
    panel: Panel,
    before: Option<Reading>,
    /// A person has said that it really is far from the others.
    is_vouched_for: bool,
    doubts: u32,
    /// How often it has been read, but for what a doubt has undone.
    count: usize,
    tuned: Option<Tuned>,
    response: Option<Response>,
}

#[derive(Debug)]
pub(crate) struct Solver {
    stops: Vec<Stop>,
    goal: Goal,
    /// Chosen when the survey is whole.
    aim: Option<Reading>,
    pass: Pass,
    /// To the panel that `next` names, in the second pass.
    visit: Option<Visit>,
    next: Next,
}

impl Solver {
    /// A panel with no knobs is only read.
    pub(crate) fn new(panels: impl IntoIterator<Item = Panel>, goal: Goal) -> Self {
        let stop = |panel| Stop {
            panel,
            before: None,
            is_vouched_for: false,
            doubts: 0,
            count: 0,
            tuned: None,
            response: None,
        };
        let mut solver = Self {
            stops: panels.into_iter().map(stop).collect(),
            goal,
            aim: None,
            pass: Pass::Survey,
            visit: None,
            next: Next::Done,
        };
        solver.go_on_surveying();
        solver
    }

    pub(crate) fn next(&self) -> Next {
        self.next
    }

    pub(crate) fn pass(&self) -> Pass {
        self.pass
    }

    pub(crate) fn aim(&self) -> Option<Reading> {
        self.aim
    }

    /// The share of both passes that is behind.
    pub(crate) fn share(&self) -> f32 {
        let done =
            |stop: &Stop| usize::from(stop.before.is_some()) + usize::from(stop.tuned.is_some());
        let passes = if self.goal == Goal::Measure { 1 } else { 2 };
        let done = self.stops.iter().map(done).sum::<usize>();
        (done as f32 / (passes * self.stops.len().max(1)) as f32).min(1.0)
    }

    /// What a panel must be set to now.
    pub(crate) fn position(&self, panel: usize) -> Position {
        let stop = &self.stops[panel];
        match (&self.visit, self.next, stop.tuned) {
            (Some(visit), Next::Read(at) | Next::Doubted(at, ..), _) if at == panel => {
                visit.position()
            }
            (_, _, Some(tuned)) => tuned.position,
            _ => stop.panel.found(),
        }
    }

    pub(crate) fn readings(&self, panel: usize) -> Readings {
        let stop = &self.stops[panel];
        Readings {
            before: stop.before,
            after: stop.tuned.map(|tuned| tuned.reading),
            apart: None,
        }
    }

    /// How a panel's light follows its dimming, with the gains that it is left with.
    pub(crate) fn response(&self, panel: usize) -> Option<&Response> {
        self.stops[panel].response.as_ref()
    }

    /// A reading was taken and not handed in, which leaves the panel one fewer for its curve.
    pub(crate) fn count_reading(&mut self) {
        if let Next::Read(at) = self.next {
            self.stops[at].count += 1;
        }
    }

    /// The meter has failed. Returns whether that may be for want of light, and the panel has a
    /// brighter position for it.
    pub(crate) fn try_brighter(&mut self) -> bool {
        matches!(self.next, Next::Read(_)) && self.visit.as_mut().is_some_and(Visit::try_brighter)
    }

    /// Whether a panel could not be brought to the aim.
    pub(crate) fn has_missed(&self, panel: usize) -> bool {
        self.stops[panel].tuned.is_some_and(|it| it.has_missed)
    }

    /// How many of a panel's readings have been doubted in this pass.
    pub(crate) fn doubts(&self, panel: usize) -> u32 {
        self.stops[panel].doubts
    }

    /// Takes the reading that [`Next::Read`] asked for.
    pub(crate) fn take(&mut self, reading: Reading) {
        let Next::Read(at) = self.next else { return };
        let doubt = if let Some(visit) = &self.visit {
            visit.doubt(reading)
        } else if reading.luminance < BLACK {
            Some(Doubt::Black)
        } else {
            // Against a single other, there is no telling which of the two is off.
            self.is_far(at, reading, 2).then_some(Doubt::Far)
        };
        match doubt {
            Some(doubt) => self.doubt(at, doubt, reading),
            None => self.believe(at, reading),
        }
    }

    /// Asks anew for a doubted reading.
    pub(crate) fn again(&mut self) {
        let Next::Doubted(at, doubt, _) = self.next else {
            return;
        };
        self.next = Next::Read(at);
        let stop = &mut self.stops[at];
        match &self.visit {
            None => stop.before = None,
            Some(visit) if visit.must_start_again(doubt) => {
                stop.count = 1;
                self.go_on_tuning();
            }
            Some(_) => {}
        }
    }

    /// Takes a doubted reading for true. A panel that does not respond is left as it was found.
    pub(crate) fn accept(&mut self) {
        let Next::Doubted(at, doubt, reading) = self.next else {
            return;
        };
        let stop = &mut self.stops[at];
        match doubt {
            Doubt::Far | Doubt::Unlike => {
                stop.is_vouched_for = true;
                self.believe(at, reading);
            }
            Doubt::Unmoved => {
                stop.leave(self.visit.as_ref().is_some_and(Visit::needs_tuning));
                self.go_on_tuning();
            }
            Doubt::Black | Doubt::NoColour => {}
        }
    }

    fn doubt(&mut self, at: usize, doubt: Doubt, reading: Reading) {
        self.stops[at].doubts += 1;
        self.next = Next::Doubted(at, doubt, reading);
    }

    /// A new panel may well be far from its neighbours, and its reading does not decide the aim.
    fn is_comparable(&self, stop: &Stop) -> bool {
        match self.goal {
            Goal::Brightest | Goal::Level(_) => true,
            Goal::Neighbours => stop.panel.is_fixed(),
            // A panel that is far from the others is what is being looked for.
            Goal::Measure => false,
        }
    }

    fn is_far(&self, at: usize, reading: Reading, least_others: usize) -> bool {
        let stop = &self.stops[at];
        let others = self.stops.iter().enumerate();
        let others = others.filter(|(other, it)| *other != at && self.is_comparable(it));
        let others: Vec<Reading> = others.filter_map(|(_, it)| it.before).collect();
        self.is_comparable(stop)
            && !stop.is_vouched_for
            && others.len() >= least_others
            && is_far_from_most(reading, &others)
    }

    fn believe(&mut self, at: usize, reading: Reading) {
        self.next = Next::Read(at);
        let stop = &mut self.stops[at];
        stop.count += 1;
        let Some(visit) = &mut self.visit else {
            stop.before = Some(reading);
            return self.go_on_surveying();
        };
        if let Some((tuned, response)) = visit.take(reading, stop.count) {
            stop.tuned = Some(tuned);
            stop.response = response;
            self.go_on_tuning();
        }
    }

    fn go_on_surveying(&mut self) {
        if let Some(at) = self.stops.iter().position(|stop| stop.before.is_none()) {
            self.next = Next::Read(at);
            return;
        }
        let found = |stop: &Stop| Some((stop.panel, stop.before?));
        let found: Vec<(Panel, Reading)> = self.stops.iter().filter_map(found).collect();
        // The first readings had nothing to be compared with when they came.
        let far = (0..found.len()).filter(|at| self.is_far(*at, found[*at].1, 1));
        if let Some(at) = far.min_by_key(|at| self.stops[*at].doubts) {
            return self.doubt(at, Doubt::Far, found[at].1);
        }
        match aim::choose(self.goal, &found) {
            Ok(aim) => {
                self.aim = aim;
                if self.goal != Goal::Measure {
                    self.pass = Pass::Adjust;
                }
                for stop in &mut self.stops {
                    stop.doubts = 0;
                }
                self.go_on_tuning();
            }
            Err(short) => self.next = Next::OutOfReach(short),
        }
    }

    /// From the far end, where the survey left the ladder.
    fn go_on_tuning(&mut self) {
        self.visit = None;
        self.next = Next::Done;
        for (at, stop) in self.stops.iter_mut().enumerate().rev() {
            if stop.tuned.is_some() {
                continue;
            }
            let visit = |before| Visit::new(stop.panel, before, self.aim, stop.doubts);
            self.visit = stop.before.and_then(visit);
            if self.visit.is_some() {
                self.next = Next::Read(at);
                return;
            }
            stop.leave(false);
        }
    }
}

impl Stop {
    fn leave(&mut self, has_missed: bool) {
        self.tuned = self.before.map(|reading| Tuned {
            position: self.panel.found(),
            reading,
            has_missed,
        });
    }
}
