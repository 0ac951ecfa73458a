//! Saving the project, and exporting what is made from it.

mod control_sheet;
mod csv;
pub(super) mod opening;
pub(super) mod paths;
pub(super) mod prefs;
pub(super) mod recovery;

use std::fmt::Display;

use std::path::{Path, PathBuf};

use crate::app::activity::Start;
use crate::app::document::DocumentId;
use crate::app::{
    Dialog, GuideStep, Leave, Message, Notice, PathUse, Prompt, Question, Severity, Workspace,
    computer::Computer, guide,
};
use crate::text::{Existing, write_atomically};

#[derive(Clone)]
pub(crate) enum FileMessage {
    Save {
        then: Option<Leave>,
    },
    Pick(PathUse),
    ControlSheet,
    /// With no separator, it asks for one.
    CsvReport(Option<crate::export::Separator>),
    /// The system showed no dialog.
    TypePath(PathUse),
    /// From the system's dialog, which on some desktops leaves the window usable meanwhile.
    Chosen {
        document: DocumentId,
        purpose: PathUse,
        path: PathBuf,
    },
    Picked {
        purpose: PathUse,
        path: PathBuf,
        may_replace: bool,
    },
}

/// Tells whether a file's content has changed. `None` if it cannot be read as a project would be.
pub(in crate::app) fn digest(path: &Path) -> Option<u64> {
    Some(crate::text::fnv(&crate::text::read(path, 64).ok()?))
}

pub(in crate::app) fn handle(
    workspace: &mut Workspace,
    computer: &mut Computer,
    message: FileMessage,
) {
    match message {
        FileMessage::Save { then } => save(workspace, computer, then),
        FileMessage::Pick(purpose) => paths::pick(workspace, computer, purpose),
        FileMessage::ControlSheet => control_sheet::ask(workspace),
        FileMessage::CsvReport(None) => csv::ask(workspace, computer.prefs.csv_separator),
        FileMessage::CsvReport(Some(separator)) => csv::pick(workspace, computer, separator),
        FileMessage::TypePath(purpose) => {
            let (folder, name) = paths::suggestion(workspace, computer, &purpose);
            let path = folder.join(name);
            let prompt = Dialog::prompt(Prompt::Path(purpose), path.to_string_lossy());
            workspace.feedback.dialogs.show(Some(prompt));
        }
        FileMessage::Picked {
            purpose,
            path,
            may_replace,
        } => picked(workspace, computer, purpose, path, may_replace),
        FileMessage::Chosen {
            document,
            purpose,
            path,
        } => {
            if document == workspace.document.id || matches!(purpose, PathUse::Open) {
                picked(workspace, computer, purpose, path, true);
            } else {
                let text = "Nothing was saved, since that project has been closed meanwhile.";
                workspace.feedback.tell(Severity::Warning, text);
            }
        }
    }
}

fn replacing(purpose: PathUse, path: PathBuf) -> FileMessage {
    FileMessage::Picked {
        purpose,
        path,
        may_replace: true,
    }
}

fn save(workspace: &mut Workspace, computer: &mut Computer, then: Option<Leave>) {
    let purpose = PathUse::Save { then };
    let Some(path) = workspace.document.path.clone() else {
        return paths::pick(workspace, computer, purpose);
    };
    if !path.exists() || digest(&path) == workspace.document.on_disk {
        return write(workspace, computer, purpose, path);
    }
    let text = format!(
        "{} was changed by something else since it was opened here. Saving over it loses those changes.",
        path.display()
    );
    let question = Question::new("The file has changed on disk", text)
        .answer("Save as…", FileMessage::Pick(purpose.clone()))
        .answer("Save over it", replacing(purpose, path));
    workspace.feedback.ask_now(question);
}

fn picked(
    workspace: &mut Workspace,
    computer: &mut Computer,
    purpose: PathUse,
    given: PathBuf,
    may_replace: bool,
) {
    let mut path = std::path::absolute(&given).unwrap_or(given);
    if matches!(purpose, PathUse::Open | PathUse::Import) {
        return write(workspace, computer, purpose, path);
    }
    let (_, ending) = purpose.kind();
    let is_own_file =
        Some(&path) == workspace.document.path.as_ref() && matches!(purpose, PathUse::Save { .. });
    let own_ending = path.extension();
    let has_ending = own_ending.is_some_and(|own| own.eq_ignore_ascii_case(ending));
    let needs_ending = !has_ending && !is_own_file && !path.is_dir();
    if needs_ending {
        path.add_extension(ending);
    }
    if path.is_file() && (needs_ending || !may_replace) {
        let text = format!("{} exists already.", path.display());
        let question = Question::new("Replace the file?", text);
        workspace
            .feedback
            .ask_now(question.answer("Replace", replacing(purpose, path)));
    } else {
        write(workspace, computer, purpose, path);
    }
}

fn write(workspace: &mut Workspace, computer: &mut Computer, purpose: PathUse, path: PathBuf) {
    if !crate::app::charge::ask_before_saving(workspace, &purpose, &path) {
        write_unasked(workspace, computer, purpose, path);
    }
}

pub(in crate::app) fn write_unasked(
    workspace: &mut Workspace,
    computer: &mut Computer,
    purpose: PathUse,
    path: PathBuf,
) {
    let failure = match purpose.clone() {
        PathUse::Open => return workspace.feedback.then(Leave::Open(path)),
        PathUse::Import => return workspace.feedback.then(Message::Import(path)),
        PathUse::ControlSheet(spelling) => return control_sheet::save(workspace, spelling, path),
        PathUse::Report { .. } => return workspace.feedback.then(Start::Report(path)),
        PathUse::Png(pattern, screen, size) => {
            let mailer = workspace.mailer.clone();
            std::thread::spawn(move || {
                let saved = pattern.render(&screen, size).save_png(&path);
                mailer.send(Message::Notice(Some(saved_notice(&path, saved))));
            });
            return;
        }
        PathUse::Text { text, .. } => {
            let written = write_atomically(&path, text.as_bytes(), Existing::Replace);
            written.err().map(|error| error.to_string())
        }
        PathUse::Save { .. } => {
            let saved = workspace.project().save(&path, Existing::Replace);
            saved.err().map(|error| error.to_string())
        }
    };
    if let Some(reason) = failure {
        let question = Question::new("The file was not saved", reason);
        return workspace
            .feedback
            .ask_now(question.answer("Save as…", FileMessage::Pick(purpose)));
    }
    workspace.feedback.notify(saved(&path));
    if let PathUse::Save { then } = purpose {
        let on_disk = digest(&path);
        workspace.belongs_to(Some(path.clone()), on_disk, true);
        computer.change_prefs(|prefs| {
            // The file itself says which view it is in now.
            prefs.leave_in(&path, None);
            prefs.remember(&path);
        });
        guide::pass(workspace, GuideStep::Save);
        if let Some(to) = then {
            workspace.feedback.then(to);
        }
    }
}

fn saved(path: &Path) -> Notice {
    Notice::new(Severity::Good, format!("Saved {}.", path.display()))
}

pub(in crate::app) fn saved_notice(path: &Path, result: Result<(), impl Display>) -> Notice {
    match result {
        Ok(()) => saved(path),
        Err(error) => Notice::new(Severity::Bad, error.to_string()),
    }
}
