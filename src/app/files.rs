//! Saving the project, and exporting what is made from it.

use std::fmt::Display;
use std::hash::{Hash as _, Hasher as _};
use std::path::{Path, PathBuf};

use super::activity::Start;
use super::document::DocumentId;
use super::{
    Desk, Dialog, GuideStep, Leave, Level, Message, Notice, PathUse, Prompt, Question, guide, paths,
};
use crate::text::{Existing, write_atomically};

#[derive(Clone)]
pub(crate) enum FileMessage {
    Save {
        then: Option<Leave>,
    },
    Pick(PathUse),
    ControlSheet,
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
pub(super) fn digest(path: &Path) -> Option<u64> {
    let mut hasher = std::hash::DefaultHasher::new();
    crate::text::read(path, 64).ok()?.hash(&mut hasher);
    Some(hasher.finish())
}

pub(super) fn handle(desk: &mut Desk, message: FileMessage) {
    match message {
        FileMessage::Save { then } => save(desk, then),
        FileMessage::Pick(purpose) => paths::pick(desk, purpose),
        FileMessage::ControlSheet => super::control_sheet::ask(desk),
        FileMessage::TypePath(purpose) => {
            let (folder, name) = paths::suggestion(desk, &purpose);
            let path = folder.join(name);
            let prompt = Dialog::prompt(Prompt::Path(purpose), path.to_string_lossy());
            desk.dialogs.show(Some(prompt));
        }
        FileMessage::Picked {
            purpose,
            path,
            may_replace,
        } => picked(desk, purpose, path, may_replace),
        FileMessage::Chosen {
            document,
            purpose,
            path,
        } => {
            if document == desk.document.id || matches!(purpose, PathUse::Open) {
                picked(desk, purpose, path, true);
            } else {
                let text = "Nothing was saved, since that project has been closed meanwhile.";
                desk.tell(Level::Warning, text);
            }
        }
    }
}

pub(super) fn remember(desk: &mut Desk, path: &Path) {
    let mut prefs = desk.prefs.clone();
    prefs.remember(path);
    desk.set_prefs(prefs);
}

fn replacing(purpose: PathUse, path: PathBuf) -> FileMessage {
    FileMessage::Picked {
        purpose,
        path,
        may_replace: true,
    }
}

fn save(desk: &mut Desk, then: Option<Leave>) {
    let purpose = PathUse::Save { then };
    let Some(path) = desk.document.path.clone() else {
        return paths::pick(desk, purpose);
    };
    if !path.exists() || digest(&path) == desk.document.on_disk {
        return write(desk, purpose, path);
    }
    let text = format!(
        "{} was changed by something else since it was opened here. Saving over it loses those changes.",
        path.display()
    );
    let question = Question::new("The file has changed on disk", text)
        .answer("Save as…", FileMessage::Pick(purpose.clone()))
        .answer("Save over it", replacing(purpose, path));
    desk.ask_now(question);
}

fn picked(desk: &mut Desk, purpose: PathUse, given: PathBuf, may_replace: bool) {
    let mut path = std::path::absolute(&given).unwrap_or(given);
    if matches!(purpose, PathUse::Open) {
        return write(desk, purpose, path);
    }
    let (_, ending) = purpose.kind();
    let is_own_file =
        Some(&path) == desk.document.path.as_ref() && matches!(purpose, PathUse::Save { .. });
    let own_ending = path.extension();
    let has_ending = own_ending.is_some_and(|own| own.eq_ignore_ascii_case(ending));
    let needs_ending = !has_ending && !is_own_file && !path.is_dir();
    if needs_ending {
        path.add_extension(ending);
    }
    if path.is_file() && (needs_ending || !may_replace) {
        let text = format!("{} exists already.", path.display());
        let question = Question::new("Replace the file?", text);
        desk.ask_now(question.answer("Replace", replacing(purpose, path)));
    } else {
        write(desk, purpose, path);
    }
}

fn write(desk: &mut Desk, purpose: PathUse, path: PathBuf) {
    let failure = match purpose.clone() {
        PathUse::Open => return desk.then(Leave::Open(path)),
        PathUse::Report { .. } => return desk.then(Start::Report(path)),
        PathUse::Png(pattern, screen, size) => {
            let mailer = desk.mailer.clone();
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
            let saved = desk.project().save(&path, Existing::Replace);
            saved.err().map(|error| error.to_string())
        }
    };
    if let Some(reason) = failure {
        let question = Question::new("The file was not saved", reason);
        return desk.ask_now(question.answer("Save as…", FileMessage::Pick(purpose)));
    }
    desk.notify(saved(&path));
    if let PathUse::Save { then } = purpose {
        let on_disk = digest(&path);
        desk.document.belongs_to(Some(path.clone()), on_disk, true);
        desk.recovery.forget();
        // The file itself says which view it is in now.
        desk.prefs.leave_in(&path, None);
        remember(desk, &path);
        guide::pass(desk, GuideStep::Save);
        if let Some(to) = then {
            desk.then(to);
        }
    }
}

fn saved(path: &Path) -> Notice {
    Notice::new(Level::Good, format!("Saved {}.", path.display()))
}

pub(super) fn saved_notice(path: &Path, result: Result<(), impl Display>) -> Notice {
    match result {
        Ok(()) => saved(path),
        Err(error) => Notice::new(Level::Bad, error.to_string()),
    }
}
