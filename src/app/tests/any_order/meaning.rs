//! Which writes the random user has asked for, worked out apart from the code that sends them.

use super::{TRIED, User, Write, write};
use crate::app::activity::Start;
use crate::app::activity::matching::Matching;
use crate::app::{Adjustment, Command as C, Control, Direct, Message, Operate};
use crate::model::Role;
use crate::project::{DisplayKey, Plan, Recallable, Step, WallKey};
use crate::site::{Against, Need, Order};

impl User {
    /// The trims that Keep would leave on the wall now.
    pub(super) fn trims(&self) -> Vec<Write> {
        let matching = self.harness.app.activity::<Matching>();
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

    /// The displays that an order for `wall` may reach.
    fn members(&self, wall: WallKey) -> Vec<DisplayKey> {
        let is_alone = self.project().walls.len() == 1;
        let displays = self.project().displays();
        let own =
            displays.filter(|(_, it)| (is_alone || it.wall == Some(wall)) && !it.out_of_service);
        own.map(|(key, _)| key).collect()
    }

    /// A step for another wall's display is not meant, whatever the plan says.
    fn writes_on(&self, wall: WallKey, plan: &Plan) -> Vec<Write> {
        let members = self.members(wall);
        let steps = plan
            .steps
            .iter()
            .filter(|step| members.contains(&step.display));
        let meant = |it: &Step| {
            write(
                self.project(),
                it.display,
                &it.setting.name,
                Some(it.value.to_string()),
            )
        };
        steps.map(meant).collect()
    }

    fn recalled(&self, key: WallKey, name: &str) -> Vec<Write> {
        let wall = self.project().wall(key).unwrap();
        let scene = wall.recallable(name).map(Recallable::to_scene);
        self.writes_on(key, &wall.scene_plan(&scene.unwrap_or_default()))
    }

    /// The writes that a person means by `message`, going by what the window shows them.
    pub(super) fn meaning(&self, message: &Message) -> Vec<Write> {
        let app = &self.harness.app;
        let project = self.project();
        let shown = app.workspace.wall().key;
        let all = |setting: &str| -> Vec<Write> {
            let keys = self.members(shown).into_iter();
            keys.map(|key| write(project, key, setting, None)).collect()
        };
        let selected = |setting: &str, value: Option<&String>| -> Vec<Write> {
            let keys = app.workspace.selection.displays.iter();
            keys.map(|key| write(project, *key, setting, value.cloned()))
                .collect()
        };
        let is_at_rest = app.current().is_none();
        match message {
            Message::Answer(_, inner) => self.meaning(inner),
            Message::Command(C::Apply) => {
                self.writes_on(shown, &app.workspace.document.design().plan)
            }
            Message::Operate(Operate::Press(start)) => self.meaning(&start.clone().into()),
            Message::Start(Start::Order(wall, Order::Recall(name))) => self.recalled(*wall, name),
            Message::Start(Start::SharedScene(name)) => project
                .walls
                .iter()
                .flat_map(|wall| self.recalled(wall.key, name))
                .collect(),
            Message::Direct(Direct {
                adjustment: Adjustment::Level(level),
                ..
            }) => {
                let members = self.members(shown);
                let keys = project.displays().filter(|(key, _)| members.contains(key));
                let dimmed = |key: DisplayKey, display: &crate::project::Display| {
                    let dimming = app.live_wall().model_of(key)?.role(Role::Dimming)?;
                    Some(display.dimming_at(dimming, *level)?.to_string())
                };
                keys.map(|(key, display)| write(project, key, "dimming", dimmed(key, display)))
                    .collect()
            }
            Message::Command(C::ApplyNeeded)
                if !matches!(
                    app.workspace.need(),
                    Some(Need::Mend(_) | Need::SwitchOff(_))
                ) =>
            {
                self.meaning(&C::Apply.into())
            }
            Message::Command(C::ApplyNeeded) | Message::Start(Start::Order(_, Order::Mend(_))) => {
                let mend = Order::Mend(Against::InUse).prepare(app.live_wall());
                let changes = mend.unwrap().changes;
                let members = self.members(shown);
                assert!(
                    changes
                        .iter()
                        .all(|(link, it)| members.contains(&DisplayKey {
                            link: *link,
                            id: it.id
                        }))
                );
                self.meaning(&Control::Force(changes).into())
            }
            Message::Command(C::PowerOn) => all("power"),
            Message::Command(C::Identify) => selected("dimming", None),
            Message::Command(C::Match) if is_at_rest => all("dimming"),
            Message::Command(C::MatchOne) if is_at_rest => {
                [all("dimming"), selected("dimming", None)].concat()
            }
            // It asks after the spares too.
            Message::Command(C::MapBySight) if is_at_rest => {
                let free = project
                    .displays()
                    .filter(|(_, it)| it.wall.is_none_or(|own| own == shown));
                free.map(|(key, _)| write(project, key, "dimming", None))
                    .collect()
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
