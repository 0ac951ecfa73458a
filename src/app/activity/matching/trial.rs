//! The values that are being tried on the wall, under one loan, and getting them there.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::app::{Workspace, feedback::summary};
use crate::bus::Presence;
use crate::engine::matching::Found;
use crate::engine::{Changes, Engine, Loan, Results, Task, Trail};
use crate::jobs::Change;
use crate::model::{Role, Setting, Value};
use crate::project::{DisplayKey, LinkKey};

struct Tried {
    setting: Arc<Setting>,
    found: Value,
    wanted: Value,
}

pub(crate) struct Trial {
    pub(crate) found: Found,
    /// The trims are as found for the moment, to compare with.
    pub(crate) shows_before: bool,
    /// Only the settings that have differed from what was found.
    tried: BTreeMap<DisplayKey, Vec<Tried>>,
    /// While the wall is judged at a low level: each display's dimming, as found and as tried.
    dimmed: BTreeMap<DisplayKey, [Value; 2]>,
    /// These may not hold what they should, and nothing is on its way yet.
    due: BTreeSet<DisplayKey>,
    /// These are due when they answer again.
    away: BTreeSet<DisplayKey>,
    writes: Vec<Task<Results>>,
    loan: Loan,
}

fn change(key: DisplayKey, tried: &Tried, value: &Value) -> (LinkKey, Change) {
    let change = Change {
        id: key.id,
        setting: tried.setting.clone(),
        value: Some(value.clone()),
    };
    (key.link, change)
}

fn has_arrived(engine: &Engine, key: DisplayKey, setting: &Setting, value: &Value) -> bool {
    let entry = engine.live.entry(key, &setting.name);
    entry.is_some_and(|entry| entry.pending.is_none() && entry.confirmed() == Some(value))
}

fn is_coming(engine: &Engine, key: DisplayKey, setting: &Setting, value: &Value) -> bool {
    let entry = engine.live.entry(key, &setting.name);
    let pending = entry.and_then(|entry| entry.pending.as_ref());
    pending.is_some_and(|(_, coming)| coming.as_ref() == Some(value))
}

impl Trial {
    pub(super) fn new(found: Found) -> Self {
        Self {
            found,
            shows_before: false,
            tried: BTreeMap::new(),
            dimmed: BTreeMap::new(),
            due: BTreeSet::new(),
            away: BTreeSet::new(),
            writes: Vec::new(),
            loan: Loan::default(),
        }
    }

    fn all(&self) -> impl Iterator<Item = (DisplayKey, &Tried)> {
        let displays = self.tried.iter();
        displays.flat_map(|(key, own)| own.iter().map(|tried| (*key, tried)))
    }

    fn changed(&self) -> impl Iterator<Item = (DisplayKey, &Tried)> {
        self.all().filter(|(_, tried)| tried.wanted != tried.found)
    }

    pub(super) fn has_changes(&self) -> bool {
        self.changed().next().is_some()
    }

    pub(crate) fn has_auto_dimming_off(&self) -> bool {
        let mut changed = self.changed();
        changed.any(|(_, tried)| tried.setting.is(Role::AutoDimming))
    }

    /// What Keep would leave there.
    pub(crate) fn value(&self, key: DisplayKey, setting: &Setting) -> Option<&Value> {
        let mut own = self.tried.get(&key).into_iter().flatten();
        match own.find(|tried| tried.setting.name == setting.name) {
            Some(tried) => Some(&tried.wanted),
            None => self.found.value(key, setting),
        }
    }

    /// It goes out at the next [`Self::advance`].
    pub(super) fn set(&mut self, key: DisplayKey, setting: &Arc<Setting>, wanted: Value) {
        let Some(found) = self.found.value(key, setting) else {
            return;
        };
        let own = self.tried.entry(key).or_default();
        match own.iter_mut().find(|it| it.setting.name == setting.name) {
            Some(tried) => tried.wanted = wanted,
            None if wanted == *found => return,
            None => own.push(Tried {
                setting: setting.clone(),
                found: found.clone(),
                wanted,
            }),
        }
        self.due.insert(key);
    }

    /// Sends the setting from now on, even while it is wanted as it was found.
    fn include(&mut self, key: DisplayKey, setting: &Arc<Setting>) {
        let Some(found) = self.found.value(key, setting) else {
            return;
        };
        let own = self.tried.entry(key).or_default();
        if own.iter().all(|it| it.setting.name != setting.name) {
            own.push(Tried {
                setting: setting.clone(),
                found: found.clone(),
                wanted: found.clone(),
            });
        }
        self.due.insert(key);
    }

    /// Gives the displays the values that were named for them, since they may hold any other.
    pub(super) fn start(&mut self) {
        for (link, Change { id, setting, .. }) in self.found.start() {
            self.include(DisplayKey { link, id }, &setting);
        }
    }

    /// Shows these values of dimming in place of those that Keep would leave. With none, that ends.
    pub(super) fn dim(&mut self, dimmed: BTreeMap<DisplayKey, [Value; 2]>) {
        self.due.extend(self.dimmed.keys());
        for key in dimmed.keys() {
            let trimmed = self.found.scope.trimmed.get(key);
            if let Some(light) = trimmed.and_then(|it| it.light.clone()) {
                self.include(*key, &light);
            }
        }
        self.dimmed = dimmed;
    }

    /// What the display is to show for the moment.
    pub(crate) fn on_show(&self, key: DisplayKey, setting: &Setting) -> Option<&Value> {
        let mut own = self.tried.get(&key).into_iter().flatten();
        match own.find(|tried| tried.setting.name == setting.name) {
            Some(tried) => Some(self.shown(key, tried)),
            None => self.found.value(key, setting),
        }
    }

    pub(super) fn show_before(&mut self, shows_before: bool) {
        self.shows_before = shows_before;
        self.due.extend(self.tried.keys());
    }

    /// Auto dimming would hide what the trims did, so it stays off while they are compared.
    fn shown<'a>(&'a self, key: DisplayKey, tried: &'a Tried) -> &'a Value {
        if let Some([before, now]) = self.dimmed.get(&key)
            && tried.setting.is(Role::Dimming)
        {
            if self.shows_before { before } else { now }
        } else if self.shows_before && !tried.setting.is(Role::AutoDimming) {
            &tried.found
        } else {
            &tried.wanted
        }
    }

    fn lacking(&self, engine: &Engine, key: DisplayKey) -> Vec<&Tried> {
        let own = self.tried.get(&key).into_iter().flatten();
        let lacks = |tried: &&Tried| {
            let value = self.shown(key, tried);
            !has_arrived(engine, key, &tried.setting, value)
                && !is_coming(engine, key, &tried.setting, value)
        };
        own.filter(lacks).collect()
    }

    /// Whether a write has failed, so that the display does not show what the window says.
    pub(crate) fn has_missed(&self, engine: &Engine, key: DisplayKey) -> bool {
        !self.due.contains(&key) && !self.lacking(engine, key).is_empty()
    }

    /// Whether a value is on its way to the display.
    pub(crate) fn is_sending(&self, engine: &Engine, key: DisplayKey) -> bool {
        let mut own = self.tried.get(&key).into_iter().flatten();
        own.any(|tried| is_coming(engine, key, &tried.setting, self.shown(key, tried)))
    }

    pub(super) fn is_writing(&self) -> bool {
        !self.due.is_empty() || !self.writes.is_empty()
    }

    /// Puts every tried value under this loan, whoever wrote it.
    pub(super) fn borrow_all(&self, engine: &mut Engine) {
        let back = self.all().map(|(key, it)| change(key, it, &it.found));
        engine.borrow(&self.loan, &back.collect());
    }

    pub(super) fn advance(&mut self, workspace: &mut Workspace) {
        for results in Task::take_ended(&mut self.writes) {
            if let Some(notice) = summary::first_failure(&workspace.site, &results) {
                workspace.feedback.notify(notice);
            }
        }
        let engine = &mut workspace.site.engine;
        for &key in self.tried.keys() {
            let is_open = engine.is_open(key.link);
            if !is_open || engine.live.presence(key) == Presence::Silent {
                self.away.insert(key);
            } else if self.away.remove(&key) {
                self.due.insert(key);
            }
        }
        // Identify ends by writing back what it met, which would pass for the loan's repayment.
        if workspace.panels.identify.is_running() {
            return;
        }
        let mut back = Changes::new();
        let mut changes = Changes::new();
        for key in std::mem::take(&mut self.due) {
            for tried in self.lacking(engine, key) {
                back.push(change(key, tried, &tried.found));
                changes.push(change(key, tried, self.shown(key, tried)));
            }
        }
        if !changes.is_empty() {
            engine.borrow(&self.loan, &back);
            self.writes.push(engine.try_out(changes));
        }
    }

    /// Makes the wanted values stay. Gives the writes that are left, and the way back for Undo.
    pub(super) fn keep(&self, engine: &mut Engine) -> (Task<Results>, Trail) {
        self.borrow_all(engine);
        let overwritten = self.changed();
        let trail = engine.trail_of(overwritten.map(|(key, it)| {
            let values = [it.found.clone(), it.wanted.clone()];
            (key, it.setting.clone(), values)
        }));
        let rest = self
            .all()
            .filter(|(key, it)| !has_arrived(engine, *key, &it.setting, &it.wanted))
            .map(|(key, it)| change(key, it, &it.wanted))
            .collect();
        (engine.keep(&self.loan, rest), trail)
    }
}
