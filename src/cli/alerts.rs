//! `alerts`: where word of a project's incidents goes.
//!
//! Addresses are taken as plain text and read here, since clap would quote a bad one whole.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::history::logbook;
use super::output::{say, warn};
use super::{Done, Refusal, Stop};
use crate::model::Catalog;
use crate::project::Project;
use crate::serve::alerts::{self, Address, Webhook, shown};
use crate::store::Logbook;
use crate::text::count;

#[derive(Args)]
pub(super) struct Options {
    /// The project file. The addresses are kept on this computer, and never in the file
    file: PathBuf,
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Send alerts to a webhook, or by mail
    Add {
        #[arg(
            help = "http(s)://..., or smtp(s)://user:password@host:port?from=...&to=... With -, it is read from standard input"
        )]
        url: String,
    },
    /// Number the addresses, without their secrets, and say what is waiting
    List,
    /// Remove an address, and what is waiting for it
    Remove {
        /// Its number in the list
        #[arg(value_name = "N")]
        number: String,
    },
    /// Send a test to every address now, and call the heartbeat
    Test,
    /// Call an address once a minute while all is running
    Heartbeat {
        #[arg(
            value_name = "URL|off",
            help = "http(s)://..., or off. With -, it is read from standard input"
        )]
        url: String,
    },
}

/// Other users of the computer can see a program's arguments, but not its input.
fn typed(url: &str) -> String {
    match url {
        "-" => std::io::stdin()
            .lines()
            .next()
            .and_then(Result::ok)
            .unwrap_or_default(),
        url => url.into(),
    }
}

pub(super) fn run(catalog: &Catalog, options: &Options) -> Done {
    let project = Project::open(&options.file, catalog)?;
    let logbook = &logbook(&options.file)?;
    match &options.action {
        Action::Add { url } => {
            let address = Address::parse(&typed(url))?;
            let is_new = logbook.add_alert_address(address.whole())?;
            say(format!(
                "Alerts go to {address}{}",
                if is_new { "" } else { " already" }
            ));
        }
        Action::List => list(logbook)?,
        Action::Remove { number } => {
            let all = logbook.alert_addresses()?;
            let place = number.parse().ok().and_then(|it: usize| it.checked_sub(1));
            let address = place
                .and_then(|it| all.get(it))
                .ok_or(Refusal::NoSuchAlertAddress)?;
            logbook.remove_alert_address(address.id)?;
            say(format!("Removed {}", shown(&address.url)));
        }
        Action::Test => test(logbook, &project.name)?,
        Action::Heartbeat { url } if url.eq_ignore_ascii_case("off") => {
            alerts::set_heartbeat(logbook, None)?;
            say("The heartbeat is off.");
        }
        Action::Heartbeat { url } => {
            let hook = Webhook::parse(&typed(url))?;
            alerts::set_heartbeat(logbook, Some(&hook))?;
            say(format!("The heartbeat goes to {hook}"));
        }
    }
    Ok(())
}

fn list(logbook: &Logbook) -> Done {
    let all = logbook.alert_addresses()?;
    if all.is_empty() {
        warn("Alerts go nowhere. `alerts FILE add URL` adds an address.");
    }
    for (at, address) in all.iter().enumerate() {
        let state = match (address.waiting, address.problem.as_deref()) {
            (0, _) => String::new(),
            (some, problem) => format!(
                "  {} waiting. {}",
                count(some as usize, "alert"),
                problem.unwrap_or_default()
            ),
        };
        say(format!(
            "{}  {}{}",
            at + 1,
            shown(&address.url),
            state.trim_end()
        ));
    }
    if let Some(url) = alerts::heartbeat(logbook)? {
        say(format!("heartbeat  {}", shown(&url)));
    }
    Ok(())
}

fn test(logbook: &Logbook, site: &str) -> Done {
    let all = alerts::test(logbook, site)?;
    if all.is_empty() {
        return Err(Refusal::NoAlertAddress.into());
    }
    let mut done = Ok(());
    for tested in all {
        match tested.result {
            Ok(()) => say(format!("Sent to {}", tested.address)),
            Err(problem) => {
                warn(format!("error: Not sent to {}: {problem}", tested.address));
                done = Err(Stop::Explained);
            }
        }
    }
    done
}
