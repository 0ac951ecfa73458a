//! One display, with all that a check knows of it looked up once.

use std::sync::Arc;

use super::{Contact, Heard, Knowledge};
use crate::model::{Model, Power, Role, Setting, Value};
use crate::project::{Display, DisplayKey, Link};
use crate::wall::{Cell, Gap};

pub(crate) type Held<'a> = (&'a Arc<Setting>, Heard<'a>);

pub(crate) struct Observation<'a> {
    pub(crate) key: DisplayKey,
    pub(crate) model: &'a Model,
    pub(crate) contact: Contact,
    pub(crate) cell: Option<Cell>,
    /// In place of its wall's.
    pub(crate) gap: Option<Gap>,
    pub(crate) power: Option<Held<'a>>,
    pub(crate) input: Option<Held<'a>>,
    pub(crate) signal: Option<Held<'a>>,
    /// Only where its balance is known, and so says what this should be.
    pub(crate) dimming: Option<Held<'a>>,
    /// The settings of its model's wall batch.
    pub(crate) wall: Vec<Held<'a>>,
}

impl<'a> Observation<'a> {
    pub(crate) fn of(link: &'a Link, display: &Display, known: &'a impl Knowledge) -> Self {
        let model = &*link.config.model;
        let key = link.key_of(display.id);
        let contact = known.contact(key);
        // What a display held before it fell silent says nothing of now.
        let held = |setting: &'a Arc<Setting>| match contact {
            Contact::Answering => (setting, known.heard(key, setting)),
            _ => (setting, Heard::lacking(setting, None)),
        };
        let batch = model.wall.iter().flat_map(|wall| &wall.batch);
        Self {
            key,
            model,
            contact,
            cell: display.cell,
            gap: display.gap,
            power: model.role(Role::Power).map(held),
            input: model.role(Role::Input).map(held),
            signal: model.readable(Role::Signal).map(held),
            dimming: display.balanced_dimming(model).map(held),
            wall: batch.map(held).collect(),
        }
    }

    pub(crate) fn is_powered(&self, power: Power) -> bool {
        let value = self.power.and_then(|(_, heard)| heard.value());
        value.and_then(Value::power) == Some(power)
    }

    /// Whether a check would learn more. It asks for none of the layout's values after one
    /// that is ignored, and does not insist with a display that is off.
    pub(crate) fn has_unread(&self) -> bool {
        let is_unread = |held: &Held| held.1 == Heard::Unread;
        let is_ignored = |held: &Held| held.0.is_readable() && held.1 == Heard::Untold;
        let lacks_layout = self.wall.iter().any(is_unread) && !self.wall.iter().any(is_ignored);
        let lacks_state = self
            .power
            .iter()
            .chain(&self.input)
            .chain(&self.signal)
            .chain(&self.dimming)
            .any(is_unread);
        (lacks_layout || lacks_state) && !self.is_powered(Power::Off)
    }
}
