//! The model file: its form, and the checks that turn it into a [`Model`].

mod mistake;
mod setting;
mod trim;

use std::sync::Arc;

use serde::Deserialize;

use super::{
    Action, Cable, Code, GapPreset, Identify, Key, Model, Role, Setting, Value, WallCommands,
    loosely,
};
use crate::protocol::{Family, SetId, ascii};
use crate::text::{self, Complaint, Flaw};
use mistake::Mistake;
use setting::SettingRow;

const VERSION: u64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Model")]
struct ModelFile {
    #[serde(rename = "version")]
    _version: u64,
    name: String,
    title: String,
    frames: Family,
    baud: u32,
    highest_id: SetId,
    #[serde(default)]
    wildcard: bool,
    #[serde(default)]
    cable: Cable,
    probe: String,
    set_id: String,
    /// Where a manual shows only some reads: those.
    sure_reads: Option<Vec<String>>,
    wall: Option<WallRow>,
    #[serde(default)]
    identify: Vec<IdentifyRow>,
    light_trim: Option<String>,
    #[serde(default)]
    white_trims: Vec<trim::WhiteRow>,
    settings: Vec<SettingRow>,
    #[serde(default)]
    keys: Vec<KeyRow>,
    #[serde(default)]
    actions: Vec<ActionRow>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Key")]
struct KeyRow {
    name: String,
    label: String,
    code: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Action")]
struct ActionRow {
    name: String,
    label: String,
    send: String,
    warning: Option<String>,
    #[serde(default)]
    resets: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Wall")]
struct WallRow {
    largest: u8,
    batch: Vec<String>,
    #[serde(default)]
    gap_presets: Vec<GapPreset>,
    #[serde(default)]
    gap_in_thousandths: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
enum IdentifyRow {
    Blink(String),
    Keys { show: String, hide: String },
}

pub(super) fn parse(source: &str) -> Result<Model, Complaint> {
    // First, since a newer file would fail the parse for its new fields.
    let built = match text::version(source).filter(|version| *version != VERSION) {
        Some(other) => Err(Flaw::at(
            "version",
            format!(
                "It has format version {other}, and this Wallwright reads version {VERSION}. Update Wallwright."
            ),
        )),
        None => text::parse::<ModelFile>(source)?.build(),
    };
    built.map_err(|flaw| flaw.locate(source))
}

fn byte(text: &str) -> Result<u8, Mistake> {
    match u8::from_str_radix(text, 16) {
        Ok(byte) if text.len() == 2 && !text.starts_with('+') => Ok(byte),
        _ => Err(Mistake::Byte(text.into())),
    }
}

fn letters<const N: usize>(text: &str) -> Result<[u8; N], Mistake> {
    let fits = text
        .bytes()
        .all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_lowercase());
    match text.as_bytes().try_into() {
        Ok(letters) if fits => Ok(letters),
        _ => Err(Mistake::Letters {
            text: text.into(),
            count: N,
        }),
    }
}

/// The decoder takes a frame with any other command for noise.
fn command(text: &str) -> Result<ascii::Command, Mistake> {
    let command = letters(text)
        .ok()
        .filter(|letters| letters.iter().all(u8::is_ascii_alphanumeric));
    command.ok_or_else(|| Mistake::Command(text.into()))
}

fn code(family: Family, text: &str) -> Result<Code, Mistake> {
    match family {
        Family::Binary => byte(text).map(Code::Byte),
        Family::Ascii => letters(text).map(Code::Letters),
    }
}

/// Splits the likes of `VOSR0000` into command and data.
fn ascii_request(text: &str, mode: char) -> Result<([u8; 3], [u8; 4]), Mistake> {
    match letters::<8>(text)? {
        [_, _, _, found, data @ ..] if char::from(found) == mode => {
            Ok((command(&text[..3])?, data))
        }
        [_, _, _, _, _, _, _, _] => Err(Mistake::Mode {
            text: text.into(),
            mode,
        }),
    }
}

fn check_name(name: &str) -> Result<(), Mistake> {
    let plain = name
        .chars()
        .all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || "-.:".contains(c));
    if plain && name.starts_with(char::is_alphanumeric) {
        return Ok(());
    }
    Err(Mistake::Name(name.into()))
}

/// Builds each row of the list `field`, and refuses a name that is there twice.
fn rows<Row, Built>(
    field: &'static str,
    rows: &[Row],
    name: fn(&Row) -> &str,
    build: impl Fn(&Row) -> Result<Built, Flaw>,
) -> Result<Vec<Arc<Built>>, Flaw> {
    let one = |at: usize, row: &Row| {
        check_name(name(row)).map_err(|cause| Flaw::at("name", cause))?;
        if rows[..at]
            .iter()
            .any(|earlier| loosely(name(earlier)) == loosely(name(row)))
        {
            return Err(Flaw::at(
                "name",
                format!("\"{}\" is there twice. Rename or remove one.", name(row)),
            ));
        }
        build(row).map(Arc::new)
    };
    rows.iter()
        .enumerate()
        .map(|(at, row)| one(at, row).map_err(|flaw| flaw.within(field, at)))
        .collect()
}

impl ActionRow {
    fn build(&self, family: Family) -> Result<Action, Flaw> {
        if family == Family::Binary {
            return Err(Flaw::at(
                "send",
                "Binary models have no actions. Make it a key or a setting.",
            ));
        }
        let (command, data) =
            ascii_request(&self.send, 'W').map_err(|cause| Flaw::at("send", cause))?;
        let name = self.name.clone();
        let label = self.label.clone();
        let usual =
            "Every setting returns to the maker's value, perhaps on every display on the cable.";
        let warning = self
            .warning
            .clone()
            .or_else(|| self.resets.then(|| usual.into()));
        Ok(Action {
            name,
            label,
            warning,
            resets: self.resets,
            command,
            data,
        })
    }
}

impl WallRow {
    fn build(&self, settings: &[Arc<Setting>]) -> Result<WallCommands, Mistake> {
        let largest = i32::from(self.largest);
        let member = |name: &String| {
            let ends = match Role::named(name) {
                Some(Role::Wall) => [Value::switch(false), Value::switch(true)],
                Some(Role::XGap | Role::YGap) => [Value::whole(0), Value::whole(1)],
                Some(Role::Sequence) => [Value::whole(1), Value::whole(largest * largest)],
                Some(Role::XMax | Role::YMax | Role::XPosition | Role::YPosition) => {
                    [Value::whole(1), Value::whole(largest)]
                }
                _ => return Err(Mistake::NotOfTheWall(name.clone())),
            };
            let fits = |setting: &&Arc<Setting>| {
                setting.is_named(name)
                    && setting.is_writable()
                    && ends.iter().all(|end| setting.accepts(end))
            };
            let setting = settings.iter().find(fits).cloned();
            let [least, most] = ends;
            setting.ok_or_else(|| Mistake::BatchNeeds {
                name: name.clone(),
                least,
                most,
            })
        };
        if self.largest == 0 || self.batch.is_empty() {
            return Err(Mistake::EmptyWall);
        }
        let batch: Vec<_> = self.batch.iter().map(member).collect::<Result<_, _>>()?;
        for preset in &self.gap_presets {
            let refuses = |role, gap| {
                batch
                    .iter()
                    .any(|it| it.is(role) && !it.accepts(&Value::whole(gap)))
            };
            if refuses(Role::XGap, preset.x) || refuses(Role::YGap, preset.y) {
                return Err(Mistake::GapPreset(preset.name.clone()));
            }
        }
        Ok(WallCommands {
            largest: self.largest,
            batch,
            gap_presets: self.gap_presets.clone(),
            gap_in_thousandths: self.gap_in_thousandths,
        })
    }
}

impl IdentifyRow {
    fn build(&self, settings: &[Arc<Setting>], keys: &[Arc<Key>]) -> Result<Identify, Mistake> {
        let key = |name: &String| {
            keys.iter()
                .find(|key| key.name == *name)
                .cloned()
                .ok_or_else(|| Mistake::NoKey(name.clone()))
        };
        match self {
            Self::Blink(name) => (settings.iter())
                .find(|setting| {
                    setting.is_named(name)
                        && setting.is_readable()
                        && setting.is_writable()
                        && setting.range().is_some()
                })
                .map(|setting| Identify::Blink(setting.clone()))
                .ok_or_else(|| Mistake::CannotBlink(name.clone())),
            Self::Keys { show, hide } => Ok(Identify::Keys {
                show: key(show)?,
                hide: key(hide)?,
            }),
        }
    }
}

impl ModelFile {
    fn build(self) -> Result<Model, Flaw> {
        check_name(&self.name).map_err(|cause| Flaw::at("name", cause))?;
        super::check_baud(self.baud).map_err(|cause| Flaw::at("baud", cause))?;
        let settings = rows(
            "settings",
            &self.settings,
            |row| &row.name,
            |row| row.build(&self),
        )?;
        let is_unknown = |name: &&String| {
            !settings
                .iter()
                .any(|it| it.is_named(name) && it.is_readable())
        };
        if let Some(name) = self.sure_reads.iter().flatten().find(is_unknown) {
            return Err(Flaw::at(
                "sure_reads",
                format!("There is no setting \"{name}\" that can be read."),
            ));
        }
        let set_id = match self.frames {
            Family::Binary => byte(&self.set_id).map(Code::Byte),
            Family::Ascii => command(&self.set_id).map(Code::Letters),
        };
        let keys = rows(
            "keys",
            &self.keys,
            |row| &row.name,
            |row| {
                let code = code(self.frames, &row.code).map_err(|cause| Flaw::at("code", cause))?;
                Ok(Key {
                    name: row.name.clone(),
                    label: row.label.clone(),
                    role: Role::named(&row.name),
                    code,
                })
            },
        )?;
        let probe = settings.iter().find(|setting| {
            setting.is_named(&self.probe) && setting.read_frames(SetId::FIRST).len() == 1
        });
        let no_probe = || {
            Flaw::at(
                "probe",
                format!(
                    "The probe \"{}\" must be a setting that one frame reads.",
                    self.probe
                ),
            )
        };
        let identify: Result<_, _> = self
            .identify
            .iter()
            .map(|row| row.build(&settings, &keys))
            .collect();
        Ok(Model {
            probe: probe.cloned().ok_or_else(no_probe)?,
            wall: self
                .wall
                .as_ref()
                .map(|row| row.build(&settings))
                .transpose()
                .map_err(|cause| Flaw::at("wall", cause))?,
            identify: identify.map_err(|cause| Flaw::at("identify", cause))?,
            trims: trim::build(self.light_trim.as_deref(), &self.white_trims, &settings)?,
            actions: rows(
                "actions",
                &self.actions,
                |row| &row.name,
                |row| row.build(self.frames),
            )?,
            set_id: set_id.map_err(|cause| Flaw::at("set_id", cause))?,
            name: self.name,
            title: self.title,
            family: self.frames,
            baud: self.baud,
            highest_id: self.highest_id,
            wildcard: self.wildcard,
            cable: self.cable,
            settings,
            keys,
        })
    }
}
