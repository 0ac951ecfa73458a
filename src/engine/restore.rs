//! Restoring displays: the writes that their backups and the layout give.

use std::collections::{HashMap, HashSet};

use super::Changes;
use crate::jobs;
use crate::model::{Role, Setting};
use crate::project::{Backup, DisplayKey, Project, Step, WallKey, WallRef};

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
                "The places come from \"{}\", which the wall shows now.",
                name(at)
            ),
            None => format!("The places come from \"{}\".", name(wall.current)),
        };
        let dims = wall
            .links()
            .any(|link| link.config.model.writable(Role::Dimming).is_some());
        match self.level {
            Some(level) => {
                format!("{layout} The dimming is for the wall's present level of {level}%.")
            }
            None if dims => format!(
                "{layout} The wall's level is not known, so the dimming comes from the match or the backup."
            ),
            None => layout,
        }
    }
}

/// The dimming that a wall's present level gives its displays. A panel that was set apart by hand
/// gets none: no level says what it needs.
fn dimming_steps(wall: WallRef, which: Which, level: u8) -> impl Iterator<Item = Step> {
    let project = wall.project;
    let saved = move |key, dimming: &Setting| which.of(project, key)?.value(&dimming.name);
    let at_a_level = wall.at_common_level(saved);
    let at_a_level: HashSet<DisplayKey> = at_a_level.iter().map(|it| it.key).collect();
    wall.displays().filter_map(move |(key, display)| {
        let dimming = project.model_of(key)?.writable(Role::Dimming)?;
        let follows_level = display.has_balance(dimming)
            || saved(key, dimming).is_none()
            || at_a_level.contains(&key);
        Some(Step {
            display: key,
            setting: dimming.clone(),
            value: display
                .dimming_at(dimming, level)
                .filter(|_| follows_level)?,
        })
    })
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
        let of_wall = |it: &Present| Some(dimming_steps(project.wall(it.wall)?, which, it.level?));
        let dimming = present.iter().filter_map(of_wall).flatten();
        let mut dimming: HashMap<_, _> = dimming.map(|step| (step.display, step)).collect();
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
            plan.steps.extend(dimming.remove(&key));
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
