//! The batch that a layout gives, and what stands in its way.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Display, DisplayKey, Link, LinkKey, Project, WallRef};
use crate::model::{Role, Setting, Value};
use crate::protocol::Frame;
use crate::text::count;
use crate::wall::{Cell, Layout, Place};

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

/// Where a problem shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spot {
    Display(DisplayKey),
    /// One with no display in it.
    Cell(Cell),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub(crate) text: String,
    /// The batch cannot be sent until this is mended.
    pub(crate) blocks: bool,
    pub(crate) spots: Vec<Spot>,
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
        self.note_at([], text, blocks);
    }

    /// What is said twice is one problem, with the spots of both.
    fn note_at(&mut self, spots: impl IntoIterator<Item = Spot>, text: String, blocks: bool) {
        match self.problems.iter_mut().find(|it| it.text == text) {
            Some(problem) => problem.spots.extend(spots),
            None => self.problems.push(Problem {
                text,
                blocks,
                spots: spots.into_iter().collect(),
            }),
        }
    }
}

impl WallRef<'_> {
    /// What `layout` gives one display, whether or not it is in service.
    pub(crate) fn plan_for(self, layout: &Layout, key: DisplayKey) -> Plan {
        let mut plan = Plan::default();
        if let Some((link, display)) = self.project.link(key.link).zip(self.display(key)) {
            self.plan_display(layout, link, display, &mut plan);
        }
        plan
    }

    pub(crate) fn plan(self, layout: &Layout) -> Plan {
        let mut plan = Plan::default();
        for link in self.links() {
            let start = plan.steps.len();
            for display in self.displays_on(link) {
                self.plan_display(layout, link, display, &mut plan);
            }
            plan.steps[start..].sort_by_key(|step| step.setting.is(Role::Input));
        }
        self.note_empty_cells(&mut plan);
        self.note_loose_displays(&mut plan);
        plan
    }

    fn note_empty_cells(self, plan: &mut Plan) {
        let taken: BTreeSet<Cell> = self.displays().filter_map(|(_, it)| it.cell).collect();
        let is_empty = |cell: &Cell| !taken.contains(cell) && !self.is_blank(*cell);
        let empty: Vec<Cell> = self.size.area().cells().filter(is_empty).collect();
        let text = match empty[..] {
            [] => return,
            [cell] => format!("The cell at {cell} is empty."),
            _ => format!("{} are empty.", count(empty.len(), "cell")),
        };
        plan.note_at(empty.into_iter().map(Spot::Cell), text, false);
    }

    fn note_loose_displays(self, plan: &mut Plan) {
        let loose = self.displays().filter(|(_, it)| it.cell.is_none());
        let loose: Vec<DisplayKey> = loose.map(|(key, _)| key).collect();
        let text = match loose[..] {
            [] => return,
            [key] => format!("{} is not placed.", self.project.describe(key)),
            _ => format!("{} are not placed.", count(loose.len(), "display")),
        };
        plan.note_at(loose.into_iter().map(Spot::Display), text, false);
    }

    fn plan_display(self, layout: &Layout, link: &Link, display: &Display, plan: &mut Plan) {
        let Some(cell) = display.cell else {
            return;
        };
        let model = &link.config.model;
        let picture = layout.picture_at(cell, self.size);
        let key = link.key_of(display.id);
        let here = [Spot::Display(key)];
        match &model.wall {
            None if picture.size.count() > 1 => {
                plan.note_at(
                    here,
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
                plan.note_at(here, format!("A picture of {size} is more than {name} can show ({most} × {most}). Cut it into zones."), true);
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
            let label = self.project.input_label(input);
            plan.note_at(
                here,
                format!("{name} has no input \"{label}\". Choose another for its zone."),
                true,
            );
        }
    }
}

impl Project {
    /// An input as the window's menus name it, if a model of the project has it.
    pub(crate) fn input_label(&self, input: &str) -> String {
        let mut settings = self
            .links
            .iter()
            .filter_map(|link| link.config.model.role(Role::Input));
        let label = settings.find_map(|setting| Some(setting.show(&setting.parse(input).ok()?)));
        label.unwrap_or_else(|| input.into())
    }
}
