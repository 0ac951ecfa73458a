//! Notices displays that answer, but only after the time-out.
//!
//! A retry that is answered proves nothing, since the first try may have been lost. But a reply that
//! comes a whole time-out after the latest try is late, whichever try drew it.

use std::time::{Duration, Instant};

use crate::link::Config;
use crate::protocol::Address;

/// One late reply is an accident.
const LATE_REPLIES: usize = 2;
const STEP_MS: u32 = 100;

#[derive(Default)]
pub(super) struct Lag {
    /// When an instant reply to the latest try would have ended. `None` if replies cannot be timed.
    due: Option<Instant>,
    /// Of the question in flight.
    tries: u8,
    replies: u8,
    /// Each late reply's display and delay, unless that display has answered in time since.
    late: Vec<(Address, Duration)>,
}

impl Lag {
    /// Try `number` of a question has gone out.
    pub(super) fn sent(&mut self, number: u8, due: Option<Instant>) {
        if number == 1 {
            self.replies = 0;
        }
        self.tries = number;
        self.due = due;
    }

    /// Books a reply, and returns whether it was late.
    pub(super) fn heard(&mut self, now: Instant, from: Address, timeout: Duration) -> bool {
        let Some(due) = self.due.filter(|_| self.awaits_reply()) else {
            return false;
        };
        self.replies += 1;
        let delay = now.saturating_duration_since(due);
        if delay > timeout {
            self.late.push((from, delay));
        } else if self.tries == 1 {
            self.late.retain(|(other, _)| *other != from);
        }
        delay > timeout
    }

    pub(super) fn awaits_reply(&self) -> bool {
        self.replies < self.tries
    }

    /// The time that the displays take, once enough replies have been late.
    pub(super) fn take_delay(&mut self) -> Option<Duration> {
        if self.late.len() < LATE_REPLIES {
            return None;
        }
        self.late.drain(..).map(|(_, delay)| delay).max()
    }
}

/// A round time-out that leaves such a display half as long again.
pub(super) fn timeout_for(delay: Duration) -> Duration {
    let longest = *Config::TIMEOUTS_MS.end();
    let wanted = u32::try_from((delay * 3 / 2).as_millis()).map_or(longest, |ms| ms.min(longest));
    Duration::from_millis(wanted.next_multiple_of(STEP_MS).into())
}
