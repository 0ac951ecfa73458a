//! What a link's watch shares with the engine: whom to ask, and what is known already.
//!
//! The watch compares each reading here, on the link's thread. So a round that finds nothing new
//! sends nothing, and wakes nobody.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::jobs::{Cause, Report};
use crate::model::{Setting, Value};
use crate::protocol::SetId;

/// What one display is asked.
#[derive(Debug, Default)]
pub(crate) struct WatchPlan {
    pub(crate) is_power_only: bool,
    /// Beside the usual settings.
    pub(crate) also: Vec<Arc<Setting>>,
    /// From its backup, for a display that does not report it.
    pub(crate) saved_shutdown: Option<f64>,
}

impl PartialEq for WatchPlan {
    fn eq(&self, other: &Self) -> bool {
        let names = self.also.iter().map(|it| &it.name);
        self.is_power_only == other.is_power_only
            && self.saved_shutdown == other.saved_shutdown
            && names.eq(other.also.iter().map(|it| &it.name))
    }
}

/// What a read gave.
pub(crate) type Reading = Result<Value, Cause>;

/// What the engine holds of one display.
#[derive(Default)]
pub(crate) struct Held {
    /// By the setting's name. A value that is in doubt is not among them.
    pub(crate) readings: HashMap<Arc<str>, Reading>,
    pub(crate) is_being_written: bool,
    pub(crate) is_stale: bool,
}

/// What the owner shows just now, and is therefore woken for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct OnShow {
    /// The watch's own exchanges.
    pub(crate) traffic: bool,
    /// Temperatures that are no cause for worry.
    pub(crate) heat: bool,
}

#[derive(Default)]
pub(super) struct Watched {
    pub(super) plan: Arc<WatchPlan>,
    pub(super) held: Held,
}

#[derive(Default)]
struct Shared {
    displays: BTreeMap<SetId, Watched>,
    on_show: OnShow,
    /// The latest temperatures that were not worth waking the owner for.
    untold: BTreeMap<SetId, Report>,
}

/// Its clones are the same list.
#[derive(Clone, Default)]
pub(crate) struct Watchlist(Arc<Mutex<Shared>>);

impl Watchlist {
    fn locked(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// These displays are watched from now on, and no others.
    pub(crate) fn assign(&self, plans: impl IntoIterator<Item = (SetId, WatchPlan)>) {
        let mut shared = self.locked();
        let mut earlier = std::mem::take(&mut shared.displays);
        for (id, plan) in plans {
            let mut watched = earlier.remove(&id).unwrap_or_default();
            if *watched.plan != plan {
                watched.plan = Arc::new(plan);
            }
            shared.displays.insert(id, watched);
        }
    }

    pub(crate) fn hold(&self, id: SetId, held: Held) {
        self.with(id, |watched| watched.held = held);
    }

    pub(crate) fn show(&self, on_show: OnShow) {
        self.locked().on_show = on_show;
    }

    pub(crate) fn take_untold(&self) -> BTreeMap<SetId, Report> {
        std::mem::take(&mut self.locked().untold)
    }

    pub(super) fn on_show(&self) -> OnShow {
        self.locked().on_show
    }

    pub(super) fn set_untold(&self, id: SetId, report: Option<Report>) {
        let mut shared = self.locked();
        shared.untold.remove(&id);
        shared.untold.extend(report.map(|report| (id, report)));
    }

    /// `None` if the display is no longer watched.
    pub(super) fn with<T>(&self, id: SetId, with: impl FnOnce(&mut Watched) -> T) -> Option<T> {
        self.locked().displays.get_mut(&id).map(with)
    }

    /// In order of ID.
    pub(super) fn each<T>(&self, mut with: impl FnMut(SetId, &Watched) -> T) -> Vec<T> {
        let shared = self.locked();
        let displays = shared.displays.iter();
        displays.map(|(id, watched)| with(*id, watched)).collect()
    }

    pub(super) fn reading(&self, id: SetId, setting: &str) -> Option<Reading> {
        self.with(id, |watched| watched.held.readings.get(setting).cloned())?
    }
}
