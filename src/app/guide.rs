//! "Set up a wall": the order in which it leads through the activities. It has no draft of its own.

use super::Desk;
use super::activity::Start;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum GuideStep {
    Connect,
    Find,
    Size,
    Map,
    Gaps,
    Apply,
    Save,
}

impl GuideStep {
    pub(crate) const ALL: [Self; 7] = [
        Self::Connect,
        Self::Find,
        Self::Size,
        Self::Map,
        Self::Gaps,
        Self::Apply,
        Self::Save,
    ];
}

pub(super) fn go_to(desk: &mut Desk, step: Option<GuideStep>) {
    desk.guide = step;
    if step == Some(GuideStep::Map) {
        desk.then(Start::Map);
    }
}

/// The work of `step` has been done, so the guide goes on if that is where it stands.
pub(super) fn pass(desk: &mut Desk, step: GuideStep) {
    if desk.guide == Some(step) {
        desk.guide = GuideStep::ALL.into_iter().find(|next| *next > step);
    }
}
