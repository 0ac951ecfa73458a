//! What a status rests on: all that the engine knows, or the reads that were made for a report.

use crate::bus::{LinkState, Presence};
use crate::engine::{Delivery, Engine, Source};
use crate::jobs::{Cause, Reads, Report};
use crate::model::{Power, Role, Setting, Value};
use crate::project::DisplayKey;

/// Whether a display can be heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contact {
    NotConnected,
    LinkDown,
    /// Not yet, or not for too long.
    NotAsked,
    Silent,
    Starting,
    WrongModel,
    Answering,
}

/// What is known of one setting of one display.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Heard<'a> {
    Reported(&'a Value),
    /// The display has acknowledged it, and has not reported it.
    Written(&'a Value),
    /// Its model has no read for it, or the display ignores or refuses that.
    Untold,
    /// A read may yet tell.
    Unread,
}

impl<'a> Heard<'a> {
    pub(crate) fn value(self) -> Option<&'a Value> {
        match self {
            Self::Reported(value) | Self::Written(value) => Some(value),
            Self::Untold | Self::Unread => None,
        }
    }

    pub(crate) fn lacking(setting: &Setting, failed_read: Option<&Report>) -> Self {
        let cause = failed_read.and_then(|report| report.cause.as_ref());
        if !setting.is_readable() || cause.is_some_and(Cause::is_about_one_read) {
            Self::Untold
        } else {
            Self::Unread
        }
    }
}

pub(crate) trait Knowledge {
    fn contact(&self, key: DisplayKey) -> Contact;
    fn heard(&self, key: DisplayKey, setting: &Setting) -> Heard<'_>;

    // Reads alone know nothing of the rest.

    fn delivery(&self, _: DisplayKey, _: &Setting, _: &Value) -> Delivery {
        Delivery::Untried
    }

    fn may_share_id(&self, _: DisplayKey) -> bool {
        false
    }

    /// Whether a run that has ended did not put back all that it had changed there.
    fn is_in_arrears(&self, _: DisplayKey) -> bool {
        false
    }

    /// Whether another value is on its way there, or the one that it holds is only being tried.
    fn is_changing(&self, _: DisplayKey, _: &Setting) -> bool {
        false
    }

    /// Whether more is about to be known.
    fn is_checking(&self) -> bool {
        false
    }
}

impl Knowledge for Engine {
    fn is_in_arrears(&self, key: DisplayKey) -> bool {
        Self::is_in_arrears(self, key)
    }

    fn delivery(&self, key: DisplayKey, setting: &Setting, value: &Value) -> Delivery {
        self.live.delivery(key, setting, value)
    }

    fn may_share_id(&self, key: DisplayKey) -> bool {
        self.live.may_be_shared(key)
    }

    fn is_changing(&self, key: DisplayKey, setting: &Setting) -> bool {
        let entry = self.live.entry(key, &setting.name);
        let is_own =
            |debt: &crate::engine::Debt| debt.display == key && debt.setting.name == setting.name;
        entry.is_some_and(|it| it.pending.is_some())
            || (self.owed().any(is_own) && !self.overdue().any(is_own))
    }

    fn is_checking(&self) -> bool {
        self.is_check_reading()
    }

    fn contact(&self, key: DisplayKey) -> Contact {
        match self.link_state(key.link) {
            None => return Contact::NotConnected,
            Some(LinkState::Connecting) => return Contact::NotAsked,
            Some(LinkState::Reconnecting(_) | LinkState::Failed(_)) => return Contact::LinkDown,
            Some(LinkState::Open) => {}
        }
        match self.live.presence(key) {
            Presence::Answering if self.live.stale_since(key).is_some() => Contact::NotAsked,
            Presence::Answering => Contact::Answering,
            Presence::Refusing => Contact::WrongModel,
            Presence::Starting => Contact::Starting,
            Presence::Silent => Contact::Silent,
            Presence::Unknown if self.live.is_cut_off(key) => Contact::Silent,
            Presence::Unknown => Contact::NotAsked,
        }
    }

    fn heard(&self, key: DisplayKey, setting: &Setting) -> Heard<'_> {
        let Some(entry) = self.live.entry(key, &setting.name) else {
            return Heard::lacking(setting, None);
        };
        let failed_read = entry.failed_read.as_ref();
        match entry.known.as_ref().map(|it| (it.source, &it.value)) {
            Some((Source::Read, value)) if failed_read.is_none() => return Heard::Reported(value),
            Some((Source::Written, value)) => return Heard::Written(value),
            _ => {}
        }
        // What it ignored in standby, it may answer now that it is on.
        if failed_read.is_some_and(|report| report.cause == Some(Cause::Standby)) {
            let power = self.live.confirmed(key, Role::Power.name());
            if !power.is_some_and(|power| power.power() == Some(Power::Off)) {
                return Heard::Unread;
            }
        }
        Heard::lacking(setting, failed_read)
    }
}

impl Knowledge for Reads {
    fn contact(&self, key: DisplayKey) -> Contact {
        let Some(reads) = self.get(&key) else {
            return Contact::NotConnected;
        };
        let mut causes = reads.iter().filter_map(|report| report.cause.as_ref());
        if reads.iter().any(|report| report.outcome.is_good()) {
            Contact::Answering
        } else if causes.any(|cause| matches!(cause, Cause::WrongModel | Cause::Refused)) {
            Contact::WrongModel
        } else if reads
            .iter()
            .any(|it| matches!(it.cause, Some(Cause::LinkDown(_) | Cause::NotConnected)))
        {
            Contact::LinkDown
        } else {
            Contact::Silent
        }
    }

    fn heard(&self, key: DisplayKey, setting: &Setting) -> Heard<'_> {
        let mut reads = self.get(&key).into_iter().flatten();
        let read = reads.rfind(|report| report.subject.name() == &*setting.name);
        match read.and_then(|report| report.value.as_ref()) {
            Some(value) => Heard::Reported(value),
            None => Heard::lacking(setting, read),
        }
    }
}

/// Reads, beside what their engine knows to be owed.
pub(crate) struct ReadsAndArrears<'a>(pub(crate) &'a Reads, pub(crate) &'a Engine);

impl Knowledge for ReadsAndArrears<'_> {
    fn contact(&self, key: DisplayKey) -> Contact {
        self.0.contact(key)
    }

    fn heard(&self, key: DisplayKey, setting: &Setting) -> Heard<'_> {
        self.0.heard(key, setting)
    }

    fn is_in_arrears(&self, key: DisplayKey) -> bool {
        self.1.is_in_arrears(key)
    }
}
