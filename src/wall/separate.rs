//! Parts the displays of a site into the pictures that they show, each of which may be a wall.

use std::collections::BTreeSet;

use super::recognise::is_filled;
use super::{Place, Size};

/// One ID along the cables.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    /// `None` for a display that is missing.
    pub(crate) place: Option<Place>,
    /// It has the next ID after the stop before it, on the same link.
    pub(crate) follows: bool,
}

/// The displays of one picture.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Picture {
    pub(crate) size: Size,
    /// Indexes into the stops, in order. Never empty.
    pub(crate) members: Vec<usize>,
}

impl Picture {
    fn is_filled(&self) -> bool {
        is_filled(self.size, self.members.len())
    }

    fn has(&self, stops: &[Stop], place: Place) -> bool {
        let mut members = self.members.iter();
        members.any(|at| stops[*at].place == Some(place))
    }

    /// How many cells neither a member nor a missing display before `end` accounts for.
    fn room(&self, stops: &[Stop], end: usize) -> usize {
        let passed = stops[self.members[0]..end].iter();
        let missing = passed.filter(|it| it.place.is_none()).count();
        let taken = self.members.len() + missing;
        self.size.count().saturating_sub(taken)
    }

    /// Whether a display that shows a picture of its own may hang in one of its holes, as a new
    /// panel does.
    fn may_hold_a_single(&self, stops: &[Stop]) -> bool {
        let first = self.members[0];
        let last = self.members[self.members.len() - 1];
        let from = first.saturating_sub(usize::from(stops[first].follows));
        let to = last + usize::from(stops.get(last + 1).is_some_and(|it| it.follows));
        let is_single = |stop: &Stop| stop.place.is_some_and(|it| it.max == Size::ONE);
        self.room(stops, last) > 0 && stops[from..=to].iter().any(is_single)
    }
}

/// With `in_runs`, a picture takes no display once the cable has left it.
fn group(stops: &[Stop], size: Size, in_runs: bool) -> Vec<Picture> {
    let mut pictures: Vec<Picture> = Vec::new();
    for (at, stop) in stops.iter().enumerate() {
        let Some(place) = stop.place.filter(|it| it.max == size) else {
            continue;
        };
        let open = if in_runs {
            let last = pictures.last_mut();
            last.filter(|it| it.room(stops, at) > 0 && !it.has(stops, place))
        } else {
            pictures.iter_mut().find(|it| !it.has(stops, place))
        };
        match open {
            Some(picture) => picture.members.push(at),
            None => pictures.push(Picture {
                size,
                members: vec![at],
            }),
        }
    }
    pictures
}

/// The pictures of more than one display that are beyond doubt, in the order of the cable.
pub(crate) fn separate(stops: &[Stop]) -> Vec<Picture> {
    let mut sizes: BTreeSet<Size> = stops.iter().filter_map(|it| Some(it.place?.max)).collect();
    sizes.remove(&Size::ONE);
    let mut all = Vec::new();
    for size in sizes {
        let mut pictures = group(stops, size, true);
        if !pictures.iter().all(Picture::is_filled) {
            pictures = group(stops, size, false);
        }
        // Among stray claims, as from an earlier wall, a picture may come together by chance.
        if !pictures.iter().all(Picture::is_filled) {
            let is_one_run = |it: &Picture| it.members.windows(2).all(|at| at[0] + 1 == at[1]);
            pictures.retain(|it| it.members.len() == size.count() && is_one_run(it));
        }
        pictures.retain(|it| !it.may_hold_a_single(stops));
        all.extend(pictures);
    }
    all.sort_by_key(|it| it.members[0]);
    all
}
