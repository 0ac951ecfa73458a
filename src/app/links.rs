//! Connecting and disconnecting links, and what the engine has to say of them.

use std::time::Duration;

use super::activity::Start;
use super::link_edit::{self, IfTaken};
use super::log::LogLine;
use super::notice::Until;
use super::port_request::PortRequests;
use super::{Desk, Edit, Level, LinkForm, Notice, adapters, demo};
use crate::bus::LinkState;
use crate::engine::LinkEvent;
use crate::link::{Config, Endpoint, Port, Unsettled, list_ports};
use crate::project::LinkKey;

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
}

/// This computer's serial ports.
#[derive(Default)]
pub(crate) struct Ports {
    pub(crate) listed: Vec<Port>,
    is_listing: bool,
    pub(super) requests: PortRequests,
}

impl Ports {
    pub(super) fn find(&self, endpoint: &Endpoint) -> Option<&Port> {
        let Endpoint::Serial(path) = endpoint else {
            return None;
        };
        self.listed.iter().find(|port| port.path == *path)
    }
}

pub(super) fn handle(desk: &mut Desk, message: LinkMessage) {
    match message {
        LinkMessage::Submit(form) => link_edit::submit(desk, form, IfTaken::Refuse),
        LinkMessage::SwapPorts(form) => link_edit::submit(desk, form, IfTaken::Swap),
        LinkMessage::Connect(key) => connect_closed(desk, &[key]),
        LinkMessage::ConnectAll => {
            let keys: Vec<LinkKey> = desk.project().links.iter().map(|link| link.key).collect();
            connect_closed(desk, &keys);
        }
        LinkMessage::Disconnect(key) => {
            desk.engine.disconnect(key);
            desk.engine.forget_found(key);
        }
        LinkMessage::RefreshPorts => {
            if !desk.ports.is_listing {
                desk.ports.is_listing = true;
                let mailer = desk.mailer.clone();
                std::thread::spawn(move || mailer.send(LinkMessage::Ports(list_ports())));
            }
        }
        LinkMessage::Ports(listed) => {
            desk.ports.listed = listed;
            desk.ports.is_listing = false;
        }
        LinkMessage::AskPort(link, trouble) => adapters::ask_port(desk, link, &trouble),
        LinkMessage::PortMissing(link, port) => desk.ports.requests.add(link, port),
        LinkMessage::UsePort(link, port) => adapters::use_port(desk, link, &port),
        LinkMessage::RetryOwed => desk.engine.retry_debts(),
        LinkMessage::ForgetOwed => desk.engine.write_off(|_| true),
    }
}

/// Connects those of `keys` that are not connected, and asks for the port of any that has none.
pub(super) fn connect_closed(desk: &mut Desk, keys: &[LinkKey]) {
    for &key in keys {
        if desk.engine.is_connected(key) {
            continue;
        }
        desk.notice.take_if(|it| it.until == Until::Open(key));
        desk.ports.requests.forget_sequel(key);
        let link = desk.project().link(key);
        if link.is_some_and(|link| link.config.endpoint == Endpoint::Unset) {
            desk.ports.requests.add(key, Endpoint::Unset);
        } else {
            connect(desk, key);
        }
    }
}

/// Connects a link for `start`, which is started anew if a port has to be asked for.
pub(super) fn connect_for(desk: &mut Desk, key: LinkKey, start: Start) {
    connect_closed(desk, &[key]);
    if !desk.engine.is_open(key) {
        desk.ports.requests.set_sequel(key, start);
    }
}

/// The settings that a worker of `link` starts with.
pub(super) fn config_among_links(desk: &Desk, link: LinkKey) -> Option<Config> {
    let project = desk.project();
    let all = project.links.iter().map(|link| &link.config);
    Some(project.link(link)?.labelled_config().among(all))
}

pub(super) fn connect(desk: &mut Desk, key: LinkKey) {
    match config_among_links(desk, key) {
        Some(config) if config.endpoint != Endpoint::Unset => connect_as(desk, key, config),
        _ => desk.engine.disconnect(key),
    }
}

pub(super) fn connect_as(desk: &mut Desk, key: LinkKey, config: Config) {
    let chain = match config.endpoint {
        Endpoint::Demo => demo::chain(desk, key),
        _ => None,
    };
    if let Some(link) = desk.document.sheet().project.link(key) {
        desk.engine.connect(link, config, chain);
    }
}

/// Closes the links that are gone, and opens those whose settings have changed again.
pub(super) fn follow_project(desk: &mut Desk) {
    let project = &desk.document.sheet().project;
    desk.demos.retain(|key, _| {
        let link = project.link(*key);
        link.is_some_and(|link| link.config.endpoint == Endpoint::Demo)
    });
    let outdated = desk.engine.outdated(project);
    // Two links may have exchanged their ports, so all close before any opens.
    for key in &outdated {
        desk.engine.disconnect(*key);
    }
    for key in outdated {
        connect(desk, key);
    }
}

pub(super) fn pump(desk: &mut Desk) {
    for (key, event) in desk.engine.pump() {
        let Some(link) = desk.project().link(key) else {
            continue;
        };
        let name = link.label();
        match event {
            LinkEvent::Traffic(time, traffic) => desk.log.push(LogLine {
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
                let notice = Notice::new(Level::Bad, text).until(Until::Open(key));
                desk.notify(notice.offering("Connect again", LinkMessage::Connect(key)));
                adapters::look_into_port(desk, key);
            }
            LinkEvent::State(LinkState::Open) => desk.ports.requests.forget_sequel(key),
            LinkEvent::State(_) => {}
            LinkEvent::PauseWidened(pause) => {
                let text = format!(
                    "The displays on {name} drop commands that come too fast, so the pause between them is now {} ms.",
                    pause.as_millis()
                );
                let notice = Notice::new(Level::Info, text);
                desk.aside = Some(notice.offering("Keep in the project", Edit::Pause(key, pause)));
            }
            LinkEvent::Moved(endpoint) => adapters::adapter_moved(desk, key, &endpoint),
            LinkEvent::Remark(remark) => {
                let notice = Notice::new(Level::Warning, remark.explain(&name));
                desk.aside = Some(notice.until(Until::Retracted(key, remark)));
            }
            LinkEvent::Retracted(remark) => {
                let until = Until::Retracted(key, remark);
                desk.aside.take_if(|it| it.until == until);
            }
        }
    }
}
