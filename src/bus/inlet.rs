//! The decoder, with the time at which each frame began to arrive.

use std::time::Instant;

use crate::protocol::{Decoder, Family, Piece};

pub(super) struct Inlet {
    decoder: Decoder,
    /// How many bytes of an unfinished frame there are, and when the first of them came.
    held: Option<(usize, Instant)>,
}

impl Inlet {
    pub(super) fn new(family: Family) -> Self {
        Self {
            decoder: Decoder::new(family),
            held: None,
        }
    }

    pub(super) fn push(&mut self, now: Instant, bytes: &[u8]) -> Vec<(Instant, Piece)> {
        let (held, mut began) = self.held.unwrap_or((0, now));
        let mut left = held + bytes.len();
        let stamp = |piece| {
            left = left.saturating_sub(match &piece {
                Piece::Frame { frame, prefixed } => frame.wire_bytes(*prefixed).len(),
                Piece::Noise(noise) => noise.len(),
            });
            (std::mem::replace(&mut began, now), piece)
        };
        let pieces = self.decoder.push(bytes).into_iter().map(stamp).collect();
        self.held = (left > 0).then_some((left, began));
        pieces
    }

    pub(super) fn is_inside_a_frame(&self) -> bool {
        self.held.is_some()
    }

    /// Gives up on an unfinished frame, and returns its bytes.
    pub(super) fn abandon(&mut self) -> Vec<u8> {
        self.held = None;
        self.decoder.abandon()
    }
}
