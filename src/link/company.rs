//! A link among the other links of its project, and its port on this computer.

use super::settle::{Claim, Unsettled, settle};
use super::{Config, Endpoint, Port};

/// What the owner of a link tells it for one connection. No part of a project.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Company {
    /// What the other serial links claim.
    rivals: Vec<Claim>,
    /// The user has said that the adapter now under the link's name is the right one.
    is_confirmed: bool,
    /// What its project calls the link, for messages.
    pub(super) label: Option<String>,
    /// Another program may have the line, so it is not opened before it is taken back.
    pub(crate) starts_lent: bool,
}

/// The name under which the port at `path` is listed, should `path` be a symbolic link.
pub(crate) fn listed_name(path: &str) -> String {
    // On Windows, asking would open the port.
    if cfg!(unix)
        && let Ok(real) = std::fs::canonicalize(path)
    {
        return real.to_string_lossy().into_owned();
    }
    path.to_owned()
}

impl Company {
    pub(super) fn rivals(&self) -> Vec<Claim> {
        let resolved = |rival: &Claim| Claim {
            path: listed_name(&rival.path),
            ..rival.clone()
        };
        self.rivals.iter().map(resolved).collect()
    }
}

impl Config {
    /// This link, knowing the claims of all `links` of its project. It may be one of them.
    pub(crate) fn among<'a>(&self, links: impl IntoIterator<Item = &'a Self>) -> Self {
        let claim = |link: &Self| match &link.endpoint {
            Endpoint::Serial(path) if link.endpoint != self.endpoint => Some(Claim {
                path: path.clone(),
                adapter: link.adapter.clone(),
            }),
            _ => None,
        };
        let mut config = self.clone();
        config.company.rivals = links.into_iter().filter_map(claim).collect();
        config
    }

    /// This link on `port`, which the user has accepted.
    pub(crate) fn confirmed_on(mut self, port: &Port) -> Self {
        self.endpoint = Endpoint::Serial(port.path.clone());
        self.adapter.clone_from(&port.adapter);
        self.company.is_confirmed = true;
        self
    }

    /// How many of the other links have an adapter that might pass for this one's.
    pub(crate) fn lookalikes(&self) -> usize {
        if !matches!(self.endpoint, Endpoint::Serial(_)) {
            return 0;
        }
        let adapters = self.company.rivals.iter().flat_map(|rival| &rival.adapter);
        adapters
            .filter(|theirs| self.adapter.as_ref().is_none_or(|ours| ours == *theirs))
            .count()
    }

    /// Why this link would not be given one of the `listed` ports, if so.
    pub(crate) fn port_trouble(&self, listed: &[Port]) -> Option<Unsettled> {
        let Endpoint::Serial(path) = &self.endpoint else {
            return None;
        };
        self.first_port(&listed_name(path), listed).err()
    }

    /// Whether this computer lacks the serial port that the link would open.
    pub(crate) fn is_port_missing(&self, listed: &[Port]) -> bool {
        let Endpoint::Serial(path) = &self.endpoint else {
            return false;
        };
        let port = self.first_port(&listed_name(path), listed);
        port.is_ok_and(|path| !super::serial::exists(&path, listed))
    }

    /// The port to open at first, for the link whose name is listed as `path`.
    pub(super) fn first_port(&self, path: &str, listed: &[Port]) -> Result<String, Unsettled> {
        let is_as_confirmed = |port: &Port| port.path == path && port.adapter == self.adapter;
        if self.company.is_confirmed && listed.iter().any(is_as_confirmed) {
            return Ok(path.to_owned());
        }
        let own = Claim {
            path: path.to_owned(),
            adapter: self.adapter.clone(),
        };
        settle(&own, &self.company.rivals(), listed)
    }
}
