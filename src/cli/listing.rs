//! Lists that need no link: the serial ports, and what a model can do.

use super::output::{say, say_json, say_own, say_table, warn};
use crate::link::list_ports;
use crate::model::Model;

pub(super) fn ports(json: bool) {
    let ports = list_ports();
    if json {
        return say_json(
            &ports
                .iter()
                .map(|port| serde_json::json!({ "link": port.path, "name": port.name }))
                .collect::<Vec<_>>(),
        );
    }
    if ports.is_empty() {
        warn(
            "No serial port was found. Plug in the adapter; a port that is not listed can still be given by its path.",
        );
    }
    say_table(
        &ports
            .into_iter()
            .map(|port| [port.path, port.name])
            .collect::<Vec<_>>(),
    );
}

pub(super) fn settings(model: &Model) {
    let wall = model
        .wall
        .as_ref()
        .map_or("no wall commands".into(), |wall| {
            format!("walls up to {0} × {0}", wall.largest)
        });
    say(format!(
        "{}: {}. {} baud, IDs 1-{}, {wall}.",
        model.name, model.title, model.baud, model.highest_id
    ));
    say_own("\nSettings");
    let rows = model.settings.iter().map(|setting| {
        let access = match (setting.is_readable(), setting.is_writable()) {
            (true, true) => "get, set",
            (true, false) => "get",
            _ => "set",
        };
        [
            format!("  {}", setting.name),
            access.into(),
            setting.allowed(),
        ]
    });
    say_table(&rows.collect::<Vec<_>>());
    let keys: Vec<&str> = model.keys.iter().map(|key| key.name.as_str()).collect();
    let actions: Vec<&str> = model
        .actions
        .iter()
        .map(|action| action.name.as_str())
        .collect();
    for (title, names) in [("Keys", keys), ("Actions", actions)]
        .into_iter()
        .filter(|(_, names)| !names.is_empty())
    {
        say_own(format!("\n{title}"));
        say(format!("  {}", names.join(", ")));
    }
}
