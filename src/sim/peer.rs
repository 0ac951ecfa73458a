//! The far end of the link, in front of the displays: a gateway, and how it may misbehave.

use std::time::Duration;

/// What a peer says to a new connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Greeting {
    /// A banner, and replies to an earlier client.
    Leftovers,
    /// The option negotiation of a gateway in telnet mode.
    Telnet,
    /// The login prompt of a gateway's own console. No request gets past it.
    Console,
    /// A console that says nothing until it is spoken to, and then has one error for everything.
    ErrorConsole,
    /// An error, and then it closes.
    PortInUse,
}

impl Greeting {
    pub(super) fn bytes(self) -> &'static [u8] {
        match self {
            Self::Leftovers => b"Serial server ready\r\n\xF1\x07\xF0\x0F001MIS#DP2#\x0D",
            Self::Telnet => b"\xFF\xFB\x03\xFF\xFB\x01\xFF\xFE\x01\xFF\xFD\x00",
            Self::Console => b"\r\nSerial server setup\r\nlogin: ",
            Self::ErrorConsole => b"",
            Self::PortInUse => b"Port already in use\r\n",
        }
    }

    /// What it answers to any request, if none gets past it.
    pub(super) fn retort(self) -> Option<&'static [u8]> {
        match self {
            Self::Console => Some(b"\r\nLogin incorrect\r\nlogin: "),
            Self::ErrorConsole => Some(b"ERR 01\r\n"),
            Self::Leftovers | Self::Telnet | Self::PortInUse => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Peer {
    pub(super) greeting: Option<Greeting>,
    /// It sends random bytes without end.
    pub(super) babbles: bool,
    /// It closes a connection that has been idle this long.
    pub(super) idle_close: Option<Duration>,
    /// It turns a new client away for this long after the last one's last request.
    pub(super) frees_slot_in: Duration,
    /// Another client reads from the displays about this often, and its replies reach us too.
    pub(super) second_controller: Option<Duration>,
}
