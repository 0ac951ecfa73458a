//! Which writes the random user has asked for, worked out apart from the code that sends them.

use super::{TRIED, User, Write, write};
use crate::app::activity::Start;
use crate::app::activity::matching::Matching;
use crate::app::{Command as C, Control, Direct, Message, Operate, Wish};
use crate::model::Role;
use crate::project::{DisplayKey, Recallable};

impl User {
    /// The trims that Keep would leave on the wall now.
    pub(super) fn trims(&self) -> Vec<Write> {
        let matching = self.site.app.activity::<Matching>();
        let Some((trial, _)) = matching.and_then(Matching::trying) else {
            return Vec::new();
        };
        let trimmed = trial.found.scope.trimmed.iter();
        let lights = trimmed.filter_map(|(key, own)| Some((*key, own.light.as_ref()?)));
        let trim = |(key, light): (DisplayKey, &std::sync::Arc<crate::model::Setting>)| {
            let value = trial.value(key, light).map(ToString::to_string);
            write(self.project(), key, &light.name, value)
        };
        lights.map(trim).collect()
    }

    /// The writes that a person means by `message`, going by what the window shows them.
    pub(super) fn meaning(&self, message: &Message) -> Vec<Write> {
        let app = &self.site.app;
        let project = self.project();
        let all = |setting: &str| -> Vec<Write> {
            let keys = project.displays();
            keys.map(|(key, _)| write(project, key, setting, None))
                .collect()
        };
        let selected = |setting: &str, value: Option<&String>| -> Vec<Write> {
            let keys = app.desk.selection.displays.iter();
            keys.map(|key| write(project, *key, setting, value.cloned()))
                .collect()
        };
        let is_at_rest = app.current().is_none();
        match message {
            Message::Answer(_, inner) => self.meaning(inner),
            Message::Command(C::Apply | C::ApplyChanges | C::RetryFailed) => {
                let steps = app.desk.document.sheet().plan.steps.iter();
                let value = |step: &crate::project::Step| Some(step.value.to_string());
                steps
                    .map(|it| write(project, it.display, &it.setting.name, value(it)))
                    .collect()
            }
            Message::Operate(Operate::Press(Start::Recall(name))) => {
                let scene = project.recallable(name).map(Recallable::to_scene);
                let steps = project.scene_targets(&scene.unwrap_or_default()).steps;
                let value = |step: &crate::project::Step| Some(step.value.to_string());
                steps
                    .iter()
                    .map(|it| write(project, it.display, &it.setting.name, value(it)))
                    .collect()
            }
            Message::Direct(Direct {
                wish: Wish::Level(level),
                ..
            }) => {
                let keys = project.displays();
                let dimmed = |key: DisplayKey, display: &crate::project::Display| {
                    let dimming = app.status().model_of(key)?.role(Role::Dimming)?;
                    Some(display.dimming_at(dimming, *level)?.to_string())
                };
                keys.map(|(key, display)| write(project, key, "dimming", dimmed(key, display)))
                    .collect()
            }
            Message::Command(C::Mend) => {
                let changes = app.status().truth().verdict.mend();
                self.meaning(&Control::Force(changes).into())
            }
            Message::Command(C::PowerOn) => all("power"),
            Message::Command(C::Identify) => selected("dimming", None),
            Message::Command(C::MapBySight | C::Match | C::MatchOne) if is_at_rest => {
                all("dimming")
            }
            Message::Command(C::Align) if is_at_rest => [all("x-gap"), all("y-gap")].concat(),
            Message::Control(Control::Set { setting, text, .. }) => selected(setting, Some(text)),
            Message::Control(Control::Shift { setting, .. }) => selected(setting, None),
            Message::Command(C::Undo | C::Redo) | Message::Start(Start::AsFound(_)) => {
                self.earlier_values()
            }
            Message::Start(Start::Write(_, changes))
            | Message::Control(Control::Force(changes)) => {
                let known = changes
                    .iter()
                    .filter(|(link, _)| project.link(*link).is_some());
                known
                    .map(|(link, change)| {
                        let key = DisplayKey {
                            link: *link,
                            id: change.id,
                        };
                        let value = change.value.as_ref().map(ToString::to_string);
                        write(project, key, &change.setting.name, value)
                    })
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// What may go back: only where something was written, and never a value that was only tried.
    fn earlier_values(&self) -> Vec<Write> {
        let mut writes = Vec::new();
        for place @ (wall, id, name, _) in &self.touched {
            if TRIED.contains(&name.as_str()) {
                let is_here = |it: &&Write| (it.0, it.1, &it.2) == (*wall, *id, name);
                writes.extend(self.lasting.iter().filter(is_here).cloned());
            } else {
                writes.push(place.clone());
            }
        }
        writes
    }
}
