//! The reads that check a wall: first who answers, then power, input and signal, then the layout's
//! values, and then the level.
//!
//! Every silence holds the line for over a second. So whoever answers goes first, and a display that
//! ignores one of the layout's reads is not asked for the rest.

use std::collections::VecDeque;
use std::sync::Arc;

use super::read::Reader;
use super::watch::rest_after_keys;
use super::{Cause, Event, Report, Tell};
use crate::bus::{Handle, Presence, RetryPolicy};
use crate::model::{Model, Role, Setting};
use crate::protocol::SetId;

/// So many silent displays in a row look like a broken cable, and not like a lost reply.
const SILENT_RUN: usize = 2;
/// Once so many displays in standby have ignored a read, the others in standby are not asked.
pub(super) const MOST_DEAF_IN_STANDBY: usize = 2;

#[derive(Clone, Default)]
pub(crate) struct CheckOptions {
    /// Also reads the temperature and the shutdown temperature.
    pub(crate) heat: bool,
    /// Nobody has asked for it, so it rests while an on-screen menu may be open.
    pub(crate) rests_after_keys: bool,
    /// The displays whose dimming is read too, since the project knows what it should be.
    pub(crate) balanced: Vec<SetId>,
}

/// The layout's values that `model` has a read for.
pub(super) fn layout_reads(model: &Model) -> impl Iterator<Item = &Arc<Setting>> {
    let batch = model.wall.iter().flat_map(|wall| &wall.batch);
    batch.filter(|setting| setting.is_readable())
}

struct Check<'a> {
    bus: &'a Handle,
    model: Arc<Model>,
    options: CheckOptions,
    reader: Reader<'a>,
    deaf_in_standby: usize,
}

impl Check<'_> {
    async fn read(&mut self, id: SetId, setting: &Arc<Setting>, policy: RetryPolicy) -> Report {
        let (began, report) = loop {
            if self.options.rests_after_keys {
                rest_after_keys(self.bus).await;
            }
            let began = self.bus.now();
            let report = self.reader.read(id, setting, policy).await;
            // Otherwise a key has come while the read waited for its turn.
            if report.cause != Some(Cause::Cancelled) || self.bus.is_cancelled() {
                break (began, report);
            }
        };
        if report.outcome.is_good() {
            let now = self.bus.now();
            self.bus.memory(|it| it.note_checked(id, now, now - began));
        }
        report
    }

    async fn answers(&mut self, id: SetId, policy: RetryPolicy) -> bool {
        let probe = self.model.probe.clone();
        let report = self.read(id, &probe, policy).await;
        report.is_lack() || report.cause.is_none_or(|cause| cause == Cause::Refused)
    }

    fn roll_call_policy(&self, id: SetId, silences: usize) -> RetryPolicy {
        if self.reader.client.is_waiting() {
            return RetryPolicy::USUAL;
        }
        match self.bus.presence(id) {
            // Only the usual tries look into a silence, and so find a chain that has been cut.
            Presence::Answering | Presence::Refusing => RetryPolicy::USUAL,
            Presence::Unknown if silences < SILENT_RUN => RetryPolicy::Tries(2),
            Presence::Unknown | Presence::Silent | Presence::Starting => RetryPolicy::Tries(1),
        }
    }

    async fn run(&mut self, ids: &[SetId]) {
        let mut waiting: VecDeque<SetId> = ids.iter().copied().collect();
        let mut present = Vec::new();
        let mut doubtful = Vec::new();
        let mut silences = 0;
        while let Some(id) = waiting.pop_front() {
            let policy = self.roll_call_policy(id, silences);
            if self.answers(id, policy).await {
                present.push(id);
                silences = 0;
                continue;
            }
            if policy == RetryPolicy::Tries(2) {
                doubtful.push(id);
            }
            silences += 1;
            if silences == SILENT_RUN {
                self.read_values(&std::mem::take(&mut present)).await;
                // Dead displays tend to be neighbours, so the other end is the better bet.
                waiting.make_contiguous().reverse();
            }
        }
        self.read_values(&std::mem::take(&mut present)).await;
        // Their third try, which the others did not have to wait for.
        for id in doubtful {
            self.reader.client.given_up.remove(&id);
            if self.answers(id, RetryPolicy::Tries(1)).await {
                present.push(id);
            }
        }
        self.read_values(&present).await;
        let found = self.find_those_that_ignore_the_probe(ids).await;
        self.read_values(&found).await;
    }

    /// Firmware is mostly that of the whole chain, so the first that stays silent ends the search.
    async fn find_those_that_ignore_the_probe(&mut self, ids: &[SetId]) -> Vec<SetId> {
        let is_cut_off = |id: &SetId| self.bus.memory(|memory| memory.cut_off.contains(id));
        let is_missing = |id: &&SetId| match self.bus.presence(**id) {
            Presence::Silent => true,
            Presence::Unknown => is_cut_off(id),
            Presence::Answering | Presence::Refusing | Presence::Starting => false,
        };
        let missing: Vec<SetId> = ids.iter().filter(is_missing).copied().collect();
        self.reader.client.silent_witness = None;
        let mut found = Vec::new();
        for id in missing {
            if !self.reader.client.answers_otherwise(id).await {
                break;
            }
            // Its silence has been reported, and this says what that was.
            self.answers(id, RetryPolicy::USUAL).await;
            found.push(id);
        }
        found
    }

    async fn read_values(&mut self, ids: &[SetId]) {
        let model = self.model.clone();
        let unless_probe = |role| {
            let setting = model.readable(role);
            setting.filter(|it| it.name != model.probe.name).cloned()
        };
        let power = Vec::from_iter(unless_probe(Role::Power));
        let input: Vec<_> = [Role::Input, Role::Signal]
            .into_iter()
            .filter_map(unless_probe)
            .collect();
        let mut layout: Vec<_> = layout_reads(&model).cloned().collect();
        // The first read decides about the rest, so it should be one that is known to work.
        self.bus.memory(|memory| {
            layout.sort_by_key(|setting| !memory.read_record(&setting.name).works);
        });
        let mut heat = Vec::new();
        if self.options.heat {
            let roles = [Role::Temperature, Role::ShutdownTemperature];
            heat.extend(roles.into_iter().filter_map(unless_probe));
        }
        for &id in ids {
            self.read_group(id, &power).await;
        }
        let is_off = |id: &SetId| self.reader.client.was_in_standby(*id);
        let (off, on): (Vec<SetId>, Vec<SetId>) = ids.iter().copied().partition(is_off);
        let groups = [input, layout, heat];
        for group in &groups {
            for &id in &on {
                self.read_group(id, group).await;
            }
        }
        let dimming = Vec::from_iter(unless_probe(Role::Dimming));
        for id in on {
            if self.options.balanced.contains(&id) {
                self.read_group(id, &dimming).await;
            }
        }
        for id in off {
            for group in &groups {
                if self.deaf_in_standby >= MOST_DEAF_IN_STANDBY {
                    return;
                }
                if self.read_group(id, group).await == Some(Cause::Standby) {
                    self.deaf_in_standby += 1;
                    break;
                }
            }
        }
    }

    /// If the display does not give the first value, gives the cause, and asks for no other.
    async fn read_group(&mut self, id: SetId, settings: &[Arc<Setting>]) -> Option<Cause> {
        let (first, rest) = settings.split_first()?;
        let report = self.read(id, first, RetryPolicy::USUAL).await;
        if report.cause.is_some() {
            // A second silence is what shows that a link answers no such read, and spares the rest.
            let is_first_silence = report.cause == Some(Cause::Unreadable) && first.read_is_a_guess;
            if let Some(second) = rest.first().filter(|_| is_first_silence)
                && self.bus.memory(|memory| memory.undocumented.is_open())
            {
                self.read(id, second, RetryPolicy::USUAL).await;
            }
            return report.cause;
        }
        for setting in rest {
            self.read(id, setting, RetryPolicy::USUAL).await;
        }
        None
    }
}

/// Reports each read. A read that was told twice has its last word in the later report.
pub(crate) async fn check(bus: &Handle, ids: &[SetId], options: CheckOptions, tell: Tell<'_>) {
    let tell_news = |event: Event| {
        let is_void = matches!(
            &event,
            Event::Report(report) if report.cause == Some(Cause::GivenUp)
            || (report.cause == Some(Cause::Cancelled) && !bus.is_cancelled()));
        if !is_void {
            tell(event);
        }
    };
    let asker = if options.rests_after_keys {
        bus.yielding_to_keys()
    } else {
        bus.clone()
    };
    let mut check = Check {
        bus,
        model: bus.model(),
        options,
        reader: Reader::new(&asker, &tell_news),
        deaf_in_standby: 0,
    };
    bus.memory(|memory| memory.checks.running += 1);
    check.run(ids).await;
    bus.memory(|memory| {
        memory.checks.running -= 1;
        memory.checks.ended += 1;
    });
}
