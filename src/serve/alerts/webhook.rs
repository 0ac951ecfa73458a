//! One call of a web address.

use std::sync::Arc;
use std::time::Duration;

use ureq::http::Response;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Body, Error, RequestBuilder};

use super::{Letter, Undelivered, Webhook};

fn agent(hook: &Webhook, patience: Duration) -> Agent {
    #[expect(
        deprecated,
        reason = "it has no post-quantum keys, but builds for every target with only a C compiler"
    )]
    let provider = rustls::crypto::ring::default_provider();
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(provider))
        .root_certs(RootCerts::PlatformVerifier);
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .timeout_global(Some(patience))
        .http_status_as_error(false)
        // A redirect would turn a POST into a GET, which succeeds and tells nobody.
        .max_redirects(0)
        .user_agent(concat!("Wallwright/", env!("CARGO_PKG_VERSION")));
    let config = if hook.is_local() {
        config.proxy(None)
    } else {
        config
    };
    config.build().new_agent()
}

/// Without the login, which ureq would send with its percent signs, and without the fragment.
fn target(hook: &Webhook) -> String {
    let url = &hook.url;
    format!(
        "{}://{}",
        url.scheme(),
        &url[url::Position::BeforeHost..url::Position::AfterQuery]
    )
}

pub(super) fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let mut text = String::new();
    for group in bytes.chunks(3) {
        let bits = (0..3).fold(0, |bits, at| {
            bits << 8 | usize::from(*group.get(at).unwrap_or(&0))
        });
        let digit = |at: usize| char::from(DIGITS[(bits >> (18 - 6 * at)) & 63]);
        text.extend((0..4).map(|at| if at <= group.len() { digit(at) } else { '=' }));
    }
    text
}

fn logged_in<B>(request: RequestBuilder<B>, hook: &Webhook) -> RequestBuilder<B> {
    match hook.login() {
        Some((user, password)) => {
            let login = base64(format!("{user}:{password}").as_bytes());
            request.header("Authorization", format!("Basic {login}"))
        }
        None => request,
    }
}

pub(super) fn post(hook: &Webhook, letter: &Letter, patience: Duration) -> Result<(), Undelivered> {
    let request = logged_in(agent(hook, patience).post(target(hook)), hook)
        .header("Content-Type", "application/json")
        .header("Idempotency-Key", &letter.id);
    judge(request.send(letter.json.to_string()))
}

pub(super) fn call(hook: &Webhook, patience: Duration) -> Result<(), Undelivered> {
    judge(logged_in(agent(hook, patience).get(target(hook)), hook).call())
}

/// Only errors that cannot quote the address keep their own words.
fn judge(answer: Result<Response<Body>, Error>) -> Result<(), Undelivered> {
    let status = answer.map(|it| it.status()).map_err(|error| match error {
        Error::Io(error) => Undelivered::of_connection(&error),
        Error::Rustls(error) => Undelivered::of_encryption(&error),
        Error::Timeout(_) => Undelivered::silence(),
        Error::HostNotFound => {
            Undelivered("The host was not found. Check its name and the network.".into())
        }
        Error::ConnectProxyFailed(_) | Error::InvalidProxyUrl => {
            Undelivered("The proxy failed. Check HTTPS_PROXY and HTTP_PROXY.".into())
        }
        _ => Undelivered("No web server answered. Check the address and the port.".into()),
    })?;
    let cure = match status.as_u16() {
        200..=299 => return Ok(()),
        300..=399 => "Give the address that it redirects to.",
        408 | 429 | 500.. => "It may be down or busy.",
        _ => "Check the address, and that it is still valid.",
    };
    Err(Undelivered(format!("The server answered {status}. {cure}")))
}
