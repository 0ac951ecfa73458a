//! Taking what people ask for into the target and the history, and what other programs have taken.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::reach::{Reach, Reason};
use super::record::{
    DisplayName, EntryKind, Given, HistoryEntry, Instruction, Memory, Record, displays_at, via_of,
};
use super::target::is_always_followed;
use super::{Order, Site, when};
use crate::engine::{Changes, Handiwork};
use crate::jobs::KEY_REST;
use crate::model::{Power, Role, Setting, Value};
use crate::project::{DisplayKey, Project, WallKey, WallRef};
use crate::protocol::{SetId, describe_ids};
use crate::text::count;

/// Writes by hand that follow each other within this time are one row of the history.
const ONE_ROW: Duration = Duration::from_secs(4);

/// What has just been set on single displays.
#[derive(Default)]
pub(super) struct RecentHandiwork {
    pub(super) at: Option<Instant>,
    /// Their labels.
    settings: BTreeSet<String>,
    displays: BTreeSet<DisplayName>,
}

/// What an order leaves in the target, if anything, and its words for the history.
fn instruction_of(wall: WallRef, order: &Order) -> (Option<Instruction>, String) {
    let name = wall.label().to_owned();
    let recall = |what: &str| Instruction::Recall {
        wall: name.clone(),
        name: what.into(),
    };
    let set = |role: Role, value: &str| Instruction::Set {
        wall: name.clone(),
        setting: role.name().into(),
        value: value.into(),
    };
    match order {
        Order::Recall(typed) => {
            let spelt = wall
                .recallable(typed)
                .map_or_else(|_| typed.clone(), |it| it.to_scene().name);
            (Some(recall(&spelt)), spelt)
        }
        Order::Apply(..) => {
            let layout = &wall.layout().name;
            (Some(recall(layout)), format!("Applied \"{layout}\""))
        }
        Order::Power(Power::On) => (Some(set(Role::Power, "on")), "Switched on".into()),
        Order::Power(Power::Off) => (Some(set(Role::Power, "off")), "Switched off".into()),
        Order::Level(percent) => {
            let instruction = Instruction::Level {
                wall: name.clone(),
                percent: *percent,
            };
            (Some(instruction), format!("Level {percent}%"))
        }
        Order::Set(role, value) => {
            let mut settings = wall
                .links()
                .filter_map(|link| link.config.model.role(*role));
            let shown = settings
                .find_map(|it| Some(format!("{} {}", it.label, it.show(&it.parse(value).ok()?))));
            (Some(set(*role, value)), shown.unwrap_or_default())
        }
        Order::Mend(_) | Order::Reach(_) => (None, "Put right".into()),
    }
}

/// The walls that an instruction bears on.
pub(super) fn walls_of(project: &Project, instruction: &Instruction) -> BTreeSet<WallKey> {
    match instruction {
        Instruction::Recall { wall, .. }
        | Instruction::Level { wall, .. }
        | Instruction::Set { wall, .. }
        | Instruction::Hold { wall, .. }
        | Instruction::Resume { wall } => project
            .find_wall(wall)
            .map(|it| it.key)
            .into_iter()
            .collect(),
        Instruction::Override { link, id, .. } | Instruction::Touch { link, id } => {
            let keys = displays_at(project, link, *id);
            keys.filter_map(|key| Some(project.wall_of(key)?.key))
                .collect()
        }
        Instruction::FirstCharge => BTreeSet::new(),
    }
}

impl Site {
    /// Who gives this program's orders, as in `the window`.
    pub(crate) fn set_giver(&mut self, giver: &str) {
        self.giver = giver.into();
    }

    /// All that is to be stored since the last call.
    pub(crate) fn take_records(&mut self) -> Vec<Record> {
        self.note_handiwork();
        std::mem::take(&mut self.records)
    }

    pub(super) fn give(&mut self, instruction: Instruction, is_done: bool) {
        let time = self.now().time;
        self.add(Given {
            time,
            instruction,
            is_done,
        });
    }

    fn add(&mut self, given: Given) {
        self.records.push(Record::Given(given.clone()));
        self.targets.add(given);
    }

    /// The instruction with this subject has been seen to its end.
    pub(super) fn note_done(&mut self, subject: String) {
        let open = self.targets.given.iter_mut().filter(|it| !it.is_done);
        for given in open.filter(|it| it.instruction.subject() == subject) {
            given.is_done = true;
        }
        self.records.push(Record::Done(subject));
    }

    /// Adds a row to the history.
    pub(super) fn chronicle(
        &mut self,
        wall: Option<WallKey>,
        displays: Vec<DisplayName>,
        subject: &str,
        text: String,
    ) {
        let time = self.now().time;
        let wall = wall.and_then(|key| {
            Some(
                self.saved()
                    .wall(key)
                    .or(self.project.wall(key))?
                    .label()
                    .to_owned(),
            )
        });
        self.records.push(Record::Order {
            subject: format!("{wall:?} {subject}"),
            entry: HistoryEntry {
                start: time,
                end: Some(time),
                wall,
                kind: EntryKind::Order,
                displays,
                text,
            },
        });
    }

    /// Takes an order that comes to `changes` into the target. Gives the subject of its instruction.
    pub(super) fn take_into_target(
        &mut self,
        giver: &str,
        wall: WallKey,
        order: &Order,
        changes: &Changes,
        is_done: bool,
    ) -> Option<String> {
        let (instruction, what) = instruction_of(self.project.wall(wall)?, order);
        let subject = instruction.as_ref().map(Instruction::subject);
        let row = format!(
            "{giver} {}",
            if matches!(order, Order::Power(_)) {
                &what
            } else {
                subject.as_ref().unwrap_or(&what)
            }
        );
        self.chronicle(Some(wall), Vec::new(), &row, format!("{what}, by {giver}."));
        if let Some(instruction) = instruction {
            self.give(instruction, is_done);
            self.refold();
        }
        // The target goes by the saved file, and must not undo what an unsaved edit has sent.
        let target = self.targets.of(wall);
        let unforeseen = changes.iter().filter_map(|(link, change)| {
            let key = DisplayKey {
                link: *link,
                id: change.id,
            };
            let value = change.value.as_ref()?;
            (target.value(key, &change.setting.name)? != value).then_some((
                key,
                &*change.setting.name,
                value,
            ))
        });
        self.override_all(unforeseen.collect());
        subject
    }

    /// For a control that has just begun to write `order` itself, as a slider in the hand does.
    pub(crate) fn note_order(&mut self, wall: WallKey, order: &Order) {
        let Some(Ok(prepared)) = self.wall(wall).map(|live| order.prepare(live)) else {
            return;
        };
        for (link, change) in &prepared.changes {
            let key = DisplayKey {
                link: *link,
                id: change.id,
            };
            self.engine
                .count_pending_as_order(key, &change.setting.name);
        }
        self.handiwork.at = Some(self.now().instant);
        self.take_into_target(&self.giver.clone(), wall, order, &prepared.changes, true);
    }

    /// These values are wanted as they are, though nothing has written them.
    pub(crate) fn leave_as_held(&mut self, role: Role, held: &[(DisplayKey, Value)]) {
        let values = held.iter().map(|(key, value)| (*key, role.name(), value));
        self.override_all(values.collect());
    }

    fn override_all(&mut self, values: Vec<(DisplayKey, &str, &Value)>) {
        if values.is_empty() {
            return;
        }
        for (key, setting, value) in values {
            if let Some(DisplayName { link, id }) = DisplayName::of(&self.project, key) {
                let (id, setting, value) = (Some(id), setting.into(), value.to_string());
                self.give(
                    Instruction::Override {
                        link,
                        id,
                        setting,
                        value,
                    },
                    true,
                );
            }
        }
        self.refold();
    }

    /// Puts the wall's events off until then.
    pub(crate) fn hold(&mut self, giver: Option<&str>, wall: WallKey, until: Timestamp) {
        let now = self.now().time;
        let saved = self.saved();
        let Some(name) = saved.wall(wall).map(|it| it.label().to_owned()) else {
            return;
        };
        let giver = giver.unwrap_or(&self.giver);
        let end = when::describe_end(until, now, &saved.schedule.time_zone());
        let text = format!("The schedule was put on hold {end}, by {giver}.");
        self.chronicle(Some(wall), Vec::new(), "hold", text);
        self.add(Given {
            time: self.targets.held_since(wall, now).unwrap_or(now),
            instruction: Instruction::Hold { wall: name, until },
            is_done: true,
        });
        self.refold();
    }

    /// Drops all that was given by hand, and sends the wall what its schedule makes it.
    pub(crate) fn resume(&mut self, giver: Option<&str>, wall: WallKey) {
        let Some(own) = self.saved().wall(wall) else {
            return;
        };
        let instruction = Instruction::Resume {
            wall: own.label().into(),
        };
        let reach = Reach {
            displays: own.keys_in_service().into_iter().collect(),
            reason: Reason::Resumed,
        };
        let text = format!("Back to the schedule, by {}.", giver.unwrap_or(&self.giver));
        self.chronicle(Some(wall), Vec::new(), "resume", text);
        self.give(instruction, false);
        self.refold();
        self.begin_reach(wall, reach);
    }

    /// Whether any order could name this setting, so that a value set by hand has something to override.
    fn is_followed(&self, setting: &Arc<Setting>) -> bool {
        let project = self.saved();
        let mut scenes = project.walls.iter().flat_map(|wall| &wall.scenes);
        // A command with no project cannot know.
        project.links.is_empty()
            || is_always_followed(setting)
            || scenes.any(|it| it.set.keys().any(|name| setting.is_named(name)))
    }

    /// Takes in what the engine has written to single displays, and its keys.
    pub(super) fn note_handiwork(&mut self) {
        let now = self.now();
        let mut last_write = None;
        let mut walls = BTreeSet::new();
        for Handiwork {
            link: key,
            endpoint,
            id,
            write,
        } in self.engine.take_handiwork()
        {
            let link = self
                .project
                .link(key)
                .map_or_else(|| endpoint.to_string(), via_of);
            let Some((setting, value)) = write else {
                self.give(
                    Instruction::Touch {
                        link,
                        id: id.map(SetId::get),
                    },
                    true,
                );
                continue;
            };
            let recent = &mut self.handiwork;
            if recent
                .at
                .replace(now.instant)
                .is_none_or(|at| now.since(at) > ONE_ROW)
            {
                recent.settings.clear();
                recent.displays.clear();
            }
            recent.settings.insert(setting.label.clone());
            recent.displays.extend(id.map(|id| DisplayName {
                link: link.clone(),
                id: id.get(),
            }));
            walls.insert(
                id.and_then(|id| Some(self.project.wall_of(DisplayKey { link: key, id })?.key)),
            );
            last_write = Some(format!("{} set to {}", setting.label, setting.show(&value)));
            if self.is_followed(&setting) {
                let instruction = Instruction::Override {
                    link,
                    id: id.map(SetId::get),
                    setting: setting.name.to_string(),
                    value: value.to_string(),
                };
                self.give(instruction, true);
            }
        }
        if let Some(last_write) = last_write {
            let wall = walls
                .first()
                .filter(|_| walls.len() == 1)
                .copied()
                .flatten();
            self.chronicle_handiwork(wall, last_write);
            self.refold();
        }
    }

    fn chronicle_handiwork(&mut self, wall: Option<WallKey>, last_write: String) {
        let RecentHandiwork {
            settings, displays, ..
        } = &self.handiwork;
        let what = if settings.len() == 1 {
            last_write
        } else {
            format!("{} changed", count(settings.len(), "setting"))
        };
        let ids: Vec<SetId> = displays.iter().filter_map(|it| SetId::new(it.id)).collect();
        let whom = match (displays.first(), displays.last()) {
            (Some(first), Some(last)) if first.link == last.link => {
                format!(
                    "display{} {}",
                    if ids.len() == 1 { "" } else { "s" },
                    describe_ids(&ids)
                )
            }
            (Some(_), _) => count(displays.len(), "display"),
            (None, _) => "every display of a link".into(),
        };
        let text = format!("{what} on {whom}, by {}.", self.giver);
        self.chronicle(wall, displays.iter().cloned().collect(), "by hand", text);
    }

    /// A key that another program has just sent may have opened a menu.
    fn rest_after_touch(&mut self, link: &str, time: Timestamp) {
        let age = self.now().time.duration_since(time).unsigned_abs();
        let touched = displays_at(&self.project, link, None).next();
        if let Some(key) = touched.filter(|_| age < KEY_REST) {
            self.engine.note_key_elsewhere(key.link);
        }
    }

    /// Takes up what the store holds. All of this site's own records must be in it.
    pub(crate) fn recollect(&mut self, memory: Memory) {
        let known = self.targets.given.iter();
        let known: HashSet<_> = known
            .map(|it| (it.instruction.subject(), it.time))
            .collect();
        let saved = self.saved().clone();
        for given in &memory.given {
            if known.contains(&(given.instruction.subject(), given.time)) {
                continue;
            }
            if let Instruction::Touch { link, .. } = &given.instruction {
                self.rest_after_touch(link, given.time);
            }
            for wall in walls_of(&saved, &given.instruction) {
                match &given.instruction {
                    Instruction::Recall { name, .. } if given.is_done => {
                        self.recalled.insert(wall, name.clone());
                        self.overtake(wall);
                    }
                    Instruction::Hold { .. } | Instruction::Touch { .. } => {}
                    _ => self.overtake(wall),
                }
            }
        }
        self.targets.given = memory.given;
        if self.charge.is_none() {
            self.targets
                .backdated
                .extend(memory.notes.backdated.clone());
            self.inheritance = (memory.notes, memory.incidents);
        }
        self.refold();
    }
}
