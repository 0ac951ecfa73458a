//! The names by which programs tell that they mean the same line, or the same project.

use std::collections::HashMap;
use std::net::ToSocketAddrs as _;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use crate::engine::Wake;
use crate::link::{Endpoint, Socket, listed_name};

/// A line waits this long for its host's addresses, and then goes by its spelling alone.
const LOOK_UP: Duration = Duration::from_secs(1);
/// A symbolic link may have come, with its adapter.
const PORT_AGE: Duration = Duration::from_secs(2);
const HOST_AGE: Duration = Duration::from_mins(5);

/// A project's file, by the one path that all others lead to.
pub(crate) fn project_name(file: &Path) -> String {
    let real = std::fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
    real.to_string_lossy().into()
}

struct Entry {
    /// Sorted. Empty while the first look-up is under way.
    names: Vec<String>,
    asked_at: Instant,
    look_up: Option<Receiver<Vec<String>>>,
}

/// Every name of each line: a port's path and where it leads, or a host and its addresses.
pub(super) struct LineNames {
    entries: HashMap<Endpoint, Entry>,
    wake: Wake,
}

fn spelled(endpoint: &Endpoint) -> String {
    match endpoint.socket() {
        Some(socket) => format!("socket {socket}").to_lowercase(),
        None => format!("port {endpoint}"),
    }
}

/// On a thread, since the resolver may take long.
fn look_up(socket: Socket, wake: Wake) -> Receiver<Vec<String>> {
    let (sender, found) = mpsc::channel();
    std::thread::spawn(move || {
        let addresses = (socket.host.as_str(), socket.port)
            .to_socket_addrs()
            .into_iter()
            .flatten();
        if sender
            .send(addresses.map(|it| format!("socket {it}")).collect())
            .is_ok()
        {
            wake();
        }
    });
    found
}

impl Entry {
    fn set(&mut self, endpoint: &Endpoint, mut names: Vec<String>) {
        names.push(spelled(endpoint));
        names.sort();
        names.dedup();
        self.names = names;
    }

    fn ask(&mut self, endpoint: &Endpoint, wake: &Wake) {
        self.asked_at = Instant::now();
        match (endpoint, endpoint.socket()) {
            (Endpoint::Serial(path), _) => {
                self.set(endpoint, vec![format!("port {}", listed_name(path))]);
            }
            (_, Some(socket)) if socket.host.parse::<std::net::IpAddr>().is_err() => {
                self.look_up = Some(look_up(socket.clone(), wake.clone()));
            }
            _ => self.set(endpoint, Vec::new()),
        }
    }

    fn refresh(&mut self, endpoint: &Endpoint, wake: &Wake) {
        let age = self.asked_at.elapsed();
        let oldest = if endpoint.socket().is_some() {
            HOST_AGE
        } else {
            PORT_AGE
        };
        match self.look_up.as_ref().map(Receiver::try_recv) {
            Some(Err(TryRecvError::Empty)) if self.names.is_empty() && age > LOOK_UP => {
                self.set(endpoint, Vec::new());
            }
            Some(Err(TryRecvError::Empty)) => {}
            Some(found) => {
                self.look_up = None;
                self.set(endpoint, found.unwrap_or_default());
            }
            None if self.names.is_empty() || age > oldest => self.ask(endpoint, wake),
            None => {}
        }
    }
}

impl LineNames {
    pub(super) fn new(wake: Wake) -> Self {
        Self {
            entries: HashMap::new(),
            wake,
        }
    }

    /// Keeps the names of these lines up to date, and forgets all others.
    pub(super) fn follow(&mut self, lines: &[Endpoint]) {
        self.entries.retain(|endpoint, _| lines.contains(endpoint));
        for endpoint in lines {
            let new = || Entry {
                names: Vec::new(),
                asked_at: Instant::now(),
                look_up: None,
            };
            self.entries
                .entry(endpoint.clone())
                .or_insert_with(new)
                .refresh(endpoint, &self.wake);
        }
    }

    /// Empty until they are known.
    pub(super) fn of(&self, endpoint: &Endpoint) -> &[String] {
        self.entries.get(endpoint).map_or(&[], |entry| &entry.names)
    }
}
