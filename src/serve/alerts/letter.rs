//! What an alert says, to a program and to a person.

use jiff::Timestamp;
use serde_json::{Value, json};

use crate::store::Alert;
use crate::text::lasting;

/// A subject is one line in a list.
const LONGEST_SUBJECT: usize = 160;

pub(super) struct Letter {
    pub(super) json: Value,
    pub(super) subject: String,
    pub(super) body: String,
    /// The same at each try, so that a receiver can drop a second copy.
    pub(super) id: String,
    /// That of the letter which told of the beginning.
    pub(super) follows: Option<String>,
}

/// Nothing in a name may end the header, or pass for an encoded word.
fn subject(site: &str, text: &str) -> String {
    let site = if site.trim().is_empty() {
        "Wallwright"
    } else {
        site
    };
    let whole = format!("{site}: {text}")
        .replace(char::is_control, " ")
        .replace("=?", "= ?");
    let line = whole.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(LONGEST_SUBJECT) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line,
    }
}

fn local(time: Timestamp) -> String {
    let time = time.to_zoned_datetime(jiff::tz::TimeZone::system());
    time.strftime("%Y-%m-%d %H:%M:%S %Z").to_string()
}

impl Letter {
    pub(super) fn of(alert: &Alert, site: &str) -> Self {
        let entry = alert.entry.published();
        // A chat shows the text alone, so that must tell an end from a beginning.
        let (state, text) = match entry
            .end
            .map(|end| lasting(end.duration_since(entry.start)))
        {
            Some(time) => ("closed", format!("Ended after {time}: {}", entry.text)),
            None => ("open", entry.text.clone()),
        };
        let mut json = json!(entry);
        json["site"] = site.into();
        json["state"] = state.into();
        json["text"] = text.as_str().into();
        let facts = [
            ("Site", Some(site.to_owned())),
            ("Wall", entry.wall.clone()),
            ("Began", Some(local(entry.start))),
            ("Ended", entry.end.map(local)),
        ];
        let line = |(name, fact): (&str, Option<String>)| {
            Some(format!("{name}: {}\n", fact.filter(|it| !it.is_empty())?))
        };
        let id = |state| {
            format!(
                "{:016x}.{}.{state}",
                alert.incident.0,
                entry.start.as_second()
            )
        };
        Self {
            json,
            subject: subject(site, &text),
            body: format!(
                "{text}\n\n{}",
                facts.into_iter().filter_map(line).collect::<String>()
            ),
            id: id(state),
            follows: entry.end.map(|_| id("open")),
        }
    }

    pub(super) fn test(site: &str, now: Timestamp) -> Self {
        let text = "This is a test of Wallwright's alerts.";
        let now = Timestamp::from_second(now.as_second()).unwrap_or(now);
        Self {
            json: json!({
                "start": now, "end": now, "wall": null, "kind": "test", "displays": [],
                "text": text, "site": site, "state": "test",
            }),
            subject: subject(site, text),
            body: format!("{text}\n\nSent: {}\n", local(now)),
            id: format!("{:016x}.test", fastrand::u64(..)),
            follows: None,
        }
    }
}
