//! The flags of `run` that open listeners.

use std::net::SocketAddr;

use clap::Args;

use crate::project::{self, Project};
use crate::serve::{Listeners, Network, PjlinkPort, listener_address};

const NETWORK: &str = "Network";

#[derive(Args)]
pub(super) struct ListenFlags {
    /// Serve the phone's page and the HTTP API here, as in 0.0.0.0:8740. Port 0 takes any
    #[arg(long, value_name = "ADDRESS:PORT", value_parser = listener_address, help_heading = NETWORK)]
    listen: Option<SocketAddr>,
    #[arg(
        long,
        value_name = "ADDRESS:PORT[=WALL]",
        help_heading = NETWORK,
        help = "Speak PJLink here, for the site or for one wall. It may be given several times. \
                The password is WALLWRIGHT_PJLINK_PASSWORD"
    )]
    pjlink: Vec<PjlinkPort>,
    #[arg(
        long,
        value_name = "ADDRESS[/BITS]",
        value_delimiter = ',',
        requires = "pjlink",
        help_heading = NETWORK,
        help = "Take PJLink only from these addresses. Beyond loopback, it needs this or a password"
    )]
    pjlink_allow: Vec<Network>,
}

impl ListenFlags {
    /// Fails if they name a wall that `project` lacks.
    pub(super) fn listeners(&self, project: &Project) -> Result<Listeners, project::Error> {
        for wall in self.pjlink.iter().filter_map(|port| port.wall.as_ref()) {
            project.find_wall(wall)?;
        }
        let ports = self.pjlink.clone();
        Ok(Listeners::new(
            self.listen,
            ports,
            self.pjlink_allow.clone(),
        ))
    }
}
