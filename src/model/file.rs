//! The model file: its form, and the checks that turn it into a [`Model`].

use std::sync::Arc;

use serde::Deserialize;

use super::setting::Wire;
use super::{
    Action, Cable, Choice, Code, GapPreset, Group, Identify, Key, Kind, Model, Range, Setting, Tenths, Value,
    WallCommands, names,
};
use crate::protocol::{Family, SetId, binary};
use crate::text::{self, Complaint, Flaw};

const VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Model")]
struct ModelFile {
    version: u32,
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
#[serde(deny_unknown_fields, rename = "Setting")]
struct SettingRow {
    name: String,
    label: String,
    group: Group,
    table: Option<String>,
    write: Option<String>,
    read: Option<String>,
    reply: Option<String>,
    index: Option<u8>,
    values: Values,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
enum Values {
    Switch,
    /// Name, label and code.
    Choice(Vec<(String, String, String)>),
    Number {
        min: f64,
        max: f64,
        step: Option<f64>,
        #[serde(default)]
        unit: String,
        #[serde(default)]
        offset: i16,
        digits: Option<usize>,
    },
    Time,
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
    text::parse::<ModelFile>(source)?.build().map_err(|flaw| flaw.locate(source))
}

fn byte(text: &str) -> Result<u8, String> {
    let byte = u8::from_str_radix(text, 16).ok().filter(|_| text.len() == 2);
    byte.ok_or_else(|| format!("\"{text}\" is not a byte. Write two hex digits, as in 3B."))
}

fn letters<const N: usize>(text: &str) -> Result<[u8; N], String> {
    let fits = text.bytes().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_lowercase());
    let letters = text.as_bytes().try_into().ok().filter(|_| fits);
    letters.ok_or_else(|| format!("\"{text}\" must be {N} capital letters, digits or signs."))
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
        [a, b, c, found, data @ ..] if char::from(found) == mode => Ok(([a, b, c], data)),
        [_, _, _, _, _, _, _, _] => Err(format!("The fourth letter of \"{text}\" must be {mode}.")),
    }
}

fn check_name(name: &str) -> Result<(), Flaw> {
    let plain = name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || "-.:".contains(c));
    if plain && !name.is_empty() {
        return Ok(());
    }
    Err(Flaw::at("name", format!("\"{name}\" is not a name. Use small letters, digits and hyphens.")))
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
        if rows[..at].iter().any(|earlier| name(earlier) == name(row)) {
            return Err(Flaw::at("name", format!("\"{}\" is there twice. Rename or remove one.", name(row))));
        }
        build(row).map(Arc::new)
    };
    rows.iter().enumerate().map(|(at, row)| one(at, row).map_err(|flaw| flaw.within(field, at))).collect()
}

impl Values {
    fn build(&self, family: Family) -> Result<Kind, String> {
        let choice = |name: &str, label: &str, text: &str| {
            check_name(name).map_err(|flaw| flaw.cause)?;
            Ok::<_, String>(Choice { name: name.into(), label: label.into(), code: code(family, text)? })
        };
        Ok(match *self {
            Self::Switch => {
                let (off, on) = if family == Family::Binary { ("00", "01") } else { ("OFF", "-ON") };
                Kind::Choice(vec![choice("off", "Off", off)?, choice("on", "On", on)?])
            }
            Self::Choice(ref rows) if rows.is_empty() => {
                return Err("A choice needs at least one value.".into());
            }
            Self::Choice(ref rows) => Kind::Choice(
                rows.iter().map(|(name, label, code)| choice(name, label, code)).collect::<Result<_, _>>()?,
            ),
            Self::Number { min, max, step, ref unit, offset, digits } => {
                let (step, digits) = (step.unwrap_or(1.0), digits.unwrap_or(3));
                if !(-1e6 <= min
                    && min < max
                    && max <= 1e6
                    && (0.1..=1000.0).contains(&step)
                    && (3..=4).contains(&digits))
                {
                    return Err("A number needs min below max, a step of 0.1-1000, and 3 or 4 digits.".into());
                }
                let [min, max, step] = [min, max, step].map(Tenths::nearest);
                Kind::Number(Range { min, max, step, unit: unit.clone(), offset: offset.into(), digits })
            }
            Self::Time => Kind::Time { seconds: family == Family::Ascii },
        })
    }
}

impl SettingRow {
    fn binary_wire(&self) -> Result<Wire, Flaw> {
        let parts = if matches!(self.values, Values::Time) { 2 } else { 1 };
        let commands = |field, text: &Option<String>| {
            let one = |word: &str| match word.split_once(':') {
                Some((control, command)) if field == "read" => Ok((byte(control)?, byte(command)?)),
                _ => Ok((binary::SETTING, byte(word)?)),
            };
            let all: Result<Vec<_>, String> =
                text.iter().flat_map(|text| text.split_whitespace()).map(one).collect();
            match all {
                Ok(all) if text.is_some() && all.len() != parts => {
                    Err(Flaw::at(field, format!("Give {} here.", text::count(parts, "command"))))
                }
                other => other.map_err(|cause| Flaw::at(field, cause)),
            }
        };
        let write = commands("write", &self.write)?.into_iter().map(|(_, command)| command).collect();
        Ok(Wire::Binary { write, read: commands("read", &self.read)? })
    }

    fn ascii_wire(&self) -> Result<Wire, Flaw> {
        let command = |field, text: &Option<String>| {
            text.as_deref().map(letters).transpose().map_err(|cause| Flaw::at(field, cause))
        };
        let read = self.read.as_deref().map(|text| ascii_request(text, 'R')).transpose();
        let read = read.map_err(|cause| Flaw::at("read", cause))?;
        if read.is_some_and(|(command, _)| &command == b"PWR") {
            return Err(Flaw::at(
                "read",
                "The makers forbid reading with PWR. Use PWS, or leave the read out.",
            ));
        }
        let index = self.index.map(|index| b'0'.saturating_add(index));
        if index
            .is_some_and(|index| !index.is_ascii_digit() || read.is_some_and(|(_, data)| data[3] != index))
        {
            return Err(Flaw::at("index", "The index must be 0-9, and the last digit of the read."));
        }
        Ok(Wire::Ascii {
            write: command("write", &self.write)?,
            read,
            reply: command("reply", &self.reply)?,
            index,
        })
    }

    fn build(&self, file: &ModelFile) -> Result<Setting, Flaw> {
        if self.write.is_none() && self.read.is_none() {
            return Err(Flaw::at("name", format!("\"{}\" needs a write, a read or both.", self.name)));
        }
        let setting = Setting {
            name: self.name.as_str().into(),
            label: self
                .table
                .as_ref()
                .map_or_else(|| self.label.clone(), |table| format!("{table} {}", self.label.to_lowercase())),
            group: self.group,
            table: self.table.clone().map(|table| (table, self.label.clone())),
            kind: self.values.build(file.frames).map_err(|cause| Flaw::at("values", cause))?,
            read_is_a_guess: file.sure_reads.as_ref().is_some_and(|sure| !sure.contains(&self.name)),
            wire: if file.frames == Family::Binary { self.binary_wire()? } else { self.ascii_wire()? },
        };
        let mut ends =
            setting.range().into_iter().flat_map(|range| [range.min, range.max]).map(Value::Number);
        if ends.any(|end| !setting.accepts(&end) || setting.encode(&end).is_none()) {
            return Err(Flaw::at(
                "values",
                "min and max must be whole steps, and fit the frame. Check step, offset and digits.",
            ));
        }
        Ok(setting)
    }
}

impl ActionRow {
    fn build(&self, family: Family) -> Result<Action, Flaw> {
        if family == Family::Binary {
            return Err(Flaw::at("send", "Binary models have no actions. Make it a key or a setting."));
        }
        let (command, data) = ascii_request(&self.send, 'W').map_err(|cause| Flaw::at("send", cause))?;
        let (name, label, warning) = (self.name.clone(), self.label.clone(), self.warning.clone());
        Ok(Action { name, label, warning, resets: self.resets, command, data })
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
                other if names::WALL_BATCH.contains(&other) => [Value::whole(1), Value::whole(largest)],
                _ => {
                    return Err(format!(
                        "A batch cannot hold \"{name}\". It takes {}.",
                        names::WALL_BATCH.join(", ")
                    ));
                }
            };
            let fits = |setting: &&Arc<Setting>| {
                setting.is(name) && setting.is_writable() && ends.iter().all(|end| setting.accepts(end))
            };
            let setting = settings.iter().find(fits).cloned();
            setting.ok_or_else(|| {
                format!(
                    "The batch needs a setting \"{name}\" that can be written from {} to {}.",
                    ends[0], ends[1]
                )
            })
        };
        Ok(WallCommands {
            largest: self.largest,
            batch: self.batch.iter().map(member).collect::<Result<_, _>>()?,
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
            Self::Keys { show, hide } => Ok(Identify::Keys { show: key(show)?, hide: key(hide)? }),
        }
    }
}

impl ModelFile {
    fn build(self) -> Result<Model, Flaw> {
        if self.version != VERSION {
            let cause = format!(
                "This is version {} of the model format, and we read version {VERSION}. Update Wallwright.",
                self.version
            );
            return Err(Flaw::at("version", cause));
        }
        check_name(&self.name)?;
        super::check_baud(self.baud).map_err(|cause| Flaw::at("baud", cause))?;
        let settings = rows("settings", &self.settings, |row| &row.name, |row| row.build(&self))?;
        let keys = rows(
            "keys",
            &self.keys,
            |row| &row.name,
            |row| {
                let code = code(self.frames, &row.code).map_err(|cause| Flaw::at("code", cause))?;
                Ok(Key { name: row.name.clone(), label: row.label.clone(), code })
            },
        )?;
        let probe = settings
            .iter()
            .find(|setting| setting.is(&self.probe) && setting.read_frames(SetId::FIRST).len() == 1);
        let no_probe = || {
            Flaw::at("probe", format!("The probe \"{}\" must be a setting that one frame reads.", self.probe))
        };
        let identify: Result<_, _> = self.identify.iter().map(|row| row.build(&settings, &keys)).collect();
        Ok(Model {
            probe: probe.cloned().ok_or_else(no_probe)?,
            wall: self
                .wall
                .as_ref()
                .map(|row| row.build(&settings))
                .transpose()
                .map_err(|cause| Flaw::at("wall", cause))?,
            identify: identify.map_err(|cause| Flaw::at("identify", cause))?,
            actions: rows("actions", &self.actions, |row| &row.name, |row| row.build(self.frames))?,
            set_id: code(self.frames, &self.set_id).map_err(|cause| Flaw::at("set_id", cause))?,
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
