//! The commands that give walls an order: `apply`, `recall` and `level`.

use super::args::{LinkFlags, Source, Walls};
use super::output::{results_and_tally, say, warn};
use super::session::Session;
use super::walls::{Picked, of_wall};
use super::{Done, Refusal};
use crate::engine::Changes;
use crate::model::{Catalog, Role};
use crate::site::{Order, Portion, Proof};

pub(super) const NOTHING_TO_SEND: &str = "This layout has nothing to send.";

/// If any wall refuses the order, none gets it. `nothing` is said if there is no write to make.
fn give(picked: &Picked, order: &Order, nothing: &str, line: LinkFlags) -> Done {
    let mut session = Session::of_project(picked, line);
    session.recollect();
    let mut changes = Changes::new();
    let mut busy = Vec::new();
    for wall in picked.walls() {
        let prepared = order.prepare(session.site.own(wall));
        let prepared = prepared.map_err(|refusal| Refusal::Flawed(of_wall(wall, refusal)))?;
        for remark in prepared.remarks {
            warn(of_wall(wall, remark));
        }
        if !prepared.changes.is_empty() {
            busy.push(wall.key);
        }
        changes.extend(prepared.changes);
    }
    if changes.is_empty() && !line.json {
        say(nothing);
        return Ok(());
    }
    session.open(changes.iter().map(|(link, _)| *link))?;
    results_and_tally(&session.order(&busy, order, &changes)?, line.json)
}

pub(super) fn apply(catalog: &Catalog, source: &Source, read_back: bool, line: LinkFlags) -> Done {
    let proof = if read_back {
        Proof::Values
    } else {
        Proof::None
    };
    give(
        &source.open(catalog)?,
        &Order::Apply(Portion::All, proof),
        NOTHING_TO_SEND,
        line,
    )
}

pub(super) fn recall(catalog: &Catalog, walls: &Walls, name: &str, line: LinkFlags) -> Done {
    let mut picked = walls.open(catalog)?;
    picked.keep_those(|wall| wall.recallable(name).map(drop))?;
    let found = picked
        .walls()
        .find_map(|wall| Some(wall.recallable(name).ok()?.to_scene()));
    let nothing = format!(
        "\"{}\" has nothing to send.",
        found.unwrap_or_default().name
    );
    give(&picked, &Order::Recall(name.into()), &nothing, line)
}

pub(super) fn level(catalog: &Catalog, walls: &Walls, percent: u8, line: LinkFlags) -> Done {
    let picked = walls.open(catalog)?;
    let dims = |key| {
        picked
            .project
            .model_of(key)
            .is_some_and(|it| it.writable(Role::Dimming).is_some())
    };
    if !picked.displays().into_iter().any(dims) {
        let why = "No display here has a dimming setting, so there is no level to set. Set their brightness instead.";
        return Err(Refusal::Flawed(why.into()).into());
    }
    give(&picked, &Order::Level(percent), NOTHING_TO_SEND, line)
}
