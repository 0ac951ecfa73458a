//! One display's saved settings.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::model::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Saved {
    pub(crate) value: Value,
    /// The display did not report it: this is what was last written.
    pub(crate) only_written: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Backup {
    pub(crate) taken: jiff::Timestamp,
    /// By the setting's name.
    pub(crate) values: BTreeMap<Arc<str>, Saved>,
}

impl Backup {
    /// The date and time in this computer's zone.
    pub(crate) fn date(&self) -> String {
        self.taken
            .to_zoned(jiff::tz::TimeZone::system())
            .strftime("%Y-%m-%d %H:%M")
            .to_string()
    }
}
