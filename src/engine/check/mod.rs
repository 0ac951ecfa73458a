//! The reads that check a wall, and what they leave known. `site` makes a status of that.

mod automatic;
mod knowledge;
mod observation;

pub(super) use automatic::AutoCheck;
pub(crate) use knowledge::{Contact, Heard, Knowledge, ReadsAndArrears};
pub(crate) use observation::{Held, Observation};

use super::work::{Intent, Part, by_link};
use super::{Results, Work};
use crate::bus::Priority;
use crate::jobs::{self, CheckOptions};
use crate::project::{DisplayKey, Link, LinkKey, Project};
use crate::protocol::SetId;

impl Work<Results> {
    /// Checks these displays, and their heat too, for someone who waits for the status.
    pub(crate) fn check(project: &Project, keys: &[DisplayKey]) -> Self {
        let part = |(link, ids): (LinkKey, Vec<SetId>)| {
            let options = CheckOptions {
                heat: true,
                rests_after_keys: false,
                balanced: project
                    .link(link)
                    .map(Link::balanced_ids)
                    .unwrap_or_default(),
            };
            Part::new(link, Priority::Job, async move |bus, tell| {
                jobs::check(bus, &ids, options, tell).await;
            })
        };
        let ids = by_link(keys.iter().map(|key| (key.link, key.id)));
        Self::of(ids.into_iter().map(part).collect(), 0)
    }
}

impl super::Engine {
    /// Whether a check that nobody waits for is under way.
    pub(crate) fn is_checking(&self) -> bool {
        self.is_running(Intent::Checking)
    }
}
