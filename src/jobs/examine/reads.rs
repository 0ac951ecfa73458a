//! Asking every read of the model once, and a second time only where that can tell us something.

use std::sync::Arc;
use std::time::Duration;

use super::Examiner;
use super::contact::Contact;
use crate::bus::{Answer, Halt, Handle, Presence, RetryPolicy};
use crate::jobs::report::Failure;
use crate::jobs::scan::halt_of;
use crate::jobs::{Cause, Client, Event, Outcome, Report, Subject};
use crate::model::{Kind, Power, Setting, Value};
use crate::protocol::SetId;

/// Once so many reads of a kind have been ignored twice, and none answered, silence is no surprise.
const IGNORED_TWICE: usize = 2;

/// On a line that loses every other exchange, one read in a hundred then passes for ignored.
const TRIES_AMID_LOSS: u8 = 6;

/// What became of a read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Answered,
    /// Answered with a value that the model does not list or allow.
    Odd,
    Refused,
    Ignored,
    Garbled,
    /// The test ended first.
    NotAsked,
}

impl Fate {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Answered => "answered",
            Self::Odd => "odd",
            Self::Refused => "refused",
            Self::Ignored => "ignored",
            Self::Garbled => "garbled",
            Self::NotAsked => "not asked",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Read {
    pub(crate) setting: Arc<Setting>,
    pub(crate) report: Report,
    /// How long the display took, beyond the time on the wire.
    pub(crate) delay: Option<Duration>,
}

fn is_odd(setting: &Setting, value: &Value) -> bool {
    match (&setting.kind, value) {
        // A measurement has no range.
        (Kind::Number(_), Value::Number(_)) if !setting.is_writable() => false,
        _ => !setting.accepts(value),
    }
}

impl Read {
    fn new(id: SetId, setting: &Arc<Setting>) -> Self {
        Self {
            setting: setting.clone(),
            report: Report::new(id, Subject::Read(setting.clone()), Outcome::Ok, None),
            delay: None,
        }
    }

    fn failed(self, failure: Failure) -> Self {
        Self {
            report: self.report.failed(failure),
            ..self
        }
    }

    pub(super) async fn ask(bus: &Handle, id: SetId, setting: &Arc<Setting>, tries: u8) -> Self {
        let mut read = Self::new(id, setting);
        let mut data = Vec::new();
        for frame in setting.read_frames(id) {
            let answer = bus.ask(frame, RetryPolicy::Tries(tries)).await;
            if let Answer::Reply { frame, delay, .. } = answer {
                read.delay = read.delay.max(delay);
                data.extend(setting.data_in(frame));
            }
            if let Some(failure) = Failure::of(&answer) {
                return read.failed(failure);
            }
        }
        read.report.value = Some(setting.decode(&data));
        read
    }

    pub(crate) fn fate(&self) -> Fate {
        match (&self.report.value, &self.report.cause) {
            (Some(value), _) if is_odd(&self.setting, value) => Fate::Odd,
            (Some(_), _) => Fate::Answered,
            (None, Some(Cause::Refused)) => Fate::Refused,
            (None, Some(Cause::Garbled)) => Fate::Garbled,
            (None, Some(Cause::Silence | Cause::Unreadable | Cause::Standby)) => Fate::Ignored,
            (None, _) => Fate::NotAsked,
        }
    }

    /// Its name, its value, what became of it and how long that took.
    pub(crate) fn cells(&self) -> [String; 4] {
        let delay = self.delay.map(|it| format!("{} ms", it.as_millis()));
        [
            self.setting.name.to_string(),
            self.report.show(self.report.value.as_ref()),
            self.fate().word().into(),
            delay.unwrap_or_default(),
        ]
    }

    fn halt(&self) -> Option<Halt> {
        match &self.report.cause {
            Some(Cause::Cancelled) => Some(Halt::Cancelled),
            Some(Cause::LinkDown(reason)) => Some(Halt::LinkDown(reason.clone())),
            _ => None,
        }
    }
}

impl Examiner<'_> {
    /// Whether one silence settles it: the line loses nothing, and the display has ignored all
    /// such reads so far.
    fn expects_silence(&self, setting: &Setting) -> bool {
        let reads = self.found.reads.iter();
        let mut alike = reads.filter(|it| it.setting.read_is_a_guess == setting.read_is_a_guess);
        self.found.timing.lost == 0
            && alike.clone().count() >= IGNORED_TWICE
            && alike.all(|it| it.fate() == Fate::Ignored)
    }

    /// `None` if the display no longer answers anything.
    async fn read(
        &mut self,
        contact: &Contact,
        setting: &Arc<Setting>,
    ) -> Result<Option<Read>, Halt> {
        let mut read = Read::ask(self.bus, contact.id, setting, 1).await;
        let is_in_doubt = match read.fate() {
            Fate::Ignored => !self.expects_silence(setting),
            fate => fate == Fate::Garbled,
        };
        if is_in_doubt {
            let is_clean = self.found.timing.lost == 0 && read.fate() == Fate::Ignored;
            read = Read::ask(
                self.bus,
                contact.id,
                setting,
                if is_clean { 1 } else { TRIES_AMID_LOSS },
            )
            .await;
            self.found.timing.lost += usize::from(read.report.value.is_some());
        }
        if let Some(halt) = read.halt() {
            return Err(halt);
        }

        if read.fate() == Fate::Ignored {
            if halt_of(self.bus.ask(contact.read, RetryPolicy::USUAL).await)? == Answer::Silence {
                return Ok(None);
            }
            read.report.cause = Some(match self.found.power() {
                Some(Power::Off) => Cause::Standby,
                _ => Cause::Unreadable,
            });
        }
        Ok(Some(read))
    }

    /// Every readable setting gets a row, however it ends.
    pub(super) async fn read_everything(&mut self, contact: &Contact) -> Result<(), Halt> {
        let mut settings = self.bus.model().settings.clone();
        settings.retain(|it| it.is_readable());
        settings.sort_by_key(|it| it.read_is_a_guess);
        self.found.reads.clear();

        let mut result = Ok(());
        for (at, setting) in settings.iter().enumerate() {
            let share = 0.15 + 0.85 * at as f32 / settings.len() as f32;
            self.stage(format!("Reading {}", setting.label), share);
            match self.read(contact, setting).await {
                Ok(Some(read)) => self.found.reads.push(read),
                ended => {
                    result = ended.map(drop);
                    break;
                }
            }
        }

        let cause = result.clone().err().map_or(Cause::GivenUp, Cause::from);
        for setting in &settings[self.found.reads.len()..] {
            let skipped = Read::new(contact.id, setting).failed(Failure::skipped(cause.clone()));
            self.found.reads.push(skipped);
        }
        self.found.timing.is_contested = self.bus.is_contested();
        result
    }

    /// Tells the link and its owner what was answered, unless that was in another model's terms.
    /// The answers go first, so that a few ignored reads cannot pass for all.
    pub(super) async fn teach_link(&self, id: SetId) {
        if !self.found.speaks_like(&self.found.given) || !self.found.is_complete() {
            return;
        }
        let mut client = Client::new(self.bus);
        self.bus.set_presence(id, Presence::Answering);
        let power = self.found.power();
        if let Some(power) = power {
            client.note_standby(id, power == Power::Off);
        }

        let reads = self.found.reads.iter();
        for read in reads.clone().filter(|it| it.report.value.is_some()) {
            client.note_answered(id, &read.setting);
            (self.tell)(Event::Seen(read.report.clone()));
        }
        if power == Some(Power::On) && client.has_started(id).await {
            for read in reads.filter(|it| it.fate() == Fate::Ignored) {
                client.note_ignored(id, &read.setting, power, true);
            }
        }
    }
}
