//! The pause between one frame and the next request, widened when retries show that one is needed.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use crate::protocol::Address;

/// Other makers' displays need up to 700 ms.
const STEPS: [Duration; 3] = [
    Duration::from_millis(100),
    Duration::from_millis(300),
    Duration::from_millis(750),
];
/// A request that goes out within this of the pause's end followed the reply closely.
const CLOSE: Duration = Duration::from_millis(50);
/// So many misses in a row are not chance. It takes twice as many where this pause has been enough
/// before: the pause never narrows again, and a lossy line must not widen it.
const MISSES_TO_WIDEN: u8 = 3;

/// Whose reply a request followed closely. Some displays need a pause only after their own, and
/// others after every frame on the line.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Behind {
    Own(Address),
    Another,
}

pub(super) struct Pace {
    pub(super) pause: Duration,
    /// When the last frame ended, whichever way it went.
    last_frame: Option<Instant>,
    last_reply: Option<(Instant, Option<Address>)>,
    /// Set while the question in flight first went out close behind a reply.
    close: Option<Behind>,
    coping: HashSet<Behind>,
    misses_behind_own: u8,
    misses_behind_another: u8,
}

impl Pace {
    pub(super) fn new(pause: Duration) -> Self {
        Self {
            pause,
            last_frame: None,
            last_reply: None,
            close: None,
            coping: HashSet::new(),
            misses_behind_own: 0,
            misses_behind_another: 0,
        }
    }

    pub(super) fn free_at(&self) -> Option<Instant> {
        if self.pause.is_zero() {
            return None;
        }
        Some(self.last_frame? + self.pause)
    }

    pub(super) fn last_reply_at(&self) -> Option<Instant> {
        self.last_reply.map(|(at, _)| at)
    }

    pub(super) fn heard(&mut self, now: Instant, from: Option<Address>) {
        self.last_frame = Some(now);
        self.last_reply = Some((now, from));
    }

    /// A request will have left the port at `end`.
    pub(super) fn sent(&mut self, end: Instant) {
        self.last_frame = Some(end);
    }

    pub(super) fn first_sent(&mut self, now: Instant, to: Option<Address>) {
        self.close = match (self.last_reply, to) {
            (Some((at, from)), Some(to)) if now < at + self.pause + CLOSE => {
                Some(if from == Some(to) {
                    Behind::Own(to)
                } else {
                    Behind::Another
                })
            }
            _ => None,
        };
    }

    /// The question was answered, perhaps only on a retry. Gives the new pause if it was widened.
    pub(super) fn answered(&mut self, retried: bool) -> Option<Duration> {
        let behind = self.close.take()?;
        let misses = match behind {
            Behind::Own(_) => &mut self.misses_behind_own,
            Behind::Another => &mut self.misses_behind_another,
        };
        if !retried {
            *misses = 0;
            self.coping.insert(behind);
            return None;
        }
        *misses += 1;
        let times = if self.coping.contains(&behind) { 2 } else { 1 };
        if *misses < MISSES_TO_WIDEN * times {
            return None;
        }
        self.misses_behind_own = 0;
        self.misses_behind_another = 0;
        self.coping.clear();
        self.pause = STEPS.into_iter().find(|step| *step > self.pause)?;
        Some(self.pause)
    }
}
