//! The ways to reach a chain: a serial port, a TCP connection, or the simulator in this process.

mod address;
mod company;
mod demo;
mod endpoint;
mod error;
mod heard;
mod hints;
mod label;
mod ports;
mod serial;
mod settle;
mod tcp;

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) use company::{Company, listed_name};
pub(crate) use endpoint::{Endpoint, OWN_PORT, Socket};
pub(crate) use error::{BadConfig, BadLink, OpenError};
pub(crate) use heard::Heard;
pub(crate) use label::Label;
pub(crate) use ports::{Adapter, Port, list_ports};
pub(crate) use settle::Unsettled;

use crate::model::{Model, check_baud};
use crate::sim;
use settle::Seat;

/// A frame fits the system's buffer, so a write that takes this long will never end.
const WRITE_TIMEOUT: Duration = Duration::from_secs(1);

/// Everything that is set about a link.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Config {
    pub(crate) endpoint: Endpoint,
    pub(crate) model: Arc<Model>,
    /// Of the port, or of the serial chain behind a network link.
    pub(crate) baud: u32,
    /// How long a display may take to answer.
    pub(crate) timeout: Duration,
    /// The least time between a reply and the next request.
    pub(crate) pause: Duration,
    /// How long to wait for a silent display, or a peer that refuses, in case it is starting.
    pub(crate) wait: Duration,
    /// The USB adapter that the port belonged to, by which it is found again under another name.
    pub(crate) adapter: Option<Adapter>,
    pub(crate) company: Company,
}

impl Config {
    pub(crate) const USUAL_TIMEOUT_MS: u32 = 500;
    /// The rates that displays come with, and those that their menus offer besides.
    pub(crate) const COMMON_BAUDS: [u32; 2] = [19_200, 9600];
    pub(crate) const RARE_BAUDS: [u32; 4] = [38_400, 115_200, 57_600, 4800];
    pub(crate) const TIMEOUTS_MS: std::ops::RangeInclusive<u32> = 10..=60_000;
    pub(crate) const PAUSES_MS: std::ops::RangeInclusive<u32> = 0..=10_000;

    pub(crate) fn new(endpoint: Endpoint, model: Arc<Model>) -> Self {
        let timeout = Duration::from_millis(Self::USUAL_TIMEOUT_MS.into());
        Self {
            endpoint,
            baud: model.baud,
            model,
            timeout,
            pause: Duration::ZERO,
            wait: Duration::ZERO,
            adapter: None,
            company: Company::default(),
        }
    }

    pub(crate) fn check(&self) -> Result<(), BadConfig> {
        let is_within = |time: Duration, range: std::ops::RangeInclusive<u32>| {
            u32::try_from(time.as_millis()).is_ok_and(|ms| range.contains(&ms))
        };
        check_baud(self.baud).map_err(BadConfig::Baud)?;
        if !is_within(self.timeout, Self::TIMEOUTS_MS) {
            return Err(BadConfig::Timeout(self.timeout.as_millis()));
        }
        if !is_within(self.pause, Self::PAUSES_MS) {
            return Err(BadConfig::Pause(self.pause.as_millis()));
        }
        Ok(())
    }
}

/// An open line.
pub(crate) trait Transport {
    /// Sends a frame in one write, since a pause inside it would void it.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits at most `wait` for bytes, and returns none if none came. An error means that the line is gone.
    fn receive(&mut self, wait: Duration) -> io::Result<Vec<u8>>;

    /// Only a serial port has a rate of its own to set.
    fn set_baud(&mut self, _baud: u32) -> io::Result<()> {
        Ok(())
    }
}

/// Opens a link, again and again if need be.
pub(crate) struct Opener {
    config: Config,
    demo: Option<sim::Running>,
    /// `None` until a serial port has been open.
    seat: Option<Seat>,
}

impl Opener {
    /// `demo` is the chain that a `demo` endpoint leads to.
    pub(crate) fn new(config: Config, demo: Option<sim::Running>) -> Self {
        Self {
            config,
            demo,
            seat: None,
        }
    }

    /// Where the line was last opened. A USB adapter may have come back under another name.
    pub(crate) fn endpoint(&self) -> &Endpoint {
        &self.config.endpoint
    }

    /// The rate to open it at from now on.
    pub(crate) fn set_baud(&mut self, baud: u32) {
        self.config.baud = baud;
    }

    pub(crate) fn open(&mut self) -> Result<Box<dyn Transport>, OpenError> {
        match &self.config.endpoint {
            Endpoint::Serial(name) => self.open_serial(&name.clone()),
            Endpoint::Display(socket) | Endpoint::Gateway(socket) => tcp::open(socket),
            Endpoint::Demo => demo::open(self.demo.as_ref()),
            Endpoint::Unset => Err(OpenError::NoPort),
        }
    }

    fn open_serial(&mut self, name: &str) -> Result<Box<dyn Transport>, OpenError> {
        let listed = list_ports();
        let known = listed_name(name);
        let found = match &mut self.seat {
            Some(seat) => seat.find_again(&known, &listed),
            None => self.config.first_port(&known, &listed),
        }?;
        // A symbolic link that still leads to the adapter stays the link's name.
        let name = if found == known { name } else { &found };
        let port = serial::open(name, self.config.baud, &listed)?;
        self.seat = Some(match &self.seat {
            Some(seat) => Seat::new(&found, seat.away(), &listed),
            None => Seat::new(&found, &self.config.company.rivals(), &listed),
        });
        self.config.endpoint = Endpoint::Serial(name.to_owned());
        Ok(port)
    }
}

/// The errors of a read or a write that only mean "nothing yet".
fn nothing_yet(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted
    )
}

/// One read, where zero bytes mean that the far end has closed.
fn read_some(from: &mut impl io::Read) -> io::Result<Vec<u8>> {
    let mut buffer = [0; 1024];
    match from.read(&mut buffer) {
        Ok(0) => Err(io::ErrorKind::UnexpectedEof.into()),
        Ok(count) => Ok(buffer[..count].to_vec()),
        Err(error) if nothing_yet(&error) => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}

/// Writes all of `bytes` to a line that does not block.
fn write_whole(to: &mut impl io::Write, mut bytes: &[u8]) -> io::Result<()> {
    let deadline = Instant::now() + WRITE_TIMEOUT;
    while !bytes.is_empty() {
        match to.write(bytes) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(count) => bytes = &bytes[count..],
            Err(error) if nothing_yet(&error) && Instant::now() < deadline => {
                std::thread::sleep(Duration::from_millis(1));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
