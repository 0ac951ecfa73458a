//! How times and structures lie in the logbook's columns.

use jiff::Timestamp;
use rusqlite::Row;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// It holds the years 1678 to 2262, and others become the nearest of those.
pub(super) fn nanoseconds(time: Timestamp) -> i64 {
    time.as_nanosecond().clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

pub(super) fn time(nanoseconds: i64) -> Timestamp {
    Timestamp::from_nanosecond(nanoseconds.into()).unwrap_or(Timestamp::UNIX_EPOCH)
}

pub(super) fn json(value: &impl Serialize) -> rusqlite::Result<String> {
    serde_json::to_string(value).map_err(|it| rusqlite::Error::ToSqlConversionFailure(it.into()))
}

/// `None` for what no Wallwright wrote.
pub(super) fn parsed<T: DeserializeOwned>(row: &Row, column: &str) -> Option<T> {
    serde_json::from_str(&row.get::<_, String>(column).ok()?).ok()
}
