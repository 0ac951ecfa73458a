//! Whether the line is open, and when to open it again.

use std::time::{Duration, Instant};

/// A gateway's greeting, or replies to an earlier client, are over after this much silence.
const GREETING_QUIET: Duration = Duration::from_millis(100);
const LONGEST_GREETING: Duration = Duration::from_secs(1);
const FIRST_BACK_OFF: Duration = Duration::from_millis(100);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(2);
/// A socket this old may have died unnoticed, even if no display has ever answered on it.
const STALE: Duration = Duration::from_secs(30);

/// The state of the line itself, whatever its displays do. The texts name the cause and the cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LinkState {
    Connecting,
    Open,
    /// It was open, and is being opened again.
    Reconnecting(String),
    /// It never opened, or its worker died. Only the user starts it again.
    Failed(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Due(Instant),
    Opening,
    /// Open, and discarding what was waiting.
    Greeting {
        quiet_at: Instant,
    },
    Ready,
    Over,
}

pub(super) struct Connection {
    pub(super) state: LinkState,
    phase: Phase,
    opened_at: Instant,
    /// Since when no display has been reachable.
    down_since: Option<Instant>,
    patience: Duration,
    back_off: Duration,
    /// A display has answered since it opened.
    heard: bool,
    /// It was opened only because the last socket fell silent, and has been as silent since.
    renewed: bool,
    silent_tries: u8,
}

impl Connection {
    pub(super) fn new(now: Instant, patience: Duration) -> Self {
        Self {
            state: LinkState::Connecting,
            phase: Phase::Due(now),
            opened_at: now,
            down_since: None,
            patience,
            back_off: Duration::ZERO,
            heard: false,
            renewed: false,
            silent_tries: 0,
        }
    }

    /// Whether to open the line now.
    pub(super) fn wants_opening(&mut self, now: Instant) -> bool {
        let due = matches!(self.phase, Phase::Due(at) if at <= now);
        if due {
            self.phase = Phase::Opening;
        }
        due
    }

    pub(super) fn opened(&mut self, now: Instant) {
        self.phase = Phase::Greeting {
            quiet_at: now + GREETING_QUIET,
        };
        (self.opened_at, self.heard, self.silent_tries) = (now, false, 0);
    }

    pub(super) fn went_down(&mut self, now: Instant, reason: String) {
        if self.state == LinkState::Connecting && self.phase == Phase::Opening {
            (self.state, self.phase) = (LinkState::Failed(reason), Phase::Over);
            return;
        }
        if self.phase == Phase::Ready && (self.heard || now > self.opened_at + LONGEST_BACK_OFF) {
            self.back_off = Duration::ZERO;
        }
        self.renewed = false;
        self.down_since.get_or_insert(now);
        (self.state, self.phase) = (
            LinkState::Reconnecting(reason),
            Phase::Due(now + self.back_off),
        );
        self.back_off = (self.back_off * 2).clamp(FIRST_BACK_OFF, LONGEST_BACK_OFF);
    }

    /// Bytes have arrived. Returns whether they are to be discarded.
    pub(super) fn discards(&mut self, now: Instant) -> bool {
        if let Phase::Greeting { quiet_at } = &mut self.phase {
            *quiet_at = (now + GREETING_QUIET).min(self.opened_at + LONGEST_GREETING);
        }
        self.phase != Phase::Ready
    }

    pub(super) fn tick(&mut self, now: Instant) {
        if matches!(self.phase, Phase::Greeting { quiet_at } if quiet_at <= now) {
            (self.state, self.phase, self.down_since) = (LinkState::Open, Phase::Ready, None);
        }
    }

    pub(super) fn is_ready(&self) -> bool {
        self.phase == Phase::Ready
    }

    pub(super) fn is_greeting(&self) -> bool {
        matches!(self.phase, Phase::Greeting { .. })
    }

    pub(super) fn heard_reply(&mut self) {
        (self.heard, self.renewed, self.silent_tries) = (true, false, 0);
    }

    /// A try on a socket drew no byte at all. A peer that has vanished looks just like a dead display,
    /// and only a new socket tells them apart.
    pub(super) fn heard_nothing(&mut self, now: Instant, surprising: bool) {
        self.silent_tries = self.silent_tries.saturating_add(1);
        let renew = self.is_ready()
            && self.silent_tries >= 2
            && ((!self.renewed && surprising) || now > self.opened_at + STALE);
        if renew {
            (self.phase, self.renewed) = (Phase::Due(now), true);
        }
    }

    pub(super) fn give_up(&mut self) {
        self.patience = Duration::ZERO;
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
        self.phase == Phase::Over
            || self
                .down_since
                .is_some_and(|since| now >= since + self.patience)
    }

    pub(super) fn deadline(&self, now: Instant) -> Option<Instant> {
        let phase = if let Phase::Due(at) | Phase::Greeting { quiet_at: at } = self.phase {
            Some(at)
        } else {
            None
        };
        let patience = self
            .down_since
            .map(|since| since + self.patience)
            .filter(|at| *at > now);
        phase.into_iter().chain(patience).min()
    }
}
