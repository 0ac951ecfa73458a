//! The work that is done on a link, shared by the window and the command line.
//!
//! Each job is an `async` function over a [`crate::bus::Handle`]. It tells what happens as it goes,
//! and ends early, with its remaining results `skipped`, when it is cancelled.

mod backup;
mod compare;
mod detect;
mod errand;
mod identify;
mod press;
mod raw;
mod report;
mod scan;
mod set_id;
mod watch;
mod write;

pub(crate) use backup::{
    assemble_backup, backup_differences, restore_changes, restore_order, store_backup,
};
pub(crate) use compare::{Deviation, Readings, compare, summary};
pub(crate) use detect::{Detected, detect};
pub(crate) use errand::{Item, everything, read_all};
pub(crate) use identify::identify;
pub(crate) use press::{act, press};
pub(crate) use raw::Raw;
pub(crate) use report::{Cause, Outcome, Report, Subject, cable_hint};
pub(crate) use scan::{Depth, Survey, scan, scan_to};
pub(crate) use set_id::{read_id, write_id};
pub(crate) use watch::{poll, watch_starting};
pub(crate) use write::{Care, Change, power_in_turn, too_hot, write_all, write_to_all};

use crate::protocol::SetId;
use errand::Errand;

/// What a job tells as it goes.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    /// The last word on one command.
    Report(Report),
    /// A display has accepted a write, which will be read back later.
    Written,
    /// A scan has made sure of a display.
    Found(SetId),
    /// What a long search is doing, and the share of that step that is done.
    Stage(String, f32),
}

/// Where a job sends its events.
pub(crate) type Tell<'a> = &'a dyn Fn(Event);

#[cfg(test)]
mod tests;
