//! Writing backups and the layout back to the displays that the flags pick.

use super::args;
use super::files::say_frames;
use super::output::{results_and_tally, warn};
use super::session::Session;
use super::walls::{Picked, of_wall};
use super::{Done, Refusal, Stop};
use crate::engine::restore::{Present, Restore, Which};
use crate::engine::{Changes, Work};
use crate::jobs::{self, WriteOptions};
use crate::model::Catalog;
use crate::project::{DisplayKey, Project};
use crate::protocol::{SetId, parse_ids};
use crate::site::{self, Witnesses};

/// The displays that `--link` and `--id` pick on the walls. A spare, or one that is out of service,
/// must be named.
pub(super) fn chosen(
    picked: &Picked,
    link: Option<&str>,
    ids: Option<&str>,
) -> Result<Vec<DisplayKey>, Refusal> {
    let project = &picked.project;
    let links = match link {
        Some(typed) => project.find_links(typed)?,
        None => project.links.iter().collect(),
    };
    let mut everyone = Vec::new();
    for link in &links {
        everyone.extend(link.displays.iter().map(|display| link.key_of(display.id)));
    }
    let typed = ids.unwrap_or("all");
    if typed.trim().eq_ignore_ascii_case("all") {
        let in_service = picked.displays();
        everyone.retain(|key| in_service.binary_search(key).is_ok());
        return Ok(everyone);
    }
    if let Some(wall) = picked.named.and_then(|key| project.wall(key)) {
        everyone.retain(|key| wall.display(*key).is_some());
    }
    let only_one = |id| {
        let mut holders = everyone.iter().filter(|key| key.id == id);
        let first = holders.next().ok_or(Refusal::NoDisplay(id))?;
        if holders.next().is_some() {
            let links = project.link_titles();
            return Err(Refusal::AmbiguousId { id, links });
        }
        Ok(*first)
    };
    let highest = links.iter().map(|link| link.config.model.highest_id).max();
    let ids = parse_ids(typed, highest.unwrap_or(SetId::LAST))?;
    ids.into_iter().map(only_one).collect()
}

/// Those of the chosen displays that have a backup or a match. One that was named must have one.
fn restorable(
    picked: &Picked,
    options: &args::Restore,
    which: Which,
) -> Result<Vec<DisplayKey>, Refusal> {
    let project = &*picked.project;
    let (keys, lacking): (Vec<_>, Vec<_>) =
        chosen(picked, options.link.as_deref(), options.id.as_deref())?
            .into_iter()
            .partition(|key| which.can_restore(project, *key));
    let backup = match which {
        Which::Latest => "backup",
        Which::Previous => "previous backup",
    };
    if keys.is_empty() || (options.id.is_some() && !lacking.is_empty()) {
        let who = lacking
            .first()
            .map_or("The project".into(), |key| project.describe(*key));
        return Err(Refusal::NoBackup { who, backup });
    }
    for key in lacking {
        let who = project.describe(key);
        warn(format!("{who} has no {backup}, and is left as it is."));
    }
    Ok(keys)
}

fn say_changes(project: &Project, changes: &Changes) {
    for link in &project.links {
        let own = changes.iter().filter(|(key, _)| *key == link.key);
        let own: Vec<_> = own.map(|(_, change)| change.clone()).collect();
        let in_order = jobs::sending_order(&own).into_iter();
        let frames = in_order.flat_map(|change| change.frames_at(crate::bus::local_time()));
        say_frames(project, link, frames);
    }
}

/// Reads what the walls of `restored` show, and says what is taken from that.
fn read_present(
    session: &mut Session,
    picked: &Picked,
    restored: &[DisplayKey],
    options: &args::Restore,
) -> Result<Vec<Present>, Stop> {
    let mut all = Vec::new();
    for wall in picked
        .walls()
        .filter(|wall| restored.iter().any(|key| wall.display(*key).is_some()))
    {
        let keys = wall.keys_in_service();
        session.open(keys.iter().map(|key| key.link))?;
        let mut reads = session.run(Work::check(wall.project, &keys))?.by_display();
        for (key, more) in session
            .run(Work::read(site::unread_dimming(wall, &reads)))?
            .by_display()
        {
            reads.entry(key).or_default().extend(more);
        }
        let mut present = site::present(wall, &reads, restored, Witnesses::Themselves);
        if options.source.layout.is_some() {
            present.layout = Some(wall.current);
        }
        warn(of_wall(wall, present.describe(wall)));
        all.push(present);
    }
    Ok(all)
}

pub(super) fn run(catalog: &Catalog, options: &args::Restore) -> Done {
    let picked = options.source.open(catalog)?;
    picked.plans()?;
    let project = &picked.project;
    let which = if options.previous {
        Which::Previous
    } else {
        Which::Latest
    };
    let keys = restorable(&picked, options, which)?;
    let mut session = Session::of_project(&picked, options.line);
    let present = if options.now {
        read_present(&mut session, &picked, &keys, options)?
    } else {
        Vec::new()
    };
    let Restore { changes, cautions } = Restore::of(project, &keys, which, &present);
    for (key, caution) in cautions {
        warn(format!("{}: {caution}", project.describe(key)));
    }
    if options.dry_run {
        say_changes(project, &changes);
        return Ok(());
    }
    session.open(changes.iter().map(|(link, _)| *link))?;
    let guard_heat = !options.yes;
    if guard_heat {
        session.guard_heat(&changes)?;
    }
    let write = WriteOptions {
        guard_heat,
        ..WriteOptions::FULL
    };
    results_and_tally(&session.write(&changes, write)?, options.line.json)
}
