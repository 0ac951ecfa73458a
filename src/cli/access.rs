//! `access`: who may use a site over the network.

use std::io::IsTerminal as _;
use std::path::PathBuf;

use clap::{Args, Subcommand};
use jiff::Timestamp;
use serde_json::json;

use super::Done;
use super::output::{say, say_json, say_own, say_table, warn};
use crate::model::Catalog;
use crate::project::Project;
use crate::serve::access::{self, CODE_MINUTES};
use crate::serve::{self, QrPicture, pairing_url, reachable_at};
use crate::store::access::{AccessRole, Device};
use crate::store::{Logbook, Store, data_folder};

#[derive(Args)]
pub(super) struct Access {
    /// The project file
    file: PathBuf,
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Make a token for a program, and print it. It is never shown again
    Add {
        /// What it is listed as, here and in the history
        name: String,
        /// What it may do
        #[arg(long, value_enum, ignore_case = true, default_value = "operate")]
        role: AccessRole,
    },
    /// Print a QR code that pairs one phone, and its address
    Pair {
        /// What the phone may do
        #[arg(long, value_enum, ignore_case = true, default_value = "operate")]
        role: AccessRole,
        /// Where the phone finds this computer, or the https address of a proxy [default: where
        /// the project was last served]
        #[arg(long, value_name = "HOST:PORT")]
        address: Option<String>,
    },
    /// List the phones and programs that have access
    List {
        /// Print one JSON array
        #[arg(long)]
        json: bool,
    },
    /// Take a phone's or a program's access away, at once
    Revoke {
        /// As in `list`
        name: String,
    },
}

pub(super) fn run(catalog: &Catalog, options: Access) -> Done {
    let project = Project::open(&options.file, catalog)?;
    let folder = data_folder().ok_or(access::AccessError::NoFolder)?;
    let logbook = Store::in_folder(&folder).logbook(&options.file);
    match options.action {
        Action::Add { name, role } => say(access::add(&logbook, &name, role)?),
        Action::Pair { role, address } => pair(&logbook, role, address)?,
        Action::List { json } => list(&access::devices(&logbook)?, &project, json),
        Action::Revoke { name } => access::revoke(&logbook, &name)?,
    }
    Ok(())
}

fn places(logbook: &Logbook) -> Vec<String> {
    let listener = serve::last_served(logbook).unwrap_or_else(|| {
        let usual = serve::USUAL_ADDRESS;
        warn(format!(
            "This project has not been served yet. Start `wallwright-cli run FILE --listen {usual}`."
        ));
        usual
    });
    if listener.ip().is_loopback() {
        warn("Only this computer can reach that address. For a phone, listen on 0.0.0.0.");
    }
    reachable_at(listener)
        .iter()
        .map(ToString::to_string)
        .collect()
}

fn pair(logbook: &Logbook, role: AccessRole, address: Option<String>) -> Done {
    let places = address.map_or_else(|| places(logbook), |it| vec![it]);
    let code = access::new_code(logbook, role, Timestamp::now())?;
    let url = pairing_url(&places[0], &code);
    if let Some(picture) = QrPicture::of(&url) {
        draw(&picture);
    }
    say(url);
    warn(format!(
        "Scan it with the phone's camera. It works once, for {CODE_MINUTES} minutes."
    ));
    if places.len() > 1 {
        let others = places[1..].join(", ");
        warn(format!(
            "For a phone on another network, give --address with one of: {others}."
        ));
    }
    Ok(())
}

/// Two rows to a line, which makes the modules square. The blocks are the light modules, as suits
/// most terminals, and on a terminal the colours are set to make sure of that.
fn draw(picture: &QrPicture) {
    let (before, after) = if std::io::stdout().is_terminal() && cfg!(unix) {
        ("\x1b[97;40m", "\x1b[0m")
    } else {
        ("", "")
    };
    for y in (0..picture.side()).step_by(2) {
        let block = |x| match (picture.is_dark(x, y), picture.is_dark(x, y + 1)) {
            (false, false) => '█',
            (false, true) => '▀',
            (true, false) => '▄',
            (true, true) => ' ',
        };
        let line: String = (0..picture.side()).map(block).collect();
        say_own(format!("{before}{line}{after}"));
    }
}

fn list(devices: &[Device], project: &Project, as_json: bool) {
    if as_json {
        let row =
            |it: &Device| json!({"name": it.name, "role": it.role, "last_used": it.last_used});
        return say_json(&devices.iter().map(row).collect::<Vec<_>>());
    }
    if devices.is_empty() {
        warn("Nothing has access. `pair` adds a phone, and `add NAME` a program.");
    }
    let zone = project.schedule.time_zone();
    let row = |device: &Device| {
        let role = match device.role {
            AccessRole::View => "view",
            AccessRole::Operate => "operate",
        };
        [
            device.name.clone(),
            role.into(),
            access::last_use(device, &zone),
        ]
    };
    say_table(&devices.iter().map(row).collect::<Vec<_>>());
}
