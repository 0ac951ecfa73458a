//! Switching the display off and on again, to learn what answers in standby and how long it starts.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Busy, Enquiry, busy};
use crate::engine::examine::{changes, read_in_standby, time_startup};
use crate::engine::{Engine, Loan, Results, Task};
use crate::jobs::examine::{Examination, Fate, Finding, Grade, Read, Startup};
use crate::link::Config;
use crate::model::{Power, Role, Setting};
use crate::project::DisplayKey;

/// Enough to tell a display that answers all from one that answers its power, or nothing.
const MOST_READS: usize = 4;
/// A start that takes longer is worth a word about scripts.
const PROMPT_START: Duration = Duration::from_secs(2);

enum Phase {
    Consent,
    SwitchingOff(Task<Results>),
    Reading(Task<Option<Vec<Read>>>),
    AskingIfDark,
    /// The display and the user each say when it has started, in either order.
    Starting {
        task: Option<Task<Option<Startup>>>,
        /// `None` once the user has answered.
        watched_since: Option<Instant>,
    },
}

pub(super) struct StandbyTest {
    key: DisplayKey,
    config: Config,
    power: Arc<Setting>,
    /// Reads that the display answers while it is on.
    reads: Vec<Arc<Setting>>,
    loan: Loan,
    phase: Phase,
    pub(super) findings: Vec<Finding>,
}

fn judge_reads(reads: &[Read]) -> Finding {
    let list = |fates: &[Fate]| {
        let chosen = reads.iter().filter(|it| fates.contains(&it.fate()));
        let labels: Vec<&str> = chosen.map(|it| it.setting.label.as_str()).collect();
        labels.join(", ")
    };
    let answered = list(&[Fate::Answered, Fate::Odd]);
    let parts = [
        ("answers", &answered),
        ("refuses", &list(&[Fate::Refused])),
        ("ignores", &list(&[Fate::Ignored, Fate::Garbled])),
    ];
    let parts = parts.iter().filter(|(_, labels)| !labels.is_empty());
    let parts: Vec<String> = parts
        .map(|(verb, labels)| format!("{verb} {labels}"))
        .collect();
    let text = format!("In standby it {}.", parts.join("; it "));

    let power = reads.iter().find(|it| it.setting.is(Role::Power));
    if power.and_then(|it| it.report.value.as_ref()?.power()) == Some(Power::On) {
        Finding::new(Grade::Warning, text)
            .advising("It still reports power on, so its power cannot be verified.")
    } else if answered.is_empty() {
        Finding::new(Grade::Note, text).advising("While it is off, it looks like a display with no cable. Power on is sent all the same.")
    } else {
        Finding::new(Grade::Good, text)
    }
}

fn judge_startup(startup: Startup) -> Finding {
    let Some(time) = startup.answers_after else {
        return Finding::new(Grade::Fault, "It did not come back after power on.").advising(
            "Switch it on with its remote control, and look in its menu for a setting that keeps its port awake in standby.",
        );
    };
    let mut text = format!("It answers {:.1} s after power on.", time.as_secs_f32());
    if let Some(time) = startup.accepted_after {
        text = format!(
            "{text} It acknowledged the command only after {:.1} s.",
            time.as_secs_f32()
        );
    }
    if time <= PROMPT_START {
        return Finding::new(Grade::Good, text);
    }
    let wait = (time * 3 / 2).as_secs() + 1;
    Finding::new(Grade::Note, text).advising(format!("In a script, give power on --wait {wait}."))
}

impl StandbyTest {
    /// Sends nothing yet.
    pub(super) fn new(key: DisplayKey, found: &Examination) -> Result<Self, &'static str> {
        let power = found.config.model.writable(Role::Power);
        let answered = found.reads.iter().filter(|it| it.report.value.is_some());
        Ok(Self {
            key,
            config: found.config.clone(),
            power: power.ok_or("This model has no power command.")?.clone(),
            reads: answered
                .take(MOST_READS)
                .map(|it| it.setting.clone())
                .collect(),
            loan: Loan::default(),
            phase: Phase::Consent,
            findings: Vec::new(),
        })
    }

    pub(super) fn busy(&self) -> Option<Busy> {
        match &self.phase {
            Phase::SwitchingOff(task) => Some(busy(task, "Switching it off")),
            Phase::Reading(task) => Some(busy(task, "Reading")),
            Phase::Starting { task, .. } => Some(busy(task.as_ref()?, "Switching it on")),
            Phase::Consent | Phase::AskingIfDark => None,
        }
    }

    pub(super) fn enquiry(&self) -> Option<Enquiry> {
        Some(match self.phase {
            Phase::Consent => Enquiry {
                warning: Some(
                    "Its picture goes dark, and displays behind it on the cable may be cut off meanwhile. Some displays cannot be woken over the link, so have its remote control at hand.",
                ),
                ..Enquiry::consent(
                    "Check standby",
                    "The display is switched off and asked a few reads. Then it is switched on, and its start is timed. That can take two minutes.",
                    "Switch it off",
                )
            },
            Phase::AskingIfDark => Enquiry::new(
                "Has the picture gone dark?",
                "The display is switched on again as soon as you answer.",
                &["It is dark", "It still shows a picture"],
            ),
            Phase::Starting {
                watched_since: Some(_),
                ..
            } => Enquiry::new(
                "Wait for the picture",
                "It is being switched on. Press the button as soon as it shows a picture.",
                &["The picture is back"],
            ),
            _ => return None,
        })
    }

    pub(super) fn answer(&mut self, engine: &mut Engine, answer: Option<usize>) {
        let power = |power: Power| changes(self.key, [(self.power.clone(), power.into())]);
        match &mut self.phase {
            Phase::Consent if answer.is_some() => {
                engine.borrow(&self.loan, &power(Power::On));
                self.phase = Phase::SwitchingOff(engine.try_out(power(Power::Off)));
            }
            Phase::AskingIfDark => {
                let stayed_on = answer.is_some_and(|it| it > 0);
                self.findings.extend(answer.map(|_| {
                    if stayed_on {
                        Finding::new(Grade::Warning, "It acknowledged power off, but kept its picture.")
                            .advising("Look in its menu for a power lock. What it answered says nothing of standby.")
                    } else {
                        Finding::new(Grade::Good, "Its picture went dark on power off.")
                    }
                }));
                // One read besides power, since a display may answer that alone while it starts.
                let reads = self.reads.iter().take(2).cloned().collect();
                self.phase = Phase::Starting {
                    task: Some(engine.start(time_startup(self.key, reads))),
                    watched_since: (!stayed_on).then(Instant::now),
                };
            }
            Phase::Starting { watched_since, .. } => {
                if let Some((since, _)) = watched_since.take().zip(answer) {
                    let text = format!(
                        "Its picture was seen {} s after power on.",
                        since.elapsed().as_secs()
                    );
                    self.findings.push(Finding::new(Grade::Good, text));
                }
            }
            _ => {}
        }
    }

    /// Returns whether it has ended.
    pub(super) fn advance(&mut self, engine: &mut Engine) -> bool {
        match &mut self.phase {
            Phase::SwitchingOff(task) => {
                let Some(results) = task.take() else {
                    return false;
                };
                // One that goes on reporting power on may be off all the same.
                let mut reports = results.of_link(self.key.link);
                if let Some(failed) =
                    reports.find(|it| !it.outcome.is_good() && it.expected.is_none())
                {
                    self.findings.push(Finding {
                        advice: Vec::from_iter(failed.explain(&self.config)),
                        ..Finding::new(Grade::Fault, "It did not acknowledge power off.")
                    });
                    return true;
                }
                self.phase =
                    Phase::Reading(engine.start(read_in_standby(self.key, self.reads.clone())));
            }
            Phase::Reading(task) => {
                if let Some(reads) = task.take() {
                    let reads =
                        reads.filter(|reads| reads.iter().all(|it| it.fate() != Fate::NotAsked));
                    self.findings.extend(reads.as_deref().map(judge_reads));
                    self.phase = Phase::AskingIfDark;
                }
            }
            Phase::Starting {
                task,
                watched_since,
            } => {
                if let Some(startup) = task.as_mut().and_then(Task::take) {
                    *task = None;
                    self.findings
                        .push(judge_startup(startup.unwrap_or_default()));
                }
                return task.is_none() && watched_since.is_none();
            }
            Phase::Consent | Phase::AskingIfDark => {}
        }
        false
    }
}
