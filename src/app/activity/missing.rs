//! Displays that should be there and do not answer: naming them, and looking for them again.

use super::reading::Reading;
use super::{Flow, Start};
use crate::app::feedback::notice::Until;
use crate::app::gate::need;
use crate::app::{Edit, Notice, Permit, Severity, Workspace};
use crate::bus::Presence;
use crate::engine::{Results, Work};
use crate::model::Role;
use crate::project::{Display, DisplayKey, Project, WallMut};
use crate::text::count;
use crate::wall::Fill;

pub(super) fn answers(workspace: &Workspace, key: DisplayKey) -> bool {
    let is_known = workspace.project().display(key).is_some();
    is_known && workspace.site.engine.live.presence(key) == Presence::Answering
}

/// Whether only the IDs tell of it, or it is in service and is silent or has never been heard.
pub(super) fn is_missing(workspace: &Workspace, key: DisplayKey) -> bool {
    let presence = workspace.site.engine.live.presence(key);
    let is_unheard = presence == Presence::Unknown && workspace.guide.kept.contains(&key);
    let is_away = presence == Presence::Silent || is_unheard;
    let display = workspace.project().display(key);
    display.is_none_or(|display| is_away && !display.out_of_service)
}

/// The displays that the wall on show has, or has a cell for, and that are in service.
fn expected(workspace: &Workspace) -> Vec<DisplayKey> {
    let wall = workspace.wall();
    let mut keys = wall.keys_in_service();
    if wall.has_free_cell() {
        let is_in_service = |key: &DisplayKey| {
            wall.project
                .display(*key)
                .is_none_or(|it| !it.out_of_service)
        };
        keys.extend(wall.intake().into_iter().filter(is_in_service));
    }
    wall.project.along_cables(keys)
}

/// Those that the wall on show is missing.
pub(crate) fn all(workspace: &Workspace) -> Vec<DisplayKey> {
    let mut keys = expected(workspace);
    keys.retain(|key| is_missing(workspace, *key));
    keys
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
    Notice::new(Severity::Warning, text.trim_start())
        .offering("Look again", Start::LookAgain)
        .until(Until::Edited)
}

/// Fills the wall, and says where the IDs skip, whether or not a cell is kept there.
pub(in crate::app) fn fill(workspace: &mut Workspace, fill: Fill) {
    let wall = workspace.wall();
    let skipped = wall.skipped();
    let jumps = wall.describe_jumps(&wall.intake());
    if !workspace.edit(Edit::Fill(fill)) {
        return;
    }
    if !skipped.is_empty() {
        let before = jumps.unwrap_or_else(|| "Going by the IDs:".into());
        workspace
            .feedback
            .notify(notice(workspace.project(), &skipped, &before));
        workspace.guide.kept.extend(skipped);
    } else if let Some(jumps) = jumps {
        let text = format!("{jumps} If a display is dead, add its ID and fill again.");
        workspace
            .feedback
            .notify(Notice::new(Severity::Warning, text).until(Until::Edited));
    }
}

pub(super) fn permit(workspace: &Workspace) -> Permit {
    let mut keys = candidates(workspace).into_iter();
    let is_any = keys.any(|(key, _)| workspace.site.engine.is_connected(key.link));
    need(is_any, "No display is missing on a connected link.")
}

/// Each place to ask, with the display that is looked for there.
fn candidates(workspace: &Workspace) -> Vec<(DisplayKey, DisplayKey)> {
    let project = workspace.project();
    let mut places = Vec::new();
    for key in expected(workspace) {
        if answers(workspace, key) {
            continue;
        }
        places.push((key, key));
        // An ID between two chains may be on either.
        for link in project.links.iter().filter(|link| link.key != key.link) {
            let ids = link.ids();
            let id = key.id.get();
            let is_after = ids.last().is_some_and(|last| last.get() + 1 == id);
            let is_before = ids.first().is_some_and(|first| first.get() == id + 1);
            if (is_after || is_before) && link.display(key.id).is_none() {
                places.push((link.key_of(key.id), key));
            }
        }
    }
    places
}

pub(super) fn begin(workspace: &mut Workspace) -> Reading {
    let places = candidates(workspace);
    let question = |(key, _): &(DisplayKey, DisplayKey)| {
        let model = &workspace.project().link(key.link)?.config.model;
        let any = || model.settings.iter().find(|it| it.is_readable());
        Some((*key, model.readable(Role::Power).or_else(any)?.clone()))
    };
    let work = Work::read(places.iter().filter_map(question));
    Reading::begin(
        workspace,
        "Looking again",
        work,
        move |workspace, results| conclude(workspace, results, &places),
    )
}

/// `found` is on another link than was guessed, and takes the cell that was kept for `sought`.
fn take_over(wall: &mut WallMut, found: DisplayKey, sought: DisplayKey) {
    let Some(cell) = wall.project.display(sought).map(|kept| kept.cell) else {
        return;
    };
    wall.place(sought, None);
    if wall.project.display(sought).is_some_and(Display::is_bare) {
        Edit::RemoveDisplays(vec![sought]).apply(wall);
    }
    wall.place(found, cell);
}

fn conclude(
    workspace: &mut Workspace,
    results: &Results,
    places: &[(DisplayKey, DisplayKey)],
) -> Flow {
    let answers = |key: DisplayKey| {
        let mut reports = results.of_displays();
        reports.any(|(own, report)| own == key && report.value.is_some())
    };
    let mut found = places.to_vec();
    found.retain(|&(key, sought)| answers(key) && (key == sought || !answers(sought)));
    let is_new = |(key, _): &(DisplayKey, DisplayKey)| workspace.project().display(*key).is_none();
    if found.iter().any(is_new) {
        workspace.change("Add the displays that were missing", |wall| {
            for &(key, sought) in &found {
                wall.project.add_display(key);
                if key != sought {
                    take_over(wall, key, sought);
                }
            }
        });
    }
    let project = workspace.project();
    let good = match found[..] {
        [] => "Still no answer.".to_owned(),
        [(key, _)] => format!("{} answers now.", project.describe(key)),
        _ => format!("{} answer now.", count(found.len(), "display")),
    };
    let left = all(workspace);
    if !left.is_empty() {
        workspace.feedback.notify(notice(project, &left, &good));
        return Flow::Halted;
    }
    workspace.feedback.tell(Severity::Good, good);
    Flow::Done
}
