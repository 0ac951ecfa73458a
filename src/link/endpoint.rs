//! Where a link leads, as people write it: `COM3`, `tcp://host`, `gateway://host:port` or `demo`.

use std::fmt;
use std::str::FromStr;

use super::{BadLink, address};

/// The TCP port of a display's own network socket.
pub(crate) const OWN_PORT: u16 = 5000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Socket {
    pub(crate) host: String,
    pub(crate) port: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Endpoint {
    Serial(String),
    /// A display's own network port.
    Display(Socket),
    /// A serial-to-Ethernet box.
    Gateway(Socket),
    Demo,
    /// The link was designed away from the site. No text parses to this, and nothing opens it.
    Unset,
}

impl Endpoint {
    /// Reads a link as it is typed. It is stricter than `parse`, which reads files: a project with
    /// an odd address must open, and is told of it on connecting.
    pub(crate) fn typed(text: &str) -> Result<Self, BadLink> {
        let endpoint: Self = text.parse()?;
        if let Some(socket) = endpoint.socket() {
            address::decimal(&socket.host)?;
        }
        if let Self::Serial(path) = &endpoint
            && let Ok(Some(address)) = address::decimal(path)
        {
            return Err(BadLink::NoScheme(address.to_string()));
        }
        Ok(endpoint)
    }

    /// Whether it is a port or a socket, which serves one program at a time.
    pub(crate) fn is_line(&self) -> bool {
        !matches!(self, Self::Demo | Self::Unset)
    }

    pub(crate) fn is_own_port(&self) -> bool {
        matches!(self, Self::Display(_))
    }

    pub(crate) fn socket(&self) -> Option<&Socket> {
        if let Self::Display(socket) | Self::Gateway(socket) = self {
            Some(socket)
        } else {
            None
        }
    }

    /// Whether two links to these would fight over one line. Each demo link has a chain of its own.
    pub(crate) fn clashes_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Serial(a), Self::Serial(b)) => a == b,
            _ => self.socket().is_some() && self.socket() == other.socket(),
        }
    }

    /// A name that fits a sidebar.
    pub(crate) fn short(&self) -> String {
        match self {
            Self::Serial(path) => path.strip_prefix("/dev/").unwrap_or(path).to_owned(),
            Self::Display(Socket {
                host,
                port: OWN_PORT,
            }) => host.clone(),
            Self::Display(socket) | Self::Gateway(socket) => socket.to_string(),
            Self::Demo | Self::Unset => self.to_string(),
        }
    }

    /// What to tell the user when an open line goes.
    pub(crate) fn loss(&self) -> String {
        match self {
            Self::Serial(path) => format!("{path} has gone. Check that its adapter is plugged in."),
            Self::Display(socket) | Self::Gateway(socket) => {
                format!(
                    "{socket} closed the connection. Check its power, and that no other program is using it."
                )
            }
            Self::Demo => "The demo's cable is pulled. Plug it in on the Demo wall tab.".into(),
            Self::Unset => super::OpenError::NoPort.to_string(),
        }
    }
}

fn socket(text: &str, usual_port: Option<u16>) -> Result<Socket, BadLink> {
    let text = text.trim_end_matches('/');
    let (host, port) = match text.rsplit_once(':') {
        Some((host, port)) if !port.contains(']') => (
            host,
            Some(port.parse().map_err(|_| BadLink::Port(port.into()))?),
        ),
        _ => (text, usual_port),
    };
    let bracketed = host
        .strip_prefix('[')
        .and_then(|host| host.strip_suffix(']'));
    let plain = !host.is_empty()
        && host
            .chars()
            .all(|c| c.is_alphanumeric() || ".-_".contains(c));
    if !bracketed.map_or(plain, |inside| inside.parse::<std::net::Ipv6Addr>().is_ok()) {
        return Err(BadLink::Host(host.into()));
    }
    let port = port.ok_or(BadLink::NoGatewayPort)?;
    let host = match address::decimal(host) {
        Ok(Some(address)) => address.to_string(),
        Ok(None) | Err(_) => bracketed.unwrap_or(host).to_owned(),
    };
    Ok(Socket { host, port })
}

impl FromStr for Endpoint {
    type Err = BadLink;

    fn from_str(text: &str) -> Result<Self, BadLink> {
        let text = text.trim();

        let is_host_and_port = !text.contains(['/', '\\'])
            && text
                .rsplit_once(':')
                .is_some_and(|(_, port)| port.parse::<u16>().is_ok());
        match text.split_once("://") {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("tcp") => {
                socket(rest, Some(OWN_PORT)).map(Self::Display)
            }
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("gateway") => {
                socket(rest, None).map(Self::Gateway)
            }
            None if text.eq_ignore_ascii_case("demo") => Ok(Self::Demo),
            None if !text.is_empty()
                && !is_host_and_port
                && text.parse::<std::net::IpAddr>().is_err() =>
            {
                let is_com = text
                    .get(..3)
                    .is_some_and(|com| com.eq_ignore_ascii_case("com"))
                    && text[3..].parse::<u16>().is_ok();
                Ok(Self::Serial(if is_com {
                    text.to_ascii_uppercase()
                } else {
                    text.to_owned()
                }))
            }
            _ => Err(BadLink::Form(text.into())),
        }
    }
}

impl fmt::Display for Socket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { host, port } = self;
        if host.contains(':') {
            write!(f, "[{host}]:{port}")
        } else {
            write!(f, "{host}:{port}")
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial(path) => f.write_str(path),
            Self::Display(socket) => write!(f, "tcp://{socket}"),
            Self::Gateway(socket) => write!(f, "gateway://{socket}"),
            Self::Demo => f.write_str("demo"),
            Self::Unset => f.write_str("no port yet"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Endpoint;

    #[test]
    fn links_are_read_and_written_in_one_spelling() {
        for (typed, written) in [
            ("com3", "COM3"),
            (" /dev/ttyUSB0 ", "/dev/ttyUSB0"),
            ("TCP://wall.example", "tcp://wall.example:5000"),
            ("tcp://[::1]", "tcp://[::1]:5000"),
            ("gateway://127.0.0.1:4001/", "gateway://127.0.0.1:4001"),
            ("tcp://127.000.000.010", "tcp://127.0.0.10:5000"),
            ("gateway://127.0.0.01:04001", "gateway://127.0.0.1:4001"),
            ("Demo", "demo"),
        ] {
            assert_eq!(typed.parse::<Endpoint>().unwrap().to_string(), written);
        }
        for typed in [
            "",
            "udp://x",
            "gateway://x",
            "tcp://",
            "tcp://x:99999",
            "127.0.0.1",
            "localhost:5000",
            "tcp://::1",
        ] {
            assert!(typed.parse::<Endpoint>().is_err(), "{typed}");
        }
    }

    #[test]
    fn an_odd_address_is_refused_when_typed_and_kept_when_read_from_a_file() {
        for text in [
            "tcp://127.1:5000",
            "gateway://0x7f.0.0.1:4001",
            "127.0.0.010",
        ] {
            assert!(Endpoint::typed(text).is_err(), "{text}");
            assert_eq!(text.parse::<Endpoint>().unwrap().to_string(), text);
        }
    }
}
