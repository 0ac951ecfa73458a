//! Serves a simulated chain until the program is stopped.

use std::net::TcpListener;
use std::path::Path;
use std::time::Duration;

use super::args::Simulate;
use super::output::{say, warn};
use super::{Done, Failure, Refusal};
use crate::link::{Endpoint, Socket};
use crate::model::Catalog;
use crate::protocol::{describe_ids, parse_ids};
use crate::sim::{Chain, Display, Light, Running, serve_pty, serve_tcp};
use crate::text::{Existing, SaveError, write_atomically};

/// The file is replaced before a write is acknowledged, so a meter never reads an old light.
fn write_light(file: &Path, chain: &Chain) -> Result<(), SaveError> {
    let line = |display: &Display| {
        let Light { luminance, x, y } = display.emits(1.0);
        format!("{} {luminance:.2} {x:.5} {y:.5}\n", display.id)
    };
    let lines: Vec<String> = chain.displays.iter().map(line).collect();
    write_atomically(file, lines.concat().as_bytes(), Existing::Replace)
}

pub(super) fn run(catalog: &Catalog, options: Simulate) -> Done {
    let model = catalog.find(&options.model)?;
    let ids = parse_ids(&options.id, model.highest_id)?;
    let twins = options
        .twin
        .map(|ids| parse_ids(&ids, model.highest_id))
        .transpose()?
        .unwrap_or_default();
    let banner = format!(
        "Simulating {} with IDs {}. Stop with Ctrl+C.",
        model.name,
        describe_ids(&ids)
    );
    let mut chain = Chain::new(&model, ids.into_iter().chain(twins));
    chain.baud = options.baud.unwrap_or(model.baud);
    chain.delay = Duration::from_millis(options.delay_ms);
    chain.own_port = options.listen.as_ref().is_some_and(Endpoint::is_own_port);
    chain.seed(options.seed);
    options
        .fault
        .into_iter()
        .for_each(|fault| chain.inflict(fault));
    if let Some(file) = &options.light {
        write_light(file, &chain)?;
    }
    let chain = Running::start(chain, move |chain| {
        if let Some(file) = &options.light
            && let Err(error) = write_light(file, chain)
        {
            warn(error);
        }
    });
    let ready = |link: String| {
        say(link);
        warn(&banner);
    };
    let Some(endpoint) = options.listen else {
        return serve_pty(&chain, options.baud, ready)
            .map_err(|error| Failure::Terminal(error).into());
    };
    let socket = endpoint.socket().ok_or(Refusal::NotASocket)?;
    let failed = |error: std::io::Error| Failure::Listen(socket.clone(), error.kind());
    let listener = TcpListener::bind((socket.host.as_str(), socket.port)).map_err(failed)?;
    let bound = Socket {
        port: listener.local_addr().map_err(failed)?.port(),
        ..socket.clone()
    };
    ready(
        if endpoint.is_own_port() {
            Endpoint::Display(bound)
        } else {
            Endpoint::Gateway(bound)
        }
        .to_string(),
    );
    Ok(serve_tcp(&chain, &listener).map_err(failed)?)
}
