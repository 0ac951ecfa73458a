//! Adopting walls that work: taking them into the project as they are.
//!
//! Nothing here writes to a display.

use super::Flow;
use super::held::{self, FoundWall};
use super::places::PlaceSurvey;
use super::reading::Reading;
use crate::app::{GuideStep, Severity, Workspace, guide};
use crate::engine::backup::NewBackups;
use crate::engine::{Results, Work};
use crate::jobs::Reads;
use crate::model::{Role, Setting};
use crate::project::{DisplayKey, Project, Wall, WallKey, WallMut, WallRef};
use crate::text::count;
use crate::wall::{Basis, Cell, Fill, Rebuilt};

fn survey(workspace: &mut Workspace, results: &Results) -> PlaceSurvey {
    let wall = workspace.wall();
    let survey = PlaceSurvey::of(wall, &PlaceSurvey::asked(wall), results);
    let gaps = survey
        .reported
        .iter()
        .filter_map(|it| Some((it.key, it.gap?)));
    workspace.guide.gaps.extend(gaps);
    survey
}

/// Reads the places and the gaps, for the guide to go by.
pub(super) fn begin_survey(workspace: &mut Workspace) -> Reading {
    let work = Work::read_displays(
        workspace.project(),
        &PlaceSurvey::asked(workspace.wall()),
        Setting::is_of_the_wall,
    );
    Reading::begin(
        workspace,
        "Looking for an existing wall",
        work,
        |workspace, results| {
            let survey = survey(workspace, results);
            guide::surveyed(workspace, held::held(workspace, &survey));
            Flow::Done
        },
    )
}

/// Goes by a fresh read, so that the arrangement and the backup are of the same moment.
pub(super) fn begin(workspace: &mut Workspace) -> Reading {
    Reading::of_everything(workspace, &PlaceSurvey::asked(workspace.wall()), conclude)
}

/// The cells that nobody claims, for those of `absent` of which it is plain that they hang there.
fn seats(wall: WallRef, absent: &[DisplayKey]) -> Option<Vec<(DisplayKey, Cell)>> {
    let cell_of = |key: DisplayKey| wall.display(key)?.cell;
    let own: Vec<DisplayKey> = wall
        .displays()
        .filter_map(|(key, it)| it.cell.map(|_| key))
        .collect();
    let mut free = Fill::default().cells_around(wall.size, &wall.blanks);
    free.retain(|cell| own.iter().all(|key| cell_of(*key) != Some(*cell)));
    let is_loose = |key: &DisplayKey| {
        let is_placed = wall
            .project
            .display(*key)
            .is_some_and(|it| it.cell.is_some());
        absent.contains(key) && !is_placed && own.iter().any(|it| it.link == key.link)
    };
    let loose: Vec<DisplayKey> = absent.iter().copied().filter(is_loose).collect();
    let all = wall.project.along_cables(own.iter().chain(&loose).copied());
    let first = all.iter().position(|key| own.contains(key))?;
    let last = all.iter().rposition(|key| own.contains(key))?;
    let mut line = all[first..=last].to_vec();
    if line.len() > wall.room() {
        // Numbering often starts afresh at 11 or 21.
        line.retain(|key| key.id.get() % 10 != 0 || wall.project.display(*key).is_some());
    }
    let inner: Vec<DisplayKey> = line.iter().copied().filter(is_loose).collect();
    let known = loose
        .iter()
        .filter(|key| wall.project.display(**key).is_some());
    let known: Vec<DisplayKey> = known.copied().collect();
    if let (&[key], &[cell]) = (&inner[..], &free[..]) {
        return Some(vec![(key, cell)]);
    }
    // Beyond the ends, only a usual cabling can tell a missing display from an unused ID.
    let beyond = |end: DisplayKey, by: i8| {
        std::iter::successors(end.step(by), move |key| key.step(by)).take_while(is_loose)
    };
    let lacking = wall.room().checked_sub(line.len())?;
    let cabled = (0..=lacking).find_map(|before| {
        let ends = beyond(all[first], -1).take(before);
        let ends = ends.chain(beyond(all[last], 1).take(lacking - before));
        let line = wall.project.along_cables(ends.chain(line.clone()));
        let hung = |(at, key): (usize, &DisplayKey)| Some((at, cell_of(*key)?));
        let places: Vec<_> = line.iter().enumerate().filter_map(hung).collect();
        let fill = Fill::only_fit(wall.size, &wall.blanks, &places)?;
        let stops = line
            .into_iter()
            .zip(fill.cells_around(wall.size, &wall.blanks));
        let seats: Vec<_> = stops.filter(|(key, _)| is_loose(key)).collect();
        (!seats.is_empty()).then_some(seats)
    });
    match (&known[..], &free[..]) {
        (&[key], &[cell]) if cabled.is_none() && !wall.project.has_several_walls() => {
            Some(vec![(key, cell)])
        }
        _ => cabled,
    }
}

/// Names the input of each zone whose displays agree on one.
fn name_inputs(wall: &mut WallMut, survey: &PlaceSurvey, rebuilt: &Rebuilt) {
    for &area in rebuilt.pictures.iter().filter(|it| it.size != rebuilt.size) {
        let hung = survey.reported.iter().zip(&rebuilt.cells);
        let inside = hung.filter(|(_, cell)| cell.is_some_and(|cell| area.contains(cell)));
        let mut inputs = inside.map(|(own_place, _)| {
            let model = wall.project.model_of(own_place.key)?;
            let input = own_place.input.as_ref()?;
            let can_be_set = model.writable(Role::Input)?.accepts(input);
            can_be_set.then(|| input.to_string())
        });
        let first = inputs.next().flatten();
        if first.is_some() && inputs.all(|input| input == first) {
            let layout = wall.layout_mut();
            layout.set_input(area, rebuilt.size, first.as_deref());
        }
    }
}

/// The index of the found wall that `shown` is to become, if any is.
fn successor(shown: WallRef, walls: &[FoundWall]) -> Option<usize> {
    let is_placed = |key: &DisplayKey| shown.display(*key).is_some_and(|it| it.cell.is_some());
    if !shown.displays().any(|(key, _)| is_placed(&key)) {
        return Some(0);
    }
    let shares = walls
        .iter()
        .map(|it| it.displays().filter(is_placed).count());
    let (at, share) = shares.enumerate().rev().max_by_key(|(_, share)| *share)?;
    (share > 0).then_some(at)
}

/// Gives the key of each wall.
fn take_in(
    project: &mut Project,
    shown: WallKey,
    walls: &[FoundWall],
    survey: &PlaceSurvey,
) -> Option<Vec<WallKey>> {
    let successor = successor(project.wall(shown)?, walls);
    let turn = project.wall(shown)?.turn;
    if successor.is_some() {
        for reported in &survey.reported {
            let is_taken = walls
                .iter()
                .any(|it| it.survey.of_display(reported.key).is_some());
            if !is_taken {
                project.move_display(reported.key, None);
            }
        }
    }
    let mut keys = Vec::new();
    for (at, found) in walls.iter().enumerate() {
        let key = if Some(at) == successor {
            shown
        } else {
            let name = guide::next_wall_name(project);
            let wall = Wall {
                name,
                turn,
                ..project.new_wall()
            };
            let key = wall.key;
            project.add_wall(wall);
            key
        };
        let mut wall = project.wall_mut(key)?;
        found.survey.arrange(&mut wall, &found.rebuilt);
        name_inputs(&mut wall, &found.survey, &found.rebuilt);
        if found.basis == Basis::SideBySide {
            // Pictures of unlike height leave corners in which no display hangs.
            let is_shown = |cell: &Cell| found.rebuilt.pictures.iter().any(|it| it.contains(*cell));
            for cell in found.size().area().cells().filter(|cell| !is_shown(cell)) {
                wall.set_blank(cell, true);
            }
        }
        keys.push(key);
    }
    Some(keys)
}

/// Takes the dimming that was found for a wall's balance, unless it has one. Returns whether it did.
fn keep_balance(project: &mut Project, wall: WallKey, reads: &Reads) -> bool {
    let Some(wall) = project.wall(wall) else {
        return false;
    };
    let read = |key, role| {
        reads
            .get(&key)?
            .iter()
            .find(|it| it.subject.role() == Some(role))?
            .value
            .as_ref()
    };
    let mut keys = wall.project.without_spares(&wall.keys_in_service());
    // A light sensor's value is no balance.
    keys.retain(|key| read(*key, Role::AutoDimming).is_none_or(|it| it.as_switch() == Some(false)));
    let dimmed = wall.project.dimmed(keys, |key, _| read(key, Role::Dimming));
    if dimmed.len() < 2 || dimmed.iter().any(|it| it.display.has_balance(it.setting)) {
        return false;
    }
    let held: Vec<_> = dimmed.iter().map(|it| (it.key, it.value.clone())).collect();
    project.keep_balance(&held).is_some()
}

fn refuse(workspace: &mut Workspace, survey: &PlaceSurvey) -> Flow {
    let text = if survey.assumes_size {
        let size = workspace.wall().size;
        format!("The displays' places do not make a wall of {size}. Check the columns and rows.")
    } else {
        "The displays no longer report a whole wall. Check that all are on, and try again.".into()
    };
    workspace.feedback.tell(Severity::Warning, text);
    Flow::Halted
}

fn conclude(workspace: &mut Workspace, results: &Results) -> Flow {
    let survey = survey(workspace, results);
    let Some(mut offer) = held::offer(workspace, &survey) else {
        return refuse(workspace, &survey);
    };
    let shown = workspace.wall();
    if let Some(seen) = workspace.guide.offer(shown.key) {
        offer.choose(seen.grouping);
    }
    let asked = PlaceSurvey::asked(shown);
    let reads = workspace.site.engine.own_values(results.by_display());
    let backups = NewBackups::of(
        workspace.project(),
        &asked,
        &reads,
        &workspace.site.engine.live,
    );
    let mut absent = shown.chain_with(shown.unused_ids());
    absent.retain(|key| {
        survey.of_display(*key).is_none() && !super::missing::answers(workspace, *key)
    });
    let name = if offer.walls.len() > 1 {
        "Adopt the walls"
    } else {
        "Adopt the wall"
    };
    let mut seated = Vec::new();
    let mut has_balance = false;
    let is_taken = workspace.change(name, |shown| {
        let key = shown.key;
        let project = &mut *shown.project;
        for key in take_in(project, key, &offer.walls, &survey).unwrap_or_default() {
            let seats = project.wall(key).and_then(|wall| seats(wall, &absent));
            for (display, cell) in seats.unwrap_or_default() {
                project.add_display(display);
                project.move_display(display, Some((key, cell)));
                seated.push(display);
            }
            has_balance |= keep_balance(project, key, &reads);
        }
        backups.store(project);
    });
    if !is_taken {
        return Flow::Halted;
    }
    workspace.guide.held = Some(held::held(
        workspace,
        &survey.only(|key| workspace.wall().display(key).is_some()),
    ));
    workspace.guide.kept.extend(&seated);
    if workspace.guide.step.is_some() {
        workspace.guide.step = Some(GuideStep::Save);
    }
    let mut adopted = match &offer.walls[..] {
        [one] => format!("Adopted the {} wall, and wrote nothing.", one.size()),
        all => format!("Adopted {} walls, and wrote nothing.", all.len()),
    };
    if has_balance {
        adopted.push_str(" The present light is level 100%.");
    }
    seated.retain(|key| {
        workspace
            .project()
            .display(*key)
            .is_some_and(|it| !it.out_of_service)
    });
    let displays = asked.len() + seated.iter().filter(|key| !asked.contains(key)).count();
    let all = count(displays, "display");
    let whole = backups.whole();
    if whole == displays {
        workspace
            .feedback
            .tell(Severity::Good, format!("{adopted} Backed up {all}."));
    } else {
        let mut text = format!("{adopted} Backed up {whole} of {all} in full.");
        if !seated.is_empty() {
            text = format!(
                "{text} {}",
                super::missing::sentence(workspace.project(), &seated)
            );
        }
        workspace.feedback.tell(Severity::Warning, text);
    }
    Flow::Done
}
