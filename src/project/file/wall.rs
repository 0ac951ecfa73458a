//! A wall and its layouts, as the project file holds them.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::each;
use super::matching::MatchEntry;
use super::scene::SceneEntry;
use crate::project::Wall;
use crate::project::check::{MOST_LAYOUTS, MOST_SCENES};
use crate::text::{self, Flaw};
use crate::wall::{Area, Cell, Column, Gap, Layout, Row, Size, Turn, Zone};

/// One for each cell of the largest wall.
const MOST_CELLS: usize = (Size::LARGEST as usize).pow(2);

/// The `wall` of versions 1 and 2, whose other fields stand beside it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Wall")]
pub(super) struct GridEntry {
    pub(super) columns: u8,
    pub(super) rows: u8,
    /// X, then Y.
    #[serde(default)]
    pub(super) gap: (u8, u8),
    #[serde(default)]
    pub(super) turn: Turn,
    /// Column, then row.
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "text::at_most::<MOST_CELLS, _, _>"
    )]
    pub(super) blank: Vec<(u8, u8)>,
}

/// One of the `walls` of version 3.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Wall")]
pub(super) struct WallEntry {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(super) name: String,
    pub(super) columns: u8,
    pub(super) rows: u8,
    #[serde(default)]
    pub(super) gap: (u8, u8),
    #[serde(default)]
    pub(super) turn: Turn,
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "text::at_most::<MOST_CELLS, _, _>"
    )]
    pub(super) blank: Vec<(u8, u8)>,
    #[serde(default)]
    pub(super) power_delay_ms: u32,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) mend: bool,
    pub(super) layout: Option<String>,
    #[serde(default, deserialize_with = "text::at_most::<MOST_LAYOUTS, _, _>")]
    pub(super) layouts: Vec<LayoutEntry>,
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "text::at_most::<MOST_SCENES, _, _>"
    )]
    pub(super) scenes: Vec<SceneEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) last_match: Option<MatchEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Layout")]
pub(super) struct LayoutEntry {
    name: String,
    #[serde(deserialize_with = "text::at_most::<MOST_CELLS, _, _>")]
    zones: Vec<ZoneEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Zone")]
struct ZoneEntry {
    #[serde(skip_serializing_if = "Option::is_none")]
    area: Option<AreaEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Area")]
struct AreaEntry {
    column: u8,
    row: u8,
    columns: u8,
    rows: u8,
}

impl WallEntry {
    pub(super) fn into_wall(self) -> Result<Wall, Flaw> {
        let (x, y) = self.gap;
        let cell = |(column, row)| Cell::new(Column(column), Row(row));
        let mut wall = Wall {
            name: self.name,
            size: Size {
                columns: self.columns,
                rows: self.rows,
            },
            gap: Gap { x, y },
            turn: self.turn,
            blanks: self.blank.into_iter().map(cell).collect(),
            scenes: each("scenes", self.scenes, SceneEntry::into_scene)?,
            last_match: self.last_match.map(Into::into),
            power_delay: Duration::from_millis(self.power_delay_ms.into()),
            mend: self.mend,
            ..Wall::default()
        };
        if !self.layouts.is_empty() {
            wall.layouts = self.layouts.into_iter().map(Layout::from).collect();
        }
        Ok(wall)
    }
}

impl From<&Wall> for WallEntry {
    fn from(wall: &Wall) -> Self {
        Self {
            name: wall.name.clone(),
            columns: wall.size.columns,
            rows: wall.size.rows,
            gap: (wall.gap.x, wall.gap.y),
            turn: wall.turn,
            blank: wall
                .blanks
                .iter()
                .map(|cell| (cell.column.0, cell.row.0))
                .collect(),
            power_delay_ms: wall.power_delay.as_millis() as u32,
            mend: wall.mend,
            layout: Some(wall.layout().name.clone()),
            layouts: wall.layouts.iter().map(LayoutEntry::from).collect(),
            scenes: wall.scenes.iter().map(SceneEntry::from).collect(),
            last_match: wall.last_match.as_ref().map(MatchEntry::from),
        }
    }
}

impl From<LayoutEntry> for Layout {
    fn from(entry: LayoutEntry) -> Self {
        let area = |area: AreaEntry| Area {
            first: Cell::new(Column(area.column), Row(area.row)),
            size: Size {
                columns: area.columns,
                rows: area.rows,
            },
        };
        let zones = entry.zones.into_iter().map(|zone| Zone {
            area: zone.area.map(area),
            input: zone.input,
        });
        Self {
            name: entry.name,
            zones: zones.collect(),
        }
    }
}

impl From<&Layout> for LayoutEntry {
    fn from(layout: &Layout) -> Self {
        let area = |Area { first, size }| AreaEntry {
            column: first.column.0,
            row: first.row.0,
            columns: size.columns,
            rows: size.rows,
        };
        let zones = layout.zones.iter().map(|zone| ZoneEntry {
            area: zone.area.map(area),
            input: zone.input.clone(),
        });
        Self {
            name: layout.name.clone(),
            zones: zones.collect(),
        }
    }
}
