//! Taking another project in place of the open one, once nothing would be lost.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::app::computer::Computer;
use crate::app::document::walls::offer_old_power_delay;
use crate::app::links::demo;
use crate::app::panels::operate;
use crate::app::{
    App, Dialog, FileMessage, GuideStep, LinkForm, Notice, Question, Severity, Workspace,
};
use crate::engine::Engine;
use crate::project::Project;

/// What takes the place of the open project.
#[derive(Clone)]
pub(crate) enum Leave {
    /// The start view.
    New,
    Open(PathBuf),
    /// The unsaved work in this recovery copy.
    Recover(PathBuf),
    Demo,
    DemoBuilding,
    /// The guided flow, on real displays or on a simulated wall that nobody knows.
    SetUp {
        rehearsal: bool,
    },
    Quit,
}

#[derive(Clone)]
pub(crate) enum Opening {
    /// Asks first if there is unsaved work.
    AfterSaving(Leave),
    Now(Leave),
    /// Marks a recovery copy to be deleted when the program ends, or takes the mark off.
    Discard(PathBuf, bool),
}

impl App {
    /// Passes over the start view, which would have offered unsaved work, so a notice does that.
    pub(crate) fn start_with(&mut self, first: Leave) {
        self.update(first.into());
        if self.workspace.has_project
            && let Some(orphan) = self.computer.orphans.first()
        {
            let text = format!("Unsaved work was left: {}.", orphan.label);
            let recover = Leave::Recover(orphan.copy.clone());
            let notice = Notice::new(Severity::Warning, text).offering("Recover", recover);
            self.workspace.feedback.notify(notice);
        }
    }

    /// Ends the app with no question. Borrowed values go back, and unsaved work stays in its recovery
    /// copy. `wait` must pump the engine, and give it a moment.
    pub(crate) fn end(&mut self, mut wait: impl FnMut(&mut Engine, Duration)) {
        self.activity = None;
        let engine = &mut self.workspace.site.engine;
        // A user who quits has seen what could not be put back, and will not wait for it.
        if !self.quit {
            self.computer.recovery.follow(&self.workspace.document);
            wait(engine, Duration::ZERO);
            let began = engine.call_in_loans();
            while engine.is_paying(began) {
                wait(engine, crate::interrupt::GLANCE);
            }
        }
        engine.close();
        wait(engine, Duration::ZERO);
        self.workspace.ownership.end(&mut self.workspace.site);
    }

    pub(in crate::app) fn open(&mut self, message: Opening) {
        let document = &self.workspace.document;
        match message {
            Opening::AfterSaving(to) if document.is_edited => {
                let title = format!("Save the changes to {}?", document.name());
                let then = Some(to.clone());
                let question = Question::new(title, "If you do not, they are lost.")
                    .answer("Save", FileMessage::Save { then })
                    .answer("Don't save", Opening::Now(to));
                self.workspace.feedback.ask_now(question);
            }
            Opening::AfterSaving(to) | Opening::Now(to) => self.go_to(to),
            Opening::Discard(copy, is_discarded) => {
                for orphan in self
                    .computer
                    .orphans
                    .iter_mut()
                    .filter(|it| it.copy == copy)
                {
                    orphan.is_discarded = is_discarded;
                }
            }
        }
    }

    /// If a file is refused, the open project stays as it was.
    fn go_to(&mut self, to: Leave) {
        let computer = &mut self.computer;
        let next = match to {
            Leave::New => Ok(Workspace::empty(computer)),
            Leave::Open(path) => open_file(computer, &path),
            Leave::Recover(copy) => recover(computer, &copy),
            Leave::Demo => Ok(demo::start_demo(computer)),
            Leave::DemoBuilding => Ok(demo::start_building(computer)),
            Leave::SetUp { rehearsal: true } => Ok(demo::start_rehearsal(computer)),
            Leave::SetUp { rehearsal: false } => Ok(set_up(computer)),
            Leave::Quit => {
                computer.recovery.forget();
                self.quit = true;
                return;
            }
        };
        match next {
            Ok(next) => {
                self.workspace.ownership.end(&mut self.workspace.site);
                self.workspace = next;
                // The project that has just closed may have been this one.
                self.workspace.site.engine.reload_arrears();
            }
            Err(error) => {
                let question = Question::new("The file was not opened", error.to_string());
                self.workspace.feedback.ask_now(question);
            }
        }
    }
}

type Opened = Result<Workspace, crate::project::Error>;

fn set_up(computer: &Computer) -> Workspace {
    let mut workspace = Workspace::new(computer, Project::with_on_and_off());
    workspace.guide.step = Some(GuideStep::Connect);
    let form = LinkForm::new(&workspace, true);
    workspace.feedback.dialogs.show(Some(Dialog::Link(form)));
    workspace
}

fn open_file(computer: &mut Computer, path: &Path) -> Opened {
    let path = std::path::absolute(path).unwrap_or(path.to_owned());
    let on_disk = super::digest(&path);
    let mut workspace = Workspace::new(computer, Project::open(&path, &computer.catalog)?);
    workspace.belongs_to(Some(path.clone()), on_disk, true);
    computer.change_prefs(|prefs| prefs.remember(&path));
    operate::resume_view(&mut workspace, &computer.prefs, &path);
    offer_old_power_delay(&mut workspace, &computer.prefs);
    Ok(workspace)
}

fn recover(computer: &mut Computer, copy: &Path) -> Opened {
    let mut workspace = Workspace::new(computer, Project::open(copy, &computer.catalog)?);
    if let Some(at) = computer.orphans.iter().position(|it| it.copy == copy) {
        let mut orphan = computer.orphans.remove(at);
        orphan.is_discarded = false;
        let origin = orphan.origin.clone();
        workspace.belongs_to(origin.path, origin.on_disk, false);
        computer.recovery.follow(&workspace.document);
        computer.recovery.adopt(orphan);
    }
    let text = "This is your unsaved work. Its file stays as it was until you save.";
    workspace.feedback.tell(Severity::Info, text);
    Ok(workspace)
}
