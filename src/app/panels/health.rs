//! The window's side of the watch, and what the Health view shows of each display.

use std::time::{Duration, Instant};

use super::PanelContext;
use crate::app::Prefs;
use crate::app::feedback::summary;
use crate::engine::OnShow;
use crate::jobs::Cause;
use crate::model::Role;
use crate::project::{DisplayKey, LinkKey, View};
use crate::site::{LiveWall, Severity};
use crate::text::count;

const SHOWN: [Role; 3] = [Role::Power, Role::Input, Role::Signal];

/// What the wall view shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Overlay {
    #[default]
    Layout,
    Health,
}

#[derive(Default)]
pub(crate) struct Watching {
    pub(crate) overlay: Overlay,
    /// The tab of the traffic log is open.
    pub(crate) shows_traffic: bool,
    /// The links' troubles that the watch has told of. It has no end, so it tells of each once.
    told: Vec<(LinkKey, Cause)>,
}

impl Watching {
    /// `is_heat_listed` says that the settings in sight include the temperature.
    pub(super) fn catch_up(
        &mut self,
        context: &mut PanelContext,
        period: Option<Duration>,
        is_heat_listed: bool,
    ) {
        let is_designing = context.project().view != View::Operate;
        context.site.engine.show_watch(OnShow {
            traffic: is_designing && self.shows_traffic,
            heat: is_designing && (self.overlay == Overlay::Health || is_heat_listed),
        });
        for (link, report) in context.site.keep_watch(period) {
            match report.cause.clone().filter(Cause::is_about_the_link) {
                Some(cause) if !self.told.contains(&(link, cause.clone())) => {
                    self.told.push((link, cause));
                    context.feedback.notice =
                        summary::link_trouble(context.site, &[(link, report)]);
                }
                None if report.outcome.is_good() => {
                    self.told
                        .retain(|(own, cause)| *own != link || *cause == Cause::WrongModel);
                }
                Some(_) | None => {}
            }
        }
    }
}

/// What the watch has read of one display.
pub(crate) struct Health {
    /// Power, input and signal, as far as they are known.
    pub(crate) facts: Vec<String>,
    pub(crate) celsius: Option<f64>,
    /// When it was last read, if that is too long ago to go by.
    pub(crate) stale_since: Option<Instant>,
}

fn celsius(wall: LiveWall, key: DisplayKey) -> Option<f64> {
    wall.engine()
        .live
        .confirmed(key, Role::Temperature.name())?
        .number()
}

impl Health {
    pub(crate) fn of(wall: LiveWall, key: DisplayKey) -> Self {
        let live = &wall.engine().live;
        let model = wall.model_of(key);
        let readable = |role: Role| model?.readable(role);
        let fact = |role: Role| {
            let text = readable(role)?.show(live.confirmed(key, role.name())?);
            Some(match role {
                Role::Power => format!("Power {}", text.to_lowercase()),
                _ => text,
            })
        };
        Self {
            facts: SHOWN.into_iter().filter_map(fact).collect(),
            celsius: celsius(wall, key),
            stale_since: live.stale_since(key),
        }
    }

    /// A count of each kind of status, gravest first, and the warmest display.
    pub(crate) fn summary(wall: LiveWall, prefs: &Prefs) -> String {
        let status = wall.status();
        let displays = status.displays.values();
        let mut kinds: Vec<(Severity, &str)> =
            displays.map(|it| (it.severity(), it.word())).collect();
        kinds.sort_unstable_by(|a, b| b.cmp(a));
        let runs = kinds.chunk_by(|a, b| a == b);
        let parts: Vec<String> = runs
            .map(|run| format!("{} {}", run.len(), run[0].1))
            .collect();
        let temperatures = status.displays.keys().filter_map(|key| celsius(wall, *key));
        let warmest = temperatures.reduce(f64::max);
        let warmest = warmest.map(|it| format!(" Warmest {}.", prefs.temperature(it)));
        let displays = count(kinds.len(), "display");
        format!(
            "{displays}: {}.{}",
            parts.join(", "),
            warmest.unwrap_or_default()
        )
    }
}
