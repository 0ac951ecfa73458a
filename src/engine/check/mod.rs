//! Is the wall as the project says? The reads that find out, and the verdict on what they found.
//!
//! The verdict is a pure function of a project and of [`Knowledge`]. The window, `check` and the
//! report all show the same [`Truth`].

mod fit;
mod keeper;
mod knowledge;
mod picture;
mod verdict;
mod words;

pub(crate) use fit::LiveLayout;
pub(super) use keeper::Keeper;
pub(crate) use verdict::{Difference, Finding, Reference, Standing, Truth, WallPower};

use super::work::{Intent, Part};
use super::{Results, Work};
use crate::bus::Priority;
use crate::jobs::{self, CheckOptions};
use crate::project::{Link, Project};

impl Work<Results> {
    /// Checks every display, and its heat too, for someone who waits for the verdict.
    pub(crate) fn check(project: &Project) -> Self {
        let options = CheckOptions {
            heat: true,
            rests_after_keys: false,
        };
        let part = |link: &Link| {
            let ids = link.ids();
            Part::new(link.key, Priority::Job, async move |bus, tell| {
                jobs::check(bus, &ids, options, tell).await;
            })
        };
        Self::of(project.links.iter().map(part).collect(), 0)
    }
}

impl super::Engine {
    /// Whether a check that nobody waits for is under way.
    pub(crate) fn is_checking(&self) -> bool {
        self.is_running(Intent::Checking)
    }
}
