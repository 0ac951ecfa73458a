//! Adopting a wall that works: finding out that it does, and taking it into the project as it is.
//!
//! Nothing here writes to a display.

use super::Flow;
use super::reading::Reading;
use super::testimony::Testimony;
use crate::app::{Desk, GuideStep, Level, guide};
use crate::bus::Presence;
use crate::engine::backup::Review;
use crate::engine::{Results, Work};
use crate::model::{Role, Setting};
use crate::project::{DisplayKey, Project};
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

fn find_wall(desk: &Desk, testimony: &Testimony) -> Option<(Rebuilt, Basis)> {
    let is_silent = |key: &DisplayKey| desk.engine.live.presence(*key) == Presence::Silent;
    // One that answers, but with no place, would be overwritten by the next Apply.
    if !testimony.unplaced.iter().all(is_silent) {
        return None;
    }
    let claim = |key: DisplayKey| {
        let witness = testimony.witnesses.iter().find(|it| it.key == key)?;
        Some(witness.claim.clone())
    };
    let project = desk.project();
    let chain: Vec<_> = project.chain().into_iter().map(claim).collect();
    recognise(&chain, project.size)
}

fn offer(testimony: &Testimony, rebuilt: &Rebuilt, basis: Basis) -> Offer {
    let witnesses = testimony.witnesses.iter();
    let singles = witnesses.filter(|it| it.claim.place.max == Size::ONE);
    Offer {
        size: rebuilt.size,
        pictures: rebuilt.pictures.len() + singles.count(),
        basis,
        assumes_size: testimony.assumes_size,
        holes: rebuilt.size.count() - testimony.witnesses.len(),
    }
}

fn held(desk: &Desk, testimony: &Testimony) -> Held {
    let wall = match find_wall(desk, testimony) {
        Some((rebuilt, basis)) => HeldWall::Whole(offer(testimony, &rebuilt, basis)),
        None if testimony.has_tiles() => HeldWall::Muddled,
        None => HeldWall::None,
    };
    let gap = testimony.usual_gap();
    let gaps = || testimony.witnesses.iter().filter_map(|it| it.gap);
    Held {
        wall,
        gap,
        other_gaps: gaps().filter(|own| Some(*own) != gap).count(),
        unread_gaps: desk.project().displays().count() - gaps().count(),
    }
}

/// Reads the places and the gaps, for the guide to go by.
pub(super) fn begin_survey(desk: &mut Desk) -> Reading {
    let work = Work::read_wall(desk.project(), Setting::is_of_the_wall);
    Reading::begin(desk, "Reading what they hold", work, |desk, results| {
        let held = held(desk, &Testimony::of(desk.project(), results));
        guide::surveyed(desk, held);
        Flow::Done
    })
}

/// Goes by a fresh read, so that the arrangement and the backup are of the same moment.
pub(super) fn begin(desk: &mut Desk) -> Reading {
    Reading::of_everything(desk, conclude)
}

/// Gives the missing displays the cells that nobody claims, where it is plain which is whose.
fn seat_missing(project: &mut Project) {
    let chain = project.chain();
    let cell_of = |key: &DisplayKey| project.display(*key)?.cell;
    let placed = |(at, key)| Some((at, cell_of(key)?));
    let known: Vec<(usize, Cell)> = chain.iter().enumerate().filter_map(placed).collect();
    let mut free = Fill::default().cells_around(project.size, &project.blanks);
    free.retain(|cell| known.iter().all(|(_, own)| own != cell));
    let loose: Vec<_> = chain.iter().filter(|key| cell_of(key).is_none()).collect();
    if let (&[&key], &[cell]) = (&loose[..], &free[..]) {
        project.add_display(key);
        project.place(key, Some(cell));
    } else if let Some(fill) = Fill::only_fit(project.size, &project.blanks, &known) {
        project.fill(fill);
    }
}

/// Names the input of each zone whose displays agree on one.
fn name_inputs(project: &mut Project, testimony: &Testimony, rebuilt: &Rebuilt) {
    for &area in rebuilt.pictures.iter().filter(|it| it.size != rebuilt.size) {
        let hung = testimony.witnesses.iter().zip(&rebuilt.cells);
        let inside = hung.filter(|(_, cell)| cell.is_some_and(|cell| area.contains(cell)));
        let mut inputs = inside.map(|(witness, _)| {
            let model = &project.link(witness.key.link)?.config.model;
            let input = witness.input.as_ref()?;
            let can_be_set = model.writable(Role::Input)?.accepts(input);
            can_be_set.then(|| input.to_string())
        });
        let first = inputs.next().flatten();
        if first.is_some() && inputs.all(|input| input == first) {
            let layout = project.layout_mut();
            layout.set_input(area, rebuilt.size, first.as_deref());
        }
    }
}

fn conclude(desk: &mut Desk, results: &Results) -> Flow {
    let testimony = Testimony::of(desk.project(), results);
    let Some((rebuilt, _)) = find_wall(desk, &testimony) else {
        let text = if testimony.assumes_size {
            let size = desk.project().size;
            format!(
                "The displays' places do not make a wall of {size}. Check the columns and rows."
            )
        } else {
            "The displays no longer report a whole wall. Check that all are on, and try again."
                .into()
        };
        desk.tell(Level::Warning, text);
        return Flow::Halted;
    };
    desk.set_up.held = Some(held(desk, &testimony));
    let review = Review::of(desk.project(), &results.by_display(), &desk.engine.live);
    let mut added = Vec::new();
    let is_taken = desk.change("Adopt the wall", |project| {
        testimony.arrange(project, &rebuilt);
        name_inputs(project, &testimony, &rebuilt);
        added = project.skipped();
        seat_missing(project);
        review.store(project);
    });
    if !is_taken {
        return Flow::Halted;
    }
    desk.set_up.kept.extend(added);
    if desk.guide.is_some() {
        desk.guide = Some(GuideStep::Save);
    }
    let displays = desk.project().displays().count();
    let adopted = format!("Adopted the {} wall, and wrote nothing.", rebuilt.size);
    let all = count(displays, "display");
    if review.whole() == displays {
        desk.tell(Level::Good, format!("{adopted} Backed up {all}."));
    } else {
        let whole = review.whole();
        let text = format!("{adopted} Backed up {whole} of {all} in full.");
        desk.tell(Level::Warning, text);
    }
    Flow::Done
}
