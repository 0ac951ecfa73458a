//! Commands that cannot be taken back: the remote's keys, actions, and bytes typed by hand.

use std::collections::BTreeMap;

use super::keys::KeyQueue;
use super::{PanelContext, Panels};
use crate::app::{Question, Severity, feedback::summary};
use crate::bus::Priority;
use crate::engine::{Results, Task, Untracked, Work};
use crate::jobs::{Raw, RawError};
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
    pub(crate) keys: KeyQueue,
    /// What came of the last bytes that were typed.
    pub(crate) raw_reply: Option<(Severity, String)>,

    actions: Vec<Task<Results>>,
    raw: Vec<Task<Option<Result<String, RawError>>>>,
}

pub(in crate::app) fn handle(panels: &mut Panels, context: &mut PanelContext, message: Remote) {
    match message {
        Remote::Key { name, to_all }
            if is_power_key(context, &name) && context.would_darken_wall(to_all) =>
        {
            let cause = "The power key puts every display that is on in standby.";
            context.ask_before_off(cause, Remote::PowerKey { name, to_all });
        }
        Remote::Key { name, to_all } | Remote::PowerKey { name, to_all } => {
            // Reads could disturb the menu that the key opens.
            panels.stop_reading();
            panels.remote.keys.press(context, &name, to_all);
        }
        Remote::Action { name, to, agreed } => act(&mut panels.remote, context, name, to, agreed),
        Remote::Raw { link, text, agreed } => {
            send_raw(&mut panels.remote, context, link, text, agreed);
        }
    }
}

fn is_power_key(context: &PanelContext, name: &str) -> bool {
    let links = context.project().links.iter();
    let mut keys = links.filter_map(|link| link.config.model.key(name));
    keys.any(|key| key.role == Some(Role::Power))
}

fn addresses<'a>(context: &'a PanelContext, keys: &[DisplayKey]) -> Vec<(&'a Link, Vec<Address>)> {
    let mut by_link: BTreeMap<LinkKey, Vec<Address>> = BTreeMap::new();
    for key in keys {
        by_link.entry(key.link).or_default().push(key.id.into());
    }
    let with_link = |(link, to)| Some((context.project().link(link)?, to));
    by_link.into_iter().filter_map(with_link).collect()
}

fn act(
    remote: &mut RemoteState,
    context: &mut PanelContext,
    name: String,
    keys: Vec<DisplayKey>,
    agreed: bool,
) {
    let mut actions = Vec::new();
    for (link, to) in addresses(context, &keys) {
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
        return context.feedback.ask_now(question.answer("Go on", again));
    }
    let task = context.site.engine.start(Work::act(actions));
    remote.actions.push(task);
}

fn send_raw(
    remote: &mut RemoteState,
    context: &mut PanelContext,
    link: LinkKey,
    text: String,
    agreed: bool,
) {
    let Some(model) = context
        .project()
        .link(link)
        .map(|it| it.config.model.clone())
    else {
        return;
    };
    remote.raw_reply = None;
    let raw = match Raw::parse(&text, &model) {
        Ok(raw) => raw,
        Err(error) => {
            remote.raw_reply = Some((Severity::Bad, error.to_string()));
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
        return context
            .feedback
            .ask_now(question.answer("Send anyway", again));
    }
    if let Some(to) = raw.touches(&model) {
        let is_reached =
            |key: DisplayKey| key.link == link && to.id().is_none_or(|id| id == key.id);
        context.site.engine.live.doubt(is_reached);
        context
            .site
            .engine
            .note_untracked(link, to.id(), Untracked::Bytes);
    }
    let work = Work::on(link, Priority::Live, async move |bus, _| {
        raw.send(bus).await
    });
    let task = context.site.engine.start(work);
    remote.raw.push(task);
}

/// Returns whether a key or an action has ended, which may have changed any setting.
pub(super) fn catch_up(remote: &mut RemoteState, context: &mut PanelContext) -> bool {
    let mut has_acted = remote.keys.catch_up(context);
    for results in Task::take_ended(&mut remote.actions) {
        has_acted = true;
        if !results.reports.is_empty() {
            context
                .feedback
                .notify(summary::of_writes(context.site, &results, None));
        }
    }
    for reply in Task::take_ended(&mut remote.raw).into_iter().flatten() {
        remote.raw_reply = Some(match reply {
            Ok(reply) => (Severity::Info, reply),
            Err(error) => (Severity::Bad, error.to_string()),
        });
    }
    has_acted
}
