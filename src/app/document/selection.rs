//! The one selection that the sidebar, the wall, the settings and the remote share. It holds only
//! displays of the wall on show, and spares.

use std::collections::BTreeSet;

use crate::app::Design;
use crate::project::{DisplayKey, WallRef};
use crate::site::LiveWall;
use crate::wall::{Area, Cell};

/// How a click changes the self.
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
    /// With a rubber band. Toggling adds to the self.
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
    pub(in crate::app) fn fit_to(&mut self, wall: WallRef) {
        self.displays.retain(|key| {
            wall.project
                .display(*key)
                .is_some_and(|it| wall.may_take(it))
        });
        self.anchor_cell = self
            .anchor_cell
            .filter(|cell| wall.size.area().contains(*cell));
        // Displays may have moved in or out of the rectangle.
        let still_fits = |area: &Area| {
            let inside = wall
                .displays()
                .filter(|(_, display)| display.cell.is_some_and(|cell| area.contains(cell)));
            wall.size.area().contains(area.last())
                && inside.map(|(key, _)| key).collect::<BTreeSet<_>>() == self.displays
        };
        self.cells = self.cells.filter(still_fits);
    }

    pub(crate) fn keys(&self) -> Vec<DisplayKey> {
        self.displays.iter().copied().collect()
    }

    /// The selected displays or else all of the wall, as far as they can be reached.
    pub(in crate::app) fn reached(&self, live: LiveWall, to_all: bool) -> Vec<DisplayKey> {
        if to_all {
            return live.reachable();
        }
        let mut keys = self.keys();
        keys.retain(|key| live.engine().is_connected(key.link));
        keys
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
    pub(in crate::app) fn cells(&self, wall: WallRef) -> Vec<Cell> {
        if let Some(area) = self.cells {
            return area.cells().collect();
        }
        let displays = self.displays.iter();
        displays
            .filter_map(|key| wall.display(*key)?.cell)
            .collect()
    }

    /// The selected cells, if they make a rectangle.
    pub(crate) fn area(&self, wall: WallRef) -> Option<Area> {
        self.cells.or_else(|| {
            let cells = self.cells(wall);
            Area::around(cells.iter().copied()).filter(|area| area.size.count() == cells.len())
        })
    }

    fn pick_display(&mut self, wall: WallRef, key: DisplayKey, pick: Pick) {
        let order: Vec<DisplayKey> = wall.candidates().map(|(key, _)| key).collect();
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
        self.anchor_cell = wall.display(key).and_then(|display| display.cell);
    }

    fn pick_area(&mut self, design: &Design, area: Area, pick: Pick) {
        let Some(area) = area.overlap(design.wall().size.area()) else {
            return;
        };
        if pick == Pick::Toggle && !self.displays.is_empty() {
            let inside = area.cells().filter_map(|cell| design.cells.get(&cell));
            self.displays.extend(inside);
        } else {
            self.anchor_cell = Some(area.first);
            self.pick_cell(design, area.last(), Pick::Extend);
        }
    }

    fn pick_cell(&mut self, design: &Design, cell: Cell, pick: Pick) {
        let display_at = |cell| design.cells.get(&cell).copied();
        let from = match pick {
            Pick::Toggle => {
                if let Some(key) = display_at(cell) {
                    self.pick_display(design.wall(), key, pick);
                }
                return;
            }
            Pick::Extend => self.anchor_cell.unwrap_or(cell),
            Pick::Only => cell,
        };
        let area = Area::spanning(from, cell);
        self.displays = area.cells().filter_map(display_at).collect();
        self.cells = area.overlap(design.wall().size.area());
        self.anchor_cell = Some(from);
        self.anchor = display_at(from);
    }

    pub(in crate::app) fn change(&mut self, design: &Design, select: Select) {
        self.cells = None;
        match select {
            Select::Nothing => *self = Selection::default(),
            Select::All => {
                self.displays = design.wall().displays().map(|(key, _)| key).collect();
                self.cells = Some(design.wall().size.area());
            }
            Select::Display(key, pick) => self.pick_display(design.wall(), key, pick),
            Select::Cell(cell, pick) => self.pick_cell(design, cell, pick),
            Select::Area(area, pick) => self.pick_area(design, area, pick),
            Select::Displays(keys) => {
                let first = keys.first().and_then(|key| design.wall().display(*key));
                self.anchor = keys.first().copied();
                self.anchor_cell = first.and_then(|display| display.cell);
                self.displays = keys.into_iter().collect();
                self.fit_to(design.wall());
            }
        }
    }
}
