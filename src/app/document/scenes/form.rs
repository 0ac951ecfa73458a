//! A scene while it is being written, and the settings that it may name.

use std::sync::Arc;

use super::{SceneEdit, SceneError};
use crate::app::{Edit, Workspace};
use crate::model::{Choice, Kind, Model, Power, Role, Setting, Value};
use crate::project::{Recallable, Scene, SceneKey, Wall};

#[derive(Clone)]
pub(crate) struct SceneForm {
    /// The name that the scene has in the project. `None` for a new one.
    pub(crate) own: Option<String>,
    /// Its values are as typed, until the form is submitted.
    pub(crate) scene: Scene,
    /// What came of taking it from the wall.
    pub(crate) remarks: Vec<String>,
    pub(crate) error: Option<SceneError>,
}

/// A setting that some display of the wall can be given.
pub(crate) struct SceneSetting<'a> {
    /// On the first model that has it.
    pub(crate) setting: &'a Setting,
    /// Those of all the models, each once.
    pub(crate) choices: Vec<&'a Choice>,
}

impl SceneSetting<'_> {
    /// What a row starts with when it is added. A number is left for the user to type, since any
    /// guess could be a harmful temperature or a loud volume.
    pub(crate) fn first_value(&self) -> String {
        match &self.setting.kind {
            Kind::Choice(_) if self.setting.is_switch() => Value::switch(true).to_string(),
            Kind::Choice(_) => self
                .choices
                .first()
                .map(|it| it.name.to_string())
                .unwrap_or_default(),
            Kind::Number(_) | Kind::Time { .. } => String::new(),
        }
    }
}

fn free_key(wall: &Wall) -> Option<SceneKey> {
    SceneKey::all().find(|key| wall.scenes.iter().all(|it| it.key != Some(*key)))
}

impl SceneForm {
    fn with(own: Option<String>, scene: Scene) -> Self {
        Self {
            own,
            scene,
            remarks: Vec::new(),
            error: None,
        }
    }

    /// It switches on, whether or not the displays report their power.
    pub(crate) fn new(workspace: &Workspace) -> Self {
        let mut scene = Scene {
            key: free_key(&workspace.wall()),
            ..Scene::switching("", Power::On)
        };
        if !workspace
            .scene_settings()
            .iter()
            .any(|it| it.setting.is(Role::Power))
        {
            scene.set.clear();
        }
        Self::with(None, scene)
    }

    pub(crate) fn of(scene: &Scene) -> Self {
        Self::with(Some(scene.name.clone()), scene.clone())
    }

    pub(crate) fn copy_of(scene: &Scene, wall: &Wall) -> Self {
        let name = wall.free_layout_name(&scene.name);
        Self::with(
            None,
            Scene {
                name,
                key: free_key(wall),
                ..scene.clone()
            },
        )
    }

    fn name(&self, wall: &Wall) -> Result<String, SceneError> {
        let name = self.scene.name.trim();
        match wall.recallable(name) {
            _ if name.is_empty() => Err(SceneError::NoName),
            Ok(Recallable::Layout(it)) => Err(SceneError::LayoutHasName(it.name.clone())),
            Ok(Recallable::Scene(it)) if Some(&it.name) != self.own.as_ref() => {
                Err(SceneError::SceneHasName(it.name.clone()))
            }
            Ok(Recallable::Scene(_)) | Err(_) => Ok(name.into()),
        }
    }

    /// What the form asks for. It is tried on a copy first, so that a refusal leaves the form open.
    pub(crate) fn edit(&self, workspace: &Workspace) -> Result<Edit, SceneError> {
        let mut scene = Scene {
            name: self.name(&workspace.wall())?,
            ..self.scene.clone()
        };
        if scene.layout.is_none() && scene.level.is_none() && scene.set.is_empty() {
            return Err(SceneError::Empty);
        }
        let models = workspace.scene_models();
        for (name, text) in &mut scene.set {
            let settings: Vec<_> = models.iter().filter_map(|it| it.setting(name)).collect();
            match (
                settings.iter().find_map(|it| it.parse(text).ok()),
                settings.first(),
            ) {
                (Some(value), _) => *text = value.to_string(),
                (None, Some(it)) => {
                    return Err(SceneError::Unfit(format!(
                        "{} takes {}.",
                        it.label,
                        it.allowed()
                    )));
                }
                (None, None) => {}
            }
        }
        let edit = match &self.own {
            Some(own) => SceneEdit::Change(own.clone(), scene),
            None => SceneEdit::Add(scene),
        };
        let tried = workspace
            .document
            .design()
            .changed(|wall| edit.clone().apply(wall));
        tried
            .check()
            .map_err(|flaw| SceneError::Unfit(flaw.cause))?;
        Ok(Edit::Scene(edit))
    }
}

impl Workspace {
    /// Those of the wall on show. A wall with no display yet goes by the project's, and a project
    /// with no link by the usual one.
    fn scene_models(&self) -> Vec<&Arc<Model>> {
        let mut models: Vec<_> = self.wall().links().map(|it| &it.config.model).collect();
        if models.is_empty() {
            models.extend(self.project().links.iter().map(|it| &it.config.model));
        }
        if models.is_empty() {
            models.extend(self.catalog.models.first());
        }
        models.dedup();
        models
    }

    /// In the order of the settings panel.
    pub(crate) fn scene_settings(&self) -> Vec<SceneSetting<'_>> {
        let mut all: Vec<SceneSetting> = Vec::new();
        let settings = self
            .scene_models()
            .into_iter()
            .flat_map(|model| &model.settings);
        for setting in settings.filter(|it| Scene::may_set(it)) {
            let at = all.iter().position(|it| it.setting.name == setting.name);
            let at = at.unwrap_or_else(|| {
                all.push(SceneSetting {
                    setting,
                    choices: Vec::new(),
                });
                all.len() - 1
            });
            for choice in setting.choices() {
                if all[at].choices.iter().all(|it| it.name != choice.name) {
                    all[at].choices.push(choice);
                }
            }
        }
        all.sort_by_key(|it| it.setting.group);
        all
    }
}
