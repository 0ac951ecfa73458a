//! How long the display takes to answer, and whether it takes one command right after another.

use std::time::Duration;

use super::Examiner;
use super::contact::{Contact, PATIENT};
use crate::bus::{Answer, Halt, RetryPolicy};
use crate::jobs::scan::halt_of;

/// The pauses that are tried, which are those that a link widens its own to.
const PAUSES_MS: [u64; 3] = [100, 300, 750];
/// How many reads go out close behind a reply, at each pause.
const CLOSE_READS: usize = 4;
/// The most reads at one pause, which only a line that loses many comes to.
const MOST_READS: usize = 12;

#[derive(Clone, Default)]
pub(super) struct Timing {
    pub(super) delays: Vec<Duration>,
    /// Set if the link's own pause is too short.
    pub(super) needed_pause: Option<Duration>,
    /// Questions that drew nothing usable, though the display answers them at other times.
    pub(super) lost: usize,
    pub(super) is_doubled: bool,
    pub(super) is_contested: bool,
}

impl Timing {
    pub(super) fn slowest(&self) -> Duration {
        self.delays.iter().copied().max().unwrap_or_default()
    }
}

/// A time-out with half as much again to spare, in whole tenths of a second.
pub(super) fn timeout_for(delay: Duration) -> Duration {
    let tenths = (delay * 3 / 2).as_millis().div_ceil(100);
    Duration::from_millis(100 * tenths as u64)
}

impl Examiner<'_> {
    async fn sample(&mut self, contact: &Contact, policy: RetryPolicy) -> Result<Answer, Halt> {
        let answer = halt_of(self.bus.ask(contact.read, policy).await)?;
        if let Answer::Reply { delay, doubled, .. } = answer {
            self.found.timing.delays.extend(delay);
            self.found.timing.is_doubled |= doubled;
        }
        Ok(answer)
    }

    /// Whether every read close behind a reply is ignored, and every other one is answered. Any
    /// other pattern of silence is counted as loss.
    async fn drops_close_reads(&mut self, contact: &Contact) -> Result<bool, Halt> {
        // The silence after an ignored read is a rest in itself.
        let mut is_close = false;
        let (mut close, mut close_misses, mut misses) = (0, 0, 0);
        for at in 0..MOST_READS {
            let answer = self.sample(contact, RetryPolicy::Tries(1)).await?;
            let is_answered = matches!(answer, Answer::Reply { .. });
            // The first may or may not have been close behind what came before.
            misses += usize::from(!is_answered && at > 0);
            close += usize::from(is_close);
            close_misses += usize::from(is_close && answer == Answer::Silence);
            is_close = is_answered;
            if close == CLOSE_READS {
                break;
            }
        }

        let is_pattern = close_misses == CLOSE_READS && misses == CLOSE_READS;
        if !is_pattern {
            self.found.timing.lost += misses;
        }
        Ok(is_pattern)
    }

    /// Leaves the link at a time-out and a pause that suit the display.
    pub(super) async fn time(&mut self, contact: &Contact) -> Result<(), Halt> {
        let given = self.found.given.clone();
        self.stage("Timing the answers", 0.05);

        let longest_pause = Duration::from_millis(PAUSES_MS[PAUSES_MS.len() - 1]);
        self.bus.use_pause(given.pause.max(longest_pause));
        self.bus.use_timeout(given.timeout.max(PATIENT));
        self.sample(contact, RetryPolicy::Confirm).await?;
        // Each ignored read costs over two time-outs, so this is kept tighter than the cure.
        let enough = self.found.timing.slowest() * 6 / 5;
        self.bus.use_timeout(given.timeout.max(enough));

        self.stage("Sending one read right after another", 0.1);
        self.bus.use_pause(given.pause);
        let wider = PAUSES_MS.map(Duration::from_millis).into_iter();
        for pause in wider.filter(|it| *it > given.pause) {
            if !self.drops_close_reads(contact).await? {
                break;
            }
            self.bus.use_pause(pause);
            self.found.timing.needed_pause = Some(pause);
        }
        Ok(())
    }
}
