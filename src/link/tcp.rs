//! A TCP connection to a display or a gateway.

use std::io::{self, Write as _};
use std::net::{TcpStream, ToSocketAddrs as _};
use std::time::Duration;

use super::{Socket, Transport, read_some};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
const WRITE_TIMEOUT: Duration = Duration::from_secs(1);

struct Tcp(TcpStream);

pub(super) fn open(socket: &Socket) -> Result<Box<dyn Transport>, String> {
    let addresses = (socket.host.as_str(), socket.port).to_socket_addrs();
    let addresses = addresses.map_err(|_| {
        format!(
            "The name {} is unknown on this network. Check it, or use the IP address.",
            socket.host
        )
    })?;
    let mut failure = io::Error::from(io::ErrorKind::AddrNotAvailable);
    for address in addresses {
        let connected = TcpStream::connect_timeout(&address, CONNECT_TIMEOUT).and_then(|stream| {
            stream.set_nodelay(true)?;
            stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
            Ok(stream)
        });
        match connected {
            Ok(stream) => return Ok(Box::new(Tcp(stream))),
            Err(error) => failure = error,
        }
    }
    Err(match failure.kind() {
        io::ErrorKind::ConnectionRefused => {
            format!(
                "{socket} refused the connection. Check the port number, and that no other program is connected."
            )
        }
        kind => format!(
            "{socket} cannot be reached ({kind}). Check its power, its address and the network cable."
        ),
    })
}

impl Transport for Tcp {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn receive(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        if !wait.is_zero() {
            self.0.set_read_timeout(Some(wait))?;
            return read_some(&mut self.0);
        }
        self.0.set_nonblocking(true)?;
        let bytes = read_some(&mut self.0);
        self.0.set_nonblocking(false)?;
        bytes
    }
}
