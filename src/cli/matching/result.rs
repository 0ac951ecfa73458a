//! A finished match on standard output, as a table or as JSON.

use std::path::Path;

use serde_json::{Value as Json, json};

use crate::cli::output::{json_value, say, say_table, warn};
use crate::cli::walls::of_wall;
use crate::engine::matching::Matched;
use crate::jobs::Outcome;
use crate::project::matching::Reading;
use crate::project::{Project, WallRef};
use crate::text::count;

fn json_reading(reading: Option<Reading>) -> Json {
    let Some(Reading { luminance, white }) = reading.map(Reading::rounded) else {
        return Json::Null;
    };
    match white {
        Some(white) => json!({ "luminance": luminance, "x": white.x, "y": white.y }),
        None => json!({ "luminance": luminance }),
    }
}

/// For each display a row of its readings, and then the usual row for each of its values.
fn json_rows(wall: WallRef, matched: &Matched) -> Vec<Json> {
    let project = wall.project;
    let mut rows = Vec::new();
    for (key, readings) in &matched.readings {
        let link = project.link(key.link);
        let link = link.map(|link| link.config.endpoint.to_string());
        let row = |setting: &str, value: Json, status: Outcome| {
            let id = key.id.get();
            json!({ "wall": wall.label(), "link": link, "id": id, "setting": setting, "value": value, "status": status.word() })
        };
        let after = json_reading(readings.after);
        let mut light = row("luminance", after["luminance"].clone(), Outcome::Ok);
        light["before"] = json_reading(readings.before);
        light["after"] = after;
        rows.push(light);
        for (setting, value) in matched.values.get(key).into_iter().flatten() {
            rows.push(row(setting, json_value(value), Outcome::Verified));
        }
    }
    rows
}

fn table(project: &Project, matched: &Matched) -> Vec<[String; 4]> {
    let mut rows = vec![["", "Before", "After", "Set to"].map(String::from)];
    let show = |reading: Option<Reading>| reading.map(|it| it.to_string()).unwrap_or_default();
    for (key, readings) in &matched.readings {
        let values = matched.values.get(key).into_iter().flatten();
        let values: Vec<_> = values
            .map(|(name, value)| format!("{name} {value}"))
            .collect();
        rows.push([
            project.describe(*key),
            show(readings.before),
            show(readings.after),
            values.join(", "),
        ]);
    }
    rows
}

/// With `json`, it gives the rows, which go into one array with those of the other walls.
pub(super) fn print(wall: WallRef, matched: &Matched, file: &Path, json: bool) -> Vec<Json> {
    let mut summary = Vec::new();
    summary.extend(matched.before().map(|it| format!("Before: {it}.")));
    summary.extend(matched.after().map(|it| format!("After: {it}.")));
    let displays = count(matched.values.len(), "display");
    summary.push(format!(
        "Stored the match of {displays} in {}.",
        file.display()
    ));
    if json {
        summary.iter().for_each(|line| warn(of_wall(wall, line)));
        return json_rows(wall, matched);
    }
    say_table(&table(wall.project, matched));
    summary.iter().for_each(|line| say(of_wall(wall, line)));
    Vec::new()
}
