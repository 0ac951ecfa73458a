//! The watch's reads of one display, and which of their answers are news.

use std::sync::Arc;
use std::time::Duration;

use super::list::Reading;
use super::visit::Notes;
use super::{Watchlist, is_borrowed, rest_left};
use crate::bus::{Handle, Presence, RetryPolicy};
use crate::jobs::report::Failure;
use crate::jobs::{Cause, Client, Event, Outcome, Report, Subject, Tell};
use crate::model::{Role, Setting, TimeOfDay, Value};
use crate::protocol::SetId;

/// Within so many °C of shutdown, every change of temperature is told at once. A display counts as
/// hot within 10, and the rest is room for the margin by which it must cool again.
const WARM: f64 = 15.0;
/// A clock is news when its error has changed by so many seconds. Most count in minutes.
const CLOCK_STEP: i64 = 61;

/// Why a display is asked nothing more for now.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    Interrupted,
    Silent,
    Standby,
}

/// What is to be done with a reading.
enum Weight {
    Known,
    /// The owner gets it when it next looks.
    Slight,
    News,
    /// News that may be a fault, and so is soon read again.
    Change,
}

pub(super) struct Questions<'a> {
    client: Client,
    list: &'a Watchlist,
    tell: Tell<'a>,
    id: SetId,
    pub(super) notes: &'a mut Notes,
    pub(super) skips_known: bool,
    /// Reads that this display has ignored, and that work on its link, are tried all the same.
    pub(super) retries_ignored: bool,
    pub(super) has_met_ignored: bool,
    changed: Vec<Arc<Setting>>,
    quickest: Duration,
}

impl<'a> Questions<'a> {
    pub(super) fn new(
        bus: &Handle,
        list: &'a Watchlist,
        tell: Tell<'a>,
        id: SetId,
        notes: &'a mut Notes,
    ) -> Self {
        let mut client = Client::impatient(bus);
        // A read that is ignored in standby is no surprise, and gets one try.
        if client.was_in_standby(id) {
            client.ignored_in_standby.insert(id, 0);
        }
        Self {
            client,
            list,
            tell,
            id,
            notes,
            skips_known: false,
            retries_ignored: false,
            has_met_ignored: false,
            changed: Vec::new(),
            quickest: Duration::MAX,
        }
    }

    /// The settings that have changed, and the time of the quickest read.
    pub(super) fn finish(self) -> (Vec<Arc<Setting>>, Duration) {
        (self.changed, self.quickest)
    }

    pub(super) fn bus(&self) -> &Handle {
        &self.client.bus
    }

    pub(super) fn held(&self, setting: &Setting) -> Option<Reading> {
        self.list.reading(self.id, &setting.name)
    }

    pub(super) fn held_number(&self, role: Role) -> Option<f64> {
        self.list.reading(self.id, role.name())?.ok()?.number()
    }

    pub(super) fn is_likely_ignored(&self, setting: &Setting) -> bool {
        self.client.is_likely_ignored(self.id, setting)
    }

    fn may_ask(&self) -> Result<(), Stop> {
        let bus = self.bus();
        let hides = !self.list.on_show().traffic;
        bus.memory(|memory| memory.hides_watch = hides);
        if rest_left(bus).is_some() || is_borrowed(bus, self.id) {
            return Err(Stop::Interrupted);
        }
        Ok(())
    }

    fn stop_at(&self, failure: &Failure) -> Option<Stop> {
        let presence = self.bus().presence(self.id);
        match failure.cause {
            Cause::Cancelled | Cause::LinkDown(_) => Some(Stop::Interrupted),
            Cause::Standby => Some(Stop::Standby),
            _ if matches!(presence, Presence::Answering | Presence::Refusing) => None,
            _ => Some(Stop::Silent),
        }
    }

    async fn probe(&mut self, policy: RetryPolicy) -> Result<(), Stop> {
        self.may_ask()?;
        let result = self.client.probe(self.id, policy).await;
        result.map_err(|failure| self.stop_at(&failure).unwrap_or(Stop::Silent))
    }

    /// One try of the probe, or of the spare one, which finds a display that ignores the first.
    pub(super) async fn seek(&mut self, by_spare: bool) -> Result<(), Stop> {
        if !by_spare || self.bus().model().spare_probe_frame(self.id).is_none() {
            return self.probe(RetryPolicy::Tries(1)).await;
        }
        self.may_ask()?;
        let is_there = self.client.answers_otherwise(self.id).await;
        // The answer does not tell a silence from a line that is down, and neither finds it.
        is_there.then_some(()).ok_or(Stop::Silent)
    }

    /// A visit's first read. Gives whether the display is worth more.
    pub(super) async fn greet(
        &mut self,
        setting: &Arc<Setting>,
        policy: RetryPolicy,
    ) -> Result<bool, Stop> {
        if self.client.ignores_probe(self.id) {
            self.probe(policy).await?;
        } else {
            self.ask(setting, policy).await?;
        }
        Ok(self.bus().presence(self.id) == Presence::Answering)
    }

    /// Gives whether the display reports the setting.
    pub(super) async fn read(&mut self, setting: &Arc<Setting>) -> Result<bool, Stop> {
        let held = self.held(setting);
        if held == Some(Err(Cause::Unreadable)) {
            let works = self.bus().memory(|it| it.read_record(&setting.name).works);
            self.has_met_ignored |= works;
            if !(works && self.retries_ignored) {
                return Ok(false);
            }
        }
        match held {
            Some(held) if self.skips_known => Ok(held.is_ok()),
            _ => self.ask(setting, RetryPolicy::USUAL).await,
        }
    }

    /// It holds no claim on the setting, or Identify would wait for a read at the lowest priority.
    async fn read_once(
        &mut self,
        setting: &Setting,
        policy: RetryPolicy,
    ) -> Result<Result<Value, Failure>, Stop> {
        self.may_ask()?;
        let began = self.bus().now();
        let result = self.client.read_now(self.id, setting, policy).await;
        if result.is_ok() {
            self.quickest = self.quickest.min(self.bus().now() - began);
        }
        if is_borrowed(self.bus(), self.id) {
            return Err(Stop::Interrupted);
        }
        Ok(result)
    }

    async fn ask(&mut self, setting: &Arc<Setting>, policy: RetryPolicy) -> Result<bool, Stop> {
        let mut result = self.read_once(setting, policy).await?;
        // The first reply that a second controller draws may pass for ours.
        let drifts = setting.is(Role::Temperature) || setting.is(Role::Clock);
        if let (Ok(value), Some(Ok(held)), false) = (&result, self.held(setting), drifts)
            && *value != held
        {
            result = self.read_once(setting, policy).await?;
        }
        let report = Report::new(self.id, Subject::Read(setting.clone()), Outcome::Ok, None);
        let failure = match result {
            Ok(value) => {
                let report = Report {
                    value: Some(value.clone()),
                    ..report
                };
                self.pass_on(setting, Ok(value), report);
                return Ok(true);
            }
            Err(failure) => failure,
        };
        let stop = self.stop_at(&failure);
        // One read that a display misses is bad luck. The second time it has another cause.
        let is_bad_luck = stop.is_none() && failure.is_silence();
        if !is_bad_luck && !matches!(stop, Some(Stop::Interrupted)) {
            self.pass_on(setting, Err(failure.cause.clone()), report.failed(failure));
        }
        stop.map_or(Ok(false), Err)
    }

    fn pass_on(&mut self, setting: &Arc<Setting>, reading: Reading, report: Report) {
        let weight = self.weigh(setting, &reading);
        if matches!(weight, Weight::Known) {
            return;
        }
        // It is not told twice, however long the owner takes to look.
        self.list.with(self.id, |watched| {
            watched.held.readings.insert(setting.name.clone(), reading)
        });
        match weight {
            Weight::Known => return,
            Weight::Slight => return self.list.set_untold(self.id, Some(report)),
            Weight::News => {}
            Weight::Change => self.changed.push(setting.clone()),
        }
        if setting.is(Role::Temperature) {
            self.list.set_untold(self.id, None);
        }
        (self.tell)(Event::Report(report));
    }

    fn weigh(&mut self, setting: &Setting, reading: &Reading) -> Weight {
        let held = self.held(setting);
        if setting.is(Role::Clock)
            && let Some(time) = reading.as_ref().ok().and_then(Value::time)
        {
            let own = TimeOfDay::from_seconds(self.bus().local_time() as i64, true);
            let error = time.ahead_of(own);
            let told = self
                .notes
                .clock_error
                .filter(|_| matches!(held, Some(Ok(_))));
            if told.is_some_and(|told| (told - error).abs() < CLOCK_STEP) {
                return Weight::Known;
            }
            self.notes.clock_error = Some(error);
            return Weight::News;
        }
        match (held, reading) {
            (Some(held), _) if held == *reading => Weight::Known,
            (Some(Ok(before)), Ok(now)) if setting.is(Role::Temperature) => {
                if self.is_warm(&before) || self.is_warm(now) {
                    Weight::Change
                } else if self.list.on_show().heat {
                    Weight::News
                } else {
                    Weight::Slight
                }
            }
            (Some(Ok(_)), Ok(_)) => Weight::Change,
            _ => Weight::News,
        }
    }

    fn is_warm(&self, temperature: &Value) -> bool {
        let saved = || self.list.with(self.id, |it| it.plan.saved_shutdown)?;
        let shutdown = self.held_number(Role::ShutdownTemperature).or_else(saved);
        let both = temperature.number().zip(shutdown);
        both.is_some_and(|(now, shutdown)| now >= shutdown - WARM)
    }
}
