//! The project file. These types are the format: what users have saved must always open, so a
//! change here needs a new version. [`Project::oldest_version`] lists what version 2 added.

mod backup;
mod link;
mod matching;
mod scene;

use std::path::Path;

use serde::{Deserialize, Serialize};

use self::link::LinkEntry;
use self::matching::MatchEntry;
use self::scene::SceneEntry;
use super::check::{MOST_LAYOUTS, MOST_LINKS, MOST_SCENES};
use super::{Error, Link, Project, View};
use crate::link::Endpoint;
use crate::model::Catalog;
use crate::text::{self, Complaint, Existing, Flaw};
use crate::wall::{Area, Cell, Column, Gap, Layout, Row, Size, Turn, Zone};

const NEWEST_VERSION: u32 = 2;
/// 2,500 displays of the richest model, with two backups each, take about 12 MiB.
pub(super) const LARGEST_MIB: u64 = 32;
/// One for each cell of the largest wall.
const MOST_CELLS: usize = (Size::LARGEST as usize).pow(2);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Project")]
struct ProjectFile {
    version: u32,
    #[serde(default)]
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    notes: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    view: Option<View>,
    wall: WallEntry,
    #[serde(deserialize_with = "text::at_most::<MOST_LINKS, _, _>")]
    links: Vec<LinkEntry>,
    layout: Option<String>,
    #[serde(default, deserialize_with = "text::at_most::<MOST_LAYOUTS, _, _>")]
    layouts: Vec<LayoutEntry>,
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "text::at_most::<MOST_SCENES, _, _>"
    )]
    scenes: Vec<SceneEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    last_match: Option<MatchEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Wall")]
struct WallEntry {
    columns: u8,
    rows: u8,
    /// X, then Y.
    #[serde(default)]
    gap: (u8, u8),
    #[serde(default)]
    turn: Turn,
    /// Column, then row.
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "text::at_most::<MOST_CELLS, _, _>"
    )]
    blank: Vec<(u8, u8)>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Layout")]
struct LayoutEntry {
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

impl Project {
    /// The error names the file, the place in it and the cause.
    pub(crate) fn open(path: &Path, catalog: &Catalog) -> Result<Self, Error> {
        let opened = text::read(path, LARGEST_MIB)
            .map_err(Complaint::from)
            .and_then(|source| Self::parse(&source, catalog));
        opened.map_err(|complaint| Error::Open {
            path: path.to_owned(),
            complaint,
        })
    }

    pub(crate) fn save(&self, path: &Path, existing: Existing) -> Result<(), Error> {
        let source = self.print().map_err(|cause| Error::Print {
            path: path.to_owned(),
            cause,
        })?;
        if source.len() as u64 > LARGEST_MIB << 20 {
            return Err(Error::TooLarge(path.to_owned()));
        }
        Ok(text::write_atomically(path, source.as_bytes(), existing)?)
    }

    pub(super) fn parse(source: &str, catalog: &Catalog) -> Result<Self, Complaint> {
        if source.trim().is_empty() {
            return Err(Complaint {
                line: None,
                cause: "It is empty. Use an earlier copy.".into(),
            });
        }
        // First, since a newer file would fail the parse for its new fields.
        let cause = match text::version(source) {
            Some(0) => {
                format!(
                    "There is no format version 0. This Wallwright reads versions up to {NEWEST_VERSION}."
                )
            }
            Some(newer) if newer > NEWEST_VERSION.into() => {
                format!(
                    "It has format version {newer}, from a newer Wallwright. This one reads versions up to {NEWEST_VERSION}. Update Wallwright."
                )
            }
            _ => {
                let file = text::parse::<ProjectFile>(source)?;
                return file
                    .into_project(catalog)
                    .map_err(|flaw| flaw.locate(source));
            }
        };
        Err(Flaw::at("version", cause).locate(source))
    }

    /// The oldest format that holds all of it, so that as many releases as possible can open it.
    fn oldest_version(&self) -> u32 {
        let link_needs_2 = |link: &Link| {
            !link.name.is_empty()
                || link.config.endpoint == Endpoint::Unset
                || link.backups().any(|backup| backup.has_kept_values())
                || link.displays.iter().any(|it| !it.matched.is_empty())
        };
        // No display has readings without a last match.
        let needs_2 = self.view != View::Design
            || !self.blanks.is_empty()
            || !self.scenes.is_empty()
            || self.last_match.is_some()
            || self.links.iter().any(link_needs_2);
        if needs_2 { 2 } else { 1 }
    }

    pub(super) fn print(&self) -> std::io::Result<String> {
        let file = ProjectFile {
            version: self.oldest_version(),
            name: self.name.clone(),
            notes: self.notes.clone(),
            wall: WallEntry {
                columns: self.size.columns,
                rows: self.size.rows,
                gap: (self.gap.x, self.gap.y),
                turn: self.turn,
                blank: self
                    .blanks
                    .iter()
                    .map(|cell| (cell.column.0, cell.row.0))
                    .collect(),
            },
            view: (self.view != View::Design).then_some(self.view),
            scenes: self.scenes.iter().map(SceneEntry::from).collect(),
            last_match: self.last_match.as_ref().map(MatchEntry::from),
            links: self.links.iter().map(LinkEntry::from).collect(),
            layout: Some(self.layout().name.clone()),
            layouts: self.layouts.iter().map(LayoutEntry::from).collect(),
        };
        Ok(format!(
            "// A Wallwright project. A cell is (column, row) from the top left; a gap is (x, y).\n{}",
            text::print(&file)?
        ))
    }
}

fn each<Entry, Built>(
    field: &'static str,
    entries: Vec<Entry>,
    build: impl Fn(Entry) -> Result<Built, Flaw>,
) -> Result<Vec<Built>, Flaw> {
    entries
        .into_iter()
        .enumerate()
        .map(|(at, entry)| build(entry).map_err(|flaw| flaw.within(field, at)))
        .collect()
}

impl ProjectFile {
    fn into_project(self, catalog: &Catalog) -> Result<Project, Flaw> {
        let WallEntry {
            columns,
            rows,
            gap: (x, y),
            turn,
            blank,
        } = self.wall;
        let mut project = Project {
            name: self.name,
            notes: self.notes,
            size: Size { columns, rows },
            gap: Gap { x, y },
            turn,
            links: each("links", self.links, |link| link.into_link(catalog))?,
            blanks: blank
                .into_iter()
                .map(|(column, row)| Cell::new(Column(column), Row(row)))
                .collect(),
            scenes: each("scenes", self.scenes, SceneEntry::into_scene)?,
            last_match: self.last_match.map(Into::into),
            view: self.view.unwrap_or_default(),
            ..Project::default()
        };
        project.number_links();
        if !self.layouts.is_empty() {
            project.layouts = self.layouts.into_iter().map(Layout::from).collect();
        }
        // Before the displays are sorted, so that a flaw's place is its place in the file.
        project.check()?;
        scene::respell(&mut project);
        for link in &mut project.links {
            link.displays.sort_by_key(|display| display.id);
        }
        if let Some(name) = self.layout {
            project.current = project
                .find_layout(&name)
                .map_err(|cause| Flaw::at("layout", cause))?;
        }
        Ok(project)
    }
}

impl From<LayoutEntry> for Layout {
    fn from(entry: LayoutEntry) -> Self {
        let area = |AreaEntry {
                        column,
                        row,
                        columns,
                        rows,
                    }| Area {
            first: Cell::new(Column(column), Row(row)),
            size: Size { columns, rows },
        };
        Self {
            name: entry.name,
            zones: entry
                .zones
                .into_iter()
                .map(|zone| Zone {
                    area: zone.area.map(area),
                    input: zone.input,
                })
                .collect(),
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
