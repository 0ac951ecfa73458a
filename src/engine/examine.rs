//! The work of a display test: its reads, and the harmless writes that it puts back.

use std::sync::Arc;

use super::work::Intent;
use super::{Changes, Engine, Loan, Results, Task, Work};
use crate::bus::Priority;
use crate::jobs::examine::{self, Examination, Finding, Grade, Read, Startup, TestOptions};
use crate::jobs::{Change, Outcome, Report};
use crate::link::Config;
use crate::model::{Power, Role, Setting, Value};
use crate::project::{DisplayKey, LinkKey};

/// Settings that nobody sees change by one step. Volume is not among them, since writing it may
/// lift a mute.
const HARMLESS: [Role; 3] = [Role::Dimming, Role::Brightness, Role::Contrast];

/// Reserve the link first.
pub(crate) fn examine(link: LinkKey, options: TestOptions) -> Work<Option<Examination>> {
    Work::on(link, Priority::Scan, async move |bus, tell| {
        examine::examine(bus, options, tell).await
    })
}

pub(crate) fn read_in_standby(
    key: DisplayKey,
    settings: Vec<Arc<Setting>>,
) -> Work<Option<Vec<Read>>> {
    Work::on(key.link, Priority::Live, async move |bus, tell| {
        examine::read_in_standby(bus, key.id, &settings, tell).await
    })
}

/// Borrow the power first.
pub(crate) fn time_startup(key: DisplayKey, settings: Vec<Arc<Setting>>) -> Work<Option<Startup>> {
    let work = Work::on(key.link, Priority::Live, async move |bus, tell| {
        examine::time_startup(bus, key.id, &settings, tell).await
    });
    work.meant_as(Intent::Trying)
}

pub(crate) fn changes(
    key: DisplayKey,
    values: impl IntoIterator<Item = (Arc<Setting>, Value)>,
) -> Changes {
    let change = |(setting, value)| Change {
        id: key.id,
        setting,
        value: Some(value),
    };
    values
        .into_iter()
        .map(|it| (key.link, change(it)))
        .collect()
}

/// What the display holds, as it has just reported, or else as it was last written.
pub(crate) fn held(
    engine: &Engine,
    key: DisplayKey,
    found: &Examination,
    setting: &Setting,
) -> Option<Value> {
    let own = engine.own_value(key, setting).or(found.value(setting));
    own.filter(|value| setting.accepts(value)).cloned()
}

/// Whether what a dropped loan owes to the display has gone back, or has met trouble.
pub(crate) fn is_settled(engine: &mut Engine, key: DisplayKey) -> bool {
    engine.tidy();
    let owed = engine.owed().filter(|it| it.display == key).count();
    owed == engine.overdue().filter(|it| it.display == key).count()
}

/// What is still owed to the display, if anything is.
pub(crate) fn unpaid(engine: &Engine, key: DisplayKey) -> Option<Finding> {
    let owed = engine.owed().filter(|it| it.display == key);
    let values: Vec<String> = owed
        .map(|it| format!("{} {}", it.setting.label, it.setting.show(&it.value)))
        .collect();
    let text = format!(
        "These values could not be put back yet: {}.",
        values.join(", ")
    );
    (!values.is_empty()).then(|| Finding::new(Grade::Fault, text))
}

fn one_step_from(setting: &Setting, value: &Value) -> Option<Value> {
    let (range, now) = setting.range().zip(value.number())?;
    let step = range.step.get();
    let beside = [now - step, now + step].map(|it| range.nearest(it));
    beside.into_iter().find(|it| it != value)
}

/// Writes each harmless setting one step from its value, and has that put back. Dropping it at any
/// point has the same effect.
pub(crate) struct WriteTest {
    key: DisplayKey,
    /// Held until the writes have ended.
    writing: Option<(Task<Results>, Loan)>,
    pub(crate) reports: Vec<Report>,
    /// The labels of the settings whose value is not known, and which are therefore left alone.
    left_alone: Vec<String>,
    dims_itself: bool,
}

impl WriteTest {
    pub(crate) fn permit(found: &Examination) -> Result<(), &'static str> {
        if !found.is_complete() {
            Err("The reads must run to their end first.")
        } else if found.power() == Some(Power::Off) {
            Err("The display is in standby. Switch it on, and test again.")
        } else {
            Ok(())
        }
    }

    /// The link must be set so that it reaches the display.
    pub(crate) fn begin(engine: &mut Engine, key: DisplayKey, found: &Examination) -> Self {
        let model = &found.config.model;
        let mut settings: Vec<_> = HARMLESS
            .iter()
            .filter_map(|it| model.writable(*it))
            .collect();
        if settings.is_empty() && model.probe.table.is_some() && model.probe.is_writable() {
            // A colour trim.
            settings.push(&model.probe);
        }

        let (mut back, mut tried, mut left_alone) = (Vec::new(), Vec::new(), Vec::new());
        for setting in settings {
            let old = held(engine, key, found, setting);
            match old.and_then(|old| Some((one_step_from(setting, &old)?, old))) {
                Some((new, old)) => {
                    tried.push((setting.clone(), new));
                    back.push((setting.clone(), old));
                }
                None => left_alone.push(setting.label.clone()),
            }
        }
        if tried.is_empty() && found.power() == Some(Power::On) {
            // It changes nothing, and still shows whether a write is acknowledged.
            let power = model.writable(Role::Power);
            tried.extend(power.map(|it| (it.clone(), Power::On.into())));
        }

        let loan = Loan::default();
        engine.borrow(&loan, &changes(key, back));
        Self {
            key,
            writing: Some((engine.try_out(changes(key, tried)), loan)),
            reports: Vec::new(),
            left_alone,
            dims_itself: found.value_of(Role::AutoDimming).and_then(Value::as_switch) == Some(true),
        }
    }

    /// Returns whether it has ended.
    pub(crate) fn advance(&mut self, engine: &mut Engine) -> bool {
        if let Some((task, _)) = &mut self.writing {
            let Some(results) = task.take() else {
                return false;
            };
            self.reports = results.of_link(self.key.link).cloned().collect();
            self.writing = None;
        }
        is_settled(engine, self.key)
    }

    /// Ends the writes early. What they have changed goes back all the same.
    pub(crate) fn cancel(&self) {
        if let Some((task, _)) = &self.writing {
            task.cancel();
        }
    }

    fn finding(&self, report: &Report, link: &Config) -> Finding {
        let label = report.subject.label();
        let wanted = report.show(report.wanted());
        match report.outcome {
            Outcome::Verified | Outcome::Acknowledged
                if report.subject.role() == Some(Role::Power) =>
            {
                Finding::new(
                    Grade::Good,
                    "It acknowledges a write: it was told to be on, which it was already.",
                )
            }
            Outcome::Verified => Finding::new(
                Grade::Good,
                format!("It took {label} {wanted}, and reported it back."),
            ),
            Outcome::Acknowledged => Finding::new(
                Grade::Note,
                format!("It acknowledged {label} {wanted}, which could not be read back."),
            ),
            Outcome::Mismatch => {
                let held = report.show(report.value.as_ref());
                let text = format!("It acknowledged {label} {wanted}, but reports {held}.");
                if self.dims_itself && report.subject.role() == Some(Role::Dimming) {
                    let cure = "Auto dimming is on. Turn it off to set the light by hand.";
                    Finding::new(Grade::Warning, text).advising(cure)
                } else {
                    let cure = "Look in the display's menu for a lock, or a picture mode that fixes this value.";
                    Finding::new(Grade::Fault, text).advising(cure)
                }
            }
            outcome => Finding {
                advice: Vec::from_iter(report.explain(link)),
                ..Finding::new(
                    Grade::Fault,
                    format!("Writing {label} {wanted}: {}.", outcome.in_plain_words()),
                )
            },
        }
    }

    pub(crate) fn findings(&self, engine: &Engine, link: &Config) -> Vec<Finding> {
        let mut findings: Vec<_> = self
            .reports
            .iter()
            .map(|it| self.finding(it, link))
            .collect();
        if !self.left_alone.is_empty() {
            let text = format!(
                "Not written, since the old value cannot be read and so could not be put back: {}.",
                self.left_alone.join(", ")
            );
            findings.push(Finding::new(Grade::Note, text));
        }
        let has_changed = self
            .reports
            .iter()
            .any(|it| it.subject.role() != Some(Role::Power));
        if has_changed && unpaid(engine, self.key).is_none() {
            findings.push(Finding::new(Grade::Good, "The old values are back."));
        }
        findings
    }
}
