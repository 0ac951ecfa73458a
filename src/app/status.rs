//! How far each display has the batch: the project on show, laid beside what the engine knows.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use super::Sheet;
use crate::bus::{Presence, local_time};
use crate::engine::{Debt, Engine, Entry};
use crate::jobs::{Outcome, Report};
use crate::model::{Identify, Model, Role, TimeOfDay};
use crate::project::{DisplayKey, LinkKey, Step};

/// How a step of the batch, or all the steps of a display, stand. The later wins over the earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TileState {
    /// Never applied, and not known.
    Untried,
    Good(Outcome),
    /// It was applied, but silence, a lost link or a key may have changed it since.
    Doubted,
    /// The layout or the display has changed since.
    Changed,
    /// It was silent when this was sent, and answers now.
    Missed,
    /// It took the commands, but may be of a model to which they mean something else.
    WrongModel,
    Failed(Outcome),
    Sending,
}

impl TileState {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Untried => "not applied",
            Self::Good(outcome) | Self::Failed(outcome) => outcome.in_plain_words(),
            Self::Doubted => "applied earlier",
            Self::Changed => "changed",
            Self::Missed => "missed the last Apply",
            Self::WrongModel => "likely wrong model",
            Self::Sending => "sending",
        }
    }
}

/// The tiles' states on one sheet, which every frame asks for, with the revision that they hold for.
#[derive(Default)]
pub(super) struct TileCache(RefCell<(u64, HashMap<DisplayKey, TileState>)>);

#[derive(Clone, Copy)]
pub(crate) struct Status<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) engine: &'a Engine,
}

impl<'a> Status<'a> {
    pub(super) fn of(sheet: &'a Sheet, engine: &'a Engine) -> Self {
        Self { sheet, engine }
    }

    pub(crate) fn model_of(self, key: DisplayKey) -> Option<&'a Arc<Model>> {
        Some(&self.sheet.project.link(key.link)?.config.model)
    }

    pub(crate) fn explain(self, link: LinkKey, report: &Report) -> Option<String> {
        report.explain(self.sheet.project.link(link)?)
    }

    fn entry(self, step: &Step) -> Option<&'a Entry> {
        self.engine.live.entry(step.display, &step.setting.name)
    }

    pub(crate) fn step_state(self, step: &Step) -> TileState {
        let Some(entry) = self.entry(step) else {
            return TileState::Untried;
        };
        if entry.pending.is_some() {
            return TileState::Sending;
        }
        if entry.reported() == Some(&step.value) {
            return TileState::Good(Outcome::Verified);
        }
        if entry.missed_write.is_some() {
            return TileState::Missed;
        }
        let last_write = entry.last_write.as_ref();
        let written = last_write.filter(|report| report.wanted() == Some(&step.value));
        let differs = entry
            .known
            .as_ref()
            .is_some_and(|it| it.value != step.value);
        match written.map(|report| report.outcome) {
            Some(outcome) if !outcome.is_good() => TileState::Failed(outcome),
            Some(_) if differs => TileState::Changed,
            Some(_) if entry.confirmed().is_none() => TileState::Doubted,
            Some(outcome) => TileState::Good(outcome),
            None if differs || last_write.is_some() => TileState::Changed,
            None => TileState::Untried,
        }
    }

    pub(crate) fn tile_state(self, key: DisplayKey) -> TileState {
        let (revision, states) = &mut *self.sheet.tiles.0.borrow_mut();
        if *revision != self.engine.live.revision() {
            *revision = self.engine.live.revision();
            states.clear();
        }
        *states.entry(key).or_insert_with(|| self.judge_tile(key))
    }

    fn judge_tile(self, key: DisplayKey) -> TileState {
        let mut worst = TileState::Untried;
        let mut has_untried = false;
        let mut was_written = false;
        for step in self.sheet.steps_of(key) {
            let state = self.step_state(step);
            worst = worst.max(state);
            has_untried |= state == TileState::Untried;
            was_written |= self.entry(step).is_some_and(|it| it.last_write.is_some());
        }
        if self.engine.live.presence(key) == Presence::Refusing {
            return worst.max(TileState::WrongModel);
        }
        match worst {
            TileState::Good(_) | TileState::Doubted if has_untried && was_written => {
                TileState::Changed
            }
            TileState::Good(_) if has_untried => TileState::Untried,
            TileState::Changed if !was_written => TileState::Untried,
            other => other,
        }
    }

    /// Why the display's last Apply failed, or was not read back.
    pub(crate) fn tile_trouble(self, key: DisplayKey) -> Option<String> {
        let steps = self.sheet.steps_of(key);
        let reports = steps.filter_map(|step| self.entry(step)?.last_write.as_ref());
        let worst = reports.min_by_key(|it| std::cmp::Reverse((it.outcome, it.cause.is_some())))?;
        self.explain(key.link, worst)
    }

    /// Whether the display has confirmed this step's value, and no other is on its way there.
    pub(super) fn holds(self, step: &Step) -> bool {
        self.entry(step)
            .is_some_and(|it| it.pending.is_none() && it.confirmed() == Some(&step.value))
    }

    /// Each display that still holds a borrowed value, and what it is owed.
    pub(crate) fn owed(self) -> Vec<(String, String)> {
        let project = &self.sheet.project;
        let row = |debt: &Debt| {
            let link = project.link(debt.display.link);
            let whom = if link.is_some_and(|it| it.config.endpoint == debt.config.endpoint) {
                project.describe(debt.display)
            } else {
                format!(
                    "Display {} on {}",
                    debt.display.id,
                    debt.config.endpoint.short()
                )
            };
            let value = debt.setting.show(&debt.value);
            (whom, format!("{} {value}", debt.setting.label))
        };
        self.engine.overdue().map(row).collect()
    }

    /// What the user will see on the wall.
    pub(crate) fn identify_sign(self, key: DisplayKey) -> &'static str {
        match self.model_of(key).map(|model| &model.identify[..]) {
            Some([Identify::Blink(_)]) => "blinks",
            Some([Identify::Blink(_), ..]) => "blinks or shows its menu",
            _ => "shows its menu",
        }
    }

    /// How many minutes a display's clock is off, if a timer that is on depends on it and it is wrong.
    pub(crate) fn timer_clock_error(self, key: DisplayKey) -> Option<i64> {
        let known = |role: Role| self.engine.live.known(key, role.name());
        let mut timers = Role::TIMERS.into_iter().filter_map(known);
        timers.find(|timer| timer.value.is("on"))?;
        let clock = known(Role::Clock)?;
        let then = local_time() - clock.at.elapsed().as_secs_f64();
        let then = TimeOfDay::from_seconds(then as i64, true);
        let minutes = clock.value.time()?.ahead_of(then) / 60;
        (minutes.abs() >= 2).then_some(minutes)
    }
}
