//! Which kinds of fault each display has just now.

use std::collections::BTreeMap;

use crate::engine::check::{Contact, Knowledge};
use crate::model::Power;
use crate::project::{DisplayKey, Link, LinkKey, WallRef};
use crate::site::record::{EntryKind, via_of};
use crate::site::{Condition, DisplayStatus, Site};

/// A hot display counts as cool again this many °C below its limit, so that a value which hovers
/// there is one incident.
const HEAT_MARGIN: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Fault,
    Well,
    /// Nothing is known for the moment, and what was known before still stands.
    Unknown,
    /// It is no fault for now, and no proof that one is over.
    Excused,
}

pub(super) type Subject = (EntryKind, DisplayKey);

pub(in crate::site) fn has_cooled(status: &DisplayStatus) -> bool {
    status
        .heat
        .is_some_and(|it| it.now < it.limit() - HEAT_MARGIN)
}

/// How a link that is open stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Chain {
    Heard,
    /// Some displays answer, and its incident is not over. The others may still be starting.
    Recovering,
    Silent,
    /// Silent too, after an incident in which it could not even be opened.
    Regained,
}

/// One display, with all that bears on its verdicts.
struct Case<'a> {
    status: &'a DisplayStatus,
    contact: Contact,
    chain: Chain,
    is_to_be_off: bool,
    is_changing: bool,
    /// It was hot, and is left as it is.
    is_spared: bool,
}

impl Case<'_> {
    fn link(&self) -> Verdict {
        match self.contact {
            Contact::LinkDown if self.status.is_to_be_off() => Verdict::Excused,
            Contact::LinkDown => Verdict::Fault,
            Contact::Silent if self.chain == Chain::Regained && self.is_to_be_off => Verdict::Well,
            Contact::Silent if matches!(self.chain, Chain::Silent | Chain::Regained) => {
                self.silence()
            }
            Contact::NotAsked | Contact::NotConnected | Contact::Starting => Verdict::Unknown,
            Contact::Silent | Contact::Answering | Contact::WrongModel => Verdict::Well,
        }
    }

    fn silence(&self) -> Verdict {
        if self.is_to_be_off || self.is_changing || self.is_spared {
            Verdict::Excused
        } else {
            Verdict::Fault
        }
    }

    fn silent(&self) -> Verdict {
        match self.contact {
            Contact::Silent if self.chain == Chain::Heard => self.silence(),
            Contact::Silent | Contact::LinkDown => Verdict::Excused,
            Contact::NotAsked | Contact::NotConnected | Contact::Starting => Verdict::Unknown,
            Contact::Answering | Contact::WrongModel => Verdict::Well,
        }
    }

    fn differs(&self) -> Verdict {
        match self.status.condition {
            _ if self.is_changing || self.is_spared => Verdict::Excused,
            _ if self.contact == Contact::NotAsked => Verdict::Unknown,
            Condition::WrongModel => Verdict::Fault,
            Condition::Silent | Condition::LinkDown | Condition::Starting => Verdict::Excused,
            Condition::Unchecked | Condition::NotConnected => Verdict::Unknown,
            _ if self.status.faults().next().is_some() => Verdict::Fault,
            _ => Verdict::Well,
        }
    }

    fn hot(&self) -> Verdict {
        if self.status.near_shutdown.is_some() || (self.is_spared && !self.is_to_be_off) {
            Verdict::Fault
        } else if has_cooled(self.status) {
            Verdict::Well
        } else {
            Verdict::Unknown
        }
    }

    fn no_signal(&self) -> Verdict {
        let is_dark = self.is_to_be_off || self.status.condition == Condition::Off;
        // On the wrong input, that is the cause.
        let is_astray = self
            .status
            .faults()
            .any(|it| it.setting.is(crate::model::Role::Input));
        if self.contact != Contact::Answering || self.is_changing || is_dark || is_astray {
            Verdict::Excused
        } else if self.status.lacks_signal {
            Verdict::Fault
        } else if self.status.condition == Condition::Unchecked {
            Verdict::Unknown
        } else {
            Verdict::Well
        }
    }
}

impl Site {
    /// Of one display alone, it cannot be said whether the cable or the display is at fault.
    fn chain_of(&self, link: &Link) -> Chain {
        let ids = link.ids_in_service();
        if ids.len() < 2
            || ids
                .iter()
                .any(|id| self.engine.contact(link.key_of(*id)) != Contact::Silent)
        {
            if self.incidents.has_link_incident(link) {
                Chain::Recovering
            } else {
                Chain::Heard
            }
        } else if self.notes().lost.contains(&via_of(link)) {
            Chain::Regained
        } else {
            Chain::Silent
        }
    }

    pub(super) fn is_spared(&self, key: DisplayKey) -> bool {
        self.was_hot(key)
            && self.power_of(key) != Some(Power::On)
            && self.engine.contact(key) != Contact::NotAsked
    }

    fn add_verdicts(
        &self,
        wall: WallRef,
        chains: &BTreeMap<LinkKey, Chain>,
        verdicts: &mut BTreeMap<Subject, Verdict>,
    ) {
        let live = self.as_saved(wall);
        let is_changing = self.is_changing(wall.key);
        for (key, status) in &live.status().displays {
            let case = Case {
                status,
                contact: if self.engine.is_lent(key.link) {
                    Contact::NotAsked
                } else {
                    self.engine.contact(*key)
                },
                chain: chains.get(&key.link).copied().unwrap_or(Chain::Heard),
                is_to_be_off: live.target().is_off(*key),
                is_changing,
                is_spared: self.is_spared(*key),
            };

            verdicts.extend([
                ((EntryKind::Link, *key), case.link()),
                ((EntryKind::Silent, *key), case.silent()),
                ((EntryKind::Differs, *key), case.differs()),
                ((EntryKind::Hot, *key), case.hot()),
                ((EntryKind::NoSignal, *key), case.no_signal()),
            ]);
        }
    }

    /// A display that is out of service, or in no wall, has none.
    pub(super) fn verdicts(&self) -> BTreeMap<Subject, Verdict> {
        let saved = self.saved();
        let chains = saved
            .links
            .iter()
            .map(|it| (it.key, self.chain_of(it)))
            .collect();
        let mut verdicts = BTreeMap::new();
        for wall in saved.walls() {
            self.add_verdicts(wall, &chains, &mut verdicts);
        }
        verdicts
    }
}
