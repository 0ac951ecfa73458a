//! Set IDs, and lists of them as people type and read them.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::Error;

/// A display's number on its chain, 1-100. A model may allow fewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct SetId(#[serde(deserialize_with = "checked")] u8);

fn checked<'de, D: serde::Deserializer<'de>>(from: D) -> Result<u8, D::Error> {
    let number = i64::deserialize(from)?;
    let id = u8::try_from(number).ok().and_then(SetId::new);
    id.map(SetId::get)
        .ok_or_else(|| serde::de::Error::custom(format!("Set ID {number} is outside 1-100")))
}

impl SetId {
    pub(crate) const FIRST: Self = Self(1);
    pub(crate) const LAST: Self = Self(100);

    pub(crate) fn new(number: u8) -> Option<Self> {
        (1..=100).contains(&number).then_some(Self(number))
    }

    pub(crate) fn get(self) -> u8 {
        self.0
    }

    /// Every ID from 1 to this one.
    pub(crate) fn up_to(self) -> impl Iterator<Item = Self> + Clone {
        (1..=self.0).map(Self)
    }
}

impl fmt::Display for SetId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Whom a request is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Address {
    /// Every display on the chain. No reply is owed.
    Wildcard,
    One(SetId),
    /// ASCII `FFF`: the only display on the cable, whatever its ID.
    Sole,
}

impl Address {
    pub(crate) fn from_number(number: u8) -> Option<Self> {
        if number == 0 {
            Some(Self::Wildcard)
        } else {
            SetId::new(number).map(Self::One)
        }
    }

    pub(crate) fn id(self) -> Option<SetId> {
        match self {
            Self::One(id) => Some(id),
            Self::Wildcard | Self::Sole => None,
        }
    }

    /// The ID as a number, and 0 where no one display is named.
    pub(crate) fn number(self) -> u8 {
        self.id().map_or(0, SetId::get)
    }
}

impl From<SetId> for Address {
    fn from(id: SetId) -> Self {
        Self::One(id)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Wildcard => f.write_str("All displays"),
            Self::One(id) => write!(f, "Display {id}"),
            Self::Sole => f.write_str("The display on the cable"),
        }
    }
}

/// Reads `3` or `1-4,9`. The IDs come back in order, each once.
pub(crate) fn parse_ids(text: &str, highest: SetId) -> Result<Vec<SetId>, Error> {
    let form = || Error::NotIds(text.into());
    let one = |part: &str| {
        let number: u32 = part.trim().parse().map_err(|_| form())?;
        let id = u8::try_from(number)
            .ok()
            .and_then(SetId::new)
            .filter(|id| *id <= highest);
        id.ok_or(Error::IdOutOfRange { number, highest })
    };
    let mut ids = BTreeSet::new();
    for part in text
        .split([',', ';'])
        .filter(|part| !part.trim().is_empty())
    {
        let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
        let first = one(first)?;
        let last = one(last)?;
        if first > last {
            return Err(Error::Backwards { first, last });
        }
        ids.extend(last.up_to().filter(|id| *id >= first));
    }
    if ids.is_empty() {
        Err(form())
    } else {
        Ok(ids.into_iter().collect())
    }
}

/// Writes sorted IDs the way that [`parse_ids`] reads them.
pub(crate) fn describe_ids(ids: &[SetId]) -> String {
    let runs = ids.chunk_by(|a, b| a.0 + 1 == b.0).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(", ")
}
