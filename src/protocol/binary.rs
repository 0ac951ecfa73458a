//! Binary frames. The low nibble of the first byte counts the bytes that follow.

use super::Address;
use super::decoder::Start;

const WRITE: u8 = 0x88;
const READ: u8 = 0x89;
const KEY: u8 = 0xFD;
/// The control byte of every write, and of every read but the temperature's.
pub(crate) const SETTING: u8 = 0xFE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    Write {
        id: u8,
        command: u8,
        value: u8,
    },
    Read {
        id: u8,
        control: u8,
        command: u8,
    },
    Key {
        id: u8,
        code: u8,
    },
    /// A request-sized frame of no form that we know, padded with zero.
    Other([u8; 6]),
    /// `F0`: a write or key was accepted.
    Ack,
    /// `F1 xx`: a read's value, or an acknowledgement with a checksum of unknown formula.
    Value(u8),
}

impl Frame {
    pub(crate) fn bytes(self) -> Vec<u8> {
        match self {
            Self::Write { id, command, value } => vec![0xF5, WRITE, id, SETTING, command, value],
            Self::Read {
                id,
                control,
                command,
            } => vec![0xF4, READ, id, control, command],
            Self::Key { id, code } => vec![0xF4, WRITE, id, KEY, code],
            Self::Other(bytes) => bytes[..length(bytes[0])].to_vec(),
            Self::Ack => vec![0xF0],
            Self::Value(value) => vec![0xF1, value],
        }
    }

    pub(crate) fn address(self) -> Option<Address> {
        match self {
            Self::Write { id, .. }
            | Self::Read { id, .. }
            | Self::Key { id, .. }
            | Self::Other([_, _, id, ..]) => Address::from_number(id),
            Self::Ack | Self::Value(_) => None,
        }
    }
}

fn length(first: u8) -> usize {
    1 + usize::from(first & 0x0F)
}

/// What the front of `bytes` holds.
pub(super) fn start(bytes: &[u8]) -> Start {
    let Some(&first @ (0xF0 | 0xF1 | 0xF4 | 0xF5)) = bytes.first() else {
        return Start::Noise;
    };
    let Some(whole) = bytes.get(..length(first)) else {
        return Start::Partial;
    };
    let frame = match *whole {
        [0xF0] => Frame::Ack,
        [0xF1, value] => Frame::Value(value),
        [0xF5, WRITE, id, SETTING, command, value] => Frame::Write { id, command, value },
        [0xF4, READ, id, control, command] => Frame::Read {
            id,
            control,
            command,
        },
        [0xF4, WRITE, id, KEY, code] => Frame::Key { id, code },
        _ => Frame::Other(std::array::from_fn(|at| {
            whole.get(at).copied().unwrap_or(0)
        })),
    };
    Start::Frame(super::Frame::Binary(frame), whole.len())
}
