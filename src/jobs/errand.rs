//! Reading from displays, and keeping track of which of them still answer.

use std::collections::HashSet;
use std::sync::Arc;

use super::report::Failure;
use super::{Cause, Event, Outcome, Report, Subject, Tell};
use crate::bus::{Answer, Handle, Manner, Presence};
use crate::model::{Model, Setting, Value, names};
use crate::protocol::{Frame, SetId};

/// A display and a setting to read from it.
pub(crate) type Item = (SetId, Arc<Setting>);

/// Every readable setting of each of these displays.
pub(crate) fn everything(model: &Model, ids: &[SetId]) -> Vec<Item> {
    let readable = || {
        model
            .settings
            .iter()
            .filter(|setting| setting.is_readable())
    };
    ids.iter()
        .flat_map(|id| readable().map(|setting| (*id, setting.clone())))
        .collect()
}

/// One job's dealings with its displays. A display that falls silent is asked nothing more.
pub(super) struct Errand {
    pub(super) bus: Handle,
    pub(super) given_up: HashSet<SetId>,
    /// Writes that a starting display did not answer, and that will be sent again.
    pub(super) unanswered: Vec<Report>,
    heard: HashSet<SetId>,
}

impl Errand {
    pub(super) fn new(bus: &Handle) -> Self {
        Self {
            bus: bus.clone(),
            given_up: HashSet::new(),
            unanswered: Vec::new(),
            heard: HashSet::new(),
        }
    }

    /// Asks, and draws no conclusion from silence.
    pub(super) async fn try_asking(
        &mut self,
        id: SetId,
        frame: Frame,
        manner: Manner,
    ) -> Result<Frame, Failure> {
        if self.given_up.contains(&id) {
            return Err(Failure::skipped(Cause::GivenUp));
        }
        let answer = self.bus.ask(frame, manner).await;
        let failure = Failure::of(&answer);
        let Answer::Reply { frame, .. } = answer else {
            return Err(failure.unwrap_or(Failure {
                outcome: Outcome::NoReply,
                cause: Cause::Silence,
            }));
        };
        self.heard.insert(id);
        self.bus.set_presence(id, Presence::Answering);
        failure.map_or(Ok(frame), Err)
    }

    /// Asks, and gives the display up if it does not answer.
    pub(super) async fn ask(
        &mut self,
        id: SetId,
        frame: Frame,
        manner: Manner,
    ) -> Result<Frame, Failure> {
        self.try_asking(id, frame, manner)
            .await
            .map_err(|failure| self.conclude(id, failure))
    }

    pub(super) fn is_excused(&self, id: SetId) -> bool {
        let now = self.bus.now();
        self.bus.memory(|memory| {
            memory
                .excused_until
                .get(&id)
                .is_some_and(|until| now < *until)
        })
    }

    pub(super) fn conclude(&mut self, id: SetId, mut failure: Failure) -> Failure {
        if matches!(failure.cause, Cause::Silence | Cause::Garbled) {
            self.given_up.insert(id);
            let starting = failure.cause == Cause::Silence && self.is_excused(id);
            self.bus.set_presence(
                id,
                if starting {
                    Presence::Starting
                } else {
                    Presence::Silent
                },
            );
            if starting {
                failure.cause = Cause::Starting;
            }
        }
        failure
    }

    /// Whether the display answers the model's harmless probe. A refusal is an answer too.
    pub(super) async fn probe(&mut self, id: SetId, manner: Manner) -> Result<(), Failure> {
        match self.ask(id, self.bus.model().probe_frame(id), manner).await {
            Err(failure) if failure.cause != Cause::Refused => Err(failure),
            _ => Ok(()),
        }
    }

    /// Waits while Identify has the setting changed, so that its blink is never taken for the value.
    pub(super) async fn read(
        &mut self,
        id: SetId,
        setting: &Setting,
        manner: Manner,
    ) -> Result<Value, Failure> {
        let _hold = self.bus.share(id, &setting.name).await;
        self.read_now(id, setting, manner).await
    }

    pub(super) async fn read_now(
        &mut self,
        id: SetId,
        setting: &Setting,
        manner: Manner,
    ) -> Result<Value, Failure> {
        let frames = setting.read_frames(id);
        if frames.is_empty()
            || self
                .bus
                .memory(|memory| memory.unreadable.contains(&setting.name))
        {
            return Err(Failure::skipped(Cause::Unreadable));
        }
        let mut data = Vec::new();
        for &frame in &frames {
            data.extend(self.read_part(id, setting, frame, manner).await?);
        }
        // The hour may have turned between the two reads.
        if setting.is(names::CLOCK) && matches!(data[..], [_, 0]) {
            data.splice(..1, self.read_part(id, setting, frames[0], manner).await?);
        }
        self.bus
            .memory(|memory| memory.readable.insert(setting.name.clone()));
        Ok(setting.decode(&data))
    }

    async fn read_part(
        &mut self,
        id: SetId,
        setting: &Setting,
        frame: Frame,
        manner: Manner,
    ) -> Result<Vec<u8>, Failure> {
        let failure = match self.try_asking(id, frame, manner).await {
            Ok(reply) => return Ok(setting.data_in(reply)),
            Err(failure) => failure,
        };
        let known_readable = self
            .bus
            .memory(|memory| memory.readable.contains(&setting.name));
        let was_heard = self.heard.contains(&id);
        let may_ignore_it = was_heard || (setting.read_is_a_guess && !known_readable);
        let is_probe = setting.name == self.bus.model().probe.name;
        if failure.cause != Cause::Silence || manner != Manner::USUAL || is_probe || !may_ignore_it
        {
            return Err(self.conclude(id, failure));
        }
        // Is it the display that is silent, or only this read?
        if let Err(dead) = self
            .probe(
                id,
                if was_heard {
                    Manner::USUAL
                } else {
                    Manner::Tries(1)
                },
            )
            .await
        {
            return Err(Failure {
                outcome: Outcome::NoReply,
                ..dead
            });
        }
        // It may have been deaf until just now, and the whole link is about to stop asking for this.
        if self.is_excused(id) || !known_readable {
            match self.try_asking(id, frame, Manner::Tries(1)).await {
                Ok(reply) => return Ok(setting.data_in(reply)),
                Err(failure) if failure.cause == Cause::Silence => {}
                Err(failure) => {
                    return Err(Failure {
                        outcome: failure.outcome.max(Outcome::NoReply),
                        ..failure
                    });
                }
            }
        }
        if !known_readable {
            self.bus
                .memory(|memory| memory.unreadable.insert(setting.name.clone()));
        }
        Err(Failure {
            outcome: Outcome::NoReply,
            cause: if known_readable {
                Cause::Silence
            } else {
                Cause::Unreadable
            },
        })
    }

    pub(super) async fn report_read(
        &mut self,
        id: SetId,
        setting: &Arc<Setting>,
        manner: Manner,
    ) -> Report {
        let report = Report::new(id, Subject::Read(setting.clone()), Outcome::Ok, None);
        match self.read(id, setting, manner).await {
            Ok(value) => Report {
                value: Some(value),
                ..report
            },
            Err(failure) => report.failed(failure),
        }
    }
}

/// Reads each item in turn, and reports each.
pub(crate) async fn read_all(bus: &Handle, items: &[Item], tell: Tell<'_>) {
    let mut errand = Errand::new(bus);
    for (id, setting) in items {
        let manner = if bus.presence(*id) == Presence::Starting {
            Manner::Tries(1)
        } else {
            Manner::USUAL
        };
        tell(Event::Report(
            errand.report_read(*id, setting, manner).await,
        ));
    }
}
