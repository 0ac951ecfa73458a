//! Runs the real `wallwright-cli` against peers that answer from literal bytes, and against its own
//! simulator. Every link is a loopback socket or a pseudo-terminal that the test has made.
#![cfg(test)]

mod agenda;
mod alerts;
mod arguments;
mod chains;
mod check;
mod control_sheet;
mod display_test;
#[cfg(unix)]
mod endings;
mod faults;
#[cfg(unix)]
mod gateway;
mod guards;
mod history;
mod level;
mod links;
#[cfg(unix)]
mod matching;
mod models;
#[cfg(target_os = "linux")]
mod named_links;
mod network;
mod odd_displays;
#[cfg(target_os = "linux")]
mod owners;
mod peer;
mod plan;
mod program;
mod recall;
mod report;
#[cfg(unix)]
mod run;
mod sample;
mod scan;
mod service;
mod settings;
mod spreadsheet;
mod target;
mod wall;
mod walls;
mod watchdog;
