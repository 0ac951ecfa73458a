//! The schedule as the project file holds it.

use serde::{Deserialize, Serialize};

use super::each;
use crate::project::Project;
use crate::project::schedule::calendar::find_zone;
use crate::project::schedule::{
    Dates, Day, Days, Event, Exception, MOST_EVENTS, MOST_EXCEPTIONS, Schedule,
};
use crate::text::{self, Flaw};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Schedule")]
pub(super) struct ScheduleEntry {
    #[serde(skip_serializing_if = "Option::is_none")]
    zone: Option<String>,
    #[serde(default, deserialize_with = "text::at_most::<MOST_EVENTS, _, _>")]
    events: Vec<EventEntry>,
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "text::at_most::<MOST_EXCEPTIONS, _, _>"
    )]
    exceptions: Vec<ExceptionEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Event")]
struct EventEntry {
    at: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    days: Option<String>,
    scene: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    wall: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Exception")]
struct ExceptionEntry {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    name: String,
    from: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<String>,
    #[serde(default, deserialize_with = "text::at_most::<MOST_EVENTS, _, _>")]
    events: Vec<EventEntry>,
}

impl ScheduleEntry {
    /// `None` where there is nothing to save.
    pub(super) fn of(project: &Project) -> Option<Self> {
        let schedule = &project.schedule;
        let events = |events: &[Event]| -> Vec<EventEntry> {
            events
                .iter()
                .map(|it| EventEntry::new(it, project))
                .collect()
        };
        let exception = |it: &Exception| ExceptionEntry {
            name: it.name.clone(),
            from: it.dates.first().to_string(),
            to: (it.dates.last() != it.dates.first()).then(|| it.dates.last().to_string()),
            events: events(&it.events),
        };
        (*schedule != Schedule::default()).then(|| Self {
            zone: schedule
                .zone
                .as_ref()
                .and_then(|it| it.iana_name())
                .map(Into::into),
            events: events(&schedule.events),
            exceptions: schedule.exceptions.iter().map(exception).collect(),
        })
    }

    /// `project` has its walls by now.
    pub(super) fn into_schedule(self, project: &Project) -> Result<Schedule, Flaw> {
        let zone = self.zone.as_deref().map(find_zone).transpose();
        Ok(Schedule {
            zone: zone.map_err(|cause| Flaw::at("zone", cause))?,
            events: each("events", self.events, |it| it.into_event(project))?,
            exceptions: each("exceptions", self.exceptions, |it| {
                it.into_exception(project)
            })?,
        })
    }
}

impl EventEntry {
    fn new(event: &Event, project: &Project) -> Self {
        let wall = event.wall.and_then(|key| project.wall(key));
        Self {
            at: event.at.to_string(),
            days: (event.days != Days::ALL).then(|| event.days.to_string()),
            scene: event.scene.clone(),
            wall: wall.map(|wall| wall.label().into()),
        }
    }

    fn into_event(self, project: &Project) -> Result<Event, Flaw> {
        let days = self.days.map_or(Ok(Days::ALL), |days| days.parse());
        let wall = self.wall.map(|name| project.find_wall(&name)).transpose();
        let mut event = Event {
            at: self.at.parse().map_err(|cause| Flaw::at("at", cause))?,
            days: days.map_err(|cause| Flaw::at("days", cause))?,
            scene: self.scene,
            wall: wall
                .map_err(|cause| Flaw::at("wall", cause))?
                .map(|it| it.key),
        };
        if let Some(name) = project.walls.iter().find_map(|wall| event.scene_on(wall)) {
            event.scene = name.into();
        }
        Ok(event)
    }
}

impl ExceptionEntry {
    fn into_exception(self, project: &Project) -> Result<Exception, Flaw> {
        let first: Day = self.from.parse().map_err(|cause| Flaw::at("from", cause))?;
        let last = self.to.map_or(Ok(first), |to| to.parse());
        let dates = last.and_then(|last| Dates::new(first, last));
        Ok(Exception {
            name: self.name.trim().into(),
            dates: dates.map_err(|cause| Flaw::at("to", cause))?,
            events: each("events", self.events, |it| it.into_event(project))?,
        })
    }
}
