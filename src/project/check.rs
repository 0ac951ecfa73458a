//! What must hold of every project. A file is checked as it opens, and so is each edit, so that
//! whatever is saved will open again.

use std::collections::{HashMap, HashSet};

use super::{Display, DisplayKey, Link, Project, Wall, WallKey, WallRef};
use crate::link::BadConfig;
use crate::text::Flaw;
use crate::wall::{Cell, Gap, Layout, Size};

pub(super) const MOST_LINKS: usize = 2500;
const MOST_DISPLAYS: usize = 5000;
pub(super) const MOST_WALLS: usize = 250;
pub(super) const MOST_LAYOUTS: usize = 100;
pub(super) const MOST_SCENES: usize = 100;

/// Where a file has the fields of its walls, so that a flaw is given its line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WallFields {
    /// In versions 1 and 2: the grid in `wall`, and the rest beside it.
    AtTheTop,
    InWalls,
}

impl WallFields {
    fn of_grid(self, flaw: Flaw, at: usize) -> Flaw {
        match self {
            Self::AtTheTop => flaw.inside("wall"),
            Self::InWalls => flaw.within("walls", at),
        }
    }

    pub(super) fn of_rest(self, flaw: Flaw, at: usize) -> Flaw {
        match self {
            Self::AtTheTop => flaw,
            Self::InWalls => flaw.within("walls", at),
        }
    }
}

type TakenCells = HashMap<(WallKey, Cell), DisplayKey>;

fn at_most(field: &'static str, noun: &str, count: usize, most: usize) -> Result<(), Flaw> {
    if count <= most {
        return Ok(());
    }
    let cause =
        format!("A project holds at most {most} {noun}, not {count}. Split it into several.");
    Err(Flaw::at(field, cause))
}

#[derive(Debug, thiserror::Error)]
#[error("A gap of {}, {} is out of range. {model} takes at most {}, {}.", .gap.x, .gap.y, .most.x, .most.y)]
struct GapTooLarge {
    gap: Gap,
    most: Gap,
    model: String,
}

fn check_gap(gap: Gap, link: &Link) -> Result<(), GapTooLarge> {
    let most = Gap::largest(&link.config.model);
    if gap.at_most(most) == gap {
        return Ok(());
    }
    let model = link.config.model.name.clone();
    Err(GapTooLarge { gap, most, model })
}

/// The first of `names` that will not do, and why. An empty one is for the caller to judge.
fn bad_name<'a>(noun: &str, names: impl Iterator<Item = &'a String>) -> Option<(usize, Flaw)> {
    let mut seen = HashSet::new();
    names.enumerate().find_map(|(at, name)| {
        // A line break would end the comment that holds the name in the control strings.
        let cause = if name.trim() != name || name.contains(char::is_control) {
            format!("A {noun}'s name is one line, with no space at its ends.")
        } else if !name.is_empty() && !seen.insert(name.to_lowercase()) {
            format!("Two {noun}s are called \"{name}\". Rename one.")
        } else {
            return None;
        };
        Some((at, Flaw::at("name", cause)))
    })
}

impl Project {
    pub(crate) fn check(&self) -> Result<(), Flaw> {
        self.check_as(WallFields::InWalls)
    }

    pub(super) fn check_as(&self, fields: WallFields) -> Result<(), Flaw> {
        at_most("walls", "walls", self.walls.len(), MOST_WALLS)?;
        at_most("links", "links", self.links.len(), MOST_LINKS)?;
        at_most("links", "displays", self.displays().count(), MOST_DISPLAYS)?;
        if let Some((at, flaw)) = bad_name("wall", self.walls.iter().map(|it| &it.name)) {
            return Err(fields.of_grid(flaw, at));
        }
        for (at, wall) in self.walls().enumerate() {
            wall.check_grid().map_err(|flaw| fields.of_grid(flaw, at))?;
        }
        if let Some((at, flaw)) = bad_name("link", self.links.iter().map(|it| &it.name)) {
            return Err(flaw.within("links", at));
        }
        let mut taken = TakenCells::new();
        for (at, link) in self.links.iter().enumerate() {
            self.check_link(at, link, &mut taken)
                .map_err(|flaw| flaw.within("links", at))?;
        }
        let models = self.models();
        for (at, wall) in self.walls.iter().enumerate() {
            let checked = wall
                .check_layouts()
                .and_then(|()| wall.check_scenes(&models));
            checked.map_err(|flaw| fields.of_rest(flaw, at))?;
        }
        self.check_schedule()
            .map_err(|flaw| flaw.inside("schedule"))
    }

    fn check_link(&self, at: usize, link: &Link, taken: &mut TakenCells) -> Result<(), Flaw> {
        let endpoint = &link.config.endpoint;
        let mut earlier = self.links[..at].iter();
        if earlier.any(|earlier| earlier.config.endpoint.clashes_with(endpoint)) {
            let cause = format!("Two links lead to {endpoint}. Put their displays on one link.");
            return Err(Flaw::at("via", cause));
        }
        link.config.check().map_err(|cause| {
            let field = match cause {
                BadConfig::Baud(_) => "baud",
                BadConfig::Timeout(_) => "timeout_ms",
                BadConfig::Pause(_) => "pause_ms",
            };
            Flaw::at(field, cause)
        })?;
        for at in 0..link.displays.len() {
            self.check_display(link, at, taken)
                .map_err(|flaw| flaw.within("displays", at))?;
        }
        Ok(())
    }

    fn check_display(&self, link: &Link, at: usize, taken: &mut TakenCells) -> Result<(), Flaw> {
        let display = &link.displays[at];
        let Display { id, cell, gap, .. } = display;
        let model = &link.config.model;
        let name = || format!("Display {id} on {}", link.labelled_config().title());
        if *id > model.highest_id {
            let range = format!("{} has IDs 1-{}", model.name, model.highest_id);
            return Err(Flaw::at(
                "id",
                format!("{} is out of range. {range}.", name()),
            ));
        }
        if link.displays[..at].iter().any(|earlier| earlier.id == *id) {
            let cause = format!(
                "{} is there twice. Give each display of a link its own ID.",
                name()
            );
            return Err(Flaw::at("id", cause));
        }
        if let Some(gap) = *gap {
            check_gap(gap, link)
                .map_err(|cause| Flaw::at("gap", format!("{}: {cause}", name())))?;
        }
        let wall = self.walls().find(|wall| wall.holds(display));
        display.check_match(model, wall.as_deref())?;
        let Some(cell) = *cell else { return Ok(()) };
        let cause = match wall {
            None => format!(
                "{} has a cell, but no wall. Name its wall, or remove the cell.",
                name()
            ),
            Some(wall) if wall.is_blank(cell) => format!(
                "{} is in {cell}, which is marked as blank. Move it, or remove the mark.",
                name()
            ),
            Some(wall) if !wall.size.area().contains(cell) => format!(
                "{} is in {cell}, outside the {} wall. Move it, or enlarge the wall.",
                name(),
                wall.size
            ),
            Some(wall) => match taken.insert((wall.key, cell), link.key_of(*id)) {
                None => return Ok(()),
                Some(other) => format!(
                    "{} and {} are both in the cell at {cell}. Move one of them.",
                    self.describe(other),
                    name()
                ),
            },
        };
        Err(Flaw::at("cell", cause))
    }
}

impl WallRef<'_> {
    fn check_grid(self) -> Result<(), Flaw> {
        if self.name.is_empty() && self.project.has_several_walls() {
            return Err(Flaw::at(
                "name",
                "Where there are several walls, each needs a name.",
            ));
        }
        let size = self.size;
        if !size.is_allowed() {
            let most = Size::LARGEST;
            let cause = format!("A wall of {size} is out of range. Use 1-{most} columns and rows.");
            return Err(Flaw::at("columns", cause));
        }
        if let Some(cell) = self
            .blanks
            .iter()
            .find(|cell| !size.area().contains(**cell))
        {
            let cause = format!(
                "The blank cell at {cell} is outside the {size} wall. Remove it, or enlarge the wall."
            );
            return Err(Flaw::at("blank", cause));
        }
        if self.power_delay > Wall::LONGEST_POWER_DELAY {
            let cause = format!(
                "A power delay of {} ms is out of range. Use 0-{}.",
                self.power_delay.as_millis(),
                Wall::LONGEST_POWER_DELAY.as_millis()
            );
            return Err(Flaw::at("power_delay_ms", cause));
        }
        for link in self.links() {
            check_gap(self.gap, link).map_err(|cause| Flaw::at("gap", cause))?;
        }
        Ok(())
    }
}

impl Wall {
    fn check_layouts(&self) -> Result<(), Flaw> {
        at_most("layouts", "layouts", self.layouts.len(), MOST_LAYOUTS)?;
        at_most("scenes", "scenes", self.scenes.len(), MOST_SCENES)?;
        for (at, layout) in self.layouts.iter().enumerate() {
            self.check_layout(at, layout)
                .map_err(|flaw| flaw.within("layouts", at))?;
        }
        Ok(())
    }

    fn check_layout(&self, at: usize, layout: &Layout) -> Result<(), Flaw> {
        let name = &layout.name;
        if name.trim().is_empty() || name.trim() != name {
            return Err(Flaw::at(
                "name",
                "A layout needs a name, with no space at its ends.",
            ));
        }
        if self.find_layout(name).ok() != Some(at) {
            let cause = format!("Two layouts are called \"{name}\". Rename one.");
            return Err(Flaw::at("name", cause));
        }
        let mut covered = HashSet::new();
        for (at, zone) in layout.zones.iter().enumerate() {
            let area = zone.area_in(self.size);
            let wall = self.size.area();
            let flaw = |field, cause: &str| {
                let flaw = Flaw::at(field, format!("A zone of layout \"{name}\" {cause}"));
                Err(flaw.within("zones", at))
            };
            if area.size.count() == 0 || !wall.contains(area.first) || !wall.contains(area.last()) {
                let size = self.size;
                let cause =
                    format!("is empty or reaches outside the {size} wall. Correct its area.");
                return flaw("area", &cause);
            }
            if !area.cells().all(|cell| covered.insert(cell)) {
                return flaw("area", "overlaps another. Correct its area.");
            }
            if zone
                .input
                .as_ref()
                .is_some_and(|input| input.trim().is_empty())
            {
                return flaw("input", "has an empty input. Name one, or leave it out.");
            }
        }
        Ok(())
    }
}
