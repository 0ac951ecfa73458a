//! One write: its guard, its frames and its read-back.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::change::time_at;

use super::report::{Failure, Override};
use super::{Cause, Change, Client, Outcome, Report, Subject, WriteOptions};
use crate::bus::{Handle, Presence, RetryPolicy};
use crate::model::{Power, Role, Setting, Value};
use crate::protocol::{Address, Frame, SetId};

/// Displays are known to be deaf for up to 90 s after power on, and for seconds after an input change.
const WARM_UP: Duration = Duration::from_secs(100);
const INPUT_PAUSE: Duration = Duration::from_secs(15);
/// A display may take a moment to apply a value, so one that differs is read once more after this.
const SECOND_LOOK: Duration = Duration::from_millis(100);

/// For how long a job asks again after a refusal that may pass, unless the user has it wait longer.
const LONGEST_REFUSAL: Duration = Duration::from_secs(10);
const REFUSAL_PAUSE: Duration = Duration::from_secs(1);

/// Notes that displays may go deaf because something with this `role` was written or pressed.
pub(super) fn excuse(bus: &Handle, to: Address, role: Option<Role>) {
    let time = match role {
        Some(Role::Power) => WARM_UP,
        Some(Role::Input) => INPUT_PAUSE,
        _ => return,
    };
    let now = bus.now();
    bus.memory(|memory| {
        for id in reached(to) {
            memory.excuse(id, now, now + time);
        }
    });
}

fn reached(to: Address) -> impl Iterator<Item = SetId> {
    SetId::LAST
        .up_to()
        .filter(move |id| to.id().is_none_or(|only| only == *id))
}

/// A display that was switched off is not starting, whatever came before.
pub(super) fn note_write(bus: &Handle, to: Address, setting: &Setting, value: &Value) {
    excuse(bus, to, setting.role);
    if !setting.is(Role::Power) {
        return;
    }
    bus.memory(|memory| {
        for id in reached(to) {
            if value.power() == Some(Power::Off) {
                memory.excuses.remove(&id);
                memory.in_standby.insert(id);
            } else {
                memory.in_standby.remove(&id);
            }
        }
    });
}

fn computer_time(bus: &Handle, setting: &Setting) -> Value {
    time_at(bus.local_time(), setting)
}

/// Whether a display that was given `written` a `while_ago` is right to report `read`.
fn agrees(setting: &Setting, written: &Value, read: &Value, while_ago: Duration) -> bool {
    match (written.time(), read.time()) {
        (Some(written), Some(read)) if setting.is(Role::Clock) => {
            let tick = if read.second.is_some() { 2 } else { 60 };
            (0..=while_ago.as_secs().cast_signed() + tick).contains(&read.ahead_of(written))
        }
        _ => written == read,
    }
}

impl Client {
    /// One write, with no read-back.
    pub(super) async fn put(&mut self, id: SetId, setting: &Arc<Setting>, value: &Value) -> Report {
        let report = Report::new(
            id,
            Subject::Write(setting.clone()),
            Outcome::Acknowledged,
            Some(value.clone()),
        );
        let mut _turn = None;
        if setting.is(Role::Power) && self.must_take_turn(id, value).await {
            _turn = self.bus.power_turn(id).await;
        }
        for (part, frame) in setting
            .write_frames(id.into(), value)
            .into_iter()
            .enumerate()
        {
            // Half a time must not be left behind by a cancel.
            let bus = self.bus.clone();
            if part > 0 {
                self.bus = bus.uncancellable();
            }
            let policy = self.spent.write_policy(id);
            let mut reply = self.keep_asking(id, frame, policy).await;
            while reply
                .as_ref()
                .is_err_and(|it| it.outcome == Outcome::Refused)
                && self.may_refusal_pass(id, setting)
                && self.bus.sleep(REFUSAL_PAUSE).await
            {
                reply = self
                    .keep_asking(id, frame, policy)
                    .await
                    .map_err(Failure::after_sending);
            }
            self.bus = bus;
            match reply {
                Err(failure) => {
                    let mut failure = self.diagnose_write(id, setting, value, failure).await;
                    if part > 0 {
                        failure = failure.after_sending();
                    }
                    return report.failed(failure);
                }
                Ok(reply @ Frame::Ascii(_))
                    if setting.decode(&setting.data_in(reply)) != *value =>
                {
                    return report.mismatched(setting.decode(&setting.data_in(reply)));
                }
                Ok(_) => {}
            }
        }
        if !setting.is(Role::Power) {
            self.note_working(id);
        }
        note_write(&self.bus, id.into(), setting, value);
        report
    }

    /// A display may refuse a good command while it is busy changing state.
    fn may_refusal_pass(&mut self, id: SetId, setting: &Setting) -> bool {
        if self.is_waiting() {
            return true;
        }
        if self.bus.presence(id) == Presence::Refusing
            || !(setting.is(Role::Power) || self.is_excused(id))
        {
            return false;
        }
        let now = self.bus.now();
        now < *self.refusals_pass_by.get_or_insert(now + LONGEST_REFUSAL)
    }

    /// Names the display's own sensor or timer, if one is on that would explain this mismatch.
    pub(super) async fn with_override(&mut self, id: SetId, mismatch: Report) -> Report {
        let role = match (
            mismatch.subject.role(),
            mismatch.wanted().and_then(Value::power),
        ) {
            (Some(Role::Dimming), _) => Role::AutoDimming,
            (Some(Role::Power), Some(Power::On)) => Role::OffTimer,
            (Some(Role::Power), Some(Power::Off)) => Role::OnTimer,
            _ => return mismatch,
        };
        let model = self.bus.model();
        let Some(switch) = model
            .readable(role)
            .filter(|it| self.is_likely_answered(id, it))
        else {
            return mismatch;
        };
        let Some(&frame) = switch.read_frames(id).first() else {
            return mismatch;
        };
        let reply = self.try_asking(id, frame, RetryPolicy::Tries(1)).await;
        // A value that no manual lists, such as `AUT`, may well mean on.
        if !reply
            .is_ok_and(|reply| switch.decode(&switch.data_in(reply)).as_switch() != Some(false))
        {
            return mismatch;
        }
        let culprit = Override {
            name: switch.name.clone(),
            label: switch.label.clone(),
        };
        Report {
            cause: Some(Cause::Overridden(culprit)),
            ..mismatch
        }
    }

    /// A display that is on already draws no surge, so a scene on a lit wall need not wait.
    async fn must_take_turn(&mut self, id: SetId, power: &Value) -> bool {
        if !self.bus.has_power_delay(id) || self.given_up.contains(&id) {
            return false;
        }
        let model = self.bus.model();
        let may_be_on = power.power() == Some(Power::On)
            && !self.was_in_standby(id)
            && !matches!(self.bus.presence(id), Presence::Silent | Presence::Starting);
        let Some(setting) = model.readable(Role::Power).filter(|_| may_be_on) else {
            return true;
        };
        let Some(&frame) = setting.read_frames(id).first() else {
            return true;
        };
        let reply = self.try_asking(id, frame, RetryPolicy::Tries(1)).await;
        !reply.is_ok_and(|reply| setting.decode(&setting.data_in(reply)) == *power)
    }

    async fn diagnose_write(
        &mut self,
        id: SetId,
        setting: &Setting,
        value: &Value,
        failure: Failure,
    ) -> Failure {
        let is_power = setting.is(Role::Power);
        // Every other display may be silent in standby, and must still get its power on.
        if failure.is_silence() && is_power && value.power() == Some(Power::On) {
            return self.conclude(id, failure);
        }
        if failure.is_silence()
            && !is_power
            && self.was_in_standby(id)
            && self.ask_power(id, RetryPolicy::Tries(1)).await == Ok(Some(Power::Off))
        {
            self.given_up.insert(id);
            return Failure::no_reply(Cause::Standby);
        }
        self.diagnose(id, failure).await
    }

    /// One change, unless the guard stops it, with no read-back.
    /// A job calls [`Self::overwrite`] instead, or its write cannot be taken back.
    pub(super) async fn write(&mut self, change: &Change, options: WriteOptions) -> Report {
        let Change { id, setting, value } = change;
        let _hold = self.bus.share(*id, &setting.name).await;
        if let Some(value) = value {
            if options.guard_heat
                && let Err(failure) = self.check_heat(change).await
            {
                return Report::new(
                    *id,
                    Subject::Write(setting.clone()),
                    Outcome::Skipped,
                    Some(value.clone()),
                )
                .failed(failure);
            }
            return self.put(*id, setting, value).await;
        }
        let mut tries = 0..2;
        loop {
            let time = computer_time(&self.bus, setting);
            let report = self.put(*id, setting, &time).await;
            // The minute may have turned between its frames, or a retry may have made it stale.
            let late = computer_time(&self.bus, setting)
                .time()
                .zip(time.time())
                .is_some_and(|(now, sent)| now.ahead_of(sent).abs() > 1);
            if !late || !report.outcome.is_good() || tries.next().is_none() {
                return report;
            }
        }
    }

    async fn check_heat(&mut self, change: &Change) -> Result<(), Failure> {
        if !change.setting.is(Role::ShutdownTemperature) {
            return Ok(());
        }
        let limit = change.value.as_ref().and_then(Value::number);
        let Some((limit, thermometer)) =
            limit.zip(self.bus.model().readable(Role::Temperature).cloned())
        else {
            return Ok(());
        };
        match self.read(change.id, &thermometer, RetryPolicy::USUAL).await {
            Ok(now) if now.number().is_some_and(|now| now < limit) => Ok(()),
            Ok(now) => Err(Failure::skipped(Cause::TooHot(
                Some(now).filter(|now| now.number().is_some()),
            ))),
            Err(failure) if failure.cause.is_about_one_read() => {
                Err(Failure::skipped(Cause::TooHot(None)))
            }
            Err(failure) => Err(failure),
        }
    }

    /// Turns an acknowledged write into a verified one, or a mismatch, where it can.
    pub(super) async fn read_back(
        &mut self,
        id: SetId,
        written: Report,
        written_at: Instant,
    ) -> Report {
        let (Some(setting), Some(value)) =
            (written.subject.setting().cloned(), written.value.clone())
        else {
            return written;
        };
        let mut differing = None;
        let policy = self.spent.read_back_policy(id);
        loop {
            match (self.read_now(id, &setting, policy).await, differing) {
                (Ok(read), _) if agrees(&setting, &value, &read, self.bus.now() - written_at) => {
                    return Report {
                        outcome: Outcome::Verified,
                        ..written
                    };
                }
                (Ok(read), None) => differing = Some(read),
                (Ok(read), Some(_)) | (Err(_), Some(read)) => {
                    return self.with_override(id, written.mismatched(read)).await;
                }
                (Err(failure), None) => {
                    return Report {
                        cause: Some(failure.cause),
                        ..written
                    };
                }
            }
            self.bus.sleep(SECOND_LOOK).await;
        }
    }
}

/// Writes to the wildcard. `value` is as in [`Change`].
pub(crate) async fn write_to_all(
    bus: &Handle,
    setting: &Arc<Setting>,
    value: Option<Value>,
) -> Report {
    let is_late_in_the_hour = value.is_none() && bus.local_time() % 3600.0 > 3597.0;
    if is_late_in_the_hour {
        bus.sleep(Duration::from_secs(3)).await;
    }
    let value = value.unwrap_or_else(|| computer_time(bus, setting));
    let report = Report::new(
        Address::Wildcard,
        Subject::Write(setting.clone()),
        Outcome::Sent,
        Some(value.clone()),
    );
    for frame in setting.write_frames(Address::Wildcard, &value) {
        if let Some(failure) = Failure::of(&bus.ask(frame, RetryPolicy::USUAL).await) {
            return report.failed(failure);
        }
    }
    note_write(bus, Address::Wildcard, setting, &value);
    report
}

/// The changes that the guard on shutdown temperature would stop, as reports. Nothing is written.
pub(crate) async fn too_hot(bus: &Handle, changes: &[Change]) -> Vec<Report> {
    let mut client = Client::new(bus);
    let mut reports = Vec::new();
    for change in changes {
        if let Err(
            failure @ Failure {
                cause: Cause::TooHot(_),
                ..
            },
        ) = client.check_heat(change).await
        {
            reports.push(
                Report::new(
                    change.id,
                    Subject::Write(change.setting.clone()),
                    Outcome::Skipped,
                    change.value.clone(),
                )
                .failed(failure),
            );
        }
    }
    reports
}
