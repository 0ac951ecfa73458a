//! The project file. These types are the format: what users have saved must always open, so a
//! change here needs a new version. [`Project::oldest_version`] lists what each one added.

mod backup;
mod link;
mod matching;
mod scene;
mod schedule;
mod wall;

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use self::link::LinkEntry;
use self::matching::MatchEntry;
use self::scene::SceneEntry;
use self::schedule::ScheduleEntry;
use self::wall::{GridEntry, LayoutEntry, WallEntry};
use super::check::{MOST_LAYOUTS, MOST_LINKS, MOST_SCENES, MOST_WALLS, WallFields};
use super::{Error, Link, Project, Schedule, View, same_name};
use crate::link::Endpoint;
use crate::model::Catalog;
use crate::text::{self, Complaint, Existing, Flaw};

const NEWEST_VERSION: u32 = 3;
/// 2,500 displays of the richest model, with two backups each, take about 12 MiB.
pub(super) const LARGEST_MIB: u64 = 32;

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Project")]
struct ProjectFile {
    version: u32,
    #[serde(default)]
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    notes: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    view: Option<View>,
    /// With `layout`, `layouts`, `scenes` and `last_match`, the one wall of versions 1 and 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    wall: Option<GridEntry>,
    #[serde(deserialize_with = "text::at_most::<MOST_LINKS, _, _>")]
    links: Vec<LinkEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    layout: Option<String>,
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "text::at_most::<MOST_LAYOUTS, _, _>"
    )]
    layouts: Vec<LayoutEntry>,
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "text::at_most::<MOST_SCENES, _, _>"
    )]
    scenes: Vec<SceneEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    last_match: Option<MatchEntry>,
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "text::at_most::<MOST_WALLS, _, _>"
    )]
    walls: Vec<WallEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    schedule: Option<ScheduleEntry>,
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

    /// The file as it is now, in which the links and walls that are still the same have the keys
    /// that they have here. A link is the same while it leads to the same displays, whatever its
    /// name or its time-out.
    pub(crate) fn reopen(&self, path: &Path, catalog: &Catalog) -> Result<Self, Error> {
        Ok(self.lend_keys_to(Self::open(path, catalog)?))
    }

    pub(super) fn lend_keys_to(&self, mut now: Self) -> Self {
        let mut earlier: Vec<&Link> = self.links.iter().collect();
        // Only `demo` links, and those with no port, can lead alike. Their names tell them apart.
        for needs_name in [true, false] {
            for link in now
                .links
                .iter_mut()
                .filter(|it| self.link(it.key).is_none())
            {
                let is_same = |old: &&Link| {
                    old.config.endpoint == link.config.endpoint
                        && old.config.model == link.config.model
                        && (old.name == link.name || !needs_name)
                };
                if let Some(at) = earlier.iter().position(is_same) {
                    link.key = earlier.remove(at).key;
                }
            }
        }
        let is_alone = !self.has_several_walls() && !now.has_several_walls();
        let mut lent = HashMap::new();
        for at in 0..now.walls.len() {
            let mut walls = self.walls.iter();
            if let Some(old) =
                walls.find(|old| is_alone || same_name(&old.name, &now.walls[at].name))
            {
                let fresh = std::mem::replace(&mut now.walls[at].key, old.key);
                lent.insert(fresh, old.key);
                for display in now.displays_mut().filter(|it| it.wall == Some(fresh)) {
                    display.wall = Some(old.key);
                }
            }
        }
        now.schedule.replace_walls(&lent);
        now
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
        let wall = self.first_wall();
        let needs_3 = self.has_several_walls()
            || !wall.name.is_empty()
            || !wall.power_delay.is_zero()
            || wall.mend
            || self.schedule != Schedule::default()
            || wall
                .scenes
                .iter()
                .any(|it| it.icon.is_some() || it.key.is_some())
            || wall.displays().any(|(_, it)| {
                it.out_of_service
                    || !it.serial.is_empty()
                    || it.curve.is_some()
                    || it.readings.apart.is_some()
            });
        if needs_3 {
            return 3;
        }
        let link_needs_2 = |link: &Link| {
            !link.name.is_empty()
                || link.config.endpoint == Endpoint::Unset
                || link.backups().any(|backup| backup.has_kept_values())
                || link.displays.iter().any(|it| !it.matched.is_empty())
        };
        // No display has readings without a last match.
        let needs_2 = self.view != View::Design
            || !wall.blanks.is_empty()
            || !wall.scenes.is_empty()
            || wall.last_match.is_some()
            || self.links.iter().any(link_needs_2);
        if needs_2 { 2 } else { 1 }
    }

    pub(super) fn print(&self) -> std::io::Result<String> {
        let mut file = ProjectFile {
            version: self.oldest_version(),
            name: self.name.clone(),
            notes: self.notes.clone(),
            view: (self.view != View::Design).then_some(self.view),
            links: self
                .links
                .iter()
                .map(|link| LinkEntry::new(link, self))
                .collect(),
            schedule: ScheduleEntry::of(self),
            ..ProjectFile::default()
        };
        if file.version < 3 {
            file.put_only_wall(WallEntry::from(&self.walls[0]));
        } else {
            file.walls = self.walls.iter().map(WallEntry::from).collect();
        }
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
    fn put_only_wall(&mut self, wall: WallEntry) {
        self.wall = Some(GridEntry {
            columns: wall.columns,
            rows: wall.rows,
            gap: wall.gap,
            turn: wall.turn,
            blank: wall.blank,
        });
        self.layout = wall.layout;
        self.layouts = wall.layouts;
        self.scenes = wall.scenes;
        self.last_match = wall.last_match;
    }

    /// The walls in the form of version 3, whichever form the file has.
    fn take_walls(&mut self) -> Result<(Vec<WallEntry>, WallFields), Flaw> {
        if !self.walls.is_empty() {
            let strays = [
                ("wall", self.wall.is_some()),
                ("layout", self.layout.is_some()),
                ("layouts", !self.layouts.is_empty()),
                ("scenes", !self.scenes.is_empty()),
                ("last_match", self.last_match.is_some()),
            ];
            if let Some((field, _)) = strays.into_iter().find(|(_, is_there)| *is_there) {
                let cause =
                    format!("`{field}` cannot stand beside `walls`. Move it into one of them.");
                return Err(Flaw::at(field, cause));
            }
            return Ok((std::mem::take(&mut self.walls), WallFields::InWalls));
        }
        let Some(grid) = self.wall.take() else {
            let cause = "It has no wall. Add one, as in walls: [(columns: 2, rows: 2)].";
            return Err(Flaw::at("walls", cause));
        };
        let wall = WallEntry {
            columns: grid.columns,
            rows: grid.rows,
            gap: grid.gap,
            turn: grid.turn,
            blank: grid.blank,
            layout: self.layout.take(),
            layouts: std::mem::take(&mut self.layouts),
            scenes: std::mem::take(&mut self.scenes),
            last_match: self.last_match.take(),
            ..WallEntry::default()
        };
        Ok((vec![wall], WallFields::AtTheTop))
    }

    fn into_project(mut self, catalog: &Catalog) -> Result<Project, Flaw> {
        let (entries, fields) = self.take_walls()?;
        let mut layouts_in_use = Vec::new();
        let mut walls = Vec::new();
        for (at, mut entry) in entries.into_iter().enumerate() {
            layouts_in_use.push(entry.layout.take());
            walls.push(entry.into_wall().map_err(|flaw| fields.of_rest(flaw, at))?);
        }
        let mut project = Project {
            name: self.name,
            notes: self.notes,
            links: Vec::new(),
            walls,
            schedule: Schedule::default(),
            view: self.view.unwrap_or_default(),
        };
        project.links = each("links", self.links, |link| {
            link.into_link(catalog, &project)
        })?;
        project.number_links();
        if let Some(entry) = self.schedule {
            let schedule = entry.into_schedule(&project);
            project.schedule = schedule.map_err(|flaw| flaw.inside("schedule"))?;
        }
        // Before the displays are sorted, so that a flaw's place is its place in the file.
        project.check_as(fields)?;
        for link in &mut project.links {
            link.displays.sort_by_key(|display| display.id);
        }
        let models = project.models();
        for (at, (wall, in_use)) in project.walls.iter_mut().zip(layouts_in_use).enumerate() {
            scene::respell(wall, &models);
            if let Some(name) = in_use {
                let found = wall.find_layout(&name);
                wall.current =
                    found.map_err(|cause| fields.of_rest(Flaw::at("layout", cause), at))?;
            }
        }
        Ok(project)
    }
}
