//! The controls that act at once, beside any activity: settings, the remote, Operate and health.
//!
//! A handler here gets its own panel's state and a [`PanelContext`]. So it cannot edit the project,
//! connect a link or move the guide.

mod applied;
pub(super) mod control;
pub(super) mod direct;
pub(super) mod health;
pub(super) mod identify;
pub(super) mod keys;
pub(super) mod operate;
pub(super) mod remote;
pub(super) mod review;

use std::time::Duration;

use super::document::Document;
use super::document::selection::Selection;
use super::feedback::Feedback;
use crate::model::Role;
use crate::project::{DisplayKey, Project};
use crate::site::{LiveWall, Site};

#[derive(Default)]
pub(crate) struct Panels {
    pub(crate) controls: control::Controls,
    pub(crate) remote: remote::RemoteState,
    pub(crate) operate: operate::Operating,
    pub(crate) applied: applied::AppliedDesigns,
    pub(crate) identify: identify::Identify,
    pub(crate) health: health::Watching,
}

pub(super) struct PanelContext<'a> {
    /// For steps of history that change displays only.
    pub(super) document: &'a mut Document,
    pub(super) site: &'a mut Site,
    pub(super) selection: &'a Selection,
    pub(super) feedback: &'a mut Feedback,
}

impl PanelContext<'_> {
    fn project(&self) -> &Project {
        self.site.project()
    }

    fn live_wall(&self) -> LiveWall<'_> {
        self.site.own(self.document.design().wall())
    }

    fn remote_targets(&self, to_all: bool) -> Vec<DisplayKey> {
        self.selection.reached(self.live_wall(), to_all)
    }

    /// Whether switching off what the remote controls would switch off a whole wall that may be on.
    fn would_darken_wall(&self, to_all: bool) -> bool {
        let reached = self.remote_targets(to_all);
        // One display that was picked by hand is no wall, even if it is the only one.
        let is_all = || {
            self.remote_targets(true)
                .iter()
                .all(|key| reached.contains(key))
        };
        (to_all || (reached.len() > 1 && is_all())) && self.live_wall().may_be_on()
    }

    fn ask_before_off(&mut self, cause: &str, message: impl Into<super::Message>) {
        let what = operate::as_object(&[self.document.design().wall()]);
        self.feedback.ask_before_off(&what, cause, message);
    }
}

impl Panels {
    /// Has the panels in sight read what they show anew.
    pub(super) fn read_again(&mut self) {
        self.controls.read_again();
        self.operate.read_again();
    }

    pub(super) fn stop_reading(&mut self) {
        self.controls.stop_reading();
        self.operate.stop_reading();
    }

    pub(super) fn note_new_selection(&mut self) {
        self.remote.keys.last = None;
        self.controls.typo = None;
        self.controls.read_again();
    }

    /// Takes the results of their tasks. `watch` is its period, unless watching is off.
    pub(super) fn catch_up(&mut self, context: &mut PanelContext, watch: Option<Duration>) {
        control::catch_up(&mut self.controls, context);
        super::back::catch_up(context.document, &context.site.engine);
        if remote::catch_up(&mut self.remote, context) {
            self.controls.read_again();
        }
        self.applied.follow(context.site);
        self.identify.catch_up(context);
        let mut in_sight = self.controls.in_sight.iter().flatten();
        let is_heat_listed = in_sight.any(|name| &**name == Role::Temperature.name());
        self.health.catch_up(context, watch, is_heat_listed);
    }
}
