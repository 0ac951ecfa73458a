//! Recalling a scene or a layout: its targets, each with what is believed of it, as work.

use std::time::Duration;

use super::work::Part;
use super::{Entry, Live, Results, Source, Work};
use crate::bus::Priority;
use crate::jobs::{self, Belief, Change, Report, Target};
use crate::model::Role;
use crate::project::{Link, Plan, Project, Step};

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

fn belief(live: &Live, step: &Step, ignores_guesses: bool) -> Belief {
    let setting = &step.setting;
    let entry = live.entry(step.display, &setting.name);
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
    if known.value != step.value {
        return Belief::Due;
    }
    match known.source {
        Source::Read => Belief::Reported,
        Source::Written => Belief::Written,
        Source::Earlier => unknown,
    }
}

impl Work<Results> {
    /// Makes the wall hold `targets`, which are a scene's, with one report for each. Displays are
    /// switched on or off `delay` apart, across links too.
    pub(crate) fn recall(project: &Project, targets: &Plan, live: &Live, delay: Duration) -> Self {
        let mut parts = Vec::new();
        let mut first_turn = Duration::ZERO;
        for link in &project.links {
            let ignores_guesses = ignores_guesses(live, link);
            let target = |step| Target {
                change: Change::from(step),
                belief: belief(live, step, ignores_guesses),
            };
            let own: Vec<Target> = targets.of_link(link.key).map(target).collect();
            if own.is_empty() {
                continue;
            }
            let changes: Vec<Change> = own.iter().map(|it| it.change.clone()).collect();
            let turns = (first_turn, delay);
            let switches = changes.iter().filter(|it| it.setting.is(Role::Power));
            first_turn += switches.map(|_| delay).sum::<Duration>();
            let part = Part::new(link.key, Priority::Job, async move |bus, tell| {
                jobs::recall(bus, &own, turns, tell).await;
            });
            parts.push(part.making(changes));
        }
        Self::of(parts, targets.steps.len())
    }
}
