//! What the displays say of their places and gaps, and a project arranged to match.

use std::collections::HashMap;

use crate::engine::Results;
use crate::model::{Role, Value};
use crate::project::{DisplayKey, WallMut, WallRef};
use crate::wall::{Area, Cell, Claim, Gap, Place, Rebuilt, Size, Zone};

/// What one display says of itself.
#[derive(Clone)]
pub(super) struct ReportedPlace {
    pub(super) key: DisplayKey,
    pub(super) claim: Claim,
    pub(super) gap: Option<Gap>,
    pub(super) input: Option<Value>,
}

#[derive(Default)]
pub(super) struct PlaceSurvey {
    pub(super) reported: Vec<ReportedPlace>,
    /// The displays that reported no place.
    pub(super) unplaced: Vec<DisplayKey>,
    /// Some model reports its place in the picture but not its size, which is taken to be the wall's.
    pub(super) assumes_size: bool,
}

impl PlaceSurvey {
    /// The displays to ask: those that `wall` may take.
    pub(super) fn asked(wall: WallRef) -> Vec<DisplayKey> {
        let candidates = wall.candidates().filter(|(_, it)| !it.out_of_service);
        candidates.map(|(key, _)| key).collect()
    }

    pub(super) fn of(wall: WallRef, asked: &[DisplayKey], results: &Results) -> Self {
        let values: HashMap<(DisplayKey, Role), &Value> = results
            .of_displays()
            .filter_map(|(key, it)| Some(((key, it.subject.role()?), it.value.as_ref()?)))
            .collect();
        let assumed = Place::of(Cell::FIRST, wall.size.area(), wall.turn).max;
        let mut all = Self::default();
        for (key, display) in wall.candidates().filter(|(key, _)| asked.contains(key)) {
            let value = |role| values.get(&(key, role)).copied().cloned();
            let Some(place) = Place::from_values(value, Some(assumed)) else {
                all.unplaced.push(key);
                continue;
            };
            let number = |role| Some(value(role)?.number()? as u8);
            let gap = number(Role::XGap).zip(number(Role::YGap));
            all.assumes_size |= value(Role::XMax).is_none();
            all.reported.push(ReportedPlace {
                key,
                claim: Claim {
                    name: wall.project.describe(key),
                    place: place.as_hung(wall.turn),
                    cell: display.cell,
                },
                gap: gap.map(|(x, y)| Gap { x, y }.at_most(wall.largest_gap())),
                input: value(Role::Input),
            });
        }
        all
    }

    pub(super) fn of_display(&self, key: DisplayKey) -> Option<&ReportedPlace> {
        self.reported.iter().find(|it| it.key == key)
    }

    /// What the displays that `which` picks have said.
    pub(super) fn only(&self, which: impl Fn(DisplayKey) -> bool) -> Self {
        Self {
            reported: self
                .reported
                .iter()
                .filter(|it| which(it.key))
                .cloned()
                .collect(),
            unplaced: self
                .unplaced
                .iter()
                .copied()
                .filter(|key| which(*key))
                .collect(),
            assumes_size: self.assumes_size,
        }
    }

    /// Whether any display is part of a larger picture.
    pub(super) fn has_tiles(&self) -> bool {
        self.reported.iter().any(ReportedPlace::is_tile)
    }

    /// The commonest gap. A display that shows a picture of its own, as a new one does, counts last.
    pub(super) fn usual_gap(&self) -> Option<Gap> {
        let votes = |gap: &Gap| {
            let holders = self.reported.iter().filter(|it| it.gap == Some(*gap));
            let tiles = holders.clone().filter(|it| it.is_tile()).count();
            (tiles, holders.count(), *gap != Gap::default())
        };
        let gaps = self.reported.iter().filter_map(|it| it.gap);
        gaps.max_by_key(votes)
    }

    /// The cells of `rebuilt` are in step with the reported places.
    pub(super) fn arrange(&self, wall: &mut WallMut, rebuilt: &Rebuilt) {
        wall.resize(rebuilt.size);
        wall.gap = self.usual_gap().unwrap_or(wall.gap);
        let usual = wall.gap;
        wall.clear_cells(|cell| rebuilt.cells.contains(&Some(cell)));
        for (own_place, cell) in self.reported.iter().zip(&rebuilt.cells) {
            wall.place(own_place.key, *cell);
        }
        for (own_place, cell) in self.reported.iter().zip(&rebuilt.cells) {
            if let Some(display) = wall.project.display_mut(own_place.key)
                && cell.is_some()
                && let Some(gap) = own_place.gap
            {
                display.gap = (gap != usual).then_some(gap);
            }
        }
        let old = wall.layout().clone();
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
        wall.layout_mut().zones = rebuilt.pictures.iter().map(zone).collect();
    }
}

impl ReportedPlace {
    pub(super) fn is_tile(&self) -> bool {
        self.claim.place.max != Size::ONE
    }
}
