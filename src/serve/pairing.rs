//! What a phone scans: an address that leads to this computer, with a code, as a QR code.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

/// The addresses at which a listener can be reached, the likeliest first. Never empty.
pub(crate) fn reachable_at(listener: SocketAddr) -> Vec<SocketAddr> {
    if !listener.ip().is_unspecified() {
        return vec![listener];
    }
    let addresses = likeliest_first(own_addresses()).into_iter();
    let with_port = |it| SocketAddr::new(IpAddr::V4(it), listener.port());
    addresses.map(with_port).collect()
}

fn likeliest_first(mut addresses: Vec<Ipv4Addr>) -> Vec<Ipv4Addr> {
    addresses.retain(|it| !it.is_loopback());
    addresses.sort_by_key(|address| {
        let rank = match address.octets() {
            [192, 168, ..] => 0,
            [10, ..] => 1,
            // Containers and virtual machines make networks of their own here.
            [172, 16..=31, ..] => 3,
            [169, 254, ..] => 4,
            _ => 2,
        };
        (rank, *address)
    });
    addresses.dedup();
    if addresses.is_empty() {
        addresses.push(Ipv4Addr::LOCALHOST);
    }
    addresses
}

/// The kernel lists each address on the line above its kind.
#[cfg(target_os = "linux")]
fn own_addresses() -> Vec<Ipv4Addr> {
    let table = std::fs::read_to_string("/proc/net/fib_trie").unwrap_or_default();
    let pairs = table.lines().zip(table.lines().skip(1));
    let local = pairs.filter(|(_, kind)| kind.trim() == "/32 host LOCAL");
    let address = |(line, _): (&str, &str)| line.split_whitespace().last()?.parse().ok();
    local.filter_map(address).collect()
}

/// Windows resolves the empty name to all of its own addresses, and asks nobody.
#[cfg(windows)]
fn own_addresses() -> Vec<Ipv4Addr> {
    let found = std::net::ToSocketAddrs::to_socket_addrs(&("", 0));
    let own = |address| match address {
        SocketAddr::V4(address) => Some(*address.ip()),
        SocketAddr::V6(_) => None,
    };
    found.into_iter().flatten().filter_map(own).collect()
}

#[cfg(not(any(target_os = "linux", windows)))]
fn own_addresses() -> Vec<Ipv4Addr> {
    let output = std::process::Command::new("/sbin/ifconfig").output();
    let listing = output.map(|it| it.stdout).unwrap_or_default();
    let own = |line: &str| {
        line.trim()
            .strip_prefix("inet ")?
            .split(' ')
            .next()?
            .parse()
            .ok()
    };
    String::from_utf8_lossy(&listing)
        .lines()
        .filter_map(own)
        .collect()
}

/// `place` is `HOST:PORT`, or a whole origin such as a proxy's. The code is in the fragment, which
/// a browser sends to nobody.
pub(crate) fn pairing_url(place: &str, code: &str) -> String {
    let scheme = if place.contains("://") { "" } else { "http://" };
    format!("{scheme}{}/#code={code}", place.trim_end_matches('/'))
}

/// A QR code with the light margin that scanners need.
pub(crate) struct QrPicture {
    width: usize,
    dark: Vec<bool>,
}

impl QrPicture {
    const MARGIN: usize = 4;

    /// `None` if the text is too long for one.
    pub(crate) fn of(text: &str) -> Option<Self> {
        let code = qrcode::QrCode::new(text).ok()?;
        let colours = code.to_colors().into_iter();
        Some(Self {
            width: code.width(),
            dark: colours.map(|it| it == qrcode::Color::Dark).collect(),
        })
    }

    /// In modules.
    pub(crate) fn side(&self) -> usize {
        self.width + 2 * Self::MARGIN
    }

    pub(crate) fn is_dark(&self, x: usize, y: usize) -> bool {
        let inside = |at: usize| at.checked_sub(Self::MARGIN).filter(|at| *at < self.width);
        let place = inside(x).zip(inside(y));
        place.is_some_and(|(x, y)| self.dark[y * self.width + x])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_buildings_network_comes_before_those_of_containers() {
        let order = |listed: &str| {
            let addresses = listed.split(' ').map(|it| it.parse().unwrap());
            format!("{:?}", likeliest_first(addresses.collect()))
        };
        assert_eq!(
            order("127.0.0.1 172.17.0.1 10.0.0.5 192.168.1.9 10.0.0.5"),
            "[192.168.1.9, 10.0.0.5, 172.17.0.1]"
        );
        assert_eq!(order("127.0.0.1"), "[127.0.0.1]");
    }
}
