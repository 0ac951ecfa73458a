//! The stream of server-sent events: the site after each change, and a ping to show that it lives.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::response::{IntoResponse as _, Response};
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until, timeout_at};

use super::Service;
use super::auth::Caller;
use super::error::ApiError;
use crate::serve::owner::Latest;
use crate::store::access::Hash;

const PING_PERIOD: Duration = Duration::from_secs(2);
/// Changes that follow each other more closely are told as one.
const LEAST_PAUSE: Duration = Duration::from_millis(40);
/// How soon a quiet stream ends after its token is revoked.
const CHECK_PERIOD: Duration = Duration::from_millis(500);

/// It holds no queue: a slow client gets the latest state when it is ready for more.
struct Stream {
    service: Arc<Service>,
    token: Hash,
    snapshots: watch::Receiver<Latest>,
    told: Bytes,
    rests_until: Instant,
    ping_due: Instant,
}

impl Stream {
    /// `None` ends the stream.
    async fn next(&mut self) -> Option<Vec<u8>> {
        loop {
            sleep_until(self.rests_until).await;
            let limit = self.ping_due.min(Instant::now() + CHECK_PERIOD);
            if let Ok(changed) = timeout_at(limit, self.snapshots.changed()).await {
                changed.ok()?;
            }
            self.service.tokens.holder(&self.token).await.ok()??;
            let events = self.events()?;
            if !events.is_empty() {
                self.rests_until = Instant::now() + LEAST_PAUSE;
                return Some(events);
            }
        }
    }

    fn events(&mut self) -> Option<Vec<u8>> {
        let mut events = Vec::new();
        let snapshot = self.snapshots.borrow_and_update().clone()?;
        let site = self.service.rendered.json_of(&snapshot);
        if site != self.told {
            events = [&b"data: "[..], &site[..], &b"\n\n"[..]].concat();
            self.told = site;
        }
        if Instant::now() >= self.ping_due {
            let time = jiff::Timestamp::now().as_millisecond();
            events.extend(format!("event: ping\ndata: {{\"time\":{time}}}\n\n").bytes());
            self.ping_due = Instant::now() + PING_PERIOD;
        }
        Some(events)
    }
}

pub(super) async fn open(
    State(service): State<Arc<Service>>,
    Caller(device): Caller,
) -> Result<Response, ApiError> {
    service.owner.snapshot().await?;
    let stream = Stream {
        snapshots: service.owner.snapshots.clone(),
        service,
        token: device.token,
        told: Bytes::new(),
        rests_until: Instant::now(),
        ping_due: Instant::now(),
    };
    let events = futures_util::stream::unfold(stream, |mut stream| async move {
        let events = stream.next().await?;
        Some((Ok::<_, Infallible>(events), stream))
    });
    let headers = [
        ("content-type", "text/event-stream"),
        // Or nginx, as a proxy, would hold the events back.
        ("x-accel-buffering", "no"),
    ];
    Ok((headers, Body::from_stream(events)).into_response())
}
