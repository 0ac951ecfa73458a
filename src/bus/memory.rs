//! What the jobs on a link have learnt, for the jobs that follow.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Instant;

use super::Subject;
use crate::protocol::SetId;

/// Whether a display answers. Silence says nothing about its power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Presence {
    #[default]
    Unknown,
    Answering,
    /// Silent since it was switched on or changed its input, and expected back.
    Starting,
    Silent,
}

#[derive(Default)]
pub(crate) struct Memory {
    pub(super) presence: HashMap<SetId, Presence>,
    /// Until when each display may be deaf with good reason.
    pub(crate) excused_until: HashMap<SetId, Instant>,
    /// Settings whose read the displays of this link do not answer.
    pub(crate) unreadable: HashSet<Arc<str>>,
    /// Settings whose read some display of this link has answered.
    pub(crate) readable: HashSet<Arc<str>>,
    /// Settings that Identify has changed for the moment, and will put back.
    pub(crate) borrowed: HashSet<Subject>,
    /// Settings that jobs are reading or writing, once for each job.
    pub(super) shared: Vec<Subject>,
    /// A setting that some job may be waiting for has been let go.
    pub(super) released: bool,
    pub(crate) last_key: Option<Instant>,
}

impl Memory {
    pub(crate) fn presence(&self, id: SetId) -> Presence {
        self.presence.get(&id).copied().unwrap_or_default()
    }
}
