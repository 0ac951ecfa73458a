//! Adding, changing and removing whole walls, and choosing the one on show.

use std::path::Path;
use std::time::Duration;

use crate::app::feedback::notice::Until;
use crate::app::gate::need;
use crate::app::{Command, Notice, Permit, Prefs, Question, Severity, Workspace};
use crate::project::{DisplayKey, Project, Wall, WallKey};
use crate::text::count;
use crate::wall::{Fill, Size};

/// Each goes by the wall's key, so that a button that is out of date cannot hit another wall.
#[derive(Clone)]
pub(crate) enum WallEdit {
    Add(String),
    Rename(WallKey, String),
    /// To this place in the list.
    Move(WallKey, usize),
    Duplicate(WallKey),
    Delete(WallKey),
    /// Into the wall's free cells, in reading order. It grows a row if there are too few.
    Take(WallKey, Vec<DisplayKey>),
    PowerDelay(Vec<WallKey>, Duration),
    Mend(WallKey, bool),
}

impl WallEdit {
    pub(in crate::app) fn permit(&self, project: &Project) -> Permit {
        match self {
            Self::Delete(_) => need(
                project.has_several_walls(),
                "A project keeps at least one wall.",
            ),
            _ => Ok(()),
        }
    }

    /// As the Edit menu shows it.
    fn name(&self, project: &Project) -> String {
        let label = |key: &WallKey| project.wall(*key).map_or("", |it| it.wall.label());
        match self {
            Self::Add(name) => format!("Add the wall {name}"),
            Self::Rename(key, _) => format!("Rename the wall {}", label(key)),
            Self::Move(key, _) => format!("Move the wall {}", label(key)),
            Self::Duplicate(key) => format!("Duplicate the wall {}", label(key)),
            Self::Delete(key) => format!("Delete the wall {}", label(key)),
            Self::Take(key, keys) => {
                format!("Move {} to {}", crate::app::back::whom(keys), label(key))
            }
            Self::Mend(_, true) => "Put changed values back".into(),
            Self::Mend(_, false) => "Leave changed values alone".into(),
            Self::PowerDelay(..) => "Set the delay between displays".into(),
        }
    }

    /// Gives the wall that it has made, if any.
    fn apply(self, project: &mut Project) -> Option<WallKey> {
        match self {
            Self::Add(name) => {
                let wall = Wall {
                    name,
                    ..project.new_wall()
                };
                return Some(add(project, wall));
            }
            Self::Duplicate(key) => {
                let mut copy = project.wall(key)?.duplicate();
                copy.name = project.free_wall_name(if copy.name.is_empty() {
                    "Wall 2"
                } else {
                    &copy.name
                });
                project.schedule.copy_events(key, copy.key);
                return Some(add(project, copy));
            }
            Self::Rename(key, name) => project.wall_mut(key)?.name = name,
            Self::Mend(key, mend) => project.wall_mut(key)?.mend = mend,
            Self::Move(key, to) => project.move_wall(key, to),
            Self::Delete(key) => project.remove_wall(key),
            Self::Take(key, displays) => {
                for display in displays {
                    take(project, key, display);
                }
            }
            Self::PowerDelay(keys, delay) => {
                for wall in project.walls.iter_mut().filter(|it| keys.contains(&it.key)) {
                    wall.power_delay = delay;
                }
            }
        }
        None
    }
}

fn add(project: &mut Project, wall: Wall) -> WallKey {
    let key = wall.key;
    project.add_wall(wall);
    key
}

fn take(project: &mut Project, wall: WallKey, display: DisplayKey) -> Option<()> {
    let mut wall = project.wall_mut(wall)?;
    if wall
        .as_ref()
        .display(display)
        .is_some_and(|it| it.cell.is_some())
    {
        return None;
    }
    let taken: Vec<_> = wall
        .as_ref()
        .displays()
        .filter_map(|(_, it)| it.cell)
        .collect();
    if taken.len() + wall.blanks.len() == wall.size.count() {
        wall.resize(Size {
            rows: wall.size.rows + 1,
            ..wall.size
        });
    }
    let cells = Fill::default().cells_around(wall.size, &wall.blanks);
    let free = cells.into_iter().find(|cell| !taken.contains(cell))?;
    wall.place(display, Some(free));
    Some(())
}

/// With no wall, it shows the overview.
pub(in crate::app) fn show(workspace: &mut Workspace, wall: Option<WallKey>) {
    workspace.revise(|document| document.show(wall));
    if wall.is_none() {
        workspace.selection = super::selection::Selection::default();
    }
}

pub(in crate::app) fn handle(workspace: &mut Workspace, edit: WallEdit) {
    let before = workspace.document.design().project.clone();
    let mut made = None;
    if !workspace.change(edit.name(&before), |shown| made = edit.apply(shown.project)) {
        return;
    }
    if made.is_some() {
        show(workspace, made);
    }
    if let Some(text) = describe_change_of_reach(&before, workspace.project()) {
        workspace
            .feedback
            .notify(Notice::new(Severity::Info, text).until(Until::Edited));
    }
}

/// An only wall's orders reach every display, and those of several only the placed ones.
fn describe_change_of_reach(before: &Project, now: &Project) -> Option<String> {
    let loose = now.displays().filter(|(_, it)| it.wall.is_none()).count();
    let displays = count(loose, "display");
    match (before.has_several_walls(), now.has_several_walls()) {
        (false, true) if loose > 0 => Some(format!(
            "Scenes no longer reach the {displays} in the tray. Drag each into a wall."
        )),
        (true, false) if loose > 0 => Some(format!(
            "With one wall left, its scenes and its power also reach the {displays} in the tray."
        )),
        _ => None,
    }
}

pub(in crate::app) fn import(workspace: &mut Workspace, path: &Path) {
    let other = match Project::open(path, &workspace.catalog) {
        Ok(other) => other,
        Err(error) => {
            let question = Question::new("The file was not imported", error.to_string());
            return workspace.feedback.ask_now(question);
        }
    };
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let names = [other.name.trim(), stem.trim(), "Imported"];
    let name = names
        .into_iter()
        .find(|it| !it.is_empty())
        .unwrap_or_default();
    let mut remarks = Vec::new();
    let is_taken = workspace.change(format!("Import {name}"), |shown| {
        remarks = shown.project.import(&other, name);
    });
    if !is_taken {
        return;
    }
    let last = workspace.project().walls.last().map(|wall| wall.key);
    show(workspace, last);
    let walls = count(other.walls.len(), "wall");
    let displays = count(other.displays().count(), "display");
    let severity = if remarks.is_empty() {
        Severity::Good
    } else {
        Severity::Warning
    };
    remarks.insert(0, format!("Imported {walls} with {displays}."));
    workspace.feedback.tell(severity, remarks.join(" "));
}

/// Release 0.2 kept the delay between displays in the preferences. A project that has none would
/// now switch on all at once where it did not before, so this asks.
pub(in crate::app) fn offer_old_power_delay(workspace: &mut Workspace, prefs: &Prefs) {
    let walls = &workspace.project().walls;
    if prefs.power_delay_ms == 0 || walls.iter().any(|wall| !wall.power_delay.is_zero()) {
        return;
    }
    let delay = Duration::from_millis(prefs.power_delay_ms.into()).min(Wall::LONGEST_POWER_DELAY);
    let text = format!(
        "This computer was set to wait {} s between displays when it switches a wall. That delay \
         now belongs to each wall and is saved with the project, so that scripts keep it too. This \
         project has none.",
        delay.as_secs_f64()
    );
    let carry_over = WallEdit::PowerDelay(walls.iter().map(|wall| wall.key).collect(), delay);
    let question = Question::new("Keep the delay between displays?", text)
        .answer("Use it for this project", carry_over)
        .answer("Forget it", Command::ForgetPowerDelay);
    workspace.feedback.ask(question);
}
