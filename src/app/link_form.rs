//! The form that adds a link or edits one.

use std::sync::Arc;
use std::time::Duration;

use super::{App, Dialog, Edit, GuideStep};
use crate::link::{Config, Endpoint, OWN_PORT};
use crate::model::{Model, check_baud};
use crate::project::{Link, LinkKey};
use crate::protocol::{SetId, parse_ids};
use crate::wall::Size;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Medium {
    Serial,
    Display,
    Gateway,
    Demo,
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
    pub(crate) fn new(app: &App, connect: bool) -> Self {
        Self {
            editing: None,
            connect,
            medium: Medium::Serial,
            path: String::new(),
            host: String::new(),
            port: String::new(),
            model: (!connect).then(|| app.catalog.models[0].clone()),
            baud: String::new(),
            timeout: Config::USUAL_TIMEOUT_MS.to_string(),
            pause: "0".into(),
            ids: if connect { String::new() } else { "1-4".into() },
            error: None,
        }
    }

    pub(crate) fn of(app: &App, link: &Link) -> Self {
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
            ..Self::new(app, false)
        }
    }

    fn endpoint(&self) -> Result<Endpoint, String> {
        let (host, port) = (self.host.trim(), self.port.trim());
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
                return Err("Choose a port from the list, or type its path.".into());
            }
            Medium::Serial => self.path.clone(),
            _ if host.is_empty() => return Err("Type the host's name or IP address.".into()),
            _ if host.contains("://") => host,
            Medium::Display => format!("tcp://{socket}"),
            Medium::Gateway => format!("gateway://{socket}"),
        };
        Endpoint::typed(&text).map_err(|bad| bad.to_string())
    }

    pub(crate) fn usual_port(&self) -> String {
        if self.medium == Medium::Display {
            OWN_PORT.to_string()
        } else {
            String::new()
        }
    }

    fn read(&self, app: &App) -> Result<(Config, Vec<SetId>), String> {
        let number = |text: &str, noun: &str| {
            text.trim()
                .trim_end_matches("ms")
                .trim()
                .parse::<u32>()
                .map_err(|_| format!("\"{text}\" is not a {noun}. Type a whole number."))
        };
        let mut config = Config::new(
            self.endpoint()?,
            self.model
                .clone()
                .unwrap_or_else(|| app.catalog.models[0].clone()),
        );
        if !self.baud.trim().is_empty() && self.model.is_some() {
            config.baud =
                check_baud(number(&self.baud, "baud rate")?).map_err(|error| error.to_string())?;
        }
        config.timeout = Duration::from_millis(number(&self.timeout, "time-out")?.into());
        config.pause = Duration::from_millis(number(&self.pause, "pause")?.into());
        let before = self
            .editing
            .and_then(|key| app.project().link(key))
            .filter(|link| link.config.endpoint == config.endpoint);
        let listed = app
            .ports
            .iter()
            .find(|port| Endpoint::Serial(port.path.clone()) == config.endpoint);
        // An edit of something else must not pass another adapter off as this link's.
        config.adapter = before
            .and_then(|link| link.config.adapter.clone())
            .or_else(|| listed?.adapter.clone());
        let wants_ids = !self.ids.trim().is_empty() && self.model.is_some();
        let ids = if wants_ids {
            parse_ids(&self.ids, config.model.highest_id).map_err(|error| error.to_string())?
        } else {
            Vec::new()
        };
        Ok((config, ids))
    }
}

impl App {
    /// A form that is not right stays open, and says why.
    pub(super) fn submit_link(&mut self, form: LinkForm) {
        match self.take_link_form(&form) {
            Ok(()) => self.dialog = None,
            Err(error) => {
                self.dialog = Some(Dialog::Link(LinkForm {
                    error: Some(error),
                    ..form
                }));
            }
        }
    }

    fn take_link_form(&mut self, form: &LinkForm) -> Result<(), String> {
        let (config, ids) = form.read(self)?;
        if let Some(key) = form.editing {
            self.document
                .change(None, |project| Edit::SetLink(key, config).apply(project))?;
            self.follow_project();
            return Ok(());
        }
        let mut link = Link::new(config);
        let (key, is_first) = (link.key, self.project().links.is_empty());
        link.add_displays(ids.iter().copied());
        self.document.change(None, |project| {
            if is_first
                && !ids.is_empty()
                && project.size == crate::project::Project::default().size
            {
                project.resize(Size::likely_for(ids.len()));
            }
            project.links.push(link);
        })?;
        self.has_project = true;
        self.follow_project();
        if form.connect {
            self.connect(key);
        }
        if self.guide == Some(GuideStep::Connect) {
            self.guide = Some(if ids.is_empty() {
                GuideStep::Find
            } else {
                GuideStep::Size
            });
        }
        if form.connect && ids.is_empty() {
            self.scan(key, form.model.is_none());
        }
        Ok(())
    }
}
