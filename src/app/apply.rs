//! Sending the batch, and how far each display has it.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::{
    App, Command, Dialog, Entry, GuideStep, Level, LinkMessage, Message, Notice, Purpose, Task,
};
use crate::bus::{Presence, Priority};
use crate::jobs::{self, Cause, Change, Outcome, Report, Subject, WriteOptions};
use crate::model::{Role, Value};
use crate::project::{DisplayKey, LinkKey, Step};
use crate::protocol::{SetId, describe_ids};
use crate::text::count;

/// How a step of the batch, or all the steps of a display, stand. The later wins over the earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TileState {
    /// Never applied, and not known.
    Untried,
    Good(Outcome),
    /// It was applied, but silence, a lost link or a key may have changed it since.
    Doubted,
    /// The layout or the display has changed since.
    Changed,
    /// It took the commands, but may be of a model to which they mean something else.
    WrongModel,
    Failed(Outcome),
    Sending,
}

impl TileState {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Untried => "not applied",
            Self::Good(outcome) | Self::Failed(outcome) => outcome.word(),
            Self::Doubted => "applied earlier",
            Self::Changed => "changed",
            Self::WrongModel => "likely wrong model",
            Self::Sending => "sending",
        }
    }
}

/// Which steps to send.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    All,
    Changes,
    Failed,
}

impl App {
    pub(crate) fn step_state(&self, step: &Step) -> TileState {
        let Some(entry) = self.live.entry(step.display, &step.setting.name) else {
            return TileState::Untried;
        };
        let Entry {
            known, last_write, ..
        } = entry;
        let written = last_write
            .as_ref()
            .filter(|report| report.wanted() == Some(&step.value));
        let agrees = known.as_ref().map(|known| known.value == step.value);
        match written.map(|report| report.outcome) {
            _ if entry.pending.is_some() => TileState::Sending,
            _ if entry.reported() == Some(&step.value) => TileState::Good(Outcome::Verified),
            Some(outcome) if !outcome.is_good() => TileState::Failed(outcome),
            _ if agrees == Some(false) => TileState::Changed,
            Some(_) if entry.confirmed().is_none() => TileState::Doubted,
            Some(outcome) => TileState::Good(outcome),
            None if last_write.is_some() => TileState::Changed,
            None => TileState::Untried,
        }
    }

    pub(crate) fn tile_state(&self, key: DisplayKey) -> TileState {
        let (mut worst, mut untried, mut written) = (TileState::Untried, false, false);
        for step in self.document.steps_of(key) {
            let state = self.step_state(step);
            (worst, untried) = (worst.max(state), untried || state == TileState::Untried);
            written |= self
                .live
                .entry(key, &step.setting.name)
                .is_some_and(|entry| entry.last_write.is_some());
        }
        if self.live.presence(key) == Presence::Refusing {
            return worst.max(TileState::WrongModel);
        }
        match worst {
            TileState::Good(_) | TileState::Doubted if untried && written => TileState::Changed,
            TileState::Good(_) if untried => TileState::Untried,
            TileState::Changed if !written => TileState::Untried,
            other => other,
        }
    }

    /// Why the display's last Apply failed, or was not read back.
    pub(crate) fn tile_trouble(&self, key: DisplayKey) -> Option<String> {
        let reports = self.document.steps_of(key).filter_map(|step| {
            self.live
                .entry(key, &step.setting.name)?
                .last_write
                .as_ref()
        });
        reports
            .min_by_key(|report| std::cmp::Reverse((report.outcome, report.cause.is_some())))
            .and_then(|report| self.explain(key.link, report))
    }

    pub(crate) fn explain(&self, link: LinkKey, report: &Report) -> Option<String> {
        report.explain(&self.project().link(link)?.config.endpoint)
    }

    /// Whether the display has confirmed this step's value since it was connected.
    pub(super) fn holds(&self, step: &Step) -> bool {
        self.live.confirmed(step.display, &step.setting.name) == Some(&step.value)
    }

    pub(super) fn steps_in(&self, scope: Scope) -> impl Iterator<Item = &Step> {
        self.document
            .plan
            .steps
            .iter()
            .filter(move |step| match scope {
                Scope::All => true,
                Scope::Changes => !self.holds(step),
                Scope::Failed => matches!(self.step_state(step), TileState::Failed(_)),
            })
    }

    pub(super) fn apply(&mut self, scope: Scope) {
        let changes = self
            .steps_in(scope)
            .map(|step| (step.display.link, Change::from(step)))
            .collect();
        self.write_batch(Purpose::Apply, changes, WriteOptions::FULL);
    }

    /// Marks `changes` as on their way, and sorts them by link. Those of a link that is not connected are skipped.
    pub(super) fn begin_writes(
        &mut self,
        task: &mut Task,
        changes: Vec<(LinkKey, Change)>,
    ) -> BTreeMap<LinkKey, Vec<Change>> {
        let mut by_link: BTreeMap<LinkKey, Vec<Change>> = BTreeMap::new();
        task.expected = changes.len();
        for (link, change) in changes {
            let key = DisplayKey {
                link,
                id: change.id,
            };
            self.live.entry_mut(key, &change.setting.name).pending =
                Some((task.id, change.value.clone()));
            task.writes.push((key, change.setting.name.clone()));
            if self.is_connected(link) {
                by_link.entry(link).or_default().push(change);
            } else if let Some(link) = self.project().link(link) {
                let cause = Some(Cause::LinkDown(format!(
                    "{} is not connected. Connect it, and try again.",
                    link.config.endpoint
                )));
                let report = Report {
                    cause,
                    ..Report::new(
                        change.id,
                        Subject::Write(change.setting),
                        Outcome::Skipped,
                        change.value,
                    )
                };
                self.live.record(task.id, key, &report);
                task.reports.push((key.link, report));
            }
        }
        by_link
    }

    pub(super) fn write_batch(
        &mut self,
        purpose: Purpose,
        changes: Vec<(LinkKey, Change)>,
        options: WriteOptions,
    ) {
        let mut task = Task::new(purpose);
        for (link, changes) in self.begin_writes(&mut task, changes) {
            self.add_job(&mut task, link, Priority::Job, async move |bus, tell| {
                jobs::write_all(bus, &changes, options, tell).await;
            });
        }
        self.launch(task);
    }

    /// Switches every display, with the preferred delay between one and the next, across links too.
    pub(super) fn power(&mut self, on: bool) {
        let change = |key: DisplayKey| {
            let setting = self
                .project()
                .link(key.link)?
                .config
                .model
                .role(Role::Power)
                .filter(|setting| setting.is_writable())?;
            Some((
                key.link,
                Change {
                    id: key.id,
                    setting: setting.clone(),
                    value: Some(Value::switch(on)),
                },
            ))
        };
        let changes = self
            .project()
            .displays()
            .filter_map(|(key, _)| change(key))
            .collect();
        let (mut task, delay) = (
            Task::new(Purpose::Power),
            Duration::from_millis(self.prefs.power_delay_ms.into()),
        );
        let mut turns = (0..).map(|turn| delay * turn);
        for (link, changes) in self.begin_writes(&mut task, changes) {
            let timed: Vec<_> = changes
                .into_iter()
                .map(|change| (turns.next().unwrap_or_default(), change))
                .collect();
            self.add_job(&mut task, link, Priority::Job, async move |bus, tell| {
                jobs::power_in_turn(bus, &timed, tell).await;
            });
        }
        self.launch(task);
    }

    /// `ID 2-3`, or `ID 2-3 on COM3; ID 1 on COM4`. `displays` are in order.
    fn list(&self, displays: &[(LinkKey, u8)]) -> String {
        let of_link = |own: &[(LinkKey, u8)]| {
            let ids: Vec<SetId> = own.iter().filter_map(|(_, id)| SetId::new(*id)).collect();
            let link = self
                .project()
                .link(own[0].0)
                .filter(|_| self.project().links.len() > 1);
            let place = link
                .map(|link| format!(" on {}", link.config.endpoint.short()))
                .unwrap_or_default();
            format!("ID {}{place}", describe_ids(&ids))
        };
        displays
            .chunk_by(|a, b| a.0 == b.0)
            .map(of_link)
            .collect::<Vec<_>>()
            .join("; ")
    }

    /// `4 displays verified, 2 displays no-reply (ID 2-3).`, from each display's worst outcome.
    fn tally(&self, worst: &BTreeMap<(LinkKey, u8), Outcome>) -> String {
        let outcomes: BTreeSet<Outcome> = worst.values().copied().collect();
        let failed = worst.values().filter(|outcome| !outcome.is_good()).count();
        let tally = outcomes.iter().map(|outcome| {
            let displays: Vec<_> = worst
                .iter()
                .filter(|(_, own)| *own == outcome)
                .map(|(display, _)| *display)
                .collect();
            let names = if failed > 1 && !outcome.is_good() {
                format!(" ({})", self.list(&displays))
            } else {
                String::new()
            };
            format!(
                "{} {}{names}",
                count(displays.len(), "display"),
                outcome.word()
            )
        });
        tally.collect::<Vec<_>>().join(", ") + "."
    }

    /// Says in one notice how a batch of writes ended.
    pub(super) fn sum_up(&mut self, task: &Task) {
        let mut worst: BTreeMap<(LinkKey, u8), Outcome> = BTreeMap::new();
        for (link, report) in &task.reports {
            let own = worst
                .entry((*link, report.to.number()))
                .or_insert(report.outcome);
            *own = report.outcome.max(*own);
        }
        let outcomes: BTreeSet<Outcome> = worst.values().copied().collect();
        let tally = self.tally(&worst);
        let mut text = tally.clone();
        let telling = task
            .reports
            .iter()
            .filter(|(_, report)| !matches!(report.cause, Some(Cause::GivenUp)));
        let telling = telling
            .rev()
            .max_by_key(|(_, report)| (report.outcome, report.cause.is_some()));
        let silent = |link, id: SetId| worst.get(&(link, id.get())) == Some(&Outcome::NoReply);
        let cable = self.project().links.iter().find_map(|link| {
            let own = task.reports.iter().filter(|(own, _)| *own == link.key);
            jobs::broken_cable(own.map(|(_, report)| report))
        });
        if let Some(mut trouble) = self.link_trouble(&task.reports) {
            trouble.text = format!("{tally} {}", trouble.text);
            // Writes that were only acknowledged before the cut are worth sending again too.
            if trouble.action.is_none() && task.purpose == Purpose::Apply {
                trouble = trouble.offering("Apply again", Command::Apply.into());
            }
            self.notice = Some(trouble);
            return;
        }
        if let Some(why) =
            cable.or_else(|| telling.and_then(|(link, report)| self.explain(*link, report)))
        {
            text = format!("{text} {why}");
        }
        let all_silent = |link: &&crate::project::Link| {
            !link.displays.is_empty() && link.ids().into_iter().all(|id| silent(link.key, id))
        };
        self.notice = Some(match self.project().links.iter().find(all_silent) {
            _ if task.reports.len() < task.expected => Notice::new(
                Level::Bad,
                "The link stopped before all was sent. Connect again, and try once more.",
            ),
            _ if outcomes.iter().all(|outcome| outcome.is_good()) => Notice::new(Level::Good, text),
            Some(link)
                if matches!(
                    telling,
                    Some((
                        _,
                        Report {
                            cause: Some(Cause::Silence),
                            ..
                        }
                    ))
                ) =>
            {
                let text = format!(
                    "{} is open, but no display answered. A scan finds the IDs that are there.",
                    link.config.endpoint
                );
                Notice::new(Level::Bad, text).offering(
                    "Scan",
                    LinkMessage::Scan {
                        link: link.key,
                        detect: false,
                    }
                    .into(),
                )
            }
            // What was verified before the cut may be gone too, so retrying the failures is not enough.
            _ if task.purpose == Purpose::Apply
                && task.was_cut
                && outcomes.contains(&Outcome::Mismatch) =>
            {
                let text = format!(
                    "{tally} The link was cut on the way, and displays lost values, as after a restart."
                );
                Notice::new(Level::Bad, text).offering("Apply again", Command::Apply.into())
            }
            _ if task.purpose == Purpose::Apply => Notice::new(
                if task.cancelled {
                    Level::Warning
                } else {
                    Level::Bad
                },
                text,
            )
            .offering("Retry failed", Message::Command(Command::RetryFailed)),
            _ => Notice::new(Level::Bad, text),
        });
        if task.purpose == Purpose::Apply {
            self.follow_good_apply();
        }
        self.ask_about_heat(task);
    }

    /// Points to what comes next, if the notice says that all went well.
    fn follow_good_apply(&mut self) {
        let Some(notice) = self.notice.take_if(|notice| notice.level == Level::Good) else {
            return;
        };
        self.notice =
            Some(notice.offering("Still separate pictures?", Dialog::Troubleshooting.into()));
        if self.guide == Some(GuideStep::Apply) {
            self.guide = Some(GuideStep::Save);
        }
    }
}
