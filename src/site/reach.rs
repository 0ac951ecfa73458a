//! The writes that bring displays to their target.

use std::collections::BTreeSet;

use super::target::Wanted;
use super::{LiveWall, Site};
use crate::engine::Changes;
use crate::engine::check::{Heard, Knowledge};
use crate::jobs::Change;
use crate::model::{Power, Role};
use crate::project::DisplayKey;

/// Why displays get their target. Of two reasons, the later asks for all that the earlier does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    /// Something was changed behind our back.
    Mend,
    /// They were switched on, or to another input, and are to hold the rest too.
    Sequel,
    /// They answer again.
    Returned,
    /// The project was saved with other values.
    Saved,
    /// The program that took an order did not see it to its end.
    Unfinished,
    Start,
    Event,
    /// Someone has pressed Back to the schedule.
    Resumed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reach {
    pub(super) displays: BTreeSet<DisplayKey>,
    pub(super) reason: Reason,
}

impl Site {
    /// Whether the display's link is open, and leads where the saved file says.
    pub(super) fn can_reach(&self, key: DisplayKey) -> bool {
        let links = self.saved().link(key.link).zip(self.project.link(key.link));
        let is_same = links.is_some_and(|(saved, open)| {
            saved.config.endpoint == open.config.endpoint && saved.config.model == open.config.model
        });
        is_same && self.engine.is_open(key.link) && !self.engine.is_lent(key.link)
    }

    /// The display's power, if it has reported it or has just been given it.
    pub(super) fn power_of(&self, key: DisplayKey) -> Option<Power> {
        self.engine.live.confirmed(key, Role::Power.name())?.power()
    }
}

impl Reach {
    /// A value that is believed to be right stays in, since a recall only reads that. But it would
    /// write power off again, and whatever it cannot read.
    fn asks_for(&self, site: &Site, key: DisplayKey, wanted: &Wanted) -> bool {
        let is_off = wanted.setting.is(Role::Power) && wanted.value.power() == Some(Power::Off);
        match site.engine.heard(key, &wanted.setting) {
            Heard::Reported(held) => !is_off || *held != wanted.value,
            Heard::Written(held) => *held != wanted.value || self.reason >= Reason::Start,
            Heard::Untold => self.reason > Reason::Mend,
            Heard::Unread => true,
        }
    }

    fn changes_for(&self, live: LiveWall, key: DisplayKey) -> Vec<Change> {
        let site = live.site;
        let target = live.target();
        let is_spared = self.reason != Reason::Resumed && site.was_hot(key) && !target.is_off(key);
        let power = target.wanted(key, Role::Power.name());
        let stays_dark =
            !power.is_some_and(|it| it.is_binding) && site.power_of(key) == Some(Power::Off);
        if !site.can_reach(key)
            || stays_dark
            || (is_spared && site.power_of(key) != Some(Power::On))
        {
            return Vec::new();
        }
        let mut values: Vec<&Wanted> = target.in_force(key).collect();
        values.retain(|it| {
            it.is_binding
                && !(is_spared && it.setting.is(Role::Power))
                && self.asks_for(site, key, it)
        });
        let is_right =
            |it: &&Wanted| site.engine.heard(key, &it.setting).value() == Some(&it.value);
        if self.reason < Reason::Start && values.iter().all(is_right) {
            return Vec::new();
        }
        let change = |it: &Wanted| Change {
            id: key.id,
            setting: it.setting.clone(),
            value: Some(it.value.clone()),
        };
        values.into_iter().map(change).collect()
    }

    pub(super) fn changes(&self, live: LiveWall) -> Changes {
        let of_display = |key: &DisplayKey| {
            let link = key.link;
            self.changes_for(live, *key)
                .into_iter()
                .map(move |it| (link, it))
        };
        self.displays.iter().flat_map(of_display).collect()
    }

    pub(super) fn take_in(&mut self, other: Self) {
        self.displays.extend(other.displays);
        self.reason = self.reason.max(other.reason);
    }
}
