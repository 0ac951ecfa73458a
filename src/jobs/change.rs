//! One write that is to be made, and the order in which a job makes its writes.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

use crate::model::{Kind, Power, Role, Setting, TimeOfDay, Value};
use crate::project::Step;
use crate::protocol::{Frame, SetId};

#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub(crate) id: SetId,
    pub(crate) setting: Arc<Setting>,
    /// `None` is this computer's time, at the moment of sending.
    pub(crate) value: Option<Value>,
}

impl From<&Step> for Change {
    fn from(step: &Step) -> Self {
        Self {
            id: step.display.id,
            setting: step.setting.clone(),
            value: Some(step.value.clone()),
        }
    }
}

impl Change {
    /// Its frames, if it were sent that many seconds after midnight.
    pub(crate) fn frames_at(&self, local_time: f64) -> Vec<Frame> {
        let value = self
            .value
            .clone()
            .unwrap_or_else(|| time_at(local_time, &self.setting));
        self.setting.write_frames(self.id.into(), &value)
    }

    pub(crate) fn is_power(&self, power: Power) -> bool {
        self.setting.is(Role::Power) && self.value.as_ref().and_then(Value::power) == Some(power)
    }
}

pub(super) fn time_at(local_time: f64, setting: &Setting) -> Value {
    Value::Time(TimeOfDay::from_seconds(
        local_time as i64,
        setting.kind == Kind::Time { seconds: true },
    ))
}

/// A job's writes, stage by stage. The order of IDs is taken for the order of the cable.
#[derive(Default)]
pub(super) struct Stages<'a> {
    /// From the near end, since a display may carry the chain behind it.
    pub(super) on: Vec<&'a Change>,
    /// Inputs of displays that also get settings which they may keep for each input.
    pub(super) first_inputs: Vec<&'a Change>,
    pub(super) settings: Vec<&'a Change>,
    /// The other inputs, since a display may be deaf afterwards.
    pub(super) last_inputs: Vec<&'a Change>,
    /// From the far end.
    pub(super) off: Vec<&'a Change>,
}

impl<'a> Stages<'a> {
    pub(super) fn of(changes: impl IntoIterator<Item = &'a Change>) -> Self {
        let mut stages = Self::default();
        let mut inputs = Vec::new();
        for change in changes {
            if change.is_power(Power::On) {
                stages.on.push(change);
            } else if change.is_power(Power::Off) {
                stages.off.push(change);
            } else if change.setting.is(Role::Input) {
                inputs.push(change);
            } else {
                stages.settings.push(change);
            }
        }
        // A volume may lift the mute.
        stages
            .settings
            .sort_by_key(|change| change.setting.is(Role::Mute));
        stages.on.sort_by_key(|change| change.id);
        stages.off.sort_by_key(|change| Reverse(change.id));
        // No manual says what is kept for each input, so only a display's place is taken not to be.
        let adjusted: HashSet<SetId> = (stages.settings.iter())
            .filter(|change| !change.setting.is_of_the_wall())
            .map(|change| change.id)
            .collect();
        for input in inputs {
            if adjusted.contains(&input.id) {
                stages.first_inputs.push(input);
            } else {
                stages.last_inputs.push(input);
            }
        }
        stages
    }
}

/// One link's changes in the order that they would go out.
pub(crate) fn sending_order(changes: &[Change]) -> Vec<&Change> {
    let stages = Stages::of(changes);
    [
        stages.on,
        stages.first_inputs,
        stages.settings,
        stages.last_inputs,
        stages.off,
    ]
    .concat()
}
