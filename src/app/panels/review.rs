//! Restoring and copying settings. Each shows what it will send before it does.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::app::activity::{self, Start};
use crate::app::feedback::listing::Listing;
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
        Review::Restore(keys, which) => workspace.feedback.then(Start::ReadToRestore(Restoring {
            keys,
            which,
            is_new_panel: false,
        })),
        Review::Renew(key) => workspace.feedback.then(Start::ReadToRestore(Restoring {
            keys: vec![key],
            which: Which::Latest,
            is_new_panel: true,
        })),
        Review::Copy { from, groups } => copy(workspace, from, &groups),
    }
}

/// Lists what the writes would change, by setting. Gives how many would change nothing.
fn list_changes(listing: &mut Listing, site: &Site, changes: &Changes) -> usize {
    let mut unchanged = 0;
    for (link, Change { id, setting, value }) in changes {
        let key = DisplayKey {
            link: *link,
            id: *id,
        };
        let words = match (site.engine.own_value(key, setting), value) {
            (_, None) => "to this computer's time".into(),
            (Some(held), Some(value)) if held == value => {
                unchanged += 1;
                continue;
            }
            (Some(held), Some(value)) => {
                format!("from {} to {}", setting.show(held), setting.show(value))
            }
            (None, Some(value)) => format!("to {} (not known now)", setting.show(value)),
        };
        listing.add(&setting.label, key, words);
    }
    unchanged
}

/// Asks whether to make the writes. What they would change goes under the `cautions`.
fn ask(
    workspace: &mut Workspace,
    mut question: Question,
    mut cautions: Listing,
    changes: Changes,
    start: impl FnOnce(Changes) -> Start,
) {
    let unchanged = match list_changes(&mut cautions, &workspace.site, &changes) {
        0 => String::new(),
        1 => " 1 value is right already, and is not listed.".into(),
        many => format!(" {many} values are right already, and are not listed."),
    };
    question.text += &unchanged;
    let question = question.listing(cautions.rows(workspace.project()));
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

    /// What must be read to know the level of its walls, and what it would change.
    pub(in crate::app) fn reads(&self, site: &Site) -> Vec<(DisplayKey, Arc<Setting>)> {
        let project = site.project();
        let walls = self.walls(project);
        let dimming = walls.flat_map(|wall| site::unread_dimming(wall, &site.engine));
        let mut reads: Vec<_> = dimming
            .filter(|(key, _)| !self.keys.contains(key))
            .collect();
        for &key in &self.keys {
            let settings = project
                .model_of(key)
                .into_iter()
                .flat_map(|it| &it.settings);
            let own = settings.filter(|it| it.is_readable() && jobs::is_setup(it));
            reads.extend(own.map(|setting| (key, setting.clone())));
        }
        reads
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
            "There is no backup of {}. Without one, a display gets only its place, its match and the time.",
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
    let mut cautions = Listing::default();
    for (key, text) in restore.cautions {
        cautions.add("Older values", key, text);
    }
    let question = Question::new(format!("Restore {whom}?"), sentences.join(" "));
    let step = format!("Restore {}", back::whom(keys));
    ask(
        workspace,
        question,
        cautions,
        restore.changes,
        |changes| match keys {
            [key] if restoring.is_new_panel => Start::Renew(*key, step, changes),
            _ => Start::Write(step, changes),
        },
    );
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
            "{source} has no known value in those groups that the others can take. Choose other groups."
        );
        return workspace.feedback.tell(Severity::Warning, text);
    }
    let mut text = format!(
        "They come from {}. Each display keeps its place.",
        mid_sentence(&source)
    );
    if !unknown.is_empty() {
        text = format!("{text} Not known, and so left out: {}.", unknown.join(", "));
    }
    let step = format!("Copy the settings of display {}", from.id);
    let question = Question::new("Copy these settings?", text);
    ask(workspace, question, Listing::default(), all, |it| {
        Start::Write(step, it)
    });
}
