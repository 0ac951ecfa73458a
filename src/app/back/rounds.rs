//! The order in which values go back, so that each lands on the input that it came from.
//!
//! A display may keep its picture settings for each input, or one set for all. Going through the
//! inputs in the order of the targets is right for both.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::OldValue;
use crate::engine::{Changes, Engine};
use crate::jobs::{self, Change};
use crate::model::{Power, Role, Setting, Value};
use crate::project::{DisplayKey, Project};

/// What one display gets, one round after another. The last leaves it on the input to end with.
pub(super) struct Visit {
    pub(super) display: DisplayKey,
    pub(super) rounds: Vec<Vec<Change>>,
}

fn change(display: DisplayKey, setting: &Arc<Setting>, value: &Value) -> Change {
    Change {
        id: display.id,
        setting: setting.clone(),
        value: Some(value.clone()),
    }
}

/// `shown` is the input that the display is on, if that is known.
fn rounds(
    targets: &[&OldValue],
    input: Option<&Arc<Setting>>,
    shown: Option<&Value>,
) -> Vec<Vec<Change>> {
    let display = targets[0].display;
    let own_input = targets.iter().find(|it| it.setting.is(Role::Input));
    let last = own_input.map(|target| &target.value).or(shown);
    let mut stops: Vec<(Option<&Value>, Vec<Change>)> = Vec::new();
    let mut anywhere = Vec::new();
    for target in targets.iter().filter(|it| !it.setting.is(Role::Input)) {
        let write = change(display, &target.setting, &target.value);
        // With no input to come back to, none is switched.
        let on = last.and(target.input.as_ref());
        match (on, stops.last_mut()) {
            (None, _) => anywhere.push(write),
            (_, Some((stop, writes))) if *stop == on => writes.push(write),
            _ => stops.push((on, vec![write])),
        }
    }
    match stops.last_mut() {
        Some((stop, writes)) if *stop == last => writes.extend(anywhere),
        _ => stops.push((last, anywhere)),
    }
    let mut at = shown;
    let mut rounds = Vec::new();
    for (stop, mut writes) in stops {
        if let (Some(input), Some(value)) = (input, stop)
            && stop != at
        {
            writes.push(change(display, input, value));
        }
        at = stop;
        jobs::restore_order(&mut writes);
        rounds.push(writes);
    }
    rounds
}

/// Power is left out: it has turns of its own.
pub(super) fn visits(project: &Project, engine: &Engine, targets: &[OldValue]) -> Vec<Visit> {
    let mut by_display: BTreeMap<DisplayKey, Vec<&OldValue>> = BTreeMap::new();
    for target in targets.iter().filter(|it| !it.setting.is(Role::Power)) {
        by_display.entry(target.display).or_default().push(target);
    }
    let visit = |(display, targets): (DisplayKey, Vec<&OldValue>)| {
        let link = project.link(display.link);
        let input = link.and_then(|link| link.config.model.writable(Role::Input));
        let shown = input.and_then(|input| {
            let value = engine.own_value(display, input)?;
            input.accepts(value).then_some(value)
        });
        Visit {
            display,
            rounds: rounds(&targets, input, shown),
        }
    };
    by_display.into_iter().map(visit).collect()
}

impl Visit {
    pub(super) fn round(&self, at: usize) -> Changes {
        let writes = self.rounds.get(at).into_iter().flatten();
        writes.map(|it| (self.display.link, it.clone())).collect()
    }

    pub(super) fn last_round(&self) -> Changes {
        self.round(self.rounds.len() - 1)
    }
}

/// The power that the targets have to switch on before all else, and off after it.
pub(super) fn power(targets: &[OldValue]) -> (Changes, Changes) {
    let mut on = Vec::new();
    let mut off = Vec::new();
    for target in targets.iter().filter(|it| it.setting.is(Role::Power)) {
        let key = target.display;
        let write = (key.link, change(key, &target.setting, &target.value));
        if target.value.power() == Some(Power::On) {
            on.push(write);
        } else {
            off.push(write);
        }
    }
    (on, off)
}
