//! The controls that set power, input, level and sound outright, on the remote and in Operate.

use super::{Desk, Hand, control};
use crate::engine::Changes;
use crate::jobs::Change;
use crate::model::{Role, Setting, Value};
use crate::project::DisplayKey;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Wish {
    Value(Role, Value),
    /// A percentage of each display's matched dimming.
    Level(u8),
}

#[derive(Clone)]
pub(crate) struct Direct {
    pub(crate) wish: Wish,
    /// Or else to the selected displays.
    pub(crate) to_all: bool,
    pub(crate) hand: Hand,
    /// The user has said yes to switching the wall off.
    pub(crate) agreed: bool,
}

impl Direct {
    pub(crate) fn new(wish: Wish, to_all: bool, hand: Hand) -> Self {
        Self {
            wish,
            to_all,
            hand,
            agreed: false,
        }
    }
}

impl Wish {
    fn role(&self) -> Role {
        match self {
            Self::Value(role, _) => *role,
            Self::Level(_) => Role::Dimming,
        }
    }

    /// `None` if this display's model has no such value.
    fn value_for(&self, desk: &Desk, key: DisplayKey, setting: &Setting) -> Option<Value> {
        match self {
            Self::Value(_, value) => setting.accepts(value).then(|| value.clone()),
            Self::Level(level) => desk.project().display(key)?.dimming_at(setting, *level),
        }
    }
}

fn changes(desk: &Desk, direct: &Direct) -> Changes {
    let change = |key: DisplayKey| {
        let setting = desk.status().model_of(key)?.writable(direct.wish.role())?;
        let change = Change {
            id: key.id,
            setting: setting.clone(),
            value: Some(direct.wish.value_for(desk, key, setting)?),
        };
        Some((key.link, change))
    };
    let keys = desk.remote_targets(direct.to_all);
    keys.into_iter().filter_map(change).collect()
}

pub(super) fn set(desk: &mut Desk, direct: Direct) {
    let is_off = direct.wish == Wish::Value(Role::Power, Value::switch(false));
    if is_off && !direct.agreed && desk.would_darken_wall(direct.to_all) {
        let agreed = Direct {
            agreed: true,
            ..direct
        };
        return desk.ask_before_off("Every display goes to standby.", agreed);
    }
    let changes = changes(desk, &direct);
    let keys = desk.remote_targets(direct.to_all);
    control::write_to(desk, keys, changes, direct.hand);
}
