//! The order in which the guide leads through the activities.

use super::{GuideStep, Snag};
use crate::app::activity::{Held, HeldWall, Start};
use crate::app::feedback::notice::Until;
use crate::app::{Command, Notice, Severity, Workspace};
use crate::project::LinkKey;
use crate::wall::Gap;

/// Where the guide goes on with the open project.
pub(in crate::app) fn resumed(workspace: &Workspace) -> GuideStep {
    if workspace.project().links.is_empty() {
        return GuideStep::Connect;
    }
    workspace.guide.left_at.unwrap_or(GuideStep::Find)
}

pub(in crate::app) fn go_to(workspace: &mut Workspace, step: Option<GuideStep>) {
    workspace.schedule_editor.is_open &= step.is_none();
    let from = std::mem::replace(&mut workspace.guide.step, step);
    if step.is_some_and(|step| step < GuideStep::Save) {
        leave_overview(workspace);
    }
    match (from, step) {
        (Some(_), None) => {
            workspace.guide.left_at = from;
            let text = "The guide is closed. The Wall menu resumes it where it was.";
            let notice = Notice::new(Severity::Info, text).until(Until::Edited);
            workspace
                .feedback
                .notify(notice.offering("Resume", Command::ResumeGuide));
        }
        // Resuming, or going back, starts nothing: mapping would make the wall blink unasked.
        (None, Some(_)) => workspace.feedback.notice = None,
        (Some(from), Some(GuideStep::Map)) if from < GuideStep::Map => {
            workspace.feedback.then(Start::Map);
        }
        (Some(GuideStep::Find), Some(GuideStep::Adopt)) => survey(workspace),
        _ => {}
    }
}

/// The steps before the last are about one wall.
fn leave_overview(workspace: &mut Workspace) {
    if workspace.document.shows_overview() {
        let wall = workspace.wall().key;
        workspace.revise(|document| document.show(Some(wall)));
    }
}

/// The work of `step` has been done, so the guide goes on if that is where it stands.
pub(in crate::app) fn pass(workspace: &mut Workspace, step: GuideStep) {
    // Saving between two walls is no end.
    if step == GuideStep::Save && !super::left_over(workspace.project()).is_empty() {
        return;
    }
    if workspace.guide.step == Some(step) {
        workspace.guide.step = step.next();
        workspace.guide.left_at = None;
        if step == GuideStep::Find {
            survey(workspace);
        }
    } else if workspace.guide.step.is_none() && workspace.guide.left_at == Some(step) {
        workspace.guide.left_at = step.next();
    }
}

pub(super) fn survey(workspace: &mut Workspace) {
    leave_overview(workspace);
    workspace.guide.step = Some(GuideStep::Adopt);
    workspace.guide.held = None;
    if Start::Survey.permit(workspace).is_ok() {
        workspace.guide.scan_notice = workspace.feedback.notice.take();
        workspace.feedback.then(Start::Survey);
    } else {
        workspace.guide.step = Some(GuideStep::Size);
    }
}

pub(in crate::app) fn scanned(workspace: &mut Workspace, link: LinkKey, snag: Option<Snag>) {
    workspace.guide.snag = snag.map(|snag| (link, snag));
    let has_displays = workspace.project().displays().next().is_some();
    if has_displays && workspace.guide.snag.is_none() {
        pass(workspace, GuideStep::Find);
    }
}

/// Starts from the gaps that the displays hold, unless the project has some.
pub(in crate::app) fn surveyed(workspace: &mut Workspace, held: Held) {
    // Of several walls, each gets its own when it is adopted.
    let is_several = matches!(&held.wall, HeldWall::Whole(offer) if offer.walls.len() > 1);
    if let Some(gap) = held.gap
        && !is_several
        && gap != Gap::default()
        && workspace.wall().gap == Gap::default()
    {
        workspace.change("Take the displays' gaps", |wall| wall.gap = gap);
    }
    workspace.feedback.notice = workspace.guide.scan_notice.take();
    workspace.guide.held = Some(held);
    if workspace.guide.offer(workspace.wall().key).is_none() {
        pass(workspace, GuideStep::Adopt);
    }
}

/// A display has got an ID, so what was found before the mapping has to be found again.
pub(in crate::app) fn renumbered(workspace: &mut Workspace, link: LinkKey) {
    // The last step stays, since the chain that is being numbered is the next wall's.
    if workspace.guide.step == Some(GuideStep::Save) && workspace.guide.snag.is_some() {
        workspace.guide.snag = Some((link, Snag::Renumbered));
    }
    let steps = [&mut workspace.guide.step, &mut workspace.guide.left_at].into_iter();
    for step in steps.flatten().filter(|step| **step < GuideStep::Map) {
        *step = GuideStep::Find;
        workspace.guide.snag = Some((link, Snag::Renumbered));
    }
}
