//! Making one display stand out on the wall.

use std::time::Duration;

use super::PanelContext;
use crate::app::feedback::summary;
use crate::engine::{Engine, Results, Task, Work};
use crate::jobs::Subject;
use crate::model;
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
    pub(in crate::app) fn start(&mut self, engine: &mut Engine, key: DisplayKey, time: Duration) {
        self.stop();
        self.display = Some(key);
        self.tasks.push(engine.start(Work::identify(key, time)));
    }

    pub(in crate::app) fn stop(&mut self) {
        self.display = None;
        self.tasks.iter().for_each(Task::cancel);
    }

    pub(in crate::app) fn is_running(&self) -> bool {
        self.tasks.iter().any(Task::is_running)
    }

    pub(in crate::app) fn once(&mut self, engine: &mut Engine, key: DisplayKey) {
        self.start(engine, key, ONE_LOOK);
    }

    /// What the user will see on a display of this model.
    pub(crate) fn sign(model: Option<&model::Model>) -> &'static str {
        match model.map(|model| &model.identify[..]) {
            Some([model::Identify::Blink(_)]) => "blinks",
            Some([model::Identify::Blink(_), ..]) => "blinks or shows its menu",
            _ => "shows its menu",
        }
    }

    pub(super) fn catch_up(&mut self, context: &mut PanelContext) {
        if self.tasks.last().is_none_or(|last| !last.is_running()) {
            self.display = None;
        }
        for results in Task::take_ended(&mut self.tasks) {
            // A value that was not put back is owed, and stays on show as that.
            let failure = results.failures().next();
            if failure.is_some_and(|(_, report)| !matches!(report.subject, Subject::Write(_)))
                && let Some(mut notice) = summary::first_failure(context.site, &results)
            {
                notice.text = format!("Identify failed. {}", notice.text);
                context.feedback.notify(notice);
            }
        }
    }
}
