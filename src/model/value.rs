//! The values of settings, in people's units.

use std::fmt;
use std::sync::Arc;

/// A number to one decimal place, which is as fine as any display counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tenths(pub(super) i32);

impl Tenths {
    pub(crate) fn whole(number: i32) -> Self {
        Self(number * 10)
    }

    pub(crate) fn nearest(number: f64) -> Self {
        Self((number * 10.0).round() as i32)
    }

    /// `None` if that would take rounding.
    pub(super) fn exactly(number: f64) -> Option<Self> {
        Some(Self::nearest(number)).filter(|tenths| (tenths.get() - number).abs() < 1e-6)
    }

    pub(crate) fn get(self) -> f64 {
        f64::from(self.0) / 10.0
    }
}

impl fmt::Display for Tenths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}

/// A time on a display's clock. Binary models have no seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TimeOfDay {
    pub(crate) hour: u8,
    pub(crate) minute: u8,
    pub(crate) second: Option<u8>,
}

const DAY: i64 = 24 * 3600;

impl TimeOfDay {
    pub(crate) fn new(hour: u8, minute: u8, second: Option<u8>) -> Option<Self> {
        (hour < 24 && minute < 60 && second.unwrap_or(0) < 60).then_some(Self {
            hour,
            minute,
            second,
        })
    }

    /// The time that many seconds after some midnight.
    pub(crate) fn from_seconds(seconds: i64, with_seconds: bool) -> Self {
        let seconds = seconds.rem_euclid(DAY);
        let second = with_seconds.then_some((seconds % 60) as u8);
        Self {
            hour: (seconds / 3600) as u8,
            minute: (seconds / 60 % 60) as u8,
            second,
        }
    }

    pub(crate) fn seconds(self) -> i64 {
        i64::from(self.hour) * 3600
            + i64::from(self.minute) * 60
            + i64::from(self.second.unwrap_or(0))
    }

    /// How many seconds this is ahead of `other`, the shorter way round the clock.
    pub(crate) fn ahead_of(self, other: Self) -> i64 {
        (self.seconds() - other.seconds() + DAY / 2).rem_euclid(DAY) - DAY / 2
    }
}

impl fmt::Display for TimeOfDay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}", self.hour, self.minute)?;
        self.second
            .map_or(Ok(()), |second| write!(f, ":{second:02}"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Number(Tenths),
    /// One of a setting's choices.
    Name(Arc<str>),
    Time(TimeOfDay),
    /// What a display reported and its model does not list, as it came.
    Unlisted(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Power {
    On,
    /// In standby.
    Off,
}

impl From<Power> for Value {
    fn from(power: Power) -> Self {
        Self::switch(power == Power::On)
    }
}

fn switch_name(on: bool) -> &'static str {
    if on { "on" } else { "off" }
}

impl Value {
    pub(crate) fn whole(number: impl Into<i32>) -> Self {
        Self::Number(Tenths::whole(number.into()))
    }

    pub(crate) fn switch(on: bool) -> Self {
        Self::Name(switch_name(on).into())
    }

    pub(crate) fn is(&self, name: &str) -> bool {
        matches!(self, Self::Name(own) if **own == *name)
    }

    /// What a switch is set to. `None` for anything else, such as a value that no manual lists.
    pub(crate) fn as_switch(&self) -> Option<bool> {
        [true, false]
            .into_iter()
            .find(|on| self.is(switch_name(*on)))
    }

    /// What a value of the power setting says.
    pub(crate) fn power(&self) -> Option<Power> {
        self.as_switch()
            .map(|on| if on { Power::On } else { Power::Off })
    }

    pub(crate) fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self {
            Some(number.get())
        } else {
            None
        }
    }

    pub(crate) fn time(&self) -> Option<TimeOfDay> {
        if let Self::Time(time) = self {
            Some(*time)
        } else {
            None
        }
    }
}

/// The bare value, as `set` takes it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
            Self::Time(time) => time.fmt(f),
            Self::Unlisted(text) => text.fmt(f),
        }
    }
}
