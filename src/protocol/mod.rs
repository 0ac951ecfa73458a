//! SICP frames to bytes and back, for both frame families. No I/O and no clock.

pub(crate) mod ascii;
pub(crate) mod binary;
mod decoder;
mod error;
pub(crate) mod hex;
mod id;

pub(crate) use decoder::{Decoder, Piece};
pub(crate) use error::Error;
pub(crate) use id::{Address, SetId, describe_ids, parse_ids};

/// What stands before each binary frame on a display's own network port.
pub(crate) const NETWORK_PREFIX: &[u8] = b"DCOM";

/// How long that many bytes take on a serial line: ten bits each, at 8N1.
pub(crate) fn line_time(bytes: usize, baud: u32) -> std::time::Duration {
    std::time::Duration::from_micros(bytes as u64 * 10_000_000 / u64::from(baud.max(1)))
}

/// The two frame formats that go by the name SICP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Family {
    Binary,
    Ascii,
}

/// One whole request or reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    Binary(binary::Frame),
    Ascii(ascii::Frame),
}

impl Frame {
    pub(crate) fn bytes(self) -> Vec<u8> {
        match self {
            Self::Binary(frame) => frame.bytes(),
            Self::Ascii(frame) => frame.bytes().to_vec(),
        }
    }

    /// The bytes as they travel. `own_port` is a display's own network port, where binary frames
    /// have a prefix; none is documented for ASCII frames.
    pub(crate) fn wire_bytes(self, own_port: bool) -> Vec<u8> {
        match self {
            Self::Binary(frame) if own_port => [NETWORK_PREFIX, &frame.bytes()].concat(),
            _ => self.bytes(),
        }
    }

    /// Whether a display sent this. Any other frame on the line is a controller's: our own echo.
    pub(crate) fn is_reply(self) -> bool {
        match self {
            Self::Binary(frame) => matches!(frame, binary::Frame::Ack | binary::Frame::Value(_)),
            Self::Ascii(frame) => frame.is_reply(),
        }
    }

    pub(crate) fn is_refusal(self) -> bool {
        matches!(self, Self::Ascii(frame) if frame.is_refusal())
    }

    /// Whom a request is for, or whom an ASCII reply is from. Binary replies are anonymous.
    pub(crate) fn address(self) -> Option<Address> {
        match self {
            Self::Binary(frame) => frame.address(),
            Self::Ascii(frame) => frame.address(),
        }
    }
}

#[cfg(test)]
mod tests;
