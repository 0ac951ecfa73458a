//! What the window asks and tells.

use std::collections::BTreeSet;

use super::{App, Assigning, Edit, FileMessage, LinkForm, Message, PathUse, Purpose};
use crate::model::Group;
use crate::project::{DisplayKey, LinkKey};
use crate::protocol::parse_ids;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Info,
    Good,
    Warning,
    Bad,
}

/// One line under the wall, which stays until the next.
#[derive(Clone)]
pub(crate) struct Notice {
    pub(crate) level: Level,
    pub(crate) text: String,
    pub(crate) action: Option<(&'static str, Box<Message>)>,
}

impl Notice {
    pub(crate) fn new(level: Level, text: impl Into<String>) -> Self {
        Self {
            level,
            text: text.into(),
            action: None,
        }
    }

    pub(super) fn offering(self, label: &'static str, message: Message) -> Self {
        Self {
            action: Some((label, Box::new(message))),
            ..self
        }
    }
}

/// Something to read, and perhaps to agree to. It can always be closed with no effect.
#[derive(Clone, Default)]
pub(crate) struct Question {
    pub(crate) title: String,
    pub(crate) text: String,
    /// A list: whom each line is about, and what it says.
    pub(crate) rows: Vec<(String, String)>,
    /// The first is the primary one.
    pub(crate) answers: Vec<(&'static str, Message)>,
}

impl Question {
    pub(super) fn new(title: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            text: text.into(),
            ..Self::default()
        }
    }

    pub(super) fn answer(mut self, label: &'static str, message: Message) -> Self {
        self.answers.push((label, message));
        self
    }
}

/// What a line of typed text is for.
#[derive(Clone)]
pub(crate) enum Prompt {
    AddDisplays(LinkKey),
    NameDisplay(DisplayKey),
    NameLayout,
    Path(PathUse),
}

impl Prompt {
    /// The dialog's title, the field's label, a hint, and the button's label.
    pub(crate) fn words(&self) -> [&'static str; 4] {
        match self {
            Self::AddDisplays(_) => [
                "Add displays",
                "IDs",
                "One ID or ranges, as in 3 or 1-4,9.",
                "Add",
            ],
            Self::NameDisplay(_) => [
                "Rename the display",
                "Name",
                "It shows on the wall and in the report.",
                "Rename",
            ],
            Self::NameLayout => [
                "Rename the layout",
                "Name",
                "Scripts pick a layout by its name.",
                "Rename",
            ],
            Self::Path(PathUse::Open) => [
                "Open a project",
                "Path",
                "This system shows no file dialog, so type the path.",
                "Open",
            ],
            Self::Path(_) => [
                "Save a file",
                "Path",
                "This system shows no file dialog, so type the path.",
                "Save",
            ],
        }
    }

    /// What `text` asks for, or why it will not do.
    pub(crate) fn message(&self, app: &App, text: &str) -> Result<Message, String> {
        let (project, text) = (app.project(), text.trim());
        Ok(match self {
            Self::AddDisplays(key) => {
                let link = project.link(*key).ok_or("The link has been removed.")?;
                Message::Edit(Edit::AddDisplays(
                    *key,
                    parse_ids(text, link.config.model.highest_id)
                        .map_err(|error| error.to_string())?,
                ))
            }
            Self::NameDisplay(key) => Message::Edit(Edit::NameDisplay(*key, text.into())),
            Self::NameLayout if text.is_empty() => return Err("A layout needs a name.".into()),
            Self::NameLayout
                if project
                    .find_layout(text)
                    .is_ok_and(|at| at != project.current) =>
            {
                return Err(format!(
                    "There is a layout \"{text}\" already. Choose another name."
                ));
            }
            Self::NameLayout => Message::Edit(Edit::NameLayout(text.into())),
            Self::Path(_) if text.is_empty() => return Err("Type the path of a file.".into()),
            Self::Path(purpose) => {
                let text = text.trim_matches('"');
                let at_home = text
                    .strip_prefix("~/")
                    .zip(std::env::home_dir())
                    .map(|(rest, home)| home.join(rest));
                Message::File(FileMessage::Picked {
                    purpose: purpose.clone(),
                    path: at_home.unwrap_or_else(|| text.into()),
                    may_replace: false,
                })
            }
        })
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
    Link(LinkForm),
    Details {
        name: String,
        notes: String,
    },
    /// Hints for a link on which a scan found nothing.
    NothingFound {
        link: LinkKey,
        tried_all: bool,
    },
    Assign(Assigning),
    CopySettings {
        from: DisplayKey,
        groups: BTreeSet<Group>,
    },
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

impl From<Dialog> for Message {
    fn from(dialog: Dialog) -> Self {
        Self::Dialog(Some(dialog))
    }
}

impl App {
    pub(super) fn show_dialog(&mut self, dialog: Option<Dialog>) {
        self.cancel(|purpose| matches!(purpose, Purpose::ReadId | Purpose::WriteId(_)));
        self.dialog = dialog;
    }

    /// If the user is busy with another dialog, the question waits behind a notice.
    pub(super) fn ask(&mut self, question: Question) {
        if self.dialog.is_some() {
            self.notice = Some(
                Notice::new(Level::Warning, question.title.clone())
                    .offering("Show…", Dialog::Question(question).into()),
            );
        } else {
            self.dialog = Some(Dialog::Question(question));
        }
    }
}
