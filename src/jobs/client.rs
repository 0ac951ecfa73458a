//! One job's questions to its displays, and its record of which of them still answer.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::{Duration, Instant};

use super::first_read::Spent;
use super::report::Failure;
use super::{Cause, Outcome, Report};
use crate::bus::{Answer, Handle, Presence, RetryPolicy};
use crate::protocol::{Frame, SetId};

/// The rest between two questions to a display that the user has asked us to wait for.
const WAITING_PAUSE: Duration = Duration::from_secs(1);
/// A display may answer for a moment after a switch, and only then go deaf. Not after this long.
pub(super) const DEAF_BY: Duration = Duration::from_secs(5);

/// One job's dealings with its displays. A display that falls silent is asked nothing more.
pub(super) struct Client {
    pub(super) bus: Handle,
    pub(super) given_up: HashSet<SetId>,
    /// Writes that went out unanswered, and that will be sent again.
    pub(super) unanswered: Vec<Report>,
    pub(super) heard: BTreeSet<SetId>,
    /// How many reads in a row each display has ignored while it reported power off.
    pub(super) ignored_in_standby: HashMap<SetId, u8>,
    /// For displays that may ignore the probe just now, a question that they would answer.
    pub(super) stand_in_probes: HashMap<SetId, Frame>,
    /// The display whose silence showed that the whole chain is silent. Nothing more is asked then.
    pub(super) silent_witness: Option<SetId>,
    pub(super) spent: Spent,
    pub(super) has_sought_second_opinion: bool,
    /// Until then a refused switch is asked again. It is counted from the job's first.
    pub(super) refusals_pass_by: Option<Instant>,
    /// Until then, a silent display is taken to be starting.
    waits_until: Instant,
}

impl Client {
    pub(super) fn new(bus: &Handle) -> Self {
        // A display counts as silent only once the wait is over, so an earlier job has used it up.
        let wait = if bus.memory(|memory| memory.is_any_silent()) {
            Duration::ZERO
        } else {
            bus.config().wait
        };
        Self {
            bus: bus.clone(),
            given_up: HashSet::new(),
            unanswered: Vec::new(),
            heard: BTreeSet::new(),
            ignored_in_standby: HashMap::new(),
            stand_in_probes: HashMap::new(),
            silent_witness: None,
            spent: Spent::default(),
            has_sought_second_opinion: false,
            refusals_pass_by: None,
            waits_until: bus.now() + wait,
        }
    }

    /// One that never waits for a silent display, whatever the user has allowed for that.
    pub(super) fn impatient(bus: &Handle) -> Self {
        Self {
            waits_until: bus.now(),
            ..Self::new(bus)
        }
    }

    /// Asks, and draws no conclusion from silence.
    pub(super) async fn try_asking(
        &mut self,
        id: SetId,
        frame: Frame,
        policy: RetryPolicy,
    ) -> Result<Frame, Failure> {
        if let Some(witness) = self.silent_witness {
            return Err(Failure::skipped(Cause::ChainSilent(witness)));
        }
        if self.given_up.contains(&id) {
            return Err(Failure::skipped(Cause::GivenUp));
        }
        let answer = self.bus.ask(frame, policy).await;
        let failure = Failure::of(&answer);
        let Answer::Reply { frame: reply, .. } = answer else {
            return Err(failure.unwrap_or(Failure::no_reply(Cause::Silence)));
        };
        self.heard.insert(id);
        // Models share many commands, so only the probe tells whether the model fits.
        let is_refusing = if frame == self.bus.model().probe_frame(id) {
            reply.is_refusal()
        } else {
            self.bus.presence(id) == Presence::Refusing
        };
        let presence = if is_refusing {
            Presence::Refusing
        } else {
            Presence::Answering
        };
        self.bus.set_presence(id, presence);
        failure.map_or(Ok(reply), Err)
    }

    /// Whether the user's wait for silent displays is still running.
    pub(super) fn is_waiting(&self) -> bool {
        self.bus.now() < self.waits_until
    }

    /// Asks a question that is harmless to repeat, until it is answered or the wait is over.
    pub(super) async fn keep_asking(
        &mut self,
        id: SetId,
        frame: Frame,
        policy: RetryPolicy,
    ) -> Result<Frame, Failure> {
        let mut result = self.try_asking(id, frame, policy).await;
        while self.is_waiting() && result.as_ref().is_err_and(Failure::is_silence) {
            self.bus.set_presence(id, Presence::Starting);
            let left = self.waits_until - self.bus.now();
            self.bus.sleep(left.min(WAITING_PAUSE)).await;
            let again = self.try_asking(id, frame, RetryPolicy::Tries(1)).await;
            result = again.map_err(Failure::after_sending);
        }
        result
    }

    /// Probes a display until it answers or the wait is over. With no wait, nothing is sent.
    pub(super) async fn wait_for_answer(&mut self, id: SetId) {
        if self.is_waiting() {
            let probe = self.probe_frame(id);
            // Whatever comes of it, the command that follows has the last word.
            let _ = self.keep_asking(id, probe, RetryPolicy::Tries(1)).await;
        }
    }

    /// Asks, and gives the display up if it does not answer.
    pub(super) async fn ask(
        &mut self,
        id: SetId,
        frame: Frame,
        policy: RetryPolicy,
    ) -> Result<Frame, Failure> {
        self.try_asking(id, frame, policy)
            .await
            .map_err(|failure| self.conclude(id, failure))
    }

    /// Whether the display may be deaf with good reason.
    pub(super) fn is_excused(&self, id: SetId) -> bool {
        let now = self.bus.now();
        self.bus
            .memory(|memory| memory.excuses.get(&id).is_some_and(|it| now < it.until))
    }

    /// Notes that the display has dealt with something other than power, as one that has started does.
    pub(super) fn note_working(&mut self, id: SetId) {
        self.ignored_in_standby.remove(&id);
        let now = self.bus.now();
        self.bus.memory(|memory| {
            let excuse = memory.excuses.get(&id);
            if excuse.is_some_and(|it| now >= it.since + DEAF_BY) {
                memory.excuses.remove(&id);
            }
        });
    }

    /// Gives a display up if `failure` shows that it does not answer.
    pub(super) fn conclude(&mut self, id: SetId, mut failure: Failure) -> Failure {
        if !matches!(failure.cause, Cause::Silence | Cause::Garbled) {
            return failure;
        }
        self.given_up.insert(id);
        if failure.is_silence() && self.is_excused(id) {
            self.bus.set_presence(id, Presence::Starting);
            failure.cause = Cause::Starting;
        } else {
            self.bus.set_presence(id, Presence::Silent);
            // What answers to this ID next may be another panel.
            self.bus.memory(|memory| {
                memory.undocumented.forget_display(id);
                memory.ignores_probe.remove(&id);
                for record in memory.reads.values_mut() {
                    record.ignored_by.remove(&id);
                }
            });
        }
        failure
    }

    pub(super) fn ignores_probe(&self, id: SetId) -> bool {
        self.bus.memory(|memory| memory.ignores_probe.contains(&id))
    }

    /// The harmless read that shows whether this display is there.
    pub(super) fn probe_frame(&self, id: SetId) -> Frame {
        let model = self.bus.model();
        let spare = model
            .spare_probe_frame(id)
            .filter(|_| self.ignores_probe(id));
        spare.unwrap_or_else(|| model.probe_frame(id))
    }

    /// Whether a display that has ignored the probe answers another read, and is there after all.
    pub(super) async fn answers_otherwise(&mut self, id: SetId) -> bool {
        let model = self.bus.model();
        let Some(spare) = model.spare_probe_frame(id) else {
            return false;
        };
        self.given_up.remove(&id);
        if self.ask(id, spare, RetryPolicy::Tries(1)).await.is_err() {
            return false;
        }
        // It may have been deaf until just now.
        let again = self
            .try_asking(id, model.probe_frame(id), RetryPolicy::Tries(1))
            .await;
        if again.as_ref().is_err_and(Failure::is_silence) {
            self.bus.memory(|memory| memory.ignores_probe.insert(id));
        }
        true
    }

    /// Whether the display answers the model's harmless probe. A refusal is an answer too.
    pub(super) async fn probe(&mut self, id: SetId, policy: RetryPolicy) -> Result<(), Failure> {
        match self.ask(id, self.probe_frame(id), policy).await {
            Err(failure) if failure.outcome != Outcome::Refused => Err(failure),
            _ => Ok(()),
        }
    }
}
