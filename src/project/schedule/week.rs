//! What a run of days looks like on one wall: which scene stands from when, and whether it is lit.

use jiff::civil::Weekday;

use super::{Event, TimeOfDay};
use crate::model::Power;
use crate::project::{Recallable, WallRef};

/// All that the events so far have said of a wall's light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Light {
    pub(crate) power: Option<Power>,
    pub(crate) level: Option<u8>,
}

/// It lasts until the next one of its day, or until midnight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Block<'a> {
    pub(crate) start: TimeOfDay,
    /// The index of the event that begins it. A day's first block goes on from the day before.
    pub(crate) event: Option<usize>,
    /// `None` until there has been an event.
    pub(crate) scene: Option<Recallable<'a>>,
    pub(crate) light: Light,
}

impl<'a> WallRef<'a> {
    /// A block for each of `events` that reaches it, by the clock, with only its own light.
    fn starts<'e>(self, events: &'e [Event]) -> Vec<(&'e Event, Block<'a>)> {
        let start = |(at, event): (usize, &'e Event)| {
            let scene = self.wall.recallable(event.scene_on(self.wall)?).ok()?;
            let light = match scene {
                Recallable::Scene(it) => Light {
                    power: it.power(self.project),
                    level: it.level,
                },
                Recallable::Layout(_) => Light::default(),
            };
            Some((
                event,
                Block {
                    start: event.at,
                    event: Some(at),
                    scene: Some(scene),
                    light,
                },
            ))
        };
        let mut starts: Vec<_> = events.iter().enumerate().filter_map(start).collect();
        starts.sort_by_key(|(_, block)| block.start);
        starts
    }

    /// The blocks of `count` days from `first`, if they have `events` and follow a usual week.
    pub(crate) fn blocks(
        self,
        usual: &[Event],
        events: &[Event],
        first: Weekday,
        count: usize,
    ) -> Vec<Vec<Block<'a>>> {
        let midnight = TimeOfDay::from_minutes(0);
        let mut last = Block {
            start: midnight,
            event: None,
            scene: None,
            light: Light::default(),
        };
        let mut fold = |starts: &[(&Event, Block<'a>)], day: Weekday| {
            let mut blocks = vec![Block {
                start: midnight,
                event: None,
                ..last
            }];
            for (_, block) in starts.iter().filter(|(event, _)| event.days.contains(day)) {
                let light = Light {
                    power: block.light.power.or(last.light.power),
                    level: block.light.level.or(last.light.level),
                };
                last = Block { light, ..*block };
                blocks.push(last);
            }
            blocks
        };
        let (usual, own) = (self.starts(usual), self.starts(events));
        for day in first.cycle_forward().take(7) {
            fold(&usual, day);
        }
        first
            .cycle_forward()
            .take(count)
            .map(|day| fold(&own, day))
            .collect()
    }

    /// From Monday.
    pub(crate) fn usual_week(self) -> Vec<Vec<Block<'a>>> {
        let events = &self.project.schedule.events;
        self.blocks(events, events, Weekday::Monday, 7)
    }
}
