//! What follows a wall that is done: another wall, or signs, from the displays that are left over.

use super::{Snag, steps};
use crate::app::activity::Grouping;
use crate::app::feedback::notice::Until;
use crate::app::gate::need;
use crate::app::{Notice, Permit, Severity, Workspace};
use crate::project::{DisplayKey, Project, Wall};
use crate::text::count;
use crate::wall::{Cell, Size};

/// The user's answers about which walls there are.
#[derive(Clone)]
pub(crate) enum GuideChoice {
    /// How adopting is to read the pictures.
    Group(Grouping),
    /// Starts on a wall of this name.
    NextWall(String),
    /// Makes each display that is left over a wall of 1 x 1.
    Signs,
}

/// The displays in service that hang in no wall.
pub(crate) fn left_over(project: &Project) -> Vec<DisplayKey> {
    let wall = project.first_wall();
    let loose = project.displays().filter(|(_, display)| {
        let is_free =
            display.wall.is_none() || (wall.holds(display) && !project.has_several_walls());
        is_free && display.cell.is_none() && !display.out_of_service
    });
    loose.map(|(key, _)| key).collect()
}

/// `stem` and the first number from `from` on that no wall has with it.
fn numbered(project: &Project, stem: &str, from: usize) -> String {
    let mut names = (from..=from + project.walls.len()).map(|number| format!("{stem} {number}"));
    names
        .find(|name| project.find_wall(name).is_err())
        .unwrap_or_default()
}

pub(crate) fn next_wall_name(project: &Project) -> String {
    numbered(project, "Wall", project.walls.len() + 1)
}

impl GuideChoice {
    pub(in crate::app) fn permit(&self, workspace: &Workspace) -> Permit {
        let project = workspace.project();
        match self {
            Self::Group(_) => return Ok(()),
            Self::NextWall(name) => {
                need(!name.trim().is_empty(), "Give the wall a name.")?;
                need(
                    project.find_wall(name).is_err(),
                    "Another wall has that name.",
                )?;
            }
            Self::Signs => {}
        }
        let lacks_ids = matches!(
            workspace.guide.snag,
            Some((_, Snag::NeedIds | Snag::Renumbered))
        );
        need(!lacks_ids, "Give each display its own ID, and scan again.")?;
        need(!left_over(project).is_empty(), "No display is left over.")
    }
}

pub(in crate::app) fn choose(workspace: &mut Workspace, choice: GuideChoice) {
    match choice {
        GuideChoice::Group(grouping) => workspace.guide.group(grouping),
        GuideChoice::NextWall(name) => next_wall(workspace, name.trim()),
        GuideChoice::Signs => make_signs(workspace),
    }
}

fn next_wall(workspace: &mut Workspace, name: &str) {
    let wall = Wall {
        name: name.into(),
        ..workspace.project().new_wall()
    };
    let key = wall.key;
    let is_taken = workspace.change(format!("Add the wall {name}"), |shown| {
        shown.project.add_wall(wall);
        if let Some(mut wall) = shown.project.wall_mut(key) {
            wall.resize(wall.as_ref().likely_size());
        }
    });
    if is_taken {
        workspace.revise(|document| document.show(Some(key)));
        workspace.feedback.notice = None;
        steps::survey(workspace);
    }
}

fn make_signs(workspace: &mut Workspace) {
    let keys = left_over(workspace.project());
    let signs = count(keys.len(), "sign");
    let gaps = workspace.guide.gaps.clone();
    let is_taken = workspace.change(format!("Make {signs}"), |shown| {
        let project = &mut *shown.project;
        for key in keys {
            let own_name = project.display(key).map_or("", |it| it.name.trim());
            let name = if own_name.is_empty() || own_name.contains(char::is_control) {
                numbered(project, "Sign", 1)
            } else {
                project.free_wall_name(own_name)
            };
            let mut sign = Wall {
                name,
                size: Size::ONE,
                // A sign has no seam, so whatever gap it holds is right.
                gap: gaps.get(&key).copied().unwrap_or_default(),
                ..project.new_wall()
            };
            if project
                .model_of(key)
                .is_some_and(|model| model.wall.is_none())
            {
                sign.layout_mut().zones.clear();
            }
            let spot = (sign.key, Cell::FIRST);
            project.add_wall(sign);
            project.move_display(key, Some(spot));
        }
    });
    if is_taken {
        let text = format!("Made {signs}, and sent nothing.");
        workspace
            .feedback
            .notify(Notice::new(Severity::Good, text).until(Until::Edited));
    }
}
