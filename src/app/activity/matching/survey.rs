//! Who takes part in a match. A display that could not be put back afterwards is left out.

use std::collections::BTreeMap;

use super::Start;
use crate::app::{Workspace, feedback::summary};
use crate::bus::Presence;
use crate::engine::Results;
use crate::engine::matching::{Found, MatchError, Scope};
use crate::jobs::{Outcome, Report};
use crate::model::{Power, Role, Value};
use crate::project::{DisplayKey, Project};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Absence {
    NotConnected,
    Silent,
    Off,
    Unreported,
    /// It holds a value from an earlier trial.
    Owed,
}

impl Absence {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::NotConnected => "not connected",
            Self::Silent => "no answer",
            Self::Off => "in standby",
            Self::Unreported => "trim not reported",
            Self::Owed => "not yet put back",
        }
    }
}

#[derive(Default)]
pub(crate) struct LeftOut(BTreeMap<DisplayKey, Absence>);

impl LeftOut {
    pub(crate) fn of(&self, key: DisplayKey) -> Option<Absence> {
        self.0.get(&key).copied()
    }

    /// `Left out: ID 2 (no answer), ID 5-6 (in standby).`
    pub(crate) fn sentence(&self, project: &Project) -> Option<String> {
        let mut kinds: BTreeMap<Absence, Vec<DisplayKey>> = BTreeMap::new();
        for (key, absence) in &self.0 {
            kinds.entry(*absence).or_default().push(*key);
        }
        let part = |(absence, keys): (&Absence, &Vec<DisplayKey>)| {
            format!("{} ({})", summary::list(project, keys), absence.word())
        };
        let parts: Vec<String> = kinds.iter().map(part).collect();
        (!parts.is_empty()).then(|| format!("Left out: {}.", parts.join(", ")))
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Obstacle {
    #[error(
        "No display is ready. Check the cable and read again, or close this to switch the wall on."
    )]
    Nobody,
    #[error(
        "None of its neighbours is ready. Check the cable and read again, or close this to switch the wall on."
    )]
    NoNeighbour,
    #[error(transparent)]
    Match(#[from] MatchError),
}

fn absence(
    workspace: &Workspace,
    scope: &Scope,
    key: DisplayKey,
    reads: &[Report],
) -> Option<Absence> {
    if !workspace.site.engine.is_connected(key.link) {
        return Some(Absence::NotConnected);
    }
    let value = |name: &str| -> Option<&Value> {
        let read = reads.iter().find(|read| read.subject.name() == name)?;
        read.value.as_ref()
    };
    if value(Role::Power.name()).is_some_and(|power| power.power() == Some(Power::Off)) {
        return Some(Absence::Off);
    }
    let is_unheard = |read: &Report| matches!(read.outcome, Outcome::NoReply | Outcome::Skipped);
    // A read that the display lacks says nothing of whether it is there.
    let is_silent = if reads.iter().all(Report::is_lack) {
        workspace.site.engine.live.presence(key) == Presence::Silent
    } else {
        reads.iter().all(is_unheard)
    };
    if is_silent {
        return Some(Absence::Silent);
    }
    if workspace.site.engine.is_in_arrears(key) {
        return Some(Absence::Owed);
    }
    for setting in scope.trimmed.get(&key)?.all() {
        if reads
            .iter()
            .any(|it| it.subject.name() == &*setting.name && it.is_lack())
        {
            continue;
        }
        let Some(read) = value(&setting.name).filter(|read| setting.accepts(read)) else {
            return Some(Absence::Unreported);
        };
        let own = workspace.site.engine.own_value(key, setting);
        if own.is_some_and(|own| own != read) {
            return Some(Absence::Owed);
        }
    }
    None
}

/// What `reads` found on the displays of `scope` that can take part, and who cannot.
pub(super) fn sift(
    workspace: &Workspace,
    mut scope: Scope,
    mut reads: Results,
    start: Option<&Start>,
) -> (Result<Found, Obstacle>, LeftOut) {
    let by_display = reads.by_display();
    let mut absent = BTreeMap::new();
    for key in scope.displays() {
        let own = by_display.get(&key).map_or(&[][..], Vec::as_slice);
        absent.extend(absence(workspace, &scope, key, own).map(|absence| (key, absence)));
    }
    let needs_trimmed = !scope.is_measure_only();
    let needs_references = !scope.references.is_empty();
    scope.trimmed.retain(|key, _| !absent.contains_key(key));
    scope.references.retain(|key| !absent.contains_key(key));
    reads.reports.retain(|(link, report)| {
        let key = report.to.id().map(|id| DisplayKey { link: *link, id });
        key.is_some_and(|key| !absent.contains_key(&key))
    });
    reads.expected = reads.reports.len();
    let found = if scope.trimmed.is_empty() && (needs_trimmed || scope.references.is_empty()) {
        Err(Obstacle::Nobody)
    } else if needs_references && scope.references.is_empty() {
        Err(Obstacle::NoNeighbour)
    } else {
        let from = |key, trim: &_| start?.value(key, trim);
        Found::starting_from(workspace.project(), scope, &reads, from).map_err(Obstacle::from)
    };
    (found, LeftOut(absent))
}
