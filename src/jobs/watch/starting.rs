//! Following displays that have just been switched on.

use std::collections::VecDeque;
use std::time::Duration;

use super::rest_after_keys;
use crate::bus::{Handle, Presence, Priority, RetryPolicy};
use crate::jobs::client::DEAF_BY;
use crate::jobs::{Cause, Client};
use crate::protocol::SetId;

/// Each unanswered probe holds the line for two time-outs, so they are kept apart.
const STARTING_PROBE_PAUSE: Duration = Duration::from_secs(3);

/// Probes slowly until each of `ids` answers, or has been silent for too long to be starting.
pub(in crate::jobs) async fn wait_for_start(bus: &Handle, mut ids: VecDeque<SetId>) {
    let bus = bus.at_most(Priority::Background);
    let mut rest = true;
    while let Some(id) = ids.pop_front() {
        ids.retain(|other| *other != id);
        if bus.presence(id) != Presence::Starting {
            continue;
        }
        if rest && !bus.sleep(STARTING_PROBE_PAUSE).await {
            return;
        }
        let failure = Client::new(&bus)
            .probe(id, RetryPolicy::Tries(1))
            .await
            .err();
        rest = failure.is_some();
        match failure.map(|failure| failure.cause) {
            Some(Cause::Starting) => ids.push_back(id),
            Some(Cause::LinkDown(_) | Cause::Cancelled) => {
                return bus.set_presence(id, Presence::Silent);
            }
            _ => {}
        }
    }
}

/// Ends the excuse of each display that works once it would have gone deaf. Most were on already,
/// and a cable that is cut a minute later must not pass for their start.
pub(crate) async fn watch_woken(bus: &Handle, ids: &[SetId]) {
    let asker = bus.yielding_to_keys();
    for &id in ids {
        let Some(excuse) = bus.memory(|memory| memory.excuses.get(&id).copied()) else {
            continue;
        };
        let left = (excuse.since + DEAF_BY).saturating_duration_since(bus.now());
        if !bus.sleep(left).await || !rest_after_keys(bus).await {
            return;
        }
        let mut client = Client::new(&asker);
        // Each silence holds the line, and the others will be no sooner.
        if !client.has_started(id).await {
            return;
        }
        client.note_working(id);
    }
}

/// Follows every display of the link that is starting, until none is.
pub(crate) async fn watch_starting(bus: &Handle) {
    loop {
        let starting: VecDeque<_> = SetId::LAST
            .up_to()
            .filter(|id| bus.presence(*id) == Presence::Starting)
            .collect();
        if starting.is_empty() || bus.is_cancelled() {
            return;
        }
        wait_for_start(bus, starting).await;
    }
}
