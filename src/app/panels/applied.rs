//! The design as each wall last got it, so that a scene does not carry an edit there unannounced.
//!
//! The design in a file that has just been opened counts as applied.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::project::{DisplayKey, WallKey, WallRef};
use crate::site::{Against, LiveWall, Order, Site};
use crate::wall::{Cell, Gap, Size, Turn, Zone};

/// What all layouts of a wall have in common.
#[derive(PartialEq)]
struct Hanging {
    shape: (Size, Turn, Gap),
    displays: BTreeMap<DisplayKey, (Cell, Option<Gap>)>,
}

impl Hanging {
    fn of(wall: WallRef) -> Self {
        let placed = wall
            .displays()
            .filter_map(|(key, it)| Some((key, (it.cell?, it.gap))));
        Self {
            shape: (wall.size, wall.turn, wall.gap),
            displays: placed.collect(),
        }
    }
}

struct Applied {
    hanging: Hanging,
    /// Of each layout. They go by no name, so that renaming one is no change.
    zones: Vec<Vec<Zone>>,
}

#[derive(Default)]
pub(crate) struct AppliedDesigns(HashMap<WallKey, Applied>);

impl AppliedDesigns {
    fn note(&mut self, wall: WallRef, layout: usize) {
        let Some(applied) = self.0.get_mut(&wall.key) else {
            return;
        };
        applied.hanging = Hanging::of(wall);
        let zones = &wall.layouts[layout].zones;
        if !applied.zones.contains(zones) {
            applied.zones.push(zones.clone());
        }
    }

    /// Notes the walls that are new, and the layouts that are on their way to the displays.
    pub(super) fn follow(&mut self, site: &Site) {
        for live in site.walls() {
            let wall = live.wall;
            self.0.entry(wall.key).or_insert_with(|| Applied {
                hanging: Hanging::of(wall),
                zones: wall.layouts.iter().map(|it| it.zones.clone()).collect(),
            });
            // Mending may go by the saved design.
            let operation = live
                .operation()
                .filter(|it| it.order != Order::Mend(Against::BestFit));
            if let Some(at) = operation.and_then(|it| layout_of(live, &it.order)) {
                self.note(wall, at);
            }
        }
    }

    /// The displays that `order` would give a part of an edit which has not been applied.
    pub(in crate::app) fn surprised_by(&self, live: LiveWall, order: &Order) -> Vec<DisplayKey> {
        let wall = live.wall;
        let Some((applied, at)) = self.0.get(&wall.key).zip(layout_of(live, order)) else {
            return Vec::new();
        };
        let lacking = |at: usize| -> BTreeSet<DisplayKey> {
            let steps = wall.plan(&wall.layouts[at]).steps.into_iter();
            let lacked = steps.filter(|step| !live.holds(step));
            lacked.map(|step| step.display).collect()
        };
        let now = Hanging::of(wall);
        // Aligning, and reading the layout, make edits that the displays have already.
        let hangs_as_applied = now == applied.hanging || lacking(wall.current).is_empty();
        let is_cut_as_applied = applied.zones.contains(&wall.layouts[at].zones);
        if hangs_as_applied && is_cut_as_applied {
            return Vec::new();
        }
        let mut displays = lacking(at);
        if is_cut_as_applied && now.shape == applied.hanging.shape {
            displays.retain(|key| now.displays.get(key) != applied.hanging.displays.get(key));
        }
        displays.into_iter().collect()
    }
}

/// The index of the layout that `order` sends.
fn layout_of(live: LiveWall, order: &Order) -> Option<usize> {
    let wall = live.wall;
    match order {
        Order::Recall(name) => {
            let layout = wall.recallable(name).ok()?.to_scene().layout?;
            wall.find_layout(&layout).ok()
        }
        Order::Apply(..) => Some(wall.current),
        Order::Mend(against) => Some(live.status_against(*against).layout),
        _ => None,
    }
}
