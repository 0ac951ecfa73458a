//! Scenes: what one button recalls, what that asks of each display, and what a scene may hold.

mod button;

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

pub(crate) use button::{SceneIcon, SceneKey};

use super::{Error, Link, Plan, Project, Step, Wall, WallRef, same_name};
use crate::model::{self, Model, Power, Role, Setting, Value};
use crate::text::Flaw;
use crate::wall::Layout;

/// It changes only what it names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scene {
    pub(crate) name: String,
    pub(crate) layout: Option<String>,
    /// A percentage of each display's matched dimming.
    pub(crate) level: Option<u8>,
    /// By the setting's name. The values stay text, since each model reads them in its own way.
    pub(crate) set: BTreeMap<String, String>,
    /// Show [`Scene::shown_icon`].
    pub(crate) icon: Option<SceneIcon>,
    /// Recalls it in Operate. No two scenes of a wall share one.
    pub(crate) key: Option<SceneKey>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recallable<'a> {
    Scene(&'a Scene),
    Layout(&'a Layout),
}

impl<'a> Recallable<'a> {
    pub(crate) fn name(self) -> &'a str {
        match self {
            Self::Scene(scene) => &scene.name,
            Self::Layout(layout) => &layout.name,
        }
    }

    /// A layout is recalled as a scene that names nothing else.
    pub(crate) fn to_scene(self) -> Scene {
        match self {
            Self::Scene(scene) => scene.clone(),
            Self::Layout(layout) => Scene {
                name: layout.name.clone(),
                layout: Some(layout.name.clone()),
                ..Scene::default()
            },
        }
    }
}

/// Why a scene cannot hold something.
#[derive(Debug, thiserror::Error)]
pub(super) enum Unfit {
    #[error(transparent)]
    Model(#[from] model::Error),
    #[error("{0} can only be read. Remove it.")]
    ReadOnly(Arc<str>),
    #[error("{0} comes from a layout. Name the layout in its place.")]
    OfTheWall(Arc<str>),
    #[error("A scene cannot set the clock, which would be wrong at every recall. Remove it.")]
    Clock,
    #[error("The scene's level sets dimming already. Remove one of the two.")]
    DimmingTwice,
    #[error("A level of {0} is out of range. Use a percentage, 0-100.")]
    Level(i64),
    #[error("No display of this project has dimming for a level to set. Remove the level.")]
    NoDimming,
}

impl Scene {
    /// One that names only the power.
    pub(crate) fn switching(name: &str, power: Power) -> Self {
        let set = [(Role::Power.name().into(), Value::from(power).to_string())];
        Self {
            name: name.into(),
            set: set.into(),
            ..Self::default()
        }
    }

    /// What a wall that is made in the window starts with.
    pub(crate) fn on_and_off() -> Vec<Self> {
        let both = [("On", Power::On), ("Off", Power::Off)].into_iter();
        let scene = |((name, power), key)| Self {
            key: Some(key),
            ..Self::switching(name, power)
        };
        both.zip(SceneKey::all()).map(scene).collect()
    }

    /// Whether a scene may name it.
    pub(crate) fn may_set(setting: &Setting) -> bool {
        setting.is_writable() && !setting.is_of_the_wall() && !setting.is(Role::Clock)
    }

    /// What it does to the power, if anything.
    pub(crate) fn power(&self, project: &Project) -> Option<Power> {
        let mut models = project.links.iter().map(|link| &link.config.model);
        let text = self.set.get(Role::Power.name())?;
        let read = models.find_map(|it| it.writable(Role::Power)?.parse(text).ok());
        read.unwrap_or_else(|| Value::Name(text.as_str().into()))
            .power()
    }

    /// Its own, or one that fits what it does.
    pub(crate) fn shown_icon(&self, project: &Project) -> SceneIcon {
        self.icon.unwrap_or_else(|| match self.power(project) {
            Some(Power::Off) => SceneIcon::Power,
            _ => SceneIcon::for_name(&self.name).unwrap_or(SceneIcon::Screen),
        })
    }

    /// What it does, as in `On · Full · 50% · HDMI`.
    pub(crate) fn summary(&self, wall: WallRef) -> String {
        let mut power = None;
        let mut others = Vec::new();
        for (name, text) in &self.set {
            let shown = wall.links().chain(&wall.project.links).find_map(|link| {
                let setting = link.config.model.find_setting(name).ok()?;
                Some((setting, setting.show(&setting.parse(text).ok()?)))
            });
            match shown {
                Some((setting, value)) if setting.is(Role::Power) => power = Some(value),
                Some((setting, value)) if setting.is(Role::Input) => others.insert(0, value),
                Some((setting, value)) => others.push(format!("{} {value}", setting.label)),
                None => others.push(format!("{name} {text}")),
            }
        }
        let level = self.level.map(|level| format!("{level}%"));
        let first = [power, self.layout.clone(), level].into_iter().flatten();
        first.chain(others).collect::<Vec<_>>().join(" · ")
    }

    /// The write that the entry `name` of `set` gives a display of `model`.
    fn write_for<'m>(
        &self,
        model: &'m Model,
        name: &str,
        text: &str,
    ) -> Result<(&'m Arc<Setting>, Value), Unfit> {
        let setting = model.find_setting(name)?;
        if !setting.is_writable() {
            return Err(Unfit::ReadOnly(setting.name.clone()));
        }
        if setting.is_of_the_wall() {
            return Err(Unfit::OfTheWall(setting.name.clone()));
        }
        if setting.is(Role::Clock) {
            return Err(Unfit::Clock);
        }
        if setting.is(Role::Dimming) && self.level.is_some() {
            return Err(Unfit::DimmingTwice);
        }
        Ok((setting, setting.parse(text)?))
    }

    /// An entry is good if one of `models` takes it. With no link yet, there is nothing to judge by.
    fn check_entry(&self, models: &[Arc<Model>], name: &str, text: &str) -> Result<(), Unfit> {
        if models
            .iter()
            .any(|model| self.write_for(model, name, text).is_ok())
        {
            return Ok(());
        }
        // A model that has the setting can say more than one that lacks it.
        let nearest = models.iter().find(|model| model.find_setting(name).is_ok());
        match nearest.or(models.first()) {
            Some(model) => self.write_for(model, name, text).map(drop),
            None => Ok(()),
        }
    }

    fn check_level(&self, models: &[Arc<Model>]) -> Result<(), Unfit> {
        let dims = |model: &Arc<Model>| model.writable(Role::Dimming).is_some();
        match self.level {
            Some(level) if level > 100 => Err(Unfit::Level(level.into())),
            Some(_) if !models.is_empty() && !models.iter().any(dims) => Err(Unfit::NoDimming),
            _ => Ok(()),
        }
    }

    /// Adds the steps of `set` and `level` for one link.
    fn plan_link(&self, wall: WallRef, link: &Link, plan: &mut Plan) {
        let model = &link.config.model;
        let mut writes = Vec::new();
        for (name, text) in &self.set {
            match self.write_for(model, name, text) {
                Ok(write) => writes.push(write),
                Err(Unfit::Model(model::Error::BadValue { .. })) if !link.displays.is_empty() => {
                    let model = &model.name;
                    plan.note(
                        format!(
                            "{model} has no {name} \"{text}\", so the scene does not set it there."
                        ),
                        false,
                    );
                }
                // A model that lacks the setting has nothing to keep.
                Err(_) => {}
            }
        }
        for display in wall.displays_on(link) {
            let dimmed = model
                .writable(Role::Dimming)
                .and_then(|dimming| Some((dimming, display.dimming_at(dimming, self.level?)?)));
            for (setting, value) in writes.iter().cloned().chain(dimmed) {
                plan.steps.push(Step {
                    display: link.key_of(display.id),
                    setting: setting.clone(),
                    value,
                });
            }
        }
    }
}

impl Wall {
    /// Of its scenes, and then of its layouts.
    pub(crate) fn recallable_names(&self) -> impl Iterator<Item = &str> {
        let scenes = self.scenes.iter().map(|scene| scene.name.as_str());
        scenes.chain(self.layouts.iter().map(|layout| layout.name.as_str()))
    }

    /// The name of the scene or the layout that a person means.
    pub(crate) fn spelling_of(&self, typed: &str) -> Option<&str> {
        self.recallable_names()
            .find(|name| *name == typed || same_name(name, typed))
    }

    /// The scene or the layout that a person means, or an error that lists them all.
    pub(crate) fn recallable(&self, name: &str) -> Result<Recallable<'_>, Error> {
        if let Some(scene) = self
            .scenes
            .iter()
            .find(|scene| same_name(&scene.name, name))
        {
            return Ok(Recallable::Scene(scene));
        }
        if let Some(layout) = self
            .layouts
            .iter()
            .find(|layout| same_name(&layout.name, name))
        {
            return Ok(Recallable::Layout(layout));
        }
        Err(Error::NothingToRecall {
            typed: name.into(),
            owner: self.as_owner(),
            known: self.recallable_names().map(Into::into).collect(),
        })
    }
}

impl WallRef<'_> {
    /// What each display must hold after `scene`, each setting once: the layout's batch, and then
    /// the scene's own values. It is for the recall to put power first or last.
    pub(crate) fn scene_plan(self, scene: &Scene) -> Plan {
        let mut plan = Plan::default();
        match scene.layout.as_ref().map(|name| self.find_layout(name)) {
            Some(Ok(at)) => plan = self.plan(&self.layouts[at]),
            Some(Err(error)) => plan.note(error.to_string(), true),
            None => {}
        }
        let mut batch = std::mem::take(&mut plan.steps);
        for link in self.links() {
            scene.plan_link(self, link, &mut plan);
        }
        // The scene's own input wins over a zone's.
        let own: HashSet<_> = plan
            .steps
            .iter()
            .map(|step| (step.display, &step.setting.name))
            .collect();
        batch.retain(|step| !own.contains(&(step.display, &step.setting.name)));
        plan.steps.splice(..0, batch);
        plan
    }
}

impl Project {
    /// A new project for the window.
    pub(crate) fn with_on_and_off() -> Self {
        Self {
            walls: vec![Self::default().new_wall()],
            ..Self::default()
        }
    }

    /// A wall to add, with the scenes On and Off unless no display here can be switched.
    pub(crate) fn new_wall(&self) -> Wall {
        let switches = |link: &Link| link.config.model.writable(Role::Power).is_some();
        let mut wall = Wall::default();
        if self.links.is_empty() || self.links.iter().any(switches) {
            wall.scenes = Scene::on_and_off();
        }
        wall
    }

    /// What any wall can recall, each name once: the scenes, and then the layouts.
    pub(crate) fn recallable_names(&self) -> Vec<String> {
        let scenes = self
            .walls
            .iter()
            .flat_map(|it| &it.scenes)
            .map(|it| &it.name);
        let layouts = self
            .walls
            .iter()
            .flat_map(|it| &it.layouts)
            .map(|it| &it.name);
        let mut seen = HashSet::new();
        let names = scenes
            .chain(layouts)
            .filter(|name| seen.insert(name.to_lowercase()));
        names.cloned().collect()
    }

    /// Each model of the links, once. A scene is judged by them all, so that moving a display to
    /// another wall never costs a scene its values.
    pub(super) fn models(&self) -> Vec<Arc<Model>> {
        let mut models = Vec::new();
        for link in &self.links {
            if !models.contains(&link.config.model) {
                models.push(link.config.model.clone());
            }
        }
        models
    }

    /// Takes out of the scenes what no model of the project takes any more. Returns each loss, as
    /// in `volume 30 in "Morning"`.
    pub(crate) fn fit_scenes(&mut self) -> Vec<String> {
        let models = self.models();
        let mut losses = Vec::new();
        for scene in self.walls.iter_mut().flat_map(|wall| &mut wall.scenes) {
            if scene.check_level(&models).is_err() {
                scene.level = None;
                losses.push(format!("the level of \"{}\"", scene.name));
            }
            for (name, text) in std::mem::take(&mut scene.set) {
                if scene.check_entry(&models, &name, &text).is_ok() {
                    scene.set.insert(name, text);
                } else {
                    losses.push(format!("{name} {text} in \"{}\"", scene.name));
                }
            }
        }
        losses
    }
}

impl Wall {
    pub(super) fn check_scenes(&self, models: &[Arc<Model>]) -> Result<(), Flaw> {
        for at in 0..self.scenes.len() {
            self.check_scene(at, models)
                .map_err(|flaw| flaw.within("scenes", at))?;
        }
        Ok(())
    }

    fn check_scene(&self, at: usize, models: &[Arc<Model>]) -> Result<(), Flaw> {
        let scene = &self.scenes[at];
        let name = &scene.name;
        if name.is_empty() || name.trim() != name {
            return Err(Flaw::at(
                "name",
                "A scene needs a name, with no space at its ends.",
            ));
        }
        if self.scenes[..at]
            .iter()
            .any(|earlier| same_name(&earlier.name, name))
        {
            return Err(Flaw::at(
                "name",
                format!("Two scenes are called \"{name}\". Rename one."),
            ));
        }
        if self
            .layouts
            .iter()
            .any(|layout| same_name(&layout.name, name))
        {
            return Err(Flaw::at(
                "name",
                format!("A scene and a layout are both called \"{name}\". Rename one."),
            ));
        }
        if let Some(key) = scene.key
            && let Some(other) = self.scenes[..at].iter().find(|it| it.key == scene.key)
        {
            let other = &other.name;
            let cause = format!("\"{other}\" and \"{name}\" both have the key {key}. Change one.");
            return Err(Flaw::at("key", cause));
        }
        if let Some(layout) = &scene.layout {
            self.find_layout(layout)
                .map_err(|cause| Flaw::at("layout", cause))?;
        }
        scene
            .check_level(models)
            .map_err(|cause| Flaw::at("level", cause))?;
        let mut seen = HashSet::new();
        for (setting, text) in &scene.set {
            let flaw =
                |cause| Flaw::at_key("set", setting, format!("In the scene \"{name}\": {cause}"));
            scene
                .check_entry(models, setting, text)
                .map_err(|cause| flaw(cause.to_string()))?;
            if !seen.insert(model::loosely(setting)) {
                return Err(flaw(format!("\"{setting}\" is there twice. Remove one.")));
            }
        }
        Ok(())
    }
}
