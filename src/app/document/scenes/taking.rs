//! "Take from the wall": reads what the wall does now, and puts that into the open scene form.

use super::SceneForm;
use crate::app::{Dialog, Workspace};
use crate::bus::Presence;
use crate::engine::{Results, Task, Work};
use crate::model::{Power, Role, Value};
use crate::project::{DisplayKey, Scene};
use crate::site::{Holding, Lit, LiveWall, WallPower};

/// What is taken besides the layout, the level and the settings that the form has already.
const USUAL: [Role; 3] = [Role::Power, Role::Input, Role::Volume];
const DIFFERS: &str = "it differs between the displays";
const UNTOLD: &str = "the displays do not report it";

#[derive(Default)]
pub(crate) struct Taking(Option<Task<Results>>);

impl Taking {
    pub(crate) fn is_reading(&self) -> bool {
        self.0.is_some()
    }
}

/// A silent display has no say.
fn answering(live: LiveWall) -> Vec<DisplayKey> {
    let mut keys = live.reachable();
    keys.retain(|key| live.engine().live.presence(*key) != Presence::Silent);
    keys
}

fn wanted(scene: &Scene) -> Vec<String> {
    let usual = USUAL.map(|role| role.name().to_owned());
    let own = scene.set.keys().filter(|name| !usual.contains(name));
    usual.iter().chain(own).cloned().collect()
}

/// Reads what is known too, since a hand-held remote may have changed it.
pub(super) fn begin(workspace: &mut Workspace) {
    let Some(Dialog::Scene(form)) = &workspace.feedback.dialogs.shown else {
        return;
    };
    let live = workspace.live_wall();
    let mut names = wanted(&form.scene);
    names.push(Role::Dimming.name().into());
    if live.status().power == WallPower::Off {
        names.truncate(1);
    }
    let keys = answering(live);
    let mut reads = Vec::new();
    for name in &names {
        for &key in &keys {
            let setting = live.model_of(key).and_then(|model| model.setting(name));
            reads.extend(
                setting
                    .filter(|it| it.is_readable())
                    .map(|it| (key, it.clone())),
            );
        }
    }
    workspace.taking = Taking(Some(workspace.site.engine.start(Work::read(reads))));
}

/// The setting's label, and the one value that all who have it hold. `None` if none has it.
fn common(
    live: LiveWall,
    keys: &[DisplayKey],
    name: &str,
) -> Option<(String, Result<Value, &'static str>)> {
    let setting_of = |key: &DisplayKey| {
        let setting = live
            .model_of(*key)?
            .setting(name)
            .filter(|it| it.is_writable())?;
        let held = live.engine().live.confirmed(*key, name);
        // A display may report a value that it cannot be given.
        Some((setting, held.filter(|value| setting.accepts(value))))
    };
    let all: Vec<_> = keys.iter().filter_map(setting_of).collect();
    let (setting, first) = all.first()?;
    let value = match first {
        _ if all.iter().any(|(_, held)| held.is_none()) => Err(UNTOLD),
        Some(value) if all.iter().all(|(_, held)| held == first) => Ok((*value).clone()),
        _ => Err(DIFFERS),
    };
    Some((setting.label.clone(), value))
}

/// What cannot be taken stays as the form has it.
fn fill(form: &mut SceneForm, live: LiveWall) {
    let (scene, keys) = (&mut form.scene, answering(live));
    form.error = None;
    if live.status().power == WallPower::Off {
        scene.set.extend(Scene::switching("", Power::Off).set);
        form.remarks = vec!["The wall is off, so only its power was taken.".into()];
        return;
    }
    if keys.is_empty() {
        form.remarks = vec!["No display answers, so nothing was taken.".into()];
        return;
    }
    let mut missed = Vec::new();
    match (0..live.wall.layouts.len()).find(|at| live.layout_lit(*at) != Lit::No) {
        Some(at) => scene.layout = Some(live.wall.layouts[at].name.clone()),
        None => missed.push(("Layout".into(), "it is not known which one the wall shows")),
    }
    if live.setting_among(&keys, Role::Dimming).is_some()
        && !scene.set.contains_key(Role::Dimming.name())
    {
        match live.level(&keys) {
            Holding::Same(level, _) => scene.level = Some(level),
            Holding::Mixed(_) => missed.push(("Wall level".into(), DIFFERS)),
            Holding::Unknown | Holding::Unreadable => missed.push(("Wall level".into(), UNTOLD)),
        }
    }
    for name in wanted(scene) {
        match common(live, &keys, &name) {
            Some((_, Ok(value))) => drop(scene.set.insert(name, value.to_string())),
            Some((label, Err(why))) => missed.push((label, why)),
            None => {}
        }
    }
    let remark = |(label, why): (String, &str)| format!("{label} was not taken: {why}.");
    form.remarks = missed.into_iter().map(remark).collect();
    if form.remarks.is_empty() {
        form.remarks.push("This is what the wall does now.".into());
    }
}

pub(in crate::app) fn catch_up(workspace: &mut Workspace) {
    let Some(Dialog::Scene(form)) = &mut workspace.feedback.dialogs.shown else {
        workspace.taking = Taking::default();
        return;
    };
    if workspace
        .taking
        .0
        .take_if(|task| !task.is_running())
        .is_some()
    {
        fill(form, workspace.site.own(workspace.document.design().wall()));
    }
}
