//! Making one display stand out on the wall.

use std::time::Duration;

use super::{Desk, summary};
use crate::engine::{Engine, Results, Task, Work};
use crate::jobs::Subject;
use crate::project::DisplayKey;

const ONE_LOOK: Duration = Duration::from_secs(4);

#[derive(Default)]
pub(crate) struct Identify {
    /// The display that stands out now.
    pub(crate) display: Option<DisplayKey>,
    /// Its task is the last. The others are putting things back.
    tasks: Vec<Task<Results>>,
}

impl Identify {
    pub(super) fn start(&mut self, engine: &mut Engine, key: DisplayKey, time: Duration) {
        self.stop();
        self.display = Some(key);
        self.tasks.push(engine.start(Work::identify(key, time)));
    }

    pub(super) fn stop(&mut self) {
        self.display = None;
        self.tasks.iter().for_each(Task::cancel);
    }

    pub(super) fn is_running(&self) -> bool {
        self.tasks.iter().any(Task::is_running)
    }
}

pub(super) fn once(desk: &mut Desk, key: DisplayKey) {
    desk.identify.start(&mut desk.engine, key, ONE_LOOK);
}

pub(super) fn catch_up(desk: &mut Desk) {
    let identify = &mut desk.identify;
    if identify.tasks.last().is_none_or(|last| !last.is_running()) {
        identify.display = None;
    }
    for results in Task::take_ended(&mut identify.tasks) {
        // A value that was not put back is owed, and stays on show as that.
        let failure = results.failures().next();
        if failure.is_some_and(|(_, report)| !matches!(report.subject, Subject::Write(_)))
            && let Some(mut notice) = summary::first_failure(desk, &results)
        {
            notice.text = format!("Identify failed. {}", notice.text);
            desk.notify(notice);
        }
    }
}
