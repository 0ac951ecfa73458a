//! What must hold of a schedule.

use super::{Days, Event};
use crate::project::{Error, Project};
use crate::text::Flaw;

/// In the week, and in each exception.
pub(in crate::project) const MOST_EVENTS: usize = 2000;
pub(in crate::project) const MOST_EXCEPTIONS: usize = 500;

fn too_many(field: &'static str, most: usize) -> Flaw {
    Flaw::at(
        field,
        format!("A list of {field} holds at most {most}. Remove some."),
    )
}

impl Project {
    pub(in crate::project) fn check_schedule(&self) -> Result<(), Flaw> {
        self.check_events(&self.schedule.events)?;
        if self.schedule.exceptions.len() > MOST_EXCEPTIONS {
            return Err(too_many("exceptions", MOST_EXCEPTIONS));
        }
        for (at, exception) in self.schedule.exceptions.iter().enumerate() {
            let checked = if exception.name.contains(char::is_control) {
                Err(Flaw::at(
                    "name",
                    "An exception's name is one line. Join its lines.",
                ))
            } else {
                self.check_events(&exception.events)
            };
            checked.map_err(|flaw| flaw.within("exceptions", at))?;
        }
        Ok(())
    }

    fn check_events(&self, events: &[Event]) -> Result<(), Flaw> {
        if events.len() > MOST_EVENTS {
            return Err(too_many("events", MOST_EVENTS));
        }
        for (at, event) in events.iter().enumerate() {
            self.check_event(event)
                .map_err(|flaw| flaw.within("events", at))?;
        }
        Ok(())
    }

    fn check_event(&self, event: &Event) -> Result<(), Flaw> {
        if event.days == Days::NONE {
            return Err(Flaw::at(
                "days",
                "An event needs at least one day. Choose one.",
            ));
        }
        if self.walls.iter().any(|wall| event.scene_on(wall).is_some()) {
            return Ok(());
        }
        let own = event.wall.and_then(|key| self.wall(key));
        let cause = own.and_then(|wall| wall.recallable(&event.scene).err());
        let cause = cause.unwrap_or_else(|| Error::NothingToRecall {
            typed: event.scene.clone(),
            owner: "This project".into(),
            known: self.recallable_names(),
        });
        Err(Flaw::at("scene", cause))
    }
}
