//! The thread that notices a save of the project's file, or another program's order.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use crate::engine::Wake;
use crate::store::Logbook;

const PERIOD: Duration = Duration::from_millis(500);
/// An idle window runs no loop, and the heartbeat stops without word from it.
const LONGEST_SLEEP: Duration = Duration::from_mins(5);

/// What a save changes. `None` while the file is not there.
type Stamp = Option<(Option<SystemTime>, Option<SystemTime>, u64)>;

fn stamp(file: &Path) -> Stamp {
    let about = file.metadata().ok()?;
    Some((about.modified().ok(), about.created().ok(), about.len()))
}

#[derive(Default)]
struct Seen {
    save: AtomicBool,
    orders: AtomicBool,
}

/// Dropping it ends the thread.
pub(super) struct Sentry(Arc<Seen>);

impl Sentry {
    pub(super) fn start(file: PathBuf, logbook: Logbook, wake: Wake) -> Self {
        let seen = Arc::<Seen>::default();
        let shared = Arc::downgrade(&seen);
        let mut told = stamp(&file);
        let (mut last, mut woken_at) = (told, Instant::now());
        std::thread::spawn(move || {
            loop {
                std::thread::sleep(PERIOD);
                let Some(seen) = shared.upgrade() else { return };
                // An editor may write in several steps, so the file must have come to rest.
                let now = stamp(&file);
                let is_saved = std::mem::replace(&mut last, now) == now
                    && std::mem::replace(&mut told, now) != now;
                seen.save.fetch_or(is_saved, Ordering::SeqCst);
                let has_orders = logbook.has_news() && !seen.orders.swap(true, Ordering::SeqCst);
                if is_saved || has_orders || woken_at.elapsed() > LONGEST_SLEEP {
                    woken_at = Instant::now();
                    wake();
                }
            }
        });
        Self(seen)
    }

    /// Whether the file has changed since the last call.
    pub(super) fn take_save(&self) -> bool {
        self.0.save.swap(false, Ordering::SeqCst)
    }

    /// Whether another program has given an order since the last call.
    pub(super) fn take_orders(&self) -> bool {
        self.0.orders.swap(false, Ordering::SeqCst)
    }
}
