//! Where to listen, and for whom.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::str::FromStr;

#[derive(Clone, Default)]
pub(crate) struct Listeners {
    pub(crate) http: Option<SocketAddr>,
    /// The names that HTTP answers to, besides addresses and `localhost`.
    pub(crate) host_names: Vec<String>,
    pub(crate) pjlink: Pjlink,
}

#[derive(Clone, Default)]
pub(crate) struct Pjlink {
    pub(crate) ports: Vec<PjlinkPort>,
    pub(crate) password: Option<String>,
    /// If there are any, no other address may connect.
    pub(crate) allowed: Vec<Network>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PjlinkPort {
    pub(crate) address: SocketAddr,
    /// `None` for the whole site.
    pub(crate) wall: Option<String>,
}

/// One address, or all that begin with its first `bits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Network {
    address: IpAddr,
    bits: u32,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadAddress {
    #[error("Give an address of this computer and a port, as in 0.0.0.0:8740 or 127.0.0.1:8740.")]
    Listener,
    #[error("Give an address or a network, as in 192.168.1.20 or 192.168.1.0/24.")]
    Network,
}

impl Listeners {
    /// With the host names and the password that the environment gives.
    pub(crate) fn new(
        http: Option<SocketAddr>,
        ports: Vec<PjlinkPort>,
        allowed: Vec<Network>,
    ) -> Self {
        let variable = |name| std::env::var(name).ok().filter(|it| !it.is_empty());
        let listed = variable("WALLWRIGHT_HOSTS").unwrap_or_default();
        let listed = listed.split([',', ' ']).filter(|it| !it.is_empty());
        let own = variable("COMPUTERNAME")
            .or_else(|| std::fs::read_to_string("/proc/sys/kernel/hostname").ok());
        let own = own.iter().map(|it| it.trim());
        let own = own.flat_map(|it| [it.to_owned(), format!("{it}.local")]);
        Self {
            http,
            host_names: listed.map(str::to_owned).chain(own).collect(),
            pjlink: Pjlink {
                ports,
                password: variable("WALLWRIGHT_PJLINK_PASSWORD"),
                allowed,
            },
        }
    }
}

impl Pjlink {
    /// A port that anyone on the network could use.
    pub(super) fn unguarded(&self) -> Option<SocketAddr> {
        let is_guarded = self.password.is_some() || !self.allowed.is_empty();
        let mut addresses = self.ports.iter().map(|port| port.address);
        addresses.find(|it| !is_guarded && !it.ip().to_canonical().is_loopback())
    }

    pub(super) fn admits(&self, address: IpAddr) -> bool {
        self.allowed.is_empty() || self.allowed.iter().any(|it| it.holds(address))
    }
}

/// Reads `ADDRESS:PORT`. No name is looked up.
pub(crate) fn listener_address(typed: &str) -> Result<SocketAddr, BadAddress> {
    let typed = typed.trim();
    let address = match typed.strip_prefix("localhost:") {
        Some(port) => port
            .parse()
            .ok()
            .map(|port: u16| (Ipv4Addr::LOCALHOST, port).into()),
        None => typed.parse().ok(),
    };
    address.ok_or(BadAddress::Listener)
}

impl FromStr for PjlinkPort {
    type Err = BadAddress;

    fn from_str(typed: &str) -> Result<Self, BadAddress> {
        let (address, wall) = match typed.split_once('=') {
            Some((address, wall)) => (address, Some(wall.into())),
            None => (typed, None),
        };
        let address = listener_address(address)?;
        Ok(Self { address, wall })
    }
}

/// An address as a number, and how many bits that has.
fn number(address: IpAddr) -> (u128, u32) {
    match address {
        IpAddr::V4(address) => (address.to_bits().into(), 32),
        IpAddr::V6(address) => (address.to_bits(), 128),
    }
}

impl Network {
    fn holds(self, address: IpAddr) -> bool {
        let (own, width) = number(self.address);
        let (other, other_width) = number(address);
        let differences = (own ^ other).checked_shr(width - self.bits);
        width == other_width && differences.unwrap_or(0) == 0
    }
}

impl FromStr for Network {
    type Err = BadAddress;

    fn from_str(typed: &str) -> Result<Self, BadAddress> {
        let mut parts = typed.trim().splitn(2, '/');
        let address = parts.next().and_then(|it| it.parse().ok());
        let address = address.ok_or(BadAddress::Network)?;
        let (_, width) = number(address);
        let bits = parts.next().map_or(Some(width), |it| it.parse().ok());
        let bits = bits.filter(|it| *it <= width).ok_or(BadAddress::Network)?;
        Ok(Self { address, bits })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_network_holds_the_addresses_that_begin_as_it_does() {
        for (network, address, holds) in [
            ("192.0.2.20", "192.0.2.20", true),
            ("192.0.2.20", "192.0.2.21", false),
            ("192.0.2.0/25", "192.0.2.127", true),
            ("192.0.2.0/25", "192.0.2.128", false),
            ("0.0.0.0/0", "192.0.2.1", true),
            ("0.0.0.0/0", "::1", false),
            ("::/0", "2001:db8::1", true),
            ("2001:db8::/48", "2001:db8:1::1", false),
        ] {
            let own: Network = network.parse().unwrap();
            let is_held = own.holds(address.parse().unwrap());
            assert_eq!(is_held, holds, "{network} {address}");
        }
        for bad in ["", "rack", "192.0.2.0/33", "192.0.2.0/", "192.0.2.010"] {
            assert_eq!(bad.parse::<Network>(), Err(BadAddress::Network), "{bad}");
        }
    }

    #[test]
    fn pjlink_beyond_loopback_needs_a_password_or_a_list() {
        let on = |port: &str| Pjlink {
            ports: vec![port.parse().unwrap()],
            ..Pjlink::default()
        };
        assert_eq!(on("localhost:4352=Lobby").unguarded(), None);
        assert_eq!(on("[::1]:4352").unguarded(), None);
        let mut open = on("0.0.0.0:4352");
        assert!(open.unguarded().is_some());
        open.password = Some("secret".into());
        assert_eq!(open.unguarded(), None);
        open.password = None;
        open.allowed.push("192.0.2.20".parse().unwrap());
        assert_eq!(open.unguarded(), None);
    }
}
