//! One thing that a display test has found, with its cure.

use std::sync::Arc;
use std::time::Duration;

use crate::link::Config;
use crate::model::Model;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grade {
    Good,
    Note,
    /// The display can be run, but not as it should.
    Warning,
    /// The display, or the link as it is set, has failed.
    Fault,
}

impl Grade {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Good => "good",
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Fault => "fault",
        }
    }
}

/// A cure that is a setting of the link.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum LinkFix {
    Model(Arc<Model>, u32),
    Baud(u32),
    Timeout(Duration),
    Pause(Duration),
}

impl LinkFix {
    pub(crate) fn applied_to(&self, mut config: Config) -> Config {
        match self {
            Self::Model(model, baud) => (config.model, config.baud) = (model.clone(), *baud),
            Self::Baud(baud) => config.baud = *baud,
            Self::Timeout(timeout) => config.timeout = *timeout,
            Self::Pause(pause) => config.pause = *pause,
        }
        config
    }

    /// What to do, with no full stop, so that it can be a button's label.
    pub(crate) fn label(&self) -> String {
        match self {
            Self::Model(model, baud) if *baud == model.baud => {
                format!("Set the model to {}", model.name)
            }
            Self::Model(model, baud) => format!("Set the model to {} at {baud} baud", model.name),
            Self::Baud(baud) => format!("Set the baud rate to {baud}"),
            Self::Timeout(timeout) => format!("Set the time-out to {} ms", timeout.as_millis()),
            Self::Pause(pause) => format!("Set the pause to {} ms", pause.as_millis()),
        }
    }

    /// The same on the command line.
    pub(crate) fn flags(&self) -> String {
        match self {
            Self::Model(model, baud) if *baud == model.baud => format!("--model {}", model.name),
            Self::Model(model, baud) => format!("--model {} --baud {baud}", model.name),
            Self::Baud(baud) => format!("--baud {baud}"),
            Self::Timeout(timeout) => format!("--timeout-ms {}", timeout.as_millis()),
            Self::Pause(pause) => format!("--pause-ms {}", pause.as_millis()),
        }
    }
}

/// The rulings of `docs/protocol.md` that no display has confirmed, and that a test can settle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ruling {
    EverySettingIsRead,
    ShutdownRange,
    BareFramesOverTcp,
    SiriusReads,
    WallValuesTurnWallOn,
    SiriusWallOn,
    SequenceCountsByRows,
    PortraitAxes,
    GapRange,
    GapHidesPicture,
}

impl Ruling {
    pub(crate) fn claim(self) -> &'static str {
        match self {
            Self::EverySettingIsRead => "Settings with no printed read can be read",
            Self::ShutdownRange => "The shutdown temperature is 40-97.5 °C",
            Self::BareFramesOverTcp => "ASCII frames go over TCP with no prefix",
            Self::SiriusReads => "Input, sequence and hysteresis are read with MIS, SDS and THS",
            Self::WallValuesTurnWallOn => "The six wall values turn wall mode on",
            Self::SiriusWallOn => "VDWW-ON0 turns wall mode on",
            Self::SequenceCountsByRows => "The sequence counts row by row from the top left",
            Self::PortraitAxes => "A portrait wall counts along the panels' own axes",
            Self::GapRange => "A gap may be 0-100",
            Self::GapHidesPicture => "A larger X gap hides more of the picture at the seam",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) grade: Grade,
    pub(crate) text: String,
    /// What to do, where no setting of the link will do.
    pub(crate) advice: Vec<String>,
    pub(crate) fix: Option<LinkFix>,
    /// Each with whether this bears it out.
    pub(crate) rulings: Vec<(Ruling, bool)>,
}

impl Finding {
    pub(crate) fn new(grade: Grade, text: impl Into<String>) -> Self {
        Self {
            grade,
            text: text.into(),
            advice: Vec::new(),
            fix: None,
            rulings: Vec::new(),
        }
    }

    pub(crate) fn advising(mut self, advice: impl Into<String>) -> Self {
        self.advice.push(advice.into());
        self
    }

    pub(crate) fn fixed_by(self, fix: LinkFix) -> Self {
        Self {
            fix: Some(fix),
            ..self
        }
    }

    pub(crate) fn settling(mut self, ruling: Ruling, holds: bool) -> Self {
        self.rulings.push((ruling, holds));
        self
    }

    /// As text: what was found, and under it the cure and the rulings.
    pub(crate) fn lines(&self) -> Vec<String> {
        let fix = self
            .fix
            .iter()
            .map(|fix| format!("{} ({}).", fix.label(), fix.flags()));
        let rulings = self.rulings.iter().map(|(ruling, holds)| {
            let verdict = if *holds { "Bears out" } else { "Contradicts" };
            format!("{verdict}: {}.", ruling.claim())
        });
        let rest = fix.chain(self.advice.iter().cloned()).chain(rulings);
        let first = format!("{:8} {}", self.grade.word(), self.text);
        std::iter::once(first)
            .chain(rest.map(|line| format!("{:8} {line}", "")))
            .collect()
    }
}
