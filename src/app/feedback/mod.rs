//! What the window tells the user and asks them: notices, dialogs, and what is to be done next.

pub(super) mod dialog;
pub(super) mod listing;
pub(super) mod notice;
pub(super) mod prompt;
pub(super) mod summary;

use std::collections::VecDeque;

use crate::app::Message;
use crate::project::WallKey;
use crate::site::Severity;
use dialog::{Dialog, Dialogs, Question};
use notice::{Notice, Until};

/// Which displays the window's controls reach. An answer is void once that has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wiring {
    /// Counts the times that a link has come to lead to other displays, or to none.
    pub(super) rewirings: u64,
    /// The one on show.
    pub(super) wall: WallKey,
}

pub(crate) struct Feedback {
    pub(crate) notice: Option<Notice>,
    /// What a link has found out on the way. It has its own line, or the work's result would wipe it.
    pub(crate) aside: Option<Notice>,
    pub(crate) dialogs: Dialogs,
    wiring: Wiring,
    /// What handlers want done next. It passes the gate like any other message.
    follow_ups: VecDeque<Message>,
}

impl Feedback {
    pub(super) fn new(wall: WallKey) -> Self {
        Self {
            notice: None,
            aside: None,
            dialogs: Dialogs::default(),
            wiring: Wiring { rewirings: 0, wall },
            follow_ups: VecDeque::new(),
        }
    }

    pub(super) fn wiring(&self) -> Wiring {
        self.wiring
    }

    pub(super) fn note_rewiring(&mut self) {
        self.wiring.rewirings += 1;
        self.aside = None;
        self.notice = None;
    }

    /// The document has changed, or `wall` has come on show.
    pub(super) fn note_edit(&mut self, wall: WallKey) {
        // Its button would act on another wall than its words are about.
        let is_other_wall = std::mem::replace(&mut self.wiring.wall, wall) != wall;
        self.notice
            .take_if(|it| is_other_wall || matches!(it.until, Until::Edited | Until::Unmixed(..)));
    }

    pub(super) fn tell(&mut self, severity: Severity, text: impl Into<String>) {
        self.notify(Notice::new(severity, text));
    }

    pub(super) fn notify(&mut self, notice: Notice) {
        self.notice = Some(notice);
    }

    /// For what comes up by itself: it waits until the user is free for it.
    pub(super) fn ask(&mut self, question: Question) {
        self.dialogs.queue(question.asked_at(self.wiring));
    }

    /// For what the user has just asked for.
    pub(super) fn ask_now(&mut self, question: Question) {
        let question = question.asked_at(self.wiring);
        self.dialogs.show(Some(Dialog::Question(question)));
    }

    /// Asks whether `message` is meant, which switches `what` off: `the wall`, or `3 walls`.
    pub(super) fn ask_before_off(&mut self, what: &str, cause: &str, message: impl Into<Message>) {
        let text = format!("{cause} Displays can take up to 90 s to come back on.");
        let question = Question::new(format!("Switch {what} off?"), text);
        self.ask_now(question.answer("Switch off", message));
    }

    /// A dialog, since the next notice would wipe a notice, and nothing on the wall shows the loss.
    pub(super) fn tell_scene_losses(&mut self, losses: Vec<String>) {
        if losses.is_empty() {
            return;
        }
        let text = "No display of the project has these settings any more. Undo brings them back.";
        let rows = losses.into_iter().map(|loss| (String::new(), loss));
        self.ask(Question::new("Taken out of the scenes", text).listing(rows.collect()));
    }

    pub(super) fn then(&mut self, message: impl Into<Message>) {
        self.follow_ups.push_back(message.into());
    }

    pub(super) fn next_message(&mut self) -> Option<Message> {
        self.follow_ups.pop_front()
    }
}
