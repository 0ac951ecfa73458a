//! What a match comes to.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::error::check;
use super::{Found, MatchError};
use crate::engine::Results;
use crate::matching::colour::mean;
use crate::matching::{Evenness, Spread, spreads};
use crate::model::{Role, Value};
use crate::project::curve::Response;
use crate::project::matching::{Apart, Match, Reading, Readings};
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
    /// Those whose trims cannot be read. They have accepted their values, which are not verified.
    pub(crate) unconfirmed: Vec<DisplayKey>,
    /// How the light of each display follows its dimming, where that was read.
    pub(super) responses: BTreeMap<DisplayKey, Response>,
    /// A level, and the dimming that the eye has matched each display with there.
    pub(super) low: Option<(u8, BTreeMap<DisplayKey, f64>)>,
    pub(super) references: Vec<DisplayKey>,
    /// As in [`Found`].
    pub(super) others: Vec<(DisplayKey, Value)>,
}

impl Matched {
    /// A match by eye. Storing it drops the readings that its displays have of an earlier one.
    pub(crate) fn unmeasured(
        found: &Found,
        values: BTreeMap<DisplayKey, BTreeMap<Arc<str>, Value>>,
    ) -> Self {
        Self {
            values,
            readings: BTreeMap::new(),
            aim: None,
            missed: Vec::new(),
            input: found.scope.input().map(String::from),
            unconfirmed: found.unconfirmed(),
            responses: BTreeMap::new(),
            low: None,
            references: found.scope.references.clone(),
            others: found.others.clone(),
        }
    }

    /// With the dimming that makes the displays look alike at a `level` below 100. A match to
    /// references follows their levels, and has no use for it.
    pub(crate) fn with_low(mut self, level: u8, dimming: BTreeMap<DisplayKey, f64>) -> Self {
        self.low = (level < 100).then_some((level, dimming));
        self
    }

    /// How even the wall is at each level with this match. `project` may hold it already.
    pub(crate) fn spreads(&self, project: &Project) -> Vec<Spread> {
        let mut project = project.clone();
        self.store(&mut project);
        let wall = self.values.keys().find_map(|key| project.wall_of(*key));
        wall.map(spreads).unwrap_or_default()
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
        let level = self.store_balance(project);
        for (key, values) in &self.values {
            let mut values = values.clone();
            values.remove(Role::Dimming.name());
            if let Some(display) = project.display_mut(*key) {
                display.matched.extend(values);
            }
        }
        self.store_readings(project, level);
    }

    /// The displays that are not trimmed keep theirs. Whichever of the two matches is of fewer
    /// displays is marked as apart from the wall's.
    fn store_readings(&self, project: &mut Project, level: u8) {
        let Some(wall) = self.values.keys().find_map(|key| project.wall_of(*key)) else {
            return;
        };
        let others = wall
            .displays()
            .filter(|(key, _)| !self.values.contains_key(key));
        let mut readings: BTreeMap<_, _> = others.map(|(key, it)| (key, it.readings)).collect();
        readings.retain(|_, it| *it != Readings::default());
        let standing = readings.values().filter(|it| it.is_of_last_match()).count();
        let last = wall.last_match.clone();
        let now = jiff::Timestamp::now();
        let now = Match {
            taken: now.round(jiff::Unit::Second).unwrap_or(now),
            input: self.input.clone(),
        };
        let mut apart = None;
        let record = match last {
            Some(last) if standing >= self.values.len() => {
                let light = |key| Some(self.readings.get(key)?.before?.luminance);
                let neighbours = mean(self.references.iter().filter_map(light));
                apart = Some(Apart {
                    taken: now.taken,
                    level,
                    neighbours: neighbours.map(|it| (it * 100.0).round() / 100.0),
                });
                last
            }
            Some(last) => {
                for own in readings.values_mut() {
                    own.apart.get_or_insert(Apart {
                        taken: last.taken,
                        level: 100,
                        neighbours: None,
                    });
                }
                now
            }
            None => now,
        };
        for (key, own) in &self.readings {
            if apart.is_none() || self.values.contains_key(key) {
                let own = Readings {
                    before: own.before.map(Reading::rounded),
                    after: own.after.map(Reading::rounded),
                    apart,
                };
                readings.insert(*key, own);
            }
        }
        let wall = wall.key;
        if let Some(mut wall) = project.wall_mut(wall) {
            wall.record_match(record, readings);
        }
    }
}
