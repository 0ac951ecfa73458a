//! Changes to a project that keep its parts in step.

mod wall;
mod walls;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};

pub(crate) use wall::WallMut;

use super::matching::Readings;
use super::{Display, DisplayKey, Link, LinkKey, Project};
use crate::link::Config;
use crate::protocol::SetId;

impl LinkKey {
    /// Keys are never used again, so that news of a removed link cannot be taken for another's.
    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Display {
    pub(super) fn new(id: SetId) -> Self {
        Self {
            id,
            name: String::new(),
            serial: String::new(),
            out_of_service: false,
            wall: None,
            cell: None,
            gap: None,
            backup: None,
            previous_backup: None,
            matched: BTreeMap::new(),
            curve: None,
            readings: Readings::default(),
        }
    }

    /// Whether the project holds nothing of it but its ID.
    pub(crate) fn is_bare(&self) -> bool {
        self.name.is_empty()
            && self.serial.is_empty()
            && self.wall.is_none()
            && !self.out_of_service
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
                self.displays.insert(at, Display::new(id));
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

    /// Adds the display to the tray, unless it is in the project.
    pub(crate) fn add_display(&mut self, key: DisplayKey) {
        if let Some(link) = self.link_mut(key.link) {
            link.add_displays([key.id]);
        }
    }
}

/// `stem`, or `stem 2` and so on: the first that is not taken.
fn free_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = stem.to_owned();
    let mut number = 1;
    while is_taken(&name) {
        number += 1;
        name = format!("{stem} {number}");
    }
    name
}
