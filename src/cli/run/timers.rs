//! Logs each warning about the displays' own timers once, for as long as its cause lasts.

use std::time::{Duration, Instant};

use super::log::Log;
use crate::site::Site;

/// The watch reads the timers only hourly, and the loop turns many times a second.
const PERIOD: Duration = Duration::from_secs(10);

pub(super) struct TimerLog {
    told: Vec<String>,
    looked_at: Instant,
}

impl TimerLog {
    pub(super) fn new() -> Self {
        Self {
            told: Vec::new(),
            looked_at: Instant::now(),
        }
    }

    pub(super) fn follow(&mut self, site: &Site, log: &mut Log) {
        if self.looked_at.elapsed() < PERIOD {
            return;
        }
        let now: Vec<String> = site
            .walls()
            .flat_map(|live| live.timer_warnings().sentences)
            .collect();
        for sentence in now.iter().filter(|it| !self.told.contains(it)) {
            log.line(&format!("warning: {sentence}"));
        }
        (self.told, self.looked_at) = (now, Instant::now());
    }
}
