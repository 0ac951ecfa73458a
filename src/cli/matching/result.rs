//! A finished match on standard output, as a table or as JSON.

use std::path::Path;

use serde_json::{Value as Json, json};

use crate::cli::output::{json_value, say, say_table, warn};
use crate::cli::walls::of_wall;
use crate::engine::matching::Matched;
use crate::jobs::Outcome;
use crate::matching::Spread;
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

fn json_spread(spread: &Spread) -> Json {
    let round = |number: f64| (number * 100.0).round() / 100.0;
    json!({
        "level": spread.level,
        "mean": round(spread.evenness.mean),
        "percent": round(spread.evenness.spread * 100.0),
        "measured": spread.is_measured,
    })
}

/// For each display a row of its readings, and then the usual row for each of its values. Every row
/// is of one display, so the wall's `spreads` stand in each row of readings.
fn json_rows(wall: WallRef, matched: &Matched, spreads: &Json) -> Vec<Json> {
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
        light["spreads"] = spreads.clone();
        rows.push(light);
        let status = if matched.unconfirmed.contains(key) {
            Outcome::Acknowledged
        } else {
            Outcome::Verified
        };
        for (setting, value) in matched.values.get(key).into_iter().flatten() {
            rows.push(row(setting, json_value(value), status));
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

fn at_level(spread: &Spread) -> String {
    let how = if spread.is_measured {
        "measured"
    } else {
        "worked out"
    };
    format!(
        "Level {}: spread {:.1}% at {:.0} cd/m², {how}.",
        spread.level,
        spread.evenness.spread * 100.0,
        spread.evenness.mean
    )
}

/// As [`print`], for `--measure`.
pub(super) fn print_measured(
    wall: WallRef,
    measured: &Matched,
    level: Option<u8>,
    json: bool,
) -> Vec<Json> {
    let Some(evenness) = measured.before() else {
        return Vec::new();
    };
    let at = level.map(|level| format!(" at level {level}"));
    let summary = format!(
        "Measured{}: {evenness}. Nothing was changed or stored.",
        at.unwrap_or_default()
    );
    if json {
        warn(of_wall(wall, summary));
        let mut spread = json_spread(&Spread {
            level: 0,
            evenness,
            is_measured: true,
        });
        spread["level"] = json!(level);
        return json_rows(wall, measured, &json!([spread]));
    }
    let mut rows = vec![["", "Light", "From the mean"].map(String::from)];
    for (key, readings) in &measured.readings {
        if let Some(reading) = readings.before {
            let off = (reading.luminance / evenness.mean - 1.0) * 100.0;
            rows.push([
                wall.project.describe(*key),
                reading.to_string(),
                format!("{off:+.1}%"),
            ]);
        }
    }
    say_table(&rows);
    say(of_wall(wall, summary));
    Vec::new()
}

/// With `json`, it gives the rows, which go into one array with those of the other walls.
pub(super) fn print(wall: WallRef, matched: &Matched, file: &Path, json: bool) -> Vec<Json> {
    let mut summary = Vec::new();
    summary.extend(matched.before().map(|it| format!("Before: {it}.")));
    summary.extend(matched.after().map(|it| format!("After: {it}.")));
    let spreads = matched.spreads(wall.project);
    if spreads.iter().any(|it| !it.is_measured) {
        summary.extend(spreads.iter().map(at_level));
    }
    let displays = count(matched.values.len(), "display");
    summary.push(format!(
        "Stored the match of {displays} in {}.",
        file.display()
    ));
    if json {
        for line in &summary {
            warn(of_wall(wall, line));
        }
        return json_rows(wall, matched, &spreads.iter().map(json_spread).collect());
    }
    say_table(&table(wall.project, matched));
    for line in &summary {
        say(of_wall(wall, line));
    }
    Vec::new()
}
