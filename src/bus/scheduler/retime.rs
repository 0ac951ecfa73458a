//! Lets a job that has the link to itself try other times than the link's own.

use std::time::Duration;

use crate::bus::Handle;

impl Handle {
    /// The pause in force, which retries may have made wider than the link's own.
    pub(crate) fn pause_in_force(&self) -> Duration {
        self.scheduler.borrow().pace.pause
    }

    pub(crate) fn use_pause(&self, pause: Duration) {
        self.scheduler.borrow_mut().pace.pause = pause;
    }

    /// For the questions from now on. One that is out keeps its own.
    pub(crate) fn use_timeout(&self, timeout: Duration) {
        self.scheduler.borrow_mut().config.timeout = timeout;
    }
}
