//! How well each layout fits what the displays hold, and so which one is live.

use std::cmp::Reverse;
use std::sync::Arc;

use super::picture;
use crate::engine::check::{Contact, Heard, Held, Observation};
use crate::model::{Power, Role, Setting, Value};
use crate::project::{Wall, WallRef};
use crate::wall::{Area, Cell, Layout, Place, Size, Zone};

/// Each with the index of its layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LiveLayout {
    /// The displays that answer report its values.
    Reported(usize),
    /// They have acknowledged its values, and cannot report them all.
    LastApplied(usize),
    /// No other layout fits what they report, but they do not report all.
    Likely(usize),
    /// None is live. This one differs least.
    Nearest(usize),
    Untold,
}

/// A layout, ready to be asked about every cell.
pub(super) struct Pattern<'a> {
    wall: &'a Wall,
    /// In reading order.
    zones: Vec<Option<&'a Zone>>,
    /// The inputs that it names, as each model has them. Parsing a name is slow.
    inputs: Vec<(&'a Arc<Setting>, &'a str, Option<Value>)>,
}

fn index(cell: Cell, wall: Size) -> usize {
    usize::from(cell.row.0 - 1) * usize::from(wall.columns) + usize::from(cell.column.0 - 1)
}

impl<'a> Pattern<'a> {
    pub(super) fn new(wall: &'a Wall, layout: &'a Layout) -> Self {
        let size = wall.size;
        let mut zones = vec![None; size.count()];
        for zone in &layout.zones {
            let area = zone.area_in(size).overlap(size.area());
            for cell in area.into_iter().flat_map(Area::cells) {
                zones[index(cell, size)] = Some(zone);
            }
        }
        Self {
            wall,
            zones,
            inputs: Vec::new(),
        }
    }

    pub(super) fn zone_at(&self, cell: Cell) -> Option<&'a Zone> {
        *self.zones.get(index(cell, self.wall.size))?
    }

    fn input(&mut self, setting: &'a Arc<Setting>, name: &'a str) -> Option<Value> {
        let mut known = self.inputs.iter();
        if let Some((.., value)) = known.find(|it| Arc::ptr_eq(it.0, setting) && it.1 == name) {
            return value.clone();
        }
        let value = setting.parse(name).ok();
        self.inputs.push((setting, name, value.clone()));
        value
    }

    /// Calls `each` with every value that the layout gives the display, as [`WallRef::plan`] does.
    pub(super) fn compare(
        &mut self,
        display: &Observation<'a>,
        mut each: impl FnMut(Held<'a>, Value),
    ) {
        let Some(cell) = display.cell else {
            return;
        };
        let zone = self.zone_at(cell);
        let picture = zone.map_or(Area::of(cell), |zone| zone.area_in(self.wall.size));
        let largest = display.model.wall.as_ref().map_or(0, |wall| wall.largest);
        if picture.size.longest() <= largest {
            let place = Place::of(cell, picture, self.wall.turn);
            let gap = display.gap.unwrap_or(self.wall.gap);
            let says_alone = |(setting, heard): &Held| {
                setting.is(Role::Wall)
                    && matches!(heard, Heard::Reported(it) if it.as_switch() == Some(false))
            };
            // With its wall mode off, a display shows the whole picture whatever else it holds.
            let is_alone = picture.size == Size::ONE && display.wall.iter().any(says_alone);
            for &held in &display.wall {
                let is_moot = is_alone && held.1 == Heard::Untold;
                let value = held.0.role.and_then(|role| place.value(role, gap));
                if !is_moot && let Some(value) = value {
                    each(held, value);
                }
            }
        }
        if let Some(name) = zone.and_then(|zone| zone.input.as_deref())
            && let Some(held) = display.input
            && let Some(value) = self.input(held.0, name)
        {
            each(held, value);
        }
    }
}

/// Counts of values, but for the first two.
#[derive(Clone, Copy, Default)]
struct Score {
    differing_displays: usize,
    /// Displays whose input is not that of the picture which this layout would put them in.
    odd_displays: usize,
    differing: usize,
    reported: usize,
    written: usize,
    unknown: usize,
}

impl Score {
    /// `None` as soon as more than `most` displays are at fault.
    fn of<'a>(mut pattern: Pattern<'a>, displays: &[Observation<'a>], most: usize) -> Option<Self> {
        let mut score = Self::default();
        for display in displays {
            if display.contact != Contact::Answering {
                score.unknown += usize::from(display.contact == Contact::NotAsked);
                continue;
            }
            let before = score.differing;
            // A display that is off shows no layout, so it need not vouch for one.
            let must_tell = !display.is_powered(Power::Off);
            pattern.compare(display, |(_, heard), wanted| match heard {
                Heard::Reported(value) if *value == wanted => score.reported += 1,
                Heard::Written(value) if *value == wanted => score.written += 1,
                Heard::Reported(_) | Heard::Written(_) => score.differing += 1,
                Heard::Untold | Heard::Unread => score.unknown += usize::from(must_tell),
            });
            score.differing_displays += usize::from(score.differing > before);
            if score.differing_displays > most {
                return None;
            }
        }
        score.odd_displays = picture::count_odd_inputs(&pattern, displays);
        (score.at_fault() <= most).then_some(score)
    }

    fn at_fault(self) -> usize {
        self.differing_displays + self.odd_displays
    }

    fn agreeing(self) -> usize {
        self.reported + self.written
    }
}

/// The layout that fits best, and whether it is live. Among equals the one in use wins.
pub(super) fn best<'a>(wall: WallRef<'a>, displays: &[Observation<'a>]) -> (usize, LiveLayout) {
    let current = wall.current;
    if displays.iter().all(|it| it.contact != Contact::Answering) {
        return (current, LiveLayout::Untold);
    }
    let others = (0..wall.layouts.len()).filter(|at| *at != current);
    let mut most = usize::MAX;
    let mut scores = Vec::new();
    for at in std::iter::once(current).chain(others) {
        let layout = &wall.wall.layouts[at];
        if is_too_large(wall, layout, displays) {
            continue;
        }
        if let Some(score) = Score::of(Pattern::new(wall.wall, layout), displays, most) {
            most = score.at_fault();
            scores.push((at, score));
        }
    }
    let rank = |(at, score): &(usize, Score)| {
        let differences = (score.at_fault(), score.differing);
        let is_unfounded = score.agreeing() == 0;
        (
            differences,
            is_unfounded,
            *at != current,
            Reverse(score.agreeing()),
        )
    };
    let Some((at, score)) = scores.iter().copied().min_by_key(rank) else {
        return (current, LiveLayout::Untold);
    };
    let fits = |(_, it): &&(usize, Score)| it.differing == 0 && it.at_fault() == score.at_fault();
    let fitting = scores.iter().filter(fits).count();
    let live = if score.differing > 0 {
        LiveLayout::Nearest(at)
    } else if score.agreeing() == 0 {
        LiveLayout::Untold
    } else if score.unknown == 0 && score.written == 0 {
        LiveLayout::Reported(at)
    } else if score.unknown == 0 {
        LiveLayout::LastApplied(at)
    } else if fitting == 1 {
        LiveLayout::Likely(at)
    } else {
        LiveLayout::Untold
    };
    (at, live)
}

/// Such a layout gives its displays no values, so nothing would differ from it.
fn is_too_large(wall: WallRef, layout: &Layout, displays: &[Observation]) -> bool {
    let links = wall.project.links.iter();
    let limits = links.filter_map(|link| Some(link.config.model.wall.as_ref()?.largest));
    let least = limits.min().unwrap_or(u8::MAX);
    let areas = layout.zones.iter().map(|zone| zone.area_in(wall.size));
    areas
        .filter(|area| area.size.longest() > least)
        .any(|area| {
            displays.iter().any(|display| {
                let wall = display.model.wall.as_ref();
                wall.is_some_and(|wall| area.size.longest() > wall.largest)
                    && display.cell.is_some_and(|cell| area.contains(cell))
            })
        })
}
