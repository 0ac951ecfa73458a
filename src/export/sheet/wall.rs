//! One wall's part of the control sheet: power, inputs, layouts and scenes, for its own displays.

use std::collections::HashMap;
use std::io;

use super::lines::{Lines, one_line};
use crate::jobs::{Change, sending_order};
use crate::model::{Kind, Power, Role, Value};
use crate::project::{Link, LinkKey, Plan, WallRef};
use crate::protocol::{Address, describe_ids};

const AFTER_POWER_ON: &str = "Wait until each display answers its probe, which may take 90 s. \
    One that is starting may pass nothing on, so repeat a power-on that got no reply.";
const AFTER_INPUT: &str = "Wait until each display answers its probe. \
    It may be deaf for some seconds after a change of input.";

struct Writer<'a, 'w> {
    lines: &'a mut Lines<'w>,
    wall: WallRef<'a>,
    /// Those with a display of the wall that is in service.
    links: Vec<&'a Link>,
    /// Whether this section has switched a display, so that the next one must wait.
    has_switched: bool,
    omissions: Vec<String>,
}

/// Gives a sentence for each layout or scene that cannot be sent.
pub(super) fn write(lines: &mut Lines, wall: WallRef) -> io::Result<Vec<String>> {
    let is_used = |link: &&Link| wall.displays_on(link).next().is_some();
    let mut writer = Writer {
        lines,
        wall,
        links: wall.links().filter(is_used).collect(),
        has_switched: false,
        omissions: Vec::new(),
    };
    writer.opening()?;
    writer.power("Power on", "on")?;
    writer.power("Power off", "off")?;
    writer.inputs()?;
    for layout in &wall.layouts {
        writer.plan(&format!("Layout \"{}\"", layout.name), &wall.plan(layout))?;
    }
    for scene in &wall.scenes {
        writer.plan(
            &format!("Scene \"{}\"", scene.name),
            &wall.scene_plan(scene),
        )?;
    }
    Ok(writer.omissions)
}

/// What must be waited for after this change, and after the run of its like.
fn wait_after(change: &Change) -> Option<&'static str> {
    let is_on = change
        .value
        .as_ref()
        .is_some_and(|value| value.power() == Some(Power::On));
    match change.setting.role {
        Some(Role::Power) if is_on => Some(AFTER_POWER_ON),
        Some(Role::Input) => Some(AFTER_INPUT),
        _ => None,
    }
}

/// The writes that give the wall's displays on `link` the choice `name`. None if its model lacks that.
fn to_each(wall: WallRef, link: &Link, role: Role, name: &str) -> Vec<Change> {
    let value = Value::Name(name.into());
    let setting = link.config.model.writable(role);
    let Some(setting) = setting.filter(|setting| setting.accepts(&value)) else {
        return Vec::new();
    };
    let changes = wall.displays_on(link).map(|display| Change {
        id: display.id,
        setting: setting.clone(),
        value: Some(value.clone()),
    });
    changes.collect()
}

impl Writer<'_, '_> {
    /// Walls share the names of their scenes, so each title says whose it is.
    fn full_title(&self, title: &str) -> String {
        if self.wall.project.has_several_walls() {
            format!("Wall \"{}\": {title}", self.wall.label())
        } else {
            title.into()
        }
    }

    fn section(&mut self, title: &str) -> io::Result<()> {
        self.has_switched = false;
        self.lines.heading(&self.full_title(title))
    }

    fn opening(&mut self) -> io::Result<()> {
        let wall = self.wall;
        if wall.project.has_several_walls() {
            self.lines.heading(&format!("Wall \"{}\"", wall.label()))?;
            if self.links.is_empty() {
                self.lines.remark("It has no display in service.")?;
            }
            for link in &self.links {
                let ids: Vec<_> = wall.displays_on(link).map(|it| it.id).collect();
                let title = link.labelled_config().title();
                self.lines
                    .remark(&format!("Set IDs on {title}: {}", describe_ids(&ids)))?;
            }
        }
        if !wall.power_delay.is_zero() {
            self.section("Power delay")?;
            self.lines.remark(&format!(
                "Switch one display at a time, {} ms apart, even on different links. \
                 It spares the breakers.",
                wall.power_delay.as_millis()
            ))?;
        }
        Ok(())
    }

    /// One link's changes as a recall orders them, with the waits between them.
    fn changes(&mut self, link: &Link, changes: &[Change]) -> io::Result<()> {
        if !changes.is_empty() {
            self.lines.name_link(link)?;
        }
        for run in sending_order(changes).chunk_by(|a, b| wait_after(a) == wait_after(b)) {
            for change in run {
                if change.setting.is(Role::Power) {
                    self.await_turn()?;
                }
                // No scene holds the clock, so the time of day plays no part.
                for frame in change.frames_at(0.0) {
                    self.lines.command(link, frame)?;
                }
            }
            if let Some(wait) = wait_after(run[0]) {
                self.lines.remark(wait)?;
            }
        }
        Ok(())
    }

    fn await_turn(&mut self) -> io::Result<()> {
        let delay = self.wall.power_delay.as_millis();
        if std::mem::replace(&mut self.has_switched, true) && delay > 0 {
            self.lines.remark(&format!(
                "Wait {delay} ms after the last display was switched."
            ))?;
        }
        Ok(())
    }

    fn power(&mut self, title: &str, state: &str) -> io::Result<()> {
        let wall = self.wall;
        self.section(title)?;
        let mut wildcards = Vec::new();
        for link in self.links.clone() {
            let changes = to_each(wall, link, Role::Power, state);
            self.changes(link, &changes)?;
            if wall.may_use_wildcard(link)
                && wall.power_delay.is_zero()
                && let Some(change) = changes.first()
            {
                let value = Value::Name(state.into());
                wildcards.push((link, change.setting.write_frames(Address::Wildcard, &value)));
            }
        }
        if wildcards.is_empty() {
            return Ok(());
        }
        self.section(&format!("{title}, all at once"))?;
        self.lines
            .remark("In place of the above. Let any replies pass before the next command.")?;
        if wall.project.has_several_walls() && wildcards.len() < self.links.len() {
            self.lines
                .remark("The wall's other links still need their strings from above.")?;
        }
        for (link, frames) in wildcards {
            self.lines.name_link(link)?;
            for frame in frames {
                self.lines.command(link, frame)?;
            }
        }
        Ok(())
    }

    fn inputs(&mut self) -> io::Result<()> {
        let links = self.links.clone();
        let mut done = Vec::new();
        for link in &links {
            let input = link.config.model.writable(Role::Input);
            let Some(Kind::Choice(choices)) = input.map(|setting| &setting.kind) else {
                continue;
            };
            for choice in choices {
                if done.contains(&&choice.name) {
                    continue;
                }
                done.push(&choice.name);
                self.section(&format!("Input {}", choice.label))?;
                for link in &links {
                    self.changes(link, &to_each(self.wall, link, Role::Input, &choice.name))?;
                }
            }
        }
        Ok(())
    }

    fn plan(&mut self, title: &str, plan: &Plan) -> io::Result<()> {
        self.section(title)?;
        if let Some(blocker) = plan.blocker() {
            let omission = format!("{} has no strings. {blocker}", self.full_title(title));
            self.omissions.push(one_line(&omission));
            return self.lines.remark(&format!("It cannot be sent. {blocker}"));
        }
        for problem in &plan.problems {
            self.lines.remark(&problem.text)?;
        }
        if plan.steps.is_empty() {
            self.lines.remark("It has nothing to send.")?;
        }
        let mut by_link: HashMap<LinkKey, Vec<Change>> = HashMap::new();
        for step in &plan.steps {
            by_link
                .entry(step.display.link)
                .or_default()
                .push(step.into());
        }
        for link in self.links.clone() {
            self.changes(link, &by_link.remove(&link.key).unwrap_or_default())?;
        }
        Ok(())
    }
}
