//! Work that runs on one or more links, from its start to what follows its end.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::links::Generation;
use super::{App, Level, Mailer, Message};
use crate::bus::{Handle, Job, JobId, Priority};
use crate::jobs::{self, Cause, Detected, Event, Outcome, Report, Subject, Survey, Tell};
use crate::model::Role;
use crate::project::{DisplayKey, Link, LinkKey};
use crate::protocol::SetId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TaskId(u64);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Purpose {
    Apply,
    Power,
    Restore,
    /// The settings panel's reads.
    Read,
    Write,
    Key,
    Action,
    Raw,
    Identify(DisplayKey),
    Scan(LinkKey),
    ReadLayout,
    ReadGaps,
    ReadId,
    WriteId(SetId),
    Backup,
    Compare,
    Report(PathBuf),
    Poll,
    WatchStarting(LinkKey),
}

impl Purpose {
    /// What the progress bar says. Only long work that the user asked for has one.
    pub(crate) fn progress_label(&self) -> Option<&'static str> {
        Some(match self {
            Self::Apply => "Applying",
            Self::Power => "Switching",
            Self::Restore => "Writing settings",
            Self::Scan(_) => "Scanning",
            Self::ReadLayout => "Reading the layout",
            Self::ReadGaps => "Reading the gaps",
            Self::Backup | Self::Compare | Self::Report(_) => "Reading every setting",
            _ => return None,
        })
    }
}

/// What a job gives at its end, beyond its reports.
#[derive(Clone, Default)]
pub(crate) enum Finding {
    #[default]
    Nothing,
    Scan {
        detected: Option<Detected>,
        survey: Survey,
        /// Every model and baud rate was tried.
        tried_all: bool,
    },
    Id(Result<Option<SetId>, crate::jobs::SetIdError>),
    NewId(Result<crate::jobs::Renumbered, crate::jobs::SetIdError>),
    Raw(Result<String, String>),
}

impl From<()> for Finding {
    fn from((): ()) -> Self {
        Self::Nothing
    }
}

#[derive(Clone)]
pub(crate) enum TaskMessage {
    Event(TaskId, Generation, Event),
    JobEnded(TaskId, Finding),
    Cancel(TaskId),
}

pub(crate) struct Task {
    pub(super) id: TaskId,
    pub(crate) purpose: Purpose,
    pub(crate) stage: Option<(String, f32)>,
    pub(super) reports: Vec<(LinkKey, Report)>,
    pub(super) finding: Finding,
    pub(super) cancelled: bool,
    /// A link was lost while it ran.
    pub(super) was_cut: bool,
    /// The user closed, changed or removed one of its links while it ran.
    was_closed: bool,
    /// The values that are marked as on their way.
    pub(super) writes: Vec<(DisplayKey, Arc<str>)>,
    /// How many reports are to come in all.
    pub(super) expected: usize,
    written: usize,
    jobs: Vec<(LinkKey, JobId)>,
    running: usize,
}

impl Task {
    pub(super) fn new(purpose: Purpose) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            id: TaskId(NEXT.fetch_add(1, Ordering::Relaxed)),
            purpose,
            stage: None,
            reports: Vec::new(),
            finding: Finding::Nothing,
            cancelled: false,
            was_cut: false,
            was_closed: false,
            writes: Vec::new(),
            expected: 0,
            written: 0,
            jobs: Vec::new(),
            running: 0,
        }
    }

    /// The share that is done. A write that awaits its read-back is half done.
    pub(crate) fn progress(&self) -> f32 {
        match &self.stage {
            Some((_, share)) if self.expected == 0 => *share,
            _ => {
                (self.reports.len() + self.written.max(self.reports.len())) as f32
                    / (2 * self.expected).max(1) as f32
            }
        }
    }

    pub(crate) fn cancel_message(&self) -> Message {
        Message::Task(TaskMessage::Cancel(self.id))
    }
}

/// Reports a job's end when it is dropped, so also when its worker dies.
struct CompletionGuard(Mailer, TaskId, Finding);

impl Drop for CompletionGuard {
    fn drop(&mut self) {
        self.0.send(Message::Task(TaskMessage::JobEnded(
            self.1,
            std::mem::take(&mut self.2),
        )));
    }
}

impl App {
    /// Adds a job on `link` to `task`, if the link is connected. `shape` may make it supersede another.
    pub(super) fn add_shaped_job<T: Into<Finding>>(
        &self,
        task: &mut Task,
        link: LinkKey,
        priority: Priority,
        shape: impl FnOnce(Job) -> Job,
        work: impl AsyncFnOnce(&Handle, Tell<'_>) -> T + Send + 'static,
    ) {
        let Some((worker, generation)) = self.links.worker(link) else {
            return;
        };
        let guard = CompletionGuard(self.mailer.clone(), task.id, Finding::Nothing);
        let job = Job::new(priority, async move |bus| {
            let mut guard = guard;
            let tell = |event| {
                guard.0.send(Message::Task(TaskMessage::Event(
                    guard.1, generation, event,
                )));
            };
            guard.2 = work(&bus, &tell).await.into();
        });
        task.jobs.push((link, worker.run(shape(job))));
        task.running += 1;
    }

    pub(super) fn add_job<T: Into<Finding>>(
        &self,
        task: &mut Task,
        link: LinkKey,
        priority: Priority,
        work: impl AsyncFnOnce(&Handle, Tell<'_>) -> T + Send + 'static,
    ) {
        let known = self.project().link(link).map(Link::reads_in_backups);
        let work = async move |bus: &Handle, tell: Tell<'_>| {
            jobs::recall_reads(bus, &known.unwrap_or_default());
            work(bus, tell).await
        };
        self.add_shaped_job(task, link, priority, |job| job, work);
    }

    pub(super) fn launch(&mut self, task: Task) {
        if task.purpose.progress_label().is_some() {
            self.notice = None;
        }
        if task.running == 0 {
            self.conclude(task);
        } else {
            self.tasks.push(task);
        }
    }

    /// Starts a task of one job.
    pub(super) fn run<T: Into<Finding>>(
        &mut self,
        purpose: Purpose,
        link: LinkKey,
        priority: Priority,
        work: impl AsyncFnOnce(&Handle, Tell<'_>) -> T + Send + 'static,
    ) {
        let mut task = Task::new(purpose);
        self.add_job(&mut task, link, priority, work);
        self.launch(task);
    }

    pub(crate) fn task(&self, which: impl Fn(&Purpose) -> bool) -> Option<&Task> {
        self.tasks
            .iter()
            .find(|task| which(&task.purpose) && !task.cancelled)
    }

    /// The long work in progress. There is one at a time.
    pub(crate) fn long_task(&self) -> Option<&Task> {
        self.tasks
            .iter()
            .find(|task| task.purpose.progress_label().is_some())
    }

    pub(super) fn cancel(&mut self, which: impl Fn(&Purpose) -> bool) {
        self.cancel_tasks(|task| which(&task.purpose));
    }

    pub(super) fn note_closed(&mut self, link: LinkKey) {
        for task in &mut self.tasks {
            task.was_closed |= task.jobs.iter().any(|(own, _)| *own == link);
        }
    }

    fn cancel_tasks(&mut self, which: impl Fn(&Task) -> bool) {
        for task in self.tasks.iter_mut().filter(|task| which(task)) {
            task.cancelled = true;
            for (link, job) in &task.jobs {
                self.links
                    .worker(*link)
                    .into_iter()
                    .for_each(|(worker, _)| worker.cancel(*job));
            }
        }
    }

    pub(super) fn task_message(&mut self, message: TaskMessage) {
        match message {
            TaskMessage::Cancel(id) => self.cancel_tasks(|task| task.id == id),
            TaskMessage::Event(id, generation, event) => self.task_event(id, generation, event),
            TaskMessage::JobEnded(id, finding) => {
                let Some(at) = self.tasks.iter().position(|task| task.id == id) else {
                    return;
                };
                let task = &mut self.tasks[at];
                (task.running, task.finding) = (task.running - 1, finding);
                if task.running == 0 {
                    let task = self.tasks.remove(at);
                    self.conclude(task);
                }
            }
        }
    }

    fn task_event(&mut self, id: TaskId, generation: Generation, event: Event) {
        let Some(task) = self.tasks.iter_mut().find(|task| task.id == id) else {
            return;
        };
        // The link may lead to other displays by now.
        let (link, is_current) = (generation.link, self.links.is_current(generation));
        if let Event::Corrected(report) = &event {
            task.reports
                .retain(|(of, old)| *of != link || !old.is_about_same(report));
        }
        match event {
            Event::Written => task.written += 1,
            Event::Stage(text, share) => task.stage = Some((text, share)),
            Event::Found(found) if is_current && task.purpose == Purpose::Scan(link) => {
                self.found(link, found);
            }
            Event::Found(_) => {}
            Event::Report(report) | Event::Corrected(report) => {
                let reached = |key: DisplayKey| {
                    key.link == link && report.to.id().is_none_or(|id| id == key.id)
                };
                match (&report.subject, report.to.id()) {
                    _ if !is_current => {}
                    // A reset may reach every display on the cable.
                    (Subject::Action(action), _) if action.resets => {
                        self.live.forget(|key| key.link == link);
                    }
                    (Subject::Key(_) | Subject::Action(_), _)
                        if task.purpose != Purpose::Key && task.purpose != Purpose::Action => {}
                    (Subject::Key(_) | Subject::Action(_), _) => {
                        if report.subject.role() == Some(Role::Power) {
                            self.live.note_power_key(reached);
                        }
                        self.live.doubt(reached);
                    }
                    (_, Some(display)) => {
                        let key = DisplayKey { link, id: display };
                        if let Some(link) = self.document.project.link(link)
                            && self.live.follow_input(key, &link.config.model, &report)
                        {
                            self.controls.read_again();
                        }
                        self.live.record(id, key, &report);
                    }
                    (_, None) => {}
                }
                let is_link_trouble = report.cause.as_ref().is_some_and(Cause::is_about_the_link);
                let is_cut = matches!(report.cause, Some(Cause::ChainSilent(_)));
                if is_current && is_cut && report.outcome == Outcome::NoReply {
                    self.live.doubt(|key| key.link == link);
                }
                if task.purpose != Purpose::Poll {
                    task.reports.push((link, report));
                } else if is_link_trouble && is_current {
                    // Polling has no end, so it keeps only the troubles that it has told of.
                    let is_told = |(own, told): &(LinkKey, Report)| {
                        *own == link && told.cause == report.cause
                    };
                    if !task.reports.iter().any(is_told) {
                        task.reports.push((link, report.clone()));
                        self.notice = self.link_trouble(&[(link, report)]);
                    }
                }
            }
        }
    }

    fn conclude(&mut self, task: Task) {
        self.live.settle(task.id, &task.writes);
        // Its reports are about a link that is no longer the project's.
        if let Some(label) = task.purpose.progress_label().filter(|_| task.was_closed) {
            let text = format!(
                "{label} did not finish, since a link was closed or changed meanwhile. Try again."
            );
            return self.tell(Level::Warning, text);
        }
        let trouble = self.link_trouble(&task.reports);
        let has_own_notice = task.purpose.progress_label().is_some();
        match task.purpose.clone() {
            Purpose::Apply | Purpose::Power | Purpose::Restore => return self.sum_up(&task),
            Purpose::Action => {
                self.controls.read_again();
                return self.sum_up(&task);
            }
            Purpose::Poll => return,
            Purpose::Write => self.written(&task),
            Purpose::Key => self.pressed(&task),
            Purpose::Raw => self.raw_sent(task.finding),
            Purpose::Identify(key) => self.identified(key, &task),
            Purpose::Scan(link) => self.scanned(link, task.finding),
            Purpose::ReadLayout => self.layout_read(&task),
            Purpose::ReadGaps => self.gaps_read(&task),
            Purpose::ReadId | Purpose::WriteId(_) => self.id_found(task),
            Purpose::Backup | Purpose::Compare | Purpose::Report(_) => self.all_read(task),
            Purpose::Read | Purpose::WatchStarting(_) => {}
        }
        if let Some(mut trouble) = trouble {
            if has_own_notice && let Some(own) = &self.notice {
                trouble.text = format!("{} {}", own.text, trouble.text);
            }
            self.notice = Some(trouble);
        }
    }
}
