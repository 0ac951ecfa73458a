//! One wall of the site: its grid, layouts, scenes and match, and the displays that belong to it.
//!
//! A display is listed under its link and names its wall. [`WallRef`] joins the two, and is what
//! plans, statuses and exports take.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use super::matching::Match;
use super::{Display, DisplayKey, Error, Link, Project, Scene, same_name};

use crate::wall::{Cell, Gap, Layout, Size, Turn};

/// Names a wall for as long as its project is open, whatever is edited. It is not saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WallKey(u32);

impl WallKey {
    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Wall {
    pub(crate) key: WallKey,
    /// Only a project's only wall may have none. Show [`Wall::label`].
    pub(crate) name: String,
    pub(crate) size: Size,
    pub(crate) gap: Gap,
    pub(crate) turn: Turn,
    /// The cells that are empty on purpose. No display is in one.
    pub(crate) blanks: BTreeSet<Cell>,
    /// Never empty.
    pub(crate) layouts: Vec<Layout>,
    /// The index of the layout in use.
    pub(crate) current: usize,
    pub(crate) scenes: Vec<Scene>,
    /// The match that its displays' readings come from.
    pub(crate) last_match: Option<Match>,
    /// Between switching one of its displays and the next. It spares the breakers.
    pub(crate) power_delay: Duration,
    /// Whether the program in charge writes back what someone has changed on its displays.
    pub(crate) mend: bool,
}

impl Default for Wall {
    fn default() -> Self {
        Self {
            key: WallKey::fresh(),
            name: String::new(),
            size: Size {
                columns: 2,
                rows: 2,
            },
            gap: Gap::default(),
            turn: Turn::Landscape,
            blanks: BTreeSet::new(),
            layouts: vec![Layout::whole("Full")],
            current: 0,
            scenes: Vec::new(),
            last_match: None,
            power_delay: Duration::ZERO,
            mend: false,
        }
    }
}

impl Wall {
    pub(crate) const LONGEST_POWER_DELAY: Duration = Duration::from_mins(1);

    pub(crate) fn label(&self) -> &str {
        if self.name.is_empty() {
            "Wall"
        } else {
            &self.name
        }
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layouts[self.current]
    }

    pub(crate) fn is_blank(&self, cell: Cell) -> bool {
        self.blanks.contains(&cell)
    }

    /// The index of the layout that a person means, or an error that lists them.
    pub(crate) fn find_layout(&self, name: &str) -> Result<usize, Error> {
        let mut layouts = self.layouts.iter();
        let found = layouts.position(|layout| same_name(&layout.name, name));
        found.ok_or_else(|| Error::NoLayout {
            typed: name.into(),
            owner: self.as_owner(),
            known: self.layouts.iter().map(|it| it.name.clone()).collect(),
        })
    }

    /// What an error calls it, as the owner of layouts and scenes.
    pub(super) fn as_owner(&self) -> String {
        match self.name.as_str() {
            "" => "This project".into(),
            name => format!("The wall \"{name}\""),
        }
    }
}

/// A wall together with its displays.
#[derive(Clone, Copy)]
pub(crate) struct WallRef<'a> {
    pub(crate) project: &'a Project,
    pub(crate) wall: &'a Wall,
}

impl Deref for WallRef<'_> {
    type Target = Wall;

    fn deref(&self) -> &Wall {
        self.wall
    }
}

impl<'a> WallRef<'a> {
    pub(crate) fn layout(self) -> &'a Layout {
        self.wall.layout()
    }

    /// An only wall holds every display of its project.
    pub(crate) fn holds(self, display: &Display) -> bool {
        display.wall == Some(self.key) || !self.project.has_several_walls()
    }

    pub(crate) fn display(self, key: DisplayKey) -> Option<&'a Display> {
        self.project.display(key).filter(|it| self.holds(it))
    }

    /// Link by link, in order of ID.
    pub(crate) fn displays(self) -> impl Iterator<Item = (DisplayKey, &'a Display)> {
        let all = self.project.displays();
        all.filter(move |(_, display)| self.holds(display))
    }

    /// The displays that orders reach.
    pub(crate) fn in_service(self) -> impl Iterator<Item = (DisplayKey, &'a Display)> {
        self.displays()
            .filter(|(_, display)| !display.out_of_service)
    }

    pub(crate) fn keys_in_service(self) -> Vec<DisplayKey> {
        self.in_service().map(|(key, _)| key).collect()
    }

    /// Whether the display may be put into one of its cells with no loss to another wall.
    pub(crate) fn may_take(self, display: &Display) -> bool {
        self.holds(display) || display.wall.is_none()
    }

    /// Its own displays and the spares.
    pub(crate) fn candidates(self) -> impl Iterator<Item = (DisplayKey, &'a Display)> {
        let all = self.project.displays();
        all.filter(move |(_, display)| self.may_take(display))
    }

    /// Those that carry any of its displays. An only wall has every link, the empty ones too.
    pub(crate) fn links(self) -> impl Iterator<Item = &'a Link> {
        self.project.links.iter().filter(move |link| {
            !self.project.has_several_walls() || link.displays.iter().any(|it| self.holds(it))
        })
    }

    /// Its displays on `link` that are in service.
    pub(crate) fn displays_on(self, link: &'a Link) -> impl Iterator<Item = &'a Display> {
        let displays = link.displays.iter();
        displays.filter(move |display| self.holds(display) && !display.out_of_service)
    }

    /// Whether one frame to the wildcard may stand for a frame to each of its displays on `link`.
    pub(crate) fn may_use_wildcard(self, link: &Link) -> bool {
        link.config.model.wildcard
            && link
                .displays
                .iter()
                .all(|it| self.holds(it) && !it.out_of_service)
    }

    /// The largest gap that the models of all its links take.
    pub(crate) fn largest_gap(self) -> Gap {
        let any = Gap {
            x: u8::MAX,
            y: u8::MAX,
        };
        let largest = self.links().map(|link| Gap::largest(&link.config.model));
        largest.fold(any, Gap::at_most)
    }
}

impl Project {
    pub(crate) fn has_several_walls(&self) -> bool {
        self.walls.len() > 1
    }

    pub(crate) fn walls(&self) -> impl Iterator<Item = WallRef<'_>> {
        self.walls.iter().map(|wall| WallRef {
            project: self,
            wall,
        })
    }

    pub(crate) fn first_wall(&self) -> WallRef<'_> {
        WallRef {
            project: self,
            wall: &self.walls[0],
        }
    }

    pub(crate) fn wall(&self, key: WallKey) -> Option<WallRef<'_>> {
        self.walls().find(|wall| wall.key == key)
    }

    /// `None` for a spare.
    pub(crate) fn wall_of(&self, key: DisplayKey) -> Option<WallRef<'_>> {
        let display = self.display(key)?;
        self.walls().find(|wall| wall.holds(display))
    }

    /// The displays that belong to no wall, and that no order reaches.
    pub(crate) fn spares(&self) -> impl Iterator<Item = (DisplayKey, &Display)> {
        let all = self.displays();
        all.filter(|(_, display)| display.wall.is_none() && self.has_several_walls())
    }

    /// The wall that a person means, or an error that lists them.
    pub(crate) fn find_wall(&self, name: &str) -> Result<WallRef<'_>, Error> {
        let found = self.walls().find(|wall| same_name(wall.label(), name));
        found.ok_or_else(|| Error::NoWall {
            typed: name.into(),
            known: self.walls.iter().map(|it| it.label().into()).collect(),
        })
    }
}
