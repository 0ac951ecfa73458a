//! One row of a model: what a setting is called, which values it takes, and how people type them.

use std::sync::Arc;

use super::{Code, Error, Role, Tenths, TimeOfDay, Value, loosely};
use crate::protocol::ascii;

#[derive(Debug)]
pub(crate) struct Setting {
    pub(crate) name: Arc<str>,
    pub(crate) label: String,
    pub(crate) role: Option<Role>,
    pub(crate) group: Group,
    /// For a row of a table, such as one input's colour trims: the table's title and the row's.
    pub(crate) table: Option<(String, String)>,
    pub(crate) kind: Kind,
    /// No manual shows this read, so a healthy display may stay silent on it.
    pub(crate) read_is_a_guess: bool,
    pub(super) wire: Wire,
}

#[derive(Debug)]
pub(super) enum Wire {
    /// A command for each byte of the value, so two for a time. An empty list means "cannot".
    Binary { write: Vec<u8>, read: Vec<(u8, u8)> },
    Ascii {
        write: Option<ascii::Command>,
        read: Option<(ascii::Command, [u8; 4])>,
        /// A second command that the read's reply may carry.
        reply: Option<ascii::Command>,
        /// The last data byte, where it tells settings of one command apart.
        index: Option<u8>,
    },
}

/// The panels' sections, in the order that they are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Group {
    Power,
    Picture,
    Sound,
    Ambient,
    Temperature,
    Timers,
    Locks,
    Wall,
    Colour,
}

impl Group {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Power => "Power and input",
            Self::Picture => "Picture",
            Self::Sound => "Sound",
            Self::Ambient => "Ambient light",
            Self::Temperature => "Temperature and fans",
            Self::Timers => "Timers",
            Self::Locks => "Locks",
            Self::Wall => "Wall",
            Self::Colour => "Colour",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Choice(Vec<Choice>),
    Number(Range),
    Time { seconds: bool },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Choice {
    pub(crate) name: Arc<str>,
    pub(crate) label: String,
    pub(super) code: Code,
}

/// On the wire a number is `value / step + offset`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Range {
    pub(crate) min: Tenths,
    pub(crate) max: Tenths,
    pub(crate) step: Tenths,
    pub(crate) unit: String,
    pub(super) offset: i32,
    pub(super) digits: usize,
}

impl Range {
    fn holds(&self, number: Tenths) -> bool {
        (self.min..=self.max).contains(&number) && number.0 % self.step.0 == 0
    }

    /// The allowed value that is closest to `number`.
    pub(crate) fn nearest(&self, number: f64) -> Value {
        let steps = (number.clamp(self.min.get(), self.max.get()) / self.step.get()).round();
        Value::Number(Tenths::nearest(steps * self.step.get()))
    }

    fn with_unit(&self, text: String) -> String {
        if self.unit.is_empty() {
            text
        } else {
            format!("{text} {}", self.unit)
        }
    }

    fn parse(&self, typed: &str) -> Option<Tenths> {
        let typed = typed
            .to_lowercase()
            .replace(char::is_whitespace, " ")
            .replace('º', "°")
            .replace('−', "-");
        let end = typed
            .find(|c: char| !c.is_ascii_digit() && !"+-., ".contains(c))
            .unwrap_or(typed.len());
        let digits = typed[..end].trim();
        let unit = &*typed[end..].replace(' ', "");
        let unit_fits = match self.unit.as_str() {
            "°C" => ["°c", "c", "°", "℃"].contains(&unit),
            "lux" => ["lux", "lx"].contains(&unit),
            "" => unit == "%" && self.max == Tenths::whole(100),
            own => own.to_lowercase().replace(' ', "") == unit,
        };
        if !unit.is_empty() && !unit_fits {
            return None;
        }
        let number: f64 = match digits.split_once([',', '.', ' ']) {
            // No setting has three decimals, so 10,000 and 10.000 group thousands. 0.050 does not.
            Some((thousands, rest))
                if rest.len() == 3 && thousands.parse::<i32>().is_ok_and(|n| n != 0) =>
            {
                format!("{thousands}{rest}").parse().ok()?
            }
            _ => digits.replace(',', ".").parse().ok()?,
        };
        Tenths::exactly(number)
    }
}

fn parse_time(typed: &str, seconds: bool) -> Option<TimeOfDay> {
    let typed = typed
        .trim()
        .to_lowercase()
        .replace("a.m.", "am")
        .replace("p.m.", "pm");
    let (digits, noon) = match (typed.strip_suffix("am"), typed.strip_suffix("pm")) {
        (Some(digits), _) => (digits, Some(0)),
        (_, Some(digits)) => (digits, Some(12)),
        _ => (typed.as_str(), None),
    };
    let parts: Vec<&str> = digits.split([':', '.', 'h']).map(str::trim).collect();
    // 7:5 could be five past or ten to.
    if digits.contains('+') || parts[1..].iter().any(|part| part.len() != 2) {
        return None;
    }
    let parts: Vec<u8> = parts
        .iter()
        .map(|part| part.parse::<u8>().ok())
        .collect::<Option<_>>()?;
    let (hour, minute, second) = match *parts {
        [hour] if noon.is_some() => (hour, 0, 0),
        [hour, minute] => (hour, minute, 0),
        [hour, minute, second] if seconds || second == 0 => (hour, minute, second),
        _ => return None,
    };
    let hour = match noon {
        Some(noon) => (1..=12).contains(&hour).then_some(hour % 12 + noon)?,
        None => hour,
    };
    TimeOfDay::new(hour, minute, seconds.then_some(second))
}

impl Setting {
    pub(crate) fn is(&self, role: Role) -> bool {
        self.role == Some(role)
    }

    /// Whether a display's place on the wall decides its value.
    pub(crate) fn is_of_the_wall(&self) -> bool {
        self.role
            .is_some_and(|role| Role::WALL_BATCH.contains(&role))
    }

    /// Whether a display may hold a value of it for each input. A setting in a table is one input's
    /// own, whichever input is shown.
    pub(crate) fn is_kept_per_input(&self) -> bool {
        matches!(self.group, Group::Picture | Group::Colour) && self.table.is_none()
    }

    /// For a name that a file or a person gave. What the program itself looks for is a [`Role`].
    pub(crate) fn is_named(&self, name: &str) -> bool {
        *self.name == *name
    }

    pub(crate) fn is_readable(&self) -> bool {
        match &self.wire {
            Wire::Binary { read, .. } => !read.is_empty(),
            Wire::Ascii { read, .. } => read.is_some(),
        }
    }

    pub(crate) fn is_writable(&self) -> bool {
        match &self.wire {
            Wire::Binary { write, .. } => !write.is_empty(),
            Wire::Ascii { write, .. } => write.is_some(),
        }
    }

    pub(crate) fn range(&self) -> Option<&Range> {
        if let Kind::Number(range) = &self.kind {
            Some(range)
        } else {
            None
        }
    }

    pub(crate) fn choices(&self) -> &[Choice] {
        if let Kind::Choice(choices) = &self.kind {
            choices
        } else {
            &[]
        }
    }

    pub(crate) fn is_switch(&self) -> bool {
        matches!(self.choices(), [off, on] if &*off.name == "off" && &*on.name == "on")
    }

    /// Whether `value` may be written.
    pub(crate) fn accepts(&self, value: &Value) -> bool {
        match (&self.kind, value) {
            (Kind::Choice(choices), Value::Name(name)) => {
                choices.iter().any(|choice| choice.name == *name)
            }
            (Kind::Number(range), Value::Number(number)) => range.holds(*number),
            (Kind::Time { seconds }, Value::Time(time)) => *seconds == time.second.is_some(),
            _ => false,
        }
    }

    /// Reads a value as people type it: `ON`, `6500K`, `60,5`, `60 °C`, `7:05`.
    pub(crate) fn parse(&self, typed: &str) -> Result<Value, Error> {
        let value = match &self.kind {
            // Hyphens in names are ignored, but -1 is not 1.
            Kind::Choice(_)
                if typed
                    .trim()
                    .replace(',', ".")
                    .parse::<f64>()
                    .is_ok_and(f64::is_sign_negative) =>
            {
                None
            }
            Kind::Choice(choices) => {
                let wanted = loosely(typed.trim()).replace(',', ".");
                let wanted = match wanted.as_str() {
                    "1" | "true" | "yes" if self.is_switch() => "on",
                    "0" | "false" | "no" if self.is_switch() => "off",
                    other => other,
                };
                let by_name = choices
                    .iter()
                    .find(|choice| loosely(&choice.name) == wanted);
                let choice = by_name.or_else(|| {
                    choices
                        .iter()
                        .find(|choice| loosely(&choice.label) == wanted)
                });
                choice.map(|choice| Value::Name(choice.name.clone()))
            }
            Kind::Number(range) => range.parse(typed).map(Value::Number),
            Kind::Time { seconds } => parse_time(typed, *seconds).map(Value::Time),
        };
        value
            .filter(|value| self.accepts(value))
            .ok_or_else(|| Error::BadValue {
                typed: typed.into(),
                setting: self.name.to_string(),
                allowed: self.allowed(),
            })
    }

    /// The values that it takes, in words.
    pub(crate) fn allowed(&self) -> String {
        match &self.kind {
            Kind::Choice(choices) => choices
                .iter()
                .map(|choice| &*choice.name)
                .collect::<Vec<_>>()
                .join(", "),
            Kind::Number(range) => {
                let span = range.with_unit(format!(
                    "{}{}{}",
                    range.min,
                    if range.min.0 < 0 { " to " } else { "-" },
                    range.max
                ));
                if range.step == Tenths::whole(1) {
                    span
                } else {
                    format!("{span} in steps of {}", range.step)
                }
            }
            Kind::Time { seconds: true } => "HH:MM:SS".into(),
            Kind::Time { seconds: false } => "HH:MM".into(),
        }
    }

    /// A value for reading: with its unit, or by its label.
    pub(crate) fn show(&self, value: &Value) -> String {
        if let (Kind::Number(range), Value::Number(number)) = (&self.kind, value) {
            return range.with_unit(number.to_string());
        }
        let choice = self.choices().iter().find(|choice| value.is(&choice.name));
        choice.map_or_else(|| value.to_string(), |choice| choice.label.clone())
    }
}
