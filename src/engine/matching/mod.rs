//! Matching the panels, for both programs.
//!
//! 1. A [`Scope`] says which displays are trimmed, and with which settings.
//! 2. [`Scope::read`] gives what is [`Found`] on them, with the [`Note`]s that the user should see.
//! 3. A [`Matcher`] runs the closed loop. Its owner moves the probe and supplies the readings.
//! 4. The result is [`Matched`], which goes into the project.

mod balance;
mod error;
mod found;
mod matched;
mod matcher;
mod scope;
#[cfg(test)]
mod tests;

pub(crate) use error::MatchError;
pub(crate) use found::{Found, Note};
pub(crate) use matched::Matched;
pub(crate) use matcher::{MatchOptions, Matcher, Probe, Stage};
pub(crate) use scope::{Scope, Trimmed};
