//! Reading a request's JSON, with errors that name the field.

use std::ops::RangeInclusive;

use axum::body::Body;
use axum::http::StatusCode;
use futures_util::StreamExt as _;
use serde_json::{Map, Value};

use super::error::ApiError;
use crate::serve::limits::{BODY_BYTES, HTTP_PATIENCE};

/// The fields of a body that have not been taken yet.
pub(super) struct Fields(Map<String, Value>);

fn malformed(cause: impl Into<String>) -> ApiError {
    ApiError::new(StatusCode::BAD_REQUEST, cause)
}

async fn bytes_of(body: Body) -> Result<Vec<u8>, ApiError> {
    let too_large = || {
        let cause = format!("A body may have at most {BODY_BYTES} bytes.");
        ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, cause)
    };
    if hyper::body::Body::size_hint(&body).lower() > BODY_BYTES as u64 {
        return Err(too_large());
    }
    let mut pieces = body.into_data_stream();
    let mut bytes = Vec::new();
    while let Some(piece) = pieces.next().await {
        bytes.extend(piece.map_err(|_| malformed("The body was cut off. Send it again."))?);
        if bytes.len() > BODY_BYTES {
            return Err(too_large());
        }
    }
    Ok(bytes)
}

impl Fields {
    /// `Content-Type` does not count: curl and many control systems send a wrong one, and a
    /// browser's form has no token. No body at all is an object with no fields.
    pub(super) async fn read(body: Body) -> Result<Self, ApiError> {
        let bytes = tokio::time::timeout(HTTP_PATIENCE, bytes_of(body)).await;
        let bytes =
            bytes.map_err(|_| malformed("The body did not arrive. Check its length."))??;
        if bytes.is_empty() {
            return Ok(Self(Map::new()));
        }
        match serde_json::from_slice(&bytes) {
            Ok(Value::Object(fields)) => Ok(Self(fields)),
            Ok(_) => Err(ApiError::invalid(
                "The body must be a JSON object, in braces.",
            )),
            Err(error) => Err(malformed(format!("The body is not JSON: {error}."))),
        }
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    fn take<T>(
        &mut self,
        name: &str,
        kind: &str,
        read: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<T, ApiError> {
        let value = self.0.remove(name).as_ref().and_then(read);
        value.ok_or_else(|| ApiError::invalid(format!("The body needs \"{name}\", as {kind}.")))
    }

    pub(super) fn text(&mut self, name: &str) -> Result<String, ApiError> {
        self.take(name, "a string", |it| it.as_str().map(str::to_owned))
    }

    pub(super) fn switch(&mut self, name: &str) -> Result<bool, ApiError> {
        self.take(name, "true or false", Value::as_bool)
    }

    /// `40.0` is whole too, and templates write it so.
    pub(super) fn whole(&mut self, name: &str, range: RangeInclusive<u8>) -> Result<u8, ApiError> {
        let kind = format!("a whole number from {} to {}", range.start(), range.end());
        let range = f64::from(*range.start())..=f64::from(*range.end());
        self.take(name, &kind, |value| {
            let number = value.as_f64()?;
            (number.fract() == 0.0 && range.contains(&number)).then_some(number as u8)
        })
    }

    pub(super) fn time(&mut self, name: &str) -> Result<jiff::Timestamp, ApiError> {
        let kind = "a time such as 2027-03-01T22:00:00+01:00";
        self.take(name, kind, |it| it.as_str()?.parse().ok())
    }

    /// A misspelt `id` would send a key to the whole wall, so no field may be left over.
    pub(super) fn finish(self) -> Result<(), ApiError> {
        self.0.keys().next().map_or(Ok(()), |name| {
            let cause = format!("\"{name}\" does not belong in this body. Remove it.");
            Err(ApiError::invalid(cause))
        })
    }
}
