//! A two-way channel of JSON lines between two programs of one user.
//!
//! It is a Unix socket in the shared folder. On Windows, and where that path is too long for a
//! socket, it is a loopback port. Either way the caller must first send the token from the
//! listener's claim, which no other user can read. No call here waits for the other program.

use std::io::{self, BufRead as _, BufReader, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
#[cfg(unix)]
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use subtle::ConstantTimeEq as _;

use crate::engine::Wake;

/// Far beyond the snapshot of the largest site.
const LONGEST_LINE: u64 = 8 << 20;
/// A program that is this many messages behind is given up.
const MOST_WAITING: usize = 64;
/// Callers that have not sent their token yet. One more takes the place of the oldest.
const MOST_STRANGERS: usize = 8;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Place {
    Socket(PathBuf),
    Port(u16),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct RelayAddress {
    place: Place,
    token: String,
}

trait Stream: Read + Write + Send + Sync {
    fn twin(&self) -> io::Result<Box<dyn Stream>>;
    /// Ends every read and write of it and its twins.
    fn close(&self);
}

macro_rules! stream {
    ($type:ty) => {
        impl Stream for $type {
            fn twin(&self) -> io::Result<Box<dyn Stream>> {
                Ok(Box::new(self.try_clone()?))
            }

            fn close(&self) {
                let _ = self.shutdown(Shutdown::Both);
            }
        }
    };
}

stream!(TcpStream);
#[cfg(unix)]
stream!(UnixStream);

type Accept = Box<dyn Fn() -> io::Result<Box<dyn Stream>> + Send>;

fn prompt(stream: TcpStream) -> io::Result<Box<dyn Stream>> {
    stream.set_nodelay(true)?;
    Ok(Box::new(stream))
}

impl Place {
    fn bind(socket: &Path) -> io::Result<(Self, Accept)> {
        #[cfg(unix)]
        if socket.to_str().is_some()
            && let Ok(listener) = UnixListener::bind(socket)
        {
            let accept = move || Ok(Box::new(listener.accept()?.0) as Box<dyn Stream>);
            return Ok((Self::Socket(socket.into()), Box::new(accept)));
        }
        #[cfg(not(unix))]
        let _ = socket;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        Ok((
            Self::Port(listener.local_addr()?.port()),
            Box::new(move || prompt(listener.accept()?.0)),
        ))
    }

    fn connect(&self) -> io::Result<Box<dyn Stream>> {
        match self {
            #[cfg(unix)]
            Self::Socket(path) => Ok(Box::new(UnixStream::connect(path)?)),
            #[cfg(not(unix))]
            Self::Socket(_) => Err(io::ErrorKind::Unsupported.into()),
            Self::Port(port) => prompt(TcpStream::connect_timeout(
                &(Ipv4Addr::LOCALHOST, *port).into(),
                CONNECT_TIMEOUT,
            )?),
        }
    }
}

/// Gives each message to `take`, until that returns false, or anything comes that is not one.
fn read_messages<T: DeserializeOwned>(from: impl Read, mut take: impl FnMut(T) -> bool) {
    let mut from = BufReader::new(from);
    loop {
        let mut line = Vec::new();
        let read = from
            .by_ref()
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut line);
        if read.is_err()
            || line.last() != Some(&b'\n')
            || !serde_json::from_slice(&line).is_ok_and(&mut take)
        {
            return;
        }
    }
}

/// One end. Dropping it closes both.
pub(crate) struct Relay<Out, In> {
    outbox: Option<SyncSender<Out>>,
    inbox: Receiver<In>,
}

impl<Out: Serialize + Send + 'static, In: DeserializeOwned + Send + 'static> Relay<Out, In> {
    fn over(
        open: impl FnOnce() -> io::Result<Box<dyn Stream>> + Send + 'static,
        wake: Wake,
    ) -> Self {
        let (outbox, to_send) = mpsc::sync_channel::<Out>(MOST_WAITING);
        let (received, inbox) = mpsc::sync_channel(MOST_WAITING);
        std::thread::spawn(move || -> io::Result<()> {
            let mut stream = open()?;
            let reading = stream.twin()?;
            std::thread::spawn(move || {
                read_messages(reading, |message| {
                    received.send(message).map(|()| wake()).is_ok()
                });
                drop(received);
                wake();
            });
            let sent = to_send.iter().try_for_each(|message| {
                let mut line = serde_json::to_vec(&message)?;
                line.push(b'\n');
                stream.write_all(&line)
            });
            stream.close();
            sent
        });
        Self {
            outbox: Some(outbox),
            inbox,
        }
    }

    /// `wake` is called when something has come, and when the other end has gone.
    pub(crate) fn call(address: RelayAddress, wake: Wake) -> Self {
        let open = move || {
            let mut stream = address.place.connect()?;
            stream.write_all(address.token.as_bytes())?;
            Ok(stream)
        };
        Self::over(open, wake)
    }

    pub(crate) fn send(&mut self, message: Out) {
        self.outbox
            .take_if(|outbox| outbox.try_send(message).is_err());
    }

    /// `None` once it is closed.
    pub(crate) fn receive(&self) -> Option<Vec<In>> {
        self.outbox.as_ref()?;
        let mut messages = Vec::new();
        loop {
            match self.inbox.try_recv() {
                Ok(message) => messages.push(message),
                Err(TryRecvError::Disconnected) if messages.is_empty() => return None,
                Err(_) => return Some(messages),
            }
        }
    }
}

/// It listens until it is dropped.
pub(crate) struct RelayListener {
    pub(crate) address: RelayAddress,
    callers: Receiver<Box<dyn Stream>>,
    is_closed: Arc<AtomicBool>,
    wake: Wake,
}

impl RelayListener {
    pub(super) fn open(socket: &Path, wake: Wake) -> io::Result<Self> {
        let half = || getrandom::u64().map_err(|error| io::Error::other(error.to_string()));
        let token = format!("{:016x}{:016x}", half()?, half()?);
        let (place, accept) = Place::bind(socket)?;
        let (sender, callers) = mpsc::channel();
        let is_closed = Arc::new(AtomicBool::new(false));
        let listener = Self {
            address: RelayAddress {
                place,
                token: token.clone(),
            },
            callers,
            is_closed: is_closed.clone(),
            wake: wake.clone(),
        };
        std::thread::spawn(move || {
            let mut strangers: Vec<(Box<dyn Stream>, std::thread::JoinHandle<()>)> = Vec::new();
            while !is_closed.load(Ordering::SeqCst) {
                let Ok((twin, mut stream)) = accept().and_then(|it| Ok((it.twin()?, it))) else {
                    std::thread::sleep(CONNECT_TIMEOUT);
                    continue;
                };
                strangers.retain(|(_, thread)| !thread.is_finished());
                if strangers.len() == MOST_STRANGERS {
                    strangers.remove(0).0.close();
                }
                let (token, sender, wake) = (token.clone(), sender.clone(), wake.clone());
                let admit = move || {
                    let mut given = vec![0; token.len()];
                    if stream.read_exact(&mut given).is_err()
                        || !bool::from(given.ct_eq(token.as_bytes()))
                    {
                        stream.close();
                    } else if sender.send(stream).is_ok() {
                        wake();
                    }
                };
                strangers.extend(
                    std::thread::Builder::new()
                        .spawn(admit)
                        .ok()
                        .map(|thread| (twin, thread)),
                );
            }
            for (stream, _) in &strangers {
                stream.close();
            }
        });
        Ok(listener)
    }

    /// The last who has called with the token since this was asked.
    pub(crate) fn caller<Out, In>(&self) -> Option<Relay<Out, In>>
    where
        Out: Serialize + Send + 'static,
        In: DeserializeOwned + Send + 'static,
    {
        let stream = self.callers.try_iter().reduce(|earlier, later| {
            earlier.close();
            later
        })?;
        Some(Relay::over(move || Ok(stream), self.wake.clone()))
    }
}

impl Drop for RelayListener {
    fn drop(&mut self) {
        self.is_closed.store(true, Ordering::SeqCst);
        // Only a call ends the wait for one.
        let _ = self.address.place.connect();
        if let Place::Socket(path) = &self.address.place {
            let _ = std::fs::remove_file(path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type End = Relay<String, String>;

    fn eventually<T>(mut found: impl FnMut() -> Option<T>) -> T {
        let found = (0..6000).find_map(|_| {
            std::thread::sleep(Duration::from_millis(5));
            found()
        });
        found.unwrap()
    }

    #[test]
    fn only_a_caller_with_the_token_gets_through_and_silent_ones_hold_nobody_up() {
        let folder = tempfile::tempdir().unwrap();
        let wake: Wake = Arc::new(|| {});
        for name in ["relay".into(), "too long for a socket ".repeat(6)] {
            let listener = RelayListener::open(&folder.path().join(&name), wake.clone()).unwrap();
            let address = listener.address.clone();
            assert_eq!(
                matches!(address.place, Place::Socket(_)),
                cfg!(unix) && name == "relay"
            );
            let _silent: Vec<_> = (0..MOST_STRANGERS * 2)
                .map(|_| address.place.connect().unwrap())
                .collect();
            let stranger = End::call(
                RelayAddress {
                    token: "0".repeat(32),
                    ..address.clone()
                },
                wake.clone(),
            );
            eventually(|| stranger.receive().is_none().then_some(()));
            assert!(listener.caller::<String, String>().is_none());

            let mut window = End::call(address, wake.clone());
            window.send("two\nlines".into());
            let mut run: End = eventually(|| listener.caller());
            assert_eq!(eventually(|| run.receive().unwrap().pop()), "two\nlines");
            run.send("back".into());
            assert_eq!(eventually(|| window.receive().unwrap().pop()), "back");
            drop(window);
            eventually(|| run.receive().is_none().then_some(()));
        }
    }

    #[test]
    fn no_bytes_cause_a_panic_and_a_line_with_no_end_is_given_up() {
        let mut random = fastrand::Rng::with_seed(20);
        let mut taken = 0;
        for _ in 0..5000 {
            let mut bytes = b"[\"a\", 1]\n[\"b\", 2]\n".to_vec();
            let at = random.usize(..bytes.len());
            bytes[at] = random.u8(..);
            read_messages(&bytes[..], |_: (String, u8)| {
                taken += 1;
                true
            });
        }
        assert!((1..10_000).contains(&taken));
        read_messages(io::repeat(b' '), |(): ()| panic!("nothing was sent"));
    }
}
