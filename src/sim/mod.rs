//! Simulated displays and line faults.
//!
//! The simulator reads the same model tables as the controller, so agreeing with it proves nothing
//! about the bytes; the wire tests spell those out.

mod chain;
mod display;
mod fault;
mod runner;
mod serve;

pub(crate) use chain::{Chain, Output};
pub(crate) use display::Display;
pub(crate) use fault::{Ailments, Fault, LineFault};
pub(crate) use runner::{Running, Wiring};
pub(crate) use serve::{serve_pty, serve_tcp};
