//! The one status of a wall, and the writes that would mend it.
//!
//! It is a pure function of a wall and of [`Knowledge`], so the window, `check` and the report
//! come to the same.

mod display;
mod fit;
mod level;
mod line;
mod picture;
mod target;
mod words;

use std::borrow::Cow;
use std::collections::BTreeMap;

pub(crate) use display::{
    Condition, Difference, DisplayStatus, GOOD_SIGNAL, Heat, Reference, Severity,
};
pub(crate) use fit::LiveLayout;
use serde::{Deserialize, Serialize};
use target::Aim;

use super::target::{NO_TARGET, Target};
use crate::engine::Changes;
use crate::engine::check::{Knowledge, Observation};
use crate::jobs::Change;
use crate::model::Power;
use crate::project::{DisplayKey, WallRef};
use fit::Pattern;
use picture::Mixed;

/// Of the displays whose power is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum WallPower {
    On,
    Off,
    Mixed,
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct WallStatus {
    /// The index of the layout that the displays are held against.
    pub(crate) layout: usize,
    /// It does not depend on [`Self::layout`].
    pub(crate) live: LiveLayout,
    pub(crate) power: WallPower,
    /// Those that are in service.
    pub(crate) displays: BTreeMap<DisplayKey, DisplayStatus>,
    /// The open defects. They have no say in the rest.
    pub(crate) out_of_service: Vec<DisplayKey>,
    pub(crate) mixed: Vec<Mixed>,
    /// Good only if the displays themselves show that the wall is right.
    pub(crate) severity: Severity,
    /// The whole wall in one line.
    pub(crate) line: String,
}

fn observe<'a>(wall: WallRef<'a>, known: &'a impl Knowledge) -> Vec<Observation<'a>> {
    let of_link = |link| {
        wall.displays_on(link)
            .map(move |it| Observation::of(link, it, known))
    };
    wall.project.links.iter().flat_map(of_link).collect()
}

impl WallStatus {
    /// Holds the wall against the layout of this index, or else against the one that fits best.
    pub(crate) fn of(wall: WallRef, known: &impl Knowledge, layout: Option<usize>) -> Self {
        Self::aimed(wall, known, layout, &NO_TARGET)
    }

    /// Holds the wall against `target`, and in what that does not name as [`Self::of`] does.
    pub(crate) fn of_target(wall: WallRef, known: &impl Knowledge, target: &Target) -> Self {
        let layout = target
            .layout
            .as_ref()
            .and_then(|it| wall.find_layout(it).ok());
        Self::aimed(wall, known, layout, target)
    }

    fn aimed(
        wall: WallRef,
        known: &impl Knowledge,
        layout: Option<usize>,
        target: &Target,
    ) -> Self {
        let aim = Aim::Whole(target);
        let observations = observe(wall, known);
        let (best, live) = fit::best(wall, &observations);
        let status = Self::judged(
            wall,
            known,
            &observations,
            layout.unwrap_or(best),
            live,
            aim,
        );
        // On a scrambled wall the nearest layout is a matter of chance, and no help.
        let is_scrambled = matches!(live, LiveLayout::Nearest(_))
            && status.those(DisplayStatus::differs_from_layout).len() * 2 > status.displays.len();
        if is_scrambled && layout.is_none() && best != wall.current {
            return Self::judged(wall, known, &observations, wall.current, live, aim);
        }
        status
    }

    /// The same wall against another layout, without the search for the live one.
    pub(super) fn against(
        &self,
        wall: WallRef,
        known: &impl Knowledge,
        layout: usize,
        target: &Target,
    ) -> Self {
        Self::judged(
            wall,
            known,
            &observe(wall, known),
            layout,
            self.live,
            Aim::PowerOff(target),
        )
    }

    fn judged<'a>(
        wall: WallRef<'a>,
        known: &impl Knowledge,
        observations: &[Observation<'a>],
        layout: usize,
        live: LiveLayout,
        aim: Aim,
    ) -> Self {
        let mut pattern = Pattern::new(wall.wall, &wall.wall.layouts[layout]);
        let mut displays = BTreeMap::new();
        for display in observations {
            let status = DisplayStatus::of(wall.project, known, display, Some(&mut pattern));
            displays.insert(display.key, status);
        }
        let is_any = |power| observations.iter().any(|it| it.is_powered(power));
        let power = match (is_any(Power::On), is_any(Power::Off)) {
            (true, false) => WallPower::On,
            (false, true) => WallPower::Off,
            (true, true) => WallPower::Mixed,
            (false, false) => WallPower::Unknown,
        };
        let mut mixed = picture::mixed(&pattern, observations);
        for picture in &mixed {
            blame(&mut displays, picture);
        }
        level::judge(wall.project, known, observations, &mut displays);
        target::judge(
            wall.project,
            known,
            aim,
            observations,
            &mut displays,
            &mut mixed,
        );
        let defects = wall.displays().filter(|(_, it)| it.out_of_service);
        let mut status = Self {
            layout,
            live,
            power,
            displays,
            out_of_service: defects.map(|(key, _)| key).collect(),
            mixed,
            severity: Severity::Info,
            line: String::new(),
        };
        status.severity = status.gravest();
        status.line = status.describe(wall, known.is_checking());
        status
    }

    fn gravest(&self) -> Severity {
        let all = self.displays.len();
        let worst = self.displays.values().map(DisplayStatus::severity).max();
        let is_partly_connected = (1..all).contains(&self.count(Condition::NotConnected));
        let is_told = self.live_layout().is_some()
            && self
                .displays
                .values()
                .all(|it| it.condition < Condition::Unchecked);
        let is_just_off = self.count(Condition::Off) == all && !self.can_mend();
        match worst.unwrap_or(Severity::Info) {
            Severity::Good if self.count(Condition::OffAsPlanned) == all => Severity::Good,
            Severity::Warning if is_just_off => Severity::Info,
            Severity::Info | Severity::Good if is_partly_connected => Severity::Warning,
            Severity::Good if !is_told => Severity::Info,
            severity => severity,
        }
    }

    /// Of any display of the wall, in service or not.
    pub(crate) fn display(&self, key: DisplayKey) -> Option<Cow<'_, DisplayStatus>> {
        if self.out_of_service.contains(&key) {
            return Some(Cow::Owned(DisplayStatus::new(Condition::OutOfService)));
        }
        self.displays.get(&key).map(Cow::Borrowed)
    }

    pub(crate) fn count(&self, condition: Condition) -> usize {
        self.displays
            .values()
            .filter(|it| it.condition == condition)
            .count()
    }

    /// Whether every display is to be off, and none is known to be on.
    pub(crate) fn is_closed(&self) -> bool {
        !self.displays.is_empty() && self.displays.values().all(DisplayStatus::is_to_be_off)
    }

    /// Whether a display has something odd about it. A wall that is off as a whole has not.
    pub(crate) fn stands_out(&self, display: &DisplayStatus) -> bool {
        let is_just_off = display.condition == Condition::Off && self.power == WallPower::Off;
        match display.severity() {
            Severity::Bad => true,
            Severity::Warning => {
                !is_just_off
                    || !display.differences.is_empty() && self.severity >= Severity::Warning
            }
            Severity::Info | Severity::Good => false,
        }
    }

    /// The layout that the displays report, or that they were last given if they cannot report it.
    pub(crate) fn live_layout(&self) -> Option<usize> {
        match self.live {
            LiveLayout::Reported(at) | LiveLayout::LastApplied(at) => Some(at),
            LiveLayout::Likely(_) | LiveLayout::Nearest(_) | LiveLayout::Untold => None,
        }
    }

    /// Whether the displays themselves have said which layout is live, or that none is.
    pub(crate) fn is_all_reported(&self) -> bool {
        matches!(self.live, LiveLayout::Reported(_) | LiveLayout::Nearest(_))
    }

    /// The displays of which this holds, in order.
    pub(crate) fn those(&self, which: impl Fn(&DisplayStatus) -> bool) -> Vec<DisplayKey> {
        let chosen = self.displays.iter().filter(|(_, status)| which(status));
        chosen.map(|(key, _)| *key).collect()
    }

    /// Whether [`Self::mend`] would write anything.
    pub(crate) fn can_mend(&self) -> bool {
        let mut differences = self.displays.values().flat_map(|it| &it.differences);
        differences.any(Difference::can_mend)
    }

    /// The writes that end every difference.
    pub(super) fn mend(&self) -> Changes {
        let mut changes = Vec::new();
        for (key, status) in &self.displays {
            let differences = status.differences.iter().filter(|it| it.can_mend());
            let mut values: Vec<_> = differences.map(|it| (&it.setting, &it.expected)).collect();
            // Whatever moved one value of its place may have moved those that it does not report.
            if values.iter().any(|(setting, _)| setting.is_of_the_wall()) {
                values.extend(
                    status
                        .unreported
                        .iter()
                        .map(|(setting, value)| (setting, value)),
                );
            }
            for (setting, value) in values {
                let change = Change {
                    id: key.id,
                    setting: setting.clone(),
                    value: Some(value.clone()),
                };
                changes.push((key.link, change));
            }
        }
        changes
    }
}

fn blame(displays: &mut BTreeMap<DisplayKey, DisplayStatus>, picture: &Mixed) {
    for key in &picture.displays {
        if let Some(status) = displays.get_mut(key) {
            status.is_in_mixed_picture = true;
        }
    }
    if picture.is_ruled {
        return;
    }
    for odd in &picture.odd {
        let Some(status) = displays.get_mut(&odd.display) else {
            continue;
        };
        status.differences.push(Difference {
            setting: odd.setting.clone(),
            held: odd.value.clone(),
            expected: picture.usual.clone(),
            reference: Reference::Picture,
        });
        if status.condition != Condition::Off {
            status.condition = Condition::Differs;
        }
    }
}
