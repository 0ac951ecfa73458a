//! What is waiting to be stored. It stays small however long the store fails.

use std::collections::{HashSet, VecDeque};

use jiff::Timestamp;

use crate::site::record::{Memory, Record};
use crate::store::history::Watched;

/// In records, where ten displays count as one. That is a few megabytes.
pub(super) const MOST_WEIGHT: usize = 10_000;

#[derive(Clone)]
pub(super) enum Note {
    Record(Record),
    Lines(Vec<String>),
    Watched(Watched),
}

impl Note {
    pub(super) fn watched(time: Timestamp, is_start: bool) -> Self {
        Self::Watched(Watched {
            from: time,
            until: time,
            is_start,
        })
    }

    fn weight(&self) -> usize {
        let displays = match self {
            Self::Record(Record::Samples(_, samples)) => samples.len(),
            Self::Record(Record::Order { entry, .. } | Record::Incident { entry, .. }) => {
                entry.displays.len()
            }
            Self::Record(Record::Notes(notes)) => notes.away.len() + notes.hot.len(),
            _ => 0,
        };
        1 + displays / 10
    }

    /// The lowest goes first when there is no room.
    fn worth(&self) -> u8 {
        match self {
            Self::Record(Record::Samples(..)) => 0,
            Self::Record(Record::Order { .. }) | Self::Watched(_) | Self::Lines(_) => 1,
            Self::Record(Record::Incident { .. }) => 2,
            Self::Record(Record::Given(_) | Record::Done(_) | Record::Notes(_)) => 3,
        }
    }

    /// A later note with the same key leaves nothing of this one.
    fn key(&self) -> Option<String> {
        match self {
            Self::Record(Record::Given(given)) => Some(given.instruction.subject()),
            Self::Record(Record::Done(subject)) => Some(format!("done {subject}")),
            Self::Record(Record::Notes(_)) => Some("notes".into()),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Backlog {
    notes: VecDeque<Note>,
    weight: usize,
}

impl Backlog {
    pub(super) fn is_empty(&self) -> bool {
        self.notes.is_empty()
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter()
    }

    pub(super) fn push(&mut self, note: Note) {
        if let (Some(Note::Watched(last)), Note::Watched(next)) = (self.notes.back_mut(), &note)
            && !next.leaves_gap_after(last.until)
        {
            last.until = next.until;
            return;
        }
        self.weight += note.weight();
        self.notes.push_back(note);
    }

    /// The oldest, as many as make a transaction that keeps no other program waiting.
    pub(super) fn take_some(&mut self) -> Vec<Note> {
        let (mut taken, floor) = (Vec::new(), self.weight.saturating_sub(250));
        while self.weight > floor
            && let Some(note) = self.notes.pop_front()
        {
            self.weight -= note.weight();
            taken.push(note);
        }
        taken
    }

    pub(super) fn put_back(&mut self, notes: Vec<Note>) {
        for note in notes.into_iter().rev() {
            self.weight += note.weight();
            self.notes.push_front(note);
        }
    }

    /// Gives up what is outdated, and then the oldest of what is worth least.
    pub(super) fn shrink(&mut self) {
        if self.weight <= MOST_WEIGHT {
            return;
        }
        let (mut keys, all) = (HashSet::new(), std::mem::take(self).notes);
        let newest = all.into_iter().rev();
        let mut kept: Vec<_> = newest
            .filter(|it| it.key().is_none_or(|key| keys.insert(key)))
            .collect();
        kept.reverse();
        self.put_back(kept);
        for worth in 0..=3 {
            self.notes.retain(|note| {
                let goes = self.weight > MOST_WEIGHT * 3 / 4 && note.worth() == worth;
                self.weight -= if goes { note.weight() } else { 0 };
                !goes
            });
        }
    }
}

/// Makes `memory` what it would be had `record` been stored.
pub(super) fn apply(record: Record, memory: &mut Memory) {
    match record {
        Record::Given(given) => {
            let subject = given.instruction.subject();
            memory
                .given
                .retain(|it| it.instruction.subject() != subject);
            memory.given.push(given);
        }
        Record::Done(subject) => {
            for given in &mut memory.given {
                given.is_done |= given.instruction.subject() == subject;
            }
        }
        Record::Incident { id, entry, tell } => {
            let was_told = memory.incidents.iter().any(|it| it.0 == id && it.2);
            memory.incidents.retain(|it| it.0 != id);
            if entry.end.is_none() {
                memory.incidents.push((id, entry, tell || was_told));
            }
        }
        Record::Notes(notes) => memory.notes = notes,
        Record::Order { .. } | Record::Samples(..) => {}
    }
}
