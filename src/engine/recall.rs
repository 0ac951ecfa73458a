//! Recalling a scene or a layout: its values, each with what is believed of it, as work.

use super::work::{Part, by_link};
use super::{Changes, Entry, Live, Results, Source, Work};
use crate::bus::Priority;
use crate::jobs::{self, Belief, Change, RecallItem, Report};
use crate::project::{DisplayKey, Link, Project};

fn is_ignored(entry: &Entry) -> bool {
    let mut reports = entry.failed_read.iter().chain(&entry.last_write);
    reports.any(Report::is_lack)
}

/// Whether a display of `link` has ignored a read that no manual shows. The next is then unlikely
/// to be answered, and not worth its time-outs before the picture has changed.
fn ignores_guesses(live: &Live, link: &Link) -> bool {
    let settings = link.config.model.settings.iter();
    settings.filter(|it| it.read_is_a_guess).any(|setting| {
        let displays = link.displays.iter();
        let mut entries = displays.filter_map(|it| live.entry(link.key_of(it.id), &setting.name));
        entries.any(is_ignored)
    })
}

fn belief(live: &Live, key: DisplayKey, change: &Change, ignores_guesses: bool) -> Belief {
    let setting = &change.setting;
    let entry = live.entry(key, &setting.name);
    if entry.is_some_and(|entry| entry.pending.is_some()) {
        return Belief::Due;
    }
    let can_be_read = setting.is_readable() && !(setting.read_is_a_guess && ignores_guesses);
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
    /// Makes the displays hold `changes`, which are a scene's, with one report for each.
    pub(crate) fn recall(project: &Project, changes: Changes, live: &Live) -> Self {
        let expected = changes.len();
        let mut parts = Vec::new();
        for (link, changes) in by_link(changes) {
            let ignores_guesses = project
                .link(link)
                .is_some_and(|it| ignores_guesses(live, it));
            let item = |change: &Change| RecallItem {
                change: change.clone(),
                belief: belief(
                    live,
                    DisplayKey {
                        link,
                        id: change.id,
                    },
                    change,
                    ignores_guesses,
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
