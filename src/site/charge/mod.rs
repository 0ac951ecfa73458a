//! Being in charge: when a wall gets its target with nobody asking.
//!
//! It does at the start, at each event and after a save, and a display does when it comes back from
//! silence. `upkeep` has what goes on in between.

mod upkeep;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::clock::Alarm;
use super::incidents::Incidents;
use super::reach::{Reach, Reason};
use super::record::{ChargeNotes, DisplayName, Instruction, Record};
use super::{Now, Order, Site, Target};
use crate::engine::check::{Contact, Heard, Knowledge};
use crate::engine::{End, Results};
use crate::model::{Power, Role};
use crate::project::{DisplayKey, WallKey};
use crate::text::mid_sentence;

/// How long a wall may wait for the reads that would show which of its values are right already.
const FIRST_LOOK: Duration = Duration::from_secs(10);
/// After a write by hand, since more is likely to follow.
const HANDS_OFF: Duration = Duration::from_secs(2);

/// What the program is doing besides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Attention {
    #[default]
    Present,
    /// An activity or a command has the displays, so events wait and nothing is judged.
    Busy,
    /// The same, while another program has the line.
    Away,
}

/// A target that displays are yet to get.
struct Due {
    reach: Reach,
    since: Instant,
    /// It is an event, and no order has come since. So it takes the place of what is under way.
    is_newest: bool,
}

pub(super) struct Charge {
    pub(super) notes: ChargeNotes,
    /// As they were last handed to the store.
    recorded: ChargeNotes,
    due: BTreeMap<WallKey, Due>,
    /// For each wall, the last event that has been taken up.
    noticed: HashMap<WallKey, Option<Timestamp>>,
    upkeep: upkeep::Upkeep,
}

impl Site {
    pub(crate) fn is_in_charge(&self) -> bool {
        self.charge.is_some()
    }

    /// Call [`Self::recollect`] first. Taking over from another program is no start.
    pub(crate) fn take_charge(&mut self, is_start: bool) {
        if self.charge.is_some() {
            return;
        }
        let (notes, incidents) = std::mem::take(&mut self.inheritance);
        self.incidents.inherit(incidents);
        self.judged = None;
        self.charge = Some(Charge {
            recorded: notes.clone(),
            notes,
            due: BTreeMap::new(),
            noticed: HashMap::new(),
            upkeep: upkeep::Upkeep::default(),
        });
        let is_first = self
            .targets
            .given
            .iter()
            .all(|it| it.instruction != Instruction::FirstCharge);
        if is_first {
            self.give(Instruction::FirstCharge, true);
        }
        self.refold();
        for wall in &self.saved().clone().walls {
            if is_start || is_first {
                self.owe_wall(wall.key, Reason::Start);
            } else if self.notes().owed.contains(wall.label()) {
                self.owe_wall(wall.key, Reason::Unfinished);
            }
        }
    }

    pub(crate) fn leave_charge(&mut self) {
        self.record_notes();
        if let Some(charge) = self.charge.take() {
            self.inheritance = (
                charge.notes,
                std::mem::take::<Incidents>(&mut self.incidents).bequeath(),
            );
            self.cancel_reaches();
            self.changes += 1;
        }
    }

    /// Whether another program is in charge.
    pub(crate) fn set_watched_elsewhere(&mut self, is_watched: bool) {
        if std::mem::replace(&mut self.is_watched_elsewhere, is_watched) != is_watched {
            self.changes += 1;
        }
    }

    pub(crate) fn attention(&self) -> Attention {
        self.attention
    }

    pub(crate) fn set_attention(&mut self, attention: Attention) {
        if std::mem::replace(&mut self.attention, attention) == attention {
            return;
        }
        self.judged = None;
        self.stop_rousing();
        // On a lent line they only wait, or a script that asks each minute could undo a long warm-up.
        if attention == Attention::Busy {
            self.cancel_reaches();
        }
    }

    pub(super) fn notes(&self) -> &ChargeNotes {
        self.charge
            .as_ref()
            .map_or(&self.inheritance.0, |it| &it.notes)
    }

    pub(super) fn notes_mut(&mut self) -> &mut ChargeNotes {
        self.charge
            .as_mut()
            .map_or(&mut self.inheritance.0, |it| &mut it.notes)
    }

    /// An event that has come meanwhile then waits for a look at the wall, as at a start.
    pub(super) fn forget_noticed_events(&mut self) {
        if let Some(charge) = &mut self.charge {
            charge.noticed.clear();
        }
    }

    pub(super) fn was_hot(&self, key: DisplayKey) -> bool {
        let hot = self
            .charge
            .as_ref()
            .map(|it| &it.notes.hot)
            .filter(|it| !it.is_empty());
        hot.is_some_and(|hot| {
            DisplayName::of(self.saved(), key).is_some_and(|it| hot.contains(&it))
        })
    }

    /// Whether the wall is on its way to its target, or about to be.
    pub(super) fn is_changing(&self, wall: WallKey) -> bool {
        self.operations.contains_key(&wall)
            || self
                .charge
                .as_ref()
                .is_some_and(|it| it.due.contains_key(&wall))
    }

    pub(super) fn owe(&mut self, wall: WallKey, reach: Reach) {
        let since = self.now().instant;
        let Some(charge) = self.charge.as_mut().filter(|_| !reach.displays.is_empty()) else {
            return;
        };
        if let Some(due) = charge.due.get_mut(&wall) {
            due.reach.take_in(reach);
        } else {
            charge.due.insert(
                wall,
                Due {
                    reach,
                    since,
                    is_newest: false,
                },
            );
        }
    }

    pub(super) fn owe_wall(&mut self, wall: WallKey, reason: Reason) {
        let displays = self.targets.of(wall).displays().collect();
        self.owe(wall, Reach { displays, reason });
    }

    /// An order by hand is newer than any event that is waiting.
    pub(super) fn note_newer_order(&mut self, wall: WallKey) {
        if let Some(due) = self.charge.as_mut().and_then(|it| it.due.get_mut(&wall)) {
            due.is_newest = false;
        }
    }

    /// The targets have been folded again, from `before`.
    pub(super) fn note_fold(&mut self, before: &BTreeMap<WallKey, Target>, is_save: bool) {
        let now = self.now();
        let none = Target::default();
        for wall in self.saved().clone().walls() {
            let before = before.get(&wall.key).unwrap_or(&none);
            let target = self.targets.of(wall.key);
            let changed: BTreeSet<DisplayKey> = target.changes_from(before).collect();
            let darkened = target
                .displays()
                .filter(|key| target.is_off(*key) && !before.is_off(*key));
            self.incidents.note_darkened(darkened, now);
            // What a display holds in standby or on another input says little of what it holds then.
            let has_sequel = |key: &&DisplayKey| {
                let input = Role::Input.name();
                let is_woken = target.power(**key) == Some(Power::On)
                    && before.power(**key) != Some(Power::On);
                is_woken || before.value(**key, input) != target.value(**key, input)
            };
            let reach = if is_save {
                Reach {
                    displays: changed.clone(),
                    reason: Reason::Saved,
                }
            } else {
                Reach {
                    displays: changed.iter().filter(has_sequel).copied().collect(),
                    reason: Reason::Sequel,
                }
            };
            if !changed.is_empty() {
                self.cancel_reach(wall.key);
                self.stop_rousing();
            }
            self.owe(wall.key, reach);
            self.notice_event(wall.key, wall.label());
        }
    }

    fn notice_event(&mut self, wall: WallKey, name: &str) {
        let last = self.targets.times(wall).and_then(|it| it.last.clone());
        let time = last.as_ref().map(|it| it.time);
        let Some(charge) = &mut self.charge else {
            return;
        };
        let noticed = charge.noticed.insert(wall, time);
        let before = noticed.unwrap_or_else(|| charge.notes.followed.get(name).copied());
        if let Some(event) = last.filter(|_| before != time) {
            self.chronicle(
                Some(wall),
                Vec::new(),
                &format!("event {}", event.time),
                self.describe_event(wall, &event.scene, event.time),
            );
            self.owe_wall(wall, Reason::Event);
            // At a start nothing is known yet, and what is right already must not be written.
            if let Some(due) = self.charge.as_mut().and_then(|it| it.due.get_mut(&wall)) {
                due.is_newest = noticed.is_some();
            }
        }
    }

    fn describe_event(&self, wall: WallKey, scene: &str, time: Timestamp) -> String {
        let mut text = format!("{scene}, by the schedule");
        if self.now().time.duration_since(time).as_mins() > 0 {
            let zone = self.saved().schedule.time_zone();
            text = format!(
                "{text}, due since {}",
                zone.to_datetime(time).strftime("%A %H:%M")
            );
        }
        let target = self.targets.of(wall);
        let warning = self
            .carrier_warning(wall)
            .filter(|_| target.displays().any(|key| target.is_off(key)));
        format!("{text}. {}", warning.unwrap_or_default())
            .trim_end()
            .into()
    }

    /// Whether it is known yet what the displays hold, or that they will not tell. A whole wall
    /// need not wait for that once it is known to be wrong.
    fn has_heard_enough(&self, wall: WallKey, reach: &Reach) -> bool {
        let target = self.targets.of(wall);
        let mut is_all_heard = true;
        for &key in &reach.displays {
            let contact = self.engine.contact(key);
            is_all_heard &= contact != Contact::NotAsked;
            for wanted in target
                .in_force(key)
                .filter(|_| contact == Contact::Answering)
            {
                let heard = self.engine.heard(key, &wanted.setting);
                is_all_heard &= heard != Heard::Unread || self.power_of(key) == Some(Power::Off);
                if reach.reason >= Reason::Saved
                    && heard.value().is_some_and(|it| *it != wanted.value)
                {
                    return true;
                }
            }
        }
        is_all_heard
    }

    /// Begins what is due, as far as its turn has come.
    pub(super) fn pursue_targets(&mut self, now: Now, alarm: &mut Alarm) {
        for wall in &self.saved().clone().walls {
            if !self.is_changing(wall.key) && !self.targets.of(wall.key).undone.is_empty() {
                self.owe_wall(wall.key, Reason::Unfinished);
            }
        }
        let Some(charge) = &self.charge else {
            return;
        };
        let mut ripe = Vec::new();
        for (wall, due) in &charge.due {
            let is_free = !self.operations.contains_key(wall)
                && self
                    .handiwork
                    .at
                    .is_none_or(|at| alarm.has_come(at + HANDS_OFF, now));
            if due.is_newest
                || (is_free
                    && (self.has_heard_enough(*wall, &due.reach)
                        || alarm.has_come(due.since + FIRST_LOOK, now)))
            {
                ripe.push(*wall);
            }
        }
        for wall in ripe {
            if let Some(due) = self.charge.as_mut().and_then(|it| it.due.remove(&wall)) {
                self.begin_reach(wall, due.reach);
            }
        }
    }

    /// It takes the place of whatever is under way on the wall.
    pub(super) fn begin_reach(&mut self, wall: WallKey, reach: Reach) {
        let saved = self.saved().clone();
        let out_of_reach = reach.displays.iter().filter(|key| !self.can_reach(**key));
        let out_of_reach: Vec<_> = out_of_reach
            .filter_map(|key| DisplayName::of(&saved, *key))
            .collect();
        if let Some(charge) = &mut self.charge {
            charge.notes.away.extend(out_of_reach);
        }
        let changes = self
            .wall(wall)
            .map(|live| reach.changes(live))
            .unwrap_or_default();
        if changes.is_empty() {
            self.cancel_operation(wall);
            return self.end_reach(wall, reach, &Results::default());
        }
        let mut differing = BTreeSet::new();
        for (link, change) in &changes {
            let key = DisplayKey {
                link: *link,
                id: change.id,
            };
            let heard = self.engine.heard(key, &change.setting);
            if heard != Heard::Unread && heard.value() != change.value.as_ref() {
                differing.insert(key);
            }
        }
        self.chronicle_reach(wall, reach.reason, &Vec::from_iter(differing));
        self.stop_rousing();
        self.start_operation(wall, Order::Reach(reach), &changes, None, false);
    }

    fn chronicle_reach(&mut self, wall: WallKey, reason: Reason, differing: &[DisplayKey]) {
        let why = match reason {
            _ if differing.is_empty() => return,
            Reason::Mend => "after a change that nobody here had ordered",
            Reason::Returned => "after a silence",
            Reason::Saved => "since the project was saved with other values",
            Reason::Unfinished => "since an order had been cut short",
            Reason::Start | Reason::Sequel | Reason::Event | Reason::Resumed => return,
        };
        let saved = self.saved();
        let text = format!(
            "Wallwright set {} as planned, {why}.",
            mid_sentence(&saved.describe_all(differing))
        );
        let displays = differing
            .iter()
            .filter_map(|key| DisplayName::of(saved, *key))
            .collect();
        self.chronicle(Some(wall), displays, why, text);
    }

    /// One that was cut short is due again.
    pub(super) fn end_reach(&mut self, wall: WallKey, reach: Reach, results: &Results) {
        if results.end != End::Whole {
            return self.owe(wall, reach);
        }
        if reach.reason >= Reason::Unfinished {
            let target = self.targets.of(wall);
            self.recalled
                .extend(target.scene.clone().map(|scene| (wall, scene)));
            for subject in target.undone.clone() {
                self.note_done(subject);
            }
            self.refold();
        }
        let saved = self.saved().clone();
        let last = self
            .targets
            .times(wall)
            .and_then(|it| Some(it.last.as_ref()?.time));
        let Some(charge) = &mut self.charge else {
            return;
        };
        if reach.reason >= Reason::Start
            && charge
                .due
                .get(&wall)
                .is_none_or(|it| it.reach.reason < Reason::Start)
        {
            let name = saved.wall(wall).map(|it| it.label().to_owned());
            charge.notes.followed.extend(name.zip(last));
        }
        for (key, outcome) in results.worst() {
            if let Some(name) = DisplayName::of(&saved, key).filter(|_| outcome.is_good()) {
                charge.notes.away.remove(&name);
            }
        }
    }

    /// A mend is left out, since the next program must count its own.
    fn owed_walls(&self, charge: &Charge) -> BTreeSet<String> {
        let running = self
            .operations
            .iter()
            .filter_map(|(wall, it)| match &it.order {
                Order::Reach(reach) => Some((wall, reach)),
                _ => None,
            });
        let all = charge
            .due
            .iter()
            .map(|(wall, due)| (wall, &due.reach))
            .chain(running);
        let owed = all.filter(|(_, reach)| reach.reason != Reason::Mend);
        owed.filter_map(|(wall, _)| Some(self.saved().wall(*wall)?.label().to_owned()))
            .collect()
    }

    pub(super) fn record_notes(&mut self) {
        let owed = self.charge.as_ref().map(|it| self.owed_walls(it));
        if let Some((charge, owed)) = self.charge.as_mut().zip(owed) {
            charge.notes.owed = owed;
            charge.notes.backdated.clone_from(&self.targets.backdated);
        }
        if let Some(charge) = self.charge.as_mut().filter(|it| it.notes != it.recorded) {
            charge.recorded = charge.notes.clone();
            self.records.push(Record::Notes(charge.notes.clone()));
        }
    }
}
