//! Making a scene of what the wall does now, and renaming, moving and deleting scenes.

use std::collections::BTreeMap;

use crate::app::{Dialog, Workspace};
use crate::engine::Source;
use crate::model::{Power, Role, Value};
use crate::project::{DisplayKey, Recallable, Scene, Wall};
use crate::site::{Holding, Lit};

/// What a scene can take from the wall besides its layout, in the order that they are offered.
/// Dimming stands for the wall level.
const ROLES: [Role; 8] = [
    Role::Power,
    Role::Input,
    Role::Dimming,
    Role::Volume,
    Role::Mute,
    Role::Brightness,
    Role::Contrast,
    Role::ColorTemperature,
];

/// Each goes by the scene's name, so that a button that is out of date cannot hit another scene.
#[derive(Clone)]
pub(crate) enum SceneEdit {
    Add(Scene),
    Rename(String, String),
    /// To this place in the list.
    Move(String, usize),
    Delete(String),
}

impl SceneEdit {
    /// As the Edit menu shows it.
    pub(in crate::app) fn name(&self) -> String {
        match self {
            Self::Add(scene) => format!("Add the scene {}", scene.name),
            Self::Rename(name, _) => format!("Rename the scene {name}"),
            Self::Move(name, _) => format!("Move the scene {name}"),
            Self::Delete(name) => format!("Delete the scene {name}"),
        }
    }

    pub(in crate::app) fn apply(self, wall: &mut crate::project::WallMut) {
        let scenes = &mut wall.scenes;
        match self {
            Self::Add(scene) => scenes.push(scene),
            Self::Rename(name, new) => {
                if let Some(scene) = scenes.iter().find(|scene| scene.name == name).cloned() {
                    wall.replace_scene(&name, Scene { name: new, ..scene });
                }
            }
            Self::Move(name, to) => {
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
    #[error("The scene would change nothing. Choose what it includes.")]
    Empty,
}

/// `typed` as the name of a new scene, or of the one that is now called `own`.
pub(in crate::app) fn free_name(wall: &Wall, typed: &str, own: &str) -> Result<String, SceneError> {
    let name = typed.trim();
    if name.is_empty() {
        return Err(SceneError::NoName);
    }
    match wall.recallable(name) {
        Ok(Recallable::Layout(layout)) => Err(SceneError::LayoutHasName(layout.name.clone())),
        Ok(Recallable::Scene(scene)) if scene.name != own => {
            Err(SceneError::SceneHasName(scene.name.clone()))
        }
        Ok(Recallable::Scene(_)) | Err(_) => Ok(name.into()),
    }
}

/// One thing that a scene may include.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Aspect {
    Layout,
    Role(Role),
}

#[derive(Clone, Debug)]
enum Taken {
    Layout(String),
    Level(u8),
    Setting(Role, Value),
}

/// An aspect as the wall has it now.
pub(crate) struct Offer {
    pub(crate) aspect: Aspect,
    pub(crate) label: String,
    /// Its value, or why there is none to take.
    pub(crate) words: String,
    taken: Option<Taken>,
}

impl Offer {
    pub(crate) fn can_be_taken(&self) -> bool {
        self.taken.is_some()
    }
}

#[derive(Clone, Default)]
pub(crate) struct SceneForm {
    pub(crate) name: String,
    /// What the user has switched by hand.
    pub(crate) choices: BTreeMap<Aspect, bool>,
    pub(crate) error: Option<SceneError>,
}

impl SceneForm {
    pub(crate) fn includes(&self, offer: &Offer) -> bool {
        let is_usual = matches!(
            offer.aspect,
            Aspect::Layout | Aspect::Role(Role::Power | Role::Input | Role::Dimming | Role::Volume)
        );
        let choice = self.choices.get(&offer.aspect).copied();
        offer.can_be_taken() && choice.unwrap_or(is_usual)
    }

    pub(crate) fn scene(&self, workspace: &Workspace) -> Result<Scene, SceneError> {
        let empty = Scene {
            name: free_name(&workspace.wall(), &self.name, "")?,
            ..Scene::default()
        };
        let mut scene = empty.clone();
        let offers = workspace.scene_offers().into_iter();
        for taken in offers
            .filter(|it| self.includes(it))
            .filter_map(|it| it.taken)
        {
            match taken {
                Taken::Layout(name) => scene.layout = Some(name),
                Taken::Level(level) => scene.level = Some(level),
                Taken::Setting(role, value) => {
                    scene.set.insert(role.name().into(), value.to_string());
                }
            }
        }
        if scene == empty {
            return Err(SceneError::Empty);
        }
        Ok(scene)
    }
}

/// Opens the form, and reads what it offers.
pub(in crate::app) fn open_form(workspace: &mut Workspace) {
    workspace
        .feedback
        .dialogs
        .show(Some(Dialog::Scene(SceneForm::default())));
    let (panels, mut context) = workspace.for_panels();
    panels.operate.read_afresh(&mut context, &ROLES);
}

impl Workspace {
    /// The value that can be taken from `holding`, and the words for it.
    fn take<T: Clone>(
        &self,
        holding: Holding<T>,
        show: impl Fn(&T) -> String,
    ) -> (Option<T>, String) {
        let why_not = match holding {
            Holding::Same(value, Source::Read) => return (Some(value.clone()), show(&value)),
            Holding::Same(value, Source::Written) => {
                return (
                    Some(value.clone()),
                    format!("{}, as last set", show(&value)),
                );
            }
            Holding::Mixed(_) => "Differs between the displays",
            Holding::Unreadable => "The displays do not report it. Set it first",
            Holding::Same(_, Source::Earlier) | Holding::Unknown => {
                if self.panels.operate.is_reading() {
                    "Reading…"
                } else {
                    "Not known. Set it first"
                }
            }
        };
        (None, why_not.into())
    }

    fn layout_offer(&self) -> Offer {
        let layouts = self.wall().wall.layouts.iter().enumerate();
        let mut layouts = layouts.map(|(at, layout)| (self.live_wall().layout_lit(at), layout));
        let shown = layouts.find(|(lit, _)| matches!(lit, Lit::Live | Lit::LastRecalled));
        let words = match shown {
            Some((Lit::Live, layout)) => layout.name.clone(),
            Some((_, layout)) => format!("{}, as last recalled", layout.name),
            None => "None is known to be on the wall. Recall one first".into(),
        };
        Offer {
            aspect: Aspect::Layout,
            label: "Layout".into(),
            words,
            taken: shown.map(|(_, layout)| Taken::Layout(layout.name.clone())),
        }
    }

    fn role_offer(&self, keys: &[DisplayKey], role: Role) -> Option<Offer> {
        let status = self.live_wall();
        let setting = status.setting_among(keys, role)?;
        let aspect = Aspect::Role(role);
        if role == Role::Dimming {
            let (level, words) = self.take(status.level(keys), |level| format!("{level}%"));
            return Some(Offer {
                aspect,
                label: "Wall level".into(),
                words,
                taken: level.map(Taken::Level),
            });
        }
        let (value, words) = self.take(status.holding(keys, role), |it| setting.show(it));
        // A display may report a value that it cannot be given.
        let value = value.filter(|value| setting.accepts(value));
        Some(Offer {
            aspect,
            label: setting.label.clone(),
            words,
            taken: value.map(|value| Taken::Setting(role, value)),
        })
    }

    /// What a scene could include of the wall as it is now.
    pub(crate) fn scene_offers(&self) -> Vec<Offer> {
        let keys = self.wall().keys_in_service();
        let mut offers = vec![self.layout_offer()];
        offers.extend(ROLES.iter().filter_map(|it| self.role_offer(&keys, *it)));
        let power = self.live_wall().holding(&keys, Role::Power);
        if power
            .same()
            .is_some_and(|power| power.power() == Some(Power::Off))
        {
            // A display in standby may take nothing but power.
            let is_idle = |offer: &&mut Offer| offer.aspect != Aspect::Role(Role::Power);
            for offer in offers.iter_mut().filter(is_idle) {
                offer.taken = None;
                offer.words = "The wall is off".into();
            }
        }
        offers
    }
}
