//! The form that adds a link or edits one.

use std::sync::Arc;
use std::time::Duration;

use super::activity::Start;
use super::{Desk, Dialog, Edit, GuideStep, guide, links};
use crate::link::{Config, Endpoint, OWN_PORT};
use crate::model::{Model, check_baud};
use crate::project::{Link, LinkKey, Project};
use crate::protocol::{SetId, parse_ids};
use crate::wall::Size;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Medium {
    Serial,
    Display,
    Gateway,
    Demo,
}

#[derive(Debug, thiserror::Error)]
enum FormError {
    #[error("Choose a port from the list, or type its path.")]
    NoPort,
    #[error("Type the host's name or IP address.")]
    NoHost,
    #[error("\"{typed}\" is not a {noun}. Type a whole number.")]
    NotANumber { typed: String, noun: &'static str },
    #[error(transparent)]
    Endpoint(#[from] crate::link::BadLink),
    #[error(transparent)]
    Baud(#[from] crate::model::Error),
    #[error(transparent)]
    Ids(#[from] crate::protocol::Error),
    #[error("{}", .0.cause)]
    Project(crate::text::Flaw),
}

#[derive(Clone)]
pub(crate) struct LinkForm {
    pub(crate) editing: Option<LinkKey>,
    /// Connect when it is added.
    pub(crate) connect: bool,
    pub(crate) medium: Medium,
    pub(crate) path: String,
    pub(crate) host: String,
    pub(crate) port: String,
    /// `None` asks for detection.
    pub(crate) model: Option<Arc<Model>>,
    /// Empty for the model's usual rate.
    pub(crate) baud: String,
    pub(crate) timeout: String,
    pub(crate) pause: String,
    /// Empty asks for a scan.
    pub(crate) ids: String,
    pub(crate) error: Option<String>,
}

impl LinkForm {
    pub(crate) fn new(desk: &Desk, connect: bool) -> Self {
        Self {
            editing: None,
            connect,
            medium: Medium::Serial,
            path: String::new(),
            host: String::new(),
            port: String::new(),
            model: (!connect).then(|| desk.catalog.models[0].clone()),
            baud: String::new(),
            timeout: Config::USUAL_TIMEOUT_MS.to_string(),
            pause: "0".into(),
            ids: if connect { String::new() } else { "1-4".into() },
            error: None,
        }
    }

    pub(crate) fn of(desk: &Desk, link: &Link) -> Self {
        let config = &link.config;
        let socket = config.endpoint.socket();
        Self {
            editing: Some(link.key),
            medium: match config.endpoint {
                Endpoint::Serial(_) | Endpoint::Unset => Medium::Serial,
                Endpoint::Display(_) => Medium::Display,
                Endpoint::Gateway(_) => Medium::Gateway,
                Endpoint::Demo => Medium::Demo,
            },
            path: if let Endpoint::Serial(path) = &config.endpoint {
                path.clone()
            } else {
                String::new()
            },
            host: socket.map(|socket| socket.host.clone()).unwrap_or_default(),
            port: socket
                .map(|socket| socket.port.to_string())
                .unwrap_or_default(),
            model: Some(config.model.clone()),
            baud: if config.baud == config.model.baud {
                String::new()
            } else {
                config.baud.to_string()
            },
            timeout: config.timeout.as_millis().to_string(),
            pause: config.pause.as_millis().to_string(),
            ids: String::new(),
            ..Self::new(desk, false)
        }
    }

    fn endpoint(&self) -> Result<Endpoint, FormError> {
        let host = self.host.trim();
        let port = self.port.trim();
        let host = if host.parse::<std::net::Ipv6Addr>().is_ok() {
            format!("[{host}]")
        } else {
            host.to_owned()
        };
        let socket = if port.is_empty() {
            host.clone()
        } else {
            format!("{host}:{port}")
        };
        let text = match self.medium {
            Medium::Demo => return Ok(Endpoint::Demo),
            Medium::Serial if self.path.trim().is_empty() => {
                return Err(FormError::NoPort);
            }
            Medium::Serial => self.path.clone(),
            Medium::Display | Medium::Gateway if host.is_empty() => return Err(FormError::NoHost),
            Medium::Display | Medium::Gateway if host.contains("://") => host,
            Medium::Display => format!("tcp://{socket}"),
            Medium::Gateway => format!("gateway://{socket}"),
        };
        Endpoint::typed(&text).map_err(FormError::from)
    }

    pub(crate) fn usual_port(&self) -> String {
        if self.medium == Medium::Display {
            OWN_PORT.to_string()
        } else {
            String::new()
        }
    }

    fn read(&self, desk: &Desk) -> Result<(Config, Vec<SetId>), FormError> {
        let number = |text: &str, noun| {
            text.trim()
                .trim_end_matches("ms")
                .trim()
                .parse::<u32>()
                .map_err(|_| FormError::NotANumber {
                    typed: text.into(),
                    noun,
                })
        };
        let mut config = Config::new(
            self.endpoint()?,
            self.model
                .clone()
                .unwrap_or_else(|| desk.catalog.models[0].clone()),
        );
        if !self.baud.trim().is_empty() && self.model.is_some() {
            config.baud = check_baud(number(&self.baud, "baud rate")?)?;
        }
        config.timeout = Duration::from_millis(number(&self.timeout, "time-out")?.into());
        config.pause = Duration::from_millis(number(&self.pause, "pause")?.into());
        let before = self
            .editing
            .and_then(|key| desk.project().link(key))
            .filter(|link| link.config.endpoint == config.endpoint);
        let listed = desk
            .ports
            .listed
            .iter()
            .find(|port| Endpoint::Serial(port.path.clone()) == config.endpoint);
        // An edit of something else must not pass another adapter off as this link's.
        config.adapter = before
            .and_then(|link| link.config.adapter.clone())
            .or_else(|| listed?.adapter.clone());
        let wants_ids = !self.ids.trim().is_empty() && self.model.is_some();
        let ids = if wants_ids {
            parse_ids(&self.ids, config.model.highest_id)?
        } else {
            Vec::new()
        };
        Ok((config, ids))
    }
}

/// A form that is not right stays open, and says why.
pub(super) fn submit(desk: &mut Desk, mut form: LinkForm) {
    let taken = form
        .read(desk)
        .and_then(|(config, ids)| match form.editing {
            Some(key) => edit(desk, key, config),
            None => add(desk, &form, config, &ids),
        });
    form.error = taken.err().map(|error| error.to_string());
    desk.dialogs.shown = form.error.is_some().then_some(Dialog::Link(form));
}

fn edit(desk: &mut Desk, key: LinkKey, config: Config) -> Result<(), FormError> {
    let edit = Edit::SetLink(key, config);
    let name = edit.name(desk.project());
    let changed = desk.revise(|document| document.change(name, |project| edit.apply(project)));
    changed.map_err(FormError::Project)
}

fn add(desk: &mut Desk, form: &LinkForm, config: Config, ids: &[SetId]) -> Result<(), FormError> {
    let mut link = Link::new(config);
    link.add_displays(ids.iter().copied());
    let key = link.key;
    let add = |project: &mut Project| {
        let is_unsized = project.links.is_empty() && project.size == Project::default().size;
        if is_unsized && !ids.is_empty() {
            project.resize(Size::likely_for(ids.len()));
        }
        project.add_link(link);
    };
    let changed = desk.revise(|document| document.change("Add a link".into(), add));
    changed.map_err(FormError::Project)?;
    desk.has_project = true;
    guide::pass(desk, GuideStep::Connect);
    if form.connect {
        links::connect(desk, key);
    }
    if !ids.is_empty() {
        guide::pass(desk, GuideStep::Find);
    } else if form.connect && form.model.is_none() {
        desk.then(Start::detect(key));
    } else if form.connect {
        desk.then(Start::scan(key));
    }
    Ok(())
}
