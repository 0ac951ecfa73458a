//! A serial port at 8N1 with no flow control.

use std::io::{self, Write as _};
use std::time::Duration;

use serialport::{DataBits, ErrorKind, FlowControl, Parity, SerialPort, StopBits};

use super::{Port, Transport, read_some};

/// A frame fits the driver's buffer, so a write that takes this long will never end.
const WRITE_TIMEOUT: Duration = Duration::from_secs(1);

struct Serial(Box<dyn SerialPort>);

pub(super) fn open(path: &str, baud: u32, listed: &[Port]) -> Result<Box<dyn Transport>, String> {
    let settings = serialport::new(path, baud)
        .data_bits(DataBits::Eight)
        .parity(Parity::None)
        .stop_bits(StopBits::One)
        .flow_control(FlowControl::None);
    // Windows reports a busy port and a missing one alike.
    let exists = || {
        listed.iter().any(|port| port.path == path)
            || (cfg!(unix) && std::path::Path::new(path).exists())
    };
    let mut port = settings
        .open()
        .map_err(|error| explain(path, &error, exists()))?;
    // Port-powered converters live off these lines. A pseudo-terminal has neither.
    let _ = port.write_data_terminal_ready(true);
    let _ = port.write_request_to_send(true);
    Ok(Box::new(Serial(port)))
}

fn explain(path: &str, error: &serialport::Error, exists: bool) -> String {
    match error.kind() {
        ErrorKind::Io(io::ErrorKind::PermissionDenied) if cfg!(unix) => format!(
            "Permission to open {path} is denied. Add your user to the device's group (dialout or uucp), then log in again."
        ),
        _ if !exists => format!(
            "{path} was not found. Check that the adapter's cable is plugged in, and the name of the port."
        ),
        ErrorKind::NoDevice | ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
            format!("{path} is in use. Close the other program that has it open.")
        }
        _ => format!(
            "{path} cannot be opened as a serial port ({error}). Check the name of the port and the baud rate."
        ),
    }
}

impl Serial {
    fn wait_at_most(&mut self, wait: Duration) -> io::Result<()> {
        if self.0.timeout() != wait {
            self.0.set_timeout(wait)?;
        }
        Ok(())
    }
}

impl Transport for Serial {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        // No flush: it would wait for the line, and ignore the time-out.
        self.wait_at_most(WRITE_TIMEOUT)?;
        self.0.write_all(bytes)
    }

    fn receive(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        if wait.is_zero() && self.0.bytes_to_read()? == 0 {
            return Ok(Vec::new());
        }
        // Windows counts in milliseconds, and gives zero a meaning of its own.
        self.wait_at_most(wait.max(Duration::from_millis(1)))?;
        read_some(&mut self.0)
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        Ok(self.0.set_baud_rate(baud)?)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn denied_busy_and_missing_each_have_their_own_cure() {
        let say = |kind, exists| explain("/dev/ttyUSB0", &serialport::Error::new(kind, ""), exists);
        assert!(say(ErrorKind::Io(io::ErrorKind::PermissionDenied), true).contains("dialout"));
        assert!(say(ErrorKind::NoDevice, true).contains("other program"));
        assert!(say(ErrorKind::NoDevice, false).contains("cable"));
    }

    #[test]
    fn a_port_that_is_open_already_is_in_use_and_a_hang_up_shows_at_once() {
        let (ours, theirs) = serialport::TTYPort::pair().unwrap();
        let path = theirs.name().unwrap();
        drop(theirs);
        let mut first = open(&path, 9600, &[]).unwrap();
        assert!(open(&path, 9600, &[]).err().unwrap().contains("in use"));
        assert_eq!(ours.baud_rate().unwrap(), 9600);
        drop(ours);
        assert!(first.receive(Duration::from_secs(30)).is_err());
    }
}
