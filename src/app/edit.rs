//! The changes that a user makes to the project. Each can be undone, and none sends anything.

use super::document::Run;
use super::{App, Level, Message};
use crate::link::Config;
use crate::project::{DisplayKey, LinkKey, Project};
use crate::protocol::SetId;
use crate::wall::{Area, Cell, Fill, Gap, Layout, Size, Turn};

#[derive(Clone)]
pub(crate) enum Edit {
    /// To a cell, or to the tray.
    Place(DisplayKey, Option<Cell>),
    Unplace(Vec<DisplayKey>),
    Fill(Fill),
    Resize(Size),
    Turn(Turn),
    WallGap(Gap),
    /// `None` goes back to the wall's gap.
    OwnGap(Vec<DisplayKey>, Option<Gap>),
    Join(Area),
    Split(Area),
    ZoneInput(Area, Option<String>),
    UseLayout(usize),
    AddLayout,
    DuplicateLayout,
    NameLayout(String),
    DeleteLayout,
    SetLink(LinkKey, Config),
    RemoveLink(LinkKey),
    AddDisplays(LinkKey, Vec<SetId>),
    NameDisplay(DisplayKey, String),
    RemoveDisplays(Vec<DisplayKey>),
    Details {
        name: String,
        notes: String,
    },
}

impl From<Edit> for Message {
    fn from(edit: Edit) -> Self {
        Self::Edit(edit)
    }
}

impl Edit {
    pub(super) fn apply(self, project: &mut Project) {
        let size = project.size;
        match self {
            Self::Place(key, cell) => project.place(key, cell),
            Self::Unplace(keys) => keys.into_iter().for_each(|key| project.place(key, None)),
            Self::Fill(fill) => project.fill(fill),
            Self::Resize(size) => project.resize(size),
            Self::Turn(turn) => project.turn = turn,
            Self::WallGap(gap) => project.gap = gap,
            Self::OwnGap(keys, gap) => {
                for key in keys {
                    project
                        .display_mut(key)
                        .into_iter()
                        .for_each(|display| display.gap = gap);
                }
            }
            Self::Join(area) => project.layout_mut().join(area, size),
            Self::Split(area) => project.layout_mut().split(area, size),
            Self::ZoneInput(area, input) => {
                project.layout_mut().set_input(area, size, input.as_deref())
            }
            Self::UseLayout(at) => project.current = at.min(project.layouts.len() - 1),
            Self::AddLayout => {
                add_layout(project, Layout::whole(&project.free_layout_name("Layout")))
            }
            Self::DuplicateLayout => {
                let name = project.free_layout_name(&project.layout().name);
                add_layout(
                    project,
                    Layout {
                        name,
                        ..project.layout().clone()
                    },
                );
            }
            Self::NameLayout(name) => project.rename_layout(project.current, name),
            Self::DeleteLayout => project.remove_layout(project.current),
            Self::SetLink(key, config) => drop(project.configure_link(key, config)),
            Self::RemoveLink(key) => drop(project.remove_link(key)),
            Self::AddDisplays(key, ids) => {
                project
                    .link_mut(key)
                    .into_iter()
                    .for_each(|link| link.add_displays(ids.iter().copied()));
            }
            Self::NameDisplay(key, name) => {
                project
                    .display_mut(key)
                    .into_iter()
                    .for_each(|display| display.name.clone_from(&name));
            }
            Self::RemoveDisplays(keys) => {
                for link in &mut project.links {
                    link.displays.retain(|display| {
                        !keys.contains(&DisplayKey {
                            link: link.key,
                            id: display.id,
                        })
                    });
                }
            }
            Self::Details { name, notes } => (project.name, project.notes) = (name, notes),
        }
    }
}

fn add_layout(project: &mut Project, layout: Layout) {
    project.current = project.layouts.len();
    project.layouts.push(layout);
}

impl App {
    /// Returns whether it was taken. If not, the user has been told why.
    pub(super) fn edit(&mut self, edit: Edit) -> bool {
        self.change(None, |project| edit.apply(project))
    }

    pub(super) fn change(&mut self, run: Option<Run>, change: impl FnOnce(&mut Project)) -> bool {
        let result = self.document.change(run, change);
        match &result {
            Ok(()) => self.follow_project(),
            Err(reason) => self.tell(Level::Bad, reason),
        }
        result.is_ok()
    }

    /// Brings all that depends on the project in step with it.
    pub(super) fn follow_project(&mut self) {
        // "6 displays verified" was about the project as it was.
        self.notice.take_if(|notice| notice.level == Level::Good);
        self.selection.fit_to(&self.document.project);
        self.follow_links();
        self.keep_polling();
        self.recovery.keep(&self.document);
    }
}
