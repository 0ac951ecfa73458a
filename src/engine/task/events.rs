//! What the engine makes of each event of a running task.

use super::TaskId;
use crate::engine::links::Generation;
use crate::engine::work::Intent;
use crate::engine::{Engine, Untracked};
use crate::jobs::{Cause, Event, Outcome, Report, Subject};
use crate::model::Role;
use crate::project::{DisplayKey, LinkKey};

impl Engine {
    pub(in crate::engine) fn take_event(
        &mut self,
        id: TaskId,
        generation: Generation,
        event: Event,
    ) {
        let Some(task) = self.tasks.iter().find(|task| task.id == id) else {
            return;
        };
        let link = generation.link;
        let intent = task.intent;
        let shared = task.progress.clone();
        let mut progress = shared.borrow_mut();
        if let Event::Corrected(report) = &event {
            let reports = &mut progress.results.reports;
            let is_same = |(of, old): &(LinkKey, Report)| *of == link && old.is_about_same(report);
            if let Some(at) = reports.iter().rposition(is_same) {
                reports[at].1 = report.clone();
                return self.learn(id, intent, generation, report);
            }
        }
        match event {
            Event::Seen(report) => self.learn(id, intent, generation, &report),
            Event::Written => progress.written += 1,
            Event::Freshness(display, news) => self.take_freshness(generation, display, news),
            Event::Stage(text, share) => progress.stage = Some((text, share)),
            Event::Found(found) => progress.found.push(found),
            Event::NothingYet => progress.is_still_looking = true,
            Event::ReadFirst(report) => {
                if let Some(display) = report.to.id() {
                    self.note_first_read(DisplayKey { link, id: display }, &report);
                }
                self.learn(id, intent, generation, &report);
            }
            Event::Overwrote(report) => {
                // It counts even if it was the last thing that a closing link did.
                if intent == Intent::Lasting
                    && let Some(id) = report.to.id()
                    && let Some((_, config)) = task.links.iter().find(|(own, _)| *own == link)
                {
                    let config = config.clone();
                    let trail = task.trail.clone();
                    self.note_overwrite(DisplayKey { link, id }, &config, &report, trail.as_ref());
                }
            }
            Event::Borrowed(back) => {
                if let Some((_, config)) = task.links.iter().find(|(own, _)| *own == link) {
                    self.debts.borrow_briefly(&task.loan, link, config, &back);
                }
            }
            Event::Report(report) | Event::Corrected(report) => {
                // A payment counts even if it was the last thing that a closing link did.
                if intent != Intent::Trying
                    && let Some((_, config)) = task.links.iter().find(|(own, _)| *own == link)
                {
                    let config = config.clone();
                    self.debts.note_write(link, &config, &report);
                    self.note_write_over_arrears(intent, &config, &report);
                    if intent == Intent::Lasting {
                        self.handiwork.note_report(id, link, &config, &report);
                    }
                }
                self.learn(id, intent, generation, &report);
                progress.results.reports.push((link, report));
            }
        }
    }

    fn note_in_journal(&mut self, generation: Generation, report: &Report) {
        if self.links.config_of(generation).is_none() || report.outcome == Outcome::Skipped {
            return;
        }
        let link = generation.link;
        match (&report.subject, report.to.id()) {
            (Subject::Key(_), to) => self.note_untracked(link, to, Untracked::Keys),
            (Subject::Action(_), to) => self.note_untracked(link, to, Untracked::Actions),
            (Subject::Read(setting), Some(id)) if report.outcome.is_good() => {
                self.journal.note_read(DisplayKey { link, id }, setting);
            }
            _ => {}
        }
    }

    /// What a report shows of the displays, whoever asked for it.
    fn learn(&mut self, task: TaskId, intent: Intent, generation: Generation, report: &Report) {
        let link = generation.link;
        if self.links.config_of(generation).is_some() && !self.admit(intent, link, report) {
            return;
        }
        if intent != Intent::Identifying {
            self.note_in_journal(generation, report);
        }
        let Some(config) = self.links.config_of(generation) else {
            return;
        };
        let reached =
            |key: DisplayKey| key.link == link && report.to.id().is_none_or(|id| id == key.id);
        match (&report.subject, report.to.id()) {
            // A reset may reach every display on the cable.
            (Subject::Action(action), _) if action.resets => {
                self.live.forget(|key| key.link == link);
            }
            (Subject::Key(_) | Subject::Action(_), _) => {
                if intent != Intent::Identifying {
                    if report.subject.role() == Some(Role::Power) {
                        self.live.note_power_key(reached);
                    }
                    self.live.doubt(reached);
                }
            }
            (_, Some(id)) => {
                let key = DisplayKey { link, id };
                self.live.follow_input(key, &config.model, report);
                self.live.follow_volume(key, report);
                self.live.record(Some(task), key, report);
            }
            (_, None) => {}
        }
        let is_chain_silent = matches!(report.cause, Some(Cause::ChainSilent(_)));
        if is_chain_silent && report.outcome == Outcome::NoReply {
            self.live.doubt(|key| key.link == link);
        }
    }
}
