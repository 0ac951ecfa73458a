//! What came of a task's commands, and how the task ended.

use std::collections::BTreeMap;

use crate::jobs::{Cause, Outcome, Reads, Report};
use crate::project::{DisplayKey, LinkKey};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    #[default]
    Whole,
    Cancelled,
    /// One of its links was closed or changed, so its reports may be of other displays than today's.
    LinkClosed,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Results {
    /// In the order that they came.
    pub(crate) reports: Vec<(LinkKey, Report)>,
    /// How many were to come.
    pub(crate) expected: usize,
    pub(crate) end: End,
    /// A link was lost on the way, and found again.
    pub(crate) was_cut: bool,
}

impl Results {
    pub(crate) fn of_link(&self, link: LinkKey) -> impl Iterator<Item = &Report> {
        let own = self.reports.iter().filter(move |(of, _)| *of == link);
        own.map(|(_, report)| report)
    }

    /// The reports that are of one display, each with that display.
    pub(crate) fn of_displays(&self) -> impl Iterator<Item = (DisplayKey, &Report)> {
        self.reports.iter().filter_map(|(link, report)| {
            let key = DisplayKey {
                link: *link,
                id: report.to.id()?,
            };
            Some((key, report))
        })
    }

    pub(crate) fn by_display(&self) -> Reads {
        let mut readings = Reads::new();
        for (key, report) in self.of_displays() {
            readings.entry(key).or_default().push(report.clone());
        }
        readings
    }

    /// Each display's worst outcome.
    pub(crate) fn worst(&self) -> BTreeMap<DisplayKey, Outcome> {
        let mut worst = BTreeMap::new();
        for (key, report) in self.of_displays() {
            let own = worst.entry(key).or_insert(report.outcome);
            *own = report.outcome.max(*own);
        }
        worst
    }

    /// Those that went wrong, and not by a cancel.
    pub(crate) fn failures(&self) -> impl Iterator<Item = (DisplayKey, &Report)> {
        self.of_displays().filter(|(_, report)| {
            !report.outcome.is_good() && report.cause != Some(Cause::Cancelled)
        })
    }
}
