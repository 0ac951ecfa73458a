//! The dialogs that ask for one line of text, and what each makes of it.

use crate::app::document::scenes::SceneError;
use crate::app::{Edit, FileMessage, Message, PathUse, WallEdit};
use crate::project::{DisplayKey, LinkKey, Project, Recallable, WallKey, WallRef};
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
    #[error("A wall needs a name.")]
    NoWallName,
    #[error("There is a wall \"{0}\" already. Choose another name.")]
    WallNameTaken(String),
    #[error("Type the path of a file.")]
    NoPath,
}

/// What a line of typed text is for.
#[derive(Clone)]
pub(crate) enum Prompt {
    AddDisplays(LinkKey),
    NameDisplay(DisplayKey),
    AddLayout,
    DuplicateLayout,
    NameLayout,
    /// A panel's serial number.
    Serial(DisplayKey),
    AddWall,
    NameWall(WallKey),

    Path(PathUse),
}

/// `typed` as the name of a new wall, or of `own`.
fn wall_name(project: &Project, typed: &str, own: Option<WallKey>) -> Result<String, PromptError> {
    if typed.is_empty() {
        return Err(PromptError::NoWallName);
    }
    match project.find_wall(typed) {
        Ok(other) if Some(other.key) != own && !other.name.is_empty() => {
            Err(PromptError::WallNameTaken(other.name.clone()))
        }
        _ => Ok(typed.into()),
    }
}

/// `typed` as the name of a new layout, or of the one of index `own`.
fn layout_name(wall: WallRef, typed: &str, own: Option<usize>) -> Result<String, PromptError> {
    if typed.is_empty() {
        return Err(PromptError::NoName);
    }
    if wall.find_layout(typed).is_ok_and(|at| Some(at) != own) {
        return Err(PromptError::NameTaken(typed.into()));
    }
    if let Ok(Recallable::Scene(scene)) = wall.recallable(typed) {
        return Err(SceneError::SceneHasName(scene.name.clone()).into());
    }
    Ok(typed.into())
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
            Self::AddLayout => [
                "Add a layout",
                "Name",
                "It starts as one picture over the whole wall. Zones divides it.",
                "Add",
            ],
            Self::DuplicateLayout => [
                "Duplicate the layout",
                "Name",
                "The copy starts with the same pictures and inputs.",
                "Duplicate",
            ],
            Self::NameLayout => [
                "Rename the layout",
                "Name",
                "Scripts pick a layout by its name.",
                "Rename",
            ],
            Self::Serial(_) => [
                "Serial number",
                "Number",
                "It is on the panel's label, and goes into the report.",
                "Save",
            ],
            Self::AddWall => [
                "Add a wall",
                "Name",
                "Such as Lobby. A single sign is a wall of 1 × 1.",
                "Add",
            ],
            Self::NameWall(_) => [
                "Rename the wall",
                "Name",
                "Scripts pick a wall by its name.",
                "Rename",
            ],

            Self::Path(PathUse::Open | PathUse::Import) => [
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
    pub(crate) fn message(&self, wall: WallRef, text: &str) -> Result<Message, PromptError> {
        let project = wall.project;
        let text = text.trim();
        Ok(match self {
            Self::AddDisplays(key) => {
                let link = project.link(*key).ok_or(PromptError::NoLink)?;
                Edit::AddDisplays(*key, parse_ids(text, link.config.model.highest_id)?).into()
            }
            Self::NameDisplay(key) => Edit::NameDisplay(*key, text.into()).into(),
            Self::Serial(key) => Edit::Serial(*key, text.into()).into(),
            Self::AddWall => WallEdit::Add(wall_name(project, text, None)?).into(),
            Self::NameWall(key) => {
                WallEdit::Rename(*key, wall_name(project, text, Some(*key))?).into()
            }
            Self::AddLayout => Edit::AddLayout(layout_name(wall, text, None)?).into(),
            Self::DuplicateLayout => Edit::DuplicateLayout(layout_name(wall, text, None)?).into(),
            Self::NameLayout => {
                Edit::NameLayout(layout_name(wall, text, Some(wall.current))?).into()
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
