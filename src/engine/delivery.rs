//! What became of one value that was sent to one display.

use super::Live;
use crate::jobs::Outcome;
use crate::model::{Setting, Value};
use crate::project::DisplayKey;

/// Of several values, the later variant speaks for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Delivery {
    /// Never sent, and not known.
    Untried,
    Good(Outcome),
    /// It was sent, but silence, a lost link or a key may have changed it since.
    Doubted,
    /// The display holds another value, or was last sent another.
    Changed,
    /// The display was silent when this was sent, and answers now.
    Missed,
    Failed(Outcome),
    Sending,
}

impl Delivery {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Untried => "not applied",
            Self::Good(outcome) | Self::Failed(outcome) => outcome.in_plain_words(),
            Self::Doubted => "applied earlier",
            Self::Changed => "changed",
            Self::Missed => "missed the last Apply",
            Self::Sending => "sending",
        }
    }
}

impl Live {
    pub(crate) fn delivery(&self, key: DisplayKey, setting: &Setting, value: &Value) -> Delivery {
        let Some(entry) = self.entry(key, &setting.name) else {
            return Delivery::Untried;
        };
        if entry.pending.is_some() {
            return Delivery::Sending;
        }
        if entry.reported() == Some(value) {
            return Delivery::Good(Outcome::Verified);
        }
        if entry.missed_write.is_some() {
            return Delivery::Missed;
        }
        let last_write = entry.last_write.as_ref();
        let written = last_write.filter(|report| report.wanted() == Some(value));
        let differs = entry.known.as_ref().is_some_and(|it| it.value != *value);
        match written.map(|report| report.outcome) {
            Some(outcome) if !outcome.is_good() => Delivery::Failed(outcome),
            Some(_) if differs => Delivery::Changed,
            Some(_) if entry.confirmed().is_none() => Delivery::Doubted,
            Some(outcome) => Delivery::Good(outcome),
            None if differs || last_write.is_some() => Delivery::Changed,
            None => Delivery::Untried,
        }
    }
}
