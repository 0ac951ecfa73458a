//! Recalling a scene or a layout: its values, each with what is believed of it, as work.

use super::work::{Intent, Part, by_link};
use super::{Changes, Live, Results, Source, Work};
use crate::bus::Priority;
use crate::jobs::{self, Belief, Change, RecallItem, Report};
use crate::project::{DisplayKey, LinkKey};
use crate::protocol::SetId;

fn belief(live: &Live, key: DisplayKey, change: &Change) -> Belief {
    let setting = &change.setting;
    let entry = live.entry(key, &setting.name);
    if entry.is_some_and(|entry| entry.pending.is_some()) {
        return Belief::Due;
    }
    let mut reports = entry
        .into_iter()
        .flat_map(|it| it.failed_read.iter().chain(&it.last_write));
    let can_be_read = setting.is_readable() && !reports.any(Report::is_lack);
    let unknown = if can_be_read {
        Belief::Unknown
    } else {
        Belief::Due
    };
    let Some(known) = entry.and_then(|entry| entry.known.as_ref()) else {
        return unknown;
    };
    if Some(&known.value) != change.value.as_ref() {
        return Belief::Due;
    }
    match known.source {
        Source::Read => Belief::Reported,
        Source::Written => Belief::Written,
        Source::Earlier => unknown,
    }
}

impl Work<Results> {
    /// Tells silent displays to switch on, once each, when the line has nothing better to do.
    pub(crate) fn rouse(keys: &[DisplayKey]) -> Self {
        let part = |(link, ids): (LinkKey, Vec<SetId>)| {
            Part::new(link, Priority::Background, async move |bus, tell| {
                jobs::rouse(bus, &ids, tell).await;
            })
        };
        let ids = by_link(keys.iter().map(|key| (key.link, key.id)));
        Self::of(ids.into_iter().map(part).collect(), 0).meant_as(Intent::Watching)
    }

    /// Makes the displays hold `changes`, which are a scene's, with one report for each.
    pub(crate) fn recall(changes: Changes, live: &Live) -> Self {
        let expected = changes.len();
        let mut parts = Vec::new();
        for (link, changes) in by_link(changes) {
            let item = |change: &Change| RecallItem {
                change: change.clone(),
                belief: belief(
                    live,
                    DisplayKey {
                        link,
                        id: change.id,
                    },
                    change,
                ),
            };
            let items: Vec<RecallItem> = changes.iter().map(item).collect();
            let part = Part::new(link, Priority::Job, async move |bus, tell| {
                jobs::recall(bus, &items, tell).await;
            });
            parts.push(part.making(changes));
        }
        Self::of(parts, expected)
    }
}
