//! The controls that set power, input, level and sound outright, on the remote and in Operate.

use super::PanelContext;
use super::control::{self, Controls, Interaction};
use crate::engine::Changes;
use crate::jobs::Change;
use crate::model::{Role, Setting, Value};
use crate::project::DisplayKey;
use crate::site::{LiveWall, Order};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Adjustment {
    Value(Role, Value),
    /// In percent.
    Level(u8),
    /// Up or down from where each display is. With dimming, it is a step of level.
    Step(Role, i8),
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
    pub(in crate::app) fn role(&self) -> Role {
        match self {
            Self::Value(role, _) | Self::Step(role, _) => *role,
            Self::Level(_) => Role::Dimming,
        }
    }

    /// What it is, if it has just been written to the whole wall. A step is an order only if it
    /// leaves every display at one value.
    fn as_order(&self, live: LiveWall) -> Option<Order> {
        let keys = live.wall.keys_in_service();
        match self {
            Self::Value(Role::Power, value) => value.power().map(Order::Power),
            Self::Value(role, value) => Some(Order::Set(*role, value.to_string())),
            Self::Level(level) => Some(Order::Level(*level)),
            Self::Step(Role::Dimming, _) => live.level(&keys).same().copied().map(Order::Level),
            Self::Step(role, _) => Some(Order::Set(
                *role,
                live.holding(&keys, *role).same()?.to_string(),
            )),
        }
    }

    /// A display whose model has no such value is left out.
    fn values(&self, context: &PanelContext, keys: &[DisplayKey]) -> Vec<(DisplayKey, Value)> {
        let project = context.project();
        let each = |value: &dyn Fn(DisplayKey, &Setting) -> Option<Value>| {
            let own = |&key: &DisplayKey| {
                Some((
                    key,
                    value(key, project.model_of(key)?.writable(self.role())?)?,
                ))
            };
            keys.iter().filter_map(own).collect()
        };
        match self {
            Self::Value(_, value) => {
                each(&|_, setting| setting.accepts(value).then(|| value.clone()))
            }
            Self::Level(level) => {
                each(&|key, setting| project.display(key)?.dimming_at(setting, *level))
            }
            Self::Step(role, by) => context.live_wall().step(keys, *role, *by),
        }
    }
}

fn changes(context: &PanelContext, direct: &Direct) -> Changes {
    let change = |(key, value): (DisplayKey, Value)| {
        let setting = context
            .project()
            .model_of(key)?
            .writable(direct.adjustment.role())?;
        Some((
            key.link,
            Change {
                id: key.id,
                setting: setting.clone(),
                value: Some(value),
            },
        ))
    };
    let values = direct
        .adjustment
        .values(context, &context.remote_targets(direct.to_all));
    values.into_iter().filter_map(change).collect()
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
    if let Some(order) = direct
        .adjustment
        .as_order(context.live_wall())
        .filter(|_| direct.to_all)
    {
        let wall = context.live_wall().wall.key;
        context.site.note_order(wall, &order);
    }
}
