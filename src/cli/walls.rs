//! The project of a command, and the walls that `--wall` and `--layout` pick in it.

use std::sync::Arc;

use super::args::{Source, Walls};
use super::output::warn;
use super::{Refusal, Stop};
use crate::model::Catalog;
use crate::project::{self, DisplayKey, Plan, Project, WallKey, WallRef};

pub(super) struct Picked {
    pub(super) file: std::path::PathBuf,
    pub(super) project: Arc<Project>,
    /// Never empty, and in the project's order.
    keys: Vec<WallKey>,
    /// The one that `--wall` names.
    pub(super) named: Option<WallKey>,
}

impl Walls {
    pub(super) fn open(&self, catalog: &Catalog) -> Result<Picked, Stop> {
        let project = Project::open(&self.file, catalog)?;
        let named = self.wall.as_deref().map(|name| project.find_wall(name));
        let named = named.transpose()?.map(|wall| wall.key);
        let all = || project.walls.iter().map(|wall| wall.key).collect();
        Ok(Picked {
            keys: named.map_or_else(all, |key| vec![key]),
            file: self.file.clone(),
            project: Arc::new(project),
            named,
        })
    }
}

impl Source {
    /// With `--layout`, the walls that have that layout, each with it in use.
    pub(super) fn open(&self, catalog: &Catalog) -> Result<Picked, Stop> {
        let mut picked = self.walls.open(catalog)?;
        if let Some(name) = &self.layout {
            picked.keep_those(|wall| wall.find_layout(name).map(drop))?;
            for wall in &mut Arc::make_mut(&mut picked.project).walls {
                wall.current = wall.find_layout(name).unwrap_or(wall.current);
            }
        }
        Ok(picked)
    }
}

impl Picked {
    pub(super) fn walls(&self) -> impl Iterator<Item = WallRef<'_>> {
        self.keys.iter().filter_map(|key| self.project.wall(*key))
    }

    /// Those that are in service, link by link in order of ID.
    pub(super) fn displays(&self) -> Vec<DisplayKey> {
        let mut keys: Vec<_> = self.walls().flat_map(WallRef::keys_in_service).collect();
        keys.sort();
        keys
    }

    /// Leaves out the walls that lack what `find` looks for. If all do, each says what it has.
    pub(super) fn keep_those(
        &mut self,
        find: impl Fn(WallRef) -> Result<(), project::Error>,
    ) -> Result<(), Refusal> {
        let having = self.walls().filter(|wall| find(*wall).is_ok());
        let having: Vec<WallKey> = having.map(|wall| wall.key).collect();
        if having.is_empty() {
            let lacks = self.walls().filter_map(|wall| find(wall).err());
            return Err(Refusal::OnNoWall(lacks.collect()));
        }
        self.keys = having;
        Ok(())
    }

    /// The batch of each wall's layout in use. Lesser problems go to standard error.
    pub(super) fn plans(&self) -> Result<Vec<(WallRef<'_>, Plan)>, Refusal> {
        let mut plans = Vec::new();
        for wall in self.walls() {
            let plan = wall.plan(wall.layout());
            if let Some(blocker) = plan.blocker() {
                return Err(Refusal::Flawed(of_wall(wall, blocker)));
            }
            for problem in &plan.problems {
                warn(of_wall(wall, &problem.text));
            }
            plans.push((wall, plan));
        }
        Ok(plans)
    }
}

/// `text`, led by the wall's name where there are several.
pub(super) fn of_wall(wall: WallRef, text: impl std::fmt::Display) -> String {
    if wall.project.has_several_walls() {
        format!("{}: {text}", wall.label())
    } else {
        text.to_string()
    }
}
