//! Works back from the places that displays report to a wall and its zones.

use std::collections::{BTreeMap, BTreeSet};

use super::{Area, Cell, Column, Place, Row, Size};

/// What one display says about itself, counted as the wall hangs.
#[derive(Clone)]
pub(crate) struct Claim {
    pub(crate) name: String,
    pub(crate) place: Place,
    /// Where the project has it now.
    pub(crate) cell: Option<Cell>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Rebuilt {
    pub(crate) size: Size,
    pub(crate) pictures: Vec<Area>,
    /// A cell for each claim, or none where it could not be settled.
    pub(crate) cells: Vec<Option<Cell>>,
    /// Conflicts and guesses, for the user.
    pub(crate) remarks: Vec<String>,
}

/// A display knows its place in its picture, but not where that picture hangs. So the present
/// arrangement is kept if the claims agree with it; otherwise the pictures go side by side.
pub(crate) fn rebuild(claims: &[Claim], wall: Size) -> Rebuilt {
    in_place(claims, wall).unwrap_or_else(|| side_by_side(claims, wall))
}

pub(super) fn in_place(claims: &[Claim], wall: Size) -> Option<Rebuilt> {
    let picture = |claim: &Claim| {
        let Cell {
            column: Column(x),
            row: Row(y),
        } = claim.place.position;
        let first = claim
            .cell?
            .moved(1 - i16::from(x), 1 - i16::from(y), wall)?;
        Some(Area {
            first,
            size: claim.place.max,
        })
        .filter(|area| wall.area().contains(area.last()))
    };
    let pictures: BTreeSet<Area> = claims.iter().map(picture).collect::<Option<_>>()?;
    let apart = pictures
        .iter()
        .all(|a| pictures.iter().all(|b| a == b || a.overlap(*b).is_none()));
    apart.then(|| Rebuilt {
        size: wall,
        pictures: pictures
            .into_iter()
            .filter(|area| area.size != Size::ONE)
            .collect(),
        cells: claims.iter().map(|claim| claim.cell).collect(),
        remarks: Vec::new(),
    })
}

pub(super) fn side_by_side(claims: &[Claim], wall: Size) -> Rebuilt {
    let mut remarks = Vec::new();
    // Each picture, with the claim that holds each of its positions.
    let mut groups: Vec<(Size, BTreeMap<Cell, usize>)> = Vec::new();
    for (at, claim) in claims.iter().enumerate() {
        let Place { max, position } = claim.place;
        if max == Size::ONE {
            remarks.push(format!(
                "{} shows a picture of its own, which does not say where it hangs.",
                claim.name
            ));
        } else if let Some((_, held)) = groups
            .iter_mut()
            .find(|(size, held)| *size == max && !held.contains_key(&position))
        {
            held.insert(position, at);
        } else {
            groups.push((max, BTreeMap::from([(position, at)])));
        }
    }
    let mut cells = vec![None; claims.len()];
    let mut pictures: Vec<Area> = Vec::new();
    for (index, (size, held)) in groups.iter().enumerate() {
        let rival = groups[..index]
            .iter()
            .find(|(other, _)| other == size && held.len() < size.count());
        let first = Cell::new(
            Column(pictures.last().map_or(0, |area| area.last().column.0) + 1),
            Row(1),
        );
        let area = Area { first, size: *size };
        if let Some((_, earlier)) = rival {
            remarks.extend(held.iter().map(|(position, at)| {
                format!(
                    "{} and {} both claim {position} of {size}.",
                    claims[earlier[position]].name, claims[*at].name
                )
            }));
        } else if area.last().column.0 > Size::LARGEST {
            remarks.push(format!(
                "A {size} picture does not fit beside the others. Its displays are not placed."
            ));
        } else {
            for (position, cell) in size.area().cells().zip(area.cells()) {
                match held.get(&position) {
                    Some(at) => cells[*at] = Some(cell),
                    None => remarks.push(format!("No display claims {position} of {size}.")),
                }
            }
            pictures.push(area);
        }
    }
    if pictures.len() > 1 {
        remarks.push("Displays do not know where their pictures hang, so those are side by side here. Check with Identify.".into());
    }
    let size = Area::around(pictures.iter().flat_map(|area| [area.first, area.last()]))
        .map_or(wall, |all| all.size);
    Rebuilt {
        size,
        pictures,
        cells,
        remarks,
    }
}
