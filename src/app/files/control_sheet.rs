//! Exporting the control sheet: asks how to spell it and where to save it, and writes it on a thread.

use std::path::PathBuf;

use crate::app::{FileMessage, Message, Notice, PathUse, Question, Severity, Workspace};
use crate::export::{ControlSheet, Spelling};

pub(super) fn ask(workspace: &mut Workspace) {
    let text = "It has the strings for power, inputs, layouts and scenes, each with its reply. \
                Choose how the room's control system spells bytes.";
    let mut question = Question::new("Export the control sheet", text);
    for spelling in Spelling::ALL {
        question = question.answer(
            spelling.label(),
            FileMessage::Pick(PathUse::ControlSheet(spelling)),
        );
    }
    workspace.feedback.ask_now(question);
}

/// That of a large site runs to hundreds of megabytes.
pub(super) fn save(workspace: &mut Workspace, spelling: Spelling, path: PathBuf) {
    let project = workspace.document.design().project.clone();
    let mailer = workspace.mailer.clone();
    workspace
        .feedback
        .tell(Severity::Info, format!("Writing {}.", path.display()));
    std::thread::spawn(move || {
        let notice = match ControlSheet::new(&project, None, spelling).save(&path) {
            Ok(omissions) if omissions.is_empty() => super::saved(&path),
            Ok(omissions) => {
                let text = format!("Saved {}. {}", path.display(), omissions.join(" "));
                Notice::new(Severity::Warning, text)
            }
            Err(error) => Notice::new(Severity::Bad, error.to_string()),
        };
        mailer.send(Message::Notice(Some(notice)));
    });
}
