//! What several displays hold, taken together: a setting, or a whole scene.

use std::sync::Arc;

use super::{LiveLayout, LiveWall, WallPower};
use crate::bus::Presence;

use crate::engine::{Entry, Source};
use crate::jobs::Report;
use crate::model::{Role, Setting, Value};
use crate::project::{DisplayKey, Scene, Step};

/// A silent display has no say in it, unless all are silent.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Holding<T> {
    /// The source is that of the display that is least sure.
    Same(T, Source),
    /// The value of each display that has told.
    Mixed(Vec<T>),
    Unknown,
    /// Nothing has been written, and no read would tell.
    Unreadable,
}

impl<T> Holding<T> {
    pub(crate) fn same(&self) -> Option<&T> {
        match self {
            Self::Same(value, _) => Some(value),
            Self::Mixed(_) | Self::Unknown | Self::Unreadable => None,
        }
    }
}

/// How a scene's or a layout's button looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lit {
    No,
    /// Nothing speaks against it, but the displays cannot all confirm it.
    LastRecalled,
    /// It is the only layout that fits what the displays report, which is not all.
    Likely,
    /// The displays have reported all of it.
    Live,
}

/// What one display holds. A value that is on its way counts as written, so that a control stays
/// where the hand has put it.
fn held(entry: &Entry) -> Option<(&Value, Source)> {
    if let Some((_, Some(value))) = &entry.pending {
        return Some((value, Source::Written));
    }
    let known = entry.known.as_ref()?;
    Some((&known.value, known.source))
}

type Held<'a> = (DisplayKey, &'a Arc<Setting>, &'a Value);

impl<'a> LiveWall<'a> {
    /// The setting with this role, on the first of `keys` that can be given it.
    pub(crate) fn setting_among(self, keys: &[DisplayKey], role: Role) -> Option<&'a Arc<Setting>> {
        keys.iter()
            .find_map(|key| self.model_of(*key)?.writable(role))
    }

    /// `Same` stands here for "all have told", whatever they told.
    pub(super) fn gather(self, keys: &[DisplayKey], role: Role) -> (Vec<Held<'a>>, Holding<()>) {
        let live = &self.site.engine.live;
        let mut values = Vec::new();
        let mut whole = Holding::Same((), Source::Read);
        for &key in keys {
            let Some(setting) = self.model_of(key).and_then(|model| model.writable(role)) else {
                continue;
            };
            if live.presence(key) == Presence::Silent || !self.site.engine.is_connected(key.link) {
                continue;
            }
            let entry = live.entry(key, &setting.name);
            if let Some((value, source)) = entry.and_then(held) {
                values.push((key, setting, value));
                if let Holding::Same((), least) = &mut whole {
                    *least = source.max(*least);
                }
                continue;
            }
            let failure = entry.and_then(|entry| entry.failed_read.as_ref());
            whole = if !setting.is_readable() || failure.is_some_and(Report::is_lack) {
                Holding::Unreadable
            } else {
                Holding::Unknown
            };
        }
        if values.is_empty() && whole != Holding::Unreadable {
            whole = Holding::Unknown;
        }
        (values, whole)
    }

    pub(crate) fn holding(self, keys: &[DisplayKey], role: Role) -> Holding<Value> {
        let (values, whole) = self.gather(keys, role);
        let values: Vec<Value> = values.into_iter().map(|(.., it)| it.clone()).collect();
        if values.iter().any(|value| *value != values[0]) {
            return Holding::Mixed(values);
        }
        match (whole, values.into_iter().next()) {
            (Holding::Same((), source), Some(value)) => Holding::Same(value, source),
            (Holding::Unreadable, _) => Holding::Unreadable,
            _ => Holding::Unknown,
        }
    }

    /// How sure it is that a display holds `step`. `None` if it is known to hold something else.
    fn evidence(self, step: &Step) -> Option<Lit> {
        let entry = self
            .site
            .engine
            .live
            .entry(step.display, &step.setting.name);
        match entry.and_then(|entry| entry.known.as_ref()) {
            // Another program may have written it since, and no read would tell.
            Some(known)
                if known.source == Source::Earlier
                    && self.target().value(step.display, &step.setting.name)
                        == Some(&step.value) =>
            {
                Some(Lit::LastRecalled)
            }
            Some(known) if known.value != step.value => None,
            Some(known) if known.source == Source::Read => Some(Lit::Live),
            Some(_) | None => Some(Lit::LastRecalled),
        }
    }

    fn is_wall_dark(self) -> bool {
        let status = self.status();
        status.power == WallPower::Off || status.is_closed()
    }

    pub(crate) fn layout_lit(self, at: usize) -> Lit {
        let (live, lit) = match self.status().live {
            LiveLayout::Reported(live) => (live, Lit::Live),
            LiveLayout::LastApplied(live) => (live, Lit::LastRecalled),
            LiveLayout::Likely(live) => (live, Lit::Likely),
            LiveLayout::Nearest(_) | LiveLayout::Untold => return Lit::No,
        };
        if live == at && !self.is_wall_dark() {
            lit
        } else {
            Lit::No
        }
    }

    pub(crate) fn scene_lit(self, scene: &Scene) -> Lit {
        if !self
            .wall
            .links()
            .any(|link| self.site.engine.is_open(link.key))
        {
            return Lit::No;
        }
        let mut steps = self.wall.scene_plan(scene).steps;
        let sets_power = steps.iter().any(|step| step.setting.is(Role::Power));
        if self.is_wall_dark() && !sets_power {
            return Lit::No;
        }
        if self.status().is_closed() && self.target().scene.as_ref() == Some(&scene.name) {
            let is_told = self.status().count(super::Condition::MeantToBeOff) == 0;
            steps.retain(|step| step.setting.is(Role::Power));
            let is_read = steps.iter().all(|it| self.evidence(it) == Some(Lit::Live));
            return if is_told && is_read {
                Lit::Live
            } else {
                Lit::LastRecalled
            };
        }
        // As with a layout, a dead display has its own sign and does not put the light out.
        steps.retain(|step| self.site.engine.live.presence(step.display) != Presence::Silent);
        if steps.is_empty() {
            return Lit::No;
        }
        let evidence: Option<Vec<Lit>> = steps.iter().map(|it| self.evidence(it)).collect();
        let Some(evidence) = evidence else {
            return Lit::No;
        };
        if evidence.iter().all(|it| *it == Lit::Live) {
            Lit::Live
        } else if self.site.recalled.get(&self.wall.key) == Some(&scene.name) {
            Lit::LastRecalled
        } else {
            Lit::No
        }
    }
}
