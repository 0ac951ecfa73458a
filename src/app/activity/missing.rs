//! Displays that should be there and do not answer: naming them, and looking for them again.

use super::reading::Reading;
use super::{Flow, Start};
use crate::app::gate::need;
use crate::app::notice::Until;
use crate::app::{Command, Desk, Edit, Level, Notice, Permit};
use crate::bus::Presence;
use crate::engine::{Results, Work};
use crate::model::Role;
use crate::project::{DisplayKey, Project};
use crate::text::count;
use crate::wall::Fill;

/// Those that the IDs skip, and those of the project that are silent or have never been heard.
pub(crate) fn all(desk: &Desk) -> Vec<DisplayKey> {
    let project = desk.project();
    let mut chain = project.chain();
    chain.retain(|key| {
        let presence = desk.engine.live.presence(*key);
        let is_unheard = presence == Presence::Unknown && desk.set_up.kept.contains(key);
        project.display(*key).is_none() || presence == Presence::Silent || is_unheard
    });
    chain
}

/// `Display 5 is missing.`
pub(crate) fn sentence(project: &Project, keys: &[DisplayKey]) -> String {
    const MOST_NAMED: usize = 4;
    let names: Vec<String> = keys.iter().map(|key| project.describe(*key)).collect();
    match &names[..] {
        [one] => format!("{one} is missing."),
        [first @ .., last] if names.len() <= MOST_NAMED => {
            format!("{} and {last} are missing.", first.join(", "))
        }
        _ => format!("{} are missing.", count(keys.len(), "display")),
    }
}

/// `before` leads the text, and may be empty.
pub(super) fn notice(project: &Project, keys: &[DisplayKey], before: &str) -> Notice {
    let is_placed = |key: &DisplayKey| project.display(*key).is_some_and(|it| it.cell.is_some());
    let kept = match keys {
        [key] if is_placed(key) => " Its cell is kept.",
        [_, _, ..] if keys.iter().all(is_placed) => " Their cells are kept.",
        _ => "",
    };
    let text = format!("{before} {}{kept}", sentence(project, keys));
    Notice::new(Level::Warning, text.trim_start())
        .offering("Look again", Start::LookAgain)
        .until(Until::Edited)
}

/// Fills the wall, and names the displays that it has kept cells for.
pub(in crate::app) fn fill(desk: &mut Desk, fill: Fill) {
    let skipped = desk.project().skipped();
    if desk.edit(Edit::Fill(fill)) && !skipped.is_empty() {
        desk.notify(notice(desk.project(), &skipped, "Going by the IDs:"));
        desk.set_up.kept.extend(skipped);
    }
}

pub(super) fn permit(desk: &Desk) -> Permit {
    let mut keys = candidates(desk).into_iter();
    let is_any = keys.any(|(key, _)| desk.engine.is_connected(key.link));
    need(is_any, "No display is missing on a connected link.")
}

/// Each place to ask, with the display that is looked for there.
fn candidates(desk: &Desk) -> Vec<(DisplayKey, DisplayKey)> {
    let project = desk.project();
    let mut places = Vec::new();
    for key in project.chain() {
        let is_there = desk.engine.live.presence(key) == Presence::Answering;
        if is_there && project.display(key).is_some() {
            continue;
        }
        places.push((key, key));
        // An ID between two chains may be on either.
        for link in project.links.iter().filter(|link| link.key != key.link) {
            let ids = link.ids();
            let id = key.id.get();
            let is_after = ids.last().is_some_and(|last| last.get() + 1 == id);
            let is_before = ids.first().is_some_and(|first| first.get() == id + 1);
            if is_after || is_before {
                places.push((link.key_of(key.id), key));
            }
        }
    }
    places
}

pub(super) fn begin(desk: &mut Desk) -> Reading {
    let places = candidates(desk);
    let question = |(key, _): &(DisplayKey, DisplayKey)| {
        let model = &desk.project().link(key.link)?.config.model;
        let any = || model.settings.iter().find(|it| it.is_readable());
        Some((*key, model.readable(Role::Power).or_else(any)?.clone()))
    };
    let work = Work::read(places.iter().filter_map(question));
    Reading::begin(desk, "Looking again", work, move |desk, results| {
        conclude(desk, results, &places)
    })
}

/// `found` is on another link than was guessed, and takes the cell that was kept for `sought`.
fn take_over(project: &mut Project, found: DisplayKey, sought: DisplayKey) {
    let Some(kept) = project.display_mut(sought) else {
        return;
    };
    let cell = kept.cell.take();
    if kept.is_bare() {
        Edit::RemoveDisplays(vec![sought]).apply(project);
    }
    project.place(found, cell);
}

fn conclude(desk: &mut Desk, results: &Results, places: &[(DisplayKey, DisplayKey)]) -> Flow {
    let answers = |key: DisplayKey| {
        let mut reports = results.of_displays();
        reports.any(|(own, report)| own == key && report.value.is_some())
    };
    let mut found = places.to_vec();
    found.retain(|&(key, sought)| answers(key) && (key == sought || !answers(sought)));
    let is_new = |(key, _): &(DisplayKey, DisplayKey)| desk.project().display(*key).is_none();
    if found.iter().any(is_new) {
        desk.change("Add the displays that were missing", |project| {
            for &(key, sought) in &found {
                project.add_display(key);
                if key != sought {
                    take_over(project, key, sought);
                }
            }
        });
    }
    let project = desk.project();
    let good = match found[..] {
        [] => "Still no answer.".to_owned(),
        [(key, _)] => format!("{} answers now.", project.describe(key)),
        _ => format!("{} answer now.", count(found.len(), "display")),
    };
    let left = all(desk);
    if !left.is_empty() {
        desk.notify(notice(project, &left, &good));
        return Flow::Halted;
    }
    let is_placed = |key| project.display(key).is_some_and(|it| it.cell.is_some());
    let mut notice = Notice::new(Level::Good, good);
    // Before its last step, the guide has not settled what to send.
    let is_designed = desk
        .guide
        .is_none_or(|step| step >= crate::app::GuideStep::Apply);
    if is_designed && found.iter().any(|(key, _)| is_placed(*key)) {
        notice = notice.offering("Apply changes", Command::ApplyChanges);
    }
    desk.notify(notice);
    Flow::Done
}
