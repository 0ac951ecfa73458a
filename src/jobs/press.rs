//! Keys and actions. They do something each time, so none is ever sent twice.

use std::sync::Arc;

use super::report::Failure;
use super::write::excuse;
use super::{Errand, Event, Outcome, Report, Subject, Tell};
use crate::bus::{Handle, Manner};
use crate::model::{Action, Key};
use crate::protocol::{Address, Frame};

impl Errand {
    async fn send_once(&mut self, to: Address, subject: Subject, frame: Frame) -> Report {
        let (outcome, failure) = match to.id() {
            Some(id) => (
                Outcome::Acknowledged,
                self.ask(id, frame, Manner::Once).await.err(),
            ),
            None => (
                Outcome::Sent,
                Failure::of(&self.bus.ask(frame, Manner::Once).await),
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
            excuse(&self.bus, to, &key.name);
        }
        report
    }
}

/// Presses each key on each display. After a key goes unanswered, that display gets no more:
/// nobody knows where its menu stands.
pub(crate) async fn press(bus: &Handle, targets: &[Address], keys: &[Arc<Key>], tell: Tell<'_>) {
    let mut errand = Errand::new(bus);
    for key in keys {
        for to in targets {
            tell(Event::Report(errand.press(*to, key).await));
        }
    }
}

pub(crate) async fn act(bus: &Handle, targets: &[Address], action: &Arc<Action>, tell: Tell<'_>) {
    let mut errand = Errand::new(bus);
    for to in targets {
        tell(Event::Report(
            errand
                .send_once(*to, Subject::Action(action.clone()), action.frame(*to))
                .await,
        ));
    }
}
