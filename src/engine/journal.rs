//! The one place that notes what each write overwrites, whoever asked for it.
//!
//! A value that is known costs nothing. One that is not is read by the writing job itself, just
//! before the write. The journal is off unless [`Engine::with_journal`] turns it on.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::trail::{Destination, Overwritten, Trail, Trails};
use super::work::Part;
use super::{Debt, Engine};
use crate::bus::Handle;
use crate::jobs::{Cause, Change, Report};
use crate::link::Config;
use crate::model::{Role, Setting, Value};
use crate::project::{DisplayKey, LinkKey};
use crate::protocol::SetId;

type Place = (DisplayKey, Arc<str>);

/// What the next write of a setting will overwrite.
#[derive(Clone)]
enum Held {
    Known(Value),
    ToBeRead,
    Unreadable,
}

impl Held {
    fn value(&self) -> Option<&Value> {
        match self {
            Self::Known(value) => Some(value),
            Self::ToBeRead | Self::Unreadable => None,
        }
    }
}

/// What may change a display without saying how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Untracked {
    Keys,
    Actions,
    Bytes,
}

#[derive(Default)]
pub(super) struct Journal {
    is_on: bool,
    /// All that was overwritten since connecting.
    found: Trail,
    trails: Trails,
    /// An entry counts only while a lasting write of its setting is on its way.
    held: HashMap<Place, Held>,
    /// Settings that were tried out while their own value was not known.
    tried_unread: HashSet<Place>,
    /// With no ID, it went to the whole link.
    untracked: BTreeMap<(LinkKey, Option<SetId>, Untracked), Destination>,
}

impl Journal {
    pub(super) fn follow(&mut self, trail: &Trail) {
        self.trails.add(trail);
    }

    pub(super) fn note_read(&mut self, key: DisplayKey, setting: &Setting) {
        self.tried_unread.remove(&(key, setting.name.clone()));
    }

    pub(super) fn rename(&mut self, link: LinkKey, before: &Config, now: &Config) {
        let before = Destination::of(before);
        self.trails.amend(|entry| {
            if entry.display.link == link && entry.destination == before {
                entry.destination = Destination::of(now);
            }
        });
        for ((own, ..), destination) in &mut self.untracked {
            if *own == link && *destination == before {
                *destination = Destination::of(now);
            }
        }
    }
}

/// What a job is to read before it writes: each setting, and whether its read is due.
pub(super) struct FirstReads(Vec<((SetId, Arc<str>), bool)>);

impl FirstReads {
    pub(super) fn hand_to(self, bus: &Handle) {
        bus.memory(|memory| {
            let due = memory.first_reads.get_or_insert_default();
            for (subject, is_due) in self.0 {
                if is_due {
                    due.insert(subject);
                } else {
                    due.remove(&subject);
                }
            }
        });
    }
}

fn key_of(link: LinkKey, change: &Change) -> DisplayKey {
    DisplayKey {
        link,
        id: change.id,
    }
}

impl Engine {
    pub(crate) fn with_journal(mut self) -> Self {
        self.journal.is_on = true;
        self.journal.trails.add(&self.journal.found);
        self
    }

    /// All that was overwritten since connecting, with the values that were found.
    pub(crate) fn found(&self) -> &Trail {
        &self.journal.found
    }

    fn held(&self, key: DisplayKey, setting: &Setting) -> Held {
        if self.is_being_overwritten(key, setting)
            && let Some(held) = self.journal.held.get(&(key, setting.name.clone()))
        {
            return held.clone();
        }
        if let Some(value) = self.own_value(key, setting) {
            return Held::Known(value.clone());
        }
        let entry = self.live.entry(key, &setting.name);
        let failed_read = entry.and_then(|entry| entry.failed_read.as_ref());
        if !setting.is_readable() || failed_read.is_some_and(Report::is_lack) {
            Held::Unreadable
        } else {
            Held::ToBeRead
        }
    }

    /// The value that a display is to have: the lasting one on its way, or else its own.
    pub(crate) fn meant_value(&self, key: DisplayKey, setting: &Setting) -> Option<&Value> {
        if self.is_being_overwritten(key, setting) {
            let (_, value) = self.live.entry(key, &setting.name)?.pending.as_ref()?;
            return value.as_ref();
        }
        self.own_value(key, setting)
    }

    fn input_setting(&self, link: LinkKey) -> Option<&Arc<Setting>> {
        self.links.config(link)?.model.writable(Role::Input)
    }

    /// The displays that are about to show another input than the one whose values are known.
    fn switching(&self, parts: &[Part]) -> HashSet<DisplayKey> {
        let mut switching = HashSet::new();
        for (link, change) in parts.iter().flat_map(Part::changes) {
            let key = key_of(link, change);
            let Some(input) = self.input_setting(link) else {
                continue;
            };
            let entry = self.live.entry(key, &input.name);
            let wanted = if change.setting.is(Role::Input) {
                change.value.as_ref()
            } else {
                entry.and_then(|entry| entry.pending.as_ref()?.1.as_ref())
            };
            if wanted.is_some() && wanted != self.live.confirmed(key, &input.name) {
                switching.insert(key);
            }
        }
        switching
    }

    /// Notes what lasting work is about to overwrite, and gives what each part is to read first.
    pub(super) fn prepare_to_overwrite(&mut self, parts: &[Part]) -> Vec<FirstReads> {
        if !self.journal.is_on {
            return Vec::new();
        }
        let switching = self.switching(parts);
        let mut all = Vec::new();
        for part in parts {
            let mut reads = Vec::new();
            for (link, change) in part.changes() {
                let key = key_of(link, change);
                let setting = &change.setting;
                if setting.is(Role::Clock) {
                    continue;
                }
                let mut held = self.held(key, setting);
                if setting.is_kept_per_input() {
                    if switching.contains(&key) && matches!(held, Held::Known(_)) {
                        held = if setting.is_readable() {
                            Held::ToBeRead
                        } else {
                            Held::Unreadable
                        };
                    }
                    if let Some(input) = self.input_setting(link)
                        && !self.is_being_overwritten(key, setting)
                        && matches!(self.held(key, input), Held::ToBeRead)
                    {
                        reads.push(((key.id, input.name.clone()), true));
                    }
                }
                let is_due = matches!(held, Held::ToBeRead);
                reads.push(((key.id, setting.name.clone()), is_due));
                self.journal.held.insert((key, setting.name.clone()), held);
            }
            all.push(FirstReads(reads));
        }
        all
    }

    /// What a loan goes back to may be the project's value, which must not pass for a found one.
    pub(super) fn prepare_to_try(&mut self, parts: &[Part]) {
        for (link, change) in parts.iter().flat_map(Part::changes) {
            let key = key_of(link, change);
            if self.live.known(key, &change.setting.name).is_none() {
                let place = (key, change.setting.name.clone());
                self.journal.tried_unread.insert(place);
            }
        }
    }

    pub(super) fn note_first_read(&mut self, key: DisplayKey, report: &Report) {
        let held = report.value.clone().map_or(Held::Unreadable, Held::Known);
        let place = (key, report.subject.name().into());
        self.journal.held.insert(place, held);
    }

    /// A write has gone out. `config` is its link as it was when the work began.
    pub(super) fn note_overwrite(
        &mut self,
        key: DisplayKey,
        config: &Config,
        report: &Report,
        trail: Option<&Trail>,
    ) {
        let (Some(setting), Some(new)) = (report.subject.setting(), report.wanted()) else {
            return;
        };
        // An old time would be a wrong one.
        if setting.is(Role::Clock) {
            return;
        }
        let place = (key, setting.name.clone());
        let before = self.journal.held.get(&place);
        let old = before.and_then(Held::value).cloned();
        let has_arrived = report.outcome.is_good();
        // A write that a later one has cut short has most likely arrived.
        if has_arrived || report.cause == Some(Cause::Cancelled) {
            self.journal.held.insert(place, Held::Known(new.clone()));
        }
        let mut input = None;
        if setting.is_kept_per_input()
            && let Some(shown) = config.model.writable(Role::Input)
        {
            let held = self.held(key, shown);
            input = held.value().filter(|it| shown.accepts(it)).cloned();
        }
        let entry = Overwritten {
            display: key,
            destination: Destination::of(config),
            is_replaced: false,
            setting: setting.clone(),
            input,
            old: old.filter(|old| setting.accepts(old)),
            new: new.clone(),
            has_arrived,
        };
        if let Some(trail) = trail
            && !setting.is(Role::Power)
        {
            trail.note(entry.clone());
        }
        self.journal.found.note(entry);
    }

    /// A value that was only tried is to stay, so the one that was owed has been overwritten.
    pub(super) fn note_kept(&self, debt: &Debt) {
        let place = (debt.display, debt.setting.name.clone());
        let was_known = !self.journal.tried_unread.contains(&place);
        let mut input = None;
        if debt.setting.is_kept_per_input() {
            input = self.live.confirmed(debt.display, Role::Input.name());
        }
        self.journal.found.note(Overwritten {
            display: debt.display,
            destination: Destination::of(&debt.config),
            is_replaced: false,
            setting: debt.setting.clone(),
            input: input.cloned(),
            old: was_known.then(|| debt.value.clone()),
            new: debt.value.clone(),
            has_arrived: !was_known,
        });
    }

    /// A record of values that were tried and are to stay, each as the old one and the new.
    pub(crate) fn trail_of(
        &mut self,
        kept: impl IntoIterator<Item = (DisplayKey, Arc<Setting>, [Value; 2])>,
    ) -> Trail {
        let trail = Trail::default();
        self.journal.follow(&trail);
        for (display, setting, [old, new]) in kept {
            let Some(config) = self.links.config(display.link) else {
                continue;
            };
            let mut input = None;
            if setting.is_kept_per_input() {
                input = self.live.confirmed(display, Role::Input.name());
            }
            trail.note(Overwritten {
                display,
                destination: Destination::of(config),
                is_replaced: false,
                setting,
                input: input.cloned(),
                old: Some(old),
                new,
                has_arrived: true,
            });
        }
        trail
    }

    /// With no `id`, it went to every display of the link.
    pub(crate) fn note_untracked(&mut self, link: LinkKey, id: Option<SetId>, what: Untracked) {
        if let Some(config) = self.links.config(link) {
            let destination = Destination::of(config);
            self.journal.untracked.insert((link, id, what), destination);
        }
    }

    /// What went down the cables that are connected now, and cannot be put back.
    pub(crate) fn untracked(&self) -> impl Iterator<Item = (LinkKey, Option<SetId>, Untracked)> {
        let all = self.journal.untracked.iter();
        all.filter(|((link, ..), destination)| self.leads_down(*link, destination))
            .map(|(entry, _)| *entry)
    }

    /// Whether the link is connected, and still to that cable.
    pub(crate) fn leads_down(&self, link: LinkKey, destination: &Destination) -> bool {
        let config = self.links.config(link);
        self.is_connected(link)
            && config.is_some_and(|config| Destination::of(config) == *destination)
    }

    /// The user has left this link, so the next connection finds the wall anew.
    pub(crate) fn forget_found(&mut self, link: LinkKey) {
        let journal = &mut self.journal;
        journal.found.retain(|entry| entry.display.link != link);
        journal.untracked.retain(|(own, ..), _| *own != link);
    }

    /// A panel has been given the ID of `key`. Its values go with it, if it was known by another.
    pub(crate) fn note_new_id(&mut self, key: DisplayKey, moved_from: Option<SetId>) {
        self.note_touch(key);
        let Some(destination) = self.links.config(key.link).map(Destination::of) else {
            return;
        };
        self.journal.trails.amend(|entry| {
            if entry.display.link != key.link
                || entry.destination != destination
                || entry.is_replaced
            {
                return;
            }
            if Some(entry.display.id) == moved_from {
                entry.display.id = key.id;
            } else if entry.display.id == key.id {
                entry.is_replaced = true;
            }
        });
        self.journal.found.retain(|entry| !entry.is_replaced);
    }
}
