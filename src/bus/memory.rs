//! What the jobs on a link have learnt, for the jobs that follow.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Subject;
use crate::protocol::SetId;

/// Whether a display answers. Silence says nothing about its power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Presence {
    #[default]
    Unknown,
    Answering,
    /// It answers, but refuses the model's probe, which every display of that model takes.
    Refusing,
    /// Silent since it was switched on or changed its input, and expected back.
    Starting,
    Silent,
}

/// The time in which a display may be deaf with good reason.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Excuse {
    pub(crate) since: Instant,
    pub(crate) until: Instant,
}

/// What the displays of a link have made of the read of one setting.
#[derive(Default)]
pub(crate) struct ReadRecord {
    /// Displays that answered it when they were last asked.
    pub(crate) answered_by: HashSet<SetId>,
    /// Some display has answered it, now or for a backup.
    pub(crate) works: bool,
    /// Only displays that reported power on.
    pub(crate) ignored_by: BTreeSet<SetId>,
}

/// How many checks of the wall the link has seen.
#[derive(Clone, Copy, Default)]
pub(crate) struct Checks {
    pub(crate) running: u32,
    pub(crate) ended: u64,
}

/// When a check or the watch last heard from a display, and how long a read of it takes.
pub(crate) struct Checked {
    pub(crate) at: Instant,
    pub(crate) read_time: Duration,
}

#[derive(Default)]
pub(crate) struct Memory {
    pub(super) presence: HashMap<SetId, Presence>,
    pub(crate) excuses: HashMap<SetId, Excuse>,
    /// By the setting's name.
    pub(crate) reads: HashMap<Arc<str>, ReadRecord>,
    pub(crate) undocumented: super::reads::UndocumentedReads,
    /// Displays that last reported power off, or were last switched off.
    pub(crate) in_standby: HashSet<SetId>,
    /// Displays that answer, but not the model's probe.
    pub(crate) ignores_probe: HashSet<SetId>,
    /// Displays that were answering when the whole chain fell silent.
    pub(crate) cut_off: HashSet<SetId>,
    /// Settings that Identify has changed for the moment, and will put back.
    pub(crate) borrowed: HashSet<Subject>,
    /// Settings that jobs are reading or writing, once for each job.
    pub(super) shared: Vec<Subject>,
    /// A setting that some job may be waiting for has been let go.
    pub(super) released: bool,
    /// Settings that are to be read before they are next written. `None` while nobody keeps a
    /// record of what is overwritten.
    pub(crate) first_reads: Option<HashSet<Subject>>,
    pub(crate) last_key: Option<Instant>,
    pub(crate) checks: Checks,
    pub(crate) checked: HashMap<SetId, Checked>,
    /// Nobody looks at the traffic, so the watch's is not told.
    pub(crate) hides_watch: bool,
    pub(crate) power_gates: super::PowerGates,
}

impl Memory {
    pub(crate) fn presence(&self, id: SetId) -> Presence {
        self.presence.get(&id).copied().unwrap_or_default()
    }

    pub(crate) fn is_any_silent(&self) -> bool {
        self.presence.values().any(|it| *it == Presence::Silent)
    }

    pub(crate) fn note_standby(&mut self, id: SetId, is_in_standby: bool) {
        if is_in_standby {
            self.in_standby.insert(id);
        } else {
            self.in_standby.remove(&id);
        }
    }

    /// A check's questions yield to keys as the watch's do, but it comes to an end, and is logged.
    pub(super) fn is_watch_hidden(&self) -> bool {
        self.hides_watch && self.checks.running == 0
    }

    pub(crate) fn note_checked(&mut self, id: SetId, at: Instant, read_time: Duration) {
        // Any longer, and it has waited for another job.
        let read_time = read_time.min(Duration::from_secs(1));
        self.checked.insert(id, Checked { at, read_time });
    }

    pub(crate) fn read_record(&mut self, setting: &Arc<str>) -> &mut ReadRecord {
        self.reads.entry(setting.clone()).or_default()
    }

    /// Gives a display until then to start, or longer if it already had longer.
    pub(crate) fn excuse(&mut self, id: SetId, since: Instant, until: Instant) {
        let until = self
            .excuses
            .get(&id)
            .map_or(until, |it| it.until.max(until));
        self.excuses.insert(id, Excuse { since, until });
    }
}
