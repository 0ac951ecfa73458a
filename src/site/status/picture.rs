//! Pictures whose displays differ in power or input, and which displays are the odd ones.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::fit::Pattern;
use crate::engine::check::Observation;
use crate::model::{Power, Role, Setting, Value};
use crate::project::DisplayKey;
use crate::wall::Zone;

/// One display's power or input.
#[derive(Clone, Debug)]
pub(crate) struct Vote {
    pub(crate) display: DisplayKey,
    pub(crate) setting: Arc<Setting>,
    pub(crate) value: Value,
}

#[derive(Clone, Debug)]
pub(crate) struct Mixed {
    /// Power or input.
    pub(crate) role: Role,
    /// Every display of the picture.
    pub(crate) displays: Vec<DisplayKey>,
    /// What most of them hold. In a tie it is power on, or the input nearest the top left.
    pub(crate) usual: Value,
    pub(crate) is_tie: bool,
    /// Never empty, and in order.
    pub(crate) odd: Vec<Vote>,
    /// The layout names the input, so that decides who is at fault, and not the vote.
    pub(super) is_ruled: bool,
}

/// `picture` is in reading order. Those of `members` whose value is known take part.
fn vote(
    role: Role,
    zone: &Zone,
    picture: &[&Observation],
    members: &[&Observation],
) -> Option<Mixed> {
    let mut votes = Vec::new();
    let mut counts: Vec<(&Value, usize)> = Vec::new();
    for member in members {
        let held = if role == Role::Power {
            member.power
        } else {
            member.input
        };
        if let Some((setting, heard)) = held
            && let Some(value) = heard.value()
            // A power that is neither on nor off sides with nobody.
            && (role != Role::Power || value.power().is_some())
        {
            votes.push((member.key, setting, value));
            match counts.iter_mut().find(|(own, _)| *own == value) {
                Some((_, count)) => *count += 1,
                None => counts.push((value, 1)),
            }
        }
    }
    counts.sort_by_key(|(value, count)| {
        (std::cmp::Reverse(*count), value.power() != Some(Power::On))
    });
    let [(usual, most), (_, next), ..] = counts[..] else {
        return None;
    };
    votes.retain(|(.., value)| *value != usual);
    votes.sort_by_key(|(key, ..)| *key);
    let odd = votes.into_iter().map(|(display, setting, value)| Vote {
        display,
        setting: setting.clone(),
        value: value.clone(),
    });
    Some(Mixed {
        role,
        displays: picture.iter().map(|display| display.key).collect(),
        usual: usual.clone(),
        is_tie: most == next,
        odd: odd.collect(),
        is_ruled: role == Role::Input && zone.input.is_some(),
    })
}

pub(super) fn mixed(pattern: &Pattern, displays: &[Observation]) -> Vec<Mixed> {
    let mut pictures: BTreeMap<_, (&Zone, Vec<&Observation>)> = BTreeMap::new();
    for display in displays {
        if let Some(zone) = display.cell.and_then(|cell| pattern.zone_at(cell)) {
            let picture = pictures.entry(zone.area).or_insert((zone, Vec::new()));
            picture.1.push(display);
        }
    }
    let mut found = Vec::new();
    for (zone, mut picture) in pictures.into_values() {
        picture.sort_by_key(|it| it.cell.map(|cell| (cell.row.0, cell.column.0)));
        found.extend(vote(Role::Power, zone, &picture, &picture));
        // Two models have other sockets, so their inputs cannot be compared.
        let mut by_model = picture.clone();
        by_model.sort_by_key(|display| &display.model.name);
        for members in by_model.chunk_by(|a, b| a.model == b.model) {
            found.extend(vote(Role::Input, zone, &picture, members));
        }
    }
    found
}

/// Of the pictures whose input the layout leaves as it is.
pub(super) fn count_odd_inputs(pattern: &Pattern, displays: &[Observation]) -> usize {
    let mut inputs = displays.iter().filter_map(|it| it.input?.1.value());
    let first = inputs.next();
    // This is asked of every layout, and most walls are on one input.
    if inputs.all(|input| Some(input) == first) {
        return 0;
    }
    let mixed = mixed(pattern, displays);
    let free = mixed
        .iter()
        .filter(|it| it.role == Role::Input && !it.is_ruled);
    free.map(|it| it.odd.len()).sum()
}
