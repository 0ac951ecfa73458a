//! Learns how long a panel's light takes to settle after a change. No manual gives a figure.
//!
//! Until it is known, a reading is taken again until two agree.

use std::time::Duration;

/// For a menu to fade, and between two readings that are compared.
const LEAST: Duration = Duration::from_millis(500);
/// A light that is still moving after this is not fading, but unsteady.
const MOST: Duration = Duration::from_secs(10);
const MOST_REPEATS: u32 = 6;
/// Readings agree within this share of the light, and these cd/m².
const AGREE: (f64, f64) = (0.01, 0.1);
/// A change of light, as a share, whose fading could not pass for agreement.
const CLEAR: f64 = 0.06;
/// Identify's change is of no known size, so it proves nothing, and is looked into only this often.
const MOST_UNCLEAR: u32 = 2;

#[derive(Debug)]
pub(crate) struct Settling {
    wait: Duration,
    is_known: bool,
    /// How often readings have agreed after no clear change.
    unclear: u32,
    /// The light that was last read of this change, and how long after it.
    last: Option<(f64, Duration)>,
    repeats: u32,
}

impl Default for Settling {
    fn default() -> Self {
        Self {
            wait: LEAST,
            is_known: false,
            unclear: 0,
            last: None,
            repeats: 0,
        }
    }
}

impl Settling {
    pub(crate) fn is_known(&self) -> bool {
        self.is_known
    }

    /// After a change: how long to wait before reading.
    pub(crate) fn begin(&mut self) -> Duration {
        self.last = None;
        self.repeats = 0;
        self.wait
    }

    /// Takes the `light` that was read so long `after` the change. `from` is the panel's light before
    /// a trial. Returns how long to wait before it is read again, or `None` if the reading stands.
    pub(crate) fn take(
        &mut self,
        light: f64,
        after: Duration,
        from: Option<f64>,
    ) -> Option<Duration> {
        if self.is_known || (from.is_none() && self.unclear >= MOST_UNCLEAR) {
            return None;
        }
        let agrees = |(last, _): &(f64, _)| (light - last).abs() <= AGREE.0 * light + AGREE.1;
        if let Some((_, settled)) = self.last.filter(agrees) {
            if self.repeats > 1 {
                self.wait = self.wait.max(settled).min(MOST);
            }
            self.is_known = from.is_some_and(|from| (light - from).abs() >= CLEAR * from);
            self.unclear += 1;
            return None;
        }
        if self.repeats >= MOST_REPEATS || (self.repeats > 1 && after >= MOST) {
            self.wait = after.clamp(self.wait, MOST);
            self.is_known = true;
            return None;
        }
        self.last = Some((light, after));
        self.repeats += 1;
        // Ever longer, so that a slow fade costs few readings.
        Some(LEAST * 2_u32.pow(self.repeats.saturating_sub(2)))
    }
}
