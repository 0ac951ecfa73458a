//! The displays as a match finds them, and what the user should know before it begins.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::error::explain;
use super::{MatchError, Scope};
use crate::engine::{Changes, End, Results, Work};
use crate::jobs::Change;
use crate::model::{Power, Range, Role, Setting, Value};
use crate::project::level::Level;
use crate::project::{DisplayKey, Project};
use crate::protocol::describe_ids;

/// Below this level, a matched wall has been dimmed on purpose.
const DIMMED: u8 = 90;
/// The same for a wall with no match, whose panels seldom run at the top of their range.
const DIMMED_UNMATCHED: u8 = 65;

/// Every trim of every trimmed display has a value that can be written: the one that was read, or
/// else one that the user has named.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) scope: Scope,
    values: BTreeMap<DisplayKey, BTreeMap<Arc<str>, Value>>,
    /// The trims whose value was named.
    named: BTreeSet<(DisplayKey, Arc<str>)>,
    /// The dimming of the references, and of the rest of their wall, where it was reported.
    pub(super) others: Vec<(DisplayKey, Value)>,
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
    /// These do not report a trim, and start from a value that the user has named.
    CannotPutBack(Vec<DisplayKey>),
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
                "The light and the white of {} cannot be adjusted, so the match leaves that out.",
                list(project, displays)
            ),
            Self::Dimmed(level) => format!(
                "The wall's level is {level}%. After a match, this light counts as 100%. For more light, stop and raise the level first."
            ),
            Self::CannotPutBack(displays) => format!(
                "The trims of {} cannot be read, so their old values cannot be put back. If the match is given up, they are left at the value that it started from.",
                list(project, displays)
            ),
        }
    }
}

fn start(setting: &Setting, range: &Range, number: f64) -> Result<Value, MatchError> {
    let (least, most) = (range.min.get(), range.max.get());
    if (least..=most).contains(&number) {
        return Ok(range.nearest(number));
    }
    Err(MatchError::BadStart {
        setting: setting.label.clone(),
        value: number,
        least,
        most,
    })
}

impl Scope {
    /// Reads the trims, and what would spoil a match. Give the result to [`Found::starting_from`].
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
                None => settings.extend(model.readable(Role::Dimming)),
            }
            settings.extend(model.readable(Role::AutoDimming));
            settings.extend(model.readable(Role::ColorTemperature));
            items.extend(settings.into_iter().map(|setting| (key, setting.clone())));
        }
        for key in self.bystanders(project) {
            let link = project.link(key.link);
            let dimming = link.and_then(|link| link.config.model.readable(Role::Dimming));
            items.extend(dimming.map(|setting| (key, setting.clone())));
        }
        Work::read(items)
    }
}

impl Found {
    /// Fails unless every display is on, and every trim has a value. A light trim or a gain that its
    /// display does not report starts from the number that `from` gives, and such an offset is left
    /// alone.
    pub(crate) fn starting_from(
        project: &Project,
        scope: Scope,
        reads: &Results,
        from: impl Fn(DisplayKey, &Setting) -> Option<f64>,
    ) -> Result<Self, MatchError> {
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
        let untrimmed = values.keys().filter(|key| !scope.trimmed.contains_key(key));
        let others = project.dimmed(untrimmed.copied(), |key, dimming| {
            let value = values.get(&key)?.get(&dimming.name);
            value.filter(|it| dimming.accepts(it))
        });
        let others = others.iter().map(|it| (it.key, it.value.clone())).collect();
        let mut named = BTreeSet::new();
        let mut unread = Vec::new();
        let mut unreported = Vec::new();
        for (&key, trimmed) in &scope.trimmed {
            let own = values.entry(key).or_default();
            for setting in trimmed.all() {
                let is_lacked = || {
                    let mut failures = reads.failures().filter(|(of, _)| *of == key);
                    failures.any(|(_, it)| it.subject.name() == &*setting.name && it.is_lack())
                };
                match own.get(&setting.name) {
                    Some(value) if setting.accepts(value) => {}
                    Some(value) => {
                        return Err(MatchError::OddValue {
                            who: project.describe(key),
                            setting: setting.label.clone(),
                            value: value.to_string(),
                        });
                    }
                    None if !is_lacked() => unread.push(key),
                    None if trimmed.for_white().all(|it| it.name != setting.name) => {}
                    None => match from(key, setting).zip(setting.range()) {
                        Some((number, range)) => {
                            own.insert(setting.name.clone(), start(setting, range, number)?);
                            named.insert((key, setting.name.clone()));
                        }
                        None => unreported.push((key, setting.clone())),
                    },
                }
            }
        }
        if !unread.is_empty() {
            let failures = reads.failures().filter(|(key, _)| unread.contains(key));
            return Err(MatchError::Unread(explain(project, failures)));
        }
        if !unreported.is_empty() {
            let failures = reads.failures().filter(|(key, report)| {
                let mut trims = unreported.iter();
                trims.any(|(of, trim)| of == key && report.subject.name() == &*trim.name)
            });
            return Err(MatchError::Unreported {
                said: explain(project, failures),
                trims: unreported,
            });
        }
        Ok(Self {
            scope,
            values,
            named,
            others,
        })
    }

    /// Whether the value was named and not read, so that the display may hold another.
    pub(crate) fn is_named(&self, display: DisplayKey, setting: &Setting) -> bool {
        self.named.contains(&(display, setting.name.clone()))
    }

    /// The displays that have such a value.
    pub(crate) fn unconfirmed(&self) -> Vec<DisplayKey> {
        let mut displays: Vec<DisplayKey> = self.named.iter().map(|(key, _)| *key).collect();
        displays.dedup();
        displays
    }

    /// The writes that give the displays their named values. A [`super::Matcher`] begins with them.
    pub(crate) fn start(&self) -> Changes {
        let mut changes = Changes::new();
        for (&key, trimmed) in &self.scope.trimmed {
            for setting in trimmed.for_white().filter(|it| self.is_named(key, it)) {
                let change = Change {
                    id: key.id,
                    setting: setting.clone(),
                    value: self.value(key, setting).cloned(),
                };
                changes.push((key.link, change));
            }
        }
        changes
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
            notes.push(Note::Dimmed(level));
        }
        if !self.named.is_empty() {
            notes.push(Note::CannotPutBack(self.unconfirmed()));
        }
        notes
    }

    /// The wall's level, if it is low and the match would make it the full one.
    fn dimmed_level(&self, project: &Project) -> Option<u8> {
        if !self.scope.references.is_empty() {
            return None;
        }
        let mut dimmed = project.dimmed(self.scope.displays(), |key, it| self.value(key, it));
        let mut least = DIMMED_UNMATCHED;
        if dimmed.iter().any(|it| it.display.has_balance(it.setting)) {
            dimmed.retain(|it| it.display.has_balance(it.setting));
            least = DIMMED;
        }
        Some(Level::of(&dimmed)?.percent()).filter(|level| *level < least)
    }

    /// The level that the measured displays were found at, if they report their dimming.
    pub(crate) fn level(&self, project: &Project) -> Option<Level> {
        Level::of(&project.dimmed(self.scope.displays(), |key, it| self.value(key, it)))
    }
}
