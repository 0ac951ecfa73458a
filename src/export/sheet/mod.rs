//! The control sheet: all that whoever programs the room's control system needs, as one text.
//!
//! A line is a command with its meaning and its reply, or it begins with `#`, or it is empty.

mod reply;

use super::Spelling;
use super::strings::link_settings;
use crate::jobs::{Change, sending_order};
use crate::model::{Cable, Kind, Power, Role, Value};
use crate::project::{Link, Plan, Project};
use crate::protocol::{Address, Family, Frame, describe_ids};

const RULES: [&str; 3] = [
    "Send each command in one write, and wait for its reply before the next on that link.",
    "Keep the order within a link. Different links can run side by side.",
    "The replies are those of the manuals. The manuals give no waits, so allow for those named here.",
];
const BINARY_REPLIES: &str =
    "A reply names no display and no command, and does not prove that the value was taken.";
const ASCII_REPLIES: &str = "A reply is 13 bytes, and may hold 0D before its end. \
    A refusal has ERROR after the three letters of the command.";
const AFTER_POWER_ON: &str = "Wait until each display answers its probe, which may take 90 s. \
    One that is starting may pass nothing on, so repeat a power-on that got no reply.";
const AFTER_INPUT: &str = "Wait until each display answers its probe. \
    It may be deaf for some seconds after a change of input.";

pub(crate) struct ControlSheet<'a> {
    project: &'a Project,
    only: Option<crate::project::WallKey>,
    spelling: Spelling,
}

struct Writer<'a> {
    project: &'a Project,
    spelling: Spelling,
    lines: Vec<String>,
    omissions: Vec<String>,
}

impl<'a> ControlSheet<'a> {
    pub(crate) fn new(
        project: &'a Project,
        only: Option<crate::project::WallKey>,
        spelling: Spelling,
    ) -> Self {
        Self {
            project,
            only,
            spelling,
        }
    }

    pub(crate) fn save(&self, path: &std::path::Path) -> Result<Vec<String>, super::Error> {
        let mut bytes = Vec::new();
        let omissions = self.write(&mut bytes).unwrap_or_default();
        crate::text::write_atomically(path, &bytes, crate::text::Existing::Replace)?;
        Ok(omissions)
    }

    /// Gives a sentence for each layout or scene that cannot be sent, and so has no strings.
    pub(crate) fn write(&self, out: &mut impl std::io::Write) -> std::io::Result<Vec<String>> {
        let Self {
            project,
            spelling,
            only,
        } = *self;
        let wall = only
            .and_then(|key| project.wall(key))
            .unwrap_or(project.first_wall());
        let mut writer = Writer {
            project,
            spelling,
            lines: Vec::new(),
            omissions: Vec::new(),
        };
        writer.opening();
        writer.probes();
        writer.power("Power on", "on");
        writer.power("Power off", "off");
        writer.inputs();
        for layout in &wall.layouts {
            let title = format!("Layout \"{}\"", layout.name);
            writer.plan(&title, &wall.plan(layout));
        }
        for scene in &wall.scenes {
            let title = format!("Scene \"{}\"", scene.name);
            writer.plan(&title, &wall.scene_plan(scene));
        }
        writeln!(out, "{}", writer.lines.join("\n"))?;
        Ok(writer.omissions)
    }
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

/// The writes that give every display of `link` the choice `name`. None if its model lacks that.
fn to_each(link: &Link, role: Role, name: &str) -> Vec<Change> {
    let Some(setting) = link.config.model.writable(role) else {
        return Vec::new();
    };
    let value = Value::Name(name.into());
    if !setting.accepts(&value) {
        return Vec::new();
    }
    let change = |id| Change {
        id,
        setting: setting.clone(),
        value: Some(value.clone()),
    };
    link.ids().into_iter().map(change).collect()
}

/// A line break in a name would make a command of the rest.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

impl Writer<'_> {
    fn remark(&mut self, text: &str) {
        self.lines.push(format!("# {}", one_line(text)));
    }

    fn heading(&mut self, title: &str) {
        self.lines.push(String::new());
        self.lines.push(format!("## {}", one_line(title)));
    }

    /// Says which link the commands that follow are for, where there is a choice.
    fn name_link(&mut self, link: &Link) {
        if self.project.links.len() > 1 {
            self.remark(&format!("On {}:", link.labelled_config().title()));
        }
    }

    fn command(&mut self, link: &Link, frame: Frame) {
        let config = &link.config;
        self.lines.push(format!(
            "{}  # {} · reply: {}",
            self.spelling.spell(frame, config),
            one_line(&config.model.describe_request(frame)),
            reply::expected(frame, config, self.spelling)
        ));
    }

    fn opening(&mut self) {
        match self.project.name.trim() {
            "" => self.remark("Control sheet"),
            name => self.remark(&format!("Control sheet of {name}")),
        }
        self.remark(&format!("Spelling: {}", self.spelling.label()));
        for rule in RULES {
            self.remark(rule);
        }
        for link in &self.project.links {
            self.settings(link);
        }
    }

    fn settings(&mut self, link: &Link) {
        let config = link.labelled_config();
        let model = &config.model;
        self.heading(&format!("Link: {}", config.title_and_endpoint()));
        self.remark(&format!("Model: {} ({})", model.title, model.name));
        if link.displays.is_empty() {
            self.remark("It has no displays.");
        } else {
            self.remark(&format!("Set IDs: {}", describe_ids(&link.ids())));
        }
        self.remark(&format!("Connection: {}", link_settings(&config)));
        if !config.endpoint.is_own_port() {
            match model.cable {
                Cable::NullModem => self.remark("Serial cable: null modem"),
                Cable::Straight => self.remark("Serial cable: straight"),
                Cable::NotStated => {}
            }
        }
        let timeout = config.timeout.as_millis();
        self.remark(&format!("Allow {timeout} ms for a reply."));
        if !config.pause.is_zero() {
            let pause = config.pause.as_millis();
            self.remark(&format!("Pause for {pause} ms after each reply."));
        }
        self.remark(match model.family {
            Family::Binary => BINARY_REPLIES,
            Family::Ascii => ASCII_REPLIES,
        });
    }

    fn probes(&mut self) {
        self.heading("Probes");
        self.remark("These reads change nothing. A reply shows that the display is listening.");
        for link in &self.project.links {
            if !link.displays.is_empty() {
                self.name_link(link);
            }
            for id in link.ids() {
                self.command(link, link.config.model.probe_frame(id));
            }
        }
    }

    /// One link's changes as a recall orders them, with the waits between them.
    fn changes(&mut self, link: &Link, changes: &[Change]) {
        if !changes.is_empty() {
            self.name_link(link);
        }
        for run in sending_order(changes).chunk_by(|a, b| wait_after(a) == wait_after(b)) {
            // No scene holds the clock, so the time of day plays no part.
            for frame in run.iter().flat_map(|change| change.frames_at(0.0)) {
                self.command(link, frame);
            }
            if let Some(wait) = wait_after(run[0]) {
                self.remark(wait);
            }
        }
    }

    fn power(&mut self, title: &str, state: &str) {
        self.heading(title);
        let mut wildcards = Vec::new();
        for link in &self.project.links {
            let changes = to_each(link, Role::Power, state);
            self.changes(link, &changes);
            if link.config.model.wildcard
                && let Some(change) = changes.first()
            {
                let value = Value::Name(state.into());
                wildcards.push((link, change.setting.write_frames(Address::Wildcard, &value)));
            }
        }
        if !wildcards.is_empty() {
            self.heading(&format!("{title}, all at once"));
            self.remark("In place of the above. Let any replies pass before the next command.");
        }
        for (link, frames) in wildcards {
            self.name_link(link);
            for frame in frames {
                self.command(link, frame);
            }
        }
    }

    fn inputs(&mut self) {
        let links = &self.project.links;
        let mut done = Vec::new();
        for link in links.iter().filter(|link| !link.displays.is_empty()) {
            let input = link.config.model.writable(Role::Input);
            let Some(Kind::Choice(choices)) = input.map(|setting| &setting.kind) else {
                continue;
            };
            for choice in choices {
                if done.contains(&&choice.name) {
                    continue;
                }
                done.push(&choice.name);
                self.heading(&format!("Input {}", choice.label));
                for link in links {
                    self.changes(link, &to_each(link, Role::Input, &choice.name));
                }
            }
        }
    }

    fn plan(&mut self, title: &str, plan: &Plan) {
        self.heading(title);
        if let Some(blocker) = plan.blocker() {
            self.remark(&format!("It cannot be sent. {blocker}"));
            self.omissions
                .push(format!("{title} has no strings. {blocker}"));
            return;
        }
        for problem in &plan.problems {
            self.remark(&problem.text);
        }
        if plan.steps.is_empty() {
            self.remark("It has nothing to send.");
        }
        for link in &self.project.links {
            let changes: Vec<Change> = plan.of_link(link.key).map(Change::from).collect();
            self.changes(link, &changes);
        }
    }
}
