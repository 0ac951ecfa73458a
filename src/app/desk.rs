//! All that outlasts an activity, and the few things that every handler does with it.

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use super::control::Controls;
use super::dialog::Dialogs;
use super::document::Document;
use super::identify::Identify;
use super::log::Log;
use super::notice::Until;
use super::operate::Operating;
use super::recovery::{self, Orphan, Recovery};
use super::remote::RemoteState;
use super::selection::Selection;
use super::{
    Dialog, Edit, GuideStep, Level, Message, Notice, Overlay, Prefs, Question, SimulatedWall,
    Status, control, guide, health, identify, links, notice, remote,
};
use crate::engine::{Dial, Engine, Wake, Watch};
use crate::model::Catalog;
use crate::project::{LinkKey, Project};

/// What the app needs of the system around it.
pub(crate) struct Host {
    /// For preferences, models and unsaved work.
    pub(crate) config_folder: Option<PathBuf>,
    /// The system's file dialog, with the window as its parent. Without one, paths are typed.
    pub(crate) file_dialog: Option<rfd::AsyncFileDialog>,
    pub(crate) wake: Wake,
    pub(crate) dial: Dial,
}

/// Sends messages from other threads, and wakes the window for them.
#[derive(Clone)]
pub(super) struct Mailer {
    sender: Sender<Message>,
    wake: Wake,
}

impl Mailer {
    /// For a thread whose result is fetched, and not sent.
    pub(super) fn wake(&self) -> Wake {
        Arc::clone(&self.wake)
    }

    pub(super) fn send(&self, message: impl Into<Message>) {
        if self.sender.send(message.into()).is_ok() {
            (self.wake)();
        }
    }
}

/// Counts the times that a link has come to lead to other displays, or to none.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Wiring(u64);

pub(crate) struct Desk {
    pub(crate) catalog: Catalog,
    pub(crate) prefs: Prefs,
    /// False while the start view shows.
    pub(crate) has_project: bool,
    pub(crate) document: Document,
    pub(crate) engine: Engine,
    pub(crate) selection: Selection,
    pub(crate) controls: Controls,
    pub(crate) remote: RemoteState,
    pub(crate) operate: Operating,
    pub(crate) identify: Identify,
    pub(crate) ports: links::Ports,
    pub(crate) demos: BTreeMap<LinkKey, SimulatedWall>,
    pub(crate) log: Log,
    pub(crate) dialogs: Dialogs,
    pub(crate) notice: Option<Notice>,
    /// What a link has found out on the way. It has its own line, or the work's result would wipe it.
    pub(crate) aside: Option<Notice>,
    /// The step on show, while the guide is open.
    pub(crate) guide: Option<GuideStep>,
    pub(crate) set_up: guide::SetUp,
    pub(crate) overlay: Overlay,
    /// Unsaved work that earlier runs left behind.
    pub(crate) orphans: Vec<Orphan>,
    /// The window may close.
    pub(crate) quit: bool,
    pub(super) wiring: Wiring,
    pub(super) watch: Watch,
    pub(super) troubles: health::Troubles,
    pub(super) recovery: Recovery,
    pub(super) config_folder: Option<PathBuf>,
    pub(super) file_dialog: Option<rfd::AsyncFileDialog>,
    pub(super) mailer: Mailer,
    /// What handlers want done next. It passes the gate like any other message.
    follow_ups: VecDeque<Message>,
}

impl Desk {
    pub(super) fn new(host: Host, sender: Sender<Message>) -> Self {
        let folder = host.config_folder.as_deref();
        let catalog = Catalog::load(folder);
        let faults: Vec<String> = catalog.faults.iter().map(ToString::to_string).collect();
        Self {
            catalog,
            prefs: Prefs::load(folder),
            has_project: false,
            document: Document::new(Project::default()),
            engine: Engine::new(host.dial, Arc::clone(&host.wake)).with_journal(),
            selection: Selection::default(),
            controls: Controls::default(),
            remote: RemoteState::default(),
            operate: Operating::default(),
            identify: Identify::default(),
            ports: links::Ports::default(),
            demos: BTreeMap::new(),
            log: Log::default(),
            dialogs: Dialogs::default(),
            notice: (!faults.is_empty()).then(|| Notice::new(Level::Warning, faults.join("\n"))),
            aside: None,
            guide: None,
            set_up: guide::SetUp::default(),
            overlay: Overlay::Layout,
            orphans: recovery::orphans(folder),
            quit: false,
            wiring: Wiring::default(),
            watch: Watch::default(),
            troubles: health::Troubles::default(),
            recovery: Recovery::new(folder),
            config_folder: host.config_folder,
            file_dialog: host.file_dialog,
            mailer: Mailer {
                sender,
                wake: host.wake,
            },
            follow_ups: VecDeque::new(),
        }
    }

    /// The document's project, never a draft.
    pub(crate) fn project(&self) -> &Project {
        &self.document.sheet().project
    }

    pub(super) fn status(&self) -> Status<'_> {
        Status::of(self.document.sheet(), &self.engine)
    }

    pub(super) fn set_prefs(&mut self, prefs: Prefs) {
        self.prefs = prefs;
        self.prefs.save(self.config_folder.as_deref());
    }

    pub(super) fn tell(&mut self, level: Level, text: impl Into<String>) {
        self.notify(Notice::new(level, text));
    }

    pub(super) fn notify(&mut self, notice: Notice) {
        self.notice = Some(notice);
    }

    /// For what comes up by itself: it waits until the user is free for it.
    pub(super) fn ask(&mut self, question: Question) {
        self.dialogs.queue(question.asked_at(self.wiring));
    }

    /// For what the user has just asked for.
    pub(super) fn ask_now(&mut self, question: Question) {
        let question = question.asked_at(self.wiring);
        self.dialogs.show(Some(Dialog::Question(question)));
    }

    pub(super) fn then(&mut self, message: impl Into<Message>) {
        self.follow_ups.push_back(message.into());
    }

    pub(super) fn next_message(&mut self) -> Option<Message> {
        self.follow_ups.pop_front()
    }

    /// Returns whether it was taken. If not, the user has been told why.
    pub(super) fn edit(&mut self, edit: Edit) -> bool {
        let name = edit.name(self.project());
        let mut losses = Vec::new();
        let is_taken = self.change(name, |project| losses = edit.apply(project));
        if is_taken {
            super::edit::tell_scene_losses(self, losses);
        }
        is_taken
    }

    /// Makes one step of history. Returns whether it was taken. If not, the user has been told why.
    pub(super) fn change(
        &mut self,
        name: impl Into<String>,
        change: impl FnOnce(&mut Project),
    ) -> bool {
        let result = self.revise(|document| document.change(name.into(), change));
        if let Err(flaw) = &result {
            self.notify(Notice::new(Level::Bad, flaw.cause.clone()).until(Until::Edited));
        }
        result.is_ok()
    }

    /// Does anything to the document, and brings all that depends on it in step.
    pub(super) fn revise<T>(&mut self, revise: impl FnOnce(&mut Document) -> T) -> T {
        let links = &self.project().links;
        let before: Vec<_> = links.iter().map(|it| (it.key, it.config.clone())).collect();
        let result = revise(&mut self.document);
        let project = self.project();
        let leads_elsewhere = before.iter().any(|(key, before)| {
            project.link(*key).is_none_or(|now| {
                now.config.endpoint != before.endpoint || now.config.model != before.model
            })
        });
        if leads_elsewhere {
            self.wiring.0 += 1;
            self.aside = None;
            self.notice = None;
        }
        self.follow_document();
        result
    }

    pub(super) fn follow_document(&mut self) {
        self.notice
            .take_if(|it| matches!(it.until, Until::Edited | Until::Unmixed(_)));
        self.selection.fit_to(&self.document.sheet().project);
        links::follow_project(self);
        guide::follow_wiring(self);
        self.recovery.keep(&self.document);
    }

    pub(super) fn after_activity(&mut self) {
        self.notice.take_if(|notice| notice.until == Until::Rested);
        self.identify.stop();
        self.selection.fit_to(&self.document.sheet().project);
        self.controls.read_again();
        self.operate.read_again();
    }

    /// Takes the results of the tasks that belong to no activity.
    pub(super) fn catch_up(&mut self) {
        control::catch_up(self);
        super::back::catch_up(self);
        remote::catch_up(self);
        identify::catch_up(self);
        health::catch_up(self);
        notice::retire(self);
        notice::retire_question(self);
        self.engine.tidy();
    }
}
