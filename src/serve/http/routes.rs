//! The routes, and what each asks of the site.

use std::future::ready;
use std::sync::Arc;
use std::time::Instant;

use axum::body::Body;
use axum::extract::rejection::PathRejection;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get, post};
use axum::{Extension, Json, Router};
use jiff::Timestamp;
use serde_json::{Value, json};

use super::auth::Caller;
use super::body::Fields;
use super::error::ApiError;
use super::{Service, events, page};
use crate::serve::access::{Paired, hash};
use crate::serve::connections::Peer;
use crate::serve::limits::ORDERS_A_SECOND;
use crate::site::{Addressee, Ask, Rejection, Request};
use crate::store::access::{AccessRole, Device};

pub(in crate::serve) const OPENAPI: &str = include_str!("../../../assets/openapi.json");
const JSON: [(header::HeaderName, &str); 1] = [(header::CONTENT_TYPE, "application/json")];

/// The year 2100. A larger number is in some other unit.
const LATEST_DEADLINE: i64 = 4_102_444_800_000;

type ReadAsk = fn(&mut Fields) -> Result<Ask, ApiError>;

const ORDERS: [(&str, ReadAsk); 9] = [
    ("scene", |body| body.text("name").map(Ask::Scene)),
    ("power", |body| body.switch("on").map(Ask::Power)),
    ("level", |body| body.whole("level", 0..=100).map(Ask::Level)),
    ("input", |body| body.text("input").map(Ask::Input)),
    ("volume", |body| {
        body.whole("volume", 0..=100).map(Ask::Volume)
    }),
    ("key", key),
    ("identify", |body| addressee(body).map(Ask::Identify)),
    ("hold", |body| body.time("until").map(Ask::Hold)),
    ("resume", |_| Ok(Ask::Resume)),
];

fn addressee(body: &mut Fields) -> Result<Addressee, ApiError> {
    Ok(Addressee {
        id: body.whole("id", 1..=100)?,
        link: body.has("link").then(|| body.text("link")).transpose()?,
    })
}

fn key(body: &mut Fields) -> Result<Ask, ApiError> {
    let is_for_one = body.has("id") || body.has("link");
    Ok(Ask::Key {
        name: body.text("key")?,
        to: is_for_one.then(|| addressee(body)).transpose()?,
    })
}

/// Every route of the API, by its path.
pub(in crate::serve) fn api() -> Vec<(String, MethodRouter<Arc<Service>>)> {
    let fixed = [
        ("site", get(site)),
        ("events", get(events::open)),
        ("me", get(me)),
        ("pair", post(pair)),
        ("openapi.json", get(|| ready((JSON, OPENAPI)))),
    ];
    let fixed = fixed.map(|(name, route)| (format!("/api/v1/{name}"), route));
    let orders = ORDERS.map(|(name, read)| {
        let handler = move |State(service): State<Arc<Service>>,
                            Caller(device): Caller,
                            wall: Result<Path<String>, PathRejection>,
                            headers: HeaderMap,
                            body: Body| {
            // A name that is not UTF-8 is no wall's, and neither is this.
            let wall = wall.map_or_else(|_| "\u{FFFD}".into(), |Path(wall)| wall);
            order(service, device, wall, headers, body, read)
        };
        (format!("/api/v1/walls/{{wall}}/{name}"), post(handler))
    });
    fixed.into_iter().chain(orders).collect()
}

pub(super) fn router() -> Router<Arc<Service>> {
    let mut router = Router::new();
    for (path, route) in api() {
        router = router.route(&path, route);
    }
    for file in page::FILES {
        let route = get(move |headers: HeaderMap| ready(file.response(&headers)));
        if file.name == "index.html" {
            router = router.route("/", route.clone());
        }
        router = router.route(&format!("/{}", file.name), route);
    }
    let refusal = |status: StatusCode, what: &'static str| {
        move || {
            let cause = format!("{what} /api/v1/openapi.json lists the routes.");
            ready(ApiError::new(status, cause))
        }
    };
    router
        .method_not_allowed_fallback(refusal(
            StatusCode::METHOD_NOT_ALLOWED,
            "This route takes another method.",
        ))
        .fallback(refusal(StatusCode::NOT_FOUND, "There is no such route."))
}

async fn site(State(service): State<Arc<Service>>, _: Caller) -> Result<Response, ApiError> {
    let snapshot = service.owner.snapshot().await?;
    Ok((JSON, service.rendered.json_of(&snapshot)).into_response())
}

async fn me(Caller(device): Caller) -> Json<Value> {
    Json(json!({"name": device.name, "role": device.role}))
}

async fn pair(
    State(service): State<Arc<Service>>,
    Extension(peer): Extension<Peer>,
    body: Body,
) -> Result<Json<Paired>, ApiError> {
    let mut fields = Fields::read(body).await?;
    let code = fields.text("code")?;
    let name = fields.text("name")?;
    fields.finish()?;
    service
        .tokens
        .pair(peer.address, code, name)
        .await
        .map(Json)
}

fn deadline(headers: &HeaderMap) -> Result<Option<Timestamp>, ApiError> {
    let Some(given) = headers.get("wallwright-deadline") else {
        return Ok(None);
    };
    let number = given.to_str().ok().and_then(|it| it.parse().ok());
    let number = number.filter(|it| (0..=LATEST_DEADLINE).contains(it));
    let time = number.and_then(|it| Timestamp::from_millisecond(it).ok());
    let cause = "Wallwright-Deadline takes whole milliseconds since 1970.";
    time.map(Some).ok_or_else(|| ApiError::invalid(cause))
}

async fn order(
    service: Arc<Service>,
    device: Device,
    wall: String,
    headers: HeaderMap,
    body: Body,
    read: ReadAsk,
) -> Result<(StatusCode, Json<Value>), ApiError> {
    if device.role != AccessRole::Operate {
        let cause = "This device may only view. Pair it again as an operator.";
        return Err(ApiError::new(StatusCode::FORBIDDEN, cause));
    }
    let mut fields = Fields::read(body).await?;
    let request = Request {
        giver: device.name,
        wall,
        ask: read(&mut fields)?,
        deadline: deadline(&headers)?,
    };
    fields.finish()?;
    if !service.orders.spend(device.token, 1, Instant::now()) {
        let cause = format!("A token may give {ORDERS_A_SECOND} orders a second. Slow down.");
        return Err(Rejection::TooMany(cause).into());
    }
    if let Some(key) = headers.get("idempotency-key") {
        // With the order itself, so that a key which is used again by mistake loses none.
        let order = json!([request.wall, request.ask]).to_string();
        let mark = hash(&[&device.token[..], order.as_bytes(), key.as_bytes()].concat());
        service.recent.ask(&service.owner, mark, request).await?;
    } else {
        service.owner.ask(request).given().await?;
    }
    Ok((StatusCode::ACCEPTED, Json(json!({}))))
}
