//! Keeping a match: one step of history, which Undo takes out of the project and off the wall.

use super::survey::LeftOut;
use super::trial::Trial;
use crate::app::activity::Flow;
use crate::app::feedback::notice::Until;
use crate::app::{Notice, Severity, Workspace, back, feedback::summary};
use crate::engine::matching::Matched;
use crate::engine::{End, Results, Task};
use crate::project::{DisplayKey, Project};

pub(crate) struct Keeping {
    /// The values that had not arrived yet.
    pub(super) task: Task<Results>,
    notice: Notice,
}

fn is_stored(project: &Project, matched: &Matched) -> bool {
    let mut with = project.clone();
    matched.store(&mut with);
    let mut pairs = project.displays().zip(with.displays());
    pairs.all(|((_, old), (_, new))| old.matched == new.matched && old.curve == new.curve)
}

fn farewell(project: &Project, matched: &Matched, left_out: &LeftOut, whom: &str) -> Notice {
    let first = match matched.before().zip(matched.after()) {
        Some((before, after)) => format!(
            "Matched {whom}: the spread of light went from {:.1}% to {:.1}%.",
            before.spread * 100.0,
            after.spread * 100.0
        ),
        None => format!("Matched {whom} by eye."),
    };
    let mut sentences = vec![first];
    if !matched.missed.is_empty() {
        let mut missed = matched.missed.clone();
        missed.sort();
        let missed = summary::list(project, &missed);
        sentences.push(format!("{missed} did not reach the aim."));
    }
    sentences.extend(left_out.sentence(project));
    let severity = if sentences.len() == 1 {
        Severity::Good
    } else {
        Severity::Warning
    };
    Notice::new(severity, sentences.join(" "))
}

impl Keeping {
    pub(super) fn begin(
        workspace: &mut Workspace,
        trial: &Trial,
        mut matched: Matched,
        left_out: &LeftOut,
    ) -> Self {
        if trial.has_auto_dimming_off() {
            for (link, change) in trial.found.auto_dimming(workspace.project(), false) {
                let id = change.id;
                let own = matched.values.entry(DisplayKey { link, id }).or_default();
                own.extend(change.value.map(|off| (change.setting.name.clone(), off)));
            }
        }
        let (task, trail) = trial.keep(&mut workspace.site.engine);
        // A look that changed nothing must not cost the project its readings.
        let is_news = trial.has_changes() || !matched.readings.is_empty();
        if !is_news && is_stored(workspace.project(), &matched) {
            let text = "Nothing was changed, so the last match stands.";
            let notice = Notice::new(Severity::Info, text);
            return Self { task, notice };
        }
        let keys: Vec<DisplayKey> = matched.values.keys().copied().collect();
        let whom = back::whom(&keys);
        let way = if matched.readings.is_empty() {
            "eye"
        } else {
            "meter"
        };
        let name = format!("Match {whom} by {way}");
        let stored =
            workspace.revise(|it| it.change_with(name, trail, |wall| matched.store(wall.project)));
        let notice = match stored {
            Ok(()) => farewell(workspace.project(), &matched, left_out, &whom),
            Err(flaw) => {
                let text =
                    "The displays keep the match, but it could not be stored in the project.";
                Notice::new(Severity::Bad, format!("{text} {}", flaw.cause))
            }
        };
        Self { task, notice }
    }

    pub(super) fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        let Some(results) = self.task.take() else {
            return Flow::Going;
        };
        let mut notice = self.notice.clone();
        if let Some(failure) = summary::first_failure(&workspace.site, &results) {
            notice = failure;
            notice.text = format!(
                "The match is kept, but not every display has its new values. {}",
                notice.text
            );
            if workspace.site.engine.owes_anything() {
                notice = notice.until(Until::Paid);
            }
        }
        let is_well = notice.severity != Severity::Bad && results.end == End::Whole;
        workspace.feedback.notify(notice);
        if is_well { Flow::Done } else { Flow::Halted }
    }
}
