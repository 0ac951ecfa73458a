//! Restoring displays: the writes that their backups and the layout give.

use super::Changes;
use crate::jobs;
use crate::model::{Role, Value};
use crate::project::{Backup, DisplayKey, Project, WallKey, WallRef};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Which {
    Latest,
    Previous,
}

impl Which {
    /// Whether the file holds anything to give this display back.
    pub(crate) fn can_restore(self, project: &Project, key: DisplayKey) -> bool {
        let is_matched = project
            .display(key)
            .is_some_and(|it| !it.matched.is_empty());
        self.of(project, key).is_some() || (self == Self::Latest && is_matched)
    }

    pub(crate) fn of(self, project: &Project, key: DisplayKey) -> Option<&Backup> {
        let display = project.display(key)?;
        match self {
            Self::Latest => display.backup.as_deref(),
            Self::Previous => display.previous_backup.as_deref(),
        }
    }
}

/// What a wall shows now, as far as that is known. It goes in place of what the file says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Present {
    pub(crate) wall: WallKey,
    /// By its index.
    pub(crate) layout: Option<usize>,
    pub(crate) level: Option<u8>,
}

impl Present {
    pub(crate) fn describe(self, wall: WallRef) -> String {
        let name = |at: usize| &wall.wall.layouts[at].name;
        let layout = match self.layout {
            Some(at) => format!(
                "Places are those of \"{}\", which the wall shows now.",
                name(at)
            ),
            None => format!("Places are those of \"{}\".", name(wall.current)),
        };
        let dims = wall
            .links()
            .any(|link| link.config.model.writable(Role::Dimming).is_some());
        match self.level {
            Some(level) => format!("{layout} Dimming is for its present level of {level}%."),
            None if dims => format!(
                "{layout} Its present level is not known, so dimming is as matched or backed up."
            ),
            None => layout,
        }
    }
}

/// `None` for a panel that was set apart by hand: no level says what it needs.
fn dimming_at(wall: WallRef, key: DisplayKey, which: Which, level: u8) -> Option<Value> {
    let project = wall.project;
    let dimming = project.model_of(key)?.writable(Role::Dimming)?;
    let display = project.display(key)?;
    let saved = |key, dimming: &crate::model::Setting| {
        Some(&which.of(project, key)?.values.get(&dimming.name)?.value)
    };
    let follows_level = display.has_balance(dimming)
        || saved(key, dimming).is_none()
        || wall.at_common_level(saved).iter().any(|it| it.key == key);
    follows_level.then(|| display.dimming_at(dimming, level))?
}

#[derive(Default)]
pub(crate) struct Restore {
    pub(crate) changes: Changes,
    /// Each display that gets values older than their backup, with a sentence that names them.
    pub(crate) cautions: Vec<(DisplayKey, String)>,
}

impl Restore {
    /// A display with no backup gets only its match, its place in its wall's layout, and the time.
    pub(crate) fn of(
        project: &Project,
        keys: &[DisplayKey],
        which: Which,
        present: &[Present],
    ) -> Self {
        let mut restore = Self::default();
        for &key in keys {
            let backup = which.of(project, key);
            let wall = project.wall_of(key);
            let now = wall.and_then(|wall| present.iter().find(|it| it.wall == wall.key));
            let plan = wall.map(|wall| {
                let layout = now.and_then(|it| it.layout).unwrap_or(wall.current);
                wall.plan_for(&wall.wall.layouts[layout], key)
            });
            let mut plan = plan.unwrap_or_default();
            if let Some((wall, level)) = wall.zip(now.and_then(|it| it.level))
                && let Some(value) = dimming_at(wall, key, which, level)
                && let Some(setting) = project
                    .model_of(key)
                    .and_then(|it| it.writable(Role::Dimming))
            {
                plan.steps.push(crate::project::Step {
                    display: key,
                    setting: setting.clone(),
                    value,
                });
            }
            let changes = jobs::restore_changes(project, &plan.steps, key, backup);
            let settings = changes.iter().map(|change| &change.setting);
            let from_backup = settings.filter(|setting| {
                !plan.sets(key, setting) && project.matched(key, setting).is_none()
            });
            if let Some(kept) = backup.and_then(|it| jobs::kept_values(it, from_backup)) {
                restore.cautions.push((key, kept));
            }
            let changes = changes.into_iter().map(|change| (key.link, change));
            restore.changes.extend(changes);
        }
        restore
    }
}
