//! Matching by eye: one display at a time is nudged towards a reference.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::low::{self, Low};
use super::nudge::{Axis, Nudges, Tone, tone_for};
use super::trial::Trial;
use crate::app::feedback::notice::Until;
use crate::app::gate::need;
use crate::app::{Notice, Permit, Severity, Workspace};
use crate::engine::matching::Matched;
use crate::model::{Identify, Setting, Value};
use crate::project::{DisplayKey, Project};

/// One dip of the light. A whole blink would cost the eye its adaptation.
const DIP: Duration = Duration::from_millis(400);
/// For a model that stands out by its menu.
const GLIMPSE: Duration = Duration::from_secs(1);
const AT_ITS_END: &str = "is at the end of its range";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reference {
    /// Only the installer can see which that is. So no display goes above where it was found, and
    /// the one that is never darkened sets the level.
    Dimmest,
    /// It is not nudged, and the others may go either way.
    Display(DisplayKey),
    /// Of a panel that is matched alone.
    Neighbours,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Eye {
    /// So many displays on, in reading order.
    Step(i8),
    /// The display that is being trimmed shows itself again.
    Point,
    Refer(Reference),
    Nudge(Axis, i16),
    Reset(Axis),
    ResetDisplay,
    ResetAll,
    /// The wall is dimmed to this level, to be judged there.
    Level(u8),
}

impl Eye {
    /// The steps of a coarse nudge. A fine one is a single step.
    pub(crate) const COARSE: i16 = 5;
}

pub(crate) struct ByEye {
    pub(crate) reference: Reference,
    /// The trimmed displays as one reads the wall, and then those with no place. Never empty.
    pub(crate) order: Vec<DisplayKey>,
    pub(crate) at: usize,
    nudges: BTreeMap<DisplayKey, Nudges>,
    /// The one that the wall shows. Below 100, a nudge turns the dimming of that level alone.
    pub(crate) level: u8,
    low: Option<Low>,
}

/// What `nudges` make of a display's trims, each beside whether it is within its range.
fn values(trial: &Trial, key: DisplayKey, nudges: Nudges) -> Vec<(Arc<Setting>, Value, bool)> {
    let value = |(setting, steps): (&Arc<Setting>, i16)| {
        let range = setting.range()?;
        let found = trial.found.value(key, setting)?.number()?;
        let number = found + f64::from(steps) * range.step.get();
        let margin = range.step.get() / 2.0;
        let fits = (range.min.get() - margin..range.max.get() + margin).contains(&number);
        Some((setting.clone(), range.nearest(number), fits))
    };
    let trimmed = trial.found.scope.trimmed.get(&key);
    let steps = trimmed.into_iter().flat_map(|it| nudges.steps(it));
    steps.filter_map(value).collect()
}

fn remark(workspace: &mut Workspace, text: String) {
    workspace
        .feedback
        .notify(Notice::new(Severity::Info, text).until(Until::Rested));
}

/// Says what limit a nudge has met, or takes back that remark.
fn tell_of(workspace: &mut Workspace, key: DisplayKey, limit: Option<&str>) {
    if let Some(limit) = limit {
        let who = workspace.project().describe(key);
        remark(workspace, format!("{who} {limit}."));
    } else {
        let notice = &mut workspace.feedback.notice;
        notice.take_if(|notice| notice.severity == Severity::Info);
    }
}

impl ByEye {
    pub(super) fn begin(workspace: &mut Workspace, trial: &mut Trial) -> Self {
        trial.start();
        let scope = &trial.found.scope;
        let mut order: Vec<DisplayKey> = scope.trimmed.keys().copied().collect();
        order.sort_by_cached_key(|key| {
            let cell = workspace.project().display(*key).and_then(|it| it.cell);
            (cell.is_none(), cell.map(|cell| (cell.row, cell.column)))
        });
        let selected = workspace.selection.only();
        let at = order.iter().position(|key| Some(*key) == selected);
        let mut eye = Self {
            reference: if scope.references.is_empty() {
                Reference::Dimmest
            } else {
                Reference::Neighbours
            },
            order,
            at: 0,
            nudges: BTreeMap::new(),
            level: 100,
            low: None,
        };
        eye.go_to(workspace, at.unwrap_or_default());
        eye
    }

    /// The one that the nudges go to.
    pub(crate) fn display(&self) -> DisplayKey {
        self.order[self.at]
    }

    /// Those of the level on show.
    pub(crate) fn nudges(&self, key: DisplayKey) -> Nudges {
        if self.level == 100 {
            return self.nudges.get(&key).copied().unwrap_or_default();
        }
        let low = self.low.as_ref().filter(|low| low.level == self.level);
        let steps = low.map_or(0, |low| low.steps(key));
        Nudges::default().with(Tone::White, Axis::Light, steps)
    }

    pub(crate) fn has_levels(trial: &Trial) -> bool {
        low::obstacle(&trial.found).is_none()
    }

    /// The low level that has been nudged at, which Keep stores.
    pub(crate) fn low_level(&self) -> Option<u8> {
        Some(self.low.as_ref().filter(|low| low.is_nudged())?.level)
    }

    /// Whose trims the nudges turn while `shown` is being judged.
    pub(crate) fn tone(&self, trial: &Trial, shown: Tone) -> Tone {
        if self.level < 100 {
            return Tone::White;
        }
        tone_for(&trial.found, self.display(), shown)
    }

    pub(crate) fn has_white(&self, trial: &Trial) -> bool {
        let trimmed = trial.found.scope.trimmed.get(&self.display());
        self.level == 100 && trimmed.is_some_and(|trimmed| trimmed.white.is_some())
    }

    pub(super) fn permit(&self, trial: &Trial, shown: Tone, step: Eye) -> Permit {
        let own = self.nudges(self.display());
        let is_untouched = "It is as it was found.";
        match step {
            Eye::Step(_) => {
                return need(self.order.len() > 1, "There is no other display to adjust.");
            }
            Eye::Point => return Ok(()),
            Eye::Refer(reference) => {
                let is_alone = [reference, self.reference].contains(&Reference::Neighbours);
                need(!is_alone, "A single panel is matched to its neighbours.")?;
                if let Reference::Display(key) = reference {
                    need(self.order.contains(&key), "That display is left out.")?;
                }
                return Ok(());
            }
            Eye::Level(level) => {
                need(low::LEVELS.contains(&level), "That level is not offered.")?;
                low::obstacle(&trial.found).map_or(Ok(()), Err)?;
            }
            Eye::Nudge(axis, _) => {
                need(
                    axis == Axis::Light || self.level == 100,
                    "Colour is trimmed at level 100.",
                )?;
                need(
                    self.level == 100 || self.low_level().is_none_or(|low| low == self.level),
                    "A match keeps only one low level. Go back to the one that you have adjusted.",
                )?;
                let reason = "The white of this model cannot be trimmed from here.";
                need(axis == Axis::Light || self.has_white(trial), reason)?;
                let reason = "This is the reference. Step to another display.";
                need(self.reference != Reference::Display(self.display()), reason)?;
            }
            Eye::Reset(axis) => need(own.get(self.tone(trial, shown), axis) != 0, is_untouched)?,
            Eye::ResetDisplay => need(!own.is_none(), is_untouched)?,
            Eye::ResetAll => {
                let is_any = self.nudges.values().any(|nudges| !nudges.is_none());
                need(
                    is_any || self.low_level().is_some(),
                    "Nothing has been changed yet.",
                )?;
            }
        }
        need(!trial.shows_before, "The wall shows how it was before.")
    }

    pub(super) fn handle(
        &mut self,
        workspace: &mut Workspace,
        trial: &mut Trial,
        shown: Tone,
        step: Eye,
    ) {
        let key = self.display();
        let tone = self.tone(trial, shown);
        workspace.panels.identify.stop();
        match step {
            Eye::Step(by) => self.step(workspace, by),
            Eye::Point => self.go_to(workspace, self.at),
            Eye::Refer(reference) => {
                self.reference = reference;
                if reference == Reference::Display(key) {
                    self.step(workspace, 1);
                }
            }
            Eye::Level(level) => self.level = level,
            Eye::Nudge(_, by) if self.level < 100 => self.nudge_low(workspace, trial, by),
            Eye::Reset(_) | Eye::ResetDisplay if self.level < 100 => self.set_low(key, 0),
            Eye::Nudge(axis, by) => self.nudge(workspace, trial, tone, axis, by),
            Eye::Reset(axis) => self.set(trial, key, self.nudges(key).with(tone, axis, 0)),
            Eye::ResetDisplay => self.set(trial, key, Nudges::default()),
            Eye::ResetAll => {
                self.low = None;
                for key in std::mem::take(&mut self.nudges).into_keys() {
                    self.set(trial, key, Nudges::default());
                }
            }
        }
        if !matches!(step, Eye::Step(_) | Eye::Point | Eye::Refer(_)) {
            self.show_level(workspace.project(), trial);
        }
    }

    /// The wall shows just what that level will give once the match is kept.
    fn show_level(&self, project: &Project, trial: &mut Trial) {
        if self.level == 100 {
            return trial.dim(BTreeMap::new());
        }
        let found = &trial.found;
        let as_found = matched(trial, |key, setting| found.value(key, setting));
        let before = low::dimming_at(project, &as_found, self.level);
        let now = low::dimming_at(project, &self.matched(trial), self.level);
        let both = |(key, now)| Some((key, [before.get(&key)?.clone(), now]));
        trial.dim(now.into_iter().filter_map(both).collect());
    }

    fn nudge_low(&mut self, workspace: &mut Workspace, trial: &Trial, by: i16) {
        let key = self.display();
        if self.low_level().is_none() {
            let dimming = low::dimming_at(workspace.project(), &self.matched(trial), self.level);
            self.low = Some(Low::at(self.level, &dimming));
        }
        let light = trial
            .found
            .scope
            .trimmed
            .get(&key)
            .and_then(|it| it.light.as_ref());
        let Some((low, light)) = self.low.as_ref().zip(light) else {
            return;
        };
        let least = light.range().map_or(0.0, |range| range.min.get());
        let full = trial
            .value(key, light)
            .and_then(Value::number)
            .unwrap_or(least);
        let mut steps = low.steps(key);
        let mut limit = None;
        for _ in 0..by.unsigned_abs() {
            match low.dimming(&trial.found, key, steps + by.signum()) {
                Some(it) if by > 0 && it > full => limit = Some("is as bright as at level 100"),
                Some(it) if it >= least => steps += by.signum(),
                _ => limit = Some(AT_ITS_END),
            }
        }
        tell_of(workspace, key, limit);
        self.set_low(key, steps);
    }

    fn set_low(&mut self, key: DisplayKey, steps: i16) {
        if let Some(own) = self.low.as_mut().and_then(|low| low.displays.get_mut(&key)) {
            own.1 = steps;
        }
    }

    /// What Keep would store.
    pub(super) fn matched(&self, trial: &Trial) -> Matched {
        let matched = matched(trial, |key, setting| trial.value(key, setting));
        match self.low.as_ref().filter(|low| low.is_nudged()) {
            Some(low) => low.add_to(&trial.found, matched),
            None => matched,
        }
    }

    /// A click on the wall or in the sidebar is a step too.
    pub(super) fn follow_selection(&mut self, workspace: &mut Workspace) {
        if workspace.selection.only() == Some(self.display()) {
            return;
        }
        let picked = workspace.selection.anchor();
        let at = self.order.iter().position(|key| Some(*key) == picked);
        if let (None, Some(key)) = (at, picked) {
            let who = workspace.project().describe(key);
            remark(workspace, format!("{who} is not trimmed in this match."));
        }
        match at {
            Some(at) => self.go_to(workspace, at),
            None => super::select(workspace, self.display()),
        }
    }

    fn step(&mut self, workspace: &mut Workspace, by: i8) {
        let count = self.order.len();
        let next = |at: usize| (at + count).saturating_add_signed(by.into()) % count;
        let mut at = next(self.at);
        if self.reference == Reference::Display(self.order[at]) {
            at = next(at);
        }
        self.go_to(workspace, at);
    }

    fn go_to(&mut self, workspace: &mut Workspace, at: usize) {
        self.at = at;
        let key = self.display();
        super::select(workspace, key);
        let model = workspace.project().model_of(key);
        let time = match model.and_then(|model| model.identify.first()) {
            Some(Identify::Blink(_)) => DIP,
            Some(Identify::Keys { .. }) => GLIMPSE,
            None => return,
        };
        workspace
            .panels
            .identify
            .start(&mut workspace.site.engine, key, time);
    }

    /// Goes as far as it can, and says why if that is nowhere.
    fn nudge(
        &mut self,
        workspace: &mut Workspace,
        trial: &mut Trial,
        tone: Tone,
        axis: Axis,
        by: i16,
    ) {
        let key = self.display();
        let before = self.nudges(key);
        let is_capped =
            self.reference == Reference::Dimmest && tone == Tone::White && axis == Axis::Light;
        let mut now = before;
        let mut limit = None;
        for _ in 0..by.unsigned_abs() {
            let steps = now.get(tone, axis).saturating_add(by.signum());
            let next = now.with(tone, axis, steps);
            if is_capped && by > 0 && steps > 0 {
                limit = Some(
                    "is back at its original light. Darken the others, or choose a reference to go brighter",
                );
            } else if values(trial, key, next).iter().any(|(.., fits)| !fits) {
                limit = Some(AT_ITS_END);
            } else {
                now = next;
            }
        }
        tell_of(workspace, key, limit);
        self.set(trial, key, now);
    }

    fn set(&mut self, trial: &mut Trial, key: DisplayKey, nudges: Nudges) {
        self.nudges.insert(key, nudges);
        for (setting, value, _) in values(trial, key, nudges) {
            trial.set(key, &setting, value);
        }
    }
}

/// A match with no readings.
fn matched<'a>(
    trial: &Trial,
    value_of: impl Fn(DisplayKey, &Setting) -> Option<&'a Value>,
) -> Matched {
    let mut values = BTreeMap::new();
    for (&key, trimmed) in &trial.found.scope.trimmed {
        let value = |it: &Arc<Setting>| Some((it.name.clone(), value_of(key, it)?.clone()));
        values.insert(key, trimmed.all().filter_map(value).collect());
    }
    Matched::unmeasured(&trial.found, values)
}
