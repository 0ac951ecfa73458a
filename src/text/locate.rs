//! Finds the line of a value that parsed but made no sense.
//!
//! ron gives positions only with its errors, so we walk the text to the value and fail there.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::Complaint;

/// One step from a value to a value inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Step {
    /// Of a struct, or a key of a map.
    Field(String),
    Item(usize),
}

/// Something wrong in a parsed file, and the way to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Flaw {
    path: Vec<Step>,
    pub(crate) cause: String,
}

impl Flaw {
    pub(crate) fn at(field: &'static str, cause: impl fmt::Display) -> Self {
        Self {
            path: vec![Step::Field(field.into())],
            cause: cause.to_string(),
        }
    }

    /// A flaw in the entry `key` of the map `field`.
    pub(crate) fn at_key(field: &'static str, key: &str, cause: impl fmt::Display) -> Self {
        let mut flaw = Self::at(field, cause);
        flaw.path.push(Step::Field(key.into()));
        flaw
    }

    /// The same flaw, seen from the value that holds it as `field`.
    pub(crate) fn inside(mut self, field: &'static str) -> Self {
        self.path.insert(0, Step::Field(field.into()));
        self
    }

    /// The same flaw, seen from the value whose list `field` holds it at `index`.
    pub(crate) fn within(mut self, field: &'static str, index: usize) -> Self {
        self.path
            .splice(..0, [Step::Field(field.into()), Step::Item(index)]);
        self
    }

    pub(crate) fn locate(self, text: &str) -> Complaint {
        let stop = super::options().from_str_seed(text, Walk(&self.path)).err();
        Complaint {
            line: stop.map(|error| error.span.end.line),
            cause: self.cause,
        }
    }
}

/// The `version` field, read without going any further: the rest may be of a newer form, or endless.
pub(crate) fn version(text: &str) -> Option<u64> {
    let mut found = None;
    let _ = super::options().from_str_seed(text, FindVersion(&mut found));
    found
}

struct FindVersion<'a>(&'a mut Option<u64>);

impl<'de> DeserializeSeed<'de> for FindVersion<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        from.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for FindVersion<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a struct")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(name) = fields.next_key::<String>()? {
            if name == "version" {
                *self.0 = Some(fields.next_value()?);
                break;
            }
            fields.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

struct Walk<'a>(&'a [Step]);

impl<'de> DeserializeSeed<'de> for Walk<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        match self.0.first() {
            Some(Step::Field(_)) => from.deserialize_any(self),
            Some(Step::Item(_)) => from.deserialize_seq(self),
            None => Err(Error::custom("here")),
        }
    }
}

impl<'de> Visitor<'de> for Walk<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a struct or a list")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(name) = fields.next_key::<String>()? {
            match self.0 {
                [Step::Field(wanted), rest @ ..] if name == *wanted => {
                    return fields.next_value_seed(Walk(rest));
                }
                _ => drop(fields.next_value::<IgnoredAny>()?),
            }
        }
        Err(Error::custom(
            "left at its default, so the end of its struct is the nearest place",
        ))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let [Step::Item(index), rest @ ..] = self.0 else {
            return Err(Error::custom("here"));
        };
        for _ in 0..*index {
            items.next_element::<IgnoredAny>()?;
        }
        items.next_element_seed(Walk(rest)).map(drop)
    }
}
