//! Each display's heat and power over time, thinned out with age.
//!
//! A row holds all displays for one period. When there are too many rows of one span, the oldest
//! are merged into the next longer one. So it goes by count, and a wrong clock wipes nothing out.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension as _, params};

use super::{Logbook, ProjectId, StoreError};
use crate::site::SAMPLE_PERIOD;
use crate::site::record::{DisplayName, Sample};

const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;
const SHORTEST: i64 = SAMPLE_PERIOD.as_secs().cast_signed();
/// Each span in seconds, and how many rows of it are kept.
const TIERS: [(i64, i64); 3] = [(SHORTEST, 3 * DAY / SHORTEST), (HOUR, 32 * 24), (DAY, 370)];
/// Thinning waits until there are this many too many.
const SLACK: i64 = 24;
const NO_HEAT: i16 = i16::MIN;

/// How one display stood in one period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tally {
    /// The highest, in tenths of a degree.
    heat: i16,
    /// In samples.
    on: u8,
    off: u8,
}

impl Tally {
    fn of(sample: &Sample) -> Self {
        let celsius = sample.celsius.filter(|it| it.is_finite());
        Self {
            heat: celsius.map_or(NO_HEAT, |it| (it * 10.0).round() as i16),
            on: (sample.is_on == Some(true)).into(),
            off: (sample.is_on == Some(false)).into(),
        }
    }

    fn add(&mut self, other: Self) {
        self.heat = self.heat.max(other.heat);
        self.on = self.on.saturating_add(other.on);
        self.off = self.off.saturating_add(other.off);
    }

    pub(crate) fn highest_celsius(self) -> Option<f64> {
        (self.heat != NO_HEAT).then(|| f64::from(self.heat) / 10.0)
    }

    pub(crate) fn time_on(self) -> Duration {
        SAMPLE_PERIOD * self.on.into()
    }

    pub(crate) fn time_off(self) -> Duration {
        SAMPLE_PERIOD * self.off.into()
    }
}

/// By each display's number in the store.
type Tallies = BTreeMap<u32, Tally>;

fn unpacked(bytes: &[u8]) -> impl Iterator<Item = (u32, Tally)> {
    bytes.as_chunks::<8>().0.iter().map(|it| {
        let tally = Tally {
            heat: i16::from_le_bytes([it[4], it[5]]),
            on: it[6],
            off: it[7],
        };
        (u32::from_le_bytes([it[0], it[1], it[2], it[3]]), tally)
    })
}

fn packed(tallies: &Tallies) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(tallies.len() * 8);
    for (display, tally) in tallies {
        bytes.extend(display.to_le_bytes());
        bytes.extend(tally.heat.to_le_bytes());
        bytes.extend([tally.on, tally.off]);
    }
    bytes
}

/// A row's key: the project, the span and the start.
type Key = [i64; 3];

fn key(project: ProjectId, span: i64, second: i64) -> Key {
    [
        project,
        span,
        second.saturating_sub(second.rem_euclid(span)),
    ]
}

fn load(store: &Connection, key: Key) -> rusqlite::Result<Tallies> {
    let query = "SELECT tallies FROM samples WHERE project = ? AND span = ? AND began = ?";
    let bytes: Option<Vec<u8>> = store.query_row(query, key, |row| row.get(0)).optional()?;
    Ok(unpacked(&bytes.unwrap_or_default()).collect())
}

fn save(
    store: &Connection,
    [project, span, began]: Key,
    tallies: &Tallies,
) -> rusqlite::Result<()> {
    let row = params![project, span, began, packed(tallies)];
    store.execute("INSERT OR REPLACE INTO samples VALUES (?, ?, ?, ?)", row)?;
    Ok(())
}

fn numbers(store: &Connection, project: ProjectId) -> rusqlite::Result<HashMap<DisplayName, u32>> {
    let mut query = store.prepare("SELECT link, id, number FROM displays WHERE project = ?")?;
    let rows = query.query_map([project], |row| {
        let (link, id, number) = row.try_into()?;
        Ok((DisplayName { link, id }, number))
    })?;
    rows.collect()
}

pub(super) fn add(
    store: &Connection,
    project: ProjectId,
    time: Timestamp,
    samples: &[Sample],
) -> rusqlite::Result<()> {
    let mut numbers = numbers(store, project)?;
    let key = key(project, SHORTEST, time.as_second());
    let mut tallies = load(store, key)?;
    for sample in samples {
        let name = &sample.display;
        if !numbers.contains_key(name) {
            let add = "INSERT INTO displays VALUES (NULL, ?, ?, ?)";
            store.execute(add, params![project, name.link, name.id])?;
            numbers.insert(name.clone(), store.last_insert_rowid() as u32);
        }
        // After a restart a period has two samples, and must not count twice.
        let new = Tally::of(sample);
        let tally = tallies.entry(numbers[name]).or_insert(new);
        tally.heat = tally.heat.max(new.heat);
        if sample.is_on.is_some() {
            (tally.on, tally.off) = (new.on, new.off);
        }
    }
    save(store, key, &tallies)?;
    thin(store, project)
}

fn thin(store: &Connection, project: ProjectId) -> rusqlite::Result<()> {
    for (tier, &(span, most)) in TIERS.iter().enumerate() {
        let count = "SELECT count(*) FROM samples WHERE project = ? AND span = ?";
        let surplus = store.query_row(count, [project, span], |row| row.get::<_, i64>(0))? - most;
        if surplus < SLACK {
            break;
        }
        let mut oldest = store.prepare(
            "DELETE FROM samples WHERE rowid IN (SELECT rowid FROM samples
             WHERE project = ? AND span = ? ORDER BY began LIMIT ?) RETURNING began, tallies",
        )?;
        let rows = oldest.query_map([project, span, surplus], |row| row.try_into())?;
        let rows: Vec<(i64, Vec<u8>)> = rows.collect::<Result<_, _>>()?;
        let Some(&(longer, _)) = TIERS.get(tier + 1) else {
            break;
        };
        let mut merged = BTreeMap::<Key, Vec<Vec<u8>>>::new();
        for (began, bytes) in rows {
            merged
                .entry(key(project, longer, began))
                .or_default()
                .push(bytes);
        }
        for (key, parts) in merged {
            let mut tallies = load(store, key)?;
            for (display, tally) in parts.iter().flat_map(|it| unpacked(it)) {
                tallies
                    .entry(display)
                    .and_modify(|it| it.add(tally))
                    .or_insert(tally);
            }
            save(store, key, &tallies)?;
        }
    }
    Ok(())
}

/// Ten minutes, an hour or a day, by its age.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Period {
    pub(crate) start: Timestamp,
    pub(crate) span: Duration,
    /// For each display that was asked for, in that order.
    pub(crate) tallies: Vec<Option<Tally>>,
}

impl Logbook {
    /// Those that end after `since`, by their start, and merged where they are shorter than `finest`.
    /// Where the span changes, a long one may overlap the short ones after it, but no sample is in both.
    pub(crate) fn periods(
        &self,
        since: Timestamp,
        finest: Duration,
        displays: &[DisplayName],
    ) -> Result<Vec<Period>, StoreError> {
        /// Its start, its span and its tallies.
        type Stored = (i64, u32, Vec<u8>);
        let (numbers, rows): (HashMap<_, _>, Vec<Stored>) = self.read(|store, project| {
            let mut query = store.prepare(
                "SELECT began, span, tallies FROM samples WHERE project = ? AND began + span > ?",
            )?;
            let rows = query.query_map([project, since.as_second()], |row| row.try_into())?;
            Ok((numbers(store, project)?, rows.collect::<Result<_, _>>()?))
        })?;
        let places = displays.iter().enumerate();
        let places: HashMap<u32, usize> = places
            .filter_map(|(place, name)| Some((*numbers.get(name)?, place)))
            .collect();
        let mut merged = BTreeMap::<_, Vec<Option<Tally>>>::new();
        for (began, span, bytes) in rows {
            let span = span.max(finest.as_secs() as u32).max(1);
            let [_, _, began] = key(0, span.into(), began);
            let tallies = merged
                .entry((began, Reverse(span)))
                .or_insert_with(|| vec![None; displays.len()]);
            for (number, tally) in unpacked(&bytes) {
                match places.get(&number).map(|place| &mut tallies[*place]) {
                    Some(Some(sum)) => sum.add(tally),
                    Some(empty) => *empty = Some(tally),
                    None => {}
                }
            }
        }
        let period = |((began, Reverse(span)), tallies): ((i64, Reverse<u32>), _)| {
            Some(Period {
                start: Timestamp::from_second(began).ok()?,
                span: Duration::from_secs(span.into()),
                tallies,
            })
        };
        Ok(merged.into_iter().filter_map(period).collect())
    }
}
