//! What the window asks. One dialog shows at a time, and questions wait their turn.

use std::collections::{BTreeSet, VecDeque};

use super::Wiring;
use crate::app::feedback::notice::Until;
use crate::app::{LinkForm, Message, Prompt, SceneForm};
use crate::model::Group;
use crate::project::naming::Naming;
use crate::project::{DisplayKey, LinkKey};

/// Something to read, and perhaps to agree to. It can always be closed with no effect.
#[derive(Clone, Default)]
pub(crate) struct Question {
    pub(crate) title: String,
    pub(crate) text: String,
    /// A list: whom each line is about, and what it says.
    pub(crate) rows: Vec<(String, String)>,
    /// The first is the primary one.
    pub(crate) answers: Vec<(&'static str, Message)>,
    /// What makes it needless.
    pub(in crate::app) until: Option<Until>,
}

impl Question {
    pub(in crate::app) fn new(title: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            text: text.into(),
            ..Self::default()
        }
    }

    pub(in crate::app) fn listing(self, rows: Vec<(String, String)>) -> Self {
        Self { rows, ..self }
    }

    pub(in crate::app) fn until(self, until: Until) -> Self {
        Self {
            until: Some(until),
            ..self
        }
    }

    pub(in crate::app) fn answer(
        mut self,
        label: &'static str,
        message: impl Into<Message>,
    ) -> Self {
        self.answers.push((label, message.into()));
        self
    }

    /// Ties its answers to the links as they are, so that none can reach another wall.
    pub(in crate::app) fn asked_at(mut self, wiring: Wiring) -> Self {
        let tie = |(label, message)| (label, Message::Answer(wiring, Box::new(message)));
        self.answers = self.answers.into_iter().map(tie).collect();
        self
    }
}

#[derive(Clone)]
pub(crate) enum Dialog {
    Question(Question),
    Prompt {
        prompt: Prompt,
        text: String,
        error: Option<String>,
    },
    Access(crate::app::AccessForm),
    Link(LinkForm),
    Scene(SceneForm),
    Exception(crate::app::ExceptionForm),
    Details {
        name: String,
        notes: String,
    },
    /// Hints for a link on which a scan found nothing.
    NothingFound {
        link: LinkKey,
        tried_all: bool,
    },
    CopySettings {
        from: DisplayKey,
        groups: BTreeSet<Group>,
    },
    Rename {
        keys: Vec<DisplayKey>,
        naming: Naming,
    },
    Staff(crate::app::StaffSettings),
    History(crate::app::HistoryView),
    Alerts(Box<crate::app::AlertsForm>),
    Patterns,
    Shortcuts,
    Troubleshooting,
    About,
}

impl Dialog {
    pub(crate) fn prompt(prompt: Prompt, text: impl Into<String>) -> Self {
        Self::Prompt {
            prompt,
            text: text.into(),
            error: None,
        }
    }
}

#[derive(Default)]
pub(crate) struct Dialogs {
    pub(crate) shown: Option<Dialog>,
    pub(crate) is_user_typing: bool,
    waiting: VecDeque<Question>,
}

impl Dialogs {
    /// A question that is pushed aside comes back afterwards.
    pub(in crate::app) fn show(&mut self, dialog: Option<Dialog>) {
        let before = std::mem::replace(&mut self.shown, dialog);
        if let (Some(Dialog::Question(before)), Some(now)) = (before, &self.shown) {
            let is_again = matches!(now, Dialog::Question(now) if now.title == before.title);
            if !is_again {
                self.waiting.push_front(before);
            }
        }
    }

    pub(in crate::app) fn queue(&mut self, question: Question) {
        self.waiting.push_back(question);
    }

    /// Shows `dialog` unless the user is busy with something else.
    pub(in crate::app) fn offer(&mut self, dialog: Dialog) {
        if self.is_free() {
            self.shown = Some(dialog);
        }
    }

    pub(in crate::app) fn is_free(&self) -> bool {
        self.shown.is_none() && !self.is_user_typing
    }

    /// The place in the queue of the first question that can be put now.
    pub(in crate::app) fn next_question(
        &self,
        is_askable: impl Fn(&Question) -> bool,
    ) -> Option<usize> {
        if !self.is_free() {
            return None;
        }
        self.waiting.iter().position(is_askable)
    }

    pub(in crate::app) fn bring_up(&mut self, at: usize) {
        self.shown = self.waiting.remove(at).map(Dialog::Question);
    }
}
