//! The HTTP API and the phone's page. `assets/openapi.json` describes it, and is promised for good.

mod auth;
mod body;
mod error;
mod events;
mod once;
mod origin;
pub(crate) mod page;
pub(super) mod routes;
mod view;

use std::sync::Arc;

use axum::http::{HeaderValue, Request, header};
use axum::response::{IntoResponse as _, Response};
use hyper::body::Incoming;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};

use super::allowance::Allowance;
use super::connections::{Connections, Impatient, Peer, close_gently};
use super::limits;
use super::owner::Owner;
use crate::store::Logbook;
use crate::store::access::Hash;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    font-src 'self'; connect-src 'self'; manifest-src 'self'; base-uri 'none'; \
    form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

pub(in crate::serve) struct Service {
    owner: Owner,
    host_names: Vec<String>,
    tokens: auth::Tokens,
    /// By token.
    orders: Allowance<Hash>,
    recent: once::RecentOrders,
    rendered: view::Rendered,
}

impl Service {
    pub(super) fn new(owner: Owner, logbook: Logbook, host_names: &[String]) -> Self {
        Self {
            owner,
            host_names: host_names.to_vec(),
            tokens: auth::Tokens::new(logbook),
            orders: Allowance::new(limits::ORDERS_A_SECOND, limits::ORDERS_AT_ONCE),
            recent: once::RecentOrders::default(),
            rendered: view::Rendered::default(),
        }
    }

    pub(super) async fn listen(self: Arc<Self>, listener: TcpListener) {
        let router = routes::router().with_state(self.clone());
        let refusal = error::no_room();
        let connections = Connections::new(limits::HTTP_CONNECTIONS, refusal.as_bytes());
        let serve = |stream, peer| self.clone().converse(router.clone(), stream, peer);
        connections.accept(listener, |_| true, serve).await;
    }

    async fn converse(self: Arc<Self>, router: axum::Router, mut stream: TcpStream, peer: Peer) {
        let router = TowerToHyperService::new(router);
        let answer = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(peer.clone());
            let admitted = origin::check(request.headers(), &self.host_names);
            let call = admitted.map(|()| router.call(request));
            async move {
                match call {
                    Ok(call) => call.await,
                    Err(refusal) => Ok(refusal.into_response()),
                }
                .map(guarded)
            }
        });
        let io = TokioIo::new(Impatient::new(&mut stream, limits::HTTP_PATIENCE));
        let connection = hyper::server::conn::http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(limits::HTTP_PATIENCE)
            .max_header_size(limits::HEADER_BYTES)
            // A control system may send its order and hang up.
            .half_close(true)
            .serve_connection(io, answer);
        // Whatever went wrong concerns that client alone.
        let _ = connection.await;
        close_gently(stream).await;
    }
}

/// Tells a browser to run nothing but our own files, and to show an answer to no other site.
fn guarded(mut response: Response) -> Response {
    let headers = response.headers_mut();
    for (name, value) in [
        ("content-security-policy", POLICY),
        ("x-content-type-options", "nosniff"),
        ("referrer-policy", "same-origin"),
        ("cross-origin-resource-policy", "same-origin"),
    ] {
        headers.insert(name, HeaderValue::from_static(value));
    }
    let caching = headers.entry(header::CACHE_CONTROL);
    caching.or_insert(HeaderValue::from_static("no-store"));
    response
}
