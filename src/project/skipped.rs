//! Displays that only the numbering tells of: an ID that a chain skips, on a wall with room for it.

use super::{DisplayKey, Link, Project, WallRef};
use crate::protocol::SetId;
use crate::wall::{Cell, Fill, Size};

/// One stop of a fill's way through the wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Filled {
    /// One of [`WallRef::skipped`] is not in the project until the fill is made.
    pub(crate) display: DisplayKey,
    pub(crate) cell: Cell,
}

/// The IDs that a link has, of the displays that a wall may take.
struct Chain<'a> {
    link: &'a Link,
    ids: Vec<u8>,
}

/// The IDs that `chain` skips between its first and its last, unless the skipping is a scheme.
fn holes(Chain { link, ids }: &Chain) -> Vec<DisplayKey> {
    let strides: Vec<u8> = ids.windows(2).map(|pair| pair[1] - pair[0]).collect();
    // As in 10, 20, 30.
    if strides.len() > 1 && strides.iter().all(|stride| *stride == strides[0]) {
        return Vec::new();
    }
    // As in 11, 12, 13, 21, 22, 23, where the tens count the rows or the walls.
    let starts_a_ten = |pair: &[u8]| pair[1] - pair[0] > 3 && pair[1] % 10 <= 1;
    let counts_in_tens = ids.windows(2).any(starts_a_ten);
    let mut holes = Vec::new();
    for pair in ids.windows(2).filter(|pair| !starts_a_ten(pair)) {
        let mut run: Vec<SetId> = (pair[0] + 1..pair[1]).filter_map(SetId::new).collect();
        let passes_a_wall = run.iter().any(|id| link.display(*id).is_some());
        if !passes_a_wall && run.len() <= ids.len() {
            run.retain(|id| !counts_in_tens || id.get() % 10 != 0);
            holes.extend(run.into_iter().map(|id| link.key_of(id)));
        }
    }
    holes
}

/// The first and the last ID of a link.
fn ends(chain: &Chain) -> Option<(u8, u8)> {
    Some((*chain.ids.first()?, *chain.ids.last()?))
}

/// The display of that number, if the link could have it and does not.
fn key_on(Chain { link, .. }: &Chain, number: u8) -> Option<DisplayKey> {
    let id = SetId::new(number)?;
    (id <= link.config.model.highest_id && link.display(id).is_none()).then(|| link.key_of(id))
}

/// Beyond this [`oddness`], displays are more likely several walls than one.
const ODDEST_WALL: (bool, u8) = (false, 2);

/// How far a count of displays is from making a square wall. Less is likelier.
fn oddness(displays: usize) -> (bool, u8) {
    let size = Size::likely_for(displays);
    (size.count() != displays, size.columns.abs_diff(size.rows))
}

impl<'a> WallRef<'a> {
    fn chains(self) -> Vec<Chain<'a>> {
        let chain = |link: &'a Link| {
            let own = link.displays.iter().filter(|it| self.may_take(it));
            let ids = own.map(|it| it.id.get()).collect();
            Chain { link, ids }
        };
        self.project.links.iter().map(chain).collect()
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
                let is_first_shorter = pair[0].ids.len() < pair[1].ids.len();
                gaps.extend(key_on(&pair[usize::from(!is_first_shorter)], last + 1));
            }
        }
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

    /// How many cells are meant for a display.
    pub(crate) fn room(self) -> usize {
        self.size.count() - self.blanks.len()
    }

    /// Whether some cell is neither taken nor empty on purpose.
    pub(crate) fn has_free_cell(self) -> bool {
        self.displays().filter(|(_, it)| it.cell.is_some()).count() < self.room()
    }

    /// Every ID that may be a missing display, whatever the wall's size.
    pub(crate) fn unused_ids(self) -> Vec<DisplayKey> {
        let mut ids = self.inner_gaps();
        ids.extend(self.lost_end());
        ids
    }

    /// The displays that it may take, and `others`, link by link in order of ID.
    pub(crate) fn chain_with(self, others: Vec<DisplayKey>) -> Vec<DisplayKey> {
        let known = self.candidates().map(|(key, _)| key);
        self.project.along_cables(known.chain(others))
    }

    /// As many of `line` as it has room for: its own displays, then those that follow them.
    fn first_of(self, mut line: Vec<DisplayKey>) -> Vec<DisplayKey> {
        let is_own = |key: &DisplayKey| self.display(*key).is_some();
        if self.project.has_several_walls() {
            let first = line.iter().position(is_own).unwrap_or(0);
            line.rotate_left(first);
            line.sort_by_cached_key(|key| !is_own(key));
        }
        line.truncate(self.room());
        self.project.along_cables(line)
    }

    /// Whether the numbering breaks off after `line`, as it tends to between two walls.
    fn ends_at_break(self, line: &[DisplayKey]) -> bool {
        let next = line.last().and_then(|last| last.step(1));
        let next = next.and_then(|key| self.project.display(key));
        !next.is_some_and(|display| self.may_take(display))
    }

    /// The displays that a fill places, the skipped ones too, in the order of the cable.
    pub(crate) fn intake(self) -> Vec<DisplayKey> {
        let is_known = |key: &DisplayKey| self.project.display(*key).is_some();
        let mut gaps = self.inner_gaps();
        let found = self.candidates().count();
        if found + gaps.len() <= self.room() {
            if found + gaps.len() + 1 == self.room() {
                gaps.extend(self.lost_end());
            }
            return self.chain_with(gaps);
        }
        let packed = self.first_of(self.chain_with(Vec::new()));
        let mut spaced = self.first_of(self.chain_with(gaps));
        let ends_unheard = spaced.last().is_some_and(|last| !is_known(last));
        let is_packed_likelier = ends_unheard || !self.ends_at_break(&spaced);
        if is_packed_likelier && self.ends_at_break(&packed) {
            return packed;
        }
        // A chain that starts at 2 has more likely lost its first display than one after its last.
        if ends_unheard
            && let Some(first) = self.lost_end().filter(|key| key.step(1) == Some(spaced[0]))
        {
            spaced.pop();
            spaced.insert(0, first);
        }
        spaced
    }

    /// The displays that the project lacks, though the IDs skip them and the wall has room for them.
    pub(crate) fn skipped(self) -> Vec<DisplayKey> {
        let mut intake = self.intake();
        intake.retain(|key| self.project.display(*key).is_none());
        intake
    }

    /// Where `line` passes over IDs that may be dead displays, as a sentence. Every display after
    /// such a place would hang a cell too early.
    pub(crate) fn describe_jumps(self, line: &[DisplayKey]) -> Option<String> {
        let gaps = self.inner_gaps();
        // Among several walls' displays, a way of numbering may as well be the start of the next.
        let has_others = self.candidates().any(|(key, _)| !line.contains(&key));
        let jumps = line.windows(2).filter(|pair| {
            let Some(next) = pair[0].step(1).filter(|it| it.link == pair[1].link) else {
                return false;
            };
            let is_unused = next != pair[1] && self.project.display(next).is_none();
            is_unused && (gaps.contains(&next) || (has_others && !self.ends_at_break(line)))
        });
        let jumps: Vec<String> = jumps
            .map(|pair| format!("from {} to {}", pair[0].id, pair[1].id))
            .collect();
        let more = if jumps.len() > 2 { ", and more" } else { "" };
        let named = jumps.chunks(2).next()?.join(" and ");
        Some(format!(
            "The IDs jump {named}{more}, and no cell is kept there."
        ))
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
        if oddness(count) > ODDEST_WALL
            && let Some(first) = self.before_new_ten()
            && oddness(first) < oddness(count)
        {
            count = first;
        }
        Size::likely_for(count)
    }

    /// How many IDs come before the first jump to 11, 21 or the like, where another wall may start.
    fn before_new_ten(self) -> Option<usize> {
        let known = self.chain_with(Vec::new());
        let is_new_ten = |pair: &&[DisplayKey]| {
            pair[1].id.get() % 10 == 1
                && pair[1].id > pair[0].id
                && pair[0].step(1) != Some(pair[1])
        };
        let last = known.windows(2).find(is_new_ten)?[0];
        let all = self.chain_with(self.unused_ids());
        Some(all.iter().position(|key| *key == last)? + 1).filter(|count| *count > 1)
    }

    /// Every display that it may take, the skipped ones too, link by link in order of ID.
    pub(crate) fn chain(self) -> Vec<DisplayKey> {
        self.chain_with(self.skipped())
    }

    /// What [`super::WallMut::fill`] would do, in the order of the cable. Displays left over are left out.
    pub(crate) fn fill_preview(self, fill: Fill) -> Vec<Filled> {
        let cells = fill.cells_around(self.size, &self.blanks);
        let stops = self.intake().into_iter().zip(cells);
        stops
            .map(|(display, cell)| Filled { display, cell })
            .collect()
    }
}

impl DisplayKey {
    /// The ID that many further on, on the same link.
    pub(crate) fn step(self, by: i8) -> Option<Self> {
        let id = SetId::new(self.id.get().checked_add_signed(by)?)?;
        Some(Self { id, ..self })
    }
}

impl Project {
    /// `keys`, link by link in order of ID.
    pub(crate) fn along_cables(
        &self,
        keys: impl IntoIterator<Item = DisplayKey>,
    ) -> Vec<DisplayKey> {
        let mut keys: Vec<DisplayKey> = keys.into_iter().collect();
        let place = |key: &DisplayKey| self.links.iter().position(|it| it.key == key.link);
        keys.sort_by_cached_key(|key| (place(key), key.id));
        keys.dedup();
        keys
    }
}
