//! Backing the wall up: from a read of everything to what each display's backup would be.

use std::collections::HashMap;

use super::Live;
use crate::jobs::{self, Difference, Reads, Report};
use crate::model::{Role, Setting, Value};
use crate::project::level::Dimmed;
use crate::project::{Backup, DisplayKey, Project, WallRef};

/// What the reads make of one display.
#[derive(Clone)]
pub(crate) struct NewBackup {
    pub(crate) display: DisplayKey,
    /// `None` if it stopped answering, and so keeps any earlier backup.
    pub(crate) backup: Option<Backup>,
    /// Why the backup is missing or partial. Empty if it is whole.
    pub(crate) omissions: Vec<String>,
    /// The reads that gave no value, for whoever groups the displays that fared alike.
    pub(crate) failed_reads: Vec<Report>,
    /// From the backup that it would replace, but for what its match or the wall's level explains.
    pub(crate) differences: Vec<Difference>,
    /// The backup that it replaces holds something that this one does not.
    is_news: bool,
}

/// A backup of the wall that has not been stored yet.
#[derive(Clone)]
pub(crate) struct NewBackups(pub(crate) Vec<NewBackup>);

impl NewBackups {
    /// Of the displays `keys`. `live` gives the values that cannot be read, as far as they were written.
    pub(crate) fn of(
        project: &Project,
        keys: &[DisplayKey],
        readings: &Reads,
        live: &Live,
    ) -> Self {
        let mut backups = Vec::new();
        for link in &project.links {
            let model = &link.config.model;
            for display in &link.displays {
                let key = link.key_of(display.id);
                if !keys.contains(&key) {
                    continue;
                }
                let reads = readings.get(&key).map_or(&[][..], Vec::as_slice);
                let written = |it: &Setting| live.entry(key, &it.name)?.written().cloned();
                let earlier = display.backup.as_deref();
                let backup = jobs::assemble_backup(model, reads, written, earlier);
                let omissions = match &backup {
                    Some(new) => jobs::backup_omissions(&link.labelled_config(), reads, new),
                    None => jobs::explain_all(reads, link),
                };
                let differences = match (earlier, &backup) {
                    (Some(old), Some(new)) => jobs::backup_differences(model, old, new),
                    _ => Vec::new(),
                };

                let failed = reads.iter().filter(|it| it.cause.is_some());
                backups.push(NewBackup {
                    display: key,
                    backup,
                    omissions,
                    failed_reads: failed.cloned().collect(),
                    is_news: true,
                    differences,
                });
            }
        }
        let mut backups = Self(backups);
        for wall in project.walls() {
            backups.allow_for_level(wall);
        }
        for new in &mut backups.0 {
            new.is_news = !new.differences.is_empty();
            new.differences
                .retain(|it| project.matched(new.display, &it.setting) != Some(&it.new));
        }
        backups
    }

    /// A wall that has gone from one level to another has not changed. At a scene's level, which is
    /// only how it spends a part of the day, it keeps its own dimming in its backup.
    fn allow_for_level(&mut self, wall: WallRef) {
        let project = wall.project;
        let earlier = |key| project.display(key)?.backup.as_deref();
        let dimming_of = |new: &NewBackup| {
            let dimming = new.backup.as_ref()?.value(Role::Dimming.name())?;
            Some((new.display, dimming.clone()))
        };
        let own = self
            .0
            .iter()
            .filter(|it| wall.display(it.display).is_some());
        let taken: HashMap<DisplayKey, Value> = own.filter_map(dimming_of).collect();
        let before = wall.at_common_level(|key, dimming| earlier(key)?.value(&dimming.name));
        let now = wall.at_common_level(|key, _| taken.get(&key));
        let is_of_a_scene = wall
            .scene_levels()
            .any(|level| now.iter().all(|it| it.is_at(level)));
        // Some level explains any one display.
        if now.len() < 2 && !is_of_a_scene {
            return;
        }
        for new in &mut self.0 {
            let is_own = |it: &&Dimmed| it.key == new.display;
            let Some(own) = now.iter().find(is_own) else {
                continue;
            };
            let name = &own.setting.name;
            let is_explained =
                own.display.has_balance(own.setting) || before.iter().any(|it| is_own(&it));
            let Some(at) = new
                .differences
                .iter()
                .position(|it| it.setting.name == *name)
                .filter(|_| is_explained)
            else {
                continue;
            };
            new.differences.remove(at);
            if is_of_a_scene
                && let Some((earlier, backup)) = earlier(new.display).zip(new.backup.as_mut())
            {
                backup
                    .values
                    .extend(earlier.kept(name).map(|saved| (name.clone(), saved)));
            }
        }
    }

    fn taken(&self) -> impl Iterator<Item = &NewBackup> {
        self.0.iter().filter(|new| new.backup.is_some())
    }

    /// How many displays are backed up in full.
    pub(crate) fn whole(&self) -> usize {
        self.taken().filter(|it| it.omissions.is_empty()).count()
    }

    pub(crate) fn partial(&self) -> usize {
        self.taken().count() - self.whole()
    }

    pub(crate) fn store(&self, project: &mut Project) {
        for new in &self.0 {
            let key = new.display;
            if let Some(backup) = new.backup.clone()
                && let Some(display) = project.display_mut(key)
            {
                jobs::store_backup(display, backup, new.is_news);
            }
        }
    }
}
