//! Keeps the schedule whole while scenes, layouts and walls change around it.

use std::collections::HashMap;

use super::{Event, Exception, Schedule};
use crate::project::{Project, Wall, WallKey, same_name};

impl Event {
    /// The same event, once for each of `walls` that it reaches.
    pub(crate) fn wall_by_wall(&self, walls: &[Wall]) -> Vec<Self> {
        let for_wall = |wall: &Wall| {
            let scene = self.scene_on(wall)?.into();
            Some(Self {
                scene,
                wall: Some(wall.key),
                ..self.clone()
            })
        };
        walls.iter().filter_map(for_wall).collect()
    }
}

impl Schedule {
    /// Puts what `change` gives in the place of each event.
    fn rewrite(&mut self, mut change: impl FnMut(Event) -> Vec<Event>) {
        let special = self.exceptions.iter_mut().map(|it| &mut it.events);
        for events in special.chain([&mut self.events]) {
            *events = events.drain(..).flat_map(&mut change).collect();
        }
    }

    /// The events that recall `name` on `wall`.
    pub(crate) fn uses(&self, wall: &Wall, name: &str) -> usize {
        let recalls = |event: &&Event| event.scene_on(wall).is_some_and(|it| same_name(it, name));
        self.all_events().filter(recalls).count()
    }

    pub(in crate::project) fn replace_walls(&mut self, keys: &HashMap<WallKey, WallKey>) {
        self.rewrite(|event| {
            let wall = event.wall.map(|key| keys.get(&key).copied().unwrap_or(key));
            vec![Event { wall, ..event }]
        });
    }

    /// Gives the wall `copy` the events that name `original`.
    pub(crate) fn copy_events(&mut self, original: WallKey, copy: WallKey) {
        self.rewrite(|event| {
            let twin = Event {
                wall: Some(copy),
                ..event.clone()
            };
            let twin = (event.wall == Some(original)).then_some(twin);
            [event].into_iter().chain(twin).collect()
        });
    }
}

impl Project {
    /// Drops the events that no longer reach any wall.
    pub(crate) fn fit_schedule(&mut self) {
        let walls = &self.walls;
        self.schedule.rewrite(|event| {
            let reaches = walls.iter().any(|wall| event.scene_on(wall).is_some());
            reaches.then_some(event).into_iter().collect()
        });
    }

    /// For a scene or a layout of `wall`. Other walls keep their events, and gain none.
    pub(in crate::project) fn follow_rename(&mut self, wall: WallKey, old: &str, new: &str) {
        let others = || self.walls.iter().filter(|it| it.key != wall);
        let is_elsewhere = |name: &str| others().any(|it| it.spelling_of(name).is_some());
        let (old_is_shared, new_is_shared) = (is_elsewhere(old), is_elsewhere(new));
        self.schedule.rewrite(|event| {
            if !same_name(old, &event.scene) || event.wall.is_some_and(|own| own != wall) {
                return vec![event];
            }
            let renamed = Event {
                scene: new.into(),
                ..event.clone()
            };
            if event.wall.is_some() || same_name(old, new) || !(old_is_shared || new_is_shared) {
                return vec![renamed];
            }
            let own = Event {
                wall: Some(wall),
                ..renamed
            };
            old_is_shared
                .then_some(event)
                .into_iter()
                .chain([own])
                .collect()
        });
    }

    /// Takes in the schedule of `other`, whose walls are here by now under `keys`, so that each wall
    /// goes on as in its own file. Gives a sentence for whatever cannot be kept.
    pub(in crate::project) fn import_schedule(
        &mut self,
        other: &Self,
        keys: &HashMap<WallKey, WallKey>,
    ) -> Vec<String> {
        if other.schedule.is_empty() {
            return Vec::new();
        }
        let mut theirs = other.schedule.clone();
        theirs.rewrite(|event| event.wall_by_wall(&other.walls));
        theirs.replace_walls(keys);
        let is_new = |wall: &Wall| keys.values().any(|key| *key == wall.key);
        let (new, old): (Vec<Wall>, Vec<Wall>) = self.walls.iter().cloned().partition(is_new);
        let ours = &mut self.schedule;
        let mut remarks = Vec::new();
        if ours.is_empty() && ours.zone.is_none() {
            ours.zone.clone_from(&theirs.zone);
        } else if theirs.zone.is_some() && theirs.zone != ours.zone {
            remarks.push("Its events keep their times, in this project's time zone.".into());
        }
        ours.rewrite(|event| {
            if new.iter().any(|wall| event.scene_on(wall).is_some()) {
                event.wall_by_wall(&old)
            } else {
                vec![event]
            }
        });
        if !ours.exceptions.is_empty() && !theirs.exceptions.is_empty() {
            remarks.push(
                "Both files have exceptions in their schedules. Look at any that overlap.".into(),
            );
        }
        // An exception stops the week of every wall, so each takes in the other side's events.
        let (our_week, our_count) = (ours.events.clone(), ours.exceptions.len());
        for own in &mut ours.exceptions {
            let twin = theirs.exceptions.iter().rfind(|it| it.dates == own.dates);
            own.events
                .extend_from_slice(twin.map_or(&theirs.events, |it| &it.events));
        }
        for exception in theirs.exceptions {
            if ours.exceptions[..our_count]
                .iter()
                .all(|own| own.dates != exception.dates)
            {
                let events = [our_week.clone(), exception.events].concat();
                ours.exceptions.push(Exception {
                    events,
                    ..exception
                });
            }
        }
        ours.events.extend(theirs.events);
        remarks
    }
}
