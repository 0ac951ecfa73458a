//! Telling the owner when a display has gone unread for too long.
//!
//! It is a job of its own that never needs the line, so nothing that holds the watch up can hold
//! this up too.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::Watchlist;
use crate::bus::{Handle, Presence};
use crate::jobs::{Event, Tell};
use crate::protocol::SetId;

/// About so many reads make one display's share of a round.
const READS_A_VISIT: u32 = 10;
/// However slow the link, a reading is old after so many periods.
const MOST_PERIODS: u32 = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Freshness {
    /// It was last checked this long ago.
    Old(Duration),
    /// It was old, and all of it has been read again.
    Fresh,
    /// It has been asked only for its power for so long that its other values are old.
    PowerOnly,
}

/// Long enough for the rest after a few keys, and the round that follows it.
pub(super) fn good_time(period: Duration) -> Duration {
    period * 9 / 2
}

/// A slow link gets the time of two rounds on top.
fn longest_age(bus: &Handle, period: Duration) -> Duration {
    let reads = bus.memory(|memory| {
        let all = memory.checked.values();
        all.map(|it| it.read_time).sum::<Duration>()
    });
    (good_time(period) + reads * READS_A_VISIT * 2).min(period * MOST_PERIODS)
}

struct Age {
    since: Instant,
    is_told: bool,
}

/// Runs until it is cancelled. `period` is the watch's, or the usual one while that is turned off.
pub(crate) async fn age_readings(bus: &Handle, list: &Watchlist, period: Duration, tell: Tell<'_>) {
    let mut ages: HashMap<SetId, Age> = HashMap::new();
    while bus.sleep(period / 5).await {
        let now = bus.now();
        let longest = longest_age(bus, period);
        for (id, is_stale) in list.each(|id, watched| (id, watched.held.is_stale)) {
            let checked = bus.memory(|memory| Some(memory.checked.get(&id)?.at));
            let age = ages.entry(id).or_insert(Age {
                since: checked.unwrap_or(now),
                is_told: false,
            });
            // Any other job that hears from it ends its staleness too, and has it checked.
            let is_renewed = std::mem::replace(&mut age.is_told, is_stale) && !is_stale;
            if is_renewed || bus.presence(id) != Presence::Answering {
                age.since = now;
            }
            age.since = checked.map_or(age.since, |at| at.max(age.since));
            if !is_stale && now > age.since + longest {
                age.is_told = true;
                list.with(id, |watched| watched.held.is_stale = true);
                tell(Event::Freshness(id, Freshness::Old(now - age.since)));
            }
        }
    }
}
