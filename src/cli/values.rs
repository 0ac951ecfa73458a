//! Reads the values of flags. Clap puts the flag and what was typed before each error.

use std::ops::RangeInclusive;
use std::time::Duration;

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp, ToSpan as _};

use crate::matching::parse_reading;
use crate::model::check_baud;
use crate::project::schedule::calendar::when_clocks_show;
use crate::project::schedule::{Day, TimeOfDay};
use crate::wall::Gap;

#[derive(Debug, thiserror::Error)]
pub(super) enum BadValue {
    #[error("Write a whole number, as in 9600 or 19200.")]
    Baud,
    #[error(transparent)]
    BaudRange(#[from] crate::model::Error),
    #[error("Write whole milliseconds, {}-{}.", .0.start(), .0.end())]
    Milliseconds(RangeInclusive<u32>),
    #[error("Write a number of seconds, 0-3600.")]
    Seconds,
    #[error("Write the gap as two whole numbers in the model's range, as in 3,5.")]
    Gap,
    #[error("Write the light in cd/m², 10 or more, as in 350.")]
    Candelas,
    #[error(
        "Write a time as in 2027-03-01, \"2027-03-01 9:30\", 2027-03-01T09:30:00+01:00, \
         yesterday or \"2 hours ago\"."
    )]
    Time,
}

pub(super) fn baud(text: &str) -> Result<u32, BadValue> {
    let number = text.trim().parse().map_err(|_| BadValue::Baud)?;
    Ok(check_baud(number)?)
}

pub(super) fn milliseconds(
    range: RangeInclusive<u32>,
) -> impl Fn(&str) -> Result<u64, BadValue> + Clone {
    move |text| match text.trim().parse::<u32>() {
        Ok(number) if range.contains(&number) => Ok(number.into()),
        _ => Err(BadValue::Milliseconds(range.clone())),
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, BadValue> {
    match text.trim().replace(',', ".").parse() {
        Ok(seconds @ 0.0..=3600.0) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(BadValue::Seconds),
    }
}

pub(super) fn candelas(text: &str) -> Result<f64, BadValue> {
    match parse_reading(text) {
        Ok(reading) if reading.white.is_none() && reading.luminance >= 10.0 => {
            Ok(reading.luminance)
        }
        _ => Err(BadValue::Candelas),
    }
}

pub(super) fn gap(text: &str) -> Result<Gap, BadValue> {
    let (x, y) = text.split_once(',').ok_or(BadValue::Gap)?;
    let number = |text: &str| text.trim().parse().map_err(|_| BadValue::Gap);
    Ok(Gap {
        x: number(x)?,
        y: number(y)?,
    })
}

/// A time as it was typed. Most forms mean nothing until the schedule's zone is known.
#[derive(Clone, Copy, Debug)]
pub(super) enum Moment {
    Exact(Timestamp),
    OnTheClock(DateTime),
    /// So many days from today.
    Near(i32, TimeOfDay),
    FromNow(Span),
}

impl Moment {
    pub(super) fn resolve(self, zone: &TimeZone, now: Timestamp) -> Timestamp {
        let local = now.to_zoned_datetime(zone.clone());
        let on_the_clock = match self {
            Self::Exact(time) => return time,
            Self::FromNow(span) => return local.saturating_add(span).timestamp(),
            Self::OnTheClock(time) => time,
            Self::Near(days, time) => time.on(local.date().saturating_add(days.days())),
        };
        let beyond = if on_the_clock.year() < 0 {
            Timestamp::MIN
        } else {
            Timestamp::MAX
        };
        when_clocks_show(on_the_clock, zone).unwrap_or(beyond)
    }

    fn on_day(day: &str, time: TimeOfDay) -> Option<Self> {
        Some(match day.trim_end_matches([',', ' ']) {
            "yesterday" => Self::Near(-1, time),
            "today" => Self::Near(0, time),
            "tomorrow" => Self::Near(1, time),
            day => Self::OnTheClock(time.on(day.parse::<Day>().ok()?.date()?)),
        })
    }
}

pub(super) fn time(text: &str) -> Result<Moment, BadValue> {
    let text = text.trim();
    let lower = text.to_lowercase();
    let strict = || {
        let exact = text.parse().ok().map(Moment::Exact);
        exact.or_else(|| text.parse().ok().map(Moment::OnTheClock))
    };
    let day_and_time =
        |(at, _): (usize, &str)| Moment::on_day(&lower[..at], lower[at + 1..].parse().ok()?);
    let found = match lower.as_str() {
        "now" => Some(Moment::FromNow(Span::new())),
        past if past.ends_with(" ago") => past.parse().ok().map(Moment::FromNow),
        other => strict()
            .or_else(|| Moment::on_day(other, TimeOfDay::from_minutes(0)))
            .or_else(|| other.match_indices([' ', 't']).find_map(day_and_time))
            // A bare number may as well be a year, or a count of days.
            .or_else(|| Some(Moment::Near(0, other.parse().ok()?)).filter(|_| other.contains(':'))),
    };
    found.ok_or(BadValue::Time)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_with_no_offset_is_in_the_schedules_zone() {
        let zone = TimeZone::get("Europe/Berlin").unwrap();
        let now = "2027-03-01T23:30:00Z".parse().unwrap();
        for (typed, meant) in [
            ("2027-07-01T09:30:00-04:00", "2027-07-01T13:30:00Z"),
            ("2027-07-01 09:30:00Z", "2027-07-01T09:30:00Z"),
            ("2027-07-01", "2027-06-30T22:00:00Z"),
            ("2027-07-01T09:30", "2027-07-01T07:30:00Z"),
            ("2027-7-1 9:30", "2027-07-01T07:30:00Z"),
            ("1 July 2027, 5 pm", "2027-07-01T15:00:00Z"),
            ("2027-03-28 2:30", "2027-03-28T01:00:00Z"),
            ("Yesterday 17:00", "2027-03-01T16:00:00Z"),
            ("9:30", "2027-03-02T08:30:00Z"),
            ("2 hours ago", "2027-03-01T21:30:00Z"),
            ("now", "2027-03-01T23:30:00Z"),
        ] {
            assert_eq!(
                time(typed).unwrap().resolve(&zone, now).to_string(),
                meant,
                "{typed}"
            );
        }
        for typed in ["", "7", "2027", "01/02/2027", "12-24", "soon", "2027-02-30"] {
            assert!(time(typed).is_err(), "{typed}");
        }
    }
}
