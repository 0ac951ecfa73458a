//! A display's place in its picture, in the panel's own axes, and the values that tell it so.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Area, Cell, Column, Row, Size};
use crate::model::{Model, Setting, Value, names};

/// How much of the picture hides behind the bezels. `x` runs along the panel's long side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) x: u8,
    pub(crate) y: u8,
}

impl Gap {
    /// A guess for a 16:9 panel whose model counts gaps in thousandths of the picture.
    pub(crate) fn estimate(diagonal_inches: f32, bezel_to_bezel_mm: f32) -> Self {
        let ninth_of_height = diagonal_inches * 25.4 / 16f32.hypot(9.0);
        let thousandths =
            |side: f32| (bezel_to_bezel_mm / (side * ninth_of_height) * 1000.0).round() as u8;
        Self {
            x: thousandths(16.0),
            y: thousandths(9.0),
        }
    }

    /// The largest gap that `model` takes on each axis.
    pub(crate) fn largest(model: &Model) -> Self {
        let most = |name| {
            model
                .setting(name)
                .and_then(|setting| setting.range())
                .map_or(u8::MAX, |range| range.max.get() as u8)
        };
        Self {
            x: most(names::X_GAP),
            y: most(names::Y_GAP),
        }
    }

    pub(crate) fn at_most(self, most: Self) -> Self {
        Self {
            x: self.x.min(most.x),
            y: self.y.min(most.y),
        }
    }
}

/// Which way the panels were turned to hang them, seen from the front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Turn {
    #[default]
    Landscape,
    /// Anticlockwise: the panel's top edge is on the left.
    Left,
    /// Clockwise: the panel's top edge is on the right.
    Right,
}

impl Turn {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Landscape => "Landscape",
            Self::Left => "Portrait, turned left",
            Self::Right => "Portrait, turned right",
        }
    }

    /// A panel's width over its height, as it hangs.
    pub(crate) fn aspect(self) -> f32 {
        if self == Self::Landscape {
            16.0 / 9.0
        } else {
            9.0 / 16.0
        }
    }

    fn undone(self) -> Self {
        match self {
            Self::Landscape => Self::Landscape,
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// A picture of `max` panels, and the one at `position` in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) max: Size,
    pub(crate) position: Cell,
}

impl Place {
    /// What the display in `cell` must be told, to show its share of `picture`.
    pub(crate) fn of(cell: Cell, picture: Area, turn: Turn) -> Self {
        let position = Cell::new(
            Column(cell.column.0 - picture.first.column.0 + 1),
            Row(cell.row.0 - picture.first.row.0 + 1),
        );
        Self {
            max: picture.size,
            position,
        }
        .turned(turn)
    }

    /// The same place, counted as the wall hangs.
    pub(crate) fn as_hung(self, turn: Turn) -> Self {
        self.turned(turn.undone())
    }

    fn turned(self, turn: Turn) -> Self {
        let (
            Size { columns, rows },
            Cell {
                column: Column(column),
                row: Row(row),
            },
        ) = (self.max, self.position);
        let (x, y) = match turn {
            Turn::Landscape => return self,
            Turn::Left => (rows + 1 - row, column),
            Turn::Right => (row, columns + 1 - column),
        };
        Self {
            max: Size {
                columns: rows,
                rows: columns,
            },
            position: Cell::new(Column(x), Row(y)),
        }
    }

    /// The place that a display's wall settings describe, if they make sense. `value` gives those that
    /// are known; `max` stands in where the picture's size is not.
    pub(crate) fn from_values(
        value: impl Fn(&str) -> Option<Value>,
        max: Option<Size>,
    ) -> Option<Self> {
        if value(names::WALL).is_some_and(|mode| mode.is("off")) {
            return Some(Self {
                max: Size::ONE,
                position: Cell::FIRST,
            });
        }
        let number = |name| Some(value(name)?.number()? as u8);
        let reported = number(names::X_MAX)
            .zip(number(names::Y_MAX))
            .map(|(columns, rows)| Size { columns, rows });
        let max = reported.or(max).filter(|max| max.is_allowed())?;
        let position = match number(names::SEQUENCE) {
            Some(sequence) => max
                .area()
                .cells()
                .nth(usize::from(sequence).checked_sub(1)?)?,
            None => Cell::new(
                Column(number(names::X_POSITION)?),
                Row(number(names::Y_POSITION)?),
            ),
        };
        max.area()
            .contains(position)
            .then_some(Self { max, position })
    }

    /// The model's wall batch for this place, in the order that it is sent.
    pub(crate) fn batch(self, gap: Gap, model: &Model) -> Vec<(Arc<Setting>, Value)> {
        let Cell {
            column: Column(x),
            row: Row(y),
        } = self.position;
        let value = |name: &str| match name {
            names::WALL => Value::switch(self.max != Size::ONE),
            names::X_MAX => Value::whole(self.max.columns),
            names::Y_MAX => Value::whole(self.max.rows),
            names::X_POSITION => Value::whole(x),
            names::Y_POSITION => Value::whole(y),
            names::X_GAP => Value::whole(gap.x),
            names::Y_GAP => Value::whole(gap.y),
            // The loader allows no other name than the sequence, which counts in reading order.
            _ => Value::whole(i32::from(y - 1) * i32::from(self.max.columns) + i32::from(x)),
        };
        let settings = model.wall.iter().flat_map(|wall| &wall.batch);
        settings
            .map(|setting| (setting.clone(), value(&setting.name)))
            .collect()
    }
}
