//! Letting time pass: the fold, the operations, the incidents and the unprompted writes, in that order.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::clock::{Alarm, whole_milliseconds};
use super::{Attention, Clock, Now, Site, StatusCache};
use crate::engine::{self, Concern, Concerns};
use crate::model::Role;
use crate::project::{Project, WallKey};

/// While news pours in, the whole site is judged no more often than this.
const JUDGING_PAUSE: Duration = Duration::from_millis(500);
/// A clock that is set does not wake anyone, so one who follows a schedule looks this often.
const LONGEST_SLEEP: Duration = Duration::from_secs(30);

/// What a phone shows, and so the program in charge reads whether or not an order has named it.
const SERVED: [Role; 2] = [Role::Dimming, Role::Volume];

/// It differs whenever a snapshot may.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Revision(engine::Revision, u64, u64);

/// The last look at the whole site.
#[derive(Clone, Copy)]
pub(super) struct Judged {
    at: Instant,
    revision: Revision,
    /// When something falls due though nothing changes.
    alarm: Alarm,
}

fn is_same(a: &Concern, b: &Concern) -> bool {
    match (a, b) {
        (Concern::PowerOnly, Concern::PowerOnly) => true,
        (Concern::Also(a), Concern::Also(b)) => {
            a.len() == b.len() && a.iter().all(|own| b.iter().any(|it| Arc::ptr_eq(own, it)))
        }
        _ => false,
    }
}

impl Site {
    pub(crate) fn set_clock(&mut self, clock: Clock) {
        self.clock = clock;
        self.last_advance = None;
        self.refold();
    }

    pub(crate) fn now(&self) -> Now {
        let now = (self.clock)();
        Now {
            time: whole_milliseconds(now.time),
            ..now
        }
    }

    pub(crate) fn revision(&self) -> Revision {
        Revision(self.engine.revision(), self.folds, self.changes)
    }

    /// From now on the target and the schedule go by this, and no longer by what is being edited.
    pub(crate) fn follow_saved(&mut self, project: Arc<Project>) {
        self.saved = Some(project);
        self.saved_statuses = StatusCache::default();
        self.targets.forget_schedule();
        self.fold(true);
    }

    /// Those that would be written to if `project` were saved now, with a program in charge.
    pub(crate) fn walls_changed_by(&self, project: &Project) -> Vec<WallKey> {
        let then = self.targets.supposing(project, self.now().time);
        let walls = project.walls.iter().map(|wall| wall.key);
        walls
            .filter(|key| {
                then.of(*key)
                    .changes_from(self.targets.of(*key))
                    .next()
                    .is_some()
            })
            .collect()
    }

    /// Has the schedule count in the target, whether or not a program has ever been in charge.
    pub(crate) fn assume_schedule(&mut self) {
        self.targets.assumes_schedule = true;
        self.refold();
    }

    pub(super) fn refold(&mut self) {
        self.fold(false);
    }

    fn fold(&mut self, is_save: bool) {
        let saved = self.saved().clone();
        let before = self.targets.fold(&saved, self.now().time);
        self.folds += 1;
        let mut concerns = Concerns::new();
        for wall in saved.walls() {
            let target = self.targets.of(wall.key);
            for (key, _) in wall.in_service() {
                let mut concern = target.concern(key);
                if let Concern::Also(settings) = &mut concern
                    && self.is_in_charge()
                {
                    let served = SERVED
                        .into_iter()
                        .filter(|role| target.wanted(key, role.name()).is_none());
                    settings.extend(
                        served.filter_map(|role| saved.model_of(key)?.readable(role).cloned()),
                    );
                }
                concerns.insert(key, concern);
            }
        }
        concerns.retain(|_, it| !matches!(it, Concern::Also(others) if others.is_empty()));
        let is_known = |(key, new)| self.concerns.get(key).is_some_and(|old| is_same(old, new));
        if self.concerns.len() != concerns.len() || !concerns.iter().all(is_known) {
            self.concerns = Arc::new(concerns);
        }
        self.note_fold(&before, is_save);
    }

    /// Does all that is due. Call it after each pump of the engine, and at [`Self::deadline`].
    pub(crate) fn advance(&mut self) {
        let now = self.now();
        let has_leapt = self
            .last_advance
            .replace(now)
            .is_some_and(|it| now.has_leapt_from(it));
        if has_leapt {
            // The computer may have slept, and then all that is known is old.
            self.engine.live.doubt(|_| true);
            self.targets.trust_times(now.time);
            self.forget_noticed_events();
        }
        self.advance_remote();
        self.note_handiwork();
        if has_leapt || !self.targets.is_current(now.time) {
            self.refold();
        }
        self.advance_operations();
        let mut alarm = Alarm::default();
        if self.is_in_charge() && self.attention == Attention::Present {
            self.judge(now, &mut alarm);
            self.pursue_targets(now, &mut alarm);
            self.advance_operations();
        }
        self.record_notes();
        self.watch
            .follow(&mut self.engine, &self.project, &self.concerns);
        self.alarm = alarm;
    }

    fn judge(&mut self, now: Now, alarm: &mut Alarm) {
        let is_due = self.judged.is_none_or(|it| {
            it.alarm.is_ringing(now)
                || (it.revision != self.revision() && alarm.has_come(it.at + JUDGING_PAUSE, now))
        });
        if is_due {
            let (mut own, revision) = (Alarm::default(), self.revision());
            self.follow_incidents(now, &mut own);
            self.keep_up(now, &mut own);
            self.judged = Some(Judged {
                at: now.instant,
                revision,
                alarm: own,
            });
            // An incident that has just ended, or a display that is now due, bears on the verdicts.
            if revision != self.revision() {
                alarm.set(now.instant + JUDGING_PAUSE);
            }
        }
        if let Some(at) = self.judged.and_then(|it| it.alarm.0) {
            alarm.set(at);
        }
    }

    /// How long [`Self::advance`] can wait, unless the engine has news.
    pub(crate) fn deadline(&self) -> Option<Duration> {
        let now = self.now();
        let alarm = self
            .alarm
            .0
            .map(|at| at.saturating_duration_since(now.instant));
        let event = self.targets.good_until().map(|time| {
            let left = Duration::try_from(time.duration_since(now.time)).unwrap_or_default();
            if self.is_in_charge() {
                left.min(LONGEST_SLEEP)
            } else {
                left
            }
        });
        alarm.into_iter().chain(event).min()
    }
}
