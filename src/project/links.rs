//! A project's links as people know them: their names, and adding, changing and removing them.

use super::matching::Readings;
use super::{Error, Link, LinkKey, Project, same_name};
use crate::link::{Config, Endpoint, Label};

impl Link {
    /// What stands in for the endpoint, if anything does.
    fn own_label(&self) -> Option<String> {
        if !self.name.is_empty() {
            Some(self.name.clone())
        } else if self.config.endpoint == Endpoint::Unset {
            Some(format!("Link {}", self.number))
        } else {
            None
        }
    }

    /// Its name, or else its endpoint, or else the likes of `Link 2`.
    pub(crate) fn label(&self) -> String {
        self.own_label()
            .unwrap_or_else(|| self.config.endpoint.short())
    }

    /// Its settings with its label, for what is told of a link and not of its project.
    pub(crate) fn labelled_config(&self) -> Config {
        self.config.clone().labelled(self.own_label())
    }

    pub(crate) fn require_port(&self) -> Result<(), Error> {
        if self.config.endpoint == Endpoint::Unset {
            return Err(Error::NoPort(self.label()));
        }
        Ok(())
    }
}

impl Label for Link {
    fn label(&self) -> String {
        Self::label(self)
    }
}

/// Each edit here returns what [`Project::fit_scenes`] took out of the scenes.
impl Project {
    pub(crate) fn add_link(&mut self, link: Link) -> Vec<String> {
        self.links.push(link);
        self.number_links();
        self.fit_scenes()
    }

    pub(crate) fn remove_link(&mut self, key: LinkKey) -> Vec<String> {
        self.links.retain(|link| link.key != key);
        self.number_links();
        self.fit_scenes()
    }

    pub(crate) fn configure_link(&mut self, key: LinkKey, config: Config) -> Vec<String> {
        let Some(link) = self.link_mut(key) else {
            return Vec::new();
        };
        // Saved settings mean nothing to another model.
        if link.config.model != config.model {
            for display in &mut link.displays {
                display.backup = None;
                display.previous_backup = None;
                display.matched.clear();
                display.curve = None;
                display.readings = Readings::default();
            }
        }
        link.config = config;
        self.fit_scenes()
    }
}

impl Project {
    pub(super) fn number_links(&mut self) {
        for (link, number) in self.links.iter_mut().zip(1..) {
            link.number = number;
        }
    }

    /// The links that a person means by a name or an endpoint. Only `demo` can be several.
    pub(crate) fn find_links(&self, typed: &str) -> Result<Vec<&Link>, Error> {
        let endpoint = typed.parse::<Endpoint>().ok();
        let is_named = |link: &&Link| {
            link.own_label()
                .is_some_and(|label| same_name(&label, typed))
        };
        let leads_there = |link: &&Link| endpoint.as_ref() == Some(&link.config.endpoint);
        let there: Vec<_> = self.links.iter().filter(leads_there).collect();
        match self.links.iter().find(is_named) {
            Some(named) if there.is_empty() || leads_there(&named) => Ok(vec![named]),
            Some(_) => Err(Error::AmbiguousLink(typed.trim().into())),
            None if there.is_empty() => Err(Error::NoLink {
                typed: typed.trim().into(),
                known: self.link_titles(),
            }),
            None => Ok(there),
        }
    }

    /// Each link as [`Self::find_links`] takes it.
    pub(crate) fn link_titles(&self) -> Vec<String> {
        self.links
            .iter()
            .map(|link| link.labelled_config().title())
            .collect()
    }
}
