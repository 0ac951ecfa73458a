//! Identify, and mapping by sight: one display after another stands out, and the user clicks its cell.

use std::time::Duration;

use super::document::Run;
use super::{App, Edit, GuideStep, Level, Message, Mode, Purpose, Task};
use crate::bus::Priority;
use crate::jobs::{self, Cause, Subject};
use crate::model::Identify;
use crate::project::DisplayKey;
use crate::wall::{Cell, Fill};

const ONE_LOOK: Duration = Duration::from_secs(4);
/// Long enough to climb down and look. It ends sooner with the user's click.
const UNTIL_CLICKED: Duration = Duration::from_mins(5);

#[derive(Clone, Copy)]
pub(crate) enum Map {
    Start,
    Click(Cell),
    Back,
    Skip,
    Repeat,
    /// Takes the offered fill.
    FillRest,
    Stop,
}

impl From<Map> for Message {
    fn from(step: Map) -> Self {
        Self::Map(step)
    }
}

pub(crate) struct Mapping {
    /// In the order of the chain.
    pub(crate) order: Vec<DisplayKey>,
    /// The index of the display that stands out.
    pub(crate) at: usize,
    /// The one cabling pattern that fits the clicks so far.
    pub(crate) offer: Option<Fill>,
    /// Where the displays were when it began.
    before: Vec<(DisplayKey, Cell)>,
}

impl App {
    /// What the user will see on the wall.
    pub(crate) fn identify_sign(&self, key: DisplayKey) -> &'static str {
        match self.model_of(key).map(|model| &model.identify[..]) {
            Some([Identify::Blink(_)]) => "blinks",
            Some([Identify::Blink(_), ..]) => "blinks or shows its menu",
            _ => "shows its menu",
        }
    }

    fn identify_for(&mut self, key: DisplayKey, time: Duration) {
        self.cancel(|purpose| matches!(purpose, Purpose::Identify(_)));
        self.run(
            Purpose::Identify(key),
            key.link,
            Priority::Live,
            async move |bus, tell| {
                jobs::identify(bus, key.id, time, tell).await;
            },
        );
    }

    pub(super) fn identify(&mut self, key: DisplayKey) {
        self.identify_for(key, ONE_LOOK);
    }

    pub(super) fn identified(&mut self, key: DisplayKey, task: &Task) {
        let Some((_, report)) = task.reports.iter().find(|(_, report)| {
            !report.outcome.is_good() && report.cause != Some(Cause::Cancelled)
        }) else {
            return;
        };
        let left = match &report.subject {
            Subject::Write(setting) => {
                format!(
                    " {} may not be back at {}.",
                    setting.label,
                    report.show(report.wanted())
                )
            }
            _ => String::new(),
        };
        let why = self.explain(key.link, report).unwrap_or_default();
        self.tell(Level::Bad, format!("Identify failed. {why}{left}"));
    }

    pub(super) fn map(&mut self, step: Map) {
        let (order, at, before) = match (&self.mode, step) {
            (_, Map::Start) => {
                let order: Vec<DisplayKey> = self
                    .project()
                    .displays()
                    .map(|(key, _)| key)
                    .filter(|key| self.is_connected(key.link))
                    .collect();
                let before = self
                    .document
                    .cells
                    .iter()
                    .map(|(cell, key)| (*key, *cell))
                    .collect();
                self.document.end_run();
                self.change(Some(Run::Mapping), |project| {
                    Edit::Unplace(order.clone()).apply(project)
                });
                self.select(super::Select::Nothing);
                (self.notice, self.overlay) = (None, super::Overlay::Layout);
                (order, 0, before)
            }
            (Mode::Map(mapping), _) => (mapping.order.clone(), mapping.at, mapping.before.clone()),
            _ => return,
        };
        let next = match step {
            Map::Start | Map::Repeat => at,
            Map::Skip => at + 1,
            Map::Stop => {
                // Those that it did not get to go back, where their cells are still free.
                let is_free = |(key, cell): &(DisplayKey, Cell)| {
                    order[at..].contains(key) && !self.document.cells.contains_key(cell)
                };
                let back: Vec<_> = before
                    .into_iter()
                    .filter(is_free)
                    .map(|(key, cell)| (key, Some(cell)))
                    .collect();
                self.place_mapped(&back);
                return self.stop_mapping();
            }
            Map::Back => {
                self.place_mapped(&[(order[at.saturating_sub(1)], None)]);
                at.saturating_sub(1)
            }
            Map::Click(cell) if self.document.cells.contains_key(&cell) => {
                return self.tell(
                    Level::Warning,
                    "That cell has its display. Click an empty one, or go Back to correct a click.",
                );
            }
            Map::Click(cell) => {
                self.notice = None;
                self.place_mapped(&[(order[at], Some(cell))]);
                at + 1
            }
            Map::FillRest => {
                let cells = self
                    .fitting_fill(&order)
                    .map(|fill| fill.cells(self.project().size))
                    .unwrap_or_default();
                self.place_mapped(
                    &order
                        .iter()
                        .copied()
                        .zip(cells.into_iter().map(Some))
                        .collect::<Vec<_>>(),
                );
                order.len()
            }
        };
        let empty: Vec<Cell> = self
            .project()
            .size
            .area()
            .cells()
            .filter(|cell| !self.document.cells.contains_key(cell))
            .collect();
        match (order.get(next..).unwrap_or_default(), &empty[..]) {
            ([], _) | (_, []) => {}
            // The last needs no click.
            ([last], [cell]) => self.place_mapped(&[(*last, Some(*cell))]),
            ([key, ..], _) => {
                self.identify_for(*key, UNTIL_CLICKED);
                return self.mode = Mode::Map(Mapping {
                    offer: self.fitting_fill(&order),
                    order,
                    at: next,
                    before,
                });
            }
        }
        self.stop_mapping();
        self.guide = self.guide.map(|step| {
            if step == GuideStep::Map {
                GuideStep::Gaps
            } else {
                step
            }
        });
    }

    fn place_mapped(&mut self, places: &[(DisplayKey, Option<Cell>)]) {
        self.change(Some(Run::Mapping), |project| {
            for (key, cell) in places {
                project.place(*key, *cell);
            }
        });
    }

    fn fitting_fill(&self, order: &[DisplayKey]) -> Option<Fill> {
        let known: Vec<_> = order
            .iter()
            .enumerate()
            .filter_map(|(at, key)| Some((at, self.project().display(*key)?.cell?)))
            .collect();
        let is_whole_wall = !known.is_empty() && known.len() == self.document.cells.len();
        Fill::only_fit(self.project().size, &self.project().blanks, &known)
            .filter(|_| is_whole_wall)
    }

    fn stop_mapping(&mut self) {
        self.cancel(|purpose| matches!(purpose, Purpose::Identify(_)));
        self.document.end_run();
        self.mode = Mode::Design;
    }
}
