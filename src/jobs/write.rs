//! Jobs that write settings and read them back: Apply, Restore, and each change in a panel.

use std::collections::HashSet;

use super::change::Stages;
use super::switch::Switched;
use super::watch::wait_for_start;
use super::{Cause, Change, Client, Event, Outcome, Report, Tell};
use crate::bus::{Handle, Presence, Priority};
use crate::protocol::SetId;

#[derive(Clone, Copy, Debug)]
pub(crate) struct WriteOptions {
    pub(crate) read_back: bool,
    /// Skip a shutdown temperature that would turn the display off.
    pub(crate) guard_heat: bool,
    /// Come back to a display that is starting, and wait for it.
    pub(crate) wait_for_starting: bool,
}

impl WriteOptions {
    pub(crate) const FULL: Self = Self {
        read_back: true,
        guard_heat: true,
        wait_for_starting: true,
    };
}

/// A change that was acknowledged, with its report and the time.
type Written<'a> = (&'a Change, Report, std::time::Instant);

/// The changes that wait for displays which are starting.
#[derive(Default)]
struct PutOff<'a> {
    changes: Vec<&'a Change>,
    /// Once one change of a display waits, all its later ones do, or they would lose their order.
    displays: HashSet<SetId>,
}

impl Client {
    /// Writes a change, unless it has to wait for its display to start.
    async fn write_or_put_off<'a>(
        &mut self,
        change: &'a Change,
        options: WriteOptions,
        put_off: &mut PutOff<'a>,
        tell: Tell<'_>,
    ) -> Option<Report> {
        let is_starting = put_off.displays.contains(&change.id)
            || self.bus.presence(change.id) == Presence::Starting;
        if !(options.wait_for_starting && is_starting) {
            let report = self.overwrite(change, options, tell).await;
            if !(options.wait_for_starting && report.cause == Some(Cause::Starting)) {
                return Some(self.with_earlier_try(report));
            }
            self.unanswered.push(report);
        }
        put_off.changes.push(change);
        put_off.displays.insert(change.id);
        None
    }

    /// A write that has gone out once may have been applied, so it cannot end as skipped.
    pub(super) fn with_earlier_try(&self, mut report: Report) -> Report {
        let is_same =
            |it: &Report| it.to == report.to && it.subject.name() == report.subject.name();
        if report.outcome == Outcome::Skipped && self.unanswered.iter().any(is_same) {
            report.outcome = Outcome::NoReply;
        }
        report
    }

    /// Writes all of `changes`, and gives those that are to be read back.
    async fn write_settings<'a>(
        &mut self,
        changes: &[&'a Change],
        options: WriteOptions,
        put_off: &mut PutOff<'a>,
        tell: Tell<'_>,
    ) -> Vec<Written<'a>> {
        let mut written = Vec::new();
        for &change in changes {
            let Some(report) = self.write_or_put_off(change, options, put_off, tell).await else {
                continue;
            };
            if report.outcome.is_good() && options.read_back && change.setting.is_readable() {
                tell(Event::Written);
                written.push((change, report, self.bus.now()));
            } else {
                tell(Event::Report(report));
            }
        }
        written
    }

    async fn read_all_back(
        &mut self,
        written: Vec<Written<'_>>,
        options: WriteOptions,
        tell: Tell<'_>,
    ) {
        let own = self.bus.clone();
        self.bus = own.at_most(Priority::Job);
        for (change, report, at) in written {
            let hold = self.bus.share(change.id, &change.setting.name).await;
            let mut report = self.read_back(change.id, report, at).await;
            drop(hold);
            if change.value.is_none() && report.outcome == Outcome::Mismatch {
                // The display's own hour may have turned between the two frames of its clock.
                report = self.write(change, options).await;
                if report.outcome.is_good() {
                    report = self.read_back(change.id, report, self.bus.now()).await;
                }
            }
            tell(Event::Report(report));
        }
        self.bus = own;
    }

    async fn write_inputs<'a>(
        &mut self,
        changes: &[&'a Change],
        options: WriteOptions,
        put_off: &mut PutOff<'a>,
        tell: Tell<'_>,
    ) -> Vec<Switched<'a>> {
        let mut switched = Vec::new();
        for &change in changes {
            if let Some(report) = self.write_or_put_off(change, options, put_off, tell).await {
                switched.extend(Switched::unless_failed(change, report, tell));
            }
        }
        switched
    }

    /// Every stage but power. Returns the changes of displays that are starting.
    async fn write_between_powers<'a>(
        &mut self,
        stages: &Stages<'a>,
        options: WriteOptions,
        tell: Tell<'_>,
    ) -> Vec<&'a Change> {
        let mut put_off = PutOff::default();
        let inputs = self.write_inputs(&stages.first_inputs, options, &mut put_off, tell);
        let switched = inputs.await;
        self.see_through(switched, options, tell).await;
        let settings = self.write_settings(&stages.settings, options, &mut put_off, tell);
        let written = settings.await;
        let inputs = self.write_inputs(&stages.last_inputs, options, &mut put_off, tell);
        let switched = inputs.await;
        // One write may change another setting, so only a read after a display's last write verifies.
        if written
            .iter()
            .any(|(change, ..)| switched.iter().any(|it| it.is_of(change.id)))
        {
            self.see_through(switched, options, tell).await;
        } else {
            self.confirm(switched, options, tell).await;
        }
        self.read_all_back(written, options, tell).await;
        put_off.changes
    }
}

/// Sends every change, and gives each one report. A dead display does not stop the rest.
pub(crate) async fn write_all(
    bus: &Handle,
    changes: &[Change],
    options: WriteOptions,
    tell: Tell<'_>,
) {
    let mut client = Client::new(bus);
    let stages = Stages::of(changes);
    let woken = client.switch_on(&stages.on, options, tell).await;

    if stages.on.len() + stages.off.len() == changes.len() {
        client.confirm(woken, options, tell).await;
    } else {
        client.see_through(woken, options, tell).await;
    }
    let put_off = client.write_between_powers(&stages, options, tell).await;
    if !put_off.is_empty() {
        tell(Event::waiting_for_start());
        wait_for_start(bus, put_off.iter().map(|change| change.id).collect()).await;
        for change in &put_off {
            client.given_up.remove(&change.id);
        }
        let options = WriteOptions {
            wait_for_starting: false,
            ..options
        };
        client
            .write_between_powers(&Stages::of(put_off), options, tell)
            .await;
    }
    client.switch_off(&stages.off, options, tell).await;
}
