//! Keeping out the pages of other sites, which a browser on our network would run.
//!
//! Such a page either calls our address, and the browser then names it in `Origin`, or it points
//! its own name at our address, and that name then stands in `Host`.

use std::net::IpAddr;

use axum::http::{HeaderMap, StatusCode};

use super::error::ApiError;

/// `authority` without its port.
fn host_of(authority: &str) -> &str {
    let end = match authority.strip_prefix('[') {
        Some(rest) => rest.split_once(']'),
        None => authority.split_once(':'),
    };
    end.map_or(authority, |(host, _)| host)
}

fn is_ours(host: &str, names: &[String]) -> bool {
    let mut names = names.iter().map(String::as_str).chain(["localhost"]);
    host.parse::<IpAddr>().is_ok() || names.any(|name| name.eq_ignore_ascii_case(host))
}

pub(super) fn check(headers: &HeaderMap, names: &[String]) -> Result<(), ApiError> {
    let text = |name| headers.get(name).map(|it| it.to_str().unwrap_or_default());
    // Every browser sends one. A plain control system may not.
    let host = text("host");
    if host.is_some_and(|host| !is_ours(host_of(host), names)) {
        return Err(ApiError::new(
            StatusCode::FORBIDDEN,
            "Wallwright does not answer to that host name. Use the computer's address, or list \
             the name in WALLWRIGHT_HOSTS.",
        ));
    }
    let Some(origin) = text("origin") else {
        return Ok(());
    };
    let both = origin.split_once("://").zip(host);
    let is_same = both.is_some_and(|((_, origin), host)| origin.eq_ignore_ascii_case(host));
    // A TLS proxy puts our address in `Host`. Over TLS, the browser itself says whose page asks,
    // in a header that no page can set.
    if is_same || text("sec-fetch-site") == Some("same-origin") {
        return Ok(());
    }
    Err(ApiError::new(
        StatusCode::FORBIDDEN,
        "A page from another site may not use Wallwright. Open Wallwright's own page.",
    ))
}
