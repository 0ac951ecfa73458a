//! Reads that nobody waits for: health polling, and probing displays that are starting.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use super::{Cause, Client, Event, Tell};
use crate::bus::{Handle, Presence, Priority, RetryPolicy};
use crate::model::{Model, Role, Setting};
use crate::protocol::SetId;

/// Each unanswered probe holds the line for two time-outs, so they are kept apart.
const STARTING_PROBE_PAUSE: Duration = Duration::from_secs(3);
/// A read may disturb an on-screen menu, so polling rests this long after a key.
const KEY_REST: Duration = Duration::from_secs(15);
/// Between two probes of silent displays, while nothing polls.
const SILENT_PROBE_PAUSE: Duration = Duration::from_secs(4);
/// A silent display is asked only in every so many rounds.
const SILENT_ROUNDS: usize = 3;

/// The settings that show how a display is doing, as far as `model` reports them.
pub(crate) fn health_settings(model: &Model) -> Vec<Arc<Setting>> {
    let health = [Role::Power, Role::Input, Role::Signal, Role::Temperature];
    let settings: Vec<_> = health
        .iter()
        .filter_map(|role| model.readable(*role))
        .cloned()
        .collect();
    if settings.is_empty() {
        vec![model.probe.clone()]
    } else {
        settings
    }
}

/// Returns false if the job was cancelled.
pub(super) async fn rest_after_keys(bus: &Handle) -> bool {
    while let Some(left) = bus
        .memory(|memory| memory.last_key)
        .and_then(|key| (key + KEY_REST).checked_duration_since(bus.now()))
    {
        if left.is_zero() || !bus.sleep(left).await {
            break;
        }
    }
    !bus.is_cancelled()
}

/// Reads the health of `ids` round after round, `pause` apart, until it is cancelled. With no
/// pause it reads once.
pub(crate) async fn poll(bus: &Handle, ids: &[SetId], pause: Option<Duration>, tell: Tell<'_>) {
    let model = bus.model();
    let asker = if pause.is_some() {
        bus.yielding_to_keys()
    } else {
        bus.clone()
    };
    let settings = health_settings(&model);
    let mut limit_is_known = BTreeSet::new();
    for round in 0.. {
        let mut client = Client::new(&asker);

        for &id in ids {
            let policy = match bus.presence(id) {
                Presence::Silent | Presence::Starting if round % SILENT_ROUNDS != 0 => continue,
                Presence::Silent | Presence::Starting => RetryPolicy::Tries(1),
                Presence::Answering | Presence::Refusing | Presence::Unknown => RetryPolicy::USUAL,
            };
            // It seldom changes, so it is asked for only until the display has had its say.
            let limit = if limit_is_known.contains(&id) {
                None
            } else {
                model.readable(Role::ShutdownTemperature)
            };
            for setting in settings.iter().chain(limit) {
                if pause.is_some() && !rest_after_keys(bus).await {
                    return;
                }
                let report = client.report_read(id, setting, policy).await;
                let has_had_its_say = report.is_lack()
                    || matches!(
                        report.cause,
                        None | Some(Cause::Refused | Cause::WrongModel)
                    );
                if setting.is(Role::ShutdownTemperature) && has_had_its_say {
                    limit_is_known.insert(id);
                }
                if !matches!(report.cause, Some(Cause::GivenUp | Cause::Cancelled)) {
                    tell(Event::Report(report));
                }
            }
            if client.silent_witness.is_some() {
                break;
            }
        }
        let Some(pause) = pause else { return };
        if !bus.sleep(pause).await {
            return;
        }
    }
}

/// Probes slowly until each of `ids` answers, or has been silent for too long to be starting.
pub(super) async fn wait_for_start(bus: &Handle, mut ids: VecDeque<SetId>) {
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
        let left = (excuse.since + super::client::DEAF_BY).saturating_duration_since(bus.now());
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

/// Probes each of `ids` in turn, slowly, so that one that comes back is noticed. It never ends by itself.
pub(crate) async fn watch_silent(bus: &Handle, ids: &[SetId]) {
    let asker = bus.yielding_to_keys();
    for &id in ids.iter().cycle() {
        if !bus.sleep(SILENT_PROBE_PAUSE).await || !rest_after_keys(bus).await {
            return;
        }
        // The answer, if one comes, shows in the display's presence.
        let _ = Client::new(&asker).probe(id, RetryPolicy::Tries(1)).await;
    }
}
