//! What a match by meter comes to.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::matching::Evenness;
use crate::model::Value;
use crate::project::matching::{Match, Reading, Readings};
use crate::project::{DisplayKey, Project};

#[derive(Clone, Debug)]
pub(crate) struct Matched {
    /// For each trimmed display, what goes into its `matched`.
    pub(crate) values: BTreeMap<DisplayKey, BTreeMap<Arc<str>, Value>>,
    /// Of every display that was measured.
    pub(crate) readings: BTreeMap<DisplayKey, Readings>,
    /// `None` if the displays were already even.
    pub(crate) aim: Option<Reading>,
    /// Those that could not be brought to the aim.
    pub(crate) missed: Vec<DisplayKey>,
    pub(crate) input: Option<String>,
}

impl Matched {
    pub(crate) fn before(&self) -> Option<Evenness> {
        Evenness::of(self.readings.values().filter_map(|it| it.before))
    }

    pub(crate) fn after(&self) -> Option<Evenness> {
        Evenness::of(self.readings.values().filter_map(|it| it.after))
    }

    /// A sentence for each display that missed the aim.
    pub(crate) fn misses(&self, project: &Project) -> Vec<String> {
        let sentence = |key: &DisplayKey| {
            Some(format!(
                "{} gets no nearer to {} than {}.",
                project.describe(*key),
                self.aim?,
                self.readings.get(key)?.after?
            ))
        };
        self.missed.iter().filter_map(sentence).collect()
    }

    /// Each display keeps what an earlier match gave its other settings, such as another input's.
    pub(crate) fn store(&self, project: &mut Project) {
        for (key, values) in &self.values {
            if let Some(display) = project.display_mut(*key) {
                display.matched.extend(values.clone());
            }
        }
        let now = jiff::Timestamp::now();
        let record = Match {
            taken: now.round(jiff::Unit::Second).unwrap_or(now),
            input: self.input.clone(),
        };
        let rounded = |own: &Readings| Readings {
            before: own.before.map(Reading::rounded),
            after: own.after.map(Reading::rounded),
        };
        let readings = self.readings.iter();
        project.record_match(record, readings.map(|(key, own)| (*key, rounded(own))));
    }
}
