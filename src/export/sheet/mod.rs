//! The control sheet: all that whoever programs the room's control system needs, as one text.
//!
//! A line is a command with its meaning and its reply, or it begins with `#`, or it is empty.
//! A large site has millions of lines, so each is written as soon as it is made.

mod lines;
mod network;
mod reply;
mod wall;

use std::io::{self, Write};
use std::path::Path;

use super::strings::link_settings;
use super::{Error, Scope, Spelling};
use crate::model::Cable;
use crate::project::{Link, Project, WallKey};
use crate::protocol::{Family, describe_ids};
use crate::text::{Existing, stream_atomically};
use lines::Lines;

const SPELLINGS: [&str; 2] = [
    "For Companion's generic TCP module, export the Extron spelling (%F5), and send it with no \
     end character.",
    "For Extron's ControlScript, which is Python, export the Crestron spelling (\\xF5), and put it \
     in b'...'.",
];
const RULES: [&str; 3] = [
    "Send each command in one write, and wait for its reply before the next on that link.",
    "Keep the order within a link. Different links can run side by side.",
    "The replies are those of the manuals. The manuals give no waits, so allow for those named here.",
];
const BINARY_REPLIES: &str =
    "A reply names no display and no command, and does not prove that the value was taken.";
const ASCII_REPLIES: &str = "A reply is 13 bytes, and may hold 0D before its end. \
    A refusal has ERROR after the three letters of the command.";

pub(crate) struct ControlSheet<'a> {
    scope: Scope<'a>,
    spelling: Spelling,
}

impl<'a> ControlSheet<'a> {
    pub(crate) fn new(project: &'a Project, only: Option<WallKey>, spelling: Spelling) -> Self {
        let scope = Scope::new(project, only);
        Self { scope, spelling }
    }

    /// Gives what [`Self::write`] gives.
    pub(crate) fn save(&self, path: &Path) -> Result<Vec<String>, Error> {
        Ok(stream_atomically(path, Existing::Replace, |out| {
            self.write(out)
        })?)
    }

    /// Gives a sentence for each layout or scene that cannot be sent, and so has no strings.
    /// It makes many small writes, so `out` should have a buffer.
    pub(crate) fn write(&self, out: &mut impl Write) -> io::Result<Vec<String>> {
        let project = self.scope.project;
        let mut lines = Lines::new(out, self.spelling, project.links.len() > 1);
        match project.name.trim() {
            "" => lines.remark("Control sheet"),
            name => lines.remark(&format!("Control sheet of {name}")),
        }?;
        network::write(&mut lines, self.scope)?;
        lines.heading("On the displays' own cable, in place of Wallwright")?;
        lines.remark(&format!("Spelling: {}", self.spelling.label()))?;
        for hint in SPELLINGS {
            lines.remark(hint)?;
        }
        for rule in RULES {
            lines.remark(rule)?;
        }
        for link in self.scope.links() {
            settings(&mut lines, link)?;
        }
        self.probes(&mut lines)?;
        let mut omissions = Vec::new();
        for wall in self.scope.walls() {
            omissions.extend(wall::write(&mut lines, wall)?);
        }
        Ok(omissions)
    }

    fn probes(&self, lines: &mut Lines) -> io::Result<()> {
        lines.heading("Probes")?;
        lines.remark("These reads change nothing. A reply shows that the display is listening.")?;
        for link in self.scope.links() {
            let displays = link.displays.iter();
            let reached = displays.filter(|it| self.scope.is_on_a_wall(it) && !it.out_of_service);
            for (at, display) in reached.enumerate() {
                if at == 0 {
                    lines.name_link(link)?;
                }
                lines.command(link, link.config.model.probe_frame(display.id))?;
            }
        }
        Ok(())
    }
}

fn settings(lines: &mut Lines, link: &Link) -> io::Result<()> {
    let config = link.labelled_config();
    let model = &config.model;
    lines.heading(&format!("Link: {}", config.title_and_endpoint()))?;
    lines.remark(&format!("Model: {} ({})", model.title, model.name))?;
    if link.displays.is_empty() {
        lines.remark("It has no displays.")?;
    } else {
        lines.remark(&format!("Set IDs: {}", describe_ids(&link.ids())))?;
    }
    let defects = link.displays.iter().filter(|it| it.out_of_service);
    let defects: Vec<_> = defects.map(|display| display.id).collect();
    if !defects.is_empty() {
        let ids = describe_ids(&defects);
        lines.remark(&format!("Out of service, and left out below: {ids}"))?;
    }
    lines.remark(&format!("Connection: {}", link_settings(&config)))?;
    if !config.endpoint.is_own_port() {
        match model.cable {
            Cable::NullModem => lines.remark("Serial cable: null modem")?,
            Cable::Straight => lines.remark("Serial cable: straight")?,
            Cable::NotStated => {}
        }
    }
    let timeout = config.timeout.as_millis();
    lines.remark(&format!("Allow {timeout} ms for a reply."))?;
    if !config.pause.is_zero() {
        let pause = config.pause.as_millis();
        lines.remark(&format!("Pause for {pause} ms after each reply."))?;
    }
    lines.remark(match model.family {
        Family::Binary => BINARY_REPLIES,
        Family::Ascii => ASCII_REPLIES,
    })
}
