//! The user's preferences, which belong to no project.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::engine::meter::Meter;
use crate::export::Separator;
use crate::project::View;
use crate::text::{self, Existing};

const FILE: &str = "preferences.ron";
const MOST_RECENT: usize = 6;
const MOST_VIEWS: usize = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Theme {
    #[default]
    System,
    Dark,
    Light,
}

/// Unknown fields are passed over and missing ones take their default, so every release reads every other's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Prefs {
    pub(crate) theme: Theme,
    pub(crate) fahrenheit: bool,
    /// With 0, watching is off. Earlier releases polled this many seconds apart.
    pub(crate) poll_seconds: u32,
    /// Release 0.2 kept the delay between displays here. It is only offered to projects that have none.
    pub(crate) power_delay_ms: u32,
    pub(crate) csv_separator: Separator,
    /// The program that takes a reading. A project must never hold one, or opening it could run it.
    pub(crate) meter_command: String,
    /// How long that may take.
    pub(crate) meter_seconds: u32,
    pub(crate) recent: Vec<PathBuf>,
    /// The view that each file was left in, where that was chosen after it was last saved.
    pub(crate) views: Vec<(PathBuf, View)>,
}

impl Default for Prefs {
    fn default() -> Self {
        Self {
            theme: Theme::System,
            fahrenheit: false,
            poll_seconds: 5,
            power_delay_ms: 0,
            csv_separator: Separator::Comma,
            meter_command: String::new(),
            meter_seconds: Meter::TIME_LIMIT.as_secs() as u32,
            recent: Vec::new(),
            views: Vec::new(),
        }
    }
}

impl Prefs {
    pub(in crate::app) fn load(folder: Option<&Path>) -> Self {
        folder
            .and_then(|folder| text::parse(&text::read(&folder.join(FILE), 1).ok()?).ok())
            .unwrap_or_default()
    }

    /// Preferences that cannot be stored still hold for this run, and that is not worth an interruption.
    pub(in crate::app) fn save(&self, folder: Option<&Path>) {
        if let Some((folder, source)) = folder.zip(text::print(self).ok()) {
            let _ = std::fs::create_dir_all(folder);
            let _ =
                text::write_atomically(&folder.join(FILE), source.as_bytes(), Existing::Replace);
        }
    }

    pub(in crate::app) fn remember(&mut self, path: &Path) {
        // RON holds only Unicode paths.
        if path.to_str().is_some() {
            self.recent.retain(|other| other != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(MOST_RECENT);
        }
    }

    pub(in crate::app) fn leave_in(&mut self, path: &Path, view: Option<View>) {
        self.views.retain(|(other, _)| other != path);
        if let Some(view) = view
            && path.to_str().is_some()
        {
            self.views.insert(0, (path.to_owned(), view));
            self.views.truncate(MOST_VIEWS);
        }
    }

    pub(in crate::app) fn view_of(&self, path: &Path) -> Option<View> {
        let (_, view) = self.views.iter().find(|(own, _)| own == path)?;
        Some(*view)
    }

    /// `None` while watching is off.
    pub(crate) fn watch_period(&self) -> Option<Duration> {
        (self.poll_seconds > 0).then_some(crate::engine::WATCH_PERIOD)
    }

    #[must_use]
    pub(crate) fn watching(&self, is_on: bool) -> Self {
        let on = Self::default().poll_seconds;
        Self {
            poll_seconds: if is_on { on } else { 0 },
            ..self.clone()
        }
    }

    pub(crate) fn meter_time_limit(&self) -> Duration {
        Duration::from_secs(self.meter_seconds.max(1).into())
    }

    pub(crate) fn degrees(&self, celsius: f64) -> f64 {
        if self.fahrenheit {
            celsius * 1.8 + 32.0
        } else {
            celsius
        }
    }

    pub(crate) fn temperature(&self, celsius: f64) -> String {
        format!(
            "{} {}",
            (self.degrees(celsius) * 10.0).round() / 10.0,
            if self.fahrenheit { "°F" } else { "°C" }
        )
    }
}
