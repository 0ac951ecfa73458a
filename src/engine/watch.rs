//! Starts and stops the reads that nobody waits for: checks, the watch, and asking after displays
//! that are starting.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::check::AutoCheck;
use super::links::Generation;
use super::work::{Intent, Part};
use super::{Concerns, Engine, Results, Task, Work};
use crate::bus::{Presence, Priority};
use crate::jobs::{self, Report, WATCH_PERIOD, Watchlist};
use crate::model::{Power, Role, Value};
use crate::project::{Link, LinkKey, Project};
use crate::protocol::SetId;

/// With all that it is started for. When any of that changes, a new job takes its place.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Duty {
    Watch(Duration),
    /// Says when readings are old, by this period.
    Age(Duration),
    /// Sees whether these displays have started. The last of them was switched on at that time.
    Woken(Vec<SetId>, Instant),
    Starting,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Pace {
    /// Its owner has never asked for it, as in a command that runs once.
    #[default]
    Unused,
    Off,
    Every(Duration),
}

#[derive(Default)]
pub(crate) struct Watch {
    jobs: BTreeMap<(LinkKey, Duty), (Generation, Task<Results>)>,
    checks: AutoCheck,
    pace: Pace,
}

fn work(link: LinkKey, duty: Duty, list: Watchlist) -> Work<Results> {
    let part = Part::new(
        link,
        Priority::Background,
        async move |bus, tell| match duty {
            Duty::Watch(period) => jobs::watch(bus, &list, period, tell).await,
            Duty::Age(period) => jobs::age_readings(bus, &list, period, tell).await,
            Duty::Woken(ids, _) => jobs::watch_woken(bus, &ids).await,
            Duty::Starting => jobs::watch_starting(bus).await,
        },
    );
    Work::of(vec![part], 0).meant_as(Intent::Watching)
}

impl Watch {
    /// Starts and stops its jobs. With no `period`, watching is off. Gives the reports since the
    /// last call, which of the watch are only those that were news.
    pub(crate) fn keep(
        &mut self,
        engine: &mut Engine,
        project: &Arc<Project>,
        concerns: &Arc<Concerns>,
        period: Option<Duration>,
    ) -> Vec<(LinkKey, Report)> {
        let period = period.filter(|period| !period.is_zero());
        self.pace = period.map_or(Pace::Off, Pace::Every);
        let tasks = self.jobs.values().map(|(_, task)| task);
        let tasks = tasks.chain(self.checks.tasks());
        let reports = tasks.flat_map(Task::take_reports).collect();
        self.tend(engine, project, concerns);
        reports
    }

    /// Acts at once on new concerns and new doubts, since its owner may now sleep for long.
    pub(crate) fn follow(
        &mut self,
        engine: &mut Engine,
        project: &Arc<Project>,
        concerns: &Arc<Concerns>,
    ) {
        if self.pace != Pace::Unused && engine.are_watchlists_behind(concerns) {
            self.tend(engine, project, concerns);
        }
    }

    fn tend(&mut self, engine: &mut Engine, project: &Arc<Project>, concerns: &Arc<Concerns>) {
        let period = match self.pace {
            Pace::Every(period) => Some(period),
            Pace::Unused | Pace::Off => None,
        };
        engine.update_watchlists(project, concerns);
        self.checks
            .keep(engine, project, period.map(|_| &**concerns));

        let mut earlier = std::mem::take(&mut self.jobs);
        for link in &project.links {
            let Some((generation, list)) = engine.watchlist(link.key) else {
                continue;
            };
            for duty in duties(engine, link, period) {
                let key = (link.key, duty);
                let running = earlier.remove(&key).filter(|(own, task)| {
                    *own == generation && (matches!(key.1, Duty::Woken(..)) || task.is_running())
                });
                let job = running.unwrap_or_else(|| {
                    let work = work(link.key, key.1.clone(), list.clone());
                    (generation, engine.start(work))
                });
                self.jobs.insert(key, job);
            }
        }
    }

    /// Has the next [`Self::keep`] begin a check of every display.
    pub(crate) fn check_now(&mut self) {
        self.checks.check_now();
    }
}

fn duties(engine: &Engine, link: &Link, period: Option<Duration>) -> Vec<Duty> {
    let mut duties = vec![Duty::Age(period.unwrap_or(WATCH_PERIOD))];
    if engine.links.is_reserved(link.key) {
        return duties;
    }
    duties.extend(period.map(Duty::Watch));

    let ids = link.ids_in_service();
    let heard = |id: &SetId| engine.live.heard(link.key_of(*id));
    let switched_on = |id: &SetId| {
        let entry = engine.live.entry(link.key_of(*id), Role::Power.name())?;
        let is_on = entry.written().and_then(Value::power) == Some(Power::On);
        (is_on && heard(id) == Presence::Answering).then_some((*id, entry.known.as_ref()?.at))
    };
    let (woken, times): (Vec<SetId>, Vec<Instant>) = ids.iter().filter_map(switched_on).unzip();
    let latest = times.into_iter().max();
    duties.extend(latest.map(|latest| Duty::Woken(woken, latest)));
    if ids.iter().any(|id| heard(id) == Presence::Starting) {
        duties.push(Duty::Starting);
    }
    duties
}

#[cfg(test)]
mod tests;
