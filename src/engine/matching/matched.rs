//! What a match comes to.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::error::check;
use super::{Found, MatchError};
use crate::engine::Results;
use crate::matching::Evenness;
use crate::model::{Role, Value};
use crate::project::matching::{Match, Reading, Readings};
use crate::project::{DisplayKey, Project};

#[derive(Clone, Debug)]
pub(crate) struct Matched {
    /// For each trimmed display, the values that it holds.
    pub(crate) values: BTreeMap<DisplayKey, BTreeMap<Arc<str>, Value>>,
    /// Of every display that was measured.
    pub(crate) readings: BTreeMap<DisplayKey, Readings>,
    /// `None` if the displays were already even.
    pub(crate) aim: Option<Reading>,
    /// Those that could not be brought to the aim.
    pub(crate) missed: Vec<DisplayKey>,
    pub(crate) input: Option<String>,
    /// The share of their matched dimming that the references were at.
    pub(super) level: f64,
}

impl Matched {
    /// A match by eye. Storing it drops the readings of any earlier one.
    pub(crate) fn unmeasured(
        project: &Project,
        found: &Found,
        values: BTreeMap<DisplayKey, BTreeMap<Arc<str>, Value>>,
    ) -> Self {
        Self {
            values,
            readings: BTreeMap::new(),
            aim: None,
            missed: Vec::new(),
            input: found.scope.input().map(String::from),
            level: found.level_of_references(project),
        }
    }

    /// Itself, if `reads` show every one of its values.
    pub(super) fn verified(self, project: &Project, reads: &Results) -> Result<Self, MatchError> {
        check(project, reads)?;
        if reads.reports.len() < reads.expected {
            return Err(MatchError::LinkClosed);
        }
        for (key, read) in reads.of_displays() {
            let own = self.values.get(&key);
            let wanted = own.and_then(|own| own.get(read.subject.name()));
            if read.value.as_ref() != wanted {
                return Err(MatchError::Changed {
                    who: project.describe(key),
                    setting: read.subject.label(),
                    wanted: read.show(wanted),
                });
            }
        }
        Ok(self)
    }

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
            let mut values = values.clone();
            if let Some(link) = project.link(key.link)
                && let Some(dimming) = link.config.model.role(Role::Dimming)
                && let Some(value) = values.get_mut(&dimming.name)
                && let Some((range, now)) = dimming.range().zip(value.number())
            {
                *value = range.nearest(now / self.level);
            }
            if let Some(display) = project.display_mut(*key) {
                display.matched.extend(values);
                display.curve = None;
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
        let first = self.values.keys().next();
        let wall = first.and_then(|key| project.wall_of(*key)).map(|it| it.key);
        if let Some(mut wall) = wall.and_then(|key| project.wall_mut(key)) {
            wall.record_match(record, readings.map(|(key, own)| (*key, rounded(own))));
        }
    }
}
