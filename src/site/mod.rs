//! The running site, under both programs: orders in, statuses and snapshots out.
//!
//! Every rule about a wall is written here or below, so that the window and the command line
//! cannot disagree. It does no I/O of its own, and nothing happens between two calls.

pub(crate) mod compare;
mod holding;
mod level;
mod live_wall;
mod operation;
mod order;
mod present;
pub(crate) mod record;
mod shared;
mod snapshot;
mod status;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

pub(crate) use holding::{Holding, Lit};
pub(crate) use live_wall::{Against, LiveWall, StatusCache};
pub(crate) use operation::{Ended, Operation};
pub(crate) use order::{Order, Portion, Proof, Refusal};
pub(crate) use present::{Witnesses, present, unread_dimming};
pub(crate) use snapshot::{Snapshot, WallSnapshot};
pub(crate) use status::{
    Condition, Difference, DisplayStatus, GOOD_SIGNAL, LiveLayout, Reference, Severity, WallPower,
    WallStatus,
};

use crate::engine::{Engine, Watch};
use crate::jobs::Report;
use crate::project::{LinkKey, Project, WallKey, WallRef};

/// How often each display's heat and power go into the history.
pub(crate) const SAMPLE_PERIOD: Duration = Duration::from_mins(10);

pub(crate) struct Site {
    pub(crate) engine: Engine,
    project: Arc<Project>,
    watch: Watch,
    /// At most one for each wall.
    operations: BTreeMap<WallKey, Operation>,
    /// For each wall, the scene or layout whose recall last ran to its end.
    recalled: HashMap<WallKey, String>,
    /// Of `project`, so it is emptied with it.
    statuses: StatusCache,
    tickets: u64,
}

impl Site {
    pub(crate) fn new(mut engine: Engine, project: Arc<Project>) -> Self {
        engine.set_power_gates(&project);
        Self {
            engine,
            project,
            watch: Watch::default(),
            operations: BTreeMap::new(),
            recalled: HashMap::new(),
            statuses: StatusCache::default(),
            tickets: 0,
        }
    }

    pub(crate) fn project(&self) -> &Project {
        &self.project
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
    /// call. `polling` is the pause between rounds of health reads, if those are wanted.
    pub(crate) fn keep_watch(&mut self, polling: Option<Duration>) -> Vec<(LinkKey, Report)> {
        self.watch.keep(&mut self.engine, &self.project, polling)
    }

    pub(crate) fn check_now(&mut self) {
        self.watch.check_now();
    }

    pub(crate) fn poll_now(&mut self) {
        self.watch.poll_now();
    }
}
