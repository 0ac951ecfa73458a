//! Changes to a project that keep its parts in step.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};

use super::matching::Readings;
use super::{Display, DisplayKey, Link, LinkKey, Project, same_name};
use crate::link::Config;
use crate::protocol::SetId;
use crate::wall::{Cell, Fill, Layout, Size};

impl LinkKey {
    /// Keys are never used again, so that news of a removed link cannot be taken for another's.
    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Display {
    /// Whether the project holds nothing of it but its ID.
    pub(crate) fn is_bare(&self) -> bool {
        self.name.is_empty()
            && self.cell.is_none()
            && self.gap.is_none()
            && self.backup.is_none()
            && self.matched.is_empty()
    }
}

impl Link {
    pub(crate) fn new(config: Config) -> Self {
        Self {
            key: LinkKey::fresh(),
            name: String::new(),
            number: 1,
            config,
            displays: Vec::new(),
        }
    }

    /// Adds those of `ids` that it does not have yet, to the tray.
    pub(crate) fn add_displays(&mut self, ids: impl IntoIterator<Item = SetId>) {
        for id in ids {
            if let Err(at) = self
                .displays
                .binary_search_by_key(&id, |display| display.id)
            {
                let display = Display {
                    id,
                    name: String::new(),
                    cell: None,
                    gap: None,
                    backup: None,
                    previous_backup: None,
                    matched: BTreeMap::new(),
                    readings: Readings::default(),
                };
                self.displays.insert(at, display);
            }
        }
    }
}

impl Project {
    pub(crate) fn link_mut(&mut self, key: LinkKey) -> Option<&mut Link> {
        self.links.iter_mut().find(|link| link.key == key)
    }

    pub(crate) fn display_mut(&mut self, key: DisplayKey) -> Option<&mut Display> {
        self.link_mut(key.link)?
            .displays
            .iter_mut()
            .find(|display| display.id == key.id)
    }

    pub(crate) fn displays_mut(&mut self) -> impl Iterator<Item = &mut Display> {
        self.links.iter_mut().flat_map(|link| &mut link.displays)
    }

    pub(crate) fn layout_mut(&mut self) -> &mut Layout {
        &mut self.layouts[self.current]
    }

    /// Moves a display to a cell, or to the tray. A display that is in the way takes its old place.
    pub(crate) fn place(&mut self, key: DisplayKey, cell: Option<Cell>) {
        let Some(from) = self.display(key).map(|display| display.cell) else {
            return;
        };
        if let Some(other) = self
            .displays_mut()
            .find(|other| cell.is_some() && other.cell == cell)
        {
            other.cell = from;
        }
        if let Some(display) = self.display_mut(key) {
            display.cell = cell;
        }
        if let Some(cell) = cell {
            self.blanks.remove(&cell);
        }
    }

    /// Marks a cell as empty on purpose, or takes the mark away. A display that is there goes to the tray.
    pub(crate) fn set_blank(&mut self, cell: Cell, is_blank: bool) {
        if !is_blank {
            self.blanks.remove(&cell);
        } else if self.size.area().contains(cell) {
            self.blanks.insert(cell);
            for display in self.displays_mut() {
                display.cell.take_if(|own| *own == cell);
            }
        }
    }

    /// Displays that no longer fit return to the tray.
    pub(crate) fn resize(&mut self, size: Size) {
        self.size = size;
        self.blanks.retain(|cell| size.area().contains(*cell));
        for display in self.displays_mut() {
            display.cell = display.cell.filter(|cell| size.area().contains(*cell));
        }
        for layout in &mut self.layouts {
            layout.fit_to(size);
        }
    }

    /// Places every display along `fill`, link by link in order of ID. Any left over go to the tray.
    /// A display that the IDs skip is added, so that it keeps its cell.
    pub(crate) fn fill(&mut self, fill: Fill) {
        let stops = self.fill_preview(fill);
        for display in self.displays_mut() {
            display.cell = None;
        }
        for stop in stops {
            self.add_display(stop.display);
            if let Some(display) = self.display_mut(stop.display) {
                display.cell = Some(stop.cell);
            }
        }
    }

    /// The scenes that show it follow.
    pub(crate) fn rename_layout(&mut self, at: usize, name: String) {
        let Some(layout) = self.layouts.get_mut(at) else {
            return;
        };
        for shown in self.scenes.iter_mut().flat_map(|scene| &mut scene.layout) {
            if same_name(&layout.name, shown) {
                shown.clone_from(&name);
            }
        }
        layout.name = name;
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
    }

    /// `stem`, or `stem 2` and so on: the first that no layout or scene has.
    pub(crate) fn free_layout_name(&self, stem: &str) -> String {
        let numbered = (2..=self.layouts.len() + self.scenes.len() + 2)
            .map(|number| format!("{stem} {number}"));
        std::iter::once(stem.to_owned())
            .chain(numbered)
            .find(|name| self.recallable(name).is_err())
            .unwrap_or_default()
    }
}
