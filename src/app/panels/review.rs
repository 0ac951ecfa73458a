//! Restoring and copying settings. Each shows what it will send before it does.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::app::activity::{self, Start};
use crate::app::{Question, Severity, Workspace, back};
use crate::engine::restore::{Present, Restore, Which};
use crate::engine::{Changes, backup};
use crate::jobs::{self, Change};
use crate::model::{Group, Role, Setting};
use crate::project::{DisplayKey, Project, WallRef};
use crate::site::{self, Site, Witnesses};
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
        Review::Restore(keys, which) => read_then_restore(
            workspace,
            Restoring {
                keys,
                which,
                is_new_panel: false,
            },
        ),
        Review::Renew(key) => read_then_restore(
            workspace,
            Restoring {
                keys: vec![key],
                which: Which::Latest,
                is_new_panel: true,
            },
        ),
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

/// A restore that is yet to be reviewed.
#[derive(Clone)]
pub(crate) struct Restoring {
    keys: Vec<DisplayKey>,
    which: Which,
    /// It may need matching afterwards.
    is_new_panel: bool,
}

impl Restoring {
    fn walls<'a>(&self, project: &'a Project) -> impl Iterator<Item = WallRef<'a>> {
        project
            .walls()
            .filter(|wall| self.keys.iter().any(|key| wall.display(*key).is_some()))
    }

    /// What must be read to know the level of its walls.
    pub(in crate::app) fn unread(&self, site: &Site) -> Vec<(DisplayKey, Arc<Setting>)> {
        self.walls(site.project())
            .flat_map(|wall| site::unread_dimming(wall, &site.engine))
            .collect()
    }
}

fn read_then_restore(workspace: &mut Workspace, restoring: Restoring) {
    if restoring.unread(&workspace.site).is_empty() {
        restore(workspace, &restoring);
    } else {
        workspace.feedback.then(Start::ReadLevel(restoring));
    }
}

pub(in crate::app) fn restore(workspace: &mut Workspace, restoring: &Restoring) {
    let (keys, which) = (&restoring.keys[..], restoring.which);
    let project = workspace.project();
    let engine = &workspace.site.engine;
    let walls: Vec<WallRef> = restoring.walls(project).collect();
    let present: Vec<Present> = walls
        .iter()
        .map(|wall| site::present(*wall, engine, keys, Witnesses::IfFamiliar))
        .collect();
    let restore = Restore::of(project, keys, which, &present);
    let backups: Vec<_> = keys
        .iter()
        .filter_map(|key| which.of(project, *key))
        .collect();
    let mut sentences = Vec::new();
    if let Some(newest) = backups.iter().max_by_key(|backup| backup.taken) {
        sentences.push(format!("From the backup of {}.", newest.date()));
    }
    if backups.len() < keys.len() {
        sentences.push(format!(
            "There is no backup of {}, so only the place, any match and the clock are sent there.",
            count(keys.len() - backups.len(), "display")
        ));
    }
    sentences.extend(
        walls
            .iter()
            .zip(&present)
            .map(|(wall, present)| present.describe(*wall)),
    );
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
    ask(workspace, question, restore.changes, |changes| match keys {
        [key] if restoring.is_new_panel => Start::Renew(*key, step, changes),
        _ => Start::Write(step, changes),
    });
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
