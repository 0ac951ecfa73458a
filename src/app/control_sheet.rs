//! Exporting the control sheet: asks how to spell it, and then where to save it.

use super::{Desk, FileMessage, PathUse, Question};
use crate::export::{ControlSheet, Spelling};

pub(super) fn ask(desk: &mut Desk) {
    let text = "It has the strings for power, inputs, layouts and scenes, each with its reply. \
        Choose how the room's control system spells bytes.";
    let mut question = Question::new("Export the control sheet", text);
    for spelling in Spelling::ALL {
        let ControlSheet { text, omissions } = ControlSheet::of(desk.project(), spelling);
        let name = "control sheet";
        let save = FileMessage::Pick(PathUse::Text { name, text });
        let rows = omissions.into_iter().map(|why| (String::new(), why));
        question = question
            .listing(rows.collect())
            .answer(spelling.label(), save);
    }
    desk.ask_now(question);
}
