//! Power and inputs, which take a display time.
//!
//! After a switch it may be deaf, or go on reporting the old value. And it may carry the chain, so
//! that the displays behind it hear nothing while it is in standby or starting.

use std::collections::{HashSet, VecDeque};
use std::time::{Duration, Instant};

use super::watch::wait_for_start;
use super::{Cause, Change, Client, Event, Outcome, Report, Tell, WriteOptions};
use crate::bus::{Presence, Priority, RetryPolicy};
use crate::model::Power;
use crate::protocol::SetId;

/// How long a display may go on reporting the old power or input.
const LONGEST_LAG: Duration = Duration::from_secs(10);
const LOOK_AGAIN: Duration = Duration::from_millis(400);
/// A display may be deaf after a switch, and that must not cost three time-outs.
const READ_BACK: RetryPolicy = RetryPolicy::Tries(2);

/// A switch that a display has acknowledged, and whose report is still to be told.
pub(super) struct Switched<'a> {
    change: &'a Change,
    report: Report,
    /// When it first reported another value.
    lagging_since: Option<Instant>,
}

impl<'a> Switched<'a> {
    pub(super) fn is_of(&self, id: SetId) -> bool {
        self.change.id == id
    }

    /// A failure is told at once.
    pub(super) fn unless_failed(
        change: &'a Change,
        report: Report,
        tell: Tell<'_>,
    ) -> Option<Self> {
        if !report.outcome.is_good() {
            tell(Event::Report(report));
            return None;
        }
        tell(Event::Written);
        Some(Self {
            change,
            report,
            lagging_since: None,
        })
    }
}

impl Client {
    /// The last word on a switch, or `None` while the display may still be catching up.
    async fn look_at(
        &mut self,
        switched: &mut Switched<'_>,
        options: WriteOptions,
    ) -> Option<Report> {
        let Change { id, setting, value } = switched.change;
        let report = switched.report.clone();
        // A display that was switched off may well stay silent.
        if !switched.change.is_power(Power::Off) {
            self.wait_for_answer(*id).await;
        }
        if !options.read_back || !setting.is_readable() {
            return Some(report);
        }
        match self.read(*id, setting, READ_BACK).await {
            Ok(read) if Some(&read) == value.as_ref() => Some(Report {
                outcome: Outcome::Verified,
                ..report
            }),
            Ok(read) => {
                let now = self.bus.now();
                let since = *switched.lagging_since.get_or_insert(now);
                if now < since + LONGEST_LAG {
                    return None;
                }
                Some(self.with_override(*id, report.mismatched(read)).await)
            }
            Err(failure) => Some(Report {
                cause: Some(failure.cause),
                ..report
            }),
        }
    }

    /// Reads switches back in turn, so that their displays catch up side by side. Returns those
    /// that are still open at `until`.
    async fn confirm_until<'a>(
        &mut self,
        mut open: Vec<Switched<'a>>,
        until: Option<Instant>,
        options: WriteOptions,
        tell: Tell<'_>,
    ) -> Vec<Switched<'a>> {
        let own = self.bus.clone();
        self.bus = own.at_most(Priority::Job);
        let is_over = || until.is_some_and(|until| own.now() >= until);
        loop {
            for mut switched in std::mem::take(&mut open) {
                if !is_over()
                    && let Some(report) = self.look_at(&mut switched, options).await
                {
                    tell(Event::Report(report));
                } else {
                    open.push(switched);
                }
            }
            if open.is_empty() || is_over() {
                break;
            }
            self.bus.sleep(LOOK_AGAIN).await;
        }
        self.bus = own;
        open
    }

    /// Reports on each switch, and does not wait for a display that has gone deaf.
    pub(super) async fn confirm(
        &mut self,
        switched: Vec<Switched<'_>>,
        options: WriteOptions,
        tell: Tell<'_>,
    ) {
        self.confirm_until(switched, None, options, tell).await;
    }

    /// Waits until each display answers, or has been silent for too long to be starting.
    pub(super) async fn wait_until_started(&mut self, ids: &[SetId], tell: Tell<'_>) {
        self.given_up.retain(|id| !ids.contains(id));
        let mut starting = VecDeque::new();
        for &id in ids {
            let failure = self.probe(id, RetryPolicy::Tries(1)).await.err();
            if failure.is_some_and(|failure| failure.cause == Cause::Starting) {
                starting.push_back(id);
            }
        }
        if !starting.is_empty() {
            tell(Event::waiting_for_start());
            wait_for_start(&self.bus, starting).await;
        }
        self.given_up.retain(|id| !ids.contains(id));
    }

    /// Reports on each switch once its display answers again, for a job that has more to write.
    pub(super) async fn see_through(
        &mut self,
        switched: Vec<Switched<'_>>,
        options: WriteOptions,
        tell: Tell<'_>,
    ) {
        let mut open = Vec::new();
        for mut switched in switched {
            match self.look_at(&mut switched, options).await {
                Some(report) if report.outcome == Outcome::Verified => tell(Event::Report(report)),
                _ => open.push(switched),
            }
        }
        let ids: Vec<SetId> = open.iter().map(|it| it.change.id).collect();
        self.wait_until_started(&ids, tell).await;
        self.confirm(open, options, tell).await;
        // A silent read-back does not cost a display the rest of the job.
        self.given_up.retain(|id| !ids.contains(id));
    }

    /// The nearest display before `id` that may be starting, and so may keep the chain from it.
    fn carrier_of(&self, id: SetId) -> Option<SetId> {
        let before = id.up_to().filter(|other| *other < id);
        before.filter(|other| self.is_excused(*other)).last()
    }

    /// Switches displays on. One that is silent behind a starting display gets another try later.
    pub(super) async fn switch_on<'a>(
        &mut self,
        changes: &[&'a Change],

        options: WriteOptions,
        tell: Tell<'_>,
    ) -> Vec<Switched<'a>> {
        let mut woken = Vec::new();
        let mut due = changes.to_vec();
        // Each carrier excuses one round, so the rounds come to an end.
        let mut spent = HashSet::new();
        while !due.is_empty() {
            let mut carriers = HashSet::new();
            // The carrier of the last display, if the round ends in silence.
            let mut blocker = None;
            for change in std::mem::take(&mut due) {
                let report = self.overwrite(change, options, tell).await;
                let is_silent = matches!(report.cause, Some(Cause::Silence | Cause::Starting));
                let carrier = self.carrier_of(change.id);
                if is_silent && carrier.is_some_and(|carrier| !spent.contains(&carrier)) {
                    blocker = carrier;
                    carriers.extend(carrier);
                    self.unanswered.push(report);
                    due.push(change);
                    continue;
                }
                if report.outcome.is_good() {
                    blocker = None;
                }
                let report = self.with_earlier_try(report);
                woken.extend(Switched::unless_failed(change, report, tell));
            }
            spent.extend(carriers);
            if let Some(blocker) = blocker {
                self.wait_until_started(&[blocker], tell).await;
                // It may pass nothing on until it reports that it is on.
                let own = woken.extract_if(.., |it| it.change.id == blocker);
                self.confirm(own.collect(), options, tell).await;
            }
            for change in &due {
                self.given_up.remove(&change.id);
            }
        }
        woken
    }

    /// Switches displays off in the order given, which ends at the near end of the chain.
    pub(super) async fn switch_off(
        &mut self,
        changes: &[&Change],

        options: WriteOptions,
        tell: Tell<'_>,
    ) {
        let Some(nearest) = changes.last().map(|change| change.id) else {
            return;
        };
        let mut open = Vec::new();
        for &change in changes {
            if change.id == nearest {
                // The others may be out of reach afterwards. But a long wall that is silent in
                // standby must not keep its first display lit for minutes.
                let until = self.bus.now() + LONGEST_LAG + LOOK_AGAIN * 2;
                open = self.confirm_until(open, Some(until), options, tell).await;
            }

            let report = self.overwrite(change, options, tell).await;
            if report.outcome.is_good() {
                self.note_switched_off(change, nearest);
            }
            open.extend(Switched::unless_failed(change, report, tell));
        }
        self.confirm(open, options, tell).await;
    }

    /// Keeps witnesses to the link while the wall goes dark: a display in standby still takes
    /// power off, and the nearest one, which is still on, tells a cut further down from a cut link.
    fn note_switched_off(&mut self, change: &Change, nearest: SetId) {
        if self.bus.presence(nearest) != Presence::Silent {
            let probe = self.probe_frame(nearest);
            self.stand_in_probes.insert(nearest, probe);
        }
        if let Some(&frame) = change.frames_at(self.bus.local_time()).first() {
            self.stand_in_probes.insert(change.id, frame);
        }
    }
}
