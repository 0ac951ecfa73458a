//! What a message calls a link.

use super::{Config, Endpoint};

pub(crate) trait Label {
    fn label(&self) -> String;
}

impl Label for Endpoint {
    fn label(&self) -> String {
        self.short()
    }
}

impl Label for Config {
    fn label(&self) -> String {
        self.company
            .label
            .clone()
            .unwrap_or_else(|| self.endpoint.short())
    }
}

impl Config {
    /// This link, with what its project calls it in place of its endpoint.
    pub(crate) fn labelled(mut self, label: Option<String>) -> Self {
        self.company.label = label;
        self
    }

    /// Its label, or else its endpoint in full.
    pub(crate) fn title(&self) -> String {
        self.company
            .label
            .clone()
            .unwrap_or_else(|| self.endpoint.to_string())
    }

    /// `Rack (COM3)`, for whoever must also know where it leads.
    pub(crate) fn title_and_endpoint(&self) -> String {
        match &self.company.label {
            Some(label) => format!("{label} ({})", self.endpoint),
            None => self.endpoint.to_string(),
        }
    }
}
