//! Adopting a wall that works: finding out that it does, and taking it into the project as it is.
//!
//! Nothing here writes to a display.

use super::Flow;
use super::places::PlaceSurvey;
use super::reading::Reading;
use crate::app::{GuideStep, Severity, Workspace, guide};
use crate::bus::Presence;
use crate::engine::backup::NewBackups;
use crate::engine::{Results, Work};
use crate::model::{Role, Setting};
use crate::project::{DisplayKey, WallMut};
use crate::text::count;
use crate::wall::{Basis, Cell, Fill, Gap, Rebuilt, Size, recognise};

/// What the displays held when the guide looked.
pub(crate) struct Held {
    pub(crate) wall: HeldWall,
    /// The commonest gap, if any could be read.
    pub(crate) gap: Option<Gap>,
    /// How many displays hold another gap.
    pub(crate) other_gaps: usize,
    /// How many did not report one.
    pub(crate) unread_gaps: usize,
}

pub(crate) enum HeldWall {
    /// Each display shows a picture of its own, or does not say.
    None,
    /// Some have places, but those do not fit together.
    Muddled,
    Whole(Offer),
}

/// The wall that adopting would give.
pub(crate) struct Offer {
    pub(crate) size: Size,
    /// A display that shows one of its own counts too.
    pub(crate) pictures: usize,
    pub(crate) basis: Basis,
    /// The displays do not report the size, so it is the project's.
    pub(crate) assumes_size: bool,
    /// How many cells no display claims.
    pub(crate) holes: usize,
}

fn find_wall(workspace: &Workspace, survey: &PlaceSurvey) -> Option<(Rebuilt, Basis)> {
    let is_silent =
        |key: &DisplayKey| workspace.site.engine.live.presence(*key) == Presence::Silent;
    // One that answers, but with no place, would be overwritten by the next Apply.
    if !survey.unplaced.iter().all(is_silent) {
        return None;
    }
    let claim = |key: DisplayKey| {
        let own_place = survey.reported.iter().find(|it| it.key == key)?;
        Some(own_place.claim.clone())
    };
    let wall = workspace.wall();
    let chain: Vec<_> = wall.chain().into_iter().map(claim).collect();
    recognise(&chain, wall.size)
}

fn offer(survey: &PlaceSurvey, rebuilt: &Rebuilt, basis: Basis) -> Offer {
    let reported = survey.reported.iter();
    let singles = reported.filter(|it| it.claim.place.max == Size::ONE);
    Offer {
        size: rebuilt.size,
        pictures: rebuilt.pictures.len() + singles.count(),
        basis,
        assumes_size: survey.assumes_size,
        holes: rebuilt.size.count() - survey.reported.len(),
    }
}

fn held(workspace: &Workspace, survey: &PlaceSurvey) -> Held {
    let wall = match find_wall(workspace, survey) {
        Some((rebuilt, basis)) => HeldWall::Whole(offer(survey, &rebuilt, basis)),
        None if survey.has_tiles() => HeldWall::Muddled,
        None => HeldWall::None,
    };
    let gap = survey.usual_gap();
    let gaps = || survey.reported.iter().filter_map(|it| it.gap);
    Held {
        wall,
        gap,
        other_gaps: gaps().filter(|own| Some(*own) != gap).count(),
        unread_gaps: workspace.wall().candidates().count() - gaps().count(),
    }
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
        "Reading what they hold",
        work,
        |workspace, results| {
            let held = held(workspace, &PlaceSurvey::of(workspace.wall(), results));
            guide::surveyed(workspace, held);
            Flow::Done
        },
    )
}

/// Goes by a fresh read, so that the arrangement and the backup are of the same moment.
pub(super) fn begin(workspace: &mut Workspace) -> Reading {
    Reading::of_everything(workspace, &PlaceSurvey::asked(workspace.wall()), conclude)
}

/// Gives the missing displays the cells that nobody claims, where it is plain which is whose.
fn seat_missing(wall: &mut WallMut) {
    let chain = wall.as_ref().chain();
    let cell_of = |key: &DisplayKey| wall.project.display(*key)?.cell;
    let placed = |(at, key)| Some((at, cell_of(key)?));
    let known: Vec<(usize, Cell)> = chain.iter().enumerate().filter_map(placed).collect();
    let mut free = Fill::default().cells_around(wall.size, &wall.blanks);
    free.retain(|cell| known.iter().all(|(_, own)| own != cell));
    let loose: Vec<_> = chain.iter().filter(|key| cell_of(key).is_none()).collect();
    if let (&[&key], &[cell]) = (&loose[..], &free[..]) {
        wall.project.add_display(key);
        wall.place(key, Some(cell));
    } else if let Some(fill) = Fill::only_fit(wall.size, &wall.blanks, &known) {
        wall.fill(fill);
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

fn conclude(workspace: &mut Workspace, results: &Results) -> Flow {
    let survey = PlaceSurvey::of(workspace.wall(), results);
    let Some((rebuilt, _)) = find_wall(workspace, &survey) else {
        let text = if survey.assumes_size {
            let size = workspace.wall().size;
            format!(
                "The displays' places do not make a wall of {size}. Check the columns and rows."
            )
        } else {
            "The displays no longer report a whole wall. Check that all are on, and try again."
                .into()
        };
        workspace.feedback.tell(Severity::Warning, text);
        return Flow::Halted;
    };
    workspace.guide.held = Some(held(workspace, &survey));
    let backups = NewBackups::of(
        workspace.project(),
        &PlaceSurvey::asked(workspace.wall()),
        &results.by_display(),
        &workspace.site.engine.live,
    );
    let mut added = Vec::new();
    let is_taken = workspace.change("Adopt the wall", |wall| {
        survey.arrange(wall, &rebuilt);
        name_inputs(wall, &survey, &rebuilt);
        added = wall.as_ref().skipped();
        seat_missing(wall);
        backups.store(wall.project);
    });
    if !is_taken {
        return Flow::Halted;
    }
    workspace.guide.kept.extend(added);
    if workspace.guide.step.is_some() {
        workspace.guide.step = Some(GuideStep::Save);
    }
    let displays = workspace.wall().displays().count();
    let adopted = format!("Adopted the {} wall, and wrote nothing.", rebuilt.size);
    let all = count(displays, "display");
    if backups.whole() == displays {
        workspace
            .feedback
            .tell(Severity::Good, format!("{adopted} Backed up {all}."));
    } else {
        let whole = backups.whole();
        let text = format!("{adopted} Backed up {whole} of {all} in full.");
        workspace.feedback.tell(Severity::Warning, text);
    }
    Flow::Done
}
