//! Whether the line is open, and when to open it again.

use std::time::{Duration, Instant};

use super::lending::Tenure;
use crate::link::Config;

/// A gateway's greeting, or replies to an earlier client, are over after this much silence.
const GREETING_QUIET: Duration = Duration::from_millis(100);
const LONGEST_GREETING: Duration = Duration::from_secs(1);
const FIRST_BACK_OFF: Duration = Duration::from_millis(100);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(2);
/// A gateway may take a moment to free its one slot after the last client, and refuses until then.
const SLOT_FREED: Duration = Duration::from_millis(1500);
/// A socket this old may have died unnoticed, even if no display has ever answered on it.
const STALE: Duration = Duration::from_secs(30);

/// The state of the line itself, whatever its displays do. The texts name the cause and the cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LinkState {
    Connecting,
    Open,
    /// It was open, and is being opened again.
    Reconnecting(String),
    /// It never opened, it leads to no display, or its worker died. Only the user starts it again.
    Failed(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Due(Instant),
    Opening,
    /// Open, and discarding what was waiting.
    Greeting {
        quiet_at: Instant,
        /// How many times replies have come meanwhile.
        leftovers: u8,
    },
    Ready,
    Closing,
    Over,
}

/// What has happened since the line last opened.
#[derive(Clone, Copy)]
struct Stint {
    opened_at: Instant,
    replies: u8,
    /// Tries in a row that drew no byte.
    silent_tries: u8,
}

impl Stint {
    fn new(opened_at: Instant) -> Self {
        Self {
            opened_at,
            replies: 0,
            silent_tries: 0,
        }
    }
}

pub(super) struct Connection {
    pub(super) state: LinkState,
    pub(super) tenure: Tenure,
    phase: Phase,
    stint: Stint,
    is_socket: bool,
    /// A line that has never opened is tried until then.
    first_open_by: Instant,
    /// Since when no display has been reachable.
    down_since: Option<Instant>,
    patience: Duration,
    back_off: Duration,
    /// It was opened only because the last socket fell silent, and has been as silent since.
    renewed: bool,
}

fn grace(is_socket: bool) -> Duration {
    if is_socket {
        SLOT_FREED
    } else {
        Duration::ZERO
    }
}

impl Connection {
    pub(super) fn new(now: Instant, config: &Config, patience: Duration) -> Self {
        let is_socket = config.endpoint.socket().is_some();
        let tenure = if config.company.starts_lent {
            Tenure::Lent
        } else {
            Tenure::Kept
        };
        Self {
            state: LinkState::Connecting,
            tenure,
            phase: Phase::Due(now),
            stint: Stint::new(now),
            is_socket,
            first_open_by: now + grace(is_socket).max(config.wait),
            down_since: None,
            patience: patience.max(config.wait),
            back_off: Duration::ZERO,
            renewed: false,
        }
    }

    /// Whether to open the line now.
    pub(super) fn wants_opening(&mut self, now: Instant) -> bool {
        let due = self.tenure.may_use_line() && matches!(self.phase, Phase::Due(at) if at <= now);
        if due {
            self.phase = Phase::Opening;
        }
        due
    }

    /// Whether to close the line now, for good.
    pub(super) fn wants_closing(&mut self) -> bool {
        let due = self.phase == Phase::Closing;
        if due {
            self.phase = Phase::Over;
        }
        due
    }

    pub(super) fn lend(&mut self) {
        if self.tenure.may_use_line() {
            self.tenure = Tenure::Finishing;
        }
    }

    /// Whether to close the line now, for a borrower.
    pub(super) fn wants_lending(&mut self, now: Instant, is_reply_owed: bool) -> bool {
        let due = self.tenure == Tenure::Finishing && !(is_reply_owed && self.is_ready());
        if due {
            self.tenure = Tenure::Lent;
            if self.phase != Phase::Over {
                self.phase = Phase::Due(now);
            }
        }
        due
    }

    /// The time in which it was lent does not count as time in which it was tried.
    pub(super) fn take_back(&mut self, now: Instant, wait: Duration) {
        if self.tenure == Tenure::Lent {
            self.tenure = Tenure::Returning;
            self.first_open_by = now + grace(self.is_socket).max(wait);
            self.down_since = self.down_since.map(|_| now);
            self.back_off = Duration::ZERO;
        }
    }

    /// Whether it is lent, and nobody will wait for its return.
    pub(super) fn is_lent_for_good(&self) -> bool {
        self.tenure == Tenure::Lent && self.patience.is_zero()
    }

    pub(super) fn opened(&mut self, now: Instant) {
        self.phase = Phase::Greeting {
            quiet_at: now + GREETING_QUIET,
            leftovers: 0,
        };
        self.stint = Stint::new(now);
    }

    pub(super) fn fail(&mut self, reason: String) {
        self.state = LinkState::Failed(reason);
        self.phase = Phase::Closing;
    }

    pub(super) fn went_down(&mut self, now: Instant, reason: String) {
        if matches!(self.state, LinkState::Failed(_)) {
            return;
        }
        let has_served = self.stint.replies > 0 || now > self.stint.opened_at + LONGEST_BACK_OFF;
        if self.phase == Phase::Ready && has_served {
            self.back_off = Duration::ZERO;
        }
        let mut due = now + self.back_off;
        self.back_off = (self.back_off * 2).clamp(FIRST_BACK_OFF, LONGEST_BACK_OFF);
        // A gateway that turns us away accepts the socket first. A port that opened was really there.
        let was_there = !self.is_socket && self.phase != Phase::Opening;
        if self.state == LinkState::Connecting && !was_there {
            if now >= self.first_open_by {
                return self.fail(reason);
            }
            due = due.min(self.first_open_by);
        } else {
            self.down_since.get_or_insert(now);
            self.state = LinkState::Reconnecting(reason);
        }
        self.renewed = false;
        self.phase = Phase::Due(due);
    }

    /// Bytes have arrived. Returns whether they are to be discarded.
    pub(super) fn discards(&mut self, now: Instant) -> bool {
        if let Phase::Greeting { quiet_at, .. } = &mut self.phase {
            *quiet_at = (now + GREETING_QUIET).min(self.stint.opened_at + LONGEST_GREETING);
        }
        self.phase != Phase::Ready
    }

    /// Replies were among the discarded bytes. Returns how often that has happened since it opened.
    pub(super) fn count_leftover(&mut self) -> u8 {
        let Phase::Greeting { leftovers, .. } = &mut self.phase else {
            return 0;
        };
        *leftovers = leftovers.saturating_add(1);
        *leftovers
    }

    /// Returns whether the line has just become ready.
    pub(super) fn end_greeting(&mut self, now: Instant) -> bool {
        let is_quiet = matches!(self.phase, Phase::Greeting { quiet_at, .. } if quiet_at <= now);
        if is_quiet {
            self.state = LinkState::Open;
            self.phase = Phase::Ready;
            self.down_since = None;
            if self.tenure == Tenure::Returning {
                self.tenure = Tenure::Kept;
            }
        }
        is_quiet
    }

    pub(super) fn is_ready(&self) -> bool {
        self.phase == Phase::Ready
    }

    pub(super) fn is_greeting(&self) -> bool {
        matches!(self.phase, Phase::Greeting { .. })
    }

    pub(super) fn has_heard_reply(&self) -> bool {
        self.stint.replies > 0
    }

    /// Whether this may be a peer that closes after each reply, and has just given one.
    pub(super) fn may_hang_up(&self) -> bool {
        self.is_socket && self.stint.replies == 1
    }

    pub(super) fn heard_reply(&mut self) {
        self.stint.replies = self.stint.replies.saturating_add(1);
        self.stint.silent_tries = 0;
        self.renewed = false;
    }

    /// A try on a socket drew no byte at all. A peer that has vanished looks just like a dead display,
    /// and only a new socket tells them apart.
    pub(super) fn heard_nothing(&mut self, now: Instant, surprising: bool) {
        self.stint.silent_tries = self.stint.silent_tries.saturating_add(1);
        let is_stale = now > self.stint.opened_at + STALE;
        let is_suspect = (surprising && !self.renewed) || is_stale;
        if self.is_ready() && self.stint.silent_tries >= 2 && is_suspect {
            self.phase = Phase::Due(now);
            self.renewed = true;
        }
    }

    /// Stops waiting for a line that is down.
    pub(super) fn give_up(&mut self, now: Instant) {
        self.patience = Duration::ZERO;
        self.first_open_by = now;
    }

    /// Why the line is down, if it is.
    pub(super) fn trouble(&self) -> Option<&str> {
        if let LinkState::Reconnecting(reason) | LinkState::Failed(reason) = &self.state {
            Some(reason)
        } else {
            None
        }
    }

    /// Whether jobs should stop waiting for it.
    pub(super) fn is_hopeless(&self, now: Instant) -> bool {
        let has_waited = |since| now >= since + self.patience;
        matches!(self.state, LinkState::Failed(_)) || self.down_since.is_some_and(has_waited)
    }

    pub(super) fn deadline(&self, now: Instant) -> Option<Instant> {
        let phase = match self.phase {
            _ if self.tenure == Tenure::Lent => None,
            Phase::Due(at) | Phase::Greeting { quiet_at: at, .. } => Some(at),
            _ => None,
        };
        let patience = self
            .down_since
            .map(|since| since + self.patience)
            .filter(|at| *at > now);
        phase.into_iter().chain(patience).min()
    }
}
