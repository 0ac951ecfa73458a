//! A display's status in an installer's words.

use super::display::Heat;
use super::{Condition, Difference, DisplayStatus, Reference};
use crate::model::Role;

impl Condition {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::InPlace => "in place",
            Self::AsApplied => "acknowledged",
            Self::CannotTell => "place not reported",
            Self::NothingToMatch => "answering",
            Self::OffAsPlanned => "off, as planned",
            Self::MeantToBeOff => "meant to be off",
            Self::Unchecked => "not checked",
            Self::NotConnected => "not connected",
            Self::OutOfService => "out of service",
            Self::Off => "off",
            Self::Starting => "starting",
            Self::Differs => "differs",
            Self::WrongModel => "likely wrong model",
            Self::Silent => "no reply",
            Self::LinkDown => "link down",
        }
    }

    fn sentence(self) -> &'static str {
        match self {
            Self::InPlace => "It reports every value of the layout.",
            Self::AsApplied | Self::CannotTell => "It cannot confirm every value of the layout.",
            Self::NothingToMatch => "It answers. The layout sets nothing on it.",
            Self::OffAsPlanned => "It is in standby, as planned.",
            Self::MeantToBeOff => {
                "It is meant to be off. It cannot confirm that, which is usual in standby."
            }
            Self::Unchecked => "It has not been checked yet.",
            Self::NotConnected => "Connect its link to check it.",
            Self::OutOfService => "It is out of service, so it gets no scene, and is not checked.",
            Self::Off => "It is in standby.",
            Self::Starting => "It is starting, and does not answer yet.",
            Self::Differs => "It differs.",
            Self::WrongModel => "It may be of another model. Scan and detect the model.",
            Self::Silent => "It does not answer. Check its power, its ID and the cable to it.",
            Self::LinkDown => "Its link is down.",
        }
    }
}

impl Difference {
    /// What an installer would call it, with the gravest first in order.
    pub(super) fn kind(&self) -> (u8, &'static str) {
        match self.setting.role {
            Some(Role::Power) if self.reference == Reference::Manual => (0, "unknown power"),
            Some(Role::Power) => (0, "left on"),
            Some(Role::Wall) => (1, "wrong wall mode"),
            Some(Role::XMax | Role::YMax | Role::XPosition | Role::YPosition | Role::Sequence) => {
                (2, "wrong place")
            }
            Some(Role::Input) if self.reference == Reference::Picture => (4, "other input"),
            Some(Role::Input) => (4, "wrong input"),
            Some(Role::Dimming) => (6, "wrong level"),
            _ if self.reference == Reference::Target => (7, "wrong setting"),
            _ => (5, "wrong gaps"),
        }
    }

    /// `X position is 3, not 2`.
    pub(crate) fn describe(&self) -> String {
        let label = &self.setting.label;
        let held = self.setting.show(&self.held);
        let expected = self.setting.show(&self.expected);
        match self.reference {
            Reference::Layout | Reference::Target => format!("{label} is {held}, not {expected}"),
            Reference::Level(level) => {
                format!("{label} is {held}, but the wall's level of {level}% needs {expected}")
            }
            Reference::Manual => format!("{label} is {held}, which is neither on nor off"),
            Reference::Picture => {
                format!("{label} is {held}, but {expected} elsewhere in its picture")
            }
        }
    }
}

impl Heat {
    pub(crate) fn describe(self) -> String {
        let Self { now, shutdown } = self;
        format!("Temperature is {now} °C, and it shuts down at {shutdown} °C")
    }
}

impl DisplayStatus {
    /// Its condition in a word or two, which say how it differs.
    pub(super) fn fault_word(&self) -> &'static str {
        match self.differences.iter().map(Difference::kind).min() {
            Some((_, word)) if self.condition == Condition::Differs => word,
            _ => self.condition.word(),
        }
    }

    /// All that there is to say of it, in sentences.
    pub(crate) fn explain(&self) -> String {
        let labels = self.unreported.iter().map(|(setting, _)| &*setting.label);
        let unreported = labels.collect::<Vec<_>>().join(", ");
        let mut sentences = match self.condition {
            Condition::Differs => Vec::new(),
            Condition::AsApplied => {
                vec![format!(
                    "It accepted {unreported}, which it cannot report back."
                )]
            }
            Condition::CannotTell => {
                vec![format!(
                    "It cannot report {unreported}. Apply the layout to be sure of its place."
                )]
            }
            condition => vec![condition.sentence().into()],
        };
        sentences.extend(self.differences.iter().map(|it| it.describe() + "."));
        sentences.extend(self.near_shutdown.map(|heat| heat.describe() + "."));
        if self.lacks_signal {
            sentences.push("Its input has no signal. Check the source and its cable.".into());
        }
        if self.is_in_arrears {
            sentences.push("It may still hold a value that was only being tried.".into());
        }
        if self.may_share_id {
            sentences.push("Two displays seem to answer to its ID.".into());
        }
        if self.is_in_mixed_picture && self.condition < Condition::Unchecked {
            sentences.push("The displays of its picture differ in power or input.".into());
        }
        sentences.join(" ")
    }
}
