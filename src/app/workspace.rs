//! All that belongs to the open project. Closing the project drops it.
//!
//! Each part keeps its own state. This file only changes the document, and brings the site and the
//! selection in step with it.

use std::rc::Rc;

use super::charge::{ChargeRecords, KeepRunning};
use super::computer::{Computer, Mailer};
use super::document::Document;
use super::document::selection::Selection;
use super::feedback::notice::Until;
use super::feedback::{Feedback, Wiring};
use super::guide::Guide;
use super::links::LinkRecords;
use super::panels::{PanelContext, Panels};
use super::{Edit, Notice};
use crate::charge::Ownership;
use crate::model::Catalog;
use crate::project::{DisplayKey, Project, View, WallKey, WallMut, WallRef};
use crate::share::Program;
use crate::site::{LiveWall, Severity, Site};
use crate::store::{Logbook, Store};

pub(crate) struct Workspace {
    /// False while the start view shows.
    pub(crate) has_project: bool,
    pub(crate) document: Document,
    pub(crate) site: Site,
    pub(crate) selection: Selection,
    pub(crate) panels: Panels,
    pub(crate) schedule_editor: super::ScheduleEditor,
    pub(crate) taking: super::document::scenes::Taking,
    /// While the staff panel is on show.
    pub(crate) staff: Option<super::Staff>,
    pub(crate) guide: Guide,
    pub(crate) links: LinkRecords,
    pub(crate) feedback: Feedback,
    pub(crate) catalog: Rc<Catalog>,
    pub(super) mailer: Mailer,
    /// In memory while the project is in no file.
    pub(crate) logbook: Logbook,
    pub(super) store: Option<Store>,
    pub(crate) charge: ChargeRecords,
    /// After the site, whose lines must close before another program gets them.
    pub(crate) ownership: Ownership,
}

impl Workspace {
    pub(super) fn new(computer: &Computer, project: Project) -> Self {
        let document = Document::new(project);
        let mut site = Site::new(computer.new_engine(), document.design().project.clone());
        site.set_clock(computer.host.clock.clone());
        let host = &computer.host;
        let folder = host.data_folder.as_deref().filter(|_| host.shares_lines);
        let ownership = Ownership::new(&mut site, Program::Window, folder, host.wake.clone());
        Self {
            has_project: true,
            site,
            logbook: ownership.logbook().clone(),
            ownership,
            charge: ChargeRecords::default(),
            store: computer.store.clone(),
            selection: Selection::default(),
            panels: Panels::default(),
            schedule_editor: super::ScheduleEditor::default(),
            taking: super::document::scenes::Taking::default(),
            staff: None,
            guide: Guide::default(),
            links: LinkRecords::default(),
            feedback: Feedback::new(document.design().wall().key),
            catalog: computer.catalog.clone(),
            mailer: computer.mailer.clone(),
            document,
        }
    }

    /// For the start view.
    pub(super) fn empty(computer: &Computer) -> Self {
        Self {
            has_project: false,
            ..Self::new(computer, Project::with_on_and_off())
        }
    }

    /// Ties the project to a file, and so to what this computer remembers of that.
    pub(super) fn belongs_to(
        &mut self,
        path: Option<std::path::PathBuf>,
        on_disk: Option<u64>,
        is_saved: bool,
    ) {
        if let Some(path) = &path {
            self.site.engine.belong_to(path);
            let project = self.document.design().project.clone();
            let saved = if is_saved {
                Some(project)
            } else {
                project.reopen(path, &self.catalog).ok().map(Into::into)
            };
            if let Some(saved) = saved {
                self.site.follow_saved(saved);
            }
            if self.document.path.as_ref() != Some(path) {
                self.ownership
                    .move_to(&mut self.site, path, self.store.as_ref());
                self.logbook = self.ownership.logbook().clone();
                self.charge.keep_running = KeepRunning::stored_in(&self.logbook);
            }
            self.ownership.note_own_save(path);
        }
        self.document.belongs_to(path, on_disk, is_saved);
    }

    /// The document's project, never a draft.
    pub(crate) fn project(&self) -> &Project {
        &self.document.design().project
    }

    /// The wall on show.
    pub(crate) fn wall(&self) -> WallRef<'_> {
        self.document.design().wall()
    }

    pub(crate) fn live_wall(&self) -> LiveWall<'_> {
        self.site.own(self.wall())
    }

    /// What the wall on show needs next.
    pub(crate) fn need(&self) -> Option<crate::site::Need> {
        self.live_wall().need(&self.document.design().plan)
    }

    /// The wall on show, or every wall while the overview is.
    pub(crate) fn walls_in_view(&self) -> Vec<LiveWall<'_>> {
        if self.document.shows_overview() {
            self.site.walls().collect()
        } else {
            vec![self.live_wall()]
        }
    }

    /// The displays of [`Self::walls_in_view`] that are in service.
    pub(super) fn displays_in_view(&self) -> Vec<DisplayKey> {
        let walls = self.walls_in_view().into_iter();
        walls.flat_map(|live| live.wall.keys_in_service()).collect()
    }

    pub(crate) fn is_operating(&self) -> bool {
        self.has_project && self.project().view == View::Operate
    }

    /// The displays that the remote controls, of those that can be reached.
    pub(crate) fn remote_targets(&self, to_all: bool) -> Vec<DisplayKey> {
        self.selection.reached(self.live_wall(), to_all)
    }

    /// The panels, and what they may touch besides their own state.
    pub(super) fn for_panels(&mut self) -> (&mut Panels, PanelContext<'_>) {
        let context = PanelContext {
            document: &mut self.document,
            site: &mut self.site,
            selection: &self.selection,
            feedback: &mut self.feedback,
        };
        (&mut self.panels, context)
    }

    /// Picking a display of another wall shows that wall.
    pub(super) fn select(&mut self, select: super::Select) {
        if let Some(wall) = self.wall_to_show(&select) {
            self.revise(|document| document.show(Some(wall)));
        }
        self.selection.change(self.document.design(), select);
        self.panels.note_new_selection();
    }

    /// The wall that `select` would bring on show, if that is not on show.
    pub(super) fn wall_to_show(&self, select: &super::Select) -> Option<WallKey> {
        let super::Select::Display(key, _) = select else {
            return None;
        };
        let shown = self.wall().key;
        let wall = self.project().wall_of(*key).map_or(shown, |it| it.key);
        (wall != shown || self.document.shows_overview()).then_some(wall)
    }

    /// Returns whether it was taken. If not, the user has been told why.
    pub(super) fn edit(&mut self, edit: Edit) -> bool {
        let name = edit.name(self.wall());
        let mut losses = Vec::new();
        let is_taken = self.change(name, |wall| losses = edit.apply(wall));
        if is_taken {
            self.feedback.tell_scene_losses(losses);
        }
        is_taken
    }

    /// Makes one step of history, from the wall on show. Returns whether it was taken. If not, the
    /// user has been told why.
    pub(super) fn change(
        &mut self,
        name: impl Into<String>,
        change: impl FnOnce(&mut WallMut),
    ) -> bool {
        let result = self.revise(|document| document.change(name.into(), change));
        if let Err(flaw) = &result {
            let notice = Notice::new(Severity::Bad, flaw.cause.clone());
            self.feedback.notify(notice.until(Until::Edited));
        }
        result.is_ok()
    }

    /// Does anything to the document, and brings all that depends on it in step.
    pub(super) fn revise<T>(&mut self, revise: impl FnOnce(&mut Document) -> T) -> T {
        let before = self.document.design().project.clone();
        let result = revise(&mut self.document);
        let leads_elsewhere = before.links.iter().any(|old| {
            self.project().link(old.key).is_none_or(|now| {
                now.config.endpoint != old.config.endpoint || now.config.model != old.config.model
            })
        });
        if leads_elsewhere {
            self.feedback.note_rewiring();
            self.guide.forget_findings();
        }
        self.follow_document();
        result
    }

    pub(super) fn follow_document(&mut self) {
        let design = self.document.design();
        if self.feedback.wiring().wall != design.wall().key {
            self.selection = Selection::default();
            self.panels.read_again();
        }
        self.feedback.note_edit(design.wall().key);
        self.selection.fit_to(design.wall());
        self.schedule_editor.fit_to(&design.project.schedule);
        let closed = self.site.follow(design.project.clone());
        self.links.follow(&design.project, closed);
    }

    pub(super) fn wiring(&self) -> Wiring {
        self.feedback.wiring()
    }

    pub(super) fn after_activity(&mut self) {
        self.feedback
            .notice
            .take_if(|notice| notice.until == Until::Rested);
        self.panels.identify.stop();
        self.panels.read_again();
        self.selection.fit_to(self.document.design().wall());
    }
}
