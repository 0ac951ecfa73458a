//! Reading settings, and learning which display ignores which read.
//!
//! What one display ignores says nothing of the next: it may be in standby, or have older firmware.
//! But a whole wall may ignore a read, and each time costs seconds. So a link stops asking once two
//! displays that report power on have ignored it, unless some display has answered it.
//! `undocumented` does the same for all such reads at once.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::report::Failure;
use super::{Cause, Client, Event, Outcome, Report, Subject, Tell};
use crate::bus::{Handle, Presence, RetryPolicy};
use crate::model::{Power, Role, Setting, Value};
use crate::protocol::{Family, Frame, SetId};

/// After so many ignored reads in a row, a display in standby is asked only the documented ones.
const MOST_IGNORED_IN_STANDBY: u8 = 2;
/// How long a second controller may go unnoticed after its first reply.
const RIVAL_NOTICED_IN: Duration = Duration::from_secs(5);

/// A display and a setting to read from it.
pub(crate) type Item = (SetId, Arc<Setting>);

/// What was read, display by display.
pub(crate) type Reads = std::collections::BTreeMap<crate::project::DisplayKey, Vec<Report>>;

/// One word for all of a display's reads. A setting that it does not report is no failure.
pub(crate) fn summary(reads: &[Report]) -> Outcome {
    let counted = reads.iter().filter(|report| !report.is_lack());
    let worst = counted.map(|report| report.outcome).max();
    worst.unwrap_or(Outcome::Skipped)
}

/// Tells the link of the settings that a backup has read, so that it never stops asking for them.
pub(crate) fn recall_reads(bus: &Handle, settings: &[Arc<str>]) {
    let model = bus.model();
    let now = bus.now();
    bus.memory(|memory| {
        for setting in settings {
            memory.read_record(setting).works = true;
            if model.setting(setting).is_some_and(|it| it.read_is_a_guess)
                && !memory.undocumented.is_documented_only()
            {
                memory.undocumented.recall(
                    crate::bus::ReadSupport::Undocumented,
                    now,
                    Duration::ZERO,
                );
            }
        }
    });
}

impl Client {
    /// Waits while Identify has the setting changed, so that its blink is never taken for the value.
    pub(super) async fn read(
        &mut self,
        id: SetId,
        setting: &Setting,
        policy: RetryPolicy,
    ) -> Result<Value, Failure> {
        let _hold = self.bus.share(id, &setting.name).await;
        self.read_now(id, setting, policy).await
    }

    /// With fewer than the usual tries, silence is expected, and its cause is not looked into.
    pub(super) async fn read_now(
        &mut self,
        id: SetId,
        setting: &Setting,
        policy: RetryPolicy,
    ) -> Result<Value, Failure> {
        self.retry_if_due(id, setting).await;
        if let Some(cause) = self.reason_not_to_ask(id, setting) {
            return Err(Failure::skipped(cause));
        }
        let frames = setting.read_frames(id);
        let mut data = Vec::new();
        for &frame in &frames {
            data.extend(self.read_part(id, setting, frame, policy).await?);
        }
        // The hour may have turned between the two reads.
        if setting.is(Role::Clock) && matches!(data[..], [_, 0]) {
            data.splice(..1, self.read_part(id, setting, frames[0], policy).await?);
        }
        self.note_answered(id, setting);
        let value = setting.decode(&data);
        if setting.is(Role::Power) {
            self.note_standby(id, value.power() == Some(Power::Off));
        } else {
            self.note_working(id);
        }
        Ok(value)
    }

    pub(super) fn note_answered(&self, id: SetId, setting: &Setting) {
        self.bus.memory(|memory| {
            let record = memory.read_record(&setting.name);
            record.works = true;
            record.answered_by.insert(id);
            record.ignored_by.remove(&id);
        });
        if setting.read_is_a_guess {
            self.note_undocumented_answer(id);
        }
    }

    pub(super) fn reason_not_to_ask(&self, id: SetId, setting: &Setting) -> Option<Cause> {
        if !setting.is_readable() {
            return Some(Cause::Unreadable);
        }
        if setting.is_named(&self.bus.model().probe.name) && self.ignores_probe(id) {
            return Some(Cause::Unreadable);
        }
        if let Some(cause) = self.spent.ignored(id, setting) {
            return Some(cause);
        }
        // A display that does not answer at all must not pass for one that only lacks this read.
        if self.given_up.contains(&id) || self.silent_witness.is_some() {
            return None;
        }
        if setting.read_is_a_guess
            && self
                .bus
                .memory(|memory| memory.undocumented.is_documented_only())
        {
            return Some(Cause::DocumentedOnly);
        }
        let ignored = self.ignored_in_standby.get(&id).copied().unwrap_or(0);
        if setting.read_is_a_guess && ignored >= MOST_IGNORED_IN_STANDBY {
            return Some(Cause::Standby);
        }
        self.bus.memory(|memory| {
            let record = memory.reads.get(&setting.name)?;
            // A read that works on this link is always worth another try.
            if record.works {
                return None;
            }
            if record.ignored_by.contains(&id) {
                return Some(Cause::Unreadable);
            }
            // One that ignores what others answer has older firmware, and says nothing of theirs.
            let is_older = |id: &SetId| {
                memory.undocumented.is_doubtful(*id)
                    && memory
                        .reads
                        .values()
                        .any(|it| it.works && it.ignored_by.contains(id))
            };
            let mut ignorers = record.ignored_by.iter().copied().filter(|id| !is_older(id));
            Some(Cause::NotAsked([ignorers.next()?, ignorers.next()?]))
        })
    }

    async fn read_part(
        &mut self,
        id: SetId,
        setting: &Setting,
        frame: Frame,
        policy: RetryPolicy,
    ) -> Result<Vec<u8>, Failure> {
        let is_probe = setting.is_named(&self.bus.model().probe.name);
        let is_usual = policy == RetryPolicy::USUAL;
        let is_doubtful = self.ignored_in_standby.contains_key(&id)
            || (setting.read_is_a_guess
                && self
                    .bus
                    .memory(|memory| memory.undocumented.is_doubtful(id)));
        let result = if is_probe && is_usual {
            self.keep_asking(id, frame, policy).await
        } else if is_doubtful && !is_probe {
            self.try_asking(id, frame, RetryPolicy::Tries(1)).await
        } else {
            self.try_asking(id, frame, policy).await
        };
        let failure = match result {
            Ok(reply) => return Ok(setting.data_in(reply)),
            Err(failure) => failure,
        };
        if failure.is_silence() && !is_usual {
            return Err(self.conclude(id, failure));
        }
        if failure.is_silence() && !is_probe && self.may_be_there(id) {
            let reply = self.look_into_silent_read(id, setting, frame).await?;
            return Ok(setting.data_in(reply));
        }
        Err(self.diagnose(id, failure).await)
    }

    /// Whether a display that has ignored a read may answer another. It is not worth a time-out to
    /// ask one that is known to be silent, or one behind a link that has just lost all that answered.
    fn may_be_there(&self, id: SetId) -> bool {
        let is_silent = |id: &SetId| self.bus.presence(*id) == Presence::Silent;
        let has_lost_all = !self.heard.is_empty() && self.heard.iter().all(is_silent);
        self.was_in_standby(id) || !(is_silent(&id) || has_lost_all)
    }

    /// Finds out whether the display is silent, or only this read. It may yet be answered.
    async fn look_into_silent_read(
        &mut self,
        id: SetId,
        setting: &Setting,
        frame: Frame,
    ) -> Result<Frame, Failure> {
        let tries = if self.heard.contains(&id) { 2 } else { 1 };
        let power = match self.ask_power(id, RetryPolicy::Tries(tries)).await {
            Ok(power) => power,
            Err(failure) => return Err(self.diagnose(id, failure).await.after_sending()),
        };
        let is_up = power == Some(Power::On) && self.has_started(id).await;
        // It may have been deaf until just now.
        if power != Some(Power::Off) || !self.ignored_in_standby.contains_key(&id) {
            match self.try_asking(id, frame, RetryPolicy::Tries(1)).await {
                Err(failure) if failure.is_silence() => {}
                result => return result.map_err(Failure::after_sending),
            }
        }
        let cause = self.note_ignored(id, setting, power, is_up);
        self.seek_second_opinion(id).await;
        Err(Failure::no_reply(cause))
    }

    /// Notes that a display which answers has ignored a read, and says why it may have. It `is_up` if it
    /// is on, and is not starting.
    pub(super) fn note_ignored(
        &mut self,
        id: SetId,
        setting: &Setting,
        power: Option<Power>,
        is_up: bool,
    ) -> Cause {
        if power == Some(Power::Off) {
            let ignored = self.ignored_in_standby.entry(id).or_default();
            *ignored = ignored.saturating_add(1);
            return Cause::Standby;
        }
        if is_up && setting.read_is_a_guess {
            self.note_undocumented_silence(id, setting);
        }
        self.bus.memory(|memory| {
            let record = memory.read_record(&setting.name);
            // Once is bad luck on the line. If it happens again, the panel has been swapped.
            if record.answered_by.remove(&id) {
                return Cause::Silence;
            }
            if is_up {
                record.ignored_by.insert(id);
            }
            Cause::Unreadable
        })
    }

    pub(super) async fn report_read(
        &mut self,
        id: SetId,
        setting: &Arc<Setting>,
        policy: RetryPolicy,
    ) -> Report {
        let report = Report::new(id, Subject::Read(setting.clone()), Outcome::Ok, None);
        match self.read(id, setting, policy).await {
            Ok(value) => Report {
                value: Some(value),
                ..report
            },
            Err(failure) => report.failed(failure),
        }
    }
}

/// Makes one read after another, and reports each.
///
/// A second controller shows itself only after its first reply, which may have passed for ours. So
/// when one is noticed, the binary values of the moments before are read again.
pub(super) struct Reader<'a> {
    pub(super) client: Client,
    tell: Tell<'a>,
    unseconded: Vec<(Instant, Item)>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(bus: &Handle, tell: Tell<'a>) -> Self {
        Self {
            client: Client::new(bus),
            tell,
            unseconded: Vec::new(),
        }
    }

    pub(super) async fn read(
        &mut self,
        id: SetId,
        setting: &Arc<Setting>,
        policy: RetryPolicy,
    ) -> Report {
        let bus = self.client.bus.clone();
        let began = bus.now();
        self.unseconded
            .retain(|(at, _)| began < *at + RIVAL_NOTICED_IN);
        let was_alone = !bus.is_contested();
        let report = self.client.report_read(id, setting, policy).await;
        if bus.model().family == Family::Binary && was_alone && report.outcome == Outcome::Ok {
            self.unseconded.push((bus.now(), (id, setting.clone())));
        }
        (self.tell)(Event::Report(report.clone()));
        if bus.is_contested() {
            for (_, (id, setting)) in std::mem::take(&mut self.unseconded) {
                let again = self.client.report_read(id, &setting, RetryPolicy::USUAL);
                (self.tell)(Event::Corrected(again.await));
            }
        }
        report
    }
}

/// Reads each item in turn, and reports each.
pub(crate) async fn read_all(bus: &Handle, items: &[Item], tell: Tell<'_>) {
    let mut reader = Reader::new(bus, tell);
    for (id, setting) in items {
        let policy = if bus.presence(*id) == Presence::Starting {
            RetryPolicy::Tries(1)
        } else {
            RetryPolicy::USUAL
        };
        reader.read(*id, setting, policy).await;
    }
}
