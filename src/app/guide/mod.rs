//! "Set up a wall": where the guide stands, and what it has learned on the way. It has no draft of
//! its own; `steps` leads through the activities.

mod steps;

pub(in crate::app) use steps::{go_to, pass, renumbered, resumed, scanned, surveyed};

use crate::app::Notice;
use crate::app::activity::{Held, HeldWall, Offer};
use crate::project::{DisplayKey, LinkKey};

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
    pub(crate) held: Option<Held>,
    /// The displays that were added only to keep their cells, and so have never been heard.
    pub(super) kept: Vec<DisplayKey>,
    /// What the scan had to say, while the reading that follows it has the notice bar.
    scan_notice: Option<Notice>,
}

impl Guide {
    pub(crate) fn offer(&self) -> Option<&Offer> {
        match &self.held.as_ref()?.wall {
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
