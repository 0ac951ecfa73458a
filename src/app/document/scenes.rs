//! Adding, changing, moving and deleting the scenes of a wall.

mod form;
mod taking;

pub(crate) use form::{SceneForm, SceneSetting};
pub(crate) use taking::Taking;
pub(in crate::app) use taking::catch_up;

use crate::app::gate::need;
use crate::app::{App, Edit, Permit, Question, Workspace};
use crate::project::{Scene, WallMut};
use crate::text::count;

/// Each goes by the scene's name, so that a button that is out of date cannot hit another scene.
#[derive(Clone)]
pub(crate) enum SceneEdit {
    Add(Scene),
    Change(String, Scene),
    /// To this place in the list.
    Move(String, usize),
    Delete(String),
}

impl SceneEdit {
    /// As the Edit menu shows it.
    pub(in crate::app) fn name(&self) -> String {
        match self {
            Self::Add(scene) => format!("Add the scene {}", scene.name),
            Self::Change(name, _) => format!("Change the scene {name}"),
            Self::Move(name, _) => format!("Move the scene {name}"),
            Self::Delete(name) => format!("Delete the scene {name}"),
        }
    }

    pub(in crate::app) fn apply(self, wall: &mut WallMut) {
        match self {
            Self::Add(scene) => wall.scenes.push(scene),
            Self::Change(name, scene) => wall.replace_scene(&name, scene),
            Self::Move(name, to) => {
                let scenes = &mut wall.scenes;
                if let Some(at) = scenes.iter().position(|scene| scene.name == name) {
                    let scene = scenes.remove(at);
                    scenes.insert(to.min(scenes.len()), scene);
                }
            }
            Self::Delete(name) => wall.remove_scene(&name),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SceneError {
    #[error("A scene needs a name.")]
    NoName,
    #[error("There is a scene \"{0}\" already. Choose another name.")]
    SceneHasName(String),
    #[error("There is a layout \"{0}\" already. Choose another name.")]
    LayoutHasName(String),
    #[error("The scene would change nothing. Add a setting to it.")]
    Empty,
    /// The project's own check has refused it, for this cause.
    #[error("{0}")]
    Unfit(String),
}

#[derive(Clone)]
pub(crate) enum SceneMessage {
    /// Reads the wall, and then fills in the open form.
    TakeFromWall,
    /// Asks first if the schedule uses it.
    Delete(String),
}

impl SceneMessage {
    pub(in crate::app) fn permit(&self, app: &App) -> Permit {
        app.need_rest()?;
        app.workspace.document.need_one_wall()?;
        match self {
            Self::TakeFromWall => need(
                !app.workspace.live_wall().reachable().is_empty(),
                "Connect the wall first.",
            ),
            Self::Delete(name) => app.allows(&Edit::Scene(SceneEdit::Delete(name.clone())).into()),
        }
    }

    pub(in crate::app) fn handle(self, workspace: &mut Workspace) {
        match self {
            Self::TakeFromWall => taking::begin(workspace),
            Self::Delete(name) => delete(workspace, name),
        }
    }
}

fn delete(workspace: &mut Workspace, name: String) {
    let uses = workspace.project().schedule.uses(&workspace.wall(), &name);
    let title = format!("Delete the scene {name}?");
    let edit = Edit::Scene(SceneEdit::Delete(name));
    if uses == 0 {
        return workspace.feedback.then(edit);
    }
    let events = count(uses, "event");
    let text = format!(
        "The schedule uses it in {events}. Deleting it also takes it out of this wall's schedule."
    );
    workspace
        .feedback
        .ask_now(Question::new(title, text).answer("Delete", edit));
}
