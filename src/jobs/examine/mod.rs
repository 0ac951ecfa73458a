//! The display test: what one display makes of its model's reads, and what that means.
//!
//! [`examine`] only reads. It asks every read itself, whatever the link has given up on, and for
//! that while sets the link's time-out and pause to what the display needs. So reserve the link.

mod conclusions;
mod contact;
mod finding;
mod reads;
mod standby;
mod timing;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use finding::{Finding, Grade, LinkFix, Ruling};
pub(crate) use reads::{Fate, Read};
pub(crate) use standby::{Startup, read_in_standby, time_startup};

use super::{Event, Tell, ask_anew};
use crate::bus::{Halt, Handle, longest_wait};
use crate::link::Config;
use crate::model::{Model, Power, Role, Setting, Value};
use crate::protocol::SetId;
use timing::Timing;

/// Which display to test, and what may be taken for granted.
#[derive(Clone)]
pub(crate) struct TestOptions {
    /// `None` takes the first that answers.
    pub(crate) id: Option<SetId>,
    /// Someone has chosen the link's model. It is tried first, and it is a fault if it is wrong.
    pub(crate) is_model_given: bool,
    pub(crate) models: Vec<Arc<Model>>,
    /// `None` tries the usual rates.
    pub(crate) baud: Option<u32>,
}

/// All that the reads have shown.
#[derive(Clone)]
pub(crate) struct Examination {
    options: TestOptions,
    /// The link as it was set.
    pub(crate) given: Config,
    /// The same, with the model and the baud rate that the display answers to.
    pub(crate) config: Config,
    is_model_a_guess: bool,
    /// The display that answered.
    pub(crate) id: Option<SetId>,
    /// What a scan found, if one was needed.
    neighbours: Vec<SetId>,
    scan_warning: Option<String>,
    timing: Timing,
    pub(crate) reads: Vec<Read>,
    /// Why it ended early.
    pub(crate) halt: Option<Halt>,
}

impl Examination {
    /// What the display reported, if its model allows that value.
    pub(crate) fn value(&self, setting: &Setting) -> Option<&Value> {
        let mut reads = self.reads.iter();
        let read = reads.find(|it| it.setting.name == setting.name && it.fate() == Fate::Answered);
        read?.report.value.as_ref()
    }

    pub(crate) fn value_of(&self, role: Role) -> Option<&Value> {
        self.value(self.config.model.role(role)?)
    }

    pub(crate) fn power(&self) -> Option<Power> {
        self.value_of(Role::Power)?.power()
    }

    /// Whether a display was asked everything, and was still there at the end.
    pub(crate) fn is_complete(&self) -> bool {
        let is_whole = self.reads.iter().all(|it| it.fate() != Fate::NotAsked);
        self.halt.is_none() && is_whole && self.reads.iter().any(|it| it.report.value.is_some())
    }

    /// Whether a link that is set like this hears the display at all.
    pub(crate) fn is_reached_by(&self, config: &Config) -> bool {
        self.speaks_like(config) && self.slowest() < longest_wait(config.timeout)
    }

    fn speaks_like(&self, config: &Config) -> bool {
        config.model == self.config.model && config.baud == self.config.baud
    }

    /// The link's settings with every cure applied.
    pub(crate) fn cured(&self) -> Config {
        let fixes = self.findings().into_iter().filter_map(|it| it.fix);
        fixes.fold(self.config.clone(), |config, fix| fix.applied_to(config))
    }

    fn slowest(&self) -> Duration {
        let of_reads = self.reads.iter().filter_map(|it| it.delay);
        of_reads.fold(self.timing.slowest(), Duration::max)
    }
}

struct Examiner<'a> {
    bus: &'a Handle,
    tell: Tell<'a>,
    found: Examination,
}

impl Examiner<'_> {
    fn stage(&self, text: impl Into<String>, share: f32) {
        (self.tell)(Event::Stage(text.into(), share));
    }

    async fn run(&mut self) -> Result<(), Halt> {
        let Some(mut contact) = self.find_display().await? else {
            return Ok(());
        };
        self.found.id = Some(contact.id);
        self.time(&contact).await?;
        self.read_everything(&contact).await?;

        // Kindred models share some reads, so the wrong one shows only in what is refused.
        if self.may_be_of_kindred_model()
            && self.detect_kindred_model().await?
            && let Some(anew) = self.contact(contact.id).await?
        {
            contact = anew;
            self.read_everything(&contact).await?;
        }
        self.teach_link(contact.id).await;
        Ok(())
    }
}

/// Tests one display with reads alone. The link ends up set as it was, but for a pause that the
/// display has shown to need, which the link would have come to by itself.
pub(crate) async fn examine(bus: &Handle, options: TestOptions, tell: Tell<'_>) -> Examination {
    let given = bus.config();
    let pause = bus.pause_in_force();
    ask_anew(bus);

    let found = Examination {
        options,
        given: given.clone(),
        config: given.clone(),
        is_model_a_guess: false,
        id: None,
        neighbours: Vec::new(),
        scan_warning: None,
        timing: Timing::default(),
        reads: Vec::new(),
        halt: None,
    };
    let mut examiner = Examiner { bus, tell, found };
    let halt = examiner.run().await.err();
    // Lost replies can hide the pattern from the timing. The retries then find it.
    if bus.pause_in_force() > given.pause.max(pause) && !examiner.found.reads.is_empty() {
        examiner.found.timing.needed_pause = Some(bus.pause_in_force());
    }
    let found = Examination {
        halt,
        ..examiner.found
    };

    bus.use_timeout(given.timeout);
    bus.use_pause(pause.max(found.timing.needed_pause.unwrap_or_default()));
    if !found.speaks_like(&given) {
        bus.uncancellable().settle().await;
        bus.retune(given.model, given.baud);
    }
    found
}

#[cfg(test)]
mod tests;
