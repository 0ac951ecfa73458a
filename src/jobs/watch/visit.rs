//! What the watch asks one display.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::ageing::good_time;
use super::questions::{Questions, Stop};
use super::{Freshness, WatchPlan, Watchlist};
use crate::bus::{Handle, RetryPolicy};
use crate::jobs::check::{MOST_DEAF_IN_STANDBY, layout_reads};
use crate::jobs::{Cause, Event, Tell};
use crate::model::{Group, Model, Role, Setting};
use crate::protocol::SetId;

/// Between two reads of the shutdown temperature, the timers and the clock.
const SELDOM: Duration = Duration::from_hours(1);
/// A display that has warmed by so many °C is asked for its shutdown temperature at once.
const WARMING: f64 = 3.0;
/// The wait between two tries of reads that a display ignores grows by this factor, up to a day.
const BACK_OFF: u32 = 4;
const LONGEST_BACK_OFF: Duration = Duration::from_hours(24);
/// A silent display gets its model's spare probe in every so many searches.
const SPARE_EVERY: u8 = 4;

/// A key, Identify or a lost line came between, and the step is to be taken again.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Interrupted;

/// What is kept of one display from visit to visit.
#[derive(Default)]
pub(super) struct Notes {
    seldom_read_at: Option<Instant>,
    /// Its lowest temperature since its shutdown temperature was read.
    coolest: Option<f64>,
    /// How many seconds its clock was ahead when that was last told.
    pub(super) clock_error: Option<i64>,
    /// When to try again the reads that it ignores and others answer, and the last wait for that.
    retry: Option<(Instant, Duration)>,
    /// Since when the owner has held values of it that the watch no longer reads.
    unwatched_since: Option<Instant>,
    searches: u8,
}

pub(super) struct Visitor<'a> {
    bus: Handle,
    list: &'a Watchlist,
    tell: Tell<'a>,
    period: Duration,
    notes: HashMap<SetId, Notes>,
    deaf_in_standby: BTreeSet<SetId>,
}

/// A display that falls silent has had its visit.
fn ended(result: Result<(), Stop>) -> Result<(), Interrupted> {
    match result {
        Err(Stop::Interrupted) => Err(Interrupted),
        Ok(()) | Err(Stop::Silent | Stop::Standby) => Ok(()),
    }
}

fn power_or_probe(model: &Model) -> &Arc<Setting> {
    model.readable(Role::Power).unwrap_or(&model.probe)
}

impl<'a> Visitor<'a> {
    pub(super) fn new(bus: &Handle, list: &'a Watchlist, period: Duration, tell: Tell<'a>) -> Self {
        Self {
            bus: bus.yielding_to_keys(),
            list,
            tell,
            period,
            notes: HashMap::new(),
            deaf_in_standby: BTreeSet::new(),
        }
    }

    fn questions(&mut self, id: SetId) -> Questions<'_> {
        let notes = self.notes.entry(id).or_default();
        Questions::new(&self.bus, self.list, self.tell, id, notes)
    }

    fn plan(&self, id: SetId) -> Arc<WatchPlan> {
        self.list.with(id, |it| it.plan.clone()).unwrap_or_default()
    }

    fn is_in_standby(&self, id: SetId) -> bool {
        self.bus.memory(|memory| memory.in_standby.contains(&id))
    }

    /// Each read that is ignored in standby costs seconds, and a wall is mostly of one firmware.
    fn is_power_only(&mut self, id: SetId) -> bool {
        let has_ignored = self.list.with(id, |watched| {
            let mut readings = watched.held.readings.values();
            readings.any(|it| *it == Err(Cause::Standby))
        });
        if has_ignored == Some(true) {
            self.deaf_in_standby.insert(id);
        }
        let is_deaf = self.deaf_in_standby.contains(&id)
            || self.deaf_in_standby.len() >= MOST_DEAF_IN_STANDBY;
        self.plan(id).is_power_only || (is_deaf && self.is_in_standby(id))
    }

    /// Reads all that is watched. Gives the settings that have changed.
    pub(super) async fn visit(
        &mut self,
        id: SetId,
        is_suspect: bool,
    ) -> Result<Vec<Arc<Setting>>, Interrupted> {
        let may_be_deaf = self.plan(id).is_power_only
            || self.is_in_standby(id)
            || self.bus.memory(|memory| memory.excuses.contains_key(&id));
        // Only the usual tries look into a silence, and so find a chain that has been cut.
        let policy = match (is_suspect, may_be_deaf) {
            (true, _) => RetryPolicy::Tries(1),
            (false, true) => RetryPolicy::Tries(2),
            (false, false) => RetryPolicy::USUAL,
        };
        let model = self.bus.model();
        let mut questions = self.questions(id);
        let greeting = questions.greet(power_or_probe(&model), policy).await;
        let (mut changed, mut read_time) = questions.finish();
        let result = match greeting {
            Ok(true) if !self.is_power_only(id) => {
                let (plan, period) = (self.plan(id), self.period);
                let mut questions = self.questions(id);
                let result = read_values(&mut questions, &plan, period).await;
                let (more, time) = questions.finish();
                changed.extend(more);
                read_time = read_time.min(time);
                result
            }
            Ok(_) => {
                self.age_the_unwatched(id, &power_or_probe(&model).name);
                Ok(())
            }
            Err(stop) => Err(stop),
        };
        if matches!(result, Ok(()) | Err(Stop::Standby)) {
            self.note_fresh(id, read_time);
        }
        ended(result).map(|()| changed)
    }

    fn note_fresh(&self, id: SetId, read_time: Duration) {
        let now = self.bus.now();
        self.bus.memory(|it| it.note_checked(id, now, read_time));
        let was_stale = self
            .list
            .with(id, |it| std::mem::take(&mut it.held.is_stale));
        if was_stale == Some(true) {
            (self.tell)(Event::Freshness(id, Freshness::Fresh));
        }
    }

    fn age_the_unwatched(&mut self, id: SetId, watched_name: &str) {
        let now = self.bus.now();
        let since = &mut self.notes.entry(id).or_default().unwatched_since;
        let is_old = since.is_some_and(|since| now > since + good_time(self.period));
        let holds_others = self.list.with(id, |watched| {
            let readings = &mut watched.held.readings;
            let is_other = |name: &str, is_value: bool| is_value && name != watched_name;
            let holds_others = readings.iter().any(|(name, it)| is_other(name, it.is_ok()));
            readings.retain(|name, it| !(is_old && is_other(name, it.is_ok())));
            holds_others
        }) == Some(true);
        *since = (holds_others && !is_old).then(|| since.unwrap_or(now));
        if holds_others && is_old {
            (self.tell)(Event::Freshness(id, Freshness::PowerOnly));
        }
    }

    pub(super) async fn fill_in(&mut self, id: SetId) -> Result<(), Interrupted> {
        let is_heard = self.bus.presence(id) == crate::bus::Presence::Answering;
        if !is_heard || self.is_power_only(id) {
            return Ok(());
        }
        let (plan, period) = (self.plan(id), self.period);
        let mut questions = self.questions(id);
        questions.skips_known = true;
        ended(read_values(&mut questions, &plan, period).await)
    }

    pub(super) async fn recheck(
        &mut self,
        id: SetId,
        settings: &[Arc<Setting>],
    ) -> Result<(), Interrupted> {
        let is_power_only = self.is_power_only(id);
        let model = self.bus.model();
        let mut questions = self.questions(id);
        for setting in settings {
            if (!is_power_only || setting.name == power_or_probe(&model).name)
                && let Err(stop) = questions.read(setting).await
            {
                return ended(Err(stop));
            }
        }
        Ok(())
    }

    /// Whether a silent display answers again.
    pub(super) async fn seek(&mut self, id: SetId) -> Result<bool, Interrupted> {
        let is_power_only = self.plan(id).is_power_only;
        let mut questions = self.questions(id);
        // What comes back may be another panel.
        let searches = questions.notes.searches.wrapping_add(1);
        *questions.notes = Notes {
            searches,
            ..Notes::default()
        };
        match questions
            .seek(searches.is_multiple_of(SPARE_EVERY) && !is_power_only)
            .await
        {
            Ok(()) => Ok(true),
            Err(stop) => ended(Err(stop)).map(|()| false),
        }
    }
}

/// All but the power.
async fn read_values(
    questions: &mut Questions<'_>,
    plan: &WatchPlan,
    period: Duration,
) -> Result<(), Stop> {
    let bus = questions.bus().clone();
    let model = bus.model();
    let now = bus.now();
    let retry = questions.notes.retry;
    questions.retries_ignored = retry.is_some_and(|(at, _)| now >= at) && !questions.skips_known;
    questions.notes.unwatched_since = None;

    let mut layout: Vec<_> = layout_reads(&model).collect();
    // As in a check, the first read decides about the rest.
    bus.memory(|memory| layout.sort_by_key(|it| !memory.read_record(&it.name).works));
    let mut settings: Vec<_> = [Role::Input, Role::Signal, Role::Temperature]
        .into_iter()
        .filter_map(|role| model.readable(role))
        .collect();
    // A level that is on show must not grow old, even if nothing says what it should be.
    let dimming = model.readable(Role::Dimming);
    let shown = dimming.filter(|it| matches!(questions.held(it), Some(Ok(_))));
    for setting in plan.also.iter().chain(shown) {
        if !settings
            .iter()
            .chain(&layout)
            .any(|it| it.name == setting.name)
        {
            settings.push(setting);
        }
    }
    settings.retain(|it| it.is_readable() && it.name != power_or_probe(&model).name);
    for setting in settings {
        questions.read(setting).await?;
    }
    for (at, setting) in layout.into_iter().enumerate() {
        if !questions.read(setting).await? && at == 0 {
            break;
        }
    }
    read_seldom(questions, &model, now).await?;

    // It may have ignored them only because it was still starting.
    questions.notes.retry = match retry {
        _ if !questions.has_met_ignored => None,
        Some((_, wait)) if questions.retries_ignored => {
            let wait = (wait * BACK_OFF).min(LONGEST_BACK_OFF);
            Some((now + wait, wait))
        }
        Some(waiting) => Some(waiting),
        None => Some((now + period * 3, period * 3)),
    };
    Ok(())
}

/// The shutdown temperature, the timers and the clock.
async fn read_seldom(
    questions: &mut Questions<'_>,
    model: &Model,
    now: Instant,
) -> Result<(), Stop> {
    let read_at = *questions.notes.seldom_read_at.get_or_insert(now);
    let is_due = now >= read_at + SELDOM && !questions.skips_known;
    let celsius = questions.held_number(Role::Temperature);
    let coolest = questions.notes.coolest;
    let has_warmed = celsius
        .zip(coolest)
        .is_some_and(|(now, then)| now >= then + WARMING);
    let timers = model.settings.iter().filter(|it| it.group == Group::Timers);
    for setting in model
        .role(Role::ShutdownTemperature)
        .into_iter()
        .chain(timers)
    {
        let is_wanted = is_due
            || !matches!(questions.held(setting), Some(Ok(_) | Err(Cause::Refused)))
            || (has_warmed && setting.is(Role::ShutdownTemperature));
        if is_wanted && setting.is_readable() && !questions.is_likely_ignored(setting) {
            questions.read(setting).await?;
        }
    }
    if is_due {
        questions.notes.seldom_read_at = Some(now);
    }
    if !questions.skips_known || coolest.is_none() {
        let earlier = coolest.filter(|_| !has_warmed && !is_due);
        questions.notes.coolest = celsius.into_iter().chain(earlier).reduce(f64::min);
    }
    Ok(())
}
