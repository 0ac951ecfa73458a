//! A wall, laid beside what is known of its displays.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::{LiveLayout, Need, Operation, Site, Target, WallStatus};
use crate::bus::local_time;
use crate::engine::{Delivery, Entry, Revision};
use crate::model::{Model, Power, Role, TimeOfDay, Value};
use crate::project::{DisplayKey, Step, WallKey, WallRef};

/// Which layout a wall is held against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Against {
    /// That of its target, or else the live one, or else the nearest.
    BestFit,
    /// The one that the project has in use, and that the designer shows.
    InUse,
}

/// The statuses of one project's walls, which every frame asks for.
#[derive(Default)]
pub(crate) struct StatusCache {
    /// Of the engine, and of the targets.
    revision: std::cell::Cell<(Revision, u64)>,
    statuses: RefCell<HashMap<(WallKey, Against), Rc<WallStatus>>>,
    pub(super) needs: RefCell<HashMap<WallKey, Option<Need>>>,
}

#[derive(Clone, Copy)]
pub(crate) struct LiveWall<'a> {
    pub(crate) wall: WallRef<'a>,
    pub(super) site: &'a Site,
    pub(super) statuses: &'a StatusCache,
}

impl<'a> LiveWall<'a> {
    pub(crate) fn model_of(self, key: DisplayKey) -> Option<&'a Arc<Model>> {
        self.wall.project.model_of(key)
    }

    pub(crate) fn engine(self) -> &'a crate::engine::Engine {
        &self.site.engine
    }

    pub(crate) fn operation(self) -> Option<&'a Operation> {
        self.site.operations.get(&self.wall.key)
    }

    pub(crate) fn target(self) -> &'a Target {
        self.site.targets.of(self.wall.key)
    }

    /// Whether the target was worked out from this very layout, and so cannot contradict it.
    fn is_design_saved(self) -> bool {
        let saved = self.site.saved().wall(self.wall.key);
        saved.is_some_and(|it| it.layouts == self.wall.layouts)
    }

    /// Against its target. Where that names no layout, against the live one or else the nearest.
    pub(crate) fn status(self) -> Rc<WallStatus> {
        self.status_against(Against::BestFit)
    }

    /// Without what has been overtaken.
    pub(super) fn cache(self) -> &'a StatusCache {
        let now = (self.site.engine.revision(), self.site.folds);
        if self.statuses.revision.replace(now) != now {
            self.statuses.statuses.borrow_mut().clear();
            self.statuses.needs.borrow_mut().clear();
        }
        self.statuses
    }

    pub(crate) fn status_against(self, against: Against) -> Rc<WallStatus> {
        let engine = &self.site.engine;
        let statuses = &self.cache().statuses;
        let key = (self.wall.key, against);
        if let Some(status) = statuses.borrow().get(&key) {
            return status.clone();
        }
        let status = match against {
            Against::BestFit => Rc::new(WallStatus::of_target(self.wall, engine, self.target())),
            Against::InUse => match self.status() {
                best if best.layout == self.wall.current && self.is_design_saved() => best,
                best => Rc::new(best.against(self.wall, engine, self.wall.current, self.target())),
            },
        };
        statuses.borrow_mut().insert(key, status.clone());
        status
    }

    /// The layout that the wall shows, or comes nearest to, if another is in use.
    pub(crate) fn other_layout(self) -> Option<usize> {
        let status = self.status();
        let is_other = status.layout != self.wall.current;
        (is_other && status.live != LiveLayout::Untold).then_some(status.layout)
    }

    /// Its displays that are in service, and whose links are connected.
    pub(crate) fn reachable(self) -> Vec<DisplayKey> {
        let mut keys = self.wall.keys_in_service();
        keys.retain(|key| self.site.engine.is_connected(key.link));
        keys
    }

    /// Whether any display that can be reached is on, is being switched on, or is not known to be off.
    pub(crate) fn may_be_on(self) -> bool {
        self.reachable().into_iter().any(|key| {
            let entry = self.site.engine.live.entry(key, Role::Power.name());
            let coming = entry.and_then(|entry| entry.pending.as_ref()?.1.as_ref());
            // A timer or a hand-held remote may have switched on what was only told to go off.
            let reported = entry.and_then(Entry::reported);
            reported.and_then(Value::power) != Some(Power::Off)
                || coming.and_then(Value::power) == Some(Power::On)
        })
    }

    pub(crate) fn delivery(self, step: &Step) -> Delivery {
        self.site
            .engine
            .live
            .delivery(step.display, &step.setting, &step.value)
    }

    /// Whether the display has confirmed this step's value, and no other is on its way there.
    pub(crate) fn holds(self, step: &Step) -> bool {
        let entry = self
            .site
            .engine
            .live
            .entry(step.display, &step.setting.name);
        entry.is_some_and(|it| it.pending.is_none() && it.confirmed() == Some(&step.value))
    }

    /// How many minutes a display's clock is off, if a timer that is on depends on it and it is wrong.
    pub(crate) fn timer_clock_error(self, key: DisplayKey) -> Option<i64> {
        let known = |role: Role| self.site.engine.live.known(key, role.name());
        let mut timers = Role::TIMERS.into_iter().filter_map(known);
        timers.find(|timer| timer.value.as_switch() == Some(true))?;
        let clock = known(Role::Clock)?;
        let then = local_time() - clock.at.elapsed().as_secs_f64();
        let then = TimeOfDay::from_seconds(then as i64, true);
        let minutes = clock.value.time()?.ahead_of(then) / 60;
        (minutes.abs() >= 2).then_some(minutes)
    }
}
