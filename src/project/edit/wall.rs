//! Changes to one wall that keep its cells, its layouts and its displays in step.

use std::ops::{Deref, DerefMut};

use crate::project::matching::Readings;
use crate::project::{Display, DisplayKey, Project, Scene, Wall, WallKey, WallRef, same_name};
use crate::wall::{Cell, Fill, Layout, Size};

/// A wall together with its displays, to be changed.
pub(crate) struct WallMut<'a> {
    pub(crate) project: &'a mut Project,
    at: usize,
}

impl Project {
    pub(crate) fn wall_mut(&mut self, key: WallKey) -> Option<WallMut<'_>> {
        let at = self.walls.iter().position(|wall| wall.key == key)?;
        Some(WallMut { project: self, at })
    }

    pub(crate) fn first_wall_mut(&mut self) -> WallMut<'_> {
        WallMut {
            project: self,
            at: 0,
        }
    }

    /// Every move of a display passes here. With no `spot` it goes to the tray, where it is a
    /// spare if there are several walls.
    pub(crate) fn move_display(&mut self, key: DisplayKey, spot: Option<(WallKey, Cell)>) {
        let has_several_walls = self.has_several_walls();
        let Some(display) = self.display_mut(key) else {
            return;
        };
        let (wall, cell) = spot.unzip();
        // They are part of the proof of the wall that it leaves.
        if has_several_walls && display.wall != wall {
            display.readings = Readings::default();
        }
        display.wall = wall;
        display.cell = cell;
    }
}

impl Deref for WallMut<'_> {
    type Target = Wall;

    fn deref(&self) -> &Wall {
        &self.project.walls[self.at]
    }
}

impl DerefMut for WallMut<'_> {
    fn deref_mut(&mut self) -> &mut Wall {
        &mut self.project.walls[self.at]
    }
}

impl WallMut<'_> {
    pub(crate) fn as_ref(&self) -> WallRef<'_> {
        WallRef {
            project: self.project,
            wall: self,
        }
    }

    /// Sends those of its placed displays to the tray whose cell `which` picks.
    pub(crate) fn clear_cells(&mut self, which: impl Fn(Cell) -> bool) {
        let is_picked = |(_, display): &(_, &Display)| display.cell.is_some_and(&which);
        let picked = self.as_ref().displays().filter(is_picked);
        let keys: Vec<DisplayKey> = picked.map(|(key, _)| key).collect();
        for key in keys {
            self.project.move_display(key, None);
        }
    }

    /// Moves any display of the project to a cell, or to the tray. A display that is in the way
    /// takes its old place, on whichever wall that is.
    pub(crate) fn place(&mut self, key: DisplayKey, cell: Option<Cell>) {
        let Some(from) = self.project.display(key).map(|it| it.wall.zip(it.cell)) else {
            return;
        };
        let Some(cell) = cell else {
            return self.project.move_display(key, None);
        };
        let holder = self
            .as_ref()
            .displays()
            .find(|(_, it)| it.cell == Some(cell));
        if let Some((other, _)) = holder {
            self.project.move_display(other, from);
        }
        self.project.move_display(key, Some((self.key, cell)));
        self.blanks.remove(&cell);
    }

    /// Marks a cell as empty on purpose, or takes the mark away. A display that is there goes to
    /// the tray.
    pub(crate) fn set_blank(&mut self, cell: Cell, is_blank: bool) {
        if !is_blank {
            self.blanks.remove(&cell);
        } else if self.size.area().contains(cell) {
            self.blanks.insert(cell);
            self.clear_cells(|own| own == cell);
        }
    }

    /// Displays that no longer fit return to the tray.
    pub(crate) fn resize(&mut self, size: Size) {
        self.size = size;
        self.blanks.retain(|cell| size.area().contains(*cell));
        self.clear_cells(|cell| !size.area().contains(cell));
        for layout in &mut self.layouts {
            layout.fit_to(size);
        }
    }

    /// Places the displays along `fill`, link by link in order of ID. Any left over go to the tray.
    /// A display that the IDs skip is added, so that it keeps its cell.
    pub(crate) fn fill(&mut self, fill: Fill) {
        let stops = self.as_ref().fill_preview(fill);
        self.arrange(stops.iter().map(|stop| (stop.display, stop.cell)));
    }

    /// Puts these displays, and no others, into its cells. One that the project lacks is added.
    pub(crate) fn arrange(&mut self, places: impl IntoIterator<Item = (DisplayKey, Cell)>) {
        let mut left_out: std::collections::BTreeSet<DisplayKey> = {
            let hung = self.as_ref().displays().filter(|(_, it)| it.cell.is_some());
            hung.map(|(key, _)| key).collect()
        };
        for (key, cell) in places {
            left_out.remove(&key);
            self.project.add_display(key);
            self.project.move_display(key, Some((self.key, cell)));
            self.blanks.remove(&cell);
        }
        for key in left_out {
            self.project.move_display(key, None);
        }
    }
}

impl Wall {
    pub(crate) fn layout_mut(&mut self) -> &mut Layout {
        &mut self.layouts[self.current]
    }

    /// `stem`, or `stem 2` and so on: the first that no layout or scene has.
    pub(crate) fn free_layout_name(&self, stem: &str) -> String {
        super::free_name(stem, |name| self.recallable(name).is_ok())
    }
}

impl WallMut<'_> {
    /// The events that recall it follow.
    pub(crate) fn replace_scene(&mut self, name: &str, scene: Scene) {
        let Some(at) = self.scenes.iter().position(|it| it.name == name) else {
            return;
        };
        let (key, new) = (self.key, scene.name.clone());
        self.scenes[at] = scene;
        self.project.follow_rename(key, name, &new);
    }

    /// Its events go with it.
    pub(crate) fn remove_scene(&mut self, name: &str) {
        self.scenes.retain(|scene| scene.name != name);
        self.project.fit_schedule();
    }

    /// The scenes that show it follow, and so do its events.
    pub(crate) fn rename_layout(&mut self, at: usize, name: String) {
        let Some(old) = self.layouts.get(at).map(|it| it.name.clone()) else {
            return;
        };
        for shown in self.scenes.iter_mut().flat_map(|scene| &mut scene.layout) {
            if same_name(&old, shown) {
                shown.clone_from(&name);
            }
        }
        let key = self.key;
        self.project.follow_rename(key, &old, &name);
        self.layouts[at].name = name;
    }

    /// The scenes that showed it then leave the layout alone. The only layout stays.
    pub(crate) fn remove_layout(&mut self, at: usize) {
        if self.layouts.len() == 1 || at >= self.layouts.len() {
            return;
        }
        let gone = self.layouts.remove(at);
        if self.current >= at {
            self.current = self.current.saturating_sub(1);
        }
        for scene in &mut self.scenes {
            scene.layout.take_if(|shown| same_name(&gone.name, shown));
        }
        self.project.fit_schedule();
    }
}
