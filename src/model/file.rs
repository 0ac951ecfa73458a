//! The model file: its form, and the checks that turn it into a [`Model`].

mod setting;

use std::sync::Arc;

use serde::Deserialize;

use super::{
    Action, Cable, Code, GapPreset, Identify, Key, Model, Setting, Value, WallCommands, loosely,
    names,
};
use crate::protocol::{Family, SetId, ascii};
use crate::text::{self, Complaint, Flaw};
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

fn byte(text: &str) -> Result<u8, String> {
    let byte = u8::from_str_radix(text, 16)
        .ok()
        .filter(|_| text.len() == 2 && !text.starts_with('+'));
    byte.ok_or_else(|| format!("\"{text}\" is not a byte. Write two hex digits, as in 3B."))
}

fn letters<const N: usize>(text: &str) -> Result<[u8; N], String> {
    let fits = text
        .bytes()
        .all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_lowercase());
    let letters = text.as_bytes().try_into().ok().filter(|_| fits);
    letters.ok_or_else(|| format!("\"{text}\" must be {N} capital letters, digits or signs."))
}

/// The decoder takes a frame with any other command for noise.
fn command(text: &str) -> Result<ascii::Command, String> {
    let command = letters(text)
        .ok()
        .filter(|letters| letters.iter().all(u8::is_ascii_alphanumeric));
    command.ok_or_else(|| format!("The command \"{text}\" must be 3 capital letters or digits."))
}

fn code(family: Family, text: &str) -> Result<Code, String> {
    match family {
        Family::Binary => byte(text).map(Code::Byte),
        Family::Ascii => letters(text).map(Code::Letters),
    }
}

/// Splits the likes of `VOSR0000` into command and data.
fn ascii_request(text: &str, mode: char) -> Result<([u8; 3], [u8; 4]), String> {
    match letters::<8>(text)? {
        [_, _, _, found, data @ ..] if char::from(found) == mode => {
            Ok((command(&text[..3])?, data))
        }
        [_, _, _, _, _, _, _, _] => Err(format!("The fourth letter of \"{text}\" must be {mode}.")),
    }
}

fn check_name(name: &str) -> Result<(), Flaw> {
    let plain = name
        .chars()
        .all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || "-.:".contains(c));
    if plain && name.starts_with(char::is_alphanumeric) {
        return Ok(());
    }
    Err(Flaw::at(
        "name",
        format!("\"{name}\" is not a name. Use small letters, digits and hyphens."),
    ))
}

/// Builds each row of the list `field`, and refuses a name that is there twice.
fn rows<Row, Built>(
    field: &'static str,
    rows: &[Row],
    name: fn(&Row) -> &str,
    build: impl Fn(&Row) -> Result<Built, Flaw>,
) -> Result<Vec<Arc<Built>>, Flaw> {
    let one = |at: usize, row: &Row| {
        check_name(name(row))?;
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
        let (name, label) = (self.name.clone(), self.label.clone());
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
    fn build(&self, settings: &[Arc<Setting>]) -> Result<WallCommands, String> {
        let largest = i32::from(self.largest);
        let member = |name: &String| {
            let ends = match name.as_str() {
                names::WALL => [Value::switch(false), Value::switch(true)],
                names::X_GAP | names::Y_GAP => [Value::whole(0), Value::whole(1)],
                names::SEQUENCE => [Value::whole(1), Value::whole(largest * largest)],
                other if names::WALL_BATCH.contains(&other) => {
                    [Value::whole(1), Value::whole(largest)]
                }
                _ => {
                    return Err(format!(
                        "A batch cannot hold \"{name}\". It takes {}.",
                        names::WALL_BATCH.join(", ")
                    ));
                }
            };
            let fits = |setting: &&Arc<Setting>| {
                setting.is(name)
                    && setting.is_writable()
                    && ends.iter().all(|end| setting.accepts(end))
            };
            let setting = settings.iter().find(fits).cloned();
            setting.ok_or_else(|| {
                format!(
                    "The batch needs a setting \"{name}\" that can be written from {} to {}.",
                    ends[0], ends[1]
                )
            })
        };
        if self.largest == 0 || self.batch.is_empty() {
            return Err(
                "A wall needs a batch, and a largest of 1 or more. Without them, leave it out."
                    .into(),
            );
        }
        let batch: Vec<_> = self.batch.iter().map(member).collect::<Result<_, _>>()?;
        for preset in &self.gap_presets {
            let refuses = |name, gap| {
                batch
                    .iter()
                    .any(|it| it.is(name) && !it.accepts(&Value::whole(gap)))
            };
            if refuses(names::X_GAP, preset.x) || refuses(names::Y_GAP, preset.y) {
                return Err(format!(
                    "The gap preset \"{}\" is outside the range of the gaps.",
                    preset.name
                ));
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
    fn build(&self, settings: &[Arc<Setting>], keys: &[Arc<Key>]) -> Result<Identify, String> {
        let key = |name: &String| {
            keys.iter()
                .find(|key| key.name == *name)
                .cloned()
                .ok_or_else(|| format!("There is no key \"{name}\"."))
        };
        match self {
            Self::Blink(name) => (settings.iter())
                .find(|setting| {
                    setting.is(name)
                        && setting.is_readable()
                        && setting.is_writable()
                        && setting.range().is_some()
                })
                .map(|setting| Identify::Blink(setting.clone()))
                .ok_or_else(|| {
                    format!("To blink, \"{name}\" must be a number that can be read and written.")
                }),
            Self::Keys { show, hide } => Ok(Identify::Keys {
                show: key(show)?,
                hide: key(hide)?,
            }),
        }
    }
}

impl ModelFile {
    fn build(self) -> Result<Model, Flaw> {
        check_name(&self.name)?;
        super::check_baud(self.baud).map_err(|cause| Flaw::at("baud", cause))?;
        let settings = rows(
            "settings",
            &self.settings,
            |row| &row.name,
            |row| row.build(&self),
        )?;
        let is_unknown =
            |name: &&String| !settings.iter().any(|it| it.is(name) && it.is_readable());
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
                    code,
                })
            },
        )?;
        let probe = settings.iter().find(|setting| {
            setting.is(&self.probe) && setting.read_frames(SetId::FIRST).len() == 1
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
