//! A USB adapter that is not the one that the project was saved with.

use crate::cli::output::warn;
use crate::link::{Config, Port, Unsettled};

/// A script cannot be asked, and must work on a colleague's laptop, so a wholly new adapter under
/// the saved name gets a warning.
pub(in crate::cli) fn accept_new_adapter(config: Config, listed: &[Port]) -> Config {
    let Some(Unsettled::Stranger(port)) = config.port_trouble(listed) else {
        return config;
    };
    warn(format!(
        "warning: {} is not the adapter that the project was saved with. It is used all the same, \
         so check that its cable leads to this link's displays.",
        port.path
    ));
    Config {
        adapter: port.adapter,
        ..config
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::Adapter;
    use crate::model::Catalog;

    #[test]
    fn a_new_adapter_is_accepted_and_another_links_is_not() {
        let adapter = |serial: &str| {
            Some(Adapter {
                vendor: 1,
                product: 2,
                serial: Some(serial.into()),
            })
        };
        let model = Catalog::load(None).models[0].clone();
        let links = [("COM3", "TOP"), ("COM4", "LOW")].map(|(path, serial)| Config {
            adapter: adapter(serial),
            ..Config::new(path.parse().unwrap(), model.clone())
        });
        for (serial, opens) in [("NEW", true), ("LOW", false)] {
            let listed = [Port {
                path: "COM3".into(),
                name: String::new(),
                adapter: adapter(serial),
            }];
            let top = accept_new_adapter(links[0].among(&links), &listed);
            assert_eq!(top.port_trouble(&listed).is_none(), opens, "{serial}");
        }
    }
}
