//! The one status of a display, which every view, `check` and the report put into words.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fit::Pattern;
use crate::engine::Delivery;
use crate::engine::check::{Contact, Heard, Knowledge, Observation};
use crate::model::{Power, Role, Setting, Value};
use crate::project::{DisplayKey, Project};

/// A display that is within this many °C of its shutdown temperature stands out.
const NEAR_SHUTDOWN: f64 = 10.0;

/// The one value of the signal setting with which a display shows its source.
pub(crate) const GOOD_SIGNAL: &str = "normal";

/// How grave something is, and so its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Severity {
    Info,
    Good,
    Warning,
    Bad,
}

/// Whether a display can be heard, and how it stands to a layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Condition {
    /// It reports every value that the layout gives it.
    InPlace,
    /// It has acknowledged those values, and cannot report them all.
    AsApplied,
    /// Nothing that it reports differs, but it does not report all.
    CannotTell,
    /// It answers, and the layout gives it no value.
    NothingToMatch,
    /// Its target is off, and it has said that it is.
    OffAsPlanned,
    /// Its target is off, and it is silent or cannot tell.
    MeantToBeOff,
    Unchecked,
    NotConnected,
    OutOfService,
    Off,
    Starting,
    Differs,
    WrongModel,
    Silent,
    LinkDown,
}

/// What a value is held against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reference {
    Layout,
    /// The other displays of its picture.
    Picture,
    /// Its balance, at this level of the wall.
    Level(u8),
    /// What was last ordered.
    Target,
    /// The values that its manual lists.
    Manual,
}

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub(crate) setting: Arc<Setting>,
    pub(crate) held: Value,
    pub(crate) expected: Value,
    pub(crate) reference: Reference,
}

impl Difference {
    /// Most of a picture may be on an input that the model does not list.
    pub(super) fn can_mend(&self) -> bool {
        self.reference != Reference::Manual
            && self.setting.is_writable()
            && self.setting.accepts(&self.expected)
    }
}

/// In °C.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Heat {
    pub(crate) now: f64,
    pub(crate) shutdown: f64,
}

impl Heat {
    /// A display should stay below this.
    pub(crate) fn limit(self) -> f64 {
        self.shutdown - NEAR_SHUTDOWN
    }
}

#[derive(Clone, Debug)]
#[expect(
    clippy::struct_excessive_bools,
    reason = "any of these faults may come with any other"
)]
pub(crate) struct DisplayStatus {
    pub(crate) condition: Condition,
    /// What its condition would be, if it answers and is on.
    pub(super) unless_it_differs: Condition,
    pub(crate) differences: Vec<Difference>,
    /// The settings in which it holds a value that was set on it alone.
    pub(super) set_by_hand: Vec<Arc<str>>,
    /// The layout's settings that it has not reported, each with the value that it should hold.
    pub(crate) unreported: Vec<(Arc<Setting>, Value)>,
    /// What became of the layout's values, when they were last sent.
    pub(crate) delivery: Delivery,
    /// The displays of its picture differ in power or input, whether or not it is an odd one.
    pub(crate) is_in_mixed_picture: bool,
    /// Where both are known.
    pub(crate) heat: Option<Heat>,
    pub(crate) near_shutdown: Option<Heat>,
    /// It is on, and reports that its input has no signal.
    pub(crate) lacks_signal: bool,
    /// The last scan heard more than one display answer to its ID.
    pub(crate) may_share_id: bool,
    /// A run that has ended did not put back all that it had changed for the moment.
    pub(crate) is_in_arrears: bool,
}

fn heat(project: &Project, known: &impl Knowledge, display: &Observation) -> Option<Heat> {
    let key = display.key;
    let number = |role| {
        known
            .heard(key, display.model.role(role)?)
            .value()?
            .number()
    };
    let saved = || {
        let backup = project.display(key)?.backup.as_ref()?;
        backup.value(Role::ShutdownTemperature.name())?.number()
    };
    let now = number(Role::Temperature)?;
    let shutdown = number(Role::ShutdownTemperature).or_else(saved)?;
    Some(Heat { now, shutdown })
}

impl DisplayStatus {
    pub(super) fn new(condition: Condition) -> Self {
        Self {
            condition,
            unless_it_differs: condition,
            differences: Vec::new(),
            set_by_hand: Vec::new(),
            heat: None,
            unreported: Vec::new(),
            delivery: Delivery::Untried,
            is_in_mixed_picture: false,
            near_shutdown: None,
            lacks_signal: false,
            may_share_id: false,
            is_in_arrears: false,
        }
    }

    /// Of a display that belongs to no wall.
    pub(crate) fn of_spare(project: &Project, known: &impl Knowledge, key: DisplayKey) -> Self {
        let Some((link, display)) = project.link(key.link).zip(project.display(key)) else {
            return Self::new(Condition::Unchecked);
        };
        if display.out_of_service {
            return Self::new(Condition::OutOfService);
        }
        Self::of(project, known, &Observation::of(link, display, known), None)
    }

    pub(super) fn of<'a>(
        project: &Project,
        known: &impl Knowledge,
        display: &Observation<'a>,
        pattern: Option<&mut Pattern<'a>>,
    ) -> Self {
        let mut status = Self::new(Condition::NothingToMatch);
        let agreement = pattern.and_then(|pattern| status.hold_against(pattern, known, display));
        if let Some((setting, Heard::Reported(held))) = display.power
            && held.power().is_none()
        {
            status.differences.push(Difference {
                setting: setting.clone(),
                held: held.clone(),
                expected: Power::On.into(),
                reference: Reference::Manual,
            });
        }
        status.unless_it_differs = if display.has_unread() {
            Condition::Unchecked
        } else {
            agreement.unwrap_or(Condition::NothingToMatch)
        };
        status.condition = match display.contact {
            Contact::NotConnected => Condition::NotConnected,
            Contact::LinkDown => Condition::LinkDown,
            Contact::NotAsked => Condition::Unchecked,
            Contact::Silent => Condition::Silent,
            Contact::Starting => Condition::Starting,
            Contact::WrongModel => Condition::WrongModel,
            Contact::Answering if display.is_powered(Power::Off) => Condition::Off,
            Contact::Answering if !status.differences.is_empty() => Condition::Differs,
            Contact::Answering => status.unless_it_differs,
        };
        status.is_in_arrears = known.is_in_arrears(display.key);
        if display.contact == Contact::Answering {
            let signal = display.signal.and_then(|(_, heard)| heard.value());
            status.lacks_signal =
                display.is_powered(Power::On) && signal.is_some_and(|it| !it.is(GOOD_SIGNAL));
            status.heat = heat(project, known, display);
            status.near_shutdown = status.heat.filter(|it| it.now >= it.limit());
            status.may_share_id = known.may_share_id(display.key);
        }
        status
    }

    /// Notes how each value of the layout stands. Gives the least sure of those that agree.
    fn hold_against<'a>(
        &mut self,
        pattern: &mut Pattern<'a>,
        known: &impl Knowledge,
        display: &Observation<'a>,
    ) -> Option<Condition> {
        let mut agreement = None;
        pattern.compare(display, |(setting, heard), expected| {
            self.delivery = self
                .delivery
                .max(known.delivery(display.key, setting, &expected));
            let own = match heard {
                Heard::Reported(held) | Heard::Written(held) if *held != expected => {
                    self.differences.push(Difference {
                        setting: setting.clone(),
                        held: held.clone(),
                        expected,
                        reference: Reference::Layout,
                    });
                    return;
                }
                Heard::Reported(_) => Condition::InPlace,
                Heard::Written(_) => Condition::AsApplied,
                Heard::Untold | Heard::Unread => Condition::CannotTell,
            };
            if own != Condition::InPlace {
                self.unreported.push((setting.clone(), expected));
            }
            agreement = agreement.max(Some(own));
        });
        agreement
    }

    /// The differences that nobody has asked for.
    pub(crate) fn faults(&self) -> impl Iterator<Item = &Difference> {
        let differences = self.differences.iter();
        differences.filter(|it| !self.set_by_hand.contains(&it.setting.name))
    }

    pub(crate) fn is_to_be_off(&self) -> bool {
        matches!(
            self.condition,
            Condition::OffAsPlanned | Condition::MeantToBeOff
        )
    }

    pub(super) fn differs_from_layout(&self) -> bool {
        self.differences
            .iter()
            .any(|it| it.reference == Reference::Layout)
    }

    /// Whether the last Apply is what there is to say of it, since no read has had a later word.
    pub(super) fn has_missed_apply(&self) -> bool {
        let is_unsure = matches!(self.condition, Condition::CannotTell | Condition::Unchecked);
        match self.delivery {
            Delivery::Failed(_) => is_unsure || self.condition == Condition::AsApplied,
            Delivery::Missed => is_unsure,
            _ => false,
        }
    }

    pub(crate) fn severity(&self) -> Severity {
        self.summary().0
    }

    /// What matters most about it, in a word or two.
    pub(crate) fn word(&self) -> &'static str {
        self.summary().1
    }

    fn summary(&self) -> (Severity, &'static str) {
        let own = match self.condition {
            Condition::Silent | Condition::LinkDown => Severity::Bad,
            Condition::Off | Condition::Starting | Condition::Differs | Condition::WrongModel => {
                Severity::Warning
            }
            Condition::InPlace | Condition::AsApplied | Condition::OffAsPlanned => Severity::Good,
            Condition::MeantToBeOff
            | Condition::CannotTell
            | Condition::NothingToMatch
            | Condition::Unchecked
            | Condition::NotConnected
            | Condition::OutOfService => Severity::Info,
        };
        if self.near_shutdown.is_some() {
            (Severity::Bad, "near shutdown")
        } else if self.delivery == Delivery::Sending {
            (Severity::Info, self.delivery.word())
        } else if self.has_missed_apply() {
            let is_back = self.delivery == Delivery::Missed;
            let severity = if is_back {
                Severity::Warning
            } else {
                Severity::Bad
            };
            (severity, self.delivery.word())
        } else if self.may_share_id {
            (Severity::Warning, "likely shared ID")
        } else if own >= Severity::Warning {
            (own, self.fault_word())
        } else if self.is_in_arrears {
            (Severity::Warning, "not put back")
        } else if self.lacks_signal {
            (Severity::Warning, "no signal")
        } else if self.is_in_mixed_picture {
            // Not amber, so that the odd ones stand out.
            (Severity::Info, "mixed picture")
        } else if self.condition == Condition::CannotTell && self.delivery == Delivery::Doubted {
            (Severity::Info, self.delivery.word())
        } else {
            (own, self.condition.word())
        }
    }
}
