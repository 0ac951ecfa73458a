//! What each display model can do, as loaded from its file: settings, keys, actions and wall batch.

mod catalog;
mod error;
mod file;
mod frames;
mod meaning;
mod role;
mod setting;
mod trim;
mod value;

use std::sync::Arc;

use serde::Deserialize;

pub(crate) use catalog::{Catalog, config_folder};
pub(crate) use error::Error;
pub(crate) use frames::Ask;
pub(crate) use role::Role;
pub(crate) use setting::{Choice, Group, Kind, Range, Setting};
pub(crate) use trim::{Trims, WhiteTrim};
pub(crate) use value::{Power, Tenths, TimeOfDay, Value};

use crate::protocol::{Family, SetId, ascii};

#[derive(Debug)]
pub(crate) struct Model {
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) family: Family,
    pub(crate) baud: u32,
    pub(crate) highest_id: SetId,
    pub(crate) wildcard: bool,
    pub(crate) cable: Cable,
    /// A read that changes nothing, for finding displays.
    pub(crate) probe: Arc<Setting>,
    pub(crate) settings: Vec<Arc<Setting>>,
    pub(crate) keys: Vec<Arc<Key>>,
    pub(crate) actions: Vec<Arc<Action>>,
    pub(crate) wall: Option<WallCommands>,
    /// Ways to make one display stand out, best first.
    pub(crate) identify: Vec<Identify>,
    pub(crate) trims: Trims,
    set_id: Code,
}

/// A name stands for one model in a catalog.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// A command or a value as it travels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Code {
    Byte(u8),
    Letters(ascii::Command),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cable {
    NullModem,
    Straight,
    #[default]
    NotStated,
}

/// A button of the remote control.
#[derive(Debug)]
pub(crate) struct Key {
    pub(crate) name: String,
    pub(crate) label: String,
    /// The role of the setting that it steps through, as the power key does.
    pub(crate) role: Option<Role>,
    code: Code,
}

/// A command that does something once and holds no value. Only ASCII models have any.
#[derive(Debug)]
pub(crate) struct Action {
    pub(crate) name: String,
    pub(crate) label: String,
    /// What the user is told, and must agree to, before it is sent.
    pub(crate) warning: Option<String>,
    /// It returns the settings to the maker's, and may be answered from ID 000.
    pub(crate) resets: bool,
    command: ascii::Command,
    data: [u8; 4],
}

#[derive(Debug)]
pub(crate) struct WallCommands {
    /// The most columns, and the most rows, of one picture.
    pub(crate) largest: u8,
    /// The settings that place a display, in the order that they are sent.
    pub(crate) batch: Vec<Arc<Setting>>,
    pub(crate) gap_presets: Vec<GapPreset>,
    /// Whether gaps seem to count thousandths of the picture, so that millimetres can estimate them.
    pub(crate) gap_in_thousandths: bool,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct GapPreset {
    pub(crate) name: String,
    pub(crate) millimetres: f32,
    pub(crate) x: u8,
    pub(crate) y: u8,
}

#[derive(Debug)]
pub(crate) enum Identify {
    /// Swing this setting between its ends, then put it back.
    Blink(Arc<Setting>),
    Keys {
        show: Arc<Key>,
        hide: Arc<Key>,
    },
}

impl Model {
    pub(crate) fn setting(&self, name: &str) -> Option<&Arc<Setting>> {
        self.settings.iter().find(|setting| *setting.name == *name)
    }

    /// The setting that has this role.
    pub(crate) fn role(&self, role: Role) -> Option<&Arc<Setting>> {
        self.settings.iter().find(|setting| setting.is(role))
    }

    pub(crate) fn readable(&self, role: Role) -> Option<&Arc<Setting>> {
        self.role(role).filter(|setting| setting.is_readable())
    }

    pub(crate) fn writable(&self, role: Role) -> Option<&Arc<Setting>> {
        self.role(role).filter(|setting| setting.is_writable())
    }

    pub(crate) fn key(&self, name: &str) -> Option<&Arc<Key>> {
        self.keys.iter().find(|key| key.name == name)
    }

    /// The setting that a person means, or an error that lists them all.
    pub(crate) fn find_setting(&self, typed: &str) -> Result<&Arc<Setting>, Error> {
        self.find(&self.settings, "setting", typed, |setting| &setting.name)
    }

    pub(crate) fn find_key(&self, typed: &str) -> Result<&Arc<Key>, Error> {
        self.find(&self.keys, "key", typed, |key| &key.name)
    }

    pub(crate) fn find_action(&self, typed: &str) -> Result<&Arc<Action>, Error> {
        self.find(&self.actions, "action", typed, |action| &action.name)
    }

    fn find<'a, T>(
        &self,
        items: &'a [T],
        noun: &'static str,
        typed: &str,
        name: fn(&T) -> &str,
    ) -> Result<&'a T, Error> {
        items
            .iter()
            .find(|item| loosely(name(item)) == loosely(typed))
            .ok_or_else(|| {
                let model = self.name.clone();
                if items.is_empty() {
                    return Error::HasNone { model, noun };
                }
                Error::NoSuch {
                    model,
                    noun,
                    typed: typed.into(),
                    known: items.iter().map(|item| name(item).into()).collect(),
                }
            })
    }
}

pub(crate) fn check_baud(baud: u32) -> Result<u32, Error> {
    if (300..=921_600).contains(&baud) {
        return Ok(baud);
    }
    Err(Error::BadBaud(baud))
}

/// A name without the differences that people do not mean: letter case, spaces, hyphens.
pub(crate) fn loosely(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| c.is_whitespace() || "-_".contains(c), "")
        .replace("colour", "color")
}

#[cfg(test)]
mod tests;
