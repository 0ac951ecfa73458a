//! What can be asked of a wall, and the writes that each order comes to.

use std::collections::HashSet;

use super::reach::Reach;
use super::{Against, LiveWall};
use crate::engine::{Changes, Delivery, Results, Work};
use crate::jobs::{Change, WriteOptions};
use crate::model::{Power, Role};
use crate::project::{Plan, Scene, Step};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// The scene or the layout of this name.
    Recall(String),
    /// The batch of the layout in use.
    Apply(Portion, Proof),
    /// What differs from that layout, and what brings the odd displays of a picture in line.
    Mend(Against),
    Power(Power),
    /// In percent.
    Level(u8),
    /// The input, the volume or the mute of every display that has this value.
    Set(Role, String),
    /// The target, or a part of it. Only the site itself gives this.
    Reach(Reach),
}

/// Which steps of a batch to send.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Portion {
    All,
    /// Those that the displays have not confirmed.
    Changes,
}

/// What a wall needs next in order to be as it is designed. Each counts the displays concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// The values of the layout that they have not confirmed.
    Apply(usize),
    /// The same, when all of those were sent before and did not arrive.
    Retry(usize),
    /// The power, the input or the level that sets them apart from the rest.
    Mend(usize),
    /// The same, when all that is wrong is that they are on.
    SwitchOff(usize),
}

impl Need {
    pub(crate) fn order(self) -> Order {
        match self {
            Self::Apply(_) | Self::Retry(_) => Order::Apply(Portion::Changes, Proof::Pictures),
            Self::Mend(_) | Self::SwitchOff(_) => Order::Mend(Against::InUse),
        }
    }
}

impl LiveWall<'_> {
    /// `plan` is the batch of the layout in use.
    ///
    /// A changed layout comes first, since it decides which displays make a picture, and so which
    /// are the odd ones. Those come before values that have failed or are merely not known, or
    /// one dead display would keep the rest from being mended.
    pub(crate) fn need(self, plan: &Plan) -> Option<Need> {
        let needs = &self.cache().needs;
        let known = needs.borrow().get(&self.wall.key).copied();
        let need = known.unwrap_or_else(|| self.find_need(plan));
        needs.borrow_mut().insert(self.wall.key, need);
        need
    }

    fn find_need(self, plan: &Plan) -> Option<Need> {
        let mut behind = HashSet::new();
        let (mut is_changed, mut has_all_failed) = (false, true);
        for step in plan.steps.iter().filter(|step| !self.holds(step)) {
            behind.insert(step.display);
            let delivery = self.delivery(step);
            is_changed |= delivery == Delivery::Changed;
            has_all_failed &= matches!(delivery, Delivery::Failed(_) | Delivery::Missed);
        }
        if !is_changed {
            let mend = self.status_against(Against::InUse).mend();
            if mend.iter().any(|(_, it)| !it.setting.is_of_the_wall()) {
                let odd: HashSet<_> = mend.iter().map(|(link, it)| (link, it.id)).collect();
                let is_only_off = mend.iter().all(|(_, it)| it.is_power(Power::Off));
                return Some(if is_only_off {
                    Need::SwitchOff(odd.len())
                } else {
                    Need::Mend(odd.len())
                });
            }
        }
        match behind.len() {
            0 => None,
            displays if has_all_failed => Some(Need::Retry(displays)),
            displays => Some(Need::Apply(displays)),
        }
    }
}

/// How much an Apply reads afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    None,
    /// Each value that was written.
    Values,
    /// Also the power and input of the displays that it has joined into pictures.
    Pictures,
}

/// Why an order was not taken. Nothing was sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("That wall has been deleted.")]
    NoWall,
    /// With the project's own words, which list what it has.
    #[error("{0}")]
    NoSuchName(String),
    /// With the problem that stands in the way.
    #[error("{0}")]
    Blocked(String),
    #[error("There is nothing to send.")]
    NothingToSend,
}

/// An order as it would go out now.
pub(crate) struct Prepared {
    pub(crate) changes: Changes,
    /// The problems that do not stand in its way.
    pub(crate) remarks: Vec<String>,
}

impl Prepared {
    fn of(plan: Plan, which: impl Fn(&Step) -> bool) -> Result<Self, Refusal> {
        if let Some(blocker) = plan.blocker() {
            return Err(Refusal::Blocked(blocker.into()));
        }
        let steps = plan.steps.iter().filter(|step| which(step));
        Ok(Self {
            changes: steps.map(|step| (step.display.link, step.into())).collect(),
            remarks: plan.problems.into_iter().map(|it| it.text).collect(),
        })
    }

    fn plain(changes: Changes) -> Self {
        Self {
            changes,
            remarks: Vec::new(),
        }
    }

    pub(crate) fn switches(&self, power: Power) -> bool {
        self.changes
            .iter()
            .any(|(_, change)| change.is_power(power))
    }
}

impl Order {
    /// The writes that it comes to. They are all for displays of `wall` that are in service.
    pub(crate) fn prepare(&self, live: LiveWall) -> Result<Prepared, Refusal> {
        let mut prepared = self.writes(live)?;
        if prepared.switches(Power::Off) {
            prepared
                .remarks
                .extend(live.site.carrier_warning(live.wall.key));
        }
        Ok(prepared)
    }

    fn writes(&self, live: LiveWall) -> Result<Prepared, Refusal> {
        let wall = live.wall;
        match self {
            Self::Recall(name) => {
                let found = wall.recallable(name);
                let found = found.map_err(|error| Refusal::NoSuchName(error.to_string()))?;
                Prepared::of(wall.scene_plan(&found.to_scene()), |_| true)
            }
            Self::Apply(portion, _) => Prepared::of(wall.plan(wall.layout()), |step| {
                portion.includes(live, step)
            }),
            Self::Mend(against) => Ok(Prepared::plain(live.status_against(*against).mend())),
            Self::Level(level) => {
                let scene = Scene {
                    level: Some(*level),
                    ..Scene::default()
                };
                Prepared::of(wall.scene_plan(&scene), |_| true)
            }
            Self::Set(role, value) => {
                let scene = Scene {
                    set: [(role.name().to_owned(), value.clone())].into(),
                    ..Scene::default()
                };
                Prepared::of(wall.scene_plan(&scene), |_| true)
            }
            Self::Reach(reach) => Ok(Prepared::plain(reach.changes(live))),
            Self::Power(power) => {
                let switch = |key: crate::project::DisplayKey| {
                    let change = Change {
                        id: key.id,
                        setting: live.model_of(key)?.writable(Role::Power)?.clone(),
                        value: Some((*power).into()),
                    };
                    Some((key.link, change))
                };
                let keys = wall.keys_in_service().into_iter();
                Ok(Prepared::plain(keys.filter_map(switch).collect()))
            }
        }
    }

    pub(super) fn work(&self, live: LiveWall, changes: Changes) -> Work<Results> {
        match self {
            Self::Recall(_) | Self::Reach(_) => Work::recall(changes, &live.site.engine.live),
            Self::Apply(_, Proof::None) => {
                let options = WriteOptions {
                    read_back: false,
                    ..WriteOptions::FULL
                };
                Work::write(changes, options)
            }
            Self::Apply(..) | Self::Mend(_) | Self::Power(_) | Self::Level(_) | Self::Set(..) => {
                Work::write(changes, WriteOptions::FULL)
            }
        }
    }

    /// The layout that the wall is to be held against afterwards.
    pub(crate) fn against(&self) -> Against {
        match self {
            Self::Apply(..) => Against::InUse,
            Self::Mend(against) => *against,
            Self::Recall(_) | Self::Power(_) | Self::Level(_) | Self::Set(..) | Self::Reach(_) => {
                Against::BestFit
            }
        }
    }
}

impl Portion {
    pub(crate) fn includes(self, live: LiveWall, step: &Step) -> bool {
        match self {
            Self::All => true,
            Self::Changes => !live.holds(step),
        }
    }
}
