//! The remote's keys: which ones some displays have, and the queue that keeps them in order.
//!
//! Each link has a queue of its own, in which jobs take turns. So a press is started only when the
//! one before it has ended on every link.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::PanelContext;
use crate::app::feedback::summary;

use crate::engine::{Results, Task, Work};
use crate::jobs::Outcome;
use crate::model::{Key, Model, Role};
use crate::project::{DisplayKey, LinkKey, Project};
use crate::protocol::Address;

/// Two manuals' names for the key in the middle of the pad.
const CONFIRM: [&str; 2] = ["enter", "select"];
/// The keys that only an installer needs.
const FOR_SETTING_UP: [&str; 2] = ["set-id", "set-id-exit"];

fn key_of<'a>(model: &'a Model, name: &str) -> Option<&'a Arc<Key>> {
    let twin = || CONFIRM.iter().find_map(|name| model.key(name));
    model
        .key(name)
        .or_else(|| CONFIRM.contains(&name).then(twin).flatten())
}

/// A key that at least one of some displays has.
#[derive(Clone, Copy)]
pub(crate) struct OfferedKey<'a> {
    pub(crate) key: &'a Key,
    /// How many of them do not have it.
    pub(crate) lacking: usize,
}

impl<'a> OfferedKey<'a> {
    pub(crate) fn among(project: &'a Project, displays: &[DisplayKey]) -> Vec<Self> {
        let mut models: Vec<(&Model, usize)> = Vec::new();
        for link in &project.links {
            let count = displays.iter().filter(|it| it.link == link.key).count();
            models.extend((count > 0).then_some((&*link.config.model, count)));
        }
        let is_confirm = |key: &Key| CONFIRM.contains(&key.name.as_str());
        let mut offered: Vec<Self> = Vec::new();
        for key in models.iter().flat_map(|(model, _)| &model.keys) {
            let is_same =
                |own: &Self| own.key.name == key.name || (is_confirm(own.key) && is_confirm(key));
            if !offered.iter().any(is_same) {
                let without = models
                    .iter()
                    .filter(|(model, _)| key_of(model, &key.name).is_none());
                let lacking = without.map(|(_, count)| count).sum();
                offered.push(Self { key, lacking });
            }
        }
        offered
    }

    /// Power and input are toggles, which a wall that is out of step would never recover from.
    pub(crate) fn is_for_daily_use(self) -> bool {
        let is_toggle = matches!(self.key.role, Some(Role::Power | Role::Input));
        !is_toggle && !FOR_SETTING_UP.contains(&self.key.name.as_str())
    }
}

pub(crate) struct LastKey {
    pub(crate) label: String,
    /// `None` while it is on its way.
    pub(crate) outcome: Option<Outcome>,
    /// The displays that it was meant for, and that have no such key or do not answer.
    pub(crate) left_out: usize,
}

/// One key, with the displays that were meant when it was pressed.
struct Press {
    parts: Vec<(LinkKey, Vec<Address>, Vec<Arc<Key>>)>,
    /// The count of rewirings then.
    rewirings: u64,
}

impl Press {
    /// Takes in `next` if one job on one link can press both.
    fn join(&mut self, next: &Self) -> bool {
        let ([(link, to, keys)], [(next_link, next_to, next_keys)]) =
            (&mut self.parts[..], &next.parts[..])
        else {
            return false;
        };
        let is_alike = link == next_link && to == next_to;
        if is_alike {
            keys.extend(next_keys.iter().cloned());
        }
        is_alike
    }
}

#[derive(Default)]
pub(crate) struct KeyQueue {
    pub(crate) last: Option<LastKey>,
    going: Option<Task<Results>>,
    waiting: VecDeque<Press>,
}

impl KeyQueue {
    pub(crate) fn is_pressing(&self) -> bool {
        self.going.is_some()
    }

    pub(super) fn press(&mut self, context: &mut PanelContext, name: &str, to_all: bool) {
        let wall = context.live_wall().wall;
        let meant = context.remote_targets(to_all);
        let mut by_link: BTreeMap<LinkKey, Vec<DisplayKey>> = BTreeMap::new();
        for key in &meant {
            by_link.entry(key.link).or_default().push(*key);
        }
        let mut parts = Vec::new();
        let mut left_out = meant.len();
        for (link, displays) in by_link {
            let Some(link) = wall.project.link(link) else {
                continue;
            };
            let Some(key) = key_of(&link.config.model, name) else {
                continue;
            };
            let to = context.live_wall().key_addresses(link, key, &meant, to_all);
            let is_wildcard = to == [Address::Wildcard];
            left_out -= if is_wildcard {
                displays.len()
            } else {
                to.len()
            };
            if !to.is_empty() {
                parts.push((link.key, to, vec![key.clone()]));
            }
        }
        let Some((_, _, keys)) = parts.first() else {
            return;
        };
        self.last = Some(LastKey {
            label: keys[0].label.clone(),
            outcome: None,
            left_out,
        });
        let rewirings = context.feedback.wiring().rewirings;
        self.waiting.push_back(Press { parts, rewirings });
        self.start_next(context);
    }

    fn start_next(&mut self, context: &mut PanelContext) {
        if self.going.is_some() {
            return;
        }
        let rewirings = context.feedback.wiring().rewirings;
        self.waiting.retain(|it| it.rewirings == rewirings);
        let Some(mut press) = self.waiting.pop_front() else {
            return;
        };
        while self.waiting.front().is_some_and(|next| press.join(next)) {
            self.waiting.pop_front();
        }
        self.going = Some(context.site.engine.start(Work::press(press.parts)));
    }

    /// Nobody knows where the menu of a display stands that has missed a key, so what was typed
    /// ahead does not go there.
    fn forget_after_failures(&mut self, results: &Results) {
        let reports = results.reports.iter();
        for (failed, report) in reports.filter(|(_, it)| !it.outcome.is_good()) {
            let parts = self.waiting.iter_mut().flat_map(|it| &mut it.parts);
            for (_, to, _) in parts.filter(|(link, ..)| link == failed) {
                to.retain(|own| *own != report.to);
            }
        }
        self.waiting.retain_mut(|press| {
            press.parts.retain(|(_, to, _)| !to.is_empty());
            !press.parts.is_empty()
        });
    }

    /// Returns whether a key has ended.
    pub(super) fn catch_up(&mut self, context: &mut PanelContext) -> bool {
        let mut has_ended = false;
        while let Some(results) = self.going.as_mut().and_then(Task::take) {
            has_ended = true;
            self.going = None;
            self.forget_after_failures(&results);
            self.start_next(context);
            if let Some(last) = self.last.as_mut().filter(|_| self.going.is_none()) {
                let outcomes = results.reports.iter().map(|(_, report)| report.outcome);
                last.outcome = Some(outcomes.max().unwrap_or(Outcome::Skipped));
            }
            if let Some(notice) = summary::first_failure(context.site, &results) {
                context.feedback.notify(notice);
            }
        }
        has_ended
    }
}
