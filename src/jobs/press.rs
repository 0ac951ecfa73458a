//! Keys and actions. They do something each time, so none is ever sent twice.

use std::sync::Arc;

use super::put::excuse;
use super::report::Failure;
use super::{Cause, Client, Event, Outcome, Report, Subject, Tell};
use crate::bus::{Handle, RetryPolicy};
use crate::model::{Action, Key, Role};
use crate::protocol::{Address, Frame};

impl Client {
    async fn send_once(&mut self, to: Address, subject: Subject, frame: Frame) -> Report {
        // It cannot be repeated, so the waiting comes first. But a display may need the power key
        // before it answers anything.
        if let Some(id) = to.id()
            && !self.heard.contains(&id)
            && subject.role() != Some(Role::Power)
        {
            self.wait_for_answer(id).await;
        }
        let _turn = match to.id() {
            Some(id) if subject.role() == Some(Role::Power) => self.bus.power_turn(id).await,
            _ => None,
        };
        let (outcome, failure) = match to.id() {
            Some(id) => (
                Outcome::Acknowledged,
                self.ask(id, frame, RetryPolicy::Once).await.err(),
            ),
            None => (
                Outcome::Sent,
                Failure::of(&self.bus.ask(frame, RetryPolicy::Once).await),
            ),
        };
        let report = Report::new(to, subject, outcome, None);
        failure.into_iter().fold(report, Report::failed)
    }

    pub(super) async fn press(&mut self, to: Address, key: &Arc<Key>) -> Report {
        let now = self.bus.now();
        self.bus.memory(|memory| memory.last_key = Some(now));
        let report = self
            .send_once(to, Subject::Key(key.clone()), key.frame(to))
            .await;
        if report.outcome.is_good() {
            excuse(&self.bus, to, key.role);
        }
        report
    }

    /// Blames the link for a silence if it is at fault. That takes reads, which may disturb a menu,
    /// so it is done only where it may spare the time-outs of several `targets`.
    async fn with_true_cause(&mut self, report: Report, targets: &[Address]) -> Report {
        // The displays that got the power key, or wait for it, may all be silent in standby.
        let is_telling = targets.len() > 1 && report.subject.role() != Some(Role::Power);
        match report.to.id() {
            Some(id) if is_telling && report.cause == Some(Cause::Silence) => {
                report.failed(self.diagnose(id, Failure::no_reply(Cause::Silence)).await)
            }
            _ => report,
        }
    }
}

/// Presses each key on each display. After a key goes unanswered, that display gets no more:
/// nobody knows where its menu stands.
pub(crate) async fn press(bus: &Handle, targets: &[Address], keys: &[Arc<Key>], tell: Tell<'_>) {
    let mut client = Client::new(bus);
    for key in keys {
        for to in targets {
            let report = client.press(*to, key).await;
            if matches!(report.cause, Some(Cause::LinkDown(_))) {
                client.given_up.extend(to.id());
            }
            tell(Event::Report(client.with_true_cause(report, targets).await));
        }
    }
}

pub(crate) async fn act(bus: &Handle, targets: &[Address], action: &Arc<Action>, tell: Tell<'_>) {
    let mut client = Client::new(bus);
    for to in targets {
        let subject = Subject::Action(action.clone());
        let report = client.send_once(*to, subject, action.frame(*to)).await;
        tell(Event::Report(client.with_true_cause(report, targets).await));
    }
}
