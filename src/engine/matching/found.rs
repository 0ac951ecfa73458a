//! The displays as a match finds them, and what the user should know before it begins.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::error::explain;
use super::{MatchError, Scope};
use crate::engine::{Changes, End, Results, Work};
use crate::jobs::Change;
use crate::model::{Power, Role, Setting, Value};
use crate::project::matching::Readings;
use crate::project::{DisplayKey, Project, WallRef};
use crate::protocol::describe_ids;

/// Below this share of its matched dimming, a wall has been dimmed on purpose.
const DIMMED: f64 = 0.9;
/// The same for a wall with no match, whose panels seldom run at the top of their range.
const DIMMED_UNMATCHED: f64 = 0.65;

/// Every trim of every trimmed display has been read, and can be written back.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) scope: Scope,
    values: BTreeMap<DisplayKey, BTreeMap<Arc<str>, Value>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Note {
    /// With the name of their model.
    WhiteIsFixed(String),
    /// Each preset by its label, with those that are set to it.
    TemperaturesDiffer(Vec<(String, Vec<DisplayKey>)>),
    AutoDimming(Vec<DisplayKey>),
    NoTrims(Vec<DisplayKey>),
    /// With the wall's level, in percent.
    Dimmed(u8),
    /// The last match read these, and this one will not.
    DropsReadings(Vec<DisplayKey>),
}

/// `display 3`, `displays 1-4, 7`, and with several links `displays 1-4 on Top and display 2 on Low`.
fn list(project: &Project, displays: &[DisplayKey]) -> String {
    let mut parts = Vec::new();
    for link in &project.links {
        let own = displays.iter().filter(|key| key.link == link.key);
        let ids: Vec<_> = own.map(|key| key.id).collect();
        let noun = match ids.len() {
            0 => continue,
            1 => "display",
            _ => "displays",
        };
        let ids = describe_ids(&ids);
        parts.push(match project.links.len() {
            1 => format!("{noun} {ids}"),
            _ => format!("{noun} {ids} on {}", link.label()),
        });
    }
    parts.join(" and ")
}

/// A value that no manual lists, such as `AUT`, is never taken for off.
fn may_be_on(switch: &Value) -> bool {
    switch.as_switch() != Some(false)
}

impl Note {
    pub(crate) fn explain(&self, project: &Project) -> String {
        match self {
            Self::WhiteIsFixed(model) => format!(
                "The white of {model} displays cannot be trimmed from here, so only their light is matched."
            ),
            Self::TemperaturesDiffer(presets) => {
                let each = |(label, displays): &(String, Vec<_>)| {
                    format!("{label} on {}", list(project, displays))
                };
                let presets: Vec<String> = presets.iter().map(each).collect();
                format!(
                    "The colour temperatures differ: {}. Set them alike first, since that changes the light too.",
                    presets.join("; ")
                )
            }
            Self::AutoDimming(displays) => format!(
                "Auto dimming is on, or may be, for {}. It changes the light by itself, which defeats a match.",
                list(project, displays)
            ),
            Self::NoTrims(displays) => format!(
                "Nothing trims the light or the white of {}, so the match goes on without.",
                list(project, displays)
            ),
            Self::Dimmed(level) => format!(
                "The wall's level is {level}%, and a match makes this light its 100%. For more light, stop and raise the level first."
            ),
            Self::DropsReadings(displays) => format!(
                "The report shows only the last match, so it will lose the readings of {}. Save it first if you need them.",
                list(project, displays)
            ),
        }
    }
}

impl Scope {
    /// Reads the trims, and what would spoil a match. Give the result to [`Found::of`].
    pub(crate) fn read(&self, project: &Project) -> Work<Results> {
        let mut items = Vec::new();
        for key in self.displays() {
            let Some(link) = project.link(key.link) else {
                continue;
            };
            let model = &link.config.model;
            let mut settings: Vec<&Arc<Setting>> =
                model.readable(Role::Power).into_iter().collect();
            match self.trimmed.get(&key) {
                Some(trimmed) => settings.extend(trimmed.all()),
                None => settings.extend(&model.trims.light),
            }
            settings.extend(model.readable(Role::AutoDimming));
            settings.extend(model.readable(Role::ColorTemperature));
            items.extend(settings.into_iter().map(|setting| (key, setting.clone())));
        }
        Work::read(items)
    }
}

impl Found {
    /// Fails unless every display is on, and every trim could be read.
    pub(crate) fn of(project: &Project, scope: Scope, reads: &Results) -> Result<Self, MatchError> {
        if reads.end != End::Whole || reads.reports.len() < reads.expected {
            return Err(MatchError::LinkClosed);
        }
        let mut values: BTreeMap<DisplayKey, BTreeMap<Arc<str>, Value>> = BTreeMap::new();
        for (key, report) in reads.of_displays() {
            if let Some((setting, value)) = report.subject.setting().zip(report.value.clone()) {
                if setting.is(Role::Power) && value.power() == Some(Power::Off) {
                    return Err(MatchError::Standby(project.describe(key)));
                }
                let own = values.entry(key).or_default();
                own.insert(setting.name.clone(), value);
            }
        }
        let found = Self { scope, values };
        let mut unread = Vec::new();
        for (&key, trimmed) in &found.scope.trimmed {
            for setting in trimmed.all() {
                match found.value(key, setting) {
                    Some(value) if setting.accepts(value) => {}
                    Some(value) => {
                        return Err(MatchError::OddValue {
                            who: project.describe(key),
                            setting: setting.label.clone(),
                            value: value.to_string(),
                        });
                    }
                    None => unread.push(key),
                }
            }
        }
        if unread.is_empty() {
            return Ok(found);
        }
        let failures = reads.failures().filter(|(key, _)| unread.contains(key));
        Err(MatchError::Unread(explain(project, failures)))
    }

    pub(crate) fn value(&self, display: DisplayKey, setting: &Setting) -> Option<&Value> {
        self.values.get(&display)?.get(&setting.name)
    }

    /// Each measured display that reported the setting with this role.
    fn reported<'a>(
        &'a self,
        project: &'a Project,
        role: Role,
    ) -> impl Iterator<Item = (DisplayKey, &'a Arc<Setting>, &'a Value)> {
        self.values.keys().filter_map(move |&key| {
            let setting = project.link(key.link)?.config.model.role(role)?;
            Some((key, setting, self.value(key, setting)?))
        })
    }

    /// The writes that turn auto dimming off, or with `true` on again, on the trimmed displays that
    /// were found with it on.
    pub(crate) fn auto_dimming(&self, project: &Project, on: bool) -> Changes {
        let mut changes = Changes::new();
        for (key, setting, value) in self.reported(project, Role::AutoDimming) {
            if may_be_on(value) && setting.is_writable() && self.scope.trimmed.contains_key(&key) {
                let change = Change {
                    id: key.id,
                    setting: setting.clone(),
                    value: Some(Value::switch(on)),
                };
                changes.push((key.link, change));
            }
        }
        changes
    }

    pub(crate) fn notes(&self, project: &Project) -> Vec<Note> {
        let mut notes = Vec::new();
        for (key, trimmed) in &self.scope.trimmed {
            if let Some(link) = project.link(key.link)
                && trimmed.white.is_none()
            {
                let note = Note::WhiteIsFixed(link.config.model.name.clone());
                if !notes.contains(&note) {
                    notes.push(note);
                }
            }
        }
        let mut presets: BTreeMap<String, Vec<DisplayKey>> = BTreeMap::new();
        for (key, setting, value) in self.reported(project, Role::ColorTemperature) {
            presets.entry(setting.show(value)).or_default().push(key);
        }
        if presets.len() > 1 {
            notes.push(Note::TemperaturesDiffer(presets.into_iter().collect()));
        }
        let switches = self.reported(project, Role::AutoDimming);
        let dimming = switches.filter(|(.., value)| may_be_on(value));
        let dimming: Vec<DisplayKey> = dimming.map(|(key, ..)| key).collect();
        if !dimming.is_empty() {
            notes.push(Note::AutoDimming(dimming));
        }
        if !self.scope.left_out.is_empty() {
            notes.push(Note::NoTrims(self.scope.left_out.clone()));
        }
        if let Some(level) = self.dimmed_level(project) {
            notes.push(Note::Dimmed((level * 100.0).round() as u8));
        }
        let measured = self.scope.displays();
        let wall = measured.first().and_then(|key| project.wall_of(*key));
        let dropped: Vec<DisplayKey> = wall
            .into_iter()
            .flat_map(WallRef::displays)
            .filter(|(key, own)| own.readings != Readings::default() && !measured.contains(key))
            .map(|(key, _)| key)
            .collect();
        if !dropped.is_empty() {
            notes.push(Note::DropsReadings(dropped));
        }
        notes
    }

    /// The wall's level, if it is low and the match would make it the full one.
    fn dimmed_level(&self, project: &Project) -> Option<f64> {
        if !self.scope.references.is_empty() {
            return None;
        }
        let matched = self.level_of(project, |key, dimming| {
            project.matched(key, dimming)?.number()
        });
        if let Some(level) = matched {
            return (level < DIMMED).then_some(level);
        }
        let level = self.level_of(project, |_, dimming| Some(dimming.range()?.max.get()))?;
        (level < DIMMED_UNMATCHED).then_some(level)
    }

    /// The share of their matched dimming that the references were found at. What matches them while
    /// the wall is dimmed must be stored as it would be at full level.
    pub(crate) fn level_of_references(&self, project: &Project) -> f64 {
        let full = |key, dimming: &Setting| {
            if !self.scope.references.contains(&key) {
                return None;
            }
            project.matched(key, dimming)?.number()
        };
        self.level_of(project, full).unwrap_or(1.0)
    }

    /// The dimming that was found, as a share of the `full` one, over the displays that have that.
    fn level_of(
        &self,
        project: &Project,
        full: impl Fn(DisplayKey, &Setting) -> Option<f64>,
    ) -> Option<f64> {
        let mut found_sum = 0.0;
        let mut full_sum = 0.0;
        for (key, setting, value) in self.reported(project, Role::Dimming) {
            if let Some((found, full)) = value.number().zip(full(key, setting)) {
                found_sum += found;
                full_sum += full;
            }
        }
        (found_sum > 0.0 && full_sum > 0.0).then(|| found_sum / full_sum)
    }
}
