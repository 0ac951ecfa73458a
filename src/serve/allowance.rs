//! How often a client may do something: a burst at once, and then so many a second.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Beyond this many clients, those that owe nothing are forgotten.
const CROWD: usize = 1024;

pub(super) struct Allowance<Client> {
    interval: Duration,
    burst: u32,
    /// When each client will have its whole burst again.
    rested_at: Mutex<HashMap<Client, Instant>>,
}

impl<Client: Eq + Hash> Allowance<Client> {
    pub(super) fn new(per_second: u32, burst: u32) -> Self {
        Self {
            interval: Duration::from_secs(1) / per_second,
            burst,
            rested_at: Mutex::default(),
        }
    }

    /// Returns whether the client had that much left. If not, nothing is taken.
    pub(super) fn spend(&self, client: Client, cost: u32, now: Instant) -> bool {
        let mut all = self
            .rested_at
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if all.len() > CROWD {
            all.retain(|_, rested_at| *rested_at > now);
        }
        let rested_at = all.entry(client).or_insert(now);
        let later = now.max(*rested_at) + self.interval * cost;
        let is_allowed = later <= now + self.interval * self.burst;
        if is_allowed {
            *rested_at = later;
        }
        is_allowed
    }

    /// Undoes a [`Self::spend`].
    pub(super) fn refund(&self, client: &Client, cost: u32) {
        let mut all = self
            .rested_at
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some(rested_at) = all.get_mut(client) {
            let earlier = rested_at.checked_sub(self.interval * cost);
            *rested_at = earlier.unwrap_or(*rested_at);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_followed_by_the_steady_rate_and_costs_other_clients_nothing() {
        let allowance = Allowance::new(5, 20);
        let start = Instant::now();
        let granted = |client, ms| {
            let now = start + Duration::from_millis(ms);
            (0..100).filter(|_| allowance.spend(client, 1, now)).count()
        };
        assert_eq!(granted("a", 0), 20);
        assert_eq!(granted("a", 1000), 5);
        assert_eq!(granted("b", 1000), 20);
        allowance.refund(&"a", 2);
        assert_eq!(granted("a", 1000), 2);
        assert_eq!(granted("a", 3_600_000), 20);
    }
}
