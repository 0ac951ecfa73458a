//! Backing the wall up: from a read of everything to what each display's backup would be.

use super::Live;
use crate::jobs::{self, Difference, Reads};
use crate::model::Setting;
use crate::project::{Backup, DisplayKey, Project};

/// What the reads make of one display.
#[derive(Clone)]
pub(crate) struct NewBackup {
    pub(crate) display: DisplayKey,
    /// `None` if it stopped answering, and so keeps any earlier backup.
    pub(crate) backup: Option<Backup>,
    /// Why the backup is missing or partial. Empty if it is whole.
    pub(crate) omissions: Vec<String>,
    /// From the backup that it would replace.
    pub(crate) differences: Vec<Difference>,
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
                let mut differences = match (earlier, &backup) {
                    (Some(old), Some(new)) => jobs::backup_differences(model, old, new),
                    _ => Vec::new(),
                };
                differences.retain(|it| project.matched(key, &it.setting) != Some(&it.new));
                backups.push(NewBackup {
                    display: key,
                    backup,
                    omissions,
                    differences,
                });
            }
        }
        Self(backups)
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
                && let Some(model) = project.link(key.link).map(|it| it.config.model.clone())
                && let Some(display) = project.display_mut(key)
            {
                jobs::store_backup(display, &model, backup);
            }
        }
    }
}
