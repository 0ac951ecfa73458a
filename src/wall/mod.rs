//! The geometry of a wall: grid, fills, zones, gaps, and the values that they give a display. Pure.

mod fill;
mod grid;
mod layout;
mod place;
mod rebuild;
mod recognise;
mod separate;

pub(crate) use fill::{Corner, Fill, FillOrder};
pub(crate) use grid::{Area, Cell, Column, Row, Size};
pub(crate) use layout::{Layout, Zone};
pub(crate) use place::{Gap, Place, Turn};
pub(crate) use rebuild::{Claim, Rebuilt, rebuild};
pub(crate) use recognise::{Basis, recognise};
pub(crate) use separate::{Stop, separate};

#[cfg(test)]
mod tests;
