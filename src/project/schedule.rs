//! The schedule: which scene each wall gets at which hour, week by week and on special days.

pub(crate) mod calendar;
mod check;
mod dates;
mod edit;
mod occurrences;
mod week;

use jiff::civil::Date;
use jiff::tz::TimeZone;

pub(crate) use calendar::{Days, TimeOfDay};
pub(super) use check::{MOST_EVENTS, MOST_EXCEPTIONS};
pub(crate) use dates::{Dates, Day};
pub(crate) use occurrences::Occurrence;
pub(crate) use week::{Block, Light};

use super::{Wall, WallKey};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Schedule {
    /// `None` goes by the computer that follows the schedule.
    pub(crate) zone: Option<TimeZone>,
    pub(crate) events: Vec<Event>,
    /// Where they overlap, the later one wins.
    pub(crate) exceptions: Vec<Exception>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Event {
    pub(crate) at: TimeOfDay,
    pub(crate) days: Days,
    /// A scene or a layout, as for `recall`.
    pub(crate) scene: String,
    /// `None` is every wall that has the scene.
    pub(crate) wall: Option<WallKey>,
}

/// On its dates, its events take the place of the weekly ones, on every wall.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Exception {
    /// May be empty. Show [`Exception::label`].
    pub(crate) name: String,
    pub(crate) dates: Dates,
    pub(crate) events: Vec<Event>,
}

impl Event {
    /// The scene that it gives `wall`, as that wall spells it.
    pub(crate) fn scene_on<'a>(&self, wall: &'a Wall) -> Option<&'a str> {
        if self.wall.is_some_and(|own| own != wall.key) {
            return None;
        }
        wall.spelling_of(&self.scene)
    }
}

impl Exception {
    pub(crate) fn label(&self) -> String {
        match self.name.as_str() {
            "" => self.dates.in_words(),
            name => name.into(),
        }
    }
}

impl Schedule {
    /// Whether it has no event, so that it never asks for anything.
    pub(crate) fn is_empty(&self) -> bool {
        self.all_events().next().is_none()
    }

    pub(crate) fn time_zone(&self) -> TimeZone {
        self.zone.clone().unwrap_or_else(TimeZone::system)
    }

    /// The weekly events, and then those of each exception.
    pub(crate) fn all_events(&self) -> impl Iterator<Item = &Event> {
        let special = self.exceptions.iter().flat_map(|it| &it.events);
        self.events.iter().chain(special)
    }

    /// The index of the exception that rules `date`.
    pub(crate) fn exception_on(&self, date: Date) -> Option<usize> {
        let mut exceptions = self.exceptions.iter();
        exceptions.rposition(|it| it.dates.contains(date))
    }

    /// In the file's order.
    pub(crate) fn events_on(&self, date: Date) -> impl Iterator<Item = &Event> {
        let events = match self.exception_on(date) {
            Some(at) => &self.exceptions[at].events,
            None => &self.events,
        };
        let weekday = date.weekday();
        events.iter().filter(move |it| it.days.contains(weekday))
    }
}
