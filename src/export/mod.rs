//! What leaves the program for other people and systems: reports, control strings and test patterns.

pub(crate) mod bug_report;
pub(crate) mod chronicle;
mod csv;
mod error;
mod html;
mod pattern;
mod report;
mod scope;
mod sheet;
mod strings;

pub(crate) use csv::Separator;
pub(crate) use error::Error;
pub(crate) use pattern::{Pattern, Raster, Screen};
pub(crate) use report::{Format, Handover};
use scope::Scope;
pub(crate) use sheet::ControlSheet;
pub(crate) use strings::{Spelling, control_strings};

#[cfg(test)]
mod tests;
