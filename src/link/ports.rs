//! The list of serial ports, and what their USB adapters say about themselves.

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn com10_comes_after_com9() {
        let mut ports = ["COM10", "COM9"].map(|path| Port {
            path: path.into(),
            name: String::new(),
            adapter: None,
        });
        sort(&mut ports);
        assert_eq!(ports.map(|port| port.path), ["COM9", "COM10"]);
    }
}
