//! A map of texts, as in `{"power": "on"}`, that refuses a key given twice.
//!
//! An ordinary map would keep the last of the two without a word.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, Visitor};

/// Far more than any model has settings.
const MOST: usize = 1000;

#[derive(Default, serde::Serialize)]
#[serde(transparent)]
pub(crate) struct Pairs(pub(crate) BTreeMap<String, String>);

impl Pairs {
    pub(crate) fn of(pairs: impl IntoIterator<Item = (impl ToString, impl ToString)>) -> Self {
        let pairs = pairs.into_iter();
        Self(
            pairs
                .map(|(key, value)| (key.to_string(), value.to_string()))
                .collect(),
        )
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'de> Deserialize<'de> for Pairs {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Pairs {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("names and values, as in {\"power\": \"on\"}")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some(key) = entries.next_key::<String>()? {
            if self.0.contains_key(&key) {
                return Err(Error::custom(format!("\"{key}\" is there twice")));
            }
            if self.0.len() == MOST {
                return Err(Error::custom(format!("This holds at most {MOST} entries")));
            }
            self.0.insert(key, entries.next_value()?);
        }
        Ok(self)
    }
}
