//! The form that adds a link or edits one: its fields, and what they say.

use std::sync::Arc;
use std::time::Duration;

use crate::app::Workspace;
use crate::app::activity::Start;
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
pub(in crate::app) enum FormError {
    #[error("The link has been removed.")]
    Removed,
    #[error("Two links cannot share a port. Swap the ports, or choose another.")]
    Taken,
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

impl FormError {
    /// Whether the field at fault may be one of those that can be folded away.
    pub(in crate::app) fn is_about_timing(&self) -> bool {
        matches!(self, Self::NotANumber { .. } | Self::Project(_))
    }
}

#[derive(Clone)]
pub(crate) enum FormUse {
    /// Adds a link, and connects it.
    Add,
    /// Adds a link, which needs no port yet.
    Design,
    Edit(LinkKey),
    /// Asks for the port of a link that could not be connected, and connects it.
    Connect {
        link: LinkKey,
        why: String,
        /// What it was being connected for.
        then: Option<Box<Start>>,
    },
}

/// What a form that is right says.
pub(in crate::app) struct Typed {
    pub(in crate::app) name: String,
    /// With the adapter that its port has now.
    pub(in crate::app) config: Config,
    pub(in crate::app) ids: Vec<SetId>,
}

#[derive(Clone)]
pub(crate) struct LinkForm {
    pub(crate) purpose: FormUse,
    pub(crate) name: String,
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
    /// The time-out and the pause are unfolded.
    pub(crate) shows_timing: bool,
    /// Of a wall that is designed offline. `None` follows the number of IDs.
    pub(in crate::app) size: Option<Size>,
    /// Empty asks for a scan.
    pub(crate) ids: String,
    pub(crate) error: Option<String>,
}

impl LinkForm {
    pub(crate) fn new(workspace: &Workspace, connect: bool) -> Self {
        Self {
            purpose: if connect {
                FormUse::Add
            } else {
                FormUse::Design
            },
            name: String::new(),
            medium: Medium::Serial,
            path: String::new(),
            host: String::new(),
            port: String::new(),
            model: (!connect).then(|| workspace.catalog.models[0].clone()),
            baud: String::new(),
            timeout: Config::USUAL_TIMEOUT_MS.to_string(),
            pause: "0".into(),
            shows_timing: false,
            size: None,
            ids: if connect { String::new() } else { "1-4".into() },
            error: None,
        }
    }

    pub(crate) fn of(workspace: &Workspace, link: &Link) -> Self {
        let config = &link.config;
        let socket = config.endpoint.socket();
        Self {
            purpose: FormUse::Edit(link.key),
            name: link.name.clone(),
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
            shows_timing: !config.pause.is_zero()
                || config.timeout.as_millis() != u128::from(Config::USUAL_TIMEOUT_MS),
            ids: String::new(),
            ..Self::new(workspace, false)
        }
    }

    /// The link that it is about, unless that is a new one.
    pub(crate) fn editing(&self) -> Option<LinkKey> {
        match self.purpose {
            FormUse::Add | FormUse::Design => None,
            FormUse::Edit(link) | FormUse::Connect { link, .. } => Some(link),
        }
    }

    pub(crate) fn needs_port(&self) -> bool {
        matches!(self.purpose, FormUse::Add | FormUse::Connect { .. })
    }

    /// Goes on as the form of a link that is not connected, and so cannot be detected or scanned.
    pub(crate) fn go_offline(&mut self, workspace: &Workspace) {
        let offline = Self::new(workspace, false);
        self.purpose = offline.purpose;
        self.model = self.model.take().or(offline.model);
        self.error = None;
        if self.ids.trim().is_empty() {
            self.ids = offline.ids;
        }
    }

    fn typed_ids(&self) -> Option<Vec<SetId>> {
        parse_ids(&self.ids, self.model.as_ref()?.highest_id).ok()
    }

    /// The size that was chosen, or else the likely one for the IDs.
    pub(crate) fn wall_size(&self) -> Size {
        let likely = || Some(Size::likely_for(self.typed_ids()?.len()));
        let usual = || crate::project::Wall::default().size;
        self.size.or_else(likely).unwrap_or_else(usual)
    }

    /// IDs that count the cells from 1 go on doing so, as far as the model's IDs reach.
    pub(crate) fn resize(&mut self, size: Size) {
        let highest = self
            .model
            .as_ref()
            .map_or(1, |it| usize::from(it.highest_id.get()));
        let counting = |size: Size| match size.count().min(highest) {
            1 => "1".to_owned(),
            last => format!("1-{last}"),
        };
        if self.ids.trim() == counting(self.wall_size()) {
            self.ids = counting(size);
        }
        self.size = Some(size);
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
                return if self.needs_port() {
                    Err(FormError::NoPort)
                } else {
                    Ok(Endpoint::Unset)
                };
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

    /// The other link that has the port which is typed for this one, and could swap with it.
    pub(crate) fn port_holder<'a>(&self, project: &'a Project) -> Option<&'a Link> {
        let own = self.editing()?;
        let endpoint = self.endpoint().ok()?;
        let mut others = project.links.iter().filter(|link| link.key != own);
        others.find(|link| link.config.endpoint.clashes_with(&endpoint))
    }

    pub(in crate::app) fn read(
        &self,
        workspace: &Workspace,
        ports: &super::Ports,
    ) -> Result<Typed, FormError> {
        let model = self.model.as_ref().unwrap_or(&workspace.catalog.models[0]);
        let mut config = Config::new(self.endpoint()?, model.clone());
        if !self.baud.trim().is_empty() && self.model.is_some() {
            config.baud = check_baud(number(&self.baud, "baud rate")?)?;
        }
        config.timeout = Duration::from_millis(number(&self.timeout, "time-out")?.into());
        config.pause = Duration::from_millis(number(&self.pause, "pause")?.into());
        let listed = ports.find(&config.endpoint);
        config.adapter = listed.and_then(|port| port.adapter.clone());
        let wants_ids = !self.ids.trim().is_empty() && self.model.is_some();
        let ids = if wants_ids {
            parse_ids(&self.ids, model.highest_id)?
        } else {
            Vec::new()
        };
        Ok(Typed {
            name: self.name.trim().into(),
            config,
            ids,
        })
    }
}

fn number(text: &str, noun: &'static str) -> Result<u32, FormError> {
    let digits = text.trim().trim_end_matches("ms").trim();
    digits.parse().map_err(|_| FormError::NotANumber {
        typed: text.into(),
        noun,
    })
}
