//! Days of the calendar, for every year or for one, read as people type them.

use std::fmt;
use std::iter::successors;
use std::str::FromStr;

use jiff::civil::Date;

use super::calendar::{DASHES, Misread, YEARS, by_start, digits};

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// A day of the calendar. With no year, it comes every year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Day {
    year: Option<i16>,
    month: i8,
    of_month: i8,
}

impl Day {
    /// Where a day with no year is tried, since it has 29 February.
    const LEAP_YEAR: i16 = 2024;

    pub(crate) fn date(self) -> Option<Date> {
        Date::new(self.year?, self.month, self.of_month).ok()
    }

    /// `24 Dec`, or `1 Mar 2027`.
    pub(crate) fn in_words(self) -> String {
        let year = self.year.map(|year| format!(" {year}")).unwrap_or_default();
        let month = &MONTHS[self.month as usize - 1][..3];
        format!("{} {month}{year}", self.of_month)
    }

    /// Numbers alone are taken only with the year or the month first and hyphens between them,
    /// since 01/02 is another day in each country.
    fn read(text: &str) -> Option<Self> {
        let small = |text: &str| digits(text, 1..=2);
        let named = |word: &str| by_start(&MONTHS, word, 3).map(|at| at as i8 + 1);
        let ordinal = |word: &str| small(word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']));
        let parts: Vec<&str> = if text.contains(char::is_alphabetic) {
            let words = text.split(|it: char| !it.is_alphanumeric());
            words.filter(|word| !word.is_empty()).collect()
        } else {
            text.split('-').map(str::trim).collect()
        };
        let (year, month, of_month) = match parts[..] {
            [day, month] if named(month).is_some() => (None, named(month)?, ordinal(day)?),
            [month, day] => (None, named(month).or_else(|| small(month))?, ordinal(day)?),
            [year, month, day]
                if year.len() == 4 && small(month).is_some() && small(day).is_some() =>
            {
                (Some(year), small(month)?, small(day)?)
            }
            [day, month, year] if named(month).is_some() => {
                (Some(year), named(month)?, ordinal(day)?)
            }
            [month, day, year] => (Some(year), named(month)?, ordinal(day)?),
            _ => return None,
        };
        let year = match year {
            Some(year) => Some(digits(year, 4..=4)?),
            None => None,
        };
        Date::new(year.unwrap_or(Self::LEAP_YEAR), month, of_month).ok()?;
        Some(Self {
            year,
            month,
            of_month,
        })
    }
}

impl From<Date> for Day {
    fn from(date: Date) -> Self {
        Self {
            year: Some(date.year()),
            month: date.month(),
            of_month: date.day(),
        }
    }
}

impl FromStr for Day {
    type Err = Misread;

    fn from_str(typed: &str) -> Result<Self, Misread> {
        let day = Self::read(&typed.to_lowercase().replace(DASHES, "-"));
        let day = day.ok_or_else(|| Misread::Date(typed.trim().into()))?;
        match day.year {
            Some(year) if !YEARS.contains(&year) => Err(Misread::Year(year)),
            _ => Ok(day),
        }
    }
}

/// As the file has it: `12-24`, or `2027-03-01`.
impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(year) = self.year {
            write!(f, "{year}-")?;
        }
        write!(f, "{:02}-{:02}", self.month, self.of_month)
    }
}

/// A run of days, with both its ends. One that comes every year may run over New Year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dates {
    first: Day,
    last: Day,
}

impl Dates {
    pub(crate) fn new(first: Day, last: Day) -> Result<Self, Misread> {
        match (first.year, last.year) {
            (Some(_), None) | (None, Some(_)) => Err(Misread::OneYear),
            (Some(_), Some(_)) if last < first => Err(Misread::Backwards),
            _ => Ok(Self { first, last }),
        }
    }

    pub(crate) fn first(self) -> Day {
        self.first
    }

    pub(crate) fn last(self) -> Day {
        self.last
    }

    /// `None` if they come every year.
    pub(crate) fn once(self) -> Option<(Date, Date)> {
        self.first.date().zip(self.last.date())
    }

    pub(crate) fn contains(self, date: Date) -> bool {
        let year = self.first.year.map(|_| date.year());
        let day = Day {
            year,
            ..date.into()
        };
        if self.first <= self.last {
            self.first <= day && day <= self.last
        } else {
            self.first <= day || day <= self.last
        }
    }

    /// Its days from the next time that it begins, or from the last time if `today` is one of
    /// them. Dates that are over give their own days.
    pub(crate) fn days_around(self, today: Date) -> impl Iterator<Item = Date> {
        /// From one 29 February to the next, at the worst.
        const LONGEST_WAIT: usize = 8 * 366;
        let onwards = |date: Option<Date>| successors(date, |date| date.tomorrow().ok());
        let first = self.first.date().or_else(|| {
            let back = successors(Some(today), |date| date.yesterday().ok()).take(366);
            let begun = back.take_while(|date| self.contains(*date)).last();
            begun.or_else(|| {
                onwards(Some(today))
                    .take(LONGEST_WAIT)
                    .find(|it| self.contains(*it))
            })
        });
        onwards(first).take_while(move |date| self.contains(*date))
    }

    /// `24 Dec – 26 Dec`.
    pub(crate) fn in_words(self) -> String {
        if self.first == self.last {
            return self.first.in_words();
        }
        format!("{} – {}", self.first.in_words(), self.last.in_words())
    }
}
