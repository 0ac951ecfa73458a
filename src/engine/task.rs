//! Running work: its starter's hold on it, and the engine's record of it.

mod events;

use std::cell::{Ref, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::journal::FirstReads;
use super::links::Generation;
use super::work::{Intent, Part};
use super::{End, Engine, Loan, Post, Results, Signal, Trail, Work};
use crate::bus::{Job, JobId};
use crate::jobs::{Event, Report};
use crate::link::Config;
use crate::model::Setting;
use crate::project::{DisplayKey, LinkKey};
use crate::protocol::SetId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TaskId(u64);

/// How far a task has come.
#[derive(Default)]
pub(crate) struct Progress {
    /// What a long search is doing, and the share of that step that is done.
    pub(crate) stage: Option<(String, f32)>,
    /// The displays that a scan has made sure of.
    pub(crate) found: Vec<SetId>,
    /// A scan's quick passes have found nothing, and the slow ones have begun.
    pub(crate) is_still_looking: bool,
    results: Results,
    /// Writes that were accepted, and are to be read back.
    written: usize,
    jobs_left: usize,
}

impl Progress {
    /// The share that is done. A write that awaits its read-back is half done.
    pub(crate) fn share(&self) -> f32 {
        let expected = self.results.expected;
        if expected == 0 {
            return self.stage.as_ref().map_or(0.0, |(_, share)| *share);
        }
        let reported = self.results.reports.len();
        (reported + self.written.max(reported)) as f32 / (2 * expected) as f32
    }
}

/// The starter's hold on running work. Dropping it cancels the work.
#[must_use]
pub(crate) struct Task<T> {
    progress: Rc<RefCell<Progress>>,
    finish: Option<Box<dyn FnOnce(Results) -> T>>,
}

impl<T> Task<T> {
    pub(crate) fn progress(&self) -> Ref<'_, Progress> {
        self.progress.borrow()
    }

    pub(crate) fn is_running(&self) -> bool {
        self.progress().jobs_left > 0
    }

    /// Ends it early. Its result still comes, with the rest as cancelled.
    pub(crate) fn cancel(&self) {
        let mut progress = self.progress.borrow_mut();
        if progress.jobs_left > 0 && progress.results.end == End::Whole {
            progress.results.end = End::Cancelled;
        }
    }

    /// The result, once, when every job has ended.
    pub(crate) fn take(&mut self) -> Option<T> {
        if self.is_running() {
            return None;
        }
        let finish = self.finish.take()?;
        Some(finish(std::mem::take(
            &mut self.progress.borrow_mut().results,
        )))
    }

    /// Takes those that have ended out of `tasks`, and gives their results.
    pub(crate) fn take_ended(tasks: &mut Vec<Self>) -> Vec<T> {
        let ended = tasks.extract_if(.., |task| !task.is_running());
        ended.filter_map(|mut task| task.take()).collect()
    }

    /// The reports since the last call, of work that has no end.
    pub(super) fn take_reports(&self) -> Vec<(LinkKey, Report)> {
        std::mem::take(&mut self.progress.borrow_mut().results.reports)
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

pub(super) struct Running {
    id: TaskId,
    intent: Intent,
    progress: Rc<RefCell<Progress>>,
    /// Emptied when they have been told to cancel.
    jobs: Vec<(Generation, JobId)>,
    /// Each as it was when the task began.
    links: Vec<(LinkKey, Config)>,
    /// The values that are marked as on their way.
    writes: Vec<(DisplayKey, Arc<str>)>,
    /// Holds what its jobs have changed for the moment.
    loan: Loan,
    /// Gets what its writes overwrite.
    trail: Option<Trail>,
}

/// Tells of a job's end when it is dropped, and so also when its worker dies.
struct EndOfJob(Post, TaskId);

impl Drop for EndOfJob {
    fn drop(&mut self) {
        self.0.send(Signal::JobEnded(self.1));
    }
}

impl Engine {
    /// What is meant for a link that is not connected ends as skipped.
    pub(crate) fn start<T>(&mut self, work: Work<T>) -> Task<T> {
        self.launch(work, None)
    }

    /// As [`Self::start`], and adds what it overwrites to `trail`, but for power and the clock.
    pub(crate) fn start_noting<T>(&mut self, work: Work<T>, trail: &Trail) -> Task<T> {
        self.journal.follow(trail);
        self.launch(work, Some(trail.clone()))
    }

    fn noting<'a>(&'a self, trail: &'a Trail) -> impl Iterator<Item = &'a Running> {
        let tasks = self.tasks.iter();
        tasks.filter(|task| task.trail.as_ref().is_some_and(|own| own.is(trail)))
    }

    /// `None` once it has ended.
    pub(super) fn id_of<T>(&self, task: &Task<T>) -> Option<TaskId> {
        let mut tasks = self.tasks.iter();
        Some(
            tasks
                .find(|it| Rc::ptr_eq(&it.progress, &task.progress))?
                .id,
        )
    }

    /// Whether `trail` may still grow.
    pub(crate) fn is_noting(&self, trail: &Trail) -> bool {
        self.noting(trail).next().is_some()
    }

    /// Cancels the work that adds to `trail`.
    pub(crate) fn cancel_noting(&mut self, trail: &Trail) {
        for task in self.noting(trail) {
            let results = &mut task.progress.borrow_mut().results;
            results.end = results.end.max(End::Cancelled);
        }
        self.cancel_forsaken();
    }

    /// Whether a write that is to stay is on its way to this setting.
    pub(super) fn is_being_overwritten(&self, key: DisplayKey, setting: &Setting) -> bool {
        let entry = self.live.entry(key, &setting.name);
        let Some((id, _)) = entry.and_then(|entry| entry.pending.as_ref()) else {
            return false;
        };
        let mut tasks = self.tasks.iter();
        tasks.any(|task| task.id == *id && task.intent == Intent::Lasting)
    }

    fn launch<T>(&mut self, work: Work<T>, trail: Option<Trail>) -> Task<T> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let mut task = Running {
            id: TaskId(NEXT.fetch_add(1, Ordering::Relaxed)),
            intent: work.intent,
            progress: Rc::default(),
            jobs: Vec::new(),
            links: Vec::new(),
            writes: Vec::new(),
            loan: Loan::default(),
            trail,
        };
        let mut first_reads = if work.intent == Intent::Lasting {
            self.prepare_to_overwrite(&work.parts).into_iter()
        } else {
            self.prepare_to_try(&work.parts);
            Vec::new().into_iter()
        };
        task.progress.borrow_mut().results.expected = work.expected;
        for (link, change) in work.parts.iter().flat_map(Part::changes) {
            let key = DisplayKey {
                link,
                id: change.id,
            };
            if work.intent == Intent::Lasting
                && let Some(config) = self.links.config(link)
            {
                self.debts.supersede(key, config, change);
            }
            self.live.expect_write(task.id, key, change);
            task.writes.push((key, change.setting.name.clone()));
        }
        if work.intent == Intent::Lasting && !task.writes.is_empty() {
            self.reload_arrears();
        }
        self.store_debts();
        // What was given up must hear of that before the work that takes its place begins.
        self.cancel_forsaken();
        for part in work.parts {
            self.start_part(&mut task, part, first_reads.next());
        }
        let progress = task.progress.clone();
        if task.jobs.is_empty() {
            self.live.settle(task.id, &task.writes);
        } else {
            self.tasks.push(task);
        }
        Task {
            progress,
            finish: Some(work.finish),
        }
    }

    fn start_part(&mut self, task: &mut Running, part: Part, first_reads: Option<FirstReads>) {
        let mut progress = task.progress.borrow_mut();
        let link = part.link;
        let Some((runner, generation)) = self.links.runner(link) else {
            for report in part.skipped() {
                if let Some(id) = report.to.id() {
                    self.live
                        .record(Some(task.id), DisplayKey { link, id }, &report);
                }
                progress.results.reports.push((link, report));
            }
            return;
        };
        let end = EndOfJob(self.post.clone(), task.id);
        let work = part.work;
        let clerk = self.links.config(link).and_then(|it| self.clerk(it));
        let mut job = Job::new(part.priority, async move |bus| {
            let end = end;
            let post = end.0.clone();
            let id = end.1;
            let tell = move |event| {
                // The job's next frame changes the value, and would not wait for the engine.
                let receipt = match (&event, &clerk) {
                    (Event::Borrowed(back), Some(clerk)) => clerk.store(back),
                    _ => None,
                };
                post.send(Signal::Event(id, generation, event));
                if let Some(receipt) = receipt {
                    post.send(Signal::Stored(receipt));
                }
            };
            if let Some(first_reads) = first_reads {
                first_reads.hand_to(&bus);
            }
            work(bus, Box::new(tell)).await;
        });
        if let Some((id, setting)) = part.supersedes {
            job = job.superseding(id, setting);
        }
        task.jobs.push((generation, runner.run(job)));
        let config = self.links.config(link).cloned();
        task.links.extend(config.map(|config| (link, config)));
        progress.jobs_left += 1;
    }

    /// Whether any task runs, but for those that only keep watch.
    pub(crate) fn is_working(&self) -> bool {
        self.tasks
            .iter()
            .any(|task| !matches!(task.intent, Intent::Watching | Intent::Checking))
    }

    /// Whether a check that nobody waits for has the line. It does not while it rests after a key,
    /// or waits for other work or another program.
    pub(crate) fn is_check_reading(&self) -> bool {
        let links = |which: fn(Intent) -> bool| {
            let tasks = self.tasks.iter().filter(move |task| which(task.intent));
            tasks.flat_map(|task| task.links.iter().map(|(link, _)| *link))
        };
        let is_work = |intent| !matches!(intent, Intent::Watching | Intent::Checking);
        links(|intent| intent == Intent::Checking).any(|link| {
            !self.watchlists.resting.contains(&link)
                && !self.is_lent(link)
                && !links(is_work).any(|own| own == link)
        })
    }

    pub(super) fn is_running(&self, intent: Intent) -> bool {
        self.tasks.iter().any(|task| task.intent == intent)
    }

    /// Passes the cancels of [`Task::cancel`] on to the links.
    pub(super) fn cancel_forsaken(&mut self) {
        for task in &mut self.tasks {
            if task.progress.borrow().results.end == End::Whole {
                continue;
            }
            for (generation, job) in task.jobs.drain(..) {
                if let Some((runner, _)) = self.links.runner(generation.link) {
                    runner.cancel(job);
                }
            }
        }
    }

    fn results_on(&self, link: LinkKey, change: impl Fn(&mut Results)) {
        let is_on_it = |task: &&Running| task.links.iter().any(|(own, _)| *own == link);
        for task in self.tasks.iter().filter(is_on_it) {
            change(&mut task.progress.borrow_mut().results);
        }
    }

    pub(super) fn cancel_all(&mut self) {
        for task in &self.tasks {
            let results = &mut task.progress.borrow_mut().results;
            results.end = results.end.max(End::Cancelled);
        }
        self.cancel_forsaken();
    }

    pub(super) fn cancel_on(&mut self, link: LinkKey) {
        self.results_on(link, |results| {
            results.end = results.end.max(End::Cancelled);
        });
        self.cancel_forsaken();
    }

    pub(super) fn note_closed(&self, link: LinkKey) {
        self.results_on(link, |results| results.end = End::LinkClosed);
    }

    pub(super) fn note_cut(&self, link: LinkKey) {
        self.results_on(link, |results| results.was_cut = true);
    }

    pub(super) fn end_job(&mut self, id: TaskId) {
        let Some(at) = self.tasks.iter().position(|task| task.id == id) else {
            return;
        };
        let progress = &self.tasks[at].progress;
        progress.borrow_mut().jobs_left -= 1;
        if progress.borrow().jobs_left == 0 {
            let task = self.tasks.remove(at);
            self.handiwork.forget_task(id);
            self.live.settle(task.id, &task.writes);
        }
    }
}
