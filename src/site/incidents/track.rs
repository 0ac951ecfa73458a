//! The course of one kind of fault on one display: whether it has lasted, and whether it is over.

use std::time::{Duration, Instant};

use super::verdict::Verdict;
use crate::site::Now;

/// A fault of under 10 s may be seen at its very start, and its end only a round of reads later.
pub(super) const DELAY: Duration = Duration::from_secs(25);
const CALM: Duration = Duration::from_secs(30);
/// What a fault that has come and gone needs, before it counts as over.
const LONG_CALM: Duration = Duration::from_mins(5);
/// Shorter than this, it is a peer that closes after each reply.
const SHORTEST_BOUT: Duration = Duration::from_secs(2);
/// So many bouts within [`REMEMBERED`] are a fault, however short each is.
const UNSTEADY_BOUTS: usize = 4;
const REMEMBERED: Duration = Duration::from_mins(10);

pub(super) struct Track {
    pub(super) verdict: Verdict,
    pub(super) fault_since: Option<Instant>,
    pub(super) well_since: Option<Instant>,
    /// When a fault last began after the one before it was over.
    pub(super) struck_at: Option<Instant>,
    /// When each of its recent bouts ended.
    bouts: Vec<Instant>,
}

impl Default for Track {
    fn default() -> Self {
        Self {
            verdict: Verdict::Unknown,
            fault_since: None,
            well_since: None,
            struck_at: None,
            bouts: Vec::new(),
        }
    }
}

impl Track {
    pub(super) fn follow(&mut self, verdict: Verdict, now: Now) {
        self.verdict = verdict;
        match verdict {
            Verdict::Fault => {
                if self
                    .well_since
                    .is_some_and(|since| now.since(since) >= self.calm())
                {
                    self.struck_at = Some(now.instant);
                }
                if self.fault_since.is_none() {
                    self.bouts.retain(|end| now.since(*end) < REMEMBERED);
                    self.fault_since = Some(now.instant);
                }
                self.well_since = None;
            }
            Verdict::Well => {
                if self
                    .fault_since
                    .take()
                    .is_some_and(|since| now.since(since) >= SHORTEST_BOUT)
                {
                    self.bouts.push(now.instant);
                }
                self.well_since.get_or_insert(now.instant);
            }
            Verdict::Excused => self.fault_since = None,
            Verdict::Unknown => {}
        }
    }

    pub(super) fn is_unsteady(&self) -> bool {
        self.bouts.len() + usize::from(self.fault_since.is_some()) >= UNSTEADY_BOUTS
    }

    /// When its present fault will have lasted. An unsteady one has, if `counts_bouts`.
    pub(super) fn ripe_at(&self, counts_bouts: bool) -> Option<Instant> {
        let since = self
            .fault_since
            .filter(|_| self.verdict == Verdict::Fault)?;
        Some(
            since
                + if counts_bouts && self.is_unsteady() {
                    SHORTEST_BOUT
                } else {
                    DELAY
                },
        )
    }

    /// When its fault will be over, if it stays well.
    pub(super) fn over_at(&self) -> Option<Instant> {
        let since = self.well_since.filter(|_| self.verdict == Verdict::Well)?;
        Some(since + self.calm())
    }

    fn calm(&self) -> Duration {
        if self.bouts.len() > 1 {
            LONG_CALM
        } else {
            CALM
        }
    }
}
