//! A serial port at 8N1 with no flow control.

use std::io;
use std::time::Duration;

use serialport::{
    DataBits, ErrorKind, FlowControl, Parity, SerialPort, SerialPortBuilder, StopBits,
};

use super::{OpenError, Port, Transport, WRITE_TIMEOUT, read_some, write_whole};

struct Serial(Box<dyn SerialPort>);

pub(super) fn exists(path: &str, listed: &[Port]) -> bool {
    listed.iter().any(|port| port.path == path)
        || (cfg!(unix) && std::path::Path::new(path).exists())
}

pub(super) fn open(
    path: &str,
    baud: u32,
    listed: &[Port],
) -> Result<Box<dyn Transport>, OpenError> {
    let settings = serialport::new(path, baud)
        .data_bits(DataBits::Eight)
        .parity(Parity::None)
        .stop_bits(StopBits::One)
        .flow_control(FlowControl::None);
    // Windows reports a busy port and a missing one alike.
    let port = open_port(settings).map_err(|error| explain(path, error, exists(path, listed)))?;
    let mut serial = Serial(port);
    serial.power_converter();
    Ok(Box::new(serial))
}

#[cfg(unix)]
fn open_port(settings: SerialPortBuilder) -> serialport::Result<Box<dyn SerialPort>> {
    use std::os::fd::AsRawFd as _;

    use nix::fcntl::{FcntlArg, FlockArg, OFlag, fcntl, flock};

    let mut port = settings.open_native()?;
    // A pseudo-terminal's exclusive mode outlives a program that is killed. A file lock does not.
    let device = port
        .name()
        .and_then(|path| std::fs::canonicalize(path).ok());
    if device.is_some_and(|device| device.starts_with("/dev/pts")) {
        port.set_exclusive(false)?;
        flock(port.as_raw_fd(), FlockArg::LockExclusiveNonblock).map_err(io::Error::from)?;
    }
    // serialport waits for bytes and then reads. If another program takes them in between, a read
    // that may block never ends.
    fcntl(port.as_raw_fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).map_err(io::Error::from)?;
    Ok(Box::new(port))
}

#[cfg(not(unix))]
fn open_port(settings: SerialPortBuilder) -> serialport::Result<Box<dyn SerialPort>> {
    settings.open()
}

fn explain(path: &str, cause: serialport::Error, exists: bool) -> OpenError {
    let path = path.to_owned();
    let is_denied = cause.kind() == ErrorKind::Io(io::ErrorKind::PermissionDenied);
    if is_denied && cfg!(unix) {
        OpenError::Denied(path)
    } else if !exists {
        OpenError::NotFound(path)
    } else if is_denied || cause.kind() == ErrorKind::NoDevice {
        OpenError::InUse(path)
    } else {
        OpenError::NotSerial { path, cause }
    }
}

impl Serial {
    /// Raises DTR and RTS, which port-powered converters live off. A pseudo-terminal has neither.
    fn power_converter(&mut self) {
        let _ = self.0.write_data_terminal_ready(true);
        let _ = self.0.write_request_to_send(true);
    }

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
        write_whole(&mut self.0, bytes)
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
        self.0.set_baud_rate(baud)?;
        // On Windows a change of rate lowers both lines.
        self.power_converter();
        Ok(())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn denied_busy_and_missing_each_have_their_own_cure() {
        let say = |kind, exists| {
            explain("/dev/ttyUSB0", serialport::Error::new(kind, ""), exists).to_string()
        };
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
        assert!(
            open(&path, 9600, &[])
                .err()
                .unwrap()
                .to_string()
                .contains("in use")
        );
        assert_eq!(ours.baud_rate().unwrap(), 9600);
        drop(ours);
        assert!(first.receive(Duration::from_secs(30)).is_err());
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn every_read_ends_while_another_program_takes_the_bytes() {
        use std::io::Write as _;
        use std::process::{Command, Stdio};

        let (mut ours, theirs) = serialport::TTYPort::pair().unwrap();
        let path = theirs.name().unwrap();
        let mut cat = Command::new("cat")
            .stdin(std::fs::File::open(&path).unwrap())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (done, ending) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            let mut line = open(&path, 9600, &[]).unwrap();
            for _ in 0..300 {
                ours.write_all(b"\xF0").unwrap();
                line.receive(Duration::from_millis(2)).unwrap();
            }
            done.send(()).unwrap();
        });
        let ended = ending.recv_timeout(Duration::from_secs(30));
        cat.kill().unwrap();
        cat.wait().unwrap();
        assert_eq!(ended, Ok(()));
    }
}
