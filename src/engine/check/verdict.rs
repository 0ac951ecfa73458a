//! The verdict on each display and on the wall, and the writes that would mend it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::fit::{self, LiveLayout, Pattern, Witness};
use super::knowledge::{Contact, Heard, Knowledge};
use super::picture::{self, Mixed};
use crate::engine::Changes;
use crate::jobs::Change;
use crate::model::{Role, Setting, Value};
use crate::project::{DisplayKey, Project};

/// A display that is within this many °C of its shutdown temperature stands out.
const NEAR_SHUTDOWN: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    /// It reports every value that the layout gives it.
    Matches,
    /// It has acknowledged those values, and cannot report them all.
    AsApplied,
    /// Nothing that it reports differs, but it does not report all.
    CannotTell,
    /// It answers, and the layout gives it no value.
    NothingToMatch,
    Unchecked,
    NotConnected,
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
}

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub(crate) setting: Arc<Setting>,
    pub(crate) held: Value,
    pub(crate) expected: Value,
    pub(crate) reference: Reference,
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
pub(crate) struct Finding {
    pub(crate) standing: Standing,
    pub(crate) differences: Vec<Difference>,
    /// The layout's settings that it has not reported, each with the value that it should hold.
    pub(crate) unreported: Vec<(Arc<Setting>, Value)>,
    /// The displays of its picture differ in power or input, whether or not it is an odd one.
    pub(crate) is_in_mixed_picture: bool,
    pub(crate) near_shutdown: Option<Heat>,
}

/// Of the displays whose power is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WallPower {
    On,
    Off,
    Mixed,
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Truth {
    /// The index of the layout that the displays are held against.
    pub(crate) layout: usize,
    /// It does not depend on [`Self::layout`].
    pub(crate) live: LiveLayout,
    pub(crate) power: WallPower,
    pub(crate) displays: BTreeMap<DisplayKey, Finding>,
    pub(crate) mixed: Vec<Mixed>,
}

fn near_shutdown(project: &Project, known: &impl Knowledge, display: &Witness) -> Option<Heat> {
    if display.contact != Contact::Answering {
        return None;
    }
    let key = display.key;
    let number = |role| {
        known
            .heard(key, display.model.role(role)?)
            .value()?
            .number()
    };
    let saved = || {
        let backup = project.display(key)?.backup.as_ref()?;
        let saved = backup.values.get(Role::ShutdownTemperature.name())?;
        saved.value.number()
    };
    let now = number(Role::Temperature)?;
    let shutdown = number(Role::ShutdownTemperature).or_else(saved)?;
    let heat = Heat { now, shutdown };
    (now >= heat.limit()).then_some(heat)
}

fn judge<'a>(pattern: &mut Pattern<'a>, display: &Witness<'a>) -> Finding {
    let mut differences = Vec::new();
    let mut unreported = Vec::new();
    let mut agreement = None;
    pattern.compare(display, |(setting, heard), expected| {
        let own = match heard {
            Heard::Reported(held) | Heard::Written(held) if *held != expected => {
                differences.push(Difference {
                    setting: setting.clone(),
                    held: held.clone(),
                    expected,
                    reference: Reference::Layout,
                });
                return;
            }
            Heard::Reported(_) => Standing::Matches,
            Heard::Written(_) => Standing::AsApplied,
            Heard::Untold | Heard::Unread => Standing::CannotTell,
        };
        if own != Standing::Matches {
            unreported.push((setting.clone(), expected));
        }
        agreement = agreement.max(Some(own));
    });
    let standing = match display.contact {
        Contact::NotConnected => Standing::NotConnected,
        Contact::LinkDown => Standing::LinkDown,
        Contact::NotAsked => Standing::Unchecked,
        Contact::Silent => Standing::Silent,
        Contact::Starting => Standing::Starting,
        Contact::WrongModel => Standing::WrongModel,
        Contact::Answering if display.is_powered("off") => Standing::Off,
        Contact::Answering if !differences.is_empty() => Standing::Differs,
        Contact::Answering if display.has_unread() => Standing::Unchecked,
        Contact::Answering => agreement.unwrap_or(Standing::NothingToMatch),
    };
    Finding {
        standing,
        differences,
        unreported,
        is_in_mixed_picture: false,
        near_shutdown: None,
    }
}

impl Truth {
    /// Holds the wall against the layout of this index, or else against the one that fits best.
    pub(crate) fn of(project: &Project, known: &impl Knowledge, layout: Option<usize>) -> Self {
        let witnesses = Witness::all(project, known);
        let (best, live) = fit::best(project, &witnesses);
        Self::judged(project, known, &witnesses, layout.unwrap_or(best), live)
    }

    /// The same wall against another layout, without the search for the live one.
    pub(crate) fn against(&self, project: &Project, known: &impl Knowledge, layout: usize) -> Self {
        let witnesses = Witness::all(project, known);
        Self::judged(project, known, &witnesses, layout, self.live)
    }

    fn judged<'a>(
        project: &'a Project,
        known: &impl Knowledge,
        witnesses: &[Witness<'a>],
        layout: usize,
        live: LiveLayout,
    ) -> Self {
        let mut pattern = Pattern::new(project, &project.layouts[layout]);
        let mut displays = BTreeMap::new();
        for display in witnesses {
            let mut finding = judge(&mut pattern, display);
            finding.near_shutdown = near_shutdown(project, known, display);
            displays.insert(display.key, finding);
        }
        let is_any = |state| witnesses.iter().any(|it| it.is_powered(state));
        let power = match (is_any("on"), is_any("off")) {
            (true, false) => WallPower::On,
            (false, true) => WallPower::Off,
            (true, true) => WallPower::Mixed,
            (false, false) => WallPower::Unknown,
        };
        let mixed = picture::mixed(&pattern, witnesses);
        for picture in &mixed {
            blame(&mut displays, picture);
        }
        Self {
            layout,
            live,
            power,
            displays,
            mixed,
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
    pub(crate) fn those(&self, which: impl Fn(&Finding) -> bool) -> Vec<DisplayKey> {
        let chosen = self.displays.iter().filter(|(_, finding)| which(finding));
        chosen.map(|(key, _)| *key).collect()
    }

    /// Whether [`Self::mend`] would write anything.
    pub(crate) fn can_mend(&self) -> bool {
        let mut differences = self.displays.values().flat_map(|it| &it.differences);
        differences.any(Difference::can_mend)
    }

    /// The writes that end every difference.
    pub(crate) fn mend(&self) -> Changes {
        let mut changes = Vec::new();
        for (key, finding) in &self.displays {
            let differences = finding.differences.iter().filter(|it| it.can_mend());
            let mut values: Vec<_> = differences.map(|it| (&it.setting, &it.expected)).collect();
            // Whatever moved one value of its place may have moved those that it does not report.
            if values.iter().any(|(setting, _)| setting.is_of_the_wall()) {
                let unreported = finding.unreported.iter();
                values.extend(unreported.map(|(setting, value)| (setting, value)));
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

impl Difference {
    /// Most of a picture may be on an input that the model does not list.
    fn can_mend(&self) -> bool {
        self.setting.is_writable() && self.setting.accepts(&self.expected)
    }
}

fn blame(displays: &mut BTreeMap<DisplayKey, Finding>, picture: &Mixed) {
    for key in &picture.displays {
        if let Some(finding) = displays.get_mut(key) {
            finding.is_in_mixed_picture = true;
        }
    }
    if picture.is_ruled {
        return;
    }
    for odd in &picture.odd {
        let Some(finding) = displays.get_mut(&odd.display) else {
            continue;
        };
        finding.differences.push(Difference {
            setting: odd.setting.clone(),
            held: odd.value.clone(),
            expected: picture.usual.clone(),
            reference: Reference::Picture,
        });
        if finding.standing != Standing::Off {
            finding.standing = Standing::Differs;
        }
    }
}
