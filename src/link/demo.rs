//! The line to a simulated chain in this process.

use std::io;
use std::sync::mpsc::{RecvTimeoutError, TryRecvError};
use std::time::Duration;

use super::{OpenError, Transport};
use crate::sim::{Running, Wiring};

pub(super) fn open(chain: Option<&Running>) -> Result<Box<dyn Transport>, OpenError> {
    let chain = chain.ok_or(OpenError::NoDemo)?;
    let wiring = chain.connect();
    // Once the chain has answered this, it has also taken or dropped the connection.
    chain.ask(|_| ());
    match wiring.from_chain.try_recv() {
        Err(TryRecvError::Disconnected) => Err(OpenError::DemoUnplugged),
        _ => Ok(Box::new(wiring)),
    }
}

impl Transport for Wiring {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.chain.send(bytes);
        Ok(())
    }

    fn receive(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        match self.from_chain.recv_timeout(wait) {
            Ok(bytes) => Ok(bytes),
            Err(RecvTimeoutError::Timeout) => Ok(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => Err(io::ErrorKind::BrokenPipe.into()),
        }
    }
}
