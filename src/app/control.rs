//! Reading and changing the selected displays: the settings panel, the remote and raw send.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::tasks::Finding;
use super::{App, Level, Message, Purpose, Question, Task};
use crate::bus::{Presence, Priority};
use crate::jobs::{self, Cause, Change, Item, Outcome, Raw, WriteOptions};
use crate::model::{Model, Role, Value};
use crate::project::{DisplayKey, LinkKey};
use crate::protocol::Address;
use crate::text::count;

/// A value that was read this recently is not read again for a new selection.
const FRESH: Duration = Duration::from_secs(3);

/// Where the user's hand is on a slider.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hand {
    /// A silent display is left out, or its time-outs would hold up the others.
    Moving,
    /// Now the silent ones get the value.
    Released,
    /// Not a slider.
    Away,
}

#[derive(Clone)]
pub(crate) enum Control {
    /// The settings that are in sight, which are read first.
    Watch(Vec<Arc<str>>),
    ReadAgain,
    /// A value as people type it, for every selected display.
    Set {
        setting: Arc<str>,
        text: String,
        hand: Hand,
    },
    SetClock,
    /// Writes that the user has agreed to despite the heat.
    Force(Vec<(LinkKey, Change)>),
    Key {
        name: String,
        to_all: bool,
    },
    Action {
        name: String,
        agreed: bool,
    },
    Raw {
        link: LinkKey,
        text: String,
        agreed: bool,
    },
}

impl From<Control> for Message {
    fn from(control: Control) -> Self {
        Self::Control(control)
    }
}

#[derive(Default)]
pub(crate) struct Controls {
    /// What was in sight at the last [`Control::Watch`]. `None` asks the panel for a new one.
    pub(crate) watched: Option<Vec<Arc<str>>>,
    /// Values that were asked for before this are to be read again.
    since: Option<Instant>,
    /// The setting whose typed value was refused, and why.
    pub(crate) typo: Option<(Arc<str>, String)>,
    /// The last key's label, and its outcome once that is known.
    pub(crate) last_key: Option<(String, Option<Outcome>)>,
    pub(crate) raw_result: Option<Result<String, String>>,
}

impl Controls {
    /// Has the panel read what is not known, or not fresh.
    pub(super) fn read_again(&mut self) {
        (self.watched, self.since, self.typo) = (None, None, None);
    }
}

impl App {
    pub(crate) fn model_of(&self, key: DisplayKey) -> Option<&Arc<Model>> {
        self.project().link(key.link).map(|link| &link.config.model)
    }

    /// The displays that the remote controls, of those that can be reached.
    pub(crate) fn remote_targets(&self, to_all: bool) -> Vec<DisplayKey> {
        let keys = if to_all {
            self.project().displays().map(|(key, _)| key).collect()
        } else {
            self.selection.keys()
        };
        keys.into_iter()
            .filter(|key| self.is_connected(key.link))
            .collect()
    }

    pub(super) fn control(&mut self, control: Control) {
        match control {
            Control::Watch(in_sight) => self.read_selection(in_sight),
            Control::ReadAgain => {
                (self.controls.since, self.controls.watched) = (Some(Instant::now()), None);
            }
            Control::Set {
                setting,
                text,
                hand,
            } => self.set(&setting, Some(&text), hand),
            Control::SetClock => self.set(&Role::Clock.name().into(), None, Hand::Away),
            Control::Force(changes) => self.write_live(changes, false),
            Control::Key { name, to_all } => self.press(&name, to_all),
            Control::Action { name, agreed } => self.act(&name, agreed),
            Control::Raw { link, text, agreed } => self.send_raw(link, text, agreed),
        }
    }

    fn read_selection(&mut self, in_sight: Vec<Arc<str>>) {
        self.cancel(|purpose| *purpose == Purpose::Read);
        let since = *self.controls.since.get_or_insert_with(|| {
            Instant::now()
                .checked_sub(FRESH)
                .unwrap_or_else(Instant::now)
        });
        let mut by_link: BTreeMap<LinkKey, Vec<Item>> = BTreeMap::new();
        for key in self.selection.keys() {
            let settings = self
                .model_of(key)
                .into_iter()
                .flat_map(|model| &model.settings)
                .filter(|setting| setting.is_readable());
            let is_due = |name: &str| {
                self.live.entry(key, name).is_none_or(|entry| {
                    let is_doubted = entry.known.is_some()
                        && entry.confirmed().is_none()
                        && entry.failed_read.is_none();
                    is_doubted || entry.asked_at.is_none_or(|at| at < since)
                })
            };
            by_link.entry(key.link).or_default().extend(
                settings
                    .filter(|setting| is_due(&setting.name))
                    .map(|setting| (key.id, setting.clone())),
            );
        }
        let mut task = Task::new(Purpose::Read);
        for (link, mut items) in by_link.into_iter().filter(|(_, items)| !items.is_empty()) {
            items.sort_by_key(|(_, setting)| !in_sight.contains(&setting.name));
            self.add_job(&mut task, link, Priority::Job, async move |bus, tell| {
                jobs::read_all(bus, &items, tell).await;
            });
        }
        self.launch(task);
        self.controls.watched = Some(in_sight);
    }

    /// With no `text`, it writes this computer's time. Nothing is sent unless every model takes the value.
    fn set(&mut self, name: &Arc<str>, text: Option<&str>, hand: Hand) {
        let is_meant = |key: &DisplayKey| {
            hand == Hand::Away
                || (self.live.presence(*key) == Presence::Silent) == (hand == Hand::Released)
        };
        let change = |key: DisplayKey| {
            let setting = self
                .model_of(key)?
                .setting(name)
                .filter(|setting| setting.is_writable())?
                .clone();
            Some(
                text.map(|text| setting.parse(text))
                    .transpose()
                    .map(|value| {
                        (
                            key.link,
                            Change {
                                id: key.id,
                                setting,
                                value,
                            },
                        )
                    }),
            )
        };
        match self
            .selection
            .keys()
            .into_iter()
            .filter(is_meant)
            .filter_map(change)
            .collect()
        {
            Ok(changes) => {
                self.controls.typo = None;
                self.write_live(changes, true);
            }
            Err(reason) => self.controls.typo = Some((name.clone(), reason.to_string())),
        }
    }

    /// Each write takes the place of an earlier one to the same setting that has not gone out.
    pub(super) fn write_live(&mut self, changes: Vec<(LinkKey, Change)>, guard_heat: bool) {
        let (mut task, options) = (
            Task::new(Purpose::Write),
            WriteOptions {
                guard_heat,
                wait_for_starting: false,
                read_back: true,
            },
        );
        for (link, changes) in self.begin_writes(&mut task, changes) {
            // Power goes along the chain in an order of its own, which takes one job.
            let is_one_job =
                |a: &Change, b: &Change| a.setting.is(Role::Power) && b.setting.is(Role::Power);
            for changes in changes.chunk_by(is_one_job).map(<[Change]>::to_vec) {
                let id = changes[0].id;
                let name = changes[0].setting.name.clone();
                let shape = |job: crate::bus::Job| job.superseding(id, name);
                self.add_shaped_job(
                    &mut task,
                    link,
                    Priority::Live,
                    shape,
                    async move |bus, tell| {
                        jobs::write_all(bus, &changes, options, tell).await;
                    },
                );
            }
        }
        self.launch(task);
    }

    pub(super) fn written(&mut self, task: &Task) {
        self.ask_about_heat(task);
        // While aligning, the settings panel may not be there to show it.
        let failed = task.reports.iter().find(|(_, report)| {
            !report.outcome.is_good() && report.cause != Some(Cause::Cancelled)
        });
        if let Some(why) = failed
            .filter(|(_, report)| {
                report
                    .subject
                    .setting()
                    .is_some_and(|it| it.is_of_the_wall())
            })
            .and_then(|(link, report)| self.explain(*link, report))
        {
            self.tell(Level::Bad, why);
        }
    }

    pub(super) fn ask_about_heat(&mut self, task: &Task) {
        let hot = task
            .reports
            .iter()
            .filter(|(_, report)| matches!(report.cause, Some(Cause::TooHot(_))));
        let (warnings, changes): (Vec<String>, Vec<_>) = hot
            .filter_map(|(link, report)| {
                let change = Change {
                    id: report.to.id()?,
                    setting: report.subject.setting()?.clone(),
                    value: report.value.clone(),
                };
                Some((self.explain(*link, report)?, (*link, change)))
            })
            .unzip();
        if let Some(first) = warnings.first() {
            let others = if warnings.len() > 1 {
                format!(" So would {} more.", warnings.len() - 1)
            } else {
                String::new()
            };
            self.ask(
                Question::new(
                    "Set a shutdown temperature this low?",
                    format!("{first}{others}"),
                )
                .answer("Set it anyway", Control::Force(changes).into()),
            );
        }
    }

    fn addresses(&self, keys: &[DisplayKey]) -> BTreeMap<LinkKey, Vec<Address>> {
        let mut by_link: BTreeMap<LinkKey, Vec<Address>> = BTreeMap::new();
        for key in keys.iter().filter(|key| self.is_connected(key.link)) {
            by_link.entry(key.link).or_default().push(key.id.into());
        }
        by_link
    }

    fn press(&mut self, name: &str, to_all: bool) {
        // Reads could disturb the menu that the key opens.
        self.cancel(|purpose| *purpose == Purpose::Read);
        let mut task = Task::new(Purpose::Key);
        for (link, to) in self.addresses(&self.remote_targets(to_all)) {
            let Some(model) = self
                .project()
                .link(link)
                .map(|link| link.config.model.clone())
            else {
                continue;
            };
            let Some(key) = model.key(name).cloned() else {
                continue;
            };
            let to = if to_all && model.wildcard {
                vec![Address::Wildcard]
            } else {
                to
            };
            self.controls.last_key = Some((key.label.clone(), None));
            self.add_job(&mut task, link, Priority::Key, async move |bus, tell| {
                jobs::press(bus, &to, &[key], tell).await;
            });
        }
        self.launch(task);
    }

    pub(super) fn pressed(&mut self, task: &Task) {
        self.controls.read_again();
        let Some((link, report)) = task.reports.iter().max_by_key(|(_, report)| report.outcome)
        else {
            return;
        };
        if self.task(|purpose| *purpose == Purpose::Key).is_none() {
            self.controls
                .last_key
                .iter_mut()
                .for_each(|(_, outcome)| *outcome = Some(report.outcome));
        }
        if let Some(why) = self.explain(*link, report) {
            self.tell(Level::Bad, why);
        }
    }

    fn act(&mut self, name: &str, agreed: bool) {
        let mut task = Task::new(Purpose::Action);
        for (link, to) in self.addresses(&self.selection.keys()) {
            let Some(action) = self
                .project()
                .link(link)
                .and_then(|link| link.config.model.find_action(name).ok().cloned())
            else {
                continue;
            };
            if let Some(warning) = action.warning.as_ref().filter(|_| !agreed) {
                let title = format!(
                    "{} on {}?",
                    action.label,
                    count(self.selection.displays.len(), "display")
                );
                return self.ask(
                    Question::new(title, warning).answer(
                        "Go on",
                        Control::Action {
                            name: name.into(),
                            agreed: true,
                        }
                        .into(),
                    ),
                );
            }
            self.add_job(&mut task, link, Priority::Live, async move |bus, tell| {
                jobs::act(bus, &to, &action, tell).await;
            });
        }
        self.launch(task);
    }

    fn send_raw(&mut self, link: LinkKey, text: String, agreed: bool) {
        let Some(model) = self
            .project()
            .link(link)
            .map(|link| link.config.model.clone())
        else {
            return;
        };
        self.controls.raw_result = None;
        let raw = match Raw::parse(&text, &model) {
            Ok(raw) => raw,
            Err(error) => return self.controls.raw_result = Some(Err(error.to_string())),
        };
        if let Some(warning) = raw.warning(&model).filter(|_| !agreed) {
            return self.ask(
                Question::new("Send these bytes?", warning).answer(
                    "Send anyway",
                    Control::Raw {
                        link,
                        text,
                        agreed: true,
                    }
                    .into(),
                ),
            );
        }
        if let Some(to) = raw.touches(&model) {
            self.live
                .doubt(|key| key.link == link && to.id().is_none_or(|id| id == key.id));
        }
        self.run(Purpose::Raw, link, Priority::Live, async move |bus, _| {
            Finding::Raw(
                raw.send(bus)
                    .await
                    .map_err(|error: jobs::RawError| error.to_string()),
            )
        });
    }

    pub(super) fn raw_sent(&mut self, finding: Finding) {
        if let Finding::Raw(result) = finding {
            self.controls.raw_result = Some(result);
        }
    }

    /// How many minutes a display's clock is off, if a timer that is on depends on it and it is wrong.
    pub(crate) fn timer_clock_error(&self, key: DisplayKey) -> Option<i64> {
        Role::TIMERS.iter().find(|timer| {
            self.live
                .known(key, timer.name())
                .is_some_and(|known| known.value.is("on"))
        })?;
        let clock = self.live.known(key, Role::Clock.name())?;
        let then = crate::model::TimeOfDay::from_seconds(
            (crate::bus::local_time() - clock.at.elapsed().as_secs_f64()) as i64,
            true,
        );
        Some(Value::time(&clock.value)?.ahead_of(then) / 60).filter(|minutes| minutes.abs() >= 2)
    }
}
