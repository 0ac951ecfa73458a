//! One address's alerts: in order, each until it has gone. It is handed the time and the sending.

use jiff::{SignedDuration, Timestamp};

use crate::store::{AddressId, Alert, Logbook};

const LONGEST_PAUSE: SignedDuration = SignedDuration::from_mins(5);

/// From 2 s to a minute, and after about an hour of that, longer.
fn pause(failures: u32) -> SignedDuration {
    match failures {
        ..6 => SignedDuration::from_secs(1 << failures),
        6..64 => SignedDuration::from_mins(1),
        _ => LONGEST_PAUSE,
    }
}

#[derive(Default)]
pub(super) struct Lane {
    /// In a row.
    failures: u32,
    retry_at: Option<Timestamp>,
    problem: Option<String>,
    /// The number of the last alert that has gone, if the store could not be told. Without it a
    /// full disk would have that one sent for ever.
    unstruck: i64,
}

impl Lane {
    pub(super) fn is_due(&self, now: Timestamp) -> bool {
        // A longer wait means that the clock has gone back.
        self.retry_at
            .is_none_or(|it| it <= now || it.duration_since(now) > LONGEST_PAUSE)
    }

    pub(super) fn problem(&self) -> Option<&str> {
        self.problem.as_deref()
    }

    /// Tries the oldest alert, if that is due. Gives whether it went.
    pub(super) fn send_next(
        &mut self,
        logbook: &Logbook,
        address: AddressId,
        now: impl Fn() -> Timestamp,
        send: impl FnOnce(&Alert) -> Result<(), String>,
    ) -> bool {
        if !self.is_due(now()) {
            return false;
        }
        let alert = logbook.next_alert(address, self.unstruck).ok().flatten();
        if let Some(alert) = &alert {
            self.problem = send(alert).err();
            if self.problem.is_some() {
                self.failures = self.failures.saturating_add(1);
                self.retry_at = now().checked_add(pause(self.failures)).ok();
            } else {
                (self.failures, self.retry_at, self.unstruck) = (0, None, alert.number);
            }
        }
        if (alert.is_some() || self.unstruck > 0)
            && logbook
                .note_delivery(address, self.unstruck, self.problem())
                .is_ok()
        {
            self.unstruck = 0;
        }
        alert.is_some() && self.problem.is_none()
    }
}

/// Every address's lane in turn, with no thread.
#[cfg(test)]
#[derive(Default)]
pub(crate) struct Outbox(std::collections::HashMap<AddressId, Lane>);

#[cfg(test)]
impl Outbox {
    /// Gives the time of the next retry.
    pub(crate) fn send_due(
        &mut self,
        logbook: &Logbook,
        now: Timestamp,
        mut send: impl FnMut(&str, &Alert) -> Result<(), String>,
    ) -> Option<Timestamp> {
        let addresses = logbook.alert_addresses().unwrap_or_default();
        let retries = addresses
            .iter()
            .filter(|it| it.waiting > 0)
            .filter_map(|address| {
                let lane = self.0.entry(address.id).or_default();
                while lane.send_next(
                    logbook,
                    address.id,
                    || now,
                    |alert| send(&address.url, alert),
                ) {}
                lane.retry_at
            });
        retries.min()
    }
}
