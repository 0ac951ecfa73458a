//! The one selection that the sidebar, the wall, the settings and the remote share.

use std::collections::BTreeSet;

use super::{App, Message};
use crate::project::{DisplayKey, Project};
use crate::wall::{Area, Cell};

/// How a click changes the selection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pick {
    Only,
    /// With Ctrl.
    Toggle,
    /// With Shift.
    Extend,
}

#[derive(Clone, Copy)]
pub(crate) enum Select {
    /// In a list. Extending takes the run between the two.
    Display(DisplayKey, Pick),
    /// On the wall. Extending takes the rectangle between the two.
    Cell(Cell, Pick),
    All,
    Nothing,
}

impl From<Select> for Message {
    fn from(select: Select) -> Self {
        Self::Select(select)
    }
}

#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) displays: BTreeSet<DisplayKey>,
    /// The rectangle that was picked on the wall, empty cells included.
    cells: Option<Area>,
    anchor: Option<DisplayKey>,
    anchor_cell: Option<Cell>,
}

impl Selection {
    pub(super) fn fit_to(&mut self, project: &Project) {
        self.displays.retain(|key| project.display(*key).is_some());
        self.anchor_cell = self
            .anchor_cell
            .filter(|cell| project.size.area().contains(*cell));
        // Displays may have moved in or out of the rectangle.
        let still_fits = |area: &Area| {
            let inside = project
                .displays()
                .filter(|(_, display)| display.cell.is_some_and(|cell| area.contains(cell)));
            project.size.area().contains(area.last())
                && inside.map(|(key, _)| key).collect::<BTreeSet<_>>() == self.displays
        };
        self.cells = self.cells.filter(still_fits);
    }

    pub(crate) fn keys(&self) -> Vec<DisplayKey> {
        self.displays.iter().copied().collect()
    }

    pub(crate) fn only(&self) -> Option<DisplayKey> {
        self.displays
            .first()
            .copied()
            .filter(|_| self.displays.len() == 1)
    }

    /// The display that was clicked last.
    pub(crate) fn anchor(&self) -> Option<DisplayKey> {
        self.anchor
            .filter(|key| self.displays.contains(key))
            .or(self.displays.first().copied())
    }

    pub(crate) fn has_cell(&self, cell: Cell) -> bool {
        self.cells.is_some_and(|area| area.contains(cell))
    }
}

impl App {
    /// The selected cells, if they make a rectangle.
    pub(crate) fn selected_area(&self) -> Option<Area> {
        self.selection.cells.or_else(|| {
            let cells: Vec<Cell> = self
                .selection
                .displays
                .iter()
                .filter_map(|key| self.project().display(*key)?.cell)
                .collect();
            Area::around(cells.iter().copied()).filter(|area| area.size.count() == cells.len())
        })
    }

    pub(super) fn select(&mut self, select: Select) {
        let (document, selection) = (&self.document, &mut self.selection);
        let all = || document.project.displays().map(|(key, _)| key);
        selection.cells = None;
        match select {
            Select::Nothing => *selection = Selection::default(),
            Select::All => {
                (selection.displays, selection.cells) =
                    (all().collect(), Some(document.project.size.area()));
            }
            Select::Display(key, Pick::Extend) if selection.anchor.is_some() => {
                let order: Vec<DisplayKey> = all().collect();
                let [from, to] = [selection.anchor.unwrap_or(key), key]
                    .map(|key| order.iter().position(|other| *other == key));
                let (from, to) = (from.or(to).unwrap_or(0), to.unwrap_or(0));
                selection.displays = order
                    .into_iter()
                    .take(from.max(to) + 1)
                    .skip(from.min(to))
                    .collect();
            }
            Select::Display(key, pick) => {
                if pick != Pick::Toggle {
                    selection.displays.clear();
                }
                if !selection.displays.remove(&key) {
                    selection.displays.insert(key);
                }
                (selection.anchor, selection.anchor_cell) = (
                    Some(key),
                    document
                        .project
                        .display(key)
                        .and_then(|display| display.cell),
                );
            }
            Select::Cell(cell, Pick::Toggle) => {
                if let Some(key) = document.cells.get(&cell).copied() {
                    return self.select(Select::Display(key, Pick::Toggle));
                }
            }
            Select::Cell(cell, pick) => {
                let from = selection
                    .anchor_cell
                    .filter(|_| pick == Pick::Extend)
                    .unwrap_or(cell);
                let area = Area::spanning(from, cell);
                selection.displays = area
                    .cells()
                    .filter_map(|cell| document.cells.get(&cell).copied())
                    .collect();
                (selection.cells, selection.anchor_cell, selection.anchor) =
                    (Some(area), Some(from), document.cells.get(&from).copied());
            }
        }
        self.controls.last_key = None;
        self.controls.read_again();
    }
}
