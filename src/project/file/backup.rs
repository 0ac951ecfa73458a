//! A backup as the project file holds it.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::model::{self, Model, Tenths, Value};
use crate::project::{Backup, Saved};

type Values = BTreeMap<String, String>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Backup")]
pub(super) struct BackupEntry {
    taken: jiff::Timestamp,
    #[serde(default)]
    read: Values,
    #[serde(default, skip_serializing_if = "Values::is_empty")]
    written: Values,
    /// Read, but not a value that the model allows. Kept as it came, and never restored.
    #[serde(default, skip_serializing_if = "Values::is_empty")]
    unlisted: Values,
    /// Values that are older than `taken`. Since version 2.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    kept: BTreeMap<String, KeptEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Kept")]
struct KeptEntry {
    value: String,
    taken: jiff::Timestamp,
    /// It was last written then, and not read.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    written: bool,
}

impl BackupEntry {
    pub(super) fn new(backup: &Backup, model: &Model) -> Self {
        let mut entry = Self {
            taken: backup.taken,
            read: Values::new(),
            written: Values::new(),
            unlisted: Values::new(),
            kept: BTreeMap::new(),
        };
        for (name, saved) in &backup.values {
            let is_allowed = model
                .setting(name)
                .is_some_and(|it| it.accepts(&saved.value));
            if is_allowed && let Some(taken) = saved.kept_from {
                let kept = KeptEntry {
                    value: saved.value.to_string(),
                    taken,
                    written: saved.only_written,
                };
                entry.kept.insert(name.to_string(), kept);
                continue;
            }
            let list = match (is_allowed, saved.only_written) {
                (true, true) => &mut entry.written,
                (true, false) => &mut entry.read,
                (false, _) => &mut entry.unlisted,
            };
            list.insert(name.to_string(), saved.value.to_string());
        }
        entry
    }

    pub(super) fn into_backup(self, model: &Model) -> Result<Backup, model::Error> {
        let unlisted = |(name, text): (String, String)| {
            // A number outside its range must equal that number when it is read again.
            let number = text
                .parse()
                .ok()
                .map(|number| Value::Number(Tenths::nearest(number)));
            let is_stray = |number: &Value| {
                let setting = model
                    .setting(&name)
                    .filter(|setting| setting.range().is_some());
                setting.is_some_and(|setting| !setting.accepts(number))
                    && number.to_string() == text
            };
            let value = number.filter(is_stray).unwrap_or(Value::Unlisted(text));
            (name.into(), Saved::read(value))
        };
        let mut values: BTreeMap<Arc<str>, Saved> =
            self.unlisted.into_iter().map(unlisted).collect();
        let mut add = |name: &str, text: &str, only_written, kept_from| {
            let setting = model
                .setting(name)
                .map_or_else(|| model.find_setting(name), Ok)?;
            let saved = Saved {
                value: setting.parse(text)?,
                only_written,
                kept_from,
            };
            values.insert(setting.name.clone(), saved);
            Ok::<_, model::Error>(())
        };
        // Of a setting that is listed twice, the better known value wins.
        for (name, kept) in &self.kept {
            add(name, &kept.value, kept.written, Some(kept.taken))?;
        }
        for (list, only_written) in [(&self.written, true), (&self.read, false)] {
            for (name, text) in list {
                add(name, text, only_written, None)?;
            }
        }
        Ok(Backup {
            taken: self.taken,
            values,
        })
    }
}
