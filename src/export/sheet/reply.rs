//! The reply that the manuals print for a request, spelt as the request is.

use crate::export::Spelling;
use crate::link::Config;
use crate::model::{Ask, Kind};
use crate::protocol::{Address, Frame, ascii, binary};

/// Where an ASCII reply's data begin: after the opening byte, the ID, the command and the mode.
const ASCII_DATA: usize = 8;

pub(super) fn expected(request: Frame, link: &Config, spelling: Spelling) -> String {
    if request.address() == Some(Address::Wildcard) {
        return "none, one or several; the manual does not say".into();
    }
    match request {
        Frame::Binary(request) => to_binary(request, link, spelling),
        Frame::Ascii(request) => to_ascii(request, link, spelling),
    }
}

fn to_binary(request: binary::Frame, link: &Config, spelling: Spelling) -> String {
    let mut value = Frame::Binary(binary::Frame::Value(0)).wire_bytes(link.endpoint.is_own_port());
    value.pop();
    let with_value = format!("{} and one more byte", spelling.spell_bytes(&value));
    if matches!(request, binary::Frame::Read { .. }) {
        return with_value;
    }
    let bare = spelling.spell(Frame::Binary(binary::Frame::Ack), link);
    format!("{bare}, or {with_value}")
}

fn to_ascii(request: ascii::Frame, link: &Config, spelling: Spelling) -> String {
    let mut reply = request;
    reply.mode = ascii::REPLY;
    let Some(Ask::Write { setting, data, .. }) = link.model.interpret(Frame::Ascii(request)) else {
        let start = spelling.spell_bytes(&reply.bytes()[..ASCII_DATA]);
        return format!("13 bytes that begin {start}");
    };
    let ending_in = |last: u8| {
        let mut reply = reply;
        reply.data[3] = last;
        spelling.spell(Frame::Ascii(reply), link)
    };
    if setting.index().is_some() || data.len() == request.data.len() {
        // The last byte is part of what was written, and comes back as it went.
        ending_in(request.data[3])
    } else if matches!(setting.kind, Kind::Time { .. }) {
        // The manual prints both.
        format!("{}, or {}", ending_in(ascii::REPLY), ending_in(b'0'))
    } else {
        ending_in(ascii::REPLY)
    }
}
