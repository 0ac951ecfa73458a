//! Read layout from displays: arranging the project as the displays say that they hang.

use super::Flow;
use super::reading::Reading;
use super::testimony::Testimony;
use crate::app::gate::need;
use crate::app::{Desk, Level, Permit, Question};
use crate::engine::{Results, Work};
use crate::model::{Role, Setting};
use crate::project::{DisplayKey, Project};
use crate::text::count;
use crate::wall::rebuild;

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

fn remarks(project: &Project, testimony: &Testimony) -> Vec<String> {
    let unplaced = |key: &DisplayKey| {
        let name = project.describe(*key);
        format!("{name} did not report a place in a wall.")
    };
    let mut remarks: Vec<String> = testimony.unplaced.iter().map(unplaced).collect();
    if testimony.assumes_size {
        remarks.push(format!(
            "Some displays do not report the size of their wall, so {} was assumed.",
            project.size
        ));
    }
    remarks
}

fn conclude(desk: &mut Desk, results: &Results) -> Flow {
    let testimony = Testimony::of(desk.project(), results);
    if testimony.witnesses.is_empty() {
        let text = "No display reported its place in a wall. Map by sight works without that.";
        desk.tell(Level::Warning, text);
        return Flow::Halted;
    }
    let remarks = remarks(desk.project(), &testimony);
    let witnesses = testimony.witnesses.iter();
    let claims: Vec<_> = witnesses.map(|it| it.claim.clone()).collect();
    let rebuilt = rebuild(&claims, desk.project().size);
    let name = "Read the layout from the displays";
    if !desk.change(name, |project| testimony.arrange(project, &rebuilt)) {
        return Flow::Halted;
    }
    let placed = count(rebuilt.cells.iter().flatten().count(), "display");
    let text = format!("Placed {placed} as they report it. Undo goes back.");
    let remarks = remarks.into_iter().chain(rebuilt.remarks);
    let rows: Vec<_> = remarks.map(|remark| (String::new(), remark)).collect();
    if rows.is_empty() {
        desk.tell(Level::Good, text);
        return Flow::Done;
    }
    desk.ask(Question::new("The displays do not all agree", text).listing(rows));
    Flow::Halted
}
