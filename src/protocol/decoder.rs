//! Cuts a stream of any bytes, in any pieces, into frames and noise. It holds less than one frame.

use super::{Family, Frame, NETWORK_PREFIX, ascii, binary};

/// What a frame family makes of the front of a buffer.
pub(super) enum Start {
    Frame(Frame, usize),
    Partial,
    Noise,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    /// A frame, and whether the network prefix stood before it.
    Frame {
        frame: Frame,
        prefixed: bool,
    },
    Noise(Vec<u8>),
}

#[derive(Debug)]
pub(crate) struct Decoder {
    family: Family,
    held: Vec<u8>,
}

impl Decoder {
    pub(crate) fn new(family: Family) -> Self {
        Self {
            family,
            held: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) -> Vec<Piece> {
        self.held.extend_from_slice(bytes);
        let mut pieces = Vec::new();
        let mut at = 0;
        while at < self.held.len() {
            let rest = &self.held[at..];
            let prefixed = self.family == Family::Binary
                && rest.iter().zip(NETWORK_PREFIX).all(|(a, b)| a == b);
            let skip = if prefixed { NETWORK_PREFIX.len() } else { 0 };
            let start = match (rest.get(skip..), self.family) {
                (None | Some([]), _) => Start::Partial,
                (Some(rest), Family::Binary) => binary::start(rest),
                (Some(rest), Family::Ascii) => ascii::start(rest),
            };
            match start {
                Start::Partial => break,
                Start::Frame(frame, length) => {
                    pieces.push(Piece::Frame { frame, prefixed });
                    at += skip + length;
                }
                Start::Noise => {
                    match pieces.last_mut() {
                        Some(Piece::Noise(noise)) => noise.push(rest[0]),
                        _ => pieces.push(Piece::Noise(vec![rest[0]])),
                    }
                    at += 1;
                }
            }
        }
        self.held.drain(..at);
        pieces
    }

    /// Gives up on an unfinished frame, and returns its bytes.
    pub(crate) fn abandon(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.held)
    }
}
