//! "Set up a wall": where the guide stands, and what it has learned on the way. It has no draft of
//! its own; `steps` leads through the activities.

mod next;
mod steps;

use std::collections::HashMap;

pub(in crate::app) use next::choose;
pub(crate) use next::{GuideChoice, left_over, next_wall_name};

pub(in crate::app) use steps::{go_to, pass, renumbered, resumed, scanned, surveyed};

use crate::app::Notice;
use crate::app::activity::{Grouping, Held, HeldWall, Offer};
use crate::project::{DisplayKey, LinkKey, WallKey};
use crate::wall::Gap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum GuideStep {
    Connect,
    Find,
    /// The guide stops here only if the displays hold a wall.
    Adopt,
    Size,
    Map,
    Gaps,
    Apply,
    /// It also leads to the next wall, while displays are left over.
    Save,
}

impl GuideStep {
    pub(crate) const ALL: [Self; 8] = [
        Self::Connect,
        Self::Find,
        Self::Adopt,
        Self::Size,
        Self::Map,
        Self::Gaps,
        Self::Apply,
        Self::Save,
    ];

    pub(crate) fn next(self) -> Option<Self> {
        Self::ALL.into_iter().find(|next| *next > self)
    }
}

/// Why the displays that were found may not be the whole wall.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Snag {
    /// Displays share an ID, or have none.
    NeedIds,
    /// One display is no wall, and several with one ID can answer like one.
    OnlyOne,
    /// IDs have been given, so the chain is apart.
    Renumbered,
    /// These are in the project, and the scan did not hear them.
    Unanswered(Vec<DisplayKey>),
    /// The line was disturbed, or the model looks wrong.
    Doubt(String),
}

/// It outlasts closing the guide.
#[derive(Default)]
pub(crate) struct Guide {
    /// The step on show, while the guide is open.
    pub(crate) step: Option<GuideStep>,
    /// Where the guide was closed.
    left_at: Option<GuideStep>,
    pub(crate) snag: Option<(LinkKey, Snag)>,
    pub(super) held: Option<Held>,
    /// The gap that each display was last seen to hold.
    pub(super) gaps: HashMap<DisplayKey, Gap>,
    /// The displays that were added only to keep their cells, and so have never been heard.
    pub(super) kept: Vec<DisplayKey>,
    /// What the scan had to say, while the reading that follows it has the notice bar.
    scan_notice: Option<Notice>,
}

impl Guide {
    /// What the displays held, if they were asked on behalf of `wall`.
    pub(crate) fn held(&self, wall: WallKey) -> Option<&Held> {
        self.held.as_ref().filter(|held| held.asked_for == wall)
    }

    fn group(&mut self, grouping: Grouping) {
        if let Some(HeldWall::Whole(offer)) = self.held.as_mut().map(|held| &mut held.wall) {
            offer.choose(grouping);
        }
    }

    pub(crate) fn offer(&self, wall: WallKey) -> Option<&Offer> {
        match &self.held(wall)?.wall {
            HeldWall::Whole(offer) => Some(offer),
            HeldWall::None | HeldWall::Muddled => None,
        }
    }

    /// Forgets what was learned down a cable that now leads elsewhere.
    pub(super) fn forget_findings(&mut self) {
        *self = Self {
            step: self.step,
            left_at: self.left_at,
            ..Self::default()
        };
    }
}
