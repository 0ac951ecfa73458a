//! Cells and rectangles of cells, as the wall hangs. Counting starts at 1 from the top left.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Column(pub(crate) u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Row(pub(crate) u8);

/// Cells sort in reading order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    pub(crate) row: Row,
    pub(crate) column: Column,
}

impl Cell {
    pub(crate) const FIRST: Self = Self::new(Column(1), Row(1));

    pub(crate) const fn new(column: Column, row: Row) -> Self {
        Self { row, column }
    }

    /// The cell that many columns to the right and rows down, if it is inside `within`.
    pub(crate) fn moved(self, right: i16, down: i16, within: Size) -> Option<Self> {
        let step = |from: u8, by: i16| u8::try_from(i16::from(from) + by).ok();
        let cell = Self::new(
            Column(step(self.column.0, right)?),
            Row(step(self.row.0, down)?),
        );
        within.area().contains(cell).then_some(cell)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "column {}, row {}", self.column.0, self.row.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size {
    pub(crate) columns: u8,
    pub(crate) rows: u8,
}

impl Size {
    /// The most columns, and the most rows, of a wall.
    pub(crate) const LARGEST: u8 = 50;
    pub(crate) const ONE: Self = Self {
        columns: 1,
        rows: 1,
    };

    pub(crate) fn area(self) -> Area {
        Area {
            first: Cell::FIRST,
            size: self,
        }
    }

    pub(crate) fn count(self) -> usize {
        usize::from(self.columns) * usize::from(self.rows)
    }

    pub(crate) fn longest(self) -> u8 {
        self.columns.max(self.rows)
    }

    pub(crate) fn is_allowed(self) -> bool {
        self.count() > 0 && self.longest() <= Self::LARGEST
    }

    /// The likeliest wall of that many displays: full, and as near square as can be, but not tall.
    pub(crate) fn likely_for(displays: usize) -> Self {
        let displays = displays.clamp(1, usize::from(Self::LARGEST).pow(2));
        let exact = (1..=displays.isqrt())
            .rev()
            .find(|rows| displays.is_multiple_of(*rows) && displays / rows <= 10);
        let rows = exact.unwrap_or_else(|| (displays - 1).isqrt() + 1);
        Self {
            columns: displays.div_ceil(rows) as u8,
            rows: rows as u8,
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} × {}", self.columns, self.rows)
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("Write the size as COLUMNSxROWS, each 1-{}, as in 3x2.", Size::LARGEST)]
pub(crate) struct BadSize;

impl FromStr for Size {
    type Err = BadSize;

    fn from_str(text: &str) -> Result<Self, BadSize> {
        let read = |(columns, rows): (&str, &str)| {
            Some(Self {
                columns: columns.trim().parse().ok()?,
                rows: rows.trim().parse().ok()?,
            })
        };
        let size = text
            .split_once(['x', 'X', '×', '*'])
            .and_then(read)
            .filter(|size| size.is_allowed());
        size.ok_or(BadSize)
    }
}

/// A rectangle of cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Area {
    pub(crate) first: Cell,
    pub(crate) size: Size,
}

impl Area {
    pub(crate) fn of(cell: Cell) -> Self {
        Self {
            first: cell,
            size: Size::ONE,
        }
    }

    /// The smallest area that holds both cells.
    pub(crate) fn spanning(a: Cell, b: Cell) -> Self {
        Self {
            first: Cell::new(a.column.min(b.column), a.row.min(b.row)),
            size: Size {
                columns: a.column.0.abs_diff(b.column.0) + 1,
                rows: a.row.0.abs_diff(b.row.0) + 1,
            },
        }
    }

    /// The smallest area that holds all these cells.
    pub(crate) fn around(cells: impl IntoIterator<Item = Cell>) -> Option<Self> {
        cells.into_iter().map(Self::of).reduce(|area, next| {
            let last = area.last();
            let cell = next.first;
            Self::spanning(
                Self::spanning(area.first, cell).first,
                Self::spanning(last, cell).last(),
            )
        })
    }

    pub(crate) fn last(self) -> Cell {
        let end = |first: u8, count: u8| first.saturating_add(count.saturating_sub(1));
        Cell::new(
            Column(end(self.first.column.0, self.size.columns)),
            Row(end(self.first.row.0, self.size.rows)),
        )
    }

    pub(crate) fn contains(self, cell: Cell) -> bool {
        let last = self.last();
        (self.first.column..=last.column).contains(&cell.column)
            && (self.first.row..=last.row).contains(&cell.row)
    }

    pub(crate) fn overlap(self, other: Self) -> Option<Self> {
        let first = Cell::new(
            self.first.column.max(other.first.column),
            self.first.row.max(other.first.row),
        );
        let last = Cell::new(
            self.last().column.min(other.last().column),
            self.last().row.min(other.last().row),
        );
        (first.column <= last.column && first.row <= last.row).then(|| Self::spanning(first, last))
    }

    /// Its cells in reading order.
    pub(crate) fn cells(self) -> impl Iterator<Item = Cell> {
        let first = self.first;
        let last = self.last();
        (first.row.0..=last.row.0).flat_map(move |row| {
            (first.column.0..=last.column.0).map(move |column| Cell::new(Column(column), Row(row)))
        })
    }
}
