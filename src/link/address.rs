//! Hosts that are written as numbers.
//!
//! The system's resolver reads `010` as 8, `0x10` as 16 and `10.1` as 10.0.0.1, and each leads to
//! some other display. So a host that ends in a number never reaches the resolver.

use std::net::Ipv4Addr;

/// A host of numbers that is not four decimal ones.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("\"{0}\" is not an IP address. Write four decimal numbers up to 255, as in 192.0.2.7.")]
pub(crate) struct OddAddress(String);

/// The address that `host` spells in decimal, or `None` for a name or an IPv6 address.
pub(super) fn decimal(host: &str) -> Result<Option<Ipv4Addr>, OddAddress> {
    let parts: Vec<&str> = host.trim_end_matches('.').split('.').collect();
    if host.contains(':') || !parts.last().is_some_and(|last| is_number(last)) {
        return Ok(None);
    }
    let octets: Option<Vec<u8>> = parts.iter().map(|part| part.parse::<u8>().ok()).collect();
    match octets.as_deref() {
        Some(&[a, b, c, d]) => Ok(Some(Ipv4Addr::new(a, b, c, d))),
        _ => Err(OddAddress(host.to_owned())),
    }
}

/// Digits of any script count, since some resolvers fold them to ASCII.
fn is_number(part: &str) -> bool {
    match part.to_ascii_lowercase().strip_prefix("0x") {
        Some(digits) => digits.chars().all(|digit| digit.is_ascii_hexdigit()),
        None => !part.is_empty() && part.chars().all(char::is_numeric),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leading_zeros_are_decimal() {
        for (host, octets) in [
            ("127.000.000.010", [127, 0, 0, 10]),
            ("192.168.001.089", [192, 168, 1, 89]),
            ("0127.0.0.0010.", [127, 0, 0, 10]),
        ] {
            assert_eq!(decimal(host), Ok(Some(octets.into())));
        }
    }

    #[test]
    fn short_hex_and_other_odd_numbers_are_refused() {
        for host in [
            "127.1",
            "127.0.010",
            "2130706433",
            "017700000001",
            "0x7f000001",
            "0x7F.0.0.1",
            "127.0.0.0XA",
            "127.0.0.256",
            "127.0.0.0.1",
            "127..0.1",
            "127.0.0.０１０",
        ] {
            assert_eq!(decimal(host), Err(OddAddress(host.into())));
        }
    }

    #[test]
    fn names_are_left_to_the_resolver() {
        for host in [
            "wall7",
            "10.wall.example",
            "0xygen",
            "4k",
            "::ffff:127.0.0.1",
        ] {
            assert_eq!(decimal(host), Ok(None), "{host}");
        }
    }
}
