//! A TCP connection to a display or a gateway.

use std::io;
use std::net::{SocketAddr, TcpStream, ToSocketAddrs as _};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::{OpenError, Socket, Transport, address, read_some, write_whole};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

/// The socket never blocks and has no time-outs of its own: Winsock calls a connection's state
/// indeterminate once one of those has expired.
struct Tcp(TcpStream);

pub(super) fn open(socket: &Socket) -> Result<Box<dyn Transport>, OpenError> {
    let unknown = |_| OpenError::UnknownHost(socket.host.clone());
    let addresses = match address::decimal(&socket.host)? {
        Some(address) => vec![SocketAddr::from((address, socket.port))],
        None => (socket.host.as_str(), socket.port)
            .to_socket_addrs()
            .map_err(unknown)?
            .collect(),
    };
    let mut failure = io::Error::from(io::ErrorKind::AddrNotAvailable);
    for address in addresses {
        let connected = TcpStream::connect_timeout(&address, CONNECT_TIMEOUT).and_then(|stream| {
            stream.set_nodelay(true)?;
            stream.set_nonblocking(true)?;
            Ok(stream)
        });
        match connected {
            Ok(stream) => return Ok(Box::new(Tcp(stream))),
            Err(error) => failure = error,
        }
    }
    Err(match failure.kind() {
        io::ErrorKind::ConnectionRefused => OpenError::Refused(socket.clone()),
        cause => OpenError::Unreachable {
            socket: socket.clone(),
            cause,
        },
    })
}

impl Transport for Tcp {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        write_whole(&mut self.0, bytes)
    }

    fn receive(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        if !wait.is_zero() {
            let wait = Timespec::try_from(wait).map_err(io::Error::other)?;
            match poll(&mut [PollFd::new(&self.0, PollFlags::IN)], Some(&wait)) {
                // The read tells bytes from a close, and both from nothing.
                Ok(_) | Err(rustix::io::Errno::INTR) => {}
                Err(error) => return Err(error.into()),
            }
        }
        read_some(&mut self.0)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write as _;
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn a_read_that_finds_nothing_leaves_the_connection_good() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let socket = Socket {
            host: "127.0.0.1".into(),
            port: listener.local_addr().unwrap().port(),
        };
        let mut line = open(&socket).unwrap();
        let (mut peer, _) = listener.accept().unwrap();
        let long = Duration::from_secs(30);
        for wait in [Duration::ZERO, Duration::from_millis(5)] {
            assert_eq!(line.receive(wait).unwrap(), b"");
        }
        peer.write_all(b"\xF1\x46").unwrap();
        assert_eq!(line.receive(long).unwrap(), b"\xF1\x46");
        drop(peer);
        assert!(line.receive(long).is_err());
    }
}
