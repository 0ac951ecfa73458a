//! A request that was refused, as a status and a cause.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;

use crate::serve::access::AccessError;
use crate::serve::limits::HTTP_CONNECTIONS;
use crate::site::Rejection;

#[derive(Debug)]
pub(super) struct ApiError {
    status: StatusCode,
    cause: String,
}

impl ApiError {
    pub(super) fn new(status: StatusCode, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self { status, cause }
    }

    pub(super) fn no_store() -> Self {
        let cause = "Wallwright cannot use its list of devices. Look at the computer.";
        Self::new(StatusCode::CONFLICT, cause)
    }

    pub(super) fn invalid(cause: impl Into<String>) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, cause)
    }
}

impl From<Rejection> for ApiError {
    fn from(rejection: Rejection) -> Self {
        let status = match rejection {
            Rejection::Unknown(_) => StatusCode::NOT_FOUND,
            Rejection::Invalid(_) => StatusCode::UNPROCESSABLE_ENTITY,
            Rejection::Forbidden(_) => StatusCode::FORBIDDEN,
            Rejection::NotNow(_) => StatusCode::CONFLICT,
            Rejection::TooMany(_) => StatusCode::TOO_MANY_REQUESTS,
        };
        Self::new(status, rejection.to_string())
    }
}

impl From<AccessError> for ApiError {
    fn from(error: AccessError) -> Self {
        let status = match error {
            AccessError::BadName | AccessError::Taken(_) => StatusCode::UNPROCESSABLE_ENTITY,
            AccessError::BadCode | AccessError::NoSuchDevice(_) => StatusCode::UNAUTHORIZED,
            AccessError::NoRandomness => StatusCode::CONFLICT,
            // Its own words name a path on this computer, which is nothing for a stranger.
            AccessError::Store(_) | AccessError::NoFolder => return Self::no_store(),
        };
        Self::new(status, error.to_string())
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let mut response = (self.status, Json(json!({"cause": self.cause}))).into_response();
        let (name, value) = match self.status {
            StatusCode::UNAUTHORIZED => (header::WWW_AUTHENTICATE, "Bearer"),
            StatusCode::TOO_MANY_REQUESTS => (header::RETRY_AFTER, "1"),
            _ => return response,
        };
        let headers = response.headers_mut();
        headers.insert(name, HeaderValue::from_static(value));
        response
    }
}

/// The whole answer to a connection too many, whose request is not even read.
pub(super) fn no_room() -> String {
    let cause = format!("{HTTP_CONNECTIONS} connections are open. Close some, and try again.");
    let body = json!({"cause": cause}).to_string();
    format!(
        "HTTP/1.1 429 Too Many Requests\r\ncontent-type: application/json\r\nretry-after: 1\r\n\
         connection: close\r\ncontent-length: {}\r\n\r\n{body}",
        body.len()
    )
}
