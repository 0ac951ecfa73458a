//! Getting a first answer out of the display, and its model and baud rate if need be.

use std::sync::Arc;
use std::time::Duration;

use super::{Examiner, Fate};
use crate::bus::{Answer, Halt, RetryPolicy};
use crate::jobs::scan::halt_of;
use crate::jobs::{Depth, detect, scan_to};
use crate::model::{Model, Power};
use crate::protocol::{Frame, SetId};

/// The time-out until the display has been timed. A binary reply that came after its wait would
/// pass for a quick answer to the next question, and a quick display pays nothing for it.
pub(super) const PATIENT: Duration = Duration::from_secs(2);
/// How many documented reads are tried. A display may lack the probe.
const MOST_READS: usize = 3;

/// A display, and a read that it answers.
pub(super) struct Contact {
    pub(super) id: SetId,
    pub(super) read: Frame,
}

impl Examiner<'_> {
    pub(super) async fn contact(&self, id: SetId) -> Result<Option<Contact>, Halt> {
        let model = self.bus.model();
        let documented = model.settings.iter();
        let others = documented.filter(|it| !it.read_is_a_guess && it.name != model.probe.name);
        let others = others.filter_map(|it| it.read_frames(id).first().copied());
        let probe = model.probe_frame(id);
        let reads: Vec<Frame> = [probe].into_iter().chain(others).take(MOST_READS).collect();

        self.stage(format!("Asking display {id}"), 0.0);
        let own = self.bus.config().timeout;
        self.bus.use_timeout(own.max(PATIENT));
        for read in reads {
            let mut answer = halt_of(self.bus.ask(read, RetryPolicy::Tries(1)).await)?;
            self.bus.use_timeout(own);
            if answer == Answer::Garbled {
                answer = halt_of(self.bus.ask(read, RetryPolicy::USUAL).await)?;
            }
            if let Answer::Reply { .. } = answer {
                return Ok(Some(Contact { id, read }));
            }
        }
        Ok(None)
    }

    /// Leaves the bus tuned to what it finds.
    async fn detect(&mut self, models: &[Arc<Model>], baud: Option<u32>) -> Result<bool, Halt> {
        let found = detect(self.bus, models, baud, Depth::Usual, &|| {}, self.tell).await?;
        if let Some(found) = &found {
            self.found.config.model = found.model.clone();
            self.found.config.baud = found.baud;
            self.found.is_model_a_guess = found.is_guess;
        }
        Ok(found.is_some())
    }

    pub(super) async fn find_display(&mut self) -> Result<Option<Contact>, Halt> {
        let options = self.found.options.clone();
        let likely = options.id.unwrap_or(SetId::FIRST);

        let starting_until = self.bus.now() + self.found.given.wait;
        let mut is_worth_asking = options.is_model_given;
        while is_worth_asking {
            if let Some(contact) = self.contact(likely).await? {
                return Ok(Some(contact));
            }
            is_worth_asking = self.bus.now() < starting_until;
        }

        // Among models that fit equally well, the first is taken.
        let mut models = options.models;
        models.sort_by_key(|it| *it != self.found.given.model);
        if !self.detect(&models, options.baud).await? {
            return Ok(None);
        }
        let was_asked = options.is_model_given && self.found.speaks_like(&self.found.given);
        if !was_asked
            && likely <= self.found.config.model.highest_id
            && let Some(contact) = self.contact(likely).await?
        {
            return Ok(Some(contact));
        }

        let survey = scan_to(self.bus, Depth::Usual, &|| {}, self.tell).await;
        self.found.neighbours = survey.found.union(&survey.shared).copied().collect();
        if let Some(halt) = survey.halt {
            return Err(halt);
        }
        self.found.scan_warning = survey.warning();
        let mut ids = self.found.neighbours.iter().copied();
        match ids.find(|id| options.id.is_none_or(|wanted| wanted == *id)) {
            Some(id) => self.contact(id).await,
            None => Ok(None),
        }
    }

    /// A display in standby may refuse anything.
    pub(super) fn may_be_of_kindred_model(&self) -> bool {
        let found = &self.found;
        found.options.is_model_given
            && found.speaks_like(&found.given)
            && found.power() != Some(Power::Off)
            && found.reads.iter().any(|it| it.fate() == Fate::Refused)
    }

    /// Returns whether another model of the family fits exactly. The bus is then tuned to it.
    pub(super) async fn detect_kindred_model(&mut self) -> Result<bool, Halt> {
        let own = self.found.config.clone();
        let mut kin = self.found.options.models.clone();
        kin.retain(|it| it.family == own.model.family);
        self.detect(&kin, Some(own.baud)).await?;

        if self.found.is_model_a_guess {
            self.found.is_model_a_guess = false;
            self.bus.retune(own.model.clone(), own.baud);
            self.found.config.model = own.model.clone();
        }
        Ok(self.found.config.model != own.model)
    }
}
