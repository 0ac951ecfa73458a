//! The archive's copy of what is owed, which outlasts a program that is killed.
//!
//! It is brought up to date before any work is handed to a link, and after each pump. So a debt is
//! stored before the write that makes it, and struck off only after the one that ends it.

use std::collections::HashMap;
use std::sync::Arc;

use jiff::Timestamp;

use super::Debt;
use crate::engine::{Archive, Engine};
use crate::jobs::Change;
use crate::link::{Adapter, Config, Endpoint};
use crate::protocol::SetId;

/// A stored debt's number. None is ever used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RecordId(pub(crate) i64);

/// A debt in words that another run can understand.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DebtRecord {
    pub(crate) via: Endpoint,
    /// The USB adapter that the port belonged to, if that was known.
    pub(crate) adapter: Option<String>,
    pub(crate) model: String,
    pub(crate) id: SetId,
    pub(crate) setting: String,
    /// As `set` takes it.
    pub(crate) value: String,
    pub(crate) since: Timestamp,
    /// What was tried is being saved in the project's file. Once it is there, nothing is owed.
    pub(crate) is_being_saved: bool,
}

fn spell(adapter: &Adapter) -> String {
    let serial = adapter.serial.as_deref().unwrap_or_default();
    format!("{:04x}:{:04x}:{serial}", adapter.vendor, adapter.product)
}

impl DebtRecord {
    /// A demo's displays are made anew each time, so they have none.
    fn new(config: &Config, back: &Change, since: Timestamp) -> Option<Self> {
        (config.endpoint != Endpoint::Demo).then_some(Self {
            via: config.endpoint.clone(),
            adapter: config.adapter.as_ref().map(spell),
            model: config.model.name.clone(),
            id: back.id,
            setting: back.setting.name.to_string(),
            value: back.value.as_ref()?.to_string(),
            since,
            is_being_saved: false,
        })
    }

    fn of(debt: &Debt) -> Option<Self> {
        Some(Self {
            is_being_saved: debt.is_being_saved && !debt.is_due(),
            ..Self::new(&debt.config, &debt.change(), debt.since)?
        })
    }

    /// Whether `config` leads down the cable that the value came from. Two adapters may have
    /// changed names since, as after a power cut.
    pub(super) fn is_behind(&self, config: &Config) -> bool {
        let adapters = self.adapter.as_ref().zip(config.adapter.as_ref());
        self.via == config.endpoint
            && self.model == config.model.name
            && adapters.is_none_or(|(then, now)| *then == spell(now))
    }
}

/// A debt that a job has stored from its own thread, since its write follows at once.
pub(in crate::engine) struct Receipt(RecordId, DebtRecord);

/// All that a job needs for that.
pub(in crate::engine) struct Clerk(Arc<dyn Archive>, Config);

impl Clerk {
    pub(in crate::engine) fn store(&self, back: &Change) -> Option<Receipt> {
        let record = DebtRecord::new(&self.1, back, Timestamp::now())?;
        let ids = self.0.amend_debts(&[], std::slice::from_ref(&record))?;
        Some(Receipt(*ids.first()?, record))
    }
}

#[derive(Default)]
pub(super) struct Ledger {
    /// With no ID, the archive could not keep it. It is not asked again, since it may be slow to fail.
    stored: HashMap<DebtRecord, Option<RecordId>>,
    to_strike: Vec<RecordId>,
    /// They are tried again with the next change.
    unstruck: Vec<RecordId>,
}

impl Ledger {
    pub(super) fn strike(&mut self, id: RecordId) {
        self.to_strike.push(id);
    }
}

impl Engine {
    pub(in crate::engine) fn clerk(&self, config: &Config) -> Option<Clerk> {
        Some(Clerk(self.archive.clone()?, config.clone()))
    }

    /// The job's record gives way to that of its debt, in one step.
    pub(in crate::engine) fn take_receipt(&mut self, Receipt(id, record): Receipt) {
        let ledger = &mut self.debts.ledger;
        let twin = ledger.stored.insert(record, Some(id));
        ledger.to_strike.extend(twin.flatten());
    }

    /// Whether the next run will know of every debt.
    pub(crate) fn are_debts_stored(&self) -> bool {
        let stored = self.debts.ledger.stored.values().flatten();
        stored.count() >= self.debts.all.len()
    }

    pub(in crate::engine) fn store_debts(&mut self) {
        let Some(archive) = &self.archive else {
            return;
        };
        let ledger = &mut self.debts.ledger;
        let mut gone = std::mem::take(&mut ledger.stored);
        let mut new = Vec::new();
        for record in self.debts.all.iter().filter_map(DebtRecord::of) {
            match gone.remove(&record) {
                Some(id) => drop(ledger.stored.insert(record, id)),
                None => new.push(record),
            }
        }
        ledger.to_strike.extend(gone.into_values().flatten());
        if new.is_empty() && ledger.to_strike.is_empty() {
            return;
        }
        ledger.unstruck.append(&mut ledger.to_strike);
        let ids = archive.amend_debts(&ledger.unstruck, &new);
        if ids.is_some() {
            ledger.unstruck.clear();
        }
        let mut ids = ids.into_iter().flatten();
        ledger
            .stored
            .extend(new.into_iter().map(|record| (record, ids.next())));
    }

    /// Takes in what ended runs have left, which another program may have paid or added to.
    pub(crate) fn reload_arrears(&mut self) {
        self.store_debts();
        let mut stored = self
            .archive
            .iter()
            .flat_map(|it| it.arrears())
            .collect::<Vec<_>>();
        stored.retain(|it| !self.debts.ledger.unstruck.contains(&it.id));
        self.debts.arrears.replace(stored, &self.links);
    }
}
