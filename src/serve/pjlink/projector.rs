//! A wall, or the site, as the one projector that a `PJLink` controller takes it for.

use super::line::Command;
use crate::project::same_name;
use crate::site::record::EntryKind;
use crate::site::{Ask, PowerPhase, Snapshot, WallSnapshot};

pub(super) const UNDEFINED: &str = "ERR1";
pub(super) const BAD_PARAMETER: &str = "ERR2";
pub(super) const UNAVAILABLE: &str = "ERR3";
const FAILURE: &str = "ERR4";

const LONGEST_NAME: usize = 64;

/// The inputs that stand for the scenes, in order: nine "digital" ones, and nine of the "network".
fn input_numbers() -> impl Iterator<Item = u8> {
    (31..=39).chain(51..=59)
}

/// Each name once, where it first comes up, with its input. Those past the last input have none.
pub(crate) fn scene_inputs<'a>(scenes: impl Iterator<Item = &'a str>) -> Vec<(u8, &'a str)> {
    let mut names: Vec<&str> = Vec::new();
    for scene in scenes {
        if !names.iter().any(|name| same_name(name, scene)) {
            names.push(scene);
        }
    }
    input_numbers().zip(names).collect()
}

#[derive(Debug, PartialEq)]
pub(super) enum Meaning {
    Answer(String),
    /// Each with the name of its wall. Never empty.
    Orders(Vec<(String, Ask)>),
}

impl From<&str> for Meaning {
    fn from(answer: &str) -> Self {
        Self::Answer(answer.into())
    }
}

pub(super) struct Projector<'a> {
    name: &'a str,
    walls: Vec<&'a WallSnapshot>,
}

impl<'a> Projector<'a> {
    pub(super) fn of(site: &'a Snapshot, wall: Option<&str>) -> Self {
        let is_meant = |own: &&WallSnapshot| wall.is_none_or(|it| same_name(&own.name, it));
        let walls: Vec<_> = site.walls.iter().filter(is_meant).collect();
        let name = match walls[..] {
            [only] if wall.is_some() || site.name.is_empty() => &only.name,
            _ => &site.name,
        };
        Self { name, walls }
    }

    pub(super) fn meaning(&self, command: &Command) -> Meaning {
        if command.class != '1' {
            return UNDEFINED.into();
        }
        match (command.name.as_str(), &command.parameter[..]) {
            ("CLSS", b"?") => "1".into(),
            ("NAME", b"?") => Meaning::Answer(self.name()),
            ("INF1", b"?") => "Wallwright".into(),
            ("INF2", b"?") => "Video wall".into(),
            ("INFO", b"?") => env!("CARGO_PKG_VERSION").into(),
            // Its wall has been renamed or deleted.
            ("POWR" | "INPT" | "AVMT" | "ERST" | "INST", _) if self.walls.is_empty() => {
                FAILURE.into()
            }
            ("POWR", b"?") => self.power().into(),
            ("POWR", b"1") => self.order(&Ask::Power(true), |_| true),
            ("POWR", b"0") => self.order(&Ask::Power(false), |_| true),
            ("INPT", b"?") => self.input(),
            ("INPT", number) => self.recall(number),
            ("INST", b"?") => self.input_list(),
            ("AVMT", b"?") if self.walls.iter().any(|it| it.mute == Some(true)) => "21".into(),
            ("AVMT", b"?") => "30".into(),
            // No model can blank its picture, so only the sound is ever muted.
            ("AVMT", b"21") => self.order(&Ask::Mute(true), |_| true),
            // Drivers lift the mute as a matter of course, and with no sound there is none.
            ("AVMT", b"20" | b"30") if self.walls.iter().all(|it| !it.has_volume) => "OK".into(),
            ("AVMT", b"20" | b"30") => self.order(&Ask::Mute(false), |_| true),
            ("ERST", b"?") => Meaning::Answer(self.errors()),
            ("POWR" | "INST" | "AVMT" | "ERST" | "CLSS" | "NAME" | "INF1" | "INF2" | "INFO", _) => {
                BAD_PARAMETER.into()
            }
            // LAMP too, as the specification has it for a display with no lamp.
            _ => UNDEFINED.into(),
        }
    }

    fn name(&self) -> String {
        let name = self.name.replace(char::is_control, " ");
        name[..name.floor_char_boundary(LONGEST_NAME)].into()
    }

    fn power(&self) -> &'static str {
        let any = |phase| self.walls.iter().any(|it| it.phase == phase);
        if any(PowerPhase::WarmingUp) {
            "3"
        } else if any(PowerPhase::On) {
            "1"
        } else if any(PowerPhase::CoolingDown) {
            "2"
        } else {
            "0"
        }
    }

    fn order(&self, ask: &Ask, is_for: impl Fn(&WallSnapshot) -> bool) -> Meaning {
        let walls = self.walls.iter().filter(|it| is_for(it));
        Meaning::Orders(walls.map(|it| (it.name.clone(), ask.clone())).collect())
    }

    fn inputs(&self) -> Vec<(u8, &str)> {
        let scenes = self.walls.iter().flat_map(|wall| &wall.scenes);
        scene_inputs(scenes.map(String::as_str))
    }

    fn input_list(&self) -> Meaning {
        let numbers = self.inputs().into_iter().map(|(it, _)| it.to_string());
        match numbers.collect::<Vec<_>>().join(" ").as_str() {
            "" => UNAVAILABLE.into(),
            list => list.into(),
        }
    }

    /// The first scene that is live on every wall that has it.
    fn input(&self) -> Meaning {
        let is_live = |scene: &str| {
            let mut walls = self.walls.iter().filter(|it| has_scene(it, scene));
            walls.all(|it| it.scene.as_ref().is_some_and(|live| same_name(live, scene)))
        };
        match self.inputs().into_iter().find(|(_, scene)| is_live(scene)) {
            Some((number, _)) => Meaning::Answer(number.to_string()),
            None => UNAVAILABLE.into(),
        }
    }

    fn recall(&self, number: &[u8]) -> Meaning {
        let mut inputs = self.inputs().into_iter();
        match inputs.find(|(own, _)| own.to_string().as_bytes() == number) {
            Some((_, scene)) => self.order(&Ask::Scene(scene.into()), |it| has_scene(it, scene)),
            None => BAD_PARAMETER.into(),
        }
    }

    /// Fan, lamp, temperature, cover, filter and other: each 0, 1 for a warning or 2 for an error.
    fn errors(&self) -> String {
        let mut temperature = 0;
        let mut other = 0;
        for incident in self.walls.iter().flat_map(|wall| &wall.incidents) {
            match incident.kind {
                EntryKind::Hot => temperature = 2,
                EntryKind::Link | EntryKind::Silent => other = 2,
                EntryKind::Differs | EntryKind::NoSignal => other = other.max(1),
                EntryKind::Order | EntryKind::Unwatched => {}
            }
        }
        format!("00{temperature}00{other}")
    }
}

fn has_scene(wall: &WallSnapshot, scene: &str) -> bool {
    wall.scenes.iter().any(|own| same_name(own, scene))
}
