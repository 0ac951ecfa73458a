//! Read layout from displays: arranging the project as the displays say that they hang.

use super::Flow;
use super::places::PlaceSurvey;
use super::reading::Reading;
use crate::app::gate::need;
use crate::app::{Permit, Question, Severity, Workspace};
use crate::engine::{Results, Work};
use crate::model::{Role, Setting};
use crate::project::{DisplayKey, WallRef};
use crate::text::count;
use crate::wall::rebuild;

pub(super) fn permit(workspace: &Workspace) -> Permit {
    let mut models = workspace
        .project()
        .links
        .iter()
        .map(|link| &link.config.model);
    let places = [Role::XPosition, Role::Sequence];
    let can_tell = models.any(|model| places.iter().any(|it| model.readable(*it).is_some()));
    need(can_tell, "This model does not report its place in a wall.")
}

/// A full wall leaves the spares alone, since their pictures are other walls'.
fn asked(wall: WallRef) -> Vec<DisplayKey> {
    if wall.has_free_cell() {
        PlaceSurvey::asked(wall)
    } else {
        wall.keys_in_service()
    }
}

pub(super) fn begin(workspace: &mut Workspace) -> Reading {
    let work = Work::read_displays(
        workspace.project(),
        &asked(workspace.wall()),
        Setting::is_of_the_wall,
    );
    Reading::begin(workspace, "Reading the layout", work, conclude)
}

fn remarks(wall: WallRef, survey: &PlaceSurvey) -> Vec<String> {
    let unplaced = |key: &DisplayKey| {
        let name = wall.project.describe(*key);
        format!("{name} did not report a place in a wall.")
    };
    let mut remarks: Vec<String> = survey.unplaced.iter().map(unplaced).collect();
    if survey.assumes_size {
        remarks.push(format!(
            "Some displays do not report the size of their wall, so {} was assumed.",
            wall.size
        ));
    }
    remarks
}

fn conclude(workspace: &mut Workspace, results: &Results) -> Flow {
    let survey = PlaceSurvey::of(workspace.wall(), &asked(workspace.wall()), results);
    if survey.reported.is_empty() {
        let text = "No display reported its place in a wall. Map by sight works without that.";
        workspace.feedback.tell(Severity::Warning, text);
        return Flow::Halted;
    }
    let remarks = remarks(workspace.wall(), &survey);
    let reported = survey.reported.iter();
    let claims: Vec<_> = reported.map(|it| it.claim.clone()).collect();
    let rebuilt = rebuild(&claims, workspace.wall().size);
    let name = "Read the layout from the displays";
    if !workspace.change(name, |wall| survey.arrange(wall, &rebuilt)) {
        return Flow::Halted;
    }
    let placed = count(rebuilt.cells.iter().flatten().count(), "display");
    let text = format!("Placed {placed} where they say they hang. Undo takes that back.");
    let remarks = remarks.into_iter().chain(rebuilt.remarks);
    let rows: Vec<_> = remarks.map(|remark| (String::new(), remark)).collect();
    if rows.is_empty() {
        workspace.feedback.tell(Severity::Good, text);
        return Flow::Done;
    }
    workspace
        .feedback
        .ask(Question::new("The displays do not all agree", text).listing(rows));
    Flow::Halted
}
