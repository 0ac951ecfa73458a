//! Whom the watch asks next. It is handed the time, and asks nothing itself.
//!
//! A question to a silent display holds the line for over a second. So those are kept apart, and
//! the displays that answer have the time between.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::WatchPlan;
use crate::bus::Checks;
use crate::model::Setting;
use crate::protocol::SetId;

/// When a display comes back, so many on each side of it are tried at once. With two, one that is
/// really dead does not end the search.
const NEIGHBOURS: usize = 2;
/// A silence that is a fault is looked into this many times as often as one that is expected.
const FAULT_WEIGHT: u32 = 4;

/// How a display stands just now.
pub(super) struct Standing {
    pub(super) id: SetId,
    pub(super) plan: Arc<WatchPlan>,
    pub(super) is_lost: bool,
    /// It is being written to, switched or identified, and is left alone.
    pub(super) is_occupied: bool,
}

pub(super) enum Step {
    /// It `is_suspect` if others are falling silent, and it has not answered since that began.
    Visit {
        id: SetId,
        is_suspect: bool,
    },
    /// Reads only what the owner does not know.
    FillIn(SetId),
    Recheck(SetId, Vec<Arc<Setting>>),
    /// Asks whether a silent display is back.
    Seek(SetId),
    Wait(Duration),
}

/// Values that have just changed are asked again and again, so that a blip is seen to end.
struct Rechecks {
    settings: Vec<Arc<Setting>>,
    next: Instant,
    until: Instant,
}

struct Turn {
    standing: Standing,
    due: Instant,
    asked_at: Instant,
    fell_at: Option<Instant>,
    rechecks: Option<Rechecks>,
    /// When a neighbour last came back while it was silent.
    hoped_at: Option<Instant>,
    /// It has not been sought since.
    is_hoped_for: bool,
    /// A check has ended, and leaves some values out.
    needs_filling: bool,
}

impl Turn {
    fn is_askable(&self) -> bool {
        !self.standing.is_lost && !self.standing.is_occupied
    }

    fn is_seekable(&self) -> bool {
        self.standing.is_lost && !self.standing.is_occupied
    }
}

pub(super) struct Rota {
    period: Duration,
    /// In order of ID.
    turns: Vec<Turn>,
    checks: Checks,
    /// When the last question that met silence ended.
    missed_at: Instant,
    /// Since when one display after another has been falling silent.
    falling_since: Option<Instant>,
    returned_at: Option<Instant>,
}

fn is_within(time: Duration, since: Option<Instant>, now: Instant) -> bool {
    since.is_some_and(|since| now < since + time)
}

impl Rota {
    pub(super) fn new(now: Instant, period: Duration) -> Self {
        Self {
            period,
            turns: Vec::new(),
            checks: Checks::default(),
            missed_at: now,
            falling_since: None,
            returned_at: None,
        }
    }

    /// For this long a change, a silence or a return is recent. An incident opens within it.
    fn recent(&self) -> Duration {
        self.period * 3
    }

    fn new_turn(&self, now: Instant, standing: Standing) -> Turn {
        Turn {
            standing,
            // A check comes first, and reads power before all else.
            due: now + self.period * 4 / 5,
            asked_at: now,
            fell_at: None,
            rechecks: None,
            hoped_at: None,
            is_hoped_for: false,
            needs_filling: true,
        }
    }

    /// Takes in what has happened since the last step, whichever job found it out.
    pub(super) fn follow(&mut self, now: Instant, standings: Vec<Standing>, checks: Checks) {
        let has_check_ended = std::mem::replace(&mut self.checks, checks).ended != checks.ended;
        let last_fall = self.turns.iter().filter_map(|it| it.fell_at).max();
        let last_fall = last_fall.filter(|at| now < *at + self.period);
        self.falling_since = last_fall.and(self.falling_since);
        let mut earlier = std::mem::take(&mut self.turns).into_iter().peekable();
        let mut returned = Vec::new();
        for standing in standings {
            while earlier.next_if(|it| it.standing.id < standing.id).is_some() {}
            let Some(mut turn) = earlier.next_if(|it| it.standing.id == standing.id) else {
                self.turns.push(self.new_turn(now, standing));
                continue;
            };
            if standing.is_lost && !turn.standing.is_lost {
                turn.fell_at = Some(now);
                turn.asked_at = now;
                turn.rechecks = None;
                self.missed_at = now;
                self.falling_since = self.falling_since.or(last_fall);
            } else if turn.standing.is_lost && !standing.is_lost {
                turn.due = now;
                turn.is_hoped_for = false;
                returned.push(self.turns.len());
            } else if !Arc::ptr_eq(&turn.standing.plan, &standing.plan) {
                turn.due = now;
                turn.rechecks = None;
            }
            turn.needs_filling |= has_check_ended;
            turn.standing = standing;
            self.turns.push(turn);
        }
        for at in returned {
            self.hope_around(at, now);
        }
    }

    /// Whatever brought one display back may have brought its neighbours.
    fn hope_around(&mut self, at: usize, now: Instant) {
        self.returned_at = Some(now);
        let near = self.turns.iter_mut().take(at + NEIGHBOURS + 1);
        for turn in near.skip(at.saturating_sub(NEIGHBOURS)) {
            if turn.standing.is_lost && !is_within(self.period / 2, turn.hoped_at, now) {
                turn.hoped_at = Some(now);
                turn.is_hoped_for = true;
            }
        }
    }

    pub(super) fn next(&self, now: Instant) -> Step {
        let urgent = self.recheck(now).or_else(|| self.hope(now));
        // A check reads the same values, and should have the line to itself.
        let is_free = self.checks.running == 0;
        let usual = || self.seek(now).or_else(|| self.visit(now));
        let step = urgent.or_else(|| is_free.then(usual)?);
        step.unwrap_or_else(|| {
            let times = self.turns.iter().map(|it| it.due);
            let times = times.chain([self.seek_at(now)]).filter(|at| *at > now);
            Step::Wait(times.min().map_or(self.period, |at| at - now))
        })
    }

    fn recheck(&self, now: Instant) -> Option<Step> {
        let turns = self.turns.iter().filter(|it| it.is_askable());
        let (id, rechecks) = turns
            .filter_map(|it| Some((it.standing.id, it.rechecks.as_ref()?)))
            .filter(|(_, it)| it.next <= now)
            .min_by_key(|(_, it)| it.next)?;
        Some(Step::Recheck(id, rechecks.settings.clone()))
    }

    fn hope(&self, now: Instant) -> Option<Step> {
        let mut turns = self.turns.iter();
        let turn = turns.find(|it| it.is_hoped_for && it.is_seekable())?;
        (now >= self.missed_at + self.period / 10).then_some(Step::Seek(turn.standing.id))
    }

    fn seek_at(&self, now: Instant) -> Instant {
        // After a power cut, displays come back one by one.
        let is_recovering = is_within(self.recent(), self.returned_at, now);
        self.missed_at + self.period * if is_recovering { 1 } else { 3 } / 10
    }

    fn seek(&self, now: Instant) -> Option<Step> {
        if now < self.seek_at(now) {
            return None;
        }
        let claim = |turn: &&Turn| {
            let is_fault = !turn.standing.plan.is_power_only;
            let weight = if is_fault { FAULT_WEIGHT } else { 1 };
            (
                is_fault && is_within(self.recent(), turn.fell_at, now),
                (now - turn.asked_at) * weight,
                // Dead displays tend to be neighbours, so this spreads the tries along the chain.
                Reverse(turn.standing.id.get().reverse_bits()),
            )
        };
        let turns = self.turns.iter().filter(|it| it.is_seekable());
        Some(Step::Seek(turns.max_by_key(claim)?.standing.id))
    }

    fn visit(&self, now: Instant) -> Option<Step> {
        let askable = || {
            let turns = self.turns.iter().enumerate();
            turns.filter(|(_, it)| it.is_askable())
        };
        let due = askable().filter(|(_, it)| it.due <= now);
        let is_suspect = |turn: &Turn| self.falling_since.is_some_and(|at| turn.asked_at < at);
        let chosen = if self.falling_since.is_some() {
            // Dead displays tend to be neighbours, so the living are sought far from them.
            due.max_by_key(|(at, it)| (!is_suspect(it), self.distance_from_silence(*at)))
        } else {
            due.min_by_key(|(_, it)| it.due)
        };
        let Some((_, turn)) = chosen else {
            let (_, turn) = askable().find(|(_, it)| it.needs_filling)?;
            return Some(Step::FillIn(turn.standing.id));
        };
        Some(Step::Visit {
            id: turn.standing.id,
            is_suspect: is_suspect(turn),
        })
    }

    fn distance_from_silence(&self, from: usize) -> Option<usize> {
        let turns = self.turns.iter().enumerate();
        let lost = turns.filter(|(_, it)| it.standing.is_lost);
        lost.map(|(at, _)| at.abs_diff(from)).min()
    }

    fn turn(&mut self, id: SetId) -> Option<&mut Turn> {
        self.turns.iter_mut().find(|it| it.standing.id == id)
    }

    pub(super) fn note_visit(&mut self, id: SetId, began: Instant, changed: Vec<Arc<Setting>>) {
        let (period, recent) = (self.period, self.recent());
        let Some(turn) = self.turn(id) else { return };
        turn.asked_at = began;
        turn.due = began + period;
        turn.needs_filling = false;
        if changed.is_empty() {
            return;
        }
        let mut settings = turn.rechecks.take().map_or_else(Vec::new, |it| it.settings);
        settings.retain(|old| !changed.iter().any(|new| new.name == old.name));
        settings.extend(changed);
        turn.rechecks = Some(Rechecks {
            settings,
            next: began + period / 2,
            until: began + recent,
        });
    }

    pub(super) fn note_filled(&mut self, id: SetId) {
        if let Some(turn) = self.turn(id) {
            turn.needs_filling = false;
        }
    }

    pub(super) fn note_recheck(&mut self, id: SetId, began: Instant) {
        let next = began + self.period / 2;
        let Some(turn) = self.turn(id) else { return };
        let going_on = turn.rechecks.take().filter(|it| next < it.until);
        turn.rechecks = going_on.map(|it| Rechecks { next, ..it });
    }

    pub(super) fn note_search(&mut self, id: SetId, now: Instant, is_found: bool) {
        if !is_found {
            self.missed_at = now;
        }
        if let Some(turn) = self.turn(id) {
            turn.asked_at = now;
            turn.is_hoped_for = false;
        }
    }
}
