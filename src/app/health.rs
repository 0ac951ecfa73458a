//! How each display is doing, and the polling that finds out.

use std::time::{Duration, Instant};

use super::{Desk, Level, Prefs, Status, WallTruth, summary};
use crate::bus::{LinkState, Presence};
use crate::jobs::Cause;
use crate::model::Role;
use crate::project::{DisplayKey, LinkKey};
use crate::text::count;

const SHOWN: [Role; 3] = [Role::Power, Role::Input, Role::Signal];

/// What the wall view shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlay {
    Layout,
    Health,
    Heat,
}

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

/// The links' troubles that polling has told of. It has no end, so it tells of each once.
#[derive(Default)]
pub(super) struct Troubles(Vec<(LinkKey, Cause)>);

/// Polling runs only while its results are on show.
pub(super) fn catch_up(desk: &mut Desk) {
    let pause = Duration::from_secs(desk.prefs.poll_seconds.into());
    let polling = (desk.overlay != Overlay::Layout).then_some(pause);
    let project = &desk.document.sheet().project;
    for (link, report) in desk.watch.keep(&mut desk.engine, project, polling) {
        let told = &mut desk.troubles.0;
        match report.cause.clone().filter(Cause::is_about_the_link) {
            Some(cause) if !told.contains(&(link, cause.clone())) => {
                told.push((link, cause));
                desk.notice = summary::link_trouble(desk, &[(link, report)]);
            }
            None if report.outcome.is_good() => {
                told.retain(|(own, cause)| *own != link || *cause == Cause::WrongModel);
            }
            Some(_) | None => {}
        }
    }
}

impl Status<'_> {
    fn number(self, key: DisplayKey, role: Role) -> Option<f64> {
        self.engine.live.known(key, role.name())?.value.number()
    }

    /// `truth` is against the layout that fits best.
    pub(crate) fn condition(self, truth: &WallTruth, key: DisplayKey) -> (Level, &'static str) {
        let live = &self.engine.live;
        if !self.engine.is_connected(key.link) {
            return (Level::Info, "not connected");
        }
        if let Some(LinkState::Reconnecting(_)) = self.engine.link_state(key.link) {
            return (Level::Bad, "link down");
        }
        match live.presence(key) {
            Presence::Unknown => return (Level::Info, "not read yet"),
            Presence::Silent => return (Level::Bad, "no reply"),
            Presence::Starting => return (Level::Warning, "starting"),
            Presence::Refusing => return (Level::Warning, "likely wrong model"),
            Presence::Answering => {}
        }
        let known = |role: Role| live.known(key, role.name());
        let is = |role, value| known(role).is_some_and(|known| known.value.is(value));
        let finding = truth.verdict.displays.get(&key);
        let mut differences = finding.into_iter().flat_map(|it| &it.differences);
        let odd = differences.find(|it| !it.setting.is_of_the_wall());
        if finding.is_some_and(|it| it.near_shutdown.is_some()) {
            (Level::Bad, "near shutdown")
        } else if live.may_be_shared(key) {
            (Level::Warning, "likely shared ID")
        } else if is(Role::Power, "off") {
            (Level::Warning, "off")
        } else if let Some(odd) = odd {
            (Level::Warning, odd.word())
        } else if is(Role::Signal, "no-signal") {
            (Level::Warning, "no signal")
        } else if finding.is_some_and(|it| it.is_in_mixed_picture) {
            (Level::Info, "in a mixed picture")
        } else {
            (Level::Good, "answering")
        }
    }

    pub(crate) fn health(self, key: DisplayKey) -> Health {
        let live = &self.engine.live;
        let model = self.model_of(key);
        let readable = |role: Role| model?.readable(role);
        let fact = |role: Role| {
            let text = readable(role)?.show(live.confirmed(key, role.name())?);
            Some(match role {
                Role::Power => format!("Power {}", text.to_lowercase()),
                _ => text,
            })
        };
        let polled = SHOWN.into_iter().chain([Role::Temperature]);
        let read_at = polled
            .filter_map(|role| Some(live.known(key, &readable(role)?.name)?.at))
            .min()
            .or_else(|| Some(live.known(key, &model?.probe.name)?.at));
        let (level, headline) = self.condition(&self.truth(), key);
        Health {
            level,
            headline,
            facts: SHOWN.into_iter().filter_map(fact).collect(),
            celsius: self.number(key, Role::Temperature),
            read_at,
        }
    }

    /// The whole wall in one line.
    pub(crate) fn health_summary(self, prefs: &Prefs) -> (Level, String) {
        let keys = || self.sheet.project.displays().map(|(key, _)| key);
        let truth = self.truth();
        let mut kinds: Vec<(Level, &str)> = keys().map(|key| self.condition(&truth, key)).collect();
        kinds.sort_unstable_by(|a, b| b.cmp(a));
        let parts: Vec<String> = kinds
            .chunk_by(|a, b| a == b)
            .map(|run| format!("{} {}", run.len(), run[0].1))
            .collect();
        let warmest = keys()
            .filter_map(|key| self.number(key, Role::Temperature))
            .reduce(f64::max)
            .map(|celsius| format!(" Warmest {}.", prefs.temperature(celsius)))
            .unwrap_or_default();
        let level = match kinds[..] {
            [(Level::Good, _), .., (Level::Info, _)] | [] => Level::Info,
            [(level, _), ..] => level,
        };
        let displays = count(kinds.len(), "display");
        (level, format!("{displays}: {}.{warmest}", parts.join(", ")))
    }
}
