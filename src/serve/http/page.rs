//! The phone's page: the files of `assets/page`, built into the program. None holds a secret.

use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse as _, Response};

use crate::protocol::hex;
use crate::serve::access::hash;

pub(crate) struct File {
    pub(crate) name: &'static str,
    media_type: &'static str,
    pub(crate) bytes: &'static [u8],
}

/// `build.rs` lists them.
pub(crate) const FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/page.rs"));

impl File {
    /// A browser asks each time whether its copy is still good, so an update shows at once.
    pub(super) fn response(&self, request: &HeaderMap) -> Response {
        let tag = format!("\"{}\"", hex::spell(&hash(self.bytes)[..12], "", ""));
        let is_held = request
            .get(header::IF_NONE_MATCH)
            .is_some_and(|it| *it == *tag);
        let headers = [
            (header::CONTENT_TYPE, self.media_type),
            (header::CACHE_CONTROL, "no-cache"),
            (header::ETAG, tag.as_str()),
        ];
        if is_held {
            (StatusCode::NOT_MODIFIED, headers).into_response()
        } else {
            (headers, self.bytes).into_response()
        }
    }
}
