//! What a site says and hears over the network, on threads of its own.
//!
//! No listener touches the site. Its owner takes their requests, and gives them snapshots.

pub(crate) mod access;
pub(crate) mod alerts;
mod allowance;
#[cfg(any(test, feature = "bench"))]
pub(crate) mod client;
mod connections;
mod host;
mod http;
mod limits;
mod listeners;
mod owner;
mod pairing;
mod pjlink;
mod server;

pub(crate) use host::{
    Host, USUAL_ADDRESS, USUAL_PORT, last_served, remote_access, set_remote_access,
};
#[cfg(any(test, feature = "bench"))]
pub(crate) use http::page::FILES as PAGE_FILES;
pub(crate) use listeners::{Listeners, Network, PjlinkPort, listener_address};
pub(crate) use owner::Reply;
pub(crate) use pairing::{QrPicture, pairing_url, reachable_at};
pub(crate) use pjlink::scene_inputs;
pub(crate) use server::ServeError;
use server::Server;

#[cfg(test)]
mod tests;
