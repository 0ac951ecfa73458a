//! The schedule laid out in time, forwards and backwards from any moment.

use std::iter::successors;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan as _};

use super::calendar::when_clocks_show;
use super::{Event, Schedule};
use crate::project::{Project, WallKey};

/// A year and a few days: whatever comes every year has come in them, but for 29 February.
const DAYS_LOOKED_BACK: i32 = 370;
/// The rarest day that comes again, 29 February on a given weekday, does so within 40 years.
const LONGEST_LULL: usize = 40 * 366;
/// A change of the clocks can move an event onto a neighbouring date.
const MARGIN: i32 = 2;

/// One event, at one time, on one wall.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Occurrence {
    pub(crate) time: Timestamp,
    pub(crate) wall: WallKey,
    /// As its wall spells it.
    pub(crate) scene: String,
}

impl Schedule {
    /// The first and last days of each exception that has a year and any event.
    fn single_runs(&self) -> impl Iterator<Item = (Date, Date)> {
        let busy = self.exceptions.iter().filter(|it| !it.events.is_empty());
        busy.filter_map(|it| it.dates.once())
    }

    fn repeats(&self) -> bool {
        let mut yearly = self
            .exceptions
            .iter()
            .filter(|it| it.dates.once().is_none());
        !self.events.is_empty() || yearly.any(|it| !it.events.is_empty())
    }

    /// The first day from `start` that has an event.
    fn next_busy_day(&self, start: Date) -> Option<Date> {
        let lull = if self.repeats() { LONGEST_LULL } else { 0 };
        let is_busy = |date: &Date| self.events_on(*date).next().is_some();
        let mut near = successors(Some(start), |date| date.tomorrow().ok()).take(lull);
        let single_from = |date: Date| {
            let runs = self.single_runs().filter(|(_, last)| *last >= date);
            runs.map(|(first, _)| first.max(date)).min()
        };
        near.find(is_busy).or_else(|| {
            successors(single_from(start), |date| {
                single_from(date.tomorrow().ok()?)
            })
            .find(is_busy)
        })
    }
}

impl Project {
    fn occurrences_on(&self, date: Date, zone: &TimeZone) -> Vec<Occurrence> {
        let mut events: Vec<&Event> = self.schedule.events_on(date).collect();
        // By the clock, so that events which a gap pushes together keep their order.
        events.sort_by_key(|event| event.at);
        let mut occurrences = Vec::new();
        for event in events {
            let Some(time) = when_clocks_show(event.at.on(date), zone) else {
                continue;
            };
            occurrences.extend(self.walls.iter().filter_map(|wall| {
                let scene = event.scene_on(wall)?.into();
                Some(Occurrence {
                    time,
                    wall: wall.key,
                    scene,
                })
            }));
        }
        occurrences
    }

    /// Those later than `time`, rising, with ties in the file's order. A weekly event never runs
    /// out, so a search for one wall's needs a bound.
    pub(crate) fn events_after(&self, time: Timestamp) -> impl Iterator<Item = Occurrence> {
        let (schedule, zone) = (&self.schedule, self.schedule.time_zone());
        let start = zone.to_datetime(time).date().saturating_sub(MARGIN.days());
        let after = move |date: &Date| schedule.next_busy_day(date.tomorrow().ok()?);
        successors(schedule.next_busy_day(start), after)
            .flat_map(move |date| self.occurrences_on(date, &zone))
            .filter(move |it| it.time > time)
    }

    /// Those up to and at `time`, in the reverse order: every day of the last year, and before
    /// that only the days of exceptions that have a year.
    pub(crate) fn events_until(&self, time: Timestamp) -> impl Iterator<Item = Occurrence> {
        let (schedule, zone) = (&self.schedule, self.schedule.time_zone());
        let today = zone.to_datetime(time).date();
        let oldest = today.saturating_sub(DAYS_LOOKED_BACK.days());
        let repeats = schedule.repeats();
        let until = move |date: Date| {
            if repeats && date >= oldest {
                return Some(date);
            }
            let runs = schedule.single_runs().filter(|(first, _)| *first <= date);
            runs.map(|(_, last)| last.min(date)).max()
        };
        let start = until(today.saturating_add(MARGIN.days()));
        successors(start, move |date| until(date.yesterday().ok()?))
            .flat_map(move |date| self.occurrences_on(date, &zone).into_iter().rev())
            .filter(move |it| it.time <= time)
    }
}
