//! Tells systemd that `run` is ready, how the site is, and that its loop still turns. With no
//! `NOTIFY_SOCKET`, and on Windows, it does nothing.

use std::time::{Duration, Instant};

pub(super) struct Systemd {
    /// How often the watchdog is fed, if there is one.
    period: Option<Duration>,
    fed_at: Instant,
    status: String,
}

#[cfg(unix)]
fn notify(state: &str) {
    let _ = sd_notify::notify(&[sd_notify::NotifyState::Custom(state)]);
}

#[cfg(not(unix))]
fn notify(_: &str) {}

impl Systemd {
    pub(super) fn ready() -> Self {
        notify("READY=1");
        #[cfg(unix)]
        let limit = sd_notify::watchdog_enabled();
        #[cfg(not(unix))]
        let limit = None::<Duration>;
        Self {
            period: limit.map(|limit| limit / 3),
            fed_at: Instant::now(),
            status: String::new(),
        }
    }

    /// Only the loop calls it, so that a loop that hangs is noticed. Gives how long that may sleep.
    pub(super) fn feed(&mut self) -> Option<Duration> {
        let period = self.period?;
        if self.fed_at.elapsed() >= period {
            self.fed_at = Instant::now();
            notify("WATCHDOG=1");
        }
        Some(period.saturating_sub(self.fed_at.elapsed()))
    }

    pub(super) fn show(&mut self, status: &str) {
        if self.status != status {
            status.clone_into(&mut self.status);
            notify(&format!("STATUS={}", status.replace(char::is_control, " ")));
        }
    }

    pub(super) fn stopping(&mut self) {
        self.status.clear();
        notify("STOPPING=1");
    }
}
