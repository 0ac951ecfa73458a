//! A scripted far end. It knows no protocol: it matches literal requests, and records every byte.

use std::io::{ErrorKind, Read, Write};
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::Duration;

/// How often an idle peer looks whether its test is over.
const GLANCE: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wire {
    /// A display's own network port.
    Tcp,
    Gateway,
    #[cfg(target_os = "linux")]
    Pty,
}

impl Wire {
    pub const ALL: &[Self] = &[
        Self::Tcp,
        Self::Gateway,
        #[cfg(target_os = "linux")]
        Self::Pty,
    ];
}

/// A request and its reply. An empty reply is silence.
pub type Exchange = (Vec<u8>, Vec<u8>);

pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect()
}

pub fn binary(rows: &[(&str, &str)]) -> Vec<Exchange> {
    rows.iter()
        .map(|(request, reply)| (hex(request), hex(reply)))
        .collect()
}

/// Each text goes between `0F` and `0D`.
pub fn ascii(rows: &[(&str, &str)]) -> Vec<Exchange> {
    let frame = |inside: &str| {
        if inside.is_empty() {
            Vec::new()
        } else {
            format!("\x0F{inside}\x0D").into()
        }
    };
    rows.iter()
        .map(|(request, reply)| (frame(request), frame(reply)))
        .collect()
}

pub struct Peer {
    pub link: String,
    expected: Vec<u8>,
    is_over: Arc<AtomicBool>,
    thread: JoinHandle<Vec<u8>>,
}

struct Actor {
    script: Vec<Exchange>,
    heard: Vec<u8>,
    is_over: Arc<AtomicBool>,
}

impl Actor {
    /// A request that the script has several times gets its replies in turn, and then the last again.
    fn reply(&mut self) -> Vec<u8> {
        let mut fitting =
            (0..self.script.len()).filter(|at| self.heard.ends_with(&self.script[*at].0));
        match (fitting.next(), fitting.next()) {
            (Some(at), Some(_)) => self.script.remove(at).1,
            (Some(at), None) => self.script[at].1.clone(),
            _ => Vec::new(),
        }
    }

    /// Returns once the line has closed, or is empty after the test's end.
    fn serve(&mut self, line: &mut (impl Read + Write)) {
        let mut byte = [0];
        loop {
            let was_over = self.is_over.load(Ordering::SeqCst);
            match line.read(&mut byte).map_err(|error| error.kind()) {
                Ok(1) => {
                    self.heard.push(byte[0]);
                    let _ = line.write_all(&self.reply());
                }
                Err(ErrorKind::WouldBlock | ErrorKind::TimedOut) if !was_over => {}
                Err(ErrorKind::Interrupted) => {}
                _ => return,
            }
        }
    }

    fn listen(mut self, listener: &TcpListener) -> Vec<u8> {
        listener.set_nonblocking(true).unwrap();
        loop {
            let was_over = self.is_over.load(Ordering::SeqCst);
            match listener.accept() {
                Ok((mut stream, _)) => {
                    // Some systems refuse options on a socket that the client has left already.
                    let _ = stream.set_nonblocking(false);
                    let _ = stream.set_nodelay(true);
                    let _ = stream.set_read_timeout(Some(GLANCE));
                    self.serve(&mut stream);
                }
                Err(_) if was_over => return self.heard,
                Err(_) => std::thread::sleep(GLANCE),
            }
        }
    }
}

impl Peer {
    pub fn on(wire: Wire, script: Vec<Exchange>) -> Self {
        let expected = script
            .iter()
            .flat_map(|(request, _)| request.clone())
            .collect();
        let is_over = Arc::new(AtomicBool::new(false));
        let actor = Actor {
            script,
            heard: Vec::new(),
            is_over: is_over.clone(),
        };
        let (link, thread) = match wire {
            Wire::Tcp | Wire::Gateway => {
                let listener = TcpListener::bind("127.0.0.1:0").unwrap();
                let scheme = if wire == Wire::Tcp { "tcp" } else { "gateway" };
                let link = format!("{scheme}://{}", listener.local_addr().unwrap());
                (link, std::thread::spawn(move || actor.listen(&listener)))
            }
            #[cfg(target_os = "linux")]
            Wire::Pty => {
                use serialport::SerialPort as _;

                let (mut ours, theirs) = serialport::TTYPort::pair().unwrap();
                ours.set_timeout(GLANCE).unwrap();
                let link = theirs.name().unwrap();
                let thread = std::thread::spawn(move || {
                    // Our hold on the far end keeps the terminal alive between commands.
                    let mut actor = actor;
                    let _held = theirs;
                    actor.serve(&mut ours);
                    actor.heard
                });
                (link, thread)
            }
        };
        Self {
            link,
            expected,
            is_over,
            thread,
        }
    }

    pub fn gateway(script: Vec<Exchange>) -> Self {
        Self::on(Wire::Gateway, script)
    }

    /// The flags that lead to it. The long time-out keeps a busy machine from causing a retry.
    pub fn flags(&self, model: &str) -> String {
        format!("--via {} --model {model} --timeout-ms 3000", self.link)
    }

    /// Ends it, and gives every byte that reached it.
    pub fn heard(self) -> Vec<u8> {
        self.is_over.store(true, Ordering::SeqCst);
        self.thread.join().unwrap()
    }

    /// The script's requests arrived in its order, and nothing else did.
    #[track_caller]
    pub fn assert_played(self) {
        let expected = self.expected.escape_ascii().to_string();
        assert_eq!(self.heard().escape_ascii().to_string(), expected);
    }
}

/// How often `needle` is in `bytes`.
pub fn times(bytes: &[u8], needle: &[u8]) -> usize {
    bytes
        .windows(needle.len())
        .filter(|window| *window == needle)
        .count()
}
