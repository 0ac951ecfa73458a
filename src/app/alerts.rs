//! The Alerts dialog's state. All that it does to the store or the network is done on a thread.

use std::sync::{Arc, OnceLock};

use jiff::Timestamp;

use super::Workspace;
use super::lookup::{Lookup, Query};
use crate::serve::alerts::{self, Address, BadAddress, MailFields, Webhook, shown};
use crate::site::Severity;
use crate::site::record::EntryKind;
use crate::store::{AddressId, Logbook, StoreError};
use crate::text::count;

/// Lines for the user.
type Outcome = Vec<(Severity, String)>;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum AlertKind {
    #[default]
    Webhook,
    Mail,
    Heartbeat,
}

/// An address without its secrets.
#[derive(PartialEq, Eq)]
pub(crate) struct Recipient {
    /// `None` for the heartbeat.
    pub(crate) id: Option<AddressId>,
    pub(crate) name: String,
    /// What is waiting, and why.
    pub(crate) trouble: Option<String>,
}

#[derive(PartialEq, Eq)]
pub(crate) struct Recipients {
    pub(crate) all: Vec<Recipient>,
    /// Whether any program is in charge, without which no alert arises.
    pub(crate) is_watched: bool,
}

#[derive(Clone, PartialEq)]
struct AllRecipients;

impl AllRecipients {
    fn read(logbook: &Logbook, now: Timestamp) -> Result<Recipients, StoreError> {
        let addresses = logbook.alert_addresses()?.into_iter().map(|it| Recipient {
            id: Some(it.id),
            name: shown(&it.url),
            trouble: (it.waiting > 0).then(|| {
                format!(
                    "{} waiting. {}",
                    count(it.waiting as usize, "alert"),
                    it.problem.unwrap_or_default()
                )
            }),
        });
        let heartbeat = alerts::heartbeat(logbook)?.map(|url| Recipient {
            id: None,
            name: format!("{} (heartbeat)", shown(&url)),
            trouble: None,
        });
        let past = logbook.past(now, now)?;
        let is_in_gap = past
            .entries
            .iter()
            .any(|it| it.kind == EntryKind::Unwatched && it.end.is_none());
        Ok(Recipients {
            all: addresses.chain(heartbeat).collect(),
            is_watched: past.watched_from.is_some() && !is_in_gap,
        })
    }
}

impl Query for AllRecipients {
    /// The error is a sentence for the user.
    type Answer = Result<Recipients, String>;

    fn answer(&self, logbook: &Logbook, now: Timestamp) -> Self::Answer {
        Self::read(logbook, now).map_err(|error| format!("{error}."))
    }
}

#[derive(Clone, Default)]
pub(crate) struct AlertsForm {
    pub(crate) kind: AlertKind,
    /// Of a webhook or the heartbeat.
    pub(crate) url: String,
    pub(crate) mail: MailFields,
    lookup: Lookup<AllRecipients>,
    /// Of the last thing that was asked for. It is empty while that is under way.
    outcome: Option<Arc<OnceLock<Outcome>>>,
}

impl AlertsForm {
    pub(crate) fn recipients(
        &mut self,
        workspace: &Workspace,
    ) -> Option<Arc<Result<Recipients, String>>> {
        self.lookup
            .get(&workspace.logbook, AllRecipients, &workspace.mailer.wake())
    }

    /// `None` while something is under way.
    pub(crate) fn outcome(&self) -> Option<&[(Severity, String)]> {
        self.outcome
            .as_ref()
            .map_or(Some(&[]), |it| it.get().map(Vec::as_slice))
    }

    fn start(
        &mut self,
        workspace: &Workspace,
        work: impl FnOnce(&Logbook) -> Result<Outcome, StoreError> + Send + 'static,
    ) {
        let outcome = self.outcome.insert(Arc::default()).clone();
        let (logbook, wake) = (workspace.logbook.for_thread(), workspace.mailer.wake());
        std::thread::spawn(move || {
            let _ = outcome.set(
                work(&logbook).unwrap_or_else(|error| vec![(Severity::Bad, format!("{error}."))]),
            );
            wake();
        });
    }

    fn address(&self) -> Result<Address, BadAddress> {
        match self.kind {
            AlertKind::Webhook | AlertKind::Heartbeat => {
                Webhook::parse(&self.url).map(Address::Webhook)
            }
            AlertKind::Mail => self.mail.address(),
        }
    }

    pub(crate) fn add(&mut self, workspace: &Workspace) {
        let address = match self.address() {
            Ok(address) => address,
            Err(error) => {
                self.outcome = Some(Arc::new(
                    vec![(Severity::Bad, error.in_a_form(self.kind == AlertKind::Mail))].into(),
                ));
                return;
            }
        };
        let is_heartbeat = self.kind == AlertKind::Heartbeat;
        (self.url, self.mail) = Default::default();
        self.start(workspace, move |logbook| {
            match &address {
                Address::Webhook(hook) if is_heartbeat => {
                    alerts::set_heartbeat(logbook, Some(hook))?;
                }
                _ => drop(logbook.add_alert_address(address.whole())?),
            }
            Ok(Vec::new())
        });
    }

    pub(crate) fn remove(&mut self, workspace: &Workspace, recipient: &Recipient) {
        let id = recipient.id;
        self.start(workspace, move |logbook| {
            match id {
                Some(id) => logbook.remove_alert_address(id)?,
                None => alerts::set_heartbeat(logbook, None)?,
            }
            Ok(Vec::new())
        });
    }

    pub(crate) fn test(&mut self, workspace: &Workspace) {
        let site = workspace.project().name.clone();
        self.start(workspace, move |logbook| {
            let line = |tested: alerts::Tested| match tested.result {
                Ok(()) => (Severity::Good, format!("Sent to {}", tested.address)),
                Err(problem) => (
                    Severity::Bad,
                    format!("Not sent to {}: {problem}", tested.address),
                ),
            };
            Ok(alerts::test(logbook, &site)?
                .into_iter()
                .map(line)
                .collect())
        });
    }
}
