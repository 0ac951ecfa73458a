//! `PJLink` class 1, by which a control system drives a wall with the driver that it has for
//! projectors. It is not certified.

mod line;
mod projector;

use std::io;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Instant;

use md5::{Digest as _, Md5};
use subtle::ConstantTimeEq as _;
use tokio::io::{AsyncReadExt as _, AsyncWriteExt as _, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};

pub(crate) use projector::scene_inputs;

use super::allowance::Allowance;
use super::connections::{Connections, Impatient, Peer, close_gently};
use super::limits::{self, PJLINK_PATIENCE, WRONG_PASSWORD};
use super::listeners::Pjlink;
use super::owner::Owner;
use crate::protocol::hex;
use crate::site::{Ask, Rejection, Request};
use line::{Command, Decoder};
use projector::{BAD_PARAMETER, Meaning, Projector, UNAVAILABLE};

type Stream<'a> = BufReader<Impatient<&'a mut TcpStream>>;

pub(super) struct Service {
    owner: Owner,
    settings: Pjlink,
    connections: Connections,
    orders: Allowance<IpAddr>,
    failures: Allowance<IpAddr>,
}

fn digest(challenge: &str, password: &str) -> String {
    hex::spell(&Md5::digest(format!("{challenge}{password}")), "", "").to_lowercase()
}

async fn next_command(stream: &mut Stream<'_>) -> io::Result<Command> {
    let mut decoder = Decoder::default();
    let read = async {
        loop {
            match decoder.push(stream.read_u8().await?) {
                Ok(Some(command)) => return Ok(command),
                Ok(None) => {}
                Err(line::NotPjlink) => return Err(io::Error::from(io::ErrorKind::InvalidData)),
            }
        }
    };
    timeout(PJLINK_PATIENCE, read).await?
}

impl Service {
    pub(super) fn new(owner: Owner, settings: Pjlink) -> Self {
        Self {
            owner,
            settings,
            // The protocol has no word for it, so a client too many is only hung up on.
            connections: Connections::new(limits::PJLINK_CONNECTIONS, b""),
            orders: Allowance::new(limits::ORDERS_A_SECOND, limits::ORDERS_AT_ONCE),
            failures: Allowance::new(limits::FAILURES_A_SECOND, limits::FAILURES_AT_ONCE),
        }
    }

    pub(super) async fn listen(self: Arc<Self>, listener: TcpListener, wall: Option<String>) {
        let serve = |mut stream: TcpStream, peer: Peer| {
            let service = self.clone();
            let wall = wall.clone();
            async move {
                let io = BufReader::new(Impatient::new(&mut stream, PJLINK_PATIENCE));
                // However it ends, that concerns this client alone.
                let _ = service.converse(io, &peer, wall.as_deref()).await;
                close_gently(stream).await;
            }
        };
        let admits = |address| self.settings.admits(address);
        self.connections.accept(listener, admits, serve).await;
    }

    async fn converse(
        &self,
        mut stream: Stream<'_>,
        peer: &Peer,
        wall: Option<&str>,
    ) -> io::Result<()> {
        let mut command = self.greet(&mut stream, peer.address).await?;
        peer.recognise();
        loop {
            let answer = self.answer(&command, peer.address, wall).await;
            let line = format!("%{}{}={answer}\r", command.class, command.name);
            stream.write_all(line.as_bytes()).await?;
            command = next_command(&mut stream).await?;
        }
    }

    /// Gives the first command, if that proves the password.
    async fn greet(&self, stream: &mut Stream<'_>, from: IpAddr) -> io::Result<Command> {
        let Some(password) = &self.settings.password else {
            stream.write_all(b"PJLINK 0\r").await?;
            return next_command(stream).await;
        };
        let random = getrandom::u32().map_err(|_| io::ErrorKind::Other)?;
        let challenge = format!("{random:08x}");
        let greeting = format!("PJLINK 1 {challenge}\r");
        stream.write_all(greeting.as_bytes()).await?;
        let command = next_command(stream).await?;
        // A try too many is not looked at. It gets no ERRA, which a driver may take as final.
        if self.failures.spend(from, WRONG_PASSWORD, Instant::now()) {
            let given = command.digest.as_deref().unwrap_or_default();
            if bool::from(given.ct_eq(digest(&challenge, password).as_bytes())) {
                self.failures.refund(&from, WRONG_PASSWORD);
                return Ok(command);
            }
            sleep(limits::FAILURE_DELAY * WRONG_PASSWORD).await;
            stream.write_all(b"PJLINK ERRA\r").await?;
        }
        Err(io::ErrorKind::PermissionDenied.into())
    }

    async fn answer(&self, command: &Command, from: IpAddr, wall: Option<&str>) -> String {
        let Ok(site) = self.owner.snapshot().await else {
            return UNAVAILABLE.into();
        };
        let meaning = Projector::of(&site, wall).meaning(command);
        match meaning {
            Meaning::Answer(answer) => answer,
            Meaning::Orders(orders) => self.give(orders, from).await.into(),
        }
    }

    /// They go to the owner together, so that it can order the walls along their chains. A wall
    /// that has no use for its order, such as one with no sound, does not fail the others.
    async fn give(&self, orders: Vec<(String, Ask)>, from: IpAddr) -> &'static str {
        if !self.orders.spend(from, 1, Instant::now()) {
            return UNAVAILABLE;
        }
        let request = |(wall, ask)| Request {
            giver: format!("PJLink at {from}"),
            wall,
            ask,
            deadline: None,
        };
        let answers = self
            .owner
            .ask_all(orders.into_iter().map(request).collect());
        let mut outcome = BAD_PARAMETER;
        for answer in answers {
            match answer.given().await {
                Ok(()) => outcome = "OK",
                Err(Rejection::NotNow(_) | Rejection::TooMany(_)) if outcome != "OK" => {
                    outcome = UNAVAILABLE;
                }
                Err(_) => {}
            }
        }
        outcome
    }
}

#[cfg(test)]
mod tests;
