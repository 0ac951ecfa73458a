//! The list of serial ports, and finding a USB adapter again after it has changed its name.

use serde::{Deserialize, Serialize};
use serialport::SerialPortType;

/// What a USB adapter says about itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Adapter {
    pub(crate) vendor: u16,
    pub(crate) product: u16,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) serial: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Port {
    pub(crate) path: String,
    /// The adapter's name, or nothing.
    pub(crate) name: String,
    pub(crate) adapter: Option<Adapter>,
}

/// The serial ports of this computer, USB adapters first. It may block, so the window's thread does not call it.
pub(crate) fn list_ports() -> Vec<Port> {
    // Without libudev, serialport panics where this folder is absent.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let port = |info: serialport::SerialPortInfo| match info.port_type {
        SerialPortType::UsbPort(usb) => Port {
            path: info.port_name,
            name: usb
                .product
                .or(usb.manufacturer)
                .unwrap_or_else(|| "USB serial adapter".into()),
            adapter: Some(Adapter {
                vendor: usb.vid,
                product: usb.pid,
                // On Windows, serialport gives an adapter that has none the first digit of its instance ID.
                serial: usb.serial_number.filter(|serial| serial.len() > 2),
            }),
        },
        SerialPortType::BluetoothPort => Port {
            path: info.port_name,
            name: "Bluetooth".into(),
            adapter: None,
        },
        SerialPortType::PciPort | SerialPortType::Unknown => Port {
            path: info.port_name,
            name: String::new(),
            adapter: None,
        },
    };
    let mut ports: Vec<Port> = serialport::available_ports()
        .unwrap_or_default()
        .into_iter()
        .map(port)
        .collect();
    // On macOS each port is there twice, and its `tty.` twin waits for a carrier.
    ports.retain(|port| !cfg!(target_os = "macos") || port.path.starts_with("/dev/cu."));
    sort(&mut ports);
    ports
}

fn sort(ports: &mut [Port]) {
    ports.sort_by_cached_key(|port| {
        let stem = port.path.trim_end_matches(|c: char| c.is_ascii_digit());
        (
            port.adapter.is_none(),
            stem.to_owned(),
            port.path[stem.len()..].parse::<u32>().ok(),
        )
    });
}

/// The path to open for a link that was at `path` on `adapter`. `others` are the ports that were
/// there beside it when it was last open, or `None` if it has not been.
pub(super) fn find_again(
    path: &str,
    adapter: Option<&Adapter>,
    listed: &[Port],
    others: Option<&[String]>,
) -> Result<String, String> {
    let Some(adapter) = adapter else {
        return Ok(path.to_owned());
    };
    let taken = others.unwrap_or_default();
    // With no serial number, it is sure to be ours only if no other port can have taken the new name.
    let is_sure = adapter.serial.is_some()
        || others.is_some_and(|others| {
            others
                .iter()
                .all(|other| listed.iter().any(|port| port.path == *other))
        });
    // A serial number tells an adapter from its twins, wherever it is.
    let could_be = |port: &&Port| {
        port.adapter.as_ref() == Some(adapter)
            && (adapter.serial.is_some() || !taken.contains(&port.path))
    };
    let alike: Vec<&str> = listed
        .iter()
        .filter(could_be)
        .map(|port| port.path.as_str())
        .collect();
    match alike[..] {
        [only] if is_sure => Ok(only.to_owned()),
        [_, ..] if !alike.contains(&path) => Err(format!(
            "The adapter of {path} may now be {}. Edit the link and choose its port.",
            alike.join(" or ")
        )),
        _ => Ok(path.to_owned()),
    }
}

/// Refuses a port that has passed from `adapter` to another one, which leads to other displays.
pub(super) fn check_still_ours(
    path: &str,
    adapter: Option<&Adapter>,
    listed: &[Port],
) -> Result<(), String> {
    let there = listed
        .iter()
        .find(|port| port.path == path)
        .and_then(|port| port.adapter.as_ref());
    if adapter
        .zip(there)
        .is_some_and(|(ours, there)| ours != there)
    {
        return Err(format!(
            "{path} is now another adapter. Plug this link's own back in, or connect again to use that one."
        ));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn port(path: &str, serial: Option<&str>) -> Port {
        let adapter = Adapter {
            vendor: 0x0403,
            product: 0x6001,
            serial: serial.map(str::to_owned),
        };
        Port {
            path: path.into(),
            name: String::new(),
            adapter: Some(adapter),
        }
    }

    #[test]
    fn com10_comes_after_com9() {
        let mut ports = [port("COM10", None), port("COM9", None)];
        sort(&mut ports);
        assert_eq!(ports.map(|port| port.path), ["COM9", "COM10"]);
    }

    #[test]
    fn another_adapter_that_takes_our_name_is_not_ours() {
        let ours = port("COM3", Some("A1"));
        let check = |listed: &[Port]| check_still_ours("COM3", ours.adapter.as_ref(), listed);
        assert!(
            check(&[port("COM3", Some("B2"))])
                .unwrap_err()
                .contains("another adapter")
        );
        assert_eq!(check(&[ours.clone(), port("COM4", Some("B2"))]), Ok(()));
        assert_eq!(check(&[]), Ok(()));
    }

    #[test]
    fn an_adapter_with_no_serial_number_is_not_taken_for_its_twin() {
        let (nameless, twin) = (port("COM3", None).adapter, [port("COM5", None)]);
        for others in [None, Some(&["COM4".to_owned()][..])] {
            assert!(
                find_again("COM3", nameless.as_ref(), &twin, others)
                    .unwrap_err()
                    .contains("may now be COM5")
            );
        }
        assert_eq!(
            find_again("COM5", nameless.as_ref(), &twin, None).unwrap(),
            "COM5"
        );
    }

    #[test]
    fn an_adapter_is_found_under_its_new_name_unless_that_is_ambiguous() {
        let ours = port("COM3", Some("A1")).adapter;
        let swapped = [port("COM3", Some("B2")), port("COM4", Some("A1"))];
        assert_eq!(
            find_again("COM3", ours.as_ref(), &swapped, Some(&[])).unwrap(),
            "COM4"
        );

        let (nameless, twins) = (
            port("COM3", None).adapter,
            [port("COM4", None), port("COM5", None)],
        );
        assert!(
            find_again("COM3", nameless.as_ref(), &twins, Some(&[]))
                .unwrap_err()
                .contains("COM4 or COM5")
        );
        assert_eq!(
            find_again("COM3", nameless.as_ref(), &twins, Some(&["COM4".into()])).unwrap(),
            "COM5"
        );
        assert_eq!(
            find_again(
                "COM3",
                nameless.as_ref(),
                &twins[..1],
                Some(&["COM4".into()])
            )
            .unwrap(),
            "COM3"
        );
    }
}
