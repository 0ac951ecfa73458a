//! Making panels equally bright and equally white: colour arithmetic, readings as people and meters
//! give them, and the solver. Nothing here knows of a link, a clock or a process.

mod aim;
pub(crate) mod colour;
mod doubt;
mod levels;
mod panel;
mod parse;
#[cfg(any(test, feature = "bench"))]
pub(crate) mod rehearsal;
mod route;
mod settling;
mod solver;
mod sweep;
#[cfg(test)]
mod tests;
mod tuner;
mod visit;

pub(crate) use aim::Goal;
pub(crate) use colour::Evenness;
pub(crate) use doubt::Doubt;
pub(crate) use levels::{Spread, spreads};
pub(crate) use panel::{Knob, Panel};
pub(crate) use parse::{NotAReading, parse_reading};
pub(crate) use route::{neighbours, route};
pub(crate) use settling::Settling;
pub(crate) use solver::{Next, Pass, Solver};
pub(crate) use sweep::Extent;
