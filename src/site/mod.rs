//! The running site, under both programs: orders in, statuses and snapshots out.
//!
//! Every rule about a wall is written here or below, so that the window and the command line
//! cannot disagree. It does no I/O of its own, and nothing happens between two calls.

mod advance;
mod charge;
mod clock;
pub(crate) mod compare;
mod giving;
mod holding;
mod incidents;
mod level;
mod live_wall;
mod operation;
mod order;
mod present;
mod reach;
pub(crate) mod record;
mod remote;
mod request;
mod shared;
mod snapshot;
mod status;
mod target;
mod timers;
mod when;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

pub(crate) use advance::Revision;
pub(crate) use charge::Attention;
pub(crate) use clock::{Clock, Now, system_clock};
pub(crate) use holding::{Holding, Lit};
pub(crate) use live_wall::{Against, LiveWall, StatusCache};
pub(crate) use operation::{Ended, Operation};
pub(crate) use order::{Need, Order, Portion, Proof, Refusal};
pub(crate) use present::{Witnesses, present, unread_dimming};
pub(crate) use remote::is_key_served;
pub(crate) use request::{Addressee, Ask, Rejection, Request};
pub(crate) use snapshot::{DisplaySnapshot, PowerPhase, Snapshot, WallSnapshot, WallState};
pub(crate) use status::{
    Condition, Difference, DisplayStatus, GOOD_SIGNAL, LiveLayout, Reference, Severity, WallPower,
    WallStatus,
};
pub(crate) use target::Target;

use crate::engine::{Concerns, Engine, Watch};
use crate::jobs::Report;
use crate::project::{LinkKey, Project, WallKey, WallRef};

/// How often each display's heat and power go into the history.
pub(crate) const SAMPLE_PERIOD: Duration = Duration::from_mins(10);

pub(crate) struct Site {
    pub(crate) engine: Engine,
    /// With any edits that have not been saved. Orders by hand go by this.
    project: Arc<Project>,
    /// As its file has it. `None` while it has no file, and `project` stands in.
    saved: Option<Arc<Project>>,
    clock: Clock,
    last_advance: Option<Now>,
    alarm: clock::Alarm,
    attention: Attention,
    is_watched_elsewhere: bool,
    giver: String,
    targets: target::Targets,
    handiwork: giving::RecentHandiwork,
    incidents: incidents::Incidents,
    judged: Option<advance::Judged>,
    charge: Option<charge::Charge>,
    /// What the last program in charge has left, while this one is not.
    inheritance: (record::ChargeNotes, incidents::StoredIncidents),
    records: Vec<record::Record>,
    /// Of the orders that somebody waits for.
    ended: Vec<Ended>,
    saved_statuses: StatusCache,
    /// Counts the folds of the targets.
    folds: u64,
    /// Counts all else that a snapshot may show.
    changes: u64,
    watch: Watch,
    /// A new `Arc` whenever it changes.
    concerns: Arc<Concerns>,
    /// At most one for each wall.
    operations: BTreeMap<WallKey, Operation>,
    /// For each wall, the scene or layout whose recall last ran to its end.
    recalled: HashMap<WallKey, String>,
    /// Of `project`, so it is emptied with it.
    statuses: StatusCache,
    tickets: u64,
    remote: remote::Remote,
}

impl Site {
    pub(crate) fn new(mut engine: Engine, project: Arc<Project>) -> Self {
        engine.set_power_gates(&project);
        let mut site = Self {
            engine,
            project,
            saved: None,
            clock: system_clock(),
            last_advance: None,
            alarm: clock::Alarm::default(),
            attention: Attention::default(),
            is_watched_elsewhere: false,
            giver: "the window".into(),
            targets: target::Targets::default(),
            handiwork: giving::RecentHandiwork::default(),
            incidents: incidents::Incidents::default(),
            judged: None,
            charge: None,
            inheritance: Default::default(),
            records: Vec::new(),
            ended: Vec::new(),
            saved_statuses: StatusCache::default(),
            folds: 0,
            changes: 0,
            watch: Watch::default(),
            concerns: Arc::default(),
            operations: BTreeMap::new(),
            recalled: HashMap::new(),
            statuses: StatusCache::default(),
            tickets: 0,
            remote: remote::Remote::default(),
        };
        site.refold();
        site
    }

    pub(crate) fn project(&self) -> &Project {
        &self.project
    }

    /// The project that the target and the schedule go by.
    pub(crate) fn saved(&self) -> &Arc<Project> {
        self.saved.as_ref().unwrap_or(&self.project)
    }

    /// A wall of the saved project, beside what is known.
    fn as_saved<'a>(&'a self, wall: WallRef<'a>) -> LiveWall<'a> {
        if Arc::ptr_eq(self.saved(), &self.project) {
            self.own(wall)
        } else {
            self.beside(wall, &self.saved_statuses)
        }
    }

    /// Takes an edited project in place of its own. Gives the links that it has closed, since
    /// they are gone or have other settings now.
    pub(crate) fn follow(&mut self, project: Arc<Project>) -> Vec<LinkKey> {
        if Arc::ptr_eq(&self.project, &project) {
            return Vec::new();
        }
        self.engine.update_rosters(&self.project, &project);
        self.project = project;
        self.statuses = StatusCache::default();
        self.engine.set_power_gates(&self.project);
        self.changes += 1;
        if self.saved.is_none() {
            self.targets.forget_schedule();
            self.refold();
        }
        let outdated = self.engine.outdated(&self.project);
        for link in &outdated {
            self.engine.disconnect(*link);
        }
        outdated
    }

    pub(crate) fn wall(&self, key: WallKey) -> Option<LiveWall<'_>> {
        Some(self.own(self.project.wall(key)?))
    }

    pub(crate) fn walls(&self) -> impl Iterator<Item = LiveWall<'_>> {
        self.project.walls().map(|wall| self.own(wall))
    }

    /// A wall of the site's own project, beside what is known.
    pub(crate) fn own<'a>(&'a self, wall: WallRef<'a>) -> LiveWall<'a> {
        self.beside(wall, &self.statuses)
    }

    /// Any wall beside what is known, such as a draft. `statuses` must belong to its project.
    pub(crate) fn beside<'a>(
        &'a self,
        wall: WallRef<'a>,
        statuses: &'a StatusCache,
    ) -> LiveWall<'a> {
        LiveWall {
            wall,
            site: self,
            statuses,
        }
    }

    /// What happened, to which display, and what to try.
    pub(crate) fn explain(&self, link: LinkKey, report: &Report) -> Option<String> {
        report.explain(self.project.link(link)?)
    }

    /// Starts and stops the reads that nobody waits for, and gives their reports since the last
    /// call. Each display is read once in `period`, as a rule [`crate::engine::WATCH_PERIOD`].
    /// With none, watching is off.
    pub(crate) fn keep_watch(&mut self, period: Option<Duration>) -> Vec<(LinkKey, Report)> {
        self.watch
            .keep(&mut self.engine, &self.project, &self.concerns, period)
    }

    pub(crate) fn check_now(&mut self) {
        self.watch.check_now();
    }
}

#[cfg(test)]
mod tests;
