//! One display's saved settings.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::model::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Saved {
    pub(crate) value: Value,
    /// The display did not report it: this is what was last written.
    pub(crate) only_written: bool,
    /// The date of the earlier backup that it was taken for, if it is older than the one it is in.
    pub(crate) kept_from: Option<jiff::Timestamp>,
}

impl Saved {
    pub(crate) fn read(value: Value) -> Self {
        Self {
            value,
            only_written: false,
            kept_from: None,
        }
    }

    pub(crate) fn written(value: Value) -> Self {
        Self {
            only_written: true,
            ..Self::read(value)
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Backup {
    pub(crate) taken: jiff::Timestamp,
    /// By the setting's name.
    pub(crate) values: BTreeMap<Arc<str>, Saved>,
}

impl Backup {
    pub(crate) fn date(&self) -> String {
        local_date(self.taken)
    }

    /// The saved value of the setting of this name.
    pub(crate) fn value(&self, setting: &str) -> Option<&Value> {
        Some(&self.values.get(setting)?.value)
    }

    /// A value, as a later backup takes it over.
    pub(crate) fn kept(&self, setting: &str) -> Option<Saved> {
        let saved = self.values.get(setting)?;
        Some(Saved {
            kept_from: saved.kept_from.or(Some(self.taken)),
            ..saved.clone()
        })
    }

    /// The date of the oldest value that it has taken over from an earlier backup.
    pub(crate) fn oldest_kept_date(&self) -> Option<String> {
        let dates = self.values.values().filter_map(|saved| saved.kept_from);
        dates.min().map(local_date)
    }

    pub(crate) fn has_kept_values(&self) -> bool {
        self.values.values().any(|saved| saved.kept_from.is_some())
    }
}

/// The date and time in this computer's zone.
pub(crate) fn local_date(time: jiff::Timestamp) -> String {
    time.to_zoned_datetime(jiff::tz::TimeZone::system())
        .strftime("%Y-%m-%d %H:%M")
        .to_string()
}
