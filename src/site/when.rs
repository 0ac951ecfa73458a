//! A time to come, as people say it.

use jiff::Timestamp;
use jiff::tz::TimeZone;

/// `None` for today.
fn day(time: Timestamp, now: Timestamp, zone: &TimeZone) -> Option<String> {
    let date = zone.to_datetime(time).date();
    match date.duration_since(zone.to_datetime(now).date()).as_hours() / 24 {
        0 => None,
        1 => Some("tomorrow".into()),
        2..=6 => Some(date.strftime("%A").to_string()),
        _ => Some(date.strftime("%-d %B").to_string()),
    }
}

fn clock(time: Timestamp, zone: &TimeZone) -> String {
    zone.to_datetime(time).strftime("%H:%M").to_string()
}

/// `at 17:00`, `tomorrow at 09:30`, `on Tuesday at 09:30`.
pub(super) fn describe(time: Timestamp, now: Timestamp, zone: &TimeZone) -> String {
    let clock = clock(time, zone);
    match day(time, now, zone).as_deref() {
        None => format!("at {clock}"),
        Some("tomorrow") => format!("tomorrow at {clock}"),
        Some(day) => format!("on {day} at {clock}"),
    }
}

/// `until 22:00`, `until tomorrow at 02:00`.
pub(super) fn describe_end(time: Timestamp, now: Timestamp, zone: &TimeZone) -> String {
    let clock = clock(time, zone);
    match day(time, now, zone) {
        None => format!("until {clock}"),
        Some(day) => format!("until {day} at {clock}"),
    }
}
