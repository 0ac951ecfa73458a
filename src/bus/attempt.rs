//! One try of a question: when it went out, and all that has been heard since.

use std::time::{Duration, Instant};

use crate::protocol::Frame;

/// More replies than this to one try tell us nothing new.
const MOST_REPLIES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Reply {
    pub(super) frame: Frame,
    /// From the sending of the try to the reply's last byte.
    pub(super) latency: Duration,
    /// It began before the baud rate allows.
    pub(super) outran_baud: bool,
}

/// What else the line has carried during a try. From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    Clean,
    /// A frame has begun to arrive, and is not complete.
    Unfinished,
    /// Something other than a reply or an echo has arrived.
    Noisy,
}

/// The times of a try, which are fixed as it goes out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    pub(super) sent_at: Instant,
    /// How long the request and its reply take on the wire.
    pub(super) on_the_wire: Duration,
    /// At this baud rate, no reply can begin sooner.
    pub(super) earliest_reply: Instant,
    pub(super) timeout_at: Instant,
}

/// What to make of a reply that begins before the baud rate allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EarlyReply {
    /// Some links are quicker than their baud rate.
    Take,
    /// The try went out close behind a reply, and this may be a double of that one.
    SetAside,
}

#[derive(Debug)]
pub(super) struct Attempt {
    /// Counting from 1.
    pub(super) number: u8,
    pub(super) timing: Timing,
    pub(super) signal: Signal,
    pub(super) replies: Vec<Reply>,
    /// A reply that was set aside. It counts only if no other comes.
    pub(super) aside: Option<Reply>,
    pub(super) last_byte_at: Instant,
    early_reply: EarlyReply,
}

impl Attempt {
    pub(super) fn new(number: u8, timing: Timing, early_reply: EarlyReply) -> Self {
        Self {
            number,
            timing,
            signal: Signal::Clean,
            replies: Vec::new(),
            aside: None,
            last_byte_at: timing.sent_at,
            early_reply,
        }
    }

    /// Returns false if it was set aside.
    pub(super) fn hear_reply(&mut self, began: Instant, now: Instant, frame: Frame) -> bool {
        let reply = Reply {
            frame,
            latency: now.saturating_duration_since(self.timing.sent_at),
            outran_baud: began < self.timing.earliest_reply,
        };
        if reply.outran_baud && self.early_reply == EarlyReply::SetAside {
            self.aside = Some(reply);
            return false;
        }
        if self.replies.len() < MOST_REPLIES {
            self.replies.push(reply);
        }
        true
    }

    pub(super) fn hear_noise(&mut self, now: Instant) {
        self.signal = Signal::Noisy;
        self.last_byte_at = now;
    }

    /// Some bytes have been taken in, and they ended inside a frame or not.
    pub(super) fn hear_bytes(&mut self, now: Instant, inside_a_frame: bool) {
        self.last_byte_at = now;
        self.signal = match (self.signal, inside_a_frame) {
            (Signal::Noisy, _) => Signal::Noisy,
            (_, true) => Signal::Unfinished,
            (_, false) => Signal::Clean,
        };
    }

    pub(super) fn first_reply_at(&self) -> Option<Instant> {
        Some(self.timing.sent_at + self.replies.first()?.latency)
    }

    pub(super) fn is_unanimous(&self) -> bool {
        let mut pairs = self.replies.windows(2);
        pairs.all(|pair| pair[0].frame == pair[1].frame)
    }
}
