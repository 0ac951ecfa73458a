//! The pause between a reply and the next request, widened when retries show that one is needed.

use std::time::{Duration, Instant};

use crate::protocol::Address;

/// Other makers' displays need up to 700 ms.
const STEPS: [Duration; 3] =
    [Duration::from_millis(100), Duration::from_millis(300), Duration::from_millis(750)];
/// A request that goes out within this of the pause's end followed the reply closely.
const CLOSE: Duration = Duration::from_millis(50);
/// One miss may be chance.
const MISSES_TO_WIDEN: u8 = 2;

pub(super) struct Pace {
    pub(super) gap: Duration,
    last_reply: Option<(Instant, Option<Address>)>,
    /// The question in flight first went out close behind the same display's last reply.
    close: bool,
    misses: u8,
}

impl Pace {
    pub(super) fn new(gap: Duration) -> Self {
        Self { gap, last_reply: None, close: false, misses: 0 }
    }

    pub(super) fn free_at(&self) -> Option<Instant> {
        self.last_reply.map(|(at, _)| at + self.gap)
    }

    pub(super) fn heard(&mut self, now: Instant, from: Option<Address>) {
        self.last_reply = Some((now, from));
    }

    pub(super) fn first_sent(&mut self, now: Instant, to: Option<Address>) {
        self.close = self.last_reply.is_some_and(|(at, from)| from == to && now < at + self.gap + CLOSE);
    }

    /// The question was answered, perhaps only on a retry. Gives the new pause if it was widened.
    pub(super) fn answered(&mut self, retried: bool) -> Option<Duration> {
        if self.close {
            self.misses = if retried { self.misses + 1 } else { 0 };
        }
        if self.misses < MISSES_TO_WIDEN {
            return None;
        }
        self.misses = 0;
        self.gap = STEPS.into_iter().find(|step| *step > self.gap)?;
        Some(self.gap)
    }
}
