//! The work that is done on a link, shared by the window and the command line.
//!
//! Each job is an `async` function over a [`crate::bus::Handle`]. It tells what happens as it goes,
//! and ends early, with its remaining results `skipped`, when it is cancelled.

mod backup;
mod change;
mod check;
mod client;

mod detect;
mod diagnose;
pub(crate) mod examine;
mod explain;
mod first_read;
mod identify;
mod press;
mod put;
mod raw;
mod read;
mod recall;
mod report;
mod rouse;
mod scan;
mod set_id;
mod switch;
mod undocumented;
mod watch;
mod write;

pub(crate) use backup::{
    Difference, assemble_backup, backup_differences, backup_omissions, is_setup, kept_values,
    restore_changes, restore_order, store_backup,
};
pub(crate) use change::{Change, sending_order};
pub(crate) use check::{CheckOptions, check};

pub(crate) use detect::{Detected, detect};
pub(crate) use explain::{broken_cable, explain_all, list_labels};
pub(crate) use identify::identify;
pub(crate) use press::{act, press};
pub(crate) use put::{too_hot, write_to_all};
pub(crate) use raw::{Raw, RawError};
pub(crate) use read::{Item, Reads, read_all, recall_reads, summary};
pub(crate) use recall::{Belief, RecallItem, recall};
pub(crate) use report::{Cause, Outcome, Report, Subject};
pub(crate) use rouse::rouse;
pub(crate) use scan::{Depth, Survey, Unnumbered, scan_to};
pub(crate) use set_id::{Renumbered, SetIdError, read_id, write_id, write_id_sparing};

pub(crate) use undocumented::{ask_anew, documented_only};
pub(crate) use watch::{
    Freshness, Held, KEY_REST, OnShow, WATCH_PERIOD, WatchPlan, Watchlist, age_readings, watch,
    watch_starting, watch_woken,
};
pub(crate) use write::{WriteOptions, write_all};

use crate::protocol::SetId;
use client::Client;

/// What a job tells as it goes.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    /// The last word on one command.
    Report(Report),
    /// Takes the place of the report on the same read, which may have been misled.
    Corrected(Report),
    /// A value that was read on the way, and is no result of the job.
    Seen(Report),
    /// A display has accepted a write, which will be read back later.
    Written,
    /// What a setting held just before it was written, or why that is not known.
    ReadFirst(Report),
    /// A write has gone out and was not refused. Its report is still to come.
    Overwrote(Report),
    /// A scan has made sure of a display.
    Found(SetId),
    /// A scan's quick passes have found nothing, and the slow ones begin.
    NothingYet,
    /// A value is about to be changed for the moment. This write would put it back.
    Borrowed(Change),
    /// What a long search is doing, and the share of that step that is done.
    Stage(String, f32),
    /// What is known of a display has grown old, or is so no longer.
    Freshness(SetId, Freshness),
}

impl Event {
    fn waiting_for_start() -> Self {
        Self::Stage("Waiting for displays that are starting".into(), 0.0)
    }
}

/// Where a job sends its events.
pub(crate) type Tell<'a> = &'a dyn Fn(Event);

#[cfg(test)]
mod tests;
