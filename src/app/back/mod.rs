//! Taking changes to the displays back: as a step of history, or all the way to how they were found.

pub(super) mod found;
mod rounds;
mod sending;

use std::collections::BTreeSet;
use std::sync::Arc;

pub(super) use sending::TakingBack;

use crate::app::document::Document;
use crate::app::{Workspace, feedback::summary};
use crate::engine::{Changes, Engine, Overwritten, Task, Trail, Work};
use crate::model::{Setting, Value};
use crate::project::DisplayKey;
use crate::text::count;

/// A value that a display is to have again.
#[derive(Clone)]
pub(crate) struct OldValue {
    pub(super) display: DisplayKey,
    pub(super) setting: Arc<Setting>,
    /// The input that it belongs to, if the display may keep one for each.
    pub(super) input: Option<Value>,
    pub(super) value: Value,
}

impl OldValue {
    fn of(entry: &Overwritten, value: &Value) -> Self {
        Self {
            display: entry.display,
            setting: entry.setting.clone(),
            input: entry.input.clone(),
            value: value.clone(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Undo,
    Redo,
}

/// `display 3`, or `6 displays`.
pub(super) fn whom(keys: &[DisplayKey]) -> String {
    match keys {
        [key] => format!("display {}", key.id),
        _ => count(keys.len(), "display"),
    }
}

/// `Brightness on 6 displays`.
pub(super) fn step_name(changes: &Changes) -> String {
    let mut keys = BTreeSet::new();
    let mut labels = BTreeSet::new();
    for (link, change) in changes {
        keys.insert(DisplayKey {
            link: *link,
            id: change.id,
        });
        labels.insert(change.setting.label.as_str());
    }
    let what = match labels.first() {
        Some(label) if labels.len() == 1 => label,
        _ => "Settings",
    };
    format!("{what} on {}", whom(&Vec::from_iter(keys)))
}

/// Starts writes as one named step of history. Power and the clock are left out of the step.
pub(super) fn start_step<T>(
    document: &mut Document,
    engine: &mut Engine,
    name: String,
    work: Work<T>,
) -> Task<T> {
    let trail = begin_step(document, name);
    engine.start_noting(work, &trail)
}

/// A step for writes that are yet to be started, each with `Engine::start_noting`.
pub(super) fn begin_step(document: &mut Document, name: String) -> Trail {
    let trail = Trail::default();
    document.note_settings(name, trail.clone());
    trail
}

/// A step that turns out to have changed nothing is none.
pub(super) fn catch_up(document: &mut Document, engine: &Engine) {
    document.drop_idle_settings(|trail| {
        !engine.is_noting(trail) && !trail.entries().iter().any(Overwritten::is_change)
    });
}

/// Why this value cannot go back to the panel that it came from.
fn obstacle(workspace: &Workspace, entry: &Overwritten) -> Option<String> {
    let key = entry.display;
    let port = entry.destination.endpoint.short();
    let link = workspace.project().link(key.link);
    let Some(link) =
        link.filter(|it| crate::engine::Destination::of(&it.config) == entry.destination)
    else {
        return Some(format!(
            "The link to {port} has been changed or removed since, so nothing was sent there."
        ));
    };
    if entry.is_replaced {
        return Some(format!(
            "Another panel has ID {} now, so nothing was sent to it.",
            key.id
        ));
    }
    if !workspace
        .site
        .engine
        .leads_down(key.link, &entry.destination)
    {
        return Some(format!(
            "{} is not connected, so nothing was sent there. Connect it, and then repeat this step with Undo and Redo.",
            link.label()
        ));
    }
    None
}

/// `Brightness of ID 2-3`, for a sentence about these values.
fn values_of<'a>(
    workspace: &Workspace,
    values: impl Iterator<Item = (DisplayKey, &'a Setting)>,
) -> String {
    let mut keys = BTreeSet::new();
    let mut labels = BTreeSet::new();
    for (key, setting) in values {
        keys.insert(key);
        labels.insert(setting.label.as_str());
    }
    let what = if labels.len() > 3 {
        count(labels.len(), "setting")
    } else {
        Vec::from_iter(labels).join(", ")
    };
    let displays = summary::list(workspace.project(), &Vec::from_iter(keys));
    format!("{what} of {displays}")
}

/// The values on the other side of a step in the order of sending, and what is to be said of the rest.
fn targets_of(workspace: &Workspace, trail: &Trail, way: Way) -> (Vec<OldValue>, Vec<String>) {
    let entries = trail.entries();
    let mut targets = Vec::new();
    let mut remarks = Vec::new();
    let mut unread = Vec::new();
    for entry in entries.iter().filter(|entry| entry.is_change()) {
        if let Some(obstacle) = obstacle(workspace, entry) {
            if !remarks.contains(&obstacle) {
                remarks.push(obstacle);
            }
            continue;
        }
        match (way, &entry.old) {
            (Way::Redo, _) => targets.push(OldValue::of(entry, &entry.new)),
            (Way::Undo, Some(old)) => targets.push(OldValue::of(entry, old)),
            (Way::Undo, None) => unread.push((entry.display, &*entry.setting)),
        }
    }
    if way == Way::Undo {
        targets.reverse();
    }
    if !unread.is_empty() {
        remarks.push(format!(
            "Not put back, since the old value could not be read: {}.",
            values_of(workspace, unread.into_iter())
        ));
    }
    (targets, remarks)
}
