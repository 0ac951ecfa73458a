//! Recalling a scene on one link: wake, change the picture, look, mend, and switch off.
//!
//! What is believed of a display only decides what goes out first. Every target is read or written
//! in the end, so a wall that has drifted unseen comes right too.

use std::cell::RefCell;
use std::collections::HashSet;
use std::time::Instant;

use super::change::Stages;
use super::switch::Switched;
use super::{
    Cause, Change, Client, Event, Outcome, Report, Subject, Tell, WriteOptions, write_all,
};
use crate::bus::{Handle, Presence, RetryPolicy};
use crate::model::{Power, Role};
use crate::protocol::SetId;

const OPTIONS: WriteOptions = WriteOptions::FULL;

/// What is believed of a target before the recall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Belief {
    /// The display has reported this value.
    Reported,
    /// It was written, and has not been read since.
    Written,
    /// A read will tell.
    Unknown,
    /// It is known to differ, or no read would tell.
    Due,
}

#[derive(Clone, Debug)]
pub(crate) struct RecallItem {
    pub(crate) change: Change,
    pub(crate) belief: Belief,
}

/// How far a target has come.
enum State {
    Untouched,
    /// It went out in the first pass, at that time, and has not been read back.
    Sent(Report, Instant),
    /// That is its report, unless its display turns out to be off or on another input.
    Judged(Report),
    /// It is to be written again, with what came of the first try.
    Faulty(Option<Report>),
    Told,
}

struct Recall<'a> {
    client: Client,
    targets: Vec<(&'a RecallItem, State)>,
    tell: Tell<'a>,
    /// A read that no manual shows has met silence, and the writes must not wait for more of that.
    are_guesses_ignored: bool,
}

/// Whether a display may keep this setting for each input.
fn follows_input(change: &Change) -> bool {
    let setting = &change.setting;
    !(setting.is_of_the_wall() || setting.is(Role::Input) || setting.is(Role::Power))
}

fn is_of(report: &Report, change: &Change) -> bool {
    report.to == change.id.into() && report.subject.name() == &*change.setting.name
}

fn verified(change: &Change) -> Report {
    let subject = Subject::Write(change.setting.clone());
    Report::new(change.id, subject, Outcome::Verified, change.value.clone())
}

/// What is left of a value that was right, if it cannot be read once more.
fn acknowledged(change: &Change) -> Report {
    Report {
        outcome: Outcome::Acknowledged,
        ..verified(change)
    }
}

impl<'a> Recall<'a> {
    /// Switches on each display that has not reported that it is on, and waits for them.
    async fn wake(&mut self) {
        let mut due = Vec::new();
        for (target, state) in &mut self.targets {
            if target.change.is_power(Power::On) && target.belief != Belief::Reported {
                due.push(&target.change);
                *state = State::Told;
            }
        }
        let client = &mut self.client;
        // A recall that was given up may have left some starting, and they hear nothing yet.
        let (starting, asleep): (Vec<_>, Vec<_>) = Stages::of(due)
            .on
            .into_iter()
            .partition(|change| client.is_excused(change.id));
        let mut woken = client.switch_on(&asleep, OPTIONS, self.tell).await;
        let ids: Vec<SetId> = starting.iter().map(|change| change.id).collect();
        client.wait_until_started(&ids, self.tell).await;
        let again = client.switch_on(&starting, OPTIONS, self.tell);
        woken.extend(again.await);
        client.see_through(woken, OPTIONS, self.tell).await;
    }

    /// What is believed of a target, where a read that may be ignored is no way to find out.
    fn belief(&self, item: &RecallItem) -> Belief {
        let Change { id, setting, .. } = &item.change;
        if item.belief != Belief::Reported && self.client.is_likely_ignored(*id, setting) {
            return Belief::Due;
        }
        item.belief
    }

    /// The places in `targets` of the first pass: the inputs that other settings wait for, the
    /// settings, and the other inputs.
    fn first_pass(&self) -> [Vec<usize>; 3] {
        let open = || {
            self.targets.iter().enumerate().filter(|(_, (target, _))| {
                let presence = self.client.bus.presence(target.change.id);
                // Their time-outs would hold up the picture on all the others.
                let is_away = matches!(presence, Presence::Silent | Presence::Starting);
                !is_away && !target.change.setting.is(Role::Power)
            })
        };
        let adjusted: HashSet<SetId> = open()
            .map(|(_, (target, _))| *target)
            .filter(|target| self.belief(target) == Belief::Due && follows_input(&target.change))
            .map(|target| target.change.id)
            .collect();
        let mut pass = [const { Vec::new() }; 3];
        for (at, (target, _)) in open() {
            let is_input = target.change.setting.is(Role::Input);
            let is_awaited = is_input && adjusted.contains(&target.change.id);
            match self.belief(target) {
                // On the wrong input, a setting would spoil that input's picture.
                Belief::Due | Belief::Unknown if is_awaited => pass[0].push(at),
                Belief::Due if is_input => pass[2].push(at),
                Belief::Due => pass[1].push(at),
                Belief::Reported | Belief::Written | Belief::Unknown => {}
            }
        }
        pass
    }

    async fn send(&mut self, places: &[usize]) {
        for &at in places {
            let change = &self.targets[at].0.change;
            if self.client.bus.presence(change.id) == Presence::Starting {
                continue;
            }
            let report = self.client.overwrite(change, OPTIONS, self.tell).await;
            self.targets[at].1 = if report.outcome.is_good() {
                (self.tell)(Event::Written);
                State::Sent(report, self.client.bus.now())
            } else if report.cause == Some(Cause::Starting) {
                State::Faulty(Some(report))
            } else {
                State::Judged(report)
            };
        }
    }

    /// Waits until the displays whose inputs were just sent answer again, and reads those back.
    async fn await_inputs(&mut self, places: &[usize]) {
        let mut switched = Vec::new();
        for &at in places {
            if let (target, State::Sent(report, _)) = &self.targets[at] {
                let target: &'a RecallItem = target;
                let report = report.clone();
                switched.extend(Switched::unless_failed(&target.change, report, &|_| ()));
            }
        }
        let reports = RefCell::new(Vec::new());
        let tell = self.tell;
        let keep = |event| match event {
            Event::Report(report) => reports.borrow_mut().push(report),
            other => tell(other),
        };
        self.client.see_through(switched, OPTIONS, &keep).await;
        for report in reports.into_inner() {
            let mut targets = self.targets.iter_mut();
            if let Some((_, state)) = targets.find(|(it, _)| is_of(&report, &it.change)) {
                *state = judged(report);
            }
        }
    }

    /// Reads a target that has not been written.
    async fn look_at(&mut self, change: &Change) -> State {
        let Change { id, setting, value } = change;
        let is_given_up = self.client.given_up.contains(id);
        let is_starting = self.client.bus.presence(*id) == Presence::Starting;
        if is_starting || (self.are_guesses_ignored && setting.read_is_a_guess && !is_given_up) {
            return State::Faulty(None);
        }
        if is_given_up && !change.is_power(Power::On) {
            // Nothing goes out, and the report says why.
            return State::Judged(self.client.write(change, OPTIONS).await);
        }
        if setting.read_is_a_guess && !is_given_up && !self.client.is_likely_answered(*id, setting)
        {
            return self.glance_at(change).await;
        }
        let read = self.client.report_read(*id, setting, RetryPolicy::USUAL);
        let read = read.await;
        if read.outcome == Outcome::Ok {
            if read.value == *value {
                return State::Judged(verified(change));
            }
            (self.tell)(Event::Seen(read));
            return State::Faulty(None);
        }
        self.are_guesses_ignored |= setting.read_is_a_guess && read.is_lack();
        let is_gone = self.client.given_up.contains(id) || self.client.silent_witness.is_some();
        // A display that is silent may be in standby, where it still takes power on.
        if !is_gone || change.is_power(Power::On) || read.cause == Some(Cause::Starting) {
            return State::Faulty(None);
        }
        State::Judged(Report {
            outcome: read.outcome,
            cause: read.cause,
            ..verified(change)
        })
    }

    /// One try, on a link of which nobody knows yet whether it answers this kind of read.
    async fn glance_at(&mut self, change: &Change) -> State {
        let Change { id, setting, value } = change;
        let bus = self.client.bus.clone();
        let _hold = bus.share(*id, &setting.name).await;
        let mut data = Vec::new();
        for frame in setting.read_frames(*id) {
            let Ok(reply) = self
                .client
                .try_asking(*id, frame, RetryPolicy::Tries(1))
                .await
            else {
                self.are_guesses_ignored = true;
                return State::Faulty(None);
            };
            data.extend(setting.data_in(reply));
        }
        self.client.note_answered(*id, setting);
        if Some(setting.decode(&data)) == *value {
            State::Judged(verified(change))
        } else {
            State::Faulty(None)
        }
    }

    /// Reads those targets that `which` picks, and gives the displays of the faulty ones. A target
    /// that is `void` is faulty whatever it holds.
    async fn look(
        &mut self,
        which: impl Fn(&Change) -> bool,
        is_void: impl Fn(&Change) -> bool,
    ) -> HashSet<SetId> {
        let mut faulty = HashSet::new();
        for at in 0..self.targets.len() {
            let change = &self.targets[at].0.change;
            if !which(change) {
                continue;
            }
            let state = match std::mem::replace(&mut self.targets[at].1, State::Told) {
                State::Untouched if is_void(change) => State::Faulty(None),
                State::Sent(report, _) | State::Judged(report) if is_void(change) => {
                    State::Faulty(Some(report))
                }
                State::Untouched => self.look_at(change).await,
                State::Sent(report, when) => judged(self.read_back(change, report, when).await),
                other => other,
            };
            if matches!(state, State::Faulty(_)) {
                faulty.insert(change.id);
            }
            self.targets[at].1 = state;
        }
        faulty
    }

    async fn read_back(&mut self, change: &Change, written: Report, when: Instant) -> Report {
        if !change.setting.is_readable() {
            return written;
        }
        let bus = self.client.bus.clone();
        let _hold = bus.share(change.id, &change.setting.name).await;
        self.client.read_back(change.id, written, when).await
    }

    /// Power first and then inputs, since each of them voids what was written under it.
    async fn look_at_all(&mut self) {
        let is_power = |it: &Change| it.setting.is(Role::Power);
        let is_input = |it: &Change| it.setting.is(Role::Input);
        let asleep = self.look(|it| it.is_power(Power::On), |_| false).await;
        let switching = self.look(is_input, |it| asleep.contains(&it.id)).await;
        let is_void = |it: &Change| {
            asleep.contains(&it.id) || (switching.contains(&it.id) && follows_input(it))
        };
        self.look(|it| !is_power(it) && !is_input(it), is_void)
            .await;
    }

    /// The displays that have a faulty target of this kind.
    fn faulty(&self, which: impl Fn(&Change) -> bool) -> HashSet<SetId> {
        let faulty = self
            .targets
            .iter()
            .filter(|(it, state)| matches!(state, State::Faulty(_)) && which(&it.change));
        faulty.map(|(item, _)| item.change.id).collect()
    }

    /// Writes what is faulty. One write may change another setting, so what was found right on
    /// those displays is read again afterwards, and written too if it has moved.
    async fn mend_and_look_again(&mut self) {
        let louder = self.faulty(|it| it.setting.is(Role::Volume));
        let written_to = self.faulty(|_| true);
        let mut doubted = Vec::new();
        for (at, (item, state)) in self.targets.iter_mut().enumerate() {
            let State::Judged(report) = state else {
                continue;
            };
            let Change { id, setting, .. } = &item.change;
            if setting.is(Role::Mute) && louder.contains(id) && report.outcome.is_good() {
                // It may not be readable, and a volume is known to lift it.
                *state = State::Faulty(Some(report.clone()));
            } else if report.outcome == Outcome::Verified && written_to.contains(id) {
                doubted.push(at);
            }
        }
        self.mend().await;
        for at in doubted {
            let item = self.targets[at].0;
            let again = self
                .read_back(
                    &item.change,
                    acknowledged(&item.change),
                    self.client.bus.now(),
                )
                .await;
            self.targets[at].1 = judged(again);
        }
        self.mend().await;
        for (_, state) in &self.targets {
            if let State::Judged(report) = state {
                (self.tell)(Event::Report(report.clone()));
            }
        }
    }

    async fn mend(&mut self) {
        let mut changes = Vec::new();
        let mut first_tries = Vec::new();
        for (target, state) in &self.targets {
            if let State::Faulty(earlier) = state {
                changes.push(target.change.clone());
                first_tries.extend(earlier);
            }
        }
        let pass_on = |event| match event {
            Event::Written => {}
            // A write that has gone out once cannot end as skipped.
            Event::Report(report) if report.outcome == Outcome::Skipped => {
                let first = first_tries.iter().find(|it| it.is_about_same(&report));
                (self.tell)(Event::Report(first.map_or(report, |it| (*it).clone())));
            }
            other => (self.tell)(other),
        };
        write_all(&self.client.bus, &changes, OPTIONS, &pass_on).await;
        self.targets
            .iter_mut()
            .filter(|(_, it)| matches!(it, State::Faulty(_)))
            .for_each(|(_, it)| *it = State::Told);
    }
}

fn judged(report: Report) -> State {
    if report.outcome == Outcome::Mismatch {
        State::Faulty(Some(report))
    } else {
        State::Judged(report)
    }
}

/// Each display gets its power off, whatever became of its other targets.
async fn put_to_sleep(bus: &Handle, targets: &[RecallItem], tell: Tell<'_>) {
    let mut client = Client::new(bus);
    let off = Stages::of(targets.iter().map(|target| &target.change)).off;
    let mut starting: Vec<SetId> = off.iter().rev().map(|change| change.id).collect();
    starting.retain(|id| client.is_excused(*id));
    client.wait_until_started(&starting, tell).await;
    client.switch_off(&off, OPTIONS, tell).await;
}

/// Makes the displays hold `targets`, and gives each target one report.
pub(crate) async fn recall(bus: &Handle, targets: &[RecallItem], tell: Tell<'_>) {
    let mut recall = Recall {
        client: Client::new(bus),
        targets: targets.iter().map(|it| (it, State::Untouched)).collect(),
        tell,
        are_guesses_ignored: false,
    };
    recall.wake().await;
    let [first_inputs, settings, last_inputs] = recall.first_pass();
    recall.send(&first_inputs).await;
    recall.await_inputs(&first_inputs).await;
    recall.send(&settings).await;
    recall.send(&last_inputs).await;
    recall.await_inputs(&last_inputs).await;
    tell(Event::Stage("Checking every display".into(), 0.0));
    recall.look_at_all().await;
    recall.mend_and_look_again().await;
    put_to_sleep(bus, targets, tell).await;
}
