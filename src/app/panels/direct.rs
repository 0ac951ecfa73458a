//! The controls that set power, input, level and sound outright, on the remote and in Operate.

use super::PanelContext;
use super::control::{self, Controls, Interaction};
use crate::engine::Changes;
use crate::jobs::Change;
use crate::model::{Role, Setting, Value};
use crate::project::DisplayKey;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Adjustment {
    Value(Role, Value),
    /// A percentage of each display's matched dimming.
    Level(u8),
}

#[derive(Clone)]
pub(crate) struct Direct {
    pub(crate) adjustment: Adjustment,
    /// Or else to the selected displays.
    pub(crate) to_all: bool,
    pub(crate) interaction: Interaction,
    /// The user has said yes to switching the wall off.
    pub(crate) agreed: bool,
}

impl Direct {
    pub(crate) fn new(adjustment: Adjustment, to_all: bool, interaction: Interaction) -> Self {
        Self {
            adjustment,
            to_all,
            interaction,
            agreed: false,
        }
    }
}

impl Adjustment {
    fn role(&self) -> Role {
        match self {
            Self::Value(role, _) => *role,
            Self::Level(_) => Role::Dimming,
        }
    }

    /// `None` if this display's model has no such value.
    fn value_for(
        &self,
        context: &PanelContext,
        key: DisplayKey,
        setting: &Setting,
    ) -> Option<Value> {
        match self {
            Self::Value(_, value) => setting.accepts(value).then(|| value.clone()),
            Self::Level(level) => context.project().display(key)?.dimming_at(setting, *level),
        }
    }
}

fn changes(context: &PanelContext, direct: &Direct) -> Changes {
    let change = |key: DisplayKey| {
        let setting = context
            .project()
            .model_of(key)?
            .writable(direct.adjustment.role())?;
        let change = Change {
            id: key.id,
            setting: setting.clone(),
            value: Some(direct.adjustment.value_for(context, key, setting)?),
        };
        Some((key.link, change))
    };
    let keys = context.remote_targets(direct.to_all);
    keys.into_iter().filter_map(change).collect()
}

pub(in crate::app) fn set(controls: &mut Controls, context: &mut PanelContext, direct: Direct) {
    let is_off =
        direct.adjustment == Adjustment::Value(Role::Power, crate::model::Power::Off.into());
    if is_off && !direct.agreed && context.would_darken_wall(direct.to_all) {
        let agreed = Direct {
            agreed: true,
            ..direct
        };
        return context.ask_before_off("Every display goes to standby.", agreed);
    }
    let changes = changes(context, &direct);
    let keys = context.remote_targets(direct.to_all);
    control::write_to(controls, context, keys, changes, direct.interaction);
}
