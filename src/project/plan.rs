//! The batch that a layout gives, and what stands in its way.

use std::sync::Arc;

use super::{Display, DisplayKey, Link, LinkKey, Project};
use crate::model::{Role, Setting, Value};
use crate::protocol::Frame;
use crate::text::count;
use crate::wall::{Layout, Place};

/// One write of the batch.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) display: DisplayKey,
    pub(crate) setting: Arc<Setting>,
    pub(crate) value: Value,
}

impl Step {
    pub(crate) fn frames(&self) -> Vec<Frame> {
        self.setting
            .write_frames(self.display.id.into(), &self.value)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub(crate) text: String,
    /// The batch cannot be sent until this is mended.
    pub(crate) blocks: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    /// Link by link; in each, the wall values display by display, and then the inputs.
    pub(crate) steps: Vec<Step>,
    pub(crate) problems: Vec<Problem>,
}

impl Plan {
    pub(crate) fn blocker(&self) -> Option<&str> {
        self.problems
            .iter()
            .find(|problem| problem.blocks)
            .map(|problem| problem.text.as_str())
    }

    pub(crate) fn of_link(&self, link: LinkKey) -> impl Iterator<Item = &Step> {
        self.steps
            .iter()
            .filter(move |step| step.display.link == link)
    }

    /// Whether the layout gives this setting of this display its value.
    pub(crate) fn sets(&self, display: DisplayKey, setting: &Setting) -> bool {
        let mut steps = self.steps.iter();
        steps.any(|step| step.display == display && step.setting.name == setting.name)
    }

    pub(crate) fn frames(&self, link: LinkKey) -> Vec<Frame> {
        self.of_link(link).flat_map(Step::frames).collect()
    }

    pub(super) fn note(&mut self, text: String, blocks: bool) {
        let problem = Problem { text, blocks };
        if !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }
}

impl Project {
    pub(crate) fn plan(&self, layout: &Layout) -> Plan {
        let mut plan = Plan::default();
        for link in &self.links {
            let start = plan.steps.len();
            for display in &link.displays {
                self.plan_display(layout, link, display, &mut plan);
            }
            plan.steps[start..].sort_by_key(|step| step.setting.is(Role::Input));
        }
        let (placed, loose): (Vec<_>, Vec<_>) = self
            .displays()
            .partition(|(_, display)| display.cell.is_some());
        match self
            .size
            .count()
            .saturating_sub(placed.len() + self.blanks.len())
        {
            0 => {}
            1 => {
                let empty = self.size.area().cells().find(|cell| {
                    !self.is_blank(*cell)
                        && placed
                            .iter()
                            .all(|(_, display)| display.cell != Some(*cell))
                });
                if let Some(cell) = empty {
                    plan.note(format!("The cell at {cell} is empty."), false);
                }
            }
            empty => plan.note(format!("{} are empty.", count(empty, "cell")), false),
        }
        match loose[..] {
            [] => {}
            [(key, _)] => plan.note(format!("{} is not placed.", self.describe(key)), false),
            _ => plan.note(
                format!("{} are not placed.", count(loose.len(), "display")),
                false,
            ),
        }
        plan
    }

    fn plan_display(&self, layout: &Layout, link: &Link, display: &Display, plan: &mut Plan) {
        let Some(cell) = display.cell else {
            return;
        };
        let model = &link.config.model;
        let picture = layout.picture_at(cell, self.size);
        let key = link.key_of(display.id);
        match &model.wall {
            None if picture.size.count() > 1 => {
                plan.note(
                    format!(
                        "{} has no wall commands: each of its displays shows the whole picture.",
                        model.name
                    ),
                    false,
                );
            }
            Some(wall) if picture.size.longest() > wall.largest => {
                let size = picture.size;
                let name = &model.name;
                let most = wall.largest;
                plan.note(format!("A picture of {size} is more than {name} can show ({most} × {most}). Cut it into zones."), true);
            }
            _ => {
                let batch = Place::of(cell, picture, self.turn)
                    .batch(display.gap.unwrap_or(self.gap), model);
                plan.steps
                    .extend(batch.into_iter().map(|(setting, value)| Step {
                        display: key,
                        setting,
                        value,
                    }));
            }
        }
        let Some(input) = layout
            .zone_at(cell, self.size)
            .and_then(|zone| zone.input.as_ref())
        else {
            return;
        };
        let setting = model.writable(Role::Input);
        if let Some((setting, Ok(value))) = setting.map(|setting| (setting, setting.parse(input))) {
            plan.steps.push(Step {
                display: key,
                setting: setting.clone(),
                value,
            });
        } else {
            let name = &model.name;
            let label = self.input_label(input);
            plan.note(
                format!("{name} has no input \"{label}\". Choose another for its zone."),
                true,
            );
        }
    }

    /// An input as the window's menus name it, if a model of the project has it.
    fn input_label(&self, input: &str) -> String {
        let mut settings = self
            .links
            .iter()
            .filter_map(|link| link.config.model.role(Role::Input));
        let label = settings.find_map(|setting| Some(setting.show(&setting.parse(input).ok()?)));
        label.unwrap_or_else(|| input.into())
    }
}
