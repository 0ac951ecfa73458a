//! Reads that nobody waits for: checks, health polling, and asking after displays that are starting
//! or silent.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::check::AutoCheck;
use super::links::Generation;
use super::work::{Intent, Part};
use super::{Engine, Results, Task, Work};
use crate::bus::{Presence, Priority};
use crate::jobs::{self, Report};
use crate::model::{Power, Role, Value};
use crate::project::{Link, LinkKey, Project};
use crate::protocol::SetId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Duty {
    Health,
    /// Sees whether displays that were switched on have started.
    Woken,
    Starting,
    Silent,
}

/// What a watcher was started for. When any of it changes, a new one takes its place.
#[derive(PartialEq)]
struct Assignment {
    generation: Generation,
    ids: Vec<SetId>,
    pause: Duration,
    /// When there was last news of the power of `ids`, for a duty that follows it.
    power_news: Option<Instant>,
}

#[derive(Default)]
pub(crate) struct Watch {
    watchers: BTreeMap<(LinkKey, Duty), (Assignment, Task<Results>)>,
    checks: AutoCheck,
}

fn work(link: LinkKey, duty: Duty, assignment: &Assignment) -> Work<Results> {
    let ids = assignment.ids.clone();
    let pause = (!assignment.pause.is_zero()).then_some(assignment.pause);
    let part = Part::new(
        link,
        Priority::Background,
        async move |bus, tell| match duty {
            Duty::Health => jobs::poll(bus, &ids, pause, tell).await,
            Duty::Woken => jobs::watch_woken(bus, &ids).await,
            Duty::Starting => jobs::watch_starting(bus).await,
            Duty::Silent => jobs::watch_silent(bus, &ids).await,
        },
    );
    Work::of(vec![part], 0).meant_as(Intent::Watching)
}

impl Watch {
    /// Starts and stops the watchers. `health` is the pause between rounds of polling, if that is
    /// wanted; with zero it reads once. Gives the reports since the last call.
    pub(crate) fn keep(
        &mut self,
        engine: &mut Engine,
        project: &Project,
        health: Option<Duration>,
    ) -> Vec<(LinkKey, Report)> {
        let tasks = self.watchers.values().map(|(_, task)| task);
        let mut reports: Vec<_> = tasks.flat_map(Task::take_reports).collect();
        reports.extend(self.checks.keep(engine, project));
        let mut earlier = std::mem::take(&mut self.watchers);
        for link in &project.links {
            for (duty, assignment) in self.duties(engine, link, health) {
                let running = earlier.remove(&(link.key, duty)).filter(|(before, task)| {
                    *before == assignment
                        && (matches!(duty, Duty::Health | Duty::Woken) || task.is_running())
                });
                let watcher = running.unwrap_or_else(|| {
                    let task = engine.start(work(link.key, duty, &assignment));
                    (assignment, task)
                });
                self.watchers.insert((link.key, duty), watcher);
            }
        }
        reports
    }

    /// Has the next [`Self::keep`] begin a round of polling at once.
    pub(crate) fn poll_now(&mut self) {
        self.watchers.retain(|(_, duty), _| *duty != Duty::Health);
    }

    /// Has the next [`Self::keep`] begin a check of every display.
    pub(crate) fn check_now(&mut self) {
        self.checks.check_now();
    }

    fn duties(
        &self,
        engine: &Engine,
        link: &Link,
        health: Option<Duration>,
    ) -> Vec<(Duty, Assignment)> {
        let mut duties = Vec::new();
        let Some((_, generation)) = engine.links.runner(link.key) else {
            return duties;
        };
        if engine.links.is_reserved(link.key) {
            return duties;
        }
        let assignment = |ids, pause| Assignment {
            generation,
            ids,
            pause,
            power_news: None,
        };
        let with = |presence| {
            let mut ids = link.ids_in_service();
            ids.retain(|id| engine.live.heard(link.key_of(*id)) == presence);
            ids
        };
        if let Some(pause) = health {
            duties.push((Duty::Health, assignment(link.ids_in_service(), pause)));
        }
        let switched_on = |id: &SetId| {
            let entry = engine.live.entry(link.key_of(*id), Role::Power.name())?;
            (entry.written().and_then(Value::power) == Some(Power::On))
                .then_some((*id, entry.known.as_ref()?.at))
        };
        let (woken, times): (Vec<SetId>, Vec<Instant>) = with(Presence::Answering)
            .iter()
            .filter_map(switched_on)
            .unzip();
        if let Some(latest) = times.into_iter().max() {
            duties.push((
                Duty::Woken,
                Assignment {
                    power_news: Some(latest),
                    ..assignment(woken, Duration::ZERO)
                },
            ));
        }
        if !with(Presence::Starting).is_empty() {
            duties.push((Duty::Starting, assignment(Vec::new(), Duration::ZERO)));
        }
        let silent = with(Presence::Silent);
        let is_polling = health.is_some_and(|pause| !pause.is_zero());
        if !silent.is_empty() && !is_polling && !self.checks.is_checking(link.key) {
            duties.push((Duty::Silent, assignment(silent, Duration::ZERO)));
        }
        duties
    }
}
