//! Restoring and copying settings. Each shows what it will send before it does.

use std::collections::BTreeSet;

use crate::app::activity::{self, Start};
use crate::app::{Question, Severity, Workspace, back};
use crate::engine::restore::{Restore, Which};
use crate::engine::{Changes, backup};
use crate::jobs::{self, Change};
use crate::model::{Group, Role, Setting};
use crate::project::DisplayKey;
use crate::text::{count, mid_sentence};

#[derive(Clone)]
pub(crate) enum Review {
    /// A backup whose differences the user has seen and accepted.
    Backup(backup::NewBackups),
    Restore(Vec<DisplayKey>, Which),
    /// The panel that has just taken this display's place.
    Renew(DisplayKey),
    AsFound,
    /// These groups, to the other selected displays.
    Copy {
        from: DisplayKey,
        groups: BTreeSet<Group>,
    },
}

pub(in crate::app) fn handle(workspace: &mut Workspace, review: Review) {
    match review {
        Review::Backup(review) => {
            // Outside an activity, nothing waits to hear how it went.
            let _ = activity::store_backup(workspace, review);
        }
        Review::AsFound => back::found::review(workspace),
        Review::Restore(keys, which) => restore(workspace, &keys, which, Start::Write),
        Review::Renew(key) => {
            let start = |step, changes| Start::Renew(key, step, changes);
            restore(workspace, &[key], Which::Latest, start);
        }
        Review::Copy { from, groups } => copy(workspace, from, &groups),
    }
}

/// Adds each write to the question's rows, and asks it.
fn ask(
    workspace: &mut Workspace,
    mut question: Question,
    changes: Changes,
    start: impl FnOnce(Changes) -> Start,
) {
    for (link, change) in &changes {
        let key = DisplayKey {
            link: *link,
            id: change.id,
        };
        let value = match &change.value {
            Some(value) => change.setting.show(value),
            None => "from this computer".into(),
        };
        let write = format!("{} {value}", change.setting.label);
        question
            .rows
            .push((workspace.project().describe(key), write));
    }
    workspace
        .feedback
        .ask_now(question.answer("Write and verify", start(changes)));
}

fn restore(
    workspace: &mut Workspace,
    keys: &[DisplayKey],
    which: Which,
    start: impl FnOnce(String, Changes) -> Start,
) {
    let project = workspace.project();
    let restore = Restore::of(project, keys, which);
    let backups: Vec<_> = keys
        .iter()
        .filter_map(|key| which.of(project, *key))
        .collect();
    let mut sentences = Vec::new();
    if let Some(newest) = backups.iter().max_by_key(|backup| backup.taken) {
        sentences.push(format!(
            "From the backup of {}, with each display's place in the layout \"{}\".",
            newest.date(),
            workspace.wall().layout().name
        ));
    }
    if backups.len() < keys.len() {
        sentences.push(format!(
            "There is no backup of {}, so only the place, any match and the clock are sent there.",
            count(keys.len() - backups.len(), "display")
        ));
    }
    let is_matched = |key: &DisplayKey| {
        project
            .display(*key)
            .is_some_and(|it| !it.matched.is_empty())
    };
    if keys.iter().any(is_matched) {
        sentences
            .push("Matched values go in the backup's place, as at a wall level of 100%.".into());
    }
    if let Some(at) = workspace.live_wall().other_layout() {
        sentences.push(format!(
            "The wall shows \"{}\" now, so recall that or its scene afterwards.",
            workspace.wall().layouts[at].name
        ));
    }
    sentences.push("Set ID and power are left as they are.".into());
    let whom = match keys {
        [key] => mid_sentence(&project.describe(*key)),
        _ => count(keys.len(), "display"),
    };
    let cautions = restore.cautions.into_iter();
    let cautions = cautions.map(|(key, text)| (project.describe(key), text));
    let question = Question::new(format!("Restore {whom}?"), sentences.join(" "));
    let question = question.listing(cautions.collect());
    let step = format!("Restore {}", back::whom(keys));
    ask(workspace, question, restore.changes, |it| start(step, it));
}

/// What may go from one display to another: never its place, its power or its clock.
pub(crate) fn is_copyable(setting: &Setting) -> bool {
    setting.is_writable()
        && setting.group != Group::Wall
        && !setting.is(Role::Power)
        && !setting.is(Role::Clock)
}

fn copy(workspace: &mut Workspace, from: DisplayKey, groups: &BTreeSet<Group>) {
    let project = workspace.project();
    let Some(model) = project.model_of(from) else {
        return;
    };
    let mut known = Vec::new();
    let mut unknown = Vec::new();
    for setting in &model.settings {
        if is_copyable(setting) && groups.contains(&setting.group) {
            match workspace.site.engine.own_value(from, setting) {
                Some(value) => known.push((&setting.name, value.to_string())),
                None => unknown.push(setting.label.as_str()),
            }
        }
    }
    let mut all = Vec::new();
    for key in workspace
        .selection
        .keys()
        .into_iter()
        .filter(|key| *key != from)
    {
        let change = |(name, text): &(&std::sync::Arc<str>, String)| {
            let setting = project.model_of(key)?.setting(name)?.clone();
            let value = Some(setting.parse(text).ok()?);
            let id = key.id;
            setting
                .is_writable()
                .then_some(Change { id, setting, value })
        };
        let mut changes: Vec<Change> = known.iter().filter_map(change).collect();
        jobs::restore_order(&mut changes);
        all.extend(changes.into_iter().map(|change| (key.link, change)));
    }
    let source = workspace.project().describe(from);
    if all.is_empty() {
        let text = format!(
            "None of those values of {source} is known, or the others cannot take them. Choose other groups."
        );
        return workspace.feedback.tell(Severity::Warning, text);
    }
    let mut text = format!("They are those of {source}. Each display keeps its place.");
    if !unknown.is_empty() {
        text = format!("{text} Not known, and so left out: {}.", unknown.join(", "));
    }
    let step = format!("Copy the settings of display {}", from.id);
    let question = Question::new("Copy these settings?", text);
    ask(workspace, question, all, |it| Start::Write(step, it));
}
