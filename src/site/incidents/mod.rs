//! Incidents: each is one cause of a wall not being at its target, with a start and an end.
//!
//! Only the program in charge keeps them. A fault must last before it is one, and stay away before it ends. Displays that fail together,
//! on one link or in one wall, share one.

mod track;
mod verdict;
mod words;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::{Duration, Instant};

pub(super) use verdict::has_cooled;

use super::clock::Alarm;
use super::record::{DisplayName, EntryKind, HistoryEntry, IncidentId, Record, via_of};
use super::{Now, Site};
use crate::project::{DisplayKey, Link, LinkKey, Project, WallKey, WallRef};
use track::Track;
use verdict::{Subject, Verdict};

/// A display that fails this soon after others has most likely failed for their reason.
const SAME_CAUSE: Duration = Duration::from_mins(1);
/// A room warms up slowly.
const SAME_HEAT: Duration = Duration::from_hours(1);
/// From an order to switch one wall off, to the silence of another behind it.
const CARRIER_TIME: Duration = Duration::from_mins(3);

/// What the displays of one incident have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Scope {
    Link(LinkKey),
    Wall(WallKey),
}

impl Scope {
    fn of(project: &Project, (kind, key): Subject) -> Option<Self> {
        Some(match kind {
            EntryKind::Link | EntryKind::Silent => Self::Link(key.link),
            _ => Self::Wall(project.wall_of(key)?.key),
        })
    }
}

struct Incident {
    id: IncidentId,
    entry: HistoryEntry,
    /// `None` if an earlier program opened it.
    opened_at: Option<Instant>,
    /// When it last gained displays.
    grown_at: Option<Instant>,
}

impl Incident {
    /// Those that the project still has, in order.
    fn keys(&self, project: &Project) -> Vec<DisplayKey> {
        let names = self.entry.displays.iter();
        let keys: BTreeSet<DisplayKey> = names.filter_map(|it| it.key_in(project)).collect();
        keys.into_iter().collect()
    }
}

#[derive(Default)]
pub(super) struct Incidents {
    open: Vec<Incident>,
    tracks: BTreeMap<Subject, Track>,
    /// When each display's target last became off.
    darkened: HashMap<DisplayKey, Instant>,
}

/// As the store keeps them.
pub(super) type StoredIncidents = Vec<(IncidentId, HistoryEntry, bool)>;

impl Incidents {
    pub(super) fn inherit(&mut self, stored: StoredIncidents) {
        let incident = |(id, entry, _)| Incident {
            id,
            entry,
            opened_at: None,
            grown_at: None,
        };
        self.open = stored.into_iter().map(incident).collect();
    }

    pub(super) fn bequeath(self) -> StoredIncidents {
        self.open
            .into_iter()
            .map(|it| (it.id, it.entry, true))
            .collect()
    }

    pub(super) fn note_darkened(&mut self, keys: impl Iterator<Item = DisplayKey>, now: Now) {
        self.darkened.extend(keys.map(|key| (key, now.instant)));
    }

    /// The displays of `wall` that have differed for long enough to be an incident.
    pub(super) fn long_differing(&self, wall: WallRef, now: Now) -> BTreeSet<DisplayKey> {
        let is_ripe = |key: &DisplayKey| {
            let track = self.tracks.get(&(EntryKind::Differs, *key));
            track
                .and_then(|it| it.ripe_at(false))
                .is_some_and(|at| at <= now.instant)
        };
        wall.in_service()
            .map(|(key, _)| key)
            .filter(is_ripe)
            .collect()
    }

    /// The open ones that concern a wall, the oldest first.
    pub(super) fn of_wall(&self, wall: WallRef) -> Vec<HistoryEntry> {
        let is_of_it = |it: &&Incident| {
            it.keys(wall.project)
                .iter()
                .any(|key| wall.display(*key).is_some())
        };
        self.open
            .iter()
            .filter(is_of_it)
            .map(|it| it.entry.clone())
            .collect()
    }

    fn has_link_incident(&self, link: &Link) -> bool {
        let of_links = self
            .open
            .iter()
            .filter(|it| it.entry.kind == EntryKind::Link);
        let mut names = of_links.filter_map(|it| it.entry.displays.first());
        names.any(|it| it.link == via_of(link))
    }

    /// Its displays, but for those that had recovered and now have a fault of their own.
    fn covered_by(&self, incident: &Incident, project: &Project) -> Vec<DisplayKey> {
        let kind = incident.entry.kind;
        let mut keys = incident.keys(project);
        keys.retain(|key| {
            let struck_at = self.tracks.get(&(kind, *key)).and_then(|it| it.struck_at);
            kind == EntryKind::Link || struck_at <= incident.grown_at
        });
        keys
    }

    /// When it ended, if it has.
    fn end_of(
        &self,
        incident: &Incident,
        project: &Project,
        now: Now,
        alarm: &mut Alarm,
    ) -> Option<Instant> {
        let keys = self.covered_by(incident, project).into_iter();
        let tracks: Vec<&Track> = keys
            .filter_map(|key| self.tracks.get(&(incident.entry.kind, key)))
            .collect();
        let is_well = |it: &&&Track| it.verdict == Verdict::Well;
        // One answer shows that a link works, whatever the other displays are doing.
        let deciding: Vec<&&Track> =
            if incident.entry.kind == EntryKind::Link && tracks.iter().any(|it| is_well(&it)) {
                tracks
                    .iter()
                    .filter(|it| is_well(it) || it.verdict == Verdict::Fault)
                    .collect()
            } else {
                tracks.iter().collect()
            };
        let over: Option<Vec<Instant>> = deciding.iter().map(|it| it.over_at()).collect();
        let is_over = over?
            .into_iter()
            .max()
            .is_none_or(|at| alarm.has_come(at, now));
        is_over.then(|| {
            deciding
                .iter()
                .filter_map(|it| it.well_since)
                .max()
                .unwrap_or(now.instant)
        })
    }
}

impl Site {
    pub(super) fn follow_incidents(&mut self, now: Now, alarm: &mut Alarm) {
        let verdicts = self.verdicts();
        let tracks = &mut self.incidents.tracks;
        tracks.retain(|subject, _| verdicts.contains_key(subject));
        for (subject, verdict) in verdicts {
            tracks.entry(subject).or_default().follow(verdict, now);
        }
        self.close_incidents(now, alarm);
        for ((kind, scope), keys) in self.lasting_faults(now, alarm) {
            self.open_incident(kind, scope, keys, now);
        }
        self.reword_heat();
    }

    fn close_incidents(&mut self, now: Now, alarm: &mut Alarm) {
        let saved = self.saved().clone();
        for mut incident in std::mem::take(&mut self.incidents.open) {
            match self.incidents.end_of(&incident, &saved, now, alarm) {
                Some(end) => {
                    if incident.entry.kind == EntryKind::Link {
                        let displays = &incident.entry.displays;
                        self.notes_mut()
                            .lost
                            .retain(|link| displays.iter().all(|it| it.link != *link));
                    }
                    incident.entry.end = Some(now.time_at(end).max(incident.entry.start));
                    self.record_incident(&incident);
                }
                None => self.incidents.open.push(incident),
            }
        }
    }

    /// The faults that no incident covers, in those groups where one of them has lasted.
    fn lasting_faults(
        &self,
        now: Now,
        alarm: &mut Alarm,
    ) -> BTreeMap<(EntryKind, Scope), Vec<DisplayKey>> {
        let saved = self.saved();
        let mut covered = BTreeSet::new();
        for incident in &self.incidents.open {
            covered.extend(
                self.incidents
                    .covered_by(incident, saved)
                    .into_iter()
                    .map(|key| (incident.entry.kind, key)),
            );
        }
        let mut groups: BTreeMap<_, Vec<DisplayKey>> = BTreeMap::new();
        let mut ripe = BTreeSet::new();
        for (subject @ (kind, key), track) in &self.incidents.tracks {
            if let Some(at) = track.ripe_at(matches!(kind, EntryKind::Link | EntryKind::Silent))
                // The alarm is set for a covered one too, since it may be due for mending then.
                && let has_lasted = alarm.has_come(at, now)
                && !covered.contains(subject)
                && let Some(scope) = Scope::of(saved, *subject)
            {
                groups.entry((*kind, scope)).or_default().push(*key);
                ripe.extend(has_lasted.then_some((*kind, scope)));
            }
        }
        groups.retain(|group, _| ripe.contains(group));
        groups
    }

    /// Or adds the displays to one that has the same cause.
    fn open_incident(
        &mut self,
        kind: EntryKind,
        scope: Scope,
        mut keys: Vec<DisplayKey>,
        now: Now,
    ) {
        let saved = self.saved().clone();
        let tracks = keys
            .iter()
            .filter_map(|key| self.incidents.tracks.get(&(kind, *key)));
        let since = tracks
            .filter_map(|it| it.fault_since)
            .min()
            .unwrap_or(now.instant);
        let has_same_cause = |it: &Incident| {
            let window = if kind == EntryKind::Hot {
                SAME_HEAT
            } else {
                SAME_CAUSE
            };
            let is_recent = it.opened_at.is_some_and(|at| now.since(at) < window);
            it.entry.kind == kind
                && (is_recent || kind == EntryKind::Link)
                && it
                    .keys(&saved)
                    .iter()
                    .any(|key| Scope::of(&saved, (kind, *key)) == Some(scope))
        };
        let earlier = self.incidents.open.iter().position(has_same_cause);
        let earlier = earlier.map(|at| self.incidents.open.remove(at));
        keys.extend(earlier.iter().flat_map(|it| it.keys(&saved)));
        keys.sort();
        keys.dedup();
        let walls: BTreeSet<&str> = keys
            .iter()
            .filter_map(|key| Some(saved.wall_of(*key)?.wall.label()))
            .collect();
        let carrier = self.carrier_of(kind, keys[0], since);
        if let Some(carrier) = carrier.and_then(|key| saved.wall(key)) {
            let pairs = walls
                .iter()
                .map(|wall| (carrier.label().to_owned(), (*wall).to_owned()));
            self.notes_mut().carriers.extend(pairs);
        }
        let entry = HistoryEntry {
            start: earlier
                .as_ref()
                .map_or_else(|| now.time_at(since), |it| it.entry.start),
            end: None,
            wall: walls
                .first()
                .filter(|_| walls.len() == 1)
                .map(|it| (*it).to_owned()),
            kind,
            displays: keys
                .iter()
                .filter_map(|key| DisplayName::of(&saved, *key))
                .collect(),
            text: self.tell_incident(kind, &keys, carrier),
        };
        if kind == EntryKind::Link && !self.engine.is_open(keys[0].link) {
            self.notes_mut()
                .lost
                .extend(entry.displays.first().map(|it| it.link.clone()));
        }
        let incident = Incident {
            id: earlier
                .as_ref()
                .map_or_else(|| IncidentId(fastrand::i64(1..1 << 53)), |it| it.id),
            grown_at: Some(now.instant),
            opened_at: earlier.map_or(Some(now.instant), |it| it.opened_at),
            entry,
        };
        self.record_incident(&incident);
        self.incidents.open.push(incident);
        self.incidents.open.sort_by_key(|it| it.entry.start);
    }

    /// The other wall, nearer on the same cable, that was switched off just before `first` fell silent.
    fn carrier_of(&self, kind: EntryKind, first: DisplayKey, since: Instant) -> Option<WallKey> {
        if !matches!(kind, EntryKind::Link | EntryKind::Silent) || !self.engine.is_open(first.link)
        {
            return None;
        }
        let saved = self.saved();
        let link = saved.link(first.link)?;
        let before = link.key_of(
            link.ids_in_service()
                .into_iter()
                .rfind(|id| *id < first.id)?,
        );
        let carrier = saved.wall_of(before)?.key;
        let darkened = *self.incidents.darkened.get(&before)?;
        let is_its_doing = darkened <= since
            && since - darkened < CARRIER_TIME
            && self.targets.of(carrier).is_off(before);
        (is_its_doing && saved.wall_of(first)?.key != carrier).then_some(carrier)
    }

    /// A hot display that has gone off is the same incident, and needs someone to come.
    fn reword_heat(&mut self) {
        let saved = self.saved().clone();
        for mut incident in std::mem::take(&mut self.incidents.open) {
            let keys = incident.keys(&saved);
            if incident.entry.kind == EntryKind::Hot && keys.iter().any(|key| self.is_spared(*key))
            {
                let text = self.tell_incident(EntryKind::Hot, &keys, None);
                if std::mem::replace(&mut incident.entry.text, text) != incident.entry.text {
                    self.record_incident(&incident);
                }
            }
            self.incidents.open.push(incident);
        }
    }

    fn record_incident(&mut self, incident: &Incident) {
        self.changes += 1;
        self.records.push(Record::Incident {
            id: incident.id,
            entry: incident.entry.clone(),
            tell: true,
        });
    }
}
