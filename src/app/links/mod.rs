//! Connecting and disconnecting links, and what the engine has to say of them.

mod adapters;
pub(super) mod arrears;
pub(super) mod demo;
mod link_edit;
pub(super) mod link_form;
pub(super) mod log;
pub(super) mod port_request;
mod silence;

use std::collections::BTreeMap;
use std::time::Duration;

#[cfg(test)]
pub(crate) use adapters::adapter_moved;

use crate::app::activity::Start;
use crate::app::feedback::notice::Until;
use crate::app::links::log::LogLine;
use crate::app::links::port_request::PortRequests;
use crate::app::{Edit, LinkForm, Notice, Severity, Workspace};
use crate::bus::{LinkState, Remark};
use crate::engine::LinkEvent;
use crate::link::{Config, Endpoint, Port, Unsettled, list_ports};
use crate::project::{LinkKey, Project};
use link_edit::IfTaken;

/// How long a job waits for a lost link. The user sees why it waits, and can cancel.
pub(crate) const PATIENCE: Duration = Duration::from_mins(1);

#[derive(Clone)]
pub(crate) enum LinkMessage {
    Submit(LinkForm),
    /// Submits it, and gives the link that has its port the other one in exchange.
    SwapPorts(LinkForm),
    Connect(LinkKey),
    ConnectAll,
    Disconnect(LinkKey),
    RefreshPorts,
    Ports(Vec<Port>),
    /// The link did not open, since its cable is in doubt.
    AskPort(LinkKey, Unsettled),
    /// The link did not open, since this port is not there.
    PortMissing(LinkKey, Endpoint),
    /// The user says that this is its cable.
    UsePort(LinkKey, Port),
    /// Tries again to put back what is owed to the displays.
    RetryOwed,
    ForgetOwed,
    /// Puts back what an earlier run has left changed, and connects the links for that.
    PayArrears,

    ForgetArrears,
    ListArrears,
}

/// This computer's serial ports.
#[derive(Default)]
pub(crate) struct Ports {
    pub(crate) listed: Vec<Port>,
    is_listing: bool,
}

/// What the window keeps about the open project's links, besides what the engine does.
#[derive(Default)]
pub(crate) struct LinkRecords {
    pub(crate) demos: BTreeMap<LinkKey, demo::SimulatedWall>,
    pub(crate) log: log::Log,
    requests: PortRequests,
    /// An edit has closed these, and they are to be opened with their new settings.
    changed: Vec<LinkKey>,
    unanswered: BTreeMap<LinkKey, silence::Unanswered>,
}

impl LinkRecords {
    pub(super) fn follow(&mut self, project: &Project, closed: Vec<LinkKey>) {
        self.demos.retain(|key, _| {
            let link = project.link(*key);
            link.is_some_and(|link| link.config.endpoint == Endpoint::Demo)
        });
        self.changed.extend(closed);
    }
}

impl Ports {
    pub(in crate::app) fn find(&self, endpoint: &Endpoint) -> Option<&Port> {
        let Endpoint::Serial(path) = endpoint else {
            return None;
        };
        self.listed.iter().find(|port| port.path == *path)
    }
}

pub(in crate::app) fn handle(workspace: &mut Workspace, ports: &mut Ports, message: LinkMessage) {
    match message {
        LinkMessage::Submit(form) => link_edit::submit(workspace, ports, form, IfTaken::Refuse),
        LinkMessage::SwapPorts(form) => link_edit::submit(workspace, ports, form, IfTaken::Swap),
        LinkMessage::Connect(key) => connect_closed(workspace, &[key]),
        LinkMessage::ConnectAll => {
            let keys: Vec<LinkKey> = workspace
                .project()
                .links
                .iter()
                .map(|link| link.key)
                .collect();
            connect_closed(workspace, &keys);
        }
        LinkMessage::Disconnect(key) => {
            workspace.site.engine.disconnect(key);
            workspace.site.engine.forget_found(key);
            crate::app::charge::hand_back(workspace);
        }
        LinkMessage::RefreshPorts => {
            if !ports.is_listing {
                ports.is_listing = true;
                let mailer = workspace.mailer.clone();
                std::thread::spawn(move || mailer.send(LinkMessage::Ports(list_ports())));
            }
        }
        LinkMessage::Ports(listed) => {
            ports.listed = listed;
            ports.is_listing = false;
        }
        LinkMessage::AskPort(link, trouble) => adapters::ask_port(workspace, link, &trouble),
        LinkMessage::PortMissing(link, port) => workspace.links.requests.add(link, port),
        LinkMessage::UsePort(link, port) => adapters::use_port(workspace, link, &port),
        LinkMessage::PayArrears => arrears::pay(workspace),
        LinkMessage::ListArrears => arrears::list(workspace),
        LinkMessage::ForgetArrears => arrears::forget(workspace),
        LinkMessage::RetryOwed => workspace.site.engine.retry_debts(),
        LinkMessage::ForgetOwed => workspace.site.engine.write_off(|_| true),
    }
}

/// Connects those of `keys` that are not connected, and asks for the port of any that has none.
pub(in crate::app) fn connect_closed(workspace: &mut Workspace, keys: &[LinkKey]) {
    for &key in keys {
        if workspace.site.engine.is_connected(key) {
            continue;
        }
        workspace
            .feedback
            .notice
            .take_if(|it| it.until == Until::Open(key));
        workspace.links.requests.forget_sequel(key);
        let link = workspace.project().link(key);
        if link.is_some_and(|link| link.config.endpoint == Endpoint::Unset) {
            workspace.links.requests.add(key, Endpoint::Unset);
        } else {
            connect(workspace, key);
        }
    }
}

/// Connects a link for `start`, which is started anew if a port has to be asked for.
pub(in crate::app) fn connect_for(workspace: &mut Workspace, key: LinkKey, start: Start) {
    connect_closed(workspace, &[key]);
    if !workspace.site.engine.is_open(key) {
        workspace.links.requests.set_sequel(key, start);
    }
}

/// The settings that a worker of `link` starts with.
pub(in crate::app) fn config_among_links(workspace: &Workspace, link: LinkKey) -> Option<Config> {
    let project = workspace.project();
    let all = project.links.iter().map(|link| &link.config);
    Some(project.link(link)?.labelled_config().among(all))
}

pub(in crate::app) fn connect(workspace: &mut Workspace, key: LinkKey) {
    match config_among_links(workspace, key) {
        Some(config) if config.endpoint != Endpoint::Unset => connect_as(workspace, key, config),
        _ => workspace.site.engine.disconnect(key),
    }
}

pub(in crate::app) fn connect_as(workspace: &mut Workspace, key: LinkKey, config: Config) {
    let chain = match config.endpoint {
        Endpoint::Demo => demo::chain(workspace, key),
        _ => None,
    };
    if let Some(link) = workspace.document.design().project.link(key) {
        workspace.site.engine.connect(link, config, chain);
        // For commands that name a line and no project.
        workspace
            .logbook
            .claim_lines(&[link.config.endpoint.to_string()]);
        let unanswered = &mut workspace.links.unanswered;
        unanswered.insert(key, silence::Unanswered::Listening);
    }
}

/// Opens the links that an edit has closed. Two may have exchanged their ports, so all have closed
/// before any opens.
pub(in crate::app) fn reopen_changed(workspace: &mut Workspace) {
    for key in std::mem::take(&mut workspace.links.changed) {
        if !workspace.site.engine.is_connected(key) {
            connect(workspace, key);
        }
    }
}

pub(in crate::app) fn pump(workspace: &mut Workspace) {
    for (key, event) in workspace.site.engine.pump() {
        if matches!(event, LinkEvent::State(LinkState::Failed(_)))
            && !workspace.is_failure_news(key)
        {
            continue;
        }
        let Some(link) = workspace.project().link(key) else {
            continue;
        };
        let name = link.label();
        match event {
            LinkEvent::Traffic(time, traffic) => workspace.links.log.push(LogLine {
                time,
                link: name.into(),
                traffic,
            }),
            LinkEvent::State(LinkState::Failed(reason)) => {
                // The reason speaks of the port.
                let text = if link.name.is_empty() {
                    reason
                } else {
                    format!("{name}: {reason}")
                };
                let notice = Notice::new(Severity::Bad, text).until(Until::Open(key));
                workspace
                    .feedback
                    .notify(notice.offering("Connect again", LinkMessage::Connect(key)));
                adapters::look_into_port(workspace, key);
            }
            LinkEvent::State(LinkState::Open) => workspace.links.requests.forget_sequel(key),
            LinkEvent::State(_) => {}
            LinkEvent::PauseWidened(pause) => {
                let text = format!(
                    "The displays on {name} drop commands that come too fast, so the pause between them is now {} ms.",
                    pause.as_millis()
                );
                let notice = Notice::new(Severity::Info, text);
                workspace.feedback.aside =
                    Some(notice.offering("Keep in the project", Edit::Pause(key, pause)));
            }
            LinkEvent::DocumentedReadsOnly => {
                let text = crate::jobs::documented_only(&name, &link.config.model);
                workspace.feedback.aside = Some(Notice::new(Severity::Info, text));
            }
            LinkEvent::Moved(endpoint) => adapters::adapter_moved(workspace, key, &endpoint),
            LinkEvent::Remark(slow @ Remark::Slow { timeout, .. }) => {
                let notice = Notice::new(Severity::Info, slow.explain(&name));
                workspace.feedback.aside =
                    Some(notice.offering("Keep in the project", Edit::Timeout(key, timeout)));
            }
            LinkEvent::Remark(remark) => {
                let notice = Notice::new(Severity::Warning, remark.explain(&name));
                workspace.feedback.aside = Some(notice.until(Until::Retracted(key, remark)));
            }
            LinkEvent::Retracted(remark) => {
                let until = Until::Retracted(key, remark);
                workspace.feedback.aside.take_if(|it| it.until == until);
            }
        }
    }
    silence::watch(workspace);
}
