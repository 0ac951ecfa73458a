//! The report as CSV: asks how to part its cells, and remembers the answer.

use crate::app::computer::Computer;
use crate::app::{FileMessage, PathUse, Question, Workspace};
use crate::export::Separator;

/// The `usual` answer is the primary one.
pub(super) fn ask(workspace: &mut Workspace, usual: Separator) {
    let text = "Choose semicolons if your spreadsheet writes decimals with a comma, as in 60,5.";
    let mut answers = [
        ("With commas…", Separator::Comma),
        ("With semicolons…", Separator::Semicolon),
    ];
    answers.sort_by_key(|(_, own)| *own != usual);
    let mut question = Question::new("Report as CSV", text);
    for (label, separator) in answers {
        question = question.answer(label, FileMessage::CsvReport(Some(separator)));
    }
    workspace.feedback.ask_now(question);
}

pub(super) fn pick(workspace: &mut Workspace, computer: &mut Computer, separator: Separator) {
    computer.change_prefs(|prefs| prefs.csv_separator = separator);
    super::paths::pick(workspace, computer, PathUse::Report { ending: "csv" });
}
