//! Wallwright sets up and controls video walls that speak GPO Display's SICP over RS-232 or TCP.
//!
//! The product is its two programs, and this library only starts them. To drive displays from your
//! own code, run `wallwright-cli` with `--json`.

#![cfg_attr(
    not(feature = "window"),
    expect(dead_code, unused_imports, reason = "the engine serves the window too")
)]

#[cfg(feature = "window")]
mod app;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod bus;
mod charge;
mod cli;
mod engine;
mod export;
mod interrupt;
mod jobs;
mod link;
mod matching;
mod model;
mod project;
mod protocol;
mod serve;
mod share;
mod sim;
mod site;
mod store;
mod text;
#[cfg(feature = "window")]
mod ui;
mod wall;

use std::process::ExitCode;

/// Runs `wallwright-cli` with this process's arguments.
#[must_use]
pub fn run_cli() -> ExitCode {
    cli::run()
}

/// Runs `wallwright`, the window, with this process's arguments.
#[cfg(feature = "window")]
#[must_use]
pub fn run_window() -> ExitCode {
    ui::run()
}
