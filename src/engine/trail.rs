//! A record of overwritten values, each with the panel that it came from.

use std::cell::{Ref, RefCell};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use crate::link::{Config, Endpoint};
use crate::model::{Model, Setting, Value};
use crate::project::DisplayKey;

/// What a link leads to: the cable, and the model of the displays on it.
#[derive(Clone, PartialEq)]
pub(crate) struct Destination {
    pub(crate) endpoint: Endpoint,
    pub(crate) model: Arc<Model>,
}

impl Destination {
    pub(crate) fn of(config: &Config) -> Self {
        Self {
            endpoint: config.endpoint.clone(),
            model: config.model.clone(),
        }
    }
}

/// One setting of one display, from before the first write to after the last.
#[derive(Clone)]
pub(crate) struct Overwritten {
    pub(crate) display: DisplayKey,
    pub(crate) destination: Destination,
    /// Another panel has been given this display's ID since.
    pub(crate) is_replaced: bool,
    pub(crate) setting: Arc<Setting>,
    /// The input that was shown, for a setting that a display may keep for each input.
    pub(crate) input: Option<Value>,
    /// `None` if it could not be read, or is none that can be written back.
    pub(crate) old: Option<Value>,
    pub(crate) new: Value,
    /// The display acknowledged `new`.
    pub(crate) has_arrived: bool,
}

impl Overwritten {
    pub(crate) fn is_change(&self) -> bool {
        !self.has_arrived || self.old.as_ref() != Some(&self.new)
    }

    pub(crate) fn is_of_same_setting(&self, other: &Self) -> bool {
        self.display == other.display
            && self.setting.name == other.setting.name
            && self.destination == other.destination
            && self.is_replaced == other.is_replaced
    }

    fn is_of_same_value(&self, other: &Self) -> bool {
        let may_be_same_input =
            self.input.is_none() || other.input.is_none() || self.input == other.input;
        self.is_of_same_setting(other) && may_be_same_input
    }
}

type Entries = RefCell<Vec<Overwritten>>;

/// What some work has overwritten, in order. Its clones are the same record, which grows as the
/// writes go out.
#[derive(Clone, Default)]
pub(crate) struct Trail(Rc<Entries>);

impl Trail {
    pub(crate) fn entries(&self) -> Ref<'_, Vec<Overwritten>> {
        self.0.borrow()
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// The first old value stays.
    pub(super) fn note(&self, next: Overwritten) {
        let mut entries = self.0.borrow_mut();
        if let Some(first) = entries.iter_mut().find(|it| it.is_of_same_value(&next)) {
            first.new = next.new;
            first.has_arrived = next.has_arrived;
        } else if next.has_arrived || next.old.is_some() {
            // A display that answered neither the read nor the write can still be read later.
            entries.push(next);
        }
    }

    pub(super) fn retain(&self, keep: impl Fn(&Overwritten) -> bool) {
        self.0.borrow_mut().retain(keep);
    }
}

/// Every trail that somebody still holds.
#[derive(Default)]
pub(super) struct Trails(Vec<Weak<Entries>>);

impl Trails {
    pub(super) fn add(&mut self, trail: &Trail) {
        let trail = Rc::downgrade(&trail.0);
        self.0
            .retain(|known| known.strong_count() > 0 && !known.ptr_eq(&trail));
        self.0.push(trail);
    }

    pub(super) fn amend(&self, change: impl Fn(&mut Overwritten)) {
        for entries in self.0.iter().filter_map(Weak::upgrade) {
            entries.borrow_mut().iter_mut().for_each(&change);
        }
    }
}
