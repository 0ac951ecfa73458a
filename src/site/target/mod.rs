//! What each wall should be now: all orders so far, folded in the order of time.

mod fold;
mod timetable;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) use fold::Targets;
pub(super) use timetable::WallTimes;

use crate::engine::Concern;
use crate::model::{Power, Role, Setting, Value};
use crate::project::{DisplayKey, Scene, Step, WallRef};

/// Who has named a value last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Event,
    Order,
    /// It was set on this one display.
    Override,
}

#[derive(Clone, Debug)]
pub(crate) struct Wanted {
    pub(crate) setting: Arc<Setting>,
    pub(crate) value: Value,
    pub(crate) origin: Origin,
    /// The program in charge may write it unprompted.
    pub(crate) is_binding: bool,
    /// What the schedule alone would make it.
    scheduled: Option<Value>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Target {
    values: BTreeMap<DisplayKey, Vec<Wanted>>,
    /// The name of the layout that was last asked for.
    pub(crate) layout: Option<String>,
    /// The latest scene that still gives the wall its look.
    pub(crate) scene: Option<String>,
    /// The subjects of the instructions that nobody has seen to their end.
    pub(super) undone: Vec<String>,
}

/// For a wall that has had no order.
pub(super) static NO_TARGET: Target = Target {
    values: BTreeMap::new(),
    layout: None,
    scene: None,
    undone: Vec::new(),
};

/// Whether a value that was set by hand counts though no order has named the setting.
pub(super) fn is_always_followed(setting: &Setting) -> bool {
    let daily = [
        Role::Power,
        Role::Input,
        Role::Dimming,
        Role::Volume,
        Role::Mute,
    ];
    setting.is_of_the_wall() || daily.into_iter().any(|role| setting.is(role))
}

impl Target {
    /// What one scene asks, and nothing else.
    pub(crate) fn of_scene(wall: WallRef, scene: &Scene) -> Self {
        let mut target = Self {
            layout: scene.layout.clone(),
            scene: Some(scene.name.clone()),
            ..Self::default()
        };
        for step in wall.scene_plan(scene).steps {
            target.name(step, Origin::Order, false);
        }
        target
    }

    fn name(&mut self, step: Step, origin: Origin, is_binding: bool) {
        let values = self.values.entry(step.display).or_default();
        let earlier = values
            .iter()
            .position(|it| it.setting.name == step.setting.name);
        let earlier = earlier.map(|at| values.remove(at));
        let scheduled = match origin {
            Origin::Event => Some(step.value.clone()),
            Origin::Order | Origin::Override => earlier.and_then(|it| it.scheduled),
        };
        values.push(Wanted {
            setting: step.setting,
            value: step.value,
            origin,
            is_binding,
            scheduled,
        });
    }

    pub(crate) fn of(&self, key: DisplayKey) -> &[Wanted] {
        self.values.get(&key).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn wanted(&self, key: DisplayKey, setting: &str) -> Option<&Wanted> {
        self.of(key).iter().find(|it| it.setting.is_named(setting))
    }

    pub(crate) fn value(&self, key: DisplayKey, setting: &str) -> Option<&Value> {
        Some(&self.wanted(key, setting)?.value)
    }

    pub(crate) fn power(&self, key: DisplayKey) -> Option<Power> {
        self.value(key, Role::Power.name())?.power()
    }

    pub(crate) fn is_off(&self, key: DisplayKey) -> bool {
        self.power(key) == Some(Power::Off)
    }

    /// The values that count now: of a display that is to be off, its power alone.
    pub(crate) fn in_force(&self, key: DisplayKey) -> impl Iterator<Item = &Wanted> {
        let is_off = self.is_off(key);
        let values = self.of(key).iter();
        values.filter(move |it| !is_off || it.setting.is(Role::Power))
    }

    pub(super) fn displays(&self) -> impl Iterator<Item = DisplayKey> + '_ {
        self.values.keys().copied()
    }

    /// Whether a value that was given by hand stands in place of one of the schedule's.
    pub(super) fn departs_from_schedule(&self) -> bool {
        let mut values = self.displays().flat_map(|key| self.in_force(key));
        values.any(|it| it.scheduled.as_ref().is_some_and(|own| *own != it.value))
    }

    /// The displays that would have to be written to, if they held `before`.
    pub(super) fn changes_from<'a>(
        &'a self,
        before: &'a Self,
    ) -> impl Iterator<Item = DisplayKey> + 'a {
        self.displays().filter(|key| {
            let mut values = self.in_force(*key);
            values
                .any(|it| it.is_binding && before.value(*key, &it.setting.name) != Some(&it.value))
        })
    }

    /// What must be read of a display, beyond the usual, to hold it against this.
    pub(crate) fn concern(&self, key: DisplayKey) -> Concern {
        if self.is_off(key) {
            return Concern::PowerOnly;
        }
        let is_usual =
            |it: &Setting| it.is_of_the_wall() || it.is(Role::Power) || it.is(Role::Input);
        let settings = self.of(key).iter().map(|it| &it.setting);
        let others = settings.filter(|it| it.is_readable() && !is_usual(it));
        Concern::Also(others.cloned().collect())
    }
}
