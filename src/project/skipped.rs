//! Displays that only the numbering tells of: an ID that a chain skips, on a wall with room for it.

use super::{DisplayKey, Link, WallRef};
use crate::protocol::SetId;
use crate::wall::{Cell, Fill, Size};

/// One stop of a fill's way through the wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Filled {
    /// One of [`WallRef::skipped`] is not in the project until the fill is made.
    pub(crate) display: DisplayKey,
    pub(crate) cell: Cell,
}

/// The IDs that `link` skips between its first and its last, unless the skipping is a scheme.
fn holes(link: &Link) -> Vec<DisplayKey> {
    let ids: Vec<u8> = link.displays.iter().map(|it| it.id.get()).collect();
    let strides: Vec<u8> = ids.windows(2).map(|pair| pair[1] - pair[0]).collect();
    // As in 10, 20, 30.
    if strides.len() > 1 && strides.iter().all(|stride| *stride == strides[0]) {
        return Vec::new();
    }
    let mut holes = Vec::new();
    for pair in ids.windows(2) {
        let run = pair[0] + 1..pair[1];
        // As in 11, 12, 13, 21, 22, 23, where the tens count the rows.
        let starts_a_ten = run.len() > 2 && pair[1] % 10 <= 1;
        if !starts_a_ten && run.len() <= ids.len() {
            holes.extend(run.filter_map(SetId::new).map(|id| link.key_of(id)));
        }
    }
    holes
}

/// The first and the last ID of a link.
fn ends(link: &Link) -> Option<(u8, u8)> {
    let first = link.displays.first()?;
    let last = link.displays.last()?;
    Some((first.id.get(), last.id.get()))
}

fn key_on(link: &Link, number: u8) -> Option<DisplayKey> {
    let id = SetId::new(number)?;
    (id <= link.config.model.highest_id).then(|| link.key_of(id))
}

/// How far a count of displays is from making a square wall. Less is likelier.
fn oddness(displays: usize) -> (bool, u8) {
    let size = Size::likely_for(displays);
    (size.count() != displays, size.columns.abs_diff(size.rows))
}

impl WallRef<'_> {
    /// Each link with only the displays that this wall may take.
    fn chains(self) -> Vec<Link> {
        let mut links = self.project.links.clone();
        for link in &mut links {
            link.displays.retain(|display| self.may_take(display));
        }
        links
    }

    /// The gaps within each chain, and between two chains that are numbered as one.
    fn inner_gaps(self) -> Vec<DisplayKey> {
        let links = self.chains();
        let mut gaps: Vec<DisplayKey> = links.iter().flat_map(holes).collect();
        for pair in links.windows(2) {
            if let Some((_, last)) = ends(&pair[0])
                && let Some((first, _)) = ends(&pair[1])
                && first == last + 2
            {
                // Nothing says which cable it is on, but chains tend to be equally long.
                let is_first_shorter = pair[0].displays.len() < pair[1].displays.len();
                gaps.extend(key_on(&pair[usize::from(!is_first_shorter)], last + 1));
            }
        }
        gaps.retain(|key| self.project.display(*key).is_none());
        gaps
    }

    /// A display that may be missing from an end of a chain. That is weaker evidence than a gap.
    fn lost_end(self) -> Option<DisplayKey> {
        let links = self.chains();
        let chains = || links.iter().filter_map(|it| Some((it, ends(it)?)));
        let is_taken = |number| chains().any(|(_, own)| own == (number, number));
        if let Some((link, _)) = chains().find(|(_, (first, _))| *first == 2)
            && !is_taken(1)
        {
            return key_on(link, 1);
        }
        // The last chain's end moves no other display, so nothing is guessed about it.
        let before_last = chains().count().saturating_sub(1);
        let is_one_short =
            |(first, last): (u8, u8)| chains().any(|(_, other)| other == (first, last + 1));
        let mut earlier = chains().take(before_last);
        let (link, (_, last)) = earlier.find(|(_, own)| is_one_short(*own))?;
        key_on(link, last + 1)
    }

    /// How many more cells the wall has than displays.
    pub(crate) fn spare_cells(self) -> usize {
        let taken = self.candidates().count() + self.blanks.len();
        self.size.count().saturating_sub(taken)
    }

    /// The displays that the project lacks, though the IDs skip them and the wall has room for them.
    pub(crate) fn skipped(self) -> Vec<DisplayKey> {
        let room = self.spare_cells();
        let mut gaps = self.inner_gaps();
        if gaps.len() > room {
            return Vec::new();
        }
        if gaps.len() + 1 == room {
            gaps.extend(
                self.lost_end()
                    .filter(|key| self.project.display(*key).is_none()),
            );
        }
        gaps
    }

    /// The likeliest wall for these displays, with cells for those that the IDs skip.
    pub(crate) fn likely_size(self) -> Size {
        let found = self.candidates().count();
        let mut count = found + self.inner_gaps().len();
        if self.lost_end().is_some() && oddness(count + 1) < oddness(count) {
            count += 1;
        }
        let is_full = |count| Size::likely_for(count).count() == count;
        if is_full(found) && !is_full(count) {
            count = found;
        }
        Size::likely_for(count)
    }

    /// Every display, the skipped ones too, link by link in order of ID.
    pub(crate) fn chain(self) -> Vec<DisplayKey> {
        let known = self.candidates().map(|(key, _)| key);
        let mut chain: Vec<DisplayKey> = known.chain(self.skipped()).collect();
        let place = |key: &DisplayKey| self.project.links.iter().position(|it| it.key == key.link);
        chain.sort_by_key(|key| (place(key), key.id));
        chain
    }

    /// What [`super::WallMut::fill`] would do, in the order of the cable. Displays left over are left out.
    pub(crate) fn fill_preview(self, fill: Fill) -> Vec<Filled> {
        let cells = fill.cells_around(self.size, &self.blanks);
        let stops = self.chain().into_iter().zip(cells);
        stops
            .map(|(display, cell)| Filled { display, cell })
            .collect()
    }
}
