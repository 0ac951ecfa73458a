//! Commands spelt for a room's control system.

use std::fmt::Write as _;

use crate::link::{Config, Endpoint};
use crate::project::Link;
use crate::protocol::{Family, Frame, hex};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Spelling {
    /// F5 88
    #[default]
    Hex,
    /// \xF5\x88, also for Q-SYS
    #[value(alias = "q-sys")]
    Crestron,
    /// $F5,$88
    Amx,
    /// %F5%88
    Extron,
}

impl Spelling {
    pub(crate) const ALL: [Self; 4] = [Self::Hex, Self::Crestron, Self::Amx, Self::Extron];

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Hex => "Plain hex",
            Self::Crestron => "Crestron, Q-SYS",
            Self::Amx => "AMX",
            Self::Extron => "Extron",
        }
    }

    /// The frame as it must travel on this link, so with the prefix on a display's own network port.
    pub(crate) fn spell(self, frame: Frame, link: &Config) -> String {
        self.spell_bytes(&frame.wire_bytes(link.endpoint.is_own_port()))
    }

    pub(super) fn spell_bytes(self, bytes: &[u8]) -> String {
        let (before, between) = match self {
            Self::Hex => ("", " "),
            Self::Crestron => ("\\x", ""),
            Self::Amx => ("$", ","),
            Self::Extron => ("%", ""),
        };
        hex::spell(bytes, before, between)
    }
}

/// How to connect, in one line.
pub(super) fn link_settings(link: &Config) -> String {
    let serial = format!("{} baud, 8N1, no flow control", link.baud);
    match &link.endpoint {
        Endpoint::Serial(_) => format!("RS-232 at {serial}"),
        Endpoint::Display(socket) if link.model.family == Family::Binary => {
            format!(
                "TCP port {}; each command starts with the prefix DCOM",
                socket.port
            )
        }
        Endpoint::Display(socket) => format!("TCP port {}", socket.port),
        Endpoint::Gateway(socket) => {
            format!(
                "TCP port {} of a gateway whose serial side is at {serial}",
                socket.port
            )
        }
        Endpoint::Unset => format!("no port is chosen yet; on RS-232 the displays take {serial}"),
        Endpoint::Demo => format!("simulated; real displays take {serial}"),
    }
}

/// For each link its settings, and then a command a line with its meaning.
pub(crate) fn control_strings<'a>(
    links: impl IntoIterator<Item = (&'a Link, Vec<Frame>)>,
    spelling: Spelling,
) -> String {
    let mut text = String::new();
    for (link, frames) in links.into_iter().filter(|(_, frames)| !frames.is_empty()) {
        let link = &link.labelled_config();
        let blank = if text.is_empty() { "" } else { "\n" };
        let _ = writeln!(
            text,
            "{blank}# {} · {} · {}",
            link.title_and_endpoint(),
            link.model.name,
            link_settings(link)
        );
        let _ = writeln!(
            text,
            "# Send each command in one write, and wait for its reply before the next."
        );
        for frame in frames {
            let _ = writeln!(
                text,
                "{}  # {}",
                spelling.spell(frame, link),
                link.model.describe_request(frame)
            );
        }
    }
    text
}
