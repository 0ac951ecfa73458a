//! The frozen sample that the tests of a project start from.

mod edits;
mod files;

use super::*;
use crate::model::Catalog;
use crate::text::Existing;
use crate::wall::{Column, Fill, Row};

/// Frozen: every later release must open it whole.
const VERSION_1: &str = include_str!("../../../tests/samples/project-v1.ron");

fn sample() -> Project {
    Project::parse(VERSION_1, &Catalog::load(None)).unwrap()
}
