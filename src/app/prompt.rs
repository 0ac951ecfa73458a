//! The dialogs that ask for one line of text, and what each makes of it.

use super::scenes::{SceneEdit, SceneError, free_name};
use super::{Edit, FileMessage, Message, PathUse};
use crate::project::{DisplayKey, LinkKey, Project, Recallable};
use crate::protocol::{self, parse_ids};

#[derive(Debug, thiserror::Error)]
pub(crate) enum PromptError {
    #[error("The link has been removed.")]
    NoLink,
    #[error(transparent)]
    Ids(#[from] protocol::Error),
    #[error("A layout needs a name.")]
    NoName,
    #[error("There is a layout \"{0}\" already. Choose another name.")]
    NameTaken(String),
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error("Type the path of a file.")]
    NoPath,
}

/// What a line of typed text is for.
#[derive(Clone)]
pub(crate) enum Prompt {
    AddDisplays(LinkKey),
    NameDisplay(DisplayKey),
    NameLayout,
    /// The scene that now has this name.
    NameScene(String),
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
            Self::NameScene(_) => [
                "Rename the scene",
                "Name",
                "Scripts and schedules recall a scene by its name.",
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
    pub(crate) fn message(&self, project: &Project, text: &str) -> Result<Message, PromptError> {
        let text = text.trim();
        Ok(match self {
            Self::AddDisplays(key) => {
                let link = project.link(*key).ok_or(PromptError::NoLink)?;
                Edit::AddDisplays(*key, parse_ids(text, link.config.model.highest_id)?).into()
            }
            Self::NameDisplay(key) => Edit::NameDisplay(*key, text.into()).into(),
            Self::NameLayout if text.is_empty() => return Err(PromptError::NoName),
            Self::NameLayout => {
                if project
                    .find_layout(text)
                    .is_ok_and(|at| at != project.current)
                {
                    return Err(PromptError::NameTaken(text.into()));
                }
                if let Ok(Recallable::Scene(scene)) = project.recallable(text) {
                    return Err(SceneError::SceneHasName(scene.name.clone()).into());
                }
                Edit::NameLayout(text.into()).into()
            }
            Self::NameScene(own) => {
                let name = free_name(project, text, own)?;
                Edit::Scene(SceneEdit::Rename(own.clone(), name)).into()
            }
            Self::Path(_) if text.is_empty() => return Err(PromptError::NoPath),
            Self::Path(purpose) => {
                let text = text.trim_matches('"');
                let at_home = text.strip_prefix("~/").zip(std::env::home_dir());
                Message::File(FileMessage::Picked {
                    purpose: purpose.clone(),
                    path: at_home.map_or_else(|| text.into(), |(rest, home)| home.join(rest)),
                    may_replace: false,
                })
            }
        })
    }
}
