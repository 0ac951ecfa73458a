//! Whose request this is, and slowing down those who guess.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use jiff::Timestamp;
use tokio::task::spawn_blocking;

use super::Service;
use super::error::ApiError;
use crate::serve::access::{self, AccessError, Paired};
use crate::serve::allowance::Allowance;
use crate::serve::connections::Peer;
use crate::serve::limits::{FAILURE_DELAY, FAILURES_A_SECOND, FAILURES_AT_ONCE};
use crate::store::Logbook;
use crate::store::access::{Device, Hash};

/// A device's last use is stored at most this often.
const USE_PERIOD: Duration = Duration::from_mins(1);

/// The devices are read again after this long, though nothing has said that they have changed.
const READING_LIFE: Duration = Duration::from_secs(10);

struct Reading {
    began: Instant,
    stamp: Option<Vec<u8>>,
    devices: Vec<Device>,
}

pub(super) struct Tokens {
    logbook: Logbook,
    /// The last that succeeded.
    reading: tokio::sync::Mutex<Option<Reading>>,
    use_stored: std::sync::Mutex<HashMap<Hash, Instant>>,
    failures: Allowance<IpAddr>,
}

fn too_many_failures() -> ApiError {
    let cause = "Too many tries from this address have failed. Wait a second.";
    ApiError::new(StatusCode::TOO_MANY_REQUESTS, cause)
}

impl Tokens {
    pub(super) fn new(logbook: Logbook) -> Self {
        Self {
            logbook,
            reading: tokio::sync::Mutex::default(),
            use_stored: std::sync::Mutex::default(),
            failures: Allowance::new(FAILURES_A_SECOND, FAILURES_AT_ONCE),
        }
    }

    /// As the store has it now, since another program may add and revoke.
    pub(super) async fn holder(&self, token: &Hash) -> Result<Option<Device>, ApiError> {
        let mut reading = self.reading.lock().await;
        let stamp = self.logbook.access_stamp();
        let is_current = |it: &Reading| it.stamp == stamp && it.began.elapsed() < READING_LIFE;
        if stamp.is_none() || !reading.as_ref().is_some_and(is_current) {
            let began = Instant::now();
            let logbook = self.logbook.clone();
            // While the store is damaged, those who had access keep it.
            if let Ok(Ok(devices)) = spawn_blocking(move || access::devices(&logbook)).await {
                *reading = Some(Reading {
                    began,
                    stamp,
                    devices,
                });
            }
        }
        let devices = &reading.as_ref().ok_or_else(ApiError::no_store)?.devices;
        let holder = access::holder_of(devices, token);
        Ok(holder.inspect(|it| self.note_use(it.token)).cloned())
    }

    fn note_use(&self, token: Hash) {
        let mut all = self
            .use_stored
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if all.get(&token).is_none_or(|it| it.elapsed() >= USE_PERIOD) {
            all.insert(token, Instant::now());
            let logbook = self.logbook.clone();
            spawn_blocking(move || {
                logbook.change_access(|list| list.note_use(&token, Timestamp::now()))
            });
        }
    }

    /// A code is far shorter than a token, so it is not even looked at once an address has used up
    /// its tries.
    pub(super) async fn pair(
        &self,
        from: IpAddr,
        code: String,
        name: String,
    ) -> Result<Paired, ApiError> {
        if !self.failures.spend(from, 1, Instant::now()) {
            return Err(too_many_failures());
        }
        let logbook = self.logbook.clone();
        let paired = spawn_blocking(move || access::pair(&logbook, &code, &name, Timestamp::now()));
        let paired = paired.await.map_err(|_| ApiError::no_store())?;
        if matches!(paired, Err(AccessError::BadCode)) {
            tokio::time::sleep(FAILURE_DELAY).await;
        } else {
            self.failures.refund(&from, 1);
        }
        Ok(paired?)
    }

    /// A good token always passes, so that nobody can lock another out.
    async fn identify(&self, peer: &Peer, token: &str) -> Result<Device, ApiError> {
        let token = access::hash(token.as_bytes());
        if let Some(device) = self.holder(&token).await? {
            peer.recognise();
            return Ok(device);
        }
        if !self.failures.spend(peer.address, 1, Instant::now()) {
            return Err(too_many_failures());
        }
        tokio::time::sleep(FAILURE_DELAY).await;
        let cause = "This token is wrong, or has been revoked. Get a new one at the computer.";
        Err(ApiError::new(StatusCode::UNAUTHORIZED, cause))
    }
}

/// The device whose token came with a request.
pub(super) struct Caller(pub(super) Device);

impl FromRequestParts<Arc<Service>> for Caller {
    type Rejection = ApiError;

    async fn from_request_parts(
        parts: &mut Parts,
        service: &Arc<Service>,
    ) -> Result<Self, ApiError> {
        let given = parts.headers.get(header::AUTHORIZATION);
        let given = given.and_then(|it| it.to_str().ok()?.split_once(' '));
        let bearer = given.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
        let Some(((_, token), peer)) = bearer.zip(parts.extensions.get::<Peer>()) else {
            let cause = "Send the header \"Authorization: Bearer TOKEN\". \
                         `wallwright-cli access FILE add NAME` makes a token.";
            return Err(ApiError::new(StatusCode::UNAUTHORIZED, cause));
        };
        service.tokens.identify(peer, token.trim()).await.map(Self)
    }
}
