//! The last days of a site, laid along a line of time, for the History view and the report.

#[cfg(test)]
mod tests;
mod trace;
mod words;

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::time::Duration;

use jiff::civil::{Date, Weekday};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

pub(crate) use trace::{Heat, Trace};
pub(crate) use words::{kind_word, length, name_wall, severity};

use crate::project::{Project, WallKey, WallRef};
use crate::site::Severity;
use crate::site::record::{DisplayName, EntryKind, HistoryEntry};
use crate::store::{Logbook, StoreError};

/// One bar would be no plot.
const FEWEST_DAYS_PLOTTED: u16 = 7;

fn names(wall: WallRef<'_>) -> impl Iterator<Item = (DisplayName, String)> {
    wall.displays().filter_map(move |(key, _)| {
        Some((
            DisplayName::of(wall.project, key)?,
            wall.project.describe(key),
        ))
    })
}

/// Tells which walls a row is about. Its displays count too, since a wall may be renamed.
pub(crate) struct WallFinder {
    all: Vec<WallKey>,
    by_name: HashMap<String, WallKey>,
    by_display: HashMap<DisplayName, WallKey>,
}

impl WallFinder {
    pub(crate) fn new(project: &Project) -> Self {
        let displays = project
            .walls()
            .flat_map(|wall| names(wall).map(move |(name, _)| (name, wall.key)));
        Self {
            all: project.walls().map(|it| it.key).collect(),
            by_name: project
                .walls()
                .map(|it| (it.label().to_lowercase(), it.key))
                .collect(),
            by_display: displays.collect(),
        }
    }

    pub(crate) fn walls_of(&self, entry: &HistoryEntry) -> BTreeSet<WallKey> {
        let named = entry
            .wall
            .as_ref()
            .and_then(|it| self.by_name.get(&it.to_lowercase()));
        if self.all.len() == 1 || (entry.wall.is_none() && entry.displays.is_empty()) {
            self.all.iter().copied().collect()
        } else if let Some(named) = named {
            [*named].into()
        } else {
            entry
                .displays
                .iter()
                .filter_map(|it| self.by_display.get(it).copied())
                .collect()
        }
    }
}

/// The time on show. A place on it goes from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    pub(crate) from: Timestamp,
    pub(crate) until: Timestamp,
    pub(crate) zone: TimeZone,
}

impl Axis {
    fn ending(until: Timestamp, days: u16, zone: TimeZone) -> Self {
        let from = until.checked_sub(SignedDuration::from_hours(24 * i64::from(days)));
        Self {
            from: from.unwrap_or(Timestamp::MIN),
            until,
            zone,
        }
    }

    fn length(&self) -> SignedDuration {
        self.until.duration_since(self.from)
    }

    fn place(&self, time: Timestamp) -> f32 {
        let share = time.duration_since(self.from).as_secs_f64() / self.length().as_secs_f64();
        share.clamp(0.0, 1.0) as f32
    }

    pub(crate) fn span(&self, entry: &HistoryEntry) -> Range<f32> {
        self.place(entry.start)..entry.end.map_or(1.0, |end| self.place(end))
    }

    pub(crate) fn time_at(&self, place: f32) -> Timestamp {
        let gone = SignedDuration::from_secs_f64(
            self.length().as_secs_f64() * f64::from(place.clamp(0.0, 1.0)),
        );
        self.from.checked_add(gone).unwrap_or(self.until)
    }

    fn date(&self, time: Timestamp) -> Date {
        self.zone.to_datetime(time).date()
    }

    fn dates(&self) -> impl Iterator<Item = Date> {
        let last = self.date(self.until);
        std::iter::successors(Some(self.date(self.from)), |it| it.tomorrow().ok())
            .take_while(move |it| *it <= last)
    }

    /// Round times, each with its place and its label.
    pub(crate) fn marks(&self) -> Vec<(f32, String)> {
        let days = self.length().as_hours() / 24;
        let label = |date: Date, hour| match (days, hour) {
            (..=7, 0) => Some(date.strftime("%a %-d").to_string()),
            (..=1, _) => Some(format!("{hour:02}:00")),
            (..=60, 0) if date.weekday() == Weekday::Monday => {
                Some(date.strftime("%-d %b").to_string())
            }
            (61.., 0) if date.day() == 1 => Some(date.strftime("%b").to_string()),
            _ => None,
        };
        let mark = |(date, hour): (Date, i8)| {
            let label = label(date, hour)?;
            let time = self.zone.to_timestamp(date.at(hour, 0, 0, 0)).ok()?;
            (self.from..=self.until)
                .contains(&time)
                .then(|| (self.place(time), label))
        };
        let hours = self
            .dates()
            .flat_map(|date| (0..24).step_by(3).map(move |hour| (date, hour)));
        hours.filter_map(mark).collect()
    }
}

/// One wall's line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Strip {
    pub(crate) wall: WallKey,
    pub(crate) name: String,
    pub(crate) trace: Trace,
    /// Places in [`Chronicle::entries`].
    pub(crate) incidents: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chronicle {
    pub(crate) axis: Axis,
    /// Of every wall, the newest first.
    pub(crate) entries: Vec<HistoryEntry>,
    /// For every wall.
    pub(crate) strips: Vec<Strip>,
    /// The places in `entries` of the times when nobody watched.
    pub(crate) gaps: Vec<usize>,
    /// The rest is of the wall that was asked for, or of all. These are places in `entries` too.
    pub(crate) rows: Vec<usize>,
    /// The same without the orders.
    pub(crate) troubles: Vec<usize>,
    pub(crate) trace: Trace,
    /// For how many hours any display was on, day by day. `None` where nothing is known.
    pub(crate) hours_on: Vec<(Date, Option<f32>)>,
    pub(crate) summary: (Severity, String),
}

impl Chronicle {
    pub(crate) fn read(
        logbook: &Logbook,
        project: &Project,
        only: Option<WallKey>,
        days: u16,
        now: Timestamp,
    ) -> Result<Self, StoreError> {
        // So that it is the same for a minute, and a window has nothing new to draw.
        let minute =
            Timestamp::from_second((now.as_second().div_euclid(60) + 1) * 60).unwrap_or(now);
        let axis = Axis::ending(minute, days, project.schedule.time_zone());
        let plotted = Axis::ending(minute, days.max(FEWEST_DAYS_PLOTTED), axis.zone.clone());
        let past = logbook.past(axis.from, now)?;
        let mut entries: Vec<_> = past.entries.into_iter().rev().collect();
        if project.has_several_walls() {
            entries.iter_mut().for_each(name_wall);
        }

        let (mut displays, mut labels, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for wall in project.walls() {
            let start = displays.len();
            for (name, label) in names(wall) {
                displays.push(name);
                labels.push(label);
            }
            columns.push((wall, start..displays.len()));
        }
        // As coarse as the oldest on show, so that all of a line looks alike.
        let finest = match days {
            ..=3 => Duration::ZERO,
            4..=31 => Duration::from_hours(1),
            _ => Duration::from_hours(24),
        };
        let periods = logbook.periods(plotted.from, finest, &displays)?;
        let trace = |columns: &Range<usize>| Trace::of(&periods, columns, &labels, &axis);
        let strip = |(wall, columns): &(WallRef, Range<usize>)| Strip {
            wall: wall.key,
            name: wall.label().into(),
            trace: trace(columns),
            incidents: Vec::new(),
        };
        let mut strips: Vec<_> = columns.iter().map(strip).collect();
        let chosen = columns.iter().find(|(wall, _)| Some(wall.key) == only);
        let chosen = chosen.map_or(0..displays.len(), |(_, columns)| columns.clone());

        let (finder, mut rows) = (WallFinder::new(project), Vec::new());
        for (at, entry) in entries.iter().enumerate() {
            let walls = finder.walls_of(entry);
            rows.extend(only.is_none_or(|it| walls.contains(&it)).then_some(at));
            if words::is_incident(entry.kind) {
                for strip in strips.iter_mut().filter(|it| walls.contains(&it.wall)) {
                    strip.incidents.push(at);
                }
            }
        }
        let of_kind = |is_wanted: fn(EntryKind) -> bool| -> Vec<usize> {
            rows.iter()
                .copied()
                .filter(|at| is_wanted(entries[*at].kind))
                .collect()
        };
        let troubles = of_kind(|kind| kind != EntryKind::Order);
        let listed: Vec<_> = troubles.iter().map(|at| &entries[*at]).collect();
        Ok(Self {
            summary: words::summary(&listed, past.watched_from, &axis),
            gaps: of_kind(|kind| kind == EntryKind::Unwatched),
            hours_on: trace::hours_on(&periods, &chosen, &plotted),
            trace: trace(&chosen),
            troubles,
            rows,
            strips,
            entries,
            axis,
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty() && self.trace.power.is_empty() && self.trace.heat.is_empty()
    }
}
