//! The pause between a reply and the next request, widened when retries show that one is needed.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use crate::protocol::Address;

/// Other makers' displays need up to 700 ms.
const STEPS: [Duration; 3] = [
    Duration::from_millis(100),
    Duration::from_millis(300),
    Duration::from_millis(750),
];
/// A request that goes out within this of the pause's end followed the reply closely.
const CLOSE: Duration = Duration::from_millis(50);
/// So many misses in a row are not chance. It takes twice as many from a display that has coped
/// with this pause before: the pause never narrows again, and a lossy line must not widen it.
const MISSES_TO_WIDEN: u8 = 3;

pub(super) struct Pace {
    pub(super) gap: Duration,
    last_reply: Option<(Instant, Option<Address>)>,
    /// The display of the question in flight, if that first went out close behind its last reply.
    close: Option<Address>,
    coping: HashSet<Address>,
    misses: u8,
}

impl Pace {
    pub(super) fn new(gap: Duration) -> Self {
        Self {
            gap,
            last_reply: None,
            close: None,
            coping: HashSet::new(),
            misses: 0,
        }
    }

    pub(super) fn free_at(&self) -> Option<Instant> {
        self.last_reply.map(|(at, _)| at + self.gap)
    }

    pub(super) fn last_reply_at(&self) -> Option<Instant> {
        self.last_reply.map(|(at, _)| at)
    }

    pub(super) fn heard(&mut self, now: Instant, from: Option<Address>) {
        self.last_reply = Some((now, from));
    }

    pub(super) fn first_sent(&mut self, now: Instant, to: Option<Address>) {
        let is_close = self
            .last_reply
            .is_some_and(|(at, from)| from == to && now < at + self.gap + CLOSE);
        self.close = to.filter(|_| is_close);
    }

    /// The question was answered, perhaps only on a retry. Gives the new pause if it was widened.
    pub(super) fn answered(&mut self, retried: bool) -> Option<Duration> {
        let display = self.close.take()?;
        self.misses = if retried { self.misses + 1 } else { 0 };
        if !retried {
            self.coping.insert(display);
        }
        if self.misses < MISSES_TO_WIDEN * if self.coping.contains(&display) { 2 } else { 1 } {
            return None;
        }
        self.misses = 0;
        self.coping.clear();
        self.gap = STEPS.into_iter().find(|step| *step > self.gap)?;
        Some(self.gap)
    }
}
