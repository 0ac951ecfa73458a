//! Puts a running chain on a TCP port or a pseudo-terminal.

use std::io::{self, Read as _, Write as _};
use std::net::{Shutdown, TcpListener, TcpStream};

use super::{Running, Wiring};

/// Serves one client at a time, as gateways do: a new one takes the place of the last.
pub(crate) fn serve_tcp(chain: &Running, listener: &TcpListener) -> io::Result<()> {
    let mut client: Option<TcpStream> = None;
    for stream in listener.incoming() {
        // A client that is gone before it is served is no fault of ours.
        let Ok(mut stream) = stream else { continue };
        let _ = stream.set_nodelay(true);
        if let Some(last) = client.replace(stream.try_clone()?) {
            let _ = last.shutdown(Shutdown::Both);
        }
        let Wiring { chain, from_chain } = chain.connect();
        let mut writer = stream.try_clone()?;
        std::thread::spawn(move || {
            let _ = from_chain
                .iter()
                .try_for_each(|bytes| writer.write_all(&bytes));
            let _ = writer.shutdown(Shutdown::Both);
        });
        std::thread::spawn(move || {
            let mut buffer = [0; 256];
            while let Ok(count @ 1..) = stream.read(&mut buffer) {
                chain.send(&buffer[..count]);
            }
        });
    }
    Ok(())
}

/// Opens a pseudo-terminal, hands its path to `ready`, and serves it for good. With `only_at`, it is
/// deaf unless the controller has set that baud rate.
#[cfg(unix)]
pub(crate) fn serve_pty(
    chain: &Running,
    only_at: Option<u32>,
    ready: impl FnOnce(String),
) -> io::Result<()> {
    use serialport::SerialPort as _;

    // Our hold on the far end keeps the terminal alive between controllers.
    let (mut ours, theirs) = serialport::TTYPort::pair()?;
    ours.set_timeout(std::time::Duration::from_hours(1))?;
    let mut writer = ours.try_clone_native()?;
    let mut wiring = chain.connect();
    let again = chain.clone();
    std::thread::spawn(move || {
        // A serial line cannot be closed, so a `close` fault only loses its reply.
        while wiring
            .from_chain
            .iter()
            .try_for_each(|bytes| writer.write_all(&bytes))
            .is_ok()
        {
            wiring = again.connect();
        }
    });
    ready(
        theirs
            .name()
            .ok_or_else(|| io::Error::other("the pseudo-terminal has no name"))?,
    );
    let mut buffer = [0; 256];
    loop {
        match ours.read(&mut buffer) {
            Ok(_)
                if only_at.is_some_and(|baud| theirs.baud_rate().is_ok_and(|set| set != baud)) => {}
            Ok(count) => chain.send(&buffer[..count]),
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::TimedOut | io::ErrorKind::Interrupted
                ) => {}
            Err(error) => return Err(error),
        }
    }
}

#[cfg(not(unix))]
pub(crate) fn serve_pty(_: &Running, _: Option<u32>, _: impl FnOnce(String)) -> io::Result<()> {
    Err(io::Error::other(
        "this system has no pseudo-terminals. Use --listen",
    ))
}
