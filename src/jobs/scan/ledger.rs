//! A scan's bookkeeping: how each ID has been asked, and what was heard that no display explains.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use crate::protocol::SetId;

/// A reply comes this close to the time that its display usually takes. Pieces of noise this close
/// together are the wreck of one reply.
const SLACK: Duration = Duration::from_millis(25);

/// How one ID has been asked so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Looks {
    pub(super) count: u8,
    /// The longest that the line was left alone for its reply.
    pub(super) longest_wait: Duration,
    pub(super) best: Look,
}

/// From the least sure to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Look {
    /// Its reply was not waited out.
    #[default]
    Glance,
    /// Waited out, but close behind another frame, when a busy display is deaf.
    Hurried,
    /// Waited out, after a silence.
    Rested,
    /// Asked twice on a line where no other reply was owed.
    Confirmed,
}

#[derive(Default)]
pub(super) struct Ledger {
    looks: BTreeMap<SetId, Looks>,
    /// The probes whose reply may be among the traces, and when each would have drawn an instant one.
    probes: Vec<(Instant, SetId)>,
    /// When anonymous replies and noise came.
    traces: Vec<Instant>,
    /// How long each found display takes to answer, where that could be told.
    delays: BTreeMap<SetId, Option<Duration>>,
}

impl Ledger {
    pub(super) fn looks(&self, id: SetId) -> Looks {
        self.looks.get(&id).copied().unwrap_or_default()
    }

    pub(super) fn note_look(&mut self, id: SetId, look: Look, wait: Duration) {
        let looks = self.looks.entry(id).or_default();
        looks.count = looks.count.saturating_add(1);
        looks.longest_wait = looks.longest_wait.max(wait);
        looks.best = looks.best.max(look);
    }

    pub(super) fn forget_looks(&mut self) {
        self.looks.clear();
    }

    pub(super) fn forget_looks_at(&mut self, id: SetId) {
        self.looks.remove(&id);
    }

    /// It has been ruled out, and may be confirmed once more.
    pub(super) fn reopen(&mut self, id: SetId) {
        let looks = self.looks.entry(id).or_default();
        looks.count = looks.count.max(2);
        looks.best = Look::Rested;
    }

    pub(super) fn note_probe(&mut self, due: Instant, id: SetId) {
        self.probes.push((due, id));
    }

    pub(super) fn note_reply(&mut self, at: Instant) {
        self.traces.push(at);
    }

    pub(super) fn note_noise(&mut self, at: Instant) {
        if self.traces.last().is_none_or(|last| at > *last + SLACK) {
            self.traces.push(at);
        }
    }

    pub(super) fn note_delay(&mut self, id: SetId, delay: Option<Duration>) {
        self.delays.insert(id, delay);
    }

    pub(super) fn has_timed(&self, id: SetId) -> bool {
        self.delays.contains_key(&id)
    }

    /// Displays that have never answered a first try may be as slow as `longest`.
    pub(super) fn slowest(&self, longest: Duration) -> Duration {
        if !self.delays.is_empty() && self.delays.values().all(Option::is_none) {
            return longest;
        }
        self.delays
            .values()
            .flatten()
            .copied()
            .max()
            .unwrap_or_default()
    }

    /// The IDs, not yet found, whose reply could have left a trace that no found display explains.
    /// A reply comes at most `longest` after its probe. The traces are then forgotten.
    pub(super) fn take_leads(&mut self, longest: Duration) -> BTreeSet<SetId> {
        let probes = std::mem::take(&mut self.probes);
        let mut traces = std::mem::take(&mut self.traces);
        for (due, id) in &probes {
            let Some(Some(delay)) = self.delays.get(id) else {
                continue;
            };
            let expected = *due + *delay;
            let distance = |at: &Instant| *at.max(&expected) - *at.min(&expected);
            let nearest = (0..traces.len()).min_by_key(|place| distance(&traces[*place]));
            if let Some(place) = nearest
                && distance(&traces[place]) <= SLACK + *delay / 4
            {
                traces.remove(place);
            }
        }
        let could_have_left_one = |due: Instant| {
            let mut traces = traces.iter();
            traces.any(|at| *at + SLACK >= due && *at <= due + longest)
        };
        let leads = probes
            .into_iter()
            .filter(|(due, id)| !self.has_timed(*id) && could_have_left_one(*due));
        leads.map(|(_, id)| id).collect()
    }
}
