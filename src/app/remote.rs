//! Commands that cannot be taken back: the remote's keys, actions, and bytes typed by hand.

use std::collections::BTreeMap;

use super::{Desk, Level, Question, summary};
use crate::bus::Priority;
use crate::engine::{Results, Task, Untracked, Work};
use crate::jobs::{Outcome, Raw, RawError};
use crate::model::Role;
use crate::project::{DisplayKey, Link, LinkKey};
use crate::protocol::Address;
use crate::text::count;

#[derive(Clone)]
pub(crate) enum Remote {
    Key {
        name: String,
        to_all: bool,
    },
    /// The power key for the whole wall, which the user has agreed to.
    PowerKey {
        name: String,
        to_all: bool,
    },
    Action {
        name: String,
        to: Vec<DisplayKey>,
        agreed: bool,
    },
    Raw {
        link: LinkKey,
        text: String,
        agreed: bool,
    },
}

#[derive(Default)]
pub(crate) struct RemoteState {
    /// The last key's label, and its outcome once that is known.
    pub(crate) last_key: Option<(String, Option<Outcome>)>,
    /// What came of the last bytes that were typed.
    pub(crate) raw_reply: Option<(Level, String)>,
    presses: Vec<Task<Results>>,
    actions: Vec<Task<Results>>,
    raw: Vec<Task<Option<Result<String, RawError>>>>,
}

impl RemoteState {
    pub(crate) fn is_pressing(&self) -> bool {
        !self.presses.is_empty()
    }
}

impl Desk {
    /// The displays that the remote controls, of those that can be reached.
    pub(crate) fn remote_targets(&self, to_all: bool) -> Vec<DisplayKey> {
        let mut keys = if to_all {
            self.project().displays().map(|(key, _)| key).collect()
        } else {
            self.selection.keys()
        };
        keys.retain(|key| self.engine.is_connected(key.link));
        keys
    }

    /// Whether switching off what the remote controls would switch off a whole wall that may be on.
    pub(super) fn would_darken_wall(&self, to_all: bool) -> bool {
        let reached = self.remote_targets(to_all).len();
        // One display that was picked by hand is no wall, even if it is the only one.
        let is_whole = to_all || (reached > 1 && reached == self.remote_targets(true).len());
        is_whole && self.may_wall_be_on()
    }
}

pub(super) fn handle(desk: &mut Desk, message: Remote) {
    match message {
        Remote::Key { name, to_all }
            if is_power_key(desk, &name) && desk.would_darken_wall(to_all) =>
        {
            let cause = "The power key puts every display that is on in standby.";
            desk.ask_before_off(cause, Remote::PowerKey { name, to_all });
        }
        Remote::Key { name, to_all } | Remote::PowerKey { name, to_all } => {
            press(desk, &name, to_all);
        }
        Remote::Action { name, to, agreed } => act(desk, name, to, agreed),
        Remote::Raw { link, text, agreed } => send_raw(desk, link, text, agreed),
    }
}

fn is_power_key(desk: &Desk, name: &str) -> bool {
    let links = desk.project().links.iter();
    let mut keys = links.filter_map(|link| link.config.model.key(name));
    keys.any(|key| key.role == Some(Role::Power))
}

fn addresses<'a>(desk: &'a Desk, keys: &[DisplayKey]) -> Vec<(&'a Link, Vec<Address>)> {
    let mut by_link: BTreeMap<LinkKey, Vec<Address>> = BTreeMap::new();
    for key in keys {
        by_link.entry(key.link).or_default().push(key.id.into());
    }
    let with_link = |(link, to)| Some((desk.project().link(link)?, to));
    by_link.into_iter().filter_map(with_link).collect()
}

fn press(desk: &mut Desk, name: &str, to_all: bool) {
    // Reads could disturb the menu that the key opens.
    desk.controls.stop_reading();
    desk.operate.stop_reading();
    let mut presses = Vec::new();
    for (link, mut to) in addresses(desk, &desk.remote_targets(to_all)) {
        let model = &link.config.model;
        if to_all && model.wildcard {
            to = vec![Address::Wildcard];
        }
        if let Some(key) = model.key(name) {
            presses.push((link.key, to, vec![key.clone()]));
        }
    }
    if let Some((_, _, keys)) = presses.first() {
        desk.remote.last_key = Some((keys[0].label.clone(), None));
        let task = desk.engine.start(Work::press(presses));
        desk.remote.presses.push(task);
    }
}

fn act(desk: &mut Desk, name: String, keys: Vec<DisplayKey>, agreed: bool) {
    let mut actions = Vec::new();
    for (link, to) in addresses(desk, &keys) {
        if let Ok(action) = link.config.model.find_action(&name) {
            actions.push((link.key, to, action.clone()));
        }
    }
    let warned = actions.iter().find_map(|(_, _, action)| {
        let title = format!("{} on {}?", action.label, count(keys.len(), "display"));
        Some(Question::new(title, action.warning.as_ref()?))
    });
    if !agreed && let Some(question) = warned {
        let again = Remote::Action {
            name,
            to: keys,
            agreed: true,
        };
        return desk.ask_now(question.answer("Go on", again));
    }
    let task = desk.engine.start(Work::act(actions));
    desk.remote.actions.push(task);
}

fn send_raw(desk: &mut Desk, link: LinkKey, text: String, agreed: bool) {
    let Some(model) = desk.project().link(link).map(|it| it.config.model.clone()) else {
        return;
    };
    desk.remote.raw_reply = None;
    let raw = match Raw::parse(&text, &model) {
        Ok(raw) => raw,
        Err(error) => {
            desk.remote.raw_reply = Some((Level::Bad, error.to_string()));
            return;
        }
    };
    if !agreed && let Some(warning) = raw.warning(&model) {
        let again = Remote::Raw {
            link,
            text,
            agreed: true,
        };
        let question = Question::new("Send these bytes?", warning);
        return desk.ask_now(question.answer("Send anyway", again));
    }
    if let Some(to) = raw.touches(&model) {
        let is_reached =
            |key: DisplayKey| key.link == link && to.id().is_none_or(|id| id == key.id);
        desk.engine.live.doubt(is_reached);
        desk.engine.note_untracked(link, to.id(), Untracked::Bytes);
    }
    let work = Work::on(link, Priority::Live, async move |bus, _| {
        raw.send(bus).await
    });
    let task = desk.engine.start(work);
    desk.remote.raw.push(task);
}

pub(super) fn catch_up(desk: &mut Desk) {
    for results in Task::take_ended(&mut desk.remote.presses) {
        desk.controls.read_again();
        if !desk.remote.is_pressing()
            && let Some((_, outcome)) = &mut desk.remote.last_key
        {
            let outcomes = results.reports.iter().map(|(_, report)| report.outcome);
            *outcome = Some(outcomes.max().unwrap_or(Outcome::Skipped));
        }
        if let Some(notice) = summary::first_failure(desk, &results) {
            desk.notify(notice);
        }
    }
    for results in Task::take_ended(&mut desk.remote.actions) {
        desk.controls.read_again();
        if !results.reports.is_empty() {
            desk.notify(summary::of_writes(desk, &results, None));
        }
    }
    for reply in Task::take_ended(&mut desk.remote.raw).into_iter().flatten() {
        desk.remote.raw_reply = Some(match reply {
            Ok(reply) => (Level::Info, reply),
            Err(error) => (Level::Bad, error.to_string()),
        });
    }
}
