//! Nudging the gaps on the real wall, live, until the user keeps them or reverts.

use super::{App, Edit, Level, Message, Mode, Purpose, Task};
use crate::bus::Priority;
use crate::jobs::{self, Change};
use crate::model::{Role, Value};
use crate::project::{LinkKey, Step};
use crate::wall::Gap;

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Start,
    Nudge { x: i8, y: i8 },
    Keep,
    Revert,
}

impl From<Align> for Message {
    fn from(step: Align) -> Self {
        Self::Align(step)
    }
}

pub(crate) struct Aligning {
    pub(crate) gap: Gap,
    /// The gap settings that follow the wall's, each with the value to go back to.
    before: Vec<(LinkKey, Change)>,
    /// Which settings have been written.
    touched: Vec<Role>,
}

impl App {
    pub(super) fn gap_steps(&self) -> impl Iterator<Item = &Step> {
        self.document.plan.steps.iter().filter(|step| {
            let follows_wall = || {
                self.project()
                    .display(step.display)
                    .is_some_and(|display| display.gap.is_none())
            };
            (step.setting.is(Role::XGap) || step.setting.is(Role::YGap))
                && self.is_connected(step.display.link)
                && follows_wall()
        })
    }

    /// Revert needs what the displays hold, which need not be what the project says.
    fn read_gaps(&mut self) {
        let mut task = Task::new(Purpose::ReadGaps);
        for link in &self.project().links {
            let steps = self
                .gap_steps()
                .filter(|step| step.display.link == link.key && step.setting.is_readable());
            let items: Vec<_> = steps
                .map(|step| (step.display.id, step.setting.clone()))
                .collect();
            task.expected += items.len();
            self.add_job(
                &mut task,
                link.key,
                Priority::Job,
                async move |bus, tell| {
                    jobs::read_all(bus, &items, tell).await;
                },
            );
        }
        self.launch(task);
    }

    pub(super) fn gaps_read(&mut self, task: &Task) {
        if task.cancelled {
            return;
        }
        let held = |step: &Step| {
            self.live
                .confirmed(step.display, &step.setting.name)
                .filter(|value| step.setting.accepts(value))
        };
        let back = |step: &Step| Change {
            value: Some(held(step).unwrap_or(&step.value).clone()),
            ..step.into()
        };
        let now = |role: Role, otherwise: u8| {
            let first = self
                .gap_steps()
                .filter(|step| step.setting.is(role))
                .find_map(|step| held(step)?.number());
            first.map_or(otherwise, |gap| gap as u8)
        };
        let (planned, is_unknown) = (
            self.project().gap,
            self.gap_steps().any(|step| held(step).is_none()),
        );
        self.mode = Mode::Align(Aligning {
            gap: Gap {
                x: now(Role::XGap, planned.x),
                y: now(Role::YGap, planned.y),
            }
            .at_most(self.project().largest_gap()),
            before: self
                .gap_steps()
                .map(|step| (step.display.link, back(step)))
                .collect(),
            touched: Vec::new(),
        });
        if is_unknown {
            self.tell(
                Level::Warning,
                "Some displays did not report their gaps, so Revert gives them the project's.",
            );
        }
    }

    pub(super) fn align(&mut self, step: Align) {
        let largest = self.project().largest_gap();
        match (step, &mut self.mode) {
            (Align::Start, _) => self.read_gaps(),
            (Align::Nudge { x, y }, Mode::Align(aligning)) => {
                let old = aligning.gap;
                aligning.gap = Gap {
                    x: old.x.saturating_add_signed(x),
                    y: old.y.saturating_add_signed(y),
                }
                .at_most(largest);
                let axes = [
                    (Role::XGap, old.x, aligning.gap.x),
                    (Role::YGap, old.y, aligning.gap.y),
                ];
                let Some((role, _, new)) = axes.into_iter().find(|(_, old, new)| old != new) else {
                    return;
                };
                aligning.touched.retain(|other| *other != role);
                aligning.touched.push(role);
                let own = aligning
                    .before
                    .iter()
                    .filter(|(_, change)| change.setting.is(role));
                let changes = own
                    .map(|(link, change)| {
                        (
                            *link,
                            Change {
                                value: Some(Value::whole(new)),
                                ..change.clone()
                            },
                        )
                    })
                    .collect();
                self.write_live(changes, true);
            }
            (Align::Keep | Align::Revert, Mode::Align(_)) => {
                let Mode::Align(mut aligning) = std::mem::replace(&mut self.mode, Mode::Design)
                else {
                    return;
                };
                if matches!(step, Align::Keep) {
                    self.edit(Edit::WallGap(aligning.gap));
                    // An axis that was not nudged may differ from display to display.
                    let behind = self.gap_steps().filter(|step| !self.holds(step));
                    self.write_live(
                        behind
                            .map(|step| (step.display.link, step.into()))
                            .collect(),
                        true,
                    );
                } else {
                    aligning.before.retain(|(_, change)| {
                        aligning.touched.iter().any(|role| change.setting.is(*role))
                    });
                    self.write_live(aligning.before, true);
                }
            }
            _ => {}
        }
    }
}
