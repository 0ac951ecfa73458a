//! The changes that a user makes to the project. Each is a named step, and none sends anything.

use std::time::Duration;

use crate::app::activity::Activity;
use crate::app::back::{TakingBack, Way, whom};
use crate::app::document::{Crossed, Document};
use crate::app::feedback::notice::Until;
use crate::app::{Command, Notice, SceneEdit, Severity, Workspace};
use crate::engine::backup;
use crate::link::Config;
use crate::project::{Display, DisplayKey, LinkKey, Project, Wall, WallMut, WallRef};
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
    /// One picture over the whole wall, under this name.
    AddLayout(String),
    DuplicateLayout(String),
    NameLayout(String),
    DeleteLayout,
    SetLink(LinkKey, Config),
    Pause(LinkKey, Duration),
    Timeout(LinkKey, Duration),
    RemoveLink(LinkKey),
    AddDisplays(LinkKey, Vec<SetId>),
    NameDisplay(DisplayKey, String),
    NameDisplays(Vec<(DisplayKey, String)>),
    Serial(DisplayKey, String),
    /// Takes displays out of service, or puts them back.
    OutOfService(Vec<DisplayKey>, bool),
    /// The panel has a new ID, and its cell, name and backup go with it.
    Renumber(DisplayKey, SetId),
    RemoveDisplays(Vec<DisplayKey>),
    StoreBackups(backup::NewBackups),
    Scene(SceneEdit),
    Details {
        name: String,
        notes: String,
    },
}

impl Edit {
    /// As the Edit menu shows it.
    pub(in crate::app) fn name(&self, wall: WallRef) -> String {
        let layout = &wall.layout().name;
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
            Self::AddLayout(_) => "Add a layout".into(),
            Self::DuplicateLayout(_) => format!("Duplicate the layout {layout}"),
            Self::NameLayout(_) => format!("Rename the layout {layout}"),
            Self::DeleteLayout => format!("Delete the layout {layout}"),
            Self::SetLink(..) => "Edit the link".into(),
            Self::Pause(..) => "Change the link's pause".into(),
            Self::Timeout(..) => "Change the link's time-out".into(),
            Self::RemoveLink(_) => "Remove the link".into(),
            Self::AddDisplays(_, ids) => format!("Add {}", count(ids.len(), "display")),
            Self::NameDisplay(key, _) => format!("Rename display {}", key.id),
            Self::NameDisplays(names) => format!("Rename {}", count(names.len(), "display")),
            Self::Serial(key, _) => format!("Note the serial number of display {}", key.id),
            Self::OutOfService(keys, true) => format!("Take {} out of service", whom(keys)),
            Self::OutOfService(keys, false) => format!("Put {} back in service", whom(keys)),
            Self::Renumber(key, id) => format!("Move display {}'s entry to ID {id}", key.id),
            Self::RemoveDisplays(keys) => format!("Remove {}", whom(keys)),
            Self::Scene(edit) => edit.name(),
            Self::StoreBackups(_) => "Back up".into(),
            Self::Details { .. } => "Edit the name and notes".into(),
        }
    }

    /// Gives what the scenes have lost by it.
    pub(in crate::app) fn apply(self, wall: &mut WallMut) -> Vec<String> {
        let size = wall.size;
        match self {
            Self::Place(key, cell) => wall.place(key, cell),
            Self::Unplace(keys) => keys.into_iter().for_each(|key| wall.place(key, None)),
            Self::Fill(fill) => wall.fill(fill),
            Self::Blank(cells, is_blank) => {
                for cell in cells {
                    wall.set_blank(cell, is_blank);
                }
            }
            Self::Resize(size) => wall.resize(size),
            Self::Turn(turn) => wall.turn = turn,
            Self::WallGap(gap) => wall.gap = gap,
            Self::Join(area) => wall.layout_mut().join(area, size),
            Self::Split(area) => wall.layout_mut().split(area, size),
            Self::ZoneInput(area, input) => {
                wall.layout_mut().set_input(area, size, input.as_deref());
            }
            Self::AddLayout(name) => {
                let layout = Layout::whole(&wall.free_layout_name(&name));
                add_layout(wall, layout);
            }
            Self::DuplicateLayout(name) => {
                let mut copy = wall.layout().clone();
                copy.name = wall.free_layout_name(&name);
                add_layout(wall, copy);
            }
            Self::NameLayout(name) => {
                let at = wall.current;
                wall.rename_layout(at, name);
            }
            Self::DeleteLayout => {
                let at = wall.current;
                wall.remove_layout(at);
            }
            Self::Scene(edit) => edit.apply(wall),
            other => return other.apply_to_project(wall.project),
        }
        Vec::new()
    }

    /// The edits that belong to no one wall.
    fn apply_to_project(self, project: &mut Project) -> Vec<String> {
        match self {
            Self::OwnGap(keys, gap) => change_each(project, keys, |it| it.gap = gap),
            Self::Serial(key, serial) => {
                change_each(project, vec![key], |it| it.serial.clone_from(&serial));
            }
            Self::OutOfService(keys, is_out) => {
                change_each(project, keys, |it| it.out_of_service = is_out);
            }
            Self::SetLink(key, config) => return project.configure_link(key, config),
            Self::Pause(key, pause) => {
                if let Some(link) = project.link_mut(key) {
                    link.config.pause = pause;
                }
            }
            Self::Timeout(key, timeout) => {
                if let Some(link) = project.link_mut(key) {
                    link.config.timeout = timeout;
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

            Self::StoreBackups(review) => review.store(project),
            Self::Details { name, notes } => {
                project.name = name;
                project.notes = notes;
            }
            _ => {}
        }
        Vec::new()
    }
}

fn change_each(project: &mut Project, keys: Vec<DisplayKey>, change: impl Fn(&mut Display)) {
    for key in keys {
        if let Some(display) = project.display_mut(key) {
            change(display);
        }
    }
}

fn rename(project: &mut Project, names: impl IntoIterator<Item = (DisplayKey, String)>) {
    for (key, name) in names {
        if let Some(display) = project.display_mut(key) {
            display.name = name;
        }
    }
}

fn add_layout(wall: &mut Wall, layout: Layout) {
    wall.current = wall.layouts.len();
    wall.layouts.push(layout);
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

pub(in crate::app) fn use_layout(workspace: &mut Workspace, at: usize) {
    let wall = workspace.wall().key;
    workspace.revise(|document| document.use_layout(wall, at));
}

/// A step of settings gives the activity that sends them.
pub(in crate::app) fn undo(workspace: &mut Workspace) -> Option<Box<dyn Activity>> {
    let backups = |workspace: &Workspace| -> Vec<_> {
        let displays = workspace.project().displays();
        displays.filter_map(|(_, it)| it.backup.clone()).collect()
    };
    let before = backups(workspace);
    let Crossed { name, settings } = workspace.revise(Document::undo)?;
    if let Some(trail) = settings {
        return Some(Box::new(TakingBack::step(
            workspace,
            name,
            trail,
            Way::Undo,
        )));
    }
    // Nothing on the wall shows that a backup has gone.
    let left = backups(workspace);
    let notice = if before.iter().any(|backup| !left.contains(backup)) {
        let text = format!("Undone: {name}. That backup is out of the project now.");
        Notice::new(Severity::Warning, text)
    } else {
        Notice::new(Severity::Info, format!("Undone: {name}."))
    };
    workspace.feedback.notify(
        notice
            .offering("Redo it", Command::Redo)
            .until(Until::Edited),
    );
    None
}

pub(in crate::app) fn redo(workspace: &mut Workspace) -> Option<Box<dyn Activity>> {
    let Crossed { name, settings } = workspace.revise(Document::redo)?;
    if let Some(trail) = settings {
        return Some(Box::new(TakingBack::step(
            workspace,
            name,
            trail,
            Way::Redo,
        )));
    }
    workspace
        .feedback
        .notify(Notice::new(Severity::Info, format!("Redone: {name}.")).until(Until::Edited));
    None
}
