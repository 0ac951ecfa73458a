//! The way that the probe takes across the wall.

use std::collections::BTreeSet;

use crate::project::{DisplayKey, Project};
use crate::wall::Cell;

fn cell_of(project: &Project, key: DisplayKey) -> Option<Cell> {
    project.display(key)?.cell
}

/// Column by column, up one and down the next, since it is moving the ladder that takes the time.
/// Displays that have no place come last.
pub(crate) fn route(project: &Project, displays: &[DisplayKey]) -> Vec<DisplayKey> {
    let cells = displays.iter().filter_map(|key| cell_of(project, *key));
    let columns: BTreeSet<_> = cells.map(|cell| cell.column).collect();
    let mut route = displays.to_vec();
    route.sort_by_cached_key(|key| {
        let place = cell_of(project, *key).map(|cell| {
            let turn = columns.range(..cell.column).count();
            let row = i32::from(cell.row.0);
            (turn, if turn % 2 == 0 { -row } else { row })
        });
        (place.is_none(), place, *key)
    });
    route.dedup();
    route
}

/// The displays that share an edge with this one, or else those that are nearest to it.
pub(crate) fn neighbours(project: &Project, display: DisplayKey) -> Vec<DisplayKey> {
    let Some((wall, own)) = project.wall_of(display).zip(cell_of(project, display)) else {
        return Vec::new();
    };
    let mut others = Vec::new();
    for (key, other) in wall.in_service() {
        if let Some(cell) = other.cell
            && key != display
        {
            let across = u16::from(cell.column.0.abs_diff(own.column.0));
            others.push((across + u16::from(cell.row.0.abs_diff(own.row.0)), key));
        }
    }
    let least = others.iter().map(|(steps, _)| *steps).min();
    others.retain(|(steps, _)| Some(*steps) == least);
    others.into_iter().map(|(_, key)| key).collect()
}
