//! What runs that have ended still owe.
//!
//! An arrear is never paid unasked. It ends when the user has it put back or forgets it, when a
//! value is written there on purpose, or when a new loan takes it over.

use super::{DebtRecord, Loan, Payment, RecordId};
use crate::engine::Engine;
use crate::engine::links::Links;
use crate::engine::work::Intent;
use crate::jobs::{Change, Report, Subject};
use crate::link::Config;
use crate::model::{Setting, Value};
use crate::project::{DisplayKey, Link, LinkKey};

/// As the archive gives it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StoredArrear {
    pub(crate) id: RecordId,
    pub(crate) record: DebtRecord,
    /// It is this very project's. The others count only for a link that leads down their cable.
    pub(crate) is_own: bool,
}

/// A value that an ended run did not put back.
pub(crate) struct Arrear<'a> {
    pub(crate) record: &'a DebtRecord,
    /// The link and the write that would pay it. `None` if no link leads down its cable any more.
    pub(crate) payment: Option<(&'a Link, Change)>,
}

impl DebtRecord {
    fn change_on(&self, config: &Config) -> Option<Change> {
        let setting = config.model.setting(&self.setting)?;
        (self.is_behind(config) && setting.is_writable()).then_some(Change {
            id: self.id,
            value: Some(setting.parse(&self.value).ok()?),
            setting: setting.clone(),
        })
    }

    fn is_of_same_setting(&self, other: &Self) -> bool {
        (self.id, &self.setting, &self.via, &self.model)
            == (other.id, &other.setting, &other.via, &other.model)
    }

    /// `2027-03-01 14:05`, on this computer's clock.
    pub(crate) fn since_in_words(&self) -> String {
        let since = self.since.to_zoned_datetime(jiff::tz::TimeZone::system());
        since.strftime("%Y-%m-%d %H:%M").to_string()
    }
}

impl Arrear<'_> {
    pub(crate) fn display(&self) -> Option<DisplayKey> {
        let (link, change) = self.payment.as_ref()?;
        Some(link.key_of(change.id))
    }

    /// `Dimming 70`.
    pub(crate) fn what(&self) -> String {
        match &self.payment {
            Some((
                _,
                Change {
                    setting,
                    value: Some(value),
                    ..
                },
            )) => format!("{} {}", setting.label, setting.show(value)),
            _ => format!("{} {}", self.record.setting, self.record.value),
        }
    }
}

#[derive(Default)]
pub(super) struct Arrears {
    /// The oldest first. Of several for one setting, only that one has the display's own value.
    stored: Vec<StoredArrear>,
    /// Those of the links that are connected, in the same order.
    reachable: Vec<(DisplayKey, Change)>,
    pub(super) revision: u64,
}

impl Arrears {
    pub(super) fn replace(&mut self, stored: Vec<StoredArrear>, links: &Links) {
        if stored.is_empty() && self.stored.is_empty() {
            return;
        }
        self.reachable.clear();
        for StoredArrear { record, .. } in &stored {
            for (link, config) in links.configs() {
                let key = DisplayKey {
                    link,
                    id: record.id,
                };
                self.reachable
                    .extend(record.change_on(config).map(|it| (key, it)));
            }
        }
        self.stored = stored;
        self.revision += 1;
    }

    pub(super) fn value(&self, display: DisplayKey, setting: &Setting) -> Option<&Value> {
        let is_it = |(key, change): &&(DisplayKey, Change)| {
            *key == display && change.setting.name == setting.name
        };
        self.reachable.iter().find(is_it)?.1.value.as_ref()
    }
}

impl Engine {
    /// Those that concern a project with these links, the oldest first.
    pub(crate) fn arrears<'a>(&'a self, links: &'a [Link]) -> Vec<Arrear<'a>> {
        let mut arrears: Vec<Arrear> = Vec::new();
        for StoredArrear { record, is_own, .. } in &self.debts.arrears.stored {
            let payment = links
                .iter()
                .find_map(|link| Some((link, record.change_on(&link.config)?)));
            if (*is_own || payment.is_some())
                && !arrears
                    .iter()
                    .any(|it| it.record.is_of_same_setting(record))
            {
                arrears.push(Arrear { record, payment });
            }
        }
        arrears
    }

    /// Whether an ended run has left this display, of a connected link, with a borrowed value.
    pub(crate) fn is_in_arrears(&self, display: DisplayKey) -> bool {
        self.debts
            .arrears
            .reachable
            .iter()
            .any(|(key, _)| *key == display)
    }

    /// Makes the arrears of the displays that `which` picks due, and gives their links. They are
    /// paid once those are connected.
    pub(crate) fn pay_arrears(
        &mut self,
        links: &[Link],
        which: impl Fn(DisplayKey) -> bool,
    ) -> Vec<LinkKey> {
        self.reload_arrears();
        let arrears = self.arrears(links).into_iter();
        let due = arrears.filter(|it| it.display().is_some_and(&which));
        let due: Vec<_> = due
            .filter_map(|it| it.payment)
            .map(|(link, change)| (link.key, link.config.clone(), change))
            .collect();
        let mut keys = Vec::new();
        for (link, config, change) in due {
            self.take_over(&Loan::default(), link, &config, &change);
            keys.push(link);
        }
        self.tidy();
        keys.sort();
        keys.dedup();
        keys
    }

    /// The displays keep what they hold now.
    pub(crate) fn forget_arrears(&mut self, links: &[Link]) {
        let arrears = self.arrears(links).into_iter();
        let shown: Vec<DebtRecord> = arrears.map(|it| it.record.clone()).collect();
        self.strike_arrears(|record| shown.iter().any(|it| it.is_of_same_setting(record)));
        self.store_debts();
    }

    /// Gives the oldest of them.
    fn strike_arrears(&mut self, which: impl Fn(&DebtRecord) -> bool) -> Option<DebtRecord> {
        let stored = self.debts.arrears.stored.iter();
        let (struck, rest): (Vec<_>, _) = stored.cloned().partition(|it| which(&it.record));
        for arrear in &struck {
            self.debts.ledger.strike(arrear.id);
        }
        let oldest = struck.into_iter().next()?;
        self.debts.arrears.replace(rest, &self.links);
        Some(oldest.record)
    }

    /// An arrear of the setting that `about` writes, if there is one, becomes a debt of this run.
    pub(super) fn take_over(
        &mut self,
        loan: &Loan,
        link: LinkKey,
        config: &Config,
        about: &Change,
    ) {
        let is_it = |it: &DebtRecord| {
            it.id == about.id && about.setting.is_named(&it.setting) && it.is_behind(config)
        };
        if let Some(record) = self.strike_arrears(is_it)
            && let Some(Change {
                value: Some(value), ..
            }) = record.change_on(config)
            && let Some(debt) = self.debts.entry(loan, link, config, about)
        {
            debt.value = value;
            debt.since = record.since;
            debt.payment = Payment::Untried;
        }
    }

    /// A write that is to stay makes an arrear void. Identify only writes back what it has met,
    /// which may be the borrowed value.
    pub(in crate::engine) fn note_write_over_arrears(
        &mut self,
        intent: Intent,
        config: &Config,
        report: &Report,
    ) {
        if let Subject::Write(setting) = &report.subject
            && report.outcome.is_good()
            && intent == Intent::Lasting
        {
            self.strike_arrears(|it| {
                report.to.id().is_none_or(|id| id == it.id)
                    && setting.is_named(&it.setting)
                    && it.is_behind(config)
            });
        }
    }
}
