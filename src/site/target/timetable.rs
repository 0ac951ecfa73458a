//! The schedule as it stands at one moment, with the holds that people have put on it.
//!
//! A hold puts events off and does not lose them: when it ends, the wall becomes what they would have
//! made it. Or else an evening that was held past closing time would stay lit all night.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use jiff::{SignedDuration, Timestamp};

use crate::project::{Occurrence, Project, WallKey};

/// Beyond any yearly exception.
const OUTLOOK: SignedDuration = SignedDuration::from_hours(370 * 24);

/// For each wall, from when to when it was held.
pub(super) type Holds = BTreeMap<WallKey, Vec<Range<Timestamp>>>;

/// Each time here is that at which the event takes effect.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct WallTimes {
    pub(crate) last: Option<Occurrence>,
    pub(crate) next: Option<Occurrence>,
    pub(crate) held_until: Option<Timestamp>,
}

#[derive(Default)]
pub(super) struct Timetable {
    /// The latest of each scene on each wall, in the order of time. An earlier one would add nothing.
    pub(super) past: Vec<Occurrence>,
    pub(super) walls: BTreeMap<WallKey, WallTimes>,
    pub(super) holds: Holds,
    /// While the clock stays within this, all of it stays true.
    pub(super) span: Range<Timestamp>,
}

fn put_off(mut event: Occurrence, holds: &Holds) -> Occurrence {
    for hold in holds.get(&event.wall).into_iter().flatten() {
        if hold.contains(&event.time) {
            event.time = hold.end;
        }
    }
    event
}

impl Timetable {
    pub(super) fn at(now: Timestamp, project: &Project, holds: Holds) -> Self {
        let mut table = Self {
            span: now..Timestamp::MAX,
            ..Self::default()
        };
        for (wall, holds) in &holds {
            let running = holds.iter().rfind(|hold| hold.contains(&now));
            table.walls.entry(*wall).or_default().held_until = running.map(|hold| hold.end);
        }
        if !project.schedule.is_empty() {
            table.look_back(now, project, &holds);
            table.look_ahead(now, project, &holds);
            // At midnight "tomorrow" becomes today.
            let today = now.to_zoned_datetime(project.schedule.time_zone());
            if let Ok(midnight) = today.tomorrow().and_then(|it| it.start_of_day()) {
                table.span.end = midnight.timestamp();
            }
        }
        for times in table.walls.values() {
            let changes = times.next.iter().map(|it| it.time).chain(times.held_until);
            table.span.end = changes.fold(table.span.end, Timestamp::min);
        }
        table.holds = holds;
        table
    }

    fn look_back(&mut self, now: Timestamp, project: &Project, holds: &Holds) {
        let mut seen = HashSet::new();
        for event in project.events_until(now).map(|it| put_off(it, holds)) {
            let times = self.walls.entry(event.wall).or_default();
            if event.time > now {
                times.next.get_or_insert(event);
            } else if seen.insert((event.wall, event.scene.clone())) {
                times.last.get_or_insert_with(|| event.clone());
                self.past.push(event);
            }
        }
        self.past.reverse();
        self.past.sort_by_key(|event| event.time);
    }

    fn look_ahead(&mut self, now: Timestamp, project: &Project, holds: &Holds) {
        let coming = project.events_after(now);
        for event in coming.take_while(|it| it.time.duration_since(now) < OUTLOOK) {
            let event = put_off(event, holds);
            let next = &mut self.walls.entry(event.wall).or_default().next;
            // Of those that fall together, the last has the last word.
            if next.as_ref().is_none_or(|it| it.time == event.time) {
                *next = Some(event);
            }
        }
    }
}
