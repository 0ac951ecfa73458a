//! The site as the API shows it. Each field is named here, so that none is promised by accident.

use std::sync::{Arc, Mutex, PoisonError};

use axum::body::Bytes;
use serde_json::{Value, json};

use crate::site::{DisplaySnapshot, Snapshot, WallSnapshot, is_key_served};

/// The JSON of the latest snapshot, made once for all who ask.
#[derive(Default)]
pub(super) struct Rendered(Mutex<Option<(Arc<Snapshot>, Bytes)>>);

impl Rendered {
    pub(super) fn json_of(&self, snapshot: &Arc<Snapshot>) -> Bytes {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.take_if(|(own, _)| !Arc::ptr_eq(own, snapshot));
        let render = || (snapshot.clone(), site(snapshot).to_string().into());
        kept.get_or_insert_with(render).1.clone()
    }
}

fn site(site: &Snapshot) -> Value {
    json!({
        "name": site.name,
        "has_schedule": site.has_schedule,
        "is_simulated": site.is_simulated,
        "walls": site.walls.iter().map(wall).collect::<Value>(),
    })
}

fn wall(wall: &WallSnapshot) -> Value {
    let next = wall.next.as_ref();
    let inputs = wall.inputs.iter();
    let inputs = inputs.map(|it| json!({"name": it.name, "label": it.label}));
    json!({
        "name": wall.name,
        "state": wall.state,
        "headline": wall.headline,
        "text": wall.text,
        "power": wall.power,
        "scene": wall.scene,
        "scenes": wall.scenes,
        "dark_scenes": wall.dark_scenes,
        "has_level": wall.has_level,
        "level": wall.level,
        "has_volume": wall.has_volume,
        "volume": wall.volume.map(number),
        "input": wall.input,
        "inputs": inputs.collect::<Value>(),
        "next": next.map(|it| json!({"time": it.time, "scene": it.scene, "text": it.text})),
        "held_until": wall.held_until,
        "is_by_hand": wall.is_by_hand,
        "columns": wall.columns,
        "rows": wall.rows,
        "aspect": wall.aspect,
        "displays": wall.displays.iter().map(display).collect::<Value>(),
        "incidents": wall.incidents,
    })
}

fn display(display: &DisplaySnapshot) -> Value {
    let keys = display.keys.iter().filter(|name| is_key_served(name));
    json!({
        "link": display.link,
        "id": display.id,
        "name": display.name,
        "column": display.column,
        "row": display.row,
        "state": display.state,
        "text": display.text,
        "power": display.power,
        "keys": keys.collect::<Vec<_>>(),
    })
}

/// `20`, as it is given, and not `20.0`.
fn number(number: f64) -> Value {
    if number.fract() == 0.0 {
        (number as i64).into()
    } else {
        number.into()
    }
}
