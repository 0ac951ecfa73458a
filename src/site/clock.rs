//! The time, as a site is handed it, and when it next needs to be looked after.

use std::rc::Rc;
use std::time::{Duration, Instant};

use jiff::{SignedDuration, Timestamp};

/// More than any correction that a time server makes without stepping the clock.
const JUMP: SignedDuration = SignedDuration::from_secs(30);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Now {
    /// For delays, since it never jumps.
    pub(crate) instant: Instant,
    /// For the schedule and the history.
    pub(crate) time: Timestamp,
}

pub(crate) type Clock = Rc<dyn Fn() -> Now>;

pub(crate) fn system_clock() -> Clock {
    Rc::new(|| Now {
        instant: Instant::now(),
        time: Timestamp::now(),
    })
}

impl Now {
    pub(super) fn since(self, earlier: Instant) -> Duration {
        self.instant.saturating_duration_since(earlier)
    }

    /// What the clock, as it is set now, showed at an earlier instant.
    pub(super) fn time_at(self, earlier: Instant) -> Timestamp {
        whole_milliseconds(
            self.time
                .checked_sub(self.since(earlier))
                .unwrap_or(self.time),
        )
    }

    /// Whether the clock has been put forward since `before`, or the computer has slept.
    pub(super) fn has_leapt_from(self, before: Self) -> bool {
        self.time_at(before.instant).duration_since(before.time) > JUMP
    }
}

/// As fine as the store keeps a time.
pub(super) fn whole_milliseconds(time: Timestamp) -> Timestamp {
    Timestamp::from_millisecond(time.as_millisecond()).unwrap_or(time)
}

/// The soonest of the times at which something falls due.
#[derive(Clone, Copy, Default)]
pub(super) struct Alarm(pub(super) Option<Instant>);

impl Alarm {
    pub(super) fn set(&mut self, at: Instant) {
        self.0 = Some(self.0.map_or(at, |own| own.min(at)));
    }

    /// Whether `at` has come. If not, the alarm is set for it.
    pub(super) fn has_come(&mut self, at: Instant, now: Now) -> bool {
        if now.instant < at {
            self.set(at);
        }
        now.instant >= at
    }

    pub(super) fn is_ringing(self, now: Now) -> bool {
        self.0.is_some_and(|at| at <= now.instant)
    }
}
