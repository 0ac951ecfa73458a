//! What the History view shows, and how it gets that.

use std::sync::Arc;

use jiff::Timestamp;

use super::Workspace;
use super::lookup::{Lookup, Query};
use crate::export::chronicle::Chronicle;
use crate::project::{Project, WallKey};
use crate::store::Logbook;

#[derive(Clone)]
struct Stretch {
    project: Arc<Project>,
    wall: Option<WallKey>,
    days: u16,
}

impl PartialEq for Stretch {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.project, &other.project)
            && (self.wall, self.days) == (other.wall, other.days)
    }
}

impl Query for Stretch {
    /// The error is a sentence for the user.
    type Answer = Result<Chronicle, String>;

    fn answer(&self, logbook: &Logbook, now: Timestamp) -> Self::Answer {
        Chronicle::read(logbook, &self.project, self.wall, self.days, now)
            .map_err(|error| format!("{error}."))
    }
}

#[derive(Clone)]
pub(crate) struct HistoryView {
    pub(crate) days: u16,
    /// `None` for all.
    pub(crate) wall: Option<WallKey>,
    pub(crate) shows_orders: bool,
    lookup: Lookup<Stretch>,
}

impl Default for HistoryView {
    fn default() -> Self {
        Self {
            days: 1,
            wall: None,
            shows_orders: true,
            lookup: Lookup::default(),
        }
    }
}

impl HistoryView {
    /// `None` until it has first been read.
    pub(crate) fn chronicle(
        &mut self,
        workspace: &Workspace,
    ) -> Option<Arc<Result<Chronicle, String>>> {
        let stretch = Stretch {
            project: workspace.document.design().project.clone(),
            wall: self.wall,
            days: self.days,
        };
        self.lookup
            .get(&workspace.logbook, stretch, &workspace.mailer.wake())
    }
}
