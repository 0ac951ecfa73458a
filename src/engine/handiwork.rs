//! What has been done to single displays outside any order, for the site to take into its target.

use std::sync::Arc;

use super::task::TaskId;
use super::{Engine, Task};
use crate::jobs::{Cause, Outcome, Report, Subject};
use crate::link::{Config, Endpoint};
use crate::model::{Role, Setting, Value};
use crate::project::{DisplayKey, LinkKey};
use crate::protocol::SetId;

pub(crate) struct Handiwork {
    pub(crate) link: LinkKey,
    pub(crate) endpoint: Endpoint,
    /// `None` is every display of the link.
    pub(crate) id: Option<SetId>,
    /// `None` for a key, an action or a new ID.
    pub(crate) write: Option<(Arc<Setting>, Value)>,
}

#[derive(Default)]
pub(super) struct HandiworkLog {
    done: Vec<Handiwork>,
    /// The running tasks that carry out an order.
    ordered: Vec<TaskId>,
}

impl HandiworkLog {
    pub(super) fn note(
        &mut self,
        link: LinkKey,
        config: &Config,
        id: Option<SetId>,
        write: Option<(Arc<Setting>, Value)>,
    ) {
        self.done.push(Handiwork {
            link,
            endpoint: config.endpoint.clone(),
            id,
            write,
        });
    }

    /// Of work whose writes are to stay. One that met silence counts, since it is still wanted.
    pub(super) fn note_report(
        &mut self,
        task: TaskId,
        link: LinkKey,
        config: &Config,
        report: &Report,
    ) {
        let is_void = matches!(report.outcome, Outcome::Skipped | Outcome::Refused)
            && report.cause != Some(Cause::GivenUp);
        if is_void || self.ordered.contains(&task) {
            return;
        }
        let write = match (&report.subject, report.wanted()) {
            (Subject::Write(setting), Some(value)) if !setting.is(Role::Clock) => {
                Some((setting.clone(), value.clone()))
            }
            (Subject::Key(_) | Subject::Action(_), _) => None,
            (Subject::Write(_) | Subject::Read(_) | Subject::SetId, _) => return,
        };
        self.note(link, config, report.to.id(), write);
    }

    pub(super) fn forget_task(&mut self, task: TaskId) {
        self.ordered.retain(|it| *it != task);
    }
}

impl Engine {
    /// All since the last call.
    pub(crate) fn take_handiwork(&mut self) -> Vec<Handiwork> {
        std::mem::take(&mut self.handiwork.done)
    }

    /// Someone is at work on this display, as when its panel is replaced.
    pub(crate) fn note_touch(&mut self, key: DisplayKey) {
        if let Some(config) = self.links.config(key.link) {
            self.handiwork.note(key.link, config, Some(key.id), None);
        }
    }

    pub(crate) fn count_as_order<T>(&mut self, task: &Task<T>) {
        self.handiwork.ordered.extend(self.id_of(task));
    }

    /// The write that is on its way to this setting carries out an order.
    pub(crate) fn count_pending_as_order(&mut self, key: DisplayKey, setting: &str) {
        let pending = self
            .live
            .entry(key, setting)
            .and_then(|it| it.pending.as_ref());
        self.handiwork
            .ordered
            .extend(pending.map(|(task, _)| *task));
    }
}
