//! The project file. These types are the format: what users have saved must always open, so a
//! change here needs a new version. Version 2 adds a backup's kept values.

mod backup;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use self::backup::BackupEntry;
use super::check::{MOST_LAYOUTS, MOST_LINKS};
use super::{Backup, Display, Error, Link, LinkKey, Project};
use crate::link::{Adapter, Config};
use crate::model::{Catalog, Model};
use crate::protocol::SetId;
use crate::text::{self, Complaint, Existing, Flaw};
use crate::wall::{Area, Cell, Column, Gap, Layout, Row, Size, Turn, Zone};

const NEWEST_VERSION: u32 = 2;
/// 2,500 displays of the richest model, with two backups each, take about 12 MiB.
pub(super) const LARGEST_MIB: u64 = 32;
/// One for each Set ID.
const MOST_ON_A_LINK: usize = 100;
/// One for each cell of the largest wall.
const MOST_ZONES: usize = (Size::LARGEST as usize).pow(2);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Project")]
struct ProjectFile {
    version: u32,
    #[serde(default)]
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    notes: String,
    wall: WallEntry,
    #[serde(deserialize_with = "text::at_most::<MOST_LINKS, _, _>")]
    links: Vec<LinkEntry>,
    layout: Option<String>,
    #[serde(default, deserialize_with = "text::at_most::<MOST_LAYOUTS, _, _>")]
    layouts: Vec<LayoutEntry>,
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
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Link")]
struct LinkEntry {
    via: String,
    model: String,
    baud: Option<u32>,
    timeout_ms: Option<u32>,
    #[serde(default)]
    pause_ms: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    adapter: Option<Adapter>,
    #[serde(deserialize_with = "text::at_most::<MOST_ON_A_LINK, _, _>")]
    displays: Vec<DisplayEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Display")]
struct DisplayEntry {
    id: SetId,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    name: String,
    /// Column, then row.
    #[serde(skip_serializing_if = "Option::is_none")]
    cell: Option<(u8, u8)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<(u8, u8)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    backup: Option<BackupEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    previous_backup: Option<BackupEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Layout")]
struct LayoutEntry {
    name: String,
    #[serde(deserialize_with = "text::at_most::<MOST_ZONES, _, _>")]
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
        let mut backups = self.links.iter().flat_map(Link::backups);
        if backups.any(|backup| backup.has_kept_values()) {
            2
        } else {
            1
        }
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
            },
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
        } = self.wall;
        let mut project = Project {
            name: self.name,
            notes: self.notes,
            size: Size { columns, rows },
            gap: Gap { x, y },
            turn,
            links: each("links", self.links, |link| link.into_link(catalog))?,
            ..Project::default()
        };
        if !self.layouts.is_empty() {
            project.layouts = self.layouts.into_iter().map(Layout::from).collect();
        }
        // Before the displays are sorted, so that a flaw's place is its place in the file.
        project.check()?;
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

impl LinkEntry {
    fn into_link(self, catalog: &Catalog) -> Result<Link, Flaw> {
        let model = catalog
            .find(&self.model)
            .map_err(|cause| Flaw::at("model", cause))?;
        let displays = each("displays", self.displays, |display| {
            display.into_display(&model)
        })?;
        let config = Config {
            endpoint: self.via.parse().map_err(|cause| Flaw::at("via", cause))?,
            baud: self.baud.unwrap_or(model.baud),
            timeout: Duration::from_millis(
                self.timeout_ms.unwrap_or(Config::USUAL_TIMEOUT_MS).into(),
            ),
            pause: Duration::from_millis(self.pause_ms.into()),
            wait: Duration::ZERO,
            company: crate::link::Company::default(),
            adapter: self.adapter,
            model,
        };
        Ok(Link {
            key: LinkKey::fresh(),
            config,
            displays,
        })
    }
}

impl From<&Link> for LinkEntry {
    fn from(
        Link {
            config, displays, ..
        }: &Link,
    ) -> Self {
        let backup = |backup: &Option<Arc<Backup>>| {
            backup
                .as_deref()
                .map(|backup| BackupEntry::new(backup, &config.model))
        };
        let entry = |display: &Display| DisplayEntry {
            id: display.id,
            name: display.name.clone(),
            cell: display.cell.map(|cell| (cell.column.0, cell.row.0)),
            gap: display.gap.map(|gap| (gap.x, gap.y)),
            backup: backup(&display.backup),
            previous_backup: backup(&display.previous_backup),
        };
        Self {
            via: config.endpoint.to_string(),
            model: config.model.name.clone(),
            baud: Some(config.baud),
            timeout_ms: Some(config.timeout.as_millis() as u32),
            pause_ms: config.pause.as_millis() as u32,
            adapter: config.adapter.clone(),
            displays: displays.iter().map(entry).collect(),
        }
    }
}

impl DisplayEntry {
    fn into_display(self, model: &Model) -> Result<Display, Flaw> {
        let backup = |field, entry: Option<BackupEntry>| {
            let backup = entry
                .map(|entry| entry.into_backup(model).map(Arc::new))
                .transpose();
            backup.map_err(|cause| {
                Flaw::at(
                    field,
                    format!("In a backup of display {}: {cause}", self.id),
                )
            })
        };
        Ok(Display {
            backup: backup("backup", self.backup)?,
            previous_backup: backup("previous_backup", self.previous_backup)?,
            id: self.id,
            name: self.name,
            cell: self
                .cell
                .map(|(column, row)| Cell::new(Column(column), Row(row))),
            gap: self.gap.map(|(x, y)| Gap { x, y }),
        })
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
