//! Read layout from displays: arranging the project as the displays say that they hang.

use std::collections::HashMap;

use super::Flow;
use super::reading::Reading;
use crate::app::gate::need;
use crate::app::{Desk, Level, Permit, Question};
use crate::engine::{Results, Work};
use crate::model::{Role, Setting, Value};
use crate::project::{DisplayKey, Project};
use crate::text::count;
use crate::wall::{Area, Cell, Claim, Gap, Place, Rebuilt, Zone, rebuild};

pub(super) fn permit(desk: &Desk) -> Permit {
    let mut models = desk.project().links.iter().map(|link| &link.config.model);
    let places = [Role::XPosition, Role::Sequence];
    let can_tell = models.any(|model| places.iter().any(|it| model.readable(*it).is_some()));
    need(can_tell, "This model does not report its place in a wall.")
}

pub(super) fn begin(desk: &mut Desk) -> Reading {
    let work = Work::read_wall(desk.project(), Setting::is_of_the_wall);
    Reading::begin(desk, "Reading the layout", work, conclude)
}

/// What the displays say of themselves.
#[derive(Default)]
struct Testimony {
    /// These three are in step.
    keys: Vec<DisplayKey>,
    claims: Vec<Claim>,
    gaps: Vec<Option<Gap>>,
    remarks: Vec<String>,
}

impl Testimony {
    fn of(project: &Project, results: &Results) -> Self {
        let values: HashMap<(DisplayKey, Role), &Value> = results
            .of_displays()
            .filter_map(|(key, it)| Some(((key, it.subject.role()?), it.value.as_ref()?)))
            .collect();
        // Some models report their place in the picture but not its size, which is then taken to be the wall's.
        let assumed = Place::of(Cell::FIRST, project.size.area(), project.turn).max;
        let mut all = Self::default();
        for (key, display) in project.displays() {
            let name = project.describe(key);
            let value = |role| values.get(&(key, role)).copied().cloned();
            let Some(place) = Place::from_values(value, Some(assumed)) else {
                let remark = format!("{name} did not report a place in a wall.");
                all.remarks.push(remark);
                continue;
            };
            let number = |role| Some(value(role)?.number()? as u8);
            let gap = number(Role::XGap).zip(number(Role::YGap));
            let gap = gap.map(|(x, y)| Gap { x, y }.at_most(project.largest_gap()));
            all.keys.push(key);
            all.gaps.push(gap);
            all.claims.push(Claim {
                name,
                place: place.as_hung(project.turn),
                cell: display.cell,
            });
        }
        let lacks_size = |key: &DisplayKey| !values.contains_key(&(*key, Role::XMax));
        if all.keys.iter().any(lacks_size) {
            all.remarks.push(format!(
                "Some displays do not report the size of their wall, so {} was assumed.",
                project.size
            ));
        }
        all
    }

    fn usual_gap(&self) -> Option<Gap> {
        let gaps = self.gaps.iter().flatten().copied();
        gaps.clone()
            .max_by_key(|gap| gaps.clone().filter(|other| other == gap).count())
    }

    fn arrange(&self, project: &mut Project, rebuilt: &Rebuilt) {
        project.resize(rebuilt.size);
        project.gap = self.usual_gap().unwrap_or(project.gap);
        let usual = project.gap;
        for display in project.displays_mut() {
            if rebuilt.cells.contains(&display.cell) {
                display.cell = None;
            }
        }
        for ((key, cell), gap) in self.keys.iter().zip(&rebuilt.cells).zip(&self.gaps) {
            if let Some(display) = project.display_mut(*key) {
                display.cell = *cell;
                if let Some(gap) = *gap {
                    display.gap = (gap != usual).then_some(gap);
                }
            }
        }
        let old = project.layout().clone();
        let zone = |area: &Area| {
            let same = old
                .zones
                .iter()
                .find(|it| it.area_in(rebuilt.size) == *area);
            Zone {
                area: (*area != rebuilt.size.area()).then_some(*area),
                input: same.and_then(|zone| zone.input.clone()),
            }
        };
        project.layout_mut().zones = rebuilt.pictures.iter().map(zone).collect();
    }
}

fn conclude(desk: &mut Desk, results: &Results) -> Flow {
    let testimony = Testimony::of(desk.project(), results);
    if testimony.claims.is_empty() {
        let text = "No display reported its place in a wall. Map by sight works without that.";
        desk.tell(Level::Warning, text);
        return Flow::Halted;
    }
    let rebuilt = rebuild(&testimony.claims, desk.project().size);
    let name = "Read the layout from the displays";
    if !desk.change(name, |project| testimony.arrange(project, &rebuilt)) {
        return Flow::Halted;
    }
    let placed = count(rebuilt.cells.iter().flatten().count(), "display");
    let text = format!("Placed {placed} as they report it. Undo goes back.");
    let remarks = testimony.remarks.into_iter().chain(rebuilt.remarks);
    let rows: Vec<_> = remarks.map(|remark| (String::new(), remark)).collect();
    if rows.is_empty() {
        desk.tell(Level::Good, text);
        return Flow::Done;
    }
    desk.ask(Question::new("The displays do not all agree", text).listing(rows));
    Flow::Halted
}
