//! Finding out whether a link answers the reads that no manual shows, at the least cost in silence.

use std::sync::Arc;

use super::Client;
use super::report::Failure;
use crate::bus::{Handle, Presence, ReadSupport, RetryPolicy};
use crate::model::{Power, Role, Setting};
use crate::protocol::SetId;

/// So many other displays are asked whether they are on, in search of a second opinion.
const MOST_SOUGHT: usize = 2;

/// Has the link ask again for the reads that it has given up on.
pub(crate) fn ask_anew(bus: &Handle) {
    bus.memory(|memory| {
        memory.undocumented.ask_anew();
        memory.ignores_probe.clear();
        for record in memory.reads.values_mut() {
            record.ignored_by.clear();
        }
    });
}

/// What to tell the user of a link that answers only the documented reads.
pub(crate) fn documented_only(link: &str, model: &crate::model::Model) -> String {
    let documented = model
        .settings
        .iter()
        .filter(|it| it.is_readable() && !it.read_is_a_guess);
    let labels: Vec<String> = documented.map(|it| it.label.to_lowercase()).collect();
    format!(
        "The displays on {link} report only the values that their manual lists: {}. Other values are shown as last written. A scan or a backup asks again.",
        labels.join(", ")
    )
}

impl Client {
    /// Whether a write may be made to wait for this read.
    pub(super) fn is_likely_answered(&self, id: SetId, setting: &Setting) -> bool {
        !setting.read_is_a_guess
            || self
                .bus
                .memory(|memory| memory.undocumented.is_likely_answered(id))
    }

    pub(super) fn is_likely_ignored(&self, id: SetId, setting: &Setting) -> bool {
        !self.is_likely_answered(id, setting)
            && !self.bus.memory(|memory| memory.undocumented.is_untried())
    }

    pub(super) fn note_undocumented_answer(&self, id: SetId) {
        if self
            .bus
            .memory(|memory| memory.undocumented.note_answered(id))
        {
            self.bus.tell_of_reads(ReadSupport::Undocumented);
        }
    }

    /// The display is on, and is not starting.
    pub(super) fn note_undocumented_silence(&self, id: SetId, setting: &Setting) {
        let now = self.bus.now();
        if self
            .bus
            .memory(|memory| memory.undocumented.note_ignored(id, &setting.name, now))
        {
            self.bus.tell_of_reads(ReadSupport::DocumentedOnly);
        }
    }

    /// A display that was just switched may answer its power alone while it starts. One that
    /// answers another documented read has started.
    pub(super) async fn has_started(&mut self, id: SetId) -> bool {
        if !self.is_excused(id) {
            return true;
        }
        let model = self.bus.model();
        let mut settings = model.settings.iter();
        let other =
            settings.find(|it| it.is_readable() && !it.read_is_a_guess && !it.is(Role::Power));
        let Some(&frame) = other
            .map(|it| it.read_frames(id))
            .unwrap_or_default()
            .first()
        else {
            return false;
        };
        self.try_asking(id, frame, RetryPolicy::Tries(1))
            .await
            .is_ok()
    }

    async fn is_up(&mut self, id: SetId) -> bool {
        self.ask_power(id, RetryPolicy::Tries(1)).await == Ok(Some(Power::On))
            && self.has_started(id).await
    }

    /// `Some(true)` if it was answered, and `Some(false)` if it was ignored by a display that is up.
    async fn try_read(&mut self, id: SetId, setting: &Setting, tries: RetryPolicy) -> Option<bool> {
        let frame = *setting.read_frames(id).first()?;
        match self.try_asking(id, frame, tries).await {
            Ok(_) => {
                self.note_answered(id, setting);
                Some(true)
            }
            Err(failure) if Failure::is_silence(&failure) && self.is_up(id).await => Some(false),
            Err(_) => None,
        }
    }

    /// Once a day, a link that answers only the documented reads is asked this one all the same.
    pub(super) async fn retry_if_due(&mut self, id: SetId, setting: &Setting) {
        let may_answer = self.bus.presence(id) == Presence::Answering && !self.was_in_standby(id);
        let now = self.bus.now();
        if setting.read_is_a_guess
            && may_answer
            && self
                .bus
                .memory(|memory| memory.undocumented.take_retry(now))
            && self.try_read(id, setting, RetryPolicy::Tries(1)).await == Some(false)
        {
            self.bus.tell_of_reads(ReadSupport::DocumentedOnly);
        }
    }

    /// `first` has ignored enough to settle the matter for itself. A job reads one display through
    /// before the next, so it would take minutes to come to a second by itself.
    pub(super) async fn seek_second_opinion(&mut self, first: SetId) {
        let is_needed = self
            .bus
            .memory(|memory| memory.undocumented.needs_second_display(first));
        if !is_needed || std::mem::replace(&mut self.has_sought_second_opinion, true) {
            return;
        }
        // From the far end, since displays of one age tend to be neighbours.
        let mut others = self.bus.memory(|memory| memory.undocumented.roster.clone());
        others.retain(|id| {
            let is_away = matches!(
                self.bus.presence(*id),
                Presence::Silent | Presence::Starting
            );
            *id != first && !is_away && !self.was_in_standby(*id)
        });
        for id in others.into_iter().rev().take(MOST_SOUGHT) {
            if !self.is_up(id).await {
                continue;
            }
            let reads = self.other_reads(first);
            for setting in reads.iter().take(2) {
                match self.try_read(id, setting, RetryPolicy::Tries(2)).await {
                    Some(false) => self.note_undocumented_silence(id, setting),
                    Some(true) => return self.compare_firmware(id, reads.last()).await,
                    None => return,
                }
            }
            return;
        }
    }

    /// Asks `id` a read that another display has `ignored`. An answer shows that one to be older.
    async fn compare_firmware(&mut self, id: SetId, ignored: Option<&Arc<Setting>>) {
        if let Some(setting) = ignored
            && self.try_read(id, setting, RetryPolicy::Tries(2)).await == Some(false)
        {
            self.bus
                .memory(|memory| memory.read_record(&setting.name).ignored_by.insert(id));
        }
    }

    /// The undocumented reads, with those first that `id` has not been asked, since firmware may
    /// lack just a few.
    fn other_reads(&self, id: SetId) -> Vec<Arc<Setting>> {
        let mut settings = self.bus.model().settings.clone();
        settings.retain(|it| it.read_is_a_guess && it.is_readable());
        self.bus.memory(|memory| {
            settings.sort_by_key(|it| {
                (
                    memory.undocumented.has_ignored(id, &it.name),
                    !it.is(Role::Dimming),
                )
            });
        });
        settings
    }
}
