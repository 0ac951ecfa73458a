//! The engine's side of the watch: telling each link what to ask and what is known, and taking in
//! what it says of the age of that.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::check::Knowledge;
use super::links::Generation;
use super::work::Intent;
use super::{Concern, Concerns, Engine};
use crate::bus::{Job, Priority};
use crate::jobs::{Freshness, OnShow, Report, Subject, WatchPlan, Watchlist};
use crate::model::Role;
use crate::project::{Display, DisplayKey, Link, LinkKey, Project};
use crate::protocol::SetId;

#[derive(Default)]
pub(super) struct Watchlists {
    lists: BTreeMap<LinkKey, (Generation, Watchlist)>,
    /// What the lists' plans were made from.
    made_from: Option<(Arc<Project>, Arc<Concerns>)>,
    on_show: OnShow,
    /// The links that have had a key since a check last read anything there.
    pub(super) resting: BTreeSet<LinkKey>,
}

fn plan(link: &Link, display: &Display, concern: Option<&Concern>) -> WatchPlan {
    let mut also = Vec::from_iter(display.balanced_dimming(&link.config.model).cloned());
    if let Some(Concern::Also(settings)) = concern {
        also.extend(settings.iter().cloned());
    }
    let backup = display.backup.as_ref();
    let saved = backup.and_then(|it| it.values.get(Role::ShutdownTemperature.name()));
    WatchPlan {
        is_power_only: matches!(concern, Some(Concern::PowerOnly)),
        also,
        saved_shutdown: saved.and_then(|saved| saved.value.number()),
    }
}

impl Engine {
    /// Says what the owner shows of the watch, and so wants to be woken for.
    pub(crate) fn show_watch(&mut self, on_show: OnShow) {
        if std::mem::replace(&mut self.watchlists.on_show, on_show) != on_show {
            for (_, list) in self.watchlists.lists.values() {
                list.show(on_show);
            }
        }
    }

    /// Another program has just sent a key down this link, so a menu may be open.
    pub(crate) fn note_key_elsewhere(&mut self, link: LinkKey) {
        let Some((runner, _)) = self.links.runner(link) else {
            return;
        };
        runner.run(Job::new(Priority::Key, async |bus| {
            let now = bus.now();
            bus.memory(|memory| memory.last_key = Some(now));
        }));
        self.watchlists.resting.insert(link);
        self.live.doubt(|key| key.link == link);
    }

    pub(super) fn watchlist(&self, link: LinkKey) -> Option<(Generation, Watchlist)> {
        self.watchlists.lists.get(&link).cloned()
    }

    pub(super) fn are_watchlists_behind(&self, concerns: &Arc<Concerns>) -> bool {
        let made_from = self.watchlists.made_from.as_ref();
        self.live.has_unshared() || made_from.is_none_or(|(_, own)| !Arc::ptr_eq(own, concerns))
    }

    /// Gives each connected link a list, and brings the lists up to date.
    pub(super) fn update_watchlists(&mut self, project: &Arc<Project>, concerns: &Arc<Concerns>) {
        let own = &mut self.watchlists;
        let before = own.made_from.replace((project.clone(), concerns.clone()));
        let is_same = before.is_some_and(|before| {
            Arc::ptr_eq(&before.0, project) && Arc::ptr_eq(&before.1, concerns)
        });
        let mut earlier = std::mem::take(&mut own.lists);
        for link in &project.links {
            let Some((_, generation)) = self.links.runner(link.key) else {
                continue;
            };
            let kept = earlier
                .remove(&link.key)
                .filter(|(of, _)| *of == generation);
            let is_planned = is_same && kept.is_some();
            let list = kept.map_or_else(Watchlist::default, |(_, list)| list);
            if !is_planned {
                let in_service = link.displays.iter().filter(|it| !it.out_of_service);
                list.assign(in_service.map(|display| {
                    let concern = concerns.get(&link.key_of(display.id));
                    (display.id, plan(link, display, concern))
                }));
                list.show(own.on_show);
                self.live.mark_unshared(|key| key.link == link.key);
            }
            own.lists.insert(link.key, (generation, list));
        }
        for (key, held) in self.live.take_unshared() {
            if let Some((_, list)) = own.lists.get(&key.link) {
                list.hold(key.id, held);
            }
        }
    }

    /// Takes the temperatures that were not worth waking the owner for.
    pub(super) fn take_untold(&mut self) {
        for (generation, list) in self.watchlists.lists.values() {
            for (id, report) in list.take_untold() {
                if self.links.config_of(*generation).is_some() {
                    let link = generation.link;
                    self.live.record(None, DisplayKey { link, id }, &report);
                }
            }
        }
    }

    pub(super) fn take_freshness(&mut self, generation: Generation, id: SetId, news: Freshness) {
        let Some(config) = self.links.config_of(generation) else {
            return;
        };
        let link = generation.link;
        let key = DisplayKey { link, id };
        let model = &config.model;
        match news {
            Freshness::Old(age) => self.live.grow_stale(key, age),
            Freshness::Fresh => self.live.end_staleness(|own| own == key),
            Freshness::PowerOnly => {
                let watched = model.readable(Role::Power).unwrap_or(&model.probe);
                self.live.doubt_reads(key, |name| name != &*watched.name);
            }
        }
    }

    /// Follows a report for the watch's sake. Returns false if it is to be passed over, since the
    /// watch has read a value that is only being written or tried.
    pub(super) fn admit(&mut self, intent: Intent, link: LinkKey, report: &Report) -> bool {
        if matches!(report.subject, Subject::Key(_)) {
            self.watchlists.resting.insert(link);
        } else if intent == Intent::Checking {
            self.watchlists.resting.remove(&link);
        }
        let (Some(id), Some(setting)) = (report.to.id(), report.subject.setting()) else {
            return true;
        };
        let key = DisplayKey { link, id };
        if !report.outcome.is_good() {
            return true;
        }
        if intent != Intent::Watching {
            // Its other values are still in doubt, so a check follows.
            if self.live.stale_since(key).is_some() {
                self.live.end_staleness(|own| own == key);
            }
        } else if self.is_changing(key, setting) {
            self.live.mark_unshared(|own| own == key);
            return false;
        }
        true
    }
}
