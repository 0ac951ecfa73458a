//! Back up: what it tells the user, and asks before it replaces values.

use super::Flow;
use super::reading::Reading;
use crate::app::{Edit, Question, Severity, Workspace};
use crate::engine::Results;
use crate::engine::backup::NewBackups;
use crate::project::Project;
use crate::text::count;

type Rows = Vec<(String, String)>;

pub(super) fn begin(workspace: &mut Workspace) -> Reading {
    let work =
        crate::engine::Work::read_for_backup(workspace.project(), &workspace.displays_in_view());
    Reading::begin(workspace, "Reading every setting", work, conclude)
}

fn differences(project: &Project, backups: &NewBackups) -> Rows {
    let mut rows = Vec::new();
    for backup in &backups.0 {
        for change in &backup.differences {
            let setting = &change.setting;
            let old = setting.show(&change.old);
            let new = setting.show(&change.new);
            let text = format!("{} was {old}, and is now {new}", setting.label);
            rows.push((project.describe(backup.display), text));
        }
    }
    rows
}

/// Each display that is not backed up in full, and why.
fn shortfall(project: &Project, backups: &NewBackups) -> Rows {
    let mut rows = Vec::new();
    for backup in &backups.0 {
        let verdict = match &backup.backup {
            None => "Not backed up, and keeps any earlier backup.",
            Some(_) if backup.omissions.is_empty() => continue,
            Some(_) => "Backed up only in part.",
        };
        rows.push((project.describe(backup.display), verdict.into()));
        rows.extend(
            backup
                .omissions
                .iter()
                .map(|why| (String::new(), why.clone())),
        );
    }
    rows
}

fn conclude(workspace: &mut Workspace, results: &Results) -> Flow {
    let backups = NewBackups::of(
        workspace.project(),
        &workspace.displays_in_view(),
        &workspace.site.engine.own_values(results.by_display()),
        &workspace.site.engine.live,
    );
    let mut rows = differences(workspace.project(), &backups);
    if rows.is_empty() {
        return store(workspace, backups);
    }
    rows.extend(shortfall(workspace.project(), &backups));
    let text = "These values differ from the backup. If a panel was just swapped, restore it first. The backup that is replaced stays restorable as the previous one.";
    let question = Question::new("Replace the backup?", text).listing(rows);
    workspace
        .feedback
        .ask(question.answer("Replace the backup", crate::app::Review::Backup(backups)));
    Flow::Halted
}

pub(in crate::app) fn store(workspace: &mut Workspace, backups: NewBackups) -> Flow {
    let rows = shortfall(workspace.project(), &backups);
    let whole = backups.whole();
    let partial = backups.partial();
    let all = count(backups.0.len(), "display");
    workspace.edit(Edit::StoreBackups(backups));
    if rows.is_empty() {
        let text = format!("Backed up {all} into the project. Save to keep it.");
        workspace.feedback.tell(Severity::Good, text);
        return Flow::Done;
    }
    let (severity, text) = match (whole, partial) {
        (0, 0) => (Severity::Bad, "Nothing was backed up.".to_owned()),
        (_, 0) => (
            Severity::Warning,
            format!("Backed up {whole} of {all} in full. Save to keep it."),
        ),
        _ => (
            Severity::Warning,
            format!("Backed up {whole} of {all} in full, and {partial} in part. Save to keep it."),
        ),
    };
    workspace
        .feedback
        .ask(Question::new("The backup is not whole", &text).listing(rows));
    workspace.feedback.tell(severity, text);
    Flow::Halted
}
