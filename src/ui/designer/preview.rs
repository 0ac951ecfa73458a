//! Who would hang where, if the drop or the fill that is being weighed were made.

use std::collections::HashMap;

use crate::app::Design;
use crate::project::DisplayKey;
use crate::wall::{Cell, Fill};

pub(super) enum Preview {
    Nothing,
    Drop {
        key: DisplayKey,
        origin: Option<Cell>,
        target: Option<Cell>,
    },
    Fill(HashMap<Cell, DisplayKey>),
}

impl Preview {
    pub(super) fn of_drop(design: &Design, key: DisplayKey, target: Option<Cell>) -> Self {
        let origin = design.wall().display(key).and_then(|display| display.cell);
        Self::Drop {
            key,
            origin,
            target,
        }
    }

    pub(super) fn of_fill(design: &Design, fill: Fill) -> Self {
        let stops = design.wall().fill_preview(fill).into_iter();
        Self::Fill(stops.map(|stop| (stop.cell, stop.display)).collect())
    }

    pub(super) fn at(&self, design: &Design, cell: Cell) -> Option<DisplayKey> {
        let now = |cell| design.cells.get(&cell).copied();
        match self {
            Self::Fill(cells) => cells.get(&cell).copied(),
            Self::Drop { key, target, .. } if *target == Some(cell) => Some(*key),
            // The display that is in the way takes the old place.
            Self::Drop { origin, target, .. } if *origin == Some(cell) => target.and_then(now),
            Self::Drop { .. } | Self::Nothing => now(cell),
        }
    }

    pub(super) fn target(&self) -> Option<Cell> {
        match self {
            Self::Drop { target, .. } => *target,
            Self::Nothing | Self::Fill(_) => None,
        }
    }
}
