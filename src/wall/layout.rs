//! Layouts: named ways to cut the wall into pictures.

use super::{Area, Cell, Size};

/// A rectangle of cells that shows one picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Zone {
    /// `None` is the whole wall, at whatever size it has.
    pub(crate) area: Option<Area>,
    /// The input that its displays switch to, by its name in their model.
    pub(crate) input: Option<String>,
}

impl Zone {
    pub(crate) fn area_in(&self, wall: Size) -> Area {
        self.area.unwrap_or(wall.area())
    }
}

/// Zones never overlap. A display outside them all shows a picture of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) name: String,
    pub(crate) zones: Vec<Zone>,
}

impl Layout {
    /// One picture over the whole wall.
    pub(crate) fn whole(name: &str) -> Self {
        Self {
            name: name.into(),
            zones: vec![Zone::default()],
        }
    }

    pub(crate) fn zone_at(&self, cell: Cell, wall: Size) -> Option<&Zone> {
        self.zones
            .iter()
            .find(|zone| zone.area_in(wall).contains(cell))
    }

    /// The picture that `cell` is a part of.
    pub(crate) fn picture_at(&self, cell: Cell, wall: Size) -> Area {
        self.zone_at(cell, wall)
            .map_or(Area::of(cell), |zone| zone.area_in(wall))
    }

    /// Makes `area` one picture.
    pub(crate) fn join(&mut self, area: Area, wall: Size) {
        let input = self
            .zone_at(area.first, wall)
            .and_then(|zone| zone.input.clone());
        self.split(area, wall);
        self.zones.push(Zone {
            area: (area != wall.area()).then_some(area),
            input,
        });
        self.zones.sort_by_key(|zone| zone.area);
    }

    /// Leaves each display of `area` alone. What remains of a zone stays one picture if it is a rectangle.
    pub(crate) fn split(&mut self, area: Area, wall: Size) {
        self.zones.retain_mut(|zone| {
            let own = zone.area_in(wall);
            let Some(taken) = own.overlap(area) else {
                return true;
            };
            zone.area = Area::around(own.cells().filter(|cell| !area.contains(*cell)));
            zone.area
                .is_some_and(|rest| rest.size.count() + taken.size.count() == own.size.count())
        });
    }

    /// Names the input of each picture in `area`.
    pub(crate) fn set_input(&mut self, area: Area, wall: Size, input: Option<&str>) {
        let alone: Vec<Cell> = area
            .cells()
            .filter(|cell| self.zone_at(*cell, wall).is_none())
            .collect();
        if input.is_some() {
            self.zones.extend(alone.into_iter().map(|cell| Zone {
                area: Some(Area::of(cell)),
                input: None,
            }));
        }
        for zone in self
            .zones
            .iter_mut()
            .filter(|zone| zone.area_in(wall).overlap(area).is_some())
        {
            zone.input = input.map(str::to_owned);
        }
        self.zones.sort_by_key(|zone| zone.area);
    }

    /// Cuts the zones back to a wall that has shrunk.
    pub(crate) fn fit_to(&mut self, wall: Size) {
        self.zones.retain_mut(|zone| {
            let Some(area) = zone.area else { return true };
            zone.area = area.overlap(wall.area());
            zone.area.is_some()
        });
    }
}
