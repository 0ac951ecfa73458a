//! What the program in charge does between two events: it opens lost links, tells silent displays to
//! switch on, sees who has come back, mends, and notes heat and power for the plots.

use std::collections::{BTreeSet, HashMap};
use std::time::{Duration, Instant};

use jiff::SignedDuration;

use crate::bus::LinkState;
use crate::engine::check::{Contact, Knowledge};
use crate::engine::{Results, Task, Work};
use crate::link::Endpoint;
use crate::model::{Power, Role, Value};
use crate::project::{DisplayKey, LinkKey, Project, WallRef};
use crate::site::clock::Alarm;
use crate::site::giving::walls_of;
use crate::site::incidents::has_cooled;
use crate::site::reach::{Reach, Reason};
use crate::site::record::{DisplayName, Instruction, Record, Sample};
use crate::site::{DisplayStatus, Now, SAMPLE_PERIOD, Site};

const REOPEN_PAUSE: Duration = Duration::from_secs(3);
/// Some peers close after each reply. A link that is back sooner than this has restarted no display.
const BRIEF_LOSS: Duration = Duration::from_secs(3);
const ROUSE_PAUSE: Duration = Duration::from_mins(1);
const MOST_MENDS: usize = 3;
const MEND_WINDOW: SignedDuration = SignedDuration::from_hours(1);
/// Whoever has pressed a key is likely to be changing things on purpose.
const AT_WORK: SignedDuration = SignedDuration::from_mins(15);
/// Until the first reads are in.
const FIRST_SAMPLE: Duration = Duration::from_secs(30);

#[derive(Default)]
pub(super) struct Upkeep {
    failed_since: HashMap<LinkKey, Instant>,
    down_since: HashMap<LinkKey, Instant>,
    rousing: HashMap<LinkKey, Task<Results>>,
    roused_at: HashMap<DisplayKey, Instant>,
    sample_at: Option<Instant>,
}

impl Site {
    pub(in crate::site) fn keep_up(&mut self, now: Now, alarm: &mut Alarm) {
        let saved = self.saved().clone();
        self.reopen_links(now, alarm);
        for wall in saved.walls() {
            self.note_heat(wall);
            self.note_absences(wall, now, alarm);
            if wall.mend {
                self.mend(wall, now, alarm);
            }
        }
        self.rouse(&saved, now, alarm);
        self.sample(&saved, now, alarm);
    }

    /// It may have started before the gateway or the adapter.
    fn reopen_links(&mut self, now: Now, alarm: &mut Alarm) {
        let Some(upkeep) = self.charge.as_mut().map(|it| &mut it.upkeep) else {
            return;
        };
        let links = &self.project.links;
        for link in links
            .iter()
            .filter(|it| it.config.endpoint != Endpoint::Demo)
        {
            if self.engine.is_open(link.key) {
                upkeep.down_since.remove(&link.key);
            } else {
                let since = *upkeep.down_since.entry(link.key).or_insert(now.instant);
                if alarm.has_come(since + BRIEF_LOSS, now) {
                    upkeep.roused_at.retain(|key, _| key.link != link.key);
                }
            }
            if matches!(self.engine.link_state(link.key), Some(LinkState::Failed(_))) {
                let since = *upkeep.failed_since.entry(link.key).or_insert(now.instant);
                if alarm.has_come(since + REOPEN_PAUSE, now) {
                    upkeep.failed_since.remove(&link.key);
                    let config = link
                        .labelled_config()
                        .among(links.iter().map(|it| &it.config));
                    self.engine.reopen(link, config);
                }
            }
        }
    }

    fn note_heat(&mut self, wall: WallRef) {
        let status = self.as_saved(wall).status();
        for (key, display) in &status.displays {
            let is_hot = display.near_shutdown.is_some();
            let is_over =
                self.was_hot(*key) && has_cooled(display) && self.power_of(*key) == Some(Power::On);
            if (is_hot || is_over)
                && let Some(name) = DisplayName::of(wall.project, *key)
                && let Some(charge) = &mut self.charge
            {
                if is_hot {
                    charge.notes.hot.insert(name);
                } else {
                    charge.notes.hot.remove(&name);
                }
            }
        }
    }

    fn note_absences(&mut self, wall: WallRef, now: Now, alarm: &mut Alarm) {
        // An operation may yet give them all that they need.
        let is_resting = !self.operations.contains_key(&wall.key);
        let mut reachable = BTreeSet::new();
        if is_resting
            && self
                .charge
                .as_ref()
                .is_some_and(|it| !it.notes.away.is_empty())
        {
            reachable.extend(
                wall.keys_in_service()
                    .into_iter()
                    .filter(|key| self.can_reach(*key)),
            );
        }
        let Some(charge) = &mut self.charge else {
            return;
        };
        let mut back = BTreeSet::new();
        for (key, _) in wall.in_service() {
            let name = || DisplayName::of(wall.project, key);
            let away = &mut charge.notes.away;
            match self.engine.contact(key) {
                Contact::Silent => away.extend(name()),
                Contact::LinkDown => {
                    let since = charge.upkeep.down_since.get(&key.link);
                    if since.is_none_or(|since| alarm.has_come(*since + BRIEF_LOSS, now)) {
                        away.extend(name());
                    }
                }
                Contact::Answering if reachable.contains(&key) => {
                    back.extend(name().filter(|it| away.remove(it)).map(|_| key));
                }
                _ => {}
            }
        }
        // Power has come back, or a cable, and the neighbours may be waiting in standby.
        let roused = &mut charge.upkeep.roused_at;
        roused.retain(|key, _| back.iter().all(|it: &DisplayKey| it.link != key.link));
        self.owe(
            wall.key,
            Reach {
                displays: back,
                reason: Reason::Returned,
            },
        );
    }

    fn mend(&mut self, wall: WallRef, now: Now, alarm: &mut Alarm) {
        let mut displays = self.incidents.long_differing(wall, now);
        if displays.is_empty() || self.is_changing(wall.key) {
            return;
        }
        let live = self.as_saved(wall);
        let status = live.status();
        displays.retain(|key| {
            let mut faults = status
                .displays
                .get(key)
                .into_iter()
                .flat_map(DisplayStatus::faults);
            faults.any(|it| {
                live.target()
                    .wanted(*key, &it.setting.name)
                    .is_some_and(|own| own.is_binding && own.value != it.held)
            })
        });
        let reach = Reach {
            displays,
            reason: Reason::Mend,
        };
        if reach.changes(live).is_empty() {
            return;
        }
        let touches = self.targets.given.iter().filter(|it| {
            matches!(it.instruction, Instruction::Touch { .. })
                && walls_of(wall.project, &it.instruction).contains(&wall.key)
        });
        let last_touch = touches
            .map(|it| it.time)
            .filter(|time| *time <= now.time)
            .max();
        let Some(charge) = &mut self.charge else {
            return;
        };
        let mends = charge.notes.mends.entry(wall.label().into()).or_default();
        mends.retain(|time| now.time.duration_since(*time).abs() < MEND_WINDOW);
        let oldest = mends.first().filter(|_| mends.len() >= MOST_MENDS);
        let waits = [
            last_touch.map(|time| (time, AT_WORK)),
            oldest.map(|time| (*time, MEND_WINDOW)),
        ];
        let left = waits
            .into_iter()
            .flatten()
            .map(|(time, wait)| wait - now.time.duration_since(time))
            .max();
        if let Some(left) = left.filter(SignedDuration::is_positive) {
            return alarm.set(now.instant + left.unsigned_abs());
        }
        mends.push(now.time);
        self.owe(wall.key, reach);
    }

    fn rouse(&mut self, saved: &Project, now: Now, alarm: &mut Alarm) {
        let mut silent = Vec::new();
        for wall in saved.walls().filter(|it| !self.is_changing(it.key)) {
            let target = self.targets.of(wall.key);
            let is_wanted = |key: DisplayKey| {
                let power = target.wanted(key, Role::Power.name());
                power.is_some_and(|it| it.is_binding && it.value.power() == Some(Power::On))
            };
            let keys = target
                .displays()
                .filter(|key| self.engine.contact(*key) == Contact::Silent);
            let keys =
                keys.filter(|key| is_wanted(*key) && self.can_reach(*key) && !self.was_hot(*key));
            silent.extend(keys);
        }
        let Some(upkeep) = self.charge.as_mut().map(|it| &mut it.upkeep) else {
            return;
        };
        upkeep.rousing.retain(|_, task| task.is_running());
        let mut due: HashMap<LinkKey, Vec<DisplayKey>> = HashMap::new();
        for key in silent {
            if upkeep.rousing.contains_key(&key.link) {
                alarm.set(now.instant + ROUSE_PAUSE);
            } else if upkeep
                .roused_at
                .get(&key)
                .is_none_or(|at| alarm.has_come(*at + ROUSE_PAUSE, now))
            {
                upkeep.roused_at.insert(key, now.instant);
                alarm.set(now.instant + ROUSE_PAUSE);
                due.entry(key.link).or_default().push(key);
            }
        }
        for (link, mut keys) in due {
            keys.sort();
            upkeep
                .rousing
                .insert(link, self.engine.start(Work::rouse(&keys)));
        }
    }

    pub(in crate::site) fn stop_rousing(&mut self) {
        if let Some(charge) = &mut self.charge {
            charge.upkeep.rousing.clear();
        }
    }

    fn sample(&mut self, saved: &Project, now: Now, alarm: &mut Alarm) {
        let Some(upkeep) = self.charge.as_mut().map(|it| &mut it.upkeep) else {
            return;
        };
        let due = upkeep.sample_at.get_or_insert(now.instant + FIRST_SAMPLE);
        if !alarm.has_come(*due, now) {
            return;
        }
        *due = now.instant + SAMPLE_PERIOD;
        alarm.set(*due);
        let mut samples = Vec::new();
        for wall in saved.walls() {
            let target = self.targets.of(wall.key);
            samples.extend(wall.in_service().filter_map(|(key, _)| {
                let is_answering = self.engine.contact(key) == Contact::Answering;
                let heat = self.engine.live.confirmed(key, Role::Temperature.name());
                let power = self.power_of(key).filter(|_| is_answering);
                // A model that cannot report its power is taken to do as it was told.
                let told = target
                    .power(key)
                    .filter(|it| is_answering || *it == Power::Off);
                Some(Sample {
                    display: DisplayName::of(saved, key)?,
                    celsius: heat
                        .and_then(Value::number)
                        .filter(|_| is_answering && !target.is_off(key)),
                    is_on: power.or(told).map(|it| it == Power::On),
                })
            }));
        }
        self.records.push(Record::Samples(now.time, samples));
    }
}
