//! The watch: reads that nobody waits for, round after round, of which only the news is told.
//!
//! [`rota`] decides who is asked next, [`visit`] what, and [`questions`] which answers are news.
//! [`list`] holds what the owner knows already, and [`ageing`] tells it when that has grown old.

mod ageing;
mod list;
mod questions;
mod rota;
mod starting;
mod visit;

use std::time::Duration;

pub(crate) use ageing::{Freshness, age_readings};
pub(crate) use list::{Held, OnShow, WatchPlan, Watchlist};
pub(super) use starting::wait_for_start;
pub(crate) use starting::{watch_starting, watch_woken};

use super::Tell;
use crate::bus::{Handle, Presence};
use crate::protocol::SetId;
use rota::{Rota, Standing, Step};
use visit::{Interrupted, Visitor};

/// From one visit of a display to the next. With the 2 s that it takes to be sure of a silence, a
/// fault shows within 15 s. The watch's other times are multiples of it.
pub(crate) const WATCH_PERIOD: Duration = Duration::from_secs(10);
/// A read may disturb an on-screen menu, so nothing is read unasked for this long after a key.
pub(crate) const KEY_REST: Duration = Duration::from_secs(15);
/// A display may report its old power or input for this long after a switch.
const SWITCHING: Duration = Duration::from_secs(10);

fn rest_left(bus: &Handle) -> Option<Duration> {
    let key = bus.memory(|memory| memory.last_key)?;
    let left = (key + KEY_REST).checked_duration_since(bus.now())?;
    (!left.is_zero()).then_some(left)
}

/// Returns false if the job was cancelled.
pub(super) async fn rest_after_keys(bus: &Handle) -> bool {
    while let Some(left) = rest_left(bus) {
        if !bus.sleep(left).await {
            break;
        }
    }
    !bus.is_cancelled()
}

/// Whether Identify, or a write that reads first, has one of the display's settings to itself.
fn is_borrowed(bus: &Handle, id: SetId) -> bool {
    bus.memory(|memory| memory.borrowed.iter().any(|(own, _)| *own == id))
}

fn standings(bus: &Handle, list: &Watchlist) -> Vec<Standing> {
    let now = bus.now();
    list.each(|id, watched| {
        let presence = bus.presence(id);
        let (is_cut_off, excuse) = bus.memory(|memory| {
            (
                memory.cut_off.contains(&id),
                memory.excuses.get(&id).copied(),
            )
        });
        let is_switching = excuse.is_some_and(|it| now < it.since + SWITCHING);
        Standing {
            id,
            plan: watched.plan.clone(),
            is_lost: match presence {
                Presence::Silent | Presence::Starting => true,
                Presence::Unknown => is_cut_off,
                Presence::Answering | Presence::Refusing => false,
            },
            is_occupied: presence == Presence::Starting
                || is_switching
                || watched.held.is_being_written
                || is_borrowed(bus, id),
        }
    })
}

/// Watches the displays of `list`, each once in every `period`, until it is cancelled.
pub(crate) async fn watch(bus: &Handle, list: &Watchlist, period: Duration, tell: Tell<'_>) {
    let glance = period / 10;
    let mut rota = Rota::new(bus.now(), period);
    let mut visitor = Visitor::new(bus, list, period, tell);
    while rest_after_keys(bus).await {
        rota.follow(bus.now(), standings(bus, list), bus.memory(|it| it.checks));
        let began = bus.now();
        let done = match rota.next(began) {
            Step::Visit { id, is_suspect } => {
                let changed = visitor.visit(id, is_suspect).await;
                changed.map(|changed| rota.note_visit(id, began, changed))
            }
            Step::FillIn(id) => visitor.fill_in(id).await.map(|()| rota.note_filled(id)),
            Step::Recheck(id, settings) => {
                let done = visitor.recheck(id, &settings).await;
                done.map(|()| rota.note_recheck(id, began))
            }
            Step::Seek(id) => {
                let is_found = visitor.seek(id).await;
                is_found.map(|is_found| rota.note_search(id, bus.now(), is_found))
            }
            Step::Wait(time) => {
                bus.sleep(time.min(glance)).await;
                Ok(())
            }
        };
        // A line that is down fails every question at once.
        if done == Err(Interrupted) {
            bus.sleep(glance).await;
        }
    }
    bus.memory(|memory| memory.hides_watch = false);
}
