//! The changes that a user makes to the project. Each is a named step, and none sends anything.

use std::time::Duration;

use super::activity::Activity;
use super::back::{TakingBack, Way, whom};
use super::document::{Crossed, Document};
use super::notice::Until;
use super::{Command, Desk, Level, Notice, SceneEdit};
use crate::engine::backup;
use crate::link::Config;
use crate::project::{DisplayKey, LinkKey, Project};
use crate::protocol::SetId;
use crate::text::count;
use crate::wall::{Area, Cell, Fill, Gap, Layout, Size, Turn};

#[derive(Clone)]
pub(crate) enum Edit {
    /// To a cell, or to the tray.
    Place(DisplayKey, Option<Cell>),
    Unplace(Vec<DisplayKey>),
    Fill(Fill),
    /// Marks cells as empty on purpose, or takes the mark away.
    Blank(Vec<Cell>, bool),
    Resize(Size),
    Turn(Turn),
    WallGap(Gap),
    /// `None` goes back to the wall's gap.
    OwnGap(Vec<DisplayKey>, Option<Gap>),
    Join(Area),
    Split(Area),
    ZoneInput(Area, Option<String>),
    AddLayout,
    DuplicateLayout,
    NameLayout(String),
    DeleteLayout,
    SetLink(LinkKey, Config),
    Pause(LinkKey, Duration),
    RemoveLink(LinkKey),
    AddDisplays(LinkKey, Vec<SetId>),
    NameDisplay(DisplayKey, String),
    NameDisplays(Vec<(DisplayKey, String)>),
    /// The panel has a new ID, and its cell, name and backup go with it.
    Renumber(DisplayKey, SetId),
    RemoveDisplays(Vec<DisplayKey>),
    StoreBackups(backup::Review),
    Scene(SceneEdit),
    Details {
        name: String,
        notes: String,
    },
}

impl Edit {
    /// As the Edit menu shows it.
    pub(super) fn name(&self, project: &Project) -> String {
        let layout = &project.layout().name;
        match self {
            Self::Place(key, Some(_)) => format!("Move display {}", key.id),
            Self::Place(key, None) => format!("Take display {} off the wall", key.id),
            Self::Unplace(keys) => format!("Take {} off the wall", whom(keys)),
            Self::Fill(_) => "Fill the wall".into(),
            Self::Blank(cells, true) => format!("Leave {} empty", count(cells.len(), "cell")),
            Self::Blank(cells, false) => format!("Use {} again", count(cells.len(), "cell")),
            Self::Resize(size) => format!("Resize to {size}"),
            Self::Turn(_) => "Turn the panels".into(),
            Self::WallGap(gap) => format!("Set the gaps to {}, {}", gap.x, gap.y),
            Self::OwnGap(keys, _) => format!("Change the gap of {}", whom(keys)),
            Self::Join(_) => "Join into one picture".into(),
            Self::Split(_) => "Split into single displays".into(),
            Self::ZoneInput(..) => "Choose a picture's input".into(),
            Self::AddLayout => "Add a layout".into(),
            Self::DuplicateLayout => format!("Duplicate the layout {layout}"),
            Self::NameLayout(_) => format!("Rename the layout {layout}"),
            Self::DeleteLayout => format!("Delete the layout {layout}"),
            Self::SetLink(..) => "Edit the link".into(),
            Self::Pause(..) => "Change the link's pause".into(),
            Self::RemoveLink(_) => "Remove the link".into(),
            Self::AddDisplays(_, ids) => format!("Add {}", count(ids.len(), "display")),
            Self::NameDisplay(key, _) => format!("Rename display {}", key.id),
            Self::NameDisplays(names) => format!("Rename {}", count(names.len(), "display")),
            Self::Renumber(key, id) => format!("Move display {}'s entry to ID {id}", key.id),
            Self::RemoveDisplays(keys) => format!("Remove {}", whom(keys)),
            Self::Scene(edit) => edit.name(),
            Self::StoreBackups(_) => "Back up".into(),
            Self::Details { .. } => "Edit the name and notes".into(),
        }
    }

    /// Gives what the scenes have lost by it.
    pub(super) fn apply(self, project: &mut Project) -> Vec<String> {
        let size = project.size;
        match self {
            Self::Place(key, cell) => project.place(key, cell),
            Self::Unplace(keys) => keys.into_iter().for_each(|key| project.place(key, None)),
            Self::Fill(fill) => project.fill(fill),
            Self::Blank(cells, is_blank) => {
                for cell in cells {
                    project.set_blank(cell, is_blank);
                }
            }
            Self::Resize(size) => project.resize(size),
            Self::Turn(turn) => project.turn = turn,
            Self::WallGap(gap) => project.gap = gap,
            Self::OwnGap(keys, gap) => {
                for key in keys {
                    if let Some(display) = project.display_mut(key) {
                        display.gap = gap;
                    }
                }
            }
            Self::Join(area) => project.layout_mut().join(area, size),
            Self::Split(area) => project.layout_mut().split(area, size),
            Self::ZoneInput(area, input) => {
                project.layout_mut().set_input(area, size, input.as_deref());
            }
            Self::AddLayout => {
                add_layout(
                    project,
                    Layout::whole(&project.free_layout_name("Untitled")),
                );
            }
            Self::DuplicateLayout => {
                let mut copy = project.layout().clone();
                copy.name = project.free_layout_name(&copy.name);
                add_layout(project, copy);
            }
            Self::NameLayout(name) => project.rename_layout(project.current, name),
            Self::DeleteLayout => project.remove_layout(project.current),
            Self::SetLink(key, config) => return project.configure_link(key, config),
            Self::Pause(key, pause) => {
                if let Some(link) = project.link_mut(key) {
                    link.config.pause = pause;
                }
            }
            Self::RemoveLink(key) => return project.remove_link(key),
            Self::AddDisplays(key, ids) => {
                if let Some(link) = project.link_mut(key) {
                    link.add_displays(ids);
                }
            }
            Self::NameDisplay(key, name) => rename(project, [(key, name)]),
            Self::NameDisplays(names) => rename(project, names),
            Self::Renumber(key, id) => renumber(project, key, id),
            Self::RemoveDisplays(keys) => {
                for key in keys {
                    if let Some(link) = project.link_mut(key.link) {
                        link.displays.retain(|display| display.id != key.id);
                    }
                }
            }
            Self::Scene(edit) => edit.apply(project),
            Self::StoreBackups(review) => review.store(project),
            Self::Details { name, notes } => {
                project.name = name;
                project.notes = notes;
            }
        }
        Vec::new()
    }
}

/// A dialog, since the next notice would wipe a notice, and nothing on the wall shows the loss.
pub(super) fn tell_scene_losses(desk: &mut Desk, losses: Vec<String>) {
    if losses.is_empty() {
        return;
    }
    let text = "No display of the project takes these now. Undo brings them back.";
    let rows = losses.into_iter().map(|loss| (String::new(), loss));
    let question = super::Question::new("Taken out of the scenes", text);
    desk.ask(question.listing(rows.collect()));
}

fn rename(project: &mut Project, names: impl IntoIterator<Item = (DisplayKey, String)>) {
    for (key, name) in names {
        if let Some(display) = project.display_mut(key) {
            display.name = name;
        }
    }
}

fn add_layout(project: &mut Project, layout: Layout) {
    project.current = project.layouts.len();
    project.layouts.push(layout);
}

/// What the project had under the new ID goes to the old one, so that nothing is lost.
fn renumber(project: &mut Project, key: DisplayKey, new: SetId) {
    let Some(link) = project.link_mut(key.link) else {
        return;
    };
    if link.display(key.id).is_none() {
        return;
    }
    link.displays.retain(|it| it.id != new || !it.is_bare());
    for display in &mut link.displays {
        if display.id == key.id {
            display.id = new;
        } else if display.id == new {
            display.id = key.id;
        }
    }
    link.displays.sort_by_key(|display| display.id);
}

pub(super) fn use_layout(desk: &mut Desk, at: usize) {
    desk.revise(|document| document.use_layout(at));
}

/// A step of settings gives the activity that sends them.
pub(super) fn undo(desk: &mut Desk) -> Option<Box<dyn Activity>> {
    let backups = |desk: &Desk| -> Vec<_> {
        let displays = desk.project().displays();
        displays.filter_map(|(_, it)| it.backup.clone()).collect()
    };
    let before = backups(desk);
    let Crossed { name, settings } = desk.revise(Document::undo)?;
    if let Some(trail) = settings {
        return Some(Box::new(TakingBack::step(desk, name, trail, Way::Undo)));
    }
    // Nothing on the wall shows that a backup has gone.
    let left = backups(desk);
    let notice = if before.iter().any(|backup| !left.contains(backup)) {
        let text = format!("Undone: {name}. That backup is out of the project now.");
        Notice::new(Level::Warning, text)
    } else {
        Notice::new(Level::Info, format!("Undone: {name}."))
    };
    desk.notify(
        notice
            .offering("Redo it", Command::Redo)
            .until(Until::Edited),
    );
    None
}

pub(super) fn redo(desk: &mut Desk) -> Option<Box<dyn Activity>> {
    let Crossed { name, settings } = desk.revise(Document::redo)?;
    if let Some(trail) = settings {
        return Some(Box::new(TakingBack::step(desk, name, trail, Way::Redo)));
    }
    desk.notify(Notice::new(Level::Info, format!("Redone: {name}.")).until(Until::Edited));
    None
}
