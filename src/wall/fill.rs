//! The usual ways that a chain is cabled through a wall.

use std::collections::BTreeSet;

use super::{Cell, Column, Row, Size};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FillOrder {
    #[default]
    Rows,
    Columns,
    /// Along a row, and back along the next.
    Snake,
    ColumnSnake,
}

impl FillOrder {
    pub(crate) const ALL: [Self; 4] = [Self::Rows, Self::Columns, Self::Snake, Self::ColumnSnake];

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Rows => "Rows",
            Self::Columns => "Columns",
            Self::Snake => "Snake",
            Self::ColumnSnake => "Column snake",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Corner {
    #[default]
    TopLeft,
    TopRight,
    BottomLeft,
    BottomRight,
}

impl Corner {
    pub(crate) const ALL: [Self; 4] = [
        Self::TopLeft,
        Self::TopRight,
        Self::BottomLeft,
        Self::BottomRight,
    ];

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::TopLeft => "top left",
            Self::TopRight => "top right",
            Self::BottomLeft => "bottom left",
            Self::BottomRight => "bottom right",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fill {
    pub(crate) order: FillOrder,
    pub(crate) from: Corner,
}

impl Fill {
    /// The commonest first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let orders = FillOrder::ALL.into_iter();
        orders.flat_map(|order| Corner::ALL.map(|from| Self { order, from }))
    }

    pub(crate) fn label(self) -> String {
        format!("{} from {}", self.order.label(), self.from.label())
    }

    /// Every cell of the wall, in the order that the chain visits them.
    pub(crate) fn cells(self, size: Size) -> Vec<Cell> {
        let by_rows = matches!(self.order, FillOrder::Rows | FillOrder::Snake);
        let snakes = matches!(self.order, FillOrder::Snake | FillOrder::ColumnSnake);
        let (lines, length) = if by_rows {
            (size.rows, size.columns)
        } else {
            (size.columns, size.rows)
        };
        let flip =
            |index: u8, count: u8, flipped: bool| if flipped { count - 1 - index } else { index };
        let cell = |line: u8, step: u8| {
            let step = flip(step, length, snakes && line % 2 == 1);
            let (x, y) = if by_rows { (step, line) } else { (line, step) };
            let x = flip(
                x,
                size.columns,
                matches!(self.from, Corner::TopRight | Corner::BottomRight),
            );
            let y = flip(
                y,
                size.rows,
                matches!(self.from, Corner::BottomLeft | Corner::BottomRight),
            );
            Cell::new(Column(x + 1), Row(y + 1))
        };
        (0..lines)
            .flat_map(|line| (0..length).map(move |step| cell(line, step)))
            .collect()
    }

    /// The same, but for the cells that are empty on purpose.
    pub(crate) fn cells_around(self, size: Size, blanks: &BTreeSet<Cell>) -> Vec<Cell> {
        let mut cells = self.cells(size);
        cells.retain(|cell| !blanks.contains(cell));
        cells
    }

    /// The fill that puts each of the chain's `known` places into its cell, if just one does.
    /// Fills that visit the same cells, as on a single row, count as one.
    pub(crate) fn only_fit(
        size: Size,
        blanks: &BTreeSet<Cell>,
        known: &[(usize, Cell)],
    ) -> Option<Self> {
        let mut fits = Self::all()
            .map(|fill| (fill, fill.cells_around(size, blanks)))
            .filter(|(_, cells)| known.iter().all(|(at, cell)| cells.get(*at) == Some(cell)));
        let (fill, cells) = fits.next()?;
        fits.all(|(_, other)| other == cells).then_some(fill)
    }
}
