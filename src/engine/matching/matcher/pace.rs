//! When the light of a display may be read, and whether a reading stands.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use crate::bus::Priority;
use crate::engine::Work;
use crate::matching::Settling;
use crate::project::{DisplayKey, LinkKey};

/// When a wait began and ended, by its link's clock. `None` if it was cut short.
pub(super) type Waited = Option<Option<Range<Instant>>>;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    Steady,
    Changed,
    /// It has been read since it changed, and is to be read again after this long.
    Repeating(Duration),
    Waiting,
    /// It is this long since the change.
    Waited(Duration),
}

#[derive(Debug, Default)]
pub(super) struct Pace {
    /// Typing takes longer than any panel does to settle.
    pub(super) is_typed: bool,
    /// The displays of a link are of one model.
    settling: BTreeMap<LinkKey, Settling>,
    /// The last reading that stood.
    lights: BTreeMap<DisplayKey, f64>,
    state: State,
    changed_at: Option<Instant>,
    /// The light before the change, if that was a trial and nothing else.
    from: Option<f64>,
}

impl Pace {
    /// The light has changed in a way that is not known, as under Identify.
    pub(super) fn disturb(&mut self) {
        self.state = State::Changed;
        self.from = None;
    }

    pub(super) fn note_trial(&mut self, display: DisplayKey) {
        self.state = State::Changed;
        self.from = self.lights.get(&display).copied();
    }

    /// A trial teaches nothing unless the light was steady before it.
    pub(super) fn is_learning(&self, display: DisplayKey) -> bool {
        !self.is_typed
            && !self
                .settling
                .get(&display.link)
                .is_some_and(Settling::is_known)
    }

    /// The next reading comes late, and must not be taken to show that the panel is quick.
    pub(super) fn note_delay(&mut self) {
        self.from = None;
    }

    /// The wait that must come before a reading, if any. Give its result to [`Self::waited`].
    pub(super) fn wait(&mut self, display: DisplayKey) -> Option<Work<Waited>> {
        let time = match self.state {
            State::Changed => {
                self.changed_at = None;
                self.settling.entry(display.link).or_default().begin()
            }
            State::Repeating(time) => time,
            State::Steady | State::Waiting | State::Waited(_) => return None,
        };
        self.state = State::Waiting;
        Some(Work::on(
            display.link,
            Priority::Job,
            async move |bus, _| {
                let began = bus.now();
                bus.sleep(time).await.then(|| began..bus.now())
            },
        ))
    }

    pub(super) fn waited(&mut self, wait: Range<Instant>) {
        let changed_at = *self.changed_at.get_or_insert(wait.start);
        self.state = State::Waited(wait.end.saturating_duration_since(changed_at));
    }

    /// Whether the reading stands. Otherwise the light may still have been moving.
    pub(super) fn admits(&mut self, display: DisplayKey, light: f64) -> bool {
        if let State::Waited(after) = self.state
            && !self.is_typed
            && let Some(settling) = self.settling.get_mut(&display.link)
            && let Some(time) = settling.take(light, after, self.from)
        {
            self.state = State::Repeating(time);
            return false;
        }
        self.state = State::Steady;
        self.lights.insert(display, light);
        true
    }
}
