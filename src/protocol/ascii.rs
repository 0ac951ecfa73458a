//! The 13-byte ASCII frame: `0F`, ID, command, mode, three data bytes, index, `0D`.
//!
//! Times travel as raw bytes, which may equal `0D` or `0F`, so a frame is found by its length.

use std::fmt::Write as _;

use super::Address;
use super::decoder::Start;

const OPEN: u8 = 0x0F;
const CLOSE: u8 = 0x0D;
const LENGTH: usize = 13;

pub(crate) const WRITE: u8 = b'W';
pub(crate) const READ: u8 = b'R';
pub(crate) const REPLY: u8 = b'#';

pub(crate) type Command = [u8; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    id: [u8; 3],
    pub(crate) command: Command,
    pub(crate) mode: u8,
    /// Three data bytes, then the index.
    pub(crate) data: [u8; 4],
}

impl Frame {
    pub(crate) fn new(address: Address, command: Command, mode: u8, data: [u8; 4]) -> Self {
        let number = address.number();
        let id = match address {
            Address::Sole => *b"FFF",
            _ => [number / 100, number / 10 % 10, number % 10].map(|digit| b'0' + digit),
        };
        Self {
            id,
            command,
            mode,
            data,
        }
    }

    pub(crate) fn refusal(from: Address, command: Command) -> Self {
        Self::new(from, command, b'E', *b"RROR")
    }

    /// The frame whose eleven inner bytes these are, if they are well formed.
    pub(crate) fn from_inside(inside: &[u8]) -> Option<Self> {
        match start(&[&[OPEN], inside, &[CLOSE]].concat()) {
            Start::Frame(super::Frame::Ascii(frame), _) if inside.len() == LENGTH - 2 => {
                Some(frame)
            }
            _ => None,
        }
    }

    pub(crate) fn bytes(self) -> [u8; LENGTH] {
        let mut bytes = [OPEN; LENGTH];
        bytes[1..4].copy_from_slice(&self.id);
        bytes[4..7].copy_from_slice(&self.command);
        bytes[7] = self.mode;
        bytes[8..12].copy_from_slice(&self.data);
        bytes[12] = CLOSE;
        bytes
    }

    pub(crate) fn is_reply(self) -> bool {
        self.mode == REPLY || self.is_refusal()
    }

    pub(crate) fn is_refusal(self) -> bool {
        self.mode == b'E' && &self.data == b"RROR"
    }

    pub(crate) fn address(self) -> Option<Address> {
        if &self.id == b"FFF" {
            return Some(Address::Sole);
        }
        Address::from_number(u8::try_from(digits(&self.id)?).ok()?)
    }

    /// The inside as the manuals print it.
    pub(crate) fn text(self) -> String {
        printable(&self.bytes()[1..LENGTH - 1])
    }
}

/// The number that these ASCII digits spell.
pub(crate) fn digits(bytes: &[u8]) -> Option<i32> {
    bytes.iter().try_fold(0, |sum, byte| {
        byte.is_ascii_digit()
            .then(|| sum * 10 + i32::from(byte - b'0'))
    })
}

/// Letters as they are, and any other byte as `<0D>`.
pub(crate) fn printable(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, &byte| {
        if byte.is_ascii_graphic() {
            text.push(char::from(byte));
        } else {
            let _ = write!(text, "<{byte:02X}>");
        }
        text
    })
}

/// What the front of `bytes` holds. A cut-off frame fails the check of some later byte.
pub(super) fn start(bytes: &[u8]) -> Start {
    let fits = bytes
        .iter()
        .take(LENGTH)
        .enumerate()
        .all(|(at, &byte)| match at {
            0 => byte == OPEN,
            1..=3 => byte.is_ascii_digit() || byte == b'F',
            4..=6 => byte.is_ascii_uppercase() || byte.is_ascii_digit(),
            7 => matches!(byte, WRITE | READ | REPLY | b'E'),
            12 => byte == CLOSE,
            _ => true,
        });
    if !fits {
        return Start::Noise;
    }
    let Some(whole) = bytes.get(..LENGTH) else {
        return Start::Partial;
    };
    let three = |from: usize| std::array::from_fn(|at| whole[from + at]);
    let data = std::array::from_fn(|at| whole[8 + at]);
    Start::Frame(
        super::Frame::Ascii(Frame {
            id: three(1),
            command: three(4),
            mode: whole[7],
            data,
        }),
        LENGTH,
    )
}
