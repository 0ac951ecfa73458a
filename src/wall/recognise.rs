//! Tells whether the places that displays hold make up a wall, and which one.

use std::collections::BTreeSet;

use super::rebuild::{in_place, side_by_side};
use super::{Cell, Claim, Fill, Rebuilt, Size};

/// What says where the pictures hang.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// There is one picture, or the project's arrangement agrees with every display.
    Certain,
    /// A guess: the IDs run through the wall in this usual way.
    Cabling(Fill),
    /// A guess: no usual cabling fits.
    SideBySide,
}

/// A wall counts as one while at most one cell in this many has no display that answers.
const CELLS_PER_HOLE: usize = 4;

pub(super) fn is_filled(size: Size, displays: usize) -> bool {
    size.count().saturating_sub(displays) * CELLS_PER_HOLE <= size.count()
}

/// `chain` is in the order of the cable, with `None` for a display that is missing. The cells of
/// the result are in step with the claims that there are.
pub(crate) fn recognise(chain: &[Option<Claim>], wall: Size) -> Option<(Rebuilt, Basis)> {
    let claims: Vec<Claim> = chain.iter().flatten().cloned().collect();
    // That is how they leave the factory.
    if claims.iter().all(|it| it.place.max == Size::ONE) {
        return None;
    }
    let is_filled = |(rebuilt, _): &(Rebuilt, Basis)| {
        rebuilt.cells.iter().all(Option::is_some) && is_filled(rebuilt.size, claims.len())
    };
    let certain = |rebuilt: Option<Rebuilt>| Some((rebuilt?, Basis::Certain)).filter(is_filled);
    let beside = || Some((side_by_side(&claims, wall), Basis::SideBySide)).filter(is_filled);
    let (wide, tall): (Vec<_>, Vec<_>) = sizes_of(chain.len())
        .into_iter()
        .partition(|size| size.columns >= size.rows);
    certain(in_place(&claims, wall))
        .or_else(|| certain(one_picture(&claims)))
        .or_else(|| cabled(chain, &wide).filter(is_filled))
        .or_else(beside)
        .or_else(|| cabled(chain, &tall).filter(is_filled))
}

fn one_picture(claims: &[Claim]) -> Option<Rebuilt> {
    let size = claims.first()?.place.max;
    let cells: BTreeSet<Cell> = claims.iter().map(|it| it.place.position).collect();
    let agree = cells.len() == claims.len() && claims.iter().all(|it| it.place.max == size);
    agree.then(|| Rebuilt {
        size,
        pictures: vec![size.area()],
        cells: claims.iter().map(|it| Some(it.place.position)).collect(),
        remarks: Vec::new(),
    })
}

/// The walls of exactly that many cells, the squarest first.
fn sizes_of(count: usize) -> Vec<Size> {
    let size = |rows: u8| {
        let columns = u8::try_from(count / usize::from(rows)).ok()?;
        Some(Size { columns, rows })
    };
    let mut sizes: Vec<Size> = (1..=Size::LARGEST).filter_map(size).collect();
    sizes.retain(|size| size.is_allowed() && size.count() == count);
    sizes.sort_by_key(|size| size.columns.abs_diff(size.rows));
    sizes
}

fn cabled(chain: &[Option<Claim>], sizes: &[Size]) -> Option<(Rebuilt, Basis)> {
    let hang = |(claim, cell): (&Option<Claim>, Cell)| {
        let mut claim = claim.clone()?;
        claim.cell = Some(cell);
        Some(claim)
    };
    sizes.iter().find_map(|&size| {
        Fill::all().find_map(|fill| {
            let claims: Vec<Claim> = chain
                .iter()
                .zip(fill.cells(size))
                .filter_map(hang)
                .collect();
            Some((in_place(&claims, size)?, Basis::Cabling(fill)))
        })
    })
}
