//! Restoring displays: the writes that their backups and the layout give.

use super::Changes;
use crate::jobs;
use crate::project::{Backup, DisplayKey, Project};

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

#[derive(Default)]
pub(crate) struct Restore {
    pub(crate) changes: Changes,
    /// Each display that gets values older than their backup, with a sentence that names them.
    pub(crate) cautions: Vec<(DisplayKey, String)>,
}

impl Restore {
    /// A display with no backup gets only its match, its place in its wall's layout, and the time.
    pub(crate) fn of(project: &Project, keys: &[DisplayKey], which: Which) -> Self {
        let mut restore = Self::default();
        for &key in keys {
            let backup = which.of(project, key);
            let wall = project.wall_of(key);
            let plan = wall
                .map(|it| it.plan_for(it.layout(), key))
                .unwrap_or_default();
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
