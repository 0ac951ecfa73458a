//! A link and its displays, as the project file holds them.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::backup::BackupEntry;
use super::each;
use super::matching::{CurveEntry, ReadingEntry, matched_values};
use crate::link::{Adapter, Config, Endpoint};
use crate::model::{Catalog, Model};
use crate::project::matching::{Apart, Readings};
use crate::project::{Backup, Display, Link, Project};
use crate::protocol::SetId;
use crate::text::{self, Flaw, Pairs};
use crate::wall::{Cell, Column, Gap, Row};

/// One for each Set ID.
const MOST_ON_A_LINK: usize = 100;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Link")]
pub(super) struct LinkEntry {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    via: Option<String>,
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
    #[serde(default, skip_serializing_if = "String::is_empty")]
    serial: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    wall: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    out_of_service: bool,
    /// Column, then row.
    #[serde(skip_serializing_if = "Option::is_none")]
    cell: Option<(u8, u8)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<(u8, u8)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    backup: Option<BackupEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    previous_backup: Option<BackupEntry>,
    #[serde(default, skip_serializing_if = "Pairs::is_empty")]
    matched: Pairs,
    #[serde(skip_serializing_if = "Option::is_none")]
    curve: Option<CurveEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<ReadingEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<ReadingEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    apart: Option<Apart>,
}

impl LinkEntry {
    /// `project` has its walls already.
    pub(super) fn into_link(self, catalog: &Catalog, project: &Project) -> Result<Link, Flaw> {
        let model = catalog
            .find(&self.model)
            .map_err(|cause| Flaw::at("model", cause))?;
        let displays = each("displays", self.displays, |display| {
            display.into_display(&model, project)
        })?;
        let endpoint = match self.via {
            Some(via) => via.parse().map_err(|cause| Flaw::at("via", cause))?,
            None => Endpoint::Unset,
        };
        let config = Config {
            endpoint,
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
            name: self.name,
            displays,
            ..Link::new(config)
        })
    }

    pub(super) fn new(link: &Link, project: &Project) -> Self {
        let wall_name = |display: &Display| {
            let wall = project.wall(display.wall?)?;
            project.has_several_walls().then(|| wall.name.clone())
        };
        let config = &link.config;
        let backup = |backup: &Option<Arc<Backup>>| {
            backup
                .as_deref()
                .map(|backup| BackupEntry::new(backup, &config.model))
        };
        let entry = |display: &Display| DisplayEntry {
            id: display.id,
            name: display.name.clone(),
            serial: display.serial.clone(),
            wall: wall_name(display),
            out_of_service: display.out_of_service,
            cell: display.cell.map(|cell| (cell.column.0, cell.row.0)),
            gap: display.gap.map(|gap| (gap.x, gap.y)),
            backup: backup(&display.backup),
            previous_backup: backup(&display.previous_backup),
            matched: Pairs::of(&display.matched),
            curve: display.curve.as_ref().map(CurveEntry::from),
            before: display.readings.before.map(ReadingEntry::from),
            after: display.readings.after.map(ReadingEntry::from),
            apart: display.readings.apart,
        };
        Self {
            name: link.name.clone(),
            via: (config.endpoint != Endpoint::Unset).then(|| config.endpoint.to_string()),
            model: config.model.name.clone(),
            baud: Some(config.baud),
            timeout_ms: Some(config.timeout.as_millis() as u32),
            pause_ms: config.pause.as_millis() as u32,
            adapter: config.adapter.clone(),
            displays: link.displays.iter().map(entry).collect(),
        }
    }
}

impl DisplayEntry {
    fn into_display(self, model: &Model, project: &Project) -> Result<Display, Flaw> {
        let wall = match &self.wall {
            Some(name) => Some(
                project
                    .find_wall(name)
                    .map_err(|cause| Flaw::at("wall", cause))?,
            ),
            None if self.cell.is_none() || project.has_several_walls() => None,
            None => Some(project.first_wall()),
        };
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
        let reading = |field, entry: Option<ReadingEntry>| {
            entry.map(|entry| entry.into_reading(field)).transpose()
        };
        Ok(Display {
            matched: matched_values(&self.matched, model)?,
            curve: self
                .curve
                .map(CurveEntry::into_curve)
                .transpose()
                .map_err(|cause| Flaw::at("curve", cause))?,
            readings: Readings {
                apart: self.apart,
                before: reading("before", self.before)?,
                after: reading("after", self.after)?,
            },
            backup: backup("backup", self.backup)?,
            previous_backup: backup("previous_backup", self.previous_backup)?,
            id: self.id,
            name: self.name,
            serial: self.serial,
            out_of_service: self.out_of_service,
            wall: wall.map(|wall| wall.key),
            cell: self
                .cell
                .map(|(column, row)| Cell::new(Column(column), Row(row))),
            gap: self.gap.map(|(x, y)| Gap { x, y }),
        })
    }
}
