//! Keeps the project in step with this computer's USB adapters, and asks when a cable is in doubt.

use super::{App, Dialog, Level, LinkForm, LinkMessage, Question};
use crate::bus::LinkState;
use crate::link::{Config, Endpoint, Port, Unsettled, list_ports};
use crate::project::{Link, LinkKey, Project};
use crate::protocol::describe_ids;

/// Gives `link` the port `to`. A link that had that name gets the old one in exchange, since two
/// cannot share it, and is still known by its adapter.
fn move_link(project: &mut Project, link: LinkKey, from: &Endpoint, to: &Endpoint) {
    if project.link(link).map(|link| &link.config.endpoint) != Some(from) {
        return;
    }
    for other in &mut project.links {
        if other.key == link {
            other.config.endpoint = to.clone();
        } else if other.config.endpoint == *to {
            other.config.endpoint = from.clone();
        }
    }
}

/// What tells a link from the others when port names do not: its IDs, and where the first hangs.
fn whereabouts(link: &Link) -> String {
    if link.displays.is_empty() {
        return String::new();
    }
    let ids = describe_ids(&link.ids());
    match link.displays.iter().find_map(|display| display.cell) {
        Some(cell) => format!(
            ": IDs {ids}, from column {}, row {}",
            cell.column.0, cell.row.0
        ),
        None => format!(": IDs {ids}"),
    }
}

impl App {
    /// The settings that a worker of `link` starts with.
    pub(super) fn config_among_links(&self, link: LinkKey) -> Option<Config> {
        let project = self.project();
        let all = project.links.iter().map(|link| &link.config);
        Some(project.link(link)?.config.among(all))
    }

    /// A port is a fact of this computer and no edit, so Undo does not take it back.
    fn amend_ports(&mut self, change: impl Fn(&mut Project)) -> bool {
        if let Err(reason) = self.document.amend(change) {
            self.tell(Level::Bad, reason);
            return false;
        }
        // Each worker follows its own adapter, so none need start again for a new name.
        for link in &self.document.project.links {
            self.links.note_config(link.key, &link.config);
        }
        self.follow_project();
        true
    }

    pub(crate) fn adapter_moved(&mut self, link: LinkKey, before: &Config, to: Endpoint) {
        // Of two links that have changed places, the first to say so has moved both.
        if before.endpoint == to {
            return;
        }
        let text = format!("The adapter of {} is now {to}.", before.endpoint);
        if self.amend_ports(move |project| move_link(project, link, &before.endpoint, &to)) {
            self.tell(Level::Info, text);
        } else {
            self.disconnect(link);
        }
    }

    /// `link` did not open. Finds out, on another thread, whether the user could settle that.
    pub(super) fn look_into_port(&self, link: LinkKey) {
        let Some(config) = self.config_among_links(link) else {
            return;
        };
        if matches!(config.endpoint, Endpoint::Serial(_)) {
            let mailer = self.mailer.clone();
            std::thread::spawn(move || {
                if let Some(trouble) = config.port_trouble(&list_ports()) {
                    mailer.send(LinkMessage::AskPort(link, trouble).into());
                }
            });
        }
    }

    /// Whether one of the links has `port` open.
    fn is_held(&self, port: &Port) -> bool {
        let endpoint = Endpoint::Serial(port.path.clone());
        self.project().links.iter().any(|link| {
            link.config.endpoint == endpoint && self.link_state(link.key) == Some(&LinkState::Open)
        })
    }

    pub(super) fn ask_port(&mut self, key: LinkKey, trouble: &Unsettled) {
        let (Some(link), Some(port)) = (self.project().link(key), trouble.offer()) else {
            return;
        };
        if self.is_connected(key) || self.is_held(port) {
            return;
        }
        let doubt = if matches!(trouble, Unsettled::Stranger(_)) {
            "is not the adapter that this link was saved with"
        } else {
            "may be this link's adapter, or another of the same kind"
        };
        let text = format!(
            "{} {doubt}. Use it only if its cable leads to the displays of the link saved as {}{}.",
            port.path,
            link.config.endpoint,
            whereabouts(link),
        );
        let edit = Dialog::Link(LinkForm::of(self, link));
        let question = Question::new("Is this the right cable?", text)
            .answer(
                "Use this adapter",
                LinkMessage::UsePort(key, port.clone()).into(),
            )
            .answer("Edit the link…", edit.into());
        self.ask(question);
    }

    pub(super) fn use_port(&mut self, key: LinkKey, port: &Port) {
        if self.is_held(port) {
            return self.tell(
                Level::Warning,
                format!("{} is connected already.", port.path),
            );
        }
        let Some(from) = self
            .project()
            .link(key)
            .map(|link| link.config.endpoint.clone())
        else {
            return;
        };
        let to = Endpoint::Serial(port.path.clone());
        let adopt = |project: &mut Project| {
            move_link(project, key, &from, &to);
            if let Some(link) = project.link_mut(key)
                && link.config.endpoint == to
            {
                link.config.adapter.clone_from(&port.adapter);
            }
        };
        self.notice = None;
        if self.amend_ports(adopt)
            && let Some(config) = self.config_among_links(key)
        {
            self.connect_as(key, config.confirmed_on(port));
        }
    }
}
