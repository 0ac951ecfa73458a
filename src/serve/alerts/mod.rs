//! Word of each incident and of its end, by webhook and by mail, and the heartbeat.
//!
//! The store fills the outbox. An address holds secrets, so nothing here prints one whole.

mod address;
mod courier;
mod lane;
mod letter;
mod mail;
#[cfg(test)]
mod tests;
mod webhook;

use std::time::Duration;

pub(crate) use address::{Address, BadAddress, MailFields, Webhook, shown};
pub(crate) use courier::Courier;
#[cfg(test)]
pub(crate) use lane::Outbox;
use letter::Letter;

use crate::store::{Logbook, StoreError};

/// For a whole webhook call, and for each step of a mail.
const PATIENCE: Duration = Duration::from_secs(15);
const HEARTBEAT_KEY: &str = "heartbeat";

/// Why something did not arrive, and what to try. It holds no secret.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Undelivered(String);

impl Undelivered {
    fn of_connection(error: &std::io::Error) -> Self {
        use std::io::ErrorKind::{ConnectionRefused, TimedOut, WouldBlock};

        match error.kind() {
            ConnectionRefused => {
                Self("The connection was refused. Check the port, and that the server runs.".into())
            }
            TimedOut | WouldBlock => Self::silence(),
            _ => match error.get_ref().and_then(|it| it.downcast_ref()) {
                Some(error) => Self::of_encryption(error),
                None => Self(format!(
                    "The connection failed: {error}. Check the host's name and the network."
                )),
            },
        }
    }

    fn of_encryption(error: &rustls::Error) -> Self {
        let cure = match error {
            rustls::Error::InvalidCertificate(_) => {
                "Check the host's name and this computer's clock, or add the server's authority to the system's certificates."
            }
            _ => "Check that this port takes TLS.",
        };
        Self(format!("The encryption failed: {error}. {cure}"))
    }

    fn silence() -> Self {
        Self(
            "The server did not answer in time. Check the address, the port and the firewall."
                .into(),
        )
    }
}

/// Sends `letter` to an address as the store has it.
fn deliver(url: &str, letter: &Letter) -> Result<(), Undelivered> {
    match Address::parse(url).map_err(|error| Undelivered(error.to_string()))? {
        Address::Webhook(hook) => webhook::post(&hook, letter, PATIENCE),
        Address::Mail(server) => mail::send(&server, letter, PATIENCE),
    }
}

fn beat(url: &str) -> Result<(), Undelivered> {
    let hook = Webhook::parse(url).map_err(|error| Undelivered(error.to_string()))?;
    webhook::call(&hook, PATIENCE)
}

/// The address that is called while all is running.
pub(crate) fn heartbeat(logbook: &Logbook) -> Result<Option<String>, StoreError> {
    logbook.try_setting(HEARTBEAT_KEY)
}

pub(crate) fn set_heartbeat(logbook: &Logbook, hook: Option<&Webhook>) -> Result<(), StoreError> {
    logbook.set_setting(HEARTBEAT_KEY, hook.map(|it| it.url.as_str()))
}

/// How one address took a test.
pub(crate) struct Tested {
    /// Without its secrets.
    pub(crate) address: String,
    pub(crate) result: Result<(), Undelivered>,
}

/// Sends a test to every address at once, past the outbox, and calls the heartbeat.
pub(crate) fn test(logbook: &Logbook, site: &str) -> Result<Vec<Tested>, StoreError> {
    let (addresses, heartbeat) = (logbook.alert_addresses()?, heartbeat(logbook)?);
    let letter = &Letter::test(site, jiff::Timestamp::now());
    Ok(std::thread::scope(|scope| {
        let alerts = addresses.iter().map(|it| {
            (
                shown(&it.url),
                scope.spawn(move || deliver(&it.url, letter)),
            )
        });
        let beats = heartbeat.iter().map(|url| {
            (
                format!("{} (heartbeat)", shown(url)),
                scope.spawn(move || beat(url)),
            )
        });
        let tries: Vec<_> = alerts.chain(beats).collect();
        let crashed = |_| {
            Err(Undelivered(
                "It stopped on a fault in Wallwright. Please report it.".into(),
            ))
        };
        let tested = tries.into_iter().map(|(address, thread)| Tested {
            address,
            result: thread.join().unwrap_or_else(crashed),
        });
        tested.collect()
    }))
}
