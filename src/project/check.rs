//! What must hold of every project. A file is checked as it opens, and so is each edit, so that
//! whatever is saved will open again.

use std::collections::{HashMap, HashSet};

use super::{Display, DisplayKey, Link, Project};
use crate::link::BadConfig;
use crate::text::Flaw;
use crate::wall::{Cell, Gap, Layout, Size};

pub(super) const MOST_LINKS: usize = 2500;
const MOST_DISPLAYS: usize = 5000;
pub(super) const MOST_LAYOUTS: usize = 100;
pub(super) const MOST_SCENES: usize = 100;

fn at_most(field: &'static str, noun: &str, count: usize, most: usize) -> Result<(), Flaw> {
    if count <= most {
        return Ok(());
    }
    Err(Flaw::at(
        field,
        format!("A project holds at most {most} {noun}, not {count}. Split it into several."),
    ))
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

impl Project {
    pub(crate) fn check(&self) -> Result<(), Flaw> {
        if !self.size.is_allowed() {
            let cause = format!(
                "A wall of {} is out of range. Use 1-{} columns and rows.",
                self.size,
                Size::LARGEST
            );
            return Err(Flaw::at("wall", cause));
        }
        at_most("links", "links", self.links.len(), MOST_LINKS)?;
        at_most("links", "displays", self.displays().count(), MOST_DISPLAYS)?;
        at_most("layouts", "layouts", self.layouts.len(), MOST_LAYOUTS)?;
        at_most("scenes", "scenes", self.scenes.len(), MOST_SCENES)?;
        if let Some(cell) = self
            .blanks
            .iter()
            .find(|cell| !self.size.area().contains(**cell))
        {
            let cause = format!(
                "The blank cell at {cell} is outside the {} wall. Remove it, or enlarge the wall.",
                self.size
            );
            return Err(Flaw::at("blank", cause).inside("wall"));
        }
        self.check_link_names()?;
        let mut taken = HashMap::new();
        for (at, link) in self.links.iter().enumerate() {
            check_gap(self.gap, link).map_err(|cause| Flaw::at("wall", cause))?;
            self.check_link(at, link, &mut taken)
                .map_err(|flaw| flaw.within("links", at))?;
        }
        for (at, layout) in self.layouts.iter().enumerate() {
            self.check_layout(at, layout)
                .map_err(|flaw| flaw.within("layouts", at))?;
        }
        let models = self.models();
        for at in 0..self.scenes.len() {
            self.check_scene(at, &models)
                .map_err(|flaw| flaw.within("scenes", at))?;
        }
        Ok(())
    }

    fn check_link_names(&self) -> Result<(), Flaw> {
        let mut seen = HashSet::new();
        for (at, Link { name, .. }) in self.links.iter().enumerate() {
            // A line break would end the comment that holds the name in the control strings.
            let cause = if name.trim() != name || name.contains(char::is_control) {
                "A link's name is one line, with no space at its ends.".into()
            } else if !name.is_empty() && !seen.insert(name.to_lowercase()) {
                format!("Two links are called \"{name}\". Rename one.")
            } else {
                continue;
            };
            return Err(Flaw::at("name", cause).within("links", at));
        }
        Ok(())
    }

    fn check_link(
        &self,
        at: usize,
        link: &Link,
        taken: &mut HashMap<Cell, DisplayKey>,
    ) -> Result<(), Flaw> {
        let endpoint = &link.config.endpoint;
        if self.links[..at]
            .iter()
            .any(|earlier| earlier.config.endpoint.clashes_with(endpoint))
        {
            return Err(Flaw::at(
                "via",
                format!("Two links lead to {endpoint}. Put their displays on one link."),
            ));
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

    fn check_display(
        &self,
        link: &Link,
        at: usize,
        taken: &mut HashMap<Cell, DisplayKey>,
    ) -> Result<(), Flaw> {
        let Display { id, cell, gap, .. } = &link.displays[at];
        let model = &link.config.model;
        let name = || format!("Display {id} on {}", link.labelled_config().title());
        if *id > model.highest_id {
            return Err(Flaw::at(
                "id",
                format!(
                    "{} is out of range. {} has IDs 1-{}.",
                    name(),
                    model.name,
                    model.highest_id
                ),
            ));
        }
        if link.displays[..at].iter().any(|earlier| earlier.id == *id) {
            return Err(Flaw::at(
                "id",
                format!(
                    "{} is there twice. Give each display of a link its own ID.",
                    name()
                ),
            ));
        }
        gap.map_or(Ok(()), |gap| check_gap(gap, link))
            .map_err(|cause| Flaw::at("gap", format!("{}: {cause}", name())))?;
        self.check_match(link, &link.displays[at])?;
        let Some(cell) = *cell else { return Ok(()) };
        if self.is_blank(cell) {
            let cause = format!(
                "{} is in {cell}, which is marked as blank. Move it, or remove the mark.",
                name()
            );
            return Err(Flaw::at("cell", cause));
        }
        if !self.size.area().contains(cell) {
            let cause = format!(
                "{} is in {cell}, outside the {} wall. Move it, or enlarge the wall.",
                name(),
                self.size
            );
            return Err(Flaw::at("cell", cause));
        }
        match taken.insert(cell, link.key_of(*id)) {
            Some(other) => Err(Flaw::at(
                "cell",
                format!(
                    "{} and {} are both in the cell at {cell}. Move one of them.",
                    self.describe(other),
                    name()
                ),
            )),
            None => Ok(()),
        }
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
            return Err(Flaw::at(
                "name",
                format!("Two layouts are called \"{name}\". Rename one."),
            ));
        }
        let mut covered = HashSet::new();
        for (at, zone) in layout.zones.iter().enumerate() {
            let area = zone.area_in(self.size);
            let wall = self.size.area();
            let flaw = |field, cause: &str| {
                Err(
                    Flaw::at(field, format!("A zone of layout \"{name}\" {cause}"))
                        .within("zones", at),
                )
            };
            if area.size.count() == 0 || !wall.contains(area.first) || !wall.contains(area.last()) {
                return flaw(
                    "area",
                    &format!(
                        "is empty or reaches outside the {} wall. Correct its area.",
                        self.size
                    ),
                );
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
