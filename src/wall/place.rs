//! A display's place in its picture, in the panel's own axes, and the values that tell it so.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Area, Cell, Column, Row, Size};
use crate::model::{Model, Role, Setting, Value};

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
        let most = |role| {
            model
                .role(role)
                .and_then(|setting| setting.range())
                .map_or(u8::MAX, |range| range.max.get() as u8)
        };
        Self {
            x: most(Role::XGap),
            y: most(Role::YGap),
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
        let Size { columns, rows } = self.max;
        let Cell {
            column: Column(column),
            row: Row(row),
        } = self.position;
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
        value: impl Fn(Role) -> Option<Value>,
        max: Option<Size>,
    ) -> Option<Self> {
        if value(Role::Wall).is_some_and(|mode| mode.as_switch() == Some(false)) {
            return Some(Self {
                max: Size::ONE,
                position: Cell::FIRST,
            });
        }
        let number = |role| Some(value(role)?.number()? as u8);
        let reported = number(Role::XMax)
            .zip(number(Role::YMax))
            .map(|(columns, rows)| Size { columns, rows });
        let max = reported.or(max).filter(|max| max.is_allowed())?;
        let position = match number(Role::Sequence) {
            Some(sequence) => max
                .area()
                .cells()
                .nth(usize::from(sequence).checked_sub(1)?)?,
            None => Cell::new(
                Column(number(Role::XPosition)?),
                Row(number(Role::YPosition)?),
            ),
        };
        max.area()
            .contains(position)
            .then_some(Self { max, position })
    }

    /// What this place gives the setting that has `role`, if it is one of the wall's.
    pub(crate) fn value(self, role: Role, gap: Gap) -> Option<Value> {
        let x = self.position.column.0;
        let y = self.position.row.0;
        Some(match role {
            Role::Wall => Value::switch(self.max != Size::ONE),
            Role::XMax => Value::whole(self.max.columns),
            Role::YMax => Value::whole(self.max.rows),
            Role::XPosition => Value::whole(x),
            Role::YPosition => Value::whole(y),
            Role::XGap => Value::whole(gap.x),
            Role::YGap => Value::whole(gap.y),
            // It counts in reading order.
            Role::Sequence => {
                Value::whole(i32::from(y - 1) * i32::from(self.max.columns) + i32::from(x))
            }
            _ => return None,
        })
    }

    /// The model's wall batch for this place, in the order that it is sent.
    pub(crate) fn batch(self, gap: Gap, model: &Model) -> Vec<(Arc<Setting>, Value)> {
        let settings = model.wall.iter().flat_map(|wall| &wall.batch);
        settings
            .filter_map(|setting| Some((setting.clone(), self.value(setting.role?, gap)?)))
            .collect()
    }
}
