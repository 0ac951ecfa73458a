//! Reading a value just before it is overwritten, for an owner who wants to be able to take that back.
//!
//! The read shares the time-outs of the write. A dead display gets three questions in all, and a
//! read that was ignored before the write is not asked again after it.

use std::sync::Arc;

use super::report::Failure;
use super::{Cause, Change, Client, Event, Outcome, Report, Subject, Tell, WriteOptions};
use crate::bus::{Presence, RetryPolicy};
use crate::model::{Power, Role, Setting, Value};
use crate::protocol::{Frame, SetId};

const ONE_TRY: RetryPolicy = RetryPolicy::Tries(1);

/// What one job's first reads have spent.
#[derive(Default)]
pub(super) struct Spent {
    /// Displays that answered neither a read nor the probe. They are not read first again.
    mute: Vec<SetId>,
    /// The display whose next write has only one try left.
    last_try: Option<SetId>,
    ignored: Vec<(SetId, Arc<str>, Cause)>,
}

impl Spent {
    pub(super) fn write_policy(&mut self, id: SetId) -> RetryPolicy {
        if self.last_try.take() == Some(id) {
            ONE_TRY
        } else {
            RetryPolicy::USUAL
        }
    }

    pub(super) fn read_back_policy(&self, id: SetId) -> RetryPolicy {
        if self.mute.contains(&id) {
            RetryPolicy::Tries(2)
        } else {
            RetryPolicy::USUAL
        }
    }

    /// Why this read is not worth asking again.
    pub(super) fn ignored(&self, id: SetId, setting: &Setting) -> Option<Cause> {
        let mut all = self.ignored.iter();
        let found = all.find(|(own, name, _)| *own == id && setting.is_named(name));
        found.map(|(_, _, cause)| cause.clone())
    }
}

fn is_unanswered(failure: &Failure) -> bool {
    matches!(failure.cause, Cause::Silence | Cause::Garbled)
}

impl Client {
    /// One change with no read-back, and all that the link's owner wants to hear of it.
    pub(super) async fn overwrite(
        &mut self,
        change: &Change,
        options: WriteOptions,
        tell: Tell<'_>,
    ) -> Report {
        if self.bus.memory(|memory| memory.first_reads.is_none()) {
            return self.write(change, options).await;
        }
        let Change { id, setting, .. } = change;
        if setting.is_kept_per_input()
            && let Some(input) = self.bus.model().readable(Role::Input)
        {
            self.read_first(*id, input, tell).await;
        }
        // A display that is silent in standby must get its power on with every try.
        let is_away = matches!(
            self.bus.presence(*id),
            Presence::Silent | Presence::Starting
        );
        if !(is_away && setting.is(Role::Power)) {
            self.read_first(*id, setting, tell).await;
        }
        let report = self.write(change, options).await;
        self.spent.last_try = None;
        if !matches!(report.outcome, Outcome::Skipped | Outcome::Refused) {
            tell(Event::Overwrote(report.clone()));
        }
        report
    }

    /// Reads the setting, if the owner has asked for that and no other job has done it.
    async fn read_first(&mut self, id: SetId, setting: &Arc<Setting>, tell: Tell<'_>) {
        let bus = self.bus.clone();
        let subject = (id, setting.name.clone());
        let is_due = || {
            bus.memory(|memory| {
                let due = memory.first_reads.as_ref();
                due.is_some_and(|due| due.contains(&subject))
            })
        };
        // A write never waits behind a read that may be ignored. It then cannot be taken back.
        if !is_due() || self.spent.mute.contains(&id) || !self.is_likely_answered(id, setting) {
            return;
        }
        // The next move of a slider waits here, and so neither asks again nor writes too soon.
        let hold = bus.borrow(id, &setting.name).await;
        if hold.is_none() || !is_due() {
            return;
        }
        let report = Report::new(id, Subject::Read(setting.clone()), Outcome::Ok, None);
        let report = match self.read_sparingly(id, setting).await {
            Ok(value) => Report {
                value: Some(value),
                ..report
            },
            Err(failure) if failure.outcome == Outcome::Skipped && !failure.cause.is_lack() => {
                return;
            }
            Err(failure) => report.failed(failure),
        };
        bus.memory(|memory| {
            if let Some(due) = &mut memory.first_reads {
                due.remove(&subject);
            }
        });
        tell(Event::ReadFirst(report));
    }

    /// Gives no display up: that is for the write to find out.
    async fn read_sparingly(&mut self, id: SetId, setting: &Setting) -> Result<Value, Failure> {
        if let Some(cause) = self.reason_not_to_ask(id, setting) {
            return Err(Failure::skipped(cause));
        }
        let mut data = Vec::new();
        for frame in setting.read_frames(id) {
            let reply = match self.try_asking(id, frame, ONE_TRY).await {
                Err(failure) if is_unanswered(&failure) => {
                    let again = self.read_once_more(id, setting, frame).await;
                    again.map_err(Failure::after_sending)?
                }
                result => result?,
            };
            data.extend(setting.data_in(reply));
        }
        self.note_answered(id, setting);
        Ok(setting.decode(&data))
    }

    async fn read_once_more(
        &mut self,
        id: SetId,
        setting: &Setting,
        frame: Frame,
    ) -> Result<Frame, Failure> {
        let power = match self.ask_power(id, ONE_TRY).await {
            Ok(power) => power,
            Err(failure) => {
                self.spent.mute.push(id);
                if failure.is_silence() {
                    self.spent.last_try = Some(id);
                }
                return Err(failure);
            }
        };
        let is_up = power == Some(Power::On) && !self.is_excused(id);
        match self.try_asking(id, frame, RetryPolicy::Tries(2)).await {
            Err(failure) if failure.is_silence() => {
                let cause = self.note_ignored(id, setting, power, is_up);
                let ignored = (id, setting.name.clone(), cause.clone());
                self.spent.ignored.push(ignored);
                Err(Failure::no_reply(cause))
            }
            result => result,
        }
    }
}
