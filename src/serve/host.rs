//! Serving, for a site's owner: the listeners that it was started with, and the one that Remote
//! access has turned on.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::{Listeners, Reply, ServeError, Server};
use crate::engine::Wake;
use crate::site::{Request, Revision, Site, Snapshot};
use crate::store::{Logbook, StoreError};

pub(crate) const USUAL_PORT: u16 = 8740;
pub(crate) const USUAL_ADDRESS: SocketAddr =
    SocketAddr::new(IpAddr::V4(Ipv4Addr::UNSPECIFIED), USUAL_PORT);

const REMOTE_ACCESS: &str = "remote-access";
const LAST_SERVED: &str = "last-served";

/// How often a changed setting is looked for, and a port that was taken is tried again.
const GLANCE: Duration = Duration::from_millis(500);
/// A port that passes from one program to the next is taken for a moment, and that is no news.
const HANDOVER: Duration = Duration::from_secs(2);

/// Where the program in charge is to listen. `None` while Remote access is off.
pub(crate) fn remote_access(logbook: &Logbook) -> Option<SocketAddr> {
    logbook.setting(REMOTE_ACCESS)?.parse().ok()
}

pub(crate) fn set_remote_access(
    logbook: &Logbook,
    address: Option<SocketAddr>,
) -> Result<(), StoreError> {
    logbook.set_setting(REMOTE_ACCESS, address.map(|it| it.to_string()).as_deref())?;
    logbook.renew_access_stamp();
    Ok(())
}

/// Where a program listens for HTTP, or last did.
pub(crate) fn last_served(logbook: &Logbook) -> Option<SocketAddr> {
    logbook.setting(LAST_SERVED)?.parse().ok()
}

fn start(listeners: &Listeners, logbook: &Logbook, wake: &Wake) -> Result<Server, ServeError> {
    let server = Server::start(listeners, logbook, wake.clone())?;
    if let Some(address) = server.http_address()
        && last_served(logbook) != Some(address)
    {
        // Without it, `access pair` must be told the address.
        let _ = logbook.set_setting(LAST_SERVED, Some(&address.to_string()));
    }
    Ok(server)
}

/// Wakes the owner when another program may have changed the setting, and while a port is awaited.
struct Lookout {
    is_awaiting_port: Arc<AtomicBool>,
    _alive: mpsc::Sender<()>,
}

impl Lookout {
    fn start(logbook: &Logbook, wake: Wake) -> Self {
        let is_awaiting_port = Arc::new(AtomicBool::new(false));
        let is_awaiting = is_awaiting_port.clone();
        let (alive, ended) = mpsc::channel();
        let logbook = logbook.for_thread();
        let mut seen = logbook.access_stamp();
        std::thread::spawn(move || {
            while ended.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {
                let before = std::mem::replace(&mut seen, logbook.access_stamp());
                if before != seen || is_awaiting.load(Ordering::Relaxed) {
                    wake();
                }
            }
        });
        Self {
            is_awaiting_port,
            _alive: alive,
        }
    }
}

enum Listening {
    No,
    Yes(Server),
    Failing {
        since: Instant,
        tried: Instant,
        error: ServeError,
        is_told: bool,
    },
}

/// Remote access, while this program is the one to serve it.
struct Following {
    lookout: Lookout,
    /// As it was when `address` was read.
    stamp: Option<Vec<u8>>,
    address: Option<SocketAddr>,
    listening: Listening,
}

pub(crate) struct Host {
    logbook: Logbook,
    wake: Wake,
    own: Option<Server>,
    following: Option<Following>,
    /// The site's revision that every server has been told.
    published: Option<Revision>,
    latest: Option<Arc<Snapshot>>,
}

impl Host {
    /// It listens nowhere so far.
    pub(crate) fn new(logbook: Logbook, wake: Wake) -> Self {
        Self {
            logbook,
            wake,
            own: None,
            following: None,
            published: None,
            latest: None,
        }
    }

    /// Opens the listeners that were named on the command line.
    pub(crate) fn listen(&mut self, listeners: &Listeners) -> Result<(), ServeError> {
        if listeners.http.is_some() || !listeners.pjlink.ports.is_empty() {
            self.own = Some(start(listeners, &self.logbook, &self.wake)?);
            self.published = None;
        }
        Ok(())
    }

    /// Listens as Remote access says, if this program `is_to_serve`. Call it at every wake. Gives
    /// a sentence when that has begun, or keeps failing.
    pub(crate) fn follow_setting(&mut self, is_to_serve: bool) -> Option<String> {
        if !is_to_serve {
            self.following = None;
            return None;
        }
        let Self { logbook, wake, .. } = self;
        let stamp = logbook.access_stamp();
        let following = self.following.get_or_insert_with(|| Following {
            lookout: Lookout::start(logbook, wake.clone()),
            stamp: stamp.clone(),
            address: remote_access(logbook),
            listening: Listening::No,
        });
        if following.stamp != stamp || !logbook.is_lasting() {
            following.stamp = stamp;
            let address = remote_access(logbook);
            if std::mem::replace(&mut following.address, address) != address {
                following.listening = Listening::No;
            }
        }
        let own = self.own.as_ref().and_then(Server::http_address);
        let is_served = |wanted: &SocketAddr| own.is_some_and(|it| it.port() == wanted.port());
        let address = following.address.filter(|it| !is_served(it));
        let news = address.and_then(|it| following.try_to_listen(it, logbook, wake));
        let is_failing = matches!(following.listening, Listening::Failing { .. });
        let is_awaiting_port = &following.lookout.is_awaiting_port;
        is_awaiting_port.store(is_failing, Ordering::Relaxed);
        if news.is_some() {
            self.published = None;
            self.tell_servers();
        }
        news
    }

    fn servers(&self) -> impl Iterator<Item = &Server> {
        let followed = self.following.as_ref().and_then(|it| match &it.listening {
            Listening::Yes(server) => Some(server),
            Listening::No | Listening::Failing { .. } => None,
        });
        self.own.iter().chain(followed)
    }

    pub(crate) fn is_listening(&self) -> bool {
        self.servers().next().is_some()
    }

    /// `http://ADDRESS:PORT` or `pjlink://ADDRESS:PORT`, for each listener.
    pub(crate) fn addresses(&self) -> Vec<String> {
        self.servers().flat_map(Server::addresses).collect()
    }

    /// Why Remote access is on, and nothing listens.
    pub(crate) fn trouble(&self) -> Option<&ServeError> {
        match &self.following.as_ref()?.listening {
            Listening::Failing { error, .. } => Some(error),
            Listening::No | Listening::Yes(_) => None,
        }
    }

    /// For an owner that passes them on. In the order that they came.
    pub(crate) fn take_requests(&self) -> Vec<(Request, Reply)> {
        self.servers().flat_map(Server::take_requests).collect()
    }

    /// For an owner that has its snapshots from another program. With `None` it vouches for none,
    /// and the pages say that they have lost touch.
    pub(crate) fn publish(&mut self, snapshot: Option<Snapshot>) {
        self.published = None;
        self.latest = snapshot.map(Arc::new);
        self.tell_servers();
    }

    fn tell_servers(&self) {
        for server in self.servers() {
            server.publish(self.latest.as_ref());
        }
    }

    /// Gives the requests to `site`, and tells the clients how it stands. Call it at every wake.
    pub(crate) fn serve(&mut self, site: &mut Site) {
        let answer = |(request, reply): (Request, Reply)| (site.serve(request), reply);
        let answers: Vec<_> = self.take_requests().into_iter().map(answer).collect();
        if !answers.is_empty() {
            site.advance();
        }
        // Before the answers, so that a client who then looks sees its order under way.
        if !self.is_listening() {
            self.publish(None);
        } else if self.published != Some(site.revision()) {
            self.publish(Some(site.snapshot()));
            self.published = Some(site.revision());
        }
        for (answer, reply) in answers {
            reply.send(answer);
        }
    }
}

impl Following {
    fn try_to_listen(
        &mut self,
        address: SocketAddr,
        logbook: &Logbook,
        wake: &Wake,
    ) -> Option<String> {
        let now = Instant::now();
        let (since, was_told) = match &self.listening {
            Listening::Yes(_) => return None,
            Listening::Failing { tried, .. } if now < *tried + GLANCE / 2 => return None,
            Listening::Failing { since, is_told, .. } => (*since, *is_told),
            Listening::No => (now, false),
        };
        let listeners = Listeners::new(Some(address), Vec::new(), Vec::new());
        match start(&listeners, logbook, wake) {
            Ok(server) => {
                let news = format!("Remote access is on, at {}.", server.addresses().concat());
                self.listening = Listening::Yes(server);
                Some(news)
            }
            Err(error) => {
                let is_told = now >= since + HANDOVER;
                let news = format!("Remote access does not work. {error}");
                self.listening = Listening::Failing {
                    since,
                    tried: now,
                    error,
                    is_told,
                };
                (is_told && !was_told).then_some(news)
            }
        }
    }
}
