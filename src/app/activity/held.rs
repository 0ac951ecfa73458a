//! The walls that displays already hold, worked out from the places that they report.
//!
//! A display knows its place in a picture, and nothing of walls. So two pictures may be two walls,
//! or one wall that is cut into zones, and both readings are worked out.

use super::places::PlaceSurvey;
use crate::app::Workspace;
use crate::bus::Presence;
use crate::project::{DisplayKey, WallKey, WallRef};
use crate::wall::{Basis, Cell, Claim, Gap, Place, Rebuilt, Size, Stop, recognise, separate};

/// What the displays held when the guide looked.
pub(crate) struct Held {
    /// The wall that was on show.
    pub(crate) asked_for: WallKey,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grouping {
    OneWall,
    /// Each picture is a wall of its own.
    Apart,
}

/// What adopting would give.
pub(crate) struct Offer {
    /// Never empty.
    pub(crate) walls: Vec<FoundWall>,
    pub(crate) grouping: Grouping,
    /// The other way to read the same places, if they allow one.
    other: Option<Vec<FoundWall>>,
    /// The displays do not report the size, so it is the project's.
    pub(crate) assumes_size: bool,
}

pub(crate) struct FoundWall {
    pub(super) survey: PlaceSurvey,
    /// Its cells are in step with the survey.
    pub(super) rebuilt: Rebuilt,
    pub(crate) basis: Basis,
}

impl Offer {
    pub(crate) fn has_choice(&self) -> bool {
        self.other.is_some()
    }

    pub(in crate::app) fn choose(&mut self, grouping: Grouping) {
        if let Some(other) = self.other.as_mut().filter(|_| grouping != self.grouping) {
            std::mem::swap(&mut self.walls, other);
            self.grouping = grouping;
        }
    }
}

impl FoundWall {
    pub(crate) fn size(&self) -> Size {
        self.rebuilt.size
    }

    pub(crate) fn displays(&self) -> impl Iterator<Item = DisplayKey> {
        self.survey.reported.iter().map(|it| it.key)
    }

    /// A display that shows one of its own counts too.
    pub(crate) fn pictures(&self) -> usize {
        let singles = self.survey.reported.iter().filter(|it| !it.is_tile());
        self.rebuilt.pictures.len() + singles.count()
    }

    /// How many cells no display claims.
    pub(crate) fn holes(&self) -> usize {
        self.size().count() - self.survey.reported.len()
    }

    /// The commonest gap, and how many displays hold another.
    pub(crate) fn gap(&self) -> Option<(Gap, usize)> {
        let usual = self.survey.usual_gap()?;
        let gaps = self.survey.reported.iter().filter_map(|it| it.gap);
        Some((usual, gaps.filter(|own| *own != usual).count()))
    }
}

fn as_one_wall(wall: WallRef, survey: &PlaceSurvey) -> Option<FoundWall> {
    let claim = |key: DisplayKey| Some(survey.of_display(key)?.claim.clone());
    let chains = [wall.chain(), wall.chain_with(wall.unused_ids())];
    let (rebuilt, basis) = chains.into_iter().find_map(|chain| {
        let claims: Vec<Option<Claim>> = chain.into_iter().map(claim).collect();
        recognise(&claims, wall.size)
    })?;
    Some(FoundWall {
        survey: survey.only(|_| true),
        rebuilt,
        basis,
    })
}

/// The wall as the project has it, zones and all, if its placed displays bear that out.
fn as_designed(wall: WallRef, survey: &PlaceSurvey) -> Option<FoundWall> {
    let survey = survey.only(|key| wall.display(key).is_some_and(|it| it.cell.is_some()));
    let claims: Vec<_> = survey
        .reported
        .iter()
        .map(|it| Some(it.claim.clone()))
        .collect();
    let (rebuilt, basis) = recognise(&claims, wall.size)?;
    (basis == Basis::Certain && rebuilt.size == wall.size && !wall.has_free_cell()).then_some(
        FoundWall {
            survey,
            rebuilt,
            basis,
        },
    )
}

/// `strangers` answer, but with no place.
fn as_several_walls(
    wall: WallRef,
    survey: &PlaceSurvey,
    strangers: &[DisplayKey],
) -> Vec<FoundWall> {
    const ALONE: Place = Place {
        max: Size::ONE,
        position: Cell::FIRST,
    };
    let designed = as_designed(wall, survey);
    let mut chain = wall.chain_with(wall.unused_ids());
    if let Some(designed) = &designed {
        chain.retain(|key| designed.survey.of_display(*key).is_none());
    }
    let stop = |(at, key): (usize, &DisplayKey)| {
        let place = survey.of_display(*key).map(|it| it.claim.place);
        Stop {
            place: place.or(strangers.contains(key).then_some(ALONE)),
            follows: at > 0 && chain[at - 1].step(1) == Some(*key),
        }
    };
    let stops: Vec<Stop> = chain.iter().enumerate().map(stop).collect();
    let pictures = separate(&stops).into_iter().map(|picture| {
        let survey = survey.only(|key| picture.members.iter().any(|at| chain[*at] == key));
        let places = survey.reported.iter().map(|it| it.claim.place);
        FoundWall {
            rebuilt: Rebuilt {
                size: picture.size,
                pictures: vec![picture.size.area()],
                cells: places.map(|place| Some(place.position)).collect(),
                remarks: Vec::new(),
            },
            survey,
            basis: Basis::Certain,
        }
    });
    designed.into_iter().chain(pictures).collect()
}

/// One wall has one kind of bezel, is numbered through, and has no cell outside its pictures.
fn likelier(wall: WallRef, one: &FoundWall, several: &[FoundWall]) -> Grouping {
    let holds = |found: &FoundWall, gap| found.survey.reported.iter().any(|it| it.gap == gap);
    let usual = one.survey.usual_gap();
    let has_one_gap = several.iter().all(|found| holds(found, usual));
    let keys: Vec<DisplayKey> = one.displays().collect();
    let owners: Vec<Option<usize>> = keys
        .iter()
        .map(|key| {
            several
                .iter()
                .position(|it| it.survey.of_display(*key).is_some())
        })
        .collect();
    let runs = owners
        .chunk_by(|a, b| a == b)
        .filter(|run| run[0].is_some());
    let is_interleaved = runs.count() > several.len();
    let unused = wall.unused_ids();
    let is_numbered_apart = keys
        .windows(2)
        .zip(owners.windows(2))
        .any(|(keys, owners)| {
            let next = keys[0].step(1).filter(|it| it.link == keys[1].link);
            let is_jump = next.is_some_and(|next| {
                next != keys[1] && (one.holes() == 0 || !unused.contains(&next))
            });
            owners[0] != owners[1] && is_jump
        });
    let is_ragged =
        one.holes() > several.iter().map(FoundWall::holes).sum() && one.basis == Basis::SideBySide;
    let is_cabled_through = is_interleaved && one.basis != Basis::SideBySide;
    if is_cabled_through || (has_one_gap && !is_numbered_apart && !is_ragged) {
        Grouping::OneWall
    } else {
        Grouping::Apart
    }
}

pub(super) fn offer(workspace: &Workspace, survey: &PlaceSurvey) -> Option<Offer> {
    let wall = workspace.wall();
    let mut strangers = survey.unplaced.clone();
    strangers.retain(|key| workspace.site.engine.live.presence(*key) != Presence::Silent);
    // A place beyond the size that was given shows that the size is wrong.
    if survey.assumes_size && !strangers.is_empty() {
        return None;
    }
    // A stranger may hang in it, and would be overwritten by the next Apply.
    let one = as_one_wall(wall, survey).filter(|_| strangers.is_empty());
    let several = match &one {
        Some(one) if one.basis == Basis::Certain => Vec::new(),
        _ => as_several_walls(wall, survey, &strangers),
    };
    let (walls, grouping, other) = match (one, several.is_empty()) {
        (None, true) => return None,
        (None, false) => (several, Grouping::Apart, None),
        (Some(one), true) => (vec![one], Grouping::OneWall, None),
        (Some(one), false) => match likelier(wall, &one, &several) {
            Grouping::OneWall => (vec![one], Grouping::OneWall, Some(several)),
            Grouping::Apart => (several, Grouping::Apart, Some(vec![one])),
        },
    };
    Some(Offer {
        walls,
        grouping,
        other,
        assumes_size: survey.assumes_size,
    })
}

pub(super) fn held(workspace: &Workspace, survey: &PlaceSurvey) -> Held {
    let wall = match offer(workspace, survey) {
        Some(offer) => HeldWall::Whole(offer),
        None if survey.has_tiles() => HeldWall::Muddled,
        None => HeldWall::None,
    };
    // The displays that are left over are another wall's, with other bezels.
    let intake = workspace.wall().intake();
    let own = survey.only(|key| intake.contains(&key));
    let gap = own.usual_gap();
    let gaps = || own.reported.iter().filter_map(|it| it.gap);
    Held {
        asked_for: workspace.wall().key,
        wall,
        gap,
        other_gaps: gaps().filter(|own| Some(*own) != gap).count(),
        unread_gaps: own.reported.len() + own.unplaced.len() - gaps().count(),
    }
}
