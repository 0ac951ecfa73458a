//! Why a link will not do as written, and why it could not be opened. Each names its cure.

use std::io;
use std::ops::RangeInclusive;

use super::address::OddAddress;
use super::{Endpoint, Socket, Unsettled};

/// What is wrong with an endpoint as someone wrote it.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadLink {
    #[error(
        "\"{0}\" is not a link. Write a serial port such as COM3 or /dev/ttyUSB0, tcp://host, \
         gateway://host:port or demo."
    )]
    Form(String),
    #[error("\"{0}\" is not a TCP port. Use a number up to 65535.")]
    Port(String),
    #[error(
        "\"{0}\" is not a host. Give a name or an IP address; an IPv6 address goes in [brackets]."
    )]
    Host(String),
    #[error("A gateway needs its TCP port, as in gateway://192.0.2.7:4001.")]
    NoGatewayPort,
    #[error(transparent)]
    Address(#[from] OddAddress),
    #[error(
        "\"{0}\" is an address, not a serial port. Write tcp://{0}, or gateway://{0}:port for a \
         serial-to-Ethernet box."
    )]
    NoScheme(String),
}

/// A number of a link that is out of range.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadConfig {
    #[error(transparent)]
    Baud(crate::model::Error),
    #[error("A time-out of {0} ms is out of range. Use {span} ms.", span = span(super::Config::TIMEOUTS_MS))]
    Timeout(u128),
    #[error("A pause of {0} ms is out of range. Use {span} ms.", span = span(super::Config::PAUSES_MS))]
    Pause(u128),
}

fn span(range: RangeInclusive<u32>) -> String {
    let (least, most) = range.into_inner();
    format!("{least}-{most}")
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error(
        "Permission to open {0} is denied. Add your user to the device's group (dialout or uucp), \
         then log in again."
    )]
    Denied(String),
    #[error(
        "{0} was not found. Check that the adapter's cable is plugged in, and the name of the port."
    )]
    NotFound(String),
    #[error("{0} is in use. Close the other program that has it open.")]
    InUse(String),
    #[error(
        "{path} cannot be opened as a serial port ({cause}). Check the name of the port and the \
         baud rate."
    )]
    NotSerial {
        path: String,
        cause: serialport::Error,
    },
    #[error(transparent)]
    Unsettled(#[from] Unsettled),
    #[error(transparent)]
    Address(#[from] OddAddress),
    #[error("The name {0} is unknown on this network. Check it, or use the IP address.")]
    UnknownHost(String),
    #[error(
        "{0} refused the connection. A display may do that in standby, or while it is starting. \
         Check that it is on, the port number, and that no other program is connected."
    )]
    Refused(Socket),
    #[error(
        "{socket} cannot be reached ({cause}). Check its power, its address and the network cable."
    )]
    Unreachable {
        socket: Socket,
        cause: io::ErrorKind,
    },
    #[error("This link has no port yet. Choose one for it.")]
    NoPort,
    #[error("The demo wall is not running. Connect again.")]
    NoDemo,
    #[error("{}", Endpoint::Demo.loss())]
    DemoUnplugged,
}
