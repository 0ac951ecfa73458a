//! Holding a wall against its target, which overrules what its displays alone would suggest.

use std::collections::BTreeMap;

use super::picture::Mixed;
use super::{Condition, Difference, DisplayStatus, Reference};
use crate::engine::check::{Contact, Heard, Knowledge, Observation};
use crate::model::{Power, Role};
use crate::project::{DisplayKey, Project};
use crate::site::target::{Origin, Target, Wanted};

/// How much of a target counts.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    Whole(&'a Target),
    /// Only whether a display is to be off, for whoever holds the wall against a design.
    PowerOff(&'a Target),
}

impl<'a> Aim<'a> {
    fn target(self) -> &'a Target {
        let (Self::Whole(target) | Self::PowerOff(target)) = self;
        target
    }
}

fn difference(wanted: &Wanted, held: &crate::model::Value) -> Difference {
    Difference {
        setting: wanted.setting.clone(),
        held: held.clone(),
        expected: wanted.value.clone(),
        reference: Reference::Target,
    }
}

/// Only its power counts, and it may well be silent, or have closed its own network port.
fn judge_dark(
    project: &Project,
    display: &Observation,
    power: &Wanted,
    status: &mut DisplayStatus,
) {
    let is_own_port = project
        .link(display.key.link)
        .is_some_and(|it| it.config.endpoint.is_own_port());
    let heard = display.power.map_or(Heard::Untold, |(_, heard)| heard);
    let condition = match (display.contact, heard) {
        (Contact::Silent | Contact::Starting, _) | (Contact::Answering, Heard::Untold) => {
            Condition::MeantToBeOff
        }
        (Contact::LinkDown, _) if is_own_port => Condition::MeantToBeOff,
        (Contact::Answering, Heard::Unread) => Condition::Unchecked,
        (Contact::Answering, _) if display.is_powered(Power::Off) => Condition::OffAsPlanned,
        (Contact::Answering, _) => Condition::Differs,
        _ => return,
    };
    *status = DisplayStatus {
        is_in_arrears: status.is_in_arrears,
        ..DisplayStatus::new(condition)
    };
    if let Some(held) = heard.value().filter(|_| condition == Condition::Differs) {
        status.differences.push(difference(power, held));
    }
}

fn judge_lit(
    known: &impl Knowledge,
    display: &Observation,
    target: &Target,
    status: &mut DisplayStatus,
) {
    let is_off = status.condition == Condition::Off;
    let mut is_level_unread = false;
    for wanted in target.of(display.key) {
        let setting = &wanted.setting;
        if (is_off && !setting.is(Role::Power)) || known.is_changing(display.key, setting) {
            continue;
        }
        let heard = known.heard(display.key, setting);
        is_level_unread |= setting.is(Role::Dimming) && heard == Heard::Unread;
        let Some(held) = heard.value() else {
            continue;
        };
        let is_same = |it: &Difference| it.setting.name == setting.name;
        if wanted.origin == Origin::Override && *held == wanted.value {
            status.set_by_hand.push(setting.name.clone());
        } else if !setting.is_of_the_wall() {
            // What the layout says of the input is no less true, and names the cause better.
            let is_said = |it: &Difference| {
                is_same(it) && it.reference == Reference::Layout && it.expected == wanted.value
            };
            status
                .differences
                .retain(|it| !is_same(it) || is_said(it) || it.reference == Reference::Manual);
            if *held != wanted.value && !status.differences.iter().any(is_same) {
                status.differences.push(difference(wanted, held));
            }
        }
    }
    if !is_off {
        status.condition = if !status.differences.is_empty() {
            Condition::Differs
        } else if is_level_unread {
            Condition::Unchecked
        } else {
            status.unless_it_differs
        };
    }
}

pub(super) fn judge(
    project: &Project,
    known: &impl Knowledge,
    aim: Aim,
    observations: &[Observation],
    statuses: &mut BTreeMap<DisplayKey, DisplayStatus>,
    mixed: &mut Vec<Mixed>,
) {
    let target = aim.target();
    for display in observations {
        let Some(status) = statuses.get_mut(&display.key) else {
            continue;
        };
        match (target.wanted(display.key, Role::Power.name()), aim) {
            (Some(power), _) if target.is_off(display.key) => {
                judge_dark(project, display, power, status);
            }
            (_, Aim::Whole(_)) if display.contact == Contact::Answering => {
                judge_lit(known, display, target, status);
            }
            _ => {}
        }
    }
    mixed.retain(|it| !it.displays.iter().all(|key| target.is_off(*key)));
    for picture in mixed.iter_mut().filter(|_| matches!(aim, Aim::Whole(_))) {
        let is_ordered = |key: &DisplayKey| {
            target
                .wanted(*key, picture.role.name())
                .is_some_and(|it| it.origin != Origin::Override)
        };
        picture.is_ruled |= picture.displays.iter().all(is_ordered);
    }
}
