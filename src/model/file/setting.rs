//! A row of a model file's `settings`, and the checks that turn it into a [`Setting`].

use serde::Deserialize;

use super::{Mistake, ModelFile, ascii_request, byte, check_name, code, command};
use crate::model::setting::Wire;
use crate::model::{Choice, Code, Group, Kind, Range, Role, Setting, Tenths, Value, loosely};
use crate::protocol::{Family, binary};
use crate::text::{self, Flaw};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Setting")]
pub(super) struct SettingRow {
    pub(super) name: String,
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

impl Values {
    fn build(&self, family: Family) -> Result<Kind, Mistake> {
        let choice = |name: &str, label: &str, text: &str| {
            check_name(name)?;
            Ok::<_, Mistake>(Choice {
                name: name.into(),
                label: label.into(),
                code: code(family, text)?,
            })
        };
        Ok(match *self {
            Self::Switch => {
                let (off, on) = if family == Family::Binary {
                    ("00", "01")
                } else {
                    ("OFF", "-ON")
                };
                Kind::Choice(vec![choice("off", "Off", off)?, choice("on", "On", on)?])
            }
            Self::Choice(ref rows) if rows.is_empty() => {
                return Err(Mistake::NoChoices);
            }
            Self::Choice(ref rows) => {
                let mut choices: Vec<Choice> = Vec::new();
                for (name, label, code) in rows {
                    let new = choice(name, label, code)?;
                    if choices
                        .iter()
                        .any(|old| loosely(&old.name) == loosely(name) || old.code == new.code)
                    {
                        return Err(Mistake::ChoiceTwice(name.clone()));
                    }
                    choices.push(new);
                }
                Kind::Choice(choices)
            }
            Self::Number {
                min,
                max,
                step,
                ref unit,
                offset,
                digits,
            } => {
                let step = step.unwrap_or(1.0);
                let digits = digits.unwrap_or(3);
                if !(-1e6 <= min
                    && min < max
                    && max <= 1e6
                    && (0.1..=1000.0).contains(&step)
                    && (3..=4).contains(&digits))
                {
                    return Err(Mistake::Range);
                }
                let [Some(min), Some(max), Some(step)] = [min, max, step].map(Tenths::exactly)
                else {
                    return Err(Mistake::Decimals);
                };
                Kind::Number(Range {
                    min,
                    max,
                    step,
                    unit: unit.clone(),
                    offset: offset.into(),
                    digits,
                })
            }
            Self::Time => Kind::Time {
                seconds: family == Family::Ascii,
            },
        })
    }
}

impl SettingRow {
    fn binary_wire(&self) -> Result<Wire, Flaw> {
        let extras = [
            ("reply", self.reply.is_some()),
            ("index", self.index.is_some()),
        ];
        if let Some((field, _)) = extras.into_iter().find(|(_, is_given)| *is_given) {
            return Err(Flaw::at(
                field,
                format!("Binary frames have no {field}. Leave it out."),
            ));
        }
        let parts = if matches!(self.values, Values::Time) {
            2
        } else {
            1
        };
        let commands = |field, text: &Option<String>| {
            let one = |word: &str| match word.split_once(':') {
                Some((control, command)) if field == "read" => Ok((byte(control)?, byte(command)?)),
                _ => Ok((binary::SETTING, byte(word)?)),
            };
            let all: Result<Vec<_>, Mistake> = text
                .iter()
                .flat_map(|text| text.split_whitespace())
                .map(one)
                .collect();
            match all {
                Ok(all) if text.is_some() && all.len() != parts => Err(Flaw::at(
                    field,
                    format!("Give {} here.", text::count(parts, "command")),
                )),
                other => other.map_err(|cause| Flaw::at(field, cause)),
            }
        };
        let write = commands("write", &self.write)?
            .into_iter()
            .map(|(_, command)| command)
            .collect();
        Ok(Wire::Binary {
            write,
            read: commands("read", &self.read)?,
        })
    }

    fn ascii_wire(&self) -> Result<Wire, Flaw> {
        let named = |field, text: &Option<String>| {
            text.as_deref()
                .map(command)
                .transpose()
                .map_err(|cause| Flaw::at(field, cause))
        };
        let read = self
            .read
            .as_deref()
            .map(|text| ascii_request(text, 'R'))
            .transpose();
        let read = read.map_err(|cause| Flaw::at("read", cause))?;
        if read.is_some_and(|(command, _)| &command == b"PWR") {
            return Err(Flaw::at(
                "read",
                "The makers forbid reading with PWR. Use PWS, or leave the read out.",
            ));
        }
        let index = self.index.map(|index| b'0'.saturating_add(index));
        if index.is_some_and(|index| {
            !index.is_ascii_digit() || read.is_some_and(|(_, data)| data[3] != index)
        }) {
            return Err(Flaw::at(
                "index",
                "The index must be 0-9, and the last digit of the read.",
            ));
        }
        if index.is_some()
            && matches!(
                self.values,
                Values::Number {
                    digits: Some(4),
                    ..
                }
            )
        {
            return Err(Flaw::at(
                "index",
                "A fourth digit takes the place of the index. Leave one out.",
            ));
        }
        Ok(Wire::Ascii {
            write: named("write", &self.write)?,
            read,
            reply: named("reply", &self.reply)?,
            index,
        })
    }

    pub(super) fn build(&self, file: &ModelFile) -> Result<Setting, Flaw> {
        if self.write.is_none() && self.read.is_none() {
            return Err(Flaw::at(
                "name",
                format!("\"{}\" needs a write, a read or both.", self.name),
            ));
        }
        let mut setting = Setting {
            role: None,
            name: self.name.as_str().into(),
            label: self.table.as_ref().map_or_else(
                || self.label.clone(),
                |table| format!("{table} {}", self.label.to_lowercase()),
            ),
            group: self.group,
            table: self.table.clone().map(|table| (table, self.label.clone())),
            kind: self
                .values
                .build(file.frames)
                .map_err(|cause| Flaw::at("values", cause))?,
            read_is_a_guess: file
                .sure_reads
                .as_ref()
                .is_some_and(|sure| !sure.contains(&self.name)),
            wire: if file.frames == Family::Binary {
                self.binary_wire()?
            } else {
                self.ascii_wire()?
            },
        };
        let mut ends = setting
            .range()
            .into_iter()
            .flat_map(|range| [range.min, range.max])
            .map(Value::Number);
        if ends.any(|end| !setting.accepts(&end) || setting.encode(&end).is_none()) {
            return Err(Flaw::at(
                "values",
                "min and max must be whole steps, and fit the frame. Check step, offset and digits.",
            ));
        }
        setting.role = role_of(&setting).map_err(|cause| Flaw::at("values", cause))?;
        let writes_id = match (&setting.wire, code(file.frames, &file.set_id)) {
            (Wire::Binary { write, .. }, Ok(Code::Byte(own))) => write.contains(&own),
            (Wire::Ascii { write, .. }, Ok(Code::Letters(own))) => *write == Some(own),
            _ => false,
        };
        if writes_id {
            // As a setting it would skip the check that only one display is on the cable.
            return Err(Flaw::at(
                "write",
                "This is the command of set_id, which is no setting. Remove the row.",
            ));
        }
        Ok(setting)
    }
}

/// The role that a setting's name gives it. The program acts on roles, so the values must fit.
fn role_of(setting: &Setting) -> Result<Option<Role>, Mistake> {
    let Some(role) = Role::named(&setting.name) else {
        return Ok(None);
    };
    let is_number = setting.range().is_some();
    let switches = setting.accepts(&Value::switch(false)) && setting.accepts(&Value::switch(true));
    let wanted = match role {
        Role::Power if !switches => "off and on",
        Role::Input if setting.choices().is_empty() => "a choice",
        Role::Temperature | Role::ShutdownTemperature if !is_number => "a number",
        Role::Clock if !matches!(setting.kind, Kind::Time { .. }) => "a time",
        // The first release let these names hold anything, and its files must still load.
        Role::Dimming | Role::Brightness | Role::Contrast | Role::Volume if !is_number => {
            return Ok(None);
        }
        Role::AutoDimming | Role::Mute if !switches => return Ok(None),
        _ => return Ok(Some(role)),
    };
    Err(Mistake::UnfitForRole { role, wanted })
}
