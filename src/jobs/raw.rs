//! Bytes that a user types, sent through the bus like all else.

use super::Cause;
use super::report::Failure;
use crate::bus::{Answer, Handle, RetryPolicy};
use crate::model::{Ask, Model};
use crate::protocol::{Address, Decoder, Family, Frame, Piece, ascii, hex};

const LONGEST: usize = 256;

/// Why typed bytes were not sent, or drew no good reply.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RawError {
    #[error(transparent)]
    NotHex(crate::protocol::Error),
    #[error("Type hex, or the 11 characters inside a frame, as in 001VOLW0500.")]
    NeitherHexNorFrame,
    #[error("That is {0} bytes. Send at most {LONGEST} at a time.")]
    TooLong(usize),
    #[error(
        "No manual defines PWR with R, and a display may take it for a power command. It is not sent."
    )]
    PowerRead,
    /// With the reply in words.
    #[error("{0}")]
    Refused(String),
    #[error("{0}")]
    LinkDown(String),
    #[error("Data arrived but was not understood. Check the baud rate and the model.")]
    Garbled,
    #[error("No reply. Check the ID and the command.")]
    NoReply,
}

fn typed_bytes(typed: &str, family: Family) -> Result<Vec<u8>, RawError> {
    if family == Family::Binary {
        return hex::parse(typed).map_err(RawError::NotHex);
    }
    match ascii::Frame::from_inside(typed.trim().to_ascii_uppercase().as_bytes()) {
        Some(frame) => Ok(frame.bytes().to_vec()),
        None => hex::parse(typed).map_err(|_| RawError::NeitherHexNorFrame),
    }
}

fn is_power_read(frame: &Frame) -> bool {
    matches!(frame, Frame::Ascii(frame) if &frame.command == b"PWR" && frame.mode == ascii::READ)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Raw {
    bytes: Vec<u8>,
    frames: Vec<Frame>,
    /// The bytes are exactly one request.
    single: Option<Frame>,
}

impl Raw {
    /// Takes hex in any usual spelling or, on an ASCII model, a frame's inside such as `001VOLW0500`.
    pub(crate) fn parse(typed: &str, model: &Model) -> Result<Self, RawError> {
        let bytes = typed_bytes(typed, model.family)?;
        if bytes.len() > LONGEST {
            return Err(RawError::TooLong(bytes.len()));
        }
        let mut decoder = Decoder::new(model.family);
        let pieces = decoder.push(&bytes);
        let frames: Vec<Frame> = pieces
            .iter()
            .filter_map(|piece| {
                if let Piece::Frame { frame, .. } = piece {
                    Some(*frame)
                } else {
                    None
                }
            })
            .collect();
        if frames.iter().any(is_power_read) {
            return Err(RawError::PowerRead);
        }
        let single = frames
            .first()
            .copied()
            .filter(|frame| pieces.len() == 1 && decoder.abandon().is_empty() && !frame.is_reply());
        Ok(Self {
            bytes,
            frames,
            single,
        })
    }

    /// What the user must agree to first.
    pub(crate) fn warning(&self, model: &Model) -> Option<String> {
        self.frames.iter().find_map(|frame| match model.interpret(*frame)? {
            Ask::WriteId(_) => Some("This writes a Set ID with no scan first. Several displays on the cable could end up with the same ID.".into()),
            Ask::Action(action) => action.warning.clone(),
            Ask::Write { setting, .. } if setting.is(crate::model::Role::ShutdownTemperature) => {
                Some("This writes the shutdown temperature. A display that is already as warm turns itself off.".into())
            }
            _ => None,
        })
    }

    /// Whose values it may change: `Wildcard` if that cannot be told, and `None` for a read.
    pub(crate) fn touches(&self, model: &Model) -> Option<Address> {
        let Some(frame) = self.single else {
            return Some(Address::Wildcard);
        };
        let reads = matches!(model.interpret(frame), Some(Ask::Read { .. } | Ask::ReadId));
        (!reads).then(|| frame.address().unwrap_or(Address::Wildcard))
    }

    /// Sends it once, and says what came of it.
    pub(crate) async fn send(self, bus: &Handle) -> Result<String, RawError> {
        let answer = match self.single {
            Some(frame) => bus.ask(frame, RetryPolicy::Once).await,
            None => bus.send_bytes(self.bytes).await,
        };
        if let (Some(request), Answer::Reply { frame, .. }) = (self.single, &answer) {
            let text = bus.model().describe_reply(request, *frame);
            if frame.is_refusal() {
                return Err(RawError::Refused(text));
            }
            return Ok(text);
        }
        match Failure::of(&answer).map(|failure| failure.cause) {
            None => Ok("Sent. Any replies show in the log.".into()),
            Some(Cause::LinkDown(reason)) => Err(RawError::LinkDown(reason)),
            Some(Cause::Garbled) => Err(RawError::Garbled),
            Some(_) => Err(RawError::NoReply),
        }
    }
}
