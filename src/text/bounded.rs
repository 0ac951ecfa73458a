//! Lists that are refused as soon as they grow too long, before they can fill the memory.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, SeqAccess, Visitor};

/// For `deserialize_with`: a list of at most `MOST` entries.
pub(crate) fn at_most<'de, const MOST: usize, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Vec<T>, D::Error> {
    from.deserialize_seq(Bounded(MOST, PhantomData))
}

struct Bounded<T>(usize, PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Bounded<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Vec<T>, A::Error> {
        let mut list = Vec::new();
        while list.len() < self.0 {
            let Some(item) = items.next_element()? else {
                return Ok(list);
            };
            list.push(item);
        }
        items.next_element_seed(OneTooMany(self.0)).map(|_| list)
    }
}

/// Fails where an entry begins, so that the error has that entry's line.
struct OneTooMany(usize);

impl<'de> DeserializeSeed<'de> for OneTooMany {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, _: D) -> Result<(), D::Error> {
        Err(Error::custom(format!(
            "This list holds at most {} entries",
            self.0
        )))
    }
}
