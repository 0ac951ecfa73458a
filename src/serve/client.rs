//! A bare HTTP client for the tests and the benchmark, which sends just what it is told to.

use std::io::{self, BufRead as _, BufReader, Read as _, Write as _};
use std::net::TcpStream;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_mins(1);

pub(crate) struct Client {
    stream: BufReader<TcpStream>,
    /// Whole lines, each with its CR and LF.
    pub(crate) headers: String,
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub(crate) status: u16,
    /// In lower case.
    pub(crate) head: String,
    pub(crate) body: String,
}

impl Client {
    #[cfg(test)]
    pub(crate) fn add_header(&mut self, line: &str) {
        self.headers.extend([line, "\r\n"]);
    }

    pub(crate) fn connect(address: &str, token: Option<&str>) -> io::Result<Self> {
        let stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let token = token.map(|it| format!("Authorization: Bearer {it}\r\n"));
        Ok(Self {
            stream: BufReader::new(stream),
            headers: format!("Host: {address}\r\n{}", token.unwrap_or_default()),
        })
    }

    fn line(&mut self) -> io::Result<String> {
        let mut line = String::new();
        match self.stream.read_line(&mut line)? {
            0 => Err(io::ErrorKind::UnexpectedEof.into()),
            _ => Ok(line),
        }
    }

    fn text(&mut self, length: usize) -> io::Result<String> {
        let mut bytes = vec![0; length];
        self.stream.read_exact(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }

    /// `request` is a method and a path. The body of a stream is left for [`Self::events`].
    pub(crate) fn send(&mut self, request: &str, body: &str) -> io::Result<Answer> {
        let whole = format!(
            "{request} HTTP/1.1\r\n{}Content-Length: {}\r\n\r\n{body}",
            self.headers,
            body.len()
        );
        self.stream.get_mut().write_all(whole.as_bytes())?;
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            head += &self.line()?.to_lowercase();
        }
        let mut lines = head.lines();
        let length = lines.find_map(|it| it.strip_prefix("content-length: ")?.parse().ok());
        let status = head.split(' ').nth(1).and_then(|it| it.parse().ok());
        Ok(Answer {
            status: status.ok_or(io::ErrorKind::InvalidData)?,
            body: self.text(length.unwrap_or(0))?,
            head,
        })
    }

    /// The next chunk of a stream, which is empty at its end.
    pub(crate) fn events(&mut self) -> io::Result<String> {
        let length = usize::from_str_radix(self.line()?.trim(), 16).map_err(io::Error::other)?;
        let events = self.text(length)?;
        self.line().map(|_| events)
    }
}
