//! Simulated displays and line faults.
//!
//! The simulator reads the same model tables as the controller, so agreeing with it proves nothing
//! about the bytes; the wire tests spell those out.

mod ailments;
mod chain;
mod display;
mod fault;
mod medium;
mod optics;
mod peer;
mod runner;
mod serve;

pub(crate) use ailments::Ailments;
pub(crate) use chain::Chain;
pub(crate) use display::Display;
pub(crate) use fault::{Fault, LineFault};
pub(crate) use medium::Output;
#[cfg(any(test, feature = "bench"))]
pub(crate) use optics::Drive;
#[cfg(test)]
pub(crate) use optics::Fading;
pub(crate) use optics::{Light, Optics, VirtualMeter};
pub(crate) use runner::{Running, Wiring};
pub(crate) use serve::{serve_pty, serve_tcp};
