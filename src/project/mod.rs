//! The project: a site's links, displays and walls, what is saved of them, and their file.

mod backup;
mod check;
pub(crate) mod curve;
mod edit;
mod error;
mod file;
pub(crate) mod level;
mod links;
pub(crate) mod matching;
pub(crate) mod naming;
mod plan;
mod scene;
pub(crate) mod schedule;
pub(crate) mod skipped;
mod wall;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use backup::{Backup, Saved, local_date};
pub(crate) use edit::WallMut;
pub(crate) use error::Error;
pub(crate) use plan::{Plan, Problem, Spot, Step};
pub(crate) use scene::{Recallable, Scene, SceneIcon, SceneKey};
pub(crate) use schedule::{Occurrence, Schedule};
pub(crate) use wall::{Wall, WallKey, WallRef};

use crate::link::Config;
use crate::model::Value;
use crate::protocol::SetId;
use crate::wall::{Cell, Gap};

/// Names a link for as long as its project is open, whatever is edited. It is not saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LinkKey(u32);

/// A display is a link and a Set ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DisplayKey {
    pub(crate) link: LinkKey,
    pub(crate) id: SetId,
}

/// The side of the window that a project was left in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum View {
    #[default]
    Design,
    Operate,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Project {
    pub(crate) name: String,
    pub(crate) notes: String,
    pub(crate) links: Vec<Link>,
    /// Never empty.
    pub(crate) walls: Vec<Wall>,
    pub(crate) schedule: Schedule,
    pub(crate) view: View,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub(crate) key: LinkKey,
    /// Empty if it has none. Show [`Link::label`].
    pub(crate) name: String,
    /// Its place among the links, from 1, for a link with nothing else to go by.
    number: usize,
    pub(crate) config: Config,
    /// In order of ID.
    pub(crate) displays: Vec<Display>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Display {
    pub(crate) id: SetId,
    pub(crate) name: String,
    /// The panel's serial number, as someone has typed it.
    pub(crate) serial: String,
    /// It keeps its cell, but no order reaches it and no check asks it.
    pub(crate) out_of_service: bool,
    /// Set whenever it has a cell. Ask [`WallRef::holds`], since an only wall holds the rest too.
    pub(crate) wall: Option<WallKey>,
    /// `None` while it lies in the tray.
    pub(crate) cell: Option<Cell>,
    /// In place of the wall's gap.
    pub(crate) gap: Option<Gap>,
    pub(crate) backup: Option<Arc<Backup>>,
    pub(crate) previous_backup: Option<Arc<Backup>>,
    /// The values that make it look like its neighbours, by the setting's name.
    pub(crate) matched: BTreeMap<Arc<str>, Value>,
    /// Only with a matched dimming, which is its level 100.
    pub(crate) curve: Option<curve::Curve>,
    pub(crate) readings: matching::Readings,
}

impl Default for Project {
    fn default() -> Self {
        Self {
            name: String::new(),
            notes: String::new(),
            links: Vec::new(),
            walls: vec![Wall::default()],
            schedule: Schedule::default(),
            view: View::Design,
        }
    }
}

/// People mean nothing by letter case, or by spaces at the ends.
pub(crate) fn same_name(name: &str, typed: &str) -> bool {
    name.to_lowercase() == typed.trim().to_lowercase()
}

impl Link {
    pub(crate) fn key_of(&self, id: SetId) -> DisplayKey {
        DisplayKey { link: self.key, id }
    }

    pub(crate) fn ids(&self) -> Vec<SetId> {
        self.displays.iter().map(|display| display.id).collect()
    }

    pub(crate) fn ids_in_service(&self) -> Vec<SetId> {
        let displays = self.displays.iter().filter(|it| !it.out_of_service);
        displays.map(|display| display.id).collect()
    }

    pub(crate) fn display(&self, id: SetId) -> Option<&Display> {
        self.displays
            .binary_search_by_key(&id, |display| display.id)
            .ok()
            .map(|at| &self.displays[at])
    }

    pub(crate) fn has_backups(&self) -> bool {
        self.displays.iter().any(|display| display.backup.is_some())
    }

    /// Every backup of its displays, the previous ones too.
    fn backups(&self) -> impl Iterator<Item = &Arc<Backup>> {
        let displays = self.displays.iter();
        displays.flat_map(|display| display.backup.iter().chain(&display.previous_backup))
    }

    /// The settings that some display of this link has reported for a backup.
    pub(crate) fn reads_in_backups(&self) -> Vec<Arc<str>> {
        let was_read = |name: &&Arc<str>| {
            let mut saved = self.backups().filter_map(|backup| backup.values.get(*name));
            saved.any(|saved| !saved.only_written)
        };
        let names = self.config.model.settings.iter().map(|it| &it.name);
        names.filter(was_read).cloned().collect()
    }

    /// The lowest ID that no display of this link has.
    pub(crate) fn free_id(&self) -> Option<SetId> {
        self.config
            .model
            .highest_id
            .up_to()
            .find(|id| self.display(*id).is_none())
    }
}

impl Project {
    pub(crate) fn link(&self, key: LinkKey) -> Option<&Link> {
        self.links.iter().find(|link| link.key == key)
    }

    pub(crate) fn display(&self, key: DisplayKey) -> Option<&Display> {
        self.link(key.link)?.display(key.id)
    }

    /// Every display, link by link, in order of ID.
    pub(crate) fn displays(&self) -> impl Iterator<Item = (DisplayKey, &Display)> {
        self.links.iter().flat_map(|link| {
            link.displays
                .iter()
                .map(|display| (link.key_of(display.id), display))
        })
    }

    pub(crate) fn model_of(&self, key: DisplayKey) -> Option<&Arc<crate::model::Model>> {
        Some(&self.link(key.link)?.config.model)
    }

    /// `Display 7`, and `Display 7 on COM3` where there are several links.
    pub(crate) fn describe(&self, key: DisplayKey) -> String {
        match self.link(key.link) {
            Some(link) if self.links.len() > 1 => {
                format!("Display {} on {}", key.id, link.label())
            }
            _ => format!("Display {}", key.id),
        }
    }

    /// `Display 7`, `Displays 2-3`, or `Displays 2-3 on COM3 and 1 on COM4`. `keys` are in order.
    pub(crate) fn describe_all(&self, keys: &[DisplayKey]) -> String {
        let of_link = |own: &[DisplayKey]| {
            let ids: Vec<_> = own.iter().map(|key| key.id).collect();
            let ids = crate::protocol::describe_ids(&ids);
            match self.link(own[0].link) {
                Some(link) if self.links.len() > 1 => format!("{ids} on {}", link.label()),
                _ => ids,
            }
        };
        let parts: Vec<String> = keys
            .chunk_by(|a, b| a.link == b.link)
            .map(of_link)
            .collect();
        let plural = if keys.len() == 1 { "" } else { "s" };
        format!("Display{plural} {}", parts.join(" and "))
    }
}

#[cfg(test)]
mod tests;
