//! How the whole site stands, as plain data that can go to another thread or another program.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::reach::Reason;
use super::record::HistoryEntry;
use super::{Condition, DisplayStatus, Lit, LiveWall, Order, Severity, Site, WallPower, when};
use crate::link::Endpoint;
use crate::model::{Power, Role};
use crate::project::{DisplayKey, Scene, WallKey};
use crate::wall::Turn;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub(crate) name: String,
    pub(crate) is_in_charge: bool,
    pub(crate) has_schedule: bool,
    pub(crate) is_simulated: bool,
    pub(crate) walls: Vec<WallSnapshot>,
}

/// Of a wall or of a display.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum WallState {
    /// Right, as far as its model can tell.
    Ok,
    Busy,
    Warning,
    Fault,
    Unknown,
}

/// The event to come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Next {
    pub(crate) time: Timestamp,
    pub(crate) scene: String,
    /// `Closed at 17:00`.
    pub(crate) text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Choice {
    pub(crate) name: String,
    pub(crate) label: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct DisplaySnapshot {
    /// As in `--via`.
    pub(crate) link: String,
    pub(crate) id: u8,
    pub(crate) name: String,
    /// From 1. A display that is not placed has neither.
    pub(crate) column: Option<u8>,
    pub(crate) row: Option<u8>,
    pub(crate) state: WallState,
    pub(crate) text: String,
    pub(crate) power: WallPower,
    pub(crate) keys: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct WallSnapshot {
    /// It means nothing to another program.
    #[serde(skip, default = "WallKey::fresh")]
    pub(crate) key: WallKey,
    pub(crate) name: String,
    pub(crate) severity: Severity,
    pub(crate) state: WallState,
    /// How it stands, in a few words.
    pub(crate) headline: String,
    /// The same in full sentences.
    pub(crate) text: String,
    pub(crate) power: WallPower,
    /// The scene of its target. With none, the one that is live, or that nothing speaks against.
    pub(crate) scene: Option<String>,
    pub(crate) scenes: Vec<String>,
    /// Those of them that switch it off.
    pub(crate) dark_scenes: Vec<String>,
    pub(crate) level: Option<u8>,
    pub(crate) has_level: bool,
    pub(crate) input: Option<String>,
    pub(crate) inputs: Vec<Choice>,
    pub(crate) volume: Option<f64>,
    pub(crate) has_volume: bool,
    pub(crate) mute: Option<bool>,
    pub(crate) phase: PowerPhase,
    pub(crate) next: Option<Next>,
    pub(crate) held_until: Option<Timestamp>,
    /// `On hold until 22:00`.
    pub(crate) hold_text: Option<String>,
    /// Back to the schedule would change something.
    pub(crate) is_by_hand: bool,
    pub(crate) incidents: Vec<HistoryEntry>,
    pub(crate) columns: u8,
    pub(crate) rows: u8,
    /// A panel's width over its height, as it hangs.
    pub(crate) aspect: f32,
    pub(crate) displays: Vec<DisplaySnapshot>,
}

/// A wall's power, for those who have no word for "unknown". It then goes by the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PowerPhase {
    Off,
    WarmingUp,
    On,
    CoolingDown,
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
            is_in_charge: self.is_in_charge(),
            has_schedule: !self.saved().schedule.is_empty(),
            is_simulated: self
                .project
                .links
                .iter()
                .any(|it| it.config.endpoint == Endpoint::Demo),
            walls: self.walls().map(LiveWall::snapshot).collect(),
        }
    }
}

impl WallState {
    fn of(severity: Severity, is_known: bool) -> Self {
        match severity {
            Severity::Bad => Self::Fault,
            Severity::Warning => Self::Warning,
            Severity::Good => Self::Ok,
            Severity::Info if is_known => Self::Ok,
            Severity::Info => Self::Unknown,
        }
    }
}

fn is_known(status: &DisplayStatus) -> bool {
    status.condition < Condition::Unchecked || status.condition == Condition::Off
}

impl<'a> LiveWall<'a> {
    /// The scene or the layout that the wall is on its way to.
    pub(crate) fn coming_scene(self) -> Option<&'a str> {
        match self.operation()?.goal()? {
            Order::Recall(name) => Some(name),
            Order::Reach(reach) if reach.reason >= Reason::Event => self.target().scene.as_deref(),
            _ => None,
        }
    }

    pub(crate) fn snapshot(self) -> WallSnapshot {
        let status = self.status();
        let is_cut = status.count(Condition::LinkDown) > 0;
        let (severity, text) = match self.coming_scene() {
            // Its writes wait for the link, and would pass for being on their way.
            _ if is_cut => (Severity::Bad, status.line.clone()),
            // Half way between two scenes the displays differ, or are still silent, and that is no news.
            Some(name) if !self.has_fault_apart_from_silence() => {
                (Severity::Info, format!("Recalling {name}."))
            }
            _ if self.is_left_to_another() => {
                let text = "Connect to see how it stands. History lists its incidents.";
                (Severity::Info, text.into())
            }
            _ => (status.severity, status.line.clone()),
        };
        let is_busy = self.operation().is_some() || status.count(Condition::Starting) > 0;
        let state = if is_busy && severity < Severity::Bad {
            WallState::Busy
        } else {
            WallState::of(
                severity,
                !status.displays.is_empty() && status.displays.values().all(is_known),
            )
        };
        let keys = self.wall.keys_in_service();
        let heard = status.those(|it| it.condition != Condition::LinkDown);
        let scene = self.target().scene.clone().or_else(|| self.lit_scene());
        let times = self
            .site
            .targets
            .times(self.wall.key)
            .cloned()
            .unwrap_or_default();
        let now = self.site.now().time;
        let zone = || self.site.saved().schedule.time_zone();
        let names = |which: &dyn Fn(&Scene) -> bool| {
            self.wall
                .scenes
                .iter()
                .filter(|it| which(it))
                .map(|it| it.name.clone())
                .collect()
        };
        WallSnapshot {
            key: self.wall.key,
            name: self.wall.label().into(),
            severity,
            state,
            headline: self.headline(scene.as_deref()),
            text,
            power: if status.is_closed() {
                WallPower::Off
            } else {
                status.power
            },
            scene,
            scenes: names(&|_| true),
            dark_scenes: names(&|it| it.set.get(Role::Power.name()).is_some_and(|it| it == "off")),
            level: self.level(&heard).same().copied(),
            has_level: self.setting_among(&keys, Role::Dimming).is_some(),
            input: self
                .holding(&heard, Role::Input)
                .same()
                .map(ToString::to_string),
            inputs: self.inputs(),
            volume: self
                .holding(&heard, Role::Volume)
                .same()
                .and_then(crate::model::Value::number),
            has_volume: self.setting_among(&keys, Role::Volume).is_some(),
            mute: self
                .holding(&keys, Role::Mute)
                .same()
                .and_then(crate::model::Value::as_switch),
            phase: self.power_phase(),
            next: times.next.map(|it| Next {
                text: format!("{} {}", it.scene, when::describe(it.time, now, &zone())),
                time: it.time,
                scene: it.scene,
            }),
            held_until: times.held_until,
            hold_text: times
                .held_until
                .map(|it| format!("On hold {}", when::describe_end(it, now, &zone()))),
            is_by_hand: times.held_until.is_some() || self.target().departs_from_schedule(),
            incidents: self.site.incidents.of_wall(self.wall),
            columns: self.wall.size.columns,
            rows: self.wall.size.rows,
            aspect: if self.wall.turn == Turn::Landscape {
                16.0 / 9.0
            } else {
                9.0 / 16.0
            },
            displays: self
                .wall
                .displays()
                .filter_map(|(key, _)| self.display_snapshot(key))
                .collect(),
        }
    }

    fn power_phase(self) -> PowerPhase {
        let status = self.status();
        let coming = self
            .operation()
            .and_then(|it| it.goal()?.prepare(self).ok());
        let switches = |power| coming.as_ref().is_some_and(|it| it.switches(power));
        let is_to_be_on = |key: &DisplayKey| self.target().power(*key) == Some(Power::On);
        match status.power {
            WallPower::Off if switches(Power::Off) => PowerPhase::Off,
            _ if switches(Power::Off) => PowerPhase::CoolingDown,
            _ if status.count(Condition::Starting) > 0 => PowerPhase::WarmingUp,
            WallPower::On => PowerPhase::On,
            _ if switches(Power::On) => PowerPhase::WarmingUp,
            WallPower::Mixed => PowerPhase::On,
            WallPower::Unknown if status.displays.keys().any(is_to_be_on) => PowerPhase::On,
            WallPower::Unknown | WallPower::Off => PowerPhase::Off,
        }
    }

    fn is_left_to_another(self) -> bool {
        let status = self.status();
        let is_apart = status.count(Condition::NotConnected) == status.displays.len();
        self.site.is_watched_elsewhere && is_apart && !status.displays.is_empty()
    }

    fn has_fault_apart_from_silence(self) -> bool {
        let status = self.status();
        let mut displays = status.displays.values();
        displays.any(|it| it.severity() == Severity::Bad && it.condition != Condition::Silent)
    }

    fn lit_scene(self) -> Option<String> {
        let lit = self
            .wall
            .scenes
            .iter()
            .map(|scene| (self.scene_lit(scene), &scene.name));
        let lit = lit.filter(|(lit, _)| *lit != Lit::No);
        let recalled = self.site.recalled.get(&self.wall.key);
        let live = lit.min_by_key(|(lit, name)| (*lit != Lit::Live, Some(*name) != recalled));
        live.map(|(_, name)| name.clone())
    }

    /// All that any of its models has.
    fn inputs(self) -> Vec<Choice> {
        let mut inputs: Vec<Choice> = Vec::new();
        let settings = self
            .wall
            .links()
            .filter_map(|link| link.config.model.writable(Role::Input));
        for choice in settings.flat_map(|it| it.choices()) {
            if inputs.iter().all(|it| it.name != *choice.name) {
                inputs.push(Choice {
                    name: choice.name.to_string(),
                    label: choice.label.clone(),
                });
            }
        }
        inputs
    }

    fn display_snapshot(self, key: DisplayKey) -> Option<DisplaySnapshot> {
        let link = self.wall.project.link(key.link)?;
        let display = link.display(key.id)?;
        let wall = self.status();
        let status = wall.display(key)?;
        let severity = if wall.stands_out(&status) {
            status.severity()
        } else {
            status.severity().min(Severity::Good)
        };
        Some(DisplaySnapshot {
            link: link.config.endpoint.to_string(),
            id: key.id.get(),
            name: display.name.clone(),
            column: display.cell.map(|cell| cell.column.0),
            row: display.cell.map(|cell| cell.row.0),
            state: if status.condition == Condition::Starting {
                WallState::Busy
            } else {
                WallState::of(severity, is_known(&status))
            },
            text: status.word().into(),
            power: match self.site.power_of(key) {
                _ if status.is_to_be_off() => WallPower::Off,
                Some(Power::On) => WallPower::On,
                Some(Power::Off) => WallPower::Off,
                None => WallPower::Unknown,
            },
            keys: link
                .config
                .model
                .keys
                .iter()
                .map(|it| it.name.clone())
                .collect(),
        })
    }

    fn headline(self, scene: Option<&str>) -> String {
        // "Showing On" would say less than "The wall is on".
        let scene = scene.filter(|it| {
            !["on", "off"]
                .iter()
                .any(|plain| it.eq_ignore_ascii_case(plain))
        });
        let status = self.status();
        let all = |condition| status.count(condition) == status.displays.len();
        let any = |condition| status.count(condition) > 0;
        let plain = if status.displays.is_empty() && !status.out_of_service.is_empty() {
            "Out of service"
        } else if status.displays.is_empty() {
            "No displays yet"
        } else if self.is_left_to_another() {
            "Watched in the background"
        } else if all(Condition::NotConnected) {
            "Not connected"
        } else if all(Condition::LinkDown) {
            "The connection is lost"
        } else if any(Condition::Starting) {
            "The wall is starting"
        } else if self.operation().is_some() {
            return self
                .coming_scene()
                .map_or("The wall is changing".into(), |it| {
                    format!("Changing to {it}")
                });
        } else if all(Condition::Silent) {
            "The wall does not answer"
        } else if status.severity >= Severity::Warning {
            "The wall needs a look"
        } else if status.is_closed() {
            return scene.map_or("Off, as planned".into(), |it| {
                format!("{it}: off, as planned")
            });
        } else if all(Condition::Unchecked) && scene.is_some() {
            "Not checked yet"
        } else if let Some(scene) = scene.filter(|_| status.power != WallPower::Off) {
            return format!("Showing {scene}");
        } else {
            match status.power {
                WallPower::On => "The wall is on",
                WallPower::Off => "The wall is off",
                WallPower::Mixed => "The wall is partly on",
                WallPower::Unknown if any(Condition::Unchecked) => "Not checked yet",
                WallPower::Unknown => "Connected",
            }
        };
        plain.into()
    }
}
