//! The thread that listens. It holds the only async runtime that serves.

use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;

use tokio::net::{TcpListener, TcpSocket};
use tokio::sync::{oneshot, watch};

use super::owner::{Latest, Owner, Reply};
use super::{Listeners, http, pjlink};
use crate::engine::Wake;
use crate::site::{Request, Snapshot};
use crate::store::Logbook;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ServeError {
    #[error("Cannot listen on {0}: {advice}.", advice = advice(.1))]
    Listen(SocketAddr, io::Error),
    #[error(
        "PJLink on {0} would let anyone on the network switch the wall. Set \
         WALLWRIGHT_PJLINK_PASSWORD, or name those who may connect with --pjlink-allow."
    )]
    Unguarded(SocketAddr),
    #[error("The server could not start: {0}. Close some programs, and try again.")]
    Start(#[from] io::Error),
}

fn advice(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::AddrInUse => "another program has that port. Choose another".into(),
        io::ErrorKind::AddrNotAvailable => {
            "this computer does not have that address. 0.0.0.0 stands for all that it has".into()
        }
        io::ErrorKind::PermissionDenied => {
            "the system keeps that port for itself. Choose another, above 1023".into()
        }
        _ => format!("{error}. Choose another address"),
    }
}

/// It listens until it is dropped.
pub(crate) struct Server {
    http: Option<SocketAddr>,
    pjlink: Vec<SocketAddr>,
    snapshots: watch::Sender<Latest>,
    requests: mpsc::Receiver<Vec<(Request, Reply)>>,
    /// Dropping the sender ends the thread.
    thread: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

fn bind(address: SocketAddr) -> Result<(TcpListener, SocketAddr), ServeError> {
    let attempt = || -> io::Result<_> {
        let socket = match address {
            SocketAddr::V4(_) => TcpSocket::new_v4(),
            SocketAddr::V6(_) => TcpSocket::new_v6(),
        }?;
        // So that the port can pass from one program to the next at once. On Windows it can
        // anyway, and the option would let two have it.
        socket.set_reuseaddr(cfg!(unix))?;
        // Left to itself, the system would keep megabytes for each client that does not read.
        socket.set_send_buffer_size(64 * 1024)?;
        socket.bind(address)?;
        let listener = socket.listen(1024)?;
        let bound = listener.local_addr()?;
        Ok((listener, bound))
    };
    attempt().map_err(|error| ServeError::Listen(address, error))
}

impl Server {
    /// `wake` is called when there is a request to take.
    pub(crate) fn start(
        listeners: &Listeners,
        logbook: &Logbook,
        wake: Wake,
    ) -> Result<Self, ServeError> {
        if let Some(address) = listeners.pjlink.unguarded() {
            return Err(ServeError::Unguarded(address));
        }
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .max_blocking_threads(2)
            .build()?;
        let (snapshots, latest) = watch::channel(None);
        let (sender, requests) = mpsc::channel();
        let owner = Owner {
            snapshots: latest,
            requests: sender,
            wake,
        };
        let mut server = Self {
            http: None,
            pjlink: Vec::new(),
            snapshots,
            requests,
            thread: None,
        };
        let context = runtime.enter();
        if let Some(address) = listeners.http {
            let (listener, bound) = bind(address)?;
            server.http = Some(bound);
            let service = http::Service::new(owner.clone(), logbook.clone(), &listeners.host_names);
            runtime.spawn(Arc::new(service).listen(listener));
        }
        let service = Arc::new(pjlink::Service::new(owner, listeners.pjlink.clone()));
        for port in &listeners.pjlink.ports {
            let (listener, bound) = bind(port.address)?;
            server.pjlink.push(bound);
            runtime.spawn(service.clone().listen(listener, port.wall.clone()));
        }
        drop(context);
        let (stop, stopped) = oneshot::channel();
        let thread = std::thread::Builder::new()
            .name("serve".into())
            .spawn(move || _ = runtime.block_on(stopped))?;
        server.thread = Some((stop, thread));
        Ok(server)
    }

    pub(crate) fn http_address(&self) -> Option<SocketAddr> {
        self.http
    }

    /// One for each listener, with the port that it got.
    pub(crate) fn addresses(&self) -> Vec<String> {
        let http = self.http.iter().map(|it| format!("http://{it}"));
        let pjlink = self.pjlink.iter().map(|it| format!("pjlink://{it}"));
        http.chain(pjlink).collect()
    }

    pub(crate) fn publish(&self, snapshot: Option<&Arc<Snapshot>>) {
        self.snapshots.send_if_modified(|latest| {
            let is_new = latest.as_ref() != snapshot;
            if is_new {
                *latest = snapshot.cloned();
            }
            is_new
        });
    }

    /// In the order that they came.
    pub(crate) fn take_requests(&self) -> Vec<(Request, Reply)> {
        let requests = self.requests.try_iter().flatten();
        requests.filter(|(_, reply)| reply.is_awaited()).collect()
    }
}

impl Drop for Server {
    /// The ports are free when it returns.
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.thread.take() {
            drop(stop);
            // A panic there has been reported already.
            let _ = thread.join();
        }
    }
}
