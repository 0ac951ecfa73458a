//! Taking another project in place of the open one, once nothing would be lost.

use std::path::{Path, PathBuf};

use super::document::Document;
use super::{
    Desk, Dialog, FileMessage, GuideStep, Level, LinkForm, Notice, Overlay, Question, demo, files,
};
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

pub(super) fn handle(desk: &mut Desk, message: Opening) {
    match message {
        Opening::AfterSaving(to) if desk.document.is_edited => {
            let title = format!("Save the changes to {}?", desk.document.name());
            let then = Some(to.clone());
            let question = Question::new(title, "If you do not, they are lost.")
                .answer("Save", FileMessage::Save { then })
                .answer("Don't save", Opening::Now(to));
            desk.ask_now(question);
        }
        Opening::AfterSaving(to) | Opening::Now(to) => leave(desk, to),
        Opening::Discard(copy, is_discarded) => {
            for orphan in desk.orphans.iter_mut().filter(|it| it.copy == copy) {
                orphan.is_discarded = is_discarded;
            }
        }
    }
}

impl super::App {
    /// Passes over the start view, which would have offered unsaved work, so a notice does that.
    pub(crate) fn start_with(&mut self, first: Leave) {
        self.update(first.into());
        let desk = &mut self.desk;
        if desk.has_project
            && let Some(orphan) = desk.orphans.first()
        {
            let text = format!("Unsaved work was left: {}.", orphan.label);
            let recover = Leave::Recover(orphan.copy.clone());
            desk.notify(Notice::new(Level::Warning, text).offering("Recover", recover));
        }
    }
}

/// Ends all that belongs to the open project, and takes `project` in its place.
pub(super) fn replace_project(desk: &mut Desk, project: Project) {
    desk.engine.reset();
    desk.controls = super::control::Controls::default();
    desk.remote = super::remote::RemoteState::default();
    desk.operate = super::operate::Operating::default();
    desk.identify = super::identify::Identify::default();
    desk.dialogs = super::dialog::Dialogs::default();
    desk.guide = None;
    desk.set_up = super::guide::SetUp::default();
    desk.overlay = Overlay::Layout;
    desk.notice = None;
    desk.has_project = true;
    desk.revise(|document| *document = Document::new(project));
}

fn leave(desk: &mut Desk, to: Leave) {
    match to {
        Leave::New => {
            replace_project(desk, Project::default());
            desk.has_project = false;
        }
        Leave::Open(path) => {
            let path = std::path::absolute(&path).unwrap_or(path);
            let on_disk = files::digest(&path);
            if open(desk, &path) {
                desk.document.belongs_to(Some(path.clone()), on_disk, true);
                files::remember(desk, &path);
                super::operate::resume_view(desk, &path);
            }
        }
        Leave::Recover(copy) => recover(desk, &copy),
        Leave::Demo => demo::start_demo(desk),
        Leave::SetUp { rehearsal: true } => demo::start_rehearsal(desk),
        Leave::SetUp { rehearsal: false } => {
            replace_project(desk, Project::default());
            desk.guide = Some(GuideStep::Connect);
            let form = LinkForm::new(desk, true);
            desk.dialogs.show(Some(Dialog::Link(form)));
        }
        Leave::Quit => {
            desk.recovery.forget();
            desk.quit = true;
        }
    }
}

fn recover(desk: &mut Desk, copy: &Path) {
    let Some(at) = desk.orphans.iter().position(|it| it.copy == copy) else {
        return;
    };
    if open(desk, copy) {
        let mut orphan = desk.orphans.remove(at);
        orphan.is_discarded = false;
        let origin = orphan.origin.clone();
        desk.document.belongs_to(origin.path, origin.on_disk, false);
        desk.recovery.keep(&desk.document);
        desk.recovery.adopt(orphan);
        let text = "This is your unsaved work. Its file stays as it was until you save.";
        desk.tell(Level::Info, text);
    }
}

/// If the file is refused, the open project stays as it was.
fn open(desk: &mut Desk, path: &Path) -> bool {
    match Project::open(path, &desk.catalog) {
        Ok(project) => {
            replace_project(desk, project);
            true
        }
        Err(error) => {
            desk.ask_now(Question::new("The file was not opened", error.to_string()));
            false
        }
    }
}
