//! The one thing that is under way. Each kind has a file here, with its own state and its own draft.
//!
//! An activity owns its tasks, and the loan under which it tries values on the displays. Whatever
//! ends it drops them, so its work stops and the displays are put back.

mod adopt;
mod align;
mod assign;
mod backup;
mod batch;
mod compare;
mod display_test;
mod held;
mod leave;
mod level;
mod mapping;
pub(crate) mod matching;
pub(crate) mod missing;
mod orders;
mod places;
mod read_layout;
mod reading;
mod scan;
mod start;

use std::any::Any;

pub(crate) use align::{Align, Aligning};
pub(crate) use assign::{Assign, AssignStage, Assigning};
pub(super) use backup::store as store_backup;
pub(crate) use held::{FoundWall, Grouping, Held, HeldWall, Offer};

pub(crate) use display_test::{DisplayTest, Enquiry, Test};
pub(super) use leave::Leaving;
pub(crate) use mapping::{Map, Mapping};
pub(crate) use matching::{Match, Matching};
pub(crate) use orders::Orders;
pub(crate) use scan::Scanning;
pub(crate) use start::Start;

use crate::app::{Design, Permit, Workspace};
use crate::engine::Task;

/// How the user ends an activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Its draft goes into the document. Work that is running is left to finish.
    Keep,
    GiveUp,
}

#[must_use]
pub(crate) enum Flow {
    Going,
    Done,
    /// It has ended with something that the user should see before going on.
    Halted,
    Becomes(Box<dyn Activity>),
}

/// The progress bar of long work.
#[derive(Clone)]
pub(crate) struct Bar {
    pub(crate) label: &'static str,
    pub(crate) share: f32,
    pub(crate) stage: Option<String>,
    /// The label of the button that gives it up.
    pub(crate) stop: &'static str,
}

impl Bar {
    fn of<T>(label: &'static str, task: &Task<T>) -> Self {
        let progress = task.progress();
        Self {
            label,
            share: progress.share(),
            stage: progress.stage.as_ref().map(|(text, _)| text.clone()),
            stop: "Cancel",
        }
    }
}

/// What the user is asked who leaves the project in the middle of it.
pub(crate) struct Unfinished {
    pub(super) title: String,
    pub(super) text: &'static str,
    pub(super) keep: &'static str,
    pub(super) give_up: &'static str,
}

pub(crate) trait Activity: Any {
    /// Why other things have to wait, as a disabled control says it.
    fn refusal(&self) -> &'static str;

    /// Takes the results of its tasks.
    fn advance(&mut self, workspace: &mut Workspace) -> Flow;

    fn end(&mut self, workspace: &mut Workspace, ending: Ending) -> Flow;

    /// Whether there is anything to keep, or to wait for with no help from the user.
    fn may_keep(&self) -> Permit {
        Ok(())
    }

    /// `None` if giving it up loses nothing.
    fn unfinished(&self) -> Option<Unfinished>;

    /// What is shown in the document's place.
    fn draft(&self) -> Option<&Design> {
        None
    }

    fn bar(&self) -> Option<Bar> {
        None
    }

    /// Whether the settings panel and the remote may be used meanwhile.
    fn shares_line(&self) -> bool {
        false
    }
}
