//! Small servers on loopback, which keep what they hear.

use std::io::{self, BufRead as _, BufReader, Read as _, Write as _};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Only a test that has failed waits this long.
pub(super) const WAIT: Duration = Duration::from_mins(1);

pub(super) struct Server {
    pub(super) address: SocketAddr,
    heard: Receiver<String>,
    _listener: TcpListener,
}

impl Server {
    /// It lets clients connect, and that is all.
    pub(super) fn mute() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        Self {
            address: listener.local_addr().unwrap(),
            heard: mpsc::channel().1,
            _listener: listener,
        }
    }

    /// `talk` gives what it heard, and its last words.
    fn start(
        mut talk: impl FnMut(&mut BufReader<&TcpStream>) -> io::Result<(String, String)>
        + Send
        + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let ((keep, heard), own) = (mpsc::channel(), listener.try_clone().unwrap());
        std::thread::spawn(move || {
            for stream in own.incoming().flatten() {
                stream.set_read_timeout(Some(WAIT)).unwrap();
                if let Ok((heard, last)) = talk(&mut BufReader::new(&stream)) {
                    let _ = keep.send(heard);
                    let _ = (&stream).write_all(last.as_bytes());
                }
            }
        });
        Self {
            address: listener.local_addr().unwrap(),
            heard,
            _listener: listener,
        }
    }

    /// It answers with these statuses in turn, and then keeps to the last.
    pub(super) fn web(mut statuses: &'static [u16]) -> Self {
        Self::start(move |stream| {
            let mut request = String::new();
            while stream.read_line(&mut request)? > 2 {}
            let length = request
                .lines()
                .find_map(|it| it.strip_prefix("content-length: ")?.parse().ok());
            stream
                .take(length.unwrap_or(0))
                .read_to_string(&mut request)?;
            let status = statuses[0];
            statuses = &statuses[usize::from(statuses.len() > 1)..];
            Ok((
                request,
                format!("HTTP/1.1 {status} X\r\nLocation: /\r\nContent-Length: 0\r\n\r\n"),
            ))
        })
    }

    pub(super) fn mail(to_login: &'static str) -> Self {
        Self::start(move |stream| {
            let (mut heard, mut answer) = (String::new(), "220 Ready");
            loop {
                stream
                    .get_mut()
                    .write_all(format!("{answer}\r\n").as_bytes())?;
                let start = heard.len();
                stream.read_line(&mut heard)?;
                answer = match heard[start..].get(..4) {
                    Some("EHLO") => "250-Hello\r\n250 AUTH PLAIN",
                    Some("AUTH") => to_login,
                    Some("MAIL" | "RCPT") => "250 Fine",
                    Some("DATA") => {
                        stream.get_mut().write_all(b"354 Go on\r\n")?;
                        while !heard.ends_with("\r\n.\r\n") && stream.read_line(&mut heard)? > 0 {}
                        "250 Taken"
                    }
                    _ => return Ok((heard, "221 Bye\r\n".into())),
                };
            }
        })
    }

    pub(super) fn next(&self) -> String {
        self.heard.recv_timeout(WAIT).unwrap()
    }

    pub(super) fn rest(&self) -> Vec<String> {
        self.heard.try_iter().collect()
    }
}
