//! Values that were changed for the moment, and are owed to their displays.
//!
//! Whoever tries a value out does so under a [`Loan`]. When the loan is dropped, for whatever
//! reason, the old values fall due. They are written at once, and again each time that a silent
//! display or a lost link comes back, but only ever down the cable that they came from.

mod arrears;
mod ending;
mod ledger;

use std::collections::BTreeSet;
use std::rc::{Rc, Weak};
use std::sync::Arc;

pub(crate) use arrears::{Arrear, StoredArrear};
use jiff::Timestamp;
pub(super) use ledger::Receipt;
pub(crate) use ledger::{DebtRecord, RecordId};

use super::work::Intent;
use super::{Changes, Engine, Results, Task, Work};
use crate::bus::Presence;
use crate::jobs::{Change, Report, Subject};
use crate::link::Config;
use crate::model::{Setting, Value};
use crate::project::{DisplayKey, LinkKey};

/// While it is held, what was borrowed under it may stay changed.
#[derive(Default)]
pub(crate) struct Loan(Rc<()>);

enum Payment {
    /// The job that borrowed the value means to put it back itself.
    Promised,
    Untried,
    /// Each with the count of revivals at which it began.
    Running(Task<Results>, u64),
    Failed(u64),
}

pub(crate) struct Debt {
    pub(crate) display: DisplayKey,
    pub(crate) setting: Arc<Setting>,
    pub(crate) value: Value,
    /// The link as it was when the value was borrowed.
    pub(crate) config: Config,
    since: Timestamp,
    /// What was tried in its place is being saved in the project's file.
    is_being_saved: bool,
    loan: Weak<()>,
    payment: Payment,
}

impl Debt {
    /// The write that pays it.
    pub(crate) fn change(&self) -> Change {
        Change {
            id: self.display.id,
            setting: self.setting.clone(),
            value: Some(self.value.clone()),
        }
    }

    fn is_due(&self) -> bool {
        self.loan.strong_count() == 0
    }

    fn is_of(&self, display: DisplayKey, setting: &Setting) -> bool {
        self.display == display && self.setting.name == setting.name
    }

    fn is_behind(&self, config: &Config) -> bool {
        self.config.endpoint == config.endpoint && self.config.model == config.model
    }
}

#[derive(Default)]
pub(super) struct Debts {
    all: Vec<Debt>,
    /// Counts the times that a display or a link has begun to answer.
    revivals: u64,
    ledger: ledger::Ledger,
    arrears: arrears::Arrears,
}

impl Debts {
    pub(super) fn revision(&self) -> u64 {
        self.arrears.revision
    }

    pub(super) fn note_revival(&mut self) {
        self.revivals += 1;
    }

    /// The debt that `change` would pay, which is made if there is none. An earlier one keeps its
    /// value, since what the display holds now is not its own.
    fn entry(
        &mut self,
        loan: &Loan,
        link: LinkKey,
        config: &Config,
        change: &Change,
    ) -> Option<&mut Debt> {
        let display = DisplayKey {
            link,
            id: change.id,
        };
        let is_same = |debt: &Debt| debt.is_of(display, &change.setting) && debt.is_behind(config);
        if let Some(at) = self.all.iter().position(is_same) {
            return self.all.get_mut(at);
        }
        self.all.push(Debt {
            display,
            setting: change.setting.clone(),
            value: change.value.clone()?,
            config: config.clone(),
            since: Timestamp::now(),
            is_being_saved: false,
            loan: Rc::downgrade(&loan.0),
            payment: Payment::Untried,
        });
        self.all.last_mut()
    }

    /// For a job that means to put the value back by itself.
    pub(super) fn borrow_briefly(
        &mut self,
        loan: &Loan,
        link: LinkKey,
        config: &Config,
        back: &Change,
    ) {
        let known = self.all.len();
        self.entry(loan, link, config, back);
        if let Some(new) = self.all.get_mut(known) {
            new.payment = Payment::Promised;
        }
    }

    /// The user wants another value there now, so that is the one to end with.
    pub(super) fn supersede(&mut self, display: DisplayKey, config: &Config, change: &Change) {
        for debt in &mut self.all {
            if debt.is_of(display, &change.setting)
                && debt.is_behind(config)
                && let Some(value) = &change.value
            {
                debt.value = value.clone();
                debt.payment = Payment::Untried;
            }
        }
    }

    /// A good write of the owed value pays the debt.
    pub(super) fn note_write(&mut self, link: LinkKey, config: &Config, report: &Report) {
        if let (Subject::Write(setting), Some(id)) = (&report.subject, report.to.id())
            && report.outcome.is_good()
        {
            self.all.retain(|debt| {
                !(debt.is_of(DisplayKey { link, id }, setting)
                    && debt.is_behind(config)
                    && Some(&debt.value) == report.wanted())
            });
        }
    }

    pub(super) fn rename(&mut self, link: LinkKey, before: &Config, now: &Config) {
        for debt in &mut self.all {
            if debt.display.link == link && debt.is_behind(before) {
                debt.config = now.clone();
            }
        }
    }
}

impl Engine {
    /// Takes note of the values to go `back` to, before others are tried in their place.
    pub(crate) fn borrow(&mut self, loan: &Loan, back: &Changes) {
        self.reload_arrears();
        for (link, change) in back {
            let Some(config) = self.links.config(*link).cloned() else {
                continue;
            };
            self.take_over(loan, *link, &config, change);
            if let Some(debt) = self.debts.entry(loan, *link, &config, change) {
                debt.loan = Rc::downgrade(&loan.0);
                debt.payment = Payment::Untried;
            }
        }
    }

    /// These values have met silence, and are due once their displays answer again.
    pub(crate) fn owe(&mut self, changes: &Changes) {
        let revivals = self.debts.revivals;
        for (link, change) in changes {
            let is_open = self.is_open(*link);
            let Some(config) = self.links.config(*link).cloned() else {
                continue;
            };
            self.take_over(&Loan::default(), *link, &config, change);
            if let Some(value) = &change.value
                && let Some(debt) = self.debts.entry(&Loan::default(), *link, &config, change)
            {
                let is_back = is_open && self.live.presence(debt.display) == Presence::Answering;
                debt.value = value.clone();
                debt.payment = if is_back {
                    Payment::Untried
                } else {
                    Payment::Failed(revivals)
                };
            }
        }
    }

    /// Writes values that have been borrowed, and leaves what is owed as it is.
    pub(crate) fn try_out(&mut self, changes: Changes) -> Task<Results> {
        self.start(Work::write_live(changes, true).meant_as(Intent::Trying))
    }

    /// What is on trial is about to be saved in the project's file, and then kept. If the program is
    /// killed between the two, the next run must not offer to undo what was saved.
    pub(crate) fn expect_save(&mut self) {
        for debt in &mut self.debts.all {
            debt.is_being_saved = !debt.is_due();
        }
        self.store_debts();
    }

    /// What was tried under `loan` is to stay, but for the values that `rest` has yet to write. Those
    /// stay owed until they have arrived, or a display could be left with one that was only tried.
    pub(crate) fn keep(&mut self, loan: &Loan, rest: Changes) -> Task<Results> {
        let loan = Rc::downgrade(&loan.0);
        for debt in self.debts.all.iter().filter(|it| it.loan.ptr_eq(&loan)) {
            self.note_kept(debt);
            let DisplayKey { link, id } = debt.display;
            if let Some(kept) = self.live.confirmed(debt.display, &debt.setting.name) {
                let write = (debt.setting.clone(), kept.clone());
                self.handiwork
                    .note(link, &debt.config, Some(id), Some(write));
            }
        }
        self.debts.all.retain(|debt| {
            let is_to_come = |(link, change): &(LinkKey, Change)| {
                let link = *link;
                debt.is_of(
                    DisplayKey {
                        link,
                        id: change.id,
                    },
                    &change.setting,
                )
            };
            !debt.loan.ptr_eq(&loan) || rest.iter().any(is_to_come)
        });
        self.start(Work::write_live(rest, true))
    }

    /// The display's own value, which is the one owed to it while it holds a borrowed one.
    pub(crate) fn own_value(&self, display: DisplayKey, setting: &Setting) -> Option<&Value> {
        self.links.config(display.link)?;
        self.owed_value(display, setting)
            .or_else(|| self.live.confirmed(display, &setting.name))
    }

    fn owed_value(&self, display: DisplayKey, setting: &Setting) -> Option<&Value> {
        let config = self.links.config(display.link)?;
        let mut debts = self.debts.all.iter();
        let debt = debts.find(|debt| debt.is_of(display, setting) && debt.is_behind(config));
        self.debts
            .arrears
            .value(display, setting)
            .or(debt.map(|debt| &debt.value))
    }

    /// The reads with each display's own values in place of borrowed ones, for whoever saves them.
    pub(crate) fn own_values(&self, mut reads: crate::jobs::Reads) -> crate::jobs::Reads {
        for (display, reports) in &mut reads {
            for report in reports.iter_mut().filter(|it| it.value.is_some()) {
                if let Some(own) = report
                    .subject
                    .setting()
                    .and_then(|it| self.owed_value(*display, it))
                {
                    report.value = Some(own.clone());
                }
            }
        }
        reads
    }

    /// Whether any display holds a borrowed value.
    pub(crate) fn owes_anything(&self) -> bool {
        !self.debts.all.is_empty()
    }

    /// Every borrowed value that has not gone back yet.
    pub(crate) fn owed(&self) -> impl Iterator<Item = &Debt> {
        self.debts.all.iter()
    }

    /// What is due and is not simply on its way.
    pub(crate) fn overdue(&self) -> impl Iterator<Item = &Debt> {
        let troubled = self.troubled_links();
        self.debts.all.iter().filter(move |debt| {
            let is_open = self.is_open(debt.display.link);
            match debt.payment {
                Payment::Promised | Payment::Running(..) if !is_open => true,
                // It may be a long while before its own turn to fail comes.
                Payment::Running(..) => troubled.contains(&debt.display.link),
                // The user's own write may be on its way to settle it.
                Payment::Untried if is_open && self.is_being_written(debt) => false,
                Payment::Promised | Payment::Untried | Payment::Failed(_) => debt.is_due(),
            }
        })
    }

    /// The links on which some payment has met silence or has failed.
    fn troubled_links(&self) -> BTreeSet<LinkKey> {
        let is_troubled = |debt: &&Debt| {
            self.live.presence(debt.display) == Presence::Silent
                || matches!(debt.payment, Payment::Failed(_))
        };
        let troubled = self.debts.all.iter().filter(is_troubled);
        troubled.map(|debt| debt.display.link).collect()
    }

    /// Tries again now, whether or not the displays seem to be back.
    pub(crate) fn retry_debts(&mut self) {
        for debt in &mut self.debts.all {
            if matches!(debt.payment, Payment::Failed(_)) {
                debt.payment = Payment::Untried;
            }
        }
    }

    /// Gives up on what is due to the displays that `which` picks.
    pub(crate) fn write_off(&mut self, which: impl Fn(DisplayKey) -> bool) {
        let debts = &mut self.debts.all;
        debts.retain(|debt| !(debt.is_due() && which(debt.display)));
    }

    fn is_being_written(&self, debt: &Debt) -> bool {
        let entry = self.live.entry(debt.display, &debt.setting.name);
        entry.is_some_and(|entry| entry.pending.is_some())
    }

    fn can_pay(&self, debt: &Debt) -> bool {
        let link = debt.display.link;
        let is_same_cable = self.links.config(link).is_some_and(|it| debt.is_behind(it));
        let is_worth_a_try = match debt.payment {
            Payment::Promised | Payment::Untried => !self.is_being_written(debt),
            Payment::Running(..) => false,
            Payment::Failed(at) => {
                at < self.debts.revivals && self.live.presence(debt.display) != Presence::Silent
            }
        };
        debt.is_due()
            && is_worth_a_try
            && is_same_cable
            && self.is_connected(link)
            && !self.links.is_reserved(link)
    }

    pub(super) fn pay_debts(&mut self) {
        self.debts.all.retain_mut(|debt| {
            if let Payment::Running(task, began) = &mut debt.payment
                && let Some(results) = task.take()
            {
                let reports = &results.reports;
                if reports.iter().any(|(_, report)| report.outcome.is_good()) {
                    return false;
                }
                debt.payment = match results.end {
                    super::End::Whole => Payment::Failed(*began),
                    super::End::Cancelled | super::End::LinkClosed => Payment::Untried,
                };
            }
            true
        });
        for at in 0..self.debts.all.len() {
            let debt = &self.debts.all[at];
            if self.can_pay(debt) {
                let task = self.try_out(vec![(debt.display.link, debt.change())]);
                self.debts.all[at].payment = Payment::Running(task, self.debts.revivals);
            }
        }
    }
}
