//! What the displays say of their places and gaps, and a project arranged to match.

use std::collections::HashMap;

use crate::engine::Results;
use crate::model::{Role, Value};
use crate::project::{DisplayKey, Project};
use crate::wall::{Area, Cell, Claim, Gap, Place, Rebuilt, Size, Zone};

/// What one display says of itself.
pub(super) struct Witness {
    pub(super) key: DisplayKey,
    pub(super) claim: Claim,
    pub(super) gap: Option<Gap>,
    pub(super) input: Option<Value>,
}

#[derive(Default)]
pub(super) struct Testimony {
    pub(super) witnesses: Vec<Witness>,
    /// The displays that reported no place.
    pub(super) unplaced: Vec<DisplayKey>,
    /// Some model reports its place in the picture but not its size, which is taken to be the wall's.
    pub(super) assumes_size: bool,
}

impl Testimony {
    pub(super) fn of(project: &Project, results: &Results) -> Self {
        let values: HashMap<(DisplayKey, Role), &Value> = results
            .of_displays()
            .filter_map(|(key, it)| Some(((key, it.subject.role()?), it.value.as_ref()?)))
            .collect();
        let assumed = Place::of(Cell::FIRST, project.size.area(), project.turn).max;
        let mut all = Self::default();
        for (key, display) in project.displays() {
            let value = |role| values.get(&(key, role)).copied().cloned();
            let Some(place) = Place::from_values(value, Some(assumed)) else {
                all.unplaced.push(key);
                continue;
            };
            let number = |role| Some(value(role)?.number()? as u8);
            let gap = number(Role::XGap).zip(number(Role::YGap));
            all.assumes_size |= value(Role::XMax).is_none();
            all.witnesses.push(Witness {
                key,
                claim: Claim {
                    name: project.describe(key),
                    place: place.as_hung(project.turn),
                    cell: display.cell,
                },
                gap: gap.map(|(x, y)| Gap { x, y }.at_most(project.largest_gap())),
                input: value(Role::Input),
            });
        }
        all
    }

    /// Whether any display is part of a larger picture.
    pub(super) fn has_tiles(&self) -> bool {
        self.witnesses.iter().any(Witness::is_tile)
    }

    /// The commonest gap. A display that shows a picture of its own, as a new one does, counts last.
    pub(super) fn usual_gap(&self) -> Option<Gap> {
        let votes = |gap: &Gap| {
            let holders = self.witnesses.iter().filter(|it| it.gap == Some(*gap));
            let tiles = holders.clone().filter(|it| it.is_tile()).count();
            (tiles, holders.count(), *gap != Gap::default())
        };
        let gaps = self.witnesses.iter().filter_map(|it| it.gap);
        gaps.max_by_key(votes)
    }

    /// The cells of `rebuilt` are in step with the witnesses.
    pub(super) fn arrange(&self, project: &mut Project, rebuilt: &Rebuilt) {
        project.resize(rebuilt.size);
        project.gap = self.usual_gap().unwrap_or(project.gap);
        let usual = project.gap;
        for display in project.displays_mut() {
            if rebuilt.cells.contains(&display.cell) {
                display.cell = None;
            }
        }
        project
            .blanks
            .retain(|cell| !rebuilt.cells.contains(&Some(*cell)));
        for (witness, cell) in self.witnesses.iter().zip(&rebuilt.cells) {
            if let Some(display) = project.display_mut(witness.key) {
                display.cell = *cell;
                if let Some(gap) = witness.gap {
                    display.gap = (gap != usual).then_some(gap);
                }
            }
        }
        let old = project.layout().clone();
        let zone = |area: &Area| {
            let same = old
                .zones
                .iter()
                .find(|it| it.area_in(rebuilt.size) == *area);
            Zone {
                area: (*area != rebuilt.size.area()).then_some(*area),
                input: same.and_then(|zone| zone.input.clone()),
            }
        };
        project.layout_mut().zones = rebuilt.pictures.iter().map(zone).collect();
    }
}

impl Witness {
    fn is_tile(&self) -> bool {
        self.claim.place.max != Size::ONE
    }
}
