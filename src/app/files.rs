//! Opening, saving and exporting, and leaving a project without losing work.

use std::hash::{Hash as _, Hasher as _};
use std::path::{Path, PathBuf};

use super::document::Document;
use super::{
    Align, App, Dialog, GuideStep, Level, LinkForm, Message, Mode, Overlay, PathUse, Prompt,
    Purpose, Question,
};
use crate::project::Project;
use crate::text::{Existing, write_atomically};

/// What takes the place of the open project.
#[derive(Clone)]
pub(crate) enum Leave {
    /// The start view.
    New,
    Open(PathBuf),
    /// The orphan of this index.
    Recover(usize),
    Demo,
    /// The guided flow, on real displays or on a simulated wall that nobody knows.
    SetUp {
        rehearsal: bool,
    },
    Quit,
}

#[derive(Clone)]
pub(crate) enum FileMessage {
    /// Asks first if there is unsaved work.
    Leave(Leave),
    LeaveNow(Leave),
    Save {
        then: Option<Leave>,
    },
    Pick(PathUse),
    /// The system showed no dialog.
    TypePath(PathUse),
    /// From the system's dialog, which on some desktops leaves the window usable meanwhile.
    Chosen {
        epoch: u64,
        purpose: PathUse,
        path: PathBuf,
    },
    Picked {
        purpose: PathUse,
        path: PathBuf,
        may_replace: bool,
    },
    DiscardOrphan(usize),
}

impl From<FileMessage> for Message {
    fn from(message: FileMessage) -> Self {
        Self::File(message)
    }
}

/// Tells whether a file's content has changed. `None` if it cannot be read as a project would be.
fn digest(path: &Path) -> Option<u64> {
    let mut hasher = std::hash::DefaultHasher::new();
    crate::text::read(path, 64).ok()?.hash(&mut hasher);
    Some(hasher.finish())
}

impl App {
    pub(super) fn file_message(&mut self, message: FileMessage) {
        match message {
            FileMessage::Leave(_) if matches!(self.mode, Mode::Align(_)) => {
                let question = Question::new(
                    "Finish aligning first",
                    "The displays hold the gaps that you are trying out.",
                );
                let question = question
                    .answer("Keep them", Align::Keep.into())
                    .answer("Revert them", Align::Revert.into());
                self.dialog = Some(Dialog::Question(question));
            }
            FileMessage::Leave(leave) if self.document.is_edited => {
                let question = Question::new(
                    format!("Save the changes to {}?", self.document.name()),
                    "If you do not, they are lost.",
                )
                .answer(
                    "Save",
                    FileMessage::Save {
                        then: Some(leave.clone()),
                    }
                    .into(),
                )
                .answer("Don't save", FileMessage::LeaveNow(leave).into());
                self.dialog = Some(Dialog::Question(question));
            }
            FileMessage::Leave(leave) | FileMessage::LeaveNow(leave) => self.leave(leave),
            FileMessage::Save { then } => self.save(then),
            FileMessage::Pick(purpose) => self.pick(purpose),
            FileMessage::TypePath(purpose) => {
                let (folder, name) = self.suggestion(&purpose);
                self.dialog = Some(Dialog::prompt(
                    Prompt::Path(purpose),
                    folder.join(name).to_string_lossy(),
                ));
            }
            FileMessage::Picked {
                purpose,
                path,
                may_replace,
            } => self.picked(purpose, path, may_replace),
            FileMessage::Chosen {
                epoch,
                purpose,
                path,
            } => {
                if epoch == self.epoch || matches!(purpose, PathUse::Open) {
                    self.picked(purpose, path, true);
                } else {
                    self.tell(
                        Level::Warning,
                        "Nothing was saved, since that project has been closed meanwhile.",
                    );
                }
            }
            FileMessage::DiscardOrphan(at) => self
                .orphans
                .drain(at..=at)
                .for_each(|orphan| orphan.discard()),
        }
    }

    /// Passes over the start view, which would have offered unsaved work, so a notice does that.
    pub(crate) fn start_with(&mut self, first: Leave) {
        self.leave(first);
        if let Some(orphan) = self.orphans.first().filter(|_| self.has_project) {
            let notice = super::Notice::new(
                Level::Warning,
                format!("Unsaved work was left: {}.", orphan.label),
            );
            self.notice =
                Some(notice.offering("Recover", FileMessage::Leave(Leave::Recover(0)).into()));
        }
    }

    /// Ends all that belongs to the open project, and takes `project` in its place.
    pub(super) fn replace_project(&mut self, project: Project) {
        self.cancel(|_| true);
        self.tasks.clear();
        self.polling.clear();
        self.epoch += 1;
        (
            self.mode,
            self.guide,
            self.overlay,
            self.notice,
            self.dialog,
        ) = (Mode::Design, None, Overlay::Layout, None, None);
        (self.document, self.has_project) = (Document::new(project), true);
        self.live = super::live::Live::default();
        self.controls = super::control::Controls::default();
        self.follow_project();
    }

    fn leave(&mut self, leave: Leave) {
        match leave {
            Leave::New => {
                self.replace_project(Project::default());
                self.has_project = false;
            }
            Leave::Open(path) => {
                let path = std::path::absolute(&path).unwrap_or(path);
                let on_disk = digest(&path);
                if self.open(&path) {
                    self.document.belongs_to(Some(path.clone()), on_disk, true);
                    self.remember(&path);
                }
            }
            Leave::Recover(at) => {
                if let Some(orphan) = self
                    .orphans
                    .get(at)
                    .cloned()
                    .filter(|orphan| self.open(&orphan.copy))
                {
                    self.document.belongs_to(
                        orphan.origin.path.clone(),
                        orphan.origin.on_disk,
                        false,
                    );
                    self.recovery.keep(&self.document);
                    self.recovery.adopt(self.orphans.remove(at));
                    self.tell(
                        Level::Info,
                        "This is your unsaved work. Its file stays as it was until you save.",
                    );
                }
            }
            Leave::Demo => self.start_demo(),
            Leave::SetUp { rehearsal: true } => self.start_rehearsal(),
            Leave::SetUp { rehearsal: false } => {
                self.replace_project(Project::default());
                (self.guide, self.dialog) = (
                    Some(GuideStep::Connect),
                    Some(Dialog::Link(LinkForm::new(self, true))),
                );
            }
            Leave::Quit => {
                self.recovery.forget();
                self.quit = true;
            }
        }
    }

    /// If the file is refused, the open project stays as it was.
    fn open(&mut self, path: &Path) -> bool {
        match Project::open(path, &self.catalog) {
            Ok(project) => self.replace_project(project),
            Err(reason) => {
                self.dialog = Some(Dialog::Question(Question::new(
                    "The file was not opened",
                    reason.to_string(),
                )));
                return false;
            }
        }
        true
    }

    fn remember(&mut self, path: &Path) {
        self.prefs.remember(path);
        self.prefs.save(self.host.config_folder.as_deref());
    }

    fn save(&mut self, then: Option<Leave>) {
        let purpose = PathUse::Save { then };
        let Some(path) = self.document.path.clone() else {
            return self.pick(purpose);
        };
        if !path.exists() || digest(&path) == self.document.on_disk {
            return self.picked(purpose, path, true);
        }
        let text = format!(
            "{} was changed by something else since it was opened here. Saving over it loses those changes.",
            path.display()
        );
        let question = Question::new("The file has changed on disk", text)
            .answer("Save as…", FileMessage::Pick(purpose.clone()).into())
            .answer(
                "Save over it",
                FileMessage::Picked {
                    purpose,
                    path,
                    may_replace: true,
                }
                .into(),
            );
        self.dialog = Some(Dialog::Question(question));
    }

    fn picked(&mut self, purpose: PathUse, given: PathBuf, may_replace: bool) {
        let mut path = std::path::absolute(&given).unwrap_or(given);
        let is_own_file =
            Some(&path) == self.document.path.as_ref() && matches!(purpose, PathUse::Save { .. });
        let has_ending = path
            .extension()
            .is_some_and(|own| own.eq_ignore_ascii_case(purpose.kind().1));
        let needs_ending =
            !has_ending && !is_own_file && !matches!(purpose, PathUse::Open) && !path.is_dir();
        if needs_ending {
            path.add_extension(purpose.kind().1);
        }
        if path.is_file() && (needs_ending || !may_replace) && !matches!(purpose, PathUse::Open) {
            let question = Question::new(
                "Replace the file?",
                format!("{} exists already.", path.display()),
            );
            let replace = FileMessage::Picked {
                purpose,
                path,
                may_replace: true,
            };
            return self.dialog =
                Some(Dialog::Question(question.answer("Replace", replace.into())));
        }
        let written = match &purpose {
            PathUse::Open => return self.file_message(FileMessage::Leave(Leave::Open(path))),
            PathUse::Report { .. } => return self.read_everything(Purpose::Report(path)),
            PathUse::Save { .. } => self.project().save(&path, Existing::Replace),
            PathUse::Text { text, .. } => {
                write_atomically(&path, text.as_bytes(), Existing::Replace).map_err(Into::into)
            }
            PathUse::Png(pattern, screen, size) => {
                let (mailer, pattern, screen, size) =
                    (self.mailer.clone(), *pattern, screen.clone(), *size);
                std::thread::spawn(move || {
                    mailer.send(Message::Notice(Some(saved_notice(
                        &path,
                        pattern.render(&screen, size).save_png(&path),
                    ))));
                });
                return;
            }
        };
        if let Err(reason) = written {
            let question = Question::new("The file was not saved", reason.to_string())
                .answer("Save as…", FileMessage::Pick(purpose).into());
            return self.dialog = Some(Dialog::Question(question));
        }
        self.notice = Some(saved_notice(&path, Ok(())));
        if let PathUse::Save { then } = purpose {
            self.document
                .belongs_to(Some(path.clone()), digest(&path), true);
            self.recovery.forget();
            self.remember(&path);
            self.guide.take_if(|step| *step == GuideStep::Save);
            if let Some(leave) = then {
                self.leave(leave);
            }
        }
    }
}

pub(super) fn saved_notice(path: &Path, result: Result<(), crate::export::Error>) -> super::Notice {
    match result {
        Ok(()) => super::Notice::new(Level::Good, format!("Saved {}.", path.display())),
        Err(reason) => super::Notice::new(Level::Bad, reason.to_string()),
    }
}
