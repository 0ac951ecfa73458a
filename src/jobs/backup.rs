//! From reads to a backup, and from a backup to writes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Cause, Change, Outcome, Report};
use crate::model::{Kind, Model, Setting, Value, names};
use crate::project::{Backup, Display, DisplayKey, Project, Saved, Step};

/// The backup that one display's `reads` make, or `None` if it failed to answer some of them.
/// What it cannot report is kept as `last_written` gives it, or else as the `earlier` backup had it.
pub(crate) fn assemble_backup<'a>(
    model: &Model,
    reads: impl IntoIterator<Item = &'a Report>,
    last_written: impl Fn(&Setting) -> Option<Value>,
    earlier: Option<&Backup>,
) -> Option<Backup> {
    let mut values = BTreeMap::new();
    for report in reads {
        match (&report.value, &report.cause) {
            (Some(value), _) if report.outcome == Outcome::Ok => {
                values.insert(
                    report.subject.name().into(),
                    Saved {
                        value: value.clone(),
                        only_written: false,
                    },
                );
            }
            (_, Some(Cause::Unreadable | Cause::Refused)) => {}
            _ => return None,
        }
    }
    if values.is_empty() {
        return None;
    }
    for setting in model
        .settings
        .iter()
        .filter(|setting| setting.is_writable())
    {
        let kept = last_written(setting)
            .or_else(|| Some(earlier?.values.get(&setting.name)?.value.clone()));
        if let Some(value) = kept {
            values.entry(setting.name.clone()).or_insert(Saved {
                value,
                only_written: true,
            });
        }
    }
    let now = jiff::Timestamp::now();
    Some(Backup {
        taken: now.round(jiff::Unit::Second).unwrap_or(now),
        values,
    })
}

/// Whether a setting is part of how a display is set up, not of how it is doing just now.
pub(super) fn is_setup(setting: &Setting) -> bool {
    setting.is_writable() && !setting.is(names::POWER) && !setting.is(names::CLOCK)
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
        let (old, new) = (
            &old.values.get(&setting.name)?.value,
            &new.values.get(&setting.name)?.value,
        );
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
pub(crate) fn store_backup(display: &mut Display, model: &Model, new: Backup) {
    let old = display.backup.take();
    if display.previous_backup.is_none()
        || old
            .as_ref()
            .is_some_and(|old| !backup_differences(model, old, &new).is_empty())
    {
        display.previous_backup = old;
    }
    display.backup = Some(Arc::new(new));
}

/// Puts one display's changes in a safe order: times before the switches that use them, the input last.
pub(crate) fn restore_order(changes: &mut [Change]) {
    changes.sort_by_key(|change| match &*change.setting.name {
        names::INPUT => 4,
        name if names::TIMERS.contains(&name) => 3,
        _ if matches!(change.setting.kind, Kind::Time { .. }) => 2,
        name if names::WALL_BATCH.contains(&name) => 1,
        _ => 0,
    });
}

/// The writes that make a display as `backup` has it, in the place that `batch` gives it. They never
/// hold a Set ID, power or the saved clock; the clock is set from this computer.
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
        let saved = backup
            .and_then(|backup| backup.values.get(&setting.name))
            .map(|saved| &saved.value);
        if setting.is(names::CLOCK) && setting.is_writable() {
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
