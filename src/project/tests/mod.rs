//! The frozen samples that the tests of a project start from.

mod curves;
mod edits;
mod files;
mod scenes;
mod schedule;
mod skipped;
mod version_2;
mod version_3;

use super::*;
use crate::model::Catalog;
use crate::text::Existing;
use crate::wall::{Column, Fill, Row, Size, Turn};

/// Frozen: every later release must open it whole.
const VERSION_1: &str = include_str!("../../../tests/samples/project-v1.ron");

/// Frozen too.
const VERSION_2: &str = include_str!("../../../tests/samples/project-v2.ron");

fn open(text: &str) -> Project {
    Project::parse(text, &Catalog::load(None)).unwrap()
}

fn cell(column: u8, row: u8) -> Cell {
    Cell::new(Column(column), Row(row))
}

fn sample() -> Project {
    open(VERSION_1)
}
