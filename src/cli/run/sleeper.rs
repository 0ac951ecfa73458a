//! The loop's sleep. Each exchange of the watch wakes it several times, so while nobody waits for
//! the displays, their news is taken in batches.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::engine::Wake;

const BATCH: Duration = Duration::from_millis(80);

pub(super) struct Sleeper {
    any: Receiver<()>,
    urgent: Receiver<()>,
}

impl Sleeper {
    /// With a wake for the links' news, and one for all that cannot wait.
    pub(super) fn new() -> (Self, Wake, Wake) {
        let ((ring, any), (ring_urgently, urgent)) = (mpsc::sync_channel(1), mpsc::sync_channel(1));
        let wake: Wake = Arc::new(move || _ = ring.try_send(()));
        let also = wake.clone();
        let urgent_wake = Arc::new(move || {
            let _ = ring_urgently.try_send(());
            also();
        });
        (Self { any, urgent }, wake, urgent_wake)
    }

    /// With `is_awaited`, the links' news is urgent too.
    pub(super) fn sleep(&self, at_most: Duration, is_awaited: bool) {
        let batch = if is_awaited {
            Duration::ZERO
        } else {
            BATCH.min(at_most)
        };
        let rest = match self.urgent.recv_timeout(batch) {
            Ok(()) => Duration::ZERO,
            Err(_) => at_most.saturating_sub(batch),
        };
        let _ = self.any.recv_timeout(rest);
    }
}
