//! Writing settings and reading them back: Apply, Restore, and each change in a panel.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::report::Failure;
use super::watch::wait_for_start;
use super::{Cause, Errand, Event, Outcome, Report, Subject, Tell};
use crate::bus::{Handle, Manner, Presence, Priority};
use crate::model::{Kind, Setting, TimeOfDay, Value, names};
use crate::project::Step;
use crate::protocol::{Address, Frame, SetId};

/// Displays are known to be deaf for up to 90 s after power on, and for seconds after an input change.
const WARM_UP: Duration = Duration::from_secs(100);
const INPUT_PAUSE: Duration = Duration::from_secs(15);
/// A display may take a moment to apply a value, so one that differs is read once more after this.
const SECOND_LOOK: Duration = Duration::from_millis(100);

#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub(crate) id: SetId,
    pub(crate) setting: Arc<Setting>,
    /// `None` is this computer's time, at the moment of sending.
    pub(crate) value: Option<Value>,
}

impl From<&Step> for Change {
    fn from(step: &Step) -> Self {
        Self {
            id: step.display.id,
            setting: step.setting.clone(),
            value: Some(step.value.clone()),
        }
    }
}

impl Change {
    /// Its frames, if it were sent that many seconds after midnight.
    pub(crate) fn frames_at(&self, local_time: f64) -> Vec<Frame> {
        let value = self
            .value
            .clone()
            .unwrap_or_else(|| time_at(local_time, &self.setting));
        self.setting.write_frames(self.id.into(), &value)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Care {
    pub(crate) read_back: bool,
    /// Skip a shutdown temperature that would turn the display off.
    pub(crate) guard_heat: bool,
    /// Come back to a display that is starting, and wait for it.
    pub(crate) wait_for_starting: bool,
}

impl Care {
    pub(crate) const FULL: Self = Self {
        read_back: true,
        guard_heat: true,
        wait_for_starting: true,
    };
}

/// Notes that displays may go deaf because `name` was written or pressed.
pub(super) fn excuse(bus: &Handle, to: Address, name: &str) {
    let time = match name {
        names::POWER => WARM_UP,
        names::INPUT => INPUT_PAUSE,
        _ => return,
    };
    let until = bus.now() + time;
    bus.memory(|memory| {
        for id in reached(to) {
            let own = memory.excused_until.entry(id).or_insert(until);
            *own = until.max(*own);
        }
    });
}

fn reached(to: Address) -> impl Iterator<Item = SetId> {
    SetId::LAST
        .up_to()
        .filter(move |id| to.id().is_none_or(|only| only == *id))
}

/// A display that was switched off is not starting, whatever came before.
fn note_write(bus: &Handle, to: Address, setting: &Setting, value: &Value) {
    if setting.is(names::POWER) && value.is("off") {
        bus.memory(|memory| reached(to).for_each(|id| _ = memory.excused_until.remove(&id)));
    } else {
        excuse(bus, to, &setting.name);
    }
}

fn computer_time(bus: &Handle, setting: &Setting) -> Value {
    time_at(bus.local_time(), setting)
}

fn time_at(local_time: f64, setting: &Setting) -> Value {
    Value::Time(TimeOfDay::from_seconds(
        local_time as i64,
        setting.kind == Kind::Time { seconds: true },
    ))
}

/// Whether a display that was given `written` a `while_ago` is right to report `read`.
fn agrees(setting: &Setting, written: &Value, read: &Value, while_ago: Duration) -> bool {
    match (written.time(), read.time()) {
        (Some(written), Some(read)) if setting.is(names::CLOCK) => {
            let tick = if read.second.is_some() { 2 } else { 60 };
            (0..=while_ago.as_secs().cast_signed() + tick).contains(&read.ahead_of(written))
        }
        _ => written == read,
    }
}

impl Errand {
    /// One write, with no read-back.
    pub(super) async fn put(&mut self, id: SetId, setting: &Arc<Setting>, value: &Value) -> Report {
        let report = Report::new(
            id,
            Subject::Write(setting.clone()),
            Outcome::Acknowledged,
            Some(value.clone()),
        );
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
            let reply = self.ask(id, frame, Manner::USUAL).await;
            self.bus = bus;
            match reply {
                Err(failure) if part > 0 => {
                    return report.failed(Failure {
                        outcome: failure.outcome.max(Outcome::NoReply),
                        ..failure
                    });
                }
                Err(failure) => return report.failed(failure),
                Ok(reply @ Frame::Ascii(_))
                    if setting.decode(&setting.data_in(reply)) != *value =>
                {
                    return report.mismatched(setting.decode(&setting.data_in(reply)));
                }
                Ok(_) => {}
            }
        }
        note_write(&self.bus, id.into(), setting, value);
        report
    }

    async fn write(&mut self, change: &Change, care: Care) -> Report {
        let Change { id, setting, value } = change;
        let _hold = self.bus.share(*id, &setting.name).await;
        if let Some(value) = value {
            if care.guard_heat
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
        let limit = change
            .value
            .as_ref()
            .and_then(Value::number)
            .filter(|_| change.setting.is(names::SHUTDOWN_TEMPERATURE));
        let Some((limit, thermometer)) =
            limit.zip(self.bus.model().readable(names::TEMPERATURE).cloned())
        else {
            return Ok(());
        };
        match self.read(change.id, &thermometer, Manner::USUAL).await {
            Ok(now) if now.number().is_some_and(|now| now < limit) => Ok(()),
            Ok(now) => Err(Failure::skipped(Cause::TooHot(
                Some(now).filter(|now| now.number().is_some()),
            ))),
            Err(Failure {
                cause: Cause::Unreadable | Cause::Refused,
                ..
            }) => Err(Failure::skipped(Cause::TooHot(None))),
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
        // After these a display may be deaf, and that must not cost three time-outs.
        let manner = if setting.is(names::POWER) || setting.is(names::INPUT) {
            Manner::Tries(2)
        } else {
            Manner::USUAL
        };
        let mut differing = None;
        loop {
            match (self.read_now(id, &setting, manner).await, differing) {
                (Ok(read), _) if agrees(&setting, &value, &read, self.bus.now() - written_at) => {
                    return Report {
                        outcome: Outcome::Verified,
                        ..written
                    };
                }
                (Ok(read), None) => differing = Some(read),
                (Ok(read), Some(_)) | (Err(_), Some(read)) => return written.mismatched(read),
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

    /// Writes all of `changes`, then reads them all back. Returns those of displays that are starting.
    async fn write_round<'a>(
        &mut self,
        changes: &[&'a Change],
        care: Care,
        tell: Tell<'_>,
    ) -> Vec<&'a Change> {
        let (mut written, mut put_off) = (Vec::new(), Vec::<&Change>::new());
        for &change in changes {
            let may_wait = care.wait_for_starting && !change.setting.is(names::POWER);
            if may_wait && self.bus.presence(change.id) == Presence::Starting {
                put_off.push(change);
                continue;
            }
            let report = self.write(change, care).await;
            if may_wait && report.cause == Some(Cause::Starting) {
                self.unanswered.push(report);
                put_off.push(change);
            } else if report.outcome == Outcome::Acknowledged
                && care.read_back
                && change.setting.is_readable()
            {
                tell(Event::Written);
                written.push((change, report, self.bus.now()));
            } else {
                tell(Event::Report(report));
            }
        }
        let own = self.bus.clone();
        self.bus = own.at_most(Priority::Job);
        for (change, report, at) in written {
            let hold = self.bus.share(change.id, &change.setting.name).await;
            let mut report = self.read_back(change.id, report, at).await;
            drop(hold);
            if change.value.is_none() && report.outcome == Outcome::Mismatch {
                // The display's own hour may have turned between the two frames of its clock.
                report = self.write(change, care).await;
                if report.outcome.is_good() {
                    report = self.read_back(change.id, report, self.bus.now()).await;
                }
            }
            tell(Event::Report(report));
        }
        self.bus = own;
        put_off
    }

    /// Inputs go last, since a display may be deaf afterwards.
    async fn write_inputs_last<'a>(
        &mut self,
        changes: Vec<&'a Change>,
        care: Care,
        tell: Tell<'_>,
    ) -> Vec<&'a Change> {
        let (inputs, others): (Vec<_>, Vec<_>) = changes
            .into_iter()
            .partition(|change| change.setting.is(names::INPUT));
        let mut put_off = self.write_round(&others, care, tell).await;
        put_off.extend(self.write_round(&inputs, care, tell).await);
        put_off
    }
}

/// Sends every change in order, and gives each one report. A dead display does not stop the rest.
pub(crate) async fn write_all(bus: &Handle, changes: &[Change], care: Care, tell: Tell<'_>) {
    let mut errand = Errand::new(bus);
    let put_off = errand
        .write_inputs_last(changes.iter().collect(), care, tell)
        .await;
    if !put_off.is_empty() {
        tell(Event::Stage(
            "Waiting for displays that are starting".into(),
            0.0,
        ));
        wait_for_start(bus, put_off.iter().map(|change| change.id).collect()).await;
        // A write that has gone out once may have been applied, so it cannot end as skipped.
        let tell = |mut event| {
            if let Event::Report(
                report @ Report {
                    outcome: Outcome::Skipped,
                    ..
                },
            ) = &mut event
                && (errand.unanswered.iter())
                    .any(|it| it.to == report.to && it.subject.name() == report.subject.name())
            {
                report.outcome = Outcome::NoReply;
            }
            tell(event);
        };
        Errand::new(bus)
            .write_inputs_last(
                put_off,
                Care {
                    wait_for_starting: false,
                    ..care
                },
                &tell,
            )
            .await;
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
        if let Some(failure) = Failure::of(&bus.ask(frame, Manner::USUAL).await) {
            return report.failed(failure);
        }
    }
    note_write(bus, Address::Wildcard, setting, &value);
    report
}

/// Switches displays one after another, each at its own time from now, to spare the breakers.
pub(crate) async fn power_in_turn(bus: &Handle, changes: &[(Duration, Change)], tell: Tell<'_>) {
    let (mut errand, mut written, mut before) = (Errand::new(bus), Vec::new(), Duration::ZERO);
    for (at, change) in changes {
        // Counted from the last one, so that a slow display never bunches up those after it.
        bus.sleep(at.saturating_sub(std::mem::replace(&mut before, *at)))
            .await;
        let report = errand.write(change, Care::FULL).await;
        if report.outcome.is_good() && change.setting.is_readable() {
            tell(Event::Written);
            written.push((change.id, report));
        } else {
            tell(Event::Report(report));
        }
    }
    for (id, report) in written {
        tell(Event::Report(errand.read_back(id, report, bus.now()).await));
    }
}

/// The changes that the guard on shutdown temperature would stop, as reports. Nothing is written.
pub(crate) async fn too_hot(bus: &Handle, changes: &[Change]) -> Vec<Report> {
    let (mut errand, mut reports) = (Errand::new(bus), Vec::new());
    for change in changes {
        if let Err(
            failure @ Failure {
                cause: Cause::TooHot(_),
                ..
            },
        ) = errand.check_heat(change).await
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
