//! Times of day, days of the week and time zones, read as people type them.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time, Weekday};
use jiff::tz::{AmbiguousOffset, TimeZone};

const WEEKDAYS: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];
/// A year outside these is a slip of the finger, and would be a long walk for the calendar.
pub(super) const YEARS: RangeInclusive<i16> = 2000..=2199;
/// Word processors turn a hyphen into one of these.
pub(super) const DASHES: [char; 5] = ['‐', '‑', '–', '—', '−'];

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Misread {
    #[error("\"{0:.40}\" is no time of day. Write it as in 9:30, 17:00 or 5 pm.")]
    Time(String),
    #[error("A day ends at 23:59. For midnight, write 00:00 on the next day.")]
    EndOfDay,
    #[error("\"{0:.40}\" is no day of the week. Write days as in mon-fri, or sat, sun.")]
    Weekday(String),
    #[error(
        "\"{0:.40}\" is no date. Write 12-24 or 24 Dec for every year, and 2027-03-01 for once."
    )]
    Date(String),
    #[error("The year {0} is out of range. Use {first}-{last}.", first = YEARS.start(), last = YEARS.end())]
    Year(i16),
    #[error("One date has a year and the other has none. Give a year to both, or to neither.")]
    OneYear,
    #[error("The last day comes before the first. Swap them, or correct a year.")]
    Backwards,
    #[error("There is no time zone \"{typed:.60}\". Name a region and a city, as in {example}.")]
    Zone { typed: String, example: String },
    #[error("This computer has no list of time zones. Install its tzdata package.")]
    NoZones,
}

pub(super) fn digits<T: FromStr>(text: &str, lengths: RangeInclusive<usize>) -> Option<T> {
    let is_plain = lengths.contains(&text.len()) && text.bytes().all(|it| it.is_ascii_digit());
    text.parse().ok().filter(|_| is_plain)
}

/// The index of the name that starts with `word`, which is in lower case.
pub(super) fn by_start(names: &[&str], word: &str, shortest: usize) -> Option<usize> {
    let starts = |name: &&str| word.len() >= shortest && name.to_lowercase().starts_with(word);
    names.iter().position(starts)
}

/// A minute of the day, on the clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TimeOfDay(u16);

impl TimeOfDay {
    pub(crate) const MINUTES_A_DAY: u16 = 24 * 60;

    /// Kept within the day.
    pub(crate) fn from_minutes(minutes: i32) -> Self {
        Self(minutes.clamp(0, i32::from(Self::MINUTES_A_DAY) - 1) as u16)
    }

    /// Since midnight.
    pub(crate) fn minutes(self) -> i32 {
        self.0.into()
    }

    pub(crate) fn on(self, date: Date) -> DateTime {
        date.at((self.0 / 60) as i8, (self.0 % 60) as i8, 0, 0)
    }

    fn read(text: &str) -> Option<u16> {
        let text = text.replace("a.m.", "am").replace("p.m.", "pm");
        let (clock, half) = match (text.strip_suffix("am"), text.strip_suffix("pm")) {
            (Some(clock), _) => (clock, Some(0)),
            (_, Some(clock)) => (clock, Some(12)),
            _ => (text.strip_suffix('h').unwrap_or(&text), None),
        };
        let parts: Vec<&str> = clock.split([':', '.', 'h']).collect();
        let (hour, minute): (u16, u16) = match parts[..] {
            ["noon"] => (12, 0),
            _ if clock == "midnight" => (0, 0),
            [hour] if hour.len() <= 2 => (digits(hour, 1..=2)?, 0),
            [both] => digits(both, 3..=4).map(|both: u16| (both / 100, both % 100))?,
            [hour, minute] | [hour, minute, "00"] => (digits(hour, 1..=2)?, digits(minute, 2..=2)?),
            _ => return None,
        };
        let hour = match half {
            Some(_) if !(1..=12).contains(&hour) => return None,
            Some(half) => hour % 12 + half,
            None => hour,
        };
        (minute < 60).then_some(hour * 60 + minute)
    }
}

impl From<Time> for TimeOfDay {
    fn from(time: Time) -> Self {
        Self::from_minutes(i32::from(time.hour()) * 60 + i32::from(time.minute()))
    }
}

impl FromStr for TimeOfDay {
    type Err = Misread;

    fn from_str(typed: &str) -> Result<Self, Misread> {
        match Self::read(&typed.to_lowercase().replace(char::is_whitespace, "")) {
            Some(minutes) if minutes < Self::MINUTES_A_DAY => Ok(Self(minutes)),
            Some(Self::MINUTES_A_DAY) => Err(Misread::EndOfDay),
            _ => Err(Misread::Time(typed.trim().into())),
        }
    }
}

impl fmt::Display for TimeOfDay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}", self.0 / 60, self.0 % 60)
    }
}

/// Some days of the week. Bit 0 is Monday.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Days(u8);

pub(crate) fn weekday_name(day: Weekday) -> &'static str {
    WEEKDAYS[day.to_monday_zero_offset() as usize]
}

impl Days {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self(0b111_1111);
    /// Monday to Friday.
    pub(crate) const WORKING: Self = Self(0b001_1111);

    pub(crate) fn only(day: Weekday) -> Self {
        Self(1 << day.to_monday_zero_offset())
    }

    pub(crate) fn contains(self, day: Weekday) -> bool {
        self.0 & Self::only(day).0 != 0
    }

    pub(crate) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// From Monday.
    pub(crate) fn iter(self) -> impl Iterator<Item = Weekday> {
        let week = Weekday::Monday.cycle_forward().take(7);
        week.filter(move |day| self.contains(*day))
    }

    /// `every day`, or `Mon–Fri, Sun`.
    pub(crate) fn in_words(self) -> String {
        if self == Self::ALL {
            return "every day".into();
        }
        let days: Vec<Weekday> = self.iter().collect();
        let short = |day: &Weekday| &weekday_name(*day)[..3];
        let runs = days.chunk_by(|a, b| a.next() == *b).map(|run| match run {
            [first, _, .., last] => format!("{}–{}", short(first), short(last)),
            few => few.iter().map(short).collect::<Vec<_>>().join(", "),
        });
        runs.collect::<Vec<_>>().join(", ")
    }

    fn read_one(word: &str) -> Option<usize> {
        let word = word.trim_end_matches('.');
        let plural = || by_start(&WEEKDAYS, word.strip_suffix('s')?, 3);
        by_start(&WEEKDAYS, word, 2).or_else(plural)
    }

    /// A range may run over the end of the week, as `fri-mon` does.
    fn read_part(part: &str) -> Option<Self> {
        let (first, last) = match part {
            "daily" | "all" | "everyday" => ("mon", "sun"),
            "weekday" | "weekdays" => ("mon", "fri"),
            "weekend" | "weekends" => ("sat", "sun"),
            _ => part.split_once('-').unwrap_or((part, part)),
        };
        let (first, last) = (Self::read_one(first)?, Self::read_one(last)?);
        let days = (first..=first + (last + 7 - first) % 7).map(|day| Self(1 << (day % 7)));
        Some(days.fold(Self::NONE, Self::with))
    }
}

impl FromStr for Days {
    type Err = Misread;

    fn from_str(typed: &str) -> Result<Self, Misread> {
        let text = typed.to_lowercase().replace(DASHES, "-");
        let words = text.split(|it: char| it.is_whitespace() || ",;/&+".contains(it));
        let words = words.filter_map(|word| match word {
            "" | "and" => None,
            "to" | "through" | "thru" => Some("-"),
            word => Some(word),
        });
        let text = words.collect::<Vec<_>>().join(" ");
        let text = text.replace(" -", "-").replace("- ", "-");
        let text = text.replace("every day", "daily").replace("every ", "");
        text.split(' ').try_fold(Self::NONE, |days, part| {
            let more = Self::read_part(part).ok_or_else(|| Misread::Weekday(part.into()))?;
            Ok(days.with(more))
        })
    }
}

/// As the file has them: `mon-fri, sun`.
impl fmt::Display for Days {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.in_words().to_lowercase().replace('–', "-"))
    }
}

/// The zones that a person may choose, by region and city, in order.
pub(crate) fn zone_names() -> Vec<String> {
    let names = jiff::tz::db().available().map(|it| it.as_str().to_owned());
    let is_place = |name: &String| {
        let is_copy = ["Etc/", "posix/", "right/"]
            .iter()
            .any(|it| name.starts_with(it));
        name == "UTC" || (name.contains('/') && !is_copy)
    };
    let mut names: Vec<String> = names.filter(is_place).collect();
    names.sort();
    names
}

pub(crate) fn find_zone(typed: &str) -> Result<TimeZone, Misread> {
    let name = typed.trim().replace(' ', "_");
    if let Some(zone) = TimeZone::get(&name)
        .ok()
        .filter(|it| it.iana_name().is_some())
    {
        return Ok(zone);
    }
    if jiff::tz::db().is_definitively_empty() {
        return Err(Misread::NoZones);
    }
    let city = |name: &str| name.rsplit('/').next().unwrap_or_default().to_lowercase();
    let like = zone_names().into_iter().find(|it| city(it) == city(&name));
    Err(Misread::Zone {
        typed: typed.trim().into(),
        example: like.unwrap_or_else(|| "Europe/Berlin".into()),
    })
}

/// When the clocks of `zone` show `time`. A time that they skip is the end of the gap, and one that
/// they show twice is the first.
pub(crate) fn when_clocks_show(time: DateTime, zone: &TimeZone) -> Option<Timestamp> {
    let ambiguous = zone.to_ambiguous_timestamp(time);
    let is_skipped = matches!(ambiguous.offset(), AmbiguousOffset::Gap { .. });
    let earlier = ambiguous.earlier().ok()?;
    if is_skipped {
        return zone
            .following(earlier)
            .next()
            .map(|change| change.timestamp());
    }
    Some(earlier)
}
