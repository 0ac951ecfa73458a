//! A scene as the project file holds it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::model::Model;
use crate::project::scene::Unfit;
use crate::project::{Scene, Wall};
use crate::text::{Flaw, Pairs};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Scene")]
pub(super) struct SceneEntry {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    layout: Option<String>,
    /// Wider than a level, so that a wrong one is told its range.
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<i64>,
    #[serde(default, skip_serializing_if = "Pairs::is_empty")]
    set: Pairs,
    #[serde(skip_serializing_if = "Option::is_none")]
    icon: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    key: Option<String>,
}

impl SceneEntry {
    pub(super) fn into_scene(self) -> Result<Scene, Flaw> {
        let narrow =
            |level| u8::try_from(level).map_err(|_| Flaw::at("level", Unfit::Level(level)));
        let icon = self.icon.map(|it| it.parse()).transpose();
        let key = self.key.map(|it| it.parse()).transpose();
        Ok(Scene {
            name: self.name,
            layout: self.layout,
            level: self.level.map(narrow).transpose()?,
            set: self.set.0,
            icon: icon.map_err(|cause| Flaw::at("icon", cause))?,
            key: key.map_err(|cause| Flaw::at("key", cause))?,
        })
    }
}

impl From<&Scene> for SceneEntry {
    fn from(scene: &Scene) -> Self {
        Self {
            name: scene.name.clone(),
            layout: scene.layout.clone(),
            level: scene.level.map(i64::from),
            set: Pairs::of(&scene.set),
            icon: scene.icon.map(|icon| icon.name().into()),
            key: scene.key.map(|key| key.to_string()),
        }
    }
}

/// Spells each layout and setting in the scenes as its owner does, however it was typed.
pub(super) fn respell(wall: &mut Wall, models: &[Arc<Model>]) {
    let mut scenes = std::mem::take(&mut wall.scenes);
    for scene in &mut scenes {
        if let Some(name) = &mut scene.layout
            && let Ok(at) = wall.find_layout(name)
        {
            name.clone_from(&wall.layouts[at].name);
        }
        for (typed, text) in std::mem::take(&mut scene.set) {
            let setting = models
                .iter()
                .find_map(|model| model.find_setting(&typed).ok());
            let name = setting.map_or(typed, |setting| setting.name.to_string());
            scene.set.insert(name, text);
        }
    }
    wall.scenes = scenes;
}
