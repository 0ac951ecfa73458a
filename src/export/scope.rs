//! What a report or a control sheet covers: the whole site, or one of its walls.

use crate::project::{Display, Link, Project, WallKey, WallRef};

#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) project: &'a Project,
    pub(super) only: Option<WallRef<'a>>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(project: &'a Project, only: Option<WallKey>) -> Self {
        let only = only.and_then(|key| project.wall(key));
        Self { project, only }
    }

    pub(super) fn walls(self) -> impl Iterator<Item = WallRef<'a>> {
        let all = self.project.walls();
        all.filter(move |wall| self.only.is_none_or(|only| only.key == wall.key))
    }

    pub(super) fn links(self) -> Vec<&'a Link> {
        match self.only {
            Some(wall) => wall.links().collect(),
            None => self.project.links.iter().collect(),
        }
    }

    /// The whole site holds its spares too.
    pub(super) fn holds(self, display: &Display) -> bool {
        self.only.is_none_or(|wall| wall.holds(display))
    }

    pub(super) fn is_on_a_wall(self, display: &Display) -> bool {
        self.walls().any(|wall| wall.holds(display))
    }
}
