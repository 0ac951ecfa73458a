//! "Set up a wall": the order in which it leads through the activities, and what it has learned on
//! the way. It has no draft of its own.

use super::activity::{Held, HeldWall, Offer, Start};
use super::desk::Wiring;
use super::notice::Until;
use super::{Command, Desk, Level, Notice};
use crate::project::{DisplayKey, LinkKey};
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

/// What the guide has learned of the open project's wall. It outlasts closing the guide.
#[derive(Default)]
pub(crate) struct SetUp {
    /// Where the guide was closed.
    left_at: Option<GuideStep>,
    pub(crate) snag: Option<(LinkKey, Snag)>,
    pub(crate) held: Option<Held>,
    /// The displays that were added only to keep their cells, and so have never been heard.
    pub(super) kept: Vec<DisplayKey>,
    /// What the scan had to say, while the reading that follows it has the notice bar.
    scan_notice: Option<Notice>,
    /// The wiring that all this is true of.
    wiring: Wiring,
}

impl SetUp {
    pub(crate) fn offer(&self) -> Option<&Offer> {
        match &self.held.as_ref()?.wall {
            HeldWall::Whole(offer) => Some(offer),
            HeldWall::None | HeldWall::Muddled => None,
        }
    }
}

/// Forgets what was learned down a cable that now leads elsewhere.
pub(super) fn follow_wiring(desk: &mut Desk) {
    if desk.set_up.wiring != desk.wiring {
        desk.set_up = SetUp {
            left_at: desk.set_up.left_at,
            wiring: desk.wiring,
            ..SetUp::default()
        };
    }
}

/// Where the guide goes on with the open project.
pub(super) fn resumed(desk: &Desk) -> GuideStep {
    if desk.project().links.is_empty() {
        return GuideStep::Connect;
    }
    desk.set_up.left_at.unwrap_or(GuideStep::Find)
}

pub(super) fn go_to(desk: &mut Desk, step: Option<GuideStep>) {
    let from = std::mem::replace(&mut desk.guide, step);
    match (from, step) {
        (Some(_), None) => {
            desk.set_up.left_at = from;
            let text = "The guide is closed. The Wall menu resumes it where it was.";
            let notice = Notice::new(Level::Info, text).until(Until::Edited);
            desk.notify(notice.offering("Resume", Command::ResumeGuide));
        }
        // Resuming, or going back, starts nothing: mapping would make the wall blink unasked.
        (None, Some(_)) => desk.notice = None,
        (Some(from), Some(GuideStep::Map)) if from < GuideStep::Map => desk.then(Start::Map),
        (Some(GuideStep::Find), Some(GuideStep::Adopt)) => survey(desk),
        _ => {}
    }
}

/// The work of `step` has been done, so the guide goes on if that is where it stands.
pub(super) fn pass(desk: &mut Desk, step: GuideStep) {
    if desk.guide == Some(step) {
        desk.guide = step.next();
        desk.set_up.left_at = None;
        if step == GuideStep::Find {
            survey(desk);
        }
    } else if desk.guide.is_none() && desk.set_up.left_at == Some(step) {
        desk.set_up.left_at = step.next();
    }
}

fn survey(desk: &mut Desk) {
    desk.set_up.held = None;
    if Start::Survey.permit(desk).is_ok() {
        desk.set_up.scan_notice = desk.notice.take();
        desk.then(Start::Survey);
    } else {
        desk.guide = Some(GuideStep::Size);
    }
}

pub(super) fn scanned(desk: &mut Desk, link: LinkKey, snag: Option<Snag>) {
    follow_wiring(desk);
    desk.set_up.snag = snag.map(|snag| (link, snag));
    let has_displays = desk.project().displays().next().is_some();
    if has_displays && desk.set_up.snag.is_none() {
        pass(desk, GuideStep::Find);
    }
}

/// Starts from the gaps that the displays hold, unless the project has some.
pub(super) fn surveyed(desk: &mut Desk, held: Held) {
    if let Some(gap) = held.gap
        && gap != Gap::default()
        && desk.project().gap == Gap::default()
    {
        desk.change("Take the displays' gaps", |project| project.gap = gap);
    }
    desk.notice = desk.set_up.scan_notice.take();
    desk.set_up.held = Some(held);
    if desk.set_up.offer().is_none() {
        pass(desk, GuideStep::Adopt);
    }
}

/// A display has got an ID, so what was found before the mapping has to be found again.
pub(super) fn renumbered(desk: &mut Desk, link: LinkKey) {
    let steps = [&mut desk.guide, &mut desk.set_up.left_at].into_iter();
    for step in steps.flatten().filter(|step| **step < GuideStep::Map) {
        *step = GuideStep::Find;
        desk.set_up.snag = Some((link, Snag::Renumbered));
    }
}
