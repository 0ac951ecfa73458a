//! Accepting connections, so that clients who send nothing or never read cost the others nothing.

use std::collections::VecDeque;
use std::io;
use std::net::IpAddr;
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt as _, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::task::AbortHandle;
use tokio::time::{Sleep, sleep, timeout};

/// The other end of one connection.
#[derive(Clone)]
pub(super) struct Peer {
    pub(super) address: IpAddr,
    is_known: Arc<AtomicBool>,
}

impl Peer {
    /// It has shown its right to be here, and so never has to make room.
    pub(super) fn recognise(&self) {
        self.is_known.store(true, Ordering::Relaxed);
    }
}

/// The open connections of one protocol.
pub(super) struct Connections {
    most: usize,
    /// What a client is told when there is no room.
    refusal: Arc<[u8]>,
    /// The oldest first.
    open: Mutex<VecDeque<(Peer, AbortHandle)>>,
    /// A refusal holds its socket for a moment too.
    refusing: Arc<Semaphore>,
}

impl Connections {
    pub(super) fn new(most: usize, refusal: &[u8]) -> Self {
        Self {
            most,
            refusal: refusal.into(),
            open: Mutex::default(),
            refusing: Arc::new(Semaphore::new(32)),
        }
    }

    /// Gives each connection from an address that `admits` to `serve`, for ever.
    pub(super) async fn accept<Serving: Future<Output = ()> + Send + 'static>(
        &self,
        listener: TcpListener,
        admits: impl Fn(IpAddr) -> bool,
        serve: impl Fn(TcpStream, Peer) -> Serving,
    ) {
        loop {
            let Ok((stream, from)) = listener.accept().await else {
                // Most likely the system is out of files, and asking again at once would spin.
                sleep(Duration::from_millis(50)).await;
                continue;
            };
            let peer = Peer {
                address: from.ip().to_canonical(),
                is_known: Arc::default(),
            };
            if admits(peer.address) {
                // Without it, an answer is only slower.
                let _ = stream.set_nodelay(true);
                self.seat(stream, peer, &serve);
            }
            // A flood of connections must not keep those that are open from their turn.
            tokio::task::yield_now().await;
        }
    }

    fn seat<Serving: Future<Output = ()> + Send + 'static>(
        &self,
        stream: TcpStream,
        peer: Peer,
        serve: impl Fn(TcpStream, Peer) -> Serving,
    ) {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        open.retain(|(_, task)| !task.is_finished());
        if open.len() >= self.most {
            let mut peers = open.iter().map(|(peer, _)| peer);
            let stranger = peers.position(|it| !it.is_known.load(Ordering::Relaxed));
            match stranger.and_then(|at| open.remove(at)) {
                Some((_, task)) => task.abort(),
                None => return self.refuse(stream),
            }
        }
        let task = tokio::spawn(serve(stream, peer.clone()));
        open.push_back((peer, task.abort_handle()));
    }

    fn refuse(&self, mut stream: TcpStream) {
        let Ok(permit) = self.refusing.clone().try_acquire_owned() else {
            return;
        };
        let refusal = self.refusal.clone();
        tokio::spawn(async move {
            // It fits the buffer of any new socket, so this does not wait.
            if stream.write_all(&refusal).await.is_ok() {
                close_gently(stream).await;
            }
            drop(permit);
        });
    }
}

/// Closing a socket with unread bytes resets it, and the peer may then lose our last answer.
pub(super) async fn close_gently(mut stream: TcpStream) {
    let drain = async {
        stream.shutdown().await?;
        tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
    };
    // It is closed whatever comes of that.
    let _ = timeout(Duration::from_secs(1), drain).await;
}

/// A stream whose writes fail once the peer has taken nothing for too long.
pub(super) struct Impatient<Stream> {
    stream: Stream,
    patience: Duration,
    stalled: Option<Pin<Box<Sleep>>>,
}

impl<Stream> Impatient<Stream> {
    pub(super) fn new(stream: Stream, patience: Duration) -> Self {
        Self {
            stream,
            patience,
            stalled: None,
        }
    }
}

impl<Stream: AsyncRead + Unpin> AsyncRead for Impatient<Stream> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl<Stream: AsyncWrite + Unpin> AsyncWrite for Impatient<Stream> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write(context, bytes);
        if written.is_ready() {
            self.stalled = None;
            return written;
        }
        let patience = self.patience;
        let stalled = self
            .stalled
            .get_or_insert_with(|| Box::pin(sleep(patience)));
        let over = stalled.as_mut().poll(context);
        over.map(|()| Err(io::ErrorKind::TimedOut.into()))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::AsyncReadExt as _;

    use super::*;

    fn run(test: impl Future<Output = ()>) {
        let mut builder = tokio::runtime::Builder::new_current_thread();
        let runtime = builder.enable_all().build().unwrap();
        let bounded = async { timeout(Duration::from_secs(30), test).await };
        runtime.block_on(bounded).unwrap();
    }

    #[test]
    fn a_peer_that_never_reads_is_given_up() {
        run(async {
            let (ours, _theirs) = tokio::io::duplex(16);
            let mut stream = Impatient::new(ours, Duration::from_millis(1));
            stream.write_all(&[0; 16]).await.unwrap();
            let error = stream.write_all(&[0]).await.unwrap_err();
            assert_eq!(error.kind(), io::ErrorKind::TimedOut);
        });
    }

    #[test]
    fn a_silent_stranger_makes_room_and_a_known_client_never_does() {
        run(async {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let address = listener.local_addr().unwrap();
            tokio::spawn(async move {
                let echo = |mut stream: TcpStream, peer: Peer| async move {
                    while let Ok(byte) = stream.read_u8().await {
                        peer.recognise();
                        stream.write_u8(byte).await.unwrap();
                    }
                };
                let connections = Connections::new(2, b"F");
                connections.accept(listener, |_| true, echo).await;
            });
            let connect = async || TcpStream::connect(address).await.unwrap();
            let ask = async |stream: &mut TcpStream| {
                stream.write_u8(b'?').await.unwrap();
                stream.read_u8().await.unwrap()
            };
            let mut first = connect().await;
            assert_eq!(ask(&mut first).await, b'?');
            let mut silent = connect().await;
            let mut second = connect().await;
            assert_eq!(ask(&mut second).await, b'?');
            assert!(silent.read_u8().await.is_err());
            assert_eq!(ask(&mut connect().await).await, b'F');
            assert_eq!(ask(&mut first).await, b'?');
        });
    }
}
