//! Whether a link's displays answer the reads that no manual shows.
//!
//! Each ignored read holds the line for seconds, so it is worth knowing. But one display says
//! nothing of the next, which may have other firmware.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::protocol::SetId;

/// How long a link is left in peace before one such read is tried again.
pub(crate) const RETRY_AFTER: Duration = Duration::from_hours(24);
/// So many displays must each have ignored so many different reads.
const PROOF: usize = 2;

/// What a link has been found to answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReadSupport {
    /// Some display has answered a read that no manual shows.
    Undocumented,
    DocumentedOnly,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Finding {
    #[default]
    None,
    /// They were answered on an earlier connection. The panels may have been changed since.
    Expected,
    Answered,
    DocumentedOnly {
        retry_at: Instant,
    },
    /// The user has named the reads, so no finding may stand in for them.
    Insisting,
}

#[derive(Default)]
pub(crate) struct UndocumentedReads {
    finding: Finding,
    /// The link's displays, as far as its owner knows them.
    pub(crate) roster: Vec<SetId>,
    /// Only by displays that were on, and not starting.
    ignored: BTreeMap<SetId, BTreeSet<Arc<str>>>,
    answering: BTreeSet<SetId>,
}

impl UndocumentedReads {
    /// Takes what an earlier connection found, that long ago.
    pub(crate) fn recall(&mut self, support: ReadSupport, now: Instant, age: Duration) {
        self.finding = match support {
            ReadSupport::Undocumented => Finding::Expected,
            ReadSupport::DocumentedOnly => Finding::DocumentedOnly {
                retry_at: now + RETRY_AFTER.saturating_sub(age),
            },
        };
    }

    /// Forgets that they were ignored.
    pub(crate) fn ask_anew(&mut self) {
        self.ignored.clear();
        if self.is_documented_only() {
            self.finding = Finding::None;
        }
    }

    pub(crate) fn insist(&mut self) {
        self.finding = Finding::Insisting;
    }

    pub(crate) fn is_documented_only(&self) -> bool {
        matches!(self.finding, Finding::DocumentedOnly { .. })
    }

    /// Whether the matter is yet to be settled.
    pub(crate) fn is_open(&self) -> bool {
        matches!(self.finding, Finding::None | Finding::Expected)
    }

    /// Whether the display has ignored some, and answered none.
    pub(crate) fn is_doubtful(&self, id: SetId) -> bool {
        self.ignored.contains_key(&id) && !self.answering.contains(&id)
    }

    /// Whether a write may be made to wait for such a read of this display.
    pub(crate) fn is_likely_answered(&self, id: SetId) -> bool {
        matches!(self.finding, Finding::Answered | Finding::Expected) && !self.is_doubtful(id)
    }

    /// Whether nothing at all speaks for or against them yet.
    pub(crate) fn is_untried(&self) -> bool {
        self.finding == Finding::None && self.ignored.is_empty()
    }

    /// Whether the day's one try is due. It is then used up.
    pub(crate) fn take_retry(&mut self, now: Instant) -> bool {
        let is_due =
            matches!(self.finding, Finding::DocumentedOnly { retry_at } if now >= retry_at);
        if is_due {
            self.finding = Finding::DocumentedOnly {
                retry_at: now + RETRY_AFTER,
            };
        }
        is_due
    }

    /// Returns whether that is news of the link.
    pub(crate) fn note_answered(&mut self, id: SetId) -> bool {
        self.answering.insert(id);
        std::mem::replace(&mut self.finding, Finding::Answered) != Finding::Answered
    }

    /// Returns whether the link has just been found to answer only the documented ones.
    pub(crate) fn note_ignored(&mut self, id: SetId, setting: &Arc<str>, now: Instant) -> bool {
        self.ignored.entry(id).or_default().insert(setting.clone());
        let deaf = self
            .ignored
            .keys()
            .filter(|id| self.has_proved_deaf(**id))
            .count();
        let is_proved = deaf >= PROOF || (deaf == 1 && self.roster == [id]);
        if !is_proved || !self.is_open() {
            return false;
        }
        self.finding = Finding::DocumentedOnly {
            retry_at: now + RETRY_AFTER,
        };
        true
    }

    fn has_proved_deaf(&self, id: SetId) -> bool {
        self.ignored.get(&id).is_some_and(|it| it.len() >= PROOF)
    }

    /// Whether one more display like this one would settle the matter.
    pub(crate) fn needs_second_display(&self, id: SetId) -> bool {
        self.is_open() && self.has_proved_deaf(id)
    }

    pub(crate) fn has_ignored(&self, id: SetId, setting: &str) -> bool {
        self.ignored.get(&id).is_some_and(|it| it.contains(setting))
    }

    /// What answers to this ID next may be another panel.
    pub(crate) fn forget_display(&mut self, id: SetId) {
        self.ignored.remove(&id);
        self.answering.remove(&id);
    }
}
