//! Back up: what it tells the user, and asks before it replaces values.

use super::Flow;
use super::reading::Reading;
use crate::app::feedback::listing::Listing;
use crate::app::{Edit, Question, Severity, Workspace};
use crate::engine::Results;
use crate::engine::backup::{NewBackup, NewBackups};
use crate::jobs::{Cause, list_labels};
use crate::text::count;

pub(super) fn begin(workspace: &mut Workspace) -> Reading {
    let work =
        crate::engine::Work::read_for_backup(workspace.project(), &workspace.displays_in_view());
    Reading::begin(workspace, "Reading every setting", work, conclude)
}

fn list_differences(listing: &mut Listing, backups: &NewBackups) {
    for backup in &backups.0 {
        for change in &backup.differences {
            let setting = &change.setting;
            let (old, new) = (setting.show(&change.old), setting.show(&change.new));
            listing.add(
                &setting.label,
                backup.display,
                format!("was {old}, and is now {new}"),
            );
        }
    }
}

/// Why a display's backup is missing or partial. The words fit any number of displays.
fn reason(new: &NewBackup) -> String {
    let causes = || new.failed_reads.iter().filter_map(|it| it.cause.as_ref());
    if let Some(cause) = causes().find(|it| !it.is_about_one_read()) {
        return match cause {
            Cause::NotConnected | Cause::LinkDown(_) => "the link is down.",
            Cause::Garbled => "the replies were not understood. Check the baud rate and the model.",
            _ => "no reply. Check the power and the cable.",
        }
        .into();
    }
    if causes().any(|it| *it == Cause::Standby) {
        return "in standby. Switch on, and back up again.".into();
    }
    let labels: Vec<String> = new
        .failed_reads
        .iter()
        .map(|it| it.subject.label())
        .collect();
    if labels.is_empty() {
        "not connected.".into()
    } else if causes().all(Cause::is_lack) {
        format!("cannot report {}.", list_labels(&labels))
    } else {
        format!(
            "refused to report {}. Check the model.",
            list_labels(&labels)
        )
    }
}

/// The displays that are not backed up in full, and why.
fn list_shortfall(listing: &mut Listing, backups: &NewBackups) {
    for new in &backups.0 {
        let Some(backup) = &new.backup else {
            listing.add("Not backed up", new.display, reason(new));
            continue;
        };
        if new.omissions.is_empty() {
            continue;
        }
        listing.add("Backed up in part", new.display, reason(new));
        if let Some(date) = backup.oldest_kept_date() {
            let words = format!("what was not read is as it was on {date}.");
            listing.add("Kept from before", new.display, words);
        }
    }
}

fn conclude(workspace: &mut Workspace, results: &Results) -> Flow {
    let backups = NewBackups::of(
        workspace.project(),
        &workspace.displays_in_view(),
        &workspace.site.engine.own_values(results.by_display()),
        &workspace.site.engine.live,
    );
    let mut listing = Listing::default();
    list_differences(&mut listing, &backups);
    if listing.is_empty() {
        return store(workspace, backups);
    }
    list_shortfall(&mut listing, &backups);
    let rows = listing.rows(workspace.project());
    let text = "These values differ from the backup. If a panel was just swapped, restore it first. The old backup is kept as the previous one.";
    let question = Question::new("Replace the backup?", text).listing(rows);
    workspace
        .feedback
        .ask(question.answer("Replace the backup", crate::app::Review::Backup(backups)));
    Flow::Halted
}

pub(in crate::app) fn store(workspace: &mut Workspace, backups: NewBackups) -> Flow {
    let mut listing = Listing::default();
    list_shortfall(&mut listing, &backups);
    let rows = listing.rows(workspace.project());
    let whole = backups.whole();
    let partial = backups.partial();
    let all = count(backups.0.len(), "display");
    let is_any_left_out = whole + partial < backups.0.len();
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
    let mut explanation = text.clone();
    if is_any_left_out {
        explanation += " A display that was not backed up keeps its earlier backup.";
    }
    let question = Question::new("The backup is not complete", explanation);
    workspace.feedback.ask(question.listing(rows));
    workspace.feedback.tell(severity, text);
    Flow::Halted
}
