//! Keeps the project in step with this computer's USB adapters, and asks when a cable is in doubt.

use crate::app::{Dialog, LinkForm, LinkMessage, Question, Severity, Workspace, links};
use crate::link::{Endpoint, Port, Unsettled, list_ports};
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

/// A port is a fact of this computer and no edit, so Undo does not take it back.
fn amend_ports(workspace: &mut Workspace, change: impl Fn(&mut Project)) -> bool {
    let before = workspace.document.design().project.clone();
    if let Err(flaw) = workspace.document.amend(change) {
        workspace.feedback.tell(Severity::Bad, flaw.cause);
        return false;
    }
    workspace
        .site
        .engine
        .rename_ports(&before, &workspace.document.design().project);
    workspace.follow_document();
    true
}

pub(crate) fn adapter_moved(workspace: &mut Workspace, link: LinkKey, to: &Endpoint) {
    let Some(config) = workspace.project().link(link).map(Link::labelled_config) else {
        return;
    };
    let name = config.title();
    let from = config.endpoint;
    // Of two links that have changed places, the first to say so has moved both.
    if from == *to {
        return;
    }
    if amend_ports(workspace, |project| move_link(project, link, &from, to)) {
        workspace.feedback.tell(
            Severity::Info,
            format!("The adapter of {name} is now {to}."),
        );
    } else {
        workspace.site.engine.disconnect(link);
    }
}

/// `link` did not open. Finds out, on another thread, whether the user could settle that.
pub(in crate::app) fn look_into_port(workspace: &Workspace, link: LinkKey) {
    let Some(config) = links::config_among_links(workspace, link) else {
        return;
    };
    if matches!(config.endpoint, Endpoint::Serial(_)) {
        let mailer = workspace.mailer.clone();
        std::thread::spawn(move || {
            let listed = list_ports();
            if let Some(trouble) = config.port_trouble(&listed) {
                mailer.send(LinkMessage::AskPort(link, trouble));
            } else if config.is_port_missing(&listed) {
                mailer.send(LinkMessage::PortMissing(link, config.endpoint));
            }
        });
    }
}

/// Whether one of the links has `port` open.
fn is_held(workspace: &Workspace, port: &Port) -> bool {
    let endpoint = Endpoint::Serial(port.path.clone());
    workspace
        .project()
        .links
        .iter()
        .any(|link| link.config.endpoint == endpoint && workspace.site.engine.is_open(link.key))
}

pub(in crate::app) fn ask_port(workspace: &mut Workspace, key: LinkKey, trouble: &Unsettled) {
    let (Some(link), Some(port)) = (workspace.project().link(key), trouble.offer()) else {
        return;
    };
    if workspace.site.engine.is_connected(key) || is_held(workspace, port) {
        return;
    }
    let doubt = if matches!(trouble, Unsettled::Stranger(_)) {
        "is not the adapter that this link was saved with"
    } else {
        "may be this link's adapter, or another of the same kind"
    };
    let whose = if link.name.is_empty() {
        format!("the link saved as {}", link.config.endpoint)
    } else {
        link.label()
    };
    let text = format!(
        "{} {doubt}. Use it only if its cable leads to the displays of {whose}{}.",
        port.path,
        whereabouts(link),
    );
    let edit = Dialog::Link(LinkForm::of(workspace, link));
    let question = Question::new("Is this the right cable?", text)
        .answer("Use this adapter", LinkMessage::UsePort(key, port.clone()))
        .answer("Edit the link…", edit);
    workspace.feedback.ask(question);
}

pub(in crate::app) fn use_port(workspace: &mut Workspace, key: LinkKey, port: &Port) {
    if is_held(workspace, port) {
        return workspace.feedback.tell(
            Severity::Warning,
            format!("{} is connected already.", port.path),
        );
    }
    let Some(from) = workspace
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
    workspace.feedback.notice = None;
    if amend_ports(workspace, adopt)
        && let Some(config) = links::config_among_links(workspace, key)
    {
        links::connect_as(workspace, key, config.confirmed_on(port));
    }
}
