//! How the whole site stands, as plain data that can go to another thread or another program.

use serde::Serialize;

use super::{Condition, Lit, LiveWall, Order, Severity, Site, WallPower};
use crate::project::WallKey;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Snapshot {
    pub(crate) name: String,
    pub(crate) walls: Vec<WallSnapshot>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct WallSnapshot {
    #[serde(skip)]
    pub(crate) key: WallKey,
    pub(crate) name: String,
    pub(crate) severity: Severity,
    /// How it stands, in a few words.
    pub(crate) headline: &'static str,
    /// The same in full sentences.
    pub(crate) text: String,
    pub(crate) power: WallPower,
    /// The scene that is live, or else the one that was last recalled and that nothing speaks against.
    pub(crate) scene: Option<String>,
    pub(crate) level: Option<u8>,
    pub(crate) scenes: Vec<String>,
}

impl Snapshot {
    /// The names of the scenes that several walls have, in the order that they first come up.
    pub(crate) fn shared_scenes(&self) -> Vec<&str> {
        let mut counts: Vec<(&str, usize)> = Vec::new();
        for name in self.walls.iter().flat_map(|wall| &wall.scenes) {
            match counts
                .iter_mut()
                .find(|(own, _)| crate::project::same_name(own, name))
            {
                Some((_, count)) => *count += 1,
                None => counts.push((name, 1)),
            }
        }
        counts.retain(|(_, count)| *count > 1);
        counts.into_iter().map(|(name, _)| name).collect()
    }
}

impl Site {
    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            name: self.project.name.clone(),
            walls: self.walls().map(LiveWall::snapshot).collect(),
        }
    }
}

impl LiveWall<'_> {
    pub(crate) fn snapshot(self) -> WallSnapshot {
        let status = self.status();
        let goal = self.operation().and_then(|it| it.goal());
        let (severity, text) = match goal {
            // Half way between two scenes the displays differ, and that is no news.
            Some(Order::Recall(name)) if status.severity < Severity::Bad => {
                (Severity::Info, format!("Recalling {name}."))
            }
            _ => (status.severity, status.line.clone()),
        };
        let scenes = self.wall.scenes.iter();
        let lit = scenes
            .clone()
            .map(|scene| (self.scene_lit(scene), &scene.name));
        let lit = lit.filter(|(lit, _)| *lit != Lit::No);
        let recalled = self.site.recalled.get(&self.wall.key);
        let live = lit.min_by_key(|(lit, name)| (*lit != Lit::Live, Some(*name) != recalled));
        WallSnapshot {
            key: self.wall.key,
            name: self.wall.label().into(),
            severity,
            headline: self.headline(),
            text,
            power: status.power,
            scene: live.map(|(_, name)| name.clone()),
            level: self.level(&self.wall.keys_in_service()).same().copied(),
            scenes: scenes.map(|scene| scene.name.clone()).collect(),
        }
    }

    fn headline(self) -> &'static str {
        let status = self.status();
        let all = |condition| status.count(condition) == status.displays.len();
        let any = |condition| status.count(condition) > 0;
        if status.displays.is_empty() && !status.out_of_service.is_empty() {
            "Out of service"
        } else if status.displays.is_empty() {
            "No displays yet"
        } else if all(Condition::NotConnected) {
            "Not connected"
        } else if all(Condition::LinkDown) {
            "The connection is lost"
        } else if any(Condition::Starting) {
            "The wall is starting"
        } else if self.operation().is_some() {
            "The wall is changing"
        } else if all(Condition::Silent) {
            "The wall does not answer"
        } else if status.severity >= Severity::Warning {
            "The wall needs a look"
        } else {
            match status.power {
                WallPower::On => "The wall is on",
                WallPower::Off => "The wall is off",
                WallPower::Mixed => "The wall is partly on",
                WallPower::Unknown if any(Condition::Unchecked) => "Checking the wall",
                WallPower::Unknown => "The wall answers",
            }
        }
    }
}
