//! The decoder, with the time at which each frame began to arrive.

use std::time::Instant;

use crate::protocol::{Decoder, Family, Piece};

/// Some displays and gateways end each reply with a line feed, a carriage return or a NUL.
const TRAILERS: [u8; 3] = [b'\n', b'\r', 0];
const LONGEST_TRAILER: usize = 2;

pub(super) struct Inlet {
    decoder: Decoder,
    /// How many bytes of an unfinished frame there are, and when the first of them came.
    held: Option<(usize, Instant)>,
    /// How many more bytes may yet belong to the last frame's trailer.
    trailer_left: usize,
}

impl Inlet {
    pub(super) fn new(family: Family) -> Self {
        Self {
            decoder: Decoder::new(family),
            held: None,
            trailer_left: 0,
        }
    }

    /// Gives the frames and the noise that these bytes complete. Trailers are neither.
    pub(super) fn push(&mut self, now: Instant, bytes: &[u8]) -> Vec<(Instant, Piece)> {
        let (held, mut began) = self.held.unwrap_or((0, now));
        let mut left = held + bytes.len();
        let mut pieces = Vec::new();
        for mut piece in self.decoder.push(bytes) {
            match &mut piece {
                Piece::Frame { frame, prefixed } => {
                    left = left.saturating_sub(frame.wire_bytes(*prefixed).len());
                    self.trailer_left = LONGEST_TRAILER;
                }
                Piece::Noise(noise) => {
                    left = left.saturating_sub(noise.len());
                    self.strip_trailer(noise);
                }
            }
            if piece != Piece::Noise(Vec::new()) {
                pieces.push((began, piece));
            }
            began = now;
        }
        self.held = (left > 0).then_some((left, began));
        pieces
    }

    fn strip_trailer(&mut self, noise: &mut Vec<u8>) {
        let front = noise.iter().take(self.trailer_left);
        let length = front.take_while(|byte| TRAILERS.contains(byte)).count();
        noise.drain(..length);
        self.trailer_left = if noise.is_empty() {
            self.trailer_left - length
        } else {
            0
        };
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
