//! Finds the true cause of a silence or a refusal with a few more questions.
//!
//! They are asked only after a failure, so a kind line pays nothing for them.

use super::report::Failure;
use super::{Cause, Client, Outcome};
use crate::bus::{Presence, RetryPolicy};
use crate::model::{Power, Role};
use crate::protocol::SetId;

impl Client {
    /// Gives the display up if it does not answer, and names the cause as well as it can be known.
    pub(super) async fn diagnose(&mut self, id: SetId, failure: Failure) -> Failure {
        let mut failure = self.conclude(id, failure);
        let is_unexplained = failure.is_silence()
            || (failure.cause == Cause::Starting && self.has_witness_before_any_start(id));
        if is_unexplained && let Some(witness) = self.find_silent_witness(id).await {
            self.give_up_chain(witness);
            failure.cause = Cause::ChainSilent(witness);
        } else if failure.cause == Cause::Refused && self.model_looks_wrong(id).await {
            failure.cause = Cause::WrongModel;
        }
        failure
    }

    /// Asks for the display's power, or probes it if its model cannot tell. `None` if it answers, but
    /// its model has no read for power, or the answer is neither on nor off.
    pub(super) async fn ask_power(
        &mut self,
        id: SetId,
        policy: RetryPolicy,
    ) -> Result<Option<Power>, Failure> {
        let model = self.bus.model();
        let setting = model
            .readable(Role::Power)
            .filter(|it| it.name != model.probe.name || !self.ignores_probe(id));
        let frame = setting
            .and_then(|setting| setting.read_frames(id).first().copied())
            .unwrap_or_else(|| self.probe_frame(id));
        let value = match self.keep_asking(id, frame, policy).await {
            Ok(reply) => setting.map(|setting| setting.decode(&setting.data_in(reply))),
            Err(failure) if failure.outcome == Outcome::Refused => None,
            Err(failure) => return Err(failure),
        };
        let power = value.and_then(|value| value.power());
        if let Some(power) = power {
            self.note_standby(id, power == Power::Off);
        }
        Ok(power)
    }

    pub(super) fn note_standby(&self, id: SetId, is_in_standby: bool) {
        self.bus
            .memory(|memory| memory.note_standby(id, is_in_standby));
    }

    pub(super) fn was_in_standby(&self, id: SetId) -> bool {
        self.bus.memory(|memory| memory.in_standby.contains(&id))
    }

    /// The displays other than `silent` that would answer if the link were sound, in order of ID.
    fn witnesses(&self, silent: SetId) -> Vec<SetId> {
        let would_answer = |id: &SetId| {
            let was_answering = match self.bus.presence(*id) {
                Presence::Answering | Presence::Refusing => true,
                Presence::Unknown => self.bus.memory(|memory| memory.cut_off.contains(id)),
                Presence::Starting | Presence::Silent => false,
            };
            let is_awake = self.heard.contains(id) || !self.was_in_standby(*id);
            self.stand_in_probes.contains_key(id) || (was_answering && is_awake)
        };
        let others = SetId::LAST.up_to().filter(|id| *id != silent);
        others
            .filter(|id| !self.is_excused(*id))
            .filter(would_answer)
            .collect()
    }

    /// Whether some display should answer even if every starting one holds the chain up.
    fn has_witness_before_any_start(&self, silent: SetId) -> bool {
        self.witnesses(silent).first().is_some_and(|first| {
            self.heard.contains(first) && !first.up_to().any(|id| self.is_excused(id))
        })
    }

    /// A display that has answered before and does not now, unless another still does.
    async fn find_silent_witness(&mut self, silent: SetId) -> Option<SetId> {
        // The first is nearest to us, and the last is least likely to share its fate. With the
        // usual time-out, these tries leave the link blamed within 8 s of the cut.
        let (asked, policy) = match self.witnesses(silent)[..] {
            [first, .., last] => (vec![first, last], RetryPolicy::Tries(2)),
            [only] => (vec![only], RetryPolicy::USUAL),
            [] => {
                // The cut came while the job was still at its first display.
                let has_fallen =
                    |id: &&SetId| **id != silent && self.bus.presence(**id) == Presence::Silent;
                (
                    vec![*self.heard.iter().find(has_fallen)?],
                    RetryPolicy::Tries(1),
                )
            }
        };
        for &id in &asked {
            let stand_in = self.stand_in_probes.get(&id).copied();
            let frame = stand_in.unwrap_or_else(|| self.probe_frame(id));
            let failure = Failure::of(&self.bus.ask(frame, policy).await);
            if !failure.as_ref().is_some_and(Failure::is_silence) {
                return None;
            }
        }
        for &id in &asked {
            self.bus.set_presence(id, Presence::Silent);
        }
        let answered_this_job = asked.iter().find(|id| self.heard.contains(id));
        answered_this_job.or(asked.first()).copied()
    }

    /// Nothing is known of the displays behind a silent link, so none of them counts as answering.
    fn give_up_chain(&mut self, witness: SetId) {
        self.silent_witness = Some(witness);
        for id in SetId::LAST.up_to() {
            if matches!(
                self.bus.presence(id),
                Presence::Answering | Presence::Refusing
            ) {
                self.bus.memory(|memory| memory.cut_off.insert(id));
                self.bus.set_presence(id, Presence::Unknown);
            }
        }
    }

    /// Whether the display refuses the probe too, and no display of the link has ever taken it.
    async fn model_looks_wrong(&mut self, id: SetId) -> bool {
        let model = self.bus.model();
        let was_taken = self
            .bus
            .memory(|memory| !memory.read_record(&model.probe.name).answered_by.is_empty());
        if was_taken {
            return false;
        }
        if self.bus.presence(id) != Presence::Refusing {
            let probe = model.probe_frame(id);
            if self
                .try_asking(id, probe, RetryPolicy::Tries(1))
                .await
                .is_ok()
            {
                self.note_answered(id, &model.probe);
            }
        }
        self.bus.presence(id) == Presence::Refusing
    }
}
