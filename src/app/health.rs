//! How each display is doing, and the polling that finds out.

use std::time::{Duration, Instant};

use super::links::Generation;
use super::{App, Level, LinkMessage, Notice, Purpose, Task};
use crate::bus::{Presence, Priority};
use crate::jobs::{self, Cause, Report};
use crate::model::Role;
use crate::project::{DisplayKey, LinkKey};
use crate::protocol::SetId;
use crate::text::count;

/// A display that is within this many °C of its shutdown temperature stands out.
const NEAR_SHUTDOWN: f64 = 10.0;

/// What the wall view shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlay {
    Layout,
    Health,
    Heat,
}

/// A link that is being polled: its displays, and the seconds between rounds.
pub(super) type Polled = (Generation, Vec<SetId>, u32);

pub(crate) struct Health {
    pub(crate) level: Level,
    /// The state in a word or two.
    pub(crate) headline: &'static str,
    /// Power, input and signal, as far as they are known.
    pub(crate) facts: Vec<String>,
    pub(crate) celsius: Option<f64>,
    /// Of the oldest reading shown.
    pub(crate) read_at: Option<Instant>,
}

impl App {
    /// Polling runs only while its results are on show.
    pub(super) fn keep_polling(&mut self) {
        let links = self
            .project()
            .links
            .iter()
            .filter(|_| self.overlay != Overlay::Layout);
        let wanted: Vec<Polled> = links
            .filter_map(|link| {
                Some((
                    self.links.worker(link.key)?.1,
                    link.ids(),
                    self.prefs.poll_seconds,
                ))
            })
            .collect();
        if wanted == self.polling {
            return;
        }
        self.cancel(|purpose| *purpose == Purpose::Poll);
        let mut task = Task::new(Purpose::Poll);
        for (generation, ids, seconds) in wanted.clone() {
            let pause = (seconds > 0).then(|| Duration::from_secs(seconds.into()));
            self.add_job(
                &mut task,
                generation.link,
                Priority::Background,
                async move |bus, tell| {
                    jobs::poll(bus, &ids, pause, tell).await;
                },
            );
        }
        self.polling = wanted;
        self.launch(task);
    }

    pub(super) fn poll_now(&mut self) {
        self.polling.clear();
        self.keep_polling();
    }

    pub(crate) fn health(&self, key: DisplayKey) -> Health {
        let known = |role: Role| self.live.known(key, role.name());
        let number = |role| known(role)?.value.number();
        let shown = [Role::Power, Role::Input, Role::Signal];
        let fact = |role: Role| {
            let text = self
                .model_of(key)?
                .readable(role)?
                .show(self.live.confirmed(key, role.name())?);
            Some(if role == Role::Power {
                format!("Power {}", text.to_lowercase())
            } else {
                text
            })
        };
        let planned = self
            .document
            .steps_of(key)
            .find(|step| step.setting.is(Role::Input));
        let celsius = number(Role::Temperature);
        let is = |role, value| known(role).is_some_and(|known| known.value.is(value));
        let (level, headline) = match self.live.presence(key) {
            _ if !self.is_connected(key.link) => (Level::Info, "not connected"),
            _ if self
                .link_state(key.link)
                .is_some_and(|state| matches!(state, crate::bus::LinkState::Reconnecting(_))) =>
            {
                (Level::Bad, "link down")
            }
            Presence::Unknown => (Level::Info, "not read yet"),
            Presence::Silent => (Level::Bad, "no reply"),
            Presence::Starting => (Level::Warning, "starting"),
            Presence::Refusing => (Level::Warning, "likely wrong model"),
            _ if celsius
                .zip(number(Role::ShutdownTemperature))
                .is_some_and(|(now, limit)| now + NEAR_SHUTDOWN >= limit) =>
            {
                (Level::Bad, "near shutdown")
            }
            _ if self.live.may_be_shared(key) => (Level::Warning, "likely shared ID"),
            _ if is(Role::Power, "off") => (Level::Warning, "off"),
            _ if planned
                .zip(known(Role::Input))
                .is_some_and(|(step, known)| step.value != known.value) =>
            {
                (Level::Warning, "wrong input")
            }
            _ if is(Role::Signal, "no-signal") => (Level::Warning, "no signal"),
            Presence::Answering => (Level::Good, "answering"),
        };
        let polled = shown.into_iter().chain([Role::Temperature]).filter(|role| {
            self.model_of(key)
                .is_some_and(|model| model.readable(*role).is_some())
        });
        let read_at = polled
            .filter_map(known)
            .map(|known| known.at)
            .min()
            .or_else(|| Some(self.live.known(key, &self.model_of(key)?.probe.name)?.at));
        Health {
            level,
            headline,
            facts: shown.into_iter().filter_map(fact).collect(),
            celsius,
            read_at,
        }
    }

    /// What to say if `reports` show a fault of a whole link, and not of one display.
    pub(super) fn link_trouble(&self, reports: &[(LinkKey, Report)]) -> Option<Notice> {
        let (link, report) = reports
            .iter()
            .find(|(_, report)| report.cause.as_ref().is_some_and(Cause::is_about_the_link))?;
        let notice = Notice::new(Level::Bad, self.explain(*link, report)?);
        if report.cause != Some(Cause::WrongModel) {
            return Some(notice);
        }
        let detect = LinkMessage::Scan {
            link: *link,
            detect: true,
        };
        Some(notice.offering("Detect the model", detect.into()))
    }

    /// The whole wall in one line.
    pub(crate) fn health_summary(&self) -> (Level, String) {
        let all: Vec<Health> = self
            .project()
            .displays()
            .map(|(key, _)| self.health(key))
            .collect();
        let mut kinds: Vec<(Level, &str)> = all
            .iter()
            .map(|health| (health.level, health.headline))
            .collect();
        kinds.sort_unstable_by(|a, b| b.cmp(a));
        let parts: Vec<String> = kinds
            .chunk_by(|a, b| a == b)
            .map(|run| format!("{} {}", run.len(), run[0].1))
            .collect();
        let warmest = all
            .iter()
            .filter_map(|health| health.celsius)
            .reduce(f64::max);
        let warmest = warmest
            .map(|celsius| format!(" Warmest {}.", self.prefs.temperature(celsius)))
            .unwrap_or_default();
        let level = match kinds[..] {
            [(Level::Good, _), .., (Level::Info, _)] | [] => Level::Info,
            [(level, _), ..] => level,
        };
        (
            level,
            format!(
                "{}: {}.{warmest}",
                count(all.len(), "display"),
                parts.join(", ")
            ),
        )
    }
}
