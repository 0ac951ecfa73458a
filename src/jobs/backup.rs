//! From reads to a backup, and from a backup to writes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::explain::list_labels;
use super::{Cause, Change, Outcome, Report, explain_all};
use crate::link::Config;
use crate::model::{Kind, Model, Role, Setting, Value};
use crate::project::{Backup, Display, DisplayKey, Project, Saved, Step, local_date};

/// The backup that one display's `reads` make, or `None` if it stopped answering, or reported nothing
/// that could be restored. What it does not report is as `last_written` gives it, or else is kept
/// from the `earlier` backup, with the date that it had there.
pub(crate) fn assemble_backup<'a>(
    model: &Model,
    reads: impl IntoIterator<Item = &'a Report>,
    last_written: impl Fn(&Setting) -> Option<Value>,
    earlier: Option<&Backup>,
) -> Option<Backup> {
    let mut values = BTreeMap::new();
    let mut has_setup = false;
    let mut is_in_standby = false;
    for report in reads {
        match (&report.value, &report.cause) {
            (Some(value), _) if report.outcome == Outcome::Ok => {
                has_setup |= report.subject.setting().is_some_and(|it| is_setup(it));
                values.insert(report.subject.name().into(), Saved::read(value.clone()));
            }
            (_, Some(cause)) if cause.is_about_one_read() => {
                is_in_standby |= *cause == Cause::Standby;
            }
            _ => return None,
        }
    }
    if values.is_empty() || (is_in_standby && !has_setup) {
        return None;
    }
    for setting in model.settings.iter().filter(|it| it.is_writable()) {
        let kept = || {
            let kept = earlier?.kept(&setting.name)?;
            (is_setup(setting) && setting.accepts(&kept.value)).then_some(kept)
        };
        if let Some(saved) = last_written(setting).map(Saved::written).or_else(kept) {
            values.entry(setting.name.clone()).or_insert(saved);
        }
    }
    let now = jiff::Timestamp::now();
    Some(Backup {
        taken: now.round(jiff::Unit::Second).unwrap_or(now),
        values,
    })
}

/// Why the `backup` that one display's `reads` made is only partial. Empty if it is whole.
pub(crate) fn backup_omissions(link: &Config, reads: &[Report], backup: &Backup) -> Vec<String> {
    let mut sentences = explain_all(reads, link);
    if !sentences.is_empty() {
        sentences.extend(kept_values(backup, &link.model.settings));
    }
    sentences
}

/// Says which of `settings` are older than the backup that holds them, and how old, if any are.
pub(crate) fn kept_values<'a>(
    backup: &Backup,
    settings: impl IntoIterator<Item = &'a Arc<Setting>>,
) -> Option<String> {
    let mut by_date: BTreeMap<jiff::Timestamp, Vec<String>> = BTreeMap::new();
    for setting in settings {
        if let Some(saved) = backup.values.get(&setting.name)
            && let Some(date) = saved.kept_from
        {
            let label = format!("{} {}", setting.label, setting.show(&saved.value));
            by_date.entry(date).or_default().push(label);
        }
    }
    let sentences: Vec<String> = by_date
        .iter()
        .map(|(date, labels)| {
            format!(
                "Kept from {}, and perhaps out of date: {}.",
                local_date(*date),
                list_labels(labels)
            )
        })
        .collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

/// Whether a setting is part of how a display is set up, not of how it is doing just now.
pub(crate) fn is_setup(setting: &Setting) -> bool {
    setting.is_writable() && !setting.is(Role::Power) && !setting.is(Role::Clock)
}

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub(crate) setting: Arc<Setting>,
    pub(crate) old: Value,
    pub(crate) new: Value,
}

/// The set-up values that both backups hold, and that differ.
pub(crate) fn backup_differences(model: &Model, old: &Backup, new: &Backup) -> Vec<Difference> {
    let difference = |setting: &Arc<Setting>| {
        let old = old.value(&setting.name)?;
        let new = new.value(&setting.name)?;
        (old != new).then(|| Difference {
            setting: setting.clone(),
            old: old.clone(),
            new: new.clone(),
        })
    };
    model
        .settings
        .iter()
        .filter(|setting| is_setup(setting))
        .filter_map(difference)
        .collect()
}

/// The backup that is replaced stays restorable. One that says the same as the new one is not worth
/// that place, so backing up twice after a swap still keeps the old panel's values.
pub(crate) fn store_backup(display: &mut Display, new: Backup, is_news: bool) {
    let old = display.backup.take();
    if display.previous_backup.is_none() || (is_news && old.is_some()) {
        display.previous_backup = old;
    }
    display.backup = Some(Arc::new(new));
}

/// Puts one display's changes in a safe order: the input before the settings that may belong to
/// it, and times before the switches that use them.
pub(crate) fn restore_order(changes: &mut [Change]) {
    changes.sort_by_key(|change| match change.setting.role {
        Some(Role::Input) => 0,
        Some(Role::OnTimer | Role::OffTimer) => 4,
        Some(role) if Role::WALL_BATCH.contains(&role) => 2,
        _ => match change.setting.kind {
            Kind::Time { .. } => 3,
            _ => 1,
        },
    });
}

/// The writes that make a display as `backup` has it, in the place that `batch` gives it. They never
/// hold a Set ID, power or the saved clock; the clock is set from this computer. A matched value
/// wins over the backup's, which may be from before the match, or from a dimmed wall.
pub(crate) fn restore_changes(
    project: &Project,
    batch: &[Step],
    key: DisplayKey,
    backup: Option<&Backup>,
) -> Vec<Change> {
    let Some(model) = project.link(key.link).map(|link| &link.config.model) else {
        return Vec::new();
    };
    let change = |setting: &Arc<Setting>, value| Change {
        id: key.id,
        setting: setting.clone(),
        value,
    };
    let mut changes: Vec<Change> = batch
        .iter()
        .filter(|step| step.display == key)
        .map(|step| change(&step.setting, Some(step.value.clone())))
        .collect();
    let planned: BTreeSet<Arc<str>> = changes
        .iter()
        .map(|change| change.setting.name.clone())
        .collect();
    for setting in &model.settings {
        let saved = backup.and_then(|backup| backup.value(&setting.name));
        let saved = project.matched(key, setting).or(saved);
        if setting.is(Role::Clock) && setting.is_writable() {
            changes.push(change(setting, None));
        } else if let Some(value) = saved.filter(|value| {
            is_setup(setting) && setting.accepts(value) && !planned.contains(&setting.name)
        }) {
            changes.push(change(setting, Some(value.clone())));
        }
    }
    restore_order(&mut changes);
    changes
}
