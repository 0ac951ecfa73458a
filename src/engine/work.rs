//! What can be asked of the engine: jobs for each link, and the result that they make together.

use std::collections::BTreeMap;
use std::pin::Pin;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::Results;
use crate::bus::{Handle, Priority};
use crate::jobs::{self, Cause, Change, Event, Item, Outcome, Report, Subject, Tell, WriteOptions};
use crate::model::{Action, Key, Role, Setting, Value};
use crate::project::{DisplayKey, LinkKey, Project};
use crate::protocol::{Address, SetId};

/// Writes, each with the link that it is for.
pub(crate) type Changes = Vec<(LinkKey, Change)>;

/// What work means to do to the displays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Intent {
    /// What it writes is to stay.
    Lasting,
    /// It writes under a loan, or pays one back.
    Trying,
    /// It leaves the displays as it found them.
    Identifying,
    /// Nobody waits for it.
    Watching,
    /// Nobody waits for it either, but it comes to an end.
    Checking,
}

type BoxedJob =
    Box<dyn FnOnce(Handle, Box<dyn Fn(Event)>) -> Pin<Box<dyn Future<Output = ()>>> + Send>;

/// One job on one link.
pub(super) struct Part {
    pub(super) link: LinkKey,
    pub(super) priority: Priority,
    /// It takes the place of an earlier job about this setting.
    pub(super) supersedes: Option<(SetId, Arc<str>)>,
    changes: Vec<Change>,
    pub(super) work: BoxedJob,
}

impl Part {
    pub(super) fn new(
        link: LinkKey,
        priority: Priority,
        work: impl AsyncFnOnce(&Handle, Tell<'_>) + Send + 'static,
    ) -> Self {
        Self {
            link,
            priority,
            supersedes: None,
            changes: Vec::new(),
            work: Box::new(move |bus, tell| Box::pin(async move { work(&bus, &*tell).await })),
        }
    }

    fn writing(
        link: LinkKey,
        priority: Priority,
        changes: Vec<Change>,
        options: WriteOptions,
    ) -> Self {
        Self {
            changes: changes.clone(),
            ..Self::new(link, priority, async move |bus, tell| {
                jobs::write_all(bus, &changes, options, tell).await;
            })
        }
    }

    /// Names the writes that its job may make.
    pub(super) fn making(self, changes: Vec<Change>) -> Self {
        Self { changes, ..self }
    }

    pub(super) fn changes(&self) -> impl Iterator<Item = (LinkKey, &Change)> {
        self.changes.iter().map(|change| (self.link, change))
    }

    /// The reports of its writes, if its link is not connected.
    pub(super) fn skipped(self) -> impl Iterator<Item = Report> {
        self.changes
            .into_iter()
            .map(|change| skipped(change, Cause::NotConnected))
    }
}

fn skipped(change: Change, cause: Cause) -> Report {
    let subject = Subject::Write(change.setting);
    Report {
        cause: Some(cause),
        ..Report::new(change.id, subject, Outcome::Skipped, change.value)
    }
}

#[must_use]
pub(crate) struct Work<T> {
    pub(super) parts: Vec<Part>,
    pub(super) intent: Intent,
    /// How many reports are to come.
    pub(super) expected: usize,
    pub(super) finish: Box<dyn FnOnce(Results) -> T>,
}

pub(super) fn by_link<T>(
    items: impl IntoIterator<Item = (LinkKey, T)>,
) -> BTreeMap<LinkKey, Vec<T>> {
    let mut sorted: BTreeMap<LinkKey, Vec<T>> = BTreeMap::new();
    for (link, item) in items {
        sorted.entry(link).or_default().push(item);
    }
    sorted
}

fn readable(
    project: &Project,
    keys: &[DisplayKey],
    which: impl Fn(&Setting) -> bool,
) -> Vec<(DisplayKey, Arc<Setting>)> {
    let mut items = Vec::new();
    for &key in keys {
        let settings = project
            .model_of(key)
            .into_iter()
            .flat_map(|it| &it.settings);
        let picked = settings.filter(|it| it.is_readable() && which(it));
        items.extend(picked.map(|setting| (key, setting.clone())));
    }
    items
}

impl<T: 'static> Work<T> {
    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U + 'static) -> Work<U> {
        let finish = self.finish;
        Work {
            parts: self.parts,
            intent: self.intent,
            expected: self.expected,
            finish: Box::new(move |results| convert(finish(results))),
        }
    }

    pub(super) fn meant_as(self, intent: Intent) -> Self {
        Self { intent, ..self }
    }
}

impl<T: Send + 'static> Work<Option<T>> {
    /// One job, and what it gives. `None` if its link is not connected, or fails under it.
    pub(crate) fn on(
        link: LinkKey,
        priority: Priority,
        job: impl AsyncFnOnce(&Handle, Tell<'_>) -> T + Send + 'static,
    ) -> Self {
        let (sender, result) = mpsc::channel();
        let part = Part::new(link, priority, async move |bus, tell| {
            // Its starter may have lost interest.
            let _ = sender.send(job(bus, tell).await);
        });
        Work::of(vec![part], 0).map(move |_| result.try_recv().ok())
    }
}

impl Work<Results> {
    pub(super) fn of(parts: Vec<Part>, expected: usize) -> Self {
        Self {
            parts,
            intent: Intent::Lasting,
            expected,
            finish: Box::new(|results| results),
        }
    }

    pub(crate) fn read(items: impl IntoIterator<Item = (DisplayKey, Arc<Setting>)>) -> Self {
        Self::read_after(items, |_| {})
    }

    /// Reads that the user has named, whatever the link has ignored so far.
    pub(crate) fn read_named(items: impl IntoIterator<Item = (DisplayKey, Arc<Setting>)>) -> Self {
        Self::read_after(items, |bus| {
            bus.memory(|memory| memory.undocumented.insist());
        })
    }

    /// Every setting of these displays, with those too that their links have given up on.
    pub(crate) fn read_for_backup(project: &Project, keys: &[DisplayKey]) -> Self {
        Self::read_after(readable(project, keys, |_| true), jobs::ask_anew)
    }

    fn read_after(
        items: impl IntoIterator<Item = (DisplayKey, Arc<Setting>)>,
        prepare: fn(&Handle),
    ) -> Self {
        let items = items.into_iter();
        let items = by_link(items.map(|(key, setting)| (key.link, (key.id, setting))));
        let expected = items.values().map(Vec::len).sum();
        let part = |(link, items): (LinkKey, Vec<Item>)| {
            Part::new(link, Priority::Job, async move |bus, tell| {
                prepare(bus);
                jobs::read_all(bus, &items, tell).await;
            })
        };
        Self::of(items.into_iter().map(part).collect(), expected)
    }

    /// Reads those readable settings of these displays that `which` picks.
    pub(crate) fn read_displays(
        project: &Project,
        keys: &[DisplayKey],
        which: impl Fn(&Setting) -> bool,
    ) -> Self {
        Self::read(readable(project, keys, which))
    }

    /// Writes that were given up before they began. Nothing is sent.
    pub(crate) fn cancelled(changes: Changes) -> Self {
        Self::of(Vec::new(), changes.len()).map(move |results| {
            let report = |(link, change)| (link, skipped(change, Cause::Cancelled));
            Results {
                reports: changes.into_iter().map(report).collect(),
                end: super::End::Cancelled,
                ..results
            }
        })
    }

    /// A batch, such as Apply or a restore: the links side by side, each in a safe order.
    pub(crate) fn write(changes: Changes, options: WriteOptions) -> Self {
        let expected = changes.len();
        let part = |(link, changes)| Part::writing(link, Priority::Job, changes, options);
        Self::of(by_link(changes).into_iter().map(part).collect(), expected)
    }

    /// One write that every display of the link takes, by the wildcard. `None` is the time.
    pub(crate) fn write_to_all(link: LinkKey, setting: Arc<Setting>, value: Option<Value>) -> Self {
        let part = Part::new(link, Priority::Job, async move |bus, tell| {
            tell(Event::Report(
                jobs::write_to_all(bus, &setting, value).await,
            ));
        });
        Self::of(vec![part], 1)
    }

    /// Reports those of `changes` that would turn a warm display off. It only reads.
    pub(crate) fn find_too_hot(changes: Changes) -> Self {
        let part = |(link, changes): (LinkKey, Vec<Change>)| {
            Part::new(link, Priority::Job, async move |bus, tell| {
                for report in jobs::too_hot(bus, &changes).await {
                    tell(Event::Report(report));
                }
            })
        };
        Self::of(by_link(changes).into_iter().map(part).collect(), 0)
    }

    /// Writes that a person waits for. Each takes the place of an earlier one that has not gone out.
    pub(crate) fn write_live(changes: Changes, guard_heat: bool) -> Self {
        let options = WriteOptions {
            guard_heat,
            wait_for_starting: false,
            read_back: true,
        };
        let expected = changes.len();
        let mut parts = Vec::new();
        // Power goes along the chain in an order of its own, which takes one job.
        let is_one_job =
            |a: &Change, b: &Change| a.setting.is(Role::Power) && b.setting.is(Role::Power);
        for (link, changes) in by_link(changes) {
            for run in changes.chunk_by(is_one_job) {
                parts.push(Part {
                    supersedes: Some((run[0].id, run[0].setting.name.clone())),
                    ..Part::writing(link, Priority::Live, run.to_vec(), options)
                });
            }
        }
        Self::of(parts, expected)
    }

    /// Presses each link's keys on its displays.
    pub(crate) fn press(presses: Vec<(LinkKey, Vec<Address>, Vec<Arc<Key>>)>) -> Self {
        let mut expected = 0;
        let mut parts = Vec::new();
        for (link, to, keys) in presses {
            expected += to.len() * keys.len();
            parts.push(Part::new(link, Priority::Key, async move |bus, tell| {
                jobs::press(bus, &to, &keys, tell).await;
            }));
        }
        Self::of(parts, expected)
    }

    pub(crate) fn act(actions: Vec<(LinkKey, Vec<Address>, Arc<Action>)>) -> Self {
        let mut expected = 0;
        let mut parts = Vec::new();
        for (link, to, action) in actions {
            expected += to.len();
            parts.push(Part::new(link, Priority::Live, async move |bus, tell| {
                jobs::act(bus, &to, &action, tell).await;
            }));
        }
        Self::of(parts, expected)
    }

    /// Makes a display stand out for `time`. What it cannot put back becomes a debt.
    pub(crate) fn identify(key: DisplayKey, time: Duration) -> Self {
        let part = Part::new(key.link, Priority::Live, async move |bus, tell| {
            jobs::identify(bus, key.id, time, tell).await;
        });
        Self::of(vec![part], 1).meant_as(Intent::Identifying)
    }
}
