//! The one selection that the sidebar, the wall, the settings and the remote share.

use std::collections::BTreeSet;

use super::{Desk, Sheet};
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

#[derive(Clone)]
pub(crate) enum Select {
    /// In a list. Extending takes the run between the two.
    Display(DisplayKey, Pick),
    /// On the wall. Extending takes the rectangle between the two.
    Cell(Cell, Pick),
    /// With a rubber band. Toggling adds to the selection.
    Area(Area, Pick),
    Displays(Vec<DisplayKey>),
    All,
    Nothing,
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
        let first = *self.displays.first()?;
        (self.displays.len() == 1).then_some(first)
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

    /// Every selected cell, whatever shape they make.
    pub(super) fn cells(&self, project: &Project) -> Vec<Cell> {
        if let Some(area) = self.cells {
            return area.cells().collect();
        }
        let displays = self.displays.iter();
        displays
            .filter_map(|key| project.display(*key)?.cell)
            .collect()
    }

    /// The selected cells, if they make a rectangle.
    pub(crate) fn area(&self, project: &Project) -> Option<Area> {
        self.cells.or_else(|| {
            let cells = self.cells(project);
            Area::around(cells.iter().copied()).filter(|area| area.size.count() == cells.len())
        })
    }

    fn pick_display(&mut self, project: &Project, key: DisplayKey, pick: Pick) {
        let order: Vec<DisplayKey> = project.displays().map(|(key, _)| key).collect();
        let place = |key| order.iter().position(|other| *other == key);
        let Some(to) = place(key) else {
            return;
        };
        if pick == Pick::Extend
            && let Some(from) = self.anchor.and_then(place)
        {
            self.displays = order[from.min(to)..=from.max(to)].iter().copied().collect();
            return;
        }
        if pick != Pick::Toggle {
            self.displays.clear();
        }
        if !self.displays.remove(&key) {
            self.displays.insert(key);
        }
        self.anchor = Some(key);
        self.anchor_cell = project.display(key).and_then(|display| display.cell);
    }

    fn pick_area(&mut self, sheet: &Sheet, area: Area, pick: Pick) {
        let Some(area) = area.overlap(sheet.project.size.area()) else {
            return;
        };
        if pick == Pick::Toggle && !self.displays.is_empty() {
            let inside = area.cells().filter_map(|cell| sheet.cells.get(&cell));
            self.displays.extend(inside);
        } else {
            self.anchor_cell = Some(area.first);
            self.pick_cell(sheet, area.last(), Pick::Extend);
        }
    }

    fn pick_cell(&mut self, sheet: &Sheet, cell: Cell, pick: Pick) {
        let display_at = |cell| sheet.cells.get(&cell).copied();
        let from = match pick {
            Pick::Toggle => {
                if let Some(key) = display_at(cell) {
                    self.pick_display(&sheet.project, key, pick);
                }
                return;
            }
            Pick::Extend => self.anchor_cell.unwrap_or(cell),
            Pick::Only => cell,
        };
        let area = Area::spanning(from, cell);
        self.displays = area.cells().filter_map(display_at).collect();
        self.cells = area.overlap(sheet.project.size.area());
        self.anchor_cell = Some(from);
        self.anchor = display_at(from);
    }
}

pub(super) fn handle(desk: &mut Desk, select: Select) {
    let sheet = desk.document.sheet();
    let selection = &mut desk.selection;
    selection.cells = None;
    match select {
        Select::Nothing => *selection = Selection::default(),
        Select::All => {
            selection.displays = sheet.project.displays().map(|(key, _)| key).collect();
            selection.cells = Some(sheet.project.size.area());
        }
        Select::Display(key, pick) => selection.pick_display(&sheet.project, key, pick),
        Select::Cell(cell, pick) => selection.pick_cell(sheet, cell, pick),
        Select::Area(area, pick) => selection.pick_area(sheet, area, pick),
        Select::Displays(keys) => {
            let first = keys.first().and_then(|key| sheet.project.display(*key));
            selection.anchor = keys.first().copied();
            selection.anchor_cell = first.and_then(|display| display.cell);
            selection.displays = keys.into_iter().collect();
            selection.fit_to(&sheet.project);
        }
    }
    desk.remote.last_key = None;
    desk.controls.typo = None;
    desk.controls.read_again();
}
